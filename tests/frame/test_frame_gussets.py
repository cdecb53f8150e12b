"""A truss with gussets: the forces that reach its joints, their slip, and the whole search."""

import copy
import itertools
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely
from frame_benchmarks import example
from frame_studies import job_of, study

from timberopt.engine.frame.analysis import Response
from timberopt.engine.frame.restraint import RestrainedTruss
from timberopt.engine.frame.verify import check_frame
from timberopt.optimiser.search import Settings
from timberopt.studies import InputError, check, optimise, tradeoff
from timberopt.studies.kinds.frame.problem.stock import find_section
from timberopt.studies.kinds.frame.report.truss import look_alikes

PRODUCTS = {"fasteners": ["ring-nail-2.8x45"], "panels": ["plywood-15"], "predrill": False}


def triangle(sections, load=3.0):
    """A 3-4-5 roof with one load on its ridge."""
    nodes = {"a": [0, 0], "b": [3200, 0], "c": [1600, 1200]}
    members = [
        {"name": "left", "from": "a", "to": "c", "group": "rafters"},
        {"name": "right", "from": "b", "to": "c", "group": "rafters"},
        {"name": "tie", "from": "a", "to": "b"},
    ]
    loads = [{"node": "c", "force": [0, -load]}]
    allow = PRODUCTS | {"sections": sections}
    return study(nodes, members, {"a": "xy", "b": "y"}, loads, joints="gussets", allow=allow)


def case(name):
    return tomllib.loads((Path(__file__).with_name("trusses") / f"{name}.toml").read_text("utf-8"))


def chosen(job, *skus):
    return tuple(find_section(job.stock, sku, "") for sku in skus)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    out = tmp_path_factory.mktemp("truss")
    data = triangle(["c24-45x45", "c24-45x70", "c24-45x95"])
    return data, optimise(data, trials=10**4, out=out), out


def test_joint_forces_are_those_of_statics():
    job = job_of(triangle(["c24-45x95"]))
    choice = chosen(job, "c24-45x95", "c24-45x95")
    response, geometry = Response(job.model, job.properties(choice)), job.geometry(choice)
    thrust, half = 1.35 * 1500 * 4 / 3, 1.35 * 1500
    heel = geometry.joint(0, response).forces[:, 0]
    assert heel == pytest.approx(np.array([[-thrust, -half], [thrust, half]]))
    ridge = geometry.joint(2, response).forces[:, 0]
    assert ridge == pytest.approx(np.array([[thrust, 0], [-thrust, 0]]), abs=1e-3)


def test_the_king_post_s_pieces_fit_without_overlap_and_its_joints_balance():
    job = job_of(example("king-post"))
    choice = chosen(job, "c24-45x145", "c24-45x170", "c24-45x120", "c24-45x95")
    geometry, response = job.geometry(choice), Response(job.model, job.properties(choice))
    pieces = [shapely.Polygon(outline) for outline in geometry.outlines]
    assert max((a & b).area for a, b in itertools.combinations(pieces, 2)) < 10
    assert shapely.union_all([piece.buffer(0.2) for piece in pieces]).geom_type == "Polygon"
    assert geometry.cut_lengths[2] == 4000 + 110
    for node in geometry.nodes:
        assert geometry.joint(node, response).forces.sum(axis=0) == pytest.approx(0, abs=1e-4)


@pytest.mark.slow
def test_the_search_equals_building_every_choice_of_sections(solved):
    data, result, _ = solved
    search = job_of(data)._search(Settings(trials=10**4), "cost")
    choices = itertools.product(*(each.tolist() for each in search.builder.options))
    trusses = [search.builder.build(choice, search.designer, None) for choice in choices]
    assert result.status == "feasible"
    least = min(truss.cost for truss in trusses if not truss.miss)
    assert result.cost <= least
    assert result.cost <= result.to_dict()["members_first"]["cost"]


