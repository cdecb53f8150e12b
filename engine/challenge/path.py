"""Where people stand: the climber's path, the room above it, and the team's places."""

from dataclasses import dataclass

import numpy as np

from ...catalogue.text import Phrase, Text
from ..arrays import Array, Values
from ..checks import Check, Rule
from .fixings import Fixings
from .model import Climber, Point, Problem
from .rules import (
    ARTICLE_2,
    CLIMBABLE,
    TOUCH,
    Flags,
    Indices,
    check_each,
    check_faults,
    foothold_name,
    measured,
)
from .solids import UP, Solids, cross, dot, norm, unit

STEEPEST = 20.0
"""Degrees. A steeper piece is not a foothold."""
LEVEL = 10.0
"""Degrees. Team-mates stand still for minutes, on nothing steeper."""
TREAD, GROUNDED = 90.0, 50.0
"""The least width under their feet, where those are more than the second above the floor. On less
they would have to balance, with nothing to hold and no floor within a toe's reach."""
START = 150.0
"""Half a sole."""
LADDER = 60.0
"""Degrees. A straight run of the path at least this steep is a ladder."""
STRAIGHT = np.cos(np.radians(15.0))
HEADROOM = 1800.0
STEP_OVER = 100.0
KNEE = 500.0
STANDING_ROOM = 400.0
SNAP = 5.0
"""A point this far above a piece is still on it."""
SOLE = 3.0
"""How far the highest arris of a tilted section sinks into a sole."""


def _rule(name: str, title: Text, clause: Phrase = CLIMBABLE, unit: str = "") -> Rule:
    return Rule(name, title, clause, unit=unit, detailing=True)


FOOTHOLD = _rule(
    "path.foothold",
    Text("Each foothold is on a free piece that slopes 20° at most"),
)
LENGTH = _rule("path.foothold_length", Text("Length of a foothold"), unit="mm")
RISE = _rule("path.rise", Text("Rise of a step"), unit="mm")
STRIDE = _rule("path.stride", Text("Length of a step"), unit="mm")
ROOM = _rule(
    "path.headroom",
    Text("Nothing within 1.8 m above the path"),
    ARTICLE_2,
)
TEAM = _rule(
    "ballast.room",
    Text("Each team-mate has 400 × 400 mm to stand in the support zone"),
    ARTICLE_2,
)

_IN_THE_AIR = Text(" is not on a piece")
_STEEP = Text(" is on {piece}, which is too steep")
_COVERED = Text(" is obstructed by {piece}")
_SHORT = Text(" is on too short a length of {piece}")
_NARROW = Text(" is on {piece}, which is less than 90 mm wide")
_OUTSIDE = Text(" is not wholly at x ≤ 0")
_CROWDED = Text(" is too close to another")
_IN_THE_WAY = Text(" leaves the climber less than 400 mm")
_TILTED = Text(" is on {piece}, which is more than 10° from level")
_HIGH = Text(" is more than a stride above the floor")
_NOBODY = Text(" is not in team.ballast")


def underfoot(rises: Values, half: Values) -> Array:
    """Where a level sole presses on a section, along its width and through its thickness (…, 2).

    `rises` are the upward parts of those two axes. The pressure falls from the highest arris
    across the flatter face, so its centre is the middle of that face only if the face is level.
    """
    steepness = np.abs(rises)
    is_top = steepness >= steepness[..., ::-1] + (0.0, 1e-12)
    face = (2 * half * ~is_top).sum(axis=-1)
    patch = SOLE / np.maximum(steepness.min(axis=-1), 1e-12)
    pressed = np.minimum(face, patch)
    from_arris = pressed * (3 * patch - 2 * pressed) / (6 * patch - 3 * pressed)
    return np.asarray(np.sign(rises) * (half - from_arris[..., None] * ~is_top))


