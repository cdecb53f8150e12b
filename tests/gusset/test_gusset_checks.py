"""Each rule of the engine, against closed forms worked from the guide and EN 1995-1-1."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from gusset_cases import (
    FASTENERS,
    checks_of,
    example,
    failures,
    member,
    product,
    random_joint,
    splice,
    splice_design,
)

from timberopt.catalogue.errors import InputError
from timberopt.engine.geometry import blank_of, cross
from timberopt.engine.gusset.analysis import analyse
from timberopt.engine.gusset.groups import Groups
from timberopt.engine.gusset.members import cut_members
from timberopt.engine.gusset.model import Design, Joint, Load, LoadCase
from timberopt.engine.gusset.rules import timber
from timberopt.engine.standards.en1995.dowels import least_undrilled_thickness

D = 3.1
TENSION, COMPRESSION = (3000, 0, 0), (-3000, 0, 0)
SOUND = splice_design((60, 110), (-20, 20))


def test_a_sound_splice_passes():
    assert not failures(splice(TENSION, COMPRESSION), SOUND)


@pytest.mark.parametrize(
    ("cases", "diameters"), [([COMPRESSION], 10), ([TENSION], 15), ([COMPRESSION, TENSION], 15)]
)
def test_an_end_is_loaded_by_tension(cases, diameters):
    for slack, failed in ((0, set()), (-0.1, {"end_distance.left", "end_distance.right"})):
        design = splice_design((diameters * D + slack, 110), (-20, 20))
        assert failures(splice(*cases), design) == failed


def across_the_grain(*forces, housing=0):
    chord, web = member("chord", 0, through=True), member("web", 90, butts="chord", housing=housing)
    cases = [
        LoadCase(str(f), "short", (Load.internal(web, axial=f), Load.internal(chord, shear=-f)))
        for f in forces
    ]
    return Joint((chord, web), tuple(cases), 1)


def hanger(chord_points):
    web = ((-20, 130), (20, 130), (-20, 180), (20, 180))
    return Design(
        product(), ((-200, -90), (200, -90), (200, 220), (-200, 220)), (chord_points, web)
    )


@pytest.mark.parametrize(
    ("forces", "side", "diameters"), [([1e3], 1, 7), ([1e3], -1, 5), ([1e3, -1e3], -1, 7)]
)
def test_a_force_that_reverses_loads_both_edges(forces, side, diameters):
    design = hanger(((-20, side * 40), (20, side * 40)))
    check = checks_of(across_the_grain(*forces), design)["edge_distance.chord"]
    assert (check.demand, check.capacity) == pytest.approx((diameters * D, 20))


def test_distances_are_measured_to_a_housing():
    joint = across_the_grain(1e3, housing=20)
    under = checks_of(joint, hanger(((-20, 20), (20, 20))))["edge_distance.chord"]
    beside = checks_of(joint, hanger(((-85, 42), (85, 42))))["end_distance.chord"]
    assert (under.capacity, beside.capacity) == pytest.approx((20, 25))
    assert not under.passed
    assert not beside.passed


@pytest.mark.parametrize(("housing", "depth", "effective"), [(0, 120, 70), (20, 100, 50)])
def test_splitting(housing, depth, effective):
    check = checks_of(across_the_grain(2e3, housing=housing), hanger(((-20, -10), (20, -10))))[
        "splitting.chord"
    ]
    expected = 0.9 / 1.3 * 14 * 75 * math.sqrt(effective / (1 - effective / depth))
    assert (check.demand, check.capacity) == pytest.approx((2e3, expected))


@pytest.mark.parametrize(
    ("step", "passes"),
    [((8.5 * D, 0), True), ((0, 4.25 * D), True), ((8.4 * D, 4.2 * D), False), ((0, 0), False)],
)
def test_either_spacing_will_do(step, passes):
    groups = tuple(((s * 60, -step[1] / 2), (s * (60 + step[0]), step[1] / 2)) for s in (1, -1))
    assert (
        checks_of(splice((500, 0, 0)), replace(SOUND, groups=groups))["spacing.left"].passed
        is passes
    )


@pytest.mark.parametrize(
    ("pitch", "stagger", "effective"),
    [(10, 0, 4**0.85), (10, 0.99, 4**0.85), (10, 1, 4), (14, 0, 4)],
)
def test_effective_number(pitch, stagger, effective):
    row = [(50 + pitch * D * i, stagger * D * (i % 2 - 0.5)) for i in range(4)]
    design = replace(SOUND, groups=(tuple(row), tuple((-x, y) for x, y in row)))
    checks = checks_of(splice(TENSION), design)
    each = checks["fastener_shear.right"].capacity
    assert checks["effective_number.right"].capacity == pytest.approx(2 * effective * each)


def test_shear_is_carried_to_the_group_with_its_moment():
    shear, moment = 800.0, 1e5
    about_group = moment - shear * 85
    polar = 4 * (25**2 + 20**2)
    worst = math.hypot(about_group * 20 / polar, shear / 4 + about_group * 25 / polar) / 2
    check = checks_of(splice((0, shear, moment)), SOUND)["fastener_shear.right"]
    assert check.demand == pytest.approx(worst)


@pytest.mark.parametrize("seed", range(15))
def test_the_fasteners_hold_the_panel_in_equilibrium(seed):
    joint, rng = random_joint(seed), np.random.default_rng(seed)
    groups = tuple(tuple(map(tuple, rng.uniform(-200, 200, (4, 2)))) for _ in joint.members)
    analysed = analyse(joint, replace(SOUND, groups=groups))
    assert sum(g.groups.fastener_forces.sum(axis=1) for g in analysed) == pytest.approx(0, abs=1e-6)
    assert sum(
        cross(g.points[:, None], g.groups.fastener_forces).sum(axis=1) for g in analysed
    ) == pytest.approx(0, abs=1e-3)


def test_a_moment_left_over_is_shared_by_stiffness():
    members = splice(TENSION).members
    loads = tuple(Load.directed(m, force=1e3, direction=m.angle) for m in members)
    groups = (((60, 0), (60, 20)), ((-60, -20), (-60, 20)))  # 10 mm apart; Σρ² = 200 and 800
    right, left = analyse(
        Joint(members, (LoadCase("", "short", loads),), 1), replace(SOUND, groups=groups)
    )
    assert (right.groups.moment.item(), left.groups.moment.item()) == pytest.approx((2e3, 8e3))


@pytest.mark.parametrize(
    ("length", "fixity"), [(None, None), (2000, "pinned"), (20_000, "semi-rigid")]
)
def test_stiffness(length, fixity):
    group = analyse(splice(TENSION, length=length), SOUND)[0]
    k_ser = math.sqrt(420 * 600) ** 1.5 * D**0.8 / 30
    assert group.slip_stiffness == pytest.approx(8 * k_ser)
    assert group.rotational_stiffness == pytest.approx(8 * k_ser * (25**2 + 20**2))
    assert (group.eccentricity, group.fixity) == (pytest.approx(85), fixity)


@pytest.mark.parametrize("shift", [0, 4])
def test_a_waist_in_the_outline_is_found(shift):
    top = ((200, 60), (40, 60), (10 + shift, 5), (-40, 60), (-200, 60))
    bottom = ((-200, -60), (-40, -60), (10 - shift, -5), (40, -60), (200, -60))
    assert "panel.tension" in failures(splice(TENSION), replace(SOUND, outline=top + bottom))


def test_a_thin_panel_buckles_across_a_long_gap():
    design = splice_design((250, 300), (-20, 20), length=700, made_of=product(panel="osb3-9"))
    assert not failures(splice(TENSION), design)
    slenderness = 0.7 * 500 * math.sqrt(12) / 9 / math.pi * math.sqrt(12.9 / (0.8 * 1980))
    k = 0.5 * (1 + 0.2 * (slenderness - 0.3) + slenderness**2)
    check = checks_of(splice(COMPRESSION), design)["panel.compression"]
    assert check.capacity == pytest.approx(
        12.9 * 0.9 / 1.2 / (k + math.sqrt(k**2 - slenderness**2))
    )
    assert not check.passed


def test_a_block_can_tear_from_the_panel():
    check = checks_of(splice(TENSION), SOUND)["panel_tearing.left"]
    assert check.capacity == pytest.approx(
        0.9 / 1.2 * 24 * (40 * 12.5 + 2 * (50 + 7 * D) * 5.9 / 1.5)
    )


@pytest.mark.parametrize(
    ("panel", "case", "diameters"),
    [("plywood-12", TENSION, 7), ("plywood-12", COMPRESSION, 3), ("osb3-12", COMPRESSION, 5)],
)
def test_edges_of_the_panel(panel, case, diameters):
    design = splice_design((60, 110), (-20, 20), length=236, made_of=product(panel=panel))
    check = checks_of(splice(case), design)["panel_edge_distance.left"]
    assert (check.demand, check.capacity) == pytest.approx((diameters * D, 8))


def test_fasteners_off_the_timber_or_the_panel_or_missing():
    joint = splice(TENSION)
    assert "edge_distance.left" in failures(joint, splice_design((60, 110), (-100, 20), width=300))
    assert "panel_edge_distance.left" in failures(joint, splice_design((60, 300), (-20, 20)))
    assert "end_distance.left" in failures(joint, replace(SOUND, groups=SOUND.groups[::-1]))
    assert "count.left" in failures(joint, replace(SOUND, groups=(SOUND.groups[0], ())))
    assert "count.left" in failures(joint, splice_design([60], [0]))


@pytest.mark.parametrize(
    ("length", "width", "fits"),
    [(2500, 1250, True), (1250, 2500, True), (2501, 120, False), (1251, 1251, False)],
)
def test_the_blank_comes_out_of_one_sheet(length, width, fits):
    """Sheets are 2500 × 1250 mm, the 3.125 m² of the catalogue's pack."""
    design = splice_design((60, 110), (-20, 20), length=length, width=width)
    assert checks_of(splice(TENSION), design)["panel.size"].passed == fits


