"""Screws and laps under the forces of the analysis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...catalogue.text import Phrase, Text
from ..arrays import Array, Values
from ..checks import Check, Rule, Term, ratio
from ..standards.en1995.materials import splitting_capacity
from .built import Built
from .fixings import TABLE, least_distances
from .governing import Worst
from .laps import Laps, joint_sides
from .loading import Case
from .rules import ANNEX, GAMMA_M, K_MOD, KMOD_OVER_GAMMA, Indices, check_each, measured

IDLE_END, IDLE_EDGE = 0.02, 0.1
"""Below these shares of its capacity, a screw's force loads no end, or no edge.

Some stray force points to every edge in some case. Splitting is checked for all of them.
"""

STRAY = 0.03
"""The share that each millimetre of a builder's error may add to so small a force."""
NEAR_AN_EDGE = 0.9
MODERATE = 0.6
"""A rule that is used less than this by a screw is of no further interest for that screw."""

SHEAR = Rule(
    "screw.shear",
    Text("Screw in shear"),
    ANNEX + "; EN 1995-1-1 (8.6), (8.7), (8.17)",
    "max(F_v,Ed ; F_0,Ed n / n_ef) ≤ k_mod F_v,Rk / γ_M",
    "N",
)
PULL = Rule(
    "screw.pull",
    Text("Screw pulled along its axis, with prying"),
    Text("FCBA guide, Table 1 and (4.9)"),
    "F_ax,Ed = N + M / z ≤ k_mod min(F_ax,Rk ; F_head,Rk ; F_tens,k) / γ_M",
    "N",
)
COMBINED = Rule(
    "screw.combined",
    Text("Screw in shear and pulled"),
    "EN 1995-1-1 (8.28)",
    formula="√((F_ax,Ed / F_ax,Rd)² + (F_v,Ed / F_v,Rd)²) ≤ 1",
)
SPLITTING = Rule(
    "joint.splitting",
    Text("Splitting across the grain"),
    "EN 1995-1-1 (8.4)",
    "F_90,Ed ≤ 14 b √(h_e / (1 − h_e / h)) k_mod / γ_M",
    "N",
)
CRUSHING = Rule(
    "joint.bearing",
    Text("Faces pressed together"),
    "EN 1995-1-1 (6.3)",
    "F_c,90,d ≤ A k_mod f_c,90,k / γ_M",
    "N",
)
LOADED_END = Rule(
    "screw.loaded_end",
    Text("Distance to a loaded end"),
    TABLE,
    "a_3,t = (7 + 5 cos α) d",
    "mm",
    detailing=True,
)
LOADED_EDGE = Rule(
    "screw.loaded_edge",
    Text("Distance to a loaded edge"),
    TABLE,
    "a_4,t = (3 + 2 sin α) d",
    "mm",
    detailing=True,
)
_FACTORS = (Term("k_mod", K_MOD), Term("γ_M", GAMMA_M))


@dataclass(frozen=True)
class Joints:
    checks: list[Check]
    resistance: Array
    """Each screw's largest utilisation, splitting and bearing included."""
    case: Indices
    """The one that gives it."""
    distance: Array
    """Each screw's largest ratio of required to provided distance to a loaded end or edge."""
    edge_risk: Array
    """For a search (4, screws): a ratio that passes 1 where a screw is too near to a loaded edge,
    and falls as either its distance or its force is mended. The rows are for the screw where it
    is, and then at −`spare`, nil and +`spare` from the middle of its last piece's face."""
    edge_case: Indices
    """The case that gives each of those."""
    edges: Array
    """(2, passes): the distance that each screw needs to each edge that it loads, or nil."""
    worst: Worst
    """Of each screw, and of each rule where it is more than moderate."""


def check_joints(built: Built, laps: Laps, forces: Array, cases: Sequence[Case]) -> Joints:
    """`forces` (cases, planes, 6) act on the head-side piece, in the axes of `laps`."""
    return JointChecker(built, laps, forces, cases).run()


