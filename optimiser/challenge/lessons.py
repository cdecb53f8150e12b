"""What the full verification of a plan teaches the search about the plans that follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...engine.challenge import equilibrium, stability
from ...engine.challenge.loading import NOBODY, Case, sample_cases
from .detailer import Draft
from .ratios import Reading

NEAR = 0.85
"""A ratio above this is worth following in the case that gives it."""
MOST_FOLLOWED, MOST_BIAS = 64, 0.4
UNKNOWN = 0.03
"""What every load case is expected to add to a ratio that has not been verified."""
TIPPED = 0.12
"""Added to the ratio of lift-off, each time that a verification finds a case which tips."""


def carried_over(cases: Sequence[Case], footholds: Sequence[float], draft: Draft) -> list[Case]:
    """Those cases on the nearest footholds of a draft, which may have more or fewer."""
    if len(footholds) in (0, len(draft.rungs)):
        return list(cases)
    nearest = np.abs(np.subtract.outer(footholds, draft.footholds)).argmin(axis=1).tolist()
    return [
        case._replace(foothold=nearest[case.foothold]) if case.foothold != NOBODY else case
        for case in cases
    ]


@dataclass(frozen=True)
class Lessons:
    followed: tuple[Case, ...] = ()
    """The cases in which it found the worst. They join the sample."""
    bias: Mapping[str, float] = field(default_factory=dict)
    """What it still added to each ratio of that sample."""
    footholds: Sequence[float] = ()
    """The x of those that the cases number."""
    soft: bool = True
    """Whether buckling with soft laps came near enough to matter."""

    def cases(self, draft: Draft) -> list[Case]:
        return carried_over(self.followed, self.footholds, draft)

    def following(self, full: Reading) -> "Lessons":
        """With the worst case of each piece and screw that is near its limit, the worst first."""
        found = full.found
        members, joints = found.members, found.joints
        if members is None or joints is None:
            return Lessons()
        edges = joints.edge_risk[1:].min(axis=0)
        used = np.concatenate([members.utilisation, joints.resistance, edges, edges])
        cases = np.concatenate([members.case, joints.case, *joints.edge_case[1::2]])
        worst = (found.strained[cases[each]] for each in np.argsort(-used) if used[each] > NEAR)
        usual = set(sample_cases(found.built))
        new = dict.fromkeys(
            case._replace(bow=int(bool(case.bow))) for case in worst if case not in usual
        )
        kept = [*found.fallen[:2], *list(new)[: MOST_FOLLOWED * 3 // 4], *self.cases(full.draft)]
        soft = full.ratios.get(stability.SOFT_JOINTS.id, 0.0) > NEAR
        return Lessons(
            tuple(dict.fromkeys(kept))[:MOST_FOLLOWED], self.bias, full.draft.footholds, soft
        )

    def biased(self, full: Reading, sampled: Reading) -> "Lessons":
        """With what every load case adds to each ratio of the sample."""
        bias, lift_off = {}, equilibrium.LIFT_OFF.id
        for key, value in sampled.ratios.items():
            added = min(full.ratios.get(key, 0.0) - value, MOST_BIAS)
            # What was added before is forgotten only slowly, or the search would chase it.
            added = max(added, (3 * added + self.bias.get(key, 0.0)) / 4)
            bias[key] = round(max(added, -MOST_BIAS / 2), 4)
        bias.pop(stability.STANDING.id, None)
        # With a foot short, a leg may lift that the sample holds down.
        tipped = TIPPED * any(case.factors.state == "EQU" for case in full.found.fallen)
        bias[lift_off] = max(bias.get(lift_off, 0.0), self.bias.get(lift_off, 0.0), 0.0) + tipped
        return replace(self, bias=bias)
