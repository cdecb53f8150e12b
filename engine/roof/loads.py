"""From loads on areas to the load cases of one truss.

All the trusses are alike, so each case is that of the worst placed. Every truss, even one at a
gable, takes a whole spacing of roof.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ...catalogue.text import Text
from ..standards.en1991 import wind
from .model import Roof
from .patterns import Skeleton

Part = Literal["rafters", "tie", "post"]
Action = Literal["G", "S", "A", "W", "Q"]
"""Permanent, snow, accidental snow, wind and a person."""

WORST_IN_END_BAY = 0.43
"""How far from its hinged end a point load bends a continuous chord's end bay most."""

_Zones = list[tuple[float, float]]
"""Each zone's far end, counted on plan from the left eaves, and its c_pe."""


@dataclass(frozen=True)
class Strip:
    """A line load from `start` to `stop` on plan, positive downwards or inwards.

    A weight is on each mm of the member, snow on each mm of plan, and a pressure square to it.
    """

    part: Part
    way: Literal["weight", "plan", "pressure"]
    start: float
    stop: float
    value: float


@dataclass(frozen=True)
class Point:
    """A force downwards."""

    part: Part
    x: float
    value: float


@dataclass(frozen=True)
class Case:
    """`name` is a symbol, the same in every language."""

    name: str
    title: Text
    action: Action
    strips: tuple[Strip, ...] = ()
    points: tuple[Point, ...] = ()


def site_cases(roof: Roof) -> list[Case]:
    """The cases that do not depend on the layout: weights, snow and wind."""
    loads, (left, right) = roof.loads, _eaves(roof)
    weights = (
        Strip("rafters", "weight", left, right, loads.covering.heaviest * roof.spacing),
        Strip("tie", "weight", 0, roof.span, loads.ceiling * roof.spacing),
    )
    winds = _duopitch_winds(roof) if roof.shape == "duopitch" else _monopitch_winds(roof)
    return [
        Case("G", Text("Covering and ceiling"), "G", weights),
        *_snow_cases(roof, "S", loads.snow, loads.eaves_snow),
        *_snow_cases(roof, "A", loads.accidental_snow, 0.0),
        *(
            Case(f"W{n}", title, "W", strips)
            for n, (title, strips) in enumerate(winds, 1)
            if loads.q_p
        ),
    ]


def cases_of(skeleton: Skeleton) -> list[Case]:
    return site_cases(skeleton.roof) + _person_cases(skeleton)


def _person_cases(skeleton: Skeleton) -> list[Case]:
    """A person in each bay of the rafters and of the tie, and at the tip of the eaves."""
    roof = skeleton.roof
    places: list[tuple[Part, float]] = [("rafters", x) for x in _eaves(roof) if roof.overhang]
    chords: dict[Part, Sequence[float]] = {
        "rafters": skeleton.rafter_nodes,
        "tie": skeleton.tie_nodes,
    }
    for part, nodes in chords.items():
        pieces = (piece for piece in skeleton.pieces if piece.group == part)
        hinges = {0, roof.span} | {
            skeleton.nodes[p.nodes[end]][0] for p in pieces for end in (0, -1)
        }
        for start, stop in itertools.pairwise(nodes):
            share = 0.5 + (0.5 - WORST_IN_END_BAY) * ((stop in hinges) - (start in hinges))
            places.append((part, round(start + share * (stop - start))))
    title = Text("A person")
    return [
        Case(f"Q{number}", title, "Q", points=(Point(part, x, roof.loads.person),))
        for number, (part, x) in enumerate(sorted(places), start=1)
        if roof.loads.person
    ]


def _eaves(roof: Roof) -> tuple[float, float]:
    return 0.0 - roof.overhang, roof.span + roof.overhang


def _snow_cases(roof: Roof, action: Action, load: float, overhanging: float) -> Iterator[Case]:
    """Both slopes loaded, then each halved in turn. EN 1991-1-3 Figures 5.2 and 5.3.

    Snow that overhangs the eaves relieves the span, and it may fall off. So each case comes without
    it, with it, and with it on each side alone.
    """
    left, right = _eaves(roof)
    snow = Text("Snow") if action == "S" else Text("Accidental snow")
    lying: list[tuple[Text, tuple[float, ...]]] = [(snow, (1.0,))]
    slopes, tips = [(left, right)], [left]
    if roof.shape == "duopitch":
        slopes, tips = [(left, roof.ridge), (roof.ridge, right)], [left, right]
        lying = [
            (snow, (1.0, 1.0)),
            (snow + Text(", halved on the right"), (1.0, 0.5)),
            (snow + Text(", halved on the left"), (0.5, 1.0)),
        ]
    hanging = [(Text(", overhanging"), tips)] if overhanging else []
    if overhanging and roof.shape == "duopitch":
        hanging += [
            (Text(", overhanging on the left"), [left]),
            (Text(", overhanging on the right"), [right]),
        ]
    arrangements = [(title, shares, list[float]()) for title, shares in lying]
    arrangements += [(title + how, shares, at) for how, at in hanging for title, shares in lying]
    for number, (title, shares, hung) in enumerate(arrangements if load else (), start=1):
        widths = [share * roof.spacing for share in shares]
        strips = (
            Strip("rafters", "plan", *slope, load * width)
            for slope, width in zip(slopes, widths, strict=True)
        )
        points = (
            Point("rafters", tip, overhanging * width)
            for tip, width in zip(tips, widths, strict=True)
            if tip in hung
        )
        yield Case(f"{action}{number}", title, action, tuple(strips), tuple(points))


