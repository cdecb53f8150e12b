"""The report of a roof: that of its truss, with the site, the bracing and the whole order."""

from collections.abc import Sequence
from dataclasses import replace

from ....catalogue.text import Phrase, Text, both
from ....engine.cutting.model import Bar
from ....engine.roof.anchorage import Anchorage, anchorages
from ....engine.roof.bracing import end_nails
from ....engine.roof.loads import cases_of
from ....engine.roof.patterns import NAMES
from ....optimiser.roof.order import Order
from ...report.presentation import Cell, Grid, Presentation, Section
from ..cutting.drawings import cutting_diagrams, cutting_list
from ..frame.report.truss import DTU, PAID, joints_summary, look_alikes, sections_name
from . import drawings, wording
from .problem import RoofProblem
from .schema import ComparedTable

TALLEST_LOAD = 4000.0
"""About the most that a truss can rise and still travel by road."""
_GROUPS = {"rafters": Text("Rafters"), "tie": Text("Tie", context="roof"), "post": Text("End post")}


def present_roof(
    problem: RoofProblem,
    order: Order,
    bars: Sequence[Bar],
    truss: Presentation,
    compared: Sequence[ComparedTable],
) -> Presentation:
    """`truss` is what the frame kind would report of one truss."""
    roof, kerf, held = problem.roof, problem.study.kerf, anchorages(order.response)
    pattern = NAMES[order.skeleton.layout.pattern]
    of_one_truss = [
        s for s in truss.workshop if not any(d.name.startswith("cutting") for d in s.drawings)
    ]
    paid, height = PAID.format(kerf=kerf), roof.height(roof.ridge)
    return replace(
        truss,
        name=Text("Truss: {pattern}, {sections} mm").format(
            pattern=pattern, sections=sections_name(order.truss.timbers)
        ),
        summary=_summary(order, held, problem.study.overhang),
        cautions=[
            wording.BRACE_FIRST,
            wording.GABLES,
            *[wording.TALL.format(height=height / 1e3)] * (height > TALLEST_LOAD),
            DTU,
            *look_alikes([*order.truss.timbers, order.brace.timber]),
        ],
        inputs=[
            Section(
                title=Text("From the site to the loads"),
                drawings=[drawings.roof_sketch(roof)],
                grids=[_steps(problem)],
            )
        ],
        sections=[
            *truss.sections,
            Section(
                title=Text("Bracing and anchors"),
                drawings=[drawings.bracing_section(order), drawings.bracing_planes(order)],
                grids=[_diagonals(order), _anchors(held)],
            ),
            *(
                [Section(title=Text("The other patterns"), grids=[_comparison(compared)])]
                if len(compared) > 1
                else []
            ),
        ],
        analysis=[
            Section(
                title=Text("Load cases"),
                drawings=drawings.load_drawings(roof, cases_of(order.skeleton)),
            ),
            *(replace(section, drawings=()) for section in truss.inputs),
            *truss.analysis,
        ],
        workshop=[
            *of_one_truss,
            Section(
                title=Text("Cutting plan"), drawings=cutting_diagrams(bars, order.pieces, kerf=kerf)
            ),
            Section(
                title=Text("Sheets of panel"),
                drawings=drawings.sheet_drawings(order.nests),
                grids=[_blanks(order)],
            ),
        ],
        cutting_list=cutting_list(bars, order.pieces, kerf=kerf),
        assumptions=[
            *wording.assumptions(roof),
            *(each for each in truss.assumptions if each != paid),
        ],
        not_checked=wording.NOT_CHECKED,
    )


def _summary(order: Order, held: Sequence[Anchorage], overhang: float) -> list[Phrase]:
    skeleton, roof, brace = order.skeleton, order.skeleton.roof, order.brace
    skus = {
        piece.group: timber.sku
        for piece, timber in zip(skeleton.pieces, order.truss.timbers, strict=True)
    }
    webs = dict.fromkeys(sku for group, sku in skus.items() if group not in _GROUPS)
    parts = [(_GROUPS[group], sku) for group, sku in skus.items() if group in _GROUPS]
    parts += [(Text("Webs"), ", ".join(webs))] if webs else []
    uplift = max(each.uplift for each in held) / 1e3
    return [
        Text(
            "Trusses: {count}, {pattern}, {spacing:g} mm apart, on wall plates {bearing:g} mm wide."
        ).format(
            count=roof.count,
            pattern=NAMES[skeleton.layout.pattern],
            spacing=roof.spacing,
            bearing=roof.bearing_length,
        ),
        *_longer_eaves(order, overhang),
        *(name + Text(": ") + sku for name, sku in parts),
        Text("In each truss. ") + joints_summary(order.gussets),
        Text("Braces: {sku}, with {nails} × {nail} into each truss that they cross.").format(
            sku=brace.timber.sku, nails=brace.nails, nail=brace.nail.sku
        ),
        Text(
            "Anchor each bearing for {uplift:.1f} kN of uplift and {across:.1f} kN across the wall."
        ).format(uplift=_rounded_up(uplift), across=_rounded_up(held[0].across / 1e3)),
    ]


