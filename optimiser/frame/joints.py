"""Gussets for a truss's joints, each searched once however often it comes back.

A joint of a roof truss has hundreds of load cases, of which a dozen matter. The gusset search is
given those that push some member furthest in some direction. Its answer is then checked under all
of them, and any case that it fails joins the dozen.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...engine.geometry import SIDES
from ...engine.gusset.analysis import Layouts
from ...engine.gusset.model import Design, Joint, Load, LoadCase, Product
from ...engine.gusset.verify import check_gusset, design_checks
from ...engine.standards.en1990 import DURATIONS
from ..gusset.obstacles import nearest_miss
from ..gusset.products import PricedProducts
from ..gusset.search import search_gusset
from ..gusset.space import Space

ONE_PRODUCT, ANY_PRODUCT = 0.25, 0.4
"""The effort of one gusset search, in its own seconds."""
SIMILAR_FORCES = 0.06
"""A design is tried again on a joint whose largest force differs by no more than this share."""
ROOM_FOR_SLIP = 0.975
"""The joints' slip changes the forces a little, once they are all designed."""
SAME_FORCE = 0.01
"""In N."""
MOST_ROUNDS = 3


class JointDesigner:
    """It keeps every utilisation under `limit`. `searches` counts the work done."""

    def __init__(
        self, priced: PricedProducts, space: Space, objective: str, limit: float = 1.0
    ) -> None:
        self.priced, self.space, self.objective, self.limit = priced, space, objective, limit
        self.searches = 0
        self._known: dict[object, list[tuple[float, Design | None]]] = {}
        self._narrowed: dict[Product | None, PricedProducts] = {None: priced}

    def design(self, joint: Joint, product: Product | None, effort: float = 1.0) -> Design | None:
        """One that passes, made of that product or of any; or None."""
        shape = tuple((m.depth, m.thickness, m.angle, m.overhang, m.through) for m in joint.members)
        known = self._known.setdefault((shape, product, effort), [])
        largest = float(np.abs(joint.forces).max())
        for force, design in reversed(known):
            similar = abs(force - largest) <= SIMILAR_FORCES * largest
            if similar and (design is None or holds(joint, design)):
                return design
        found = self._search(joint, product, effort) if product else self._choose(joint, effort)
        known.append((largest, found))
        if found and not product:  # the joint need not be searched again with what it chose
            self._known.setdefault((shape, found.product, effort), []).append((largest, found))
        return found

    def sturdy_products(self, joint: Joint) -> list[Product]:
        """Of each material, its strongest panel with the fastener that holds most for its room.

        The strongest comes last.
        """
        best: dict[str, tuple[tuple[float, ...], Product]] = {}
        for option in self.priced.options(joint):
            product, panel = option.product, option.product.panel
            strength = panel.f_t0 * panel.thickness * joint.k_mod(panel.material).min()
            density = min(option.capacities) / product.fastener.diameter**1.5
            rank = (
                float(strength),
                not product.predrilled,
                product.fastener.type != "screw",
                density,
            )
            if panel.material not in best or rank > best[panel.material][0]:
                best[panel.material] = rank, product
        return [product for _, product in sorted(best.values(), key=lambda pair: pair[0])][-2:]

    def _choose(self, joint: Joint, effort: float) -> Design | None:
        """Among all products. A short search may miss the few that bear a heavy load."""
        sturdy = (self.design(joint, product, effort) for product in self.sturdy_products(joint))
        return self._search(joint, None, effort) or next(filter(None, sturdy), None)

    def nearest_miss(self, joint: Joint) -> Design | None:
        reduced = replace(joint, load_cases=_governing(joint))
        return nearest_miss(reduced, self.priced, self.space)

    def _search(self, joint: Joint, product: Product | None, effort: float) -> Design | None:
        if product not in self._narrowed:
            assert product is not None
            self._narrowed[product] = self.priced.only(product)
        cases = _governing(joint)
        for _ in range(MOST_ROUNDS):
            self.searches += 1
            design = search_gusset(
                replace(joint, load_cases=cases),
                self._narrowed[product],
                objective=self.objective,
                seconds=effort * (ONE_PRODUCT if product else ANY_PRODUCT),
                space=self.space,
                limit=self.limit * ROOM_FOR_SLIP,
                prove=False,
            ).design
            if design is None:
                return None
            if holds(joint, design):
                return design
            failed = [check.load_case for check in check_gusset(joint, design) if not check.passed]
            cases += tuple(case for case in joint.load_cases if case.name in failed)
        return None


