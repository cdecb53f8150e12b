"""Nails, screws and dowels under lateral load. EN 1995-1-1 §8.2 and §8.3, in N and mm."""

import numpy as np

from ...arrays import Array, Values

SINGLE_SHEAR_MODES = "abcdef"
DOUBLE_SHEAR_MODES = "ghjk"
ULTIMATE_SLIP = 2 / 3
"""K_u over K_ser. (2.1)."""


def timber_embedment(*, rho_k: Values, d: Values, predrilled: bool) -> Values:
    """f_h,k for a nail or a screw of up to 6 mm. (8.15) and (8.16)."""
    return 0.082 * rho_k * (1 - 0.01 * d if predrilled else d**-0.3)


def plywood_embedment(*, rho_k: Values, d: Values) -> Values:
    """(8.20)."""
    return 0.11 * rho_k * d**-0.3


def board_embedment(*, thickness: Values, d: Values) -> Values:
    """OSB and particleboard. (8.22)."""
    return 65 * d**-0.7 * thickness**0.1


def yield_moment(*, f_u: Values, d: Values) -> Values:
    """M_y,Rk of a round shank. (8.14) and (8.30)."""
    return 0.3 * f_u * d**2.6


def least_undrilled_thickness(*, rho_k: Values, d: Values, splits_easily: bool = False) -> Values:
    """Of timber that is nailed without predrilling. (8.18), and (8.19) where it splits easily."""
    return (2 if splits_easily else 1) * np.maximum(7 * d, (13 * d - 30) * rho_k / 400)


def single_shear(
    *,
    f_h1: Values,
    f_h2: Values,
    t1: Values,
    t2: Values,
    d: Values,
    m_y: Values,
    f_ax: Values = 0.0,
    rope_limit: Values = 0.0,
) -> Array:
    """Modes (a) to (f) along the first axis; F_v,Rk is the least. (8.6).

    The rope effect `f_ax` / 4 is capped at `rope_limit` times the Johansen part. §8.2.2(2).
    """
    beta, ratio = f_h2 / f_h1, t2 / t1
    root_c = np.sqrt(beta + 2 * beta**2 * (1 + ratio + ratio**2) + beta**3 * ratio**2)
    root_e = np.sqrt(
        2 * beta**2 * (1 + beta) + 4 * beta * (1 + 2 * beta) * m_y / (f_h1 * d * t2**2)
    )
    one_hinge, two_hinges = _hinge_modes(f_h1, beta, t1, d, m_y)
    yielding = (
        f_h1 * t1 * d / (1 + beta) * (root_c - beta * (1 + ratio)),
        one_hinge,
        1.05 * f_h1 * t2 * d / (1 + 2 * beta) * (root_e - beta),
        two_hinges,
    )
    return _modes((f_h1 * t1 * d, f_h2 * t2 * d), yielding, f_ax, rope_limit)


def double_shear(
    *,
    f_h1: Values,
    f_h2: Values,
    t1: Values,
    t2: Values,
    d: Values,
    m_y: Values,
    f_ax: Values = 0.0,
    rope_limit: Values = 0.0,
) -> Array:
    """Modes (g), (h), (j) and (k) along the first axis, per shear plane. (8.7)."""
    yielding = _hinge_modes(f_h1, f_h2 / f_h1, t1, d, m_y)
    return _modes((f_h1 * t1 * d, 0.5 * f_h2 * t2 * d), yielding, f_ax, rope_limit)


def nail_withdrawal_strength(rho_k: Values) -> Values:
    """f_ax,k of a smooth nail. (8.25)."""
    return 20e-6 * rho_k**2


def nail_head_strength(rho_k: Values) -> Values:
    """f_head,k of a smooth nail. (8.26)."""
    return 70e-6 * rho_k**2


def nail_withdrawal(*, f_ax: Values, d: Values, t_pen: Values, smooth: Values) -> Values:
    """The point of one nail. (8.23a) and (8.24a), reduced for a short point by §8.3.2(7)."""
    anchorage = np.clip(np.where(smooth, t_pen / (4 * d) - 2, t_pen / (2 * d) - 3), 0, 1)
    return anchorage * f_ax * d * t_pen


def screw_withdrawal(
    *, f_ax: Values, d: Values, l_ef: Values, rho_k: Values, rho_a: Values = 350.0
) -> Values:
    """One screw square to the grain, from its declared f_ax,k. (8.40a)."""
    return f_ax * d * l_ef * (rho_k / rho_a) ** 0.8


def head_pull_through(
    *, f_head: Values, head_diameter: Values, rho_k: Values, rho_a: Values = 350.0
) -> Values:
    """One screw, from its declared f_head,k. (8.40b)."""
    return f_head * head_diameter**2 * (rho_k / rho_a) ** 0.8


def effective_count(count: Values, *, spacing: Values, d: Values) -> Values:
    """Fasteners that count in one row along the grain. (8.17), Table 8.1."""
    return count ** np.interp(spacing / d, (4, 7, 10, 14), (0.5, 0.7, 0.85, 1.0))


def slip_modulus(*, rho_mean: Values, d: Values, predrilled: bool) -> Values:
    """K_ser per shear plane and fastener. Table 7.1."""
    return rho_mean**1.5 * (d / 23 if predrilled else d**0.8 / 30)


def _hinge_modes(
    f_h1: Values, beta: Values, t1: Values, d: Values, m_y: Values
) -> tuple[Values, Values]:
    root = np.sqrt(2 * beta * (1 + beta) + 4 * beta * (2 + beta) * m_y / (f_h1 * d * t1**2))
    return (
        1.05 * f_h1 * t1 * d / (2 + beta) * (root - beta),
        1.15 * np.sqrt(2 * beta / (1 + beta)) * np.sqrt(2 * m_y * f_h1 * d),
    )


def _modes(
    crushing: tuple[Values, ...], yielding: tuple[Values, ...], f_ax: Values, rope_limit: Values
) -> Array:
    roped = [part + np.minimum(f_ax / 4, rope_limit * part) for part in yielding]
    return np.array(np.broadcast_arrays(*crushing, *roped), dtype=float)
