"""The shapes of groups of fasteners, wherever they lie and whatever they carry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array, Values
from ..geometry import SIDES
from ..standards.en1995.dowels import effective_count

Indices = NDArray[np.intp]
_TINY = 1e-9


def row_count(count: Values, *, spacing: Values, d: float) -> Array:
    """n_ef of a row. FCBA (4.10). Its table stops at 4d, so a closer row counts as one fastener."""
    return np.where(
        spacing < 4 * d, np.minimum(count, 1), effective_count(count, spacing=spacing, d=d)
    )


@dataclass(frozen=True, eq=False)
class Patterns:
    """Any number of patterns of fasteners of diameter `d`. Every array is by pattern first.

    `arms` run from a pattern's centroid to its fasteners, along the grain and across it. A pattern
    with fewer fasteners than the others is filled up with copies of its first.
    """

    arms: Array
    count: Indices
    d: float
    slack: float = 0.0
    """How far each fastener may stray, where a search allows for that in n_ef and in splitting."""

    @classmethod
    def about_centroids(cls, points: Array, d: float) -> "Patterns":
        """From the points of patterns that all have the same count."""
        arms = points - points.mean(axis=1, keepdims=True)
        return cls(arms, np.full(len(points), points.shape[1]), d)

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        """False for the copies that fill a pattern up."""
        return np.arange(self.arms.shape[1]) < self.count[:, None]

    @cached_property
    def polar(self) -> Array:
        """Σρ²."""
        squares = self.arms[..., 0] ** 2 + self.arms[..., 1] ** 2
        polar: Array = (squares * self.present).sum(axis=1)
        return np.maximum(polar, _TINY)

    @cached_property
    def extent(self) -> Array:
        """How far the fasteners reach from the centroid towards each of `SIDES`."""
        return np.stack([(self.arms @ side).max(axis=1) for side in SIDES], axis=1)

    @cached_property
    def outer_arms(self) -> Array:
        """The arms that can govern: none that lies between two others in a row along the grain."""
        along, across = self.arms[..., 0], self.arms[..., 1]
        steps = np.diff(along)
        level = (np.diff(across) == 0) & self.present[:, 1:]
        between = np.zeros_like(self.present)
        between[:, 1:-1] = level[:, 1:] & level[:, :-1] & (steps[:, 1:] * steps[:, :-1] > 0)
        outer = self.present & ~between
        order = np.argsort(~outer, kind="stable")[:, : outer.sum(axis=1).max(initial=1)]
        return np.take_along_axis(self.arms, order[..., None], axis=1)

    @cached_property
    def shear_leverage(self) -> Array:
        """The shear that a unit moment makes in the member, half-way through the group."""
        levers: Array = (np.abs(self.arms[..., 0]) * self.present).sum(axis=1)
        return levers / (2 * self.polar)

    @cached_property
    def heavier_side(self) -> Array:
        """The share of the fasteners on the fuller side of the centroid, and at least a half."""
        sides = [((sign * self.arms[..., 0] > 1e-2) * self.present).sum(axis=1) for sign in (1, -1)]
        return np.asarray(np.maximum(np.maximum(*sides) / self.count, 0.5))

    @cached_property
    def widest_gap(self) -> Array:
        """The longest stretch along the grain, within the group, that has no fastener."""
        return np.asarray(np.diff(np.sort(self.arms[..., 0])).max(axis=1, initial=0))

    @cached_property
    def widest_lane(self) -> Array:
        """The widest strip between rows that has no fastener in the middle half of the group."""
        along, across = self.arms[..., 0], self.arms[..., 1]
        ahead, behind, above, below = self.extent.T[..., None]
        middle = np.abs(along - (ahead - behind) / 2) <= (ahead + behind) / 4 + _TINY
        middle |= ~middle.any(axis=1, keepdims=True)  # Two clusters have none there.
        rows = np.hstack([np.where(middle, across, above), above, -below])
        return np.asarray(np.diff(np.sort(rows)).max(axis=1))

    @cached_property
    def holes_in_line(self) -> Array:
        """The most that weaken one cross-section: those within 2d of it. EN 1995-1-1 §5.2(4)."""
        # Laying the patterns far apart along one line lets one sorted search serve them all.
        along = np.sort(
            (self.arms[..., 0] + 1e5 * np.arange(len(self.arms))[:, None])[self.present]
        )
        counts = np.searchsorted(along, along + 4 * self.d) - np.arange(len(along))
        return np.asarray(np.maximum.reduceat(counts, np.cumsum(self.count) - self.count))

    @cached_property
    def outer_rows(self) -> tuple[Array, Array]:
        """Of the rows nearest the edges +y and −y: the arm along the grain of the furthest
        fastener, and the number of holes. A row takes in every fastener within 2d of it."""
        along, across = self.arms[..., 0], self.arms[..., 1]
        rows = [
            self.present & (side * across >= edge[:, None] - 2 * self.d)
            for side, edge in zip((1, -1), self.extent[:, 2:].T, strict=True)
        ]
        furthest = [np.where(row, along, -np.inf).max(axis=1) for row in rows]
        return np.transpose(furthest), np.transpose([row.sum(axis=1) for row in rows])

    @property
    def effective_count(self) -> Array:
        """Σn_ef over the rows."""
        return self._rows[0]

    @property
    def row_leverage(self) -> Array:
        """The force on each effective fastener that a unit moment puts along the worst row."""
        return self._rows[1]

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        """Fasteners less than 1d apart across the grain are in one row. FCBA §4.2.6."""
        (patterns, size), in_line = self.present.shape, self.d * (1 - _TINY)
        order = np.argsort(np.where(self.present, self.arms[..., 1], np.inf), kind="stable")
        along, across = (np.take_along_axis(self.arms[..., axis], order, 1) for axis in (0, 1))
        row = np.cumsum(np.diff(across, prepend=across[:, :1]) >= in_line, axis=1)
        width = int(row.max(initial=0)) + 1
        slot = (row + width * np.arange(patterns)[:, None])[self.present]
        along, across = along[self.present], across[self.present]

        # Each fastener is compared with the next in its row, then with the one after, and so on.
        # Where every row is straight and in order, the first of these steps settles it.
        spacing = np.full(patterns * width, np.inf)
        for step in range(1, size):
            offset, gap = across[step:] - across[:-step], along[step:] - along[:-step]
            pairs = (slot[step:] == slot[:-step]) & (offset < in_line)
            np.minimum.at(spacing, slot[step:][pairs], np.abs(gap[pairs]))
            if not (pairs & ((offset > 0) | (gap < 0) | (step > 1))).any():
                break
        counts, levers = (np.bincount(slot, weights, len(spacing)) for weights in (None, across))
        effective = row_count(counts, spacing=spacing - 2 * self.slack, d=self.d).reshape(
            patterns, width
        )
        worst = (np.abs(levers).reshape(patterns, width) / np.maximum(effective, 1)).max(axis=1)
        return effective.sum(axis=1), worst / self.polar
