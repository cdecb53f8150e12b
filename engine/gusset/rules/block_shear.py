"""The timber between a group's outer rows, which may be pulled out of the member's end.

Annex A of EN 1995-1-1 is written for steel plates. A panel loads the timber in the same way, and
clamps a fastener's head no less than a thin plate does. The block either goes right through the
member, or comes out of each face as a plug.
"""

import math
from collections.abc import Iterator

import numpy as np

from ....catalogue.text import Text
from ...arrays import Array
from ...checks import Check, Rule, Term
from ...standards.en1995.block_shear import block_shear_capacity, plug_depth
from ..groups import Groups
from ..model import FACES

BLOCK_SHEAR = Rule(
    "block_shear.{name}",
    Text("{name}: block or plug torn from the timber"),
    "EN 1995-1-1 (A.1)–(A.6)",
    "F_t,d ≤ max(1.5 A_net,t f_t,0,k; 0.7 A_net,v f_v,k) k_mod / γ_M",
    "N",
)


def checks(groups: Groups) -> Iterator[Check]:
    """With the plugs that the group's own fasteners would tear out."""
    working = groups.lateral
    t_1 = float(working.penetration[0])
    t_ef = plug_depth(m_y=working.m_y[0], f_h=working.f_h2[0], d=working.d[0], clamped=False)
    # A fastener too stiff to bend turns in the timber instead, and loads 0.4 of its length.
    yield from _checks(groups, t_1, min(float(t_ef), 0.4 * t_1))


def through_checks(groups: Groups) -> Iterator[Check]:
    """With the block through the whole member alone. No product of this diameter holds more."""
    yield from _checks(groups, math.inf, math.inf)


def _checks(groups: Groups, t_1: float, t_ef: float) -> Iterator[Check]:
    """A member that runs through has no end for a block to come out of."""
    joint, member, patterns = groups.joint, groups.member, groups.patterns
    if member.through:
        return
    width = patterns.extent[:, 2:].sum(axis=1) - (patterns.holes_in_line - 1) * groups.d
    l_t, l_v = np.maximum(width, 0)[groups.pattern, None], _sheared_length(groups)[:, None]
    a_net_t = l_t * min(FACES * t_1, joint.thickness)
    a_net_v = l_v * np.minimum(FACES * (l_t / 2 + t_ef), joint.thickness)
    f_t0, f_v = member.grade.f_t0, member.grade.f_v
    k_mod, gamma = joint.k_mod("timber"), joint.gamma(joint.annex.gamma_joint)
    yield BLOCK_SHEAR.check(
        np.maximum(groups.force[:, 0], 0),
        block_shear_capacity(a_net_t=a_net_t, a_net_v=a_net_v, f_t0=f_t0, f_v=f_v) * k_mod / gamma,
        load_case=joint.case_names,
        terms=lambda: (
            Term("L_net,t", l_t, "mm"),
            Term("L_net,v", l_v, "mm"),
            Term("t_1", t_1, "mm"),
            Term("t_ef", t_ef, "mm"),
            Term("A_net,t", a_net_t, "mm²"),
            Term("A_net,v", a_net_v, "mm²"),
            Term("k_mod", k_mod),
            Term("γ_M", gamma),
        ),
        name=member.name,
    )


def _sheared_length(groups: Groups) -> Array:
    """L_net,v: along both outer rows, from the furthest fastener to the end, less the holes."""
    member, shape = groups.member, groups.shape
    furthest, holes = (each[groups.pattern] for each in groups.patterns.outer_rows)
    along, across = groups.centroid @ member.axes[0], groups.extent[:, 2:] * (1, -1)
    furthest, end = along[:, None] + furthest, np.full(across.shape, -math.inf)
    for cut in shape.cuts:
        facing, leaning = member.axes @ cut.normal
        if facing > 1e-6:
            end = np.maximum(end, (cut.offset - leaning * across) / facing)
    for notch in shape.notches:
        met = (notch.side * across > member.depth / 2 - notch.depth) & (notch.end < furthest)
        end = np.where(met, np.maximum(end, notch.end), end)
    return np.asarray(np.maximum(furthest - end - (holes - 0.5) * groups.d, 0).sum(axis=1))
