"""The demand and the capacity of every gusset rule, worked out here from its source."""

import math
from dataclasses import replace

import numpy as np
from gusset_cases import member, product, splice, splice_design
from pinning import pin, pins

from timberopt.engine.gusset.model import Joint, Load, LoadCase
from timberopt.engine.gusset.patterns import Patterns
from timberopt.engine.gusset.rules import block_shear, distances, fasteners, panel, products, timber
from timberopt.engine.gusset.verify import check_gusset

D = 3.1
FOUR_NAILS = splice_design((60, 91), (-20, 20))
"""Nails 3.1 × 50 through 12 mm plywood, 400 × 120: two rows of two in each member, 10d apart."""
POLAR = 4 * (15.5**2 + 20**2)
F_VRD = 736 * 0.9 / 1.3
"""In C18, short-term. FCBA §5.1.6 prints 736 N."""


def verify(*cases, design=FOUR_NAILS, **timber):
    return check_gusset(splice(*cases, **{"grade": "C18"} | timber), design)


@pins(fasteners.SHEAR, fasteners.ROWS)
def test_fasteners():
    checks, source = verify((3000, 0, 4e4)), "FCBA (4.13), §7.2 and §5.1.6"
    corner = math.hypot(3000 / 4 + 4e4 * 20 / POLAR, 4e4 * 15.5 / POLAR) / 2
    pin(checks, "fastener_shear.right", demand=corner, capacity=F_VRD, source=source)
    # Each row takes half the force, and 2 M y / Σρ² from the moment. k_ef is 0.85 at 10d.
    row, capacity = 1500 + 2 * 4e4 * 20 / POLAR, 2 * 2**0.85 * F_VRD
    pin(checks, "effective_number.right", demand=2 * row, capacity=2 * capacity, source=source)


@pins(timber.SPLITTING)
def test_splitting():
    members = splice((0, 0, 0)).members
    loads = tuple(Load.directed(m, force=500, direction=m.angle + 90) for m in members)
    # The two forces, 151 mm apart, leave a moment that the two groups share equally.
    checks = check_gusset(Joint(members, (LoadCase("", "short", loads),), 1), FOUR_NAILS)
    half = 250 + 500 * 75.5 * 2 * 15.5 / POLAR
    capacity = 14 * 75 * math.sqrt(80 / (1 - 80 / 120)) * 0.9 / 1.3
    pin(checks, "splitting.right", demand=half, capacity=capacity, source="EN 1995-1-1 (8.4)")


@pins(timber.SECTION, timber.SHEAR)
def test_the_member():
    """C18 has f_t = 11, f_m = 18 and f_v = 3.2 MPa (FCBA Table 6). Two holes are in a section."""
    drilled = replace(FOUR_NAILS, product=product(predrilled=True))
    checks, factor = verify((30e3, 0, 4e5), design=drilled), 0.9 / 1.3
    area, k_h = 75 * (120 - 2 * D), (150 / 120) ** 0.2
    used = (30e3 / area / 11 + 4e5 / (area * 120 / 6) / 18) / (k_h * factor)
    pin(checks, "member_section.left", demand=used, capacity=1, source="EN 1995-1-1 (6.17)")
    stress = 1.5 * (4e5 * 2 * 15.5 / POLAR) / (0.67 * 75 * 120)
    pin(checks, "member_shear.left", demand=stress, capacity=3.2 * factor, source="(6.13)")


