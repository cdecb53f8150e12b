"""One trial of the search: a short descent on one worker's line, and its verification."""

import math
import random
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from optuna.samplers import BaseSampler, RandomSampler
from optuna.trial import FrozenTrial, Trial, TrialState

from ...catalogue.text import Phrase, Text
from ...engine.challenge.verify import Assessment
from ...engine.checks import utilisation
from .bill import cut
from .descent import Descent
from .records import RECORD, Record
from .schedule import Line, Schedule
from .scoring import Candidate

VERSION = 4
"""Of what a trial stores. A journal's trials of another version stay in it, and are not resumed."""
ANALYSES = 20
"""In one trial."""
HEAT = 0.0004
"""At the start. It falls to nothing as the search goes on."""
FIRST, RARELY = 2, 8
"""The trials before a plan that still fails is verified: for the first time, and after that."""
WORTHWHILE = 0.006
"""At the start, the least gain that is worth a verification. It falls as the time runs out."""
_LINE = "line"
"""The user attribute by which a running trial tells other workers what it is on."""
_UNUSABLE = 1e6
_NONE_YET = Text("no design passes yet")
_BEST = Text("{height:.2f} m for {cost:.2f} €, {screws} screws")


@dataclass
class ChallengeTask:
    schedule: Schedule
    started: float = 0.0
    deadline: float = math.inf
    trials: float = math.inf
    line: Line | None = field(default=None, repr=False)
    """This worker's own."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"line": None}

    @property
    def name(self) -> str:
        return f"challenge-{VERSION}/{'-'.join(self.schedule.goal.measures)}"

    @property
    def directions(self) -> Sequence[Literal["minimize", "maximize"]]:
        return ["minimize"]

    def sampler(self, seed: int) -> BaseSampler:
        """Optuna only draws each trial's seed, so its space of parameters never changes."""
        return RandomSampler(seed)

    def starts(self) -> Sequence[Mapping[str, Any]]:
        return []

    def evaluate(self, trial: Trial) -> float:
        rng = random.Random(trial.suggest_int("seed", 0, 2**31))
        records = Record.all_of(trial.study.get_trials(False, (TrialState.COMPLETE,)))
        spent = (time.time() - self.started) / (self.deadline - self.started)
        progress = min(max(spent, trial.number / self.trials), 1.0)
        running = trial.study.get_trials(False, (TrialState.RUNNING,))
        taken = {each.user_attrs[_LINE] for each in running if _LINE in each.user_attrs}
        line = self.line = self.schedule.next(self.line, records, trial.number, progress, taken)
        if line is None:
            return _UNUSABLE
        trial.set_user_attr(_LINE, line.number)
        start = line.candidate.aimed(self.schedule.aim(line, progress))
        line.candidate = Descent(start, line.memory, rng, HEAT * (1 - progress)).run(
            ANALYSES, self.deadline
        )
        line.age, line.unverified = line.age + 1, line.unverified + 1
        record = _record(trial.number, line, line.candidate)
        if self._worth_verifying(line, record, progress):
            verified = line.candidate.nudged()
            found, line.candidate = verified.verified()
            if not found.passed and line.candidate.clear and line.candidate.plan != verified.plan:
                # Only some screws had to be set off centre.
                verified, (found, line.candidate) = line.candidate, line.candidate.verified()
            line.hold(found.passed)
            record, line.unverified = _record(trial.number, line, line.candidate), 0
            if found.passed and utilisation(found.checks) <= verified.aim.utilisation:
                record = replace(record, **self._outcome(found))
                if line.best is None or record.objective < line.best.objective:
                    line.best = record
                line.racing = False
                # While savings come without a failure, the round goes on.
                line.age = 0 if verified.aim.curing else 1
        elif line.candidate.clear and line.candidate.aim.curing:
            line.age = 0  # It is no better than the best.
        line.last = trial.number
        trial.set_user_attr(RECORD, {k: v for k, v in vars(record).items() if k != "number"})
        return record.objective + record.excess

    def describe(self, trials: Sequence[FrozenTrial]) -> Phrase:
        best = self.schedule.goal.best(Record.all_of(trials))
        if best is None:
            return _NONE_YET
        measures = best.measures
        return _BEST.format(
            height=measures["height"] / 1e3, cost=measures["cost"], screws=measures["fasteners"]
        )

    def _worth_verifying(self, line: Line, record: Record, progress: float) -> bool:
        if time.time() > self.deadline or (line.racing and not line.candidate.clear):
            return False
        if not line.candidate.clear:
            return line.unverified >= (RARELY if line.candidate.lessons.bias else FIRST)
        return line.best is None or record.objective < line.best.objective - WORTHWHILE * (
            1.1 - progress
        )

    def _outcome(self, passed: Assessment) -> dict[str, Any]:
        """The fields of a record that hold a design which passes."""
        design, kit = passed.built.design, self.schedule.kit
        bought = [bar.sku for bar in cut(design, kit.problem, exact=True).bars]
        bought += [screw.sku for screw in design.screws]
        measures = {
            "cost": round(sum(kit.prices[sku] for sku in bought), 2),
            "fasteners": len(design.screws),
            "height": min(passed.mark_height, kit.problem.site.highest_mark),
            "reach": passed.reach,
            "mass": passed.mass,
            "utilisation": utilisation(passed.checks),
        }
        return {"design": asdict(design), "measures": measures}


def _record(number: int, line: Line, found: Candidate) -> Record:
    lessons = found.lessons
    return Record(
        number,
        line.number,
        line.level,
        plan={key: float(value) for key, value in found.plan.items()},
        objective=float(found.exact_objective),
        felt=float(found.objective),
        excess=float(found.excess + found.faults + found.misfit),
        price=found.price.whole,
        parent=line.last,
        footholds=lessons.footholds,
        soft=lessons.soft,
        followed=[[list(case.factors), *case[1:]] for case in lessons.followed],
        bias={key: float(value) for key, value in lessons.bias.items()},
    )
