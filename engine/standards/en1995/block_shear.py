"""A block of timber that a group of fasteners tears out at a loaded end. EN 1995-1-1 Annex A."""

import numpy as np

from ...arrays import Values


def block_shear_capacity(*, a_net_t: Values, a_net_v: Values, f_t0: float, f_v: float) -> Values:
    """F_bs,Rk, from the net areas in tension and in shear. (A.1)."""
    return np.maximum(1.5 * a_net_t * f_t0, 0.7 * a_net_v * f_v)


def plug_depth(*, m_y: Values, f_h: Values, d: Values, clamped: bool) -> Values:
    """t_ef of a fastener that bends. A thick plate clamps its head, and a thin one does not.

    (A.7) and (A.6).
    """
    return (2.0 if clamped else 1.4) * np.sqrt(m_y / (f_h * d))
