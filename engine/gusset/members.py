"""The members of a joint, and the polygons that they are cut to."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...catalogue.errors import InputError, suggest
from ...catalogue.text import Text
from ...catalogue.timber import Grade
from ..arrays import Array
from ..geometry import axes_at, clipped, norm, ring

FAR = 20_000.0
"""Where the polygon of a member with no end stops: beyond any gusset."""
_PARALLEL = math.sin(math.radians(5))
_SHARP_CORNER = math.cos(math.radians(59))
_END_TO_END = math.cos(math.radians(155))


@dataclass(frozen=True, kw_only=True)
class Member:
    """`angle` points from the origin along the member, anticlockwise from +x."""

    name: str
    grade: Grade
    depth: float
    thickness: float
    angle: float
    overhang: float = 0.0
    """How far it runs on past the origin."""
    through: bool = False
    """It has no end."""
    butts: str | None = None
    """The member that it is cut against, and let into by `housing`."""
    housing: float = 0.0
    length: float | None = None
    """From the origin to the next joint, for the class of stiffness. No fastener lies beyond."""
    reach: float | None = None
    """How far from the origin a search may fasten it, to leave room for the next gusset."""
    splits_easily: bool = False
    """Douglas fir, maritime pine and the like, which need predrilling sooner. FCBA (4.1)."""

    @cached_property
    def axes(self) -> Array:
        """Along the grain and across it, as rows."""
        return axes_at(self.angle)

    @property
    def bending_stiffness(self) -> float:
        """E I in the joint's plane."""
        return self.grade.e_mean * self.thickness * self.depth**3 / 12

    @property
    def runs_on(self) -> bool:
        return self.through or self.overhang > 0

    @property
    def ends_freely(self) -> bool:
        """The study does not say how it ends."""
        return not self.runs_on and self.butts is None


@dataclass(frozen=True)
class Cut:
    """A sawn end. The member keeps the points p where p · normal ≥ offset."""

    normal: Array
    offset: float


@dataclass(frozen=True)
class Notch:
    """What a housing takes from one `side` (+1 or −1), between two places along the grain."""

    start: float
    end: float
    side: int
    depth: float


@dataclass(frozen=True)
class Shape:
    """A member's real polygon, in the joint's coordinates."""

    corners: Array
    cuts: tuple[Cut, ...]
    notches: tuple[Notch, ...]
    trimmed_by: tuple[str, ...]
    """Members that it was cut against because they overlapped, without the study saying so."""

    @property
    def housed_depths(self) -> list[float]:
        """The deepest housing in each edge, +y then −y."""
        return [
            max((notch.depth for notch in self.notches if notch.side == side), default=0.0)
            for side in (1, -1)
        ]

    def bevelled_depths(self, member: Member, along: Array) -> Array:
        """What the sawn ends take from each edge, +y then −y, at some places along the grain."""
        lost = np.zeros((len(along), 2))
        for cut in self.cuts:
            lengthwise, across = member.axes @ cut.normal
            if abs(across) > 1e-6:
                taken = member.depth / 2 + (cut.offset - lengthwise * along) / abs(across)
                lost[:, int(across > 0)] = np.maximum(lost[:, int(across > 0)], taken)
        return np.minimum(lost, member.depth - 1e-3)


def cut_members(members: Sequence[Member], fitted: bool = False) -> tuple[Shape, ...]:
    """Each member's strip, cut against the one that it butts, less what is housed into it.

    Members that would still overlap are cut too: against the one that runs on or forms a ridge, or
    else to a mitre. If they are `fitted` and none runs on, two of them meet first and the rest are
    cut to those.
    """
    return _cut_members(tuple(members), fitted)


