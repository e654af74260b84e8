"""A stated unit or factor is applied or refused, and a table that is too poor says so."""

import json
import math
import random
import re
import warnings

import numpy as np
import pytest

import seismorisk as sr
from tests.support.tables import TRIALS, save, shuffled_columns

LEVELS, RATES = (0.02, 0.2, 0.6, 1.5), (0.12, 0.008, 9e-4, 6e-5)
G = 9.80665
UNITS = {"g": 1, "m/s2": G, "m/s^2": G, "mps2": G, "m s-2": G, "cm/s²": 100 * G, "gal": 100 * G}
UNITS |= {"cm/sec/sec": 100 * G, "%g": 100, "milli-g": 1000, "in/s2": G / 0.0254}
UNITS |= {"meters per second squared": G, "ft/s**2": G / 0.3048}
ODD_UNITS = {"dm/s2": 10 * G, "N/kg": G, "0.01 g": 100, "g/100": 100, "g x 1000": 1000}
VALUES = {
    "Annual rate": lambda r: r,
    "MAFE (x1e-3)": lambda r: 1e3 * r,
    "annual rate × 10^-4": lambda r: 1e4 * r,
    "Rate (10⁻³/yr)": lambda r: 1e3 * r,
    "rate per century": lambda r: 100 * r,
    "Frequency per 1000 years": lambda r: 1000 * r,
    "Annual rate (%)": lambda r: 100 * r,
    "Annual rate per million": lambda r: 1e6 * r,
    "Return period (yr)": lambda r: 1 / r,
    "PoE in 50 years (%)": lambda r: -100 * math.expm1(-50 * r),
    "Probability per decade": lambda r: -math.expm1(-10 * r),
    "Annual probability (‰)": lambda r: -1000 * math.expm1(-r),
}
ODD_VALUES = {
    "Annual rate x 1000": lambda r: 1e3 * r,
    "rate_x1e_3": lambda r: 1e3 * r,
    "1000*rate": lambda r: 1e3 * r,
    "rate (0.001/yr)": lambda r: 1e3 * r,
    "rate*1e4": lambda r: 1e4 * r,
    "Return period (kyr)": lambda r: 1e-3 / r,
    "Return period (thousand years)": lambda r: 1e-3 / r,
    "log10 return period": lambda r: -math.log10(r),
    "rate per month": lambda r: r / 12,
}


def read(folder, text, name="hazard.csv", **options):
    (folder / name).write_text(text, encoding="utf-8")
    return sr.read_hazard(folder / name, **options)


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def assert_is_the_example(curve, note=""):
    assert [*curve.levels, *curve.rates] == pytest.approx([*LEVELS, *RATES], rel=1e-5), note


def test_a_curve_in_any_layout_is_right_or_refused(tmp_path):
    for seed in range(TRIALS):
        rng = random.Random(seed)
        unit, size = rng.choice(list((UNITS | ODD_UNITS).items()))
        value, convert = rng.choice(list((VALUES | ODD_VALUES).items()))
        measure, place = rng.choice(["Sa", "PGA", "IM", "Sa(1.0 s)"]), rng.randrange(5)
        level = [f"{measure} ({unit})", f"{measure}_{unit}", measure, measure, measure][place]
        rows = [[level, value, "16th", "84%"]]
        rows += [[f"[{unit}]", "", "", ""]] if place == 4 else []
        points = list(zip(LEVELS, RATES, strict=True))[:: rng.choice([1, -1])]
        rows += [[size * x, *(convert(r * f) for f in (1, 0.5, 1.2))] for x, r in points]
        rows = rows if rng.random() < 0.3 else shuffled_columns([row[:2] for row in rows], rng)
        title = rng.choice([[], [["Site class B/C with Vs30 = 760 m/s"]], [["# cut off at 1e-6"]]])
        title += [[f"Intensity in {unit}"]] if place == 2 else []
        note = [[f"# Units: {unit}"]] if place == 3 else []
        try:
            curve = sr.read_hazard(save(tmp_path, title + rows + note, rng))
        except sr.InputError as error:
            assert unit in ODD_UNITS or value in ODD_VALUES, f"seed {seed}: {error}"
        else:
            assert_is_the_example(curve, f"seed {seed}: {unit}, {value}, {place}")


