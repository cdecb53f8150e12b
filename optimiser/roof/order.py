"""One order for a whole roof: its pieces, its sheets, its boxes of fasteners and its labour."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ...catalogue.offers import Offer
from ...catalogue.panels import Panel
from ...catalogue.tables import Catalogue
from ...engine.checks import passes
from ...engine.cutting.model import Bar, Piece, lengths_of
from ...engine.frame.analysis import Response
from ...engine.frame.gussets import Gussets, GussetTruss, panel_mass
from ...engine.gusset.model import FACES
from ...engine.roof.bracing import Brace, Bracing, check_bracing, end_nails
from ...engine.roof.patterns import Skeleton
from ...engine.roof.sheets import Blanks, Sheet
from ..frame.cutting_costs import CuttingCosts
from ..gusset.products import PricedProducts
from .nesting import nest


class BatchCosts(CuttingCosts):
    """What one truss's timber costs when `count` trusses are cut together."""

    def __init__(self, stock: CuttingCosts, count: int) -> None:
        super().__init__(stock.timbers, stock.offers, stock.kerf)
        self.copies = count

    def cost(self, section: int, lengths: Iterable[float], *, exact: bool = False) -> float:
        return super().cost(section, [*lengths] * self.copies) / self.copies


@dataclass(frozen=True)
class Nest:
    """The gussets of one panel, and the sheets that they are sawn from."""

    panel: Panel
    blanks: Sequence[Blanks]
    sheets: Sequence[Sheet]


@dataclass(frozen=True)
class Order:
    """Everything that a roof is made of, once its truss and its braces are designed."""

    skeleton: Skeleton
    truss: GussetTruss
    gussets: Gussets
    response: Response
    bracing: Bracing
    brace: Brace
    nests: Sequence[Nest]

    @classmethod
    def of(
        cls,
        skeleton: Skeleton,
        truss: GussetTruss,
        gussets: Gussets,
        response: Response,
        braces: Sequence[Brace],
        kerf: float,
    ) -> "Order":
        """With the first of `braces` that passes, or else the last.

        One that differs from a piece of the truss only in its grade is avoided.
        """
        bracing, skus = Bracing(skeleton, response), {t.sku for t in truss.timbers}
        sizes = {(timber.width, timber.depth) for timber in truss.timbers}
        braces = [
            each
            for each in braces
            if each.timber.sku in skus or (each.timber.width, each.timber.depth) not in sizes
        ] or braces
        holding = (each for each in braces if passes(check_bracing(bracing, each, response)))
        wanted: dict[Panel, list[Blanks]] = {}
        for node, design in gussets.items():
            blank, count = design.blank, FACES * skeleton.roof.count
            blanks = Blanks(
                truss.names[node], blank.length, blank.width, count, design.face_grain is None
            )
            wanted.setdefault(design.product.panel, []).append(blanks)
        nests = [Nest(panel, each, nest(each, panel.sheet, kerf)) for panel, each in wanted.items()]
        return cls(skeleton, truss, gussets, response, bracing, next(holding, braces[-1]), nests)

    @property
    def count(self) -> int:
        return self.skeleton.roof.count

    @property
    def brace_pieces(self) -> list[Piece]:
        """A runner is marked L, and a diagonal X with the nodes of its plane."""
        return [
            Piece(each.length, each.count, f"X-{each.plane}" if each.plane else "L")
            for each in self.bracing.pieces(max(self.brace.timber.lengths))
        ]

    @property
    def pieces(self) -> dict[str, list[Piece]]:
        """By section, for all the trusses and their braces."""
        listed: dict[str, list[Piece]] = {}
        truss = self.truss
        for member, timber, length in zip(
            truss.frame.members, truss.timbers, truss.cut_lengths, strict=True
        ):
            listed.setdefault(timber.sku, []).append(Piece(length, self.count, member.name))
        listed.setdefault(self.brace.timber.sku, []).extend(self.brace_pieces)
        return listed

    def sections_and_lengths(self, stock: CuttingCosts) -> list[tuple[int, float]]:
        """Of every single piece."""
        index = {timber.sku: section for section, timber in enumerate(stock.timbers)}
        return [(index[sku], x) for sku, pieces in self.pieces.items() for x in lengths_of(pieces)]

    def bars(self, stock: CuttingCosts) -> tuple[Bar, ...]:
        return stock.bars(self.sections_and_lengths(stock))

    @property
    def mass(self) -> float:
        """Of the timber and the panels in place, in kg."""
        truss = self.truss
        timber = sum(
            t.mass_per_length * x for t, x in zip(truss.timbers, truss.cut_lengths, strict=True)
        )
        braces = self.brace.timber.mass_per_length * sum(lengths_of(self.brace_pieces))
        return self.count * (timber + sum(map(panel_mass, self.gussets.values()))) + braces

    @property
    def brace_nails(self) -> int:
        pieces = self.bracing.pieces(max(self.brace.timber.lengths))
        crossings = sum(each.count * each.crossings for each in pieces)
        return self.brace.nails * crossings + sum(
            2 * plane.diagonals * (end_nails(plane, self.brace, self.response) - self.brace.nails)
            for plane in self.bracing.planes
        )

    @property
    def fastener_count(self) -> int:
        return (
            self.count * sum(each.fastener_count for each in self.gussets.values())
            + self.brace_nails
        )

    def items(self, priced: PricedProducts, boxed: Catalogue) -> list[tuple[Offer, float]]:
        """The bill but for the timber. `boxed` sells whole boxes."""
        items = []
        for each in self.nests:
            area = math.prod(each.panel.sheet) / 1e6
            items.append((replace(boxed.offer(each.panel.sku), pack=area), area * len(each.sheets)))
        for design in self.gussets.values():
            _, *fixing = priced.items(design)
            items += [(boxed.offer(offer.sku), self.count * number) for offer, number in fixing]
        cuts = self.count * sum(len(end) for piece in self.truss.pieces for end in piece.cuts)
        counts = {
            self.brace.nail.sku: self.brace_nails,
            "labour-nail": self.brace_nails,
            "labour-cut": cuts + sum(piece.quantity for piece in self.brace_pieces),
            "labour-joint": self.count * len(self.gussets),
        }
        items += [(boxed.offer(sku), count) for sku, count in counts.items()]
        return sorted(items, key=lambda item: item[0].group == "labour")
