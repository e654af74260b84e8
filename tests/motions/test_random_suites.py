"""A known suite, saved in random ways, is read back as it was or is refused."""

import json
import os
import random
import shutil
from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import seismorisk as sr
from tests.support.record_files import at2, columns, lines, quake, quietly, times, wrapped, write

SEEDS = int(os.environ.get("SEISMORISK_RANDOM_SUITES", "150"))
EVENTS = ["Bam", "Kobe", "Tabas", "El Centro", "Chi-Chi", "Duzce", "Manjil", "Loma_Prieta"]
EVENTS += ["Landers", "Friuli", "Hector", "Northridge"]


def known_suite(rng):
    count = rng.choice([1, 2, 3, 5, 12])
    pattern = rng.choice(["gm{}", "acc_{}", "{}", "EQ{:02d}", "RSN{}7_X", None])
    names = [pattern.format(n + 1) for n in range(count)] if pattern else rng.sample(EVENTS, count)
    steps = [0.01] if rng.random() < 0.15 else [0.02, 0.01, 0.005, 0.0025, 0.004]
    sizes = [160] if rng.random() < 0.4 else range(120, 260)
    return {
        name: (rng.choice(steps), quake(rng.randrange(10**6), rng.choice(sizes))) for name in names
    }


def with_its_step(rng, dt, values):
    sep, t = rng.choice([" ", ",", "\t", ";"]), times(values, dt)
    return rng.choice(
        [
            lambda: at2(values, dt) + rng.choice(["", "*** End ***\n", "/&\n"]),
            lambda: rng.choice(["", f"time{sep}acc\n"]) + columns(t, values, sep=sep),
            lambda: columns([f"{x:.2f}" for x in t], values, sep=sep),
            lambda: wrapped(np.column_stack([t, values]).ravel(), 2 * rng.randint(2, 5), sep),
            lambda: lines([t, values], sep),
            lambda: lines([["time", *t], ["acc", *values]], sep),
            lambda: lines(([t[i], *values[i : i + 5]] for i in range(0, t.size, 5)), sep),
            lambda: f"At intervals of {dt} seconds\n" + bare(rng, values),
            lambda: f"{values.size} {dt}\n" + bare(rng, values),
        ]
    )()


def bare(rng, values):
    return wrapped(values, rng.choice([1, 1, 1, 5, 8, values.size]), rng.choice([" ", ","]))


def side_files(rng, suite, suffix):
    """The files that list the steps, perhaps with a row lost."""
    rows = [(name + rng.choice(["", suffix]), dt, v.size) for name, (dt, v) in suite.items()]
    in_order = "".join(f"{dt}\n" for _, dt, _ in rows)
    rng.shuffle(rows)
    names, steps, sizes = zip(*rows, strict=True)
    sep, file = rng.choice([" ", ",", "\t", ";"]), rng.choice(["GMinfo.txt", "list.csv", "x.dat"])
    files = rng.choice(
        [
            {file: columns(names, steps, sep=sep)},
            {file: columns(range(1, len(rows) + 1), names, sizes, steps, sep=sep)},
            {file: lines([("npts", "dt", "file"), *zip(sizes, steps, names, strict=True)], ",")},
            {"info.json": json.dumps(dict(zip(names, steps, strict=True)), indent=1)},
            {"info.json": json.dumps([{"name": n, "dt": dt} for n, dt, _ in rows])},
            {"names.txt": columns(names), "dts.txt": columns(steps)},
            {"names.txt": columns(names), "dts.txt": columns(steps), "npts.txt": columns(sizes)},
            {"dt.txt": in_order},
            {"set.xlsx": {"S": [("Record", "dt (s)"), *zip(names, steps, strict=True)]}},
        ]
    )
    name = rng.choice(list(files))
    if rng.random() < 0.15 and len(rows) > 2 and name.endswith(".txt"):
        kept = files[name].splitlines(keepends=True)
        del kept[rng.randrange(len(kept))]
        return files | {name: "".join(kept)}, True
    return files, False


