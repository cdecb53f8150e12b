"""The cheapest roof, or the one with the fewest fasteners.

Designing a truss's gussets takes a second or two, and estimating a layout a few hundredths. So the
search estimates many layouts and builds few.

1. Each web of each pattern is estimated with its nodes in their usual places, in every thickness
   and with the runners that pay for themselves (estimates.py).
2. The nodes and the splices of the best web of each pattern are moved while the estimate falls.
   Those that could win then have their timber priced as the whole roof would really be cut.
3. The best estimate of each pattern is built by the frame kind's truss search, unless it is
   behind, and priced as one order for the whole roof. That shows by how much the pattern's
   estimates are off. Other estimates are built while they could still beat the best roof.
4. The truss search improves the sections of the best roofs, and the winner is confirmed under
   every combination of loads.

The usual effort is a number of gusset searches, so the answer is the same on every machine. With a
time limit, each step goes further while time remains. Nothing is proven.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...catalogue.tables import Catalogue
from ...catalogue.text import both
from ...engine.checks import passes
from ...engine.frame.model import Frame
from ...engine.frame.sections import Properties
from ...engine.frame.timber_frame import TimberFrame
from ...engine.gusset.model import Product
from ...engine.roof.bracing import Brace, check_bracing
from ...engine.roof.model import Layout, Pattern, Roof
from ...engine.roof.patterns import WEBS, Skeleton, Web, web_of
from ...engine.solver.model import Indices
from ..bill import Bill
from ..frame.cutting_costs import CuttingCosts
from ..frame.governing import Governing
from ..frame.joints import JointDesigner
from ..frame.steps import PASS, Budget, Choice
from ..frame.truss_building import Truss, TrussBuilder, TrussSizing
from ..frame.trusses import LEAST_DEPTH, TrussSearch
from ..search import Progress
from .effort import FEWEST, UNHURRIED, USUAL
from .estimates import Estimate, Estimator, Rates, as_cut
from .layouts import has_room, shifted_layouts, spliced_layouts, usual_layout
from .order import BatchCosts, Order

PANEL_SHARE = 1.3
"""A fastener in place with its share of panel, over the fastener and its driving alone."""
CUTS_A_PIECE = 2.5
USUAL_BAYS = (1400.0, 4500.0)
"""Of a rafter. A web with other bays is left out, unless it is its pattern's nearest."""
SEARCHES_A_JOINT = {"cost": 0.5, "fasteners": 3.0}
"""The effort of improving a truss's sections."""
SHARED_BY = 3
"""In first estimates, bars are taken to be shared between this many trusses."""
CUTTING_MARGIN = 0.1
"""An estimate further behind than this cannot win by the way that its bars are cut."""
PATTERNS_OVERRUN = 1.5
"""A pattern that could win is still built, up to this many times the effort."""
CRAMPING = 400.0
"""See the truss search. A roof's joints are light, so a deeper member saves little in them."""
MOST_OVERLOAD = 1.1
"""An estimate beyond this is not worth building, even where nothing passes."""
FAILED = 1.04
"""What a building that fails adds to its pattern's estimates, so that others go first."""
MOST_MENDS = 2
"""After which another layout is more likely to pass than a deeper section."""
MOST_FAILURES = 8
"""Buildings, after which a search that has no passing roof gives up."""


@dataclass(frozen=True, kw_only=True)
class RoofSpace:
    """A roof, and what it may be made of."""

    roof: Roof
    patterns: Sequence[Pattern]
    frame_of: Callable[[Skeleton], Frame]
    stock: CuttingCosts
    sections: Indices
    braces: Sequence[Brace]
    """From the cheapest."""
    boxed: Catalogue
    """It sells fasteners by the box."""


@dataclass(frozen=True)
class Built:
    """A whole roof. `miss` is nil if it passes."""

    layout: Layout
    truss: Truss
    search: TrussSearch
    miss: float
    order: Order | None = None
    cost: float = math.inf
    fasteners: float = math.inf
    mass: float = math.inf