class JointChecker:
    def __init__(self, built: Built, laps: Laps, forces: Array, cases: Sequence[Case]) -> None:
        self.built, self.laps, self.cases = built, laps, cases
        self.fixings = fixings = built.fixings
        self.checks: list[Check] = []
        self.worst: list[Worst] = []
        self.resistance, self.distance = np.zeros((2, len(fixings.rows)))
        self.case = np.zeros(len(fixings.rows), dtype=np.intp)
        # From here on the load case is the last axis.
        self.forces = forces = np.ascontiguousarray(forces.transpose(1, 2, 0))
        self.passes = passes = np.column_stack([fixings.planes, fixings.planes + 1])
        piece, onto = fixings.piece[passes], np.array([1.0, -1.0])[:, None]
        in_plane = laps.axes[:, 1:].transpose(0, 2, 1)
        grain, side = built.solids.axes[piece, 0], built.solids.axes[piece, fixings.side[passes]]
        self.along = onto * (grain @ in_plane) @ forces[:, 1:3]
        self.across = onto * (side @ in_plane) @ forces[:, 1:3]
        self.contact = (laps.prying @ forces[:, 4:]).max(axis=1)

    def run(self) -> Joints:
        self._screws()
        self._splitting()
        self._crushing()
        self._distances()
        return Joints(
            self.checks,
            self.resistance,
            self.case,
            self.distance,
            self.edge_risk,
            self.edge_case,
            self.edges,
            Worst.joined([*self.worst, Worst(self.resistance, self.case)]),
        )

    def _judge(
        self,
        rule: Rule,
        demand: Array | Worst,
        capacity: Values,
        screw: Indices,
        terms: Callable[[int, int], Sequence[Term]],
        piece: Indices | None = None,
    ) -> None:
        """`demand` is (items, cases) or already its worst, and each item belongs to a screw."""
        largest, case = demand if isinstance(demand, Worst) else Worst.of(demand)
        record = self.distance if rule.detailing else self.resistance
        np.maximum.at(record, screw, used := np.asarray(ratio(largest, capacity)))
        self.worst.append(Worst(used * (used >= min(MODERATE, used.max())), case))
        if not rule.detailing:
            self.case[screw[used == record[screw]]] = case[used == record[screw]]

        def where(item: int) -> Phrase:
            name = self.fixings.name(screw[item])
            if piece is None:
                return name
            return name + Text(" in ") + self.built.solids.names[int(piece[item])]

        self.checks += check_each(
            rule,
            largest,
            capacity,
            where,
            case=lambda item: self.cases[case[item]].name,
            terms=lambda item: terms(item, int(case[item])),
        )

    def _screws(self) -> None:
        laps, screw = self.laps, self.fixings.screw[self.fixings.planes]
        size = np.sqrt(self.forces[:, 1] ** 2 + self.forces[:, 2] ** 2)
        in_row = (np.abs(self.along) * laps.row_loss[..., None]).max(axis=1)
        shear = np.maximum(size, in_row) * self._three_pieces(size)
        pull = np.maximum(self.forces[:, 0] + self.contact, 0.0)
        f_v, f_ax = KMOD_OVER_GAMMA * laps.shear, KMOD_OVER_GAMMA * laps.pull.min(axis=1)

        def shear_terms(i: int, case: int) -> list[Term]:
            return [
                Term("F_v,Ed", size[i, case], "N"),
                Term("n / n_ef", laps.row_loss[i].max()),
                Term("d", self.fixings.rows[screw[i]].diameter, "mm"),
                *(Term(f"t_{k + 1}", laps.thickness[i, k], "mm") for k in (0, 1)),
                *(Term(f"f_h,{k + 1},k", laps.embedment[i, k], "MPa") for k in (0, 1)),
                Term("F_v,Rk", laps.shear[i], "N"),
                *_FACTORS,
            ]

        def pull_terms(i: int, case: int) -> list[Term]:
            symbols = ("F_ax,Rk", "F_head,Rk", "F_tens,k")
            return [
                Term("N", self.forces[i, 0, case], "N"),
                Term("M / z", self.contact[i, case], "N"),
                *(Term(symbol, laps.pull[i, k], "N") for k, symbol in enumerate(symbols)),
                *_FACTORS,
            ]

        def both_terms(i: int, case: int) -> list[Term]:
            values = (shear[i, case], f_v[i], pull[i, case], f_ax[i])
            symbols = ("F_v,Ed", "F_v,Rd", "F_ax,Ed", "F_ax,Rd")
            return [Term(*each, "N") for each in zip(symbols, values, strict=True)]

        self._judge(SHEAR, shear, f_v, screw, shear_terms)
        self._judge(PULL, pull, f_ax, screw, pull_terms)
        combined = np.sqrt((shear / f_v[:, None]) ** 2 + (pull / f_ax[:, None]) ** 2)
        self._judge(COMBINED, combined, 1.0, screw, both_terms)

    def _three_pieces(self, size: Array) -> Values:
        """What to multiply a plane's force by, to compare it with its single-shear capacity.

        The part that the middle piece takes is in double shear. The rest passes through it.
        """
        laps = self.laps
        three = np.flatnonzero(laps.partner != np.arange(len(size)))
        if not len(three):
            return 1.0
        own, other = (
            laps.axes[plane, 1:].transpose(0, 2, 1) @ self.forces[plane, 1:3]
            for plane in (three, laps.partner[three])
        )
        taken, passed = (np.linalg.norm(own + sign * other, axis=1) / 2 for sign in (-1, 1))
        equivalent = passed + taken * (laps.shear / laps.double_shear)[three, None]
        factor = np.ones(size.shape)
        factor[three] = equivalent / np.maximum(size[three], 1e-9)
        return factor

    def _splitting(self) -> None:
        """The whole force of a joint towards each edge, which is never less than the shear."""
        fixings, solids, passes = self.fixings, self.built.solids, self.passes.ravel()
        group, piece = joint_sides(fixings).ravel(), fixings.piece[passes]
        half = solids.half[piece, fixings.side[passes]]
        across = self.across.reshape(len(passes), -1)
        width = _over_groups(np.minimum, fixings.depth[passes], group)
        demands, depths = [], []
        for sign in (1.0, -1.0):
            total = _over_groups(np.add, np.maximum(sign * across, 0.0), group)
            demands.append(total * ~solids.is_panel[piece, None])
            depths.append(_over_groups(np.maximum, half - sign * fixings.across[passes], group))
        b, h, h_e = np.tile(width, 2), np.tile(2 * half, 2), np.concatenate(depths)
        self._judge(
            SPLITTING,
            np.concatenate(demands),
            KMOD_OVER_GAMMA * splitting_capacity(width=b, depth=h, effective_depth=h_e),
            np.tile(fixings.screw[passes], 2),
            lambda i, _: [
                Term("b", b[i], "mm"),
                Term("h", h[i], "mm"),
                Term("h_e", h_e[i], "mm"),
                *_FACTORS,
            ],
            np.tile(piece, 2),
        )

    def _crushing(self) -> None:
        joint, f_c90 = self.fixings.joint, self.built.problem.store.grade.f_c90
        pressed = _over_groups(np.add, np.maximum(self.contact, -self.forces[:, 0]), joint)
        area = _over_groups(np.maximum, self.laps.area, joint)
        self._judge(
            CRUSHING,
            pressed,
            KMOD_OVER_GAMMA * f_c90 * area,
            self.fixings.screw[self.fixings.planes],
            lambda i, _: [Term("A", area[i], "mm²"), Term("f_c,90,k", f_c90, "MPa"), *_FACTORS],
        )

    def _distances(self) -> None:
        fixings, half = self.fixings, self.built.solids.half
        along, across = np.zeros((2, len(fixings.piece), len(self.cases)))
        capacity = np.zeros(len(fixings.piece))
        for side in (0, 1):
            along[self.passes[:, side]] += self.along[:, side]
            across[self.passes[:, side]] += self.across[:, side]
            capacity[self.passes[:, side]] = KMOD_OVER_GAMMA * self.laps.shear
        size, spare = np.sqrt(along * along + across * across), self.built.problem.spare
        share = size * ((1 + STRAY * spare) / capacity[:, None])
        ends, edges = half[fixings.piece, 0], half[fixings.piece, fixings.side]
        own, diameter = np.tile(np.arange(len(size)), 2), np.tile(fixings.diameter, 2)

        def alpha(item: Indices | int, case: Indices | int) -> Array:
            return np.asarray(
                np.arctan2(np.abs(across[own[item], case]), np.abs(along[own[item], case]))
            )

        def needed(rule: Rule, pushes: Array, least_share: float) -> Worst:
            """The distance grows as the force turns towards the end or the edge."""
            turned = pushes / np.maximum(size, 1e-9) * (share > least_share)
            items, case = (
                np.arange(len(own)),
                np.concatenate([turned.argmax(axis=1), turned.argmin(axis=1)]),
            )
            least = least_distances(diameter, alpha(items, case))
            loaded = turned[own, case] * np.repeat([1, -1], len(size)) > 0
            return Worst((least.a3_t if rule is LOADED_END else least.a4_t) * loaded, case)

        for rule, idle, push, reach, offset in (
            (LOADED_END, IDLE_END, along, ends - 2 * spare, fixings.point[:, 0]),
            (LOADED_EDGE, IDLE_EDGE, across, edges - spare, fixings.across),
        ):
            provided = measured(np.concatenate([reach - offset, reach + offset]))
            self._judge(
                rule,
                needed(rule, push, idle),
                provided,
                fixings.screw[own],
                lambda i, case: [
                    Term("α", float(np.degrees(alpha(i, case))), "°"),
                    Term("F_v,Ed", size[own[i], case], "N"),
                ],
                fixings.piece[own],
            )
        # A search keeps well clear. Otherwise it is what a builder's error may make of the force.
        tolerance = self.built.problem.tolerance
        nearly = needed(
            LOADED_EDGE,
            across,
            IDLE_EDGE * (NEAR_AN_EDGE if spare else 1 / (1 + STRAY * tolerance)),
        )
        self.edges = nearly.value.reshape(2, -1)
        self.worst.append(
            nearly._replace(value=nearly.value * (nearly.value > provided - tolerance + spare))
        )
        self._edge_risk(along, across, share / IDLE_EDGE, provided)

    def _edge_risk(self, along: Array, across: Array, load: Array, provided: Array) -> None:
        fixings, count = self.fixings, len(self.resistance)
        spare, last = self.built.problem.spare, np.outer((-1, 1), fixings.is_last).ravel()
        off = np.tile(fixings.across, 2)
        # A screw that is further off than that is where its row needs it.
        last = last * (np.abs(off) < 1.1 * spare)
        rooms = [measured(provided + last * (way * spare - off)) for way in (-1, 0, 1)]
        most = np.tile(least_distances(fixings.diameter, np.pi / 2).a4_t, 2) - 1e-6
        # A screw that has room for a force in any direction runs no risk.
        near = np.flatnonzero(np.min([provided, *rooms], axis=0) < most)
        side, own = np.divmod(near, len(along))
        towards, screw = across[own] * (1 - 2 * side[:, None]), fixings.screw[own]
        alpha = np.arctan2(np.abs(towards), np.abs(along[own]), dtype=np.float32)
        required = least_distances(fixings.diameter[own, None], alpha).a4_t * (towards > 0)
        heavy = np.sqrt(load[own])
        self.edge_risk, self.edge_case = np.zeros((4, count)), np.zeros((4, count), np.intp)
        for row, distance in enumerate([provided, *rooms]):
            room = np.maximum(distance[near], 1.0)
            tight = np.flatnonzero(room < most[near])
            nearness, pushed = required[tight] / room[tight, None], heavy[tight]
            risk, case = Worst.of(
                np.minimum(nearness * nearness + (nearness > 1) * pushed / 20, pushed)
            )
            np.maximum.at(self.edge_risk[row], screw[tight], risk)
            self.worst.append(Worst(risk * (risk > NEAR_AN_EDGE), case))
            governs = risk == self.edge_risk[row, screw[tight]]
            self.edge_case[row, screw[tight][governs]] = case[governs]


def _over_groups(operation: np.ufunc, values: Array, group: Indices) -> Array:
    """The sum, largest or least of each item's group. Groups are numbered with none left out."""
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order], prepend=-1))
    return np.asarray(operation.reduceat(values[order], starts, axis=0)[group])
