"""Cantilevers: their gussets, their statics, and a search that runs until one passes."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from challenge_layouts import laid_out

from timberopt.catalogue.tables import shipped
from timberopt.engine.challenge.model import Climber, Problem, Site, Store
from timberopt.engine.challenge.solids import overlap
from timberopt.engine.challenge.stock import check_stock
from timberopt.engine.challenge.verify import inspect
from timberopt.optimiser.challenge import outline
from timberopt.optimiser.challenge.bill import cut
from timberopt.optimiser.challenge.cantilever.frame import set_back
from timberopt.optimiser.challenge.detailer import Draft
from timberopt.optimiser.challenge.kit import best_kit
from timberopt.optimiser.challenge.schemes import schemes
from timberopt.studies import check, optimise
from timberopt.studies.files.loading import load

CASES = Path(__file__).with_name("cases")
CATALOGUE = shipped()
PROBLEM = Problem(
    store=Store.of(CATALOGUE), site=Site(ruler=3000, highest_mark=3800, roller_zone=0)
)


@pytest.fixture(scope="module", params=["edition-2016", "edition-2025"])
def draft(request):
    layout = laid_out(
        best_kit(load(CASES / f"{request.param}.toml").job().problem("cost"), CATALOGUE), 30
    )
    return Draft(layout.kit, layout.sized())


@pytest.mark.parametrize("degrees", [15, 35, 60, 90])
def test_a_bar_that_is_set_back_clears_its_neighbour_by_the_tolerance(degrees):
    """By the engine's overlap of boxes: it touches once the other is that much deeper."""
    kit, way = best_kit(PROBLEM, CATALOGUE), np.exp(1j * np.radians(degrees))
    centre = way * (set_back(kit, np.radians(degrees)) + 200)
    own = [[200 * way.real, 0, 200 * way.imag], [-24 * way.imag, 0, 24 * way.real], [0, 20, 0]]
    other = np.diag([2000, 20, 24 + kit.distances.apart + 1])
    depth = overlap(np.array([[centre.real, 0, centre.imag]]), np.array([own]), other[None])
    assert depth[0] == pytest.approx(1.0, abs=1e-6)


def test_a_first_plan_keeps_table_8_2_with_the_builder_s_tolerance(draft):
    checks = inspect(replace(draft.kit.problem, spare=2), draft.design)
    failed = {check.id for check in checks if not check.passed}
    assert not {id_ for id_ in failed if id_.startswith(("screw.", "support.", "stability."))}


def test_the_sheets_give_every_gusset(draft):
    problem = draft.kit.problem
    design = cut(draft.design, problem)
    assert all(check.passed for check in check_stock(problem, design))
    area = sum(piece.length * piece.width for piece in design.pieces if piece.width)
    assert sum(bar.sku == "cb-panneau" for bar in design.bars) <= area / (400 * 1000) / 0.65


def test_a_chord_has_two_screws_in_each_gusset(draft):
    """With one, the gusset at the top hung between two hinges."""
    laps = [lap for lap in draft.frame.laps if not lap.host.name.startswith("web")]
    assert min(len(lap.points) for lap in laps) == 2


def test_the_post_stands_upright_on_the_floor_of_the_zone(draft):
    post = next(piece for piece in draft.pieces if piece.name == f"{draft.frame.post.name}-left")
    assert post.start[2] == 0
    assert post.start[0] == post.end[0] <= -24
    assert outline.post(draft.plan) in outline.webs(draft.plan)


def test_the_statics_lift_the_heel_as_a_lever_does():
    statics = laid_out(best_kit(PROBLEM, CATALOGUE), 5).statics()
    heel, foot, top = statics.points[0, [0, statics.foot, statics.top]].real
    lifted = statics.influence[0, -2, 2 * statics.top + 1]
    assert lifted == pytest.approx((top - foot) / (foot - heel), rel=1e-4)


def test_the_same_layout_never_costs_less_under_a_heavier_climber():
    layout = laid_out(best_kit(PROBLEM, CATALOGUE), 5)
    plan, merits = layout.statics().plan, []
    for mass in (55, 70, 90):
        kit = best_kit(replace(PROBLEM, climber=Climber(mass=mass)), CATALOGUE)
        merits.append(np.ravel(layout.family(kit, plan).merit()))
    assert (np.diff(merits, axis=0) >= 0).all()
    assert merits[2][0] > merits[0][0]


def test_a_store_with_no_panel_makes_no_cantilever():
    timber = {sku: row for sku, row in PROBLEM.store.timber.items() if not row.is_panel}
    kit = best_kit(replace(PROBLEM, store=replace(PROBLEM.store, timber=timber)), CATALOGUE)
    assert not list(schemes(kit, 3800, 3000))


@pytest.mark.slow
def test_a_saved_cantilever_passes_and_is_drawn_gusset_by_gusset(tmp_path):
    result = check(CASES.with_name("climbable-2016.toml"), out=tmp_path).to_dict()
    assert (result["status"], result["mark_height"]) == ("feasible", 6000)
    assert len(list(tmp_path.glob("gusset-P*.svg"))) > 10


@pytest.mark.slow
def test_a_search_finds_one_that_passes_when_it_is_checked_again(tmp_path):
    study = {
        "format": 1,
        "kind": "challenge",
        "objective": "cost",
        "site": {"ruler": 2200, "highest_mark": 3400},
        "team": {"ballast": [70, 62]},
    }
    found = optimise(study, out=tmp_path, trials=40, workers=1).to_dict()
    again = check(tmp_path / "design.toml").to_dict()
    assert found["status"] == again["status"] == "feasible"
    assert (again["cost"], again["mark_height"]) == (found["cost"], 3400)
