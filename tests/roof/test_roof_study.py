"""A whole roof: its trusses against PyNiteFEA, its order, its files and its search."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from roof_studies import example, house, job_of, random_house, skeleton_of

from timberopt.engine.frame.analysis import Response
from timberopt.engine.frame.sections import Properties
from timberopt.engine.frame.timber_frame import TimberFrame
from timberopt.engine.roof.anchorage import anchorages
from timberopt.engine.roof.patterns import WEBS
from timberopt.engine.roof.sheets import Blanks, check_sheets
from timberopt.optimiser.roof.nesting import nest
from timberopt.studies import InputError, check, optimise
from timberopt.studies.kinds.roof.truss import truss_table

CASES = ("G", "S2", "W4", "Q2")


def pynite_model(table, width, depth):
    """The truss from the keys of its study alone, with hinged ends and no shear deformation."""
    model, nodes = (
        pytest.importorskip("Pynite").FEModel3D(),
        {name: np.array(at) for name, at in table["nodes"].items()},
    )
    model.add_material("timber", 11000, 690, 0.3, 0)
    inertia = width * depth**3 / 12
    model.add_section("section", width * depth, inertia, inertia, inertia)
    held = {support["node"]: support["fixed"] for support in table["supports"]}
    for name, (x, y) in nodes.items():
        model.add_node(name, x, y, 0)
        model.def_support(name, "x" in held.get(name, ""), name in held, True, True, True, False)
        model.def_support_spring(name, "RZ", 1.0)
    ways = {}
    for member in table["members"]:
        model.add_member(member["name"], member["from"], member["to"], "timber", "section")
        span = nodes[member["to"]] - nodes[member["from"]]
        ways[member["name"]] = span / np.hypot(*span)
        ends = [
            sum(node in (m["from"], m["to"]) for m in table["members"])
            for node in (member["from"], member["to"])
        ]
        joined = [count > 1 or member["group"] != "rafters" for count in ends]
        model.def_releases(member["name"], Rzi=joined[0], Rzj=joined[1])
    for case in (case for case in table["load_case"] if case["name"] in CASES):
        model.add_load_combo(case["name"], {case["name"]: 1})
        for load in case["loads"]:
            name, (cos, sin) = load["member"], ways[load["member"]]
            if "at" in load:
                model.add_member_pt_load(
                    name, "FY", 1e3 * load["force"][1], load["at"], case["name"]
                )
                continue
            force = load.get("distributed") or np.array([sin, -cos]) * load["pressure"]
            force = np.array(force) * (cos if load.get("projected") else 1)
            ends = [float(load[key].split()[0]) if key in load else None for key in ("from", "to")]
            for way, value in zip(("FX", "FY"), force, strict=True):
                model.add_member_dist_load(name, way, value, value, *ends, case["name"])
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("shape", ["duopitch", "monopitch"])
@pytest.mark.parametrize("web", WEBS, ids=lambda web: f"{web.pattern}-{len(web.rafter_nodes)}")
def test_the_forces_of_a_truss_s_study_agree_with_pynite(web, shape):
    # A slope of 1/2 puts every node exactly on its rafter, as PyNite requires.
    span = 8400 if shape == "duopitch" else 4200
    job = job_of(house(shape=shape, span=span, pitch=math.degrees(math.atan(0.5))))
    skeleton = skeleton_of(job, web)
    peer = pynite_model(truss_table(job.study, skeleton, ["*"]), 45, 120)
    model = TimberFrame(job._frame_of(skeleton))
    timber = next(each for each in job.stock.timbers if each.sku == "c24-45x120")
    sections = Properties.of([timber] * len(model.mesh.ends))
    response = Response(model, replace(sections, g_mean=1e6 * sections.g_mean))
    peaks = response.analysis.solve(response.loads).peak_forces().merged(model.mesh.first)
    for row, case in enumerate(model.frame.load_cases):
        if case.name in CASES:
            members = [peer.members[member.name] for member in model.frame.members]
            axial = [max(m.max_axial(case.name), -m.min_axial(case.name)) for m in members]
            moment = [
                max(m.max_moment("Mz", case.name), -m.min_moment("Mz", case.name)) for m in members
            ]
            assert np.maximum(peaks.tension, peaks.compression)[row] == pytest.approx(
                axial, rel=1e-3, abs=0.5
            )
            assert peaks.moment_y[row] == pytest.approx(moment, rel=1e-3, abs=100)


@pytest.mark.parametrize("seed", range(6))
def test_nested_blanks_all_fit_with_little_waste(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers([120, 60], [700, 350], (6, 2)).tolist()
    wanted = [Blanks(str(k), *size, 42, bool(k % 2)) for k, size in enumerate(sizes)]
    sheets = nest(wanted, (2500, 1250), 3)
    assert check_sheets("panel", sheets, wanted, (2500, 1250), 3).passed
    area = sum(42 * (length + 3) * (width + 3) for length, width in sizes) / (2503 * 1253)
    assert len(sheets) <= math.ceil(1.15 * area)


def test_blanks_that_tile_a_sheet_take_one():
    assert len(nest([Blanks("A", 497, 310, 20, False)], (2500, 1250), 3)) == 1


@pytest.fixture(scope="module")
def garage(tmp_path_factory):
    out = tmp_path_factory.mktemp("garage")
    return optimise(example("garage"), out=out, trials=10**6), out


def test_the_truss_s_own_study_passes_with_the_roof_s_figures(garage):
    result, out = garage
    truss = check(out / "truss.toml").to_dict()
    assert tomllib.loads((out / "truss.toml").read_text("utf-8"))["kind"] == "frame"
    assert truss["status"] == result.status == "feasible"
    own = [each for each in truss["checks"] if not each["id"].startswith("cutting.")]
    assert own == result.to_dict()["checks"][: len(own)]


def test_one_order_buys_whole_bars_sheets_and_boxes_for_every_truss(garage):
    record, design = garage[0].to_dict(), garage[0].design
    bought = {line["sku"]: line["quantity"] for line in record["bill"]}
    gusset = design["gussets"][0]
    assert bought[gusset["panel"]] % 3.125 == 0
    a_truss = 2 * sum(
        len(group["points"]) for each in design["gussets"] for group in each["groups"]
    )
    assert bought[gusset["fastener"]] % 50 == 0
    assert bought[gusset["fastener"]] >= 8 * a_truss
    assert record["fastener_count"] > 8 * a_truss
    assert bought["labour-joint"] == 8 * len(design["gussets"])
    assert bought[design["brace"]] > 0
    assert record["pattern"] == "king post"
    assert record["loads"].keys() == {"s_k", "snow", "q_p"}


def test_the_uplift_is_that_of_statics():
    """A duopitch roof with no eaves, at 15°, where the wind on a gable lifts 1.3 + 0.2 all over."""
    job = job_of(house(span=4000, pitch=15, loads={"covering": 0.1, "ceiling": 0, "q_p": 1}))
    job.roof = replace(job.roof, overhang=0)
    model = TimberFrame(job._frame_of(skeleton_of(job, WEBS[0])))
    timber = next(each for each in job.stock.timbers if each.sku == "c24-45x120")
    held = anchorages(Response(model, Properties.of([timber] * len(model.mesh.ends))))
    own = 45 * 120 * 420 * 9.81e-6 * (4000 + 4141 + 536) / 1000
    expected = (1.5 * 1.5 * 0.6 * 4000 - 0.9 * (0.1 * 0.6 * 4141 + own)) / 2
    assert [each.uplift for each in held] == pytest.approx([expected] * 2, rel=1e-3)


def test_an_edited_design_is_judged_afresh(garage):
    data, design = example("garage"), garage[0].design
    more = check(data | {"count": 16, "design": design})
    assert more.cost > 1.5 * garage[0].cost
    assert all(
        each["passed"] for each in more.to_dict()["checks"] if each["id"].startswith("cutting.")
    )
    assert check(data | {"load_factor": 2, "design": design}).status == "infeasible"
    for change, key in (
        ({"tie_nodes": [1000, 4000]}, "design.tie_nodes"),
        ({"tie_splices": [1234]}, "design.tie_splices"),
        ({"braces": {"ties": 1}}, "design.braces.ties"),
        ({"brace": "c24-1x1"}, "design.brace"),
    ):
        with pytest.raises(InputError) as caught:
            check(data | {"design": design | change})
        assert caught.value.key == key


def test_a_roof_that_no_bar_can_make_says_why():
    record = optimise(house(shape="monopitch", pitch=50, ridge_height="14 m")).to_dict()
    assert record["status"] == "infeasible"
    assert "rises 10726 mm, and its post" in str(record)
    assert "longest allowed bar is 6000 mm" in str(record)


@pytest.mark.slow
def test_the_house_is_symmetric_and_every_pattern_is_compared(tmp_path):
    result = optimise(house(), out=tmp_path, trials=10**6)
    assert result.status == "feasible"
    costs = {each["pattern"]: each.get("cost", math.inf) for each in result.design["compared"]}
    assert len(costs) == 5
    assert costs[result.design["pattern"]] == result.cost <= 1.002 * min(costs.values())
    nodes = tomllib.loads((tmp_path / "truss.toml").read_text("utf-8"))["nodes"].values()
    assert sorted([9000 - x, y] for x, y in nodes) == sorted(nodes)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_random_house_gets_a_roof(seed):
    """The second rises 8 m, which is more than a bar is long."""
    assert optimise(random_house(seed), trials=10**6).status == "feasible"


def test_bars_of_6_m_make_the_tallest_duopitch_truss():
    job = job_of(house(span=15000, pitch=55, overhang=600, ridge_height="14 m"))
    skeleton = skeleton_of(job, next(web for web in WEBS if web.stays))
    ends = ([skeleton.nodes[piece.nodes[end]] for end in (0, -1)] for piece in skeleton.pieces)
    assert max(math.dist(*pair) for pair in ends) < 5800
    nodes = list(skeleton.nodes.values())
    assert sorted((15000 - x, y) for x, y in nodes) == sorted(nodes)
