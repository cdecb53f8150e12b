"""From the site to the load cases.

The values of s_k in France A1 and in Belgium are published by eurocodes-tools.com. The others were
worked out apart from the product, by a model, from the annexes' formulas.
"""

import math

import pytest
from roof_studies import example, house, job_of, skeleton_of

from timberopt.engine.frame.combinations import MAX_COMBINATIONS
from timberopt.engine.frame.timber_frame import TimberFrame
from timberopt.engine.roof.loads import cases_of, site_cases
from timberopt.engine.roof.patterns import WEBS
from timberopt.engine.standards.annexes import FRANCE, RECOMMENDED
from timberopt.engine.standards.en1991 import snow, wind
from timberopt.studies import InputError
from timberopt.studies.kinds.roof.wording import brief


def strips(roof, name):
    """A case's strips, with their values for each m² over q_p."""
    (case,) = (each for each in site_cases(roof) if each.name == name)
    scale = roof.loads.q_p * roof.spacing
    return [(s.start, s.stop, round(s.value / scale, 3)) for s in case.strips]


def test_published_ground_loads():
    assert snow.french_ground_load("A1", 22e3) == pytest.approx(0.450e-3)
    assert snow.belgian_ground_load(197e3) == pytest.approx(0.613e-3, abs=5e-7)


@pytest.mark.parametrize(
    ("zone", "altitude", "pitch", "load"),
    [("C2", 400, 40, 0.4533), ("A2", 800, 35, 0.800), ("E", 1200, 45, 2.000)],
)
def test_snow_on_the_roof(zone, altitude, pitch, load):
    data = house(pitch=pitch, site={"snow_zone": zone, "altitude": f"{altitude} m"})
    assert job_of(data).roof.loads.snow == pytest.approx(load * 1e-3, rel=1e-4)


def test_every_french_zone():
    zones = ["A1", "A2", "B1", "B2", "C1", "C2", "D", "E"]
    usual, accidental = [45, 45, 55, 55, 65, 65, 90, 140], [0, 100, 100, 135, 0, 135, 180, 0]
    assert [round(1e5 * snow.french_ground_load(zone, 200e3)) for zone in zones] == usual
    assert [round(1e5 * snow.french_accidental_load(zone)) for zone in zones] == accidental
    assert snow.french_ground_load("D", 2000e3) == pytest.approx((0.9 + 0.3 + 0.75 + 3.5) * 1e-3)


@pytest.mark.parametrize(
    ("country", "terrain", "pascals"),
    [
        *(("FR", "0", 1023.9), ("FR", "II", 827.6), ("FR", "IIIa", 647.6)),
        *(("FR", "IIIb", 497.9), ("FR", "IV", 455.8), ("BE", "III", 594.8)),
    ],
)
def test_peak_pressure_at_24_m_s_and_10_m(country, terrain, pascals):
    q_p = wind.peak_pressure(country=country, terrain=terrain, speed=24, height=10e3)
    assert q_p * 1e6 == pytest.approx(pascals, abs=0.05)


def test_the_house():
    job = job_of(house())
    loads = job.roof.loads
    found = job.problem.s_k, loads.snow, loads.accidental_snow, loads.q_p
    assert found == pytest.approx((0.85e-3, 0.68e-3, 1.08e-3, 0.5361e-3), rel=1e-4)
    assert job.roof.annex is FRANCE
    assert job_of(example("garage")).roof.annex is RECOMMENDED


def test_a_length_is_divided_evenly():
    data = house(length="10 m", spacing=900)
    del data["count"]
    roof = job_of(data).roof
    assert (roof.count, roof.spacing) == (13, 833.3)


def test_a_length_is_printed_as_it_was_given():
    """Nineteen bays of 578.9 mm make 10 999.1 mm."""
    data = house(length="11 m")
    del data["count"]
    assert "a length of 11 m" in str(brief(job_of(data).roof).requirements[0])


