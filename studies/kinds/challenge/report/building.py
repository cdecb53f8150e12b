"""What a team needs to order and build the structure."""

from .....catalogue.tables import Catalogue
from .....catalogue.text import Phrase, Text, both
from .....engine.challenge.fixings import FIT
from .....engine.challenge.stock import allocate, sheet_layout, sheet_sizes
from .....engine.challenge.verify import Assessment
from .....engine.cutting.model import Bar, Piece
from ....report.drawing import PANEL, WASTE, Drawing
from ....report.presentation import Presentation, Section
from ... import job
from ...cutting.drawings import cutting_diagrams, cutting_list
from ..drawings import elevations
from ..drawings.bays import key_drawings
from ..drawings.details import different_joints, joint_drawings
from ..drawings.gussets import gusset_drawings
from ..drawings.scene import scene
from ..marks import Marks
from ..schema import ChallengeStudy
from . import note
from .climb import cautions, climb_section, proof_section
from .order_form import order_form
from .sequence import assembly_steps

_JOINTS = Text(
    "Each joint is seen along its screws. A black dot is a head; a white one is a screw from the "
    "far side; a dashed line is one seen from the side. In the captions the pieces follow from "
    "head to tip, each with [distance to its nearer end / distance to one edge] of every screw, "
    "in mm; for “…” see the list of parts. Joints that are alike, or mirror images, are drawn "
    "once."
)


_TOLERANCE = Text(
    "Tolerances: ±{mm:g} mm on every screw and cut; feet within {foot:g} mm of one plane."
)


def present(study: ChallengeStudy, catalogue: Catalogue, result: job.Assessment) -> Presentation:
    found: Assessment = result.detail
    built, marks = found.built, Marks.of(found.built)
    design, store = built.design, built.problem.store
    bars, pieces, sheets = _cutting(marks)
    kerf = built.problem.kerf
    # Screws that are not where they say make no joint to draw.
    fitted = all(check.passed for check in result.checks if check.id == FIT.id)
    joints = different_joints(marks) if fitted else []
    sections = [
        Section(
            title=Text("The structure"),
            figure=lambda lang: scene(found, marks, lang),
            drawings=[elevations.overview(found)],
        ),
        climb_section(found, marks),
        Section(
            title=Text("Elevations"),
            drawings=[
                elevations.side_elevation(found),
                elevations.front_elevation(found),
                elevations.plan(found),
            ],
        ),
    ]
    grids = [marks.parts_list(), marks.setting_out()]
    workshop = [Section(title=Text("Parts"), drawings=key_drawings(marks, joints), grids=grids)]
    if gussets := gusset_drawings(marks):
        workshop.append(Section(title=Text("Gussets and other pieces of OSB"), drawings=gussets))
    if joints:
        title, drawings = Text("Joints"), joint_drawings(marks, joints)
        workshop.append(Section(title=title, paragraphs=[_JOINTS], drawings=drawings))
    tolerance = _TOLERANCE.format(mm=built.problem.tolerance, foot=built.problem.short_foot)
    for section in (sections[-1], *workshop):
        for drawing in section.drawings:
            drawing.note(tolerance)
    cuts = [*cutting_diagrams(bars, pieces, kerf=kerf), *sheets]
    workshop.append(Section(title=Text("Cutting plan"), drawings=cuts))
    files = {}
    if all(check.passed for check in result.checks):
        title = Text("Order of assembly")
        sections.append(Section(title=title, steps=assembly_steps(marks)))
        sections.append(proof_section(found))
        files["order-form.xlsx"] = lambda _: order_form(
            design, store, catalogue, title=study.title, team=study.team.name
        )
    return Presentation(
        summary=_summary(found, marks, result),
        name=Text("{z:.2f} m, in {n} pieces").format(
            z=found.mark_height // 10 / 100, n=len(design.pieces)
        ),
        cautions=cautions(found),
        inputs=[Section(title=Text("Site and loads"), grids=[note.loads(found)])],
        sections=sections,
        workshop=workshop,
        analysis=note.calculation(found, marks),
        assumptions=note.assumptions(built.problem, design),
        not_checked=note.NOT_CHECKED,
        cutting_list=cutting_list(bars, pieces, kerf=kerf),
        files=files,
    )


