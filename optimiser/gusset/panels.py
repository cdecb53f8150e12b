"""The panels that can hold a set of groups: rectangles, and the trapezium of a knee.

A *box* says, along its first axis, how far a panel must reach in each of a few directions, and last
the longest gap between fasteners that it must bridge without buckling. The box of several groups is
the larger of theirs in each entry, and a larger box never has a smaller panel. So the panel of some
of the groups bounds that of them all.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...catalogue.panels import Panel
from ...engine.arrays import Array
from ...engine.checks import TOLERANCE
from ...engine.geometry import ROUNDING, SIDES, axes_at, each_clipped, norm, turned
from ...engine.gusset.buckling import outstand, strip_factor
from ...engine.gusset.members import Cut, outer_faces
from ...engine.gusset.model import FACES, Joint
from ...engine.gusset.patterns import Indices
from ...engine.gusset.rules import panel as rules
from ...engine.gusset.sections import Sections, Stresses, stresses
from ...engine.gusset.verify import usage
from .products import PricedProducts
from .space import LEAST_WIDTH, Space
from .symmetry import Mirror, shape_mirrors

COVERED = 2 / 3
"""The share of a member's depth that the panel covers at its cut, under the workshop rules."""
WHOLLY_COVERED = 100.0
"""A member up to this depth is covered right across."""
OFF_AXIS = 1.0
"""The furthest that the centroid of a group that is kept to its axis may be from it."""
_STEEP = 59.0
_KNEE_OPENINGS = (80.0, 160.0)
_LEG_STEP, _LONGEST_LEG = 20.0, 1700.0
_GAP_STEP = 20.0
_GAPS = np.arange(0.0, 801.0, _GAP_STEP)
"""The gaps between fasteners for which the least panel is worked out."""


def _gap_class(gaps: Array) -> Indices:
    """The place of the nearest of those gaps that is no longer."""
    return np.minimum(gaps / _GAP_STEP, len(_GAPS) - 1).astype(np.intp)


@lru_cache(maxsize=16)
def cut_points(joint: Joint) -> Array:
    """What the panel must cover of each member's cut. One that runs on counts at the origin."""
    points = []
    for member, shape in zip(joint.members, joint.shapes, strict=True):
        if member.runs_on:  # The panel comes in from one edge, so this reaches past the axis.
            along, across = np.zeros(3), np.array([-1, 0, 1]) * (COVERED - 0.5) * member.depth
        else:
            share = 1.0 if member.depth <= WHOLLY_COVERED else COVERED
            across = np.array([-0.5, 0, 0.5]) * share * member.depth
            cuts = [(member.axes @ cut.normal, cut.offset) for cut in shape.cuts]
            along = np.max([(offset - across * y) / x for (x, y), offset in cuts], axis=0)
        points.append(np.stack([along, across], axis=1) @ member.axes)
    return np.vstack(points)


def coupled_cases(joint: Joint) -> Array:
    """Whether each load case can leave a moment on the gusset, and so ties the groups together."""
    floating = (norm(joint.forces) * (1 - joint.at_origin)).max(axis=0) > 0
    floating |= joint.rotations.any(axis=0)
    return np.asarray(floating | (np.abs(joint.moments.sum(axis=0)) > 1.0))


def on_axis(joint: Joint, index: int) -> bool:
    """Whether a member's groups are kept to its axis, as they are where a moment governs it."""
    lever = np.abs(joint.moments[index]).max() / max(norm(joint.forces[index]).max(), 1e-9)
    return bool(lever > joint.members[index].depth / 2) and not joint.shapes[index].notches


def loose_moments(joint: Joint, space: Space) -> Array:
    """By load case, the largest moment that any layout could leave on the gussets."""
    loose = np.abs(joint.moments.sum(axis=0))
    for index, member in enumerate(joint.members):
        off_axis = OFF_AXIS if on_axis(joint, index) else member.depth / 2
        couple = np.abs(joint.forces[index] @ member.axes.T) @ (off_axis, 2 * space.longest_row)
        loose = loose + couple * (1 - joint.at_origin[index])
    return np.asarray(loose)


