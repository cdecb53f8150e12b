"""The statics of a walkway's layout: the make of each link, and the screws that its laps hold."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ....catalogue.challenge import StoreTimber
from ....engine.arrays import Array
from ....engine.challenge.laps import screw_shear
from ....engine.challenge.rules import KMOD_OVER_GAMMA, Flags, Indices
from ....engine.standards.en1995.members import buckling_factor
from ..frame import TWIN
from ..joinery import safe_room
from ..outline import MAST
from ..statics import FAULT, RAIL_SHARE, SHARPEST, Member, Statics, excess_of
from .frame import takes_tips

SCREW_SHARE, STIFF_SHARE, LINK_SHARE = 0.75, 0.68, 0.55
"""Of their strength, what the screws of thin and thick links, and thin links themselves, can give
to the truss's axial forces."""
RAKER_SHARE = 0.62
"""The same for the one screw that holds a raker to the tie."""
HEEL = 0.5
"""The share by which a lap has more room at the heel, where its force keeps one direction."""
ONE_SIDED, KINKED = 1.1, 0.42
"""The screws' worth of force across a rail that a link on one face can put on it, without twisting
it off its rungs and braces."""
WIDE, NARROW = 220.0, 0.25
"""Frames that are nearer to the middle than the first, in mm, twist more. Curing that costs the
second times the share by which they fall short."""
KINK = 0.15
"""A kink in the stringers twists them off their rungs. Curing that costs this share of the price,
times the square of its angle in radians."""
CONTINUITY = 0.22
"""A stringer's moment, over the load on it times its span."""


