"""The search: what it derives from the store, its statics and detailing, and short runs."""

import json
import math
import pickle
import random
import shutil
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from challenge_layouts import laid_out

from timberopt.catalogue.tables import shipped
from timberopt.engine.challenge.built import Built
from timberopt.engine.challenge.fixings import check_fit
from timberopt.engine.challenge.loading import STR, Case
from timberopt.engine.challenge.model import Problem, Site, Store
from timberopt.engine.challenge.solids import overlap
from timberopt.engine.challenge.verify import inspect
from timberopt.optimiser.challenge import outline
from timberopt.optimiser.challenge.descent import Descent, Memory
from timberopt.optimiser.challenge.detailer import Draft
from timberopt.optimiser.challenge.joinery import GRAZE, Space, row, safe_room
from timberopt.optimiser.challenge.kit import best_kit
from timberopt.optimiser.challenge.layouts import stretched
from timberopt.optimiser.challenge.lessons import Lessons, carried_over
from timberopt.optimiser.challenge.packing import pack
from timberopt.optimiser.challenge.records import Goal, Record
from timberopt.optimiser.challenge.rungs import _cheapest_path, makes, remembered
from timberopt.optimiser.challenge.schedule import Schedule
from timberopt.optimiser.challenge.scoring import Aim, Candidate
from timberopt.optimiser.challenge.search import optimise
from timberopt.optimiser.challenge.slopes import _tuned
from timberopt.optimiser.challenge.task import ChallengeTask
from timberopt.optimiser.search import Settings
from timberopt.studies.files.loading import load

HERE = Path(__file__).parent
CATALOGUE = shipped()
PROBLEM = Problem(store=Store.of(CATALOGUE))
KIT = best_kit(PROBLEM, CATALOGUE)
SMALL = replace(
    PROBLEM, site=Site(ruler=3500, highest_mark=3800, roller_zone=3000), required_mark=3800
)


@pytest.fixture(scope="module")
def layout():
    return laid_out(KIT)


def test_the_store_s_roles_follow_from_the_rules():
    assert (KIT.rail.label, KIT.board.label) == ("Chevron", "Volige")
    # Table 8.2 for d = 4, with 2 mm for a screw's error and 2 mm for a cut's.
    assert (KIT.distances.edge, KIT.distances.loaded_edge) == (14, 22)
    assert KIT.distances.end == pytest.approx(52, abs=0.3)


def test_a_store_with_nothing_to_screw_into_says_so():
    thin = {sku: each for sku, each in PROBLEM.store.timber.items() if sku != "cb-chevron"}
    problem = replace(PROBLEM, store=replace(PROBLEM.store, timber=thin))
    found = optimise(problem, CATALOGUE, objective="cost", budget=None, settings=Settings(trials=1))
    assert found.design is None
    assert "thick enough" in str(found.obstacle)


def test_the_statics_give_the_reactions_of_a_lever(layout):
    statics = layout.statics()
    heel, foot, top = statics.points[0, [0, statics.foot, statics.top]].real
    on_heel, on_foot = -statics.influence[0, -2:, 2 * statics.top + 1]
    assert on_foot == pytest.approx((top - heel) / (foot - heel), rel=1e-4)
    assert on_heel + on_foot == pytest.approx(1, rel=1e-4)


def test_a_web_makes_triangles_of_the_whole_outline(layout):
    """A polygon of n corners takes n − 3 diagonals, and makes n − 2 triangles."""
    corners = len(outline.ring(layout.plan))
    assert len(outline.webs(layout.plan)) == corners - 3
    assert len(outline.triangles(layout.plan)) == corners - 2


@pytest.mark.parametrize("degrees", [0, 8, -15, 19, 172])
def test_a_row_of_screws_keeps_table_8_2_in_both_pieces(degrees):
    crossing = np.exp(1j * np.radians(degrees))
    points = np.array(row(KIT, crossing, 2, [safe_room(KIT, 48.0)] * 4))
    for screws in (points, points / crossing):
        assert np.abs(screws.imag).max() <= 24 - 22 + 0.41
        assert abs(np.diff(screws.real)[0]) >= 24


