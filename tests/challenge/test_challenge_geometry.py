"""The rules that need no loads, each broken alone on a bench that passes."""

from dataclasses import replace

import numpy as np
import pytest
from challenge_bench import (
    PROBLEM,
    STORE,
    X,
    Y,
    Z,
    added,
    bench,
    changed,
    climbing,
    failing,
    with_bars,
    with_post,
)
from scipy.optimize import linprog
from scipy.spatial.transform import Rotation

from timberopt.engine.challenge.built import Built
from timberopt.engine.challenge.model import Design, Piece, Screw
from timberopt.engine.challenge.solids import overlap
from timberopt.engine.challenge.stock import check_stock, sheet_layout
from timberopt.engine.challenge.verify import inspect, verify
from timberopt.engine.cutting.model import Bar


def broken(design, problem=PROBLEM):
    return failing(inspect(problem, design))


def with_screw(**change):
    """The bench with its first screw changed: M4 × 60 at (−120, 182, 276), board into chevron."""
    design = bench()
    return replace(design, screws=(replace(design.screws[0], **change), *design.screws[1:]))


def test_the_bench_passes():
    assert failing(verify(PROBLEM, bench())) == set()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"sku": "cb-m4x45"}, "screw.penetration"),
        ({"sku": "cb-m3x35"}, "screw.penetration"),
        ({"sku": "cb-m4x80"}, "screw.tip"),
        ({"head": (-142.2, 182, 276)}, "screw.end_distance"),
        ({"head": (-120, 182, 263.8)}, "screw.edge_distance"),
        ({"head": (-39.8, 182, 276)}, "screw.spacing"),
        ({"head": (-91.8, 182, 276)}, "screw.clearance"),
        ({"head": (-120, 184, 276)}, "screw.fit"),
        ({"head": (-120, 180, 276)}, "screw.fit"),
        ({"direction": (0.05, -1, 0)}, "screw.fit"),
    ],
)
def test_each_rule_of_a_screw(change, reason):
    assert reason in broken(with_screw(**change)) <= {reason, "screw.tip", "assembly.access"}


@pytest.mark.parametrize(
    "head", [(-142, 182, 276), (-120, 182, 264), (-40, 182, 276), (-92, 182, 276), (-20, 182, 264)]
)
def test_a_screw_may_be_at_exactly_its_least_distance(head):
    """Table 8.2, predrilled, d = 4: 28 to an end, 12 to an edge, and 20 along or 16 across."""
    design = with_screw(head=head)
    if head[0] == -20:
        moved = replace(design.screws[1], head=(-20, 182, 280))
        design = replace(design, screws=(design.screws[0], moved, *design.screws[2:]))
    assert broken(design) == set()


def test_a_screw_must_name_the_pieces_that_it_passes():
    assert "screw.fit" in broken(with_screw(pieces=("rail-left", "bearer-right")))
    assert "screw.fit" in broken(with_screw(pieces=("bearer-left", "rail-left")))


def test_end_grain_holds_no_screw():
    cap = Piece("cap", "cb-planche", (-200, 90, 346), (-200, 190, 346), X)
    screw = Screw("cb-m4x60", (-200, 140, 357), (0, 0, -1), ("cap", "leg-back-left"))
    (fit,) = (c for c in inspect(PROBLEM, added(bench(), [cap], [screw])) if c.id == "screw.fit")
    assert "end grain" in str(fit.title)


def test_the_store_allows_only_what_follows_from_the_rules():
    """6d in the last piece and 3d to each edge leave the chevron as the only piece to end in."""
    allowed = set()
    timbers = [row for row in STORE.timber.values() if not row.is_panel]
    for top in timbers:
        for under in timbers:
            for depth, across in ((under.thickness, X), (under.width, Z)):
                pieces = (
                    Piece("a", top.sku, (-99, 0, top.thickness / 2), (99, 0, top.thickness / 2), Y),
                    Piece("b", under.sku, (0, -99, -depth / 2), (0, 99, -depth / 2), across),
                )
                for sku in STORE.screws:
                    screw = Screw(sku, (0, 0, top.thickness), (0, 0, -1), ("a", "b"))
                    design = Design(pieces=pieces, screws=(screw,), footholds=((0, 0, 0),))
                    if not any(reason.startswith("screw.") for reason in broken(design)):
                        allowed.add((top.label, under.label, sku))
    assert allowed == {
        ("Latte 32", "Chevron", "cb-m4x45"),
        ("Latte 32", "Chevron", "cb-m4x60"),
        ("Planche", "Chevron", "cb-m4x60"),
        ("Volige", "Chevron", "cb-m4x60"),
        ("Chevron", "Chevron", "cb-m4x80"),
    }