def test_a_predrilled_screw_in_closed_form():
    """(8.6d) with f_h = 35.34 and 24.67 MPa is 1571 N; the head's 1230 N adds a quarter."""
    design = replace(SOUND, product=product("screw-6x55", "plywood-15", True))
    found = checks_of(splice(TENSION, grade="C18"), design)["fastener_shear.right"]
    assert found.capacity == pytest.approx((1571 + 1230 / 4) * 0.9 / 1.3, abs=0.5)


def test_least_thickness_without_predrilling():
    """EN 1995-1-1 (8.18) and (8.19): 7d governs thin nails, and density thick ones."""
    assert least_undrilled_thickness(rho_k=350, d=4) == 28
    assert least_undrilled_thickness(rho_k=425, d=6) == 51
    assert least_undrilled_thickness(rho_k=425, d=6, splits_easily=True) == 102


@pytest.mark.parametrize(
    ("rule", "made_of", "timber"),
    [
        ("fastener.penetration", ("nail-2.8x40", "plywood-18"), {}),
        ("fastener.overlap", ("nail-3.1x75",), {}),
        ("fastener.overlap", ("screw-5x60", "plywood-12", True), {"thickness": 68}),
        ("panel.thickness", ("screw-6x50", "plywood-6.5"), {}),
        ("fastener.corrosion", (), {"service_class": 3}),
        ("panel.service_class", ("nail-3.1x50-z25", "osb3-12"), {"service_class": 3}),
        ("predrilling.density", (), {"grade": "D30"}),
        ("predrilling.hardwood", ("screw-4x45",), {"grade": "D24"}),
        ("predrilling.thickness", ("screw-6x55",), {"splits_easily": True}),
    ],
)
def test_rules_on_products(rule, made_of, timber):
    made_of = product(*made_of)
    joint, design = splice(TENSION, **timber), replace(SOUND, product=made_of)
    assert rule in failures(joint, design)
    if rule.startswith("predrilling"):
        assert rule not in checks_of(
            joint, replace(design, product=replace(made_of, predrilled=True))
        )