def test_the_design_is_whole_and_the_report_names_dtu_31_3(solved):
    _, result, out = solved
    record, gussets = result.to_dict(), result.design["gussets"]
    assert [gusset["node"] for gusset in gussets] == ["a", "b", "c"]
    assert record["fastener_count"] == 2 * sum(
        len(g["points"]) for j in gussets for g in j["groups"]
    )
    assert check(out / "design.toml").to_dict()["checks"] == record["checks"]
    assert (out / "template-a4.html").exists()
    assert "DTU 31.3" in (out / "report.html").read_text("utf-8")
    assert len(list(out.glob("template-?.dxf"))) == len(list(out.glob("template-?-back.dxf"))) == 3


def test_slip_adds_its_virtual_work_to_the_sag(solved):
    data, result, _ = solved
    job = job_of(data | {"design": result.design})
    design = job.read_design()
    slips = job.geometry(design.choice).slips(design.gussets)
    stiff, slipping = (Response(job.model, job.properties(design.choice), s) for s in (None, slips))
    unit = np.array([5 / 6, 5 / 6, 2 / 3])
    extra = stiff.service.displacements[0, 2, 1] - slipping.service.displacements[0, 2, 1]
    assert extra == pytest.approx(3000 * unit**2 @ (1 / slips.k_ser).sum(axis=1))
    assert extra > 0.1
    # (2.13) with plywood in service class 1: the joints creep by 2 √(0.6 × 0.8), not by 0.6.
    vertical = [gauge.kind for gauge in job.model.gauges].index("vertical")
    ridge = (stiff.readings[vertical] - slipping.readings[vertical])[:, 0, -1]
    assert ridge[1] / ridge[0] == pytest.approx(1 + 2 * np.sqrt(0.6 * 0.8))


def test_every_joint_carries_the_handling_force(solved):
    """1 + 0.1 × 3.2 kN, by EN 1995-1-1 (9.18). Under a light load, that governs."""
    data, result, _ = solved
    design, light = result.design, triangle(["c24-45x95"], load=0.05)
    job = job_of(data | {"design": design})
    assert job.geometry(job.read_choice()).unloaded(2).handling_force == pytest.approx(1320)
    checks = check(light | {"design": design}).checks
    nails = checks[checks.id.str.contains("fastener_shear")]
    assert len(nails) == 6
    assert nails.load_case.str.contains("handling").all()


def test_sections_that_differ_only_in_grade_get_a_caution():
    timbers = {each.sku: each for each in job_of(triangle(["c24-45x95"])).stock.timbers}
    (caution,) = look_alikes([timbers[sku] for sku in ("c24-50x150", "c18-50x150", "c18-50x75")])
    assert str(caution).startswith("c18-50x150, c24-50x150 differ")


def test_the_search_keeps_each_size_to_one_grade():
    """Left alone, the tie would take the cheaper C18 beside rafters of C24."""
    data = triangle(["c18-50x100", "c24-50x100"])
    data["allow"]["groups"] = {"rafters": ["c24-50x100"]}
    assert set(optimise(data, trials=10**4).design["sections"].values()) == {"c24-50x100"}


def test_semi_rigid_joints_balance_and_leave_the_reactions_to_statics(solved):
    data, result, _ = solved
    loads = [{"member": "left", "distributed": [0, -1]}, {"node": "c", "force": [0, -3]}]
    job = job_of(data | {"design": result.design, "load_case": [{"name": "G", "loads": loads}]})
    design = job.read_design()
    truss = job.geometry(design.choice)
    springs = RestrainedTruss(truss, design.gussets, truss.analysed(truss.slips(design.gussets)))
    assert springs.solution.reactions[0, :2, 1] == pytest.approx([1.35 * 3000, 1.35 * 2000])
    for node in truss.nodes:
        joint = springs.joint(node)
        assert joint.forces.sum(axis=0) == pytest.approx(0, abs=1e-3)
        assert joint.moments.sum(axis=0) == pytest.approx(0, abs=1)
    assert np.abs(springs.joint(0).moments).max() > 1e4
    # Those moments turn the fasteners' forces, so the distances are checked again.
    assert {"spacing.tie", "edge_distance.tie"} <= {each.id for each in springs.joint_checks(0)}


