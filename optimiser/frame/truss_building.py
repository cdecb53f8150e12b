"""From a choice of sections to a whole truss: every joint designed, and the price of it all."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...catalogue.errors import InputError
from ...engine.checks import utilisation
from ...engine.frame.analysis import Response
from ...engine.frame.gussets import Gussets, GussetTruss, creep_share, panel_mass
from ...engine.frame.heels import SettingOut
from ...engine.frame.restraint import RestrainedTruss
from ...engine.frame.rules import frame_utilisation
from ...engine.frame.sections import Properties
from ...engine.frame.timber_frame import Slips, TimberFrame
from ...engine.frame.truss_geometry import joint_nodes
from ...engine.frame.truss_rules import net_sections, seat_checks
from ...engine.gusset.model import Design, Joint, LoadCase, Product
from ...engine.solver import RIGID
from ...engine.solver.model import Indices
from ..bill import Bill
from .cutting_costs import CuttingCosts
from .governing import MANY, Governing
from .joints import JointDesigner, as_rotations, holds, mirrored, with_mirrored_loads
from .product_ranking import ranked_products
from .search import Sizing
from .steps import PASS, Budget, Choice

USUAL_SLIP, LEAST_STIFFNESS = 0.5, 12e3
"""Until its joint is designed, a member's end slips this many mm under its design force, and has
at least this K_ser in N/mm."""
MOST_ROUNDS = 13
"""Of designing joints and analysing. Mending a semi-rigid joint takes two."""
MOST_PRODUCTS = 3
RESTRAINED_MARGIN = 0.03
"""What each round adds to the loads of a joint that fails when it is semi-rigid."""
NEARLY_FAILS = 0.8
"""A check used this much could fail in the joint's next design."""
NO_GUSSET, NO_TIMBER = 1e3, 1e6
"""The `miss` of a truss with a joint that cannot be made, or with a member that its cuts use up."""


@dataclass(frozen=True)
class Truss:
    """A whole design. `miss` is nil if it passes, and grows with what is wrong."""

    choice: Choice
    gussets: Gussets
    miss: float
    cost: float = math.inf
    fasteners: float = math.inf
    mass: float = math.inf
    unbuilt: tuple[int, ...] = ()
    """The nodes for which no gusset was found, or at which deeper members would help."""
    confirmed: bool = False
    """It was judged under every combination, and not only under those thought to govern."""
    response: Response | None = None

    @property
    def product(self) -> Product | None:
        return next((design.product for design in self.gussets.values()), None)