def test_guards_shelter_and_overhanging_snow():
    site = {"snow_zone": "E", "altitude": "1200 m", "sheltered": True}
    loads = job_of(house(pitch=45, site=site, loads={"snow_guards": True})).roof.loads
    assert loads.snow == pytest.approx(1.25 * 0.8 * 5e-3)
    assert loads.eaves_snow == pytest.approx(3 / (5 / 3) * 5**2 / 3)
    assert snow.overhanging_load(2e-3) == pytest.approx(2 * 2**2 / 3)
    assert job_of(house(site={"altitude": "900 m"})).roof.loads.eaves_snow == 0


def test_snow_is_halved_on_each_slope_in_turn():
    cases = [case for case in site_cases(job_of(house()).roof) if case.action == "S"]
    values = [strip.value for case in cases for strip in case.strips]
    assert values == pytest.approx([0.408, 0.408, 0.408, 0.204, 0.204, 0.408])


def test_overhanging_snow_may_be_absent_from_either_side():
    """It relieves the span, so every case of a lower site must still be there."""
    roof = job_of(house(site={"altitude": "1250 m"})).roof
    full = roof.loads.snow * roof.spacing, roof.loads.eaves_snow * roof.spacing
    found = [
        (
            [round(strip.value / full[0], 6) for strip in case.strips],
            {point.x: round(point.value / full[1], 6) for point in case.points},
        )
        for case in site_cases(roof)
        if case.action == "S"
    ]
    assert found == [
        *(([1, 1], {}), ([1, 0.5], {}), ([0.5, 1], {})),
        ([1, 1], {-400: 1, 9400: 1}),
        ([1, 0.5], {-400: 1, 9400: 0.5}),
        ([0.5, 1], {-400: 0.5, 9400: 1}),
        *(([1, 1], {-400: 1}), ([1, 0.5], {-400: 1}), ([0.5, 1], {-400: 0.5})),
        *(([1, 1], {9400: 1}), ([1, 0.5], {9400: 0.5}), ([0.5, 1], {9400: 1})),
    ]
    lean_to = job_of(house(shape="monopitch", span="4 m", site={"altitude": "1250 m"})).roof
    tips = [[p.x for p in case.points] for case in site_cases(lean_to) if case.action == "S"]
    assert tips == [[], [-400]]


def test_the_truss_with_most_bays_keeps_to_the_limit_on_combinations_in_the_mountains():
    job = job_of(house(site={"altitude": "1250 m"}))
    skeleton = max((skeleton_of(job, web) for web in WEBS), key=lambda each: len(cases_of(each)))
    assert 2 * 2 * 12 * 17 < len(TimberFrame(job._frame_of(skeleton)).strength) <= MAX_COMBINATIONS


def test_the_wind_s_zones_on_the_house():
    """e is 12 m across the ridge and 9.8 m along it. Each value is c_pe less what is under it."""
    roof = job_of(house()).roof
    ends = [(-400, 0), (0, 800), (800, 4500), (4500, 5700), (5700, 9000), (9000, 9400)]
    assert [each[:2] for each in strips(roof, "W4")] == ends
    # Windward pressure with leeward suction, and c_pi = −0.3; then suction on both, with +0.2.
    assert [each[2] for each in strips(roof, "W4")] == [-0.1, 1.0, 0.7, -0.2, -0.1, 0.1]
    assert [each[2] for each in strips(roof, "W7")] == [-1.3, -0.7, -0.4, -0.7, -0.6, 0.1]
    assert strips(roof, "W15") == [(9000 - b, 9000 - a, c) for a, b, c in strips(roof, "W7")][::-1]
    assert strips(roof, "W17")[:3] == [(-400, 0, -1.1), (0, 2050, -1.3), (2050, 6950, -1.6)]