def test_the_gussets_moments_add_to_a_strut_s_buckling_out_of_the_plane(solved):
    """EN 1995-1-1 (6.24). With hinges these rafters are not bent at all."""
    ratios = solved[1].checks.set_index("id").utilisation
    hinged = ratios[ratios.index.str.fullmatch(r"compression\.left|left\.compression")].item()
    assert ratios["semi_rigid.left"] > hinged > 0.3


def test_a_weakened_or_missing_joint_does_not_pass(solved):
    data, result, _ = solved
    design = copy.deepcopy(result.design)
    del design["gussets"][0]["groups"][0]["points"][2:]
    failed = check(data | {"design": design}).checks.query("not passed").id
    assert any(name.startswith("gusset.a.") for name in failed)
    # The softer joint sheds some of its moment onto the others, but no member fails.
    assert all(name.startswith("gusset.") for name in failed)
    with pytest.raises(InputError, match='"a" has no gusset'):
        check(data | {"design": design | {"gussets": design["gussets"][1:]}})
    with pytest.raises(InputError, match="one thickness"):
        check(data | {"design": {"sections": {"rafters": "c24-45x95", "tie": "c24-36x97"}}})


def test_sections_alone_get_their_gussets_designed(solved):
    data, result, _ = solved
    checked = check(data | {"design": {"sections": result.design["sections"]}})
    assert checked.status == "feasible"
    assert checked.cost == pytest.approx(result.cost, rel=0.03)


def test_a_truss_that_cannot_be_joined_says_what_stops_it():
    record = optimise(triangle(["c24-45x45"], load=9.0), trials=10**4).to_dict()
    assert record["status"] == "infeasible"
    assert any(c["id"].startswith("gusset.") and not c["passed"] for c in record["checks"])


def test_webs_fit_under_the_rafters_and_may_not_cross():
    data = triangle(["c24-45x95"])
    data["nodes"] |= {"d": [1100, 0], "e": [2100, 0], "f": [800, 600]}
    data["members"] += [{"from": foot, "to": "c", "group": "webs"} for foot in "de"]
    job = job_of(data)
    outlines = job.geometry(chosen(job, *["c24-45x95"] * 3)).outlines
    pieces = [shapely.Polygon(outline) for outline in outlines]
    assert max((a & b).area for a, b in itertools.combinations(pieces, 2)) < 10
    assert pieces[0].distance(shapely.Point(1550, 1104)) < 1  # the rafter keeps its whole depth
    data["members"].append({"from": "f", "to": "e"})
    with pytest.raises(InputError, match="crosses"):
        job_of(data)


def test_one_product_serves_every_joint_and_mirror_joints_are_alike():
    data = triangle(["c24-45x95"])
    data["allow"] |= {"fasteners": ["nail-2.5x45", "ring-nail-3.1x45"], "panels": ["*-15"]}
    data["load_case"][0]["loads"].append({"member": "left", "distributed": [0, -0.5]})
    result = optimise(data)
    left, right, _ = gussets = result.design["gussets"]
    assert len({(each["fastener"], each["panel"], each["predrilled"]) for each in gussets}) == 1
    assert sorted([-x, y] for x, y in left["outline"]) == sorted(right["outline"])
    for own, theirs in zip(left["groups"], right["groups"], strict=True):
        assert sorted([-x, y] for x, y in own["points"]) == sorted(theirs["points"])
    data["allow"]["mixed_products"] = True
    assert optimise(data).cost <= result.cost


@pytest.mark.slow
def test_a_front_ends_where_optimise_does(solved):
    data = solved[0]
    front = tradeoff(data, x="fasteners", y="cost", workers=1).table
    assert front.cost.min() == optimise(data).cost
    assert (
        front.fasteners.min() == optimise(data, objective="fasteners").to_dict()["fastener_count"]
    )


