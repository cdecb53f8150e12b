"""A design that passes, as twenty teams would really build it. Run with -s for the figures."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from timberopt.engine.challenge.verify import assess
from timberopt.engine.checks import utilisation
from timberopt.studies.files.loading import load

CLIMBABLE = Path(__file__).with_name("climbable-2023.toml")
ERROR = 2.0
TABLE_8_2 = {
    f"screw.{name}"
    for name in ("end_distance", "edge_distance", "loaded_end", "loaded_edge", "spacing")
}
FALLS = ("stability.standing", "stability.mechanism", "stability.analysed")


def hand_built(design, seed):
    """Each cut is up to 2 mm off, and each screw anywhere within 2 mm of its mark."""
    rng = np.random.default_rng(seed)

    def cut(piece):
        grain = np.subtract(piece.end, piece.start) / piece.length
        start, end = (piece.start, piece.end) + rng.uniform(-ERROR, ERROR, (2, 1)) * grain
        return replace(piece, start=tuple(start), end=tuple(end))

    def driven(screw):
        aside = np.cross(screw.direction, rng.normal(size=3))
        aside *= ERROR * np.sqrt(rng.random()) / np.linalg.norm(aside)
        return replace(screw, head=tuple(screw.head + aside))

    pieces, screws = tuple(map(cut, design.pieces)), tuple(map(driven, design.screws))
    return replace(design, pieces=pieces, screws=screws)


@pytest.fixture(scope="module")
def copies():
    """Each foot in turn is 3 mm short, as in any verification."""
    job = load(CLIMBABLE).job()
    problem, design = job.problem("height"), job.read_design()
    return [assess(problem, hand_built(design, seed)).checks for seed in range(20)]


@pytest.mark.slow
def test_twenty_hand_built_copies_stand_and_keep_their_distances(copies):
    for checks in copies:
        assert {check.id for check in checks} >= TABLE_8_2
        assert not {check.id for check in checks if not check.passed} & {*FALLS, *TABLE_8_2}
    print("Resistances:", sorted(round(utilisation(checks), 3) for checks in copies))
