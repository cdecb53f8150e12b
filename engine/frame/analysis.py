"""A timber frame's forces and deflections, for one choice of sections."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..solver import (
    Analysis,
    Loads,
    MechanismError,
    PeakForces,
    Solution,
    self_weight,
)
from ..solver.model import Flags, Floats, Indices
from ..standards.en1995.dowels import ULTIMATE_SLIP
from .combinations import (
    Combination,
    creep_factors,
)
from .deflection import STATIONS
from .sections import Properties
from .timber_frame import Slips, TimberFrame

INITIAL_SWAY = 0.005
"""EN 1995-1-1 (5.1), without its relief for frames over 5 m."""
FIRST_ORDER_FACTOR = 10.0
"""Above this critical factor, sway adds too little to call for a second-order analysis."""
NEARLY_BUCKLED = 1.1
"""Under this critical factor a second-order analysis would hardly converge, and the frame fails."""


class Response:
    """One design analysed."""

    def __init__(
        self, model: TimberFrame, properties: Properties, slips: Slips | None = None
    ) -> None:
        self.model, self.properties, self.slips = model, properties, slips or model.slips
        mesh, one = model.mesh, properties.sections
        sizes = ("area", "inertia_y", "inertia_z", "torsion", "shear_area")
        self.sections = replace(one, **{name: getattr(one, name) * mesh.plies for name in sizes})
        distributed = np.array(mesh.loads.distributed)
        distributed[-1] = self_weight(
            self.sections, properties.density, len(mesh.ends), up=model.frame.up
        )
        self.loads = replace(mesh.loads, distributed=distributed)
        self.analysis = self._analyse(ULTIMATE_SLIP)
        self.strength_loads = self.combined(model.strength)
        self.first_order = self._solve(self.analysis, self.strength_loads)

    def combined(self, combinations: Sequence[Combination]) -> Loads:
        return self.loads.combined([combination.factors for combination in combinations])

    @cached_property
    def in_fire(self) -> "Response | None":
        """The charred frame, where the study asks for it."""
        fire = self.model.frame.fire
        if fire is None:
            return None
        return Response(self.model.burning(), self.properties.charred(fire), self.slips)

    @cached_property
    def service_analysis(self) -> Analysis:
        return self.analysis if self.slips is None else self._analyse(1.0)

    @cached_property
    def bilateral_analysis(self) -> Analysis:
        """With supports that pull and ties that push, for loads that are not the real ones."""
        return self.service_analysis if self.model.linear else self._analyse(1.0, pulling=True)

    @cached_property
    def service(self) -> Solution:
        return self._solve(self.service_analysis, self.combined(self.model.service))

    @cached_property
    def overturning(self) -> Solution:
        return self._solve(self.analysis, self.combined(self.model.equilibrium))

    @cached_property
    def tipping(self) -> list[Combination]:
        """The combinations that lift the frame off its supports, or slacken a tie that it needs."""
        model, stable = self.model, self.first_order.stable
        if model.linear:
            return []
        if model.mesh.ties.any():
            owners, leaning = self._leaning(np.arange(len(stable)))
            leans = self._solve(self.analysis, leaning).stable
            stable = stable & ~np.isin(np.arange(len(stable)), owners[~leans])
        if model.equilibrium:
            stable = np.concatenate([self.overturning.stable, stable])
        listed = zip(model.equilibrium + model.strength, stable, strict=True)
        return [combination for combination, stands in listed if not stands]

    @cached_property
    def critical_factors(self) -> Floats:
        """Of each strength combination, for sway modes, with fifth-percentile stiffness."""
        count = len(self.model.strength)
        if not self.model.frame.stability:
            return np.full(count, np.inf)
        if self.model.mesh.ties.any():  # which ties are taut depends on the way that it leans
            factors = self.analysis.critical_factors(self._leaning(np.arange(count))[1])
            factors = np.where(factors > 0, factors, np.inf).reshape(count, -1).min(axis=1)
        else:
            factors = self.analysis.critical_factors(self.strength_loads)
        return np.where(self.first_order.stable, factors, np.inf)

    @cached_property
    def swaying(self) -> tuple[Indices, Solution] | None:
        """Second-order results, leaning each way, and the combination that each belongs to."""
        factors = self.critical_factors
        chosen = np.flatnonzero((factors > NEARLY_BUCKLED) & (factors < FIRST_ORDER_FACTOR))
        if not len(chosen):
            return None
        owners, loads = self._leaning(chosen)
        return owners, self.analysis.solve(loads, second_order=True, critical=False)

    def _leaning(self, chosen: Indices) -> tuple[Indices, Loads]:
        """Some strength combinations, each repeated with the frame out of plumb every way."""
        frame = self.model.frame
        level = np.eye(3)[frame.level_axes]
        if len(level) == 2 and self.model.mesh.ties.any():  # so that every wall has a taut tie
            level = np.array([level[0] + level[1], level[0] - level[1]])
        leans = INITIAL_SWAY * np.concatenate([level, -level])
        owners = np.repeat(chosen, len(leans))
        loads = self.combined([self.model.strength[k] for k in owners])
        return owners, loads.with_sway(np.tile(leans, (len(chosen), 1)), up=frame.up)

    @cached_property
    def peaks(self) -> PeakForces:
        """In one ply, by strength combination and element: the worst of first and second order."""
        first = self.first_order.peak_forces()
        second = self.swaying[1].peak_forces() if self.swaying else first
        names = [each.name for each in fields(first)]
        peaks = PeakForces(*(self._worst(getattr(first, n), getattr(second, n)) for n in names))
        # k_c takes one section all along a run: an idle part must be as stiff as a loaded one.
        for run, checked in self.model.stepped:
            peaks.compression[:, checked] = peaks.compression[:, run].max(axis=1, keepdims=True)
        return self.model.per_ply(peaks)

    def end_peaks(self, elements: Indices, ends: Indices) -> PeakForces:
        """As `peaks`, at one end of each of `elements`."""

        def sizes(solution: Solution) -> Floats:
            forces = solution.end_forces[:, elements[:, None], 6 * ends[:, None] + np.arange(6)]
            pull = forces[..., :1] * (2 * ends[:, None] - 1)
            return np.concatenate([pull, -pull, np.abs(forces[..., 1:])], axis=2).clip(min=0)

        worst = self.envelope(sizes) / self.model.mesh.plies[elements, None]
        return PeakForces(*np.moveaxis(worst, 2, 0))

    def envelope(self, read: Callable[[Solution], Floats]) -> Floats:
        """The largest of what `read` gives to first and second order, by strength combination."""
        first = read(self.first_order)
        return self._worst(first, read(self.swaying[1]) if self.swaying else first)

    @cached_property
    def contact_forces(self) -> Floats:
        """The force that crosses each contact, by strength combination."""
        contacts = self.model.contacts
        elements, dofs = contacts.gauges[..., :1], 6 * contacts.gauges[..., 1:] + np.arange(3)
        pushes = self.envelope(
            lambda s: (s.end_forces[:, elements, dofs] * contacts.push).sum((2, 3))
        )
        return np.maximum(pushes, 0.0)

    @cached_property
    def pressures(self) -> Floats:
        """The upward reaction at each node, by strength combination."""
        return self.envelope(lambda solution: solution.reactions[..., self.model.frame.up])

    @cached_property
    def design_reactions(self) -> Floats:
        """Of every strength and equilibrium combination under which the frame stands."""
        solutions = [self.first_order] + ([self.swaying[1]] if self.swaying else [])
        solutions += [self.overturning] if self.model.equilibrium else []
        standing = np.concatenate([each.reactions[each.stable] for each in solutions])
        return standing if len(standing) else np.zeros_like(self.first_order.reactions)

    @cached_property
    def readings(self) -> list[Array]:
        """Each gauge's deflections, by service combination, element and station."""
        if not self.model.gauges:
            return []
        readings = self._read(self.service)
        if self.slips is not None:
            # The final combinations give the joints only the timber's creep: add the rest.
            lasting = self.loads.combined(creep_factors(self.model.frame, self.model.final))
            soft = self._analyse(1.0, pulling=True, creeping=True)
            more, less = (
                self._read(self._solve(a, lasting)) for a in (soft, self.bilateral_analysis)
            )
            for reading, joints, timber in zip(readings, more, less, strict=True):
                reading[len(self.model.instantaneous) :] += joints - timber
        readings = [self._standing(reading, self.service.stable) for reading in readings]
        for gauge, reading in zip(self.model.gauges, readings, strict=True):
            if gauge.kind != "sway" and self.model.settled:
                reading[: len(self.model.instantaneous)] -= reading[0].copy()
        return readings

    def _read(self, solution: Solution) -> list[Array]:
        along = solution.displacements_at(STATIONS)
        # A node lies beyond the slip of the joints that hold it.
        if self.slips is not None:
            along[:, :, [0, -1]] = solution.displacements[:, self.model.mesh.ends, :3]
        return [gauge.read(solution, along) for gauge in self.model.gauges]

    def _worst(self, first: Floats, second: Floats) -> Floats:
        worst = self._standing(first, self.first_order.stable)
        if self.swaying:
            with np.errstate(invalid="ignore"):  # a case with no equilibrium stays NaN, and fails
                np.maximum.at(worst, self.swaying[0], second)
        return worst

    def _standing(self, values: Floats, stable: Flags) -> Array:
        """A frame that tips fails the check on that; its forces would only add noise."""
        kept = np.array(values, dtype=float)
        if self.tipping:
            kept[~stable] = 0.0
        return kept

    def _analyse(
        self, slip_factor: float, *, pulling: bool = False, creeping: bool = False
    ) -> Analysis:
        mesh, p = self.model.mesh, self.properties
        structure = (
            replace(mesh.structure, push_only=None, tension_only=None)
            if pulling
            else mesh.structure
        )
        if self.slips is not None:
            springs = np.array(structure.end_springs)
            springs[:, [0, 6]] = slip_factor * (
                self.slips.creeping if creeping else self.slips.k_ser
            )
            structure = replace(structure, end_springs=springs)
        # Raising the axial forces' effect is the same as lowering every stiffness to its fifth
        # percentile, and lets one factorisation serve both.
        reduction = (p.e_mean / p.e_05).max()
        try:
            return Analysis(structure, self.sections, sway_only=self.model.bowing * reduction)
        except MechanismError as error:
            raise mesh.explain(error) from None

    def _solve(self, analysis: Analysis, loads: Loads) -> Solution:
        try:
            return analysis.solve(loads)
        except MechanismError as error:
            raise self.model.mesh.explain(error) from None
