"""The as-built verification: geometry first, then one analysis for every load case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..checks import Check, Rule, passes
from ..solver import MechanismError
from . import loading, service
from .analysis import Analysis, Response
from .assembly import CONNECTED
from .bearings import STANDS
from .built import Built
from .equilibrium import Footing, check_footing, check_overturning
from .fixings import FIT
from .governing import Governing, Worst
from .joints import Joints, check_joints
from .lanes import LANES
from .laps import Laps
from .loading import Case
from .model import Design, Problem
from .rules import BUILDABLE, check_faults, check_one
from .stability import (
    LARGEST_TURN,
    Buckling,
    bowed_responses,
    check_loose,
    check_standing,
    check_turning,
)
from .stiffness import Stiffness
from .stock import check_stock
from .strength import Members, check_members
from .structure import Frame

MOST_CONTACTS = 150
WELL_USED = 0.7
BATCH = 64
"""Load cases that are solved together. More would not fit the processor's cache."""
TOLERANCE, SCREEN_TOLERANCE = 1e-3, 2e-2
"""Of the second-order iteration, whose last step is better by the critical factor again."""

ANALYSED = Rule("stability.analysed", Text("Analysis under load"), BUILDABLE, detailing=True)
_CONTACTS = Text("points of contact with the floor")
_UNANALYSED = Text("not made until the geometry is mended")


@dataclass(frozen=True)
class Assessment:
    """The checks of a design, and its figures. Those that no analysis gave are None or 0."""

    built: Built
    checks: list[Check]
    members: Members | None = None
    joints: Joints | None = None
    analysis: Analysis | None = None
    reached: float = 0.0
    """The height of the mark before it is capped."""
    reach: float = 0.0
    """The farthest x, up to the ruler's, at which the highest mark is made."""
    critical_factor: float = 0.0
    cases: int = 0
    strained: Sequence[Case] = ()
    """The cases that `members` and `joints` number."""
    fallen: Sequence[Case] = ()
    reactions: Array | None = None
    """(supports, 2): the least under EQU, and the largest under STR."""

    @property
    def passed(self) -> bool:
        return passes(self.checks)

    @property
    def worst(self) -> float:
        """The largest utilisation, detailing rules included."""
        return float(max(check.utilisation for check in self.checks))

    @property
    def mark_height(self) -> float:
        """Rounded down to the millimetre."""
        return min(float(np.floor(self.reached)), self.built.problem.site.highest_mark)

    @property
    def ruler(self) -> float:
        """Where the mark is made."""
        problem = self.built.problem
        return self.reach if problem.farthest_wins and self.reach else problem.site.ruler

    @property
    def mass(self) -> float:
        return float(self.built.solids.masses.sum())

    @property
    def piece_utilisation(self) -> Array:
        unknown = np.full(len(self.built.design.pieces), np.inf)
        return self.members.utilisation if self.members else unknown

    @property
    def screw_utilisation(self) -> Array:
        """Of resistance. `joints.distance` has that of the loaded ends and edges."""
        unknown = np.full(len(self.built.design.screws), np.inf)
        return self.joints.resistance if self.joints else unknown


def verify(problem: Problem, design: Design) -> list[Check]:
    """Every check, the cutting plan's included."""
    return [*assess(problem, design).checks, *check_stock(problem, design)]


def inspect(problem: Problem, design: Design) -> list[Check]:
    """The checks that need no loads."""
    return Built.of(problem, design).checks()


