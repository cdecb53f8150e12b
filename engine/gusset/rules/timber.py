"""The resistance of a member at its group. Of the product, only the size of its holes counts."""

from collections.abc import Iterator

import numpy as np

from ....catalogue.text import Text
from ...arrays import Array
from ...checks import Check, Rule, Term
from ...standards.en1995.materials import splitting_capacity
from ...standards.en1995.members import size_factor
from ..groups import Groups

SPLITTING = Rule(
    "splitting.{name}",
    Text("{name}: splitting of the timber"),
    "EN 1995-1-1 §8.1.4, (8.4)",
    "F_v,Ed ≤ k_mod 14 b √(h_e / (1 − h_e / h)) / γ_M",
    "N",
)
SECTION = Rule(
    "member_section.{name}",
    Text("{name}: net section at the joint"),
    "EN 1995-1-1 §5.2, (6.17), (6.19)",
    "σ_t / f_t,d + σ_m / f_m,d ≤ 1; (σ_c / f_c,d)² + σ_m / f_m,d ≤ 1",
)
SHEAR = Rule(
    "member_shear.{name}",
    Text("{name}: shear within the group"),
    "EN 1995-1-1 §6.1.7",
    "1.5 V / (k_cr b h) ≤ k_mod f_v,k / γ_M",
    "MPa",
)


def checks(groups: Groups) -> Iterator[Check]:
    yield splitting(groups)
    yield _section(groups)
    yield _shear(groups)


def _bevels(groups: Groups) -> Array:
    """What a bevel takes from the edges +y and −y at the centroid, by layout.

    The shear of a moment peaks there. Nearer the tip, the member has shed its force to the
    fasteners at least as fast as it has lost its depth.
    """
    return groups.shape.bevelled_depths(groups.member, groups.centroid @ groups.member.axes[0])


def _depth(groups: Groups) -> Array:
    """By layout, what the bevels and the housings leave of the member."""
    lost = np.maximum(_bevels(groups), groups.shape.housed_depths).sum(axis=1, keepdims=True)
    return np.asarray(np.maximum(groups.member.depth - lost, 1e-3))


def _splitting_depths(groups: Groups) -> tuple[Array, Array]:
    """h and h_e for the edges +y and −y. A bevel or a housing moves the loaded edge in."""
    member, shape, lost = groups.member, groups.shape, _bevels(groups)
    extent = groups.extent - np.array([0, 0, 1, 1]) * groups.patterns.slack
    for notch in shape.notches:
        beside = (extent[..., 0] >= notch.start) & (-extent[..., 1] <= notch.end)
        edge = 0 if notch.side > 0 else 1
        lost[..., edge] = np.maximum(lost[..., edge], beside * notch.depth)
    return member.depth - lost, member.depth / 2 - lost + extent[..., [3, 2]]


def splitting(groups: Groups) -> Check:
    """Towards each edge, the whole force across the grain, or what half of the group carries."""
    joint, member = groups.joint, groups.member
    depth, effective = (h[..., None] for h in _splitting_depths(groups))
    resistance = splitting_capacity(width=joint.thickness, depth=depth, effective_depth=effective)
    k_mod, gamma = joint.k_mod("timber"), joint.gamma(joint.annex.gamma_joint)
    across, moment = np.outer((-1, 1), groups.force[:, 1]), groups.moment[:, None]
    leverage = groups.patterns.shear_leverage[groups.pattern, None, None]
    return SPLITTING.check(
        np.maximum(np.maximum(across, 0), across / 2 + np.abs(moment) * leverage),
        resistance * (k_mod / gamma),
        load_case=joint.case_names,
        terms=(
            Term("F_d sin α", np.abs(across), "N"),
            Term("M_d", moment, "N·mm"),
            Term("b", joint.thickness, "mm"),
            Term("h", depth, "mm"),
            Term("h_e", effective, "mm"),
            Term("k_mod", k_mod),
            Term("γ_M", gamma),
        ),
        name=member.name,
    )