@pytest.mark.parametrize("depths", [(197, 147), (97, 222), (122, 122)])
def test_under_eaves_the_tie_covers_the_wall_and_the_rafter_clears_it(depths):
    job = job_of(case("fink-with-eaves"))
    geometry = job.geometry(chosen(job, *(f"c24-36x{d}" for d in (*depths, 72, 72))))
    rafter, _, tie = pieces = [shapely.Polygon(outline) for outline in geometry.outlines[:3]]
    underside = tie.bounds[1]
    assert shapely.LineString([(-50, underside + 0.1), (50, underside + 0.1)]).within(tie)
    assert (shapely.box(-50, underside - 500, 50, underside) & rafter).is_empty
    assert max((a & b).area for a, b in itertools.combinations(pieces, 2)) < 10
    mesh = geometry.mesh
    bearing = next(seat for seat in geometry.model.seats if seat.name == "A")
    assert geometry.frame.members[mesh.member[bearing.element]].name == "t1"
    assert geometry.frame.points[bearing.node] == pytest.approx([0, 0, 0])


def test_the_heel_s_offset_bends_the_rafter_and_its_bevel_thrusts_on_the_gussets():
    """By statics, under 3 kN on the ridge of a 3-4-5 truss whose eaves carry nothing."""
    data = triangle(["c24-45x95"])
    data["nodes"] |= {"d": [-400, -300], "e": [3600, -300]}
    data["members"][0]["from"], data["members"][1]["from"] = "d", "e"
    job = job_of(data)
    geometry = job.geometry(chosen(job, "c24-45x95", "c24-45x95"))
    response, reaction = geometry.analysed(geometry.slips({})), 1.35 * 1500
    # 50 of wall, 10 of toe and (95 / 0.8 − 95) / 2 / 0.75 = 15.8 make 80 mm, rounded up.
    assert geometry.points[0] == pytest.approx([-80, -60])
    tension = reaction * 1600 / 1260
    on_gussets = geometry.joint(0, response).forces[1, 0]
    assert on_gussets == pytest.approx([tension + 0.75 * reaction, 0], abs=1e-3)
    assert response.peaks.moment_y[0].max() == pytest.approx(60 * tension)
    checks = {each.id: each for each in check_frame(response)}
    assert str(checks["bearing.a"].title).startswith("tie")
    assert checks["bearing.a"].demand == pytest.approx(reaction / 45 / 130)
    assert checks["bearing.a"].capacity == pytest.approx(0.6 * 2.5 / 1.3)
    assert checks["bearing.a.left"].demand == pytest.approx(reaction / 45 / (100 + 60 * 0.8))


def test_splicing_leaves_every_load_where_it_was():
    """Trapezoidal, partial and point loads on a 9 m tie, against the reactions of statics."""
    data = case("fink-tie-too-long") | {"self_weight": False}
    loads = [
        {
            "member": "tie",
            "distributed": [[0, -1], [0, -4]],
            "from": 1000,
            "to": 7000,
        },
        {"member": "tie", "force": [0, -2], "at": 6500},
    ]
    job = job_of(data | {"load_case": [{"action": "G", "loads": loads}]})
    assert job.splices == [{"member": "tie", "node": "P"}, {"member": "tie", "node": "Q"}]
    assert "spliced" in str(job.notices[-1])
    geometry = job.geometry(chosen(job, *["c24-36x122"] * 4))
    reactions = geometry.analysed(geometry.slips({})).service.reactions[0, :, 1]
    right = (15 * 4600 + 2 * 6500) / 9
    assert [reactions[s.node] for s in geometry.frame.supports] == pytest.approx(
        [17e3 - right, right]
    )


def test_a_piece_that_cannot_be_spliced_is_refused_before_any_search():
    data = triangle(["c24-45x95"])
    data["nodes"] = {"a": [0, 0], "b": [7000, 0], "c": [3500, 1200]}
    record = optimise(data).to_dict()
    assert record["status"] == "infeasible"
    assert not record.get("analyses")
    assert "tie is 7000 mm long" in str(record)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fink-with-eaves", "fink-tie-too-long", "attic"])
def test_an_ordinary_truss_gets_a_design_that_opens_again(name, tmp_path):
    result = optimise(case(name), out=tmp_path, trials=10**6)
    assert result.status == "feasible"
    assert check(tmp_path / "design.toml").to_dict()["checks"] == result.to_dict()["checks"]
