"""Which fastener and panel should make a whole truss cheapest, before any joint is designed.

One joint searched over the whole catalogue is a poor guide: the search is short, and the joint may
be unlike the others. A rule of thumb over all the joints does better. Its constants were fitted to
three trusses, each built in seven to nine products.
"""

from collections.abc import Sequence

import numpy as np

from ...engine.geometry import norm
from ...engine.gusset.model import FACES, LEAST_COUNT, Joint, Product
from ..gusset.products import PricedProducts

COUNT_EXPONENT = 0.85
"""A stronger fastener saves less than its share, since a smaller group has shorter levers."""
AREA_A_FASTENER = 320e-6
"""The panel that one fastener takes, in m² for each mm² of its diameter squared."""
USEFUL_WIDTH = 1.2
"""Times a member's depth: the width of panel that carries its force without being enlarged."""


def ranked_products(priced: PricedProducts, joints: Sequence[Joint]) -> list[Product]:
    """Those that suit every joint, from the one expected to cost least."""
    totals: dict[Product, list[float]] = {}
    for joint in joints:
        options, forces = priced.options(joint), norm(joint.forces)
        depths = np.array([member.depth for member in joint.members])
        panels = {option.product.panel.sku: option.product.panel for option in options}
        needs, enlargements = {}, {}
        for sku, panel in panels.items():
            needs[sku] = (forces / joint.connection_factors(panel.material)).max(axis=1) / FACES
            strength = FACES * panel.thickness * panel.f_t0 * joint.material_factors(panel.material)
            widths = (forces / strength).max(axis=1)
            enlargements[sku] = max((widths / (USEFUL_WIDTH * depths)).max(), 1.0) ** 2
        for option in options:
            sku, diameter = option.product.panel.sku, option.product.fastener.diameter
            count = sum(
                max(need / capacity, LEAST_COUNT / 2) ** COUNT_EXPONENT
                for need, capacity in zip(needs[sku].tolist(), option.capacities, strict=True)
            )
            area = AREA_A_FASTENER * diameter**2 * enlargements[sku]
            cost = count * (option.fixing.price + area * option.panel.price)
            totals.setdefault(option.product, []).append(cost)
    everywhere = (product for product, costs in totals.items() if len(costs) == len(joints))
    return sorted(everywhere, key=lambda product: sum(totals[product]))
