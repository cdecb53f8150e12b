"""Stability of the whole: critical factors, the lengths that their modes give, and mechanisms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..checks import Check, Rule, Term
from ..solver import MechanismError
from ..standards.en1995.members import BucklingLengths
from . import loading
from .analysis import Analysis, Response
from .buckling import LARGEST_FACTOR, MODES, Modes, quotient
from .built import Built
from .lengths import lengths_between_joints
from .loading import HEADINGS, LURCH, NOBODY, STR, Case
from .rules import Indices, check_each, check_one
from .stiffness import Stiffness
from .structure import Frame

LEAST_CRITICAL_FACTOR = 1.5
LARGEST_TURN = 0.15
"""Radians. Beyond it a joint is a hinge of a mechanism, and small-displacement theory fails."""
BOWS, BOWS_UNDER = 3, 4.0
"""The joints start out of line in each of a case's lowest modes. With a higher critical factor,
they hardly move further."""
DRIVING = 0.5
"""A piece that does this share of the busiest piece's work in a mode takes the mode's length."""
TOLERANCE, SCREEN_TOLERANCE, BOW_TOLERANCE = 1e-3, 0.06, 0.01
"""Of the modes. At ten times the first, the lower of two close modes can be missed."""
SOFTER = 0.04
"""The share of its stiffness that a lap loses with each millimetre of a builder's error."""
BATCH, SCREENED = 24, 16

STANDING = Rule(
    "stability.standing",
    Text("Load cases in which it tips or buckles"),
    Text("Second-order equilibrium"),
    detailing=True,
)
MECHANISM = Rule(
    "stability.mechanism",
    Text("No mechanism: rotation of a joint"),
    Text("Small displacements"),
    unit="rad",
    detailing=True,
)
CRITICAL = Rule(
    "stability.critical_factor",
    Text("Buckling of the whole"),
    "EN 1995-1-1 §5.4.4",
    formula="α_cr ≥ 1.5  (E_0,05 ; K_u)",
)
SOFT_JOINTS = Rule(
    "stability.soft_joints",
    Text("Buckling of the whole, if laps rock more easily than estimated"),
    Text("A screw's axial stiffness is an estimate"),
    formula="α_cr ≥ 1  (k K_ax)",
)