POES = [-math.expm1(-50 * rate) for rate in RATES]
HALVES = [rate / 2 for rate in RATES]
NRML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">'
    '<hazardCurves IMT="SA" saPeriod="1.0" saDamping="5.0" investigationTime="50">'
    f"<IMLs>{' '.join(map(str, LEVELS))}</IMLs>"
    f"<hazardCurve><poEs>{' '.join(map(str, POES))}</poEs></hazardCurve></hazardCurves></nrml>"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("# Investigation time: 50 years\nIML,PoE\n" + lines(LEVELS, POES), {}),
        ("Rates x 1e-3\nim,rate\n" + lines(LEVELS, 1e3 * np.array(RATES)), {}),
        ("Drawn by MG with g = 9.81 m/s2\nim,rate\n" + lines(LEVELS, RATES), {}),
        ("PGA (g),16th,mean\n" + lines(LEVELS, HALVES, RATES), {"quantity": "rate"}),
        ("im,rate,p84\n" + lines(LEVELS, HALVES, RATES), {"statistic": "0.84"}),
        ("im,mean,rate 16%\n" + lines(LEVELS, RATES, HALVES), {}),
        ("RP,PGA 84th,PGA mean\n" + lines(1 / np.array(RATES), [1, 2, 3, 4], LEVELS), {}),
        ("IML,PGA,SA(1.0)\n" + lines(LEVELS, HALVES, RATES), {"quantity": "rate", "im": "SA1P0"}),
        ("stat,im,rate\n" + lines(["mean"] * 4 + ["p16"] * 4, LEVELS * 2, [*RATES, *HALVES]), {}),
        ("im,unit,rate\n" + lines(G * np.array(LEVELS), ["m/s2"] * 4, RATES), {}),
        ("im,AvgSA(0.5) rate,AvgSA(1.0) rate\n" + lines(LEVELS, HALVES, RATES), {"im": "AvgSA(1)"}),
        (NRML, {"im": sr.Sa(1)}),
    ],
)
def test_one_curve_in_more_layouts(tmp_path, text, options):
    assert_is_the_example(read(tmp_path, text, **options))


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Intensity in m/s2\nim_g,rate", r"several units \(g, m/s2\)"),
        ("Sa (%),rate", r"unit in 'Sa \(%\)'"),
        ("Scale factor: 0.001\nim,rate", "factor"),
        ("All values x 1e-3\nim,rate", "which column"),
    ],
)
def test_an_unclear_unit_or_factor_is_refused(tmp_path, header, words):
    with pytest.raises(sr.InputError, match=rf"hazard\.csv.*{words}"):
        read(tmp_path, f"{header}\n{lines(LEVELS, RATES)}")


def test_return_periods_may_have_a_thousands_mark(tmp_path):
    curve = read(tmp_path, 'Return period,PGA\n475,0.31\n"2,475",0.61\n10 000,1.25\n')
    assert curve.rates == pytest.approx([1 / 475, 1 / 2475, 1e-4])


def test_a_folder_of_tables_that_are_named_after_their_periods(tmp_path):
    (tmp_path / "1.txt").write_text(lines(LEVELS, RATES))
    (tmp_path / "2.txt").write_text(lines(LEVELS, HALVES))
    with pytest.raises(sr.InputError, match="no hazard curves"):  # they could be sites
        sr.read_hazard(tmp_path, im="SA(1.0)", quantity="rate")
    (tmp_path / "0.5.txt").write_text(lines(LEVELS, HALVES))
    assert_is_the_example(sr.read_hazard(tmp_path, im="SA(1.0)", quantity="rate"))


def test_openquakes_average_sa_at_a_period(tmp_path):
    text = "#,\"kind='mean', investigation_time=50.0, imt='AvgSA(1.0)'\"\n"
    text += lines(["lon", 1], ["lat", 2], *zip((f"poe-{x}" for x in LEVELS), POES, strict=True))
    assert read(tmp_path, text).im == sr.AvgSa()
    with pytest.warns(sr.SeismoriskWarning, match="which periods"):
        assert_is_the_example(read(tmp_path, text, im=sr.AvgSa([0.2, 1.5])))
    for other in ("AvgSA(2.0)", sr.AvgSa([0.1, 0.5]), sr.Sa(1)):
        with pytest.raises(sr.InputError, match=r"only in AvgSA\(1\.0\)"):
            read(tmp_path, text, im=other)