def _summary(found: Assessment, marks: Marks, result: job.Assessment) -> list[Phrase]:
    built = found.built
    design, kerf, (length, width, height) = built.design, built.problem.kerf, built.solids.extent
    # A piece that ends flush with its bar needs no cut; one of OSB needs two.
    flush = sum(
        bool(bar.pieces) and sum(bar.pieces) + kerf * (len(bar.pieces) - 1) >= bar.length
        for bar in design.bars
    )
    cuts = len(design.pieces) + int(built.solids.is_panel.sum()) - flush
    screws = sum(
        line.total for line in result.bill.lines if line.offer.sku in built.problem.store.screws
    )
    mark = Text("The climber marks the ruler at {z:.0f} mm, from {n} footholds.").format(
        z=found.mark_height, n=len(design.footholds)
    )
    if built.problem.farthest_wins:
        mark += Text(" The ruler is at x = {x:.0f} mm.").format(x=found.ruler)
    if design.roller is not None:
        mark += Text(" Roller at x = {x:.0f} mm.").format(x=design.roller)
    if design.ballast:
        mark += Text(" Team-mates as ballast: {n}.").format(n=len(design.ballast))
    return [
        mark if found.mark_height else Text("No mark is made."),
        Text(
            "{pieces} pieces from {bars} lengths ({timber:.2f} €), {cuts} cuts and {n} screws "
            "({screws:.2f} €)."
        ).format(
            pieces=len(design.pieces),
            bars=len(design.bars),
            timber=result.bill.cost - screws,
            cuts=cuts,
            n=len(design.screws),
            screws=screws,
        ),
        Text("Different parts, counting mirror images as one: {n}.").format(n=marks.number.max()),
        Text(
            "Mass {mass:.1f} kg; footprint {x:.2f} × {y:.2f} m ({area:.1f} m²); {z:.2f} m high."
        ).format(
            mass=found.mass,
            x=length / 1e3,
            y=width / 1e3,
            area=length * width / 1e6,
            z=height / 1e3,
        ),
        Text("This is a calculation, on the study's roller and climber: it has not been built."),
    ]


def _cutting(marks: Marks) -> tuple[list[Bar], dict[str, list[Piece]], list[Drawing]]:
    """The bars of timber, the part that each cut gives, and a drawing of each sheet of OSB."""
    design, problem = marks.built.design, marks.built.problem
    bars: list[Bar] = []
    sheets: list[Drawing] = []
    pieces: dict[str, list[Piece]] = {}
    for bar, given in zip(design.bars, allocate(design), strict=True):
        row = problem.store.timber[bar.sku]
        names = ["" if piece is None else marks.label(piece) for piece in given]
        if not row.is_panel:
            bars.append(bar)
            named = (Piece(length, 1, name) for length, name in zip(bar.pieces, names, strict=True))
            pieces.setdefault(bar.sku, []).extend(named)
            continue
        number = len(sheets) + 1
        title = Text("Sheet {n}: {sku}").format(n=number, sku=bar.sku)
        sheets.append(drawing := Drawing(f"cutting-sheet-{number}", title, dxf=True))
        drawing.rectangle((0, 0), (row.length, row.width), WASTE)
        layout = sheet_layout(sheet_sizes(design, bar, given), row, problem.kerf)
        for name, (x, y, dx, dy) in zip(filter(None, names), layout.places, strict=True):
            drawing.rectangle((x, y), (x + dx, y + dy), PANEL)
            size = both("{dx:g} × {dy:g}", dx=dx, dy=dy)
            drawing.text((x + dx / 2, y + dy / 2), f"{name} " + size, angle=90 * (dy > dx))
    return bars, pieces, sheets
