"""Rough plans for a site, and the limits that it sets on their dimensions.

A *scheme* says how the structure stands and how many pieces each chord has.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from ...engine.challenge.hands import WITHIN
from ...engine.challenge.loading import FAVOURABLE, STR, UNFAVOURABLE, climber_weight
from ...engine.challenge.path import STANDING_ROOM, START
from ...engine.challenge.rules import KMOD_OVER_GAMMA
from ...engine.standards.en1995.materials import GRAVITY
from . import outline
from .kit import Kit
from .outline import Plan


def limits(kit: Kit, plan: Plan) -> dict[str, tuple[float, float]]:
    """What the site and the rules leave to each kind of dimension."""
    site, climber, rail, least = kit.problem.site, kit.problem.climber, kit.rail, kit.distances
    half, seat = site.roller_width / 2, max(site.roller_width / 6 - least.apart - 1, 0.0)
    widest = site.roller_length / 2 - rail.width if plan["roller"] else 2 * WITHIN
    behind = STANDING_ROOM / 2 if plan["legs"] else STANDING_ROOM + START
    narrowest = 2 * least.end + rail.thickness / 2
    return {
        "support": (half - seat, site.roller_zone - half + seat)
        if plan["roller"]
        else (-math.inf, -rail.width / 2 - least.apart),
        "heel": (-math.inf, 1.5 * least.end - behind if kit.problem.ballast else 0.0),
        "half_width": (narrowest, max(min(widest, WITHIN), narrowest)),
        "base": (min(narrowest + 2 * rail.width, widest), widest),
        "away": (min(site.placing, climber.arm / 2), climber.arm - 2 * least.apart),
        "raised": (0.0, math.inf),
        "depth": (4 * least.end, math.inf),
        "raker": (6 * least.end, rail.length - 3 * least.end),
        "ladder": (kit.board.width, climber.max_rise),
        "lean": (55.0, 88.0),
        "share": (0.15, 0.85),
        "overlap": (2 * least.far, rail.length / 3),
        "above": (-rail.length, rail.length),
    }


def schemes(kit: Kit, mark: float, ruler: float) -> Iterator[Plan]:
    """Rough plans, with no web yet."""
    site, problem = kit.problem.site, kit.problem
    rolls = (
        site.roller_zone >= site.roller_width
        and GRAVITY * site.roller_capacity > climber_weight(problem)
    )
    for roller in (1, 0)[not rolls :]:
        common = _common(kit, mark, ruler, roller)
        mast = outline.top_foothold(kit, common) - common["support"]
        if roller and mast.real < 0.55 * mast.imag and problem.min_screws_per_joint == 1:
            yield from _propped(kit, common)
        elif kit.panel and (roller or not rolls or site.roller_zone < ruler / 4):
            yield from _cantilevered(kit, common)


def _common(kit: Kit, mark: float, ruler: float, roller: int) -> dict[str, Any]:
    site, least = kit.problem.site, kit.distances
    plan: dict[str, Any] = {
        "mark": mark,
        "ruler": ruler,
        "roller": roller,
        "away": 0.8 * kit.problem.climber.arm,
        "ladder": 3 * least.end,
        "lean": 78.0,
        "overlap": 4 * least.far,
        "pace": 1.0,
        "above": 0.0,
        "shod": 0,
        "count/sleeper": 2,
    } | dict.fromkeys(("raised", "sag", "posted", "raker", "base"), 0.0)
    plan["half_width"] = _half_width(kit)
    x = outline.top_foothold(kit, plan).real
    plan["support"] = min(site.roller_zone - site.roller_width / 2, x - 4 * least.end) * roller
    return plan


def _half_width(kit: Kit) -> float:
    """The most at which the broadest rung can carry the climber, between the outer links."""
    grade, board = kit.problem.store.grade, kit.board
    moment = KMOD_OVER_GAMMA * grade.f_m * board.width * board.thickness**2 / 6
    return min(
        2.02 * moment / (STR.climber * climber_weight(kit.problem) + 1), 0.55 * STANDING_ROOM
    )


def _propped(kit: Kit, common: Plan) -> Iterator[Plan]:
    """Legs carry the mast down to the roller."""
    plan = {**common, "legs": 1, "mates": 1}
    plan["heel"] = limits(kit, plan)["heel"][1]
    span, climber = plan["support"] - plan["heel"], kit.problem.climber
    plan["raised"] = max(span / 4 + kit.rail.length / 4 - outline.top_foothold(kit, plan).imag, 0.0)
    top = outline.top_foothold(kit, plan)
    plan["heel"] = min(plan["heel"], top.real - 1.3 * top.imag)
    # In a lurch the resultant must stay between the feet.
    moment = UNFAVOURABLE / FAVOURABLE * climber.lurch * top.imag + climber.lurch_offset
    plan["base"] = moment * span / (top.real - plan["heel"])
    heel, foot = complex(plan["heel"]), complex(plan["support"], kit.problem.site.roller_height)
    upwards = (top - foot) / abs(top - foot)
    # What is left of a mast for the knee, once it has lapped the legs and risen to be held.
    below = kit.rail.length - 1.08 * climber.handhold - 6 * kit.distances.end - plan["ladder"]
    plan["posted"] = int(abs(top - foot) - below > 0.75 * kit.rail.length)
    plan["depth"] = min(0.45 * abs(top - foot), 0.8 * kit.rail.length if plan["posted"] else below)
    plan["raker"] = min(0.3 * span, 0.8 * kit.rail.length)
    knee, kink = top - upwards * plan["depth"], foot + 1j * upwards * plan["raker"]
    yield from _counts(kit, plan, [heel, top], [heel, kink, knee])


def _cantilevered(kit: Kit, common: Plan) -> Iterator[Plan]:
    """Two posts stand at the zone's edge or on the roller, and the team holds the heel down."""
    problem, weight, length = kit.problem, climber_weight(kit.problem), kit.rail.length
    plan = {**common, "legs": 0, "shod": 1, "heel_rail": 1, "depth": length / 4}
    x, ranges = outline.top_foothold(kit, plan).real, limits(kit, plan)
    plan["support"] = min(x - length / 3, ranges["support"][1])
    out = x - plan["support"]
    plan["raised"] = max(plan["depth"] + 0.2 * out - outline.top_foothold(kit, plan).imag, 0.0)
    top = outline.top_foothold(kit, plan)
    foot = complex(plan["support"], problem.site.roller_height * plan["roller"])
    bay = 0.65 * length * math.sqrt(700 / (weight + 1))
    mates = min(len(problem.ballast), 2)
    tail = 2.1 * weight * out / (GRAVITY * sum(problem.ballast[:mates]) + weight / 3 + 1)
    heel = complex(min(foot.real - tail, top.real - 1.5 * top.imag, ranges["heel"][1]))
    over = heel + (top - heel) * (foot - heel).real / (top - heel).real
    over = complex(over.real, min(max(over.imag, 0.25 * out), 0.9 * top.imag, 0.9 * length))
    knee, upper = top - 1j * plan["depth"], (abs(over - heel), abs(top - over))
    lower = [math.ceil(abs(each) / length - 0.05) for each in (foot - heel, knee - foot)]
    lower[0] = max(lower[0], 1 + plan["roller"])
    # Each stringer spans one bay, or two shorter ones.
    for piece, more in product((min(bay, length), min(1.5 * bay, length)), (0, 1)):
        counts = [math.ceil(each / piece - 0.25) for each in upper]
        tails, jibs = lower[0] + more, lower[1]
        found = {**plan, "mates": mates, "heel": heel.real, "over": counts[0], "foot": tails}
        found |= {"stringers": sum(counts), "chords": tails + jibs}
        found |= _placed(
            kit,
            "u",
            _along([heel, over], [1] * counts[0]) + _along([over, top], [1] * counts[1]),
        )
        found |= _placed(
            kit, "l", _along([heel, foot], [1] * tails) + _along([foot, knee], [1] * jibs)
        )
        for k in range(1, sum(counts) + 1):
            beyond = k > counts[0]
            if upper[beyond] / counts[beyond] > 1.1 * bay:
                found |= {f"has/u{k}m": 1, f"share/u{k}m": 0.5}
        yield found


