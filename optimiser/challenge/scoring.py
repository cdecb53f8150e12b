"""A plan's price and the engine's verdict on it, as one number that a search can go down."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...engine.arrays import Array
from ...engine.challenge import equilibrium, hands, service, solids, stability
from ...engine.challenge.joints import NEAR_AN_EDGE
from ...engine.challenge.loading import Case, climber_weight, sample_cases
from ...engine.challenge.model import Problem
from ...engine.challenge.verify import Assessment, assess
from .bill import cut_length
from .crossings import Crossing
from .detailer import Draft
from .joinery import MisfitError
from .kit import Kit
from .outline import Plan
from .packing import PACKED, pack

MARGIN = 0.006
"""The search aims this far inside each limit, since the cases that it leaves out add a little."""
MISFIT = 200.0
"""A piece that is this many millimetres too long or too low counts as a limit passed by 100 %."""
WATCHED, MOST_WATCHED = 0.7, 43
"""A first look at a change takes the cases that give ratios above the first, up to the second."""
NEAR = 0.85
"""A ratio above this is worth following in the case that gives it."""
MOST_FOLLOWED, MOST_BIAS = 64, 0.4
TIPPED = 0.12
"""Added to the ratio of lift-off, each time that a verification finds a case which tips."""
STEP = 0.03
"""Added to the excess of each limit that is passed."""
PER_SIZE = 0.0002
"""The share of the objective that one more different length to cut is worth."""
_WHOLE = (
    equilibrium.ALONG,
    equilibrium.ACROSS,
    equilibrium.SLIDING,
    stability.CRITICAL,
    stability.SOFT_JOINTS,
    stability.MECHANISM,
    service.ROLLER,
    service.CLEARANCE,
    service.REACH,
    hands.HANDHOLD,
)
_MEASURED = (hands.HANDHOLD.id, solids.STOCK_LENGTH.id, "path.rise", "path.stride")
"""Rules of geometry that the merit measures by other means."""


@dataclass(frozen=True)
class Aim:
    utilisation: float = 1.0
    weights: tuple[float, float, float] = (1.0, 0.0, 0.0)
    """Of the logarithms of the price, the count of screws and the mass."""
    budget: float | None = None
    """Where the objective alone would not keep the price down."""
    penalty: float = 1.0
    """The share of the objective that a limit passed by 100 % is worth."""
    stubborn: Mapping[str, float] = field(default_factory=dict)
    """What multiplies the penalty of each limit that has long been passed."""
    curing: bool = False
    """Only cures are wanted. Each saving would bring failures that the sample does not show."""
    margin: float = 0.0
    """Kept on every part and joint, beyond `MARGIN`."""


@dataclass(frozen=True)
class Lessons:
    """What the full verification of an ancestor showed."""

    followed: tuple[Case, ...] = ()
    """The cases in which it found the worst. They join the sample."""
    bias: Mapping[str, float] = field(default_factory=dict)
    """What it still added to each ratio of that sample."""
    soft: bool = True
    """Whether buckling with soft laps came near enough to matter."""


@dataclass(frozen=True)
class Guide:
    """For a first look at a change: the few cases that govern the plan as it was, and what the
    whole sample added to each of their ratios."""

    cases: tuple[Case, ...]
    added: Mapping[str, float]


@dataclass(frozen=True)
class Candidate:
    """Its analysis is only made when it is asked for, since its price alone may rule it out."""

    draft: Draft
    aim: Aim
    lessons: Lessons = Lessons()
    guide: Guide | None = None

    @classmethod
    def of(cls, kit: Kit, plan: Plan, aim: Aim, lessons: Lessons) -> "Candidate | None":
        try:
            return cls(Draft(kit, plan), aim, lessons)
        except MisfitError:
            return None

    def aimed(self, aim: Aim) -> "Candidate":
        """The same analysis, judged another way."""
        other = replace(self, aim=aim)
        kept = ("screened", "faults", "prices", "shares")
        vars(other).update({key: value for key, value in vars(self).items() if key in kept})
        return other

    def guided(self, guide: Guide | None) -> "Candidate":
        """The same plan, to be analysed another way."""
        other = replace(self, guide=guide)
        kept = ("prices", "shares", "objective")
        vars(other).update({key: value for key, value in vars(self).items() if key in kept})
        return other

    def guiding(self, rough: "Candidate | None" = None) -> Guide:
        """For changes of this plan. `rough` is a first look at it, if one has been had."""
        if rough is None or rough.guide is None:
            near = [key for key, ratio in self.ratios.items() if ratio > WATCHED]
            cases = self._governing(self.screened, sorted(near, key=lambda key: -self.ratios[key]))
            cases[:0] = self.lessons.followed[: MOST_WATCHED // 4]
            plain = tuple(dict.fromkeys(case._replace(bow=0) for case in cases))
            rough = self.guided(Guide(plain[:MOST_WATCHED], {}))
        assert rough.guide is not None
        own = rough._ratios(rough.screened)
        return replace(
            rough.guide,
            added={key: value - own.get(key, 0.0) for key, value in self.ratios.items()},
        )

    @property
    def plan(self) -> Plan:
        return self.draft.plan

    @cached_property
    def shares(self) -> dict[str, float]:
        """The price of each part by the millimetre, and of each joint."""
        draft, kit, shares = self.draft, self.draft.kit, defaultdict[str, float](float)
        for part, piece in zip(draft.parts, draft.pieces, strict=True):
            shares[part] += kit.worth(piece)
        for joint, screw in zip(draft.joints, draft.screws, strict=True):
            shares[joint] += kit.prices[screw.sku]
        return shares

    @cached_property
    def prices(self) -> tuple[float, float]:
        """On the order form by a quick cutting plan, and the same as a search feels it."""
        kit, lengths = self.draft.kit, defaultdict(list)
        whole = sloped = sum(kit.prices[screw.sku] for screw in self.draft.screws)
        for piece in self.draft.pieces:
            if piece.width:
                whole = sloped = whole + kit.worth(piece)
            else:
                lengths[piece.sku].append(cut_length(piece) + kit.problem.kerf)
        for sku, cuts in lengths.items():
            stock, price = kit.problem.store.timber[sku].length + kit.problem.kerf, kit.prices[sku]
            bars, felt = pack(np.array([cuts]), stock)[:, 0].tolist()
            whole, sloped = whole + price * bars, sloped + price * felt
        return whole, sloped

    @cached_property
    def objective(self) -> float:
        """As the search feels it."""
        return self._objective((1 - PACKED) * sum(self.shares.values()) + PACKED * self.prices[1])

    @property
    def exact_objective(self) -> float:
        """At the order form's price, and with a little of the other to break ties."""
        return 0.8 * self._objective(self.prices[0]) + 0.2 * self.objective

    def _objective(self, price: float) -> float:
        draft, aim, store = self.draft, self.aim, self.draft.kit.problem.store
        volume = sum(
            p.length * store.timber[p.sku].thickness * (p.width or store.timber[p.sku].width)
            for p in draft.pieces
        )
        # A cent is added, since a store may give everything away.
        measures = price + 0.01, len(draft.screws), volume
        objective = sum(w * math.log(each) for w, each in zip(aim.weights, measures, strict=True))
        if aim.budget is not None:
            objective += 3 * max(math.log((self.prices[0] + 0.01) / (aim.budget + 0.01)), 0.0)
        sizes = len({(piece.sku, round(piece.length)) for piece in draft.pieces})
        return objective + PER_SIZE * sizes

    @property
    def floor(self) -> float:
        """Its merit if it passes every check."""
        return self.objective + self.aim.penalty * self.misfit

    @property
    def misfit(self) -> float:
        return math.log1p(self.draft.misfit / MISFIT) + min(self.draft.misfit / 10, 1.0) * 4 * STEP

    @cached_property
    def screened(self) -> Assessment:
        design, also = self.draft.design, self.lessons.followed
        if self.guide:
            return assess(
                self._problem,
                design,
                screen=True,
                geometry=False,
                also=self.guide.cases,
                rough=True,
            )
        return assess(
            self._problem, design, screen=True, geometry=False, soft=self.lessons.soft, also=also
        )

    @cached_property
    def ratios(self) -> dict[str, float]:
        """Of each part, each joint and each rule of the whole. One over 1 fails."""
        if self.guide:
            own, added = self._ratios(self.screened), self.guide.added
            unseen = {key: value for key, value in added.items() if "/" not in key}
            return unseen | {
                key: value + added.get(key, MARGIN + self.aim.margin) for key, value in own.items()
            }
        bias, margin = self.lessons.bias, self.aim.margin
        return {
            key: value + bias.get(key, 0.0) + MARGIN + margin * ("/" in key)
            for key, value in self._ratios(self.screened).items()
        }

    @cached_property
    def excess(self) -> float:
        """As logarithms, no failure hides the others."""
        return sum(math.log(value) for value in self.ratios.values() if value > 1)

    @cached_property
    def penalties(self) -> dict[str, float]:
        """For each limit that is passed. Passing it at all costs something, or the search would
        spread one large failure into many small ones."""
        return {
            key: self.aim.penalty
            * self.aim.stubborn.get(key, 1.0)
            * (math.log(ratio) + min(2 * (ratio - 1), STEP))
            for key, ratio in self.ratios.items()
            if ratio > 1
        }

    @property
    def clear(self) -> bool:
        """Whether it may pass, as it does if it only falls short of the margins that are aimed
        at."""
        spared = MARGIN + self.aim.margin
        worst = max(
            value - (spared if "/" in key else MARGIN) for key, value in self.ratios.items()
        )
        return worst <= 1 and not self.draft.misfit and not self.faults

    @property
    def merit(self) -> float:
        """Lower is better, and 0.01 is worth 1 %."""
        return self.floor + sum(self.penalties.values())

    @cached_property
    def faults(self) -> int:
        """How many rules of geometry it breaks, of those that the merit does not count."""
        checks = self.screened.built.checks()
        return sum(not check.passed and check.id not in _MEASURED for check in checks)

    def _worth_following(self, found: Assessment) -> tuple[Case, ...]:
        """The worst case of each piece and screw that is near its limit, the worst first, and then
        those that were followed before."""
        members, joints = found.members, found.joints
        if members is None or joints is None:
            return ()
        used = np.concatenate([members.utilisation, joints.resistance, joints.edge_risk[1]])
        cases = np.concatenate([members.case, joints.case, joints.edge_case])
        worst = (found.strained[cases[each]] for each in np.argsort(-used) if used[each] > NEAR)
        usual = set(sample_cases(found.built))
        new = dict.fromkeys(
            case._replace(bow=int(bool(case.bow))) for case in worst if case not in usual
        )
        kept = [*found.fallen[:2], *list(new)[: MOST_FOLLOWED * 3 // 4], *self.lessons.followed]
        return tuple(dict.fromkeys(kept))[:MOST_FOLLOWED]

    def verified(self) -> "tuple[Assessment, Candidate]":
        """Under every load case, and this candidate with what those cases teach."""
        found = assess(self._problem, self.draft.design)
        return found, self._taught(found)

    def _taught(self, found: Assessment) -> "Candidate":
        full = self._ratios(found)
        draft = (
            Draft(self.draft.kit, {**self.plan, **moved})
            if (moved := self.nudges(found))
            else self.draft
        )
        resampled = Candidate(
            draft,
            self.aim,
            Lessons(
                self._worth_following(found),
                soft=full.get(stability.SOFT_JOINTS.id, 0.0) > 0.85,
            ),
        )
        bias = {}
        for key, value in resampled._ratios(resampled.screened).items():
            if key == stability.STANDING.id:
                continue
            added = min(full.get(key, 0.0) - value, MOST_BIAS)
            # What was added before is forgotten only slowly, or the search would chase it.
            added = max(added, (3 * added + self.lessons.bias.get(key, 0.0)) / 4)
            bias[key] = round(
                max(added, 0.0 if key == equilibrium.LIFT_OFF.id else -MOST_BIAS / 2), 4
            )
        # With a foot short, a leg may lift that the sample holds down.
        tipped = TIPPED * any(case.factors.state == "EQU" for case in found.fallen)
        bias[equilibrium.LIFT_OFF.id] = (
            max(
                bias.get(equilibrium.LIFT_OFF.id, 0.0),
                self.lessons.bias.get(equilibrium.LIFT_OFF.id, 0.0),
            )
            + tipped
        )
        taught = replace(resampled, lessons=replace(resampled.lessons, bias=bias))
        vars(taught)["screened"] = resampled.screened
        return taught

    @property
    def _problem(self) -> Problem:
        problem = self.draft.kit.problem
        site = replace(problem.site, ruler=self.plan["ruler"])
        return replace(
            problem,
            site=site,
            spare=problem.tolerance,
            required_mark=self.plan["mark"],
            farthest_wins=False,
        )

    def worst_rung(self, key: str) -> Crossing:
        """Of those that are made alike, the one whose screws are most used."""
        rungs, joints = (
            {each.name: each for each in self.draft.rungs if each.key == key},
            self.screened.joints,
        )
        used = (
            np.maximum(joints.resistance, joints.edge_risk.min(axis=0))
            if joints
            else np.zeros(len(self.draft.screws))
        )
        own = [
            (value, s.pieces[0])
            for value, s in zip(used.tolist(), self.draft.screws, strict=True)
            if s.pieces[0] in rungs
        ]
        return rungs[max(own)[1]]

    def nudges(self, found: Assessment) -> dict[str, float]:
        """The entries of a plan that set screws off the middle of a narrow face, away from the one
        edge that they load."""
        moves = self._nudged(found)[1] if found.joints else {}
        return {key: self.plan.get(key, 0.0) + move for key, move in moves.items() if move}

    def _nudged(self, found: Assessment) -> tuple[Array, dict[str, float]]:
        """Each screw's risk at an edge once it is best placed, and the moves along y to there."""
        assert found.joints is not None
        fixings, risk, moves = found.built.fixings, found.joints.edge_risk, {}
        last, best = np.flatnonzero(fixings.is_last), risk[1].copy()
        for screw, key in self.draft.nudgeable.items():
            now = self.plan.get(key, 0.0)
            if now or best[screw] > NEAR_AN_EDGE:
                across = found.built.solids.axes[
                    fixings.piece[last[screw]], fixings.side[last[screw]], 1
                ]
                ways = [(way, round(way * across)) for way in (0, 1, -1)]
                # It goes back to the middle if it is safe there.
                _, way, moves[key] = min(
                    (max(risk[1 + way, screw], NEAR_AN_EDGE) + 0.01 * abs(now + move), way, move)
                    for way, move in ways
                    if abs(now + move) <= 1
                )
                best[screw] = risk[1 + way, screw]
        return best, moves

    def _governing(self, found: Assessment, keys: list[str]) -> list[Case]:
        """The case that gives each of those ratios."""
        members, joints, draft = found.members, found.joints, self.draft
        if members is None or joints is None:
            return []
        kinds = {
            "part": (draft.parts, members.utilisation, members.case),
            "joint": (draft.joints, joints.resistance, joints.case),
            "edge": (draft.joints, joints.edge_risk[1], joints.edge_case),
        }
        cases = []
        for kind, _, name in (key.partition("/") for key in keys if "/" in key):
            names, used, case = kinds[kind]
            cases.append(found.strained[case[np.where(np.array(names) == name, used, -1).argmax()]])
        return list(dict.fromkeys(case._replace(bow=abs(case.bow)) for case in cases))

    def _ratios(self, found: Assessment) -> dict[str, float]:
        if found.members is None or found.joints is None or found.reactions is None:
            return {"analysis": 1e30}
        draft, ratios = self.draft, defaultdict[str, float](float)
        for kind, names, values in (
            ("part", draft.parts, found.members.utilisation / self.aim.utilisation),
            ("joint", draft.joints, found.joints.resistance / self.aim.utilisation),
            ("edge", draft.joints, self._nudged(found)[0]),
        ):
            worst: dict[str, float] = {}
            for name, value in zip(names, np.minimum(values, 20.0).tolist(), strict=True):
                worst[name] = max(worst.get(name, 0.0), value)
            ratios |= {f"{kind}/{name}": value for name, value in worst.items()}
        problem, lifts = found.built.problem, False
        for check in found.checks + hands.check_holds(found.built.holds, problem.climber):
            scale = 1.0 if check.detailing else self.aim.utilisation
            if check.rule in _WHOLE:
                ratios[check.id] = min(check.utilisation / scale, 20.0)
            elif check.rule is stability.STANDING:
                # What falls is checked to first order only, and must not gain by that.
                ratios[check.id] = 50.0 * (not check.passed)
            elif check.rule is service.MARK:
                ratios[check.id] = 1 - MARGIN + (check.demand - check.capacity + 0.5) / MISFIT / 2
            elif check.rule is equilibrium.LIFT_OFF:
                lifts = not check.passed
                if self.aim.utilisation < 1:
                    ratios["reserve"] = min(check.utilisation / scale, 5.0)
        # A support may start with nothing on it, so what it keeps is set against the climber.
        kept = found.reactions[:, 0].min() / max(climber_weight(problem), 100.0)
        ratios[equilibrium.LIFT_OFF.id] = min(max(1.15 - 3 * float(kept), 1.03 * lifts), 5.0)
        return ratios
