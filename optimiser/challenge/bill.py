"""The cutting plan of a design, and what the order form charges for it."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from ...catalogue.tables import Catalogue
from ...engine.challenge.model import Design, Piece, Problem
from ...engine.challenge.stock import SHORTFALL, sheet_layout
from ...engine.cutting.model import Bar
from ..bill import Bill
from ..cutting.quick import quick_plan
from ..cutting.supply import Supply

PLAN_SECONDS = 0.7


def bill(design: Design, catalogue: Catalogue) -> Bill:
    """Whole lengths, whole sheets and every screw, in the order of the catalogue."""
    needed = Counter(bar.sku for bar in design.bars) + Counter(each.sku for each in design.screws)
    order = {sku: rank for rank, sku in enumerate(catalogue.skus())}
    offers = [(catalogue.offer(sku), count) for sku, count in needed.items()]
    return Bill.of(
        sorted(offers, key=lambda line: (line[0].group != "store-timber", order[line[0].sku]))
    )


def cut_length(piece: Piece) -> float:
    """In whole millimetres."""
    return float(math.ceil(piece.length - SHORTFALL))


def cut(design: Design, problem: Problem, *, exact: bool = False) -> Design:
    """The design with a plan that cuts it from few bars. A piece too long gets one to fail on."""
    lengths: dict[str, list[float]] = defaultdict(list)
    for piece in design.pieces:
        if not piece.width:
            lengths[piece.sku].append(cut_length(piece))
    bars = _sheets(design, problem)
    for sku, wanted in lengths.items():
        stock = [Supply(problem.store.timber[sku].length, sku=sku, price=1.0)]
        bars += [Bar(stock[0].length, (each,), sku) for each in wanted if each > stock[0].length]
        wanted = [each for each in wanted if each <= stock[0].length]
        plan = quick_plan(wanted, stock, kerf=problem.kerf)
        if exact and plan is not None and len(plan.bars) > math.ceil(plan.bound - 1e-9):
            from ..cutting.exact import exact_plan

            plan = exact_plan(wanted, stock, kerf=problem.kerf, time_limit=PLAN_SECONDS) or plan
        bars += plan.bars if plan else ()
    return replace(design, bars=tuple(bars))


def _sheets(design: Design, problem: Problem) -> list[Bar]:
    """Each sheet in turn takes the largest pieces that still fit on it."""
    left = sorted(
        (each for each in design.pieces if each.width),
        key=lambda each: -each.length * (each.width or 0),
    )
    sheets = []
    while left:
        row, taken = problem.store.timber[left[0].sku], [left.pop(0)]
        for piece in [each for each in left if each.sku == row.sku]:
            sizes = [(cut_length(each), each.width or 0.0) for each in (*taken, piece)]
            if sheet_layout(sizes, row, problem.kerf).used <= row.length:
                taken.append(piece)
                left.remove(piece)
        sheets.append(Bar(row.length, tuple(map(cut_length, taken)), row.sku))
    return sheets