def _placed(kit: Kit, row: str, places: list[complex]) -> dict[str, float]:
    """The entries of a plan for all but the last of a chord's nodes."""
    return {
        f"{axis}/{row}{k}": value
        for k, point in enumerate(places[:-1], start=1)
        for axis, value in (("x", point.real), ("z", point.imag + kit.rail.width))
    }


def _counts(kit: Kit, plan: Plan, upper: list[complex], lower: list[complex]) -> Iterator[Plan]:
    """Each number of pieces that could make two chords along those lines."""
    longest = kit.rail.length - 2 * kit.distances.end - 2 * kit.distances.far
    bay = 0.5 * longest * math.sqrt(700 / (climber_weight(kit.problem) + 1))
    length = sum(abs(b - a) for a, b in pairwise(upper))
    fewest = max(math.ceil(2 * length / (min(bay, longest) + min(2 * bay, longest)) - 0.6), 1)
    tail, jib = (max(math.ceil(abs(b - a) / longest - 0.1), 1) for a, b in pairwise(lower))
    tail = max(tail, 2)
    for stringers in range(fewest, fewest + 4):
        for foot, beyond in ((tail, jib), (tail + 1, jib), (tail, jib + 1), (tail + 1, jib + 1)):
            for heel_rail in (0, 1):
                # Rails and links alternate all round. Only a rail can gather the truss's load on to
                # the legs, by several links.
                if (stringers + foot + beyond) % 2 == 0 or stringers % 2 != heel_rail:
                    continue
                found = {
                    **plan,
                    "stringers": stringers,
                    "chords": foot + beyond,
                    "foot": foot,
                    "heel_rail": heel_rail,
                }
                shares = [(2 if (k % 2) == heel_rail else 1) for k in range(stringers)]
                found |= _placed(kit, "u", _along(upper, shares))
                found |= _placed(
                    kit, "l", _along(lower[:2], [1] * foot) + _along(lower[1:], [1] * beyond)
                )
                for k, share in enumerate(shares, start=1):
                    if share == 2 and 2 * length / sum(shares) > 1.1 * bay:
                        found |= {f"has/u{k}m": 1, f"share/u{k}m": 0.5}
                yield found


def _along(line: list[complex], shares: list[int]) -> list[complex]:
    """The ends of pieces in those proportions, along a broken line."""
    distance = np.cumsum([0.0, *np.abs(np.diff(line))])
    return list(np.interp(np.cumsum(shares) / sum(shares) * distance[-1], distance, line).tolist())
