"""Whole scripts, with no edit, from the first command to the report."""

import json
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

import seismorisk as sr
from tests.support import motions
from tests.support.studies import count_runs, save_records, start, stored, wait_until

TESTS = Path(__file__).parents[1]
RECORD = motions.noise(5, seconds=3, pga=0.7)
# Each .tcl file has a twin in plain OpenSeesPy. A .py file is its own.
SCRIPTS = {
    "rc_fiber.py": 0.005,
    "diaphragms.py": 0.005,
    "stick.py": 0.005,
    "steel_hinge.tcl": 0.004,
    "braced.tcl": 0.002,
    "isolated.tcl": 0.004,
}
PLAIN = """
import runpy, sys, seismorisk
seismorisk.opensees()
runpy.run_path(sys.argv[1], run_name="__main__")
"""


@pytest.fixture
def folder(tmp_path):
    for language in ("script", "tcl"):
        shutil.copytree(TESTS / language / "models", tmp_path / "models", dirs_exist_ok=True)
    return tmp_path / "models"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.filterwarnings("error::seismorisk.SeismoriskWarning")
@pytest.mark.parametrize(("name", "step"), SCRIPTS.items())
def test_a_script_gives_what_a_plain_loop_gives(folder, name, step):
    model = sr.load_script(folder / name, story_heights=[3.0] * 4 if name == "stick.py" else None)
    without_record = sr.check_model(model)
    np.savetxt(folder / "record.txt", RECORD.accel_g)
    plain = start("-B", "-c", PLAIN, Path(name).with_suffix(".py"), cwd=folder)
    errors = plain.communicate(timeout=600)[1]
    assert plain.returncode == 0, errors
    expected, before = json.loads((folder / "peaks.json").read_text()), contents(folder)

    assert sr.check_model(model).periods == pytest.approx(without_record.periods)
    assert without_record.periods[0] == pytest.approx(expected["period"], rel=0.001)
    found = sr.time_history(model, RECORD, settings=sr.Settings(time_step=step, free_vibration=0))
    assert found.outcome == "completed"
    assert found.peak_drift == pytest.approx(expected["drifts"], rel=0.01)
    assert contents(folder) == before


def test_the_commands_take_a_script_and_its_options(folder, cli):
    script = folder / "isolated.tcl"
    done = cli("check", script, "--json", "--picture", folder / "modes.png")
    found = json.loads(done.stdout)
    assert (found["floors"], found["warnings"]) == ([11, 21, 31, 41], [])
    assert found["g"] == pytest.approx(9.81, rel=1e-3)
    assert len(found["story_heights_m"]) == 3 and found["fast_unsupported"]
    assert (folder / "modes.png").read_bytes().startswith(b"\x89PNG")
    done = cli("modal", script, "--json", "--floors", "11,41", "--length-unit", "m")
    modes = json.loads(done.stdout)
    assert modes["periods_loaded"][0] == pytest.approx(found["periods"][0])
    assert len(modes["shapes"][0]) == 2
    assert "The floors (inferred) are the nodes 11, 21" in cli("check", script).stdout
    for options, message in (
        ((script, "--floors", "a,b"), "write it like"),
        ((script, "--engine", "fast"), "only built-in frames"),
        (("smf4", "--floors", "1,2"), "Only a script takes"),
        ((script, "--set", "no_such=1"), "no_such"),
    ):
        done = cli("modal", *options)
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_a_built_in_frame_can_be_checked_too():
    found, frame = sr.check_model("smf4"), sr.load_model("smf4")
    assert (found.warnings, found.fast_unsupported) == ((), ())
    assert found.story_heights_m == pytest.approx(frame.story_heights)
    assert sum(found.floor_masses) == pytest.approx(frame.mass)
    assert found.to_frame()["damping_ratio"][[1, 3]].tolist() == pytest.approx([0.02] * 2, rel=0.03)


def test_an_ida_of_a_tcl_script_resumes_and_notices_an_edit(folder, tmp_path, cli):
    records, out = save_records(tmp_path / "records", motions.suite(3, seconds=2)), tmp_path / "out"
    command = ("ida", folder / "steel_hinge.tcl", "--records", records, "--out", out, "--jobs", 1)
    command += ("--step", 0.5, "--max-intensity", 1.0, "--time-step", 0.01)
    process = start("-m", "seismorisk", *command)
    wait_until(lambda: count_runs(out) >= 1)
    process.send_signal(signal.SIGKILL)
    assert "The floors (inferred)" in process.communicate()[1]
    kept = stored(out)
    done = cli(*command)
    assert done.returncode == 0, done.stderr
    assert "Resuming" in done.stderr and "differs" not in done.stderr
    assert kept.items() <= stored(out).items()
    assert "The model and its first modes" in (out / "report.html").read_text()
    assert sr.open_study(out).provenance()["model"]["check"]["length_unit"] == "in"

    with (folder / "steel_hinge_procs.tcl").open("a") as file:
        file.write("\nset unused 1\n")
    assert "a file that it imports or sources" in cli(*command, "--limit", 1).stderr


def test_sweeps_and_random_variables_reach_a_script(folder, tmp_path):
    model = sr.load_script(folder / "stick.py", story_heights=[3.0] * 4)
    options = {"out": tmp_path / "out", "progress": False, "jobs": 1}
    swept = sr.run_suite(sr.sweep(model, yield_drift=[0.002, 0.5]), RECORD, **options).to_frame()
    assert swept["max_residual_drift"][0] > 20 * swept["max_residual_drift"][1]
    samples = sr.Variables({"yield_drift": sr.Lognormal(cov=0.3)}).sample(3, seed=1)
    study = sr.run_samples(model, RECORD, samples, **options)
    alone = sr.time_history(model.with_parameters(**study.parameters(2)), RECORD)
    assert study.runs[2].response.peak_drift == pytest.approx(alone.peak_drift)
    assert len({run.response.max_drift for run in study.runs}) == 3


def test_a_study_warns_before_its_first_run(tmp_path):
    script = tmp_path / "bare.py"
    script.write_text(
        "from openseespy.opensees import *\nscale = 1.0\nprint(scale)\nmodel('basic', '-ndm', 1)\n"
        "node(1, 0.0); node(2, 3.0); fix(1, 1); mass(2, 1.0)\n"
        "uniaxialMaterial('Elastic', 1, 99.0)\n"
        "element('zeroLength', 1, 1, 2, '-mat', 1, '-dir', 1)\n"
    )
    with pytest.warns(sr.SeismoriskWarning) as caught:
        study = sr.run_suite(sr.sweep(script, scale=[1.0, 2.0]), RECORD, out=tmp_path / "out")
    assert ["no damping" in str(w.message) for w in caught] == [True, False]
    assert "build the same model" in str(caught[1].message)
    assert "no damping" in study.report().read_text()