def test_a_screw_with_no_eta():
    screw = FASTENERS["screw-4.5x45"].model_copy(update={"eta": False, "core_diameter": 3.0})
    design = replace(SOUND, product=replace(product(), fastener=screw))
    checks = checks_of(splice(TENSION), design)
    assert (checks["fastener.thread"].demand, checks["fastener.thread"].capacity) == (27, 26)
    mode_a = analyse(splice(TENSION), design)[0].groups.lateral.modes[0, 0]
    assert mode_a == pytest.approx(0.11 * 550 * 3.3**-0.3 * 12 * 3.3)
    assert checks["end_distance.left"].demand == pytest.approx(15 * 4.5)


@pytest.mark.parametrize("side", [1, -1])
def test_a_bevelled_member_is_checked_on_the_depth_that_is_left(side):
    """A tie under a rafter at 20°. By geometry, and EN 1995-1-1 (6.17), (6.13) and (8.4)."""
    rafter, tie = member("rafter", side * 20, through=True), member("tie", 0, butts="rafter")
    pitch, x = math.radians(20), 200
    top = x * math.tan(pitch) - rafter.depth / 2 / math.cos(pitch)
    left = top + tie.depth / 2
    assert 0.4 < left / tie.depth < 0.8
    force = (3000.0, -side * 500.0)
    loads = Load("tie", force), Load("rafter", (-force[0], -force[1]))
    joint = Joint((rafter, tie), (LoadCase("", "short", loads),), 1)
    points = np.array([[(x - 20, -side * 25), (x + 20, -side * 25)]], dtype=float)
    splitting, section, shear = timber.checks(Groups.at(joint, 1, product(), points))

    b, factor = tie.thickness, 0.9 / 1.3 * max((150 / tie.depth) ** 0.2, 1)
    pulled, bent = 3000 / (b * left), 500 * 20 / (b * left**2 / 6)
    expected = (pulled / tie.grade.f_t0 + bent / tie.grade.f_m) / factor
    assert np.max(section.demand) == pytest.approx(expected)
    assert np.max(shear.demand) == pytest.approx(1.5 * 500 / (0.67 * b * left))
    h_e = top + 25
    resistance = 0.9 / 1.3 * 14 * b * math.sqrt(h_e / (1 - h_e / left))
    assert np.max(splitting.utilisation) == pytest.approx(500 / resistance)


