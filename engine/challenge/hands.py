"""What the climber holds, and what else they could grab."""

from dataclasses import dataclass

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..checks import Check, Rule, Term
from .fixings import Fixings
from .model import Climber
from .path import KNEE, STEP_OVER, Stands
from .rules import CLIMBABLE, Indices, check_each, foothold_name, measured
from .solids import Solids, dot, norm

STEEP = 45.0
"""Degrees. A steeper step is climbed with the hands."""
WITHIN = 500.0
"""How far away a handhold may be, on plan."""
SHORT_STRETCH, LONG_STRETCH, STUB = 250.0, 1200.0, 100.0
"""A hand is tried at the middle of a stretch between screws, at the quarters of a long one too,
and at a free end. What is shorter than these passes its force straight to the screws."""

HANDHOLD = Rule(
    "path.handhold",
    Text("Something to hold, at the top and wherever the path is steep"),
    CLIMBABLE,
    "d ≤ 500 mm  (Δz ≥ climber.handhold)",
    "mm",
    detailing=True,
)


@dataclass(frozen=True)
class Holds:
    """For each foothold that needs one, the nearest point of a piece that is high enough."""

    foothold: Indices
    piece: Indices
    point: Array
    distance: Array
    """On plan. It is twice the limit where nothing is nearer."""

    @classmethod
    def of(cls, path: Stands, top: int, solids: Solids, climber: Climber) -> "Holds":
        steps = np.diff(path.point, axis=0)
        steep = np.abs(steps[:, 2]) > np.tan(np.radians(STEEP)) * norm(steps[:, :2]) + 0.1
        needs = np.append(steep, False) | np.append(False, steep)
        needs[top] = True
        foothold = np.flatnonzero(needs & (climber.handhold > 0))
        feet = path.point[foothold, None]
        grain, offset, half = solids.axes[:, 0], solids.centre - feet, solids.half[:, 0]
        # The stretch of each axis that lies between the height asked for and the climber's reach.
        rise = np.where(np.abs(grain[:, 2]) < 1e-9, 1e-9, grain[:, 2])
        overhead = climber.shoulder_height + np.sqrt(max(climber.arm**2 - WITHIN**2, 0.0))
        heights = np.array([climber.handhold, max(overhead, climber.handhold)])
        limits = np.sort((heights[:, None, None] - offset[..., 2]) / rise, axis=0)
        low, high = np.maximum(limits[0], -half), np.minimum(limits[1], half)
        flat = grain[:, :2]
        station = np.clip(
            -dot(offset[..., :2], flat) / np.maximum(dot(flat, flat), 1e-12), low, high
        )
        points = solids.centre + station[..., None] * grain
        distance = np.where(low <= high, norm((points - feet)[..., :2]), np.inf)
        nearest = np.arange(len(foothold)), distance.argmin(axis=1)
        return cls(foothold, nearest[1], points[nearest], np.minimum(distance[nearest], 2 * WITHIN))


@dataclass(frozen=True)
class Grabs:
    """The places that a hand pulls on, each from one foothold."""

    piece: Indices
    point: Array
    foothold: Indices
    leverage: Array
    """The moment of a unit force there, as on a beam between screws or on a cantilever."""

    @classmethod
    def of(
        cls, path: Stands, holds: Holds, solids: Solids, fixings: Fixings, climber: Climber
    ) -> "Grabs":
        piece, station, leverage = _free_places(solids, fixings)
        point = solids.centre[piece] + station[:, None] * solids.axes[piece, 0]
        offset = point[:, None] - path.point
        away, height = norm(offset[..., :2]), offset[..., 2]
        # A piece is above the path if it tops the foothold nearest to it, or the knees on another.
        above = height > np.where(away == away.min(axis=1, keepdims=True), STEP_OVER, KNEE)
        within = above & (away <= climber.arm) & (height <= climber.shoulder_height + climber.arm)
        # A rung carries a whole climber, which a hand does not add to.
        kept = within.any(axis=1) & ~np.isin(piece, path.piece)
        foothold = np.where(within, height, np.inf).argmin(axis=1)
        held = np.flatnonzero(holds.distance < 2 * WITHIN)
        kept, held = kept & (climber.hand_force > 0), held[: None if climber.hand_force else 0]
        point = np.concatenate([point[kept], holds.point[held]])
        # The highest come first, so that a change further down leaves them their numbers.
        order = np.argsort(-np.round(point[:, 2]), kind="stable")
        return cls(
            np.concatenate([piece[kept], holds.piece[held]])[order],
            point[order],
            np.concatenate([foothold[kept], holds.foothold[held]])[order],
            np.concatenate([leverage[kept], np.zeros(len(held))])[order],
        )


def check_holds(holds: Holds, climber: Climber) -> list[Check]:
    return check_each(
        HANDHOLD,
        measured(holds.distance),
        WITHIN,
        lambda i: foothold_name(int(holds.foothold[i])),
        terms=lambda _: [Term("Δz", climber.handhold, "mm")],
    )


def _free_places(solids: Solids, fixings: Fixings) -> tuple[Indices, Array, Array]:
    """Each place's piece, its distance from that piece's middle, and its leverage."""
    own, half = np.arange(len(solids.names)), solids.half[:, 0]
    pieces = np.concatenate([own, fixings.piece, own])
    marks = np.concatenate([-half, fixings.point[:, 0], half])
    order = np.lexsort((marks, pieces))
    same = np.diff(pieces[order]) == 0
    before, after = order[:-1][same], order[1:][same]
    piece, start, length = pieces[before], marks[before], marks[after] - marks[before]
    first, last = before < len(own), after >= len(marks) - len(own)
    inner = ~first & ~last
    places = [(first & (length > STUB), 0.0, 1.0), (last & (length > STUB), 1.0, 1.0)]
    places += [(inner & (length > SHORT_STRETCH), 0.5, 1 / 4)]
    places += [(inner & (length > LONG_STRETCH), share, 3 / 32) for share in (0.25, 0.75)]
    places += [(~inner & (length > LONG_STRETCH), 0.5, 1 / 2)]
    return (
        np.concatenate([piece[chosen] for chosen, _, _ in places]),
        np.concatenate([(start + share * length)[chosen] for chosen, share, _ in places]),
        np.concatenate([lever * length[chosen] for chosen, _, lever in places]),
    )
