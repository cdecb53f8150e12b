"""A drawing for each different joint. A joint is a knot of screws that share pieces."""

from dataclasses import dataclass, replace

import numpy as np

from .....catalogue.text import Text, join
from .....engine.arrays import Array
from .....engine.challenge.assembly import components
from .....engine.challenge.built import Built
from .....engine.challenge.fixings import pairs_within
from .....engine.challenge.rules import Indices
from .....engine.challenge.solids import cross, norm
from ....report.drawing import AXIS, FASTENER, HIDDEN, LOAD, Drawing, Style
from ..marks import Marks, on_panel_face
from .tags import Tags
from .views import SIDE, View, Window, clipped, draw_solids, wood_styles

NEAR = 110.0
MARGIN = 105.0
MOST_DRAWINGS = 120
_TIP_SIDE = Style("FASTENERS", "#111111", "#ffffff")
_SHANK = replace(HIDDEN, stroke="#111111", width=1.5, dash=(4, 2))
_SEEN_FROM = (
    (Text("from the back"), Text("from the ruler")),
    (Text("from −y"), Text("from +y")),
    (Text("from below"), Text("from above")),
)
_LETTERS = "abcdefghijklmnopqrstuvwxyz"


@dataclass(frozen=True)
class Joint:
    screws: Indices
    """Of the one that is drawn."""
    places: list[Array]
    """The middle of each that is alike, or a mirror image."""
    parts: list[str]
    """What meets at each."""


def different_joints(marks: Marks) -> list[Joint]:
    """From the back to the front."""
    fixings = marks.built.fixings
    first, second = pairs_within(fixings.piece)
    close = norm(fixings.point[first] - fixings.point[second]) < NEAR
    pairs = np.column_stack([fixings.screw[first[close]], fixings.screw[second[close]]])
    knot = components(len(fixings.rows), pairs.tolist())
    knots = [np.flatnonzero(knot == each) for each in np.unique(knot)]
    knots.sort(key=lambda screws: tuple(fixings.head[screws].mean(axis=0).round()[[0, 2, 1]]))
    joints: dict[object, Joint] = {}
    for screws in knots:
        joint = joints.setdefault(_shape(marks.built, screws), Joint(screws, [], []))
        joint.places.append(fixings.head[screws].mean(axis=0))
        pieces = np.unique(fixings.piece[np.isin(fixings.screw, screws)])
        joint.parts.append(" + ".join(f"P{n}" for n in np.sort(marks.number[pieces])))
    return list(joints.values())


def joint_drawings(marks: Marks, joints: list[Joint]) -> list[Drawing]:
    styles = wood_styles(marks.built.solids)
    return [
        _draw(marks, joint, n, styles) for n, joint in enumerate(joints[:MOST_DRAWINGS], start=1)
    ]


def _shape(built: Built, screws: Indices) -> object:
    """What a joint is, wherever it stands and whichever hand it has."""
    solids, fixings = built.solids, built.fixings
    passes = np.flatnonzero(np.isin(fixings.screw, screws))
    piece = fixings.piece[passes]
    to_end = np.minimum(solids.half[piece, 0] - np.abs(fixings.point[passes, 0]), 2 * MARGIN)
    figures = np.column_stack([to_end, np.abs(fixings.across[passes]), fixings.depth[passes]])
    each = [
        (fixings.rows[screw].sku, solids.stock[one].sku, *numbers)
        for screw, one, numbers in zip(
            fixings.screw[passes], piece, figures.round().tolist(), strict=True
        )
    ]
    grains, heads = solids.axes[np.unique(piece), 0], fixings.head[screws]
    angles = np.degrees(np.arccos(np.minimum(np.abs(grains @ grains.T), 1)))
    distances = norm(heads[:, None] - heads)
    return tuple(sorted(each)), *(tuple(np.sort(v.ravel()).round()) for v in (angles, distances))


