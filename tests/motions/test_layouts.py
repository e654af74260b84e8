"""Each layout of a record file gives back the values that the test wrote into it."""

import zipfile
from itertools import zip_longest

import numpy as np
import pytest

import seismorisk as sr
from tests.support.record_files import (
    assert_same,
    at2,
    columns,
    lines,
    quake,
    quietly,
    times,
    wrapped,
    write,
)

pytestmark = pytest.mark.filterwarnings("error::seismorisk.SeismoriskWarning")
A, B, C, SHORT = quake(1), quake(2), quake(3), quake(4, 90)
T = times(A, 0.01)
PAIRS = np.column_stack([T, A]).ravel()
ONE, TWO = [(0.01, A)], [(0.01, A), (0.01, B)]


def read(tmp_path, content, name="gm.txt", **options):
    return sr.read_records(write(tmp_path, {name: content}) / name, **{"units": "g"} | options)


TIMED = {
    "three pairs a line": (wrapped(PAIRS, 6), ONE),
    "four pairs and a short last line": ("t a t a t a t a\n" + wrapped(PAIRS, 8), ONE),
    "all pairs on one line": (lines([PAIRS]), ONE),
    "value before time": (wrapped(np.column_stack([A, T]).ravel(), 4, ","), ONE),
    "triples": (wrapped(np.column_stack([T, A, B]).ravel(), 6), TWO),
    "blocks side by side": (columns(T[:75], A[:75], T[75:], A[75:]), ONE),
    "a counter at the end": (columns(T, A, range(150)), ONE),
    "times twice": (columns(T, A, T, B), TWO),
    "a row of times": (lines([T, A], ","), ONE),
    "named rows": (lines([["time", *T], ["NS", *A], ["EW", *B]], ";"), TWO),
    "a step for each": (
        "Time,Kobe,Time,Bam\n" + columns(T, A, times(SHORT, 0.02), SHORT, sep=","),
        [(0.01, A), (0.02, SHORT)],
    ),
    "empty columns between": (
        "t,Bam,,t,Kobe\n" + columns(times(SHORT, 0.02), SHORT, [], T, A, sep=","),
        [(0.02, SHORT), (0.01, A)],
    ),
    "a row of steps": ("gm1,gm2\ndt,0.01,0.02\n" + columns(A, B, sep=","), [(0.01, A), (0.02, B)]),
    "steps and counts in a margin": (
        "name,gm1,gm2\nnpts,150,90\ndt,0.01,0.02\n" + columns([], A, SHORT, sep=","),
        [(0.01, A), (0.02, SHORT)],
    ),
    "steps in headings": (
        "gm1 (dt=0.01),gm2 (dt=0.02)\n" + columns(A, B, sep=","),
        [(0.01, A), (0.02, B)],
    ),
    "a closing line": (at2(A, 0.01) + "*** End Data ***\n", ONE),
    "several closing lines": (at2(A, 0.01) + "/&\n-----\nChecked in 1994\n", ONE),
    "the step below the numbers": (columns(A) + "dt = 0.01\n", ONE),
    "two decimals": (columns([f"{t:.2f}" for t in times(A, 0.005)], A), [(0.005, A)]),
    "five digits": (columns([f"{99.7 + t:.5g}" for t in times(A, 0.005)], A), [(0.005, A)]),
    "128 a second": (columns([f"{t:.2f}" for t in times(quake(5, 3000), 1 / 128)], quake(5, 3000)),
                     [(1 / 128, quake(5, 3000))]),
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), TIMED.values(), ids=TIMED)
def test_files_that_give_their_step(tmp_path, text, expected):
    assert_same(read(tmp_path, text), expected)


