"""What the store can be made to do, derived from the engine's rules on penetration and edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...catalogue.challenge import StoreScrew, StoreTimber
from ...catalogue.tables import Catalogue
from ...engine.challenge.fixings import CROSSING, PENETRATION, least_distances
from ...engine.challenge.model import Piece, Problem
from .packing import NESTED

SLACK = 0.2
"""Added to least distances, so that rounding the coordinates breaks none."""
SHORTEST_RAIL = 1000.0


@dataclass(frozen=True)
class Distances:
    """Table 8.2 for one diameter, in mm, with room for the errors of a structure built by hand."""

    end: float
    edge: float
    loaded_edge: float
    along: float
    across: float
    crossing: float
    stagger: float
    apart: float
    """Between pieces that must not touch."""
    far: float
    """Screws this far apart in a row all count. EN 1995-1-1 Table 8.1."""

    @classmethod
    def of(cls, diameter: float, tolerance: float) -> "Distances":
        """An edge takes the error of one screw. The others take two: of screws, or of a cut."""
        along, across = (least_distances(np.array(diameter), alpha) for alpha in (0.0, np.pi / 2))
        twice = 2 * tolerance + SLACK
        return cls(
            end=float(along.a3_t) + twice,
            edge=float(across.a4_c) + tolerance,
            loaded_edge=float(across.a4_t) + tolerance,
            along=float(along.a1) + twice,
            across=float(across.a2) + twice,
            crossing=CROSSING * diameter + twice,
            stagger=diameter + twice + SLACK,
            apart=twice + 1,
            far=14 * diameter + twice,
        )


@dataclass(frozen=True, eq=False)
class Kit:
    """A section that takes the tips of screws, the `rail`, and what can be screwed to it."""

    problem: Problem
    rail: StoreTimber
    diameter: float
    prices: dict[str, float]
    """Of one length or one screw."""

    @cached_property
    def distances(self) -> Distances:
        return Distances.of(self.diameter, self.problem.tolerance)

    @cached_property
    def sections(self) -> list[StoreTimber]:
        """Those that can be screwed to a rail, cheapest by the metre first."""
        usable = (
            row
            for row in self.problem.store.timber.values()
            if not row.is_panel
            and row.width >= 2 * self.distances.edge
            and self.screws(row.thickness)
        )
        return sorted(usable, key=self.rate)

    @cached_property
    def board(self) -> StoreTimber:
        """The widest section."""
        return max(self.sections, key=lambda row: row.width)

    @cached_property
    def panel(self) -> StoreTimber | None:
        """The cheapest that can be screwed to a rail."""
        rows = self.problem.store.timber.values()
        usable = (row for row in rows if row.is_panel and self.screws(row.thickness))
        return min(usable, key=lambda row: self.rate(row) / row.width, default=None)

    @cached_property
    def rungs(self) -> list[tuple[StoreTimber, int]]:
        """Each section that can be stood on, with the screws that fit at each of its ends."""
        least, fewest = self.distances, self.problem.min_screws_per_joint
        ways = [
            (row, count)
            for row in self.sections
            for count in range(1, 2 + int((row.width - 2 * least.loaded_edge) // least.along))
            if count >= fewest
        ]
        return ways or [(self.board, fewest)]

    @cached_property
    def raker_height(self) -> float:
        """Along a leg, from its foot to the lowest that a raker's axis can be."""
        return (
            self.distances.end + self.distances.apart + (self.rail.thickness + self.rail.width) / 2
        )

    def screws(self, thickness: float) -> list[StoreScrew]:
        """Those that fix a piece so thick to a rail, cheapest first."""
        return self._screws.get(thickness, [])

    def rate(self, section: StoreTimber) -> float:
        """The price of a millimetre."""
        return self.prices[section.sku] / section.length

    def worth(self, piece: Piece) -> float:
        """Its share of the price of its stock, with the waste that a sheet usually has."""
        row = self.problem.store.timber[piece.sku]
        return (
            piece.length * self.rate(row) * (piece.width / row.width / NESTED if piece.width else 1)
        )

    @cached_property
    def _screws(self) -> dict[float, list[StoreScrew]]:
        store = self.problem.store
        sold = sorted(store.screws.values(), key=lambda screw: self.prices[screw.sku])
        return {
            thickness: [
                screw
                for screw in sold
                if screw.diameter == self.diameter
                and PENETRATION * screw.diameter <= screw.length - thickness <= self.rail.thickness
            ]
            for thickness in {self.rail.width, *(row.thickness for row in store.timber.values())}
        }


def best_kit(problem: Problem, catalogue: Catalogue) -> Kit | None:
    """The cheapest rail that takes screws in all four faces, and can be lapped on itself."""
    store = problem.store
    prices = {sku: catalogue.offer(sku).price for sku in (*store.timber, *store.screws)}
    kits = [
        kit
        for rail in store.timber.values()
        for diameter in sorted({screw.diameter for screw in store.screws.values()})
        if rail in (kit := Kit(problem, rail, diameter, prices)).sections
        and rail.thickness >= 2 * kit.distances.edge
        and rail.length >= SHORTEST_RAIL
    ]
    return min(
        kits,
        key=lambda kit: (
            kit.rail.width < 2 * kit.distances.loaded_edge,
            kit.rate(kit.rail),
            -kit.rail.thickness,
            -len(kit.sections),
            -kit.diameter,
        ),
        default=None,
    )