def at_least(moments: Array, loose: Array) -> Array:
    """What remains of moments when the most that could relieve them is taken off."""
    return np.sign(moments) * np.maximum(np.abs(moments) - loose, 0)


class Rectangle:
    """A rectangle with its length at `angle`, sawn back to the outer faces in a flush space.

    Its box is the reach towards each of its `SIDES`, the least length and width, and the gap.
    """

    def __init__(self, joint: Joint, space: Space, priced: PricedProducts, angle: float) -> None:
        self.joint, self.space, self.priced, self.angle = joint, space, priced, angle
        self.axes = axes_at(angle)
        self.towards = SIDES @ self.axes
        self.faces = outer_faces(joint.members) if space.flush else []
        self.limits = np.full(4, np.inf)
        for member, normal in self.faces:
            parallel = self.towards @ normal > 1 - 1e-9
            self.limits[parallel] = np.minimum(self.limits[parallel], member.depth / 2)
        self.core = np.array([-np.inf] * 4 + [0.0] * 3)
        """The box that every panel contains."""
        if space.workshop_rules:
            covered = np.minimum((cut_points(joint) @ self.towards.T).max(axis=0), self.limits)
            self.core = np.array([*covered, LEAST_WIDTH, LEAST_WIDTH, 0.0])
        self.growths = np.array([(a, b) for a in space.margins for b in space.margins]).T
        self._least: dict[tuple[str, float], Array] = {}

    def box(self, reaches: Array, gaps: Array) -> Array:
        box: Array = np.vstack([reaches, reaches[::2] + reaches[1::2], gaps])
        return box.clip(min=self.core[:, None])

    def sizes(self, box: Array, panel: Panel, cap: float) -> tuple[Array, Array]:
        """The tightest length and width, where no resistance may pass `cap`."""
        if (panel.sku, cap) not in self._least:
            self._least[panel.sku, cap] = self._least_size(panel, cap)
        sizes, step = [], self.space.step
        for axis, least in enumerate(self._least[panel.sku, cap][:, _gap_class(box[6])]):
            size = np.maximum(np.maximum(box[2 * axis] + box[2 * axis + 1], box[4 + axis]), least)
            room = self.limits[2 * axis] + self.limits[2 * axis + 1]
            rounded = np.ceil(size / step - 1e-6) * step
            if room < math.inf:
                rounded = np.where(size <= room + 1e-6, np.minimum(rounded, room), np.inf)
            sizes.append(rounded)
        return sizes[0], sizes[1]

    def enlarged(self, length: Array, width: Array) -> tuple[Array, Array]:
        """Those sizes with each pair of margins, along a new last axis."""
        room = self.limits[::2] + self.limits[1::2]
        grown = np.minimum(np.stack([length, width], -1)[..., None] + self.growths, room[:, None])
        return grown[..., 0, :], grown[..., 1, :]

    def area(self, length: Array, width: Array, panel: Panel) -> Array:
        """Of both blanks, in m². It is infinite for a blank that no sheet holds."""
        return _sheet_area(self.priced, length, width, panel)

    def outlines(self, box: Array, length: Array, width: Array) -> tuple[Array, Array]:
        """As near the middle of each box as the faces allow, with the angle of each blank."""
        half = np.stack([length, width], axis=-1) / 2
        middle = (box[0:4:2] - box[1:4:2]).T / 2
        middle = np.minimum(np.maximum(middle, half - self.limits[1::2]), self.limits[::2] - half)
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        outlines = (middle[:, None] + corners * half[:, None]) @ self.axes
        for member, normal in self.faces:
            outlines = each_clipped(outlines, -normal, -member.depth / 2 - 1e-9)
        return outlines, np.full(len(outlines), self.angle)

    def _least_size(self, panel: Panel, cap: float) -> Array:
        """By side and gap, what lets each cut's line carry the members beyond it."""
        joint, ways = self.joint, np.array([0.0, 90.0]) if self.space.fix_face_grain else None
        factors = FACES * panel.thickness * cap * joint.material_factors(panel.material)
        f_t, f_c, f_v = (f.max() for f in rules.characteristic_strengths(panel, ways))
        modulus = rules.strip_modulus(joint, panel, None if ways is None else self.angle + ways)
        k_c = strip_factor(panel, f_c, _GAPS[:, None], modulus.max())
        f_t, f_c, f_v = f_t * factors, k_c * f_c * factors, f_v * factors
        size = np.zeros((2, len(_GAPS)))
        for cut, (axial, shear, moment) in self._cut_forces:
            along = np.abs(self.axes @ turned(cut.normal))
            # The panel may lie off the axis, and the axial force then cancels part of the moment.
            # A panel of width w between two outer faces is within their half depth less w / 2.
            offsets = [(max(member.depth for member in joint.members) / 4, 0.0)]
            sides = self.limits.reshape(2, 2)[along.argmax()]
            if along.max() > 1 - 1e-9 and sides.max() < math.inf:
                offsets.append((sides.max(), 0.5))
            needed = 1.5 * np.abs(shear) / f_v
            for (offset, lost), (pull, f) in product(offsets, ((axial, f_t), (-axial, f_c))):
                bending = np.abs(at_least(moment, np.abs(axial) * offset))
                direct = pull + 6 * lost * np.abs(axial) * (bending > 0)
                needed = np.maximum(needed, _least_width(direct, bending, f))
            size = np.maximum(size, np.outer(along, needed.max(axis=1)))
        return size

    @cached_property
    def _cut_forces(self) -> list[tuple[Cut, Array]]:
        return _cut_forces(self.joint, self.space)


