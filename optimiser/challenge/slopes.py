"""A linear model of how the dimensions move the objective and each limit, and the step it favours.

This is sequential linear programming. Each slope comes from one probe of one dimension, and is
kept until that dimension's turn comes round again. Timber is bought in whole lengths, which no
linear programme sees, so a random search on the same slopes then tunes the step to the cutting
plan.
"""

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...engine.arrays import Array
from .changes import Change
from .moves import dimensions
from .packing import PACKED
from .ratios import MISFIT
from .schemes import limits
from .scoring import Candidate

OBJECTIVE = "objective"
NEAR = -0.35
"""The logarithm of a ratio under which one step will not bring it to its limit."""
IDLE = 1e-4
"""The price of a whole step, which keeps still what does no good."""
SLIP = 0.03
"""The share of its change by which a piece may come out longer than its slopes say."""
TUNINGS, TRIES = 12, 96
"""The rounds of the random search, and the steps that each prices."""
LEAST_REACH, FRESH_REACH, MOST_REACH = 0.12, 0.45, 1.5


@dataclass
class Slopes:
    columns: dict[str, dict[str, float]] = field(default_factory=dict)
    """By dimension, oldest first: what one step of it adds to each level."""
    cuts: dict[str, dict[tuple[str, int], float]] = field(default_factory=dict)
    """The same for the length of each piece."""
    reach: float = 0.8
    """The trust region, in steps."""

    def probe(self, current: Candidate, rng: random.Random) -> Change:
        """A change of the dimension that is least well known."""
        steps = dimensions(current.plan)
        unknown = [key for key in steps if key not in self.columns]
        key = unknown[-1] if unknown else next(key for key in self.columns if key in steps)
        self.columns[key] = self.columns.pop(key, {})
        value, (low, high) = current.plan[key], _range(current, key)
        size = steps[key] * rng.uniform(0.3, 0.7)
        ways = [way for way in (1, -1) if low <= value + way * size <= high]
        return {key: value + rng.choice(ways or [1]) * size}

    def learn(self, current: Candidate, probed: Candidate, key: str) -> None:
        moved = (probed.plan[key] - current.plan[key]) / dimensions(current.plan)[key]
        if abs(moved) > 1e-6:
            before, after = _levels(current), _levels(probed)
            was, now = _cuts(current), _cuts(probed)
            self.cuts[key] = {
                name: (now[name] - cut) / moved for name, cut in was.items() if name in now
            }
            # A rung that moves past a joint makes a jump, which the earlier slope tempers.
            earlier = self.columns[key]
            column = {
                name: (after[name] - at) / moved for name, at in before.items() if name in after
            }
            self.columns[key] = {
                name: 0.65 * slope + 0.35 * earlier.get(name, slope)
                for name, slope in column.items()
            }

    def step(self, current: Candidate, rng: random.Random) -> Change:
        """The best within the trust region. Some dimensions sit out, so that no two are alike."""
        from scipy.optimize import linprog

        steps, levels = dimensions(current.plan), _levels(current)
        share = rng.choice((0.4, 0.7, 1.0))
        keys = [key for key in steps if self.columns.get(key) and rng.random() < share]
        names = [
            name
            for name, level in levels.items()
            if (level > NEAR or (name in current.draft.misfits and level > -0.99))
            and name != OBJECTIVE
        ]
        if not keys:
            return {}
        slopes = np.array(
            [[self.columns[key].get(name, 0.0) for key in keys] for name in (OBJECTIVE, *names)]
        )
        slopes[1:] *= np.abs(slopes[1:]) > 0.002
        room = np.array(
            [np.subtract(_range(current, key), current.plan[key]) / steps[key] for key in keys]
        )
        spans = np.clip(np.concatenate([room[:, 1], -room[:, 0]]), 0.0, self.reach)
        # A slope is not to be trusted whole, so a step gives some margin for each that it leans on.
        doubt = 0.15 * np.abs(slopes[1:])
        effects = np.hstack([slopes[1:] + doubt, doubt - slopes[1:]])
        prices = np.concatenate([slopes[0] + IDLE, IDLE - slopes[0]])
        penalties = np.array(
            [1.3 * current.aim.penalty * current.aim.insistence(name) for name in names]
        )
        now = np.array([levels[name] for name in names])
        found = linprog(
            np.concatenate([prices, penalties]),
            np.hstack([effects, -np.eye(len(names))]),
            -now,
            bounds=[*((0.0, each) for each in spans), *[(0.0, None)] * len(names)],
        )
        if found.x is None:
            return {}
        pieces = _cuts(current)
        grown = np.array([[self.cuts[key].get(name, 0.0) for name in pieces] for key in keys])
        worth = PACKED * current.aim.weights[0] / (current.price.net + 0.01)

        def merit(tried: Array) -> Array:
            ways = np.maximum(np.hstack([tried, -tried]), 0.0)
            waste = current.price.waste(
                current.price.cuts + tried @ grown + SLIP * np.abs(tried) @ np.abs(grown)
            )[1]
            return np.asarray(
                ways @ prices + np.maximum(now + ways @ effects.T, 0.0) @ penalties + worth * waste
            )

        shares = found.x[: len(keys)] - found.x[len(keys) : 2 * len(keys)]
        shares = _tuned(shares, -spans[len(keys) :], spans[: len(keys)], merit, rng)
        return {
            key: current.plan[key] + steps[key] * float(share)
            for key, share in zip(keys, shares, strict=True)
            if share
        }

    def widen(self) -> None:
        """At each trial, since the failures to be cured have changed."""
        self.reach = max(self.reach, FRESH_REACH)

    def trust(self, kept: bool) -> None:
        self.reach = min(max(self.reach * (1.5 if kept else 0.8), LEAST_REACH), MOST_REACH)


