"""First plans for a site, from a layout optimisation on the statics of a pin-jointed truss.

For each scheme, an evolution strategy moves the nodes, and the web is turned one piece at a time,
to lower the price.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from . import outline
from .cantilever.statics import CantileverStatics
from .detailer import Draft
from .joinery import MisfitError
from .kit import Kit
from .outline import Plan
from .schemes import limits, schemes
from .statics import FAULT, Statics
from .walkway.faces import faces
from .walkway.statics import WalkwayStatics

STEPS = {
    "x": 80.0,
    "z": 60.0,
    "share": 0.04,
    "support": 50.0,
    "heel": 80.0,
    "away": 25.0,
    "raised": 60.0,
    "depth": 70.0,
    "lean": 3.0,
    "raker": 80.0,
    "half_width": 10.0,
    "base": 20.0,
    "overlap": 40.0,
    "ladder": 40.0,
    "above": 150.0,
}
"""A typical change of each kind of dimension: in mm, but for a share and the lean in degrees."""
BRACE = 4.2
"""The run of a brace, in half widths: shallow enough to spare the edges of a rail."""
ROUNDS = ((12, 6), (24, 4), (45, 4))
"""The generations of each, and the layouts that are then kept."""
RETRIES = 12
BROOD, PARENTS = 48, 10
"""The layouts of a generation, and those of them that breed."""


def placing_keys(plan: Plan) -> list[str]:
    """The dimensions that move a node of the side frame."""
    middles = [f"share/{edge.middle}" for edge in outline.edges(plan) if edge.middle]
    own = [
        "support",
        "heel",
        "away",
        "raised",
        "depth",
        "half_width",
        "raker" if plan["legs"] else "lean",
    ]
    return own + outline.free_coordinates(plan) + middles


def webbed(kit: Kit, plan: Plan) -> Plan:
    """With the web whose pieces have the least sum of squares, and whose triangles are not flat."""
    ring, nodes = outline.ring(plan), outline.nodes(kit, plan)
    points = [complex(nodes[name]) for name in ring]

    post = () if plan["legs"] else tuple(map(ring.index, outline.post(plan)))

    @cache
    def best(first: int, last: int) -> tuple[float, tuple[tuple[int, int], ...]]:
        options: list[tuple[float, tuple[tuple[int, int], ...]]] = (
            [(0.0, ())] if last == first + 1 else []
        )
        for apex in range(first + 1, last):
            (left, before), (right, after) = best(first, apex), best(apex, last)
            a, b, c = (points[k] for k in (first, apex, last))
            longest = max(abs(b - a), abs(c - b), abs(a - c), 1.0)
            flat = 1e9 * max(0.1 - ((c - a) * (b - a).conjugate()).imag / longest**2, 0.0) ** 2
            options.append(
                (
                    left + right + flat + (-1e12 if (first, last) == post else abs(c - a) ** 2),
                    (*before, *after, (first, last)),
                )
            )
        return min(options)

    return with_web(plan, [(ring[a], ring[b]) for a, b in best(0, len(ring) - 1)[1][:-1]])


def with_web(plan: Plan, pairs: list[tuple[str, str]]) -> Plan:
    kept = {key: value for key, value in plan.items() if not key.startswith("web/")}
    return kept | {"web/" + "-".join(sorted(pair)): 1 for pair in pairs}


def turns(plan: Plan) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
    """Each piece of the web, and the other diagonal of its quadrilateral."""
    apexes = outline.apexes(plan)
    for pair in outline.webs(plan):
        stays = not plan["legs"] and pair == outline.post(plan)
        if len(others := sorted(apexes[frozenset(pair)])) == 2 and not stays:
            yield pair, (others[0], others[1])


def _bracing(kit: Kit, plan: Plan) -> dict[str, int]:
    """The stringers and the mast are braced. A cantilever is a box, so its bottom chord is too, on
    both faces, and so are its posts, which keep the box square."""
    nodes, run = outline.nodes(kit, plan), BRACE * plan["half_width"]
    braced = {"braces/leg": 2, "braces/raker": 2} if plan["legs"] else {}
    bars = [edge[:3] for edge in outline.edges(plan)]
    bars += [] if plan["legs"] else [("web-" + "-".join(outline.post(plan)), *outline.post(plan))]
    for name, start, end in bars:
        runs = abs(nodes[end] - nodes[start]) / run
        if not name.startswith("chord"):
            braced[f"braces/{name}"] = max(round(runs), 1)
        elif not plan["legs"]:
            braced |= {f"braces/{name}": math.ceil(runs - 0.5) or 1, f"crossed/{name}": 1}
    return braced


class Layout:
    """A plan whose nodes are being moved, by an evolution strategy that learns its own spread."""

    def __init__(self, kit: Kit, plan: Plan, rng: np.random.Generator) -> None:
        self.kit, self.plan, self.rng = kit, webbed(kit, plan), rng
        self.keys = placing_keys(plan)
        self.family = WalkwayStatics if plan["legs"] else CantileverStatics
        kinds, ranges = [key.partition("/")[0] for key in self.keys], limits(kit, plan)
        self.steps = np.array([STEPS[kind] for kind in kinds])
        self.bounds = np.array([ranges.get(kind, (-math.inf, math.inf)) for kind in kinds]).T
        self.best = np.clip([plan[key] for key in self.keys], *self.bounds)
        self.mean, self.spread = self.best, 1.5 * np.diag(self.steps)
        self.merit = math.inf

    def evolve(self, generations: int) -> None:
        weights = np.log(PARENTS + 0.5) - np.log(np.arange(1, PARENTS + 1))
        weights /= weights.sum()
        for _ in range(generations):
            brood = self._brood(self.mean)
            merits = self._merits(self.plan, brood)
            order = merits.argsort()[:PARENTS]
            self.merit, self.best = float(merits[order[0]]), brood[order[0]]
            moves = brood[order] - self.mean
            covariance = 0.85 * self.spread.T @ self.spread + 0.15 * (moves.T * weights) @ moves
            self.spread = np.linalg.cholesky(covariance + np.diag(self.steps / 30) ** 2).T
            self.mean = self.mean + weights @ moves

    def reweb(self) -> None:
        """Turns each piece of the web that is better turned, among layouts near the best."""
        brood = self._brood(self.best)[: BROOD // 3]
        least = self._merits(self.plan, brood).min()
        for _ in range(3):
            pairs = outline.webs(self.plan)
            plans = (
                with_web(self.plan, [*(p for p in pairs if p != old), new])
                for old, new in turns(self.plan)
            )
            merits = [(self._merits(each, brood).min(), each) for each in plans]
            merit, plan = min(merits, key=lambda each: each[0], default=(least, self.plan))
            if merit >= least:
                break
            least, self.plan = merit, plan

    def statics(self) -> Statics:
        return self.family(self.kit, self._plans(self.plan, self.best[None]))

    def sized(self) -> Plan:
        """The best so far, with the sizes that statics gives its links."""
        plan = {**self.plan, **dict(zip(self.keys, self.best.tolist(), strict=True))}
        statics = self.statics()
        plan |= statics.sized(0) | (
            faces(statics, 0) if isinstance(statics, WalkwayStatics) else {}
        )
        return plan | _bracing(self.kit, plan)

    def detailable(self) -> Plan:
        """The same. Where the links of a node leave each other no room, some change faces."""
        plan = tried = self.sized()
        for _ in range(RETRIES):
            try:
                return Draft(self.kit, tried).plan
            except MisfitError as error:
                node = f"l{int(plan['foot'])}" if str(error) == "raker" else str(error)
                sides = [
                    key for key in plan if key.startswith("side/web") and node in key.split("-")
                ]
                tried = {**plan, **{key: self.rng.choice((-1, 1)).item() for key in sides}}
        return plan

    def _brood(self, centre: Any) -> Any:
        brood = centre + self.rng.standard_normal((BROOD, len(self.keys))) @ self.spread
        brood[0] = self.best
        return np.clip(brood, *self.bounds)

    def _plans(self, plan: Plan, brood: Any) -> Plan:
        return {**plan, **dict(zip(self.keys, brood.T, strict=True))}

    def _merits(self, plan: Plan, brood: Any) -> Any:
        price, excess = self.family(self.kit, self._plans(plan, brood)).merit()
        return np.nan_to_num(price + FAULT * self.kit.prices[self.kit.rail.sku] * excess, nan=1e12)


def stretched(kit: Kit, plan: Plan, key: str, value: float) -> Plan:
    """The same structure for another `mark` or `ruler`, scaled in height or in length."""
    dropped = ("shunned/", "rung/" if key == "ruler" else "shunned/")
    kept = {name: each for name, each in plan.items() if not name.startswith(dropped)} | {
        "relaid": 1
    }
    moved, heel = kept | {key: value}, outline.nodes(kit, plan)["h"]
    before, after = (outline.top_foothold(kit, each) - heel for each in (plan, moved))
    scale = max(after.imag / before.imag if key == "mark" else after.real / before.real, 0.1)
    axis, origin = ("z/", heel.imag) if key == "mark" else ("x/", heel.real)
    for name in outline.free_coordinates(plan):
        if name.startswith(axis):
            moved[name] = origin + (plan[name] - origin) * scale
    if key == "mark":
        moved["depth"] *= scale
        # The mast keeps its lean, as far as the roller's zone allows.
        moved["support"] += plan["legs"] * (1 - scale) * (before.real + heel.real - plan["support"])
    else:
        moved["support"] += (value - plan[key]) * plan["roller"]
        moved["raker"] *= scale
    low, high = limits(kit, plan)["support"]
    return moved | {"support": min(max(moved["support"], low), high)}


def best_layouts(kit: Kit, mark: float, ruler: float) -> list[Layout]:
    """The cheapest first. The first rounds drop the dearer schemes."""
    rng = np.random.default_rng(0)
    layouts = [Layout(kit, plan, rng) for plan in schemes(kit, mark, ruler)]
    for generations, kept in ROUNDS:
        for layout in layouts:
            layout.evolve(generations)
            layout.reweb()
            layout.evolve(generations // 3)
        layouts = sorted(layouts, key=lambda each: each.merit)[:kept]
    return layouts
