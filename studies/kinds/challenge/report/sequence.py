"""The order of assembly: flat frames first, then what joins them, with every screw in reach."""

import math
import re
from collections import Counter
from itertools import groupby

import numpy as np

from .....catalogue.text import Phrase, Text, join
from .....engine.challenge.assembly import components, obstacles, reachable
from .....engine.challenge.built import Built
from .....engine.challenge.dynamics import heel_force
from .....engine.challenge.loading import FAVOURABLE, UNFAVOURABLE
from .....engine.challenge.rules import Flags, Indices
from .....engine.standards.en1995.materials import GRAVITY
from ..marks import Marks
from .climb import where_to_stand

_FLAT = Text(
    "Lay out a frame flat on the floor: {parts}. Bring the marks together as the joint drawings "
    "show, clamp, predrill and drive {screws}, turning it over for those of the far face."
)
_RAISE = Text("Prop the frames side by side as in the plan, and square. ")
_ON_ITS_SIDE = Text(
    "Assemble it lying on its side, so that nobody works at height: one frame flat on trestles, "
    "and the other propped above it, square and as far apart as in the plan. "
)
_LEFT_OUT = Text(
    " Leave out {parts} for now, which would be in the driver's way: try the fit and predrill, "
    "then clamp an offcut across the gap."
)
_PUT_BACK = Text("Fit what was left out of the frames, {parts}, with {screws}.")
_BEFOREHAND = Text(
    "Some screws cannot be reached once their frame is closed, so drive them first: fix {parts} "
    "({role}) to the loose {onto} only, with {screws}. Set each at its angle on the plan, and lay "
    "that frame on trestles so that they clear the floor."
)
_ADD = Text("Fix {parts} ({role}) to {onto}, with {screws}.")
_COVERED = Text(" Do not put these off: another piece will cover some of their heads.")
_DEEPEST = 4
"""The longest chain of pieces, each screwed onto the last, that is put in order."""
WORKING_HEIGHT = 1800.0
"""A structure with a screw above this is assembled on its side."""


def _frames(built: Built) -> tuple[Indices, Flags]:
    """A label for each piece, shared within a flat frame, and the screws that hold the frames."""
    fixings = built.fixings
    sideways = np.abs(fixings.direction[:, 1]) > 0.999
    pairs = fixings.plane_pieces[sideways[fixings.screw[fixings.planes]]]
    flat = components(len(built.solids.names), pairs.tolist())
    return flat, sideways & (np.bincount(flat)[flat[fixings.piece[fixings.is_first]]] >= 3)


def _hidden_by_frames(built: Built) -> tuple[list[int], dict[int, list[int]]]:
    """The screws that a finished frame would cover.

    A covering piece is left out until they are in, if it carries nothing and its frame holds
    together without it. The screws that must instead come before the frames are given first,
    and then the screws that each piece left out waits for.
    """
    fixings, (flat, in_frame) = built.fixings, _frames(built)
    framed = fixings.piece[in_frame[fixings.screw]]
    screws, covers = obstacles(fixings, built.solids)
    hidden = ~in_frame[screws] & np.isin(covers, framed)
    screws, covers = screws[hidden], covers[hidden]
    kept = in_frame.copy()
    can_wait: list[int] = []
    for cover in np.unique(covers).tolist():
        own = np.isin(np.arange(len(kept)), fixings.screw[fixings.piece == cover])
        pairs = fixings.plane_pieces[(kept & ~own)[fixings.screw[fixings.planes]]]
        rest = np.setdiff1d(np.flatnonzero(flat == flat[cover]), [*can_wait, cover])
        if in_frame[own].all() and len(set(components(len(flat), pairs.tolist())[rest])) == 1:
            kept &= ~own
            can_wait.append(cover)
    early = np.unique(screws[~np.isin(covers, can_wait)])
    waiting = {cover: np.setdiff1d(screws[covers == cover], early).tolist() for cover in can_wait}
    return early.tolist(), {cover: each for cover, each in waiting.items() if each}


