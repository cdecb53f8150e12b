"""The search on a study, beside random search and another checkout, each for the same time.

    python tests/benchmarks/bench_challenge_search.py STUDY SECONDS CHECKOUT_OF_5ffd99e [SEED…]

Each runs on one worker. That checkout must have its own .venv, and understand the study's keys.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from timberopt.optimiser.challenge.kit import best_kit
from timberopt.optimiser.challenge.lessons import Lessons
from timberopt.optimiser.challenge.moves import bounded, dimensions, moves
from timberopt.optimiser.challenge.records import Goal
from timberopt.optimiser.challenge.schedule import Schedule
from timberopt.optimiser.challenge.scoring import Aim, Candidate
from timberopt.studies.files.loading import load


def command(folder, study, seconds, seed):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as out:
        options = ["--out", out, "--time", seconds, "--seed", seed, "--workers", "1", "--json"]
        run = subprocess.run(
            [folder / "timberopt", "optimise", study, *options], capture_output=True, check=False
        )
    result = json.loads(run.stdout)
    minutes = (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before) / 60
    rate = result["trials"] / minutes
    found = f"{result['status']}, {result['mark_height']} mm, {result['cost']} €"
    return f"{found}, {rate:.1f} trials a CPU minute"


def at_random(study, seconds):
    """Draws every dimension, and a few edits, round the same first plans."""
    job, rng, deadline = load(study).job(), random.Random(0), time.time() + seconds
    kit = best_kit(job.problem("cost"), job.catalogue)
    firsts = [
        Candidate.of(kit, plan, Aim(), Lessons())
        for plan in Schedule(kit, Goal(("cost",), None)).firsts
    ]
    prices, drawn = [], 0
    while time.time() < deadline:
        first = rng.choice(firsts)
        change = {
            key: first.plan.get(key, 0) + step * rng.gauss(0, 1)
            for key, step in dimensions(first.plan).items()
        }
        for move in rng.sample(moves(first, rng), 4):
            change |= move.change if not move.name.startswith(("flip", "split", "unsplit")) else {}
        drawn += 1
        found = Candidate.of(kit, bounded(first, change), Aim(), Lessons())
        if found and found.clear and found.nudged().verified()[0].passed:
            prices.append(found.price.whole)
    return f"{len(prices)} of {drawn} plans pass; the cheapest: {min(prices, default=None)}"


if __name__ == "__main__":
    study, seconds, checkout, *seeds = sys.argv[1:]
    for seed in seeds or ["0"]:
        print(f"seed {seed}:", command(Path(sys.executable).parent, study, seconds, seed))
    print("other checkout:", command(Path(checkout, ".venv", "bin"), study, seconds, "0"))
    with threadpool_limits(1):
        print("random:", at_random(study, float(seconds)))
