"""Load cases: the climber on each foothold, swaying, lurching and pulling, and the team aboard."""

from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..standards.en1995.materials import GRAVITY
from .built import Built
from .model import Problem
from .path import KNEE
from .structure import Frame, wrench

INITIAL_SWAY = 0.005
"""Radians. EN 1995-1-1 (5.1)."""
HEADINGS = tuple(22.5 + 45 * step for step in range(8))
"""Degrees from x. Forces to the corners of an octagon drawn round the circle cover all of it."""
OCTAGON = 1 / np.cos(np.pi / 8)
SQUARE = (90.0, 270.0, 0.0, 180.0)
"""A lurch is sideways or along."""
PULLS = np.array(
    [(0, OCTAGON * np.sin(a), OCTAGON * np.cos(a)) for a in np.radians(HEADINGS)]
    + [(1, 0, 0), (-1, 0, 0)]
)
"""The ways that a hand pulls, in the axes of its piece: all round it, and along it."""
NOBODY = NONE = -1


class Factors(NamedTuple):
    state: Literal["STR", "EQU", "SLS"]
    self_weight: float
    team: float
    climber: float
    sway: float
    lurch: bool = False
    """The climber's `lurch` and `lurch_offset` replace `sway` and `off_centre`."""


STR = Factors("STR", 1.35, 1.5, 1.5, 1.5)
LIGHT_TEAM = STR._replace(team=0.9)
"""Where the team's weight helps a piece or a screw, it is not factored up."""
SLS = Factors("SLS", 1.0, 1.0, 1.0, 1.0)
FAVOURABLE, UNFAVOURABLE = 0.9, 1.1
EQU = (
    Factors("EQU", FAVOURABLE, FAVOURABLE, UNFAVOURABLE, UNFAVOURABLE),
    Factors("EQU", UNFAVOURABLE, FAVOURABLE, UNFAVOURABLE, UNFAVOURABLE),
    Factors("EQU", FAVOURABLE, FAVOURABLE, FAVOURABLE, UNFAVOURABLE),
    Factors("EQU", FAVOURABLE, UNFAVOURABLE, UNFAVOURABLE, UNFAVOURABLE),
)
LURCH = tuple(each._replace(lurch=True) for each in EQU)
PULLING = STR._replace(sway=0.0)
"""A hand's force is not factored. The feet push back as hard, since the climber stays put."""


class Case(NamedTuple):
    factors: Factors
    foothold: int
    side: int
    """−1, 0 or 1: where the climber stands, along y."""
    heading: float
    """Of the horizontal force and of the initial sway."""
    flat: bool = False
    """The foot is flat on a tilted face, and not on its uphill arris."""
    grab: int = NONE
    """Which of `Built.grabs` a hand pulls on, the way that `pull` numbers in `PULLS`."""
    pull: int = 0
    aboard: int = NONE
    """How many of the team have boarded, if not all."""
    short: int = NONE
    """The support that is short, with the gaps that are drawn. Otherwise all are packed tight."""
    bow: int = 0
    """±n where the joints also start out of line, in this case's buckling mode n."""

    @property
    def name(self) -> Text:
        f = self.factors
        state = Text("SLS") if f.state == "SLS" else f.state
        name = Text("{state}: {g:g} G + {t:g} team").format(state=state, g=f.self_weight, t=f.team)
        if self.foothold == NOBODY:
            name += Text(", no climber")
        else:
            side = (" (−y)", "", " (+y)")[self.side + 1]
            live = Text(" + {q:g} climber on foothold {n}{side}")
            name += live.format(q=f.climber, n=self.foothold + 1, side=side)
        moving = self.foothold != NOBODY and f.sway > 0
        for applies, words, value in (
            (moving and not f.lurch, Text(", sway at {n:g}°"), self.heading),
            (moving and f.lurch, Text(", lurch at {n:g}°"), self.heading),
            (self.flat, Text(", foot flat"), 0),
            (self.grab != NONE, Text(", hand at place {n}"), self.grab + 1),
            (self.aboard != NONE, Text(", {n} aboard"), self.aboard),
            (self.short != NONE, Text(", support {n} short"), self.short + 1),
            (self.bow, Text(", joints out of line (mode {n:+d})"), self.bow),
        ):
            if applies:
                name += words.format(n=value)
        return name


