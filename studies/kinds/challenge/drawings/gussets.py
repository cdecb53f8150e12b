"""A drawing for each different piece of OSB, with every hole measured from one corner."""

from dataclasses import dataclass, replace

import numpy as np

from .....catalogue.text import Phrase, Text
from .....engine.arrays import Array
from .....engine.challenge.built import Built
from .....engine.challenge.rules import Indices
from .....engine.challenge.solids import UP, cross, norm, unit
from ....report.drawing import DIMENSION, FASTENER, HIDDEN, LOAD, PANEL, Drawing
from ..marks import Marks, on_panel_face
from .details import seen_from
from .tags import Tags
from .views import View, draw_solids, wood_styles

MARGIN = 70.0
"""How much of the bars is shown round the piece."""
_COLUMNS = (50, 95, 140, 215, 275)
"""The right edge of each column of the table, in pixels from the drawing."""
_ROW = 17


@dataclass(frozen=True)
class Face:
    """A piece of OSB with its length along x, seen from −y, from the back or from above."""

    view: View
    corner: Array
    """The lower left one, in the view."""
    size: Array
    passes: Indices
    """The screws through the face, bar by bar and then from left to right."""
    holes: Array
    """From the corner."""
    onto: Indices
    """The piece that each screw joins it to."""

    @classmethod
    def of(cls, built: Built, piece: int) -> "Face":
        solids, fixings = built.solids, built.fixings
        grain, _, normal = solids.axes[piece]
        axis = int(np.abs(normal).argmax())
        eye = normal * np.sign(normal[axis]) * (1 if axis == 2 else -1)
        right = grain * (-1 if cross(eye, grain)[2] < -1e-6 else 1)
        view, size = View(right, cross(eye, right)), 2 * solids.half[piece, :2]
        corner = view(solids.centre[piece]) - size / 2
        passes = np.flatnonzero((fixings.piece == piece) & on_panel_face(built))
        holes = view(solids.centre[piece] + fixings.point[passes] @ solids.axes[piece]) - corner
        onto = fixings.piece[np.where(fixings.is_last[passes], passes - 1, passes + 1)]
        order = np.lexsort((*holes.round().T[::-1], onto))
        return cls(view, corner, size, passes[order], holes[order], onto[order])


def gusset_drawings(marks: Marks) -> list[Drawing]:
    numbers = np.unique(marks.number[marks.built.solids.is_panel])
    return [_draw(marks, np.flatnonzero(marks.number == number)) for number in numbers]


def _draw(marks: Marks, alike: Indices) -> Drawing:
    piece, solids = int(alike[0]), marks.built.solids
    face = Face.of(marks.built, piece)
    (length, width), shift = face.size, -face.corner
    title = Text("{part} (× {count}): OSB, {x:.0f} × {y:.0f} × {t:g} mm").format(
        part=marks.label(piece), count=len(alike), x=length, y=width, t=2 * solids.half[piece, 2]
    )
    drawing = Drawing(marks.drawing_name(piece), title, size=(540, 420))
    bars, window = np.unique(face.onto), (face.corner - MARGIN, face.corner + face.size + MARGIN)
    styles = [replace(each, dash=HIDDEN.dash, opacity=0.6) for each in wood_styles(solids)]
    draw_solids(drawing, solids, face.view, styles, pieces=bars, window=window, place=shift.__add__)
    drawing.rectangle((0, 0), face.size, PANEL)
    drawing.dimension(
        (0, width + MARGIN), (length, width + MARGIN), offset=10, label=f"{length:.0f}"
    )
    drawing.dimension((-MARGIN, 0), (-MARGIN, width), offset=10, label=f"{width:.0f}")
    drawing.line([(-MARGIN, 0), (0, 0), (0, width + MARGIN)], DIMENSION)
    drawing.line([(-MARGIN, width), (length, width), (length, width + MARGIN)], DIMENSION)
    _table(drawing, marks, face)
    _datum(drawing, face)

    tags = Tags(drawing)
    for hole in face.holes:
        drawing.circle(hole, 2, FASTENER, least=2.5)
        tags.reserve(hole, 3 * tags.pixel)
    for number, hole in enumerate(face.holes, start=1):
        tags.put(tags.around(hole, 11), str(number), LOAD)
    for bar in bars:
        along = np.linspace(-1, 1, 401)[:, None] * solids.edges[bar, 0]
        choices = face.view(solids.centre[bar] + along) + shift
        beyond = (np.abs(choices - face.size / 2) - face.size / 2).max(axis=1)
        tags.put(choices[np.argsort(np.abs(beyond - MARGIN / 2))[:20]], marks.label(bar))
    _caption(drawing, marks, face, alike)
    return drawing


