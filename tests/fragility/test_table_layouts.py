"""Known results, written as other programs write them: the fit is right, or there is a refusal."""

import itertools
import json
import math
import random

import numpy as np
import pytest
from scipy.special import ndtri

import seismorisk as sr
from seismorisk._workflow._findings import summarise_fits
from tests.support.tables import TRIALS, save, shuffled_columns

pytestmark = pytest.mark.filterwarnings("ignore::seismorisk.SeismoriskWarning")

LIMITS = (sr.LimitState("LS", 0.01), sr.COLLAPSE)
# The last of each list is a heading that the reader does not know.
RECORDS = ["record", "Record name", "GM", "EQ", "gm_id", "Ground Motion", "Sismo"]
LEVELS = {"im_g": 1, "IM": 1, "Sa(T1) [g]": 1, "PGA (g)": 1, "Sa (m/s²)": 9.80665}
LEVELS |= {"Sa_cmps2": 980.665, "PGA (gal)": 980.665, "Intensidad": 1}
DRIFTS = {"drift": 1, "MIDR": 1, "MaxStoryDrift": 1, "θmax": 1, "Peak IDR (%)": 100}
DRIFTS |= {"MISDR [%]": 100, "drift (x1e-3)": 1000, "Deriva": 1}
COLLAPSES = ["collapse", "Inf", 0.1, 0.5, 1.0, 999.0]


def fit(folder, text, **options):
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return sr.fit_table(folder / "table.csv", **options)


def lognormal(values):
    return math.exp(np.log(values).mean()), np.log(values).std()


def right_or_refused(write, folder, trials, **options):
    """`write` gives rows, each curve's median and beta, and whether all headings are usual."""
    for seed in range(trials):
        rng = random.Random(seed)
        rows, wanted, usual = write(rng)
        title = rng.choice([[], [], [["Four-story frame"], []], [["# results of 2024"]]])
        try:
            curves = sr.fit_table(save(folder, title + rows, rng), **options)
        except sr.InputError as error:
            assert not usual, f"seed {seed}: {error}"
            continue
        found = [value for curve in curves.values() for value in (curve.median, curve.beta)]
        assert found == pytest.approx(wanted, rel=1e-3), f"seed {seed}"


def an_ida(rng):
    """Each curve is straight to 3% drift and then collapses, between two steps of 0.1 g."""
    strengths = [rng.uniform(0.45, 1.6) for _ in range(rng.randint(4, 8))]
    record, level, drift = (rng.choice(list(names)) for names in (RECORDS, LEVELS, DRIFTS))
    layout = rng.choice(["long", "long", "wide", "rows", "pairs"])
    usual = not {record, level, drift} & {"Sismo", "Intensidad", "Deriva"}
    unit, scale = LEVELS[level], DRIFTS[drift] if layout in ("long", "pairs") else 1
    mark = rng.choice(COLLAPSES)
    mark = mark if isinstance(mark, str) else mark * scale
    curves = {
        f"GM{number}": [
            (unit * step / 10, scale * 0.003 * step / strength if step < 10 * strength else mark)
            for step in range(1, math.ceil(10 * strength) + 1)
        ]
        for number, strength in enumerate(strengths, start=1)
    }
    if layout == "long":
        runs = [[name, *run, 6.9] for name, curve in curves.items() for run in curve]
        runs = rng.sample(runs, len(runs)) if rng.random() < 0.5 else runs
        rows = shuffled_columns([[record, level, drift, "Magnitude"], *runs], rng)
    elif layout == "pairs":
        order = rng.choice([1, -1])
        header = [f"{name}_{heading}" for name in curves for heading in (level, drift)[::order]]
        lines = itertools.zip_longest(*curves.values(), fillvalue=("", ""))
        rows = [header, *([cell for run in line for cell in run[::order]] for line in lines)]
    else:
        lines = itertools.zip_longest(
            *curves.values(), fillvalue=(0, rng.choice(["", "NaN", mark]))
        )
        rows = [
            [level, *curves],
            *([max(r[0] for r in line), *(r[1] for r in line)] for line in lines),
        ]
        rows = list(zip(*rows, strict=True)) if layout == "rows" else rows
    middles = [math.ceil(10 * strength) / 10 - 0.05 for strength in strengths]
    return rows, [*lognormal(np.array(strengths) / 3), *lognormal(middles)], usual