def holds(joint: Joint, design: Design) -> bool:
    """Whether it passes, without the work of finding each check's worst case."""
    return all(np.all(check.passed) for check in design_checks(joint, design))


def _governing(joint: Joint) -> tuple[LoadCase, ...]:
    """Of each duration, the cases that load a member most: each way along it, and across it.

    Equals are all kept, so that a symmetric joint keeps symmetric loads. So are the few
    cases that have rotations.
    """
    own = len(joint.load_cases)
    turned = np.abs(joint.rotations[:, :own]).max(axis=0) > 0
    forces = joint.forces[:, :own] * ~turned[:, None]
    local = np.array(
        [each @ member.axes.T for member, each in zip(joint.members, forces, strict=True)]
    )
    pushes = np.concatenate([local @ SIDES.T, np.linalg.norm(local, axis=2, keepdims=True)], axis=2)
    sorts = np.array([(DURATIONS.index(c.duration), c.accidental) for c in joint.load_cases])
    kept = {}
    for sort in np.unique(sorts, axis=0):
        cases = np.flatnonzero((sorts == sort).all(axis=1))
        largest = pushes[:, cases].max(axis=1, keepdims=True)
        governs = (pushes[:, cases] > largest - SAME_FORCE) & (largest > SAME_FORCE)
        for case in cases[governs.any(axis=(0, 2))]:
            kept[(*sort, *np.round(forces[:, case].ravel()))] = joint.load_cases[case]
    chosen = [*kept.values(), *itertools.compress(joint.load_cases, turned)]
    return tuple(dict.fromkeys(chosen)) or joint.load_cases[:1]


def as_rotations(
    joint: Joint, design: Design, cases: Iterable[int], margin: float
) -> tuple[LoadCase, ...]:
    """Some cases of a semi-rigid joint, raised by a margin, with rotations in place of moments.

    A group spread out to bear a given moment would be stiffer, and attract a larger one. What
    stays about the same from one design to the next is how far each member tries to turn.
    """
    groups = Layouts.of(joint, design).groups
    rotations = margin * np.array([each.moment[0] / each.restraint[0] for each in groups])
    forces = margin * joint.forces
    return tuple(
        replace(
            joint.load_cases[case],
            loads=tuple(
                Load(name, (x, y), at_origin=True, rotation=rotation)
                for name, (x, y), rotation in zip(
                    joint.names, forces[:, case].tolist(), rotations[:, case].tolist(), strict=True
                )
            ),
        )
        for case in cases
    )


def with_mirrored_loads(joint: Joint, twin: Joint, places: Sequence[int]) -> Joint:
    """A joint that also bears its mirror image's loads. Member k is `places[k]` in the twin."""
    images = []
    for case in twin.load_cases:
        theirs = [case.loads[place] for place in places] if case.loads else []
        loads = (
            replace(
                load,
                member=name,
                force=(0.0 - load.force[0], load.force[1]),
                moment=0.0 - load.moment,
                rotation=0.0 - load.rotation,
            )
            for name, load in zip(joint.names, theirs, strict=False)
        )
        images.append(replace(case, loads=tuple(loads)))
    return replace(joint, load_cases=(*joint.load_cases, *images))


def mirrored(design: Design, places: Sequence[int]) -> Design:
    """The design of a joint's mirror image, where member k is `places[k]`."""
    image = design.mirrored()
    return replace(image, groups=tuple(image.groups[index] for index in np.argsort(places)))