@dataclass(frozen=True)
class Stands:
    """Points that are stood on, moved across their pieces to where a foot really presses."""

    point: Array
    piece: Indices
    found: Flags
    level: Flags
    length: Array
    """Of the piece, centred on the point."""
    width: Array
    """Of the face that is stood on."""
    direction: Array
    """In which that length is measured."""
    to_face: Array
    """From there to the middle of the face, where a foot that lies flat on it presses."""
    tilt: Array
    """Of that face, in degrees."""

    @classmethod
    def of(cls, points: tuple[Point, ...], solids: Solids) -> "Stands":
        given = np.array(points, dtype=float).reshape(-1, 1, 3)
        pieces = np.arange(len(solids.names))
        # Grown by a hair, so that a point on an arris is not missed.
        bottom, top = solids.crossing(pieces, given, UP, grown=0.01)
        found = (bottom <= top) & (bottom <= SNAP) & (top >= -SNAP)
        top = np.where(found, top - 0.01, 0.0)
        local = solids.local(pieces, given + top[..., None] * UP)
        rises = solids.axes[:, :, 2]
        # A panel is stood on anywhere, so all of it must be level.
        slope = np.where(solids.is_panel, norm(rises[:, :2]), np.abs(rises[:, 0]))
        slope[solids.is_panel & (np.abs(rises[:, 2]) < 0.1)] = 0.0
        level = np.maximum(slope, np.abs(rises[:, 0])) <= np.sin(np.radians(STEEPEST + 1e-3))
        lengths = 2 * (solids.half - np.abs(local))
        sideways = solids.is_panel & (lengths[..., 1] > lengths[..., 0])
        length = np.where(sideways, lengths[..., 1], lengths[..., 0])
        piece = (found * (1e9 + level * 1e6 + length)).argmax(axis=1)
        chosen = np.arange(len(piece)), piece
        pressed, steepness = (
            underfoot(rises[piece, 1:], solids.half[piece, 1:]),
            np.abs(rises[piece, 1:]),
        )
        on_timber = (found[chosen] & level[piece] & ~solids.is_panel[piece])[:, None]
        shift = (pressed - local[chosen][:, 1:]) * on_timber
        to_face = -pressed * (steepness < steepness[:, ::-1] + (0.0, 1e-12)) * on_timber
        moved = np.einsum("nk,nkj->nj", shift, solids.axes[piece, 1:])
        return cls(
            point=given[:, 0] + top[chosen][:, None] * UP + moved,
            piece=piece,
            found=found[chosen],
            level=level[piece],
            length=length[chosen],
            width=2 * solids.half[piece, 2 - steepness.argmax(axis=1)],
            direction=solids.axes[piece, sideways[chosen].astype(np.intp)],
            to_face=np.einsum("nk,nkj->nj", to_face, solids.axes[piece, 1:]),
            tilt=np.degrees(np.arccos(np.minimum(steepness.max(axis=1), 1.0))),
        )

    @property
    def tilted(self) -> Flags:
        """Whether a foot has two positions."""
        return norm(self.to_face) > 1

    def faults(self, solids: Solids, length: float) -> dict[int, Text]:
        """What is wrong with each, if anything, short of its length."""
        edges = np.stack(
            [
                self.direction * length / 2,
                unit(cross(UP, self.direction)),
                np.broadcast_to(UP * (STEP_OVER / 2 - 1), self.point.shape),
            ],
            axis=1,
        )
        stand, piece, _ = solids.intruders(self.point + UP * (STEP_OVER / 2 + 1), edges)
        faults = {
            int(index): _COVERED.format(piece=solids.names[other])
            for index, other in zip(stand, piece, strict=True)
            if other != self.piece[index]
        }
        for index in np.flatnonzero(~self.level):
            faults[int(index)] = _STEEP.format(piece=solids.names[self.piece[index]])
        return faults | {int(index): _IN_THE_AIR for index in np.flatnonzero(~self.found)}


def top_foothold(path: Stands, ruler: float) -> int:
    """The highest; of several as high, the nearest to the ruler."""
    distance, height = norm(path.point[:, :2] - (ruler, 0.0)), path.point[:, 2]
    return int(np.where(height >= height.max() - TOUCH, distance, np.inf).argmin())


def check_path(path: Stands, solids: Solids, fixings: Fixings, climber: Climber) -> list[Check]:
    """The way back is the way up, so a step down is limited as a step up is."""
    steps = _steps(path)
    faults = sorted(path.faults(solids, climber.foothold).items())
    on_piece = np.flatnonzero(path.found)
    return [
        check_faults(FOOTHOLD, [foothold_name(index) + fault for index, fault in faults]),
        *check_each(
            LENGTH,
            climber.foothold,
            measured(path.length[on_piece]),
            lambda i: foothold_name(int(on_piece[i])),
        ),
        *check_each(RISE, measured(np.abs(steps[:, 2])), climber.max_rise, foothold_name),
        *check_each(STRIDE, measured(norm(steps)), climber.max_stride, foothold_name),
        _check_headroom(path, steps, solids, fixings, climber),
    ]


