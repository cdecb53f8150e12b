"""How a truss's search designs its joints: under rotations, and in the likeliest product."""

from dataclasses import replace

import pytest
from frame_benchmarks import example
from frame_studies import job_of

from timberopt.engine.frame.restraint import RestrainedTruss
from timberopt.engine.gusset.analysis import Layouts, analyse
from timberopt.optimiser.frame.joints import as_rotations
from timberopt.optimiser.gusset.symmetry import shape_mirrors
from timberopt.optimiser.search import Settings


@pytest.fixture(scope="module")
def built():
    search = job_of(example("king-post"))._search(Settings(trials=10**6), "cost")
    return search, search.mended(*search.sized(36.0))


def test_rotations_give_a_design_back_its_moments(built):
    search, truss = built
    geometry = search.builder.geometry(truss.choice)
    apex = geometry.names.index("apex")
    joint = RestrainedTruss(geometry, truss.gussets, truss.response).joint(apex)
    design = truss.gussets[apex]
    turned = replace(joint, load_cases=as_rotations(joint, design, range(len(joint.cases)), 1.0))
    pairs = zip(*(Layouts.of(each, design).groups for each in (joint, turned)), strict=True)
    for stated, imposed in pairs:
        assert imposed.moment[0] == pytest.approx(stated.moment[0], rel=1e-3, abs=100)

    # Two springs in series: the fasteners at K_u = 2/3 K_ser, and a beam clamped at its far end.
    rafter = analyse(turned, design)[0]
    member = rafter.member
    beam = 4 * member.grade.e_mean * 36 * member.depth**3 / 12 / member.length
    series = 1 / (1.5 / rafter.rotational_stiffness + 1 / beam)
    assert rafter.groups.restraint[0] == pytest.approx(series)


def test_a_ridge_is_symmetric_though_its_rafters_differ_by_a_rounding(built):
    search, truss = built
    geometry = search.builder.geometry(truss.choice)
    joint = geometry.unloaded(geometry.names.index("apex"))
    left, *others = joint.members
    rounded = replace(joint, members=(replace(left, reach=left.reach + 0.001), *others))
    assert {mirror.images for mirror in shape_mirrors(rounded)} == {(1, 0, 2)}


@pytest.mark.slow
def test_the_first_product_is_nearly_the_best_of_several_that_are_built(built):
    search, truss = built
    ranked = search.builder.ranked_products(truss.choice, search.designer)
    rivals = [
        search.builder.joined(truss.choice, search.designer, product, {}, truss.response)
        for product in ranked[1:20:9]
    ]
    assert truss.product == ranked[0]
    assert truss.cost <= 1.02 * min(each.cost for each in rivals if not each.miss)
