"""A plane truss held by gussets: the loads on each joint, and what the joints do to the members.

Joints are drawn as the elevation shows them, with their origin on the node.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Array
from ..gusset import model as gusset
from ..gusset.analysis import analyse
from ..solver import RIGID, Solution
from ..solver.model import Flags, Indices
from ..standards.en1995.materials import k_def
from .analysis import Response
from .heels import SettingOut
from .model import Timber
from .sections import Properties
from .timber_frame import Slips, TimberFrame
from .truss_geometry import TrussGeometry

PANEL_K_DEF = {"plywood": (0.8, 1.0, 2.5), "osb": (1.5, 2.25), "particleboard": (2.25, 3.0)}
"""By service class, for OSB/3, OSB/4 and P5 particleboard. Table 3.2."""


Gussets = Mapping[int, gusset.Design]
"""By node."""


class GussetTruss(TrussGeometry):
    """A truss's pieces, with the forces on their joints and the slip of those joints."""

    def __init__(self, setting_out: SettingOut, timbers: Sequence[Timber]) -> None:
        super().__init__(setting_out, timbers)
        drawn = setting_out.drawn.frame
        self.length = float(np.ptp(drawn.points @ drawn.sheet[0]))
        """Overall, which sets the force that each joint must bear while the truss is handled."""
        self._unloaded: dict[int, gusset.Joint] = {}

    def analysed(self, slips: Slips, model: TimberFrame | None = None) -> Response:
        """Under every combination, unless `model` is this truss's with fewer."""
        return Response(model or self.model, Properties.of(self.timbers)[self.mesh.member], slips)

    def joint(self, node: int, response: Response) -> gusset.Joint:
        """The joint as a hinge, under every strength combination."""
        model, cases = response.model, []
        solutions = [(np.arange(len(model.strength)), response.first_order)]
        for owners, solution in solutions + ([response.swaying] if response.swaying else []):
            forces = self.forces(node, solution)[solution.stable]
            cases += self.load_cases(
                node, model, owners[solution.stable], forces, np.zeros(forces.shape[:2])
            )
        joint = self.unloaded(node)
        return replace(joint, load_cases=tuple(cases)) if cases else joint

    def load_cases(
        self, node: int, model: TimberFrame, combinations: Indices, forces: Array, moments: Array
    ) -> list[gusset.LoadCase]:
        """`forces` and `moments` are by combination and member, and act at the node."""
        names, cases = [member.name for member in self.members[node]], []
        for number, *row in zip(combinations, forces.tolist(), moments.tolist(), strict=True):
            each = model.strength[number]
            loads = (
                gusset.Load(name, (x, y), moment, at_origin=True)
                for name, (x, y), moment in zip(names, *row, strict=True)
            )
            cases.append(gusset.LoadCase(each.name, each.duration, tuple(loads), each.accidental))
        return cases

    def unloaded(self, node: int) -> gusset.Joint:
        """The joint's geometry alone."""
        if node not in self._unloaded:
            idle = gusset.LoadCase("0", "permanent", ())
            with self._named(node):
                self._unloaded[node] = gusset.Joint(
                    self.members[node],
                    (idle,),
                    self.frame.service_class,
                    self.frame.annex,
                    truss_span=self.length,
                )
        return self._unloaded[node]

    def forces(self, node: int, solution: Solution) -> Array:
        """What each member puts on the gussets: (cases, members, 2)."""
        forces, carriers = self.bevel_thrust(node, solution), self.carriers(node)
        for index, arm in enumerate(self.arms[node]):
            if not arm.through:
                local = solution.end_forces[:, arm.element, 6 * arm.end : 6 * arm.end + 3]
                forces[:, index] -= local @ self.mesh.axes[arm.element] @ self.frame.sheet[:2].T
        forces[:, carriers] -= forces.sum(axis=1, keepdims=True) / carriers.sum()
        return np.where(np.abs(forces) < 1e-6, 0.0, forces)

    def bevel_thrust(self, node: int, solution: Solution) -> Array:
        """The part of `forces` that keeps a heel's rafter from sliding down the tie's bevel."""
        members = [arm.member for arm in self.arms[node]]
        forces = np.zeros((len(solution.stable), len(members), 2))
        if heel := self.heels.get(node):
            support = self.setting_out.support_node(self.model, heel)
            pressing = np.maximum(solution.reactions[:, support, self.frame.up], 0.0)
            thrust = heel.inwards * pressing * math.tan(heel.pitch)
            forces[:, members.index(heel.tie), 0] = thrust
            forces[:, members.index(heel.rafter), 0] = -thrust
        return forces

    def carriers(self, node: int) -> Flags:
        """The members on which a load or a reaction at the node acts.

        That is the one that runs through it or rests there; otherwise the flattest.
        """
        arms = self.arms[node]
        slopes = np.array([abs(arm.direction[1]) for arm in arms])
        found = np.array([arm.through for arm in arms])
        if not found.any() and node in self.seats and len(self._hosts(node)) == 1:
            found = np.array([arm is self._hosts(node)[0] for arm in arms])
        return found if found.any() else slopes < slopes.min() + 0.01

    def slips(self, gussets: Gussets) -> Slips:
        """K_ser along each element at its ends: its own fasteners, and a through chord's."""
        slips, creeping = np.full((2, len(self.mesh.ends), 2), RIGID)
        for node, design in gussets.items():
            share = creep_share(self.frame.service_class, design.product.panel.material)
            flexibilities = [
                1 / group.slip_stiffness for group in analyse(self.unloaded(node), design)
            ]
            arms = list(zip(self.arms[node], flexibilities, strict=False))
            chord = sum(own for arm, own in arms if arm.through)
            for arm, own in arms:
                if not arm.through:
                    slips[arm.element, arm.end] = 1 / (own + chord)
                    creeping[arm.element, arm.end] = share / (own + chord)
        return Slips(slips, creeping)

    def clashes(self, gussets: Gussets) -> list[tuple[int, int]]:
        panels = {
            node: shapely.make_valid(shapely.Polygon(np.array(design.outline) + self.points[node]))
            for node, design in gussets.items()
        }
        return [
            (a, b) for a, b in itertools.combinations(panels, 2) if (panels[a] & panels[b]).area > 1
        ]


def creep_share(service_class: int, material: str) -> float:
    """The timber's k_def over that of its joint with a panel. (2.13)."""
    # A panel that has no value for this service class is refused by its k_mod.
    panel = PANEL_K_DEF[material][:service_class][-1]
    return k_def(service_class) / (2 * math.sqrt(k_def(service_class) * panel))


def panel_mass(design: gusset.Design) -> float:
    """Of both faces, in kg."""
    panel = design.product.panel
    area = shapely.Polygon(design.outline).area
    return float(gusset.FACES * area * panel.thickness * panel.rho_mean * 1e-9)