def check_team(team: Stands, path: Stands, solids: Solids, problem: Problem) -> Check:
    half = STANDING_ROOM / 2
    faults = team.faults(solids, problem.climber.foothold)
    edges = np.broadcast_to(
        np.diag([half, half, (HEADROOM - STEP_OVER) / 2]), (len(team.piece), 3, 3)
    )
    mates, pieces, _ = solids.intruders(team.point + UP * (HEADROOM + STEP_OVER) / 2, edges)
    for mate, piece in zip(mates, pieces, strict=True):
        faults.setdefault(int(mate), _COVERED.format(piece=solids.names[piece]))

    def apart(others: Array) -> Array:
        return measured(np.abs(team.point[:, None, :2] - others[:, :2]).max(axis=2))

    for broken, fault in (
        (measured(team.tilt) > LEVEL, _TILTED),
        (measured(team.length) < problem.climber.foothold, _SHORT),
        (measured(team.point[:, 0]) > -half, _OUTSIDE),
        (measured(team.point[:, 2]) > problem.climber.max_stride, _HIGH),
        (np.tril(apart(team.point) < STANDING_ROOM, -1).any(axis=1), _CROWDED),
        ((apart(_walked(path)) < STANDING_ROOM).any(axis=1), _IN_THE_WAY),
        ((measured(team.width) < TREAD) & (measured(team.point[:, 2]) > GROUNDED), _NARROW),
        (np.arange(len(team.piece)) >= len(problem.ballast), _NOBODY),
    ):
        for mate in np.flatnonzero(broken):
            faults.setdefault(int(mate), fault.format(piece=solids.names[team.piece[mate]]))
    name = Text("team-mate {n}")
    return check_faults(TEAM, [name.format(n=mate + 1) + faults[mate] for mate in sorted(faults)])


def _steps(path: Stands) -> Array:
    """The first is from the nearest point of the floor in the support zone."""
    first = path.point[0]
    return np.diff(path.point, axis=0, prepend=[[min(first[0], 0.0), first[1], 0.0]])


def _walked(path: Stands) -> Array:
    """Points all along the steps, from where the climber has both feet in the support zone."""
    steps, shares = _steps(path), np.linspace(0.0, 1.0, 25)[:, None, None]
    steps[0, 0] = max(path.point[0, 0] + START, 0.0)
    return np.asarray(path.point - shares * steps).reshape(-1, 3)


def _check_headroom(
    path: Stands, steps: Array, solids: Solids, fixings: Fixings, climber: Climber
) -> Check:
    """Above each step lies a corridor: a foothold wide for the legs, and wider for the body."""
    steps = steps.copy()
    steps[0, 2] = 0.0
    run = steps * (1.0, 1.0, 0.0)
    moves = norm(run)[:, None] > 20
    sideways = np.where(moves, unit(cross(UP, run)), path.direction)
    # A step straight up still takes some depth.
    forward = np.where(moves, steps / 2, steps / 2 + 20 * unit(cross(sideways, UP)))
    body = max(climber.foothold, STANDING_ROOM)
    intrusions = set()
    for width, low, high in ((climber.foothold, STEP_OVER, KNEE), (body, KNEE, HEADROOM)):
        height = np.broadcast_to(UP * (high - low) / 2, steps.shape)
        edges = np.stack([forward, sideways * width / 2, height], axis=1)
        step, piece, _ = solids.intruders(path.point - steps / 2 + UP * (low + high) / 2, edges)
        intrusions |= set(zip(step.tolist(), piece.tolist(), strict=True))
    ladders = {
        step: _ladder(step, path, steps, solids, fixings) for step in {s for s, _ in intrusions}
    }
    above = Text(" is above the step to ")
    return check_faults(
        ROOM,
        [
            solids.names[piece] + above + foothold_name(step)
            for step, piece in sorted(intrusions)
            if piece not in ladders[step]
        ],
    )


def _ladder(step: int, path: Stands, steps: Array, solids: Solids, fixings: Fixings) -> set[int]:
    """The rungs and rails of the ladder that this step climbs, or arrives at the foot of."""
    heading = unit(steps)
    steep = np.abs(heading[:, 2]) >= np.sin(np.radians(LADDER))
    if not steep[step]:
        arriving = step + 1 < len(steps) and steep[step + 1]
        # A ladder that leans back over the approach is passed under.
        if not arriving or dot(heading[step, :2], heading[step + 1, :2]) < -0.02:
            return set()
        step += 1
    same = steep & (heading @ heading[step] >= STRAIGHT)
    first = last = step
    while first > 0 and same[first - 1]:
        first -= 1
    while last + 1 < len(steps) and same[last + 1]:
        last += 1
    rungs = path.piece[max(first - 1, 0) : last + 1]
    joined = fixings.plane_pieces[np.isin(fixings.plane_pieces, rungs).any(axis=1)].ravel()
    rails = joined[np.abs(solids.axes[joined, 0] @ heading[step]) >= STRAIGHT]
    return {*rungs.tolist(), *rails.tolist()}
