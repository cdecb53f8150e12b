"""The pieces under the forces of the analysis, by Annex 2's formulas, with no size effect."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...catalogue.text import Text
from ...catalogue.timber import Grade
from ..arrays import Array, Values
from ..checks import Check, Rule, Term
from ..solver import PeakForces
from ..standards.en1995.member_checks import member_checks
from ..standards.en1995.members import K_CR, BucklingLengths, Strengths, member_utilisations
from .built import Built
from .governing import Worst
from .loading import Case
from .rules import ANNEX, GAMMA_M, K_MOD, KMOD_OVER_GAMMA, Indices, check_each
from .structure import OSB_MODULUS, Frame

# OSB/3 in its weaker direction, from the FCBA guide's Table 9. Bending in the panel's plane is
# limited by its tensile strength, which is therefore taken for all bending.
OSB_TENSION, OSB_COMPRESSION, OSB_SHEAR, OSB_ROLLING = 7.0, 12.7, 6.8, 1.0
_FROM_ANNEX = dict.fromkeys(
    ("tension", "compression", "bending", "tension_bending", "compression_bending"), ANNEX
)
PANEL_BENDING = Rule(
    "member.panel_cross_bending",
    Text("OSB bent across its width"),
    Text("FCBA guide, Table 9"),
    "6 Σ F e / (b_ef t²) ≤ f_m,d",
    "MPa",
)
PANEL_SHEAR = Rule(
    "member.panel_rolling_shear",
    Text("OSB in rolling shear"),
    PANEL_BENDING.clause,
    "1.5 V_d / (b t) ≤ f_r,d",
    "MPa",
)


@dataclass(frozen=True)
class Members:
    checks: Callable[[], list[Check]]
    """Writes out each rule, for the piece which it uses most."""
    worst: Worst
    """Of each piece and of each rule."""
    utilisation: Array
    case: Indices
    """The one that uses it most."""
    tension: Array
    compression: Array
    moment: Array
    buckling_length: Array
    """About the weak axis, where the piece is most used. Every array has a value a piece."""


def check_members(
    built: Built,
    frame: Frame,
    peaks: PeakForces,
    lengths: BucklingLengths,
    link_forces: Array,
    cases: Sequence[Case],
) -> Members:
    solids, piece, grade = built.solids, frame.element_piece, built.problem.store.grade
    width, depth = 2 * solids.half[piece, 2], 2 * solids.half[piece, 1]
    strengths = piece_strengths(grade, solids.is_panel[piece], frame.softening)
    by_case, worst, largest = np.zeros(peaks.tension.T.shape).T, {}, []
    # Without an axial force an interaction only repeats the bending check.
    applies = {"tension_bending": peaks.tension > 1, "compression_bending": peaks.compression > 1}
    for rule, ratio in member_utilisations(peaks, width, depth, strengths, lengths).items():
        by_case = np.maximum(by_case, ratio)
        shown = ratio * (applies[rule] | (ratio > 1)) if rule in applies else np.asarray(ratio)
        element = int(shown.max(axis=0).argmax())
        worst[rule] = int(shown[:, element].argmax()), element
        largest.append(shown[worst[rule]])
    by_case = np.nan_to_num(by_case, nan=np.inf)

    def written(rule: str, case: int, element: int) -> list[Check]:
        name = solids.names[piece[element]]
        own = (
            np.broadcast_to(each, by_case.shape)[case, element] for each in vars(lengths).values()
        )
        checks = member_checks(
            name,
            peaks[case : case + 1, element],
            width[element],
            depth[element],
            piece_strengths(grade, solids.is_panel[piece[element]], frame.softening),
            BucklingLengths(*own),
            load_cases=[cases[case].name],
            clauses=_FROM_ANNEX,
        )
        return [replace(c, id=f"member.{rule}") for c in checks if c.id == f"{rule}.{name}"]

    def by_piece(values: Array) -> Array:
        most = np.zeros(len(solids.names))
        np.maximum.at(most, piece, values)
        return most

    used = by_case.max(axis=0)
    utilisation = by_piece(used)
    worst_case = by_piece(by_case.argmax(axis=0) * (used == utilisation[piece])).astype(np.intp)
    about_z = np.broadcast_to(lengths.about_z, by_case.shape)[
        by_case.argmax(axis=0), np.arange(len(piece))
    ]
    buckling_length = by_piece(about_z * (used == utilisation[piece]))
    by_rule = Worst(
        np.nan_to_num(largest, nan=np.inf), np.array([case for case, _ in worst.values()])
    )
    governing = [Worst(utilisation, worst_case), by_rule]
    checks: list[Check] = []
    if solids.is_panel.any():
        bent = _cross_bending(built, link_forces)
        sheared = np.asarray(peaks.shear_y[:, solids.is_panel[piece]], dtype=float)
        governing += [Worst.of(each.T) for each in (bent, sheared)]
        rolling = by_piece(1.5 * peaks.shear_y.max(axis=0) / (width * depth)) * solids.is_panel
        for panel_rule, stress, strength in (
            (PANEL_SHEAR, rolling, OSB_ROLLING),
            (PANEL_BENDING, bent.max(axis=0), OSB_TENSION),
        ):
            terms = [Term("f_k", strength, "MPa"), Term("k_mod", K_MOD), Term("γ_M", GAMMA_M)]
            found = check_each(
                panel_rule, stress, KMOD_OVER_GAMMA * strength, solids.names.__getitem__
            )
            checks += [replace(check, terms=(*terms, *check.working)) for check in found]
            utilisation = np.maximum(utilisation, stress / (KMOD_OVER_GAMMA * strength))
    return Members(
        lambda: [c for rule, place in worst.items() for c in written(rule, *place)] + checks,
        Worst.joined(governing),
        utilisation,
        worst_case,
        by_piece(peaks.tension.max(axis=0)),
        by_piece(peaks.compression.max(axis=0)),
        by_piece(np.maximum(peaks.moment_y, peaks.moment_z).max(axis=0)),
        buckling_length,
    )


def piece_strengths(grade: Grade, panel: Values, softening: float) -> Strengths:
    return Strengths(
        f_mk=np.where(panel, OSB_TENSION, grade.f_m),
        f_t0k=np.where(panel, OSB_TENSION, grade.f_t0),
        f_c0k=np.where(panel, OSB_COMPRESSION, grade.f_c0),
        f_vk=np.where(panel, OSB_SHEAR, grade.f_v),
        e_005=np.where(panel, softening * OSB_MODULUS, grade.e_05),
        k_mod=K_MOD,
        gamma_m=GAMMA_M,
        k_cr=np.where(panel, 1.0, K_CR),
    )


def _cross_bending(built: Built, link_forces: Array) -> Array:
    """(cases, pieces): the stress that the beam model hides in its rigid arms, from screws off a
    panel's axis."""
    solids, fixings = built.solids, built.fixings
    stress = np.zeros((len(link_forces), len(solids.names)))
    for piece in np.flatnonzero(solids.is_panel):
        plane, side = np.nonzero(fixings.plane_pieces == piece)
        offset = fixings.across[fixings.planes[plane] + side]
        arms = np.maximum(np.outer(offset, (1, -1)), 0.0)
        moment = (np.abs(link_forces[:, plane, 0]) @ arms).max(axis=1)
        length, _, thickness = 2 * solids.half[piece]
        # The load spreads at 45° from a bearing 50 mm wide.
        stress[:, piece] = 6 * moment / (min(length, 2 * arms.max() + 50) * thickness**2)
    return stress