@pins(block_shear.BLOCK_SHEAR)
def test_a_block_is_torn_out_of_a_loaded_end():
    """C18 has f_t = 11 and f_v = 3.2 MPa. The nails go 38 mm into 75 mm, so they overlap."""
    source, factor, name = "EN 1995-1-1 (A.1) to (A.6)", 0.9 / 1.3, "block_shear.left"
    across = 1.5 * (40 - D) * 75 * 11 * factor
    pin(verify((3000, 0, 0)), name, demand=3000, capacity=across, source=source)
    deeper = verify((3000, 0, 0), thickness=120)
    pin(deeper, name, demand=3000, capacity=across * 2 * 38 / 75, source=source)
    # One row has no area in tension. Each face shears out two planes as deep as the nails bend.
    t_ef = 1.4 * math.sqrt(0.3 * 600 * D**2.6 / (0.082 * 320 * D**0.7))
    plugs = 0.7 * 2 * 2 * (91 - 1.5 * D) * t_ef * 3.2 * factor
    one_row = splice_design((60, 91), (0,))
    pin(verify((3000, 0, 0), design=one_row), name, demand=3000, capacity=plugs, source=source)
    assert [check.demand for check in verify((-3000, 0, 0)) if check.id == name] == [0]


def test_block_shear_can_come_before_the_fasteners():
    """Three rows of twelve strong nails, as close across the grain as Table 12 lets them be."""
    made_of = product("ring-nail-3.1x70", "plywood-18", predrilled=True)
    design = splice_design(range(50, 560, 45), (-8, 0, 8), length=1200, made_of=made_of)
    used = {check.id: check.utilisation for check in verify((36e3, 0, 0), design=design)}
    assert used["spacing.left"] <= 1
    assert used["block_shear.left"] > 1.2 * used["effective_number.left"]


@pins(fasteners.REVERSAL)
def test_forces_that_reverse():
    checks = verify((3000, 0, 0), (-2000, 0, 0), duration="medium")
    each = (3000 + 0.5 * 2000) / (2 * 2 * 2**0.85)
    capacity = 736 * 0.8 / 1.3
    pin(checks, "reversal.left", demand=each, capacity=capacity, source="EN 1995-1-1 §8.1.5")


@pins(panel.BUCKLING)
def test_a_panel_that_stands_out_from_the_timber():
    """It is 720 mm wide, so 300 mm lie on no timber on each side."""
    checks = verify((-3000, 0, 0), design=splice_design((60, 91), (-20, 20), width=720))
    critical = 0.8 * (7 * math.sqrt(8600 * 3850) + 12 * 350) * 12**2 / (12 * 300**2)
    capacity = column_factor(math.sqrt(21.5 / critical)) * 21.5 * 0.9 / 1.2
    pin(
        checks,
        "panel.buckling",
        demand=1500 / (720 * 12),
        capacity=capacity,
        source="A long plate, clamped and free",
    )


@pins(panel.BULGING)
def test_a_thin_panel_between_two_rows_far_apart():
    """Two rows, 340 mm apart, on 8 mm OSB: nothing else stops this design."""
    made_of = product(panel="osb3-8")
    design = splice_design(range(35, 800, 45), (-170, 170), length=1680, width=400, made_of=made_of)
    checks = verify((-26e3, 0, 0), design=design, depth=400)
    critical = 0.8 * math.pi**2 * (2 * math.sqrt(4930 * 1980) + 4 * 350) * 8**2 / (12 * 340**2)
    capacity = column_factor(math.sqrt(12.9 / critical)) * 12.9 * 0.9 / 1.2
    source = "A long orthotropic plate, hinged along both edges"
    pin(checks, "panel.bulging", demand=13e3 / (400 * 8), capacity=capacity, source=source)
    assert [check.id for check in checks if not check.passed] == ["panel.bulging"]


def test_a_ring_is_hollow_and_two_clusters_are_not():
    ends = [(x, y) for x in (0, 400) for y in (-100, -50, 0, 50, 100)]
    sides = [(x, y) for x in (100, 200, 300) for y in (-100, 100)]
    for points, lane in ((ends, 50), (ends + sides, 200)):
        assert Patterns.about_centroids(np.array([points], float), D).widest_lane == [lane]