class Knee:
    """A panel that follows the outer faces of two members, ends square to each, and is cut off
    along the diagonal between those ends. Its box and its sizes are the lengths of its two legs.

    Every pair of legs is tried once on the line where the members meet. That tells which panels
    are too weak or buckle, wherever their fasteners are.
    """

    def __init__(self, joint: Joint, space: Space, priced: PricedProducts, symmetric: bool) -> None:
        self.joint, self.space, self.priced, self.symmetric = joint, space, priced, symmetric
        self.faces = outer_faces(joint.members)
        self.towards = np.array([member.axes[0] for member, _ in self.faces])
        normals = np.array([normal for _, normal in self.faces])
        halves = np.array([member.depth / 2 for member, _ in self.faces])
        self._corner, self._across = np.linalg.solve(normals, halves), normals * halves[:, None]
        self.core = np.append(np.maximum(self.towards @ -self._corner, 0) + _LEG_STEP, 0.0)
        self._legs = np.arange(0, _LONGEST_LEG + 1, _LEG_STEP)
        grid = np.array(np.meshgrid(self._legs, self._legs, indexing="ij")).reshape(2, -1)
        self._outlines = self._outline(*np.maximum(grid, self.core[:2, None]))
        first, second = (member.angle for member, _ in self.faces)
        angles = np.array([(first + second) / 2, *([] if symmetric else [first, second])])
        spans = np.array([np.ptp(self._outlines @ axes_at(a).T, axis=1) for a in angles])
        spans = np.ceil(spans - ROUNDING)
        best = priced.panel_area(spans[..., 0], spans[..., 1]).argmin(axis=0)
        self._angles, self._blanks = angles[best], spans[best, np.arange(len(best))].T
        steps = sorted({math.ceil(margin / _LEG_STEP) * _LEG_STEP for margin in space.margins})
        pairs = [(a, b) for a in steps for b in steps if a == b or not symmetric]
        self.growths = np.array(pairs).T
        self._tightest: dict[tuple[str, float], NDArray[np.int16]] = {}

    def box(self, reaches: Array, gaps: Array) -> Array:
        return np.asarray(np.maximum(np.vstack([reaches, gaps]), self.core[:, None]))

    def sizes(self, box: Array, panel: Panel, cap: float) -> tuple[Array, Array]:
        """The legs of the smallest panel round a box that is not known to fail."""
        if (panel.sku, cap) not in self._tightest:
            self._tightest[panel.sku, cap] = self._smallest_sound(panel, cap)
        cells = self._tightest[panel.sku, cap][_gap_class(box[2]), self._cell(box[0], box[1])]
        first, second = (self._legs[leg] for leg in np.divmod(cells, len(self._legs)))
        sound = (cells >= 0) & (box[:2].max(axis=0) <= _LONGEST_LEG)
        return np.where(sound, first, np.inf), second

    def enlarged(self, first: Array, second: Array) -> tuple[Array, Array]:
        return first[..., None] + self.growths[0], second[..., None] + self.growths[1]

    def area(self, first: Array, second: Array, panel: Panel) -> Array:
        length, width = self._blanks[:, self._cell(first, second)]
        area = _sheet_area(self.priced, length, width, panel)
        return np.where(np.maximum(first, second) <= _LONGEST_LEG, area, np.inf)

    def outlines(self, box: Array, first: Array, second: Array) -> tuple[Array, Array]:
        return self._outline(first, second), self._angles[self._cell(first, second)]

    def _cell(self, first: Array, second: Array) -> Indices:
        one, other = (np.ceil(np.minimum(leg, _LONGEST_LEG) / _LEG_STEP) for leg in (first, second))
        return np.asarray(one * len(self._legs) + other, dtype=np.intp)

    def _outline(self, first: Array, second: Array) -> Array:
        one, other = np.outer(first, self.towards[0]), np.outer(second, self.towards[1])
        corners = [one + self._across[0], self._corner + 0 * one, other + self._across[1]]
        return np.stack([*corners, other - self._across[1], one - self._across[0]], axis=1)

    @cached_property
    def _known(self) -> tuple[Stresses | None, Array]:
        """The stresses on the cut for a thickness of 1 mm, and each panel's outstand."""
        found, count = None, len(self._outlines)
        for cut, (axial, shear, moment) in _cut_forces(self.joint, self.space)[:1]:
            forces = np.array([axial, shear, moment + cut.offset * shear]) / FACES
            forces = np.broadcast_to(forces[:, None, None], (3, count, 1, len(axial)))
            where = np.full((count, 1), cut.offset), np.zeros((count, 1))
            found = stresses(Sections(cut.normal[None], *where, *forces), self._outlines, 1.0)
        diagonals = np.array_split(self._outlines[:, -2:], 20)  # In parts, for the sake of memory.
        return found, np.concatenate([outstand(self.joint, part) for part in diagonals])

    def _smallest_sound(self, panel: Panel, cap: float) -> NDArray[np.int16]:
        """By gap and by cell of the grid of legs, the cell of that panel, or −1 if none holds."""
        count, area = (
            len(self._legs),
            _sheet_area(self.priced, self._blanks[0], self._blanks[1], panel),
        )
        sound = np.isfinite(area) & (self._usage(panel) <= cap * (1 + TOLERANCE))
        if self.symmetric:
            sound &= np.eye(count, dtype=bool).ravel()
        # The least rank among the panels whose legs are both at least as long gives the smallest.
        order = np.argsort(area, kind="stable")
        ranks = np.where(sound, np.argsort(order), len(order)).reshape(-1, count, count)
        least = np.minimum.accumulate(np.minimum.accumulate(ranks[:, ::-1, ::-1], axis=1), axis=2)
        return np.append(order, -1).astype(np.int16)[least[:, ::-1, ::-1].reshape(len(_GAPS), -1)]

    def _usage(self, panel: Panel) -> Array:
        """On the line where the members meet, with the best face grain, by gap and by cell."""
        joint, (found, reach) = self.joint, self._known
        if found is None:
            return np.zeros((len(_GAPS), len(reach)))
        found, turn = found.thickened(panel.thickness), np.array(90.0 * (panel.f_t90 > panel.f_t0))
        free = not self.space.fix_face_grain
        grain = None if free else np.full(len(reach), found.sections.angles[0] + turn)
        checks = [*rules.section_checks(joint, panel, found, grain, np.zeros(1))]
        pressed = usage([c for c in checks if c.rule is rules.COMPRESSION], len(reach))
        used = usage([*checks, rules.plate_check(joint, panel, found, grain, reach)], len(reach))
        f_c = rules.characteristic_strengths(panel, None if free else turn)[1]
        k_c = strip_factor(panel, f_c, _GAPS[:, None], rules.strip_modulus(joint, panel, None))
        return np.asarray(np.maximum(used, pressed / k_c))


