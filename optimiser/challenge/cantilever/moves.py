"""The changes that only a cantilever has: of the screws in its gussets, and of its heel."""

import math
import random
from collections.abc import Iterator

from ..changes import MOST_SCREWS, SLIDE, Change, Move
from ..scoring import Candidate
from .frame import fewest_screws, passing

WIDER = 20.0
"""In mm: a step of a gusset's width."""
ROOMY = 0.88
"""A joint is given fewer screws only if it would then be used less than this."""


def moves(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan = current.draft.kit, current.plan
    for joint, count in _counts(current).items():
        if count < MOST_SCREWS:
            yield Move(f"more/{joint}", {f"count/{joint}": count + 1}, (joint,))
        if count > fewest_screws(kit, joint):
            yield Move(f"fewer/{joint}", {f"count/{joint}": count - 1}, (joint,), True)
    for node in current.draft.frame.owner:
        wider, gusset = plan.get(f"wider/{node}", 0.0), (f"gusset-{node}",)
        yield Move(f"more/gusset-{node}", {f"wider/{node}": wider + WIDER}, gusset)
        if wider:
            yield Move(f"fewer/gusset-{node}", {f"wider/{node}": wider - WIDER}, gusset, True)
    for node, bar in passing(plan).items():
        joint = f"{bar}@{node}"
        shift = 0.7 * plan.get(f"shift/{joint}", 0.0) + rng.gauss(0, SLIDE / 2)
        yield Move(f"shift/{joint}", {f"shift/{joint}": shift}, (joint, bar))
    if plan.get("cleat/tread", 1):
        yield Move("cleat/tread", {"cleat/tread": 0}, ("chord-1", "chord-1@h", "tread"), True)
    for count in {count for _, count in kit.rungs} - {1, plan["count/sleeper"]}:
        saves = count < plan["count/sleeper"]
        yield Move(
            f"count/sleeper/{count}", {"count/sleeper": count}, ("sleeper", "heel-shoe"), saves
        )


def refitted(current: Candidate) -> Change:
    """As many screws in every row as its forces need. Cures take none out."""
    change: Change = {}
    for node in current.draft.frame.owner:
        if (used := current.ratios.get(f"part/gusset-{node}", 0.0)) > 1:
            more = WIDER * math.ceil(4 * min(used - 1, 0.5))
            change[f"wider/{node}"] = current.plan.get(f"wider/{node}", 0.0) + more
    for joint, count in _counts(current).items():
        used = current.ratios.get(f"joint/{joint}", 0.0)
        if used > 1 and count < MOST_SCREWS:
            change[f"count/{joint}"] = min(math.ceil(count * min(used, 1.5)), MOST_SCREWS)
        elif (
            count > fewest_screws(current.draft.kit, joint)
            and used * count < ROOMY * (count - 1)
            and not current.aim.curing
        ):
            change[f"count/{joint}"] = count - 1
    return change


def _counts(current: Candidate) -> dict[str, int]:
    """The screws of each joint in one face."""
    return {lap.joint: len(lap.points) for lap in current.draft.frame.laps}