def stripes(rng):
    """Baker's (2015) example, whose fit is a median of 1.0761 g and a beta of 0.4292."""
    counts = {0.2: 0, 0.3: 0, 0.4: 0, 0.6: 4, 0.7: 6, 0.8: 13, 0.9: 12, 1.0: 16}
    level = rng.choice(list(LEVELS))
    total = rng.choice(["n_records", "num_gms", "Number of analyses", "N", "nGM", "Registros"])
    fell = rng.choice(["n_collapses", "num_collapse", "Collapses", "P(collapse)", "Colapsos"])
    share = 1 / 40 if fell == "P(collapse)" else 1
    rows = [[level, total, fell], *([x * LEVELS[level], 40, n * share] for x, n in counts.items())]
    rows = list(zip(*rows, strict=True)) if rng.random() < 0.25 else shuffled_columns(rows, rng)
    return (
        rows,
        [1.0761, 0.4292],
        not {level, total, fell} & {"Intensidad", "Registros", "Colapsos"},
    )


def capacities(rng):
    values = [rng.lognormvariate(0, 0.4) for _ in range(rng.randint(3, 12))]
    units = LEVELS | {"Collapse Sa (g)": 1, "capacity": 1, "Sa_col (m/s2)": 9.80665}
    level, record = rng.choice(list(units)), rng.choice(RECORDS)
    rows = [[level, record, "Scale factor", "Mw"]]
    rows += [[x * units[level], f"GM{i}", 2.1 * x, 6.5 + i / 10] for i, x in enumerate(values)]
    width = rng.randint(1, 4)
    return (
        shuffled_columns([row[:width] for row in rows], rng),
        lognormal(values),
        level != "Intensidad",
    )


def test_an_ida_in_any_layout(tmp_path):
    right_or_refused(an_ida, tmp_path, TRIALS, limit_states=LIMITS)


def test_an_ida_is_never_fitted_as_capacities(tmp_path):
    for seed in range(TRIALS):
        rng = random.Random(seed)
        rows, _, usual = an_ida(rng)
        try:
            assert usual or "LS" in sr.fit_table(save(tmp_path, rows, rng)), f"seed {seed}"
        except sr.InputError:
            continue


@pytest.mark.parametrize("write", [stripes, capacities])
def test_stripes_and_capacities_in_any_layout(tmp_path, write):
    right_or_refused(write, tmp_path, TRIALS)


@pytest.mark.parametrize("last", ["0.1,1", "0.5,1", "999,0", "-1,1", "inf,1", "grows"])
@pytest.mark.parametrize("step", [0.1, 0.2])
def test_a_capacity_does_not_depend_on_how_collapse_is_written(tmp_path, last, step):
    def fits(last):
        rows = ["record,im_g,drift,converged"]
        for i, strength in enumerate(0.8 * np.exp(0.4 * ndtri((np.arange(22) + 0.5) / 22))):
            count = math.ceil(strength / step)
            rows += [f"r{i},{n * step:.1f},{0.03 * n * step / strength},1" for n in range(1, count)]
            rows.append(f"r{i},{count * step:.1f},{last.replace('grows', f'{0.2 + i / 50},1')}")
        return fit(tmp_path, "\n".join(rows)).to_frame()[["median", "beta"]].to_numpy()

    assert fits(last) == pytest.approx(fits("collapse,1"))


