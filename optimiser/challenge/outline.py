"""The outline of a side frame: its nodes, and the bars that run round it.

The stringers climb from the heel, node `h`, through `u1`, `u2`… to the top. The bottom chord runs
from the heel through `l1`, `l2`… to the knee. The mast joins the knee to the top, and rises on to
be held. *Rails* lie in one plane and take the screws' tips. Round a walkway's outline the bars are
rails and *links* in turn. Links are lapped on the rails' faces, and so are the pieces of its web.
A cantilever has only rails.

A point is the complex number x + iz. A plan's dimensions may be arrays, of many plans at once.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.challenge.path import underfoot
from .kit import Kit

Plan = Mapping[str, Any]
"""All that the search chooses, as numbers by name. A size that is left out has its default."""
MAST = "mast"


class Edge(NamedTuple):
    """A bar of the outline. A rail may have a node of the web in its `middle`."""

    name: str
    start: str
    end: str
    is_rail: bool
    middle: str | None


def edges(plan: Plan) -> list[Edge]:
    """The stringers, the bottom chord and the mast."""
    uppers, lowers, first = int(plan["stringers"]), int(plan["chords"]), bool(plan["heel_rail"])
    butted = not plan["legs"]

    def edge(name: str, start: str, end: str, is_rail: bool) -> Edge:
        middle = middle_of(name, end)
        return Edge(name, start, end, is_rail, middle if plan.get(f"has/{middle}") else None)

    found = [
        edge(
            f"{kind}-{k}",
            f"{row}{k - 1}" if k > 1 else "h",
            f"{row}{k}",
            butted or bool(k % 2) == odd,
        )
        for kind, row, count, odd in (
            ("stringer", "u", uppers, not first),
            ("chord", "l", lowers, first),
        )
        for k in range(1, count + 1)
    ]
    return [*found, edge(MAST, f"l{lowers}", f"u{uppers}", butted or not found[uppers - 1].is_rail)]


def middle_of(bar: str, end: str) -> str:
    """The name of the node in the middle of a rail."""
    return f"{'k' if bar == MAST else end}m"


def ring(plan: Plan) -> list[str]:
    """The nodes in order round the outline, anticlockwise from the heel."""
    bars, uppers = edges(plan), int(plan["stringers"])
    nodes = ["h", *(node for bar in bars[uppers:] for node in (bar.middle, bar.end))]
    nodes += [node for bar in bars[uppers - 1 :: -1] for node in (bar.middle, bar.start)][:-1]
    return [node for node in nodes if node]


def webs(plan: Plan) -> list[tuple[str, str]]:
    """The two nodes of each piece of the web."""
    pairs = (key[4:].split("-") for key, used in plan.items() if key.startswith("web/") and used)
    return sorted((first, second) for first, second in pairs)


def post(plan: Plan) -> tuple[str, str]:
    """The ends of the piece of a cantilever's web that goes on down to the ground."""
    return f"l{int(plan['foot'])}", f"u{int(plan['over'])}"


def triangles(plan: Plan) -> list[tuple[int, int, int]]:
    """Those of the web, by their nodes' places in the ring, each anticlockwise."""
    place = {node: number for number, node in enumerate(ring(plan))}
    joined = {(min(place[a], place[b]), max(place[a], place[b])) for a, b in webs(plan)}
    joined |= {(k, k + 1) for k in range(len(place) - 1)} | {(0, len(place) - 1)}
    return [
        (a, b, c)
        for a, c in sorted(joined)
        for b in range(a + 1, c)
        if (a, b) in joined and (b, c) in joined
    ]


def apexes(plan: Plan) -> dict[frozenset[str], list[str]]:
    """For each side of a triangle, the third corner of those that it bounds."""
    order, found = ring(plan), defaultdict(list)
    for face in triangles(plan):
        for apex in face:
            found[frozenset(order[k] for k in face if k != apex)].append(order[apex])
    return found


