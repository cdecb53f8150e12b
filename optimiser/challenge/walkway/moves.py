"""The changes that only a walkway has: of its links, and of the rows of screws in its laps."""

import math
import random
from collections.abc import Iterator

import numpy as np

from ..changes import MOST_SCREWS, SLIDE, Change, Move, bars_with_joints
from ..frame import TWIN
from ..joinery import HOPED
from ..layouts import STEPS
from ..outline import MAST
from ..scoring import Candidate
from .frame import WalkwayFrame, takes_tips

CAUTION = 0.6
"""In mm: kept from an edge, since moving a screw turns its force."""


def moves(current: Candidate, rng: random.Random) -> list[Move]:
    return [*_of_links(current, rng), *_of_laps(current, rng), *_of_feet(current, rng)]


def refitted(current: Candidate) -> Change:
    """Every row of screws, fitted to its forces."""
    joints = {lap.joint for lap in current.draft.frame.laps if len(lap.points) > 1}
    return {k: v for joint in sorted(joints) for k, v in row_room(current, joint).items()}


def _of_links(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan, frame, around = (
        current.draft.kit,
        current.plan,
        current.draft.frame,
        bars_with_joints(current),
    )
    for name in dict.fromkeys(lap.link.name for lap in frame.laps):
        if name == "post" or name.endswith(TWIN):
            continue
        bar, own, twinned = frame.bars[name], tuple(around[name]), int(name + TWIN in frame.bars)
        hosts = [lap.host.name for lap in frame.laps if lap.link is bar]
        twisted = (
            *own,
            *hosts,
            *(f"{kind}@{host}" for kind in ("rung", "brace") for host in (name, *hosts)),
        )
        if not twinned:
            yield Move(f"side/{name}", {f"side/{name}": -plan.get(f"side/{name}", 1)}, twisted)
        counts = {
            f"count/{joint}": plan.get(f"count/{joint}", 1)
            for joint in own[1:]
            if joint.startswith(name)
        }
        for index, section in enumerate(kit.sections if twinned and takes_tips(name) else ()):
            if section is not (twin_section := frame.bars[name + TWIN].section):
                saves = kit.rate(section) < kit.rate(twin_section)
                yield Move(f"twin/{name}/{index}", {f"section/{name}{TWIN}": index}, own, saves)
        pieces = (twinned,) if name in (MAST, "raker") else (0, 1)
        for index, section in enumerate(kit.sections):
            for twin in pieces:
                if (section, twin) == (bar.section, twinned) or (
                    takes_tips(name) and section is not kit.rail
                ):
                    continue
                dearer = kit.rate(section) * (1 + twin) / kit.rate(bar.section) / (1 + twinned)
                if not 0.3 < dearer < 2.4:
                    continue
                change: Change = {f"section/{name}": index, f"twin/{name}": twin}
                strained = max(current.ratios.get(f"joint/{key[6:]}", 0.0) for key in counts)
                for key, count in counts.items():
                    needed = count * max(strained, 0.6) * (1 + twinned) / (1 + twin)
                    needed = count if twin and takes_tips(name) else needed
                    narrow = section.width < 2 * kit.distances.loaded_edge
                    change[key] = 1 if narrow else min(math.ceil(needed - 0.1), MOST_SCREWS)
                    change[key.replace("count", "long")] = int(narrow and strained > 0.7)
                if twin and takes_tips(name):
                    change[f"section/{name}{TWIN}"] = rng.choice((0, 0, min(1, index), index))
                if twinned and not twin:
                    change[f"side/{name}"] = rng.choice((1, -1))
                yield Move(
                    f"make/{name}/{index}/{twin}",
                    change,
                    twisted if twin > twinned else own,
                    dearer < 1,
                    bar.section.sku * (section is not bar.section and dearer < 1.7),
                )


def _of_laps(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan, frame = current.draft.kit, current.plan, current.draft.frame
    joints = {lap.joint: (len(lap.points), lap.link, lap.host.name) for lap in frame.laps[::-1]}
    assert isinstance(frame, WalkwayFrame)
    joints["leg"] = len(frame.leg_screws), frame.bars["leg"], MAST
    for joint, (count, link, host) in joints.items():
        own, key = (joint,), f"count/{joint}"
        if count < MOST_SCREWS and link.section.width >= 2 * kit.distances.loaded_edge:
            yield Move(f"more/{joint}", {key: count + 1} | row_room(current, joint), own)
        if count > max(kit.problem.min_screws_per_joint, 1 + (joint in ("post", "leg"))):
            yield Move(f"fewer/{joint}", {key: count - 1}, own, True)
        if len(kit.screws(link.breadth)) > 1 and link.section.width < 2 * kit.distances.loaded_edge:
            long = plan.get(f"long/{joint}", 0)
            yield Move(f"long/{joint}", {f"long/{joint}": 1 - long}, own, bool(long))
        if joint == "post":
            yield Move(
                "spread/post", {"overlap": plan["overlap"] + rng.gauss(0, STEPS["overlap"])}, own
            )
        elif count > 1:
            spread = plan.get(f"spread/{joint}", 1.0) * math.exp(rng.gauss(0, 0.5))
            yield Move(f"spread/{joint}", {f"spread/{joint}": min(max(spread, 0.3), 3.0)}, own)
        if "@" in joint and count > 1:
            room = row_room(current, joint)
            yield Move(
                f"row/{joint}", room | {f"spread/{joint}": rng.choice((1.0, 1.0, 0.7, 0.0))}, own
            )
        if joint.startswith("web"):
            shift = 0.7 * plan.get(f"shift/{joint}", 0.0) + rng.gauss(0, 1.5 * SLIDE)
            yield Move(f"shift/{joint}", {f"shift/{joint}": shift}, (joint, host, f"rung@{host}"))
    for shoe in current.draft.footing.shoes:
        name = shoe.bar.name
        shift = plan.get(f"shift/{name}", 0.0) + rng.gauss(0, SLIDE)
        yield Move(f"shift/{name}", {f"shift/{name}": shift}, (name, shoe.host.name))


def row_room(current: Candidate, joint: str) -> Change:
    """What the two ends of a row gain in room, where they do not load the edges near them."""
    found, draft = current.screened, current.draft
    lap = next((each for each in draft.frame.laps if each.joint == joint), None)
    if found.joints is None or lap is None or "@" not in joint:
        return {}
    least, fixings = draft.kit.distances, found.built.fixings
    crossing = lap.link.heading / lap.host.heading
    forwards = 1 if crossing.real >= 0 else -1
    upwards = 1 if crossing.imag * forwards >= 0 else -1
    own = [n for n, each in enumerate(draft.joints) if each == joint]
    own = [n for n in own if TWIN not in draft.screws[n].pieces[0] or not takes_tips(lap.link.name)]
    screws = np.array(own).reshape(-1, len(lap.points))
    change = {}
    for end, way in enumerate((1, -1)):
        # The forward screw is off the host's axis one way, and off the link's the other way.
        heads = np.flatnonzero(fixings.is_first)[screws[:, -1 if way > 0 else 0]]
        for piece, (passes, side) in enumerate(
            ((heads + 1, upwards), (heads, -upwards * forwards))
        ):
            needed = (
                found.joints.edges[int(side * way < 0), passes].max() + draft.kit.problem.tolerance
            )
            gain = least.loaded_edge - max(needed + CAUTION, least.edge) - HOPED
            change[f"room/{joint}/{2 * end + piece}"] = max(float(gain), -HOPED)
    return change


def _of_feet(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan = current.draft.kit, current.plan
    section = plan.get("section/strut", 0)
    yield Move(
        "strut",
        {"section/strut": min(1 - section, len(kit.sections) - 1)},
        ("strut",),
        bool(section),
    )
    # The more upright the mast, the less its rakers carry.
    rise = rng.uniform(0.3, 1.5)
    upright = {key: plan[key] + rise * STEPS[key] for key in ("raised", "support", "away")}
    yield Move("move/upright", upright, ("raker",))
    heel = ("sleeper", "chord-1", "stringer-1", "stability.soft_joints")
    yield Move("shod", {"shod": 1 - plan["shod"]}, heel, bool(plan["shod"]))
    if plan["shod"]:
        count = plan.get("count/sleeper", 1)
        yield Move("count/sleeper", {"count/sleeper": 3 - count}, ("sleeper",), count > 1)
    yield Move("sleeper", {"edge/sleeper": 1 - plan.get("edge/sleeper", 0)}, heel)
    if len(kit.problem.ballast) > 1:
        yield Move("mates", {"mates": 3 - plan["mates"]}, ("equilibrium", "sleeper"))
