"""The joint with its forces, before it is designed and after, and a section through it."""

from dataclasses import replace

import numpy as np
import shapely

from .....catalogue.text import Phrase, Text, both
from .....engine.arrays import Array
from .....engine.geometry import SIDES, norm
from .....engine.gusset.members import Member, Shape
from .....engine.gusset.model import Design, Joint
from ....report.drawing import AXIS, FASTENER, LOAD, PANEL, STEEL, Drawing
from ..wording import summary
from .sheet import MILLIMETRES, Sheet

GRAIN = replace(LOAD, layer="GRAIN", stroke=PANEL.stroke, width=1.2)


def sketch(joint: Joint) -> Drawing:
    """The members and their forces alone."""
    sheet = Sheet("problem", Text("The members and their forces"), size=(620, 420))
    reach = 1.5 * max(member.depth for member in joint.members)
    _annotate(sheet, joint, _timber(sheet, joint, reach * SIDES), None)
    return sheet


def joint_drawing(
    joint: Joint, design: Design, *, name: str = "joint", title: Phrase = ""
) -> Drawing:
    """In the study's own coordinates."""
    sheet = Sheet(name, title or Text("The joint, one face"), dxf=True, size=(720, 560))
    ends = _timber(sheet, joint, np.vstack([design.outline, *design.points]))
    sheet.polygon(design.outline, PANEL)
    for point in np.vstack(design.points):
        sheet.circle(point, design.product.fastener.diameter / 2, least=2.2)
    blank = design.blank
    along, across = blank.axes * [[blank.length], [blank.width]]
    sheet.measure(blank.corner, blank.corner + along, -14)
    sheet.measure(blank.corner, blank.corner + across, 14)
    if design.face_grain is not None:
        draw_grain(sheet, np.array(design.outline), blank.axes[0], np.vstack(design.points))
    for line in summary(design):
        sheet.note(line + ".")
    _annotate(sheet, joint, ends, design)
    return sheet


def draw_grain(sheet: Sheet, outline: Array, way: Array, fasteners: Array) -> None:
    """A double arrow along the face grain, on the clearest part of the panel."""
    panel, half = shapely.Polygon(outline), min(0.1 * float(np.ptp(outline @ way)), 60.0) * way
    xs, ys = np.linspace(outline.min(axis=0), outline.max(axis=0), 21).T
    places = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    arrows = shapely.linestrings(places[:, None] + np.array([-half, half]))
    obstacles = panel.exterior | shapely.MultiPoint(fasteners)
    middle = places[(shapely.distance(arrows, obstacles) * shapely.within(arrows, panel)).argmax()]
    sheet.arrow(middle, middle + half, GRAIN)
    sheet.arrow(middle, middle - half, GRAIN)
    sheet.label(middle, Text("face grain"), (0, 1), size=11)


def pieces(corners: Array, start: float, end: float) -> list[Array]:
    """What lies between two places along the grain of a polygon in its member's axes."""
    window = shapely.box(start, corners[:, 1].min() - 1, end, corners[:, 1].max() + 1)
    parts = shapely.get_parts(shapely.make_valid(shapely.Polygon(corners)) & window)
    return [shapely.get_coordinates(part)[:-1] for part in parts if part.area > 0]


def _timber(sheet: Sheet, joint: Joint, shown: Array) -> list[float]:
    """Draw the members and their axes, and return where each is broken off."""
    spans = [_span(m, shape, shown) for m, shape in zip(joint.members, joint.shapes, strict=True)]
    for member, shape, span in zip(joint.members, joint.shapes, spans, strict=True):
        for piece in pieces(shape.corners @ member.axes.T, *span):
            sheet.polygon(piece @ member.axes)
    for member, (start, end) in zip(joint.members, spans, strict=True):
        sheet.line(np.outer([start if member.runs_on else 0, end], member.axes[0]), AXIS)
        if 0 < member.overhang <= -start + 1e-6:
            side = member.depth / 2 * member.axes[1]
            sheet.measure(side - member.overhang * member.axes[0], side, 14)
    return [end for _, end in spans]


def _span(member: Member, shape: Shape, shown: Array) -> tuple[float, float]:
    """The part of a member to draw: past the panel and its own cuts, with room for its force."""
    along, own = shown @ member.axes[0], shape.corners @ member.axes[0]
    cut = own[np.abs(own) < np.abs(shown).max() + 3 * member.depth]
    room = max(member.depth, 0.35 * float(np.ptp(shown, axis=0).max()))
    end = min(max(along.max(), cut.max(initial=0)) + room, own.max())
    return float(max(min(along.min() - room / 2, cut.min(initial=0)), own.min())), float(end)


