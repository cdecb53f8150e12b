"""The best gusset for a joint, with a bound; or the nearest miss.

A design is a product, a group of fasteners in each member, and a panel round them. Its cost
depends only on the product, the number of fasteners and the size of the panel. The search is a
branch and bound over the products, in four steps.

1. For each size of fastener, it lists the groups that keep their distances in each member. The
   engine's rules tell how strong a fastener each group needs (candidates.py).
2. The forces and moments alone give each product a first bound (rough.py). The groups that it is
   strong enough for give a closer one (bounds.py). Most products go no further.
3. It joins the groups of a promising product, member by member. The engine judges the cheapest
   layouts, many at a time, and has the last word on the one that is kept (assembly.py).
4. It goes through the products twice: by a guess, to find a good design early, and then by their
   bounds, until none could do better or its effort is spent (branching.py).
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...engine.checks import utilisation
from ...engine.geometry import ROUNDING, clipped, ring, turns, written
from ...engine.gusset.analysis import Layouts
from ...engine.gusset.groups import pushes
from ...engine.gusset.members import outer_faces
from ...engine.gusset.model import FACES, Design, Joint
from ...engine.gusset.rules.distances import panel_clearance
from ...engine.gusset.verify import check_gusset
from .branching import Branching
from .cache import SearchCache
from .goals import Budget, Goal
from .products import PricedProducts
from .space import Space
from .symmetry import mirrors

SECONDS = 18.0
"""The most effort that a search usually spends. Only a large knee comes near it."""
USUAL_PROOF = 1.0
"""Unless it is given a time, a long search spends no more on its bound than on its design."""
_GLANCE = 0.2
_NARROW, _LONG_POLISH = 60, 3.0
"""Where no bound is wanted, narrow attempts that are polished to the end find more, and sooner."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`design` passes every check, or is None where none was found."""

    design: Design | None
    objective: str
    measures: dict[str, float]
    space: Space
    bound: float
    """On the objective, over that space."""
    fewest: float
    """No design with these products has fewer fasteners, however it is drawn."""
    attempts: int
    work: float

    @property
    def value(self) -> float:
        return self.measures.get(self.objective, math.inf)

    @property
    def cost(self) -> float:
        return self.measures.get("cost", math.inf)

    @property
    def proven(self) -> bool:
        return self.design is not None and self.bound >= self.value


def search_gusset(
    joint: Joint,
    priced: PricedProducts,
    *,
    objective: str = "cost",
    seconds: float = SECONDS,
    space: Space | None = None,
    limit: float = 1.0,
    prove: bool = True,
) -> Outcome:
    """Minimise `cost`, `fasteners`, `panel_area` or `thickness`; ties go to the cheaper.

    `seconds` is turned into an amount of work, so the answer is the same on every machine. No
    resistance may be used beyond `limit`.
    """
    goal = Goal(objective, {"utilisation": limit} if limit < 1 else {})
    budget = Budget.of(seconds, proof=USUAL_PROOF * prove)
    if not prove:
        budget = replace(budget, width=_NARROW, polish=_LONG_POLISH)
    return JointSearch(joint, priced, space or Space()).solve(goal, budget)


def without_workshop_rules(
    joint: Joint, priced: PricedProducts, space: Space, outcome: Outcome, deadline: float = math.inf
) -> float:
    """What a design in the same product costs without them, by a short search."""
    assert outcome.design
    free = replace(
        space,
        workshop_rules=False,
        swings=space.swings[::2],
        wide_pitches=(),
        lanes=2,
        stations=5,
        slides=(0,),
    )
    cache = SearchCache(joint, priced.only(outcome.design.product), free, symmetric=True)
    budget = replace(Budget.of(_GLANCE, proof=0), deadline=deadline, attempts=1)
    search = Branching(cache, Goal(), budget, outcome.cost)
    search.dive()
    return priced.bill(search.best.design).cost if search.best else outcome.cost