def test_a_monopitch_roof_with_the_wind_on_its_high_eaves():
    roof = job_of(example("garage")).roof
    expected = [(-300, 0, -0.4), (0, 3670, -1.1), (3670, 4000, -2.7), (4000, 4300, -3.3)]
    assert strips(roof, "W5") == [*expected, (4000, 4000, 0.6)]


def test_interpolation_keeps_to_one_sign():
    assert wind.coefficients(wind.DUOPITCH_SUCTION, 40)["H"] == pytest.approx(-0.2 / 3)
    assert wind.coefficients(wind.DUOPITCH_PRESSURE, 40)["H"] == pytest.approx(0.4 + 0.4 / 3)


def test_uplift_takes_the_lightest_covering():
    job = job_of(house(loads={"covering": "Tuiles"}))
    weight, *_, gable = site_cases(job.roof)
    assert weight.strips[0].value == pytest.approx(72.5 * 9.81 * 0.6e-3)
    assert weight.strips[0].value + 1.5 * gable.strips[-1].value == pytest.approx(
        47.5 * 9.81 * 0.6e-3
    )


def test_a_person_stands_in_every_bay_and_never_with_snow_or_wind():
    job = job_of(house())
    skeleton = skeleton_of(job, next(web for web in WEBS if web.pattern == "fink"))
    assert len([case for case in cases_of(skeleton) if case.action == "Q"]) == 2 + 4 + 3
    people = [case for case in job._frame_of(skeleton).load_cases if case.action == "Q"]
    assert all(case.alone and case.loads[0].force[1] == -1500 for case in people)


def test_high_snow_lasts_longer():
    for altitude, expected in (("1000 m", ("short", 0.5, 0)), ("1001 m", ("medium", 0.7, 0.2))):
        job = job_of(house(site={"altitude": altitude}))
        case = job._frame_of(skeleton_of(job, WEBS[1])).load_cases[1]
        assert (case.duration, case.psi_0, case.psi_2) == expected


def test_a_study_may_override_a_load_and_is_told_if_it_is_low():
    job = job_of(house(loads={"s_k": 1.0, "q_p": "400 Pa"}, load_factor=2))
    assert (job.roof.loads.snow, job.roof.loads.q_p) == pytest.approx((1.6e-3, 0.8e-3))
    (notice,) = job.notices
    assert "0.536" in str(notice)
    assert math.isclose(job.roof.loads.person, 3000)


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"span": 9}, "span", '"9 m"'),
        ({"span": "15.1 m"}, "span", "15000"),
        ({"length": "12 m"}, "count", "either"),
        ({"pitch": 56}, "pitch", "55°"),
        ({"pitch": 9}, "pitch", "10°"),
        ({"spacing": 60}, "spacing", '"60 cm"'),
        ({"overhang": 0.4}, "overhang", '"0.4 m"'),
        ({"ridge_height": 6}, "ridge_height", '"6 m"'),
        ({"ridge_height": "2 m"}, "ridge_height", "ground"),
        ({"building": "open"}, "building", "open shelter"),
        ({"site": {"altitude": 400}}, "site.altitude", "unit"),
        ({"site": {"altitude": "2100 m"}}, "site.altitude", "2000 m"),
        ({"site": {"terrain": "III"}}, "site.terrain", "IIIa"),
        ({"site": {"country": "BE"}}, "site.snow_zone", "Remove"),
        ({"loads": {"covering": 50}}, "loads.covering", "kg/m²"),
        ({"loads": {"covering": "clay tile"}}, "loads.covering", "clay tiles"),
        ({"allow": {"sections": ["cb-volige"]}}, "allow.sections", "35 mm"),
    ],
)
def test_what_is_out_of_range_is_refused_by_name(keys, key, words):
    with pytest.raises(InputError) as caught:
        job_of(house(**keys))
    assert caught.value.key == key
    assert words in caught.value.problem


def test_a_pitch_may_be_given_as_a_slope():
    """A rise of 1 in 1 is 45°."""
    assert job_of(house(pitch="100 %")).study.pitch == pytest.approx(45)
