"""The statics of a cantilever's layout: its bars, and the screws and gussets at their ends."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ....engine.arrays import Array
from ....engine.challenge.loading import FAVOURABLE, STR, UNFAVOURABLE
from ....engine.challenge.path import STANDING_ROOM, STEP_OVER
from ....engine.challenge.rules import KMOD_OVER_GAMMA, Flags
from ....engine.standards.en1995.materials import GRAVITY
from .. import outline
from ..outline import MAST
from ..packing import NESTED
from ..statics import Statics, excess_of
from .frame import fewest_screws, passing, set_back

SCREW_SHARE, STRINGER_SHARE = 0.72, 0.6
"""Of their strength, what screws can give to the truss's axial forces. A stringer's also hold the
climber who stands on it."""
TWISTED = 0.5
"""The share of the overturning couple that the side frames carry, and not their braces."""
CONTINUITY = 0.19
"""A stringer's moment, over the load on it times its span."""
STRAY = 0.15
"""The share of a bar's strength that the stiffness of its joints takes."""
SWAYS = 1.2
"""What the sway of the whole multiplies a tipping moment by."""
BRACED = 1100.0
"""In mm: a usual buckling length of a chord between its braces."""


class CantileverStatics(Statics):
    heavier = 2.9

    def merit(self) -> tuple[Array, Array]:
        kit, least, lengths = self.kit, self.kit.distances, self.lengths
        assert kit.panel is not None
        back, reach = self._rows
        names = np.array([each.name for each in self.members])
        cuts = (lengths - back.sum(axis=2)) @ (names[:, None] == np.unique(names))
        cuts[:, np.unique(names) == MAST] += self._above_top()[:, None] + least.end
        cuts[:, np.unique(names) == "chord-1"] += 3 * least.end
        price, too_long = self._timber(np.maximum(cuts, 0.0))
        sides = self._gussets()
        area = sides.prod(axis=2).sum(axis=1)
        price += 4 * area * kit.rate(kit.panel) / kit.panel.width / NESTED
        price += (
            4 * self._screws.sum(axis=(1, 2)) * kit.prices[kit.screws(kit.panel.thickness)[0].sku]
        )
        chords = np.char.startswith(names, "chord")
        price += 3.4 * kit.rate(kit.sections[0]) * lengths[:, chords].sum(axis=1)

        rail = kit.rail
        sideways = np.where(chords | self.stringers, np.minimum(lengths, BRACED), lengths)
        slenderness = np.maximum(
            sideways / rail.thickness, (lengths - reach.sum(axis=2) / 2) / rail.width
        )
        moment = CONTINUITY * self.load[:, None] * lengths * self.stringers
        # No rung lies on a row of screws, so a step must span those of a node.
        stepped = (reach * self.stringers[:, None]).reshape(len(reach), -1) @ self._meets
        slope = np.degrees(np.angle(self.spans[:, 0]))
        rise = kit.problem.climber.max_rise - 3 * rail.width
        return price, too_long + self._misshapen() + self._tipping() + excess_of(
            self._used(slenderness, moment) + STRAY * ~self.stringers - 1,
            sides[..., 1] / kit.panel.width - 0.95,
            (reach.sum(axis=2) + 6 * least.end) / lengths - 1,
            (stepped + 3 * least.end) / kit.problem.climber.max_stride - 1,
            self._rung_bending() - 1,
            self._tread() - 0.96,
            self._tipping_across() - 1,
            # The heel's gussets lie where the team stands, and must be low enough to step over.
            (reach[:, 0, 0] * self._ways[:, 0, 0].imag + least.loaded_edge + least.along)
            / (
                STEP_OVER
                + rail.width / 2
                + kit.board.thickness
                + rail.thickness * (kit.problem.min_screws_per_joint == 1)
            )
            - 1,
            # The first rung is a team-mate's room ahead of the tread, and a step above the floor.
            (slope - np.degrees(np.arctan2(rise, STANDING_ROOM))) / 20,
        )

    def sized(self, layout: int) -> dict[str, Any]:
        counts: dict[str, int] = {}
        for member, screws in zip(self.members, self._screws[layout], strict=True):
            for node, count in zip((member.start, member.end), screws, strict=True):
                counts[f"count/{member.name}@{node}"] = math.ceil(count - 0.05)
        return super().sized(layout) | counts

    def _twisted(self, couple: Array) -> Array:
        lifted = np.abs(self.influence[:, : len(self.members), 2 * np.array(self.path) + 1])
        post = [(each.start, each.end) == outline.post(self.plan) for each in self.members]
        return np.asarray((TWISTED * lifted + np.array(post)[:, None]) * couple[:, None])

    @cached_property
    def _meets(self) -> Array:
        """(2 × members, nodes): whether each end of each member is at each node."""
        return np.asarray(self.ends.reshape(-1, 1) == np.arange(len(self.names)), dtype=float)

    @cached_property
    def _passes(self) -> Flags:
        """(members, 2): whether its bar runs on past each end."""
        through = passing(self.plan)
        return np.array(
            [[through.get(n) == m.name for n in (m.start, m.end)] for m in self.members]
        )

    @cached_property
    def _ways(self) -> Array:
        """(layouts, members, 2): the direction in which each member leaves each of its nodes."""
        return np.asarray((self.spans / self.lengths)[..., None] * np.array([1, -1]))

    @cached_property
    def _screws(self) -> Array:
        """(layouts, members, 2): how many each end needs in each face."""
        assert self.kit.panel is not None
        share = np.where(self.stringers, STRINGER_SHARE, SCREW_SHARE)[:, None]
        force = np.repeat(np.maximum(*self.envelope)[..., None], 2, axis=2)
        # A bar that runs past a node takes what the others bring to it.
        brought = (force * ~self._passes).reshape(len(force), -1, 1) * self._meets
        force = np.where(self._passes, 1.2 * brought.max(axis=1)[:, self.ends], force)
        needed = force / (2 * share * self._shear(self.kit.panel))
        return np.asarray(
            np.maximum(needed, [[fewest_screws(self.kit, each.name)] for each in self.members])
        )

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        """(layouts, members, 2): from each node to the bar's end, and to its last screw."""
        kit, least, ways = self.kit, self.kit.distances, self._ways.reshape(len(self.spans), -1)
        web = np.repeat([each.name.startswith("web") for each in self.members], 2)
        rank = np.where(self._passes.ravel(), -1, web * (1 + np.arange(len(web))))
        node = self.ends.ravel()
        own, other = np.nonzero((node[:, None] == node) & (rank[:, None] > rank))
        back = np.full(ways.shape, least.apart)
        np.maximum.at(back.T, own, set_back(kit, np.angle(ways[:, own] / ways[:, other])).T)
        back = back.reshape(self._ways.shape) * ~self._passes
        row = least.along * (2 * self._screws - 1)
        return back, np.where(self._passes, row / 2, back + least.end + row)

    def _gussets(self) -> Array:
        """(layouts, nodes, 2): the length and the width of each, along its first member."""
        least, ways = self.kit.distances, self._ways.reshape(len(self.spans), -1)
        first = self._meets.argmax(axis=0)[self.ends.ravel()]
        last = self._rows[1].reshape(ways.shape) * ways / ways[:, first]
        spread = [np.ptp(each[..., None] * self._meets, axis=1) for each in (last.real, last.imag)]
        return np.stack([spread[0] + 2 * least.end, spread[1] + 2 * least.loaded_edge], axis=2)

    def _tipping_across(self) -> Array:
        """The share of its load that a lurch at the top takes off one post."""
        climber, foot = self.kit.problem.climber, len(self.members) + 2
        pushed = UNFAVOURABLE * climber.lurch * self.points[:, self.top].imag
        moment = SWAYS * self.weight * (pushed + FAVOURABLE * climber.lurch_offset)
        load = 2 * self.own[:, foot] - self.weight * self.influence[:, foot, 2 * self.top + 1]
        return np.asarray(moment / (FAVOURABLE * np.maximum(load, 1.0) * self.plan["half_width"]))

    def _tread(self) -> Array:
        """Its ratio under the team."""
        problem, board = self.kit.problem, self.kit.board
        mates = problem.ballast[: int(self.plan["mates"])]
        overhang = np.abs(STANDING_ROOM * (len(mates) - 1) / 2 - self.plan["half_width"])
        moment = STR.team * GRAVITY * max(mates, default=0.0) * overhang
        strength = KMOD_OVER_GAMMA * problem.store.grade.f_m * board.width * board.thickness**2 / 6
        return np.asarray(moment / strength)