def _annotate(sheet: Sheet, joint: Joint, ends: list[float], design: Design | None) -> None:
    """Name each member, and draw what it puts on the gussets in the heaviest load case."""
    depth, own = max(member.depth for member in joint.members), len(joint.load_cases)
    case = int((norm(joint.forces) + np.abs(joint.moments) / depth).sum(axis=0)[:own].argmax())
    length = 0.16 * max(ends)
    for index, (member, end) in enumerate(zip(joint.members, ends, strict=True)):
        along, across = member.axes
        tip, force, moment = end * along, joint.forces[index, case], joint.moments[index, case]
        lines: list[Phrase] = [
            member.name,
            both(
                "{grade} {t:g} × {h:g}, {angle:g}°",
                grade=member.grade.name,
                t=member.thickness,
                h=member.depth,
                angle=member.angle + 0.0,  # never −0
            ),
        ]
        if design:
            lines.append(Text("{count} on each face").format(count=len(design.groups[index])))
        middle, size = tip - 0.75 * length * along, float(norm(force))
        if size >= 5:
            sheet.arrow(middle - length / 2 * force / size, middle + length / 2 * force / size)
            lines.append(both("F = {f:g} kN", f=round(size / 1e3, 2)))
        if abs(moment) >= 5e3:
            turn = np.sign(moment) * np.linspace(0.4, 5.0, 24)
            arc = middle + 0.3 * min(length, member.depth) * np.stack(
                [np.cos(turn), np.sin(turn)], 1
            )
            sheet.line(arc, LOAD)
            sheet.arrow(arc[-2], arc[-1])
            lines.append(both("M = {m:g} kN·m", m=round(float(moment) / 1e6, 2)))
        # Lines stack away from the member, so those above it are placed from the last.
        clear = tip + 0.5 * member.depth * abs(across[0]) * np.array(
            [np.sign(along[0]) * (abs(along[0]) > 0.3), 0]
        )
        for line in lines[::-1] if along[1] > -1e-6 else lines:
            sheet.label(clear, line, along)
    arrows = Text(" Arrows show what each member puts on the gussets under “{case}”.")
    note = MILLIMETRES + Text(" The axes meet at the origin.")
    loaded = joint.forces[:, case].any() or joint.moments[:, case].any()
    sheet.note(note + arrows.format(case=joint.case_names[case]) if loaded else note)


def thickness_drawing(joint: Joint, design: Design, name: str = "section") -> Drawing:
    """Along a row: both panels, the timber, and two fasteners from each face."""
    title = Text("Section through the thickness")
    sheet, fastener = Sheet(name, title, size=(460, 260)), design.product.fastener
    panel, half, d = design.product.panel.thickness, joint.thickness / 2, fastener.diameter
    width, face = 30 * d + abs(design.back_offset), half + panel
    sheet.rectangle((0, -half), (width, half))
    for side, shift in ((1, 0.0), (-1, design.back_offset)):
        sheet.rectangle((0, side * half), (width, side * face), PANEL)
        for x in np.array([8 * d, 22 * d]) + shift - min(design.back_offset, 0):
            shank = np.array([(-0.5, 0), (0.5, 0), (0.5, 1), (0, 1), (-0.5, 1)]) * (
                d,
                fastener.length,
            )
            shank[[2, 4], 1] -= 1.5 * d
            sheet.polygon([(x + u, side * (face - v)) for u, v in shank], STEEL)
            head = fastener.head_diameter / 2
            sheet.rectangle((x - head, side * face), (x + head, side * (face - 0.3 * d)), FASTENER)
    for low, high in ((-face, -half), (-half, half), (half, face)):
        sheet.measure((0, low), (0, high), 16)
    sheet.measure((width, half), (width, face - fastener.length), 16)
    if design.back_offset:
        first = 8 * d - min(design.back_offset, 0)
        sheet.measure((first, -face), (first + design.back_offset, -face), -14)
    sheet.label((width / 2, face), Text("front face"), (0, 1))
    sheet.label((0.7 * width, -face), Text("back face"), (0, -1))
    sheet.note(MILLIMETRES)
    return sheet
