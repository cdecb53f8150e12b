"""The changes that the search tries on a plan: of one part's size, of one joint, or of the web."""

import math
import random
from collections.abc import Iterator

from . import outline
from .braces import braceable
from .cantilever import moves as cantilever
from .changes import Change, Move, bars_with_joints
from .layouts import STEPS, limits, placing_keys, turns
from .outline import MAST, Plan
from .scoring import Candidate
from .walkway import moves as walkway

SHUNNED_PLACES = 8
"""The places that a plan remembers, where a rung has failed."""


def dimensions(plan: Plan) -> dict[str, float]:
    """Those that move something in this plan, each with its step."""
    keys = [*placing_keys(plan), "half_width", "ladder", *(["base"] if plan["legs"] else [])]
    keys += ["overlap"] * int(plan["posted"])
    return {key: STEPS[key.partition("/")[0]] for key in keys}


def bounded(current: Candidate, change: Change) -> Plan:
    """The plan with that change, within its limits, and raised by what its mark has sagged."""
    plan = {key: value for key, value in current.plan.items() if not key.startswith("rung/")}
    plan |= current.reading.nudges | change
    if "pace" not in change:
        plan |= {f"rung/{k}": rung.underfoot.real for k, rung in enumerate(current.draft.rungs)}
    short = (
        plan["mark"] - current.screened.reached + 400 * current.lessons.bias.get("mark.height", 0)
    )
    if abs(short) < 300 and not 1 < -short < 5:
        plan["sag"] = max(plan["sag"] + short + 3 + current.plan["raised"], 0.0)
    ranges = limits(current.draft.kit, plan)
    for key in change:
        low, high = ranges.get(key.partition("/")[0], (-math.inf, math.inf))
        plan[key] = min(max(plan[key], low), high)
    return plan


def places(current: Candidate) -> dict[str, complex]:
    """Where each part and each joint is."""
    frame, found = current.draft.frame, {}
    for name, bar in frame.bars.items():
        for key in (name, f"rung@{name}", f"brace@{name}"):
            found[key] = bar.at(bar.length / 2)
    found |= {lap.joint: lap.points[0] for lap in frame.laps}
    return found | {
        each.key: each.centre for each in current.draft.crossings if "@" not in each.key
    }


def moves(current: Candidate, rng: random.Random) -> list[Move]:
    family = walkway if current.plan["legs"] else cantilever
    makers = (family.moves, _of_braces, _of_crossings, _of_web, _of_nodes)
    return [move for maker in makers for move in maker(current, rng)]


def refitted(current: Candidate) -> Change:
    """Every joint at once, fitted to its forces."""
    return (walkway if current.plan["legs"] else cantilever).refitted(current)


