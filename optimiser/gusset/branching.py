"""The order in which products are tried: first to find a good design, then to bound the rest.

What is known of a product grows in stages, each dearer than the last, and the product with the
lowest figure always goes next. So most products never leave the first stages.
"""

import math
import time
from enum import IntEnum

import numpy as np

from ...engine.arrays import Array
from ...engine.gusset.patterns import Indices
from .assembly import Assembly, Finding
from .bounds import Choice, least_needs
from .cache import SearchCache
from .candidates import Candidates
from .goals import Budget, Goal
from .rough import least_scores, rough_scores

PATIENCE = 3.0
"""Times the budget, for as long as no design is found, since none is worse than a late one."""
_LONG = 3e6
"""A budget of this much work needs no such patience."""
WIDEST = 1200
"""The most layouts that a step keeps, in a search for the bound."""
WIDE_GAP = 0.8
"""A bound below this share of the best score is worth the whole budget."""
_SHARES = (0.9, 1.3, 2.0)
"""Of the moment of handling that a group is first guessed to take, then if that finds nothing."""
_GRACE = 1.5e6
"""The work that a search may do to find its first design, whatever its deadline."""
_URGENT = 4e5
"""The work after which a search settles for any first design, or a sixth of a smaller budget."""
_UNLISTED = 1.3
"""Groups larger than those listed are guessed to score so many times their bound."""
_LEAST_EFFORT = 5e6
"""A search for a bound may always work so long, since it also finds what the guesses missed."""
_HASTE = 3
"""The power to which penalties are raised until there is a design."""
_FAILED_SIZE = 1.05
"""The penalty on a size of fastener that has given no first design."""
_WORST_OVERLOAD = 1.5
"""One failure penalises a panel by no more than this."""
_NEAR_MISS, _WORST_PENALTY = 1.2, 1e3
_OPTIMISM = 0.9
"""Every rough figure is expected to rise by this share of the least rise seen so far."""


class Stage(IntEnum):
    ROUGH = 0
    """From the forces alone."""
    LISTED = 1
    """From the least count and the least box among the groups that it is strong enough for."""
    JOINED = 2
    """From those two together. Its layouts are tried next."""


