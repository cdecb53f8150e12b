"""A gusset joint and its design, in N, mm and degrees. The members' axes meet at the origin."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...catalogue.errors import InputError, suggest
from ...catalogue.fasteners import Fastener
from ...catalogue.panels import Panel
from ...catalogue.text import Phrase, Text
from ..arrays import Array
from ..geometry import Blank, Point, blank_of, written
from ..standards.annexes import RECOMMENDED, NationalAnnex
from ..standards.en1990 import Duration
from ..standards.en1995.materials import Material, k_mod
from .members import Member, Shape, cut_members

FACES = 2
LEAST_THICKNESS = 35.0
"""Of the members. FCBA §1."""
LEAST_COUNT = 2
"""Fasteners in each member, on each face. EN 1995-1-1 §8.3.1.1(9)."""
BALANCE = 0.02
"""The part of the largest force that may be out of balance."""
THICKNESS_STEP = 2.0
"""The most that the members' thicknesses may differ by, for the panels to lie flat on them all."""
HANDLING_DIRECTIONS = 12


@dataclass(frozen=True)
class Load:
    """What one member puts on the pair of gussets. The moment is anticlockwise."""

    member: str
    force: Point
    moment: float = 0.0
    at_origin: bool = False
    """The force acts at the origin. Otherwise it acts at the centroid of the member's fasteners."""
    rotation: float = 0.0
    """In a truss, how far the member would turn against the gussets if they let it, in radians.
    In a load case that has any, a group's moment follows from this and from its own stiffness."""

    @classmethod
    def directed(
        cls, member: Member, *, force: float, direction: float, moment: float = 0.0
    ) -> "Load":
        """The guide's form: the carpentry joint takes whatever the eccentricity would add."""
        angle = math.radians(direction)
        return cls(member.name, (force * math.cos(angle), force * math.sin(angle)), moment)

    @classmethod
    def internal(
        cls, member: Member, *, axial: float = 0.0, shear: float = 0.0, moment: float = 0.0
    ) -> "Load":
        """A frame program's form. Tension is positive; shear is 90° anticlockwise from it."""
        x, y = member.axes.T @ (axial, shear)
        return cls(member.name, (float(x), float(y)), moment, at_origin=True)


@dataclass(frozen=True)
class LoadCase:
    """Design values. A member that is not listed puts nothing on the gussets."""

    name: Phrase
    duration: Duration
    loads: tuple[Load, ...]
    accidental: bool = False
    """Its partial factors on resistances are 1. EN 1995-1-1 Table 2.3."""
    service_class: int | None = None
    """Where it is not the joint's."""


