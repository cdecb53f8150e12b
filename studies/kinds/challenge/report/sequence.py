"""The order of assembly: flat frames first, then what joins them, with every screw in reach."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from .....catalogue.text import Phrase, Text, join
from .....engine.challenge.assembly import components, obstacles, reachable
from .....engine.challenge.built import Built
from .....engine.challenge.rules import Indices
from ..marks import Marks

_FLAT = Text(
    "Lay out a frame flat on the floor: {parts}. Bring the marks together as the joint drawings "
    "show, clamp, predrill and drive {screws}, turning it over for those of the far face."
)
_RAISE = Text("Prop the frames side by side as in the plan, and square. ")
_ADD = Text("Fix {parts} ({role}) to {onto}, with {screws}.")
_COVERED = Text(" Do not put these off: another piece will cover some of their heads.")
_DEEPEST = 4
"""The longest chain of pieces, each screwed onto the last, that is put in order."""


def stages(built: Built) -> list[tuple[str, Indices]]:
    """Screws in the order of driving, by stage: "" for a flat frame, or else the pieces' role."""
    solids, fixings = built.solids, built.fixings
    first = fixings.piece[fixings.is_first]
    sideways = np.abs(fixings.direction[:, 1]) > 0.999
    flat = components(
        len(solids.names), fixings.plane_pieces[sideways[fixings.screw[fixings.planes]]].tolist()
    )
    in_frame = sideways & (np.bincount(flat)[flat[first]] >= 3)
    roles = [re.split(r"[-_\s\d]", name)[0] for name in solids.names]
    stood_on = {roles[piece] for piece in built.path.piece}

    # What is screwed onto a piece comes after that piece, wherever it is not part of a frame.
    last, depth = fixings.piece[fixings.is_last], np.zeros(len(roles), dtype=np.intp)
    added = ~np.isin(first, fixings.piece[in_frame[fixings.screw]])
    for _ in range(_DEEPEST):
        np.maximum.at(depth, first[added], depth[last[added]] + 1)
    waits: dict[str, int] = {}
    for piece, onto in zip(first[~in_frame], last[~in_frame], strict=True):
        waits[roles[piece]] = max(waits.get(roles[piece], 0), int(depth[onto]))

    cleats = {roles[piece] for piece in last[np.isin(first, built.path.piece)] if depth[piece]}

    def rank(screw: int) -> tuple[int, str, int]:
        piece = first[screw]
        if in_frame[screw]:
            return 0, "", int(flat[piece])
        role = roles[piece]
        return 2 if role in stood_on else 1 if role in cleats else 3 + waits[role], role or "…", 0

    ranks = [rank(screw) for screw in range(len(first))]
    groups = {
        key: np.array([key == each for each in ranks]) for key in sorted(set(ranks), reverse=True)
    }
    # Worked backwards: unscrew the stage that would best come last, once what covers it is off.
    blocked, driven = obstacles(fixings, solids), np.ones(len(first), dtype=bool)
    order: list[tuple[str, Indices]] = []
    while driven.any():
        free = reachable(fixings, blocked, driven)
        free = free if free.any() else driven.copy()
        key, group = next((key, group) for key, group in groups.items() if (group & free).any())
        role, taken = key[1], group & free
        for cover in blocked[1][(group & driven & ~free)[blocked[0]]]:
            holding = driven & np.isin(np.arange(len(first)), fixings.screw[fixings.piece == cover])
            if holding.any() and free[holding].all() and (first[holding] == cover).all():
                role, taken = roles[cover] or "…", holding
                break
        screws = np.flatnonzero(taken)
        driven[screws] = False
        order.append((role, screws))
    return order[::-1]


def assembly_steps(marks: Marks) -> list[Phrase]:
    built = marks.built
    fixings = built.fixings
    covered = obstacles(fixings, built.solids)[0]
    work, lying = [], False
    for role, screws in stages(built):
        passes = np.isin(fixings.screw, screws)
        counts = Counter(fixings.rows[screw].label or fixings.rows[screw].sku for screw in screws)
        values = {
            "role": role,
            "screws": join(tuple(f"{n} × {name}" for name, n in sorted(counts.items()))),
        }
        if role:
            fixed = np.unique(fixings.piece[passes & ~fixings.is_last])
            onto = np.unique(marks.number[fixings.piece[passes & fixings.is_last]])
            step = _ADD.format(
                parts=marks.listed(fixed), onto=", ".join(f"P{n}" for n in onto), **values
            )
        else:
            step = _FLAT.format(parts=marks.listed(np.unique(fixings.piece[passes])), **values)
        step, lying = (_RAISE if role and lying else "") + step, not role
        work.append(step + (_COVERED if np.isin(screws, covered).any() else ""))
    again = Text(" Make {n}, in left and right hands.")
    steps: list[Phrase] = [
        Text(
            "Cut every piece from the cutting plan, keeping knots out of the most used ones. Write "
            "its part number and end A on it, and mark its screws from the list of parts. Every "
            "hole is predrilled at about 0.8 d, with the pieces clamped together."
        )
    ]
    for step, alike in groupby(work):
        count = len(list(alike))
        steps.append(step + (again.format(n=count) if count > 1 else ""))
    return [*steps, *_on_site(built)]


def _on_site(built: Built) -> list[Phrase]:
    design, solids, bearings = built.design, built.solids, built.bearings
    steps: list[Phrase] = [
        Text(
            "Until its last screw is in, the structure can fold: prop it. Then carry it "
            "({mass:.0f} kg) by its joints, never by the middle of a thin piece."
        ).format(mass=solids.masses.sum())
    ]
    if not bearings.on_roller.all():
        floor = Text(
            "Set it down with its foremost floor contact {x:.0f} mm inside the support zone."
        ).format(x=abs(bearings.point[~bearings.on_roller, 0].max()))
        roller = Text(" The roller's centre line goes at x = {x:.0f} mm.")
        steps.append(floor + ("" if design.roller is None else roller.format(x=design.roller)))
    if design.ballast:
        team = Text(
            "Hold it while the team boards, one by one and in this order, at (x ; y) = {places}. "
            "They stay there until the climber is down, and get off in the reverse order."
        )
        places = zip(design.ballast, built.problem.ballast, strict=False)
        steps.append(
            team.format(
                places=", ".join(f"({x:.0f} ; {y:.0f}) {kg:g} kg" for (x, y, _), kg in places)
            )
        )
    steps.append(
        Text("Climb roped and slowly, with the weight on the middle of each foothold. Never jump.")
    )
    return steps