class JointSearch:
    """Any number of searches on one joint, which share what has been worked out."""

    def __init__(
        self, joint: Joint, priced: PricedProducts, space: Space, *, cap: float = 1.0
    ) -> None:
        self.joint, self.priced, self.space, self.cap = joint, priced, space, cap
        self._caches: dict[tuple[Space, bool], SearchCache] = {}

    def solve(self, goal: Goal, budget: Budget) -> Outcome:
        """Under the workshop rules, a panel stands proud only if nothing flush is found."""
        space = self.space
        if space.workshop_rules and not space.flush and outer_faces(self.joint.members):
            flush = self._solve(replace(space, flush=True), goal, budget)
            if flush.design:
                return flush
        return self._solve(space, goal, budget)

    def cache(self, space: Space, symmetric: bool) -> SearchCache:
        if (space, symmetric) not in self._caches:
            cache = SearchCache(self.joint, self.priced, space, symmetric=symmetric, cap=self.cap)
            self._caches[space, symmetric] = cache
        return self._caches[space, symmetric]

    def _solve(self, space: Space, goal: Goal, budget: Budget) -> Outcome:
        searches: list[Branching] = []
        bound = 0.0
        # Without the workshop rules, the few symmetric layouts still make a good start.
        starts = [True] if space.workshop_rules else [True] * bool(mirrors(self.joint)) + [False]
        with suppress(KeyboardInterrupt):
            for symmetric in starts:
                limit = searches[-1].limit if searches else math.inf
                searches.append(Branching(self.cache(space, symmetric), goal, budget, limit))
                searches[-1].dive()
            bound = searches[-1].prove()
        found = [search.best for search in searches if search.best]
        if not found and not bound:
            raise KeyboardInterrupt
        cache, design, measures = searches[-1].cache, None, {}
        if found:
            design = _finished(cache, found[-1].design, goal.cap)
            used = utilisation(check_gusset(self.joint, design))
            measures = self.priced.measures(design) | {"utilisation": used}
        return Outcome(
            design=design,
            objective=goal.objective,
            measures=measures,
            space=space,
            bound=min(goal.value(bound), measures.get(goal.objective, math.inf)),
            fewest=float(FACES * cache.fewest(goal.cap)),
            attempts=sum(search.attempts for search in searches),
            work=sum(search.work for search in searches),
        )


def _finished(cache: SearchCache, design: Design, cap: float) -> Design:
    """Sawn back towards the outer faces, where it then still holds and costs no more."""
    cost = cache.priced.bill(design).cost
    for other in () if cache.space.flush else _trimmings(cache, design):
        if cache.priced.bill(other).cost <= cost and cache.accepts(other, cap):
            return other
    return design


def _trimmings(cache: SearchCache, design: Design) -> Iterator[Design]:
    """As flush as the fasteners allow, and then with less taken off, for the panel's strength."""
    joint, product, lines = cache.given, design.product, []
    for member, normal in outer_faces(joint.members):
        offset = member.depth / 2
        for groups in Layouts.of(joint, design).groups:
            push = (
                1.0
                if cache.joint.handling_force
                else pushes(groups.fastener_forces, normal[None]).max()
            )
            clearance = panel_clearance(
                push, d=groups.d, plywood=product.panel.material == "plywood"
            )
            offset = max(
                offset, (groups.points @ normal).max() + clearance + cache.space.slack + ROUNDING
            )
        proud = float((np.array(design.outline) @ normal).max()) - offset
        if proud > 1.0:
            lines.append((normal, offset, proud))
    for kept in (0.0, 0.25, 0.5) if lines else ():
        corners = ring(design.outline)
        for normal, offset, proud in lines:
            corners = clipped(corners, -normal, -offset - math.floor(kept * proud))
        corners = ring(written(corners))
        yield replace(design, outline=written(corners[turns(corners) > 0]))