def _tuned(
    start: Array, low: Array, high: Array, merit: Callable[[Array], Array], rng: random.Random
) -> Array:
    """A few dimensions change at a time, from the best step so far or from a part of it."""
    draw, best = np.random.default_rng(rng.getrandbits(32)), start
    for _ in range(TUNINGS):
        tried = best * np.where(draw.random((TRIES, 1)) < 0.15, draw.random((TRIES, 1)), 1.0)
        changed = draw.random(tried.shape) < 2.5 / len(best)
        tried += changed * draw.standard_normal(tried.shape) * (high - low) / 3
        tried[0], tried[1] = best, 0.0
        tried = np.clip(tried, low, high)
        best = tried[merit(tried).argmin()]
    return best


def _cuts(candidate: Candidate) -> dict[tuple[str, int], float]:
    """The length of each piece, by its part and its place among that part's pieces."""
    seen, found = Counter[str](), {}
    for part, piece in zip(candidate.draft.parts, candidate.draft.pieces, strict=True):
        seen[part] += 1
        found[part, seen[part]] = piece.length
    return found


def _levels(candidate: Candidate) -> dict[str, float]:
    """The objective, and each limit as a number that must not pass nil."""
    draft = candidate.draft
    levels = {name: math.log(max(ratio, 0.3)) for name, ratio in candidate.ratios.items()}
    # The plan's `sag` mends the mark, and whether it stands has no slope.
    for name in ("mark.height", "stability.standing"):
        levels.pop(name, None)
    fits = {name: max((over + 2) / MISFIT, -1.0) for name, over in draft.misfits.items() if over}
    # Rungs come whole, so their price is spread over the length of the path.
    rungs = sum(price for name, price in candidate.price.shares.items() if name.startswith("rung"))
    path = sum(bar.length for bar in draft.frame.stringers) / draft.kit.problem.climber.max_stride
    price = candidate.price.net + rungs * (path / len(draft.rungs) - 1)
    return levels | fits | {OBJECTIVE: math.log(price + 0.01) * (1 - candidate.aim.weights[1])}


def _range(current: Candidate, key: str) -> tuple[float, float]:
    return limits(current.draft.kit, current.plan).get(key.partition("/")[0], (-math.inf, math.inf))
