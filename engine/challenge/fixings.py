"""Where each screw really is in each piece, and the rules that need no loads."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ...catalogue.challenge import StoreScrew
from ...catalogue.text import Text
from ..arrays import Array, Values
from ..checks import Check, Rule, Term
from ..standards.en1995.spacing import PANEL_FACTOR, Spacings, nail_spacings
from .model import Design, Problem
from .rules import (
    ANNEX,
    BUILDABLE,
    TOUCH,
    Flags,
    Index,
    Indices,
    check_each,
    check_faults,
    measured,
    screw_name,
)
from .solids import Solids, norm, unit

SQUARE = np.cos(np.radians(1.0))
PENETRATION = 6
CROSSING = 3
"""Diameters between screws that cross inside a piece: the least spacing of Table 8.2."""
TABLE = ANNEX + Text("; EN 1995-1-1 Table 8.2")


def _rule(name: str, title: Text, clause: Text, unit: str = "mm", formula: str = "") -> Rule:
    return Rule(f"screw.{name}", title, clause, formula, unit, detailing=True)


FIT = _rule(
    "fit",
    Text("Screws go square through faces that touch, with flush heads"),
    ANNEX,
    "",
)
DEPTH = _rule(
    "penetration",
    Text("Penetration in the last piece"),
    ANNEX,
    formula="t_pen ≥ 6 d",
)
TIP = _rule("tip", Text("No tip sticks out"), BUILDABLE)
END = _rule(
    "end_distance",
    Text("Distance to an end"),
    TABLE,
    formula="a_3,c = 7 d",
)
EDGE = _rule("edge_distance", Text("Distance to an edge"), TABLE, formula="a_4,c = 3 d")
SPACING = _rule(
    "spacing",
    Text("Spacing of screws"),
    TABLE,
    formula="a_1 ≥ 5 d  ∨  a_2 ≥ 4 d  (OSB: × 0.85)",
)
CLEARANCE = _rule("clearance", Text("Screws that cross"), BUILDABLE, formula="≥ 3 d")
COUNT = Rule(
    "joint.screw_count",
    Text("Screws in a joint"),
    "build.min_screws_per_joint",
    detailing=True,
)

_MISSES = Text(" misses {piece}")
_END_GRAIN = Text(" enters the end grain of {piece}")
_ASKEW = Text(" is not square to {piece}")
_NOT_FLUSH = Text(" has its head off the face of {piece}")
_GAP = Text(" does not pass straight into {piece}")


@dataclass(frozen=True)
class Fixings:
    """Screws, and their passes: a pass is one screw in one piece, in order from the head."""

    rows: tuple[StoreScrew, ...]
    joined: tuple[tuple[str, ...], ...]
    head: Array
    direction: Array
    # One value a pass:
    screw: Indices
    piece: Indices
    diameter: Array
    length: Array
    enters: Array
    """From the head to the piece's near face."""
    leaves: Array
    point: Array
    """The middle of the pass, in the piece's axes."""
    slope: Array
    """The screw's direction in the piece's axes."""
    is_first: Flags
    is_last: Flags

    @classmethod
    def of(cls, design: Design, problem: Problem, solids: Solids) -> "Fixings":
        number = {name: index for index, name in enumerate(solids.names)}
        screws = design.screws
        rows = tuple(problem.store.screws[each.sku] for each in screws)
        counts = np.array([len(each.pieces) for each in screws], dtype=np.intp)
        screw = np.repeat(np.arange(len(screws)), counts)
        piece = np.array([number[name] for each in screws for name in each.pieces], dtype=np.intp)
        head = np.array([each.head for each in screws], dtype=float).reshape(-1, 3)
        direction = unit(np.array([each.direction for each in screws], dtype=float).reshape(-1, 3))
        length = np.array([row.length for row in rows], dtype=float)[screw]
        enters, leaves = solids.crossing(piece, head[screw], direction[screw])
        middle = (np.clip(enters, 0, length) + np.clip(leaves, 0, length)) / 2
        return cls(
            rows=rows,
            joined=tuple(each.pieces for each in screws),
            head=head,
            direction=direction,
            screw=screw,
            piece=piece,
            diameter=np.array([row.diameter for row in rows], dtype=float)[screw],
            length=length,
            enters=enters,
            leaves=leaves,
            point=solids.local(piece, head[screw] + middle[:, None] * direction[screw]),
            slope=solids.turned(piece, direction[screw]),
            is_first=np.diff(screw, prepend=-1) != 0,
            is_last=np.diff(screw, append=-1) != 0,
        )

    @cached_property
    def depth(self) -> Array:
        """The length of screw in the piece."""
        return np.maximum(np.minimum(self.leaves, self.length) - self.enters, 0.0)

    @cached_property
    def side(self) -> Indices:
        """The piece's axis, 1 or 2, that runs across the face which the screw enters."""
        return np.where(np.abs(self.slope[:, 1]) > np.abs(self.slope[:, 2]), 2, 1)

    @cached_property
    def across(self) -> Array:
        """From the middle of that face."""
        return self.point[np.arange(len(self.side)), self.side]

    @cached_property
    def planes(self) -> Indices:
        """Each shear plane, as the pass on its head side. The next pass is on its other side."""
        return np.flatnonzero(~self.is_last)

    @cached_property
    def plane_points(self) -> Array:
        screw = self.screw[self.planes]
        return self.head[screw] + self.leaves[self.planes, None] * self.direction[screw]

    @cached_property
    def plane_pieces(self) -> Indices:
        return np.column_stack([self.piece[self.planes], self.piece[self.planes + 1]])

    @cached_property
    def joint(self) -> Indices:
        """The joint of each shear plane: one number for each pair of pieces."""
        low, high = np.sort(self.plane_pieces, axis=1).T
        return np.unique(low * (self.piece.max(initial=0) + 1) + high, return_inverse=True)[1]

    def name(self, screw: Index) -> Text:
        return screw_name(int(screw), self.joined[screw])


