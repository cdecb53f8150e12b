"""The search for a structure, and for the front between two of its measures.

A *plan* names the nodes of a side truss, and the size of each part and joint. First plans come from
a layout optimisation on the statics of the site (layouts.py). detailer.py turns a plan into pieces
and screws, and the engine judges those under a sample of its load cases. Each trial improves a plan
by a few changes: of sizes and of the web (moves.py), and of all the dimensions at once, by linear
programming (slopes.py). Only a design that passes the engine's full verification counts.
docs/challenge-search.md tells more.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from ...catalogue.tables import Catalogue
from ...catalogue.text import Text
from ...engine.challenge.model import Design, Problem
from ...engine.challenge.verify import assess
from ..pareto import non_dominated, sense
from ..search import Found, Front, Settings
from ..trials import Searched, run_trials
from .bill import cut
from .detailer import Draft
from .kit import best_kit
from .records import Goal, Record
from .schedule import Schedule
from .task import ChallengeTask

TIGHT, LAST_TRIES = 0.3, 4
"""If nothing affordable has passed, so many plans with less than that excess are verified as
drawn."""
SECONDS = 160.0
"""Of a search by default. With its outputs, a run then ends within three minutes."""

SPACE = Text(
    "Two side trusses that carry a stair to a mast: lapped and on splayed legs, or gusseted and on "
    "posts. Their nodes, web, bracing, sections, screws and cuts, the roller's position and the "
    "team's places. Nothing proves that a cheaper structure does not exist."
)
_NO_RAIL = Text(
    "No timber of the store is 1 m long and thick enough to take the tip of one of its screws."
)
_NO_LAYOUT = Text(
    "No layout of the search can be detailed for this site, this climber and this store."
)


def optimise(
    problem: Problem,
    catalogue: Catalogue,
    *,
    objective: str,
    budget: float | None,
    settings: Settings,
) -> Found[Design]:
    """The best design that passes, or else the nearest miss.

    `objective` is height, reach, cost or fasteners.
    """
    kit = best_kit(problem, catalogue)
    if kit is None:
        return Found(design=None, space=SPACE, obstacle=_NO_RAIL)
    started, schedule = time.time(), Schedule(kit, Goal((objective,), budget))
    if not schedule.firsts:
        return Found(design=None, space=SPACE, obstacle=_NO_LAYOUT)
    records = Record.all_of(trials := _run(schedule, settings, started).trials)
    best = schedule.goal.best(records)
    design = best.built() if best and schedule.goal.affordable(best.measures) else None
    design = (
        design
        or _tight(schedule, records)
        or (best.built() if best else _nearest_miss(schedule, records))
    )
    family = "walkway" if any(each.name == "tie" for each in design.pieces) else "cantilever"
    return Found(
        design=cut(design, problem, exact=True),
        space=SPACE,
        extras={"family": family, "trials": len(trials)},
    )


def front(
    problem: Problem,
    catalogue: Catalogue,
    *,
    x: str,
    y: str,
    budget: float | None,
    settings: Settings,
) -> Front[Design]:
    """Passing designs, of which none is better than another on both measures."""
    kit, goal = best_kit(problem, catalogue), Goal((x, y), budget)
    started, schedule = time.time(), kit and Schedule(kit, goal)
    records = (
        Record.all_of(_run(schedule, settings, started).trials)
        if schedule and schedule.firsts
        else []
    )
    passing = [each for each in records if each.design and goal.affordable(each.measures)]
    xs, ys, costs = (
        [sense(name) * each.measures[name] for each in passing] for name in (x, y, "cost")
    )
    points = [passing[index] for index in non_dominated(xs, ys, costs)] if passing else []
    return Front(
        designs=tuple(cut(each.built(), problem, exact=True) for each in points),
        space=SPACE,
        exact=False,
    )


def _run(schedule: Schedule, settings: Settings, started: float) -> Searched:
    """The time that the layouts took, since `started`, counts."""
    seconds, now = settings.time or (math.inf if settings.trials else SECONDS), time.time()
    left = max(started + seconds - now, 0.1)
    task = ChallengeTask(schedule, now, now + left, settings.trials or math.inf)
    return run_trials(task, replace(settings, time=left) if settings.time else settings, time=left)


def _tight(schedule: Schedule, records: Sequence[Record]) -> Design | None:
    """An affordable design that passes every check as drawn, though it lacks some of the room that
    the search leaves for a builder's errors."""
    kit, goal = schedule.kit, schedule.goal
    near = [
        each for each in records if each.excess < TIGHT and goal.affordable({"cost": each.price})
    ]
    different = {
        round(each.objective, 4): each for each in sorted(near, key=lambda each: -each.excess)
    }
    for record in sorted(different.values(), key=lambda each: each.excess)[:LAST_TRIES]:
        design = Draft(kit, record.plan).design
        if assess(kit.problem, design).passed:
            return design
    return None


def _nearest_miss(schedule: Schedule, records: Sequence[Record]) -> Design:
    plan = min(records, key=lambda each: each.excess).plan if records else schedule.firsts[0]
    return Draft(schedule.kit, plan).design