@dataclass(frozen=True)
class Joint:
    """The problem. One that the method does not cover is refused with an `InputError`."""

    members: tuple[Member, ...]
    load_cases: tuple[LoadCase, ...]
    service_class: int
    annex: NationalAnnex = RECOMMENDED
    truss_span: float | None = None
    """Of the truss that it belongs to. It must then carry the handling force."""
    fitted: bool = False
    """How members that name no `butts` are cut. See `cut_members`."""

    def __post_init__(self) -> None:
        self._check_members()
        for number, case in enumerate(self.load_cases, start=1):
            self._check_loads(case, f"load_case[{number}].forces")
        self.refuse_unbalanced_moments(directed=False)
        _ = self.shapes  # cutting the members refuses a geometry that cannot be built

    @property
    def thickness(self) -> float:
        return min(member.thickness for member in self.members)

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        return cut_members(self.members, self.fitted)

    @property
    def handling_force(self) -> float:
        """F_r,d: 1 kN, and 0.1 kN for each metre of span. EN 1995-1-1 (9.18)."""
        return 0.0 if self.truss_span is None else 1e3 + 0.1 * self.truss_span

    @cached_property
    def handled_pairs(self) -> list[tuple[int, int]]:
        """Each member with the one that takes its handling force: the one that it is cut against.

        Failing that, it is one that runs on, or else the one most nearly opposite.
        """
        pairs: list[tuple[int, int]] = []
        for index, member in sorted(enumerate(self.members), key=lambda pair: pair[1].runs_on):
            ranks = {
                place: (o.name != member.butts, not o.runs_on, round(o.axes[0] @ member.axes[0], 6))
                for place, o in enumerate(self.members)
                if place != index
            }
            if not any(index in pair for pair in pairs):
                pairs.append((index, min(ranks, key=ranks.__getitem__)))
        return pairs if self.handling_force else []

    @cached_property
    def cases(self) -> tuple[LoadCase, ...]:
        """The study's load cases, then those of handling. Arrays by load case follow these."""
        return (*self.load_cases, *self._handling_cases())

    def _handling_cases(self) -> Iterator[LoadCase]:
        """Short-term, in service class 2, and in any direction. EN 1995-1-1 §9.2.1(8).

        The forces are the corners of a polygon round that circle, so no direction is missed.
        """
        step = 360 / HANDLING_DIRECTIONS
        force = self.handling_force / math.cos(math.radians(step / 2))
        title = Text("handling of {name}, at {angle:g}° to its grain")
        for pair in self.handled_pairs:
            member, other = (self.members[index] for index in pair)
            for angle in step * np.arange(HANDLING_DIRECTIONS):
                loads = tuple(
                    Load.directed(each, force=sign * force, direction=member.angle + angle)
                    for each, sign in ((member, 1), (other, -1))
                )
                yield LoadCase(
                    title.format(name=member.name, angle=angle), "short", loads, False, 2
                )

    def under(self, cases: Iterable[int]) -> "Joint":
        """The same joint, with some of its `cases` alone."""
        return replace(self, load_cases=tuple(self.cases[i] for i in cases), truss_span=None)

    @cached_property
    def forces(self) -> Array:
        """On the pair of gussets, by member, load case and axis."""
        return np.array([[load.force for load in loads] for loads in self._loads], dtype=float)

    @cached_property
    def moments(self) -> Array:
        """By member and load case."""
        return np.array([[load.moment for load in loads] for loads in self._loads], dtype=float)

    @cached_property
    def rotations(self) -> Array:
        """By member and load case."""
        return np.array([[load.rotation for load in loads] for loads in self._loads], dtype=float)

    @cached_property
    def at_origin(self) -> Array:
        """1 where a force acts at the origin and 0 elsewhere, by member and load case."""
        return np.array([[load.at_origin for load in loads] for loads in self._loads], dtype=float)

    @cached_property
    def moment_allowance(self) -> Array:
        """By load case, how far the members' moments may be from cancelling."""
        depth = max(member.depth for member in self.members)
        scale = np.maximum(np.hypot(*self.forces.T).T * depth, np.abs(self.moments)).max(axis=0)
        return np.asarray(BALANCE * scale + 1.0)

    def refuse_unbalanced_moments(self, *, directed: bool = True) -> None:
        """Sharing moments that should have cancelled would hide a wrong sign, and drop them.

        Without `directed`, cases that have a force with a direction are left to a check.
        """
        left = self.moments.sum(axis=0)
        for index in np.flatnonzero(~(np.abs(left) <= self.moment_allowance)):
            case = self.cases[index]
            if directed or all(load.at_origin or not any(load.force) for load in case.loads):
                problem = Text(
                    'the moments of "{name}" do not balance: {left:.3g} kN·m is left over. Give '
                    "each `moment` as it acts on the gussets, anticlockwise positive, so that the "
                    "two sides of a splice have opposite signs."
                ).format(name=case.name, left=left[index] / 1e6)
                raise InputError(problem, f"load_case[{index + 1}].forces")

    @cached_property
    def case_names(self) -> list[Phrase]:
        return [case.name for case in self.cases]

    @cached_property
    def lasting(self) -> Array:
        """1 for a load case of medium term or longer, and 0 for a briefer one."""
        return np.array([c.duration in ("permanent", "long", "medium") for c in self.cases], float)

    def k_mod(self, material: Material) -> Array:
        """By load case. A board that is too wet fails its own rule, and is worked as in class 2."""
        if material not in self._k_mods:
            wettest = 3 if material in ("timber", "plywood") else 2
            self._k_mods[material] = np.array(
                [
                    k_mod(min(c.service_class or self.service_class, wettest), c.duration, material)
                    for c in self.cases
                ]
            )
        return self._k_mods[material]

    @cached_property
    def _k_mods(self) -> dict[Material, Array]:
        return {}

    def gamma(self, factor: float) -> Array:
        """A partial factor on a resistance, by load case."""
        return np.where(self._accidental, 1.0, factor)

    @cached_property
    def _accidental(self) -> Array:
        return np.array([case.accidental for case in self.cases], dtype=float)

    def material_factors(self, material: Material) -> Array:
        """k_mod / γ_M of a panel, by load case."""
        return self.k_mod(material) / self.gamma(self.annex.gamma_m[material])

    def connection_factors(self, material: Material) -> Array:
        """k_mod / γ_M of a fastener through such a panel, by load case. FCBA (4.14), (4.15)."""
        both = self.k_mod("timber") * self.k_mod(material)
        return np.sqrt(both) / self.gamma(self.annex.gamma_joint)

    @cached_property
    def _loads(self) -> list[list[Load]]:
        cases = [{load.member: load for load in case.loads} for case in self.cases]
        idle = (Load(name, (0.0, 0.0)) for name in self.names)
        return [[case.get(each.member, each) for case in cases] for each in idle]

    def _check_members(self) -> None:
        if len(self.members) < 2:
            raise InputError(Text("a joint needs at least two members. Add one."), "member")
        if not self.load_cases:
            raise InputError(Text("a joint needs at least one load case. Add one."), "load_case")
        for index, member in enumerate(self.members):
            key = f"member[{index + 1}]"
            if member.name in self.names[:index]:
                problem = Text('"{name}" is used twice. Rename one.')
                raise InputError(problem.format(name=member.name), f"{key}.name")
            if member.thickness < LEAST_THICKNESS:
                problem = Text(
                    "{t:g} mm is outside the guide's range. Use members at least {least:g} mm "
                    "thick."
                ).format(t=member.thickness, least=LEAST_THICKNESS)
                raise InputError(problem, f"{key}.thickness")
        thicknesses = [member.thickness for member in self.members]
        if max(thicknesses) - self.thickness > THICKNESS_STEP + 1e-9:
            problem = Text(
                "{t:g} mm is thinner than the thickest member, of {most:g} mm, by more than the "
                "{step:g} mm that the panels can take up. Glue and nail {packing:g} mm of "
                "structural packing to each of its faces, and give {most:g} mm here."
            ).format(
                t=self.thickness,
                most=max(thicknesses),
                step=THICKNESS_STEP,
                packing=(max(thicknesses) - self.thickness) / 2,
            )
            raise InputError(problem, f"member[{thicknesses.index(self.thickness) + 1}].thickness")

    def _check_loads(self, case: LoadCase, key: str) -> None:
        loaded = [load.member for load in case.loads]
        for index, name in enumerate(loaded):
            place = f"{key}[{index + 1}].member"
            require_member(name, self.names, place)
            if name in loaded[:index]:
                problem = Text('"{name}" is loaded twice. Give the sum of its forces.')
                raise InputError(problem.format(name=name), place)
        largest = max((math.hypot(*load.force) for load in case.loads), default=0.0)
        x, y = (sum(load.force[axis] for load in case.loads) for axis in (0, 1))
        left, angle = math.hypot(x, y), math.degrees(math.atan2(y, x))
        if not left <= BALANCE * largest + 1e-3:
            problem = Text(
                'the forces of "{name}" do not balance: {left:.3g} kN is left over, towards '
                "{angle:.0f}°. Give the force that each member puts on the gussets; they must "
                "cancel within {share:.0%}."
            ).format(name=case.name, left=left / 1e3, angle=angle, share=BALANCE)
            if abs(x) <= BALANCE * largest:
                problem += Text(
                    " If the joint rests on a support, its reaction is missing: add `reaction = "
                    "{up}` to this load case."
                ).format(up=f"{-y / 1e3:.4g}")
            raise InputError(problem, key)


