"""The forces in groups of fasteners, for one design or for many at once. FCBA Annex 2.

The first axis of every array is the layout. The last axis of a force's size is the load case.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..geometry import SIDES, cross, turned
from ..standards.en1995.dowels import ULTIMATE_SLIP
from .fastener import Lateral, lateral_of, slip_modulus
from .members import FAR, Member, Shape
from .model import FACES, Joint, Product
from .patterns import Indices, Patterns

NEGLIGIBLE = 1.0
"""A force on a fastener, in N, below which it loads no edge, since rounding sets its direction."""


@dataclass(frozen=True, eq=False)
class Groups:
    """The fasteners of the member `index` on one face, in any number of layouts.

    Each layout has one of the `patterns`, the `centroid` of that pattern in the joint's axes, and
    the `moment` about it that the two faces together put on the gussets.
    """

    joint: Joint
    index: int
    product: Product
    patterns: Patterns
    pattern: Indices
    centroid: Array
    moment: Array

    @classmethod
    def placed(
        cls,
        joint: Joint,
        index: int,
        product: Product,
        patterns: Patterns,
        pattern: Indices,
        centroid: Array,
    ) -> "Groups":
        """With the member's own moment alone, which includes V·e if its force is at the origin."""
        lever = cross(centroid[:, None], joint.forces[index])
        moment = joint.moments[index] - joint.at_origin[index] * lever
        groups = cls(joint, index, product, patterns, pattern, centroid, moment)
        if not (imposed := joint.rotations.any(axis=0)).any():
            return groups
        resisted = groups.restraint[:, None] * joint.rotations[index]
        return replace(groups, moment=np.where(imposed, resisted, moment))

    @classmethod
    def at(cls, joint: Joint, index: int, product: Product, points: Array) -> "Groups":
        """From points in the joint's axes, by layout and fastener."""
        local = points @ joint.members[index].axes.T
        patterns = Patterns.about_centroids(local, product.fastener.diameter)
        layouts = np.arange(len(points))
        return cls.placed(joint, index, product, patterns, layouts, points.mean(axis=1))

    def __len__(self) -> int:
        return len(self.pattern)

    def of(self, layouts: Indices) -> "Groups":
        """Some of the layouts."""
        pattern, centroid = self.pattern[layouts], self.centroid[layouts]
        return replace(self, pattern=pattern, centroid=centroid, moment=self.moment[layouts])

    @property
    def member(self) -> Member:
        return self.joint.members[self.index]

    @property
    def shape(self) -> Shape:
        return self.joint.shapes[self.index]

    @property
    def d(self) -> float:
        return self.patterns.d

    @property
    def lateral(self) -> Lateral:
        return lateral_of(self.product, self.member.grade)

    @cached_property
    def force(self) -> Array:
        """On both faces, by load case, along the grain and across it."""
        local: Array = self.joint.forces[self.index] @ self.member.axes.T
        return local

    @cached_property
    def count(self) -> Indices:
        return self.patterns.count[self.pattern]

    @cached_property
    def polar(self) -> Array:
        return self.patterns.polar[self.pattern]

    @cached_property
    def present(self) -> Array:
        """1 for a fastener, and 0 for a copy that fills a smaller pattern up."""
        return (np.arange(self.count.max(initial=1)) < self.count[:, None]).astype(float)

    @cached_property
    def arms(self) -> Array:
        return self.patterns.arms[self.pattern, : self.present.shape[1]]

    @cached_property
    def points(self) -> Array:
        """In the joint's axes."""
        points: Array = self.arms @ self.member.axes + self.centroid[:, None]
        return points

    @cached_property
    def local(self) -> Array:
        """The points along the grain and across it, from the origin."""
        local: Array = self.points @ self.member.axes.T
        return local

    @cached_property
    def extent(self) -> Array:
        """How far the group reaches from the origin towards each of `SIDES` of its member."""
        extent: Array = self.centroid @ (SIDES @ self.member.axes).T
        return extent + self.patterns.extent[self.pattern]

    @cached_property
    def fastener_forces(self) -> Array:
        """What each puts on its panel, by layout, fastener, load case and axis of the joint.

        They share the force equally, and a moment adds M·ρ/Σρ² square to each one's arm.
        """
        arms = turned(self.arms @ self.member.axes)[:, :, None]
        direct = self.joint.forces[self.index] / self.count[:, None, None, None]
        forces: Array = direct + arms * (self.moment / self.polar[:, None])[:, None, :, None]
        return forces / FACES

    @property
    def stiffness(self) -> Array:
        """Against rotation, but for the factors that all groups share. FCBA (7.2)."""
        return self.polar * float(self.member.grade.rho_mean**0.75)

    @property
    def restraint(self) -> Array:
        """The moment for each radian of `Load.rotation`: the fasteners with K_u, in series with
        the member, which bends as if it were clamped at the next joint on each side."""
        member, slip = self.member, slip_modulus(self.product, self.member.grade)
        bending = 4 * (1 + member.through) * member.bending_stiffness / (member.length or FAR)
        return 1 / (1 / (FACES * ULTIMATE_SLIP * slip * self.polar) + 1 / bending)

    @property
    def origin_moment(self) -> Array:
        """What the group puts on the gussets about the origin."""
        return self.moment + cross(self.centroid[:, None], self.joint.forces[self.index])


def in_equilibrium(groups: Sequence[Groups]) -> list[Groups]:
    """The groups of every member, sharing the moment left on the gussets. FCBA §7.2."""
    left = sum(group.origin_moment for group in groups)
    twist = left / np.sum([group.stiffness for group in groups], axis=0)[:, None]
    return [replace(g, moment=g.moment - twist * g.stiffness[:, None]) for g in groups]


def pushes(forces: Array, towards: Array) -> Array:
    """How squarely a group's forces point along some unit vectors, from 0 to 1.

    The result is by layout, direction and load case. The worst of the fasteners and of their
    resultant holds for the whole group. `towards` may differ from one layout to the next.
    """
    forces = np.concatenate([forces, forces.mean(axis=1, keepdims=True)], axis=1)
    size = np.sqrt(forces[..., 0] ** 2 + forces[..., 1] ** 2)
    ways = forces / np.where(size < NEGLIGIBLE, np.inf, size)[..., None]
    cosines = towards @ ways.reshape(len(ways), -1, 2).swapaxes(1, 2)
    push: Array = np.clip(cosines.reshape(*cosines.shape[:2], *size.shape[1:]).max(axis=2), 0, 1)
    return push