UNTIMED = {
    "two lengths": ("North,South\n" + columns(A, SHORT, sep=","), [(0.01, A), (0.01, SHORT)]),
    "the first is shorter": ("Bam\tKobe\n" + columns(SHORT, A, sep="\t"), [(0.01, SHORT), *ONE]),
    "filled with NaN": (
        "gm1 gm2\n" + lines(zip_longest(SHORT, A, fillvalue="NaN")),
        [(0.01, SHORT), *ONE],
    ),
    "named rows": (lines([["Kobe", *A], ["Bam", *SHORT]], ","), [*ONE, (0.01, SHORT)]),
    "four named columns": ("Bam,Kobe,Tabas,Duzce\n" + columns(A, B, C, -A, sep=","),
                           [*TWO, (0.01, C), (0.01, -A)]),
    "long lines of one series": (wrapped(quake(6, 2000), 50), [(0.01, quake(6, 2000))]),
    "notes on the right": ("acc,note\n" + columns(A, ["ok", "seen"] * 75, sep=","), ONE),
    "a station on the left": ("station,acc\n" + columns(["Bam"] * 150, A, sep=","), ONE),
    "a footer with a number": (columns(A) + "150 points\n", ONE),
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), UNTIMED.values(), ids=UNTIMED)
def test_files_that_need_a_step(tmp_path, text, expected):
    assert_same(read(tmp_path, text, dt=0.01), expected)


@pytest.mark.parametrize(
    "title",
    [
        "NO. OF POINTS: 150  EQUALLY SPACED INTERVALS OF: 0.005 SEC",
        "Sampled at 200 Hz",
        "200 samples per second",
        "One value every 5 ms",
        "0.005 s time step",
        "Sampling period (s): 0.005",
        "Kobe 150 0.005",
        "150 points at 0.005 sec",
        "Paso de tiempo 0,005",
    ],
)
def test_steps_in_words(tmp_path, title):
    assert_same(read(tmp_path, f"{title}\n{columns(A)}"), [(0.005, A)])