def _views(built: Built, screws: Indices) -> list[View]:
    """One along each direction of screwing, and two at least."""
    directions: list[Array] = []
    for direction in built.fixings.direction[screws]:
        if all(abs(direction @ other) < 0.98 for other in directions):
            directions.append(direction)
    directions.sort(key=lambda d: -(np.abs(built.fixings.direction[screws] @ d) > 0.98).sum())
    last = built.fixings.piece[built.fixings.is_last][screws[0]]
    grain = built.solids.axes[last, 0]
    if len(directions) == 1:
        aside = cross(grain, directions[0])
        directions.append(aside * (-1 if aside[2] > 0 else 1))
    return [View.looking(d, (0, 0, 1) if abs(d[2]) < 0.95 else (0, 1, 0)) for d in directions[:3]]


def _draw(marks: Marks, joint: Joint, number: int, styles: list[Style]) -> Drawing:
    built, screws = marks.built, joint.screws
    solids, fixings = built.solids, built.fixings
    title = Text("Joint J{n} (× {count})")
    drawing = Drawing(
        f"joint-{number:02}", title.format(n=number, count=len(joint.places)), size=(820, 400)
    )
    pieces = np.unique(fixings.piece[np.isin(fixings.screw, screws)])
    heads = fixings.head[screws]
    tips = heads + fixings.direction[screws] * [[fixings.rows[s].length] for s in screws]
    panes, left = [], 0.0
    for view in _views(built, screws):
        seen = view(np.concatenate([heads, tips]))
        window = seen.min(axis=0) - MARGIN, seen.max(axis=0) + MARGIN
        shift = np.array([left - window[0][0], -(window[0][1] + window[1][1]) / 2])
        left += window[1][0] - window[0][0] + 30
        draw_solids(
            drawing, solids, view, styles, pieces=pieces, window=window, place=shift.__add__
        )
        drawing.rectangle(
            window[0] + shift, window[1] + shift, replace(AXIS, dash=(), stroke="#bbbbbb")
        )
        drawing.text(window[0] + shift, seen_from(view), anchor="start", offset=(2, -9), size=11)
        panes.append((view, window, shift))
    tags = Tags(drawing)
    for view, window, shift in panes:
        _hidden_outlines(drawing, built, pieces, view, window, shift)
        facing = fixings.direction[screws] @ view.towards_eye
        for index, (head, tip) in enumerate(
            zip(view(heads) + shift, view(tips) + shift, strict=True)
        ):
            if abs(facing[index]) < 0.98:
                drawing.line([head, tip], _SHANK)
                across = (tip - head)[::-1] * (4, -4) / np.linalg.norm(tip - head)
                drawing.line([head - across, head + across], replace(FASTENER, width=2.5))
                continue
            drawing.circle(head, 4, FASTENER if facing[index] < 0 else _TIP_SIDE)
            tags.reserve(head, 4.0)
        for index in np.flatnonzero(np.abs(facing) >= 0.98).tolist():
            around = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)]) * (4 + 7 * drawing.pixel)
            tags.put(view(heads[index]) + shift + around, _letter(index), LOAD)
        _dimensions(drawing, built, screws[np.abs(facing) >= 0.98], view, window, shift)
        _name_parts(tags, marks, pieces, joint.places[0], view, window, shift)
    _caption(drawing, marks, joint)
    return drawing


def seen_from(view: View) -> Text:
    eye = view.towards_eye
    axis = int(np.abs(eye).argmax())
    return _SEEN_FROM[axis][int(eye[axis] > 0)]


