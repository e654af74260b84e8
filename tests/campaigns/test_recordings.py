"""A study's bands count each recording once."""

import dataclasses
import shutil

import numpy as np
import pytest

import seismorisk as sr
from tests.support import models, motions

LIMIT = sr.LimitState("LS", 0.01)
OPTIONS = {
    "limit_states": LIMIT,
    "settings": sr.Settings(free_vibration=0, collapse_drift=0.02, time_step=0.01),
    "im": sr.PGA(),
    "jobs": 1,
    "progress": False,
}
RECORDS = list(motions.suite(8, seconds=1))


def labelled(names):
    return [dataclasses.replace(r, recording=n) for r, n in zip(RECORDS, names, strict=True)]


@pytest.fixture(scope="module")
def ida(tmp_path_factory):
    out = tmp_path_factory.mktemp("pairs")
    return sr.run_ida(models.shear_building, labelled("aabbccdd"), out=out, **OPTIONS)


def test_the_components_of_a_pair_are_one_recording(ida, tmp_path):
    values = ida.capacities().capacity
    paired = sr.fit_capacities(values, records=list("aabbccdd")).band().median
    assert ida.fragility()["LS"].band().median == pytest.approx(paired)
    assert sr.fit_capacities(values).band().median != pytest.approx(paired, rel=0.01)
    assert (
        "p_ks"
        in sr.rank_distributions(
            ida.fragility()["LS"], distributions="lognormal", resamples=20
        ).to_frame()
    )
    moved = sr.open_study(shutil.copytree(ida.folder, tmp_path / "copy"))
    shutil.rmtree(moved.folder)
    assert moved.fragility()["LS"].band().median == pytest.approx(paired)


def test_a_suite_kept_in_one_file_is_not_one_recording(ida):
    study = sr.run_ida(models.shear_building, labelled(["suite"] * 8), out=ida.folder, **OPTIONS)
    alone = sr.fit_capacities(study.capacities().capacity).band().median
    assert study.fragility()["LS"].band().median == pytest.approx(alone)


def test_a_record_is_known_at_another_scale_and_under_another_name(ida, tmp_path):
    levels = np.quantile(ida.capacities().capacity, [0.2, 0.5, 0.8]).round(3).tolist()
    plain = sr.run_stripes(models.shear_building, RECORDS, levels=levels, out=tmp_path, **OPTIONS)
    # Each stripe's files are numbered from one, in an order of their own.
    suites = {
        level: [
            sr.Record(f"gm{(i + shift) % 8}", r.dt, (r.accel_g * level / r.pga_g).round(6))
            for i, r in enumerate(RECORDS)
        ]
        for shift, level in enumerate(levels)
    }
    scaled = sr.run_stripes(models.shear_building, suites, out=tmp_path, **OPTIONS)
    assert len(scaled.records) == 24
    wanted = plain.fragility()["LS"].band()
    assert scaled.fragility()["LS"].band().median == pytest.approx(wanted.median)
