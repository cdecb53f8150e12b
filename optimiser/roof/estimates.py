"""What a layout would cost, from a few analyses and without designing a gusset.

The forces in a truss hardly depend on its sections. So one analysis says, for every section of
every thickness, whether each group could take it: without runners along its bays, with one, or with
two. Each group takes the cheapest of these, and deflection is then met by deepening the group
that helps most for its price. Joints are priced from their forces alone. An estimate only decides
which layouts are worth building.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...catalogue.errors import InputError
from ...engine.arrays import Array
from ...engine.frame.analysis import Response
from ...engine.roof.model import Layout
from ...engine.roof.patterns import Skeleton
from ...engine.standards.en1995.materials import splitting_capacity
from ..frame.cutting_costs import CuttingCosts
from ..frame.sensitivity import Sensitivities, own_ratios, sensitivities
from ..frame.steps import Choice
from ..frame.truss_building import TrussBuilder

MOST_RUNNERS = 2
FASTENERS_AN_END, NEWTONS_A_FASTENER = 10.0, 430.0
"""On both faces of 36 mm timber: the fasteners at an idle end, and the force for one more."""
THINNEST, GAIN_WITH_THICKNESS = 36.0, 0.7
"""Thicker timber takes larger fasteners: their number falls as this power of the thickness.
They are dearer and need larger panels, so the price of a joint stays about the same."""
SHORT_TERM = 0.9
"""Its k_mod."""
SHEAR_LEVER = 2.0
"""The shear of a member that is cut against another counts this much more, for its moment."""
EDGE = 30.0
"""From the unloaded edge of a member to the nearest fastener, as joints usually come out."""
OVERLOAD_PRICE = 1e4
"""Ranks the estimates that fail, behind those that pass."""


@dataclass(frozen=True)
class Rates:
    """Prices for one truss: of a fastener in place with its share of panel, of the labour in a
    piece and in a joint, and of one line of braces along the roof."""

    fastener: float
    piece: float
    joint: float
    brace: float


@dataclass(frozen=True)
class Estimate:
    """For one truss. `overload` is nil if its members are expected to pass."""

    layout: Layout
    thickness: float
    choice: Choice
    overload: float
    cost: float
    fasteners: float
    timber: float
    """The part of `cost` that is the truss's own timber."""


def as_cut(estimate: Estimate, builder: TrussBuilder, stock: CuttingCosts) -> Estimate:
    """With its timber priced from that stock as it is really cut, over the long points.

    A first estimate takes lengths between nodes, one group at a time. That is up to a tenth out.
    """
    try:
        geometry = builder.geometry(estimate.choice)
        sections = (estimate.choice[member.group] for member in geometry.frame.members)
        pieces = list(zip(sections, geometry.cut_lengths, strict=True))
    except InputError:  # these depths leave a short member nothing between its cuts
        return replace(estimate, overload=math.inf)
    timber = stock.total(pieces)
    if math.isinf(timber):
        return replace(estimate, overload=math.inf)
    return replace(estimate, cost=estimate.cost - estimate.timber + timber, timber=timber)


