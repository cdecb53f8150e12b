"""The `roof` kind. Its truss is checked as a `frame` study, and the rest is checked here."""

import copy
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ....catalogue.errors import InputError
from ....catalogue.fasteners import Fastener
from ....catalogue.tables import Catalogue
from ....catalogue.text import Text
from ....engine.checks import Check
from ....engine.cutting.model import Bar, Piece, Stock, lengths_of
from ....engine.cutting.verify import check_plan
from ....engine.frame.model import Frame
from ....engine.roof.anchorage import anchorages
from ....engine.roof.bracing import Brace, check_bracing
from ....engine.roof.patterns import NAMES, WEBS, Skeleton
from ....engine.roof.sheets import check_sheets
from ....engine.standards.en1991.snow import KN_M2
from ....optimiser.bill import BarOffer, Bill, CutList
from ....optimiser.frame.steps import Budget
from ....optimiser.pareto import non_dominated
from ....optimiser.roof.layouts import usual_layout
from ....optimiser.roof.order import Order
from ....optimiser.roof.search import Built, RoofSearch, RoofSpace
from ....optimiser.search import Found, Front, Settings
from ...files.validation import validate
from ...report.drawing import Drawing
from ...report.presentation import Presentation
from ...report.toml import to_toml
from ..cutting.bars import read_bars, write_bars
from ..frame.problem.stock import find_section, read_stock
from ..frame.problem.structure import read_frame
from ..frame.report.truss import sections_name
from ..frame.schema import FrameStudy
from ..frame.timber_job import Design as TrussDesign
from ..frame.truss_job import GussetTrussJob, joint_designer, write_gussets
from ..job import Assessment, Brief, Job
from . import wording
from .design import allowed_braces, read_layout, truss_sections, write_layout
from .drawings import roof_sketch
from .problem import RoofProblem
from .report import present_roof
from .schema import DesignTable, RoofStudy
from .truss import truss_table

SECONDS = 180.0
"""The search stops long before this, unless the machine is very busy."""

Design = DesignTable


@dataclass(frozen=True)
class Assessed:
    """What the report needs: the truss as the frame kind judged it, and the order for the roof."""

    truss_job: GussetTrussJob
    truss_design: TrussDesign
    truss: Assessment
    order: Order
    bars: Sequence[Bar]