def test_two_screws_a_joint_can_be_asked_for():
    assert broken(bench(), replace(PROBLEM, min_screws_per_joint=2)) == {"joint.screw_count"}


def test_overlap_agrees_with_a_linear_programme():
    """Two boxes intersect where some point satisfies the twelve inequalities of their faces."""
    random = np.random.default_rng(1)
    seen = set()
    for _ in range(80):
        axes = Rotation.random(2, random).as_matrix()
        half, offset = random.uniform((40, 5, 5), (200, 30, 30), (2, 3)), random.normal(0, 40, 3)
        normals = np.concatenate([axes[0], -axes[0], axes[1], -axes[1]])
        shift = axes[1] @ offset
        limits = np.concatenate([half[0], half[0], half[1] + shift, half[1] - shift])
        meets = linprog(np.zeros(3), normals, limits, bounds=(None, None)).status == 0
        edges = axes * half[:, :, None]
        assert (overlap(offset[None], edges[:1], edges[1:])[0] > 0) == meets
        seen.add(meets)
    assert seen == {True, False}


def test_pieces_may_touch_but_not_overlap():
    assert "collision" in broken(changed(bench(), "bearer-left", start=(-177, 140, 276)))
    assert broken(changed(bench(), "bearer-left", start=(-176, 140, 276))) == set()


def test_a_piece_longer_than_its_stock_fails():
    assert broken(changed(bench(), "rail-left", end=(2121, 171, 250))) == {"stock.length"}


def test_a_loose_piece_fails():
    loose = Piece("loose", "cb-planche", (-900, 0, 11), (-500, 0, 11), Y)
    assert broken(added(bench(), [loose])) == {"stability.connected"}


def test_the_floor_is_for_the_support_zone():
    design = changed(bench(), "leg-front-left", start=(700, 140, 0))
    assert broken(design) == {"support.zone", "roller.collision"}
    assert "support.zone" in broken(changed(bench(), "leg-back-left", start=(-200, 140, -3)))


@pytest.mark.parametrize(
    ("zone", "faults"), [(775, set()), (774, {"roller.zone"}), (0, {"roller.zone"})]
)
def test_the_whole_roller_is_in_its_zone(zone, faults):
    assert broken(bench(), replace(PROBLEM, site=replace(PROBLEM.site, roller_zone=zone))) == faults


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"max_rise": 339}, "path.rise"),
        ({"max_stride": 339}, "path.stride"),
        ({"foothold": 421}, "path.foothold_length"),
    ],
)
def test_the_path_suits_the_climber(limit, reason):
    problem = replace(PROBLEM, climber=replace(PROBLEM.climber, **limit))
    assert broken(bench(), problem) == {reason}


def test_the_path_starts_in_the_support_zone_and_skips_no_step():
    first, _, last = bench().footholds
    assert broken(replace(bench(), footholds=(last,))) == {"path.stride"}
    assert broken(replace(bench(), footholds=(first, last))) == {"path.stride"}


def test_a_foothold_is_on_a_piece():
    design = replace(bench(), footholds=(*bench().footholds[:2], (580, 0, 360)))
    assert broken(design) == {"path.foothold"}


@pytest.mark.parametrize(("degrees", "passes"), [(20, True), (20.5, False)])
def test_a_steep_piece_is_no_foothold(degrees, passes):
    rise = 300 * np.tan(np.radians(degrees))
    ramp = Piece("ramp", "cb-chevron", (-600, 0, 200 - rise), (0, 0, 200 + rise), Y)
    design = Design(pieces=(ramp,), screws=(), footholds=((-300, 0, 221),))
    assert ("path.foothold" not in broken(design)) == passes


@pytest.mark.parametrize(
    ("start", "end", "clear"),
    [
        ((400, -500, 2140), (400, 500, 2140), False),
        ((400, -500, 2155), (400, 500, 2155), True),
        ((0, 140, 600), (500, 140, 600), False),
        ((0, 150, 600), (500, 150, 600), True),
        ((0, 150, 1200), (500, 150, 1200), False),
        ((0, 225, 1200), (500, 225, 1200), True),
    ],
)
def test_nothing_is_above_the_path(start, end, clear):
    across = X if start[0] == end[0] else Y
    design = added(bench(), [Piece("tie", "cb-planche", start, end, across)])
    assert ("path.headroom" not in broken(design)) == clear


def test_a_ladder_is_not_above_its_own_climber():
    rails = [Piece(f"rail{y}", "cb-chevron", (-100, y, 0), (-100, y, 2000), X) for y in (-150, 150)]
    heights = range(300, 2000, 350)
    rungs = [Piece(f"rung{z}", "cb-planche", (-135, -200, z), (-135, 200, z), Z) for z in heights]
    screws = [
        Screw("cb-m4x60", (-146, y, z), X, (f"rung{z}", f"rail{y}"))
        for z in heights
        for y in (-150, 150)
    ]
    footholds = tuple((-135, 0, z + 24) for z in heights)
    ladder = Design(pieces=(*rails, *rungs), screws=tuple(screws), footholds=footholds)
    assert broken(ladder) == set()
    # A rung that is not on the path is only something overhead.
    assert broken(replace(ladder, footholds=footholds[:-1])) == {"path.headroom"}