@dataclass(frozen=True)
class Buckling:
    """What the modes of a structure say, with the climber on each foothold."""

    checks: list[Check]
    first: Case
    """The case that buckles first."""
    frame: Frame
    between_joints: tuple[BucklingLengths, BucklingLengths]
    """Of each piece alone, and of the chain that it is spliced into."""
    factors: Array
    """The least, on each foothold."""
    driven: Array
    """(STR or not, footholds, pieces, 2): the inverse factor of the lowest mode that each piece
    drives, across its width and through its thickness. The last foothold stands for nobody."""

    unseen: Array
    """(STR or not, footholds): the largest inverse factor that a mode which was not found can
    have."""

    @classmethod
    def of(cls, analysis: Analysis, *, soft: bool) -> "Buckling":
        built, frame, screen = analysis.built, analysis.stiffness.frame, analysis.anchored
        count, tolerance = len(built.path.piece), SCREEN_TOLERANCE if screen else TOLERANCE
        driven = np.zeros((2, count + 1, len(built.solids.names), 2))
        unseen = np.zeros((2, count + 1))
        found: dict[Case, float] = {}

        def study(cases: Sequence[Case]) -> None:
            for batch in _batches(cases):
                modes = analysis.modes(batch, tolerance, MODES)
                found.update(zip(batch, modes.factors[0].tolist(), strict=True))
                place = np.array([(c.factors.state == "STR", c.foothold) for c in batch], np.intp).T
                np.maximum.at(driven, tuple(place), _driven(analysis.stiffness, modes))
                highest = (modes.factors * (modes.factors < LARGEST_FACTOR)).max(axis=0)
                np.maximum.at(unseen, tuple(place), quotient(np.ones(len(batch)), highest))

        if screen:
            sampled = np.unique(np.linspace(0, built.top, SCREENED - 1).round())
            cases = [loading.leaning(STR, int(n), (67.5, 292.5)[int(n) % 2]) for n in sampled]
            study([*cases, loading.leaning(STR, built.top, (337.5, 22.5)[built.top % 2])])
            nearest = sampled[np.abs(np.arange(count)[:, None] - sampled).argmin(axis=1)]
            for inverses in (driven, unseen):
                inverses[1, :count] = inverses[1, nearest.astype(np.intp)]
                inverses[0] = inverses[1] * LURCH[0].climber / STR.climber
        else:
            lurching = (
                loading.leaning(LURCH[0], n, way) for n in range(count) for way in (90.0, 270.0)
            )
            study(
                [
                    *loading.buckling_cases(built, range(count), HEADINGS[1::4] + HEADINGS[2::4]),
                    *lurching,
                    Case(STR, NOBODY, 0, 90.0),
                ]
            )
            weakest = list(
                dict.fromkeys(case.foothold for case in sorted(found, key=found.__getitem__))
            )
            others = (
                Case(STR, n, side, way) for n in weakest[:3] for side in (-1, 1) for way in HEADINGS
            )
            study([case for case in others if case not in found])

        ranked = sorted((case for case in found if case.factors is STR), key=found.__getitem__)
        first, factors = ranked[0], np.zeros(count + 1)
        for case in reversed(ranked):
            factors[case.foothold] = found[case]
        piece, direction = np.unravel_index(driven[1, first.foothold].argmax(), driven.shape[2:])
        axis = "xyz"[np.abs(built.solids.axes[piece, 1 + direction]).argmax()]
        where = (
            f"{built.solids.names[piece]} ({axis})"
            if 0 < found[first] < LEAST_CRITICAL_FACTOR
            else ""
        )
        weakest_of_each = {(case.foothold, case.side): case for case in reversed(ranked)}
        checks = [check_one(CRITICAL, LEAST_CRITICAL_FACTOR, found[first], where, case=first.name)]
        if soft:
            checks.append(_check_soft_joints(analysis, list(weakest_of_each.values()), tolerance))
        alone, chained = (
            lengths_between_joints(built, frame, chained=each) for each in (False, True)
        )
        return cls(checks, first, frame, (alone, chained), factors, driven, unseen)

    @classmethod
    def unknown(cls, analysis: Analysis) -> "Buckling":
        """For a search: no modes, and so only the lengths between each piece's own joints."""
        built, frame, nothing = analysis.built, analysis.stiffness.frame, np.zeros(0)
        alone = lengths_between_joints(built, frame, chained=False)
        return cls([], loading.UNLOADED, frame, (alone, alone), nothing, nothing, nothing)

    def lengths(self, cases: Sequence[Case], compression: Array) -> BucklingLengths:
        """For each case and beam: l = π √(EI / (α N)) in a piece that drives a mode of factor α.

        A spliced piece may drive a mode that is higher than those found, and takes that length too,
        up to its chain's. No length is less than that between a piece's own joints.
        """
        frame, (alone, chained) = self.frame, self.between_joints
        if not self.checks:
            return alone
        piece, firsts = frame.element_piece, _firsts(frame.element_piece)
        place = tuple(np.array([(c.factors.state == "STR", c.foothold) for c in cases], np.intp).T)
        largest = np.maximum(np.maximum.reduceat(compression, firsts, axis=1), 1.0)
        euler = np.pi * np.sqrt(frame.rigidity[firsts] / largest[..., None])
        own = np.cumsum(np.diff(piece, prepend=piece[0]) != 0)
        modal = (euler * np.sqrt(self.driven[place][:, piece[firsts]]))[:, own]
        higher = (euler * np.sqrt(self.unseen[place])[:, None, None])[:, own]
        about_y, about_z = (
            np.maximum(np.maximum(least, modal[..., way]), np.minimum(most, higher[..., way]))
            for way, (least, most) in enumerate(
                ((alone.about_y, chained.about_y), (alone.about_z, chained.about_z))
            )
        )
        return BucklingLengths(about_y, about_z, np.maximum(alone.lateral, chained.lateral))


