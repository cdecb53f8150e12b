"""What each shear plane of a screw can carry, and how stiff it is.

A lap turns freely about its screw. It rocks about the other two axes by prying: the faces bear
on one side of the screw, which is pulled.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...catalogue.challenge import StoreScrew
from ...catalogue.timber import Grade
from ..arrays import Array, Values
from ..standards.en1995 import dowels
from .assembly import components
from .fixings import Fixings, pairs_within
from .rules import Indices, measured
from .solids import OSB_DENSITY, Solids, cross, unit

STEEL = 600.0
"""MPa. It gives Annex 2's M_y,k = 180 d^2.6."""
PANEL_HEAD_DENSITY = 380.0
"""The most that a head's pull-through may count on in a panel, as in the FCBA guide's tables."""
PRESSURE_ARM = 2 / 3
"""Contact pressure grows linearly from the screw to the edge of the lap."""
PRIED = 0.8
"""The share of a builder's error that is taken off a screw's lever. It is less than all, since a
screw that is off centre is softer too, and so takes less of the moment."""
REACH = 75.0
"""Faces further than this from a screw are not counted as clamped by it."""
SPIN = 1e3
"""N·mm/rad about the screw: enough to solve a mechanism and name it, too little to hide it."""
_RAYS = np.linspace(0, 2 * np.pi, 24, endpoint=False)


@dataclass(frozen=True)
class Laps:
    """One value for each shear plane. Capacities are characteristic."""

    axes: Array
    """Rows: along the screw, along the grain of the head-side piece, and across it."""
    stiffness: Array
    """Mean values, along and about those axes."""
    prying: Array
    """(planes, 8, 2). A rocking moment's largest product with these is the contact force."""
    area: Array
    embedment: Array
    thickness: Array
    """(planes, 2), as used in Johansen's formulas."""
    shear: Array
    partner: Indices
    """The other plane of a screw through three pieces; otherwise the plane itself."""
    double_shear: Array
    pull: Array
    """(planes, 3): withdrawal, pull-through of the head, and the steel."""
    row_loss: Array
    """(planes, 2): n / n_ef in each piece."""

    @classmethod
    def of(cls, fixings: Fixings, solids: Solids, grade: Grade, spare: float = 0.0) -> "Laps":
        """A builder's error of `spare` may shorten a lever, or line up staggered screws."""
        planes = fixings.planes
        passes = np.column_stack([planes, planes + 1])
        screw, d = fixings.screw[planes], fixings.diameter[planes]
        normal = fixings.direction[screw]
        sideways = unit(cross(normal, solids.axes[fixings.piece[planes], 0]))
        axes = np.stack([normal, cross(sideways, normal), sideways], axis=1)
        edges, distances = _patch(fixings, solids, passes, axes)
        rays = np.stack([np.cos(_RAYS), np.sin(_RAYS)])
        radius = 1 / np.maximum((edges / distances[..., None] @ rays).max(axis=1), 1 / REACH)

        first, last = (
            np.flatnonzero(fixings.is_first)[screw],
            np.flatnonzero(fixings.is_last)[screw],
        )
        depth = np.maximum(fixings.depth, 0.1)
        panel = solids.is_panel[fixings.piece]
        f_h = np.where(
            panel,
            dowels.board_embedment(thickness=depth, d=fixings.diameter),
            dowels.timber_embedment(rho_k=grade.rho_k, d=fixings.diameter, predrilled=True),
        )
        m_y = dowels.yield_moment(f_u=STEEL, d=d)
        # A piece between two planes gives each of them half its thickness.
        t = np.where(fixings.is_first | fixings.is_last, depth, depth / 2)[passes]
        single = dowels.single_shear(
            f_h1=f_h[planes], f_h2=f_h[planes + 1], t1=t[:, 0], t2=t[:, 1], d=d, m_y=m_y
        )
        double = dowels.double_shear(
            f_h1=np.minimum(f_h[first], f_h[last]),
            f_h2=f_h[first + 1],
            t1=np.minimum(depth[first], depth[last]),
            t2=depth[first + 1],
            d=d,
            m_y=m_y,
        )
        own, three = np.arange(len(planes)), last - first == 2

        f_ax, f_head, f_tens = np.array([(r.f_ax, r.f_head, r.f_tens) for r in fixings.rows])[
            screw
        ].T
        under_head = np.where(panel[first], PANEL_HEAD_DENSITY, grade.rho_k)
        pull = [
            dowels.screw_withdrawal(f_ax=f_ax, d=d, l_ef=depth[last], rho_k=grade.rho_k),
            dowels.head_pull_through(f_head=f_head, head_diameter=2 * d, rho_k=under_head),
            f_tens,
        ]
        density = np.sqrt(np.where(panel, OSB_DENSITY, grade.rho_mean)[passes].prod(axis=1))
        slip = dowels.slip_modulus(rho_mean=density, d=d, predrilled=True)
        axial = axial_stiffness(d=d, depth=depth[last], e_90=grade.e_90)
        rocking = axial * (PRESSURE_ARM * distances.min(axis=1)) ** 2
        levers = np.maximum(distances - PRIED * spare, 1.0)
        return cls(
            axes=axes,
            stiffness=np.column_stack([axial, slip, slip, np.full(len(d), SPIN), rocking, rocking]),
            # The contact force C acts at p, where C p = M × n = (M_z, −M_y).
            prying=edges[..., ::-1] * (-1, 1) / (PRESSURE_ARM * levers[..., None]),
            area=np.pi * (radius**2).mean(axis=1),
            embedment=f_h[passes],
            thickness=t,
            shear=single.min(axis=0),
            partner=np.where(three, np.where(planes == first, own + 1, own - 1), own),
            double_shear=np.where(three, double.min(axis=0), single.min(axis=0)),
            pull=np.column_stack(pull),
            row_loss=_row_loss(fixings, passes, 2 * spare),
        )


