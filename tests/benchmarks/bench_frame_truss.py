"""The king-post and house examples as whole commands, beside the king post of an earlier release.

Usage: bench_frame_truss.py PYTHON, the interpreter of an environment that has that release.
Times are processor times: for the king post, the median of three runs.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

from timing import TIMBEROPT, measure

EXAMPLES = Path(__file__).parents[2] / "studies" / "examples"
# With a number of trials the clock plays no part, so a busy machine changes nothing.
USUAL = ("--trials", "1000000")


def row(label, command, example, *options, runs=1):
    with tempfile.TemporaryDirectory() as out:
        study = EXAMPLES / f"{example}.toml"
        timed = measure(
            *command, "optimise", study, "--out", out, "--workers", "1", *options, runs=runs
        )
        record = json.loads((Path(out) / "result.json").read_bytes())
    found = f"{record['cost']:.2f} € | {record['fastener_count']}"
    print(f"| {label} | {timed.cpu:.1f} s | {timed.megabytes:.0f} MB | {found} |", flush=True)
    return timed.cpu


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as compiled:
        # Compiled source is kept, as it is for an installed program, but not in either checkout.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", compiled)
        print("| Run | Time | Memory | Cost | Fasteners |")
        earlier = (sys.argv[1], *TIMBEROPT[1:])
        before = row("King post, earlier", earlier, "frame-king-post", *USUAL, runs=3)
        now = row("King post", TIMBEROPT, "frame-king-post", *USUAL, runs=3)
        row("House", TIMBEROPT, "roof-house", *USUAL)
        print(f"The king post is {before / now:.1f} times faster.")
