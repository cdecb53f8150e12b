"""Members and gussets of a plane truss, chosen together.

The panels lie flat on every member, so a truss has one thickness. The search has four steps.

1. For each thickness, the frame's own search sizes the members as if joints were free.
2. The cheapest of those trusses is given its gussets, all of one fastener and one panel
   (product_ranking.py). Where a joint finds no room, or the slip of the joints makes the truss
   fail, a member is deepened or given a stronger grade.
3. A local search tries the other thicknesses, and changes one section at a time. A deeper member
   wins where it saves more in its joints than it costs. A rule of thumb for that saving says which
   change to build next.
4. The products that other joints would prefer are tried throughout. If the study allows products
   to be mixed, each joint then takes its own.

Designing joints is what takes the time, so the usual effort is a number of gusset searches. That
makes the answer the same on every machine. With a time limit, the search goes on while it gains.
Where combinations are many, it follows those that govern, and confirms its answer under all.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...catalogue.errors import InputError
from ...engine.frame.gussets import Gussets, panel_mass
from ...engine.frame.rules import frame_utilisation
from ...engine.gusset.model import Design, Product
from .joints import ROOM_FOR_SLIP, JointDesigner
from .search import NEAR_MISS, Goal, Search
from .steps import PASS, Choice
from .truss_building import Truss, TrussBuilder, TrussSizing

SEARCHES_A_JOINT = 1.0
"""The usual effort: one building of a symmetric truss, and one or two changes."""
FEW_JOINTS, SMALL_TRUSS_SEARCHES = 4, 16
"""A truss with so few joints is quick to build, and is searched as if there were time to spare."""
FOR_FASTENERS = 4.0
"""Timber is free under that objective, so many more sections are worth trying."""
MARGINS = (0.9, 0.8, 0.7, 0.6, 0.5)
CRAMPING = 1600.0
"""A member h mm deep is expected to add this over h², as a share, to its part of each joint."""
USUAL_DOUBT, UNHURRIED_DOUBT = 0.0, 0.25
"""The share of those joints by which a change may seem to lose, and still be tried."""
NEAR_DEPTH = 55.0
"""A move changes a depth by this many mm at most, which is two sizes."""
LEAST_DEPTH = 60.0
"""A shallower member has room for one row of fasteners. The search starts from deeper ones."""
DEARER_TIMBER = 1.15
"""Thicknesses are sized from the thinnest, until their timber costs this many times the least."""
MOST_MENDS = 6
THOROUGH = 3.0
"""The effort of the last gusset searches under a time limit, over the usual."""

Start = tuple[TrussSizing, Choice]

JOINT_OBJECTIVES = {"cost": "cost", "fasteners": "fasteners", "mass": "panel_area"}


class TrussSearch:
    """One objective. `found` holds every truss that was built, whether or not it passes."""

    def __init__(
        self, builder: TrussBuilder, designer: JointDesigner, objective: str, *, mixed: bool = False
    ) -> None:
        self.builder, self.designer, self.budget = builder, designer, builder.budget
        self.objective, self.mixed = objective, mixed
        self.found: list[Truss] = []
        self.members_first: Truss | None = None
        """The members sized alone, and their joints designed afterwards."""
        self.products: dict[float, Product] = {}
        """What the best truss of each thickness is made with."""
        self.cramping = CRAMPING
        self._cost_of = cache(lambda design: designer.priced.bill(design).cost)
        self._tried: dict[Choice, Truss] = {}
        self._small = len(builder.nodes) <= FEW_JOINTS
        searches = SMALL_TRUSS_SEARCHES if self._small else SEARCHES_A_JOINT * len(builder.nodes)
        self.renew(searches * (FOR_FASTENERS if objective == "fasteners" else 1))

    def renew(self, searches: float) -> None:
        """Allow so many more gusset searches."""
        self._most_searches = self.designer.searches + searches

    def rank(self, truss: Truss) -> tuple[float, float, float]:
        return truss.miss, getattr(truss, self.objective), truss.cost

    @property
    def best(self) -> Truss:
        return min(self.found, key=self.rank)

    def run(self) -> Truss:
        starts = self.starts()
        try:
            first = self.mended(*starts[0])
            self.members_first = None if first.miss else first
            for sizing, choice in starts[1:]:
                if self.best.miss and not self.budget.spent and sizing.utilisation(choice) <= PASS:
                    self.mended(sizing, choice)
            self.improve(starts)
            self.try_products()
        except KeyboardInterrupt:
            self.budget.interrupted = True
            if not self.found:
                raise
        return self.completed(self.confirmed())

    def confirmed(self) -> Truss:
        """The best truss that passes under every combination, or else the nearest miss."""
        while not (best := self.best).confirmed and not best.miss:
            self.confirm(best)
        return best

    def confirm(self, truss: Truss) -> Truss:
        """Judge a truss under every combination. One that fails is sized and mended again."""
        self.found = [each for each in self.found if each is not truss]
        whole = self.builder.joined(
            truss.choice, self.designer, truss.product, truss.gussets, whole=True
        )
        self._tried[truss.choice] = self._keep(whole)
        if whole.miss and not self.budget.spent:  # the builder now follows what it overlooked
            return self.mended(*self.sized(self._thickness(truss.choice)))
        return whole

    def add_margins(self) -> None:
        """Also build the truss with members and joints kept to some lower utilisations."""
        usual = self.designer
        for limit in MARGINS:
            if not self.budget.spent:
                designer = JointDesigner(usual.priced, usual.space, usual.objective, limit)
                self._keep(self.builder.build(self.starts(limit)[0][1], designer, None))

    def starts(self, limit: float = 1.0) -> list[Start]:
        """For each thickness, the best members were joints free; the best of those first."""
        widths, options = self.builder.sections.width, self.builder.options
        ranked: list[tuple[tuple[bool, float, float], Start]] = []
        for thickness in sorted(set.intersection(*(set(widths[each]) for each in options))):
            sizing, choice = self.sized(thickness, limit)
            value = sizing.mass(choice) if self.objective == "mass" else sizing.cost(choice)
            miss = max(sizing.utilisation(choice) - limit * PASS, 0.0)
            ranked.append(((not sizing.cuttable, miss, value), (sizing, choice)))
            *fault, least = min(rank for rank, _ in ranked)
            dearer = not any(fault) and not miss and value > DEARER_TIMBER * least
            if dearer and self.objective != "fasteners":
                break
        return [start for _, start in sorted(ranked, key=lambda pair: pair[0])]

    def sized(self, thickness: float, limit: float = 1.0, least: Choice | None = None) -> Start:
        """The best members of one thickness, none of them shallower than in `least`."""
        sizing = TrussSizing(self.builder, thickness)
        allowed, depth = sizing.options, sizing.sections.depth
        floors = depth[list(least)] if least else [LEAST_DEPTH] * len(allowed)
        sizing.options = [
            each[depth[each] >= min(floor, depth[each].max())]
            for each, floor in zip(allowed, floors, strict=True)
        ]
        goal = Goal(0.0, 1.0, limit) if self.objective == "mass" else Goal(limit=limit)
        near_miss = NEAR_MISS if self._unhurried or self._small else 1.0
        choice = Search(sizing, goal, near_miss).run(starts=0, prove=False).choice
        sizing.options = allowed
        return sizing, self.builder.in_one_grade(choice)

    def mended(self, sizing: TrussSizing, choice: Choice, steps: int = MOST_MENDS) -> Truss:
        """Deepen members until their joints can be made and the whole passes, as one would."""
        truss, mesh = self.tried(choice), self.builder.drawn.mesh
        depth, strength = sizing.sections.depth, sizing.sections.f_m
        for step in range(steps):
            if not truss.miss or self.budget.spent or sizing.utilisation(choice) > PASS:
                break
            deeper = {}
            cramped = set(mesh.group[np.isin(mesh.ends, truss.unbuilt).any(axis=1)].tolist())
            for group in sorted(cramped) or range(len(choice)):
                options = sizing.options[group][depth[sizing.options[group]] > depth[choice[group]]]
                if len(options):
                    deeper[group] = int(
                        min(options, key=lambda each: (depth[each], -strength[each]))
                    )
            moves = [(*choice[:g], option, *choice[g + 1 :]) for g, option in deeper.items()]
            if cramped:  # first the shallowest member, which leaves least room; then all of them
                moves.sort(key=lambda move: np.sum(1 / depth[list(move)]))
                moves[:0] = [tuple(deeper.get(g, each) for g, each in enumerate(choice))] * (
                    step > 0
                )
            else:
                moves = self._stiffer(sizing, truss, moves)
            moves = list(map(self.builder.in_one_grade, moves))
            following = next((move for move in moves if sizing.utilisation(move) <= PASS), choice)
            if following == choice:
                break
            truss = self.tried(choice := following)
        return truss

    def _stiffer(self, sizing: TrussSizing, truss: Truss, deeper: list[Choice]) -> list[Choice]:
        """For a truss that fails by the slip of its real joints: those moves and the stronger
        grades, judged with the same joints. The cheapest that would pass comes first."""
        builder, choice, sections = self.builder, truss.choice, sizing.sections
        stronger = [
            (*choice[:group], option, *choice[group + 1 :])
            for group, (own, options) in enumerate(zip(choice, sizing.options, strict=True))
            for option in options[sections.depth[options] == sections.depth[own]].tolist()
            if sections.f_m[option] > sections.f_m[own]
        ]

        def rank(move: Choice) -> tuple[float, float]:
            try:
                used = frame_utilisation(builder.analysed(builder.geometry(move), truss.gussets))
            except InputError:  # these depths leave a short member nothing between its cuts
                used = math.inf
            return max(used, ROOM_FOR_SLIP), sizing.cost(move)

        return sorted(dict.fromkeys(map(builder.in_one_grade, deeper + stronger)), key=rank)

    def improve(self, starts: Sequence[Start]) -> None:
        """Build the other thicknesses and the changes of section, the most promising first.

        The changes are those of the best truss; with time to spare, of each thickness's best.
        """
        sizings = {sizing.sections.width[choice[0]]: sizing for sizing, choice in starts}
        while not self._stopped and not (best := self.best).miss:
            passing = sorted((each for each in self.found if not each.miss), key=self.rank)
            leaders = {self._thickness(each.choice): each for each in reversed(passing)}
            changes = {choice: self._change(sizing, choice, best) for sizing, choice in starts}
            for base in leaders.values() if self._unhurried else [best]:
                sizing = sizings[self._thickness(base.choice)]
                behind = self.rank(base)[1] - self.rank(best)[1]
                for choice in map(self.builder.in_one_grade, self._moves(sizing, base.choice)):
                    changes.setdefault(choice, behind + self._change(sizing, choice, base))
            hopeful = (c for c in sorted(changes, key=changes.__getitem__) if changes[c] < 0)
            for choice in (each for each in hopeful if each not in self._tried):
                sizing = sizings[self._thickness(choice)]
                if self._stopped:
                    return
                if sizing.utilisation(choice) <= PASS:
                    is_start = any(choice == start for _, start in starts)
                    self.mended(sizing, choice) if is_start else self.tried(choice)
                    break
            else:
                return

    def _thickness(self, choice: Choice) -> float:
        return float(self.builder.sections.width[choice[0]])

    @property
    def _unhurried(self) -> bool:
        return self.budget.settings.time is not None

    def try_next_products(self, count: int) -> None:
        """Build the best sections again, in so many more of the products that should cost least."""
        best, builder = self.best, self.builder
        if best.miss:
            return
        built = {each.product for each in self.found if each.choice == best.choice}
        ranked = builder.ranked_products(best.choice, self.designer)
        for product in [each for each in ranked if each not in built][:count]:
            if not self.budget.spent:
                self._keep(builder.joined(best.choice, self.designer, product, {}, best.response))
        if (chosen := self.best.product) is not None:
            self.products[self._thickness(best.choice)] = chosen

    def try_products(self) -> None:
        """On the best sections: the products that the joints would choose for themselves."""
        best, builder, designer = self.best, self.builder, self.designer
        unhurried = self._unhurried
        affordable = self.designer.searches + len(builder.nodes) / 2 <= self._most_searches
        if best.miss or not (affordable or unhurried or self.mixed):
            return
        geometry = builder.geometry(best.choice)
        response = builder.analysed(geometry, best.gussets)
        nodes = [n for n in best.gussets if n <= geometry.twins.get(n, (n,))[0]]
        nodes.sort(key=lambda node: -len(best.gussets[node].groups))
        tried, effort = {best.product}, THOROUGH if unhurried else 1.0
        own = {}
        for node in nodes if unhurried or self.mixed else nodes[:1]:
            joint = builder.paired(geometry, node, response)
            if not self.budget.spent and (design := designer.design(joint, None, effort)):
                own[node] = design
                if design.product == best.product:
                    if self._cost_of(design) < self._cost_of(best.gussets[node]):
                        given = {**best.gussets, **builder.with_twin(geometry, node, design)}
                        self._keep(builder.joined(best.choice, designer, best.product, given))
                elif design.product not in tried:
                    tried.add(design.product)
                    given = builder.with_twin(geometry, node, design)
                    self._keep(
                        builder.joined(best.choice, designer, design.product, given, response)
                    )
        for node in nodes if unhurried or self.mixed else ():
            best = self.best
            if self.budget.spent:
                break
            joint = builder.paired(geometry, node, response)
            if (
                design := own.get(node)
                if self.mixed
                else designer.design(joint, best.product, effort)
            ):
                given = {**best.gussets, **builder.with_twin(geometry, node, design)}
                self._keep(builder.joined(best.choice, designer, best.product, given))

    def tried(self, choice: Choice) -> Truss:
        if choice not in self._tried:
            thickness = self._thickness(choice)
            truss = self.builder.build(choice, self.designer, self.products.get(thickness))
            if truss.product and not truss.miss:
                self.products[thickness] = truss.product
            self._tried[choice] = self._keep(truss)
        return self._tried[choice]

    def completed(self, truss: Truss) -> Truss:
        """A truss that fails still gets a gusset at every node, to show what stops it."""
        gussets = dict(truss.gussets)
        if len(gussets) < len(self.builder.nodes):
            geometry = self.builder.geometry(truss.choice)
            response = self.builder.estimated(truss.choice)
            for node in (node for node in self.builder.nodes if node not in gussets):
                joint = self.builder.paired(geometry, node, response)
                design = self.designer.design(joint, None) or self.designer.nearest_miss(joint)
                gussets |= self.builder.with_twin(geometry, node, design) if design else {}
        return replace(truss, gussets=dict(sorted(gussets.items())))

    def joints_for(self, choice: Choice) -> Gussets:
        """The best gussets for sections that are already chosen."""
        self.tried(choice)
        self.try_products()
        return self.completed(self.confirmed()).gussets

    def _keep(self, truss: Truss) -> Truss:
        self.found.append(truss)
        self.budget.report()
        return truss

    @property
    def _stopped(self) -> bool:
        """Some of the time is kept for the last step."""
        enough = self.designer.searches >= self._most_searches
        return self.budget.used > 0.7 or (enough and self.budget.settings.time is None)

    def _moves(self, sizing: TrussSizing, choice: Choice) -> Iterator[Choice]:
        """A group takes a section of nearly its depth, or another group's; or two take one."""
        depth = sizing.sections.depth
        for group, options in enumerate(sizing.options):
            near = np.abs(depth[options] - depth[choice[group]]) <= NEAR_DEPTH
            for option in options[near | np.isin(options, choice)].tolist():
                yield (*choice[:group], option, *choice[group + 1 :])
        for pair in itertools.combinations(sorted(set(choice)), 2):
            for option in pair:
                merged = tuple(option if each in pair else each for each in choice)
                if all(each in sizing.options[group] for group, each in enumerate(merged)):
                    yield merged

    def _change(self, sizing: TrussSizing, choice: Choice, truss: Truss) -> float:
        """What these sections may add to a truss's objective, at best."""
        mesh, depth = self.builder.drawn.mesh, sizing.sections.depth
        if self.objective == "mass":
            change = sizing.mass(choice) - sizing.mass(truss.choice)
            joints = {node: panel_mass(design) for node, design in truss.gussets.items()}
        elif self.objective == "cost":
            change = sizing.cost(choice) - sizing.stock.total(sizing.pieces(truss.choice))
            joints = {node: self._cost_of(design) for node, design in truss.gussets.items()}
        else:  # thicker timber takes larger fasteners
            change = truss.fasteners * (self._thickness(truss.choice) / self._thickness(choice) - 1)
            joints = {node: design.fastener_count for node, design in truss.gussets.items()}
        doubt, touched = UNHURRIED_DOUBT if self._unhurried or self._small else USUAL_DOUBT, set()
        for group, (new, old) in enumerate(zip(choice, truss.choice, strict=True)):
            if new != old:
                nodes = joints.keys() & set(mesh.ends[mesh.group == group].ravel().tolist())
                at_stake = sum(joints[n] * self._share(group, n, truss.gussets[n]) for n in nodes)
                change += self.cramping * (depth[new] ** -2 - depth[old] ** -2) * at_stake
                touched |= nodes
        return float(change - doubt * sum(map(joints.__getitem__, touched)))

    def _share(self, group: int, node: int, design: Design) -> float:
        """How much of a joint depends on a group: its own fasteners, and as many that face them."""
        drawn = self.builder.drawn
        members = zip(drawn.mesh.members_at(node), design.groups, strict=True)
        own = sum(len(points) for m, points in members if drawn.frame.members[m].group == group)
        return min(2 * own / sum(map(len, design.groups)), 1.0)
