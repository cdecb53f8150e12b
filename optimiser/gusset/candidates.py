"""Every group that one member may have with fasteners of one size, and what each asks of them."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...catalogue.panels import Panel
from ...engine.arrays import Array
from ...engine.checks import TOLERANCE
from ...engine.geometry import norm
from ...engine.gusset.groups import NEGLIGIBLE, Groups
from ...engine.gusset.members import outer_faces
from ...engine.gusset.model import FACES, Joint, Product
from ...engine.gusset.patterns import Indices, Patterns
from ...engine.gusset.rules import block_shear, fasteners, timber
from ...engine.gusset.verify import usage
from .panels import OFF_AXIS, Frame, at_least, cut_points, loose_moments, on_axis
from .sites import Site
from .space import ANY_DIRECTION
from .symmetry import Mirror

_LARGEST = 0.7
"""The groups with at least this share of the most fasteners in a table are its largest."""


_ENOUGH = 16
"""If the timber takes none of the largest groups of such a table, it takes no larger one."""


def governing_cases(joint: Joint, index: int) -> list[int]:
    """The few load cases that try one member most, each in its own way."""
    member, k_mod = (
        joint.members[index],
        joint.k_mod("timber") / joint.gamma(joint.annex.gamma_joint),
    )
    along, across = member.axes @ joint.forces[index].T / k_mod
    moment = joint.moments[index] / k_mod
    own = np.arange(len(k_mod)) < len(joint.load_cases)
    ways = [np.abs(along), np.abs(across), np.hypot(along, across)]
    ways += [sign * part * own for part in (along, across, moment) for sign in (1, -1)]
    parts = member.axes @ joint.forces[index].T
    ways += [sign * p * joint.lasting for p in (*parts, joint.moments[index]) for sign in (1, -1)]
    ways.append(np.hypot(*fasteners.with_reverse(parts, joint.lasting)) / k_mod)
    cases = {int(way.argmax()) for way in ways if way.max() > NEGLIGIBLE}
    turning = np.abs(joint.rotations[index]) / k_mod
    for way in (turning, turning * ways[2]) if turning.any() else ():
        cases.add(int(way.argmax()))
    return sorted(cases or {0})


class Candidates:
    """The groups of one member, by rising count, screened with the engine's own rules.

    The screening takes the member's governing load cases alone. Where a moment depends on the
    other groups, it takes the least. A group that fails even so can be part of no design.
    Where a mirror gives the member a twin, each group stands for itself and its image.
    """

    def __init__(
        self,
        site: Site,
        screening: Joint,
        mirrors: Sequence[Mirror],
        patterns: Callable[[], tuple[Patterns, Indices]],
        most: int,
        cap: float,
    ) -> None:
        self.site, self.mirrors, self.most = site, mirrors, most
        index, axes = site.index, site.member.axes
        self.twin = next((m for m in mirrors if m.images[index] != index), None)
        self._patterns, self.swing = patterns, patterns()[1]
        self.pattern, local = site.places(self.patterns, self.swing)
        self.centroid = local @ axes
        self.weighed = len(self.pattern)
        if on_axis(site.joint, index):
            self._keep(np.abs(local[:, 1]) <= OFF_AXIS)
        for mirror in (mirror for mirror in mirrors if mirror.images[index] == index):
            self._keep(self._symmetric(flipped=int(axes[0] @ mirror.matrix @ axes[0] > 0)))
        for member, normal in outer_faces(site.joint.members) if site.space.flush else ():
            self._keep(self._reaches(normal[None])[0] <= member.depth / 2 + 1e-6)
        groups = self._screened(screening)
        checks = itertools.chain(timber.checks(groups), block_shear.through_checks(groups))
        used = usage(checks, len(groups)) if len(groups) else np.zeros(0)
        kept = (used <= cap * (1 + TOLERANCE)) & self._within_swing(groups)
        self._keep(kept)
        self.timber_usage, groups = used[kept], groups.of(np.flatnonzero(kept))
        self.count = groups.count * (2 if self.twin else 1)

        # Every rule on fasteners has a capacity in proportion to F_v,Rd, so one pass serves all.
        self._screening, self._forces = screening, np.zeros((len(screening.cases), len(groups)))
        for check in fasteners.checks(groups) if len(groups) else ():
            ratios = np.where(check.passed, 0, np.inf) if check.detailing else check.utilisation
            forces = np.transpose(
                np.reshape(ratios, (len(groups), -1)) * fasteners.design_capacity(groups)
            )
            self._forces = np.maximum(self._forces, forces)
        self._handling = self._handling_guess(groups)
        self._needs: dict[tuple[str, float], Array] = {}
        self._boxes: dict[Frame, Array] = {}

    @property
    def patterns(self) -> Patterns:
        return self._patterns()[0]

    def needs(self, panel: Panel, share: float) -> Array:
        """The F_v,Rk that each group needs at least.

        With a `share` above nil, it is a guess that adds that share of the moment of handling.
        """
        key, joint = (panel.material, share), self.site.joint
        if key not in self._needs:
            factors = self._screening.connection_factors(panel.material)
            needs = (self._forces / factors[:, None]).max(axis=0)
            if share and joint.handling_force:
                factor = joint.connection_factors(panel.material)[-1]
                needs = np.maximum(needs, (self._handling[0] + share * self._handling[1]) / factor)
            self._needs[key] = needs
        return self._needs[key]

    def boxes(self, frame: Frame) -> Array:
        """Of each group together with its images, so that a symmetric joint has such a panel."""
        if frame not in self._boxes:
            ways = [frame.towards, *(frame.towards @ mirror.matrix for mirror in self.mirrors)]
            reaches = np.max([self._reaches(way) for way in ways], axis=0)
            self._boxes[frame] = frame.box(reaches, self.patterns.widest_gap[self.pattern])
        return self._boxes[frame]

    def beyond(self, frame: Frame, overuse: Array | None = None) -> tuple[Indices, Array] | None:
        """Least counts and boxes of the larger groups that the space has and this table lacks.

        They are taken to need no less room than one of the largest here. In that room they are
        taken to carry no more for each fastener, so its `overuse`, if given, raises their count.
        """
        times, most = 2 if self.twin else 1, self.site.space.most
        first = int(np.searchsorted(self.count, _LARGEST * self.most * times))
        count, boxes = np.array([(self.most + 1) * times]), self.boxes(frame)[:, first:]
        if self.most >= most or (not boxes.size and self.most >= _ENOUGH):
            return None
        if not boxes.size or overuse is None:
            return count, (boxes.min(axis=1) if boxes.size else frame.core)[:, None]
        counts = np.clip(self.count[first:] * overuse[first:], count, most * times).astype(np.intp)
        order = np.argsort(counts, kind="stable")
        return counts[order], boxes[:, order]

    def groups(self, joint: Joint, product: Product, chosen: Indices) -> list[Groups]:
        """Some of them under that joint's load cases, and their images if they have any."""
        index, patterns = self.site.index, self.patterns
        pattern, centroid = self.pattern[chosen], self.centroid[chosen]
        found = [Groups.placed(joint, index, product, patterns, pattern, centroid)]
        if self.twin:
            used, pattern = np.unique(pattern, return_inverse=True)
            images = replace(
                patterns, arms=patterns.arms[used] * (1, -1), count=patterns.count[used]
            )
            other, centroid = self.twin.images[index], centroid @ self.twin.matrix
            found.append(Groups.placed(joint, other, product, images, pattern, centroid))
        return found

    def moment_range(self, groups: Groups, cap: float) -> tuple[Array, Array]:
        """The moments outside which a group's fasteners fail, by group and load case.

        This inverts the engine's two rules on fasteners, and a test holds it to them.
        """
        used, place = np.unique(groups.pattern, return_inverse=True)
        patterns, capacity = self.patterns, cap * (1 + 1e-6) * fasteners.design_capacity(groups)
        arms = patterns.outer_arms[used].T[..., None] / patterns.polar[used, None]
        along, across = groups.force.T[:, None] / patterns.count[used, None]
        # The force on a fastener is within its capacity between the roots of a quadratic.
        square, linear = (
            np.maximum(arms[0] ** 2 + arms[1] ** 2, 1e-18),
            arms[0] * across - arms[1] * along,
        )
        spare = (FACES * capacity) ** 2 - along**2 - across**2
        root = np.sqrt(linear**2 + square * np.maximum(spare, 0))
        low, high = ((-root - linear) / square).max(axis=0), ((root - linear) / square).min(axis=0)
        in_row = (
            FACES * capacity - np.abs(groups.force[:, 0]) / patterns.effective_count[used, None]
        )
        limit = in_row / np.maximum(patterns.row_leverage[used, None], 1e-18)
        limit = np.where(spare >= 0, np.minimum(limit, self._turning(used, groups.force)), -1.0)
        return np.maximum(low, -limit)[place], np.minimum(high, limit)[place]

    def _keep(self, kept: NDArray[np.bool_]) -> None:
        self.pattern, self.centroid = self.pattern[kept], self.centroid[kept]

    def _screened(self, joint: Joint) -> Groups:
        site = self.site
        groups = Groups.placed(
            joint, site.index, site.product, self.patterns, self.pattern, self.centroid
        )
        loose = loose_moments(site.joint, site.space)[governing_cases(site.joint, site.index)]
        return replace(groups, moment=at_least(groups.moment, loose))

    def _symmetric(self, flipped: int) -> NDArray[np.bool_]:
        """Whether each group is its own image when one of the member's axes is flipped."""
        patterns = self.patterns
        odd, even = patterns.arms[..., flipped] / 100, patterns.arms[..., 1 - flipped] / 100
        skew = np.abs((np.sin(odd) * np.exp(even / 7) * patterns.present).sum(axis=1))
        centred = np.abs(self.centroid @ self.site.member.axes[flipped]) < 0.05
        return np.asarray(centred & (skew < 1e-9)[self.pattern])

    def _reaches(self, towards: Array) -> Array:
        """How far the panel must reach in some directions, by direction and group."""
        own = (self.patterns.outer_arms @ (self.site.member.axes @ towards.T)).max(axis=1)
        needed = (own + self.site.clearances(towards)[self.swing]).T
        return np.asarray(needed.take(self.pattern, axis=1) + towards @ self.centroid.T)

    def _turning(self, pattern: Indices, force: Array) -> Array:
        """The moment that would turn a fastener's force by more than its pattern's swing."""
        patterns, swing = self.patterns, np.array(self.site.swings)[self.swing[pattern], None]
        direct = norm(force) / patterns.count[pattern, None]
        sideways = np.maximum(np.sin(np.radians(swing)) * direct, 0.1 * NEGLIGIBLE)
        lever = (patterns.polar / _radius(patterns))[pattern, None]
        return np.where(swing < ANY_DIRECTION, sideways * lever, np.inf)

    def _within_swing(self, groups: Groups) -> NDArray[np.bool_]:
        if min(self.site.swings) >= ANY_DIRECTION:
            return np.ones(len(groups), dtype=bool)
        turning = self._turning(groups.pattern, groups.force)
        return np.asarray((np.abs(groups.moment) <= turning).all(axis=1))

    def _handling_guess(self, groups: Groups) -> Array:
        """The force on a fastener from handling, and from its moment about the member's cut."""
        joint, index = self.site.joint, self.site.index
        cuts = cut_points(joint)[1::3]
        pins = [cuts[pair[0]] for pair in joint.handled_pairs if index in pair] or [np.zeros(2)]
        lever = np.max([norm(self.centroid - pin) for pin in pins], axis=0)
        turning = lever * (_radius(self.patterns) / self.patterns.polar)[self.pattern]
        force = joint.handling_force / FACES / math.cos(math.pi / 12)
        return force * np.array([1 / groups.count, turning])


def _radius(patterns: Patterns) -> Array:
    return np.asarray(norm(patterns.outer_arms).max(axis=1))