# Straight lines, which reach 2% at 0.5 g and at 2 g.
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("GM,Sa,IDR\n-,m/s2,%\na,0.980665,0.4\na,9.80665,4\nb,9.80665,1\nb,29.41995,3\n", {}),
        ("Drifts in %\nim,a,b\n0.25,1,0.25\n1,4,1\n3,,3\n", {}),
        ("GM,Sa,IDR\na,0.25,0.01\n,1,0.04\nb,1,0.01\n,3,0.03\n\nSource: our own runs\n", {}),
        ("# gm im (g) drift\na 0.25 0.01\na 1 0.04\nb 1 0.01\nb 3 0.03\n", {}),
        ("gm,im,IDR1,IDR2\na,0.25,0.01,0\na,1,0.01,0.04\nb,1,0.01,0\nb,3,0.02,0.03\n", {}),
        ('gm,im,drift\na,.25,"[0.01, 0]"\na,1,[0 0.04]\nb,1,[0.01]\nb,3,[0.03]\n', {}),
        ("rsn,dir,im,drift\n7,x,0.25,0.01\n7,x,1,0.04\n7,y,1,0.01\n7,y,3,0.03\n", {}),
        ("a,,b\nSa,IDR,Sa,IDR\n0,0,0,0\n0.25,0.01,1,0.01\n1,0.04,3,0.03\n1,0.1,0,0\n", {}),
        ("im,a,b,Remarks\n0.25,0.01,0.0025,checked\n1,0.04,0.01,\n3,0.12,0.03,\n", {}),
        ("drift,a,b\n0.01,0.25,1\n0.04,1,4\n", {}),
        ("Record,Sa=0.25,Sa=1,Sa=3\na,0.01,0.04,\nb,0.0025,0.01,0.03\n", {}),
        ("gm,im,drift,status\na,.25,.01,ok\na,.75,,Collapse\nb,1,.01,ok\nb,3,.03,ok\n", {}),
        (
            "a,0.25,0.01\na,1,0.04\nb,1,0.01\nb,3,0.03\n",
            {"columns": {"record": 1, "intensity": 2, "drift": 3}},
        ),
        (
            "gm,PGA,Sa(1 s),X,Y\na,9,0.25,0.01,0\na,8,1,0,0.04\nb,7,1,0.01,0\nb,6,3,0,0.03\n",
            {"columns": {"intensity": "Sa(1 s)", "drift": ["X", "Y"]}},
        ),
    ],
)
def test_two_curves_worked_by_hand(tmp_path, text, options):
    curve = fit(tmp_path, text, limit_states=sr.LimitState("LS", 0.02), **options)["LS"]
    assert (curve.median, curve.beta) == pytest.approx((1, math.log(2)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sa=0.9,a.AT2,b.AT2\nIDR1,0.02,NaN\nIDR2,0.01,NaN\n", "one stripe has no fit"),
        ("record,im_g,x\na,1,0.3\na,2,0.1\nb,0.5,0.2\n", "'a' has 2 rows"),
        ("im_g,Story 1,Story 2\n0.2,0.01,0.01\n0.4,0.02,0.03\n0.6,0.04,0.05\n", "not plain cap"),
        ("im_g,median,84th\n0.2,0.01,0.02\n0.4,0.02,0.03\n0.6,0.04,0.05\n", "not plain cap"),
        ("im_g\n0.1\n0.2\n0.3\n0.1\n0.2\n0.3\n0.4\n", "again and again"),
        ("im_g,C\n0.5,0\n0.3,1\n0.9,1\n", "which runs collapsed"),
        ("Period,Sa\n0.1,0.9\n0.5,1.2\n1,0.6\n", "spectrum"),
        ("Sa,annual rate\n0.1,0.01\n0.5,0.002\n", "'annual rate'"),
        ("Record name Sa scale\na 0.5 2.2\nb 2.0 1.1\n", "4 words stand over 3 columns"),
        ("im a b c\n0.1 0.01 0.02 0.01\n0.2 0.03 0.04\n", "spaces do not show"),
        ("im,a,b\nn/a,0.01,0.02\n0.2,0.03,0.04\n", "line 2, column im"),
        ("Sa,IDR,Sa,IDR\n0.1,0.01,,0.01\n0.2,0.02,0.2,0.02\n", "line 2, column Sa"),
        ("0.3,0.1\n0.5,0.2\n0.6,0.9\n", "2 columns and no headings"),
        (
            "gm,scale,drift\na,1,0.01\na,2,0.02\n",
            r"'scale' \(scale\).*none of them is an intensity",
        ),
        ("gm,IM level,drift\na,1,0.01\na,2,0.02\na,3,0.03\n", "seems to number the levels"),
        ("gm,PGA,PGV (cm/s),drift\na,1,1,0.01\na,2,2,0.02\n", "could each be the intensity"),
        ("gm,im,drift (mm)\na,1,0.01\na,2,0.02\n", "is a length"),
        ("gm,im,drift\na,0.1,0.05\na,0.5,0.3\na,1,0.8\n", "percentages"),
        ("gm,Sa (dm/s2)\na,1\nb,2\n", "unit in 'Sa \\(dm/s2\\)'"),
        ("gm,ln(Sa)\na,1\nb,2\n", "logarithm"),
        ("gm,Sa\na,400\nb,900\n", "cannot be in g"),
        ("model,gm,im,drift\nA,a,1,0.01\nA,a,2,0.02\nB,a,1.5,0.01\n", "2 structures"),
        ("im,n,probability\n0.5,20,0.121\n1,20,0.52\n", "line 2.*whole number of the records"),
    ],
)
def test_other_tables_are_refused_with_the_cause(tmp_path, text, words):
    with pytest.raises(sr.InputError, match=rf"table\.csv.*{words}"):
        fit(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "gm,Sa_LS (g),Sa_CP (g)\na,0.5,1\nb,2,4\n",
        "limit_state,record,capacity\nLS,a,0.5\nLS,b,2\nCP,a,1\nCP,b,4\n",
    ],
)
def test_capacities_of_several_limit_states(tmp_path, text):
    assert {k: c.median for k, c in fit(tmp_path, text).items()} == pytest.approx(
        {"LS": 1, "CP": 2}
    )