def assess(
    problem: Problem,
    design: Design,
    *,
    screen: bool = False,
    geometry: bool = True,
    soft: bool = True,
    also: Sequence[Case] = (),
    rough: bool = False,
) -> Assessment:
    """Every check but the cutting plan's.

    For a search: `screen` applies the same rules under a sample of the load cases and those of
    `also`, with the feet held down. `geometry=False` leaves out the checks of `inspect`, and
    `soft=False` that of buckling with soft laps. A `rough` screen takes few cases but those
    of `also`, and looks for no buckling modes. None of these proves anything.
    """
    built = Built.of(problem, design)
    checks = built.checks() if geometry else []
    needed = (FIT.id, CONNECTED.id, STANDS.id)
    placed = built.path.found.all() and built.team.found.all() and len(design.screws) > 0
    # A piece far beyond its stock is a slip of the pen, and would only make the mesh huge.
    longest = max(row.length for row in built.solids.stock)
    placed &= built.solids.half[:, 0].max() <= 2 * longest and len(built.bearings.piece) > 0
    if not placed or any(not check.passed for check in checks if check.id in needed):
        return Assessment(built, [*checks, check_faults(ANALYSED, [_UNANALYSED])])
    if (contacts := len(built.bearings.piece)) > MOST_CONTACTS:
        return Assessment(built, [*checks, check_one(ANALYSED, contacts, MOST_CONTACTS, _CONTACTS)])
    checks += check_overturning(built)
    laps = Laps.of(built.fixings, built.solids, problem.store.grade, problem.spare)
    frame = Frame.of(built, laps)
    try:
        analysis = Analysis(built, Stiffness(frame), TOLERANCE)
        if screen:
            analysis = replace(
                analysis,
                tolerance=SCREEN_TOLERANCE,
                anchored=True,
                rounds=2 - rough,
            )
        result = _Verification(analysis, laps, soft, rough).run(also)
    except MechanismError as error:
        return Assessment(built, [*checks, check_loose(built, frame, error)])
    return replace(result, checks=checks + result.checks)