def zone_scales(roof: Roof) -> tuple[float, float]:
    """e with the wind across the ridge, and along it.

    A short roof may be part of a longer building, so the length counts for the span at least.
    """
    breadths = max(roof.length, roof.span), roof.span + 2 * roof.overhang
    across, along = (wind.zone_scale(breadth=each, height=roof.ridge_height) for each in breadths)
    return across, along


def _duopitch_winds(roof: Roof) -> Iterator[tuple[Text, tuple[Strip, ...]]]:
    """From each side, each slope's highest and lowest values in pairs; then along the ridge."""
    width, (across, along) = roof.span + 2 * roof.overhang, zone_scales(roof)
    tables = [
        wind.coefficients(t, roof.pitch) for t in (wind.DUOPITCH_PRESSURE, wind.DUOPITCH_SUCTION)
    ]
    strip = min(across / 10, width / 2)
    sides = Text("Wind from the left"), Text("Wind from the right")
    for mirrored, side in enumerate(sides):
        for windward, leeward, inside in itertools.product(tables, tables, wind.INSIDE):
            zones = [(strip, _edge(windward)), (width / 2, windward["H"])]
            zones += [(width / 2 + strip, leeward["J"]), (width, leeward["I"])]
            walls = wind.WINDWARD_WALL, wind.LEEWARD_WALL
            if mirrored:
                zones, walls = _mirrored(zones), walls[::-1]
            yield _title(side, inside), _wind_strips(roof, zones, walls, inside)
    c_pe = wind.coefficients(wind.DUOPITCH_ALONG, roof.pitch)
    zones = [(along / 4, c_pe["F"]), (width - along / 4, c_pe["G"]), (width, c_pe["F"])]
    yield _along_the_ridge(roof, zones)


def _monopitch_winds(roof: Roof) -> Iterator[tuple[Text, tuple[Strip, ...]]]:
    width, (across, along) = roof.span + 2 * roof.overhang, zone_scales(roof)
    low = Text("Wind on the low eaves")
    high = Text("Wind on the high eaves")
    tables = wind.MONOPITCH_PRESSURE, wind.MONOPITCH_SUCTION, wind.MONOPITCH_HIGH_EAVES
    for table, inside in itertools.product(tables, wind.INSIDE):
        c_pe = wind.coefficients(table, roof.pitch)
        zones = [(min(across / 10, width), _edge(c_pe)), (width, c_pe["H"])]
        side, walls = low, (wind.WINDWARD_WALL, wind.LEEWARD_WALL)
        if table is wind.MONOPITCH_HIGH_EAVES:
            side, zones, walls = high, _mirrored(zones), walls[::-1]
        strips = _wind_strips(roof, zones, walls, inside)
        yield _title(side, inside), (*strips, _on_post(roof, walls[1] - inside))
    c_pe = wind.coefficients(wind.MONOPITCH_ALONG, roof.pitch)
    zones = [(along / 4, c_pe["F_low"]), (width - along / 4, c_pe["G"]), (width, c_pe["F_up"])]
    title, strips = _along_the_ridge(roof, zones)
    yield title, (*strips, _on_post(roof, wind.SIDE_WALL - max(wind.INSIDE)))


def _along_the_ridge(roof: Roof, zones: _Zones) -> tuple[Text, tuple[Strip, ...]]:
    """The suction on the side walls would hold the eaves down, and is left out."""
    inside = max(wind.INSIDE)
    title = _title(Text("Wind on a gable"), inside)
    return title, _wind_strips(roof, zones, (0.0, 0.0), inside)


def _edge(c_pe: dict[str, float]) -> float:
    """Along the windward eaves: the worse of the corner and the rest."""
    return max(c_pe["F"], c_pe["G"], key=abs)


def _mirrored(zones: _Zones) -> _Zones:
    starts = [0.0, *(end for end, _ in zones)]
    return [(starts[-1] - start, c) for start, (_, c) in zip(starts, zones, strict=False)][::-1]


def _title(side: Text, inside: float) -> Text:
    return Text("{side}, c_pi = {inside:+.1f}").format(side=side, inside=inside)


def _on_post(roof: Roof, net: float) -> Strip:
    """The high end of a monopitch truss is a stud of the wall."""
    return Strip("post", "pressure", roof.span, roof.span, net * roof.loads.q_p * roof.spacing)


def _wind_strips(
    roof: Roof, zones: _Zones, walls: tuple[float, float], inside: float
) -> tuple[Strip, ...]:
    """The net pressures. The underside of each overhang takes its wall's. §7.2.1(3)."""
    left, right = _eaves(roof)
    ends = {round(x) for x in (left, 0, roof.span, *(left + end for end, _ in zones))}
    strips: list[Strip] = []
    for start, stop in itertools.pairwise(sorted(ends)):
        middle = (start + stop) / 2
        outside = next(c_pe for end, c_pe in zones if middle - left <= end)
        under = walls[0] if middle < 0 else walls[1] if middle > roof.span else inside
        value = (outside - under) * roof.loads.q_p * roof.spacing
        strips.append(Strip("rafters", "pressure", start, stop, value))
    # The permanent case holds the heaviest covering. This takes the difference off again, so that
    # 1.0 G + γ_Q W lifts the lightest.
    lighter = (roof.loads.covering.lightest - roof.loads.covering.heaviest) * roof.spacing
    if lighter and inside > 0:
        strips.append(Strip("rafters", "weight", left, right, lighter / roof.annex.gamma_q))
    return tuple(strips)