Frame = Rectangle | Knee


def frames_of(
    joint: Joint, space: Space, priced: PricedProducts, mirrors: Sequence[Mirror]
) -> list[Frame]:
    """The shapes and directions that the panel may have."""
    members, knee = joint.members, []
    opening = math.degrees(math.acos(np.clip(members[0].axes[0] @ members[1].axes[0], -1, 1)))
    is_knee = len(members) == 2 and _KNEE_OPENINGS[0] <= opening <= _KNEE_OPENINGS[1]
    if (
        is_knee
        and not any(m.through for m in members)
        and (space.flush or not space.workshop_rules)
    ):
        knee = [Knee(joint, space, priced, bool(mirrors))]
        if space.workshop_rules:
            return list(knee)
    angles = [member.angle for member in members]
    if space.workshop_rules or mirrors:
        outer = [member.angle for member, _ in outer_faces(members)] if len(members) > 2 else []
        lines = [mirror.angle for mirror in mirrors or shape_mirrors(joint)]
        # At a heel, the panel sits square on the member that runs past the joint.
        seats = [member.angle for member in members if member.overhang > 0]
        # But a lone post under that member would cross such a panel askew.
        if seats and len(members) == 2 and _STEEP <= opening <= 180 - _STEEP:
            seats = [member.angle for member in members if not member.runs_on] or seats
        angles = lines[:1] or seats[:1] or outer or angles
    elif len(members) == 2:
        x, y = joint.forces[0, norm(joint.forces[0]).argmax()]
        angles.append(math.degrees(math.atan2(y, x)))
    kept: list[float] = []
    for angle in angles:
        if all(abs((angle - other + 45) % 90 - 45) > 1.0 for other in kept):
            kept.append(angle)
    return [*(Rectangle(joint, space, priced, angle) for angle in kept), *knee]


