"""The report of a gusset truss: the frame's, with its end cuts and every joint."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .....catalogue.text import Phrase, Text, both, join
from .....engine.checks import Check, utilisation
from .....engine.frame.gussets import Gussets, GussetTruss
from .....engine.frame.model import Timber
from .....engine.frame.truss_rules import walls
from .....engine.gusset.analysis import analyse
from ....report.presentation import Cell, Grid, Presentation, Section
from ...gusset import wording as gusset_wording
from ...gusset.drawings.joint import joint_drawing
from ...gusset.drawings.templates import on_a4, template
from ...gusset.report import _marks, _protrusions
from ..drawings.truss import elevation, piece_drawings
from . import grids
from .timber import Built, present_frame, view_of

DTU = Text(
    "The FCBA guide covers gussets that reinforce carpentry joints. A truss held by gussets alone "
    "falls under DTU 31.3, whose further rules are not checked."
)
PAID = Text(
    "Pieces are cut over their long points, and each cut takes {kerf:g} mm. Each panel is paid for "
    "as the smallest rectangle round it, plus a kerf. Offcuts have no value."
)
_STEPS = (
    Text("Draw the members' axes on a flat floor, from the table of nodes."),
    Text("Cut each piece to length and shape its ends as drawn. Lay the pieces on their axes."),
    Text("Print each joint's template at 100 %, and saw its two panels together."),
    Text("Fix one panel at every joint, keeping to the marks and to any face grain that is shown."),
    Text(
        "Turn the truss over without bending it, and fix the second panels behind the first, as "
        "their templates show."
    ),
)


_HEEL = Text(
    "At {nodes} the tie sits on the wall and the rafter passes over it. To clear the wall, the tie "
    "lies {drop:.0f} mm lower than drawn, and its axis meets the rafter's {offset:.0f} mm outside "
    "the bearing's centre. The analysis includes this."
)
_HEEL_CONTACT = Text(
    "At the eaves, the reaction passes from the tie's bevel into the rafter by contact: cut that "
    "bevel to fit tightly. An anchor against uplift must hold the rafter, not the tie alone."
)
_NOTCH = Text(
    "{member} bears on a slope at {node}. The notch that seats it there is neither drawn nor "
    "checked."
)


def present_truss(
    built: Built, checks: Sequence[Check], truss: GussetTruss, gussets: Gussets
) -> Presentation:
    """The body shows the truss as a whole. Each piece and each joint goes to the appendix."""
    frame = present_frame(built, checks, replace(view_of(built, checks), outlines=truss.outlines))
    (structure,), (setting_out, *cutting) = frame.sections, frame.workshop
    joints = [_joint(n, node, truss, gussets, built) for n, node in enumerate(gussets, start=1)]
    templates = [drawing for each in joints for drawing in each.drawings if drawing.full_size]
    return replace(
        frame,
        name=both(
            "{sections} mm, {products}",
            sections=sections_name(truss.timbers),
            products=_products(gussets),
        ),
        summary=[*frame.summary, joints_summary(gussets)],
        cautions=[*frame.cautions, DTU, *_notches(truss), *look_alikes(truss.timbers)],
        sections=[
            replace(
                structure,
                paragraphs=_heels(truss),
                drawings=[elevation(truss, gussets)],
                grids=[*structure.grids, _joints(checks, truss, gussets)],
            )
        ],
        workshop=[
            replace(setting_out, steps=_STEPS),
            *cutting,
            Section(
                title=Text("The pieces"), drawings=piece_drawings(truss), grids=[_pieces(truss)]
            ),
            *joints,
        ],
        files={"template-a4.html": partial(on_a4, templates)},
        assumptions=[
            *frame.assumptions,
            *[_HEEL_CONTACT] * bool(truss.heels),
            gusset_wording.ASSUMPTIONS[0],
            *gusset_wording.ASSUMPTIONS[2:],
            PAID.format(kerf=built.kerf),
        ],
        not_checked=[DTU, *frame.not_checked],
    )


def sections_name(timbers: Sequence[Timber]) -> str:
    """Such as "36 × 72/122/147": the thickness, and each depth."""
    depths = "/".join(f"{depth:g}" for depth in sorted({timber.depth for timber in timbers}))
    return f"{timbers[0].width:g} × {depths}"


def look_alikes(timbers: Sequence[Timber]) -> list[Phrase]:
    """A caution for sections of one size and different grades, which a workshop could swap."""
    skus: dict[tuple[float, float], set[str]] = defaultdict(set)
    for timber in timbers:
        skus[timber.width, timber.depth].add(timber.sku)
    text = Text("{skus} differ only in grade. Mark the pieces so that none is swapped.")
    return [text.format(skus=", ".join(sorted(each))) for each in skus.values() if len(each) > 1]


def joints_summary(gussets: Gussets) -> Text:
    count = sum(design.fastener_count for design in gussets.values())
    counts = Text("Joints: {joints}. Fasteners: {count}. ")
    return counts.format(joints=len(gussets), count=count) + _products(gussets)


def _products(gussets: Gussets) -> Text:
    products = {(d.product.fastener.sku, d.product.panel.sku): None for d in gussets.values()}
    return join(f"{fastener} + {panel}" for fastener, panel in products)


def _heels(truss: GussetTruss) -> list[Phrase]:
    """How far the setting out moved the tie, for each distinct heel."""
    drawn, moved = truss.setting_out.drawn.frame, defaultdict(list)
    for node in truss.heels:
        offset, drop = np.abs((truss.frame.points[node] - drawn.points[node]) @ drawn.sheet[:2].T)
        if drop:
            moved[round(offset), round(drop)].append(truss.names[node])
    return [_HEEL.format(nodes=join(at), offset=key[0], drop=key[1]) for key, at in moved.items()]


def _notches(truss: GussetTruss) -> list[Phrase]:
    frame, on_walls = truss.frame, {name for name, _, _ in walls(truss)}
    return [
        _NOTCH.format(member=frame.members[truss.mesh.member[seat.element]].name, node=name)
        for seat in truss.model.seats
        if (name := frame.node_names[seat.node]) not in on_walls and not seat.notch
    ]


def _pieces(truss: GussetTruss) -> Grid:
    rows: list[Sequence[Cell]] = []
    for number, (member, piece) in enumerate(zip(truss.frame.members, truss.pieces, strict=True)):
        ends = (
            both("{node}: ", node=truss.names[node])
            + join((both("{a:g}°", a=a) for a in angles), " + ")
            for node, angles in zip(piece.nodes, piece.cuts, strict=True)
        )
        rows.append((member.name, truss.timbers[number].sku, int(truss.cut_lengths[number]), *ends))
    columns = (
        grids.MEMBER,
        "Section",
        Text("Cut length (mm)"),
        Text("First end"),
        Text("Second end"),
    )
    note = Text(
        "Lengths are over the long points. Angles are the saw's settings: 0° is a square cut."
    )
    return Grid(Text("Lengths and angles"), columns, rows, note)


def _joints(checks: Sequence[Check], truss: GussetTruss, gussets: Gussets) -> Grid:
    rows: list[Sequence[Cell]] = []
    for node, design in gussets.items():
        name, blank = truss.names[node], design.blank
        groups = analyse(truss.unloaded(node), design)
        own = (check for check in checks if check.id.startswith(f"gusset.{name}."))
        rows.append(
            (
                name,
                both(
                    "{sku}, {a:g} × {b:g}",
                    sku=design.product.panel.sku,
                    a=blank.length,
                    b=blank.width,
                ),
                f"{design.fastener_count} × {design.product.fastener.sku}",
                gusset_wording.drilling(design.product),
                min((round(group.slip_stiffness / 1e3, 1) for group in groups), default=None),
                round(utilisation(own), 3),
            )
        )
    columns = (
        grids.NODE,
        Text("Two panels (mm)"),
        Text("Fasteners, both faces"),
        Text("Drilling"),
        Text("Least K_ser (kN/mm)"),
        grids.UTILISATION,
    )
    return Grid(Text("Joints", context="truss"), columns, rows)


def _joint(number: int, node: int, truss: GussetTruss, gussets: Gussets, built: Built) -> Section:
    joint, design, name = truss.joint(node, built.response), gussets[node], truss.names[node]
    title = Text("Joint “{name}”").format(name=name)
    sheet = title + Text(": template, 1:1")
    return Section(
        title=title,
        paragraphs=_protrusions(joint, design),
        drawings=[
            joint_drawing(joint, design, name=f"joint-{number}", title=title),
            template(joint, design, name=f"template-{number}", title=sheet),
            template(joint, design, name=f"template-{number}-back", title=sheet, back=True),
        ],
        grids=_marks(joint, design),
    )
