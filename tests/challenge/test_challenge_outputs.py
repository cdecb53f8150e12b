"""The study's keys, and what a run writes."""

import copy
import json
import re
import tomllib
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from challenge_bench import PROBLEM, X, Y, Z, added, bench, climbing

from timberopt.catalogue.text import say
from timberopt.engine.challenge.assembly import obstacles, reachable
from timberopt.engine.challenge.built import Built
from timberopt.engine.challenge.dynamics import heel_force, tips_one_short
from timberopt.engine.challenge.model import Piece, Screw
from timberopt.studies import InputError, check
from timberopt.studies.files.loading import load
from timberopt.studies.files.samples import EXAMPLES
from timberopt.studies.kinds.challenge.design import write_design
from timberopt.studies.kinds.challenge.drawings.gussets import Face, gusset_drawings
from timberopt.studies.kinds.challenge.marks import Marks
from timberopt.studies.kinds.challenge.report.climb import false_steps
from timberopt.studies.kinds.challenge.report.sequence import assembly_steps, stages
from timberopt.studies.report.svg import to_svg


def study(design=None, **keys):
    data = tomllib.loads((EXAMPLES / "challenge-2023.toml").read_text(encoding="utf-8"))
    data["site"] |= {"ruler": 900, "roller_height": 30, "friction": 0.6, "placing": 0}
    data["climber"] |= {"lurch": 0, "lurch_offset": 0, "handhold": 0}
    data["build"] |= {"short_foot": 0}
    return data | {"design": write_design(design or bench())} | keys


