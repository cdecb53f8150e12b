"""One fastener through a panel into timber: FCBA §4.2.2 to §4.2.5, for many fasteners at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...catalogue.fasteners import Fastener
from ...catalogue.panels import Panel
from ...catalogue.timber import Grade
from ..arrays import Array, Values
from ..standards.en1995 import dowels
from .model import Product

PULL_THROUGH_DENSITY = 380.0
"""What a panel counts as under a screw's head, in kg/m³. FCBA §5.2.5."""
THIN_PANEL, THIN_PANEL_PULL_THROUGH = 12.0, 400.0
"""Under 12 mm, a screw's head holds 400 N at most. FCBA §6.2."""
_ROPE_LIMIT = {"smooth-nail": 0.15, "ring-nail": 0.5, "screw": 1.0}
_ZINC = {"none": 0.0, "zinc-12": 12.0, "zinc-25": 25.0, "stainless": 40.0}
"""In µm. Table 11 ranks stainless steel with Fe/Zn 40."""


class FastenerArrays:
    """The properties of several fasteners, as arrays. NaN stands for a value not declared."""

    def __init__(self, fasteners: Sequence[Fastener]) -> None:
        def column(name: str) -> Array:
            return np.array([getattr(fastener, name) for fastener in fasteners], dtype=float)

        self.smooth = np.array([fastener.type == "smooth-nail" for fastener in fasteners])
        self.screw = np.array([fastener.type == "screw" for fastener in fasteners])
        self.eta = column("eta") > 0
        self.d, self.length = column("diameter"), column("length")
        self.head = column("head_diameter")
        self.thread = np.nan_to_num(column("thread_length"))
        # A core that is not declared is the thinnest that EN 14592 allows. FCBA §3.2.2.
        core = _declared(column("core_diameter"), 0.6 * self.d)
        self.d_ef = np.where(self.screw & ~self.eta, np.minimum(1.1 * core, self.d), self.d)
        by_formula = dowels.yield_moment(f_u=column("f_u"), d=self.d_ef)
        self.m_y = _declared(column("yield_moment"), by_formula)
        self.f_ax, self.f_head, self.f_tens = column("f_ax"), column("f_head"), column("f_tens")
        self.rho_a = column("rho_a")
        self.rope_limit = np.array([_ROPE_LIMIT[fastener.type] for fastener in fasteners])
        self.zinc = np.array([_ZINC[fastener.coating] for fastener in fasteners])

    def penetration(self, panel: Panel) -> Array:
        """t_2."""
        return np.maximum(self.length - panel.thickness, 1e-6)

    def threaded_penetration(self, panel: Panel) -> Array:
        """l_ef."""
        return np.minimum(self.thread, self.penetration(panel))


@dataclass(frozen=True)
class Lateral:
    """The working of F_v,Rk. `modes` are (a) to (f) of FCBA (4.5), with the rope effect."""

    d: Array
    m_y: Array
    penetration: Array
    f_h1: Array
    f_h2: Array
    f_ax: Array
    modes: Array

    @property
    def capacity(self) -> Array:
        least: Array = self.modes.min(axis=0)
        return least


def lateral(fasteners: FastenerArrays, panel: Panel, grade: Grade, *, predrilled: bool) -> Lateral:
    """Characteristic capacity in single shear. FCBA (4.2) to (4.5)."""
    d = fasteners.d_ef
    if panel.material == "plywood":
        f_h1 = dowels.plywood_embedment(rho_k=panel.rho_k, d=d)
    else:
        f_h1 = dowels.board_embedment(thickness=panel.thickness, d=d)
    f_h2 = dowels.timber_embedment(rho_k=grade.rho_k, d=d, predrilled=predrilled)
    f_ax = np.where(
        fasteners.screw, _screw_axial(fasteners, panel, grade), _nail_axial(fasteners, panel, grade)
    )
    modes = dowels.single_shear(
        f_h1=f_h1,
        f_h2=f_h2,
        t1=panel.thickness,
        t2=fasteners.penetration(panel),
        d=d,
        m_y=fasteners.m_y,
        f_ax=f_ax,
        rope_limit=fasteners.rope_limit,
    )
    t_2 = fasteners.penetration(panel)
    return Lateral(d, fasteners.m_y, t_2, np.asarray(f_h1), np.asarray(f_h2), f_ax, modes)


def _nail_axial(fasteners: FastenerArrays, panel: Panel, grade: Grade) -> Array:
    """F_ax,Rk. FCBA (4.6) to (4.8); of a ring nail, only the ringed part holds."""
    d, smooth = fasteners.d, fasteners.smooth
    t_pen = np.where(smooth, fasteners.penetration(panel), fasteners.threaded_penetration(panel))
    f_ax = _declared(fasteners.f_ax, dowels.nail_withdrawal_strength(grade.rho_k))
    point = dowels.nail_withdrawal(f_ax=f_ax, d=d, t_pen=t_pen, smooth=smooth)
    head = _declared(fasteners.f_head, dowels.nail_head_strength(panel.rho_k)) * fasteners.head**2
    shank = smooth * dowels.nail_withdrawal_strength(panel.rho_k) * d * panel.thickness
    capacity: Array = np.fmin(np.minimum(point, head + shank), fasteners.f_tens)
    return capacity


def _screw_axial(fasteners: FastenerArrays, panel: Panel, grade: Grade) -> Array:
    """F_ax,Rk. FCBA (4.9); with a value left undeclared, there is no rope effect."""
    withdrawal = dowels.screw_withdrawal(
        f_ax=fasteners.f_ax,
        d=fasteners.d,
        l_ef=fasteners.threaded_penetration(panel),
        rho_k=grade.rho_k,
        rho_a=fasteners.rho_a,
    )
    head = dowels.head_pull_through(
        f_head=fasteners.f_head,
        head_diameter=fasteners.head,
        rho_k=PULL_THROUGH_DENSITY,
        rho_a=fasteners.rho_a,
    )
    if panel.thickness < THIN_PANEL:
        head = np.minimum(head, THIN_PANEL_PULL_THROUGH)
    capacity: Array = np.nan_to_num(np.minimum(np.minimum(withdrawal, head), fasteners.f_tens))
    return capacity


def _declared(values: Array, otherwise: Values) -> Array:
    return np.where(np.isnan(values), otherwise, values)


@lru_cache(maxsize=256)
def lateral_of(product: Product, grade: Grade) -> Lateral:
    """The same for one product, so that each array holds one value."""
    fastener = FastenerArrays([product.fastener])
    return lateral(fastener, product.panel, grade, predrilled=product.predrilled)


def slip_modulus(product: Product, grade: Grade) -> float:
    """K_ser of one fastener, in N/mm. FCBA (7.2)."""
    d, rho_mean = lateral_of(product, grade).d[0], (product.panel.rho_mean * grade.rho_mean) ** 0.5
    return float(dowels.slip_modulus(rho_mean=rho_mean, d=d, predrilled=product.predrilled))
