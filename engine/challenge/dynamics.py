"""How a structure feels: figures for the team that no rule limits. Each is 0 without an
analysis."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..standards.en1995.materials import GRAVITY
from .built import Built
from .equilibrium import Footing, tipping_directions
from .fixings import least_distances
from .loading import INITIAL_SWAY, NOBODY, SLS, Case, climber_weight
from .rules import measured
from .verify import Assessment

_PUSH = 0.02
"""Of the climber's weight: small enough to leave the axial forces as they are."""


def tipping_force(found: Assessment) -> float:
    """The sideways push at the top foothold that lifts a foot, in N, to second order.

    The loads are unfactored, the stiffness is the mean, and the climber stands `off_centre`.
    """
    if found.analysis is None or not (weight := climber_weight(found.built.problem)):
        return 0.0
    built, frame = found.built, found.analysis.stiffness.frame
    pushing = replace(built.problem, climber=replace(built.problem.climber, sway=_PUSH))
    analysis = replace(found.analysis, built=replace(built, problem=pushing), anchored=True)
    ways = ((1, 90.0), (-1, 270.0))
    cases = [
        Case(factors, built.top, *way) for factors in (SLS._replace(sway=0.0), SLS) for way in ways
    ]
    response = analysis.respond(cases)
    still, pushed = np.split(Footing.of(built, frame, response).reaction, 2)
    relieved = still - pushed > 1e-9
    pushes = _PUSH * weight * still[relieved] / (still - pushed)[relieved]
    return max(float(pushes.min()), 0.0) if pushes.size and response.stable.all() else 0.0


def lowest_frequency(found: Assessment) -> float:
    """In Hz, with the climber's mass on the top foothold and the team aboard."""
    if found.analysis is None:
        return 0.0
    built, frame = found.built, found.analysis.stiffness.frame
    weights = -frame.self_weight[:, 2]
    weights[frame.stand_nodes[built.top, 2]] += climber_weight(built.problem)
    np.add.at(weights, frame.team_nodes, -frame.team_weight[:, 2])
    case = Case(SLS._replace(sway=0.0), built.top, 0, 0.0)
    return found.analysis.frequency(case, weights / GRAVITY / 1000)


def sag_under(found: Assessment, times: float) -> float:
    """In mm: how far so many times the climber's weight lowers the top foothold."""
    if found.analysis is None:
        return 0.0
    top, factors = found.built.top, SLS._replace(climber=times, sway=0.0)
    response = found.analysis.respond(
        [Case(factors, foothold, 0, 0.0) for foothold in (NOBODY, top)]
    )
    before, after = response.moved[found.analysis.stiffness.frame.stand_nodes[top, 2], 2]
    return float(before - after)


def stands_alone(found: Assessment) -> bool:
    """Whether it stays on its feet with nobody aboard."""
    empty = Case(SLS, NOBODY, 0, 0.0, aboard=0)
    return found.analysis is not None and bool(found.analysis.respond([empty]).stable[0])


def heel_force(built: Built, counterweight: float = 1.0) -> float:
    """In N, unfactored: what holds the empty structure down, at its furthest support from the edge
    that it tips about. Only the share `counterweight` of the weight inside that edge counts."""
    levers = _levers(built, built.solids.centre)
    moment = GRAVITY * built.solids.masses @ np.where(levers > 0, levers, counterweight * levers)
    base = -_levers(built, built.bearings.point).min(axis=0)
    return max(float((moment / np.maximum(base, 1.0)).max()), 0.0)


def tips_one_short(built: Built) -> int | None:
    """The first foothold on which the climber overturns the structure if one team-mate steps off.

    It is a rigid body under unfactored loads, and the climber sways and stands `off_centre`.
    """
    problem, stands = built.problem, built.path.point
    masses = np.array(problem.ballast[: len(built.team.piece)])
    if not masses.size:
        return None

    def levers(points: Array) -> Array:
        return np.asarray(_levers(built, points) + INITIAL_SWAY * points[:, 2:])

    own = GRAVITY * built.solids.masses @ levers(built.solids.centre)
    team = GRAVITY * masses[:, None] * levers(built.team.point[: len(masses)])
    sideways = np.abs(tipping_directions(built.bearings.point[:, :2])[:, 1])
    astray = problem.climber.off_centre * sideways + problem.climber.sway * stands[:, 2:]
    climber = climber_weight(problem) * (levers(stands) + astray)
    tips = (own + team.sum(axis=0) - team.min(axis=0) + climber > 0).any(axis=1)
    return int(tips.argmax()) if tips.any() else None


def _levers(built: Built, points: Array) -> Array:
    """(points, edges): how far each point is outside each edge of the base."""
    contacts = built.bearings.point[:, :2]
    outwards = tipping_directions(contacts)
    return np.asarray(points[:, :2] @ outwards.T - (contacts @ outwards.T).max(axis=0))


def tight_pieces(found: Assessment) -> list[str]:
    """Those in which a screw that is `tolerance` off could be too near to an edge."""
    if found.joints is None:
        return []
    fixings, solids = found.built.fixings, found.built.solids
    provided = solids.half[fixings.piece, fixings.side] + np.outer((-1, 1), fixings.across)
    needed = np.maximum(found.joints.edges, least_distances(fixings.diameter, 0.0).a4_c)
    tight = (measured(provided - found.built.problem.tolerance) < needed).any(axis=0)
    return [solids.names[piece] for piece in np.unique(fixings.piece[tight])]