def test_a_table_keeps_its_pairs_its_lower_bounds_and_its_measure(tmp_path):
    values = [0.5, 0.6, 1.1, 1.0, 2.0, 1.7]
    rows = [f"RSN{i // 2}_{i}.AT2,{'>' if x == 2 else ''}{x}\n" for i, x in enumerate(values)]
    curve = fit(tmp_path, "Record,PGA (g)\n" + "".join(rows))["collapse"]
    wanted = sr.fit_capacities(values, censored=np.equal(values, 2), records=list("aabbcc"))
    assert (curve.band().median, curve.im) == (pytest.approx(wanted.band().median), sr.PGA())


def test_runs_of_stripes_give_the_fit_of_their_counts(tmp_path):
    counts = {0.5: 1, 1.0: 2, 2.0: 4}
    wanted = sr.fit_stripes(list(counts), 5, list(counts.values())).median
    runs = [(f"gm{i}", x, i < n) for x, n in counts.items() for i in range(5)]
    flags = "gm,Sa,collapse\n" + "".join(f"{name},{x},{fell}\n" for name, x, fell in runs)
    drifts = "gm,Sa,IDR\n" + "".join(f"{n},{x},{'inf' if fell else 0.01}\n" for n, x, fell in runs)
    assert fit(tmp_path, flags)["collapse"].median == pytest.approx(wanted)
    assert fit(tmp_path, drifts, same_records=False)["collapse"].median == pytest.approx(wanted)


