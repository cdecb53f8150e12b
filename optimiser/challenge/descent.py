"""The inner step: a run of changes to one plan, each kept if it lowers the merit."""

import math
import random
import time
from collections import defaultdict
from dataclasses import dataclass, field

from .changes import Change, Move
from .moves import bounded, moves, places, refitted
from .ratios import MISFIT
from .scoring import Candidate
from .slopes import Slopes

AT_ONCE, APART = 4, 1300.0
"""So many moves are tried in one analysis, this many millimetres from each other."""
UNLIKELY = 5.0
"""A move joins others in one analysis only if its weight is about the inverse of this, or more."""
PATIENCE = 150
"""The analyses after which a move that has failed is as likely as before."""
CURES: dict[str, dict[str, float]] = {
    "edge": {
        "row": 8,
        "spread": 2,
        "fewer": 2,
        "move": 2,
        "side": 1,
        "twin": 1.5,
        "turn": 1,
        "hand": 1,
        "brace": 0.6,
    },
    "joint": {
        "more": 4,
        "row": 2,
        "long": 3,
        "make": 1.2,
        "twin": 1.2,
        "side": 3,
        "move": 2,
        "shift": 1,
        "spread": 1,
    },
    "part": {
        "make": 2,
        "move": 3,
        "split": 1.5,
        "brace": 1.5,
        "pace": 1,
        "shift": 2,
        "shun": 2,
        "side": 1,
    },
    "crossing edge": {
        "shun": 3,
        "rung": 3,
        "hand": 2,
        "brace": 2,
        "unbrace": 1.5,
        "section": 1,
        "side": 0.6,
    },
    "crossing joint": {
        "shun": 1.5,
        "rung": 2,
        "side": 2.5,
        "hand": 1,
        "brace": 1,
        "section": 2,
        "count": 1,
    },
    "crossing part": {"rung": 3, "section": 4, "brace": 1.5, "side": 0.6},
    "whole": {"brace": 0.6, "mates": 1, "shod": 1, "sleeper": 1},
    "misfit": {"move": 4, "shift": 1, "side": 1},
}
"""How likely each sort of move is to cure each sort of failure."""
IDLE = {"move": 0.35, "shift": 0.1, "flip": 0.3, "hand": 0.05, "side": 0.05}
"""How often a move is tried where nothing fails."""
LEAST_CURE = 3e-4
"""A change that takes less than this off the penalty is no cure."""
SAVING, CURING = (1.5, 1.5, 4.0), (0.7, 0.7, 4.0)
"""How often a dimension is probed, all of them take a step, and parts are changed."""
MOST_DRAFTS = 4
"""For each analysis. Many changes are ruled out by their price, or leave no room."""


@dataclass
class Memory:
    """What one worker has learnt about a line of plans."""

    slopes: Slopes = field(default_factory=Slopes)
    tried: dict[str, tuple[int, float]] = field(default_factory=dict)
    """When each move last failed, and how many analyses it is to wait."""
    clock: int = 0