def _datum(drawing: Drawing, face: Face) -> None:
    """The corner with its two axes, and which way is up once the structure stands."""
    reach = min(45 * drawing.pixel, face.size.min())
    drawing.circle((0, 0), 1, replace(LOAD, fill=LOAD.stroke), least=4)
    drawing.text((0, 0), "O", offset=(-11, -11), style=LOAD)
    for name, end, offset in (("x", (reach, 0), (0, -11)), ("y", (0, reach), (-11, 0))):
        drawing.arrow((0, 0), end)
        drawing.text(end, name, offset=offset, style=LOAD)
    if norm(up := face.view(UP)) > 0.5:
        middle, half = (
            np.array([face.size[0] / 2, -MARGIN - 25 * drawing.pixel]),
            16 * drawing.pixel,
        )
        drawing.arrow(middle - half * unit(up), middle + half * unit(up), DIMENSION)
        drawing.text(middle, Text("up, on site"), anchor="start", offset=(20, 0), size=11)


def _table(drawing: Drawing, marks: Marks, face: Face) -> None:
    fixings = marks.built.fixings
    rows: list[tuple[Phrase, ...]] = [
        (Text("Hole"), "x", "y", Text("Screw", context="one"), Text("Into"))
    ]
    for index, (x, y) in enumerate(face.holes):
        screw = fixings.rows[fixings.screw[face.passes[index]]]
        name, onto = screw.label or screw.sku, marks.label(face.onto[index])
        rows.append((str(index + 1), f"{x:.0f}", f"{y:.0f}", name, onto))
    for line, row in enumerate(rows):
        for edge, cell in zip(_COLUMNS, row, strict=True):
            offset = (edge, -_ROW * line - 4 * (line > 0))
            drawing.text(face.size + MARGIN, cell, anchor="end", offset=offset, size=12)


def _caption(drawing: Drawing, marks: Marks, face: Face, alike: Indices) -> None:
    solids, fixings = marks.built.solids, marks.built.fixings
    seen = Text(
        "This is {name}, seen {side}. Write its part number and corner O on this face, and measure "
        "every hole from O, in mm. The bars that it joins are dashed."
    )
    drawing.note(seen.format(name=solids.names[alike[0]], side=seen_from(face.view)))
    entering = fixings.direction[fixings.screw[face.passes]] @ face.view.towards_eye < 0
    for these, words in (
        (entering, Text("Screwed from this face: holes {holes}.")),
        (~entering, Text("Screwed from the far face: holes {holes}.")),
    ):
        if these.any():
            listed = ", ".join(str(index + 1) for index in np.flatnonzero(these))
            drawing.note(
                words.format(holes=f"1–{len(these)}" if these[1:].size and these.all() else listed)
            )
    if len(alike) > 1:
        others = Text(
            "Drill {names} through it, in one stack. On the opposite frame the bars and the screws "
            "change faces, and the bars may have other numbers. Any other part number is drilled "
            "differently, even at the same size."
        )
        drawing.note(others.format(names=", ".join(solids.names[each] for each in alike[1:])))