@pytest.mark.parametrize(
    ("places", "fault"),
    [
        ([(-700, 0, 22), (-1100, 0, 22)], None),
        ([(-700, 0, 22), (-1099, 0, 22)], "too close"),
        ([(-700, 0, 60)], "not on a piece"),
        ([(-1500, 0, 22)], "too short"),
        ([(-430, 0, 22)], "obstructed"),
        ([(250, 0, 340)], "x ≤ 0"),
        ([(-700, 0, 22), (-1100, 0, 22), (-2000, 0, 22)], "team.ballast"),
    ],
)
def test_ballast_needs_room(places, fault):
    decks = [
        Piece("deck", "cb-volige", (-1600, 0, 11), (-300, 0, 11), Y),
        Piece("far", "cb-volige", (-2400, 0, 11), (-1700, 0, 11), Y),
    ]
    design = replace(added(bench(), decks), ballast=tuple(places))
    checks = inspect(replace(PROBLEM, ballast=(70, 70)), design)
    (room,) = (check for check in checks if check.id == "ballast.room")
    assert room.passed == (fault is None)
    assert (fault or "") in str(room.title)


def test_screws_that_cover_each_other_cannot_be_driven():
    """Two pairs that face each other 60 mm apart, and are joined only by screws that they hide."""
    pieces = (
        Piece("a", "cb-chevron", (0, 0, 0), (400, 0, 0), Y),
        Piece("b", "cb-chevron", (0, 0, 40), (400, 0, 40), Y),
        Piece("c", "cb-chevron", (0, 0, 80), (400, 0, 80), Y),
    )
    down = Screw("cb-m4x80", (100, 0, 60), (0, 0, -1), ("b", "a"))
    up = Screw("cb-m4x80", (300, 0, 20), Z, ("b", "c"))
    outside = Screw("cb-m4x80", (300, 0, 100), (0, 0, -1), ("c", "b"))
    design = Design(pieces=pieces, screws=(down, up), footholds=((200, 0, 100),))
    assert "assembly.access" in broken(design)
    assert "assembly.access" not in broken(replace(design, screws=(down, outside)))


def test_every_piece_is_paid_for():
    design = bench()
    assert failing(check_stock(PROBLEM, replace(design, bars=design.bars[1:]))) == {
        "cutting.pieces"
    }
    short = (Bar(2400, (1059,), "cb-volige"), *design.bars[1:])
    assert failing(check_stock(PROBLEM, replace(design, bars=short))) == {"cutting.pieces"}
    for length, extra, faults in (
        (2400, 1337, set()),
        (2400, 1338, {"cutting.fit"}),
        (9000, 1338, {"cutting.fit"}),
    ):
        bars = (Bar(length, (1060, extra), "cb-volige"), *design.bars[1:])
        assert failing(check_stock(PROBLEM, replace(design, bars=bars))) == faults


def test_a_sheet_gives_pieces_side_by_side():
    sheet = STORE.timber["cb-panneau"]
    assert sheet_layout([(1000, 198)] * 2, sheet, 3).used == 1000
    assert sheet_layout([(1000, 199)] * 2, sheet, 3).used > 1000
    assert sheet_layout([(100, 700)], sheet, 3).used == 700
    too_wide = Piece("deck", "cb-panneau", (-900, 0, 9), (-400, 0, 9), Y, 450)
    design = with_bars(added(bench(), [too_wide]))
    assert "stock.length" in broken(design)
    assert failing(check_stock(PROBLEM, design)) == {"cutting.fit"}


