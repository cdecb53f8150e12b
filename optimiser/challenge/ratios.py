"""The engine's verdict on a draft, as a ratio for each of its parts, joints and rules.

A ratio over 1 fails. Its key is `part/`, `joint/` or `edge/` and a name, or the id of a rule of the
whole.
"""

from collections.abc import Iterable

import numpy as np

from ...engine.arrays import Array
from ...engine.challenge import equilibrium, hands, service, stability
from ...engine.challenge.joints import NEAR_AN_EDGE
from ...engine.challenge.loading import Case, climber_weight
from ...engine.challenge.rules import Indices
from ...engine.challenge.verify import Assessment
from .detailer import Draft

MARGIN = 0.006
"""The search aims this far inside each limit, since the cases that it leaves out add a little."""
MISFIT = 200.0
"""A piece that is this many millimetres too long or too low counts as a limit passed by 100 %."""
NUDGED = 1.12
"""What setting a screw off centre is expected to multiply its ratio by."""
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


class Reading:
    """`utilisation` is the share of each resistance that may be used."""

    def __init__(self, draft: Draft, found: Assessment, utilisation: float) -> None:
        self.draft, self.found = draft, found
        self.nudges: dict[str, float] = {}
        """The entries of a plan that set screws off the middle of a narrow face, away from the one
        edge that they load."""
        self.ratios = {"analysis": 1e30}
        self._kinds: dict[str, tuple[list[str], Array, Indices]] = {}
        members, joints = found.members, found.joints
        if members is None or joints is None:
            return
        risk, pried = self._nudge()
        self._kinds = {
            "part": (draft.parts, members.utilisation / utilisation, members.case[None]),
            "joint": (draft.joints, joints.resistance * pried / utilisation, joints.case[None]),
            # A screw that loads both edges does so in two cases.
            "edge": (draft.joints, risk, joints.edge_case[1::2]),
        }
        self.ratios, self._items = {}, dict[str, int]()
        for kind, (names, values, _) in self._kinds.items():
            # The worst comes last, and so stays.
            items = {names[item]: item for item in values.argsort().tolist()}
            for name in dict.fromkeys(names):
                self._items[f"{kind}/{name}"] = item = items[name]
                self.ratios[f"{kind}/{name}"] = min(float(values[item]), 20.0)
        self.ratios |= self._of_the_whole(utilisation)

    def cases(self, keys: Iterable[str]) -> list[Case]:
        """Those that give these ratios of parts and joints, each once."""
        rows = (
            self._kinds[key.partition("/")[0]][2][:, self._items[key]] for key in keys if "/" in key
        )
        cases = (self.found.strained[int(number)] for row in rows for number in row)
        return list(dict.fromkeys(case._replace(bow=abs(case.bow)) for case in cases))

    def _nudge(self) -> tuple[Array, Array]:
        """Each screw's risk at an edge once it is best placed, and what that does to its ratio."""
        found, plan = self.found, self.draft.plan
        assert found.joints is not None
        fixings, risk = found.built.fixings, found.joints.edge_risk
        last, best, pried = np.flatnonzero(fixings.is_last), risk[0].copy(), np.ones(len(risk[0]))
        for screw, key in self.draft.nudgeable.items():
            now = plan.get(key, 0.0)
            if now or best[screw] > NEAR_AN_EDGE:
                passed = last[screw]
                across = found.built.solids.axes[fixings.piece[passed], fixings.side[passed], 1]
                used, options = found.joints.resistance[screw], []
                for way in (0, 1, -1):
                    then = round(way * across)
                    factor = NUDGED ** (abs(then) - abs(now))
                    # It goes back to the middle if it is safe there.
                    worse = max(risk[2 + way, screw], used * factor, NEAR_AN_EDGE)
                    options.append((worse + 0.01 * (abs(then) + (then != now)), way, then, factor))
                _, way, then, factor = min(options)
                best[screw], pried[screw] = risk[2 + way, screw], max(factor, 1.0)
                if then != now:
                    self.nudges[key] = then
        return best, pried

    def _of_the_whole(self, utilisation: float) -> dict[str, float]:
        found, ratios = self.found, {}
        assert found.reactions is not None
        problem, lifts = found.built.problem, False
        for check in found.checks + hands.check_holds(found.built.holds, problem.climber):
            scale = 1.0 if check.detailing else utilisation
            if check.rule in _WHOLE:
                ratios[check.id] = min(check.utilisation / scale, 20.0)
            elif check.rule is stability.STANDING:
                # What falls is checked to first order only, and must not gain by that.
                ratios[check.id] = 50.0 * (not check.passed)
            elif check.rule is service.MARK:
                ratios[check.id] = 1 - MARGIN + (check.demand - check.capacity + 0.5) / MISFIT / 2
            elif check.rule is equilibrium.LIFT_OFF:
                lifts = not check.passed
                if utilisation < 1:
                    ratios["reserve"] = min(check.utilisation / scale, 5.0)
        # A support may start with nothing on it, so what it keeps is set against the climber.
        kept = found.reactions[:, 0].min() / max(climber_weight(problem), 100.0)
        ratios[equilibrium.LIFT_OFF.id] = min(max(1.09 - 3 * float(kept), 1.03 * lifts), 5.0)
        return ratios
