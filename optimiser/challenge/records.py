"""What a trial leaves in Optuna's storage, and what the search is for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from optuna.trial import FrozenTrial

from ...engine.challenge.loading import Case, Factors
from ...engine.challenge.model import Design, Piece, Screw
from ..pareto import sense
from .lessons import Lessons
from .outline import Plan
from .scoring import Aim

RECORD = "record"
"""The user attribute that holds it."""
LEAST_UTILISATION = 0.6
_WEIGHED = ("cost", "fasteners", "mass")
"""The measures that a descent can minimise, in the order of `Aim.weights`."""


@dataclass(frozen=True)
class Record:
    """Plain names and numbers, so that a new move or dimension never invalidates a journal."""

    number: int
    line: int
    """Records that descend from one first plan, towards one aim, share this."""
    level: float
    plan: Plan
    objective: float
    """Lower is better, and 0.01 is worth 1 %."""
    felt: float
    """The same, with the price as a search feels it."""
    excess: float
    """By how much it fails its checks, in all."""
    price: float
    """By a quick cutting plan."""
    parent: int = -1
    """The trial that it went on from."""
    followed: Sequence[Sequence[Any]] = ()
    """Load cases, as plain lists."""
    bias: Mapping[str, float] = field(default_factory=dict)
    footholds: Sequence[float] = ()
    soft: bool = True
    design: Mapping[str, Any] | None = None
    """If it passed its full verification in this trial."""
    measures: Mapping[str, float] = field(default_factory=dict)
    """Of that design: cost, fasteners, height, reach, mass and utilisation."""

    @classmethod
    def all_of(cls, trials: Sequence[FrozenTrial]) -> list["Record"]:
        return [cls(t.number, **t.user_attrs[RECORD]) for t in trials if RECORD in t.user_attrs]

    @property
    def lessons(self) -> Lessons:
        cases = tuple(Case(Factors(*factors), *rest) for factors, *rest in self.followed)
        return Lessons(cases, self.bias, self.footholds, self.soft)

    def built(self) -> Design:
        """Its design, without the cutting plan."""
        assert self.design is not None

        def whole(entry: Mapping[str, Any]) -> dict[str, Any]:
            return {k: tuple(v) if isinstance(v, list) else v for k, v in entry.items()}

        return Design(
            pieces=tuple(Piece(**whole(each)) for each in self.design["pieces"]),
            screws=tuple(Screw(**whole(each)) for each in self.design["screws"]),
            footholds=tuple(map(tuple, self.design["footholds"])),
            roller=self.design["roller"],
            ballast=tuple(map(tuple, self.design["ballast"])),
        )


@dataclass(frozen=True)
class Goal:
    """One measure to optimise, or two to trade.

    On a front, each line aims at a *level*, from 0 to 1: how much height it gives up, how much
    strength it keeps in reserve, or how far it favours the second measure.
    """

    measures: tuple[str, ...]
    budget: float | None

    @property
    def yields(self) -> str | None:
        """The entry of a plan that gives way to the budget or to a level, if one does."""
        return (
            "mark" if "height" in self.measures else "ruler" if "reach" in self.measures else None
        )

    def aim(self, level: float) -> Aim:
        reserve = (1 - LEAST_UTILISATION) * level * ("utilisation" in self.measures)
        weighed = sorted((name for name in self.measures if name in _WEIGHED), key=_WEIGHED.index)
        shares = dict(
            zip(weighed, (1 - level, level) if len(weighed) > 1 else (1.0,), strict=False)
        )
        screws, mass = (0.8 * shares.get(name, 0.0) for name in _WEIGHED[1:])
        return Aim(1 - reserve, (1 - screws - mass, screws, mass), self.budget if screws else None)

    def affordable(self, measures: Mapping[str, float]) -> bool:
        return self.budget is None or measures["cost"] <= self.budget + 1e-9

    def order(self, measures: Mapping[str, float]) -> tuple[float, ...]:
        """Of designs that pass. The price breaks a tie, and alone ranks those that are too dear."""
        if not self.affordable(measures):
            return (1, measures["cost"])
        return (
            0,
            *(sense(name) * measures[name] for name in self.measures),
            measures["cost"],
        )

    def best(self, records: Sequence[Record]) -> Record | None:
        passing = (each for each in records if each.design)
        return min(passing, key=lambda each: self.order(each.measures), default=None)
