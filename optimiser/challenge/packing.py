"""A quick cutting plan, for the price of a design while it is being changed."""

import numpy as np

from ...engine.arrays import Array
from ...engine.challenge.kernels import compiled

PACKED = 0.7
"""The share of the timber that a search prices in whole lengths, and not by the millimetre."""
NESTED = 0.78
"""The share of a sheet that usually goes into gussets."""


@compiled
def pack(cuts: Array, stock: float) -> Array:
    """For each row of cuts: the whole lengths that they take, and the same as a search feels it.

    Each cut, longest first, goes where it fits most tightly. Whole lengths make the price a
    staircase. So a search counts a length that is used to the share f as 1 − (1 − f)², which draws
    it to empty the emptiest and to fill the others.
    """
    found, left = np.zeros((2, len(cuts))), np.empty(cuts.shape[1])
    for row in range(len(cuts)):
        bars = 0
        for cut in np.sort(cuts[row])[::-1]:
            if cut <= 0:
                break
            best = bars
            for bar in range(bars):
                if left[bar] >= cut and (best == bars or left[bar] < left[best]):
                    best = bar
            if best == bars:
                left[best], bars = stock, bars + 1
            left[best] -= cut
        found[0, row] = bars
        for bar in range(bars):
            found[1, row] += 1 - left[bar] * abs(left[bar]) / stock**2
    return found