def require_member(name: str, names: list[str], key: str) -> None:
    if name not in names:
        problem = Text('no member is called "{name}". ')
        raise InputError(problem.format(name=name) + suggest(name, names), key)


@dataclass(frozen=True)
class Product:
    """What a joint is made with."""

    fastener: Fastener
    panel: Panel
    predrilled: bool


@dataclass(frozen=True)
class Design:
    """Both panels have one outline. `groups` is the front face, in the order of the members."""

    product: Product
    outline: tuple[Point, ...]
    groups: tuple[tuple[Point, ...], ...]
    face_grain: float | None = None
    """The angle of the panels' face grain, or None where it may run any way."""
    back_offset: float = 0.0
    """How much further along its member each fastener of the back face lies."""
    fitted: bool = False
    """The `fitted` of the joint that it was made for."""

    @cached_property
    def blank(self) -> Blank:
        """Its length follows the face grain, where that is fixed."""
        return blank_of(self.outline, self.face_grain)

    def faces(self, joint: Joint) -> list[Array]:
        """For each member, the points of the front face, then those of the back if they differ."""
        offsets = np.array([0.0, self.back_offset] if self.back_offset else [0.0])[:, None, None]
        pairs = zip(joint.members, self.points, strict=True)
        return [points + offsets * member.axes[0] for member, points in pairs]

    def mirrored(self) -> "Design":
        """For the joint's mirror image, in which x is −x."""
        return replace(
            self,
            outline=written(np.multiply(self.outline[::-1], (-1, 1))),
            groups=tuple(written(points * (-1, 1)) for points in self.points),
            face_grain=None if self.face_grain is None else round(-self.face_grain % 180, 6),
        )

    @property
    def fastener_count(self) -> int:
        """On both faces."""
        return FACES * sum(len(group) for group in self.groups)

    @cached_property
    def points(self) -> tuple[Array, ...]:
        return tuple(np.array(group, dtype=float).reshape(-1, 2) for group in self.groups)