class RoofJob(Job[RoofStudy, Design]):
    SCHEMA = RoofStudy
    measures = ("cost", "fasteners", "mass", "utilisation")

    def __init__(self, study: RoofStudy, catalogue: Catalogue) -> None:
        super().__init__(study, catalogue)
        self.problem = RoofProblem(study)
        self.roof, self.notices = self.problem.roof, self.problem.notices
        plainest = Skeleton(self.roof, usual_layout(self.roof, WEBS[0]))
        self._template = validate(FrameStudy, truss_table(study, plainest, ["*"]))
        """For the keys that every layout's study shares."""
        self.stock = read_stock(self._template, catalogue)
        self.sections = truss_sections(study, self.stock)
        self.braces = allowed_braces(study, self.stock, catalogue)
        self.priced = joint_designer(self._template, catalogue, "cost").priced
        self.boxed = copy.copy(catalogue)
        self.boxed.whole_packs = True

    def brief(self) -> Brief:
        return wording.brief(self.roof)

    def sketch(self) -> Drawing:
        web = next((each for each in WEBS if each.pattern == self.study.pattern), None)
        return roof_sketch(
            self.roof, Skeleton(self.roof, usual_layout(self.roof, web)) if web else None
        )

    def _frame_of(self, skeleton: Skeleton) -> Frame:
        return read_frame(validate(FrameStudy, truss_table(self.study, skeleton, ["*"])))

    def _search(self, settings: Settings, objective: str) -> RoofSearch:
        space = RoofSpace(
            roof=self.roof,
            patterns=[self.study.pattern] if self.study.pattern else list(NAMES),
            frame_of=self._frame_of,
            stock=self.stock,
            sections=self.sections,
            braces=self.braces,
            boxed=self.boxed,
        )
        designer = joint_designer(self._template, self.catalogue, objective)
        return RoofSearch(space, designer, Budget(settings, SECONDS))

    def search(self, settings: Settings) -> Found[Design]:
        search = self._search(settings, settings.objective)
        rise, space = self.roof.height(self.roof.ridge), wording.search_space(self.study.pattern)
        no_post = self.roof.shape == "monopitch" and rise > search.longest
        best = None if no_post else search.run()
        extras: dict[str, object] = {"analyses": search.budget.analyses, "loads": self._loads}
        if best is None:
            reason = wording.POST_TOO_LONG if no_post else wording.TOO_LONG
            too_long = reason.format(rise=rise, longest=search.longest)
            return Found(design=None, space=space, obstacle=too_long, extras=extras)
        best = replace(best, truss=best.search.completed(best.truss))
        if len(best.truss.gussets) < len(best.search.builder.nodes):
            return Found(design=None, space=space, obstacle=wording.NO_PRODUCT, extras=extras)
        obstacle = wording.HELP if best.miss else ""
        return Found(
            design=self._designed(search, best, compared=True),
            space=space,
            obstacle=obstacle,
            extras=extras,
        )

    def front(self, x: str, y: str, settings: Settings) -> Front[Design]:
        """Each end is the very search that `optimise` makes, with its own time."""
        found: list[tuple[RoofSearch, Built]] = []
        for objective in dict.fromkeys(m if m in self.objectives else "cost" for m in (x, y)):
            search = self._search(settings, objective)
            if (best := search.run()) and not best.miss and "utilisation" in (x, y):
                search.add_margins(best)
            found += [(search, built) for built in search.found if not built.miss]
            if search.budget.interrupted:
                break
        if found and "utilisation" not in (x, y):
            xs, ys, costs = ([getattr(built, m) for _, built in found] for m in (x, y, "cost"))
            found = [found[k] for k in non_dominated(xs, ys, costs)]
        designs = tuple(self._designed(search, built) for search, built in found)
        return Front(designs=designs, space=wording.search_space(self.study.pattern), exact=False)

    def _designed(self, search: RoofSearch, built: Built, *, compared: bool = False) -> Design:
        order = built.order or search.order(built)
        sections = (self.stock.timbers[section].sku for section in built.truss.choice)
        table = write_layout(built.layout) | {
            "brace": order.brace.timber.sku,
            "brace_nail": order.brace.nail.sku,
            "sections": dict(zip(order.skeleton.groups, sections, strict=True)),
            "bars": write_bars(order.bars(self.stock)),
            "gussets": write_gussets(order.truss, order.gussets),
        }
        if compared:
            cost = self._bill(order, read_bars(validate(DesignTable, table).bars or ())).cost
            rivals = {pattern: search.best(pattern) for pattern in search.space.patterns}
            rivals[built.layout.pattern] = replace(built, cost=cost)
            rows = {pattern: _compared(pattern, best) for pattern, best in rivals.items()}
            for pattern, (estimate, price) in search.unbuilt().items():
                timbers = [self.stock.timbers[section] for section in estimate.choice]
                rows[pattern] |= {
                    "cost": round(price, -1),
                    "sections": sections_name(timbers),
                    "estimated": True,
                }
            table["compared"] = list(rows.values())
        return validate(DesignTable, table)

    def write_design(self, design: Design) -> dict[str, Any]:
        table = design.model_dump(exclude_unset=True, exclude_none=True)
        bars = {"bars": write_bars(read_bars(design.bars))} if design.bars else {}
        return table | write_layout(read_layout(design, self.roof)) | bars

    def read_design(self) -> Design:
        assert self.study.design is not None
        return self.study.design

    def _truss_table(self, design: Design, skeleton: Skeleton) -> dict[str, Any]:
        """The truss's study, which may use any allowed section of the design's thickness."""
        timbers = self.stock.timbers
        used = [
            find_section(self.stock, sku, f"design.sections.{g}")
            for g, sku in design.sections.items()
        ]
        widths = {timbers[section].width for section in used}
        allowed = [
            s for s in self.sections.tolist() if timbers[s].width in widths
        ] or self.sections.tolist()
        table = truss_table(self.study, skeleton, [timbers[section].sku for section in allowed])
        return table | {
            "design": design.model_dump(include={"sections", "gussets"}, exclude_none=True)
        }

    def assess(self, design: Design) -> Assessment:
        skeleton = Skeleton(self.roof, read_layout(design, self.roof))
        job = GussetTrussJob(
            validate(FrameStudy, self._truss_table(design, skeleton)), self.catalogue
        )
        for splice in job.splices:
            problem = Text("{name} is longer than any allowed bar. Splice it.")
            raise InputError(problem.format(name=splice["member"]), "design")
        truss_design = job.read_design()
        truss = job.assess(truss_design)
        brace = Brace(
            self.stock.timbers[find_section(self.stock, design.brace, "design.brace")],
            self.catalogue.find(Fastener, design.brace_nail, key="design.brace_nail"),
        )
        geometry, response = job.geometry(truss_design.choice), truss.detail.response
        order = Order.of(
            skeleton, geometry, truss_design.gussets, response, [brace], self.study.kerf
        )
        bars = self._bars(design, order)
        cut_lists = {sku: self._cut_list(sku, pieces, bars) for sku, pieces in order.pieces.items()}
        checks = [check for check in truss.checks if not check.id.startswith("cutting.")]
        checks += check_bracing(order.bracing, brace, response)
        checks += self._order_checks(order, cut_lists)
        mass = {"mass": round(order.mass, 4)}
        held = {each.node: round(each.uplift / 1e3, 3) for each in anchorages(response)}
        return Assessment(
            checks=checks,
            bill=self._bill(order, bars),
            cut_lists=list(cut_lists.values()),
            fastener_count=order.fastener_count,
            measures=mass,
            extras={**mass, "loads": self._loads, "pattern": design.pattern, "uplift": held},
            detail=Assessed(job, truss_design, truss, order, bars),
        )

    @property
    def _loads(self) -> dict[str, float]:
        loads = self.roof.loads
        values = {"s_k": self.problem.s_k, "snow": loads.snow, "q_p": loads.q_p}
        return {name: round(value / KN_M2, 6) for name, value in values.items()}

    def _bars(self, design: Design, order: Order) -> Sequence[Bar]:
        """The design's cutting plan; or a new one, if the pieces have changed since it was made."""
        bars = [
            replace(
                bar,
                sku=self.stock.timbers[
                    find_section(self.stock, bar.sku, f"design.bars[{n}].sku")
                ].sku,
            )
            for n, bar in enumerate(read_bars(design.bars or ()), start=1)
        ]
        cut = Counter((bar.sku, length) for bar in bars for length in bar.pieces)
        wanted = Counter(
            (sku, x) for sku, pieces in order.pieces.items() for x in lengths_of(pieces)
        )
        return bars if cut == wanted else order.bars(self.stock)

    def _cut_list(self, sku: str, pieces: Sequence[Piece], bars: Sequence[Bar]) -> CutList:
        stock, section = self.stock, find_section(self.stock, sku, "design")
        sold = [
            BarOffer(x, stock.offer(section, x), stock.units(section, x))
            for x in stock.timbers[section].lengths
        ]
        own = [bar for bar in bars if bar.sku == sku]
        return CutList(pieces=pieces, bars=own, stock=sold, kerf=stock.kerf)

    def _order_checks(self, order: Order, cut_lists: dict[str, CutList]) -> list[Check]:
        checks, kerf = [], self.study.kerf
        for sku, each in cut_lists.items():
            sold = [Stock(offer.length, None, sku) for offer in each.stock]
            checks += check_plan(each.bars, each.pieces, sold, kerf=kerf, prefix=f"cutting.{sku}")
        return checks + [
            check_sheets(each.panel.sku, each.sheets, each.blanks, each.panel.sheet, kerf)
            for each in order.nests
        ]

    def _bill(self, order: Order, bars: Sequence[Bar]) -> Bill:
        stock, index = self.stock, {t.sku: k for k, t in enumerate(self.stock.timbers)}
        bought = [(index[bar.sku], bar.length) for bar in bars]
        timber = [(stock.offer(*bar), stock.units(*bar)) for bar in bought]
        return Bill.of(timber + order.items(self.priced, self.boxed))

    def present(self, design: Design, assessment: Assessment) -> Presentation:
        assessed: Assessed = assessment.detail
        job, cost = assessed.truss_job, assessment.bill.cost
        table = self._truss_table(design, assessed.order.skeleton)
        table["design"] = job.write_design(assessed.truss_design)
        # The comparison holds only for the study and the prices that it was made with.
        current = any(
            each.pattern == design.pattern and each.cost == cost for each in design.compared
        )
        presentation = present_roof(
            self.problem,
            assessed.order,
            assessed.bars,
            job.present(assessed.truss_design, assessed.truss),
            design.compared if current else [],
        )
        return replace(
            presentation,
            files={**presentation.files, "truss.toml": lambda _: to_toml(table).encode()},
        )


def _compared(pattern: str, best: Built | None) -> dict[str, Any]:
    if best is None or best.order is None or best.miss:
        return {"pattern": pattern}
    return {
        "pattern": pattern,
        "cost": round(best.cost, 2),
        "fasteners": int(best.fasteners),
        "sections": sections_name(best.order.truss.timbers),
    }
