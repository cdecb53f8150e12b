"""One side frame of a cantilever as it is built.

Every bar is a rail, and all lie in one plane, so their axes truly meet. At each node a gusset of
panel lies on either face. A bar's screws are on its axis, and enter from the two faces in turn.
"""

import cmath
import math
from collections import defaultdict
from typing import Any

import numpy as np

from .. import outline
from ..frame import TWIN, Lap, SideFrame, screw_count
from ..joinery import Bar, MisfitError
from ..kit import Kit
from ..outline import MAST, Plan

CLEAR = 15.0
"""In mm: kept between a gusset and the ground."""
ROUNDED = 2.0
"""In mm: a gusset's sides are rounded up to this."""


def set_back(kit: Kit, angle: Any) -> Any:
    """From a node to the end of a bar that keeps clear of another, which lies at that angle."""
    half, angle = kit.rail.width / 2, np.clip(np.abs(angle), 0.05, np.pi / 2)
    return (half + kit.distances.apart + half * np.cos(angle)) / np.sin(angle)


def passing(plan: Plan) -> dict[str, str]:
    """The nodes that a bar runs on past, each with that bar."""
    found = {edge.middle: edge.name for edge in outline.edges(plan) if edge.middle}
    foot, over = outline.post(plan)
    top = f"u{int(plan['stringers'])}"
    return found | {"h": "chord-1", top: MAST, foot: f"web-{foot}-{over}"}


def fewest_screws(kit: Kit, bar: str) -> int:
    """In each face. A gusset that hung on single screws in its chords would turn."""
    return max(kit.problem.min_screws_per_joint, 1 if bar.startswith("web") else 2)


class CantileverFrame(SideFrame):
    def __init__(self, kit: Kit, plan: Plan) -> None:
        super().__init__(kit, plan)
        self._widths: dict[float, float] = {}
        """Of the gussets, by their lengths."""
        meeting = defaultdict(list)
        for edge in self.edges:
            for node in filter(None, (edge.start, edge.middle, edge.end)):
                meeting[node].append(self.bars[edge.name])
        for ends in outline.webs(plan):
            name, (start, end) = "web-" + "-".join(ends), (self.nodes[node] for node in ends)
            self.bars[name] = Bar(name, start, end, kit.rail, plan["half_width"])
            for node in ends:
                meeting[node].append(self.bars[name])
        through = passing(plan)
        self.post = self.bars[through[outline.post(plan)[0]]]
        self.post.low = (self.nodes["f"] - self.post.start).imag
        for node, bars in meeting.items():
            self._gussets(node, self._rows(node, bars, self.bars.get(through.get(node, ""))))
        for bar in self.bars.values():
            if (
                min(np.diff(np.sort(bar.through))) < kit.distances.along - 0.01
                and bar.section is kit.rail
            ):
                raise MisfitError(bar.name)
            self.space.add_bar(bar)

    def _rows(self, node: str, bars: list[Bar], through: Bar | None) -> dict[Bar, list[complex]]:
        """The screws of each bar that meets there. Chords are mitred, and the web gives way."""
        kit, least, centre = self.kit, self.kit.distances, self.nodes[node]
        counts = {
            bar: 2
            * max(screw_count(kit, self.plan, f"{bar.name}@{node}"), fewest_screws(kit, bar.name))
            for bar in bars
        }
        ways = {bar: bar.heading * (1 if bar.start == centre else -1) for bar in bars}
        firsts, taken = {}, []
        if through:
            ways[through] = through.heading
            taken = [through.heading, -through.heading]
            # The team's tread lies just behind the heel, and a post ends on the ground.
            firsts[through] = -least.along * (counts[through] - 1) / 2 * (node != "h")
            firsts[through] += self.plan.get(f"shift/{through.name}@{node}", 0.0)
            if through is self.post:
                firsts[through] = max(firsts[through], through.low + least.end)
        else:
            half = abs(cmath.phase(ways[bars[0]] / ways[bars[1]])) / 2
            mitre = (kit.rail.width * np.cos(half) + least.apart) / 2 / max(np.sin(half), 0.05)
            firsts = dict.fromkeys(bars[:2], mitre + least.end)
            taken = [ways[bar] for bar in firsts]
        for bar in sorted(bars, key=lambda each: (each.name.startswith("web"), -counts[each])):
            if bar not in firsts:
                back = set_back(kit, np.angle(np.divide(taken, ways[bar]))).max()
                firsts[bar] = float(back) + least.end
                taken.append(ways[bar])
        return {
            bar: [centre + ways[bar] * (firsts[bar] + least.along * k) for k in range(counts[bar])]
            for bar in bars
        }

    def _gussets(self, node: str, rows: dict[Bar, list[complex]]) -> None:
        """The least rectangle that lies along one of the bars. Along a stringer it leaves rungs
        the most room."""
        kit, least, centre = self.kit, self.kit.distances, self.nodes[node]
        assert kit.panel is not None
        points = np.concatenate(list(rows.values())) - centre
        ground = self.nodes["f"].imag * (abs(centre - self.nodes["f"]) < kit.rail.length / 4)
        ground = kit.board.thickness if node == "h" else ground
        wider, options = self.plan.get(f"wider/{node}", 0.0), []
        for bar in rows:
            local = points / bar.heading
            low = complex(local.real.min() - least.end, local.imag.min() - least.loaded_edge)
            high = complex(local.real.max() + least.end, local.imag.max() + least.loaded_edge)
            size = high - low
            drop = abs(size.real * bar.heading.imag) + abs(size.imag * bar.heading.real)
            room = (centre + bar.heading * (low + high) / 2).imag - drop / 2 - ground - CLEAR
            # A wider gusset grows downwards as far as it can: it is then centred better on a bottom
            # chord, and leaves a stringer's rungs their room.
            down = min(wider, max(room - ROUNDED, 0.0))
            under, over = (down, wider - down) if bar.heading.real > 0 else (wider - down, down)
            low, high = low - 1j * under, high + 1j * over
            size = high - low
            faults = (size.imag > kit.panel.width) + (room < 0)
            area = size.real * size.imag * (0.75 if bar.name.startswith("stringer") else 1.0)
            options.append(((faults, area), bar.heading, (low + high) / 2, size))
        _, heading, middle, size = min(options, key=lambda each: each[0])
        length, width = (
            ROUNDED * math.ceil((side + 0.1) / ROUNDED) for side in (size.real, size.imag)
        )
        # A cutting plan knows a piece by its length alone.
        while self._widths.setdefault(length, width) != width:
            length += 1
        section = kit.panel.model_copy(update={"width": width})
        start = centre + heading * middle
        for face, name in enumerate((f"gusset-{node}", f"gusset-{node}{TWIN}")):
            y = self.plan["half_width"] + (face - 0.5) * (kit.rail.thickness + section.thickness)
            gusset = self.bars[name] = Bar(
                name, start, start + heading * kit.rail.length, section, y
            )
            gusset.cover(0.0, length / 2)
            for bar, screws in rows.items():
                self._drive(gusset, bar, screws[face::2])
                self.laps.append(Lap(f"{bar.name}@{node}", gusset, bar, screws[face::2]))
        for bar in rows:
            self.supports.setdefault(bar.name, []).append(bar.station(centre))
