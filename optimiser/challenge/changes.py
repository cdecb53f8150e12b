"""What a change to a plan is, and the parts that it bears on."""

from dataclasses import dataclass

from .outline import MAST
from .scoring import Candidate

Change = dict[str, float]
MOST_SCREWS = 6
"""In one row."""
SLIDE = 40.0
"""A typical move of a row of screws along its rail, in mm."""


@dataclass(frozen=True)
class Move:
    """`parts` are the parts and joints that it may cure, or that must have strength to spare."""

    name: str
    change: Change
    parts: tuple[str, ...]
    saves: bool = False
    frees: str = ""
    """The SKU that it takes pieces out of, which may spare a whole length."""


def bars_with_joints(current: Candidate) -> dict[str, list[str]]:
    """Each bar, with its joints."""
    found: dict[str, list[str]] = {name: [name] for name in current.draft.frame.bars}
    for lap in current.draft.frame.laps:
        for bar in (lap.link, lap.host):
            found[bar.name].append(lap.joint)
    found[MAST] += ["handle", "rung@mast"] + ["leg"] * int(current.plan["legs"])
    return found