@pytest.mark.parametrize("post", [False, True])
def test_the_rafters_of_a_steep_ridge_have_one_cut_and_the_webs_leave_no_hole(post):
    members = [member("a", 225, butts="b"), member("b", 315, butts="a")]
    members += [member("c", 252, butts="a"), member("d", 288, butts="b")]
    shapes = cut_members(members + [member("post", 270)] * post)
    assert [len(shape.cuts) for shape in shapes[:2]] == [1, 1]
    pieces = [shapely.Polygon(shape.corners) for shape in shapes]
    whole = shapely.union_all([piece.buffer(0.01) for piece in pieces])
    assert not whole.interiors
    assert sum(piece.area for piece in pieces) == pytest.approx(shapely.union_all(pieces).area)


def test_the_guides_housed_depths():
    """80 mm is left of the post (§2.3.1), and 128 mm of the tie (§2.4.1)."""
    post, tie = (shapely.Polygon(example(n).shapes[0].corners) for n in ("king-post", "tie-beam"))
    assert (post & shapely.LineString([(-99, -20), (99, -20)])).length == pytest.approx(80)
    assert (tie & shapely.LineString([(100, -99), (100, 99)])).length == pytest.approx(128)


@pytest.mark.parametrize(
    "members",
    [
        [member("a", 210), member("b", 330), member("c", -90)],
        [member("a", 210, butts="b"), member("b", 330, butts="a")],
        [member("a", 0, overhang=80), member("b", 180, butts="a"), member("c", 70)],
        [member("a", 0, overhang=80), member("b", 100, overhang=50)],
        *(random_joint(seed).members for seed in (4, 9, 14)),
    ],
)
def test_members_never_overlap(members):
    polygons = [shapely.Polygon(shape.corners) for shape in cut_members(members)]
    assert shapely.union_all(polygons).area == pytest.approx(sum(p.area for p in polygons), abs=2)


@pytest.mark.parametrize(
    ("second", "key"),
    [
        (member("b", 2), "angle"),
        (member("b", 90, through=True), "through"),
        (member("b", 180, butts="a"), "butts"),
        (member("b", 90, butts="a", housing=120), "housing"),
        (member("b", 90, housing=10), "housing"),
    ],
)
def test_geometry_that_cannot_be_built(second, key):
    with pytest.raises(InputError) as error:
        cut_members([member("a", 0, through=True), second])
    assert error.value.key == f"member[2].{key}"


def test_a_blank_follows_its_outline():
    outline = shapely.affinity.rotate(
        shapely.Polygon([(0, 0), (300, 0), (300, 80), (40, 80), (0, 50)]), 25
    )
    blank = blank_of(shapely.get_coordinates(outline))
    assert (blank.length, blank.width) == (300, 80)
