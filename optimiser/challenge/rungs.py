"""Where the rungs go: few of them, within a step of each other, and near to the web's nodes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...catalogue.challenge import StoreTimber
from ...engine.arrays import Array
from ...engine.challenge.hands import STEEP
from ...engine.challenge.kernels import compiled
from ...engine.challenge.path import STANDING_ROOM
from ...engine.challenge.rules import Indices
from .crossings import Crossing, Footing
from .frame import SideFrame, screw_count
from .joinery import MisfitError
from .kit import Kit
from .outline import MAST

TOP_RUNG = "rung@mast"
MOST_RUNGS = 60
GRID = 10.0
"""Rungs are tried this far apart, in mm."""
LEVER = 250.0
"""A rung whose load has this lever, in mm, on its stringer costs 1 + the plan's `pace` rungs."""
SHUNNED = 150.0
"""In mm: the reach of a place where a rung has failed, and which the plan has rungs avoid."""
STAYING = 0.4
"""The rungs that it is worth to leave one where it was."""
OVERSTEP = 10.0
"""The rungs that each millimetre by which a step is too long is worth."""


def makes(kit: Kit) -> list[tuple[StoreTimber, int, bool]]:
    """Each way to make a rung: its section, the screws at each end, and whether it has cleats."""
    plain = [(section, count, False) for section, count in kit.rungs]
    return plain + [(section, 1, True) for section, count in kit.rungs if count == 1]


def remembered(kit: Kit, rungs: Sequence[Crossing]) -> dict[str, float]:
    """The entries of a plan that say where those rungs are, and how each is made."""
    entries: dict[str, float] = {}
    for number, rung in enumerate(rungs[:-1]):
        entries[f"rung/{number}"] = rung.underfoot.real
        entries[f"made/{number}"] = makes(kit).index((rung.section, rung.count, bool(rung.cleat)))
    return entries


def top_rung(frame: SideFrame) -> Crossing:
    """It is a board on the mast, so that the stringers' laps need not hand the climber on."""
    kit, mast = frame.kit, frame.bars[MAST]
    count = min(screw_count(kit, frame.plan, TOP_RUNG, 2), kit.rungs[-1][1])
    sample = Crossing("", TOP_RUNG, mast, 0.0, kit.board, count)
    return sample.near(frame, mast.length + frame.plan["ladder"])


def lay_rungs(frame: SideFrame, footing: Footing, top: Crossing) -> tuple[list[Crossing], float]:
    """The rungs in climbing order, and the millimetres by which steps are still too long."""
    kit, climber = frame.kit, frame.kit.problem.climber
    were = [x for key, x in frame.plan.items() if key.startswith("rung/")]
    samples, stations, levers = zip(*_places(frame), strict=True)
    host = np.repeat(np.arange(len(samples)), [len(each) for each in stations])
    station, lever = np.concatenate(stations), np.concatenate(levers)
    tread = np.array([each.underfoot for each in samples])[host]
    tread += station * np.array([each.host.heading for each in samples])[host]
    order = np.argsort(tread.real, kind="stable")
    host, station = host[order], station[order]
    tread, lever = np.append(tread[order], top.underfoot), np.append(lever[order], 0.0)
    price = 1 + frame.plan["pace"] * (lever / LEVER) ** 4
    for key, x in frame.plan.items():
        if key.startswith("shunned/") and x:
            price += np.maximum(1 - np.abs(tread.real - x) / SHUNNED, 0.0) * (1 + STAYING)
    # Rungs stay where they were, unless that costs much, so that one change does not move them all.
    if were and not frame.plan.get("relaid"):
        price += STAYING * np.minimum(np.abs(tread.real[:, None] - were).min(axis=1) / SHUNNED, 1.0)
    if footing.across:
        beside = frame.plan["legs"]
        ahead = STANDING_ROOM / 2 + kit.board.width if beside else STANDING_ROOM + 1
        price[tread.real < footing.team_place.real + ahead] = np.inf
    limits = np.array([climber.max_stride - 0.3, climber.max_rise - 0.3, 2 * kit.board.width])
    before, over = np.zeros(len(tread), np.intp), np.zeros(len(tread))
    steepest = math.tan(math.radians(STEEP - 0.2))
    _cheapest_path(tread.real.copy(), tread.imag.copy(), price, limits, steepest, before, over)

    chosen, place = [top], len(tread) - 1
    overstep = over[place]
    while (place := int(before[place])) >= 0:
        chosen.append(replace(samples[host[place]], station=float(station[place])))
        overstep += over[place]
    if len(chosen) > MOST_RUNGS:
        raise MisfitError("rung")
    rungs: list[Crossing] = []
    for number, rung in enumerate(chosen[:0:-1], start=1):
        key = f"{rung.key}#{sum(each.host is rung.host for each in rungs) + 1}"
        rungs.append(replace(rung, name=f"rung-{number}", key=key).fix(frame))
    return [*rungs, replace(top, name=f"rung-{len(chosen)}")], float(overstep)