def test_an_empty_cell_is_a_failed_run_whose_effect_is_given(tmp_path):
    text = "Drift\nim,a,b,c\n1,0.01,0.01,0.01\n2,0.02,0.02,0.02\n3,inf,0.03,\n4,,inf,\n"
    fell = sr.fit_capacities([2.5, 3.5, 2.5]).median
    ignored = sr.fit_capacities([2.5, 3.5, 2], censored=[0, 0, 1]).median
    words = f"1 runs failed.*underestimates the risk.*{ignored / fell - 1:.0%} too high"
    with pytest.warns(sr.SeismoriskWarning, match=words):
        curves = fit(tmp_path, text, limit_states=sr.COLLAPSE)
    assert curves.alternatives["collapse"]["collapse"].median == pytest.approx(fell)
    hazard = sr.PowerLawHazard(1e-4, 2.5)
    rates = [
        fits["collapse"].annual_rate(hazard) for fits in (curves.alternatives["collapse"], curves)
    ]
    words = f"annual rate of collapse is {rates[0] / rates[1]:.2f} times"
    assert words in " ".join(summarise_fits(curves, hazard).cautions)


def test_the_command_names_columns_and_says_whether_records_are_shared(tmp_path, cli):
    (tmp_path / "t.csv").write_text("x,runs,z\n0.5,20,0\n1,20,5\n1.5,20,13\n2,20,18\n")
    names = ["--column", "intensity=x", "--column", "n_collapses=3"]
    found = json.loads(cli("fit", tmp_path / "t.csv", *names, "--same-records", "--json").stdout)
    wanted = sr.fit_stripes([0.5, 1, 1.5, 2], 20, [0, 5, 13, 18], same_records=True)
    assert found["limit_states"][0]["median_interval"] == pytest.approx(wanted.band().median)
    assert found["warnings"] == []


def test_capacities_may_share_a_record_if_they_are_declared(tmp_path):
    values = [0.9, 1.0, 1.7, 1.8, 0.6, 0.7, 1.3, 1.2]
    names = list("aabbccdd")
    rows = [f"{name},{value}" for name, value in zip(names, values, strict=True)]
    text = "\n".join(["record,im_g", *rows])
    with pytest.raises(sr.InputError, match=r"'a' has 2 rows.*--column capacity=HEADING"):
        fit(tmp_path, text)
    flagged = "\n".join(["record,im_g,censored", *(f"{row},false" for row in rows)])
    wanted = sr.fit_capacities(values, records=names).band().median
    for curves in (fit(tmp_path, text, columns={"capacity": "im_g"}), fit(tmp_path, flagged)):
        curve = curves["collapse"]
        assert (curve.median, curve.beta) == pytest.approx(lognormal(values))
        assert curve.band().median == pytest.approx(wanted)


def test_a_constant_column_beside_sorted_capacities_is_passed_over(tmp_path):
    curve = fit(tmp_path, "im_g,weight\n0.5,1\n1,1\n2,1\n")["collapse"]
    assert (curve.median, curve.beta) == pytest.approx(lognormal([0.5, 1, 2]))


@pytest.mark.parametrize(
    "header",
    ["Sa,N,Nc", "Sa,N,No. collapses", "Sa,N,Collapse,No collapse", "Sa,N,Collapses,No collapses"],
)
def test_survivors_are_not_counted_as_collapses(tmp_path, header):
    levels, counts = [0.5, 1, 1.5, 2], [0, 5, 13, 18]
    width = header.count(",") + 1
    rows = [(x, 20, z, 20 - z)[:width] for x, z in zip(levels, counts, strict=True)]
    curves = fit(tmp_path, "\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    assert curves["collapse"].median == pytest.approx(sr.fit_stripes(levels, 20, counts).median)


def test_stripes_with_an_unknown_heading_say_what_is_missing(tmp_path):
    with pytest.raises(sr.InputError, match="none of them counts the collapses"):
        fit(tmp_path, "im_g,n,z\n0.5,20,0\n1,20,5\n2,20,18\n")
