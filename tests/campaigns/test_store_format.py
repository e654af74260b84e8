"""Stores that users already have must keep opening.

stores/format-1, format-1-sampled and format-1-own-model were written by `write_example`,
`write_sampled` and `write_own_model` with the release of format 1. Never write them again: add a
folder for each new format.
"""

import contextlib
import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pytest

import seismorisk as sr
from tests.support import models, motions, random_frames
from tests.support.studies import ida, stored

RECORDS = motions.suite(3, seconds=2)


def write_example(out):
    sr.run_stripes(models.portal(), RECORDS, out=out, levels=[0.5, 1.0], im="pga")
    ida(out, records=RECORDS, hazard=sr.PowerLawHazard(3e-4, 2.5))


VARIABLES = sr.Variables({"floor_masses": sr.Lognormal(cov=0.2), "motion.scale": sr.Gumbel(1, 0.3)})
LIMIT = sr.Series(sr.Limit("drift_1", 0.003), sr.Limit("floor_accel_g_1", 0.8))


def write_sampled(out):
    shape = {"t1": 0.2, "t2": 0.6, "decay_rate": 3, "f_start": 3, "f_end": 2, "duration": 1}
    motion = sr.Simulated(sr.PiecewiseMotion(rms_g=0.1, zeta=0.4, **shape), dt=0.02, high_pass=2)
    sr.run_samples(models.portal(), motion, VARIABLES.sample(6, seed=1), out=out, limits=LIMIT)
    scale, half = {"motion.scale": VARIABLES["motion.scale"]}, {"level_probability": 0.5}
    sr.run_subset(models.portal(), RECORDS, scale, LIMIT, out=out, seed=1, per_level=10, **half)


def write_own_model(out):
    """By the first revision of the OpenSees driver, whose rescues pulled this diaphragm apart."""
    style = random_frames.Style(handler="Transformation", hinges="springs", offsets="stiff")
    model = sr.load_model(random_frames.random_frame, seed=1, style=style)
    record, settings = motions.noise(1, seconds=3, pga=1.0), sr.Settings(free_vibration=0)
    return sr.run_suite(model, record, out=out, settings=settings, jobs=1, progress=False)


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(Path(__file__).parent / "stores" / "format-1", tmp_path / "old")


@pytest.mark.filterwarnings("error:the results in")
def test_format_1_opens_whole(old):
    study, stripes = sr.open_study(old), sr.open_study(old, campaign=1)
    assert (study.kind, stripes.kind, len(stripes.runs)) == ("ida", "stripes", 6)
    drifts = sorted(run.response.peak_drift for run in (*study.runs, *stripes.runs))
    assert drifts == sorted(tuple(run["peak_drift"]) for run in stored(old).values())
    for kept, given in zip(study.records, RECORDS, strict=True):
        assert (kept.name, kept.dt) == (given.name, given.dt)
        np.testing.assert_allclose(kept.accel_g, given.accel_g, atol=1e-12)
    assert study.hazard == sr.PowerLawHazard(3e-4, 2.5)
    # The oscillator is elastic at 0.7% drift: Sa = w^2 x 0.007 x 3 m.
    assert study.fragility()["IO"].median == pytest.approx(0.132, rel=0.05)
    assert "def softening" in study.provenance()["model"]["source"]
    assert all("<img" in each.report().read_text() for each in (study, stripes))


def test_a_store_holds_enough_to_run_a_frame_again(old):
    stripes = sr.open_study(old, campaign=1)
    frame, run = sr.moment_frame(**stripes.provenance()["model"]["parameters"]), stripes.runs[-1]
    record = stripes.records[run.record]
    again = sr.time_history(frame, record, scale=run.scale, settings=stripes.settings)
    assert again.peak_drift == pytest.approx(run.response.peak_drift, rel=1e-6)


def test_a_store_holds_the_opensees_calls_of_a_users_model(old):
    study = sr.open_study(old)
    kept, run = study.provenance()["model"], study.runs[2]

    def replay():
        exec(kept["calls"], dict(vars(sr.opensees())))
        return sr.Floors(kept["floors"]["nodes"], g=kept["floors"]["g"])

    again = sr.time_history(replay, study.records[run.record], scale=run.scale)
    assert again.peak_drift == pytest.approx(run.response.peak_drift, rel=1e-4)


def test_a_sampled_store_opens_whole_and_holds_enough_to_run_a_sample_again(tmp_path):
    old = shutil.copytree(Path(__file__).parent / "stores" / "format-1-sampled", tmp_path / "old")
    study, rare = sr.open_study(old, campaign=1), sr.open_study(old)
    assert study.limits == (LIMIT,)
    assert study.samples.values == pytest.approx(VARIABLES.sample(6, seed=1).values)
    run = study.runs[-1]
    frame = sr.moment_frame(**study.parameters(run.sample))
    again = sr.time_history(frame, study.records[run.record], scale=run.scale)
    assert again.peak_drift == pytest.approx(run.response.peak_drift, rel=1e-6)
    assert rare.subset.evaluations == len(rare.samples) == len(rare.runs)
    assert rare.subset.pf == rare.subset.to_frame().probability.iloc[-1] > 0


def test_a_format_1_store_takes_new_runs_and_keeps_its_own(old):
    before = stored(old)
    sr.run_suite(models.portal(), motions.pulse(), out=old, progress=False)
    sr.run_samples(models.portal(), motions.pulse(), VARIABLES.sample(1, seed=1), out=old, jobs=1)
    assert before.items() < stored(old).items()


def test_a_study_that_old_faults_may_have_touched_warns_until_it_is_run_again(tmp_path, cli):
    old = shutil.copytree(Path(__file__).parent / "stores" / "format-1-own-model", tmp_path / "old")
    with pytest.warns(sr.SeismoriskWarning, match="may be wrong.*could come apart.*Rerun"):
        before = sr.open_study(old)
    assert "may be wrong" in before.report().read_text()
    assert "may be wrong" in cli("status", old, "--json").stderr
    after = write_own_model(old)
    assert len(stored(old)) == 2
    assert "may be wrong" not in cli("status", old).stderr + after.report().read_text()
    with pytest.warns(sr.SeismoriskWarning, match="may be wrong"):
        assert sr.open_study(old, campaign=1).runs == before.runs


def test_a_newer_format_is_refused_and_left_alone(old):
    with contextlib.closing(sqlite3.connect(old / "study.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    before = (old / "study.sqlite").read_bytes()
    for use in (sr.open_study, ida):
        with pytest.raises(sr.StoreError, match=r"format 99.*Upgrade"):
            use(old)
    assert (old / "study.sqlite").read_bytes() == before


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda _: b"notes" * 99])
def test_a_damaged_store_is_refused_with_advice(old, damage):
    path = old / "study.sqlite"
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(sr.StoreError, match="damaged"):
        sr.open_study(old)