class TrussBuilder:
    """One drawn truss, the sections that each of its groups may take, and their prices."""

    def __init__(
        self,
        drawn: TimberFrame,
        stock: CuttingCosts,
        options: Sequence[Indices],
        budget: Budget,
        governing: Governing | None = None,
    ) -> None:
        self.drawn, self.stock, self.options, self.budget = drawn, stock, options, budget
        self.setting_out, self.nodes = SettingOut(drawn), joint_nodes(drawn)
        self.sections = Properties.of(stock.timbers)
        self.middling = tuple(int(each[len(each) // 2]) for each in options)
        self.governing = governing
        if governing is None and len(drawn.strength) > MANY:
            self.governing = Governing.of(self._as_drawn(drawn))

    def _as_drawn(self, model: TimberFrame) -> Response:
        return Response(model, self.sections[np.asarray(self.middling)[model.mesh.group]])

    def _narrowed(self, model: TimberFrame) -> TimberFrame:
        return self.governing.narrow(model) if self.governing else model

    def analysed(self, geometry: GussetTruss, gussets: Gussets, *, whole: bool = False) -> Response:
        """Under the governing combinations, or the `whole` of them."""
        self.budget.analyses += 2  # slip differs between the limit states
        model = geometry.model if whole else self._narrowed(geometry.model)
        return geometry.analysed(geometry.slips(gussets), model)

    def in_one_grade(self, choice: Choice) -> Choice:
        """Pieces of one size all take the strongest grade among them, where they may.

        A workshop would swap two that differ only by their stamp.
        """
        sizes = [(self.sections.width[each], self.sections.depth[each]) for each in choice]
        strongest = dict(
            sorted(zip(sizes, choice, strict=True), key=lambda pair: self.sections.f_m[pair[1]])
        )
        return tuple(
            strongest[size] if strongest[size] in options else own
            for own, size, options in zip(choice, sizes, self.options, strict=True)
        )

    def geometry(self, choice: Choice) -> GussetTruss:
        return GussetTruss(self.setting_out, [self.stock.timbers[section] for section in choice])

    def estimated(self, choice: Choice) -> Response:
        """The analysis of a truss whose joints are not yet designed."""
        by_member = self.sections[np.asarray(choice)[[m.group for m in self.drawn.frame.members]]]
        model = self._narrowed(self.setting_out.model(by_member.depth))
        k_ser = np.full((len(model.mesh.ends), 2), RIGID)
        k_ser[model.mesh.first, 0], k_ser[model.mesh.last, 1] = self._usual_stiffness.T
        slips = Slips(k_ser, k_ser * creep_share(model.frame.service_class, "osb"))
        return Response(model, by_member[model.mesh.member], slips)

    @cached_property
    def _usual_stiffness(self) -> np.ndarray:
        """At the two ends of each member."""
        mesh = self.drawn.mesh
        forces = self._as_drawn(self._narrowed(self.drawn)).first_order.end_forces
        pulls = np.nan_to_num(np.abs(forces[:, :, 0])).max(axis=0)
        elements = np.stack([mesh.first, mesh.last], axis=1)
        joined = np.isin(mesh.ends[elements, [0, 1]], self.nodes)
        return np.where(joined, np.maximum(pulls[elements] / USUAL_SLIP, LEAST_STIFFNESS), RIGID)

    def build(self, choice: Choice, designer: JointDesigner, product: Product | None) -> Truss:
        """A truss with one product at every joint.

        With none given, it is the one expected to cost least or, for another objective, the choice
        of the most loaded joint. A joint that this product cannot make chooses again for all, and
        the last resort is the strongest.
        """
        try:
            geometry = self.geometry(choice)
            response, tried = self.estimated(choice), []
            node = self.by_load(geometry, response)[0]
            truss = Truss(choice, {}, NO_GUSSET, unbuilt=(node,))
            if product is None and designer.objective == "cost":
                product = next(iter(self.ranked_products(choice, designer)), None)
            for attempt in range(MOST_PRODUCTS):
                if product is None and attempt == MOST_PRODUCTS - 1:
                    product = designer.sturdy_products(geometry.unloaded(node))[-1]
                elif product is None:
                    design = designer.design(self.paired(geometry, node, response), None)
                    product = design.product if design else None
                if product is None or product in tried:
                    break
                tried.append(product)
                truss = self.joined(choice, designer, product, {}, response)
                if truss.miss < NO_GUSSET / 2 or self.budget.spent:
                    break
                node, product = truss.unbuilt[0], None
        except InputError:  # these depths leave a short member nothing between its cuts
            return Truss(choice, {}, NO_TIMBER, unbuilt=tuple(self.nodes))
        return truss

    def ranked_products(self, choice: Choice, designer: JointDesigner) -> list[Product]:
        """From the one that is expected to make this truss cheapest."""
        geometry, response = self.geometry(choice), self.estimated(choice)
        nodes = (n for n in self.nodes if n <= geometry.twins.get(n, (n,))[0])
        return ranked_products(designer.priced, [geometry.joint(n, response) for n in nodes])

    def by_load(self, geometry: GussetTruss, response: Response) -> list[int]:
        """The joints, from the most loaded."""
        pulls = np.nan_to_num(np.abs(response.first_order.end_forces[:, :, 0])).max(axis=0)
        loads = {
            node: round(max(pulls[arm.element] for arm in arms if not arm.through))
            for node, arms in geometry.arms.items()
        }
        return sorted(loads, key=lambda node: -loads[node])

    def paired(self, geometry: GussetTruss, node: int, response: Response) -> Joint:
        """A joint under its own loads and those of its mirror image."""
        joint = geometry.joint(node, response)
        if node not in geometry.twins:
            return joint
        twin, places = geometry.twins[node]
        return with_mirrored_loads(joint, geometry.joint(twin, response), places)

    def joined(
        self,
        choice: Choice,
        designer: JointDesigner,
        product: Product | None,
        given: Gussets,
        response: Response | None = None,
        *,
        whole: bool = False,
    ) -> Truss:
        """Design the joints that `given` lacks, or that fail.

        Their slip changes the forces, so this goes round until the two agree. A joint that then
        fails under the moments that it attracts is designed again, for those as well.
        """
        geometry, gussets = self.geometry(choice), dict(given)
        response = response or self.analysed(geometry, gussets, whole=whole)
        earlier: dict[int, tuple[LoadCase, ...]] = {}
        bent: dict[int, Joint] = {}
        weak: Sequence[int] = self.nodes
        margin = 1.0
        for _ in range(MOST_ROUNDS):
            changed: set[int] = set()
            for node in [*bent] or self.by_load(geometry, response):
                if node in changed or (
                    not bent
                    and node in gussets
                    and self._holds(geometry, node, response, gussets[node])
                ):
                    continue
                # A joint that has failed once is designed for both sets of forces.
                joint = self.paired(geometry, node, response)
                if more := earlier.get(node, ()) + (bent[node].load_cases if bent else ()):
                    joint = replace(joint, load_cases=joint.load_cases + more)
                design = designer.design(joint, product)
                if design is None and bent:
                    return self._priced(choice, geometry, response, gussets, designer, weak=[node])
                if design is None:
                    return Truss(choice, gussets, NO_GUSSET - len(gussets), unbuilt=(node,))
                made = self.with_twin(geometry, node, design)
                if node in earlier:  # two joints that are not quite alike may have to part
                    made = {n: d for n, d in made.items() if self._holds(geometry, n, response, d)}
                gussets |= made
                changed |= made.keys()
                earlier |= {node: joint.load_cases}
            if changed:
                response = self.analysed(geometry, gussets, whole=whole)
                weak, bent = sorted(changed), {}
                continue
            restrained = RestrainedTruss(geometry, gussets, response)
            margin += RESTRAINED_MARGIN
            bent = _overstrained(restrained, margin)
            weak = [*bent] or _weak_members(restrained)
            if not bent:
                break
        truss = self._priced(choice, geometry, response, gussets, designer, weak=weak)
        if whole and truss.miss and self.governing:
            self.governing |= Governing.of(response)
        return replace(truss, confirmed=whole or not self.governing)

    def with_twin(self, geometry: GussetTruss, node: int, design: Design) -> dict[int, Design]:
        twin, places = geometry.twins.get(node, (node, []))
        return {node: design} if twin == node else {node: design, twin: mirrored(design, places)}

    def _holds(self, geometry: GussetTruss, node: int, response: Response, design: Design) -> bool:
        return holds(geometry.joint(node, response), design)

    def _priced(
        self,
        choice: Choice,
        geometry: GussetTruss,
        response: Response,
        gussets: Gussets,
        designer: JointDesigner,
        *,
        weak: Sequence[int],
    ) -> Truss:
        clashes = tuple(itertools.chain(*geometry.clashes(gussets)))
        weakened = (c for n, d in gussets.items() for c in net_sections(geometry, n, d, response))
        used = max(frame_utilisation(response), utilisation(weakened))
        sections = (choice[member.group] for member in geometry.frame.members)
        pieces = list(zip(sections, geometry.cut_lengths, strict=True))
        timber = self.stock.total(pieces, exact=True)
        faults = bool(weak) + len(clashes) + math.isinf(timber)
        faults += sum(not check.passed for check in seat_checks(geometry))
        joints = Bill.of(item for each in gussets.values() for item in designer.priced.items(each))
        return Truss(
            choice,
            dict(sorted(gussets.items())),
            miss=faults + (min(used, 100.0) if used > PASS else 0.0),
            cost=round(timber + joints.cost, 2),
            fasteners=sum(design.fastener_count for design in gussets.values()),
            mass=sum(self.stock.timbers[s].mass_per_length * length for s, length in pieces)
            + sum(map(panel_mass, gussets.values())),
            unbuilt=(*clashes, *weak),
            response=response,
        )


def _overstrained(restrained: RestrainedTruss, margin: float) -> dict[int, Joint]:
    """The joints that fail when they are semi-rigid, under the cases that would mend them."""
    found = {}
    for node, design in restrained.gussets.items():
        # Distances are met with nothing to spare, so only one that fails picks a case.
        checks = restrained.joint_checks(node)
        telling = (check for check in checks if not (check.detailing and np.all(check.passed)))
        ratios = [np.atleast_1d(check.utilisation) for check in telling]
        if max((each.max() for each in ratios), default=0.0) > PASS:
            joint = restrained.joint(node)
            cases = {
                int(each.argmax() % each.shape[-1]) for each in ratios if each.max() > NEARLY_FAILS
            }
            turned = as_rotations(joint, design, sorted(cases), margin)
            found[node] = replace(joint, load_cases=turned)
    for node, joint in dict(found).items():
        twin, places = restrained.truss.twins.get(node, (-1, []))
        if twin >= node and twin in found:  # the first of the two is designed for both
            found[node] = with_mirrored_loads(joint, found[twin], places)
    return found


def _weak_members(restrained: RestrainedTruss) -> list[int]:
    """The end nodes of the members that the gussets' moments overload."""
    members = zip(restrained.truss.frame.members, restrained.section_checks(), strict=True)
    return [m.nodes[end] for m, check in members if not np.all(check.passed) for end in (0, -1)]


class TrussSizing(Sizing):
    """The members of one thickness, analysed as their sections set them out."""

    def __init__(self, builder: TrussBuilder, thickness: float) -> None:
        options = [each[builder.sections.width[each] == thickness] for each in builder.options]
        super().__init__(builder.drawn, builder.stock, options, builder.budget)
        self.builder = builder

    def price_as_cut(self, choice: Choice, stock: CuttingCosts) -> None:
        """From now on, price pieces from that stock, at the lengths that `choice` cuts them to."""
        geometry, self.stock = self.builder.geometry(choice), stock
        self.lengths = [[] for _ in self.lengths]
        for member, length in zip(geometry.frame.members, geometry.cut_lengths, strict=True):
            self.lengths[member.group].append(length)

    def _response(self, choice: Choice) -> Response:
        self.budget.analyses += 1
        return self.builder.estimated(choice)
