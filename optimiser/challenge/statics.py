"""The price of a layout as a pin-jointed truss, for many sets of its dimensions at once.

This only proposes first plans. Each family keeps reserves for what that model leaves out, such as
the eccentricity of laps, and the engine then judges each plan as it is built.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ...catalogue.challenge import StoreTimber
from ...engine.arrays import Array
from ...engine.challenge.hands import STEEP, WITHIN
from ...engine.challenge.laps import PRESSURE_ARM, head_pull, screw_shear
from ...engine.challenge.loading import FAVOURABLE, STR, UNFAVOURABLE, climber_weight
from ...engine.challenge.rules import KMOD_OVER_GAMMA
from ...engine.standards.en1995.materials import GRAVITY
from ...engine.standards.en1995.members import buckling_factor
from . import outline
from .kit import Kit
from .outline import Plan
from .packing import PACKED, pack
from .rungs import MOST_RUNGS, TOP_RUNG

RAIL_SHARE = 0.8
"""Of its strength, what a rail can give to the truss's axial forces."""
ROLLED = 0.5
"""The share of a rung's rolling moment that the screw further from the foot takes."""
LEVER_LOST = 1.1
"""What its lever is taken to lose, in building tolerances."""
BOARDED = 0.35
"""A board's thin screws load the edges of a rail sooner, which costs this share of its price."""
LEAST_LEAN = math.sin(math.radians(3.0))
SHARPEST = math.sin(math.radians(9.0))
FAULT = 60.0
"""The rails that a limit passed by 100 % is worth."""


@dataclass(frozen=True)
class Member:
    name: str
    start: str
    end: str
    is_link: bool