class RoofSearch:
    """One objective. `found` holds every roof that was built, whether or not it passes."""

    def __init__(self, space: RoofSpace, designer: JointDesigner, budget: Budget) -> None:
        self.space, self.roof, self.designer, self.budget = space, space.roof, designer, budget
        self.objective = designer.objective
        self.effort = (
            (FEWEST if self.objective == "fasteners" else USUAL)
            if budget.settings.time is None
            else UNHURRIED
        )
        self.batch = BatchCosts(space.stock, min(space.roof.count, SHARED_BY))
        self.whole = BatchCosts(space.stock, space.roof.count)
        self.longest = max(max(space.stock.timbers[each].lengths) for each in space.sections)
        self.found: list[Built] = []
        self._estimates: dict[Layout, list[Estimate]] = {}
        self._builders: dict[Layout, TrussBuilder] = {}
        self._governing: dict[Web | None, Governing | None] = {}
        self._products: dict[float, Product] = {}
        self._errors: dict[Web | None, float] = {}
        """Each web's real value over its estimate."""

    def rank(self, built: Built) -> tuple[float, float, float]:
        return built.miss, getattr(built, self.objective), built.cost

    def best(self, pattern: Pattern | None = None) -> Built | None:
        own = (each for each in self.found if pattern in (None, each.layout.pattern))
        return min(own, key=self.rank, default=None)

    def run(self) -> Built | None:
        """The best roof, or the nearest miss. None if no bar is long enough for any layout."""
        try:
            self._estimate_webs()
            self._price_cutting()
            self._build_estimates()
            self._confirm()  # so that no effort goes to improving a roof that fails
            leaders = {id(each.search): each for each in sorted(self.found, key=self.rank)[::-1]}
            for built in sorted(leaders.values(), key=self.rank)[: self.effort.improved]:
                self._improve(built)
        except KeyboardInterrupt:
            self.budget.interrupted = True
            if not self.found:
                raise
        return self._confirm()

    def _confirm(self) -> Built | None:
        """The best roof that passes under every combination, or else the nearest miss."""
        while (best := self.best()) and not best.miss and not best.truss.confirmed:
            self.found = [each for each in self.found if each.truss is not best.truss]
            self._keep(best.layout, best.search, best.search.confirm(best.truss))
        return best

    def add_margins(self, built: Built) -> None:
        """Also build that layout with its members and joints kept to some lower utilisations."""
        before = len(built.search.found)
        built.search.add_margins()
        for truss in built.search.found[before:]:
            self._keep(built.layout, built.search, truss)

    def _estimate_webs(self) -> None:
        roof = self.roof
        for pattern in self.space.patterns:
            layouts = [usual_layout(roof, web) for web in WEBS if web.pattern == pattern]
            layouts = [each for each in layouts if has_room(roof, each)]
            layouts = layouts or [
                usual_layout(roof, next(w for w in WEBS if w.pattern == pattern))
            ] * (len(self.space.patterns) == 1)
            bays = [roof.along_slope(roof.ridge) / (len(each.rafter_nodes) + 1) for each in layouts]
            odd = [max(USUAL_BAYS[0] / bay, bay / USUAL_BAYS[1], 1.0) for bay in bays]
            usable = [
                (oddity, spliced)
                for oddity, layout in zip(odd, layouts, strict=True)
                for spliced in spliced_layouts(roof, layout, self.longest)[:1]
            ]
            for oddity, layout in usable:
                wanted = self.effort is UNHURRIED or (
                    pattern == "king post" and oddity < 2 and bool(layout.rafter_nodes)
                )
                wanted = wanted or oddity == min(each for each, _ in usable)
                if wanted and not (self._estimates and self.budget.used > 0.3):
                    self._estimate(layout, None)
        leaders = list(self._leaders())
        for leader in leaders:
            if (
                self._value(leader) <= (1 + self.effort.shift_margin) * self._value(leaders[0])
                or leader.overload
            ):
                self._shift(leader)

    def _shift(self, current: Estimate) -> None:
        """Move nodes and splices while the estimate falls."""
        for _ in range(self.effort.shifts):
            layouts = spliced_layouts(self.roof, replace(current.layout, braces=()), self.longest)
            for moved in shifted_layouts(self.roof, current.layout):
                layouts += spliced_layouts(self.roof, moved, self.longest)[:1]
            rivals = [current]
            for layout in layouts:
                rivals += self._estimate(layout, current.choice) if self.budget.used < 0.4 else []
            best = min(rivals, key=self._promise)
            if best is current:
                return
            current = best

    def _estimate(self, layout: Layout, start: Choice | None) -> list[Estimate]:
        """With no sections to `start` from, a first estimate gives them."""
        if layout not in self._estimates:
            skeleton = Skeleton(self.roof, layout)
            builder = self._builder(skeleton, LEAST_DEPTH)
            self._builders[layout] = builder
            estimator = Estimator(skeleton, builder, self._rates)
            found = estimator.estimates(start or builder.middling)
            if found and start is None:
                found = estimator.estimates(min(found, key=self._promise).choice)
            self._estimates[layout] = found
            self._report()
        return self._estimates[layout]

    def _price_cutting(self) -> None:
        """Price the timber of every estimate that could win as it would really be cut."""
        least = self._value(next(self._leaders())) if self._estimates else 0.0
        for layout, found in self._estimates.items() if self.objective == "cost" else ():
            found[:] = [
                as_cut(each, self._builders[layout], self.whole)
                if each.cost <= (1 + CUTTING_MARGIN) * least and self.budget.used < 0.5
                else each
                for each in found
            ]

    def _build_estimates(self) -> None:
        waiting = [each for found in self._estimates.values() for each in found]
        for leader in list(self._leaders()):
            close = self._is_within(leader, self.effort.pattern_margin)
            close &= not self._has_worked(PATTERNS_OVERRUN)
            if not self.found or (close and not leader.overload and self.budget.used < 0.7):
                self._build(leader)
                waiting.remove(leader)
        while waiting and self.budget.used < 0.7:
            best, estimate = self.best(), min(waiting, key=self._promise)
            assert best is not None
            waiting.remove(estimate)
            if best.miss:
                if len(self.found) >= MOST_FAILURES or estimate.overload > MOST_OVERLOAD:
                    return
            elif (
                self._has_worked(1.0)
                or estimate.overload
                or not self._is_within(estimate, self.effort.building_margin)
            ):
                return
            self._build(estimate)

    def _has_worked(self, times: float) -> bool:
        """Whether a roof passes, and so many times the effort's gusset searches have been made."""
        passing = any(not each.miss for each in self.found)
        return passing and self.designer.searches >= times * self.effort.searches

    def _is_within(self, estimate: Estimate, margin: float) -> bool:
        """Whether it is expected to be no more than that share behind the best roof."""
        best = self.best()
        if best is None or best.miss:
            return True
        value = float(getattr(best, self.objective)) / self.roof.count
        return self._promise(estimate)[1] <= (1 + margin) * value

    def unbuilt(self) -> dict[Pattern, tuple[Estimate, float]]:
        """For each pattern that was too far behind to be built: its best estimate, and what a
        whole roof of it is expected to cost."""
        built = {each.layout.pattern for each in self.found}
        return {
            each.layout.pattern: (each, self._usual_error * each.cost * self.roof.count)
            for each in self._leaders()
            if each.layout.pattern not in built and not each.overload and self.objective == "cost"
        }

    def _build(self, estimate: Estimate) -> None:
        builder = self._builder(Skeleton(self.roof, estimate.layout), 0.0)
        search = TrussSearch(builder, self.designer, self.objective)
        search.products, search.cramping = self._products, CRAMPING
        sizing, choice = TrussSizing(builder, estimate.thickness), estimate.choice
        if sizing.utilisation(choice) > PASS:
            sizing, choice = search.sized(estimate.thickness, least=choice)
        built = self._keep(estimate.layout, search, search.mended(sizing, choice, MOST_MENDS))
        web = web_of(estimate.layout)
        if built.miss:
            self._errors[web] = self._errors.get(web, self._usual_error) * FAILED
        elif built is min((b for b in self.found if web_of(b.layout) == web), key=self.rank):
            value = getattr(built, self.objective) / self.roof.count
            mended = as_cut(replace(estimate, choice=built.truss.choice), builder, self.whole)
            self._errors[web] = value / self._value(mended)

    def _improve(self, built: Built) -> None:
        search = built.search
        if not built.miss and not self.budget.spent:
            if self.objective == "cost" and self.effort.products:
                search.try_next_products(self.effort.products)
            search.renew(SEARCHES_A_JOINT[self.objective] * len(search.builder.nodes))
            thickness = search.builder.sections.width[built.truss.choice[0]]
            sizing = TrussSizing(search.builder, thickness)
            sizing.price_as_cut(built.truss.choice, self.whole)
            search.improve([(sizing, built.truss.choice)])
            if self.effort is not USUAL:
                search.try_products()
            priced = [id(each.truss) for each in self.found]
            for truss in sorted(search.found, key=search.rank)[:3]:
                if not truss.miss and id(truss) not in priced:
                    self._keep(built.layout, search, truss)

    def _keep(self, layout: Layout, search: TrussSearch, truss: Truss) -> Built:
        """Brace a truss, and price the whole roof."""
        built, space = Built(layout, truss, search, truss.miss), self.space
        if not truss.miss:
            order = self.order(built)
            timber = space.stock.total(order.sections_and_lengths(space.stock))
            cost = timber + Bill.of(order.items(self.designer.priced, space.boxed)).cost
            holds = passes(check_bracing(order.bracing, order.brace, order.response))
            built = Built(
                layout,
                truss,
                search,
                float(not holds),
                order,
                cost,
                order.fastener_count,
                order.mass,
            )
        self.found.append(built)
        self._report()
        return built

    def order(self, built: Built) -> Order:
        builder, truss = built.search.builder, built.truss
        geometry = builder.geometry(truss.choice)
        response = truss.response or builder.analysed(geometry, truss.gussets)
        skeleton, space = Skeleton(self.roof, built.layout), self.space
        return Order.of(skeleton, geometry, truss.gussets, response, space.braces, space.stock.kerf)

    def _builder(self, skeleton: Skeleton, least_depth: float) -> TrussBuilder:
        """The layouts of one web have the same load cases, and share those that govern."""
        space, web = self.space, web_of(skeleton.layout)
        depths = Properties.of(space.stock.timbers).depth[space.sections]
        order = np.argsort(depths, kind="stable")
        sections = space.sections[order][depths[order] >= min(least_depth, depths.max())]
        model, options = TimberFrame(space.frame_of(skeleton)), [sections] * len(skeleton.groups)
        builder = TrussBuilder(model, self.batch, options, self.budget, self._governing.get(web))
        self._governing[web] = builder.governing
        return builder

    def _leaders(self) -> Iterator[Estimate]:
        """The best estimate of each pattern, from the best."""
        seen = set()
        for estimate in sorted((e for f in self._estimates.values() for e in f), key=self._promise):
            if estimate.layout.pattern not in seen:
                seen.add(estimate.layout.pattern)
                yield estimate

    def _value(self, estimate: Estimate) -> float:
        return float(getattr(estimate, self.objective))

    def _promise(self, estimate: Estimate) -> tuple[float, float]:
        """Its overload, then the value for each truss that building it is expected to give."""
        error = self._errors.get(web_of(estimate.layout), self._usual_error)
        return estimate.overload, error * self._value(estimate)

    @property
    def _usual_error(self) -> float:
        """Of a web that has not been built. It is given the benefit of the doubt."""
        return min([1.0, *self._errors.values()])

    @property
    def _rates(self) -> Rates:
        boxed, brace = self.space.boxed, self.space.braces[0]
        nail = boxed.offer(brace.nail.sku).price + boxed.offer("labour-nail").price
        section = self.space.stock.timbers.index(brace.timber)
        return Rates(
            fastener=PANEL_SHARE * nail,
            piece=CUTS_A_PIECE * boxed.offer("labour-cut").price,
            joint=boxed.offer("labour-joint").price,
            brace=self.space.stock.rate(section) * self.roof.spacing + brace.nails * nail,
        )

    def _report(self) -> None:
        if progress := self.budget.settings.progress:
            best = self.best()
            so_far = both("{cost:.2f} €", cost=best.cost) if best and not best.miss else ""
            progress(Progress(min(self.budget.used, 1.0), self.budget.analyses, so_far))