def bowed_responses(
    analysis: Analysis, buckling: Buckling, cases: Sequence[Case]
) -> Iterator[Response]:
    """Those cases with their joints out of line, both ways, in each of their low modes."""
    slender = [
        c for c in cases if c.factors.state == "STR" and buckling.factors[c.foothold] < BOWS_UNDER
    ]
    for batch in _batches(slender):
        modes = analysis.modes(batch, BOW_TOLERANCE if analysis.anchored else TOLERANCE, BOWS)
        for mode in range(BOWS):
            if (low := np.flatnonzero(modes.factors[mode] < BOWS_UNDER)).size:
                forces = modes.out_of_line(analysis.stiffness, mode)[..., low]
                bowed = [
                    batch[each]._replace(bow=sign * (mode + 1))
                    for sign in (1, -1)
                    for each in low.tolist()
                ]
                yield analysis.respond(bowed, np.concatenate([forces, -forces], axis=2))


def check_standing(fallen: Sequence[Case]) -> Check:
    return check_one(STANDING, len(fallen), 0, case=fallen[0].name if fallen else "")


def check_loose(built: Built, frame: Frame, error: MechanismError) -> Check:
    piece = built.solids.names[frame.node_piece[error.node]]
    return check_one(MECHANISM, np.pi, LARGEST_TURN, piece + Text(" is free in ") + error.direction)


def check_turning(built: Built, frame: Frame, forces: Array, cases: Sequence[Case]) -> list[Check]:
    turns = np.abs(forces[..., 3]) / frame.springs[frame.links, 3]
    screw = built.fixings.screw[built.fixings.planes]
    return check_each(
        MECHANISM,
        turns.max(axis=0),
        LARGEST_TURN,
        lambda plane: built.fixings.name(screw[plane]),
        case=lambda plane: cases[int(turns[:, plane].argmax())].name,
    )


def _check_soft_joints(analysis: Analysis, cases: Sequence[Case], tolerance: float) -> Check:
    """A chord that only rocking laps hold sideways must not stand on an estimate alone."""
    frame, share = analysis.stiffness.frame, analysis.built.problem.lap_stiffness
    share *= max(1 - SOFTER * analysis.built.problem.spare, 0.1)
    springs = frame.springs.copy()
    springs[frame.links] *= (share, 1, 1, 1, share, share)
    soft = replace(analysis, stiffness=analysis.stiffness.with_springs(springs))
    factors = np.concatenate(
        [soft.modes(batch, tolerance, 1).factors[0] for batch in _batches(cases)]
    )
    return check_one(
        SOFT_JOINTS,
        1,
        factors.min(),
        case=cases[int(factors.argmin())].name,
        terms=[Term("k", share)],
    )


def _driven(stiffness: Stiffness, modes: Modes) -> Array:
    """(cases, pieces, 2): the largest inverse factor, scaled down for a piece that does little."""
    frame = stiffness.frame
    firsts = _firsts(frame.element_piece)
    driven = np.zeros((frame.node_piece.max() + 1, 2, modes.factors.shape[1]))
    pieces = frame.element_piece[firsts]
    for mode, factors in enumerate(modes.factors):
        every = modes.work(stiffness, mode)
        work = np.add.reduceat(every[frame.beams], firsts)
        work = work.reshape(len(firsts), 3, 2, -1).sum(axis=1)
        # Where a joint alone rocks, as a rung does under a foot, no piece is the busiest.
        busiest = np.maximum(work.max(axis=(0, 1)), every[frame.links].sum(axis=1).max(axis=0))
        share = np.minimum(work / np.maximum(DRIVING * busiest, 1e-30), 1.0)
        driven[pieces] = np.maximum(driven[pieces], share / np.maximum(factors, 0.01))
    return driven.transpose(2, 0, 1)


def _firsts(piece: Indices) -> Indices:
    """The first beam of each piece that has any."""
    return np.flatnonzero(np.diff(piece, prepend=-1))


def _batches(cases: Sequence[Case]) -> list[Sequence[Case]]:
    return [cases[start : start + BATCH] for start in range(0, len(cases), BATCH)]
