"""What a frame's report says in words."""

from collections.abc import Sequence

import numpy as np

from ....catalogue.text import Phrase, Text, both, join
from ....engine.arrays import Array
from ....engine.frame.analysis import Response
from ....engine.frame.model import Frame, Timber
from ....engine.standards.en1995.materials import k_def
from ..job import Brief

MOST_NAMED = 12

STRUCTURE = Text("The structure")
RESPONSE = Text("Forces, deflection and reactions")
REPLANNED = Text(
    "The study gave no cutting plan for these sections, so the cheapest was worked out."
)
NOT_DRAWN = Text("The cutting list gives every bar.")
ACTIONS = {
    "G": Text("G, permanent"),
    "Q": Text("Q, imposed"),
    "S": Text("S, snow"),
    "W": Text("W, wind"),
    "design": Text("already factored"),
}
DURATIONS = {
    "permanent": Text("permanent"),
    "long": Text("long-term"),
    "medium": Text("medium-term"),
    "short": Text("short-term"),
    "instantaneous": Text("instantaneous"),
}
LIMITS_ASSUMPTIONS = (
    Text("Pinned bars of one elastic material, with small displacements."),
    Text("Each load case acts alone, with no partial factor. The bars weigh nothing."),
)
LIMITS_NOT_CHECKED = (
    Text(
        "Buckling, joints and every rule of a design code. These rules are for comparing searches "
        "on published benchmarks, not for building."
    ),
)


def sections_summary(frame: Frame, sections: Sequence[Phrase]) -> list[Phrase]:
    counts = np.bincount([m.group for m in frame.members for _ in range(m.plies)]).tolist()
    line = Text("{group}: {count} × {section}")
    lines: list[Phrase] = [
        line.format(group=group, count=count, section=section)
        for group, count, section in zip(frame.groups, counts, sections, strict=True)
    ]
    if len(lines) <= MOST_NAMED:
        return lines
    many = Text("{members} members in {groups} groups: the table of members gives their sections.")
    return [many.format(members=len(frame.members), groups=len(lines))]


def design_name(timbers: Sequence[Timber]) -> Text:
    """The sections used, the largest first, such as "45 × 145 and 45 × 95 in C24"."""
    sizes: dict[str, dict[Phrase, None]] = {}
    for timber in sorted(timbers, key=lambda each: -each.width * each.depth):
        size = both("{b:g} × {h:g}", b=timber.width, h=timber.depth)
        sizes.setdefault(timber.grade.name, {})[size] = None
    if (count := sum(map(len, sizes.values()))) > MOST_NAMED // 2:
        many = Text("{count} sections, up to {size} in {grade}")
        grade, (largest, *_) = next(iter(sizes.items()))
        return many.format(count=count, size=largest, grade=grade)
    part = Text("{sizes} in {grade}")
    return join(
        [part.format(sizes=join(each), grade=grade) for grade, each in sizes.items()], " + "
    )