def _of_braces(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan, around = current.draft.kit, current.plan, bars_with_joints(current)
    for bar in braceable(current.draft.frame):
        name, key = bar.name, f"brace@{bar.name}"
        count = sum(brace.host is bar for brace in current.draft.braces)
        held = (*around[name], key, f"rung@{name}", "stability", "equilibrium.lift_off")
        yield Move(f"brace/{name}", {f"braces/{name}": count + 1}, held)
        if not count:
            continue
        yield Move(
            f"unbrace/{name}", {f"braces/{name}": count - 1}, (key, name, f"rung@{name}"), True
        )
        yield Move(f"hand/{name}", {f"hand/{name}": -plan.get(f"hand/{name}", 1)}, held[:-2])
        if not name.startswith("stringer"):
            yield Move(
                f"turn/{name}", {f"turned/{name}": 1 - plan.get(f"turned/{name}", 0)}, held[:-2]
            )
            crossed = plan.get(f"crossed/{name}", 0)
            yield Move(
                f"cross/{name}",
                {f"crossed/{name}": 1 - crossed},
                (key, name) if crossed else held,
                bool(crossed),
            )
        section, screws = plan.get(f"section/{key}", 0), plan.get(f"count/{key}", 1)
        for step in (1, -1):
            if 0 <= section + step < len(kit.sections):
                change = {f"section/{key}": section + step, f"count/{key}": 1}
                yield Move(f"section/{key}/{step}", change, (key,), step < 0)
        wider = {f"section/{key}": max(section, min(1, len(kit.sections) - 1))}
        yield Move(
            f"count/{key}", {f"count/{key}": 3 - min(screws, 2), **wider}, (key,), screws > 1
        )
    above = plan["above"] + rng.choice((1, 1, 4)) * rng.gauss(0, STEPS["above"])
    yield Move(
        "spread/above", {"above": above}, (MAST, "brace@mast", "post", "handle", "rung@mast")
    )


def _of_crossings(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan = current.draft.kit, current.plan

    def price(rate: float, screws: int) -> float:
        return float(2 * plan["half_width"] * rate + 2 * screws * screw)

    screw = kit.prices[kit.screws(kit.rail.thickness)[0].sku]
    top = current.draft.rungs[-1]
    for count in {top.count - 1, top.count + 1} & {count for _, count in kit.rungs}:
        yield Move(
            f"rung/{top.key}/{count}", {f"count/{top.key}": count}, (top.key,), count < top.count
        )
    for each in {each.key: each for each in current.draft.crossings if each is not top}.values():
        for index, (section, count) in enumerate(kit.rungs):
            slight = section.width * section.thickness < kit.rail.width * kit.rail.thickness
            usable = not slight if each.key.startswith("rung") else slight and each.key == "handle"
            if usable and (section, count) != (each.section, each.count):
                saves = price(kit.rate(section), count) < price(kit.rate(each.section), each.count)
                yield Move(
                    f"rung/{each.key}/{index}", {f"make/{each.key}": index}, (each.key,), saves
                )
    for key in dict.fromkeys(rung.key for rung in current.draft.rungs[:-1]):
        slot = f"shunned/{rng.randrange(SHUNNED_PLACES)}"
        worst = next(
            each for each in current.draft.rungs if each.name == current.reading.worst_piece(key)
        )
        yield Move(f"shun/{key}", {slot: worst.underfoot.real}, (key, key[5:]))
    stringers = tuple(bar.name for bar in current.draft.frame.stringers)
    yield Move("pace/more", {"pace": min(plan["pace"] * rng.uniform(1.5, 4), 50.0)}, stringers)
    yield Move(
        "pace/less", {"pace": max(plan["pace"] / rng.uniform(1.5, 4), 0.01)}, stringers[:1], True
    )


def _of_web(current: Candidate, rng: random.Random) -> Iterator[Move]:
    """A piece of the web is turned or left out, or a rail gains or loses its middle node."""
    plan, around, kit = current.plan, bars_with_joints(current), current.draft.kit
    keys = {key for key, used in plan.items() if key.startswith("web/") and used}

    def name_of(key: str) -> str:
        return "web-" + key[4:]

    def new(key: str) -> Change:
        name, section = name_of(key), rng.randrange(min(2, len(kit.sections)))
        return {
            key: 1,
            f"section/{name}": section,
            f"side/{name}": rng.choice((1, -1)),
            f"twin/{name}": 0,
        }

    for pair, others in turns(plan):
        gone, added = ("web/" + "-".join(each) for each in (pair, others))
        yield Move(f"flip/{gone}", {gone: 0, **new(added)}, tuple(around[name_of(gone)]))
    apexes = outline.apexes(plan)
    for edge in (each for each in current.draft.frame.edges if each.is_rail):
        middle = outline.middle_of(edge.name, edge.end)
        own = [key for key in keys if middle in key[4:].split("-")]
        if len(own) == 1:
            yield Move(
                f"unsplit/{middle}", {own[0]: 0, f"has/{middle}": 0}, (name_of(own[0]),), True
            )
        elif not own:
            for apex in apexes.get(frozenset((edge.start, edge.end)), ()):
                change = new("web/" + "-".join(sorted((middle, apex))))
                change |= {f"has/{middle}": 1, f"share/{middle}": 0.5}
                yield Move(f"split/{middle}", change, (edge.name,))


def _of_nodes(current: Candidate, rng: random.Random) -> Iterator[Move]:
    """A node moves, a little or a lot."""
    plan, frame, steps = current.plan, current.draft.frame, dimensions(current.plan)
    movers = {
        "h": ["heel"],
        f"l{int(plan['foot'])}": ["raker", "support"] if plan["legs"] else ["support"],
        f"l{int(plan['chords'])}": ["depth", "lean"],
        f"u{int(plan['stringers'])}": ["away", "raised", "ladder"],
    }
    for node, rail in frame.owner.items():
        keys = [
            key
            for key in (f"x/{node}", f"z/{node}", f"share/{node}", *movers.get(node, ()))
            if key in steps
        ]
        laps = [lap for lap in frame.laps if lap.joint.endswith(f"@{node}")]
        parts = ("raker",) * ("support" in keys) + (
            *(lap.joint for lap in laps),
            *dict.fromkeys(bar.name for lap in laps for bar in (lap.link, lap.host)),
            rail.name,
        )
        size = math.exp(rng.uniform(-1.2, 0.8))
        if keys:
            yield Move(
                f"move/{node}",
                {key: plan[key] + size * rng.gauss(0, steps[key]) for key in keys},
                parts,
            )
