"""The resistance of a group's fasteners. Every capacity here is a multiple of F_v,Rd."""

from collections.abc import Iterator

import numpy as np

from ....catalogue.text import Text
from ...arrays import Array
from ...checks import Check, Rule, Term
from ...geometry import norm
from ...standards.en1995.dowels import SINGLE_SHEAR_MODES
from ..groups import Groups
from ..model import FACES

SHEAR = Rule(
    "fastener_shear.{name}",
    Text("{name}: most loaded fastener"),
    "FCBA (4.5), (4.13), (4.14), §7.2; EN 1995-1-1 (8.6)",
    "|F_d / n + M_d ρ / Σρ²| / 2 ≤ F_v,Rd = k_mod min(F_a … F_f) / γ_M",
    "N",
)
ROWS = Rule(
    "effective_number.{name}",
    Text("{name}: rows along the grain"),
    "FCBA (4.10)–(4.13); EN 1995-1-1 (8.1), (8.17)",
    "F_d cos α + F_M ≤ 2 Σn_ef F_v,Rd",
    "N",
)
REVERSAL = Rule(
    "reversal.{name}",
    Text("{name}: lasting forces that reverse"),
    "EN 1995-1-1 §8.1.5",
    Text("the fasteners carry F_t,d + 0.5 F_c,d and F_c,d + 0.5 F_t,d"),
    "N",
)


def checks(groups: Groups) -> Iterator[Check]:
    """Both limits of FCBA (4.13), and the same again for lasting forces that reverse."""
    yield _shear(groups)
    yield _rows(groups)
    if groups.joint.lasting.sum() > 1:
        yield from _reversal(groups)


def design_capacity(groups: Groups) -> Array:
    """F_v,Rd by load case."""
    factors = groups.joint.connection_factors(groups.product.panel.material)
    return float(groups.lateral.capacity[0]) * factors


def _largest_force(groups: Groups, force: Array, moment: Array) -> Array:
    """On one fastener. A lone fastener is a hinge, which no moment can be put on."""
    if not moment.any():
        return np.asarray(norm(force) / (FACES * groups.count[:, None]))
    arms = groups.patterns.outer_arms[groups.pattern].transpose(2, 1, 0)[..., None]
    along, across = force.T[:, None] / groups.count[:, None]
    rotation = moment / groups.polar[:, None]
    squares, sideways = rotation * arms[1], rotation * arms[0]
    # These arrays are the largest of a search, so they are worked on in place.
    squares -= along
    squares *= squares
    sideways += across
    sideways *= sideways
    squares += sideways
    hinged = (groups.polar[:, None] < 1e-6) & (np.abs(moment) > 1.0)
    return np.where(hinged, np.inf, np.sqrt(squares.max(axis=0)) / FACES)


def _shear(groups: Groups) -> Check:
    joint, panel = groups.joint, groups.product.panel

    def terms() -> Iterator[Term]:
        working = groups.lateral
        gamma = joint.gamma(joint.annex.gamma_joint)
        yield Term("F_d", norm(groups.force), "N")
        yield Term("M_d", groups.moment, "N·mm")
        yield Term("n", groups.count[:, None])
        yield Term("Σρ²", groups.polar[:, None].round(6), "mm²")
        yield Term("d", working.d, "mm")
        yield Term("t_1", panel.thickness, "mm")
        yield Term("t_2", working.penetration, "mm")
        yield Term("f_h,1,k", working.f_h1, "MPa")
        yield Term("f_h,2,k", working.f_h2, "MPa")
        yield Term("M_y,Rk", f"{working.m_y[0]:.0f} N·mm")
        yield Term("F_ax,Rk", f"{working.f_ax[0]:.0f} N")
        for mode, value in zip(SINGLE_SHEAR_MODES, working.modes[:, 0], strict=True):
            yield Term(f"F_{mode}", f"{value:.0f} N")
        yield Term("F_v,Rk", f"{working.capacity[0]:.0f} N")
        yield Term("k_mod", joint.connection_factors(panel.material) * gamma)
        yield Term("γ_M", gamma)

    return SHEAR.check(
        _largest_force(groups, groups.force, groups.moment),
        design_capacity(groups),
        load_case=joint.case_names,
        terms=terms,
        name=groups.member.name,
    )


def _rows(groups: Groups) -> Check:
    """The force along the grain is shared by n_ef, and a moment adds to the worst row."""
    effective = groups.patterns.effective_count[groups.pattern, None]
    along, capacity = np.abs(groups.force[:, 0]), design_capacity(groups)
    leverage = groups.patterns.row_leverage[groups.pattern, None]
    from_moment = np.abs(groups.moment) * (leverage * effective)
    return ROWS.check(
        along + from_moment,
        FACES * effective * capacity,
        load_case=groups.joint.case_names,
        terms=(
            Term("F_d cos α", along, "N"),
            Term("F_M", from_moment, "N"),
            Term("Σn", groups.count[:, None]),
            Term("Σn_ef", effective),
            Term("F_v,Rd", capacity, "N"),
        ),
        name=groups.member.name,
    )


def with_reverse(values: Array, lasting: Array) -> Array:
    """Along a last axis of load cases, each lasting value with half of the largest opposite one."""
    values = values * lasting
    lowest, highest = values.min(axis=-1, keepdims=True), values.max(axis=-1, keepdims=True)
    reverse = np.where(values > 0, np.minimum(lowest, 0), np.maximum(highest, 0))
    return np.asarray(values - 0.5 * reverse * (np.abs(values) > 1.0))


def _reversal(groups: Groups) -> Iterator[Check]:
    """The force along the grain, that across it and the moment each gain half of their reverse."""
    lasting = groups.joint.lasting
    force, moment = with_reverse(groups.force.T, lasting).T, with_reverse(groups.moment, lasting)
    added = (force.T - groups.force.T * lasting, moment - groups.moment * lasting)
    if all(np.abs(each).max(initial=0) < 1e-3 for each in added):
        return
    patterns, pattern = groups.patterns, groups.pattern[:, None]
    along = np.abs(force[:, 0]) / patterns.effective_count[pattern]
    in_row = (along + np.abs(moment) * patterns.row_leverage[pattern]) / FACES
    yield REVERSAL.check(
        np.maximum(_largest_force(groups, force, moment), in_row),
        design_capacity(groups),
        load_case=groups.joint.case_names,
        terms=(
            Term("F_d", norm(groups.force), "N"),
            Term("F_d + 0.5 F_r", norm(force), "N"),
            Term("M_d + 0.5 M_r", moment, "N·mm"),
        ),
        name=groups.member.name,
    )
