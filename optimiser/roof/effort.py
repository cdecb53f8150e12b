"""How far each step of a roof's search goes."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Effort:
    """A margin is the share by which a rival may seem to be behind, and still be followed."""

    shifts: int
    """Rounds of moving nodes, for the patterns within `shift_margin`."""
    shift_margin: float
    pattern_margin: float
    """The best estimate of each pattern within this is built."""
    searches: float
    """Other estimates within `building_margin` are built, up to so many gusset searches in all."""
    building_margin: float
    improved: int
    """The best roofs whose sections are improved, and built in so many more `products`."""
    products: int = 0


USUAL = Effort(
    shifts=1,
    shift_margin=0.03,
    pattern_margin=0.015,
    searches=26,
    building_margin=0.05,
    improved=1,
)
FEWEST = Effort(
    shifts=0, shift_margin=0, pattern_margin=math.inf, searches=70, building_margin=0.1, improved=1
)
"""The usual effort for the fewest fasteners, whose number the estimates know less well."""
UNHURRIED = Effort(
    shifts=5,
    shift_margin=math.inf,
    pattern_margin=math.inf,
    searches=math.inf,
    building_margin=0.12,
    improved=5,
    products=3,
)
"""Under a time limit."""