def _factors(groups: Groups) -> Array:
    """k_mod / γ_M of the member, by load case."""
    joint, family = groups.joint, groups.member.grade.family
    gamma = joint.annex.gamma_m[family if family in ("glulam", "lvl") else "solid"]
    return joint.k_mod("timber") / joint.gamma(gamma)


def _section(groups: Groups) -> Check:
    """What goes through the gussets, on the section less its bevels, housings and drilled holes.

    A member that runs through may be pulled from either side, so its force counts as tension.
    """
    joint, member, grade = groups.joint, groups.member, groups.member.grade
    above, below = groups.shape.housed_depths
    depth, (axial, across) = _depth(groups), groups.force.T
    holes = np.zeros(1)
    if groups.product.predrilled:
        holes = groups.d * groups.patterns.holes_in_line[groups.pattern, None]
    area = joint.thickness * np.maximum(depth - holes, 1e-3)
    # A member that ends here also has the moment of its shear, out to the last fastener.
    beyond = groups.patterns.extent[groups.pattern, :1] * (not member.runs_on)
    moment = np.abs(groups.moment) + np.abs(across) * beyond + np.abs(axial * (above - below)) / 2
    k_h = size_factor(max(member.depth, joint.thickness), glulam=grade.family == "glulam")
    k_h, factors = 1.0 if grade.family == "lvl" else k_h, _factors(groups)
    f_t, f_c, f_m = k_h * grade.f_t0 * factors, grade.f_c0 * factors, k_h * grade.f_m * factors
    direct, bending = np.abs(axial) / area, moment / (area * depth / 6)
    pulled = (axial > 0) | member.through
    return SECTION.check(
        np.where(pulled, direct / f_t, (direct / f_c) ** 2) + bending / f_m,
        1.0,
        load_case=joint.case_names,
        terms=(
            Term("N", axial, "N"),
            Term("M", moment, "N·mm"),
            Term("A_net", area, "mm²"),
            Term("k_h", k_h),
            Term("f_t,d", f_t, "MPa"),
            Term("f_c,d", f_c, "MPa"),
            Term("f_m,d", f_m, "MPa"),
        ),
        name=member.name,
    )


def _shear(groups: Groups) -> Check:
    """The force across the grain, or what the fasteners on one side of the centroid put on it.

    Where a member runs on, a force that comes with no moment is a reaction or a load that acts on
    it at the joint. Only the fasteners on one side of that point then shear the member.
    """
    joint, member, patterns = groups.joint, groups.member, groups.patterns
    across, heavier = np.abs(groups.force[:, 1]), patterns.heavier_side[groups.pattern, None]
    share = np.ones(1)
    if member.runs_on:
        ahead, behind = groups.extent[:, :1], groups.extent[:, 1:2]
        spread = np.minimum(np.maximum(ahead, behind) / np.maximum(ahead + behind, 1e-9), 1)
        share = np.where(joint.at_origin[groups.index] > 0, spread, heavier)
        share = np.where(joint.moments[groups.index] == 0, share, 1.0)
    from_moment = np.abs(groups.moment) * patterns.shear_leverage[groups.pattern, None]
    shear = np.maximum(across * share, across * heavier + from_moment)
    solid = member.grade.family not in ("glulam", "lvl")
    k_cr = joint.annex.crack_factor(
        depth=member.depth, solid=solid, service_class=joint.service_class
    )
    depth = _depth(groups)
    return SHEAR.check(
        1.5 * shear / (k_cr * joint.thickness * depth),
        member.grade.f_v * _factors(groups),
        load_case=joint.case_names,
        terms=(
            Term("V", shear, "N"),
            Term("k_cr", k_cr),
            Term("b", joint.thickness, "mm"),
            Term("h", depth, "mm"),
            Term("f_v,k", member.grade.f_v, "MPa"),
            Term("k_mod", joint.k_mod("timber")),
        ),
        name=member.name,
    )
