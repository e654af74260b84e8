import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seismorisk as sr

LS = sr.LimitState("LS", 0.02)
# Straight lines, which reach 2% at 0.5 g and at 2 g.
CLEAN = "record,im_g,drift\na,0.25,0.01\na,1,0.04\nb,1,0.01\nb,3,0.03\n"


def fit(folder, text, **options):
    (folder / "ida.csv").write_text(text, encoding="utf-8")
    return sr.fit_table(folder / "ida.csv", **{"limit_states": LS, **options})


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("a,1", "A.,1"),
        "GM;Sa (g);Max drift (%)\nb;3;3\na;0;0\na;0,25;1\nb;1;-1\na;1;4\n",
        "Tower\n\nRecord,Intensity,Peak IDR\na,0.25,1%\na,1,4%\nb,1,1%\nb,3,3%\n",
        "record,im,drift\na,0.25,0.01\na,0.75,collapse\nb,1,0.01\nb,3,inf\n",
        "record,im,drift,collapsed\na,0.25,0.01,no\na,0.75,,yes\nb,1,0.01,0\nb,3,0.5,TRUE\n",
    ],
)
def test_two_curves_worked_by_hand(tmp_path, text):
    curve = fit(tmp_path, text)["LS"]
    assert (curve.median, curve.beta) == pytest.approx((1, math.log(2)))


@given(st.integers(0, 2**32 - 1))
def test_straight_curves_in_any_order_give_their_capacities(tmp_path_factory, seed):
    rng = np.random.default_rng(seed)
    capacities = rng.uniform(0.4, 2, 6)
    rows = [f"r{i},{x},{0.02 * x / c}\n" for i, c in enumerate(capacities) for x in (0.1, 1, 3)]
    text = "record,im_g,drift\n" + "".join(rng.permutation(rows))
    curve, logs = fit(tmp_path_factory.getbasetemp(), text)["LS"], np.log(capacities)
    assert (math.log(curve.median), curve.beta) == pytest.approx((logs.mean(), logs.std()))


def test_a_real_table_agrees_with_interpolation_by_numpy(shared_data, tmp_path):
    runs = pd.read_csv(shared_data / "fragility" / "r36_ida_raw_all.csv")
    runs = runs.query("specimen_id == 'S01' and record_set == 'NF28'")
    values, censored = [], []
    for _, own in runs.groupby("gm_id"):
        x, drift = np.r_[0, own.im_value], np.r_[0, own.edp_max_drift_ratio]
        first = np.argmax(drift >= 0.02)
        pair = slice(first - 1, first + 1)
        values.append(np.interp(0.02, drift[pair], x[pair]) if first else x[-1])
        censored.append(not first)
    with pytest.warns(sr.SeismoriskWarning, match=f"{sum(censored)} records end short"):
        found = fit(tmp_path, runs.to_csv())["LS"]
    wanted = sr.fit_capacities(values, censored=censored)
    assert (found.median, found.beta) == pytest.approx((wanted.median, wanted.beta))


def test_a_record_with_one_run_may_be_a_misspelling(tmp_path):
    with pytest.warns(sr.SeismoriskWarning, match="'bb', have only one run"):
        fit(tmp_path, CLEAN + "bb,4,0.04\n")


def test_failed_runs_are_fitted_each_way(tmp_path):
    text = "gm,im,drift,converged\na,0.25,0.01,1\na,1,0.04,1\nb,1,0.01,1\nb,1.5,,0\nb,3,0.03,1\n"
    with pytest.warns(sr.SeismoriskWarning, match="1 runs failed"):
        curves = fit(tmp_path, text)
    assert curves["LS"].median == pytest.approx(1)
    assert curves.alternatives["collapse"]["LS"].median == pytest.approx(math.sqrt(0.5 * 1.25))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("drift", "drift,collapse_mode"), "line 1.*how runs ended"),
        (CLEAN + "b,3,0.05\n", "line 6.*already run"),
        (CLEAN + "b,4,nan\n", "line 6.*not a drift"),
        (CLEAN + ",4,0.1\n", "line 6.*name"),
        (CLEAN + "Mean,4,0.1\n", "line 6.*summary"),
        ("record,im_g,drift\n", "no run"),
        ("record,im_g,drift\na,1,0.1\nb,2,0.1\n", "one run"),
        ("record,im_g,drift\na,0.25,1\na,1,4\n", "percentages"),
        ("record,im_g,drift,max_idr\na,1,0.01,0.01\n", "keep one"),
        ("record,im_g,drift,converged\na,1,0.01,maybe\n", "line 2, column converged"),
    ],
)
def test_bad_tables_name_the_place(tmp_path, text, words):
    with pytest.raises(sr.InputError, match=rf"ida\.csv.*{words}"):
        fit(tmp_path, text)


def test_the_command_keeps_the_warning_of_a_curve_that_ends_short(tmp_path, cli):
    (tmp_path / "ida.csv").write_text(CLEAN + "c,0.5,0.005\nc,1,0.01\n")
    result = cli("fit", tmp_path / "ida.csv", "--limit-state", "LS=2%", "--json")
    found = json.loads(result.stdout)
    wanted = sr.fit_capacities([0.5, 2, 1], censored=[0, 0, 1])
    assert found["limit_states"][0]["median"] == pytest.approx(wanted.median)
    assert "taken as censored" in found["warnings"][0]