def test_a_sweep_agrees_with_the_engine_s_overlap_of_boxes():
    rng, met = np.random.default_rng(1), 0

    def edges(heading, size):
        along, across = heading * size[0] / 2, 1j * heading * size[1] / 2
        return np.array([[[along.real, 0, along.imag], [across.real, 0, across.imag], [0, 99, 0]]])

    for _ in range(60):
        fixed, moving, way = np.exp(2j * np.pi * rng.random(3))
        centre, sizes, space = (
            complex(*rng.uniform(-150, 150, 2)),
            rng.uniform(30, 300, (2, 2)),
            Space(),
        )
        space.add(centre, fixed, tuple(sizes[0]), (0.0, 9.0))
        for first, last, *_ in space.sweep(0j, moving, tuple(sizes[1]), (0.0, 9.0), way):
            met += 1
            for slide in (first, last):
                offset = np.array([[(way * slide - centre).real, 0, (way * slide - centre).imag]])
                depth = overlap(offset, edges(moving, sizes[1]), edges(fixed, sizes[0]))
                assert depth[0] == pytest.approx(GRAZE, abs=1e-6)
    assert met > 20


def test_the_rungs_are_the_cheapest_that_brute_force_finds():
    rng = np.random.default_rng(2)
    for _ in range(20):
        x = np.cumsum(rng.uniform(160, 280, 9))
        z, price = 0.4 * x, rng.uniform(1, 3, 9)
        before, over = np.zeros(9, np.intp), np.zeros(9)
        _cheapest_path(x, z, price, np.array([600.0, 400.0, 150.0]), 1.0, before, over)
        chosen = [8]
        while before[chosen[-1]] >= 0:
            chosen.append(before[chosen[-1]])
        paths = ([*each, 8] for count in range(9) for each in combinations(range(8), count))
        steps = ((each, np.diff(x[each], prepend=0) * math.hypot(1, 0.4)) for each in paths)
        best = min(price[each].sum() for each, lengths in steps if lengths.max() <= 600)
        assert price[chosen].sum() + 10 * over[chosen].sum() <= best + 1e-9


def test_packing_counts_whole_lengths_and_feels_how_full_they_are():
    bars, felt = pack(np.array([[1200.0, 1200, 1200, 0]]), 2400.0)[:, 0]
    assert (bars, felt) == (2, 1 + (1 - 0.5**2))


@pytest.mark.parametrize("name", ["climber-56-kg", "climber-78-kg"])
def test_a_first_plan_is_one_structure_with_its_screws_where_they_say(name):
    problem = load(HERE / "cases" / f"{name}.toml").job().problem("cost")
    kit = best_kit(problem, CATALOGUE)
    design = Draft(kit, laid_out(kit).sized()).design
    failed = {check.id for check in inspect(problem, design) if not check.passed}
    assert not failed & {"screw.fit", "stability.connected", "support.floor", "path.foothold"}


def test_a_plan_stretched_to_a_lower_mark_is_lower_by_as_much(layout):
    plan = layout.sized()
    high, low = (
        Draft(KIT, each).rungs[-1].underfoot for each in (plan, stretched(KIT, plan, "mark", 5300))
    )
    assert high - low == pytest.approx(200j, abs=25)


@pytest.mark.slow
def test_a_descent_lowers_the_merit_and_repeats_with_its_seed(layout):
    start = Candidate.of(KIT, layout.sized(), Aim(penalty=0.2), Lessons())
    first, second = (Descent(start, Memory(), random.Random(3), 0.0).run(25) for _ in range(2))
    assert first.merit < start.merit
    assert first.plan == second.plan


@pytest.fixture(scope="module")
def schedule():
    return Schedule(KIT, Goal(("height",), 300))