@pytest.mark.parametrize(
    ("text", "expected", "message"),
    [
        (lines([A, B], ","), TWO, "2 rows of records"),
        (lines([T[i], *A[i : i + 5]] for i in range(0, 150, 5)), ONE, "5 samples a line"),
        (lines([*A[i : i + 8], i // 8 + 1] for i in range(0, 150, 8)), ONE, "8 samples a line"),
        ("acc\n\n" + columns(A), ONE, "no value on line 2"),
        ("t,NS,EW\n" + columns(T, A, SHORT, sep=","), [*ONE, (0.01, SHORT)], "ends on line 91"),
    ],
    ids=range(5),
)
def test_layouts_that_only_the_values_show_are_warned_of(tmp_path, text, expected, message):
    with pytest.warns(sr.SeismoriskWarning, match=message):
        assert_same(read(tmp_path, text, dt=0.01), expected)


ROUNDED = [f"{t:.2f}" for t in times(A, 0.005)]
REFUSED = {
    "pieces or records": (lines([A[20:80], A[80:140]]), "2 records or one"),
    "a row lost from rounded times": (columns(np.delete(ROUNDED, 70), np.delete(A, 70)), "uneven"),
    "every row twice": (columns(np.repeat(T, 2), np.repeat(A, 2)), "repeats the row above"),
    "a pair lost": (wrapped(np.delete(PAIRS, [100, 101]), 6), "uneven"),
    "which column ended": ("gm1 gm2\n" + columns(SHORT, A), "line 92 has 1 values"),
    "a hole": ("gm1,gm2\n" + columns(A, [*B[:50], "", "", *B[52:]], sep=","), "line 52"),
    "values lost": ("t,acc\n" + columns(T, SHORT, sep=","), "150 times for 90 values"),
    "an emptied first cell": ('acc\n""\n' + columns(A), "line 2: the value is missing"),
    "stacked records": (columns([*A, *B], ["Bam"] * 150 + ["Kobe"] * 150, sep=","), "several"),
    "a title that looks like a row": (
        "scale,2\n" + columns(["Bam"] * 150, A, sep=","), "'Bam' stands beside"),
    "a bare row of steps": ("gm1,gm2\n0.01,0.02\n" + columns(A, B, sep=","), "step of each"),
    "a closing line too early": (at2(A, 0.01)[:-300].rpartition("\n")[0] + "\nEND\n", "truncated"),
    "only times": ("Time (s)\n" + columns(T), "only times"),
    "two steps": ("dt = 0.02\nsampling rate = 200 Hz\n" + columns(A), "0.005, 0.02 s"),
}  # fmt: skip


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_refusals(tmp_path, text, message):
    with pytest.raises(sr.InputError, match=message):
        read(tmp_path, text, dt=0.01)


def test_dt_settles_times_that_fit_several_steps(tmp_path):
    text = columns([f"{t:.1f}" for t in times(A, 0.0078)], A)
    with pytest.raises(sr.InputError, match=r"more than one time step.*0\.0078"):
        read(tmp_path, text)
    assert_same(read(tmp_path, text, dt=0.0078), [(0.0078, A)])


def test_a_workbook_with_a_sheet_for_each_record(tmp_path):
    book = {
        "Index": [("name", "dt"), ("Kobe", 0.02), ("Bam", 0.005)],
        "Kobe": [("acc (g)",), *zip(A, strict=True)],
        "Bam": [("NS (g)", "EW (g)", "UD (g)"), *zip(B, C, -A, strict=True)],
        "Spectrum": [("Period (s)", "Sa (g)"), *zip(T, 1 / (1 + T), strict=True)],
    }
    suite = quietly(sr.load_suite, write(tmp_path, {"s.xlsx": book}) / "s.xlsx")
    assert_same(suite, [(0.02, A), (0.005, B), (0.005, C)])
    assert [r.name for r in suite] == ["s_Kobe", "s_Bam_NS", "s_Bam_EW"]
    assert suite[1:].pairs() == [(suite[1], suite[2])]
    with pytest.warns(sr.SeismoriskWarning, match="no acceleration: Index, Spectrum"):
        assert sr.read_record(tmp_path / "s.xlsx", component="Kobe") == suite[0]


def test_a_damaged_sheet_stops_a_workbook(tmp_path):
    book = {"Kobe": zip(T, A, strict=True), "Bam": zip(T, [*B[:9], "#REF!", *B[10:]], strict=True)}
    write(tmp_path, {"s.xlsx": book})
    for read_it in (sr.read_records, sr.load_suite):
        with pytest.raises(sr.InputError, match="sheet Bam, line 10"):
            read_it(tmp_path / "s.xlsx", units="g")


def test_a_suite_in_one_table_is_not_one_recording(tmp_path):
    text = "t,Bam_L,Bam_T,Kobe_NS,Kobe_EW,Tabas\n" + columns(T, A, B, C, -A, -B, sep=",")
    bam, bam2, kobe, kobe2, tabas = (record.recording for record in read(tmp_path, text))
    assert "" != bam == bam2 != kobe == kobe2 != tabas


def test_archives(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("set/one.AT2", at2(A, 0.01))
        archive.writestr("set/two.txt", columns(B))
        archive.writestr("set/dt.csv", "two,0.02\n")
    expected = [(0.01, A), (0.02, B)]
    assert_same(sr.read_records(tmp_path / "a.zip", units="g"), expected)
    assert_same([sr.read_record(tmp_path / "a.zip", units="g", component="two")], expected[1:])
    assert_same(sr.load_suite(tmp_path / "a.zip", units="g"), expected)
    assert_same(sr.load_suite(tmp_path, units="g"), expected)


def test_an_archive_past_the_limit_is_refused_before_it_is_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        for number in range(50):
            archive.writestr(f"{number}.txt", "0")
            archive.filelist[-1].file_size = 45_000_000
    with pytest.raises(sr.InputError, match="limit of 2 GB"):
        sr.load_suite(tmp_path / "big.zip")


def test_like_warnings_become_one(tmp_path):
    offset = [quake(seed) + 0.15 for seed in range(30)]
    with pytest.warns(sr.SeismoriskWarning, match="far from zero.*29 more") as caught:
        read(tmp_path, columns(T, *offset))
    assert len(caught) == 1
