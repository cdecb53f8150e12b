"""What the side frames of every family have: bars, the screws that join them, and their room."""

from dataclasses import dataclass

from . import outline
from .joinery import Bar, Space
from .kit import Kit
from .outline import MAST, Plan

FAR = 1e5
"""In mm: beyond any bar."""
TWIN = "-twin"
"""Ends the name of a second link or gusset, on the rails' other face."""


@dataclass(frozen=True)
class Lap:
    """Screws through the side of a link or a gusset, into the side of its host."""

    joint: str
    """Names its screws in the plan."""
    link: Bar
    host: Bar
    points: list[complex]


def screw_count(kit: Kit, plan: Plan, joint: str, usual: int = 1) -> int:
    return max(int(plan.get(f"count/{joint}", usual)), kit.problem.min_screws_per_joint)


class SideFrame:
    """A family's frame adds the other bars, and raises `MisfitError` if one has no room."""

    def __init__(self, kit: Kit, plan: Plan) -> None:
        self.kit, self.plan, self.space = kit, plan, Space()
        self.nodes = {name: complex(point) for name, point in outline.nodes(kit, plan).items()}
        self.bars: dict[str, Bar] = {}
        self.laps: list[Lap] = []
        self.owner: dict[str, Bar] = {}
        """A rail that each node lies on."""
        self.supports: dict[str, list[float]] = {}
        """The stations at which each bar is held up."""
        self.edges = outline.edges(plan)
        for edge in (each for each in self.edges if each.is_rail):
            start, end = self.nodes[edge.start], self.nodes[edge.end]
            self.bars[edge.name] = rail = Bar(edge.name, start, end, kit.rail, plan["half_width"])
            self.owner |= {node: rail for node in (edge.start, edge.middle, edge.end) if node}

    @property
    def stringers(self) -> list[Bar]:
        return [self.bars[each.name] for each in self.edges[: int(self.plan["stringers"])]]

    def close(self) -> None:
        """Takes the room of the two bars that have grown to carry the handle and the team."""
        for name in (MAST, "chord-1"):
            self.space.add_bar(self.bars[name])

    def raise_mast(self, height: float) -> Bar:
        """The bar that reaches that height."""
        mast = self.bars[MAST]
        mast.cover((height - mast.start.imag) / mast.heading.imag, 0.0)
        return mast

    def _drive(self, link: Bar, host: Bar, points: list[complex]) -> None:
        for bar in (link, host):
            for point in points:
                bar.through.append(bar.station(point))
                bar.cover(bar.through[-1], self.kit.distances.end)