@lru_cache(maxsize=64)
def _cut_members(members: tuple[Member, ...], fitted: bool) -> tuple[Shape, ...]:
    by_name = {member.name: member for member in members}
    keys = {member.name: f"member[{index + 1}]" for index, member in enumerate(members)}
    cuts = {member.name: _stated_cuts(member, by_name, keys[member.name]) for member in members}
    trimmed_by: dict[str, list[str]] = {name: [] for name in by_name}
    if fitted and not any(member.runs_on for member in members):
        _fit([member for member in members if member.ends_freely], cuts, trimmed_by)
    ridge = _ridge(by_name)
    for first, second in itertools.combinations(members, 2):
        key = keys[second.name]
        if norm(first.axes[0] - second.axes[0]) < _PARALLEL:
            problem = Text('{angle:g}° lays it on "{name}". Give it its own direction.').format(
                angle=second.angle, name=first.name
            )
            raise InputError(problem, f"{key}.angle")
        if first.butts == second.name or second.butts == first.name:
            continue
        overlap = _polygon(first, cuts[first.name]) & _polygon(second, cuts[second.name])
        if overlap.area < 1.0:
            continue
        if first.through and second.through:
            problem = Text('it crosses "{name}". Make it two members that butt that one.').format(
                name=first.name
            )
            raise InputError(problem, f"{key}.through")
        hosts = [each for each in (first, second) if each.runs_on]
        hosts = hosts or [each for each in (first, second) if each.name in ridge]
        if hosts:
            host = second if second.through else hosts[0]
            other = first if host is second else second
            cuts[other.name].append(_against(other, host, keys[other.name] + ".angle"))
            trimmed_by[other.name].append(host.name)
        else:
            for one, other in ((first, second), (second, first)):
                cuts[one.name].append(_mitre(one, other))
                trimmed_by[one.name].append(other.name)
    convex = {name: _polygon(by_name[name], cuts[name]) for name in by_name}
    shapes = []
    for member in members:
        polygon: BaseGeometry = convex[member.name]
        notches = []
        for housed in members:
            if housed.butts == member.name and housed.housing > 0:
                taken = convex[housed.name] & convex[member.name]
                if taken.area > 1e-6:
                    notches.append(_notch(member, housed, shapely.get_coordinates(taken)))
                    # The buffer keeps rounding from leaving a sliver across the notch's mouth.
                    polygon -= convex[housed.name].buffer(1e-7, join_style="mitre")
        if not isinstance(polygon, shapely.Polygon) or polygon.area < 1.0:
            problem = Text(
                'its cuts and housings leave "{name}" in pieces, or nothing of it. Check its '
                "`length`, and the `housing` of the members that butt it."
            ).format(name=member.name)
            raise InputError(problem, keys[member.name])
        corners = ring(shapely.get_coordinates(polygon.exterior))
        name = member.name
        shapes.append(Shape(corners, tuple(cuts[name]), tuple(notches), tuple(trimmed_by[name])))
    return tuple(shapes)


def _ridge(by_name: dict[str, Member]) -> set[str]:
    """Two members that butt each other, if a web butts either of them. All webs fit under both.

    Without such a web there is none: a lone king post meets its rafters in three mitres.
    """
    for web in by_name.values():
        host = by_name.get(web.butts or "")
        other = by_name.get(host.butts or "") if host else None
        if host and other and other is not web and other.butts == host.name:
            return {host.name, other.name}
    return set()


def _fit(free: list[Member], cuts: dict[str, list[Cut]], trimmed_by: dict[str, list[str]]) -> None:
    """The two that open widest meet in one mitre, like rafters at a ridge, and webs fit under them.

    At a corner too sharp for a mitre, the first of the two is left whole and the second is a web.
    """
    pairs = list(itertools.combinations(free, 2))
    if not pairs:
        return
    chords = min(pairs, key=lambda pair: round(float(pair[0].axes[0] @ pair[1].axes[0]), 6))
    sharp = chords[0].axes[0] @ chords[1].axes[0] > _SHARP_CORNER
    for one, other in () if sharp else (chords, chords[::-1]):
        cuts[one.name] = [_mitre(one, other)]
        trimmed_by[one.name] += [other.name] * bool(abs(one.axes[0] @ other.axes[1]) > 1e-6)
    hosts = chords[:1] if sharp else chords
    for web, host in itertools.product(free, hosts):
        if web in hosts or abs(web.axes[0] @ host.axes[1]) < _PARALLEL:
            continue
        if (_polygon(web, cuts[web.name]) & _polygon(host, cuts[host.name])).area >= 1.0:
            cuts[web.name].append(_against(web, host, ""))
            trimmed_by[web.name].append(host.name)