def test_a_curve_in_the_maximum_direction_is_not_taken_for_one_component(tmp_path):
    data = [{"component": "Total", "values": {"xs": LEVELS, "ys": RATES}}]
    response = {"hazardCurves": [{"imt": {"value": "SA1P0"}, "data": data}]}
    plain, scaled = (
        json.dumps({"request": {"maxdir": m}, "response": response}) for m in (False, True)
    )
    assert_is_the_example(read(tmp_path, plain))
    rows = lines(LEVELS, RATES)
    for text in (scaled, "Sa RotD100 (g),rate\n" + rows, "Maximum direction\nSa,rate\n" + rows):
        with pytest.warns(sr.SeismoriskWarning, match="maximum direction.*too high.*maxdir=false"):
            hazard = read(tmp_path, text)
        assert_is_the_example(hazard)
        assert "maximum direction" in hazard.label


def test_only_a_harmless_rise_is_accepted(tmp_path):
    with pytest.warns(sr.SeismoriskWarning, match="rises by up to 10.0%, last at intensity 0.002"):
        curve = read(tmp_path, "im,rate\n0.001,0.4\n0.002,0.44\n" + lines(LEVELS, RATES))
    assert curve.rates == pytest.approx([0.4, 0.4, *RATES])
    with pytest.raises(sr.InputError, match="can only fall"):
        read(tmp_path, "im,rate\n0.7,0.001\n" + lines(LEVELS, RATES))


def second_order(levels):
    """The hazard of Vamvatsikos (2013), for which the annual rate has a closed form."""
    return 1.58e-4 * np.exp(-0.25 * np.log(levels) ** 2 - 2.88 * np.log(levels))


@pytest.mark.parametrize(
    ("levels", "capped", "words"),
    [
        (np.geomspace(0.005, 5, 4), False, "too coarse"),
        (np.geomspace(0.005, 5, 8), False, "too coarse"),
        (np.geomspace(0.2, 5, 20), False, "below 0.2"),
        (np.array([0.2, 0.21, 0.3, 0.5, 1, 3]), True, "starts at 0.2"),
        (np.geomspace(0.005, 5, 20), False, ""),
    ],
)
def test_a_poor_table_warns_with_the_size_of_its_error(levels, capped, words):
    p = 1 / (1 + 2 * 0.25 * 0.3**2)
    exact = p**0.5 * 1.58e-4 ** (1 - p) * second_order(0.15) ** p * math.exp(p * 0.864**2 / 2)
    rates = second_order(levels)
    rates[1] = rates[0] if capped else rates[1]
    with warnings.catch_warnings(record=True, action="always") as caught:
        error = (
            sr.HazardCurve(levels, rates).annual_rate(sr.LognormalFragility(0.15, 0.3)) / exact - 1
        )
    said = " ".join(str(warning.message) for warning in caught)
    assert words in said and bool(said) == (abs(error) > 0.03)
    if found := re.search(r"about (\d+)% too (low|high)", said):
        assert int(found[1]) / (100 if found[2] == "high" else -100) == pytest.approx(
            error, rel=0.25
        )
    assert bool(found) == bool(words)


@pytest.mark.parametrize(
    ("title", "words"),
    [
        ("Exceedances per 10000 years", "which column"),
        ("Events per century", "which column"),
        ("scale: 1e-3", "which column"),
        ("multiplier,0.001", "which column"),
        ("Scale factor = 1e-4", "which column"),
        ("Hazard curve (x1e-3)", "which column"),
        ("Hazard curve x 1000", "more than one way"),
        ("Hazard curve, SI units", "SI units"),
    ],
)
def test_a_title_that_names_no_column_is_not_dropped(tmp_path, title, words):
    with pytest.raises(sr.InputError, match=words):
        read(tmp_path, f"{title}\nPGA,rate\n" + lines(LEVELS, RATES))


@pytest.mark.filterwarnings("error::seismorisk.SeismoriskWarning")
@pytest.mark.parametrize(
    "title",
    ["Exceedances per year", "scale: 1.0", "Grid of 10 x 10 km", "SI units", "maxdir: false"],
)
def test_a_title_that_changes_nothing_is_passed_over(tmp_path, title):
    assert_is_the_example(read(tmp_path, f"{title}\nPGA (g),rate\n" + lines(LEVELS, RATES)))
