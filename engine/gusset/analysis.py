"""From a design to its forces, and to the stiffness of its groups. FCBA Annex 2."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ..arrays import Array
from ..geometry import norm, ring
from .buckling import free_span, outstand
from .fastener import slip_modulus
from .groups import Groups, in_equilibrium
from .members import Member
from .model import FACES, Design, Joint, Product
from .sections import Stresses, sections_of, stresses

PINNED_UP_TO, RIGID_FROM = 0.5, 8.0
"""Values of β. FCBA §7.2."""


@dataclass(frozen=True, eq=False)
class Layouts:
    """Any number of whole designs in one product, with their groups in equilibrium.

    `outlines` is by layout and corner. The corners run anticlockwise, and may repeat.
    `face_grain` is an angle for each layout, or None where the grain may run any way.
    """

    groups: Sequence[Groups]
    outlines: Array
    face_grain: Array | None = None

    @classmethod
    def of(cls, joint: Joint, design: Design, points: Sequence[Array] | None = None) -> "Layouts":
        """The faces of one design, which has a fastener in every member.

        `points` gives other places for its fasteners, by member, layout and fastener.
        """
        groups = [
            Groups.at(joint, index, design.product, own)
            for index, own in enumerate(points or design.faces(joint))
        ]
        count, grain = len(groups[0]), design.face_grain
        outlines = np.repeat(ring(design.outline)[None], count, axis=0)
        return cls(
            in_equilibrium(groups), outlines, None if grain is None else np.full(count, grain)
        )

    @property
    def joint(self) -> Joint:
        return self.groups[0].joint

    @property
    def product(self) -> Product:
        return self.groups[0].product

    @cached_property
    def stresses(self) -> Stresses:
        sections = sections_of(self.groups, self.outlines)
        return stresses(sections, self.outlines, self.product.panel.thickness)

    @cached_property
    def free_span(self) -> Array:
        return free_span(self.groups)

    @cached_property
    def widest_lane(self) -> Array:
        lanes = [groups.patterns.widest_lane[groups.pattern] for groups in self.groups]
        return np.asarray(np.max(lanes, axis=0))

    @cached_property
    def outstand(self) -> Array:
        return outstand(self.joint, self.outlines)

    def with_grain(self, face_grain: Array | None) -> "Layouts":
        """The same layouts with another face grain, which leaves their stresses as they are."""
        other = replace(self, face_grain=face_grain)
        vars(other).update(stresses=self.stresses, free_span=self.free_span, outstand=self.outstand)
        return other


@dataclass(frozen=True)
class GroupAnalysis:
    """One member's fasteners in one design. Forces and stiffnesses are those of both faces."""

    groups: Groups

    @property
    def member(self) -> Member:
        return self.groups.member

    @property
    def points(self) -> Array:
        points: Array = self.groups.points[0]
        return points

    @property
    def capacity(self) -> float:
        """F_v,Rk of one fastener."""
        return float(self.groups.lateral.capacity[0])

    @property
    def eccentricity(self) -> float:
        """From the origin to the group's centroid. FCBA §7.1."""
        return float(norm(self.groups.centroid[0]))

    @property
    def carpentry_moment(self) -> Array:
        """By load case, the member's moment about the origin that the gussets do not take."""
        stated = self.groups.joint.moments[self.groups.index]
        return np.asarray(stated - self.groups.origin_moment.mean(axis=0))

    @property
    def slip_stiffness(self) -> float:
        """K_ser in N/mm."""
        return FACES * len(self.points) * slip_modulus(self.groups.product, self.member.grade)

    @property
    def rotational_stiffness(self) -> float:
        """K_ω in N·mm per radian."""
        return self.slip_stiffness * float(np.mean(norm(self.groups.arms) ** 2))

    @property
    def stiffness_ratio(self) -> float | None:
        """β, where the member's length is known. FCBA (7.1)."""
        member = self.member
        if member.length is None:
            return None
        return self.rotational_stiffness * member.length / member.bending_stiffness

    @property
    def fixity(self) -> Literal["pinned", "semi-rigid", "rigid"] | None:
        beta = self.stiffness_ratio
        if beta is None:
            return None
        return "pinned" if beta <= PINNED_UP_TO else "rigid" if beta >= RIGID_FROM else "semi-rigid"


def analyse(joint: Joint, design: Design) -> list[GroupAnalysis]:
    """Every group of a design, or none if a member has no fastener to carry its force."""
    return list(map(GroupAnalysis, Layouts.of(joint, design).groups)) if all(design.groups) else []
