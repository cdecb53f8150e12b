"""A plan's price and the engine's verdict on it, as one number that a search can go down."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...engine.challenge import hands, solids
from ...engine.challenge.loading import Case
from ...engine.challenge.model import Problem
from ...engine.challenge.verify import Assessment, assess
from .detailer import Draft
from .joinery import MisfitError
from .kit import Kit
from .lessons import UNKNOWN, Lessons, carried_over
from .outline import Plan
from .pricing import Price
from .ratios import MARGIN, MISFIT, Reading

WATCHED = 51
"""A first look at a change takes so many cases: those that give the highest ratios."""
STEP = 0.03
"""Added to the excess of each limit that is passed."""
PER_SIZE = 0.0002
"""The share of the objective that one more different length to cut is worth."""
_MEASURED = (hands.HANDHOLD.id, solids.STOCK_LENGTH.id, "path.rise", "path.stride")
"""Rules of geometry that the merit measures by other means."""


@dataclass(frozen=True)
class Aim:
    utilisation: float = 1.0
    weights: tuple[float, float, float] = (1.0, 0.0, 0.0)
    """Of the logarithms of the price, the count of screws and the mass."""
    budget: float | None = None
    """Where the objective alone would not keep the price down."""
    penalty: float = 1.0
    """The share of the objective that a limit passed by 100 % is worth."""
    stubborn: Mapping[str, float] = field(default_factory=dict)
    """What multiplies the penalty of each limit that has long been passed."""
    curing: bool = False
    """Only cures are wanted. Each saving would bring failures that the sample does not show."""
    margin: float = 0.0
    """Kept on every part and joint, beyond `MARGIN`."""

    def insistence(self, key: str) -> float:
        return self.stubborn.get(subject(key), 1.0)


def subject(key: str) -> str:
    """What a ratio is of. A cure of a joint's edge often fails its screws, so they count as one."""
    return key.rpartition("/")[2]


@dataclass(frozen=True)
class Guide:
    """For a first look at a change: the few cases that govern the plan as it was, and what the
    whole sample added to each of their ratios."""

    cases: tuple[Case, ...]
    footholds: Sequence[float]
    added: Mapping[str, float]


