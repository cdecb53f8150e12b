"""What a draft costs: on the order form, and as a search feels it."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from .bill import cut_length
from .detailer import Draft
from .packing import PACKED, pack

SPARED = 0.55
"""The lengths of waste beyond which a length may be spared."""


class Price:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.kit = draft, draft.kit
        self.shares = defaultdict[str, float](float)
        """Of each part by the millimetre, and of each joint."""
        for part, piece in zip(draft.parts, draft.pieces, strict=True):
            self.shares[part] += self.kit.worth(piece)
        for joint, screw in zip(draft.joints, draft.screws, strict=True):
            self.shares[joint] += self.kit.prices[screw.sku]
        self.net = sum(self.shares.values())
        """With no waste of timber."""
        self.cuts = np.array([cut_length(piece) for piece in draft.pieces])

    @property
    def whole(self) -> float:
        """By a quick cutting plan."""
        return self.net + float(self._own_waste[0, 0])

    @property
    def felt(self) -> float:
        return self.net + PACKED * float(self._own_waste[1, 0])

    def waste(self, cuts: Array) -> Array:
        """For rows of other lengths of the same pieces: the price of what whole lengths leave over,
        and the same as a search feels it."""
        kit, found = self.kit, np.zeros((2, len(cuts)))
        for sku, columns in self._by_stock.items():
            row, own = kit.problem.store.timber[sku], cuts[:, columns]
            bars = pack(own + kit.problem.kerf, row.length + kit.problem.kerf)
            found += kit.prices[sku] * (bars - own.sum(axis=1) / row.length)
        return found

    @cached_property
    def nearly_spared(self) -> set[str]:
        """The SKUs that a few pieces fewer may spare a length of."""
        kit, found = self.kit, set()
        for sku, columns in self._by_stock.items():
            stock, cuts = (
                kit.problem.store.timber[sku].length + kit.problem.kerf,
                self.cuts[columns] + kit.problem.kerf,
            )
            if pack(cuts[None], stock)[0, 0] - cuts.sum() / stock > SPARED and sku != kit.rail.sku:
                found.add(sku)
        return found

    @cached_property
    def _own_waste(self) -> Array:
        return self.waste(self.cuts[None])

    @cached_property
    def _by_stock(self) -> dict[str, list[int]]:
        columns = defaultdict(list)
        for column, piece in enumerate(self.draft.pieces):
            if not piece.width:
                columns[piece.sku].append(column)
        return columns