def _longer_eaves(order: Order, asked: float) -> list[Phrase]:
    made = -float(order.truss.points[:, 0].min())
    text = Text(
        "To make the heel, the rafters run {made:.0f} mm past the bearing's centre, on plan, where "
        "the study asks for {asked:g}."
    )
    return [text.format(made=made, asked=asked)] if made > asked + 1 else []


def _rounded_up(value: float) -> float:
    return -(-round(value * 10, 6) // 1) / 10 + 0.0


def _steps(problem: RoofProblem) -> Grid:
    rows = [
        (s.name, s.symbol, both("{value:.4g} {unit}", value=s.value, unit=s.unit), s.rule)
        for s in problem.steps
    ]
    note = Text(
        "A load on each m², times the spacing of {spacing:g} m, gives the line load on a truss. "
        "The calculation's appendix draws every case."
    )
    columns = (
        Text("Quantity", context="physical"),
        Text("Symbol"),
        Text("Value"),
        Text("From", context="source"),
    )
    return Grid(
        Text("Characteristic loads"),
        columns,
        rows,
        note.format(spacing=problem.roof.spacing / 1000),
    )


def _diagonals(order: Order) -> Grid:
    rows: list[Sequence[Cell]] = [
        (
            plane.name,
            plane.diagonals,
            _rounded_up(float(plane.force.max()) / 1e3),
            end_nails(plane, order.brace, order.response),
        )
        for plane in order.bracing.planes
    ]
    columns = (
        Text("Plane"),
        Text("Diagonals"),
        Text("Force at each end (kN)"),
        Text("Nails at each end"),
    )
    note = Text(
        "In the cutting list, L is a runner and X a diagonal. The pieces of a long brace overlap "
        "on two trusses. Where an end needs more nails than one crossing holds, nail it to a block "
        "fixed between two trusses."
    )
    return Grid(Text("Diagonals"), columns, rows, note)


def _anchors(held: Sequence[Anchorage]) -> Grid:
    rows: list[Sequence[Cell]] = [
        (each.node, *(_rounded_up(f / 1e3) for f in (each.down, each.uplift, each.across)))
        for each in held
    ]
    columns = (
        Text("Bearing", context="support"),
        Text("Downwards (kN)"),
        Text("Uplift (kN)"),
        Text("Across the wall (kN)"),
    )
    note = Text(
        "Uplift is under 0.9 G + 1.5 W, with the lightest covering. Either bearing may have to "
        "take all of the horizontal force."
    )
    return Grid(Text("Design forces at each bearing"), columns, rows, note)


def _comparison(compared: Sequence[ComparedTable]) -> Grid:
    rows: list[Sequence[Cell]] = [
        (NAMES[each.pattern], Text("none found"), None, None)
        if each.cost is None
        else (
            NAMES[each.pattern],
            each.sections,
            each.fasteners,
            both("≈ {cost:.0f} €" if each.estimated else "{cost:.2f} €", cost=each.cost),
        )
        for each in sorted(compared, key=lambda each: (each.cost is None, each.cost))
    ]
    columns = (Text("Pattern"), Text("Sections (mm)"), Text("Fasteners"), Text("Cost"))
    note = Text(
        "Each is a whole roof, with its braces. A price marked ≈ is an estimate: that pattern was "
        "too far behind for its gussets to be designed."
    )
    return Grid(Text("The best roof found with each pattern"), columns, rows, note)


def _blanks(order: Order) -> Grid:
    rows = [
        (b.name, each.panel.sku, b.count, int(b.along), int(b.across))
        for each in order.nests
        for b in each.blanks
    ]
    columns = (
        Text("Joint", context="roof"),
        Text("Panel"),
        Text("Blanks"),
        Text("Along the grain (mm)"),
        Text("Across it (mm)"),
    )
    return Grid(Text("Blanks to saw"), columns, rows)
