"""A plane truss whose every joint is a pair of gussets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from ....catalogue.errors import InputError, suggest
from ....catalogue.tables import Catalogue
from ....catalogue.text import Text
from ....engine.checks import utilisation
from ....engine.frame.gussets import Gussets, GussetTruss, panel_mass
from ....engine.frame.heels import SettingOut
from ....engine.frame.splices import END_ALLOWANCE, Splices, distances, fewest_splices, spliced
from ....engine.frame.timber_frame import TimberFrame
from ....engine.frame.truss_geometry import joint_nodes, refuse_crossings
from ....engine.frame.truss_rules import check_joints
from ....engine.gusset.model import LEAST_THICKNESS
from ....optimiser.bill import Bill
from ....optimiser.frame.joints import JointDesigner
from ....optimiser.frame.steps import Budget, Choice
from ....optimiser.frame.truss_building import Truss, TrussBuilder
from ....optimiser.frame.trusses import JOINT_OBJECTIVES, TrussSearch
from ....optimiser.pareto import non_dominated
from ....optimiser.search import Found, Front, Settings
from ...report.presentation import Presentation
from ..gusset.problem import priced_products, read_design, space_of, write_design
from ..job import Assessment, Brief
from .report.truss import present_truss
from .schema import MAX_JOINTS, FrameStudy, SpliceTable
from .timber_job import Design, TimberJob

SECONDS = 45.0

_ONE_PRODUCT = Text(" All members have one thickness, and all joints one fastener and one panel.")
_MIXED = Text(" All members have one thickness, and each joint any allowed fastener and panel.")
_LOCAL = Text(" Mirror joints are alike. The search is local and proves nothing.")
_SPLICED = Text(
    '{name} is longer than any allowed bar, so it is spliced at "{nodes}", in the gussets.'
)
_FIRST = Text(
    " Sizing the members first and the joints afterwards gives {cost:.2f} € and {count} fasteners."
)
_NO_GUSSET = Text('"{name}" has no gusset. Add one, or remove them all to have them designed.')
_NO_PRODUCT = Text("At some joint no allowed fastener and panel fit the members. Allow others.")


def joint_designer(study: FrameStudy, catalogue: Catalogue, objective: str) -> JointDesigner:
    space = space_of(study.build, study.allow)
    return JointDesigner(
        priced_products(study.allow, catalogue), space, JOINT_OBJECTIVES[objective]
    )


def write_gussets(truss: GussetTruss, gussets: Gussets) -> list[dict[str, Any]]:
    return [
        {"node": truss.names[node], **write_design(truss.unloaded(node), design)}
        for node, design in sorted(gussets.items())
    ]


class GussetTrussJob(TimberJob):
    objectives = ("cost", "fasteners", "mass")
    measures = ("cost", "fasteners", "mass", "utilisation")

    def __init__(self, study: FrameStudy, catalogue: Catalogue) -> None:
        super().__init__(study, catalogue)
        self.nodes = joint_nodes(self.model)
        if not 0 < len(self.nodes) <= MAX_JOINTS:
            problem = Text('"gussets" takes 1 to {most} joints, not {count}. Use "pinned".')
            raise InputError(problem.format(most=MAX_JOINTS, count=len(self.nodes)), "joints")
        refuse_crossings(self.model)
        self.priced = priced_products(study.allow, catalogue)
        self.splices = self._splice()
        self.setting_out = SettingOut(self.model)
        self.geometry = cache(self._geometry)

    def brief(self) -> Brief:
        covers = Text(
            "One truss: its timber in whole bars, its gussets and their fasteners, with the labour "
            "of driving these. Anchors, bracing and other labour are not included."
        )
        return replace(super().brief(), covers=covers)

    def _geometry(self, choice: Choice) -> GussetTruss:
        return GussetTruss(self.setting_out, [self.stock.timbers[section] for section in choice])

    def _search(self, settings: Settings, objective: str) -> TrussSearch:
        budget = Budget(settings, SECONDS * max(1, len(self.nodes) / 10))
        builder = TrussBuilder(self.model, self.stock, self.options, budget)
        designer = joint_designer(self.study, self.catalogue, objective)
        return TrussSearch(builder, designer, objective, mixed=self.study.allow.mixed_products)

    @property
    def _truss_space(self) -> Text:
        return self.space + (_MIXED if self.study.allow.mixed_products else _ONE_PRODUCT) + _LOCAL

    def _splices_needed(self) -> Splices:
        """For each member that no allowed bar gives: the fewest joints that divide it enough."""
        timbers, frame, splices = self.stock.timbers, self.frame, {}
        shallowest = [
            min((timbers[s] for s in each), key=lambda t: t.depth) for each in self.options
        ]
        cut = GussetTruss(SettingOut(self.model), shallowest).cut_lengths
        for number, member in enumerate(frame.members):
            longest = max(max(timbers[each].lengths) for each in self.options[member.group])
            length, at = frame.cut_lengths[number], distances(frame, number)
            joints = [
                node
                for node in member.nodes[1:-1]
                if node in self.nodes and node not in {s.node for s in frame.supports}
            ]
            if max(cut[number], length) > longest:
                room = longest - max(cut[number] - length, 0.0) - END_ALLOWANCE
                places = fewest_splices([at[node] for node in joints], length, room)
                splices[number] = [node for node in joints if at[node] in places]
        return {member: nodes for member, nodes in splices.items() if nodes}

    def _read_splices(self, tables: Sequence[SpliceTable]) -> Splices:
        frame, splices = self.frame, defaultdict(list)
        members = {member.name: number for number, member in enumerate(frame.members)}
        for number, table in enumerate(tables, start=1):
            key = f"design.splices[{number}]"
            if table.member not in members:
                problem = Text('"{name}" is not a member. ').format(name=table.member)
                raise InputError(problem + suggest(table.member, members), f"{key}.member")
            inner = frame.members[members[table.member]].nodes[1:-1]
            joints = {frame.node_names[node]: node for node in inner if node in self.nodes}
            if table.node not in joints:
                problem = Text('"{name}" is not a joint along this member. ').format(
                    name=table.node
                )
                raise InputError(problem + suggest(table.node, joints), f"{key}.node")
            splices[members[table.member]].append(joints[table.node])
        return splices

    def _splice(self) -> list[dict[str, str]]:
        """Divide the members as the design says or, with no gussets drawn yet, as they need."""
        design, drawn = self.study.design, self.frame
        given = design is not None and (design.splices or design.gussets is not None)
        splices = self._read_splices(design.splices) if design and given else self._splices_needed()
        if splices:
            self.frame = spliced(drawn, splices)
            self.model = TimberFrame(self.frame)
        named = {
            drawn.members[m].name: [drawn.node_names[n] for n in at] for m, at in splices.items()
        }
        self.notices += [
            _SPLICED.format(name=name, nodes=", ".join(at)) for name, at in named.items()
        ]
        return [{"member": name, "node": node} for name, at in named.items() for node in at]

    def _designed(self, truss: Truss) -> Design:
        return replace(self.planned(truss.choice), gussets=truss.gussets)

    def search(self, settings: Settings) -> Found[Design]:
        if obstacle := self.too_long():
            return Found(design=None, space=self._truss_space, obstacle=obstacle)
        search = self._search(settings, settings.objective)
        best, first = search.run(), search.members_first
        space = self._truss_space
        extras: dict[str, object] = {"analyses": search.budget.analyses}
        if first is not None:
            space += _FIRST.format(cost=first.cost, count=int(first.fasteners))
            extras["members_first"] = {"cost": first.cost, "fastener_count": int(first.fasteners)}
        complete = len(best.gussets) == len(self.nodes)
        return Found(
            design=self._designed(best) if complete else None,
            space=space,
            obstacle="" if complete else _NO_PRODUCT,
            extras=extras,
        )

    def front(self, x: str, y: str, settings: Settings) -> Front[Design]:
        """Each end is the very search that `optimise` makes, with its own time."""
        searches, ends = [], []
        objectives = dict.fromkeys(m if m in self.objectives else "cost" for m in (x, y))
        for objective in () if self.too_long() else objectives:
            searches.append(search := self._search(settings, objective))
            ends.append(search.run())
            if search.budget.interrupted:
                break
            if "utilisation" in (x, y) and not ends[-1].miss:
                search.add_margins()
        trusses = [truss for search in searches for truss in search.found if not truss.miss]
        designs = [
            self._designed(t) for t in trusses or ends[:1] if len(t.gussets) == len(self.nodes)
        ]
        if trusses:
            values = {m: [getattr(t, m) for t in trusses] for m in self.objectives}
            if "utilisation" in (x, y):
                values["utilisation"] = [utilisation(self.assess(d).checks) for d in designs]
            designs = [designs[k] for k in non_dominated(values[x], values[y], values["cost"])]
        return Front(designs=tuple(designs), space=self._truss_space, exact=False)

    def cut_lengths(self, choice: Choice) -> Sequence[float]:
        return self.geometry(choice).cut_lengths

    def weighed_lengths(self, choice: Choice) -> Sequence[float]:
        return self.cut_lengths(choice)

    def write_design(self, design: Design) -> dict[str, Any]:
        gussets = write_gussets(self.geometry(design.choice), design.gussets)
        splices = {"splices": self.splices} if self.splices else {}
        return super().write_design(design) | splices | {"gussets": gussets}

    def read_choice(self) -> Choice:
        choice = super().read_choice()
        widths = sorted({self.stock.timbers[section].width for section in choice})
        if len(widths) > 1 or widths[0] < LEAST_THICKNESS:
            problem = Text(
                "the members are {widths} mm thick. The panels lie flat on all of them: give "
                "them one thickness, {least:g} mm or more."
            ).format(widths=" / ".join(f"{w:g}" for w in widths), least=LEAST_THICKNESS)
            raise InputError(problem, "design.sections")
        return choice

    def read_design(self) -> Design:
        design, table = super().read_design(), self.study.design
        assert table is not None
        names = {self.frame.node_names[node]: node for node in self.nodes}
        gussets = {}
        if table.gussets is None:
            gussets = dict(self._search(Settings(), "cost").joints_for(design.choice))
        for number, entry in enumerate(table.gussets or (), start=1):
            key = f"design.gussets[{number}]"
            if entry.node not in names or names[entry.node] in gussets:
                left = [name for name, node in names.items() if node not in gussets]
                problem = Text('"{name}" is not a joint still to be made. ').format(name=entry.node)
                raise InputError(problem + suggest(entry.node, left), f"{key}.node")
            joint = self.geometry(design.choice).unloaded(names[entry.node])
            gussets[names[entry.node]] = read_design(entry, joint, self.catalogue, key=key)
        for name, node in names.items():
            if node not in gussets:
                raise InputError(_NO_GUSSET.format(name=name), "design.gussets")
        return replace(design, gussets=dict(sorted(gussets.items())))

    def assess(self, design: Design) -> Assessment:
        geometry, gussets = self.geometry(design.choice), design.gussets
        response = geometry.analysed(geometry.slips(gussets))
        timber = self.assessed(design, response)
        items = [(line.offer, line.needed) for line in timber.bill.lines]
        items += [item for gusset in gussets.values() for item in self.priced.items(gusset)]
        mass = {"mass": round(timber.measures["mass"] + sum(map(panel_mass, gussets.values())), 4)}
        return replace(
            timber,
            checks=[*timber.checks, *check_joints(geometry, response, gussets)],
            bill=Bill.of(sorted(items, key=lambda item: item[0].group == "labour")),
            fastener_count=sum(gusset.fastener_count for gusset in gussets.values()),
            measures=mass,
            extras={**timber.extras, **mass},
        )

    def present(self, design: Design, assessment: Assessment) -> Presentation:
        geometry = self.geometry(design.choice)
        return present_truss(assessment.detail, assessment.checks, geometry, design.gussets)