def outer_faces(members: Sequence[Member]) -> list[tuple[Member, Array]]:
    """The faces on the outside of the joint, such as the top of a rafter, with their normals."""
    rays = [(member.angle % 360, member, 1) for member in members]
    rays += [((member.angle + 180) % 360, member, -1) for member in members if member.through]
    rays.sort(key=lambda ray: ray[0])
    faces: list[tuple[Member, Array]] = []
    for (start, first, sign), (end, last, other) in zip(rays, rays[1:] + rays[:1], strict=True):
        if (end - start) % 360 >= 180 - 1e-6:
            faces.append((first, sign * first.axes[1]))
            if last is not first:
                faces.append((last, -other * last.axes[1]))
    return faces


def _stated_cuts(member: Member, by_name: dict[str, Member], key: str) -> list[Cut]:
    if member.through + (member.overhang > 0) + (member.butts is not None) > 1:
        raise InputError(
            Text("`through`, `overhang` and `butts` exclude each other. Keep one."), key
        )
    if member.butts is None:
        if member.housing > 0:
            problem = Text("{depth:g} mm into what? Name that member in `butts`.").format(
                depth=member.housing
            )
            raise InputError(problem, f"{key}.housing")
        return [] if member.through else [Cut(member.axes[0], -member.overhang)]
    others = [name for name in by_name if name != member.name]
    if member.butts not in others:
        problem = Text('"{name}" is not another member. ').format(name=member.butts) + suggest(
            member.butts, others
        )
        raise InputError(problem, f"{key}.butts")
    host = by_name[member.butts]
    mutual = host.butts == member.name
    if member.housing > 0 and (mutual or _end_to_end(member, host)):
        problem = Text('{depth:g} mm: it meets the end of "{name}". Remove the housing.').format(
            depth=member.housing, name=host.name
        )
        raise InputError(problem, f"{key}.housing")
    if member.housing >= host.depth:
        problem = Text('{depth:g} mm would cut through "{name}". Make it shallower.').format(
            depth=member.housing, name=host.name
        )
        raise InputError(problem, f"{key}.housing")
    if mutual:
        return [_mitre(member, host)]
    cut = _against(member, host, f"{key}.butts")
    return [Cut(cut.normal, cut.offset - member.housing)]


def _end_to_end(member: Member, host: Member) -> bool:
    return not host.through and member.axes[0] @ host.axes[0] < _END_TO_END


def _against(member: Member, host: Member, key: str) -> Cut:
    if _end_to_end(member, host):
        return Cut(-host.axes[0], host.overhang)
    lean = float(member.axes[0] @ host.axes[1])
    if abs(lean) < _PARALLEL:
        problem = Text('"{name}" lies along "{host}" and cannot meet its face. Turn it.').format(
            name=member.name, host=host.name
        )
        raise InputError(problem, key)
    return Cut(math.copysign(1, lean) * host.axes[1], host.depth / 2)


def _mitre(member: Member, other: Member) -> Cut:
    apart = member.axes[0] - other.axes[0]
    return Cut(apart / max(float(norm(apart)), 1e-9), 0.0)


def _polygon(member: Member, cuts: Sequence[Cut]) -> shapely.Polygon:
    far, half = member.length or FAR, member.depth / 2
    near = -far if member.through else -FAR
    corners = np.array([[near, -half], [far, -half], [far, half], [near, half]]) @ member.axes
    for cut in cuts:
        corners = clipped(corners, cut.normal, cut.offset)
    return shapely.Polygon(corners if len(corners) > 2 else None)


def _notch(host: Member, housed: Member, taken: Array) -> Notch:
    along = taken @ host.axes[0]
    side = 1 if housed.axes[0] @ host.axes[1] > 0 else -1
    return Notch(float(along.min()), float(along.max()), side, housed.housing)
