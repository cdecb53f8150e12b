"""Which plan a worker goes on from, what it aims at, and how dearly it counts a failure."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from .descent import Memory
from .kit import Kit
from .layouts import best_layouts, stretched
from .lessons import MOST_FOLLOWED, Lessons
from .outline import Plan
from .records import Goal, Record
from .scoring import Aim, Candidate, subject

PENALTY, RELAXED = 0.13, (0.7, 0.25, 0.5, 0.12)
"""The penalty while a plan is being cured, and the share of it while savings are tried, round after
round. A small share lets a plan out of a local minimum, through plans that fail."""
STIFFENED, MOST_STUBBORN, FORGIVEN = 1.3, 20.0, 0.88
"""After each trial, the penalty of a limit that is still passed grows, and the others fade."""
ROUND, LONG_ROUND, NEARLY = 12, 16, 0.15
"""A round is given up after so many trials, or after more if its excess is less than the last."""
EXCESS = 0.12
"""The share of its price that a plan is expected to pay to be rid of a unit of excess."""
RACE, RACE_ENDS = 3, 0.3
"""The trials that each first plan is given, until that share of the search is over."""
SAVING, CLOSING = 5, 0.88
"""The trials of a round in which savings are tried, before only cures are, and the share of the
search after which only one trial is."""
RESERVE = 0.014
"""Aimed at on parts and joints, so that the next change does not undo a cure."""
CURE = 0.02
"""The share of its price that a first plan is expected to pay for each unit of its excess."""
SETBACK = 0.02
"""Cures are undone if a verification finds this much more excess than the last."""
BEHIND = 0.01
"""A worker whose own design is this much worse than the best takes up the best."""
ELASTICITY = {"mark": 0.3, "ruler": 1.3}
"""The price goes roughly as these powers of the height and of the distance."""
HOPED = 0.12
"""The share of its price that a line is expected to shed in a whole search."""
WASTED, TRIMMED = 0.04, 0.08
"""The share that waste adds to the price of a first design, and that savings may then take off."""
LEAST_GAIN = 0.025
"""A design is not stretched by less than this share, since it must then be cured again."""
STRETCH = 0.085
"""A plan that is stretched by more than this share is no longer a good one."""
LEVELS = (0.2, 0.4, 0.6, 0.8, 1.0)
END_FIRST = 0.5
"""A front spends this share of its time on its best end, from which the other levels start."""
GIVEN_UP = 0.25
"""The share of the height or of the distance that the last level gives up."""


@dataclass
class Line:
    """What one worker is improving."""

    number: int
    level: float
    candidate: Candidate
    memory: Memory = field(default_factory=Memory)
    age: int = 0
    """The trials of this round."""
    rounds: int = 0
    unverified: int = 0
    """The trials since its last verification."""
    racing: bool = False
    """It is a first plan, which has a few trials to show what it is worth."""
    last: int = -1
    """Its last trial."""
    best: Record | None = None
    """The best design that has passed, for its present aim."""
    held: Candidate | None = None
    """The least failing that a verification has found, while it is being cured."""

    def hold(self, passed: bool) -> None:
        """Goes back, with what it has just learnt, if its cures have done more harm than good."""
        found, held = self.candidate, self.held
        if passed or not found.aim.curing:
            self.held = None
        elif held is None or found.excess < held.excess + SETBACK:
            self.held = found
        else:
            cases = zip_longest(found.lessons.cases(held.draft), held.lessons.cases(held.draft))
            followed = tuple(dict.fromkeys(case for pair in cases for case in pair if case))
            self.candidate = Candidate(
                held.draft,
                found.aim,
                replace(
                    held.lessons, followed=followed[:MOST_FOLLOWED], footholds=held.draft.footholds
                ),
            )


class Schedule:
    def __init__(self, kit: Kit, goal: Goal) -> None:
        self.kit, self.goal = kit, goal
        self.firsts = self._first_plans()

    def aim(self, line: Line, progress: float) -> Aim:
        earlier = line.candidate.aim.stubborn if line.age or line.best is None else {}
        stubborn = {key: 1 + (value - 1) * FORGIVEN for key, value in earlier.items()}
        stubborn |= {
            key: min(earlier.get(key, 1.0) * STIFFENED, MOST_STUBBORN)
            for key in map(subject, line.candidate.failures)
        }
        found = line.candidate
        # A first design is cured as soon as it nearly passes.
        hurried = (
            line.best is None and not line.rounds and (found.aim.curing or found.excess < NEARLY)
        )
        saving = 1 if progress > CLOSING else SAVING if line.best else 2
        curing = not line.racing and (hurried or line.age >= saving)
        penalty = PENALTY if curing else RELAXED[line.rounds % len(RELAXED)] * PENALTY
        return replace(
            self.goal.aim(line.level),
            penalty=penalty,
            stubborn=stubborn,
            curing=curing,
            margin=RESERVE,
        )

    def next(
        self,
        line: Line | None,
        records: Sequence[Record],
        number: int,
        progress: float,
        taken: Collection[int],
    ) -> Line | None:
        """The line for the next trial. `progress` is the share of the search that is over, and
        other workers are on the lines that are `taken`."""
        if line and 0 < line.age < (
            RACE if line.racing else LONG_ROUND if line.candidate.excess < NEARLY else ROUND
        ):
            return line
        tried = {each.line for each in records} | set(taken)
        untried = [k for k in range(len(self.firsts)) if k not in tried]
        if untried and (progress < RACE_ENDS or not records):
            # Workers that start together have not yet told each other what they are on.
            first = number if line is None and number in untried else untried[0]
            started = self._started(first, 0.0, self.firsts[first])
            return started and replace(started, racing=True)
        passed = [each for each in records if each.design]
        if len(self.goal.measures) > 1 and progress > END_FIRST and passed:
            return self._next_level(line, records, number)
        best = self._most_promising([each for each in passed if not each.level], progress)
        own = next((each for each in records[::-1] if line and each.number == line.last), None)
        if (
            line
            and own
            and best
            and _extent(own) > _extent(best)
            and self._hopeful(own.price * (1 - CURE), progress)
        ):
            return replace(line, age=0, racing=False, rounds=line.rounds + (not line.racing))
        # A new design is first trimmed for a round, which tells better what the budget buys.
        trimmed = best and (
            not self._hopeful(best.measures["cost"], progress)
            or not line
            or line.rounds
            or progress > END_FIRST
        )
        # A design that is too dear waits for a cheaper plan that has nearly passed.
        awaited = (
            best
            and progress < END_FIRST
            and any(
                each.excess < NEARLY
                and _extent(each) == _extent(best)
                and self._hopeful(each.price, 1.0)
                and not each.design
                for each in records[-RACE:]
            )
        )
        if (
            best
            and trimmed
            and not awaited
            and (wanted := self._within_budget(best, progress)) is not None
        ):
            # One worker stays with a design that is only a little too dear.
            moved = any(each >= len(self.firsts) and each != best.line for each in taken)
            if not (moved and self._hopeful(best.measures["cost"] * (1 - TRIMMED / 2), progress)):
                return self._moved(best, wanted, number, 0.0) or line
        # A plan that has been gone on from knows less of its own failures than its heirs do.
        parents = {each.parent for each in records}
        rivals = [
            each
            for each in records
            if (each.design or each.number not in parents)
            and not each.level
            and (best is None or _extent(each) == _extent(best))
        ]
        if not rivals:
            return self._started(0, 0.0, self.firsts[0])
        # What has not passed is worth less and less, as the time to mend it runs out.
        doubt = EXCESS * (1 + 3 * progress), 0.02 * progress

        def promise(record: Record) -> float:
            worth = progress * record.objective + (1 - progress) * record.felt - _extent(record)
            return worth + (0.0 if record.design else doubt[0] * record.excess + doubt[1])

        leader = min(rivals, key=promise)
        if best is None and leader.line in taken:
            # Until something has passed, the other workers cure whatever is nearest to passing.
            free = (each for each in rivals if each.line not in taken)
            leader = min(
                free,
                key=lambda each: each.excess + promise(each) + 3 * _extent(each),
                default=leader,
            )
        if (
            line
            and own
            and own in rivals
            and (best or own is leader)
            and promise(own) < promise(leader) + BEHIND * (1 - progress)
        ):
            return replace(
                line, age=0, best=best, racing=False, rounds=line.rounds + (not line.racing)
            )
        return self._resumed(leader, best, line)

    def _most_promising(self, passed: Sequence[Record], progress: float) -> Record | None:
        """Where the mark or the ruler may give way, a design that is a little too dear still counts
        for what it may yet become."""
        key, near = (
            self.goal.yields,
            [each for each in passed if self._hopeful(each.measures["cost"], progress)],
        )
        if key and near:
            farthest = max(each.plan[key] for each in near)
            passed = [each for each in near if each.plan[key] == farthest]
        return min(passed, key=lambda each: each.objective, default=None)

    def _hopeful(self, price: float, progress: float) -> bool:
        budget = self.goal.budget
        return budget is None or price <= budget * (1 + _hoped(progress))

    def _within_budget(self, best: Record, progress: float) -> float | None:
        """The mark or the ruler that the budget should buy, if that is not this design's."""
        key, budget, site = self.goal.yields, self.goal.budget, self.kit.problem.site
        if key is None or budget is None:
            return None
        hoped = _hoped(progress)
        spare = math.log((budget + 0.01) / (best.measures["cost"] + 0.01)) + hoped
        change = (spare - 0.02 * (spare < 0) - hoped * (spare > 0)) / ELASTICITY[key]
        most = site.highest_mark if key == "mark" else site.ruler
        wanted = min(round(best.plan[key] * math.exp(min(max(change, -0.3), 0.08)), -1), most)
        worthwhile = (
            wanted < best.plan[key]
            if spare < 0
            else progress < CLOSING
            and (wanted > (1 + LEAST_GAIN) * best.plan[key] or best.plan[key] < wanted == most)
        )
        return wanted if worthwhile else None

    def _next_level(self, line: Line | None, records: Sequence[Record], number: int) -> Line | None:
        """Each level starts from the nearest that has passed. The least tried comes first."""
        passed = [each for each in records if each.design]
        level = min(
            LEVELS,
            key=lambda level: (
                sum(each.level == level for each in records)
                + ROUND * any(each.level == level for each in passed)
            ),
        )
        nearest = min(passed, key=lambda each: (abs(each.level - level), each.objective))
        if nearest.level == level:
            return self._resumed(nearest, nearest, line)
        if key := self.goal.yields:
            end = max(each.plan[key] for each in passed)
            return (
                self._moved(nearest, round(end * (1 - GIVEN_UP * level), -1), number, level) or line
            )
        return self._started(len(self.firsts) + number, level, nearest.plan, nearest.lessons)

    def _moved(self, record: Record, value: float, number: int, level: float) -> Line | None:
        """The same plan stretched or, for a large change, a new one."""
        key, line = self.goal.yields or "mark", len(self.firsts) + number
        if abs(math.log(value / record.plan[key])) > STRETCH:
            drafts = self._drafts({name: record.plan[name] for name in ELASTICITY} | {key: value})
            if drafts:
                return self._started(line, level, min(drafts, key=lambda each: _cured([each])).plan)
        return self._started(
            line, level, stretched(self.kit, record.plan, key, value), record.lessons
        )

    def _resumed(
        self, record: Record, best: Record | None, former: Line | None = None
    ) -> Line | None:
        line = self._started(record.line, record.level, record.plan, record.lessons)
        known = former.memory if former and former.number == record.line else Memory()
        return line and replace(
            line,
            best=best,
            memory=known,
            last=record.number,
            rounds=former.rounds + 1 if former and best else 0,
        )

    def _started(
        self, number: int, level: float, plan: Plan, lessons: Lessons | None = None
    ) -> Line | None:
        found = Candidate.of(self.kit, plan, self.goal.aim(level), lessons or Lessons())
        return Line(number, level, found) if found else None

    def _first_plans(self) -> list[Plan]:
        """For the whole task or, where the budget is too small, for as much as it should buy. One
        plan still tries the whole task, if savings might bring it within the budget."""
        site, key, budget = self.kit.problem.site, self.goal.yields, self.goal.budget
        aim = {"mark": site.highest_mark, "ruler": site.ruler}
        drafts = whole = self._drafts(aim)
        for slack in (WASTED, 2 * TRIMMED):
            if not (drafts and key and budget is not None) or _cured(drafts) < (1 + slack) * budget:
                break
            share = (budget / (1 + CURE) / _cured(drafts)) ** (1 / ELASTICITY[key])
            smaller = aim | {key: round(aim[key] * max(share, 0.6), -1)}
            cheaper = self._drafts(smaller)
            if not cheaper or _cured(cheaper) > 0.98 * _cured(drafts):
                break
            aim, drafts = smaller, cheaper
        if drafts is not whole and budget is not None and (1 - TRIMMED) * _cured(whole) < budget:
            drafts = [drafts[0], whole[0], *drafts[1:2]]
        return [each.plan for each in drafts]

    def _drafts(self, aim: dict[str, float]) -> list[Candidate]:
        """The engine has the last word on their order."""
        plans = (each.detailable() for each in best_layouts(self.kit, **aim))
        drafts = (Candidate.of(self.kit, each, Aim(penalty=CURE), Lessons()) for each in plans)
        return sorted(filter(None, drafts), key=lambda each: each.merit + CURE * each.faults)


def _hoped(progress: float) -> float:
    return HOPED * max(0.85 - progress, 0.0)


def _cured(drafts: Sequence[Candidate]) -> float:
    """The likely price of the first design that passes."""
    return min(each.price.net * (1 + WASTED + CURE * each.excess) for each in drafts) + 0.01


def _extent(record: Record) -> float:
    """What its height and its distance add to the logarithm of a price."""
    return sum(power * math.log(record.plan[key]) for key, power in ELASTICITY.items())