class _Verification:
    """Solves the cases in batches, and keeps the forces of those alone that govern something."""

    def __init__(self, analysis: Analysis, laps: Laps, soft: bool, rough: bool) -> None:
        self.analysis, self.laps, self.built = analysis, laps, analysis.built
        self.frame, self.screen = analysis.stiffness.frame, analysis.anchored
        self.rough = rough
        self.buckling = Buckling.unknown(analysis) if rough else Buckling.of(analysis, soft=soft)
        self.fallen: list[Case] = []
        self.screened: list[Response] = []
        self.kept = Governing()
        self.largest: list[Array] = []
        """The tension, compression and moment of each piece, in each batch."""
        self.serving: list[Response] = []
        self.footings: list[Footing] = []

    def run(self, also: Sequence[Case]) -> Assessment:
        built, buckling = self.built, self.buckling
        sample = loading.least_cases if self.rough else loading.sample_cases
        cases = sample(built) if self.screen else loading.every_case(built)
        known = len(built.path.piece), len(built.grabs.piece), len(built.team.piece)
        also = [
            c
            for c in also
            if c.foothold < known[0]
            and c.grab < known[1]
            and c.aboard < known[2]
            and c.short <= built.bearings.support.max()
        ]
        cases = list(dict.fromkeys([*cases, *(case._replace(bow=0) for case in also)]))
        if self.screen:
            # The lanes that are left over cost nothing.
            spare = (
                loading.leaning(loading.STR, n, (112.5, 247.5)[n % 2]) for n in range(known[0])
            )
            cases += [case for case in spare if case not in cases][: -len(cases) % LANES]
        self._solve(cases)
        if bowed := list(dict.fromkeys(case._replace(bow=0) for case in also if case.bow)):
            for response in bowed_responses(self.analysis, buckling, bowed[:LANES]):
                self._take(response)
        if not (self.screen or self.fallen):
            governing = self._governing()
            varied = (each for case in governing for each in loading.variations(built, case))
            solved = set(cases)
            self._solve([case for case in dict.fromkeys(varied) if case not in solved])
            for response in bowed_responses(self.analysis, buckling, governing):
                self._take(response)
        footing = Footing.joined(self.footings)
        strained = Response.joined(self.screened) if self.screen else self.kept.response()
        members, joints = self._strength(strained)
        if not self.screen:
            tension, compression, moment = np.max(self.largest, axis=0)
            members = replace(members, tension=tension, compression=compression, moment=moment)
        links = strained.forces[self.frame.links].transpose(2, 0, 1)
        checks = [
            *check_footing(built, footing.under("EQU")),
            *buckling.checks,
            check_standing(self.fallen),
            *check_turning(built, self.frame, links, strained.cases),
            *([] if self.screen else members.checks()),
            *joints.checks,
        ]
        serving = Response.joined(self.serving)
        marks, reached, reach = service.check_mark(built, self.frame, serving)
        checks += service.check_roller(built, footing.under("SLS"), self.frame.softening)
        checks += [
            *service.check_clearance(built, self.frame, serving.moved.transpose(2, 0, 1)),
            *marks,
        ]
        balanced = footing.under("EQU")
        least = (balanced if self.screen else balanced.packed()).reaction.min(axis=0)
        return Assessment(
            built,
            checks,
            members,
            joints,
            self.analysis,
            reached,
            reach,
            critical_factor=buckling.checks[0].capacity if buckling.checks else 0.0,
            cases=len(footing.cases),
            strained=strained.cases,
            fallen=self.fallen,
            reactions=np.column_stack([least, footing.reaction.max(axis=0)]),
        )

    def _solve(self, cases: Sequence[Case]) -> None:
        size = 2 * BATCH if self.screen else BATCH
        for start in range(0, len(cases), size):
            self._take(self.analysis.respond(cases[start : start + size]))

    def _take(self, response: Response) -> None:
        footing = Footing.of(self.built, self.frame, response)
        self.footings.append(footing)
        self.serving.append(response.under("SLS"))
        # It is for EQU to say whether a light team keeps the supports down.
        light = np.array([case.factors == loading.LIGHT_TEAM for case in response.cases])
        counts = ~light | (response.stable & (footing.reaction.min(axis=1) > 0))
        self.fallen += [response.cases[each] for each in np.flatnonzero(counts & ~response.stable)]
        counts &= [case.factors.state != "SLS" for case in response.cases]
        if not counts.any():
            return
        strained = response.of(counts)
        if self.screen:
            self.screened.append(strained)
            return
        members, joints = self._strength(strained)
        self.largest.append(np.array([members.tension, members.compression, members.moment]))
        turns = (
            np.abs(strained.forces[self.frame.links, 3]) / self.frame.springs[self.frame.links, 3:4]
        )
        most = turns.max(axis=1)
        turned = Worst(most * (most >= min(most.max(), LARGEST_TURN)), turns.argmax(axis=1))
        self.kept.offer(strained, Worst.joined([members.worst, joints.worst, turned]))

    def _strength(self, response: Response) -> tuple[Members, Joints]:
        links = response.forces[self.frame.links].transpose(2, 0, 1)
        peaks = self.analysis.peaks(response)
        lengths = self.buckling.lengths(response.cases, np.asarray(peaks.compression, dtype=float))
        members = check_members(self.built, self.frame, peaks, lengths, links, response.cases)
        return members, check_joints(self.built, self.laps, links, response.cases)

    def _governing(self) -> list[Case]:
        """The cases worth varying: the worst of each well-used piece and screw, the one that
        buckles first, the nearest to lifting each support, and a lean on each foothold."""
        strained = self.kept.response()
        members, joints = self._strength(strained)
        worst = {
            *members.case[members.utilisation > WELL_USED],
            *joints.case[joints.resistance > WELL_USED],
        }
        footing = Footing.joined(self.footings).under("EQU")
        cases = [
            self.buckling.first,
            *(strained.cases[each] for each in sorted(worst)),
            *(
                footing.cases[each]
                for each in footing.most_critical(self.built.problem.site.friction)
            ),
            *(
                loading.leaning(loading.STR, each, (67.5, 292.5)[each % 2])
                for each in range(len(self.built.path.piece))
            ),
        ]
        return list(dict.fromkeys(cases))
