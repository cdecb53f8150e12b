"""The inner step: a run of changes to one plan, each kept if it lowers the merit."""

import math
import random
import time
from collections import defaultdict
from dataclasses import dataclass, field

from ...engine.challenge import stability
from ...engine.challenge.loading import Case
from .changes import Change, Move
from .lessons import carried_over
from .moves import bounded, cleated, dimensions, moves, places, refitted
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
        "more": 4,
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
        "cleat": 6,
        "shun": 2,
        "rung": 0.7,
        "hand": 2,
        "brace": 2,
        "unbrace": 1.5,
        "section": 1,
        "side": 0.6,
    },
    "crossing joint": {
        "cleat": 2,
        "make": 0.8,
        "shun": 1.5,
        "rung": 1,
        "side": 2.5,
        "hand": 1,
        "brace": 1,
        "section": 2,
        "count": 1,
    },
    "crossing part": {"narrow": 5, "rung": 3, "section": 4, "brace": 1.5, "side": 0.6},
    "whole": {"brace": 0.6, "mates": 1, "shod": 4, "sleeper": 1, "cross": 1},
    "misfit": {"move": 4, "shift": 1, "side": 1},
}
"""How likely each sort of move is to cure each sort of failure."""
IDLE = {"move": 0.35, "shift": 0.1, "flip": 0.3, "hand": 0.05, "side": 0.05}
"""How often a move is tried where nothing fails."""
TIGHT = 0.15
"""The share of that weight for a limit which only lacks its margin."""
FREEING = 0.3
"""The same for one that may spare a length."""
BUCKLING = (stability.CRITICAL.id, stability.SOFT_JOINTS.id)
SLENDER = {"unbrace", "cross", "turn", "flip", "unsplit", "make", "twin", "shod", "sleeper"}
TOGETHER, SURPRISES = 5, 10
"""The changes that are confirmed together, and the cases kept from those that were undone."""
LEAST_CURE = 1e-3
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
    surprises: list[Case] = field(default_factory=list)
    """Cases that a first look left out, and in which a change then failed."""
    clock: int = 0