@pytest.mark.slow
@pytest.mark.parametrize(("cost", "lower"), [(310, True), (280, False)])
def test_the_mark_gives_way_to_the_budget_and_takes_what_it_leaves(schedule, cost, lower):
    plan = stretched(KIT, schedule.firsts[0], "mark", 5300)
    record = Record(5, 0, 0.0, plan, 0.0, 0.0, 0.0, cost, design={"a": 1}, measures={"cost": cost})
    mark = schedule.next(None, [record], 99, 0.8, ()).candidate.plan["mark"]
    assert mark < 5300 if lower else mark > 5300


@pytest.mark.slow
def test_the_task_reaches_other_workers_without_this_one_s_line(schedule):
    copy = pickle.loads(
        pickle.dumps(ChallengeTask(schedule, line=schedule.next(None, [], 0, 0.0, ())))
    )
    assert (copy.schedule.firsts, copy.line) == (schedule.firsts, None)


@pytest.mark.slow
def test_a_journal_of_5ffd99e_stays_whole_and_its_designs_do_not_count(tmp_path):
    """It holds three trials of the 2023 example, whose best passed the rules of that release."""
    journal = Path(shutil.copy(HERE / "saved" / "search.journal", tmp_path))
    saved = journal.read_bytes()
    settings = Settings(trials=1, journal=journal, fingerprint="375088fd469bbc0f")
    found = optimise(SMALL, CATALOGUE, objective="height", budget=300, settings=settings)
    assert found.extras["trials"] == 1
    assert journal.read_bytes().startswith(saved)
    # A trial's only parameter is its seed, so a new move or dimension changes no distribution.
    added = [json.loads(line) for line in journal.read_bytes()[len(saved) :].splitlines()]
    assert {each["param_name"] for each in added if "param_name" in each} == {"seed"}


def test_cleats_raise_a_rung_and_take_its_screws_in_their_wide_face(layout):
    plan = layout.detailable()
    plain = Draft(KIT, plan)
    cleated = makes(KIT).index((plain.rungs[1].section, 1, True))
    draft = Draft(KIT, plan | remembered(KIT, plain.rungs) | {"made/1": cleated})
    (rung,) = (each for each in draft.rungs if each.cleat)
    above = ((rung.centre - rung.host.start) / rung.host.heading).imag
    assert above == pytest.approx(24 + 40 + rung.section.thickness / 2)
    built = Built.of(PROBLEM, draft.design)
    assert check_fit(built.fixings, built.solids).passed
    own = [number for number, screw in enumerate(draft.screws) if screw.pieces[0] == rung.name]
    tips = np.flatnonzero(built.fixings.is_last)[own]
    assert built.solids.half[built.fixings.piece[tips], built.fixings.side[tips]].tolist() == [
        24,
        24,
    ]


def test_a_load_case_follows_its_foothold_when_a_rung_is_added_below(layout):
    draft = Draft(KIT, layout.detailable())
    (case,) = carried_over([Case(STR, 4, 1, 67.5)], draft.footholds[1:], draft)
    assert case == Case(STR, 5, 1, 67.5)


def test_the_tuned_step_is_as_good_as_the_best_of_a_grid():
    """Four pieces whose lengths trade against each other, priced in whole lengths."""
    cuts, grown = (
        np.array([1300.0, 1200, 900, 1400]),
        np.array([[90.0, 0, -40, 0], [0, 90, 0, -20]]),
    )

    def merit(steps):
        return pack(cuts + steps @ grown, 2400.0)[1] + 0.01 * np.abs(steps).sum(axis=1)

    grid = np.stack(np.meshgrid(*[np.linspace(-1.5, 1.5, 61)] * 2), axis=-1).reshape(-1, 2)
    step = _tuned(np.zeros(2), np.full(2, -1.5), np.full(2, 1.5), merit, random.Random(0))
    assert merit(step[None])[0] <= merit(grid).min() + 0.005 < merit(np.zeros((1, 2)))[0]