class Branching:
    """One search. `best` is its design so far, and `limit` the score that would beat it."""

    def __init__(
        self, cache: SearchCache, goal: Goal, budget: Budget, limit: float = math.inf
    ) -> None:
        self.cache, self.goal, self.budget, self.limit = cache, goal, budget, limit
        self.best: Finding | None = None
        self.attempts, self._start = 0, cache.work
        self._leader: tuple[int, Choice] | None = None
        self._least = cache.least_counts(goal.cap)
        self._guesses = np.maximum(cache.guesses / goal.cap, self._least)
        self._penalties = np.ones(len(cache.options))
        """What each option's guess is multiplied by, for the failures of those like it."""
        self._overload = math.inf
        """That of the best panel in the last attempt."""

    @property
    def work(self) -> float:
        return self.cache.work - self._start

    def spent(self, work: float) -> bool:
        if self.budget.progress:
            self.budget.progress(min(self.work / self.budget.work, 1), self.goal.value(self.limit))
        if time.monotonic() > self.budget.deadline and (self.best or self.work > _GRACE):
            return True
        if math.isinf(self.limit):
            return self.work > max(self.budget.work, min(PATIENCE * self.budget.work, _LONG))
        return self.work > work or self.attempts >= self.budget.attempts

    def dive(self) -> None:
        """Try the products by a guess at their score, for as long as that could beat the best."""
        shares = _SHARES if self.cache.joint.handling_force else (0.0,)
        rough = self._rough(np.maximum(0.8 * self._guesses, self._least))
        guesses, stages, rise = rough.copy(), np.zeros(len(rough), dtype=int), math.inf
        while len(rough) and not self.spent(0.6 * self.budget.work):
            expected = guesses + (stages == Stage.ROUGH) * _OPTIMISM * (
                rise if rise < math.inf else 0
            )
            expected *= self._penalties ** (1 if self.limit < math.inf else _HASTE)
            option = int(expected.argmin())
            if not expected[option] < self.limit:
                break
            if stages[option] == Stage.ROUGH:
                self._list(option, shares[0], guesses, stages)
                continue
            choices = self._choices(option, shares[0])
            listed, beyond = min(c.bound for c in choices), min(min(c.overflows) for c in choices)
            # Once some effort has gone without a design, any product that has groups will do.
            urgent = listed < self.limit == math.inf and self.work > min(
                _URGENT, self.budget.work / 6
            )
            if stages[option] == Stage.LISTED and not urgent:
                guesses[option], stages[option] = min(listed, _UNLISTED * beyond), Stage.JOINED
                rise = min(rise, max(guesses[option] - rough[option], 0))
                continue
            if _UNLISTED * beyond < listed and not urgent and self._grow(option, choices):
                stages[option] = Stage.LISTED
                continue
            guesses[option] = math.inf
            self._try(option, shares)
        self._polish()

    def _try(self, option: int, shares: tuple[float, ...]) -> None:
        """Until there is a design, groups that fail are tried again with more to spare."""
        first = self._choices(option, shares[0])
        for share in shares:
            choices = first if share == shares[0] else self._choices(option, share)
            if choices is not first and choices[0].bound == first[0].bound:
                break
            if self._attempt(option, choices, self.budget.width)[0]:
                return
            if self.best or 1 < self._overload < math.inf:
                break
        self._penalise(option)

    def _penalise(self, option: int) -> None:
        """Put off the products that would fail as this one did.

        Under a heavy load the thin panels look cheapest and cannot hold, and there are enough of
        them to use up all the effort.
        """
        cache = self.cache
        # Where there is a design to beat, only tight panels are tried, and a near miss says little.
        if (_NEAR_MISS if self.limit < math.inf else 1) < self._overload < math.inf:
            strengths = cache.panel_strengths[cache.panel_of]
            needed = min(self._overload, _WORST_OVERLOAD) * strengths[option]
            self._penalties *= np.clip(needed / strengths, 1, _WORST_OVERLOAD)
        if math.isinf(self.limit):
            self._penalties[cache.same_size(option)] *= _FAILED_SIZE
        self._penalties = np.minimum(self._penalties, _WORST_PENALTY)

    def prove(self) -> float:
        """Take the products by rising bound, until none could beat the best. Return the bound.

        Each has a first attempt before any has a wider one, as a search of it alone would give it.
        """
        usual = max(self.work * (1 + self.budget.proof), _LEAST_EFFORT) if self.budget.proof else 0
        usual = min(usual, self.budget.work)
        bounds, given_up = self._rough(self._least), math.inf
        stages, widths = np.zeros(len(bounds), dtype=int), np.full(len(bounds), self.budget.width)
        while bounds.min(initial=math.inf) < self.limit:
            untried = np.flatnonzero((bounds < self.limit) & (widths == self.budget.width))
            option = int(bounds.argmin())
            wide = self.budget.proof and bounds[option] < WIDE_GAP * self.limit
            if len(untried):
                penalties = np.where(stages == Stage.JOINED, self._penalties, 1)
                option = int(untried[(bounds * penalties)[untried].argmin()])
            if self.spent(self.budget.work if wide else usual):
                break
            if stages[option] == Stage.ROUGH:
                self._list(option, 0.0, bounds, stages)
                continue
            choices = self._choices(option, 0.0)
            listed, beyond = min(c.bound for c in choices), min(min(c.overflows) for c in choices)
            if stages[option] == Stage.LISTED:
                stages[option] = Stage.JOINED
            elif self._grow(option, choices, bounds[option] + 1e-9):
                stages[option] = Stage.LISTED
                continue
            elif widths[option] > WIDEST:
                given_up, listed, beyond = min(given_up, bounds[option]), math.inf, math.inf
            else:
                found, listed = self._attempt(option, choices, int(widths[option]))
                if not found:
                    self._penalise(option)
                widths[option] *= 2
            bounds[option] = max(bounds[option], min(listed, beyond))
        return min(given_up, bounds.min(initial=math.inf), self.limit + 1e-6)

    def _rough(self, counts: Array) -> Array:
        """By option, a bound for designs with so many fasteners, before any group is listed."""
        possible = self._least.max(axis=1, initial=0) <= self.cache.space.most
        return np.where(possible, rough_scores(self.cache, self.goal, counts), np.inf)

    def _list(self, option: int, share: float, figures: Array, stages: Indices) -> None:
        """Raise the figures of all the options that share this one's groups."""
        cache, tables = self.cache, self._tables(option)
        alike = cache.same_size(option)
        count, boxes = least_needs(cache, self.goal, alike, tables, share)
        figures[alike] = np.maximum(
            figures[alike], least_scores(cache, self.goal, alike, count, boxes)
        )
        stages[alike] = Stage.LISTED

    def _tables(self, option: int) -> list[Candidates]:
        likely = 1.3 * self._guesses[option] + 5
        return [self.cache.candidates(option, m, int(likely[m])) for m in self.cache.leaders]

    def _choices(self, option: int, share: float) -> list[Choice]:
        return Choice.each_frame(self.cache, self.goal, option, self._tables(option), share)

    def _grow(self, option: int, choices: list[Choice], below: float | None = None) -> bool:
        """List larger groups in each member where those could score `below` those listed."""
        below = min(self.limit, *(c.bound for c in choices)) if below is None else below
        short = np.flatnonzero(np.min([choice.overflows for choice in choices], axis=0) < below)
        for place in short:
            self.cache.extend(option, self.cache.leaders[place])
        return bool(len(short))

    def _attempt(self, option: int, choices: list[Choice], width: int) -> tuple[bool, float]:
        """Whether a better design was found, and the least score of what was left unexplored."""
        found, unexplored, self._overload = False, math.inf, math.inf
        for choice in sorted(choices, key=lambda choice: choice.bound):
            if choice.bound < self.limit:
                before = self.best
                unexplored = min(
                    unexplored, max(self._assemble(option, choice, width), choice.bound)
                )
                found |= self.best is not before
        return found, unexplored

    def _assemble(self, option: int, choice: Choice, width: int) -> float:
        self.attempts += 1
        assembly = Assembly(choice, self.limit, width, self.budget.deadline).run()
        self._overload = min(self._overload, assembly.overload)
        if assembly.found:
            self.best, self.limit, self._leader = assembly.found, assembly.limit, (option, choice)
        return assembly.unexplored

    def _polish(self) -> None:
        """Choose again the groups of the best design, two members at a time, with no guess."""
        count, work = len(self.cache.leaders), self.budget.polish * self.budget.work
        improved = True
        while improved and self._leader and not self.spent(work):
            option, leader = self._leader
            every = Choice.each_frame(self.cache, self.goal, option, leader.tables, 0.0)[0].pools
            improved = False
            for free in range(count if count > 2 else 1):
                assert self.best
                pools = [
                    pool if place in (free, (free + 1) % count) else np.array([own])
                    for place, (pool, own) in enumerate(zip(every, self.best.chosen, strict=True))
                ]
                choice = Choice(self.cache, self.goal, option, leader.frame, leader.tables, pools)
                improved |= (
                    not self.spent(work) and self._attempt(option, [choice], self.budget.width)[0]
                )
