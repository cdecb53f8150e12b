"""What the checks need from the solver, gathered in batches so that memory stays bounded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..solver import Analysis, Loads, PeakForces
from .loading import INITIAL_SWAY, Case, nodal_loads
from .model import Problem
from .rules import Flags, Indices
from .structure import Frame

BATCH = 72
TOLERANCE = 3e-5
"""Of the second-order iteration. It moves no utilisation by 0.001."""


@dataclass(frozen=True)
class Response:
    """The load case is the first axis of each array. A case that is not `stable` holds NaN."""

    cases: list[Case]
    stable: Flags
    critical_factor: Array
    displacements: Array
    reactions: Array
    """At the points of contact."""
    link_forces: Array
    peaks: Array
    """(cases, the fields of `PeakForces`, elements)."""

    def of(self, rows: Indices) -> "Response":
        arrays = (values[rows] for name, values in vars(self).items() if name != "cases")
        return Response([self.cases[row] for row in rows], *arrays)

    def joined(self, other: "Response") -> "Response":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        (cases, more), *arrays = pairs
        return Response(cases + more, *map(np.concatenate, arrays))

    def under(self, *states: str) -> "Response":
        return self.of(np.flatnonzero([case.factors.state in states for case in self.cases]))

    @property
    def peak_forces(self) -> PeakForces:
        return PeakForces(*self.peaks.transpose(1, 0, 2))


def respond(
    analysis: Analysis,
    frame: Frame,
    problem: Problem,
    cases: Sequence[Case],
    *,
    second_order: bool,
    supports_only: bool = False,
) -> Response:
    """With `supports_only`, the displacements are those of the points of contact alone."""
    batches = []
    for start in range(0, len(cases), BATCH):
        loads = nodal_loads(cases[start : start + BATCH], frame, problem)
        bows = np.array([case.bow for case in cases[start : start + BATCH]])
        if bows.any():
            bowed = analysis.imperfections(Loads(loads.nodal[bows != 0]), lean=INITIAL_SWAY)
            loads.nodal[bows != 0] += bows[bows != 0, None, None] * bowed
        solution = analysis.solve(loads, second_order=second_order, tolerance=TOLERANCE)
        count, factors = len(solution.stable), solution.critical_factor
        nothing = np.zeros((count, 0, 0))
        batches.append(
            (
                solution.stable,
                np.full(count, np.inf) if factors is None else factors,
                solution.displacements[:, frame.contact_nodes if supports_only else slice(None)],
                solution.reactions[:, frame.contact_nodes, :3],
                nothing if supports_only else solution.link_forces[:, : -len(frame.contact_nodes)],
                nothing if supports_only else np.stack([*vars(solution.peak_forces()).values()], 1),
            )
        )
    return Response(list(cases), *(np.concatenate(parts) for parts in zip(*batches, strict=True)))
