"""A linear model of how the dimensions move the objective and each limit, and the step it favours.

This is sequential linear programming. Each slope comes from one probe of one dimension, and is
kept until that dimension's turn comes round again.
"""

import math
import random
from dataclasses import dataclass, field

import numpy as np

from .changes import Change
from .layouts import limits
from .moves import dimensions
from .scoring import MISFIT, Candidate

OBJECTIVE = "objective"
NEAR = -0.35
"""The logarithm of a ratio under which one step will not bring it to its limit."""
IDLE = 1e-4
"""The price of a whole step, which keeps still what does no good."""
LEAST_REACH, MOST_REACH = 0.12, 1.5


@dataclass
class Slopes:
    columns: dict[str, dict[str, float]] = field(default_factory=dict)
    """By dimension, oldest first: what one step of it adds to each level."""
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
        share = rng.choice((0.3, 0.6, 0.9))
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
        found = linprog(
            np.concatenate(
                [
                    slopes[0] + IDLE,
                    IDLE - slopes[0],
                    [
                        1.3 * current.aim.penalty * current.aim.stubborn.get(name, 1.0)
                        for name in names
                    ],
                ]
            ),
            np.hstack([slopes[1:] + doubt, doubt - slopes[1:], -np.eye(len(names))]),
            [-levels[name] for name in names],
            bounds=[*((0.0, each) for each in spans), *[(0.0, None)] * len(names)],
        )
        if found.x is None:
            return {}
        shares = found.x[: len(keys)] - found.x[len(keys) : 2 * len(keys)]
        return {
            key: current.plan[key] + steps[key] * float(share)
            for key, share in zip(keys, shares, strict=True)
            if share
        }

    def trust(self, kept: bool) -> None:
        self.reach = min(max(self.reach * (1.5 if kept else 0.8), LEAST_REACH), MOST_REACH)


def _levels(candidate: Candidate) -> dict[str, float]:
    """The objective, and each limit as a number that must not pass nil."""
    draft = candidate.draft
    levels = {name: math.log(max(ratio, 0.3)) for name, ratio in candidate.ratios.items()}
    # The plan's `sag` mends the mark, and whether it stands has no slope.
    for name in ("mark.height", "stability.standing"):
        levels.pop(name, None)
    fits = {name: max((over + 2) / MISFIT, -1.0) for name, over in draft.misfits.items() if over}
    # Rungs come whole, so their price is spread over the length of the path.
    rungs = sum(price for name, price in candidate.shares.items() if name.startswith("rung"))
    path = sum(bar.length for bar in draft.frame.stringers) / draft.kit.problem.climber.max_stride
    price = sum(candidate.shares.values()) + rungs * (path / len(draft.rungs) - 1)
    return levels | fits | {OBJECTIVE: math.log(price + 0.01) * (1 - candidate.aim.weights[1])}


def _range(current: Candidate, key: str) -> tuple[float, float]:
    return limits(current.draft.kit, current.plan).get(key.partition("/")[0], (-math.inf, math.inf))
