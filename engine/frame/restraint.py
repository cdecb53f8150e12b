"""The moments that gussets attract, because a group of fasteners is not a hinge.

A truss is designed with hinges at its nodes. Most gussets are semi-rigid by FCBA §7.2, so it is
analysed a second time as that section describes: each pair of gussets is a rigid plate, joined to
each member by springs at the centroid of its fasteners. Both analyses are in equilibrium with the
loads, and the truss must pass under both.

No fastener is allowed to yield its moment away. Rows of fasteners fail by splitting, the wind
reverses the moments, and EN 1995-1-1 gives no measure of the ductility that its §5.1(3) asks for.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from ...catalogue.text import Text
from ..arrays import Array
from ..checks import Check, Rule, Term
from ..geometry import cross
from ..gusset.analysis import Layouts, analyse
from ..gusset.model import Joint, LoadCase
from ..gusset.verify import group_checks, layout_checks
from ..solver import RIGID, Analysis, Links, Loads, Structure
from ..standards.en1995.dowels import ULTIMATE_SLIP
from ..standards.en1995.members import member_utilisations
from .analysis import Response
from .gussets import Gussets, GussetTruss

SEMI_RIGID = Text(", with semi-rigid joints")

SECTIONS = Rule(
    "semi_rigid.{name}",
    Text("{name}: strength and sideways buckling, with semi-rigid joints"),
    "FCBA §7.2; EN 1995-1-1 (6.13), (6.17), (6.19), (6.23), (6.24), (6.33), (6.35)",
    "σ_t / f_t,d + σ_m / f_m,d ≤ 1; (σ_c / f_c,d)² + σ_m / f_m,d ≤ 1; τ / f_v,d ≤ 1; "
    "σ_c / (k_c,z f_c,d) + k_m σ_m / f_m,d ≤ 1; σ_m / (k_crit f_m,d) ≤ 1; "
    "(σ_m / (k_crit f_m,d))² + σ_c / (k_c,z f_c,d) ≤ 1",
)


class RestrainedTruss:
    """A truss with all its gussets as springs, under the strength combinations of `response`."""

    def __init__(self, truss: GussetTruss, gussets: Gussets, response: Response) -> None:
        self.truss, self.gussets, self.response = truss, gussets, response
        self.groups = {
            node: analyse(truss.unloaded(node), design) for node, design in gussets.items()
        }
        self._origins = list(range(len(truss.mesh.structure.nodes)))
        """For each of the solver's nodes, the truss's node at which it lies."""
        self._plates = {node: self._new_node(node) for node in self.groups if self.groups[node]}
        self._ends = {node: self._member_nodes(node) for node in self._plates}
        analysis = Analysis(self._structure(), response.sections)
        self.solution = analysis.solve(self._loads())

    def joint_checks(self, node: int) -> Iterator[Check]:
        """One joint's resistances, and its distances, since a moment turns its fasteners' forces.

        Its handling does not depend on this analysis.
        """
        if node not in self._plates or not self.solution.stable.any():
            return
        joint = self.joint(node)
        layouts = Layouts.of(joint, self.gussets[node])
        yield from layout_checks(layouts)
        # The groups keep their moments. One that the joint states as well would tell the rule on
        # shear that no reaction acts at the node, which holds for a lone joint but not here.
        hinge = replace(joint, load_cases=tuple(map(_without_moments, joint.load_cases)))
        for groups in layouts.groups:
            yield from group_checks(replace(groups, joint=hinge))

    def section_checks(self) -> Iterator[Check]:
        """Each member, with its buckling out of the plane, against which the gussets do nothing.

        Buckling in the plane is worse with hinges, and is checked there.
        """
        model, sections, mesh = self.response.model, self.response.properties, self.truss.mesh
        peaks = model.per_ply(self.solution.peak_forces())
        lengths = model.buckling_lengths(sections, slice(None))
        ratios = member_utilisations(
            peaks,
            sections.width,
            sections.depth,
            model.strengths(sections, model.k_mod[:, None]),
            replace(lengths, about_y=0.0),
        )
        worst = np.where(self.solution.stable[:, None], reduce(np.maximum, ratios.values()), 0.0)
        for number, member in enumerate(self.truss.frame.members):
            own = mesh.elements_of(number)
            yield SECTIONS.check(
                worst[:, own].T,
                1.0,
                name=member.name,
                load_case=model.strength_names,
                terms=[Term("M_y,d", peaks.moment_y[:, own].T, "N·mm")],
            )

    def joint(self, node: int) -> Joint:
        """The joint under every combination, with the moment of each member."""
        owners = np.array([owner for owner, ends in self._ends.items() for _ in ends])
        springs: Array = np.asarray(self.solution.link_forces[:, owners == node], dtype=float)
        stable = self.solution.stable
        moments = springs[..., 5] + cross(self._centroids(node), springs[..., :2])
        forces = springs[..., :2] + self.truss.bevel_thrust(node, self.solution)
        cases = self.truss.load_cases(
            node, self.response.model, np.flatnonzero(stable), forces[stable], moments[stable]
        )
        named = tuple(replace(case, name=case.name + SEMI_RIGID) for case in cases)
        return replace(self.truss.unloaded(node), load_cases=named, truss_span=None)

    def _new_node(self, node: int) -> int:
        self._origins.append(node)
        return len(self._origins) - 1

    def _member_nodes(self, node: int) -> list[int]:
        """The first member that carries its loads keeps the node. The others get their own."""
        keeper = int(self.truss.carriers(node).argmax())
        places = range(len(self.truss.arms[node]))
        return [node if place == keeper else self._new_node(node) for place in places]

    def _carrying_nodes(self, node: int) -> list[int]:
        return list(itertools.compress(self._ends[node], self.truss.carriers(node)))

    def _centroids(self, node: int) -> Array:
        return np.array([group.groups.centroid[0] for group in self.groups[node]])

    def _structure(self) -> Structure:
        hinged, frame = self.truss.mesh.structure, self.truss.frame
        members, springs = np.array(hinged.members), np.array(hinged.end_springs)
        supports = np.array(hinged.supports)[self._origins]
        push_only = np.array(hinged.push_only)[self._origins]
        upwards = supports[:, frame.up].copy()
        assert frame.normal is not None
        supports[len(hinged.nodes) :, frame.axes] = 0.0
        for node, ends in self._ends.items():
            carrying = self._carrying_nodes(node)
            supports[carrying, frame.up] = upwards[node] / len(carrying)
            supports[self._plates[node], 3 + frame.normal] = 0.0
            for arm, end in zip(self.truss.arms[node], ends, strict=True):
                if not arm.through:
                    members[arm.element, arm.end] = end
                    springs[arm.element, 6 * arm.end : 6 * arm.end + 6] = RIGID
                    supports[end, 3 + frame.normal] = 0.0
        return replace(
            hinged,
            nodes=hinged.nodes[self._origins],
            members=members,
            end_springs=springs,
            supports=supports,
            push_only=push_only * (supports[:, :3] > 0),
            grips=np.array(hinged.grips)[self._origins],
            links=self._links(),
        )

    def _links(self) -> Links:
        """From each plate to each of its members, with K_u. EN 1995-1-1 (2.1)."""
        frame = self.truss.frame
        level, up = frame.sheet[:2]
        pairs = [(self._plates[node], end) for node, ends in self._ends.items() for end in ends]
        points = [frame.points[n] + self._centroids(n) @ frame.sheet[:2] for n in self._ends]
        stiffness = [
            (group.slip_stiffness, group.slip_stiffness, 0, 0, 0, group.rotational_stiffness)
            for node in self._ends
            for group in self.groups[node]
        ]
        return Links(
            nodes=np.array(pairs, dtype=int).reshape(-1, 2),
            points=np.concatenate([np.zeros((0, 3)), *points]),
            axes=np.tile([level, up, np.cross(level, up)], (len(pairs), 1, 1)),
            stiffness=ULTIMATE_SLIP * np.reshape(stiffness, (-1, 6)),
        )

    def _loads(self) -> Loads:
        loads = self.response.strength_loads
        nodal = np.zeros((len(loads.nodal), len(self._origins), 6))
        nodal[:, : loads.nodal.shape[1]] = loads.nodal
        for node in self._ends:
            carrying = self._carrying_nodes(node)
            nodal[:, carrying] = loads.nodal[:, [node]] / len(carrying)
        return replace(loads, nodal=nodal)


def _without_moments(case: LoadCase) -> LoadCase:
    return replace(case, loads=tuple(replace(load, moment=0.0) for load in case.loads))