UNLOADED = Case(EQU[0], NOBODY, 0, 90.0)
"""No climber and the least weight: lift-off is measured from it."""


def leaning(factors: Factors, foothold: int, heading: float, *, flat: bool = False) -> Case:
    """The climber stands to the side that the force goes."""
    return Case(factors, foothold, 1 if heading < 180 else -1, heading, flat)


def every_case(built: Built) -> list[Case]:
    """All but the variations, which follow from what these are found to govern."""
    climber, top = built.problem.climber, built.top
    cases = [UNLOADED, Case(STR, NOBODY, 0, 90.0), *_boarding(built)]
    cases += [Case(each, NOBODY, 0, heading) for each in EQU for heading in SQUARE[:2]]
    # A lurch that is this much larger leaves a mere sway nothing to add to equilibrium.
    covered = climber.lurch >= 1.5 * climber.sway and climber.lurch_offset >= climber.off_centre
    for foothold, tilted in enumerate(built.path.tilted.tolist()):
        for flat in (False, True)[: 1 + tilted]:
            cases += [Case(STR, foothold, *each, flat) for each in product((-1, 1), HEADINGS)]
            cases += [Case(STR, foothold, 0, heading, flat) for heading in SQUARE[2:]]
        for factors in LURCH if foothold == top else LURCH[::2]:
            cases += [
                Case(factors, foothold, *each, tilted and factors is LURCH[0])
                for each in product((-1, 1), SQUARE)
            ]
        if foothold == top or not covered:
            cases += [leaning(each, foothold, heading) for each in EQU for heading in HEADINGS]
        cases.append(Case(SLS, foothold, 0, 0.0))
    cases += [leaning(SLS, top, heading) for heading in HEADINGS]
    cases += [
        _pulling(built, *each) for each in product(range(len(built.grabs.piece)), range(len(PULLS)))
    ]
    return list(dict.fromkeys(cases))


def least_cases(built: Built) -> list[Case]:
    """For a search: those that give the reactions and the mark."""
    top = built.top
    lurches = [leaning(LURCH[2], top, heading) for heading in SQUARE[:2]]
    return [UNLOADED, *lurches, leaning(LURCH[1], top, 0.0), leaning(SLS, top, 112.5)]


def sample_cases(built: Built) -> list[Case]:
    """For a search: the few that govern most, where the two sides are nearly mirror images."""
    top, grabs = built.top, built.grabs
    cases = [*least_cases(built), *_boarding(built)[:1]]
    for foothold in range(top + 1):
        side, heading = ((1, 67.5), (-1, 292.5))[(top - foothold) % 2]
        cases += [Case(STR, foothold, each, heading, flat=each == side) for each in (side, -side)]
        for each in (1, -1):
            # A push away from the side that is stood on twists the stringers most, and one towards
            # it loads the rung's screws most.
            cases.append(Case(LURCH[0], foothold, each, 180.0 + 90 * each, flat=True))
            cases.append(Case(LURCH[0], foothold, each, 180.0 - 90 * each))
        # A push down the slope rolls the rung, and a foot at its middle bends it.
        cases += [
            Case(STR, foothold, side, 157.5, True),
            Case(LURCH[0], foothold, -side, 180.0, True),
            Case(STR, foothold, 0, 0.0),
        ]
    # The tips of the two posts pull hardest on the mast.
    tips = np.argsort(grabs.leverage * (grabs.point[:, 2] > built.path.point[top, 2] + KNEE))[-2:]
    return cases + [_pulling(built, *each) for each in product(tips.tolist(), range(len(PULLS)))]


def buckling_cases(built: Built, footholds: Sequence[int], headings: Sequence[float]) -> list[Case]:
    """The climber leans every way at the top."""
    return [
        leaning(STR, foothold, heading)
        for foothold in footholds
        for heading in (HEADINGS if foothold == built.top else headings)
    ]