def _letter(index: int) -> str:
    return _LETTERS[index % 26] + "'" * (index // 26)


def _hidden_outlines(
    drawing: Drawing, built: Built, pieces: Indices, view: View, window: Window, shift: Array
) -> None:
    """Each piece's face towards the eye, dashed, so that what is lapped over still shows."""
    solids = built.solids
    for piece in pieces:
        facing = np.abs(solids.axes[piece] @ view.towards_eye)
        if facing.max() > 0.98:
            a, b = view(np.delete(solids.edges[piece], facing.argmax(), axis=0))
            outline = clipped(
                view(solids.centre[piece]) + np.array([a + b, a - b, -a - b, b - a]), window
            )
            if len(outline):
                drawing.polygon(outline + shift, replace(HIDDEN, stroke="#4a3115", width=0.5))


def _dimensions(
    drawing: Drawing, built: Built, screws: Indices, view: View, window: Window, shift: Array
) -> None:
    """From each end that shows, to its nearest screw. The caption has every other distance."""
    solids, fixings = built.solids, built.fixings
    passes = np.flatnonzero(np.isin(fixings.screw, screws) & ~on_panel_face(built))
    for piece in np.unique(fixings.piece[passes]):
        own = passes[fixings.piece[passes] == piece]
        nearest = own[np.abs(fixings.point[own, 0]).argmax()]
        along = fixings.point[nearest, 0]
        way = np.sign(along) or 1.0
        axis, length = solids.axes[piece, 0], solids.half[piece, 0]
        start, end = view(solids.centre[piece] + np.outer([along, way * length], axis))
        if ((end > window[0]) & (end < window[1])).all():
            clear = solids.half[piece, fixings.side[nearest]] / drawing.pixel + 12
            label = f"{length - abs(along):.0f}"
            drawing.dimension(start + shift, end + shift, offset=min(clear, 70), label=label)


def _name_parts(
    tags: Tags,
    marks: Marks,
    pieces: Indices,
    middle: Array,
    view: View,
    window: Window,
    shift: Array,
) -> None:
    """Each number goes on its piece, as far from the screws as the window allows."""
    solids = marks.built.solids
    for piece in pieces:
        length = solids.half[piece, 0]
        near = solids.local(piece, middle)[0]
        along = np.clip(near + np.linspace(-400, 400, 41), 12 - length, length - 12)
        choices = view(solids.centre[piece] + np.outer(along, solids.axes[piece, 0]))
        inside = ((choices > window[0] + 16) & (choices < window[1] - 16)).all(axis=1)
        if inside.any():
            order = np.argsort(-np.abs(along - near)[inside], kind="stable")
            tags.put(choices[inside][order] + shift, marks.label(piece))


def _caption(drawing: Drawing, marks: Marks, joint: Joint) -> None:
    solids, fixings = marks.built.solids, marks.built.fixings
    groups: dict[tuple[str, tuple[int, ...]], list[int]] = {}
    for index, screw in enumerate(joint.screws):
        row, passed = fixings.rows[screw], fixings.piece[fixings.screw == screw]
        groups.setdefault((row.label or row.sku, tuple(passed.tolist())), []).append(index)
    for (name, pieces), indices in groups.items():
        grains = solids.axes[[pieces[0], pieces[-1]], 0]
        angle = np.degrees(np.arccos(min(abs(grains[0] @ grains[1]), 1.0)))
        places = []
        for piece in pieces:
            own = np.isin(fixings.screw, joint.screws[indices]) & (fixings.piece == piece)
            if on_panel_face(marks.built)[own].all():
                places.append(f"{marks.label(piece)} [{marks.drawing_name(piece)}]")
                continue
            way = np.sign(fixings.point[own, 0].mean()) or 1.0
            to_end = solids.half[piece, 0] - way * fixings.point[own, 0]
            to_edge = solids.half[piece, fixings.side[own]] - fixings.across[own]
            # Far from an end, the distance differs between the places where the joint occurs.
            shared = to_end.min() < 2 * MARGIN or np.ptp(SIDE(joint.places), axis=0).max() < 1
            ends = [f"{each:.0f}" if shared else "…" for each in to_end]
            figures = ", ".join(f"{a}/{b:.0f}" for a, b in zip(ends, to_edge, strict=True))
            places.append(f"{marks.label(piece)} [{figures}]")
        line = Text("{letters}: {name}, {places}, at {angle:.0f}°.")
        letters = ", ".join(map(_letter, indices))
        drawing.note(
            line.format(letters=letters, name=name, places=" → ".join(places), angle=angle)
        )
    spots: dict[str, dict[str, None]] = {}
    for parts, (x, _, z) in zip(joint.parts, joint.places, strict=True):
        spots.setdefault(parts, {})[f"({x:.0f}\u00a0;\u00a0{z:.0f})"] = None
    at = Text("{parts} at (x ; z) = {places}.")
    drawing.note(
        join([at.format(parts=p, places=", ".join(each)) for p, each in spots.items()], " ")
    )