class Estimator:
    """One layout, drawn without runners along its bays."""

    def __init__(self, skeleton: Skeleton, builder: TrussBuilder, rates: Rates) -> None:
        self.skeleton, self.builder, self.rates = skeleton, builder, rates
        frame, stock = builder.drawn.frame, builder.stock
        self.lengths = [
            [
                length
                for m, length in zip(frame.members, frame.cut_lengths, strict=True)
                if m.group == group
            ]
            for group in range(len(frame.groups))
        ]
        self.costs = np.array(
            [
                stock.cost(int(s), self.lengths[g])
                for g, each in enumerate(builder.options)
                for s in each
            ]
        )

    def estimates(self, start: Choice) -> list[Estimate]:
        """One for each thickness, from an analysis with the sections `start`."""
        builder = self.builder
        response = builder.estimated(start)
        builder.budget.analyses += 2
        linear = sensitivities(response, start, builder.sections, builder.options)
        ratios = np.array(
            [linear.own, *(self._braced(response, linear, n) for n in range(1, MOST_RUNNERS + 1))]
        )
        groups = linear.shared.groups
        owners, along, across = self._joint_forces(start, response)
        ratios = np.maximum(ratios, self._splitting(response, owners, across, linear))
        bracing = np.array([self._bracing_costs(n) for n in range(MOST_RUNNERS + 1)])[:, groups]
        prices = self.costs + bracing + OVERLOAD_PRICE * np.where(ratios > 1, ratios, 0.0)
        runners, prices, overloads = prices.argmin(axis=0), prices.min(axis=0), ratios.min(axis=0)
        widths, found = builder.sections.width[linear.shared.options], []
        for thickness in sorted(set(widths)):
            allowed = np.where(widths == thickness, prices, np.inf)
            if np.isfinite(np.minimum.reduceat(allowed, linear.shared.starts)).all():
                columns, sag = _cheapest(linear, allowed)
                braces = zip(self.skeleton.groups, runners[columns].tolist(), strict=True)
                choice = builder.in_one_grade(tuple(linear.shared.options[columns].tolist()))
                fasteners, joints = self._joints(along, across, thickness)
                worst = max(sag, float(overloads[columns].max()))
                timber = self.costs[linear.shared.columns_of(choice)].sum()
                cost = timber + bracing[runners[columns], columns].sum()
                found.append(
                    Estimate(
                        replace(
                            self.skeleton.layout, braces=tuple(each for each in braces if each[1])
                        ),
                        float(thickness),
                        choice,
                        worst if worst > 1 else 0.0,
                        float(cost + joints),
                        fasteners,
                        float(timber),
                    )
                )
        return found

    def _braced(self, response: Response, linear: Sensitivities, runners: int) -> Array:
        """`linear.own`, were every bay of the tie and every web held by that many runners."""
        braced, model = copy.copy(response), copy.copy(response.model)
        braced.model, model.about_z = model, model.about_z / (runners + 1)
        ratios, groups = linear.own.copy(), linear.shared.groups
        for group, name in enumerate(self.skeleton.groups):
            columns = np.flatnonzero((groups == group) & (linear.own > 1))
            if name != "rafters" and len(columns):
                sections = self.builder.sections[linear.shared.options[columns]]
                before, after = (
                    own_ratios(r, response.peaks, group, sections) for r in (response, braced)
                )
                # A section that fails on its bearing gains nothing.
                ratios[columns] = np.where(before < linear.own[columns], linear.own[columns], after)
        return ratios

    def _bracing_costs(self, runners: int) -> list[float]:
        """By group. A braced web also needs diagonals, which the ceiling has anyway."""
        costs = []
        for group in self.skeleton.groups:
            pieces = [piece for piece in self.skeleton.pieces if piece.group == group]
            lines = runners * sum(len(piece.nodes) - 1 for piece in pieces)
            diagonals = math.sqrt(2) * len(pieces) * (runners > 0 and group != "tie")
            costs.append(self.rates.brace * (lines + diagonals))
        return costs

    def _joint_forces(self, choice: Choice, response: Response) -> Array:
        """For each member at each joint: its group, and its largest force along and across it.

        Forces are scaled to short-term loads.
        """
        geometry, model, rows = self.builder.geometry(choice), response.model, []
        scale = (
            SHORT_TERM
            / model.k_mod
            * np.where(model.accidental, 1 / model.frame.annex.gamma_joint, 1)
        )
        for node, members in geometry.members.items():
            forces = np.nan_to_num(geometry.forces(node, response.first_order)).swapaxes(0, 1)
            for arm, member, force in zip(geometry.arms[node], members, forces, strict=True):
                lever = SHEAR_LEVER if member.butts else 1.0
                along, across = (np.abs(force @ member.axes.T) * scale[:, None]).max(axis=0)
                rows.append((model.frame.members[arm.member].group, along, lever * across))
        return np.transpose(rows)

    def _splitting(
        self, response: Response, owners: Array, across: Array, linear: Sensitivities
    ) -> Array:
        """By column, how near its joints would come to splitting it, with fasteners all across."""
        frame, p = response.model.frame, self.builder.sections[linear.shared.options]
        forces = np.zeros(len(frame.groups))
        np.maximum.at(forces, owners.astype(int), across)
        capacity = splitting_capacity(width=p.width, depth=p.depth, effective_depth=p.depth - EDGE)
        return np.asarray(
            forces[linear.shared.groups] * frame.annex.gamma_joint / SHORT_TERM / capacity
        )

    def _joints(self, along: Array, across: Array, thickness: float) -> tuple[float, float]:
        """The fasteners of a truss, and the price of its joints, their runners and its cuts."""
        rates, nodes = self.rates, self.builder.nodes
        count = float((FASTENERS_AN_END + np.hypot(along, across) / NEWTONS_A_FASTENER).sum())
        fewer = (THINNEST / thickness) ** GAIN_WITH_THICKNESS
        labour = rates.piece * len(self.skeleton.pieces) + (rates.joint + rates.brace) * len(nodes)
        return count * fewer, rates.fastener * count + labour


def _cheapest(linear: Sensitivities, prices: Array) -> tuple[Sequence[int], float]:
    """A column for each group, and the largest shared utilisation that these leave."""
    shared = linear.shared
    columns = np.lexsort((prices, shared.groups))[shared.starts]
    while True:
        used = shared.base + shared.changes[:, columns].sum(axis=1)
        after = used[:, None] + shared.changes - shared.changes[:, columns[shared.groups]]
        relief = np.maximum(used - 1, 0).sum() - np.maximum(after - 1, 0).sum(axis=0)
        worth = relief / np.maximum(prices - prices[columns[shared.groups]], 0.01)
        if worth.max() < 1e-9:
            return columns.tolist(), float(used.max(initial=0.0))
        columns[shared.groups[worth.argmax()]] = worth.argmax()