def least_distances(diameter: Array, alpha: Values) -> Spacings:
    """Table 8.2 with predrilling, for screws of several diameters at once."""
    found: list[dict[str, Array]] = []
    for d, applies in ((1.0, diameter < 5), (5.0, diameter >= 5)):
        if applies.any() or not (found or d == 1.0):
            each = nail_spacings(d=d, alpha=alpha, rho_k=0, predrilled=True)
            found.append(
                {name: value * (applies * diameter / d) for name, value in vars(each).items()}
            )
    return Spacings(**{name: reduce(np.add, (each[name] for each in found)) for name in found[0]})


def check_fit(fixings: Fixings, solids: Solids) -> Check:
    """Whether the screws are where they say. Nothing else about them has a meaning otherwise."""
    slope = np.abs(fixings.slope)
    expected = np.where(fixings.is_first, 0.0, np.roll(fixings.leaves, 1))
    misplaced = np.abs(fixings.enters - expected) > TOUCH
    tests = (
        (fixings.enters >= fixings.leaves, _MISSES),
        (slope[:, 0] > 0.7, _END_GRAIN),
        (slope[:, 1:].max(axis=1) < SQUARE, _ASKEW),
        (misplaced & fixings.is_first, _NOT_FLUSH),
        (misplaced, _GAP),
    )
    found: dict[int, Text] = {}
    for broken, fault in tests:
        for index in np.flatnonzero(broken):
            screw, piece = int(fixings.screw[index]), solids.names[fixings.piece[index]]
            found.setdefault(screw, fixings.name(screw) + fault.format(piece=piece))
    return check_faults(FIT, list(found.values()))


def check_fixings(fixings: Fixings, solids: Solids, problem: Problem) -> list[Check]:
    def where(index: Index) -> Text:
        piece = solids.names[fixings.piece[index]]
        return fixings.name(fixings.screw[index]) + Text(" in ") + piece

    last = np.flatnonzero(fixings.is_last)
    least = least_distances(fixings.diameter, 0.0)
    to_end = solids.half[fixings.piece, 0] - np.abs(fixings.point[:, 0]) - 2 * problem.spare
    to_edge = solids.half[fixings.piece, fixings.side] - np.abs(fixings.across) - problem.spare
    counts = np.bincount(fixings.joint)[fixings.joint]
    return [
        *check_each(
            DEPTH,
            PENETRATION * fixings.diameter[last],
            measured(fixings.depth[last]),
            lambda i: where(last[i]),
            terms=lambda i: [Term("d", fixings.diameter[last[i]], "mm")],
        ),
        *check_each(
            TIP, fixings.length[last], measured(fixings.leaves[last]), lambda i: where(last[i])
        ),
        *check_each(END, least.a3_c, measured(to_end), where),
        *check_each(EDGE, least.a4_c, measured(to_edge), where),
        *_check_neighbours(fixings, solids, 2 * problem.spare),
        *check_each(
            COUNT,
            problem.min_screws_per_joint,
            counts,
            lambda i: " + ".join(solids.names[piece] for piece in fixings.plane_pieces[i]),
        ),
    ]


def pairs_within(group: Indices) -> tuple[Indices, Indices]:
    """Every pair of different items that share a group, once."""
    order = np.argsort(group, kind="stable")
    followers = (
        np.searchsorted(group[order], group[order], side="right") - np.arange(len(group)) - 1
    )
    first = np.repeat(np.arange(len(group)), followers)
    step = np.arange(len(first)) - np.repeat(np.cumsum(followers) - followers, followers) + 1
    return order[first], order[first + step]


def _check_neighbours(fixings: Fixings, solids: Solids, spare: float) -> list[Check]:
    """Spacings hold for any direction of force, and between screws from opposite faces too."""
    first, second = pairs_within(fixings.piece)
    diameter = np.maximum(fixings.diameter[first], fixings.diameter[second])
    offset = np.abs(fixings.point[first] - fixings.point[second])
    factor = np.where(solids.is_panel[fixings.piece[first]], PANEL_FACTOR, 1.0)
    a1 = factor * least_distances(diameter, 0.0).a1
    a2 = factor * least_distances(diameter, np.pi / 2).a2
    along, across = offset[:, 0], np.abs(fixings.across[first] - fixings.across[second])
    along, across = along - spare, across - spare
    by_length = along / a1 >= across / a2
    reach = np.abs(fixings.slope) * fixings.depth[:, None] / 2
    gap = norm(np.maximum(offset - reach[first] - reach[second], 0.0)) - spare

    def where(pair: Index) -> Text:
        one, other = fixings.screw[first[pair]] + 1, fixings.screw[second[pair]] + 1
        name = Text("screws {one} and {other} in {piece}")
        return name.format(one=one, other=other, piece=solids.names[fixings.piece[first[pair]]])

    parallel = fixings.side[first] == fixings.side[second]
    beside, crossing = np.flatnonzero(parallel), np.flatnonzero(~parallel)
    required, provided = np.where(by_length, a1, a2), np.where(by_length, along, across)
    return [
        *check_each(
            SPACING, required[beside], measured(provided[beside]), lambda i: where(beside[i])
        ),
        *check_each(
            CLEARANCE,
            CROSSING * diameter[crossing],
            measured(gap[crossing]),
            lambda i: where(crossing[i]),
        ),
    ]