class Descent:
    """`heat` is the typical rise in merit that is let through, as in simulated annealing."""

    def __init__(self, start: Candidate, memory: Memory, rng: random.Random, heat: float) -> None:
        self.current = self.best = start
        self.memory, self.rng, self.heat = memory, rng, heat
        self.guide = start.guiding()

    def run(self, analyses: int, deadline: float = math.inf) -> Candidate:
        end = self.memory.clock + analyses
        if not (self.memory.clock and self.current.plan["legs"]):
            self.attempt(refitted(self.current))
        for _ in range(MOST_DRAFTS * analyses):
            cured = (
                self.current.aim.curing
                and self.current.merit == self.current.objective
                and not self.current.faults
            )
            if self.memory.clock >= end or cured or time.time() > deadline:
                break
            self.rng.choices(
                (self._probe, self._step, self._edit), CURING if self.current.aim.curing else SAVING
            )[0]()
        return self.best

    def attempt(self, change: Change) -> bool:
        """Whether the change is kept."""
        limit = self._limit()
        return self._keep(self._changed(change, limit), limit)

    def _probe(self) -> None:
        change = self.memory.slopes.probe(self.current, self.rng)
        if found := self._changed(change, math.inf):
            self.memory.slopes.learn(self.current, found, *change)
            self._keep(found, self._limit())

    def _step(self) -> None:
        if change := self.memory.slopes.step(self.current, self.rng):
            self.memory.slopes.trust(self.attempt(change))

    def _edit(self) -> None:
        """Several moves at once. Each is credited with what changed near it, and those that seem
        to have done good are then tried without the others."""
        current, where = self.current, places(self.current)
        chosen = self._choose(where)
        found = self._changed(
            {k: v for move in chosen for k, v in move.change.items()},
            math.inf if len(chosen) > 1 else self._limit(),
        )
        losses = self._losses(chosen, where, found) if found else [0.02] * len(chosen)
        good = [move for move, loss in zip(chosen, losses, strict=True) if loss < -1e-5]
        for move, loss in zip(chosen, losses, strict=True):
            self.memory.tried[move.name] = self.memory.clock, self._wait(move, loss)
        self._keep(found, self._limit())
        hoped = current.merit + sum(loss for loss in losses if loss < 0)
        if 0 < len(good) < len(chosen) and hoped < self.current.merit - 2e-4:
            limit = self._limit()
            self._keep(
                self._changed(
                    {k: v for move in good for k, v in move.change.items()}, limit, current
                ),
                limit,
            )

    def _wait(self, move: Move, loss: float) -> float:
        if move.name.startswith(("move", "shift", "shun", "row", "spread")):
            return PATIENCE / 8 * (loss > 0)
        return PATIENCE * min(0.3 + max(loss, 0.0) / self.current.aim.penalty * 6, 4.0)

    def _choose(self, where: dict[str, complex]) -> list[Move]:
        current, used = self.current, defaultdict[str, float](float)
        failing = defaultdict[str, dict[str, float]](dict)
        for key, ratio in current.ratios.items():
            kind, _, name = key.partition("/")
            for each in (name,) if name else (key, key.partition(".")[0]):
                used[each] = max(used[each], ratio * (kind != "edge" or ratio > 1))
                if ratio > 1:
                    crossing = "crossing " * name.startswith(("rung", "brace"))
                    failing[each][crossing + kind if name else "whole"] = ratio
        for key, over in current.draft.misfits.items():
            if over > 0:
                failing[key.partition("/")[2]]["misfit"] = 1 + over / MISFIT
        drawn: list[tuple[float, int, Move]] = []
        for move in moves(current, self.rng):
            sort = move.name.partition("/")[0]
            cures = [
                CURES.get(kind, {}).get(sort, 0.3) * (1 + 6 * min(math.log(ratio), 0.5))
                for part in move.parts
                for kind, ratio in failing[part].items()
            ]
            weight = max(cures, default=0.0) + (
                1e-4 if current.aim.curing else IDLE.get(sort, 0.01)
            )
            if move.saves and not current.aim.curing:
                weight += 6 * max(0.95 - max(used[part] for part in move.parts), 0.0)
            when, wait = self.memory.tried.get(move.name, (0, 0.0))
            weight *= min((self.memory.clock - when + 1) / (wait + 1), 1.0) ** 3
            drawn.append((self.rng.expovariate(weight), len(drawn), move))
        chosen: list[Move] = []
        for wait, _, move in sorted(drawn)[: 4 * AT_ONCE]:
            if chosen and wait > UNLIKELY:
                break
            if len(chosen) < AT_ONCE and all(
                abs(_place(move, where) - _place(other, where)) > APART for other in chosen
            ):
                chosen.append(move)
        return chosen

    def _losses(
        self, chosen: list[Move], where: dict[str, complex], found: Candidate
    ) -> list[float]:
        """What each move seems to have added to the merit."""
        current, penalty = self.current, self.current.aim.penalty
        where, centres = places(found) | where, [_place(move, where) for move in chosen]
        losses, total = [0.0] * len(chosen), current.price.net + 0.01
        for sign, each in ((1, found), (-1, current)):
            terms = [(name, price / total) for name, price in each.price.shares.items()]
            terms += [(key.partition("/")[2], term) for key, term in each.penalties.items()]
            terms += [
                (key.partition("/")[2], penalty * math.log1p(over / MISFIT))
                for key, over in each.draft.misfits.items()
                if over > 0
            ]
            for name, term in terms:
                if name in where:
                    losses[
                        min(range(len(chosen)), key=lambda k: abs(centres[k] - where[name]))
                    ] += sign * term
                else:
                    losses = [loss + sign * term / len(chosen) for loss in losses]
        return losses

    def _limit(self) -> float:
        return self.current.merit + self.heat * self.rng.expovariate(1.0) - 1e-7

    def _keep(self, found: Candidate | None, limit: float) -> bool:
        faults = self.current.faults
        if found and found.draft.misfit > self.current.draft.misfit:
            return False
        if found is None or not (found.merit <= limit or faults) or found.faults > faults:
            return False
        limit += (faults - found.faults) * found.aim.penalty
        if found.merit > limit or self._idle(found):
            return False
        if (exact := found.guided(None)).merit > limit or self._idle(exact):
            return False
        vars(exact)["faults"] = found.faults
        self.current, self.guide = exact, exact.guiding(found)
        found = exact
        self.best = min(self.best, found, key=lambda each: (each.faults, each.merit))
        return True

    def _idle(self, found: Candidate) -> bool:
        """Whether a cure is wanted, and this is none."""
        before, after = (each.merit - each.objective for each in (self.current, found))
        return found.aim.curing and not self.current.faults and after > before - LEAST_CURE

    def _changed(
        self, change: Change, limit: float, base: Candidate | None = None
    ) -> Candidate | None:
        base = base or self.current
        if all(base.plan.get(key) == value for key, value in change.items()):
            return None
        found = Candidate.of(base.draft.kit, bounded(base, change), base.aim, base.lessons)
        if found is None or (found.floor > limit and not base.faults):
            return None
        if found.draft.misfit > base.draft.misfit + (0.0 if limit < math.inf else MISFIT):
            return None
        self.memory.clock += 1
        return found.guided(self.guide)


def _place(move: Move, where: dict[str, complex]) -> complex:
    return next((where[part] for part in move.parts if part in where), 0j)