def stages(built: Built) -> list[tuple[str, Indices]]:
    """Screws in the order of driving, by stage: "" for a flat frame, or else the pieces' role."""
    solids, fixings = built.solids, built.fixings
    first, (flat, in_frame) = fixings.piece[fixings.is_first], _frames(built)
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

    def rank(screw: int) -> tuple[float, str, int]:
        piece = first[screw]
        if in_frame[screw]:
            return 0, "", int(flat[piece])
        role = roles[piece]
        return 2 if role in stood_on else 1 if role in cleats else 3 + waits[role], role or "…", 0

    ranks = [rank(screw) for screw in range(len(first))]
    early, left_out = _hidden_by_frames(built)
    for screw in early:
        ranks[screw] = -1, *ranks[screw][1:]
    for cover, hidden in left_out.items():
        after = max(ranks[screw][0] for screw in hidden) + 0.5
        for screw in fixings.screw[fixings.piece == cover]:
            ranks[screw] = after, roles[cover] or "…", 0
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
    flat, in_frame = _frames(built)
    left_out = np.array(list(_hidden_by_frames(built)[1]), dtype=np.intp)
    order = stages(built)
    laid = [index for index, (role, _) in enumerate(order) if not role]
    tall = bool((fixings.head[:, 2] > WORKING_HEIGHT).any())
    frames = np.unique(flat[fixings.piece[in_frame[fixings.screw]]])
    work, driven, joined = [], np.zeros(len(in_frame), dtype=bool), len(frames) < 2
    for index, (role, screws) in enumerate(order):
        passes = np.isin(fixings.screw, screws)
        counts = Counter(fixings.rows[screw].label or fixings.rows[screw].sku for screw in screws)
        values = {
            "role": role,
            "screws": join(tuple(f"{n} × {name}" for name, n in sorted(counts.items()))),
        }
        pieces = np.unique(fixings.piece[passes])
        before_frames = bool(laid) and index < laid[0]
        if not role:
            step = _FLAT.format(parts=marks.listed(pieces), **values)
            if (missing := left_out[np.isin(flat[left_out], flat[pieces])]).size:
                step += _LEFT_OUT.format(parts=marks.listed(missing))
        elif in_frame[screws].all() and (late := np.intersect1d(pieces, left_out)).size:
            step = _PUT_BACK.format(parts=marks.listed(late), **values)
        else:
            fixed = np.unique(fixings.piece[passes & ~fixings.is_last])
            onto = np.unique(marks.number[fixings.piece[passes & fixings.is_last]])
            step = (_BEFOREHAND if before_frames else _ADD).format(
                parts=marks.listed(fixed), onto=", ".join(f"P{n}" for n in onto), **values
            )
        # The frames are set in place for the first stage that joins two of them.
        driven[screws] = True
        pairs = fixings.plane_pieces[driven[fixings.screw[fixings.planes]]]
        part = components(len(flat), pairs.tolist())
        if not joined and any(len(set(flat[part == each]) & set(frames)) > 1 for each in set(part)):
            step, joined = (_ON_ITS_SIDE if tall else _RAISE) + step, True
        work.append(
            step + (_COVERED if np.isin(screws, covered).any() and not before_frames else "")
        )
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
    return [*steps, where_to_stand(marks), *_raising(built, tall), *_on_site(built)]


def _raising(built: Built, tall: bool) -> list[Phrase]:
    steps: list[Phrase] = []
    # Half built, it may have its whole overhang and little of what balances it.
    if heel_force(built, counterweight=0.5) > 0:
        mass = heel_force(built, counterweight=0.0) * UNFAVOURABLE / FAVOURABLE / GRAVITY
        heavy = Text(
            "It is nose-heavy, and more so while unfinished. Whenever it is upright without the "
            "team, keep {kg} kg tied on its heel, over the rearmost support."
        )
        steps.append(heavy.format(kg=5 * math.ceil(mass / 5)))
    if tall:
        steps.append(
            Text(
                "Drive every screw from the floor, with the structure lying down. Only then raise "
                "it, with the whole team and a rope on each side, and with nobody under it."
            )
        )
    return steps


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