def brief(frame: Frame, totals: Array) -> Brief:
    """`totals` is the resultant force of each load case."""
    size = np.ptp(frame.points, axis=0) / 1e3
    height, length, count = size[frame.up], np.delete(size, frame.up).max(), len(frame.members)
    if count > 1:
        subject = Text(
            "A timber frame of {count} members, {length:.3g} m long and {height:.3g} m high"
        )
    elif height > length:
        subject = Text("A timber post, {height:.3g} m high")
    else:
        subject = Text("A timber beam, {length:.3g} m long")
    load = Text("{name}: {force:.2f} kN in all")
    loads = [
        load.format(name=case.name, force=np.linalg.norm(total) / 1e3)
        for case, total in zip(frame.load_cases, totals, strict=True)
    ]
    needs: list[Phrase] = [
        join(loads[: MOST_NAMED // 2], " · ") + ("…" if loads[MOST_NAMED // 2 :] else "")
    ]
    if frame.deflection:
        sag = Text(
            "Deflection within span/{instantaneous:g} at once, and span/{final:g} in the end"
        )
        needs.append(sag.format(**vars(frame.deflection)))
    if frame.vibration:
        steady = Text("A floor that vibrates at {frequency:g} Hz or more")
        needs.append(steady.format(frequency=frame.vibration.frequency))
    if frame.fire:
        needs.append(
            Text("Members that stand {minutes:g} min of fire").format(minutes=frame.fire.minutes)
        )
    return Brief(
        subject=subject.format(count=count, length=length, height=height),
        requirements=needs,
        covers=_COVERS_GUSSETS
        if frame.joints == "gussets"
        else Text(
            "The timber, bought in whole lengths. Joints, anchors, bracing and labour are not "
            "included."
        ),
        length=float(frame.lengths[0]) if count == 1 else None,
    )


def assumptions(response: Response, kerf: float) -> list[Phrase]:
    model, frame = response.model, response.model.frame
    found: list[Phrase] = [
        _CONTEST
        if model.contest
        else _EUROCODE.format(
            annex=frame.annex.title,
            service_class=frame.service_class,
            k_def=k_def(frame.service_class),
        )
    ]
    if not model.contest:
        found.append(_SIZE_EFFECT[frame.size_effect])
    if frame.annex.uncracked_depth and frame.service_class < 3:
        found.append(_UNCRACKED.format(depth=frame.annex.uncracked_depth))
    found += [_WEIGHT[frame.self_weight], _JOINTS[frame.joints], _LENGTHS]
    if frame.normal is not None:
        found.append(_PLANE)
    if (model.mesh.plies > 1).any():
        found.append(_PLIES)
    if model.mesh.ties.any():
        found.append(_TIES)
    if model.accidental.any():
        found.append(_ACCIDENTAL)
    if len(model.contacts):
        found.append(_CONTACT)
    if (model.bolt_holes * response.peaks.tension > 1).any():
        found.append(_BOLT_HOLE.format(hole=model.bolt_holes.max()))
    if model.slips is not None:
        found.append(_SLIP)
    if frame.vibration:
        found.append(_VIBRATION)
    if frame.fire:
        found.append(_FIRE.format(**vars(frame.fire)))
    if model.stepped:
        found.append(_STEPPED)
    if frame.stability:
        found.append(_SECOND_ORDER if response.swaying else _FIRST_ORDER)
    if frame.deflection:
        found.append(_DEFLECTION.format(**vars(frame.deflection)))
        found += [_VARIABLE_ALONE] * model.settled
    if model.seats:
        lengths = [both("{mm:g}", mm=mm) for mm in sorted({seat.length for seat in model.seats})]
        found.append(_BEARING.format(lengths=join(lengths, " / ")))
    if frame.joints != "gussets":
        found.append(_CUT.format(kerf=kerf))
    return found


def not_checked(frame: Frame) -> list[Phrase]:
    found: list[Phrase] = []
    if frame.joints != "gussets":
        found.append(
            Text(
                "The joints' fasteners and their price; any slip, hole or notch that the study "
                "does not give."
            )
        )
    if frame.rules == "challenge-2023":
        found.append(
            Text(
                "The contest's site, budget, screws and climber: a Challenge Bois study checks "
                "those."
            )
        )
    if not frame.deflection or any(case.action == "design" for case in frame.load_cases):
        factored = Text("Deflection under factored cases.")
        found.append(factored if frame.deflection else Text("Deflection."))
    if not frame.stability:
        found.append(
            Text("Buckling of the whole frame and second-order effects: the study turns them off.")
        )
    found.append(
        Text("The supports and their anchors, and the bracing that the buckling lengths rely on.")
    )
    velocity = Text(
        "The floor's response to an impulse, EN 1995-1-1 (7.4), which depends on its deck."
    )
    found.append(
        velocity if frame.vibration else Text("Vibration, which the study does not ask for.")
    )
    hot_joints = Text("Joints and bearings in a fire.")
    found.append(hot_joints if frame.fire else Text("Fire, which the study does not ask for."))
    return [*found, Text("Earthquake, fatigue, durability, and loads while lifting and erecting.")]


_COVERS_GUSSETS = Text(
    "The timber, bought in whole lengths, with the gussets and their fasteners. Anchors, bracing "
    "and erection are not included."
)
_EUROCODE = Text(
    "EN 1995-1-1 with {annex}: service class {service_class}, k_def = {k_def:g}, k_cr = 0.67, no "
    "system factor. Combinations by EN 1990 (6.10): 1.35 or 1.0 on permanent loads and 1.5 on "
    "variable ones, each with the k_mod of its shortest load."
)
_UNCRACKED = Text("Solid timber up to {depth:g} mm deep takes k_cr = 1.")
_VARIABLE_ALONE = Text("Instantaneous deflection counts the variable loads alone.")
_CONTEST = Text(
    "Annex 2 of the Challenge Bois 2023: C18, k_mod = 0.9, γM = 1.3, 1.35 on permanent loads and "
    "1.5 on variable ones. Shear, lateral-torsional buckling, bearing and overall stability are "
    "added from EN 1995-1-1."
)
_SIZE_EFFECT = {
    True: Text("Small sections gain the factor k_h."),
    False: Text("The size factor k_h is taken as 1."),
}
_WEIGHT = {
    True: Text("The members' own weight, at mean density, is added to the permanent loads."),
    False: Text("The members' own weight is left out."),
}
_JOINTS = {
    "pinned": Text("Members meet on their axes at hinges, unless the study sets their ends."),
    "rigid": Text(
        "Members meet on their axes at rigid joints, unless the study sets their ends. Few timber "
        "joints are rigid: make sure that yours are."
    ),
    "gussets": Text(
        "Members meet on their axes at hinges that slip along each member as its fasteners do. The "
        "gussets carry every force, compression included, and the moments of their eccentricity. "
        "Their slip creeps with k_def = 2 √(k_def,timber k_def,panel)."
    )
    + Text(
        " A second analysis takes the gussets as semi-rigid. The timber, the panels and the "
        "fasteners must bear it in full too."
    ),
}
_LENGTHS = Text(
    "Unless the study gives them, buckling lengths run between the points that hold a member in "
    "each direction, and are doubled to a free end. Members cannot twist at those points. The "
    "table of design forces lists the lengths used."
)
_PLANE = Text("Every joint and support is held out of the frame's plane, by purlins or bracing.")
_PLIES = Text(
    "The plies of a member share its load equally, and each bends and buckles on its own: nothing "
    "is gained from nailing them together. The forces and checks are those of one ply."
)
_TIES = Text(
    "A tie that only pulls goes slack under any compression, and its joints must let it. The "
    "frame must stand when it leans 1/200 either way."
)
_ACCIDENTAL = Text(
    "An accidental load acts unfactored, with the permanent loads and ψ2 of the variable ones, "
    "and with γM = 1: EN 1990 (6.11b)."
)
_CONTACT = Text(
    "A member that ends against another pushes on it by contact, over its whole end. A beam rests "
    "on the whole top of a post, or on half of it where two meet."
)
_BOLT_HOLE = Text(
    "A member in tension has one hole of {hole:g} mm on its axis at each joint, unless the study "
    "gives its holes."
)
_SLIP = Text(
    "Joints that the study gives a stiffness slip along their member, with two thirds of that "
    "stiffness for strength, and twice the timber's creep."
)
_VIBRATION = Text(
    "Each span of a joist vibrates alone, on rigid supports, with the mass of the permanent loads "
    "and no stiffness from the deck."
)
_FIRE = Text(
    "Each ply chars on {sides} faces for {minutes:g} min of the standard fire, and is checked on "
    "its reduced section by EN 1995-1-2 §4.2.2. Whatever braces it lasts as long."
)
_STEPPED = Text(
    "Members of different groups that buckle out of the plane as one are each checked for the "
    "largest compression among them."
)
_FIRST_ORDER = Text(
    "First-order analysis with shear deformation. Sway is added when a critical factor is under 10."
)
_SECOND_ORDER = Text(
    "Combinations with a critical factor under 10 are also analysed to second order, with E_0,05 "
    "and an initial lean of 1/200 each way."
)
_DEFLECTION = Text(
    "Deflection is limited to span/{instantaneous:g} at once and span/{final:g} with creep, with "
    "no camber; an overhang counts as a span twice as long. Sway is limited to height/{sway:g}."
)
_BEARING = Text(
    "Members rest on their supports over their full width and {lengths} mm of their length, which "
    "at an end is the last of the piece."
)
_CUT = Text(
    "Pieces are cut to the distance between their end nodes, plus any extra length that the study "
    "gives for laps and bearings. Each cut takes {kerf:g} mm, and offcuts have no value."
)