@pytest.mark.parametrize("degrees", [0, 2, 10, 20, 35])
@pytest.mark.parametrize("given", [-20, 0, 20])
def test_a_foot_presses_near_the_highest_arris_wherever_the_design_puts_it(degrees, given):
    """The centre of a pressure that fades over 3 mm of depth, by numerical integration."""
    slope = np.array([np.cos(np.radians(degrees)), 0, np.sin(np.radians(degrees))])
    normal = np.cross(slope, Y)
    rung = Piece("rung", "cb-chevron", (-300, -200, 200), (-300, 200, 200), tuple(slope))
    face = np.array([-300, 0, 200]) + 20 * normal
    design = Design(pieces=(rung,), screws=(), footholds=(tuple(face + given * slope),))
    across = np.linspace(-24, 24, 4801)
    pressure = np.maximum(3 - (24 - across) * slope[2], 0)
    expected = face + np.average(across, weights=pressure) * slope
    assert Built.of(PROBLEM, design).path.point[0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(("degrees", "passes"), [(10, True), (10.5, False)])
def test_the_team_stands_on_a_level_tread(degrees, passes):
    across = (np.cos(np.radians(degrees)), 0, np.sin(np.radians(degrees)))
    tread = Piece("tread", "cb-volige", (-900, -200, 109), (-900, 200, 109), across)
    design = replace(added(bench(), [tread]), ballast=((-900, 0, 120),))
    assert ("ballast.room" not in broken(design)) == passes


@pytest.mark.parametrize(("y", "passes"), [(400, True), (399, False)])
def test_the_climber_passes_between_team_mates_with_400_mm(y, passes):
    tread = Piece("tread", "cb-volige", (-400, -700, 29), (-400, 700, 29), X)
    design = replace(added(bench(), [tread]), ballast=((-400, y, 40), (-400, -y, 40)))
    assert ("ballast.room" not in broken(design)) == passes


def test_a_handhold_is_high_enough_and_near_enough():
    """The post's axis is 202 mm aside, and ends 1000 mm above the last rung, at x = 580."""

    def held(x, height=800):
        return "path.handhold" not in broken(with_post(bench(), x), climbing(handhold=height))

    assert "path.handhold" in broken(bench(), climbing(handhold=800))
    assert [held(123), held(122), held(500, 1000), held(500, 1001)] == [True, False, True, False]


def test_a_steep_step_needs_a_handhold_at_both_its_ends():
    ladder = replace(bench(), footholds=((-80, 0, 340), (250, 0, 340), (580, 0, 340)))
    for rise, needed in ((329, [2]), (331, [1, 2])):
        design = changed(
            ladder, "rung-3", start=(580, -210, 320 + rise), end=(580, 210, 320 + rise)
        )
        design = replace(design, footholds=(*ladder.footholds[:2], (580, 0, 340 + rise)))
        assert Built.of(climbing(handhold=800), design).holds.foothold.tolist() == needed


def test_the_search_s_spare_is_taken_off_every_distance():
    """At its least distances, a screw fails once 2 mm are allowed for, twice at an end."""
    spared = replace(PROBLEM, spare=2)
    for head, nearer, reason in (
        ((-138, 182, 276), (-138.2, 182, 276), "screw.end_distance"),
        ((-120, 182, 266), (-120, 182, 265.8), "screw.edge_distance"),
    ):
        assert reason not in broken(with_screw(head=head), spared)
        assert reason in broken(with_screw(head=nearer), spared)


def test_no_step_goes_through_a_team_mate():
    deck = Piece("deck", "cb-volige", (-1600, 0, 11), (-300, 0, 11), Y)
    for first, passes in ((-519, True), (-530, False), (-1150, False)):
        footholds = ((first, 0, 22), (-450, 0, 22), *bench().footholds)
        design = replace(added(bench(), [deck]), footholds=footholds, ballast=((-920, 0, 22),))
        assert ("ballast.room" not in broken(design)) == passes


@pytest.mark.parametrize(("roller", "faults"), [(725, set()), (726, {"roller.seat"})])
def test_the_roller_is_loaded_in_its_middle_third(roller, faults):
    assert broken(replace(bench(), roller=roller)) == faults


@pytest.mark.parametrize(("x", "passes"), [(-551, True), (-540, False)])
def test_the_climber_needs_room_to_start_in_the_support_zone(x, passes):
    deck = Piece("deck", "cb-volige", (-1600, 0, 11), (300, 0, 11), Y)
    design = Design(pieces=(deck,), screws=(), footholds=((200, 0, 22),), ballast=((x, 0, 22),))
    assert ("ballast.room" not in broken(design)) == passes


@pytest.mark.parametrize(("z", "passes"), [(600, True), (601, False)])
def test_a_team_mate_can_step_up_to_the_tread(z, passes):
    tread = Piece("tread", "cb-volige", (-900, -200, z - 11), (-900, 200, z - 11), (1, 0, 0))
    design = replace(added(bench(), [tread]), ballast=((-900, 0, z),))
    assert ("ballast.room" not in broken(design)) == passes


@pytest.mark.parametrize(
    ("sku", "top", "passes"),
    [("cb-volige", 150, True), ("cb-chevron", 150, False), ("cb-chevron", 40, True)],
)
def test_a_team_mate_does_not_balance_on_a_narrow_beam(sku, top, passes):
    z = top - PROBLEM.store.timber[sku].thickness / 2
    tread = Piece("tread", sku, (-900, -200, z), (-900, 200, z), (1, 0, 0))
    design = replace(added(bench(), [tread]), ballast=((-900, 0, top),))
    assert ("ballast.room" not in broken(design)) == passes