@cache
def screw_shear(screw: StoreScrew, thickness: float, grade: Grade) -> float:
    """F_v,Rk of one screw through timber so thick, with the rest of its length in another piece."""
    f_h = dowels.timber_embedment(rho_k=grade.rho_k, d=screw.diameter, predrilled=True)
    m_y, rest = dowels.yield_moment(f_u=STEEL, d=screw.diameter), screw.length - thickness
    modes = dowels.single_shear(
        f_h1=f_h, f_h2=f_h, t1=thickness, t2=rest, d=screw.diameter, m_y=m_y
    )
    return float(modes.min())


@cache
def head_pull(screw: StoreScrew, grade: Grade) -> float:
    """F_head,Rk in timber."""
    diameter = 2 * screw.diameter
    return float(
        dowels.head_pull_through(f_head=screw.f_head, head_diameter=diameter, rho_k=grade.rho_k)
    )


def axial_stiffness(*, d: Values, depth: Values, e_90: float) -> Values:
    """The thread (25 d l_ef) in series with the head, a rigid punch of 2d across the grain."""
    return 1 / (1 / (25 * d * depth) + 1 / (e_90 * 2 * d))


def joint_sides(fixings: Fixings) -> Indices:
    """(planes, 2): a number for each piece of each joint."""
    pieces = fixings.plane_pieces
    return np.asarray(2 * fixings.joint[:, None] + (pieces > pieces[:, ::-1]))


def _patch(fixings: Fixings, solids: Solids, passes: Indices, axes: Array) -> tuple[Array, Array]:
    """The eight edges of the two faces: their outward normals in the plane, and their distances."""
    piece, side = fixings.piece[passes], fixings.side[passes]
    directions = np.concatenate([solids.axes[piece, 0], solids.axes[piece, side]], axis=1)
    normals = directions @ axes[:, 1:].transpose(0, 2, 1)
    half = np.concatenate([solids.half[piece, 0], solids.half[piece, side]], axis=1)
    offset = np.concatenate([fixings.point[passes, 0], fixings.across[passes]], axis=1)
    distances = np.concatenate([half - offset, half + offset], axis=1)
    return np.concatenate([normals, -normals], axis=1), np.clip(distances, 1.0, REACH)


def _row_loss(fixings: Fixings, passes: Indices, spare: float) -> Array:
    """Screws of a joint less than d apart across the grain are a row. EN 1995-1-1 §8.3.1.1(8)."""
    flat = passes.ravel()
    first, second = pairs_within(joint_sides(fixings).ravel())
    d = fixings.diameter[flat]
    along = np.abs(fixings.point[flat[first], 0] - fixings.point[flat[second], 0])
    across = np.abs(fixings.across[flat[first]] - fixings.across[flat[second]])
    in_row = (measured(across) < d[first] + spare) & (along < 14 * d[first])
    first, second = first[in_row], second[in_row]
    row = components(len(flat), zip(first.tolist(), second.tolist(), strict=True))
    spacing = np.full(len(flat), 1e9)
    np.minimum.at(spacing, row[first], along[in_row])
    count = np.bincount(row)[row]
    loss = count / dowels.effective_count(count, spacing=spacing[row], d=d)
    return np.asarray(loss).reshape(-1, 2)
