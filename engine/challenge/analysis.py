"""From load cases to forces, to second order, on feet that may lift and gaps that may close.

One factorisation serves every case. Each case has its own geometric stiffness, which conjugate
gradients need only multiply by.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..solver import PeakForces
from . import kernels
from .buckling import Modes, inner, lowest_modes, quotient
from .built import Built
from .loading import Case, gaps_of, nodal_loads
from .rules import Flags, Indices
from .solids import norm
from .stiffness import Stiffness

MOST_ROUNDS = 25
"""Each round solves under the axial forces of the last."""
MOST_STEPS = 60
LANDINGS = 4
"""A foot loses its grip as it lifts, so one that only just touches may lift and land for ever.
After so many rounds, it stays in the air."""


@dataclass(frozen=True)
class Response:
    """The load case is the last axis of each array. One that falls keeps first-order values."""

    cases: list[Case]
    stable: Flags
    moved: Array
    forces: Array
    """In the elements. Those of the points of contact are the reactions, reversed."""
    rise: Array
    """Of each point of contact above its surface."""

    def of(self, columns: Indices | Flags) -> "Response":
        chosen = np.arange(len(self.cases))[columns]
        arrays = (each[..., chosen] for each in (self.moved, self.forces, self.rise))
        return Response([self.cases[each] for each in chosen], self.stable[chosen], *arrays)

    def under(self, state: str) -> "Response":
        return self.of(np.flatnonzero([case.factors.state == state for case in self.cases]))

    @classmethod
    def joined(cls, parts: Sequence["Response"]) -> "Response":
        arrays = zip(*((p.stable, p.moved, p.forces, p.rise) for p in parts), strict=True)
        cases = [case for part in parts for case in part.cases]
        return cls(cases, *(np.concatenate(each, axis=-1) for each in arrays))


@dataclass(frozen=True)
class Analysis:
    built: Built
    stiffness: Stiffness
    tolerance: float
    """On the displacements, in the norm of their energy."""
    anchored: bool = False
    """For a search: no foot lifts, so one that would shows how far it is from staying down."""
    rounds: int = MOST_ROUNDS

    def respond(self, cases: Sequence[Case], extra: Array | float = 0.0) -> Response:
        """`extra` adds nodal loads."""
        stiffness = self.stiffness
        loads, gaps = self._loads(cases)
        loads += extra
        moved, lifted, release, stable = self._settle(loads, gaps)
        first = moved, lifted
        floor = self.tolerance**2 * np.abs(inner(loads, moved))
        # The elastic forces of `moved` balance `carried`, so the residual needs no product with K.
        carried, settled = loads, np.zeros(len(cases), dtype=bool)
        for turn in range(self.rounds):
            weights = stiffness.weights(self._forces(moved, gaps, lifted)) * stable
            residual = (loads - carried - stiffness.geometric(weights, moved)) * (stable & ~settled)
            step, elastic, firm, settled = _descend(stiffness, weights, release, residual, floor)
            stable &= firm
            moved, carried = moved + step * stable, carried + elastic * stable
            lands = turn < LANDINGS
            if (
                not self.anchored
                and (_astray(self._rise(moved, gaps), lifted, lands) * stable > 0).any()
            ):
                moved, now, release, stands = self._settle(carried, gaps, lifted, lands)
                stable &= stands
                settled, lifted = settled & (now == lifted).all(axis=0), now
            if (settled | ~stable).all():
                break
        stable &= settled | self.anchored
        if not stable.all():
            moved, lifted = np.where(stable, moved, first[0]), np.where(stable, lifted, first[1])
        forces = self._forces(moved, gaps, lifted)
        return Response(list(cases), stable, moved, forces, self._rise(moved, gaps))

    def modes(self, cases: Sequence[Case], tolerance: float, most: int) -> Modes:
        """Under the first-order forces, on the feet that these leave down."""
        loads, gaps = self._loads(cases)
        moved, lifted, release, stands = self._settle(loads, gaps)
        weights = self.stiffness.weights(self._forces(moved, gaps, lifted))
        modes = lowest_modes(self.stiffness, weights, release, tolerance, most)
        modes.factors[0] *= stands
        return modes

    def peaks(self, response: Response) -> PeakForces:
        """The largest forces (cases, beams) along each beam, with what its own bow adds."""
        frame = self.stiffness.frame
        forces, springs = response.forces[frame.beams], frame.springs[frame.beams, :, None]
        ends = frame.nodes[frame.ends[frame.beams]]
        length = norm(ends[:, 1] - ends[:, 0])[:, None, None]
        axial, shear, uniform = forces[:, :1], forces[:, 2:0:-1], np.abs(forces[:, 4:])
        pull = axial * length * response.stable
        bent = (frame.bent[:, ::-1, None] / length) ** 2
        varying = np.abs(shear * (1 + pull * bent / 5 / springs[:, 2:0:-1])) * (length / 2)
        bow = uniform * pull / springs[:, 4:]
        moment = np.maximum(uniform + bow / 12 + varying, uniform - bow / 24 + varying / 4)
        return PeakForces(
            np.maximum(axial[:, 0], 0.0).T,
            np.maximum(-axial[:, 0], 0.0).T,
            np.abs(forces[:, 2]).T,
            np.abs(forces[:, 1]).T,
            np.abs(forces[:, 3]).T,
            moment[:, 1].T,
            moment[:, 0].T,
        )

    def frequency(self, case: Case, masses: Array) -> float:
        """The lowest, in Hz, of nodal masses in tonnes, under the axial forces of a case."""
        stiffness = self.stiffness
        weights = stiffness.weights(self.respond([case]).forces)
        inertia = masses[:, None, None] * np.array([1.0, 1, 1, 0, 0, 0])[:, None]
        shape, square = np.ones(inertia.shape), 0.0
        for _ in range(12):  # inverse iteration
            push = inertia * shape
            floor = 1e-8 * inner(push, stiffness.displace(push))
            shape = _descend(stiffness, weights, None, push, floor)[0]
            square = float(quotient(inner(push, shape), inner(inertia * shape, shape))[0])
            shape /= max(np.abs(shape).max(), 1e-30)
        return float(np.sqrt(max(square, 0.0) / stiffness.frame.softening) / (2 * np.pi))

    def _loads(self, cases: Sequence[Case]) -> tuple[Array, Array]:
        return nodal_loads(cases, self.stiffness.frame, self.built), gaps_of(cases, self.built)

    def _rise(self, moved: Array, gaps: Array) -> Array:
        return np.asarray(self.stiffness.at_feet(moved)[:, 2] + gaps)

    def _forces(self, moved: Array, gaps: Array, lifted: Flags) -> Array:
        forces, contacts = self.stiffness.forces(moved), self.stiffness.frame.contacts
        forces[contacts, 2] += self.stiffness.springs[contacts, 2, None] * gaps
        forces[contacts] *= ~lifted[:, None]
        return forces

    def _settle(
        self, loads: Array, gaps: Array, known: Flags | None = None, lands: bool = True
    ) -> tuple[Array, Flags, Array | None, Flags]:
        """The displacements, the lifted feet, what releases those, and the cases that stand.

        The foot that pulls hardest is let go, one at a time, and any that sinks is put back.
        Those that are `known` to have lifted under nearly the same loads start in the air.
        """
        stiffness, cases = self.stiffness, np.arange(gaps.shape[1])
        offset = gaps[:, None] * np.array([0.0, 0.0, 1.0])[:, None]
        if gaps.any():
            loads = loads - stiffness.on_feet(
                stiffness.springs[stiffness.frame.contacts, :3, None] * offset
            )
        moved = stiffness.displace(loads)
        closed = (stiffness.at_feet(moved) + offset).reshape(-1, len(cases))
        lifted, stands = np.zeros(gaps.shape, dtype=bool), np.ones(len(cases), dtype=bool)
        if self.anchored or (closed[2::3] <= 0).all():
            return moved, lifted, None, stands
        lifted = lifted if known is None else known.copy()
        release = stiffness.releasing(lifted)[0]
        pulls = np.einsum("cij,jc->ic", release, closed)
        rise = (closed + stiffness.influence[1] @ pulls)[2::3]
        for turn in range(3 * len(gaps)):
            wrong = _astray(rise, lifted, lands and turn < 2 * len(gaps)) * stands
            if wrong.max() <= 0:
                break
            lifted[wrong.argmax(axis=0), cases] ^= wrong.max(axis=0) > 0
            release, firm = stiffness.releasing(lifted)
            # A foot that is still in the air may yet come down and save it.
            fallen = np.flatnonzero(~firm)
            for case in fallen:
                firm[case] = self._rock(
                    lifted[:, case], int(wrong[:, case].argmax()), rise[:, case]
                )
            stands &= firm
            lifted &= stands
            release = stiffness.releasing(lifted)[0] if fallen.size else release
            pulls = np.einsum("cij,jc->ic", release, closed)
            rise = (closed + stiffness.influence[1] @ pulls)[2::3]
        return moved + stiffness.under_feet(pulls), lifted, release, stands

    def _rock(self, lifted: Flags, last: int, rise: Array) -> bool:
        """Tips the structure off its `last` foot until another lands, and says whether one does."""
        held = lifted.copy()
        held[last] = False
        flexibility = self.stiffness.influence[1]
        release = self.stiffness.releasing(held[:, None])[0][0]
        raised = flexibility[:, 3 * last + 2]
        falling = -(raised + flexibility @ release @ raised)[2::3] * held
        if falling.max() <= 1e-3 * raised[3 * last + 2]:
            return False
        lifted[quotient(falling, np.maximum(rise, 1e-9)).argmax()] = False
        return bool(self.stiffness.releasing(lifted[:, None])[1][0])


def _astray(rise: Array, lifted: Flags, lands: bool) -> Array:
    """How far a foot that is held down would rise, or one that is let go has sunk."""
    return np.where(lifted, -rise * lands, rise)


def _descend(
    stiffness: Stiffness, weights: Array, release: Array | None, residual: Array, floor: Array
) -> tuple[Array, Array, Flags, Flags]:
    """Solves (K + K_G) u = residual by conjugate gradients, with K as the preconditioner.

    Returns u, K u, the cases that met no negative stiffness, and those that had nothing to solve.
    """
    shape = residual.shape
    residual = np.array(residual, order="C")

    def rows(vectors: Array) -> Array:
        return np.ascontiguousarray(vectors).reshape(-1, shape[2])

    smoothed = stiffness.displace(residual, release)
    size = inner(residual, smoothed)
    settled, firm = size <= floor, np.ones(len(size), dtype=bool)
    moved, carried = np.zeros(shape), np.zeros(shape)
    direction, elastic = smoothed.copy(), residual.copy()
    for _ in range(MOST_STEPS):
        active = firm & (size > floor)
        if not active.any():
            break
        total = stiffness.geometric(weights, direction)
        total += elastic
        curvature = inner(direction, total)
        firm &= ~active | (curvature > 0)
        step = quotient(size, curvature) * active
        kernels.advance(step, rows(direction), rows(moved))
        kernels.advance(step, rows(elastic), rows(carried))
        kernels.advance(-step, rows(total), rows(residual))
        smoothed = stiffness.displace(residual, release)
        previous, size = size, inner(residual, smoothed)
        keep = quotient(size, previous) * active
        kernels.redirect(keep, rows(smoothed), rows(direction))
        kernels.redirect(keep, rows(residual), rows(elastic))
    # The last correction is already paid for, and brings the joints' forces into balance.
    return moved + smoothed, carried + residual, firm, settled