@dataclass(frozen=True)
class Candidate:
    """Its analysis is only made when it is asked for, since its price alone may rule it out."""

    draft: Draft
    aim: Aim
    lessons: Lessons = field(default_factory=Lessons)
    guide: Guide | None = None

    @classmethod
    def of(cls, kit: Kit, plan: Plan, aim: Aim, lessons: Lessons) -> "Candidate | None":
        try:
            return cls(Draft(kit, plan), aim, lessons)
        except MisfitError:
            return None

    def aimed(self, aim: Aim) -> "Candidate":
        """The same analysis, judged another way."""
        other = replace(self, aim=aim)
        kept = ("screened", "faults", "price") + ("reading",) * (
            aim.utilisation == self.aim.utilisation
        )
        vars(other).update({key: value for key, value in vars(self).items() if key in kept})
        return other

    def guided(self, guide: Guide | None) -> "Candidate":
        """The same plan, to be analysed another way."""
        other = replace(self, guide=guide)
        kept = ("price", "objective", "faults")
        vars(other).update({key: value for key, value in vars(self).items() if key in kept})
        return other

    def nudged(self) -> "Candidate":
        """With each screw of a narrow face where its ratios assume it to be."""
        nudges = self.reading.nudges
        moved = (
            Candidate.of(self.draft.kit, {**self.plan, **nudges}, self.aim, self.lessons)
            if nudges
            else None
        )
        return moved or self

    def guiding(self, also: Sequence[Case] = ()) -> Guide:
        """For changes of this plan. `also` are cases in which such a change has failed."""
        ranked = sorted(
            self.ratios, key=lambda key: -self.ratios[key] + 0.05 * key.startswith("edge")
        )
        also = [case for case in also if case.foothold < len(self.draft.rungs)]
        cases = [*also, *self.reading.cases(ranked)]
        plain = tuple(dict.fromkeys(case._replace(bow=0) for case in cases))
        guide = Guide(plain[:WATCHED], self.draft.footholds, {})
        own = self.guided(guide).reading.ratios
        return replace(
            guide, added={key: value - own.get(key, 0.0) for key, value in self.ratios.items()}
        )

    @property
    def plan(self) -> Plan:
        return self.draft.plan

    @cached_property
    def price(self) -> Price:
        return Price(self.draft)

    @cached_property
    def objective(self) -> float:
        """As the search feels it."""
        return self._objective(self.price.felt)

    @property
    def exact_objective(self) -> float:
        """At the order form's price, and with a little of the other to break ties."""
        return 0.8 * self._objective(self.price.whole) + 0.2 * self.objective

    def _objective(self, price: float) -> float:
        draft, aim, store = self.draft, self.aim, self.draft.kit.problem.store
        volume = sum(
            p.length * store.timber[p.sku].thickness * (p.width or store.timber[p.sku].width)
            for p in draft.pieces
        )
        # A cent is added, since a store may give everything away.
        measures = price + 0.01, len(draft.screws), volume
        objective = sum(w * math.log(each) for w, each in zip(aim.weights, measures, strict=True))
        if aim.budget is not None:
            objective += 3 * max(math.log((self.price.whole + 0.01) / (aim.budget + 0.01)), 0.0)
        sizes = len({(piece.sku, round(piece.length)) for piece in draft.pieces})
        return objective + PER_SIZE * sizes

    @property
    def floor(self) -> float:
        """Its merit if it passes every check."""
        return self.objective + self.aim.penalty * self.misfit

    @property
    def misfit(self) -> float:
        return math.log1p(self.draft.misfit / MISFIT) + min(self.draft.misfit / 10, 1.0) * 4 * STEP

    @cached_property
    def screened(self) -> Assessment:
        design, also = self.draft.design, self.lessons.cases(self.draft)
        if self.guide:
            return assess(
                self._problem,
                design,
                screen=True,
                geometry=False,
                also=carried_over(self.guide.cases, self.guide.footholds, self.draft),
                rough=True,
            )
        return assess(
            self._problem, design, screen=True, geometry=False, soft=self.lessons.soft, also=also
        )

    @cached_property
    def reading(self) -> Reading:
        return Reading(self.draft, self.screened, self.aim.utilisation)

    @cached_property
    def ratios(self) -> dict[str, float]:
        """Of each part, each joint and each rule of the whole. One over 1 fails."""
        if self.guide:
            own, added = self.reading.ratios, self.guide.added
            unseen = {key: value for key, value in added.items() if "/" not in key}
            return unseen | {
                key: value + added.get(key, UNKNOWN + MARGIN + self.aim.margin)
                for key, value in own.items()
            }
        bias, margin = self.lessons.bias, self.aim.margin
        return {
            key: value + bias.get(key, UNKNOWN * ("/" in key)) + MARGIN + margin * ("/" in key)
            for key, value in self.reading.ratios.items()
        }

    @cached_property
    def excess(self) -> float:
        """As logarithms, no failure hides the others."""
        return sum(math.log(self.ratios[key]) for key in self.failures)

    @cached_property
    def penalties(self) -> dict[str, float]:
        """For each limit that is passed. Passing it at all costs something, or the search would
        spread one large failure into many small ones."""
        return {
            key: self.aim.penalty
            * self.aim.insistence(key)
            * (math.log(ratio) + min(2 * (ratio - 1), STEP))
            for key, ratio in self.ratios.items()
            if ratio > 1
        }

    @cached_property
    def failures(self) -> list[str]:
        """The limits that it passes by more than the margins which are aimed at."""
        return [
            key
            for key, ratio in self.ratios.items()
            if ratio - MARGIN / 2 - self.aim.margin * ("/" in key) > 1
        ]

    @property
    def clear(self) -> bool:
        """Whether it may pass."""
        return not (self.failures or self.draft.misfit or self.faults)

    @property
    def merit(self) -> float:
        """Lower is better, and 0.01 is worth 1 %."""
        return self.floor + sum(self.penalties.values())

    @cached_property
    def faults(self) -> int:
        """How many rules of geometry it breaks, of those that the merit does not count."""
        checks = self.screened.built.checks()
        return sum(not check.passed and check.id not in _MEASURED for check in checks)

    def verified(self) -> "tuple[Assessment, Candidate]":
        """Under every load case, and this candidate with what those cases teach."""
        found = assess(self._problem, self.draft.design)
        full = Reading(self.draft, found, self.aim.utilisation)
        lessons = self.lessons.following(full)
        resampled = Candidate(self.draft, self.aim, lessons)
        lessons = lessons.biased(full, resampled.reading)
        if full.nudges and not found.passed:
            return found, Candidate(
                Draft(self.draft.kit, {**self.plan, **full.nudges}), self.aim, lessons
            )
        taught = replace(resampled, lessons=lessons)
        vars(taught)["screened"] = resampled.screened
        return found, taught

    @property
    def _problem(self) -> Problem:
        problem = self.draft.kit.problem
        site = replace(problem.site, ruler=self.plan["ruler"])
        return replace(
            problem,
            site=site,
            spare=problem.tolerance,
            required_mark=self.plan["mark"],
            farthest_wins=False,
        )