def failing(data):
    return {each["id"] for each in check(data).to_dict()["checks"] if not each["passed"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("bench")
    data = study(title="=Défi <b>bois</b>")
    data["team"]["name"] = "=Les scieurs"
    data["design"] = json.loads(json.dumps(data["design"]).replace("rung-1", "<i>marche</i>"))
    check(data, out=out, lang="fr")
    return out


def test_the_price_is_whole_lengths_and_every_screw(folder):
    """Annex 1: four boards, nine chevrons, 28 screws of 60 and six of 80."""
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    assert result["status"] == "feasible"
    assert result["cost"] == pytest.approx(4 * 7.92 + 9 * 6.92 + 28 * 0.24 + 6 * 0.30)
    assert (result["fastener_count"], result["mark_height"], result["mass"]) == (34, 2411, 5.5)


def test_the_order_form_has_the_layout_and_figures_of_annex_1(folder):
    values = openpyxl.load_workbook(folder / "order-form.xlsx", data_only=True).active
    rows = {row[0]: row for row in values.iter_rows(values_only=True)}
    assert rows["Bordereau de commande"][4:6] == ("Nom d'équipe :", "=Les scieurs")
    assert [rows[label][1:] for label in list(rows)[5:11]] == [
        (21, 20, 1000, 0.42, 0, 0.64, 0),
        (21, 30, 2400, 1.512, 0, 2.26, 0),
        (22, 48, 2400, 2.5344, 0, 3.8, 0),
        (22, 100, 2400, 5.28, 4, 7.92, 31.68),
        (40, 48, 2400, 4.608, 9, 6.92, 62.28),
        (18, 400, 1000, 7.2, 0, 10.8, 0),
    ]
    assert [rows[label][5:7] for label in ("M3 x 35", "M4 x 45", "M4 x 60", "M4 x 80")] == [
        (0, 0.12),
        (0, 0.2),
        (28, 0.24),
        (6, 0.3),
    ]
    live = openpyxl.load_workbook(folder / "order-form.xlsx").active
    assert (live["H10"].value, live["H20"].value) == ("=ROUND(F10*G10,2)", "=SUM(H6:H18)")
    assert values["H20"].value == 102.48
    assert (live["A1"].data_type, live["F2"].data_type) == ("s", "s")


def test_the_report_has_every_part_and_keeps_names_as_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    for heading in ("Élévations", "Assemblages", "Débit", "Ordre de montage", "Note de calcul"):
        assert heading in page
    assert '"type":"mesh3d"' in page
    assert "<i>marche</i>" not in page
    assert "&lt;i&gt;marche" in page
    drawings = {path.stem for path in folder.glob("*.svg") if ElementTree.parse(path)}
    assert {
        "structure",
        "elevation-side",
        "elevation-front",
        "plan",
        "joint-01",
        "cutting",
    } <= drawings


def test_the_verdict_names_the_safeguards_that_were_lowered(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    for words in ("embardée vaut 0 au lieu de 0,1", "prise de main (mm) vaut 0 au lieu de 800"):
        assert words in page
    assert "tolérance de fabrication (mm) vaut" not in page


def test_the_team_is_told_what_tips_it_and_how_to_prove_it(folder):
    """A first foot lifts no later than the rigid bench tips, about feet that are 140 mm out."""
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    tips = (70 * 9.81 * (140 - 50) + 5.5 * 9.81 * 140) / 340
    assert 0.5 * tips < result["tipping_force"] <= tips
    page = (folder / "report.html").read_text(encoding="utf-8")
    for words in (
        "Suspendez-y 84 kg",
        "Tolérances",
        "fil à plomb",
        "Plus de 5 mm",
        "barreaux numérotés",
        "comptant pour une",
        f"{result['tipping_force']:.0f} N",
    ):
        assert words in page
    assert (folder / "climb.svg").exists()


def test_the_reach_is_where_the_arm_just_makes_the_highest_mark():
    """From 340 mm up at x = 580, a mark at 2210 is 420 above the shoulder, and so 560 out."""
    data = study(objective="reach")
    data["site"] |= {"ruler": 5000, "highest_mark": 2210, "placing": 30}
    result = check(data).to_dict()
    assert (result["status"], result["mark_height"]) == ("feasible", 2210)
    assert 580 + 560 - 30 - 3 <= result["reach"] <= 580 + 560 - 30
    data["site"]["highest_mark"] = 2600
    assert "mark.height" in failing(data)


@pytest.mark.parametrize(("written", "newtons"), [(150, 150), ("0.15 kN", 150), (0, 0)])
def test_the_force_of_a_hand_is_in_newtons(written, newtons):
    data = study()
    data["climber"]["hand_force"] = written
    assert load(data).job().problem("height").climber.hand_force == newtons
    data["climber"]["hand_force"] = 0.1
    with pytest.raises(InputError, match="kN"):
        check(data)


def test_the_written_design_checks_again(folder):
    assert check(folder / "design.toml").passed


def test_the_budget_and_the_objective_are_checked():
    assert failing(study(budget=102.48)) == set()
    assert failing(study(budget=102.47)) == {"budget"}
    assert (
        failing(study(objective="cost")) == failing(study(objective="fasteners")) == {"mark.height"}
    )


def test_a_design_without_bars_is_given_a_cutting_plan():
    data = study()
    del data["design"]["bars"]
    # 2.9 m of board and 4.2 m of chevron.
    assert check(data).cost == pytest.approx(2 * 7.92 + 2 * 6.92 + 28 * 0.24 + 6 * 0.30)


def test_osb_is_cut_from_sheets(tmp_path):
    plate = Piece("plate", "cb-panneau", (-233, 220, 250), (-233, 320, 250), (0, 0, 1), 90)
    data = study(
        added(
            bench(),
            [plate, replace(plate, name="other", start=(-233, -320, 250), end=(-233, -220, 250))],
        )
    )
    del data["design"]["bars"]
    result = check(data, out=tmp_path)
    assert result.bill.set_index("sku").loc["cb-panneau", "quantity"] == 1
    assert "Sheet 1" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "damage",
    [
        {"screws": []},
        {"roller": 3000},
        {"footholds": [[9000, 0, 9000]]},
        {"ballast": [[-5000, 0, 0]]},
        {"bars": []},
    ],
)
def test_a_design_that_fails_is_still_drawn_but_not_ordered(damage, tmp_path):
    data = study()
    data["design"] |= damage
    assert not check(data, out=tmp_path).passed
    assert "<svg" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not (tmp_path / "order-form.xlsx").exists()


@pytest.mark.parametrize(
    ("table", "change", "key"),
    [
        ("pieces", {"sku": "cb-chevorn"}, "pieces[1].sku"),
        ("pieces", {"sku": "cb-panneau"}, "pieces[1].width"),
        ("pieces", {"width": 50}, "pieces[1].width"),
        ("pieces", {"across": [1, 0, 0]}, "pieces[1].across"),
        ("pieces", {"across": [0, 0, 0]}, "pieces[1].across"),
        ("pieces", {"end": [-280, 171, 250]}, "pieces[1].end"),
        ("pieces", {"start": [0, 0]}, "pieces[1].start"),
        ("pieces", {"name": "bearer-left"}, "pieces[2].name"),
        ("screws", {"sku": "cb-planche"}, "screws[1].sku"),
        ("screws", {"direction": [0, 0, 0]}, "screws[1].direction"),
        ("screws", {"pieces": ["rail-left", "nothing"]}, "screws[1].pieces"),
        ("screws", {"pieces": ["rail-left", "rail-left"]}, "screws[1].pieces"),
        ("bars", {"sku": ""}, "bars[1].sku"),
    ],
)
def test_what_has_no_meaning_is_refused_by_its_key(table, change, key):
    data = copy.deepcopy(study())
    data["design"][table][0] |= change
    with pytest.raises(InputError, match=re.escape(f"design.{key}")):
        check(data)


def test_mirror_images_share_a_part_number():
    marks = Marks.of(Built.of(PROBLEM, bench()))
    number = dict(zip(marks.built.solids.names, marks.number, strict=True))
    assert number["rail-left"] == number["rail-right"] != number["bearer-left"]
    assert number["rung-1"] == number["rung-3"]
    assert sum(row[1] for row in marks.parts_list().rows) == len(number)


def test_nothing_is_screwed_onto_a_leg_before_the_leg_is_fixed():
    job = load(Path(__file__).with_name("climbable-2023.toml")).job()
    roles = [role for role, _ in stages(Built.of(job.problem("height"), job.read_design()))]
    assert roles.index("rung") < roles.index("leg") < min(map(roles.index, ("brace", "tie")))


def test_the_order_of_assembly_drives_a_covered_screw_first():
    """The side frames would come first, but a piece of one hangs over a rung's screw."""
    post = Piece("post", "cb-chevron", (400, 202, 200), (400, 202, 480), (1, 0, 0))
    cover = Piece("cover", "cb-chevron", (200, 162, 430), (460, 162, 430), (0, 0, 1))
    screws = [
        Screw("cb-m4x60", (400, 160, 230), Y, ("rail-left", "post")),
        Screw("cb-m4x80", (400, 142, 430), Y, ("cover", "post")),
    ]
    built = Built.of(PROBLEM, added(bench(), [post, cover], screws))
    blocked, driven = (
        obstacles(built.fixings, built.solids),
        np.zeros(len(built.design.screws), bool),
    )
    assert len(blocked[0])
    for _, stage in stages(built):
        assert not driven[stage].any()
        driven[stage] = True
        assert reachable(built.fixings, blocked, driven)[stage].all()
    assert driven.all()


def steps_of(design):
    return [say(step, "en") for step in assembly_steps(Marks.of(Built.of(PROBLEM, design)))]


def overhanging(length, **change):
    """The bench, with a chevron that runs out over its front from x = 0."""
    nose = Piece("nose", "cb-chevron", (0, 0, 360), (length, 0, 360), Y)
    return replace(added(bench(), [nose]), **change)


def test_the_force_on_the_heel_balances_the_overhang():
    """Moments about the middle of the front feet, x = 700, with the heel at x = −200."""
    built = Built.of(PROBLEM, overhanging(6000))
    moment = 9.81 * built.solids.masses @ (built.solids.centre[:, 0] - 700)
    assert heel_force(built) == pytest.approx(moment / 900, rel=1e-3)
    assert heel_force(Built.of(PROBLEM, bench())) == 0
    assert any("nose-heavy" in step for step in steps_of(built.design))
    assert not any("nose-heavy" in step for step in steps_of(bench()))


@pytest.mark.parametrize(("team", "first"), [((70, 70), 3), ((70, 20), 1), ((200, 200), None)])
def test_the_foothold_from_which_one_team_mate_is_missed(team, first):
    """About x = 700, 70 kg at x = −80 balance the climber out to x = 1480, and 20 kg to 923."""
    footholds = tuple((x, 0, 380) for x in (600, 1100, 1400, 1700))
    design = overhanging(1800, footholds=footholds, ballast=((-80, -100, 340), (-80, 100, 340)))
    problem = replace(climbing(sway=0, off_centre=0), ballast=team)
    assert tips_one_short(Built.of(problem, design)) == first
    assert tips_one_short(Built.of(problem, replace(design, ballast=()))) is None


def test_both_frames_come_first_and_leave_out_a_piece_that_hides_a_screw():
    """The cover takes the tip of its screw, as a web does between gussets."""
    post = Piece("post", "cb-chevron", (400, 202, 200), (400, 202, 480), X)
    cover = Piece("cover", "cb-chevron", (200, 162, 430), (460, 162, 430), Z)
    screws = [
        Screw("cb-m4x60", (400, 160, 230), Y, ("rail-left", "post")),
        Screw("cb-m4x80", (400, 222, 430), (0, -1, 0), ("post", "cover")),
    ]
    design = added(bench(), [post, cover], screws)
    roles = [role for role, _ in stages(Built.of(PROBLEM, design))]
    assert roles == ["", "", "rung", "cover", "board"]
    text = " ".join(steps_of(design))
    assert text.rindex("Lay out") < text.index("Prop the frames") < text.index("Fit what was left")
    assert text.count("Leave out") == text.count("Prop the frames") == 1

    # Once the cover carries a piece it stays in its frame, and the hidden screw alone goes first.
    cap = Piece("cap", "cb-chevron", (250, 60, 474), (250, 260, 474), X)
    design = added(
        design, [cap], [Screw("cb-m4x80", (250, 162, 494), (0, 0, -1), ("cap", "cover"))]
    )
    (role, hidden), *rest = stages(Built.of(PROBLEM, design))
    assert (role, len(hidden), rest[0][0], rest[1][0]) == ("rung", 1, "", "")
    assert "drive them first" in steps_of(design)[1]


def test_a_tall_structure_is_assembled_on_its_side():
    job = load(Path(__file__).with_name("climbable-2023.toml")).job()
    text = " ".join(steps_of(job.read_design()))
    assert text.rindex("Lay out") < text.index("on its side") < text.index("raise it")
    assert "on its side" not in " ".join(steps_of(bench()))


def test_a_brace_under_the_rungs_is_to_be_marked():
    brace = Piece("slat", "cb-chevron", (0, -140, 230), (500, 140, 230), Z)
    built = Built.of(PROBLEM, added(bench(), [brace]))
    marked = {built.solids.names[piece] for piece in false_steps(built)}
    assert marked == {"slat", "board-back", "board-front"}


@pytest.mark.parametrize("way", [1, -1])
def test_a_gusset_s_holes_are_all_measured_from_one_corner(way):
    """From −y its lower left corner is at x = 0, z = 190, whichever end it starts from."""
    ends = ((0, 191, 250), (200, 191, 250))[::way]
    screws = [
        Screw("cb-m4x45", (x, 200, z), (0, -1, 0), ("plate", "rail-left"))
        for x, z in ((170, 280), (40, 225))
    ]
    built = Built.of(PROBLEM, added(bench(), [Piece("plate", "cb-panneau", *ends, Z, 120)], screws))
    plate, marks = built.solids.names.index("plate"), Marks.of(built)
    assert Face.of(built, plate).holes == pytest.approx(np.array([(40, 35), (170, 90)]))
    (drawing,) = gusset_drawings(marks)
    assert drawing.name == f"gusset-{marks.label(plate)}"
    svg = to_svg(drawing)
    for words in ("200 × 120 × 18", ">170<", ">35<", "from −y", "far face"):
        assert words in svg