def saved(rng, suite):
    """The files, and whether something was lost from them."""
    suffix, way = rng.choice([".txt", ".th", ".dat", ".acc"]), rng.randrange(7)
    damaged = False
    if way < 2:
        files = {name + suffix: with_its_step(rng, *record) for name, record in suite.items()}
    elif way == 2:
        files = {f"{name}_dt{dt}{suffix}": bare(rng, v) for name, (dt, v) in suite.items()}
    elif way == 3 and rng.random() < 0.5:
        sheets = {n: list(zip(times(v, dt), v, strict=True)) for n, (dt, v) in suite.items()}
        files = {"all.xlsx": sheets}
    elif way == 3:
        series = [c for n, (dt, v) in suite.items() for c in (["t", *times(v, dt)], [f"r{n}", *v])]
        files = {"all.csv": rng.choice([columns(*series, sep=","), lines(series, ",")])}
    else:
        files, damaged = side_files(rng, suite, suffix)
        files |= {name + suffix: bare(rng, values) for name, (_, values) in suite.items()}
    name, (dt, values) = next(iter(suite.items()))
    t = times(values, dt)
    others = {
        f"{name}_vel.txt": columns(t, values.cumsum() * dt),
        f"{name}_UP.txt": columns(t, quake(1, t.size)),
        "spectrum.csv": lines([t + 0.1, 1 / (1 + t)], ","),
        "README.txt": "Records for my thesis, from 1994 to 2003.\n",
        "scale_factors.txt": columns([1.25 + n for n in range(len(suite))]),
    }
    return files | dict(rng.sample(list(others.items()), rng.randint(0, 3))), damaged


def truth(record, suite):
    """The name of the known record with these values, if its step is right too."""
    for name, (dt, values) in suite.items():
        if values.size == record.npts and np.allclose(values, record.accel_g, atol=2e-6):
            return name if record.dt == dt else None
    return None


def attempt(function, path, dt):
    try:
        return quietly(function, path, dt=dt, units="g")
    except sr.InputError:
        return None


def test_a_known_suite_is_read_back_or_refused(tmp_path):
    outcomes = Counter()
    for seed in range(SEEDS):
        rng = random.Random(seed)
        suite = known_suite(rng)
        files, damaged = saved(rng, suite)
        path = folder = write(tmp_path / str(seed) / "set", files)
        if rng.random() < 0.15:
            path = shutil.make_archive(str(folder), "zip", folder)
        # A list that has lost a record's row says nothing against --dt for that record.
        dt = None if damaged else rng.choice([None, 0.01])
        found = attempt(sr.load_suite, path, dt)
        outcomes["refused" if found is None else "read"] += 1
        if found is not None:
            assert Counter(truth(record, suite) for record in found) == Counter(list(suite)), seed
        for name in [name for name in files if name.rpartition(".")[0] in suite][:2]:
            records = attempt(sr.read_records, folder / name, None) or []
            assert all(truth(record, suite) for record in records), seed
    assert outcomes["read"] > 0.85 * SEEDS


WORDS = [
    "gm1",
    "gm2.txt",
    "1",
    "2",
    "0.01",
    ".005",
    "0,02",
    "1e999",
    "-3",
    "150",
    "dt",
    "name",
    "g",
]
WORDS += [
    "npts",
    "Hz",
    "=",
    ":",
    "#",
    '"',
    "{",
    "}",
    "[",
    "]",
    " ",
    " ",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
]


@settings(max_examples=150)
@given(
    text=st.lists(st.sampled_from(WORDS), max_size=30).map("".join),
    name=st.sampled_from(["dt.txt", "info.json", "x.csv", "gm1.dt", "README.md", "m.toml"]),
)
def test_a_garbled_side_file_never_changes_the_samples(tmp_path_factory, text, name):
    waves = {"gm1": quake(1), "gm2": quake(2)}
    files = {f"{stem}.txt": values for stem, values in waves.items()}
    folder = write(tmp_path_factory.mktemp("garbled") / "set", files | {name: text})
    suite = attempt(sr.load_suite, folder, 0.01) or []
    for record in (record for record in suite if record.name in waves):
        assert np.array_equal(record.accel_g, waves[record.name])
