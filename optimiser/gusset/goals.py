"""What a search minimises, and how much effort it may spend."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...engine.arrays import Array, Values

WORK_PER_SECOND = 1e6
"""Work is counted in about a microsecond of an ordinary computer, alike on every machine."""
_TIES = 1e5
"""More than any joint costs, so that in a score the cost only settles ties."""
_UNITS = {"fasteners": 1.0, "thickness": 10.0, "panel_area": 1e6}
"""What makes a whole number of each objective."""


@dataclass(frozen=True)
class Goal:
    """The measure to minimise, and the most that any measure may be."""

    objective: str = "cost"
    limits: dict[str, float] = field(default_factory=dict)

    @property
    def cap(self) -> float:
        """The most that a resistance may be used."""
        return self.limits.get("utilisation", 1.0)

    def score(self, **measures: Values) -> Array:
        """One number that ranks designs by the objective, then by cost. Past a limit, infinity."""
        score = measures["cost"]
        if self.objective != "cost":
            score = score + _TIES * np.round(measures[self.objective] * _UNITS[self.objective])
        for name in self.limits.keys() & measures.keys():
            score = np.where(measures[name] <= self.limits[name] + 1e-9, score, np.inf)
        return np.asarray(score)

    def value(self, score: float) -> float:
        """The least objective of a design that scores so much."""
        if self.objective == "cost" or math.isinf(score):
            return round(score, 2)
        return (score + 1) // _TIES / _UNITS[self.objective]


@dataclass(frozen=True)
class Budget:
    """Effort is counted as `work`, so that a search repeats. A deadline also stops it."""

    work: float
    attempts: float = math.inf
    deadline: float = math.inf
    proof: float = math.inf
    """The most work spent on the bound, as a multiple of what finding the design took."""
    width: int = 150
    """The layouts that each step of a first attempt keeps. It weighs about its square in pairs."""
    polish: float = 0.8
    """The multiple of `work` up to which the groups of the best design are chosen again."""
    progress: Callable[[float, float], None] | None = None
    """It is told the share of the work that is done, and the best value so far."""

    @classmethod
    def of(cls, seconds: float, *, timed: bool = False, proof: float = math.inf) -> "Budget":
        deadline = time.monotonic() + seconds if timed else math.inf
        return cls(seconds * WORK_PER_SECOND, deadline=deadline, proof=proof)