class WalkwayStatics(Statics):
    heavier = 1.9

    def _twisted(self, couple: Array) -> Array:
        """Under legs that lean, it pushes one foot forwards and the other back."""
        ahead = (self.points - self.points[:, :1]).real
        share = ahead[:, self.path] / ahead[:, self.foot, None]
        lean = self.spans[:, -1].real / np.maximum(self.spans[:, -1].imag, 1.0)
        pushed = self.influence[:, : len(self.members), 2 * self.foot, None]
        return np.asarray(np.abs(pushed * (couple * share * lean[:, None])[:, None]))

    @cached_property
    def makes(self) -> list[tuple[int, int]]:
        """The ways to make a link: its section's number, and how many pieces."""
        return [(number, pieces) for pieces in (1, 2) for number in range(len(self.kit.sections))]

    @cached_property
    def sizing(self) -> tuple[Array, Array, Array]:
        """The price of each link made in each way (layouts, links, makes), its excess, and the
        screws that it needs at an end."""
        kit, grade, least = self.kit, self.kit.problem.store.grade, self.kit.distances
        links = [n for n, each in enumerate(self.members) if each.is_link]
        rows = [kit.sections[number] for number, _ in self.makes]
        pieces = np.array([pieces for _, pieces in self.makes])
        width, thickness, rate = np.array([(r.width, r.thickness, kit.rate(r)) for r in rows]).T
        screws = [kit.screws(row.thickness)[0] for row in rows]
        shear = [screw_shear(s, r.thickness, grade) for s, r in zip(screws, rows, strict=True)]
        pulled, pushed = (each[:, links, None] / pieces for each in self.envelope)
        length = self.lengths[:, links, None]
        # A stringer's link also hands on the climber who stands on it.
        stood = (
            0.7 * self.load[:, None] * [self.members[n].name.startswith("stringer") for n in links]
        )
        at_heel = np.array([[self.members[n].start == "h"] for n in links])
        column = buckling_factor(length, thickness, f_c0k=grade.f_c0, e_005=grade.e_05)
        share = np.where(thickness < kit.rail.thickness, LINK_SHARE, RAIL_SHARE)
        buckles = pushed / (share * column * KMOD_OVER_GAMMA * grade.f_c0 * width * thickness)
        force = np.maximum(pulled, pushed)
        # At the heel the stringer's whole force crosses the lap, whichever bar is the link.
        force = np.where(at_heel, np.maximum(*self.envelope)[:, :1, None] / pieces, force)
        force = np.maximum(force, np.hypot(0.8 * force, stood[..., None] / pieces)) / (
            KMOD_OVER_GAMMA * np.array(shear)
        )
        # A thick link is stiff, and pries its screws.
        needed = force / np.where(thickness < kit.rail.thickness, SCREW_SHARE, STIFF_SHARE)
        needed = needed * (1 + 0.12 * at_heel)
        needed = np.maximum(needed, kit.problem.min_screws_per_joint)
        excess = np.maximum(buckles - 1, 0.0)
        for angle in self._lap_angles(links):
            host, own = safe_room(kit, kit.rail.width), safe_room(kit, width)
            sine, cosine = (np.abs(each(angle[..., None])) for each in (np.sin, np.cos))
            room = 2 * np.hypot((host * cosine + own) / np.maximum(sine, 0.01), host)
            # At the heel the force keeps to the chords' own lines, which spares their edges.
            room = room * (1 + HEEL * at_heel)
            fitting = 1 + np.floor(np.minimum(room / least.along, 1 + room / least.far))
            fitting = np.where(width < 2 * least.loaded_edge, 1, fitting)
            excess = excess + np.maximum(needed / fitting - 1, 0.0)
            twisting = (
                np.maximum(pulled, pushed)
                / (KMOD_OVER_GAMMA * np.array(shear))
                * np.abs(np.sin(angle[..., None]))
                * (pieces == 1)
            )
            excess += np.maximum(
                twisting / np.where(stood[..., None] * ~at_heel > 0, KINKED, ONE_SIDED) - 1,
                0.0,
            )
        barred = [
            [
                not self._allowed(self.members[link], row, n)
                for row, n in zip(rows, pieces, strict=True)
            ]
            for link in links
        ]
        price = (
            np.array([kit.prices[screw.sku] for screw in screws])
            * 2
            * (needed + 0.5 * (needed > 1))
        )
        cut = length + 2 * least.end + least.far * (np.minimum(needed, 4) - 1)
        return pieces * (price + rate * cut), excess + 1e3 * np.array(barred), needed

    def _allowed(self, link: Member, section: StoreTimber, pieces: int) -> bool:
        """Near the floor a board's corner would touch it."""
        rail, low = self.kit.rail, {"h", "l1"} & {link.start, link.end}
        fits = section is rail if takes_tips(link.name) else not low or section.width <= rail.width
        return fits and (pieces == 1 or link.name != MAST)

    @cached_property
    def chosen(self) -> Indices:
        """The number of each link's best make."""
        price, excess, _ = self.sizing
        return np.asarray(
            (price + FAULT * self.kit.prices[self.kit.rail.sku] * excess).argmin(axis=2)
        )

    def merit(self) -> tuple[Array, Array]:
        kit, least, links = self.kit, self.kit.distances, np.arange(self.chosen.shape[1])
        picked = np.arange(len(self.chosen))[:, None], links, self.chosen
        price, excess, needed = (each[picked] for each in self.sizing)
        is_link = np.array([each.is_link for each in self.members])
        cut = self.lengths[:, is_link] + 2 * least.end + least.far * (np.minimum(needed, 4) - 1)
        section, pieces = np.array(self.makes)[self.chosen].transpose(2, 0, 1)
        cut *= section == kit.sections.index(kit.rail)
        rails = self._rails(cut)
        timber, too_long = self._timber(np.hstack([cut, cut * (pieces > 1), rails]))
        price = 2 * (price - kit.rate(kit.rail) * cut * pieces).sum(axis=1) + timber
        faults = too_long + self._misshapen() + self._tipping() + self._propped(is_link)
        narrow = np.maximum(WIDE / self.plan["half_width"] - 1, 0.0)
        stringers = self.spans[:, self.stringers]
        kinks = np.angle(stringers[:, 1:] / stringers[:, :-1])
        # Little force crosses the first and the last.
        kinked = (kinks**2).sum(axis=1) - 0.75 * (kinks[:, [0, -1]] ** 2).sum(axis=1)
        return price * (1 + NARROW * narrow + KINK * kinked), excess.sum(axis=1) + faults

    def _rails(self, links: Array) -> Array:
        """The cuts of the rails, the legs and the post. A mast that is a link grows in `links`."""
        nodes, least, plan = self.nodes, self.kit.distances, self.plan
        ends, held = 2 * least.end + 1.5 * least.far, self._above_top()
        lengths = {
            e.name: np.abs(nodes[e.end] - nodes[e.start]) + ends
            for e in self.edges
            if e.is_rail or e.name == MAST
        }
        lengths[MAST] += (
            5 * least.end - ends + (3.5 * least.end + plan["overlap"] if plan["posted"] else held)
        )
        lengths["post"] = plan["posted"] * (held - 1.5 * least.end)
        if not self.edges[-1].is_rail:
            names = [each.name for each in self.members if each.is_link]
            links[:, names.index(MAST)] = lengths.pop(MAST)
        lengths |= {
            "raker": plan["raker"] + ends / 2,
            "leg": np.hypot(self.lengths[:, -1], plan["base"] - plan["half_width"]) - least.end,
        }
        return np.stack(np.broadcast_arrays(*lengths.values()), axis=1)

    def _lap_angles(self, links: list[int]) -> list[Array]:
        """Between each link and the rail at its start, and at its end."""
        rail = self.rail_at
        return [
            np.angle(
                self.spans[:, links]
                / self.spans[:, [rail[getattr(self.members[n], end)] for n in links]]
            )
            for end in ("start", "end")
        ]

    def _propped(self, links: Flags) -> Array:
        """The excess of the rails, of links that are too long, and of the legs and their rakers."""
        kit, nodes, rail, least = self.kit, self.nodes, self.kit.rail, self.kit.distances
        hinged = links | [each.start == "h" for each in self.members]
        moment = (
            CONTINUITY * self.load[:, None] * self.lengths * self.stringers * (1 + 0.15 * hinged)
        )
        used = self._used(
            self.lengths / np.where(self.stringers, rail.width, rail.thickness), moment
        )
        shear = KMOD_OVER_GAMMA * screw_shear(
            kit.screws(rail.width)[0], rail.width, kit.problem.store.grade
        )
        kink, beyond = (nodes[f"l{int(self.plan['foot']) + k}"] for k in (0, 1))
        return excess_of(
            self._rung_bending() - 1,
            (used - 1) * (self.stringers | ~links),
            5 * ((self.lengths[:, links] + 1.6 * least.far) / (rail.length - 2 * least.end) - 1),
            1 - self.lengths[:, -1] / (12 * least.end),
            # One screw holds each raker to the tie.
            self.envelope[1][:, -2] / (RAKER_SHARE * shear) - 1,
            # The chord must leave the raker, and so stay above the roller.
            3 * (SHARPEST - np.sin(np.angle((beyond - kink) / (nodes["f"] - kink)))),
        )

    @cached_property
    def rail_at(self) -> dict[str, int]:
        """A member that is a rail, at each node of the ring."""
        rails = [
            (n, each)
            for n, each in enumerate(self.members)
            if not each.is_link and "f" not in (each.start, each.end)
        ]
        return {node: n for n, each in rails for node in (each.start, each.end)}

    def sized(self, layout: int) -> dict[str, Any]:
        sizes = super().sized(layout)
        links = (each for each in self.members if each.is_link)
        for link, (member, make) in enumerate(zip(links, self.chosen[layout], strict=True)):
            name, (section, pieces) = member.name, self.makes[make]
            count = min(math.ceil(self.sizing[2][layout, link, make] - 0.02), 6)
            sizes |= {f"section/{name}": section, f"twin/{name}": pieces - 1}
            if pieces > 1 and takes_tips(name):
                sizes[f"section/{name}{TWIN}"] = min(int(name != "chord-1"), section)
            sizes |= {f"count/{name}@{node}": count for node in (member.start, member.end)}
        return sizes
