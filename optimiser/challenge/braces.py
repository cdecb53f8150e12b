"""The zigzags that brace a bar of one frame to its mirror image."""

import math
from dataclasses import dataclass

from ...catalogue.challenge import StoreTimber
from ...engine.challenge.bearings import GAP
from .frame import TWIN, SideFrame, screw_count
from .joinery import OVER, UNDER, Bar, Stretch, free_stretches, nearest, row, safe_room
from .outline import MAST


@dataclass(frozen=True)
class Brace:
    """In its own plane, a point is a station of its host + iy."""

    name: str
    key: str
    host: Bar
    face: int
    section: StoreTimber
    ends: tuple[complex, complex]
    screws: list[complex]
    nudges: list[str]
    """The entries of the plan that move its two ends along y."""


def braceable(frame: SideFrame) -> list[Bar]:
    """The bars that can take a brace's screws, in the order in which they are braced."""
    hosts = [frame.bars[edge.name] for edge in frame.edges]
    hosts += [bar for bar in frame.bars.values() if bar not in hosts]
    return [
        bar
        for bar in hosts
        if bar.section is frame.kit.rail and not bar.name.endswith("shoe") and TWIN not in bar.name
    ]


def lay_braces(frame: SideFrame) -> list[Brace]:
    braces: list[Brace] = []
    for bar in braceable(frame):
        if count := int(frame.plan.get(f"braces/{bar.name}", 0)):
            face = OVER if bar.name.startswith(("chord", "raker")) else UNDER
            face *= 1 - 2 * int(frame.plan.get(f"turned/{bar.name}", 0))
            side = math.copysign(1, braces[-1].ends[1].imag) if braces else 1
            side *= frame.plan.get(f"hand/{bar.name}", 1)
            # A second zigzag, on the other face, holds each bar where the first does not.
            for way in (1, -1)[: 1 + int(frame.plan.get(f"crossed/{bar.name}", 0))]:
                _zigzag(frame, bar, count, way * face, way * side, braces)
    return braces


def _zigzag(
    frame: SideFrame, bar: Bar, count: int, face: int, side: float, braces: list[Brace]
) -> None:
    """Adds up to `count`, over the whole of the bar that is free."""
    kit, plan, least, key = frame.kit, frame.plan, frame.kit.distances, f"brace@{bar.name}"
    section, screws = kit.sections[int(plan.get(f"section/{key}", 0))], screw_count(kit, plan, key)
    half_row = least.along * (screws - 1) * 0.6
    # What a brace covers of its bar beyond its screws.
    behind = math.hypot(least.end + least.apart + half_row, section.width / 2)
    standing = frame.space.standing(bar, face, section.thickness, bar.y + behind)
    start, end = bar.low + least.end + half_row, bar.high - least.end - half_row
    if bar.name in (MAST, "post"):
        end = min(end, bar.length + plan["above"])
    if bar.name == "leg":
        start += GAP + section.thickness
    # Whatever crosses from frame to frame leaves the zigzag only the longest stretch between.
    across = [(a - behind, b + behind) for a, b, inner, *_ in standing if inner < 0]
    start, end = max(free_stretches(start, end, across), key=lambda s: s[1] - s[0], default=(0, 0))
    if end - start < 2 * behind:
        return
    # A cantilever's braces carry enough to load an edge of their rails, unless they are shallow.
    shortest = bar.y * (1.0 if plan["legs"] else 2.3)
    count = max(min(count, int((end - start + 2 * behind) / (shortest + 2 * behind))), 1)
    run = (end - start + 2 * behind) / count - 2 * behind
    taken = [(a - half_row, b + half_row) for a, b in bar.crowded(kit, [0.0], onto=True)]

    def room(way: int) -> list[Stretch]:
        """For an end that the brace leaves backwards (1) or forwards (−1)."""
        blocked = list(taken)
        for first, last, inner, outer in (each for each in standing if each[2] >= 0):
            y, spans = bar.y_at(first), []
            # Its slope is not known yet, but is no steeper than the second of these.
            for slope in (2 * y / (1.1 * run), 2 * y / (0.65 * run)):
                half = section.width / 2 * math.hypot(1, slope) / slope + least.apart
                spans += [(inner - y) / slope - half, min((outer - y) / slope + half, behind)]
            low, high = sorted((way * min(spans), way * max(spans)))
            blocked += [(first - high, last - low)] * (min(spans) < behind)
        return free_stretches(start, end, blocked)

    leaving, arriving, begins = room(-1), room(1), start
    for index in range(count):
        begins = nearest(leaving, begins, begins)
        last = arriving[-1][1] if arriving else -math.inf
        share = (last - begins + 2 * behind) / (count - index) - 2 * behind
        ends = nearest(arriving, begins + share, begins + bar.y / 2) if share > 0 else math.inf
        if not math.isfinite(ends):
            break
        nudges = [f"nudge/{key}/{face}/{index}/{way:+.0f}" for way in (side, -side)]
        seats = [
            complex(
                station,
                way * bar.y_at(station)
                + plan.get(nudge, 0.0) * kit.problem.tolerance * (screws == 1),
            )
            for station, way, nudge in zip((begins, ends), (side, -side), nudges, strict=True)
        ]
        along = (seats[1] - seats[0]) / abs(seats[1] - seats[0])
        offsets = row(
            kit,
            along,
            screws,
            [float(safe_room(kit, w)) for w in (bar.breadth, section.width)] * 2,
            0.0,
        )
        beyond = along * (least.end + abs((offsets[0] / along).real) + kit.problem.tolerance)
        points = [seat + offset for seat in seats for offset in offsets]
        name, tips = f"brace-{len(braces) + 1}", (seats[0] - beyond, seats[1] + beyond)
        braces.append(Brace(name, key, bar, face, section, tips, points, nudges))
        bar.onto += [point.real for point in points]
        centre = bar.at((begins + ends) / 2) + 0.5j * bar.heading * face * (
            bar.depth + section.thickness
        )
        size = ends - begins + 2 * behind, section.thickness
        frame.space.add(centre, bar.heading, size, (-1.0, bar.y + behind))
        begins, side = ends + 2 * behind, -side