class Statics(ABC):
    """Each dimension of the plan is an array, with one value for each layout."""

    heavier: float
    """A frame with its web, rungs and braces weighs about this many times its outline."""

    def __init__(self, kit: Kit, plan: Plan) -> None:
        self.kit, self.plan, self.edges = kit, plan, outline.edges(plan)
        self.nodes = outline.nodes(kit, plan)
        self.names = outline.ring(plan) + ["f"] * int(plan["legs"])
        self.members = members = _members(plan)
        self.stringers = np.array([each.name.startswith("stringer") for each in members])
        self.points = np.stack(np.broadcast_arrays(*(self.nodes[n] for n in self.names)), axis=1)
        index = {name: number for number, name in enumerate(self.names)}
        self.ends = np.array([(index[each.start], index[each.end]) for each in members])
        self.spans = self.points[:, self.ends[:, 1]] - self.points[:, self.ends[:, 0]]
        self.lengths = np.maximum(np.abs(self.spans), 1.0)
        self.foot = index["f" if plan["legs"] else f"l{int(plan['foot'])}"]
        self.path = [number for name, number in index.items() if name[0] == "u"]
        self.top = index[f"u{int(plan['stringers'])}"]
        climber = kit.problem.climber
        self.weight = climber_weight(kit.problem)
        self.load = STR.climber * self.weight * (0.5 + climber.off_centre / 2 / plan["half_width"])
        """On one frame."""

    @abstractmethod
    def merit(self) -> tuple[Array, Array]:
        """The price of both frames with their rungs and braces, and the excess over the limits."""

    @abstractmethod
    def _twisted(self, couple: Array) -> Array:
        """(layouts, members, nodes of the path): the forces from a push across the path, which
        would load one frame and relieve the other by `couple`."""

    def sized(self, layout: int) -> dict[str, Any]:
        """The entries of a plan that size one layout."""
        kit, sizes = self.kit, {}
        sections = [section for section, _ in kit.rungs]
        names = (each.name for each in self.members if each.name.startswith("stringer"))
        for name, boarded in zip(names, self._boarded[layout] > 0.5, strict=True):
            wanted = kit.board if boarded or kit.rail not in sections else kit.rail
            sizes[f"make/rung@{name}"] = sections.index(wanted)
        return sizes | {f"count/{TOP_RUNG}": math.ceil(self.load[layout] / self._shear(kit.board))}

    def _shear(self, section: StoreTimber) -> float:
        """The design resistance of one screw that fixes it to a rail."""
        screw, grade = self.kit.screws(section.thickness)[0], self.kit.problem.store.grade
        return KMOD_OVER_GAMMA * screw_shear(screw, section.thickness, grade)

    @cached_property
    def influence(self) -> Array:
        """(layouts, members and three reactions, 2 × nodes): the force for each unit load."""
        count, bars = self.lengths.shape
        matrix, each = np.zeros((count, 2 * len(self.names), bars + 3)), np.arange(bars)
        for end, sign in ((0, 1), (1, -1)):
            heading = sign * self.spans / self.lengths
            matrix[:, 2 * self.ends[:, end], each] = heading.real
            matrix[:, 2 * self.ends[:, end] + 1, each] = heading.imag
        matrix[:, (0, 1, 2 * self.foot + 1), (bars, bars + 1, bars + 2)] = 1.0
        # A flat triangle is a mechanism. The small term gives it huge forces, and no error.
        return np.asarray(-np.linalg.inv(matrix + 1e-9 * np.eye(bars + 3)))

    @cached_property
    def own(self) -> Array:
        """The forces and reactions of one frame's own weight."""
        rail, grade = self.kit.rail, self.kit.problem.store.grade
        density = self.heavier * rail.width * rail.thickness * grade.rho_mean * GRAVITY / 1e9
        outlined = np.array([not each.name.startswith("web") for each in self.members])
        halves = -density * self.lengths * outlined / 2
        columns = self.influence[..., 2 * self.ends + 1].sum(axis=-1)
        return np.asarray(np.einsum("lfm,lm->lf", columns, halves))

    @cached_property
    def climbed(self) -> Array:
        """(layouts, members, nodes of the path): the forces with the climber on each."""
        return np.asarray(
            -self.load[:, None, None] * self.influence[:, :-3, 2 * np.array(self.path) + 1]
        )

    @cached_property
    def envelope(self) -> tuple[Array, Array]:
        """The greatest tension and compression of each member."""
        climber, bars = self.kit.problem.climber, len(self.members)
        columns = 2 * np.array(self.path)
        sway, ahead = (
            STR.sway * climber.sway * self.weight,
            self.points[:, self.path] - self.points[:, :1],
        )
        swayed = np.abs(self.influence[:, :bars, columns]) * sway / 2
        couple = (
            (sway * ahead.imag + STR.climber * self.weight * climber.off_centre)
            / 2
            / self.plan["half_width"][:, None]
        )
        swayed += self._twisted(couple)
        down, steady = self.climbed, STR.self_weight * self.own[:, :bars]
        tension = steady + np.maximum((down + swayed).max(axis=2), 0.0)
        compression = np.maximum((swayed - down).max(axis=2), 0.0) - steady
        return np.maximum(tension, 0.0), np.maximum(compression, 0.0)

    def _timber(self, frame: Array) -> tuple[Array, Array]:
        """The price of those cuts of rail for each frame, with the rungs and the stringers' braces,
        and by how much the cuts outgrow their stock."""
        kit, (rungs, others) = self.kit, self._rungs()
        too_long = np.maximum(frame / (kit.rail.length - kit.distances.apart) - 1, 0.0).sum(axis=1)
        cuts = np.hstack([frame, frame, rungs])
        cuts += kit.problem.kerf * (cuts > 0)
        felt = pack(cuts, kit.rail.length + kit.problem.kerf)[1] * kit.prices[kit.rail.sku]
        timber = PACKED * felt + (1 - PACKED) * kit.rate(kit.rail) * cuts.sum(axis=1)
        return timber + others, 5 * too_long

    def _rungs(self) -> tuple[Array, Array]:
        """The cuts of the rungs that offcuts of rails can give, and the price of all else that
        crosses the path. A square rung would roll off a steep stringer, which takes boards."""
        kit, climber, spans = self.kit, self.kit.problem.climber, self.spans[:, self.stringers]
        length = 2 * (self.plan["half_width"] + kit.distances.end)
        steps = 1.04 * np.maximum(np.abs(spans) / climber.max_stride, spans.imag / climber.max_rise)
        boards = (steps * self._boarded).sum(axis=1)
        square = steps.sum(axis=1) - boards
        cuts = np.clip(square[:, None] - np.arange(math.ceil(min(square.max(), MOST_RUNGS))), 0, 1)
        screw = kit.prices[kit.screws(kit.rail.thickness)[0].sku]
        braces = 1.7 * kit.rate(kit.sections[0]) * np.abs(spans).sum(axis=1)
        return cuts * length[:, None], 2 * screw * steps.sum(axis=1) + (
            1 + BOARDED
        ) * boards * length * kit.rate(kit.board) + braces

    @cached_property
    def _rung_halves(self) -> Array:
        """(layouts, stringers): half of the span of their rungs. A link lies inside the rails."""
        links = np.array([each.is_link for each in self.members])[self.stringers]
        return np.asarray(self.plan["half_width"][:, None] - self.kit.rail.thickness * links)

    @cached_property
    def _boarded(self) -> Array:
        """(layouts, stringers): from 0 to 1, as a lurch comes nearer to rolling a square rung off
        the screw that is further from the foot. It must then be a board."""
        problem, rail, heading = (
            self.kit.problem,
            self.kit.rail,
            (self.spans / self.lengths)[:, self.stringers],
        )
        push = UNFAVOURABLE * self.weight * heading * complex(1.0, problem.climber.lurch)
        lever = PRESSURE_ARM * (rail.width / 2 - LEVER_LOST * problem.tolerance)
        pressed = push.real * (1 - problem.climber.lurch_offset / self._rung_halves) / 2
        pull = ROLLED * push.imag * rail.thickness / lever - pressed
        used = pull / (
            KMOD_OVER_GAMMA * head_pull(self.kit.screws(rail.thickness)[0], problem.store.grade)
        )
        return np.asarray(np.clip(5 * (used - 0.95), float(problem.min_screws_per_joint > 1), 1.0))

    def _rung_bending(self) -> Array:
        """(layouts, stringers): the ratio of a rung with the climber at its middle."""
        kit, heading = self.kit, (self.spans / self.lengths)[:, self.stringers]
        boarded = self._boarded > 0.3
        width = np.where(boarded, kit.board.width, kit.rail.width)
        thickness = np.where(boarded, kit.board.thickness, kit.rail.thickness)
        moment = STR.climber * self.weight * self._rung_halves / 2
        stress = (
            6
            * moment
            / (width * thickness)
            * (heading.real / thickness + np.abs(heading.imag) / width)
        )
        return np.asarray(stress / (KMOD_OVER_GAMMA * kit.problem.store.grade.f_m))

    def _above_top(self) -> Array:
        """The length of mast from the stringers' last node to the handle."""
        kit, mast = self.kit, self.nodes[self.edges[-1].end] - self.nodes[self.edges[-1].start]
        rise = kit.problem.climber.handhold + kit.rail.width / 2
        upright = np.maximum(np.sin(np.angle(mast)), 0.5)
        return np.asarray(rise / upright + kit.distances.end + self.plan["ladder"])

    def _used(self, slenderness: Array, moment: Array) -> Array:
        """The ratio of each member as a rail, with that length over its depth."""
        rail, grade, (pulled, pushed) = self.kit.rail, self.kit.problem.store.grade, self.envelope
        column = buckling_factor(slenderness, 1.0, f_c0k=grade.f_c0, e_005=grade.e_05)
        axial = np.maximum(pushed / column / grade.f_c0, pulled / grade.f_t0) * 0.9 / RAIL_SHARE
        bending = 6 * moment / (grade.f_m * rail.width)
        return np.asarray((axial + bending) / (KMOD_OVER_GAMMA * rail.width * rail.thickness))

    def _misshapen(self) -> Array:
        """Flat triangles, steps too steep, pieces too short, nodes too low, and a mast out of
        reach."""
        kit, nodes = self.kit, self.nodes
        corners = self.points[:, outline.triangles(self.plan)]
        sides = np.roll(corners, -1, axis=2) - corners
        turns = np.roll(sides, -1, axis=2) / np.where(sides == 0, 1.0, sides)
        slope = np.degrees(np.angle(self.spans[:, self.stringers]))
        ring = self.points[:, : len(self.names) - int(self.plan["legs"])]
        mast = nodes[self.edges[-1].end] - nodes[self.edges[-1].start]
        beyond = kit.problem.climber.handhold * mast.real / np.maximum(mast.imag, 1.0)
        return excess_of(
            3 * (SHARPEST - turns.imag / np.maximum(np.abs(turns), 1e-9)).max(axis=2),
            (slope - STEEP + 3) / 20,
            (2 - slope) / 20,
            1 - self.lengths / (5 * kit.distances.end),
            (ring[:, :1] - ring).imag / 200,
            (beyond + kit.rail.width) / WITHIN - 0.92,
            # A mast that leaned back would stand over the path, and its legs on their other arris.
            5 * (LEAST_LEAN - mast.real / np.maximum(np.abs(mast), 1.0)),
            # The last step, on to the mast, is no steeper than the others.
            (slope[:, -1] - 2 * STEEP / 3) / 20,
        )

    def _tipping(self) -> Array:
        """The heel must stay down, and hold a lurch by friction: along the path if the other feet
        are on the roller, and across it against the lever of a cantilever."""
        problem, plan, heel = self.kit.problem, self.plan, len(self.members) + 1
        mates = GRAVITY * sum(problem.ballast[: int(plan["mates"])])
        lurch = problem.climber.lurch * self.weight
        lifts = self.weight * self.influence[:, heel, 2 * self.top + 1] + lurch * np.abs(
            self.influence[:, heel, 2 * self.top]
        )
        own = 2 * self.own[:, heel]
        kept = (
            FAVOURABLE * mates
            + np.minimum(FAVOURABLE * own, UNFAVOURABLE * own)
            - UNFAVOURABLE * lifts
        )
        lever = np.abs(self.influence[:, heel, 2 * self.top + 1]) * (not plan["legs"])
        slid = UNFAVOURABLE * lurch * np.maximum(plan["roller"], 1.3 * lever)
        needed = slid / max(problem.site.friction, 0.01) + 0.1 * self.weight
        excess = np.maximum(needed - kept, 0.0) / (self.weight + 1)
        carried = (
            2 * self.own[:, heel + 1] - self.weight * self.influence[:, heel + 1, 2 * self.top + 1]
        )
        limit = 0.95 * GRAVITY * problem.site.roller_capacity
        return np.asarray(excess + plan["roller"] * np.maximum(carried / max(limit, 1.0) - 1, 0.0))


def excess_of(*overs: Array) -> Array:
    """For each layout, the sum of those that are positive. The layout is the first axis of each."""
    return np.asarray(
        sum(np.maximum(each, 0.0).reshape(len(each), -1).sum(axis=1) for each in overs)
    )


def _members(plan: Plan) -> list[Member]:
    members = []
    for edge in outline.edges(plan):
        stops = [node for node in (edge.start, edge.middle, edge.end) if node]
        members += [Member(edge.name, a, b, not edge.is_rail) for a, b in pairwise(stops)]
    members += [Member(f"web-{a}-{b}", a, b, bool(plan["legs"])) for a, b in outline.webs(plan)]
    if plan["legs"]:
        members.append(Member("raker", f"l{int(plan['foot'])}", "f", False))
        members.append(Member("leg", "f", f"l{int(plan['chords'])}", False))
    return members