def _least_width(axial: Array, moment: Array, strength: Array) -> Array:
    """The root w of N / w + 6 M / w² = f, where f is the strength of a millimetre of width."""
    return np.asarray((axial + np.sqrt(axial**2 + 24 * moment * strength)) / (2 * strength))


def _sheet_area(priced: PricedProducts, length: Array, width: Array, panel: Panel) -> Array:
    longer, shorter = panel.sheet
    fits = (np.maximum(length, width) <= longer) & (np.minimum(length, width) <= shorter)
    return np.where(fits, priced.panel_area(length, width), np.inf)


def _cut_forces(joint: Joint, space: Space) -> list[tuple[Cut, Array]]:
    """The cuts whose line parts the members in two, with N, V and M across it by load case.

    M is about the foot of the origin on that line. Where it depends on the groups, it is the least.
    """
    found, loose = [], 2 * loose_moments(joint, space)
    for cut in (cut for shape in joint.shapes for cut in shape.cuts):
        heights = [shape.corners @ cut.normal - cut.offset for shape in joint.shapes]
        beyond = np.array([height.min() > -1e-3 for height in heights])
        if all(beyond[i] or height.max() < 1e-3 for i, height in enumerate(heights)):
            axial, shear = (
                np.array([cut.normal, turned(cut.normal)]) @ joint.forces[beyond].sum(0).T
            )
            moment = joint.moments[beyond].sum(axis=0) - cut.offset * shear
            found.append((cut, np.array([axial, shear, at_least(moment, loose)])))
    return found
