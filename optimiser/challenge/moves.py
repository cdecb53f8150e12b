"""The changes that the search tries on a plan: of one part's size, of one joint, or of the web."""

import math
import random
from collections.abc import Iterator

from ...catalogue.challenge import StoreTimber
from . import outline
from .braces import braceable
from .cantilever import moves as cantilever
from .changes import Change, Move, bars_with_joints
from .layouts import STEPS, placing_keys, turns
from .outline import MAST, Plan
from .rungs import makes, remembered
from .schemes import limits
from .scoring import Candidate, subject
from .walkway import moves as walkway

KEPT = 0.6
"""How often a change of braces leaves those further on as they are."""
SHUNNED_PLACES = 8
"""The places that a plan remembers, where a rung has failed."""


def dimensions(plan: Plan) -> dict[str, float]:
    """Those that move something in this plan, each with its step."""
    keys = [*placing_keys(plan), "ladder", *(["base"] if plan["legs"] else [])]
    keys += ["overlap"] * int(plan["posted"])
    return {key: STEPS[key.partition("/")[0]] for key in keys}


def bounded(current: Candidate, change: Change) -> Plan:
    """The plan with that change, within its limits, and raised by what its mark has sagged."""
    plan = {k: v for k, v in current.plan.items() if not k.startswith(("rung/", "made/"))}
    plan |= remembered(current.draft.kit, current.draft.rungs) | {"relaid": "pace" in change}
    plan |= change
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
    return found | {each.key: each.centre for each in current.draft.crossings}


def moves(current: Candidate, rng: random.Random) -> list[Move]:
    family = walkway if current.plan["legs"] else cantilever
    makers = (family.moves, _of_braces, _of_crossings, _of_web, _of_nodes)
    return [move for maker in makers for move in maker(current, rng)]


def refitted(current: Candidate) -> Change:
    """Every joint at once, fitted to its forces."""
    return (walkway.refitted if current.plan["legs"] else cantilever.refitted)(current)


def cleated(current: Candidate) -> Change:
    """Cleats under every rung whose screws fail. They seldom harm anything else."""
    ways, failing = (
        makes(current.draft.kit),
        {subject(key) for key in current.failures if not key.startswith("part")},
    )
    return {
        f"made/{number}": ways.index(make)
        for number, rung in enumerate(current.draft.rungs[:-1])
        if rung.key in failing and not rung.cleat and (make := (rung.section, 1, True)) in ways
    }


def _of_braces(current: Candidate, rng: random.Random) -> Iterator[Move]:
    kit, plan, around = current.draft.kit, current.plan, bars_with_joints(current)
    bars = braceable(current.draft.frame)
    braced = {brace.host for brace in current.draft.braces}
    for place, bar in enumerate(bars):
        # Each zigzag starts where the last ended. A change may leave the later ones as they are.
        later = [each.name for each in bars[place + 1 :] if each in braced][: rng.random() < KEPT]
        kept = {f"hand/{name}": -plan.get(f"hand/{name}", 1) for name in later}
        name, key = bar.name, f"brace@{bar.name}"
        count = sum(brace.host is bar for brace in current.draft.braces)
        count = math.ceil(count / (1 + plan.get(f"crossed/{name}", 0)))
        held = (*around[name], key, f"rung@{name}", "stability", "equilibrium.lift_off")
        yield Move(f"brace/{name}", {f"braces/{name}": count + 1} | kept, held)
        if not count:
            continue
        yield Move(
            f"unbrace/{name}",
            {f"braces/{name}": count - 1} | kept,
            (key, name, f"rung@{name}"),
            True,
        )
        yield Move(f"hand/{name}", {f"hand/{name}": -plan.get(f"hand/{name}", 1)} | kept, held[:-2])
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
    kit, plan, (*rungs, top) = current.draft.kit, current.plan, current.draft.rungs
    screw = kit.prices[kit.screws(kit.rail.thickness)[0].sku]

    def price(section: StoreTimber, screws: int, cleat: float) -> float:
        return float(
            2 * plan["half_width"] * kit.rate(section) + 2 * (screws + 3 * bool(cleat)) * screw
        )

    for count in {top.count - 1, top.count + 1} & {count for _, count in kit.rungs}:
        yield Move(
            f"rung/{top.key}/{count}", {f"count/{top.key}": count}, (top.key,), count < top.count
        )
    handle = next(each for each in current.draft.crossings if each.key == "handle")
    for number, each in enumerate([*rungs, handle]):
        now = each.section, each.count, bool(each.cleat)
        for index, make in enumerate(makes(kit)):
            section, _, cleat = make
            slight = section.width * section.thickness < kit.rail.width * kit.rail.thickness
            if make != now and not (cleat if each is handle else slight):
                sort = "cleat" if cleat and not each.cleat and section is each.section else "rung"
                entry = "make/handle" if each is handle else f"made/{number}"
                frees = each.section.sku * (section is not each.section)
                yield Move(
                    f"{sort}/{each.key}/{index}",
                    {entry: index},
                    (each.key,),
                    price(*make) < price(*now),
                    frees,
                )
    bent = max(rungs or [top], key=lambda each: current.ratios.get(f"part/{each.key}", 0.0))
    if (used := current.ratios.get(f"part/{bent.key}", 0.0)) > 1:
        yield Move(
            "narrow", {"half_width": plan["half_width"] / min(used + 0.005, 1.1)}, (bent.key,)
        )
    for rung in rungs:
        slot = f"shunned/{rng.randrange(SHUNNED_PLACES)}"
        yield Move(f"shun/{rung.key}", {slot: rung.underfoot.real}, (rung.key, rung.host.name))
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
