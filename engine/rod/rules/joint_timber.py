"""The timber round the rods of a joint: its net section, splitting and block shear."""

import math
from typing import Any

from ....catalogue.text import Text
from ...checks import Check, Rule, Term
from ...standards.en1995.block_shear import block_shear_capacity, plug_depth
from ..member import Member
from ..model import Layout, LoadCase, RodApplication
from .shared import PRODUCT, WIDEST_STRIP, net_width, splitting_check, splitting_rule

_NAMES = {"head": Text("head member"), "tip": Text("tip member")}

NET_TENSION = Rule(
    "net-section.{name}",
    Text("Net section: {member}"),
    PRODUCT + "; EN 1995-1-1 §5.2, §6.1.2",
    "N_d / A_net ≤ f_t,0,d",
    "MPa",
)
SPLIT_SIDEWAYS = splitting_rule(
    "splitting.lateral.{name}", Text("Splitting by the lateral force: {member}")
)
SPLIT_AT_TIPS = splitting_rule(
    "splitting.axial.{name}", Text("Splitting at the rods' tips: {member}")
)
BLOCK_SHEAR = Rule(
    "block-shear.{name}",
    Text("Block shear: {member}"),
    "EN 1995-1-1 (A.1)",
    "V_d ≤ max(1.5 A_net,t f_t,0,k; 0.7 A_net,v f_v,k) k_mod / γ_M",
    "N",
)


def member_checks(
    use: RodApplication,
    layout: Layout,
    case: LoadCase,
    name: str,
    member: Member,
    depth: float,
    size: tuple[float, float],
) -> list[Check]:
    """For a member that the rods enter by `depth`, over a joint of this length and width."""
    length, width = size
    names: dict[str, Any] = {"name": name, "member": _NAMES[name]}
    checks = []
    # A member that the rods go right through has no plane beyond their tips to split along.
    if case.axial > 0 and name == "tip" and member.grain != "end" and member.clt != "edge":
        if member.grain == "along":
            breadth = held_width(width, layout)
        else:
            breadth = held_length(length, layout)
        checks.append(
            splitting_check(
                SPLIT_AT_TIPS,
                use,
                case,
                case.axial,
                b=breadth,
                h=member.thickness,
                h_e=depth,
                **names,
            )
        )
    if member.clt:
        return checks
    if case.lateral and member.grain != "along":
        breadth = depth if member.grain == "across" else held_width(width, layout)
        furthest = (length + layout.span_along) / 2
        checks.append(
            splitting_check(
                SPLIT_SIDEWAYS, use, case, case.lateral, b=breadth, h=length, h_e=furthest, **names
            )
        )

    if member.grain == "along" and case.lateral:
        force, area = abs(case.lateral), net_width(width, layout) * member.thickness
    elif member.grain == "end" and case.axial:
        hole = math.pi * layout.rod.drill_diameter**2 / 4 / math.sin(math.radians(layout.angle))
        force, area = abs(case.axial), max(length * width - use.count(layout) * hole, 1e-6)
    else:
        return checks
    strength = member.grade.f_t0 * use.timber_factor(case, member.grade)
    terms = Term("N_d", force, "N"), Term("A_net", area, "mm²")
    return [
        *checks,
        NET_TENSION.check(force / area, strength, load_case=case.name, terms=terms, **names),
    ]


def block_shear_check(
    use: RodApplication,
    layout: Layout,
    case: LoadCase,
    name: str,
    member: Member,
    depth: float,
    *,
    threaded: bool,
) -> Check:
    """The timber between the outer rods tears out along the grain, towards the nearest end allowed.

    Rods that hold by their thread load the whole `depth` that they enter. Others bend, and load
    the timber only as far as their hinge, by (A.7).
    """
    rod, grade = layout.rod, member.grade
    gap = min(layout.spacing_along, WIDEST_STRIP * layout.d) - rod.drill_diameter
    end = member.clearances(axial=False).end * layout.d - rod.drill_diameter / 2
    along = end + (layout.along - 1) * max(gap, 0.0)
    across = (layout.across - 1) * max(layout.spacing_across - rod.drill_diameter, 0.0)
    sheared = 2 * along * depth
    if not threaded:
        hinge = plug_depth(
            m_y=rod.yield_moment, f_h=member.embedment(rod, layout.angle), d=layout.d, clamped=True
        )
        sheared = min(sheared, along * (across + 2 * float(hinge)))
    strength = block_shear_capacity(
        a_net_t=across * depth, a_net_v=sheared, f_t0=grade.f_t0, f_v=grade.f_v
    )
    factor = use.joint_factor(case)
    return BLOCK_SHEAR.check(
        abs(case.lateral),
        strength * factor,
        load_case=case.name,
        terms=lambda: (
            Term("A_net,t", across * depth, "mm²"),
            Term("A_net,v", sheared, "mm²"),
            Term("k_mod / γ_M", factor),
        ),
        name=name,
        member=_NAMES[name],
    )


def held_length(length: float, layout: Layout) -> float:
    return _held(length, layout.along, layout.spacing_along, layout.d)


def held_width(width: float, layout: Layout) -> float:
    return _held(width, layout.across, layout.spacing_across, layout.d)


def _held(size: float, count: int, spacing: float, d: float) -> float:
    """How much of a member's breadth a line of rods can load."""
    strip = WIDEST_STRIP * d
    return min(size, strip + (count - 1) * min(spacing, strip))
