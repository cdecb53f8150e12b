"""The best sections for a timber frame.

One analysis gives sensitivities: an estimate of every utilisation for every other section that a
group could take. An integer programme picks the cheapest sections that pass by that estimate, they
are analysed, and the step is repeated. A local search then changes one or two groups at a time at
their true price, in which groups that share a section share their bars. Last, the price of the
timber with no waste bounds each design from below. Where few designs have a bound under the best
price, analysing them all proves the optimum.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...engine.arrays import Array
from ...engine.frame.analysis import Response
from ...engine.frame.rules import frame_utilisation
from ...engine.frame.sections import Properties
from ...engine.frame.timber_frame import Slips, TimberFrame
from ...engine.solver.model import Indices
from .cutting_costs import CuttingCosts
from .elimination import Elimination
from .sensitivity import Sensitivities, sensitivities
from .steps import PASS, Budget, Choice, best_shares, useful_bound

STARTS = 6
MOST_LISTED = 30_000
"""Designs that an enumeration may price."""
MOST_TRIED = 1500
"""Designs that it may analyse."""
MOST_TRIED_A_STEP = 60
NEAR_MISS = 1.15
"""A design is worth an analysis if its estimate is within this much of passing."""
SHORTLIST = 8
"""Sections of each group that a move of several groups may take."""
MOST_STEPS = 12


@dataclass(frozen=True)
class Goal:
    """Minimise a sum of cost and mass, under a `limit` on utilisation. Ties go to the cheaper."""

    cost: float = 1.0
    mass: float = 0.0
    limit: float = 1.0


@dataclass(frozen=True)
class Sized:
    """The best design or else the nearest miss, and a value that none can go under."""

    choice: Choice
    passes: bool
    proven: bool
    bound: float | None


class Sizing:
    """A frame, the sections that each group may take, and every analysis made so far."""

    def __init__(
        self,
        model: TimberFrame,
        stock: CuttingCosts,
        options: Sequence[Indices],
        budget: Budget,
        slips: Slips | None = None,
    ) -> None:
        self.model, self.stock, self.budget, self.slips = model, stock, budget, slips
        self.sections = Properties.of(stock.timbers)
        frame = model.frame
        self.lengths: list[list[float]] = [[] for _ in frame.groups]
        for member, length in zip(frame.members, frame.cut_lengths, strict=True):
            self.lengths[member.group] += [length] * member.plies
        longest = np.array([max(timber.lengths) for timber in stock.timbers])
        # Where no bar is long enough, the nearest miss still shows what the frame needs.
        self.options = [
            each[longest[each] >= min(max(lengths), longest[each].max())]
            for each, lengths in zip(options, self.lengths, strict=True)
        ]
        self.cuttable = all(
            longest[each[0]] >= max(lengths)
            for each, lengths in zip(self.options, self.lengths, strict=True)
        )
        spans = np.bincount(model.mesh.group, model.mesh.lengths * model.mesh.plies)
        self.masses = np.outer(spans, [timber.mass_per_length for timber in stock.timbers])
        rates = [stock.rate(section) for section in range(len(stock.timbers))]
        self.net_costs = np.outer([sum(each) for each in self.lengths], rates)
        self.utilisations: dict[Choice, float] = {}
        self.response = lru_cache(maxsize=4)(self._response)
        self.sensitivities = lru_cache(maxsize=32)(self._sensitivities)

    def pieces(self, choice: Choice) -> Iterator[tuple[int, float]]:
        return (
            (s, length) for s, each in zip(choice, self.lengths, strict=True) for length in each
        )

    def mass(self, choice: Choice) -> float:
        return float(self.masses[np.arange(len(choice)), choice].sum())

    def cost(self, choice: Choice, *, exact: bool = False) -> float:
        if not self.cuttable:
            return float(self.net_costs[np.arange(len(choice)), choice].sum())
        return self.stock.total(self.pieces(choice), exact=exact)

    def utilisation(self, choice: Choice) -> float:
        if choice not in self.utilisations:
            self.utilisations[choice] = frame_utilisation(self.response(choice))
        return self.utilisations[choice]

    def plainly_fails(self, choice: Choice, limit: float) -> bool:
        """Whether first-order forces alone overload a member: a third of the work of a check."""
        if choice in self.utilisations:
            return self.utilisations[choice] > limit
        response = self.response(choice)
        peaks = self.model.per_ply(response.first_order.peak_forces())
        return bool(
            (self.model.member_ratios(peaks, response.properties, slice(None)) > limit).any()
        )

    def _response(self, choice: Choice) -> Response:
        self.budget.analyses += 1
        self.budget.report()
        return Response(
            self.model, self.sections[np.asarray(choice)[self.model.mesh.group]], self.slips
        )

    def _sensitivities(self, choice: Choice) -> Sensitivities:
        self.budget.analyses += 1  # the unit loads of virtual work
        return sensitivities(self.response(choice), choice, self.sections, self.options)


class Search:
    """One goal. Several searches on one `Sizing` share its analyses.

    A `near_miss` of 1 analyses only the designs that are expected to pass, which are far fewer.
    """

    def __init__(self, sizing: Sizing, goal: Goal, near_miss: float = NEAR_MISS) -> None:
        self.near_miss = near_miss
        self.sizing, self.goal, self.budget = sizing, goal, sizing.budget
        self.limit = goal.limit * PASS
        self.rng = np.random.default_rng(self.budget.settings.seed)
        # A line of the bill is rounded to the cent, possibly down.
        self.floors = (
            goal.cost * np.maximum(sizing.net_costs - 0.005, 0) + goal.mass * sizing.masses
        )
        bulk = sizing.sections.width * sizing.sections.depth
        self.best: Choice = tuple(int(each[np.argmax(bulk[each])]) for each in sizing.options)
        self.rank = (math.inf, math.inf, math.inf)
        self._visited: set[Choice] = set()

    def run(self, *, starts: int = STARTS, prove: bool = True) -> Sized:
        options, proven = self.sizing.options, False
        try:
            self._try(self.best)
            self._local_search(self._descend(self.best, sharing=False))
            if prove:
                options, proven = self._prove(MOST_TRIED // 15)
            for start in range(starts):
                if proven or self.budget.spent:
                    break
                choice = tuple(int(self.rng.choice(each)) for each in self.sizing.options)
                self._local_search(
                    self._descend(choice if start else self.best, sharing=start % 2 == 0)
                )
            if not proven:
                self._sweep()
                if prove:
                    options, proven = self._prove(MOST_TRIED)
        except KeyboardInterrupt:
            self.budget.interrupted = True
        floor = sum(self.floors[g, each].min(initial=math.inf) for g, each in enumerate(options))
        passes = self.rank[0] == 0 and self.sizing.cuttable
        bound = useful_bound(min(float(floor), self.rank[1]), self.rank[1]) if passes else None
        return Sized(self.best, passes, proven and passes, bound)

    def _value(self, choice: Choice, *, exact: bool = False) -> tuple[float, float]:
        cost = self.sizing.cost(choice, exact=exact)
        return round(self.goal.cost * cost + self.goal.mass * self.sizing.mass(choice), 7), cost

    def _try(self, choice: Choice) -> bool:
        """Analyse a design, keep it if it is the best, and say whether it passes."""
        utilisation = self.sizing.utilisation(choice)
        passes = utilisation <= self.limit
        miss = 0.0 if passes else round(min(utilisation, 1e300), 6)
        if (miss, self.floors[np.arange(len(choice)), choice].sum()) <= self.rank[:2]:
            rank = (miss, *self._value(choice, exact=passes))
            if rank < self.rank:
                self.best, self.rank = choice, rank
        return passes

    def _descend(self, choice: Choice, *, sharing: bool) -> Choice:
        """Integer steps. With `sharing`, timber is priced as if every offcut found a use."""
        sizing, seen, kept = self.sizing, [choice], None
        for _ in range(MOST_STEPS):
            if self.budget.spent:
                break
            linear = sizing.sensitivities(choice)
            # Until one passes, a design that has been tried is not proposed again.
            failed = [c for c in seen if sizing.utilisation(c) > self.limit]
            least = np.minimum.reduceat(linear.own, linear.shared.starts)[linear.shared.groups]
            # While nothing passes, each step after the third aims 5 % lower.
            aim = 1 if kept else 0.95 ** max(len(seen) - 3, 0)
            room = np.maximum(self.limit, least * (1 if kept or len(seen) < 5 else 1.1))
            room = np.maximum(room * aim, least)
            estimate = linear.within(np.flatnonzero(linear.own <= room))
            prices = self._prices(estimate.groups, estimate.options, sharing)
            shares, _ = best_shares(
                estimate,
                prices,
                limit=self.limit * aim,
                banned=failed,
                nodes=50,
                seconds=self.budget.seconds_left / 4,
            )
            if shares is None or (choice := estimate.choice_of(shares)) in seen[1:]:
                break
            seen.append(choice)
            if self._try(choice) and (kept is None or self._value(choice) < self._value(kept)):
                kept = choice
        return kept or self.best

    def _prices(self, groups: Indices, options: Indices, sharing: bool) -> Array:
        sizing, goal = self.sizing, self.goal
        costs = sizing.net_costs[groups, options]
        if goal.cost and not sharing and sizing.cuttable:
            pairs = zip(groups.tolist(), options.tolist(), strict=True)
            costs = np.array([sizing.stock.cost(o, sizing.lengths[g]) for g, o in pairs])
        return np.asarray((goal.cost or 1e-6) * costs + goal.mass * sizing.masses[groups, options])

    def _local_search(self, choice: Choice) -> None:
        """Move to the best neighbour that passes, until none is better."""
        while choice not in self._visited and not self.budget.spent:
            self._visited.add(choice)
            linear, passes = self.sizing.sensitivities(choice), self._try(choice)
            if not passes:
                choice = self._repair(choice, linear)
                continue
            candidates = self._candidates(
                linear, self._neighbours(choice, linear), self._value(choice)
            )
            choice = next((c for c in candidates if not self.budget.spent and self._try(c)), choice)

    def _repair(self, choice: Choice, linear: Sensitivities) -> Choice:
        """Where nothing passes yet: the single change that relieves the frame most."""
        estimate, now = linear.shared, linear.shared.columns_of(choice)
        others = np.sort(linear.own[now])
        rest = np.where(linear.own[now] == others[-1], others[-2:][0] * (len(now) > 1), others[-1])
        shared = (estimate.base[:, None] + estimate.changes).max(axis=0, initial=0.0)
        scores = np.max([linear.own, rest[estimate.groups], shared], axis=0) + 1e-3 * linear.own
        columns = np.argsort(scores, kind="stable")[: MOST_TRIED_A_STEP // 3]
        moves = [
            _with(choice, {int(estimate.groups[c]): int(estimate.options[c])}) for c in columns
        ]
        for move in moves:
            if self.budget.spent or self._try(move):
                return move
        return min([choice, *moves], key=self.sizing.utilisation)

    def _shortlists(self, linear: Sensitivities, size: int) -> list[list[int]]:
        """Each group's cheapest sections among those that could pass."""
        estimate, lists = linear.shared, []
        best_case = estimate.base + np.minimum.reduceat(estimate.changes, estimate.starts, 1).sum(1)
        for group in range(len(estimate.starts)):
            columns = np.flatnonzero(estimate.groups == group)
            changes = estimate.changes[:, columns]
            shared = best_case[:, None] + changes - changes.min(axis=1, keepdims=True)
            worst = np.maximum(linear.own[columns], shared.max(axis=0, initial=0.0))
            options = estimate.options[columns[worst <= self.near_miss * self.limit]]
            lists.append(options[np.argsort(self.floors[group, options])[:size]].tolist())
        return lists

    def _neighbours(self, choice: Choice, linear: Sensitivities) -> Iterator[Choice]:
        """One group changed; two; or all that share a section, alone or with another such set."""
        count = len(choice)
        fitting = self._shortlists(linear, 4 * SHORTLIST)
        for group in self.rng.permutation(count)[:100].tolist():
            yield from (_with(choice, {group: option}) for option in fitting[group])
        sets = [
            [g for g in range(count) if choice[g] == section] for section in sorted(set(choice))
        ]
        merged = [a + b for a, b in itertools.combinations(sets, 2)]
        for groups in (*sets, *merged[:200]):
            common = [o for o in fitting[groups[0]] if all(o in fitting[g] for g in groups)]
            yield from (_with(choice, dict.fromkeys(groups, o)) for o in common[:SHORTLIST])
        pairs = list(itertools.combinations(range(count), 2))
        for index in self.rng.permutation(len(pairs))[:60]:
            first, second = pairs[index]
            lists = (
                dict.fromkeys(fitting[g][:SHORTLIST] + [o for o in fitting[g] if o in choice][:4])
                for g in (first, second)
            )
            for one, other in itertools.product(*lists):
                yield _with(choice, {first: one, second: other})

    def _candidates(
        self, linear: Sensitivities, choices: Iterable[Choice], below: tuple[float, float]
    ) -> list[Choice]:
        """The better designs that may pass: the sure ones first, and of those the best first."""
        listed = np.array(list(dict.fromkeys(choices)), dtype=int)
        if not len(listed):
            return []
        groups = np.arange(listed.shape[1])
        listed = listed[self.floors[groups, listed].sum(axis=1) <= below[0] + 1e-7]
        estimate = linear.shared
        column_of = np.zeros(self.floors.shape, dtype=int)
        column_of[estimate.groups, estimate.options] = np.arange(len(estimate.groups))
        columns = column_of[groups, listed]
        shared = estimate.base + sum(estimate.changes.T[column] for column in columns.T)
        worst = np.maximum(linear.own[columns].max(axis=1), shared.max(axis=1, initial=0.0))
        ranked = []
        for index in np.flatnonzero(worst <= self.near_miss * self.limit):
            choice = tuple(listed[index].tolist())
            if self.budget.spent:
                break
            known = self.sizing.utilisations.get(choice, worst[index] / 1.02)
            if known <= self.limit or choice not in self.sizing.utilisations:
                value = self._value(choice)
                if value < below:
                    ranked.append((value if known <= self.limit else (math.inf, known), choice))
        return [choice for _, choice in sorted(ranked)[:MOST_TRIED_A_STEP]]

    def _sweep(self) -> None:
        """Every combination of each group's likeliest sections, as far as they can be listed."""
        while self.rank[0] == 0 and not self.budget.spent:
            before, linear = self.rank, self.sizing.sensitivities(self.best)
            for size in (60, 24, 12, 6, 3):
                listed = self._under(self._shortlists(linear, size))
                if listed is not None:
                    break
            for choice in self._candidates(linear, listed or (), self.rank[1:]):
                if self.budget.spent or self._try(choice):
                    break
            self._local_search(self.best)
            if self.rank == before:
                return

    def _under(self, options: Sequence[Sequence[int] | Indices]) -> list[Choice] | None:
        """Every design whose floor is not above the best value, or None if there are too many."""
        floors = [self.floors[group, list(each)] for group, each in enumerate(options)]
        if not all(map(len, floors)):
            return []
        room = (self.rank[1] if self.rank[0] == 0 else math.inf) + 1e-7 - sum(map(min, floors))
        choices, spent = np.zeros((1, 0), dtype=int), np.zeros(1)
        for each, floor in zip(options, floors, strict=True):
            totals = spent[:, None] + (floor - floor.min())
            rows, columns = np.nonzero(totals <= room)
            if len(rows) > MOST_LISTED:
                return None
            choices = np.column_stack([choices[rows], np.asarray(each)[columns]])
            spent = totals[rows, columns]
        return [tuple(row) for row in choices[np.argsort(spent, kind="stable")].tolist()]

    def _prove(self, most: int) -> tuple[list[Indices], bool]:
        """The sections that a better design could use, and whether none is better."""
        sizing, options = self.sizing, self.sizing.options
        if self.budget.spent or not sizing.cuttable:
            return options, False
        elimination = Elimination(sizing.response(self.best), sizing.sections)
        self.budget.analyses += 2
        for _ in range(4 * (self.rank[0] == 0)):
            least = [self.floors[g, each].min() for g, each in enumerate(options)]
            room = self.rank[1] + 1e-7 - sum(least)
            options = [e[self.floors[g, e] <= least[g] + room] for g, e in enumerate(options)]
            options = elimination.survivors(options, self.limit)
        listed = self._under(options)
        if listed is None or (not elimination.applies and len(listed) > 4 * most):
            return options, False
        open_ = []
        for choice in listed:
            if self.budget.spent:
                return options, False
            if self.rank[0] > 0 or self._value(choice, exact=True) < self.rank[1:]:
                open_.append(choice)
            if len(open_) > most:
                return options, False
        for choice in sorted(open_, key=lambda each: self._value(each, exact=True)):
            if self.budget.spent:
                return options, False
            if not sizing.plainly_fails(choice, self.limit) and self._try(choice):
                break
        return options, sizing.stock.proven or not self.goal.cost


def _with(choice: Choice, changes: dict[int, int]) -> Choice:
    return tuple(changes.get(group, option) for group, option in enumerate(choice))