def variations(built: Built, case: Case) -> list[Case]:
    """A case with each support short in turn, the other factors, and the foot's other position."""
    feet = range(built.bearings.support.max() + 1)
    others = [LIGHT_TEAM] if case.factors is STR else []
    others += LURCH if case.factors.lurch else ()
    return [
        *(case._replace(short=foot) for foot in feet),
        *(case._replace(factors=factors) for factors in others),
        *([case._replace(flat=not case.flat)] if case.factors.lurch else []),
    ]


def nodal_loads(cases: Sequence[Case], frame: Frame, built: Built) -> Array:
    """(nodes, 6, cases). Service loads come scaled by the softening, for mean deflections."""
    problem, columns = built.problem, np.arange(len(cases))
    service = np.array([case.factors.state == "SLS" for case in cases])
    dead, team, live, sway, lurch = np.array([case.factors[1:] for case in cases], dtype=float).T
    scale = np.where(service, frame.softening, 1.0)
    heading = np.array([case.heading for case in cases])
    foothold, side, flat, grab, pull, aboard = np.array(
        [(c.foothold, c.side, c.flat, c.grab, c.pull, c.aboard) for c in cases], dtype=np.intp
    ).T
    towards = np.column_stack([np.cos(np.radians(heading)), np.sin(np.radians(heading))])
    towards *= np.where(heading % 45 > 0, OCTAGON, 1.0)[:, None]

    nodal = frame.self_weight[..., None] * (dead * scale)
    for mate, (node, weight) in enumerate(zip(frame.team_nodes, frame.team_weight, strict=True)):
        nodal[node] += weight[:, None] * team * scale * ((aboard == NONE) | (mate < aboard))
    share = sway * np.where(lurch, problem.climber.lurch, problem.climber.sway)
    force = np.column_stack([share[:, None] * towards, -live])
    force *= (climber_weight(problem) * scale * (foothold != NOBODY))[:, None]
    if (pulling := np.flatnonzero(grab != NONE)).size:
        grabs, held = built.grabs, grab[pulling]
        ways = np.einsum("ci,cij->cj", PULLS[pull[pulling]], built.solids.axes[grabs.piece[held]])
        hand, node = problem.climber.hand_force * ways, frame.grab_nodes[held]
        nodal[node, :, pulling] += wrench(hand, grabs.point[held] - frame.nodes[node])
        force[pulling] -= hand
    place = 2 + side * (1 + lurch.astype(np.intp))
    node = frame.stand_nodes[foothold, place]
    point = frame.stand_points[foothold, place] + flat[:, None] * built.path.to_face[foothold]
    nodal[node, :, columns] += wrench(force, point - frame.nodes[node])
    nodal[:, :2] -= nodal[:, 2:3] * (INITIAL_SWAY * towards.T * ~service)
    return np.asarray(nodal)


def gaps_of(cases: Sequence[Case], built: Built) -> Array:
    """Under each point of contact (contacts, cases), before any load."""
    bearings, short = built.bearings, np.array([case.short for case in cases])
    drawn = bearings.gap[:, None] * (short != NONE)
    shortened = np.maximum(drawn, built.problem.short_foot)
    return np.asarray(np.where(bearings.support[:, None] == short, shortened, drawn))


def climber_weight(problem: Problem) -> float:
    return GRAVITY * problem.climber.mass * problem.load_factor


def _boarding(built: Built) -> list[Case]:
    """The team gets on one by one, in its order, and off in the reverse."""
    return [
        Case(factors, NOBODY, 0, heading, aboard=count)
        for factors in (EQU[3], EQU[1], STR)
        for heading in SQUARE[1::-1]
        for count in range(1, len(built.team.piece))
    ]


def _pulling(built: Built, grab: int, pull: int) -> Case:
    return Case(PULLING, int(built.grabs.foothold[grab]), 0, 90.0, grab=int(grab), pull=pull)