class Descent:
    """A change is kept on a first look, under few load cases. Every few changes are then confirmed
    under the whole sample, or else undone together.

    `heat` is the typical rise in merit that is let through, as in simulated annealing.
    """

    def __init__(self, start: Candidate, memory: Memory, rng: random.Random, heat: float) -> None:
        self.current = self.confirmed = start = start.nudged()
        self.memory, self.rng, self.heat = memory, rng, heat
        self.guide, self.unconfirmed = start.guiding(memory.surprises), 0

    def run(self, analyses: int, deadline: float = math.inf) -> Candidate:
        memory, curing = self.memory, self.current.aim.curing
        if not (memory.clock and self.current.plan["legs"]):
            self.attempt(refitted(self.current))
        if curing:
            self.attempt(cleated(self.current))
        if not memory.slopes.columns:
            for _ in dimensions(self.current.plan):
                if time.time() < deadline:
                    self._probe()
        memory.slopes.widen()
        end = memory.clock + analyses
        for _ in range(MOST_DRAFTS * analyses):
            if self.unconfirmed >= TOGETHER or (curing and self.current.clear):
                self._confirm()
            if memory.clock >= end or (curing and self.current.clear) or time.time() > deadline:
                break
            self.rng.choices((self._probe, self._step, self._edit), CURING if curing else SAVING)[
                0
            ]()
        self._confirm()
        return self.confirmed

    def attempt(self, change: Change) -> bool:
        """Whether the change is kept."""
        limit = self._limit()
        return self._keep(self._changed(change, limit), limit)

    def _confirm(self) -> None:
        if self.unconfirmed:
            before, self.unconfirmed = self.confirmed, 0
            limit = (
                before.merit
                + self.heat
                + (before.faults - self.current.faults) * before.aim.penalty
            )
            if not self._passes(self.current, limit):
                self.current, self.guide = before, before.guiding(self.memory.surprises)

    def _passes(self, found: Candidate, limit: float) -> bool:
        """Under the whole sample. It then becomes the plan that changes are undone to."""
        exact = found.guided(None)
        if exact.merit > limit:
            unseen = [key for key in exact.failures if key not in found.failures]
            cases = carried_over(
                exact.reading.cases(unseen), exact.draft.footholds, self.confirmed.draft
            )
            self.memory.surprises = [*cases, *self.memory.surprises][:SURPRISES]
            return False
        self.current = self.confirmed = exact
        self.guide, self.unconfirmed = exact.guiding(self.memory.surprises), 0
        return True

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
        if any(key in BUCKLING for key in current.failures) and any(
            part.startswith("stability") for part in chosen[0].parts
        ):
            # A first look would not see the cure.
            found = self._changed(chosen[0].change, math.inf)
            cured = found and found.faults <= current.faults and self._passes(found, self._limit())
            self.memory.tried[chosen[0].name] = self.memory.clock, PATIENCE * (not cured)
            return
        found = self._changed(
            {k: v for move in chosen for k, v in move.change.items()},
            math.inf if len(chosen) > 1 else self._limit(),
        )
        losses = self._losses(chosen, where, found) if found else [0.02] * len(chosen)
        good = [move for move, loss in zip(chosen, losses, strict=True) if loss < -1e-5]
        for move, loss in zip(chosen, losses, strict=True):
            self.memory.tried[move.name] = self.memory.clock, self._wait(move, loss)
        self._keep(found, self._limit(), slender=_slender(chosen))
        hoped = current.merit + sum(loss for loss in losses if loss < 0)
        if 0 < len(good) < len(chosen) and hoped < self.current.merit - 2e-4:
            limit = self._limit()
            change = {k: v for move in good for k, v in move.change.items()}
            self._keep(self._changed(change, limit, current), limit, slender=_slender(good))

    def _wait(self, move: Move, loss: float) -> float:
        if move.name.startswith(("move", "shift", "shun", "row", "spread")):
            return PATIENCE / 8 * (loss > 0)
        return PATIENCE * min(0.3 + max(loss, 0.0) / self.current.aim.penalty * 6, 4.0)

    def _choose(self, where: dict[str, complex]) -> list[Move]:
        current, used = self.current, defaultdict[str, float](float)
        insistence = defaultdict[str, float](lambda: 1.0)
        failing = defaultdict[str, dict[str, float]](dict)
        for key, ratio in current.ratios.items():
            kind, _, name = key.partition("/")
            for each in {name, name.partition("#")[0]} if name else (key, key.partition(".")[0]):
                used[each] = max(used[each], ratio * (kind != "edge" or ratio > 1))
                if ratio > 1:
                    insistence[each] = max(insistence[each], current.aim.insistence(key))
                    crossing = "crossing " * name.startswith(("rung", "brace"))
                    urgency = (1 + 6 * min(math.log(ratio), 0.5)) * (
                        1.0 if key in current.failures else TIGHT
                    )
                    failing[each][crossing + kind if name else "whole"] = urgency * math.sqrt(
                        current.aim.insistence(key)
                    )
        for key, over in current.draft.misfits.items():
            if over > 0:
                failing[key.partition("/")[2]]["misfit"] = 2.0
        drawn: list[tuple[float, int, Move]] = []
        for move in moves(current, self.rng):
            sort = move.name.partition("/")[0]
            cures = [
                CURES.get(kind, {}).get(sort, 0.3) * urgency
                for part in move.parts
                for kind, urgency in failing[part].items()
            ]
            weight = max(cures, default=0.0) + (
                1e-4 if current.aim.curing else IDLE.get(sort, 0.01)
            )
            if move.saves and not current.aim.curing:
                weight += (2 if sort == "rung" else 6) * max(
                    0.95 - max(used[part] for part in move.parts), 0.0
                )
            if move.frees in current.price.nearly_spared and not current.aim.curing:
                weight += FREEING
            when, wait = self.memory.tried.get(move.name, (0, 0.0))
            # What was too dear a cure may no longer be.
            wait /= max(insistence[part] for part in move.parts) ** 1.5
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

    def _keep(self, found: Candidate | None, limit: float, *, slender: bool = False) -> bool:
        """A first look finds no buckling modes, so a change that may make the structure more
        `slender` is confirmed at once."""
        faults = self.current.faults
        if found is None or found.draft.misfit > self.current.draft.misfit:
            return False
        if not (found.merit <= limit or faults) or found.faults > faults:
            return False
        limit += (faults - found.faults) * found.aim.penalty
        if found.merit > limit or self._idle(found):
            return False
        if slender:
            return self._passes(found, limit)
        self.current, self.unconfirmed = found, self.unconfirmed + 1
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


def _slender(chosen: list[Move]) -> bool:
    return any(move.name.partition("/")[0] in SLENDER for move in chosen)


def _place(move: Move, where: dict[str, complex]) -> complex:
    return next((where[part] for part in move.parts if part in where), 0j)