def top_foothold(kit: Kit, plan: Plan) -> Any:
    """Where the climber stands to mark the plan's `mark` on a ruler at its `ruler`."""
    climber, away = kit.problem.climber, plan["away"]
    stretch = np.sqrt(np.maximum(climber.arm**2 - away**2, 0.0))
    height = plan["mark"] - climber.shoulder_height - stretch + plan["raised"] + plan["sag"]
    return plan["ruler"] - away + kit.problem.site.placing + 1j * height


def tread_offset(heading: Any, width: float, thickness: float, depth: float) -> Any:
    """From the axis of a stringer so deep to where the engine puts a foot on its rung."""
    rises = np.stack([np.imag(heading), np.real(heading)], axis=-1)
    pressed = underfoot(rises, np.array([width, thickness]) / 2)
    return heading * (pressed[..., 0] + 1j * ((depth + thickness) / 2 + pressed[..., 1]))


def sleeper_height(kit: Kit, plan: Plan) -> float:
    """Of what lies between the floor and the bottom chord at the heel."""
    return (
        kit.rail.width + kit.board.thickness
        if plan["shod"]
        else kit.rail.width
        if plan.get("edge/sleeper")
        else kit.rail.thickness
    )


def nodes(kit: Kit, plan: Plan) -> dict[str, Any]:
    """Each node's place. `f` is where the structure stands, ahead of its heel."""
    rail, uppers, lowers = kit.rail, int(plan["stringers"]), int(plan["chords"])
    ground, foot = kit.problem.site.roller_height * plan["roller"], int(plan["foot"])
    level = 1j * (sleeper_height(kit, plan) + rail.width / 2)
    found = {"h": plan["heel"] + level, "f": plan["support"] + 1j * ground}
    for node in (f"{row}{k}" for row, n in (("u", uppers), ("l", lowers)) for k in range(1, n)):
        found[node] = plan.get(f"x/{node}", 0.0) + 1j * plan.get(f"z/{node}", 0.0)
    found["l1"] = np.real(found["l1"]) + level

    feet, board = top_foothold(kit, plan), kit.board
    upwards = _unit(feet - found["f"]) if plan["legs"] else np.exp(1j * np.radians(plan["lean"]))
    top = feet - tread_offset(upwards, board.width, board.thickness, rail.width)
    if plan["legs"]:
        # The legs lie on the mast's front face, and each stands on the far arris of its end.
        offset, reach = rail.width / 2 + rail.thickness, top - found["f"]
        upwards = _unit(reach) * np.exp(-1j * np.arcsin(np.minimum(offset / np.abs(reach), 1.0)))
        tie = found["f"] + upwards * (kit.raker_height + 1j * rail.thickness)
        found[f"l{foot}"] = tie + 1j * upwards * plan["raker"]
    else:
        lower, upper = post(plan)
        found[lower] = found["f"] + level
        found[upper] = plan["support"] + 1j * np.imag(found[upper])
    top = found[f"u{uppers}"] = top - upwards * plan["ladder"]
    found[f"l{lowers}"] = top - upwards * plan["depth"]
    for bar in edges(plan):
        if bar.middle:
            start, end = found[bar.start], found[bar.end]
            found[bar.middle] = start + (end - start) * plan[f"share/{bar.middle}"]
    return found


def free_coordinates(plan: Plan) -> list[str]:
    """The entries of the plan that place a node, and that nothing else decides."""
    foot, uppers, lowers = int(plan["foot"]), int(plan["stringers"]), int(plan["chords"])
    fixed = {"z/l1", f"x/l{foot}", f"z/l{foot}", *([] if plan["legs"] else [f"x/{post(plan)[1]}"])}
    keys = [
        f"{axis}/{row}{k}"
        for row, count in (("u", uppers), ("l", lowers))
        for k in range(1, count)
        for axis in "xz"
    ]
    return [key for key in keys if key not in fixed]


def _unit(vector: Any) -> Any:
    return vector / np.maximum(np.abs(vector), 1e-9)