@pins(panel.BALANCE)
def test_moments_of_one_sign():
    members = splice((0, 0, 0)).members
    loads = tuple(Load.directed(m, force=500, direction=m.angle, moment=1e6) for m in members)
    checks = check_gusset(Joint(members, (LoadCase("", "short", loads),), 1), FOUR_NAILS)
    pin(checks, "balance.moments", demand=2e6, capacity=0.02 * 1e6, source="Equilibrium")


@pins(panel.TENSION, panel.COMPRESSION, panel.SHEAR, panel.TEARING)
def test_stresses_in_the_panel():
    """The worst section grazes a group, 60 mm from the origin. Strengths are in FCBA Table 8."""
    checks, source = verify((3000, 600, 1e5)), "FCBA §5.1.8"
    area, factor = 120 * 12, 0.9 / 1.2
    direct, bending = 1500 / area, (1e5 + 600 * 60) / 2 / (12 * 120**2 / 6)
    pin(checks, "panel.tension", demand=bending + direct, capacity=12.5 * factor, source=source)
    # Half-way through a group, the panel carries what the two further nails put on it.
    shear = ((1e5 + 600 * 75.5) * 2 * 15.5 / POLAR - 300) / 2
    pin(checks, "panel.shear", demand=1.5 * shear / area, capacity=5.9 * factor, source=source)
    slenderness = 0.7 * 120 * math.sqrt(12) / 12 / math.pi * math.sqrt(21.5 / (0.8 * 3850))
    capacity = column_factor(slenderness) * 21.5 * factor
    pin(checks, "panel.compression", demand=bending - direct, capacity=capacity, source=source)
    block = 2 * 12 * (40 * 12.5 + 2 * (31 + 7 * D) * 5.9 / 1.5) * factor
    pin(verify((3000, 0, 0)), "panel_tearing.left", demand=3000, capacity=block, source=source)


def column_factor(slenderness):
    """EN 1995-1-1 (6.25) and (6.27)."""
    k = 0.5 * (1 + 0.2 * (slenderness - 0.3) + slenderness**2)
    return 1 / (k + math.sqrt(k**2 - slenderness**2))


@pins(distances.SPACING, distances.END, distances.EDGE, distances.PANEL_EDGE)
def test_distances():
    design = splice_design((60, 91), (-20, 20), length=240)
    checks, source = verify((3000, 0, 0), design=design), "FCBA Table 12"
    pin(checks, "spacing.left", demand=8.5 * D, capacity=31, source=source)
    pin(checks, "end_distance.left", demand=15 * D, capacity=60, source=source)
    pin(checks, "edge_distance.left", demand=5 * D, capacity=40, source=source)
    pin(checks, "panel_edge_distance.left", demand=7 * D, capacity=29, source=source)


@pins(*(rule for rule in vars(products).values() if isinstance(rule, type(products.HEAD))))
def test_products():
    """A screw 4 × 45 has a head of 8 mm and 12 µm of zinc. D24 has ρk = 485."""
    design = replace(FOUR_NAILS, product=product("screw-4x45"))
    members = member("right", 0, grade="D24"), member("left", 180)
    checks = check_gusset(replace(splice((3000, 0, 0), service_class=2), members=members), design)
    for name, demand, capacity in (
        ("fastener.diameter", 4, 6),
        ("fastener.head", 2 * 4, 8),
        ("fastener.penetration", 6 * 4, 45 - 12),
        ("fastener.thread", 4 * 4, design.product.fastener.thread_length),
        ("fastener.overlap", 33 + 4 * 4, 75),
        ("fastener.corrosion", 12, 12),
        ("panel.thickness", 6, 12),
        ("panel.service_class", 2, 3),
        ("predrilling.thickness", 7 * 4, 75),
        ("predrilling.density", 485, 500),
        ("predrilling.hardwood", 1, 0),
        ("count.left", 2, 4),
        ("panel.size", 400, 2500),
    ):
        pin(checks, name, demand=demand, capacity=capacity, source="FCBA §3, §4.2.2 and §6.2")