def _places(frame: SideFrame) -> Iterator[tuple[Crossing, Array, Array]]:
    """Each make of rung on each stringer, the stations at which it could be, and the lever of its
    load at each. A rung is made as the nearest one was."""
    kit, plan, ways = frame.kit, frame.plan, makes(frame.kit)
    were = [(x, plan[f"made/{key[5:]}"]) for key, x in plan.items() if key.startswith("rung/")]
    for bar in frame.stringers:
        key, ends = f"rung@{bar.name}", (bar.at(bar.low).real - SHUNNED, bar.at(bar.high).real)
        near = [each for each in were if ends[0] < each[0] < ends[1]]
        x, made = np.array(near or [(0.0, plan.get(f"make/{key}", len(kit.rungs) - 1))]).T
        held = np.sort(frame.supports[bar.name])
        for make in np.unique(made):
            section, count, cleat = ways[int(make)]
            sample = Crossing("", key, bar, 0.0, section, count, cleat=kit.rail.thickness * cleat)
            margin = kit.distances.end + sample.fixings(kit)[-1]
            room = sample.room(
                frame, max(bar.low + margin, 0.0), min(bar.high - margin, bar.length)
            )
            own = np.concatenate([[], *(np.append(np.arange(a, b, GRID), b) for a, b in room)])
            ahead = (sample.underfoot + bar.heading * own).real
            own = own[made[np.abs(ahead[:, None] - x).argmin(axis=1)] == make]
            after = np.clip(np.searchsorted(held, own), 1, len(held) - 1)
            behind, beyond = np.abs(own - held[after - 1]), np.abs(held[after] - own)
            yield sample, own, behind * beyond / np.maximum(behind + beyond, 1.0)


@compiled
def _cheapest_path(
    x: Array, z: Array, price: Array, limits: Array, steepest: float, before: Indices, over: Array
) -> None:
    """Dynamic programming. It notes the tread before each, or −1 for the floor, and by how much
    the step from there is too long or too steep."""
    stride, rise, least = limits[0], limits[1], limits[2]
    total = np.empty(len(x))
    for here in range(len(x)):
        over[here] = max(math.hypot(max(x[here], 0.0), z[here]) - stride, z[here] - rise, 0.0)
        best, before[here] = OVERSTEP * over[here], -1
        for there in range(here - 1, -1, -1):
            run, climb = x[here] - x[there], abs(z[here] - z[there])
            length = math.sqrt(run * run + climb * climb)
            if length > 1.5 * stride:
                break
            excess = max(length - stride, climb - min(rise, steepest * run), 0.0)
            if length > least and total[there] + OVERSTEP * excess < best:
                best, before[here], over[here] = total[there] + OVERSTEP * excess, there, excess
        total[here] = best + price[here]
