"""Roofs: random houses, prices along a span and a snow load, and the search against a longer one.

Usage: bench_roof.py houses [FIRST LAST] | rising [SEED ...] | longer [SEED ...].
Times are processor times.
"""

import gc
import sys
import time
from itertools import pairwise
from pathlib import Path

from timberopt.engine.roof.patterns import NAMES
from timberopt.studies import optimise

sys.path.insert(0, str(Path(__file__).parents[1] / "roof"))
from roof_studies import house, random_house


def run(label, study, **options):
    """With a number of trials the clock plays no part, so a busy machine changes nothing."""
    start = time.process_time()
    record = optimise(study, workers=1, **(options or {"trials": 10**6})).to_dict()
    seconds, design = time.process_time() - start, record["design"] or {}
    failed = sorted(
        (c for c in record["checks"] if not c["passed"]), key=lambda c: -(c["utilisation"] or 1e9)
    )
    made = " ".join(design.get("sections", {}).values())
    cost = record["cost"] if record["status"] == "feasible" else None
    made += "".join(f" {g['fastener']} {g['panel']}" for g in design.get("gussets", [])[:1])
    print(label, record["status"], cost, design.get("pattern"), made, f"{seconds:.0f} s", end=" ")
    print(*(f"{c['id']} {c['utilisation']}" for c in failed[:2]), flush=True)
    return cost, seconds


def houses(first="0", last="49"):
    for seed in range(int(first), int(last) + 1):
        study = random_house(seed)
        sizes = (study[key] for key in ("shape", "span", "pitch", "overhang", "spacing"))
        run(" ".join(map(str, (seed, *sizes, *study["site"].values()))), study)


def rising(*seeds):
    """Each step of span or snow, for the example's house or for random ones."""
    for study in [random_house(int(seed)) for seed in seeds] or [house(span=9000)]:
        spans = [study | {"span": study["span"] + step} for step in (-500, 0, 500, 1000)]
        snows = [study | {"loads": study["loads"] | {"s_k": s_k}} for s_k in (0.45, 0.85, 1.4, 2)]
        for name, series in (("span", spans), ("snow", snows)):
            labels = (f"{each['span']} mm, s_k {each['loads'].get('s_k')}" for each in series)
            costs = [run(label, each)[0] for label, each in zip(labels, series, strict=True)]
            print(f"Steps of {name}:", *(f"{b / a - 1:+.1%}" for a, b in pairwise(costs)))


def longer(*seeds):
    """Against every pattern in turn, in ten times the time of the usual search in all."""
    for study in [random_house(int(seed)) for seed in seeds] or [house()]:
        cost, seconds = run("usual", study)
        rivals = [run(name, study | {"pattern": name}, time=2 * seconds)[0] for name in NAMES]
        print(f"Behind by {cost / min(filter(None, rivals)) - 1:.1%}")


if __name__ == "__main__":
    gc.set_threshold(200_000)  # as the command does
    {"houses": houses, "rising": rising, "longer": longer}[sys.argv[1]](*sys.argv[2:])
