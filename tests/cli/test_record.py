import json

import numpy as np
import pytest

from tests.support.record_files import quake, write


@pytest.fixture
def two_components(tmp_path):
    # Resonance of a 5% damped oscillator tends to 1 / (2 x 0.05) = 10 times the input.
    times = np.arange(4000) * 0.005
    wave = np.cos(2 * np.pi * times / 0.5)
    np.savetxt(
        path := tmp_path / "gm.txt", np.column_stack([times, 98.0665 * wave, 49.03325 * wave])
    )
    return path


def test_json_lists_the_components_in_file_order(cli, two_components):
    result = cli("record", two_components, "--units", "gal", "--periods", "0,0.5", "--json")
    assert (result.returncode, result.stderr) == (0, "")
    first, second = json.loads(result.stdout)
    assert (first["npts"], first["dt"]) == (4000, 0.005)
    assert [first["pga_g"], second["pga_g"]] == pytest.approx([0.1, 0.05])
    assert first["sa_g"] == pytest.approx([0.1, 1.0], rel=2e-3)


def test_table(cli, two_components):
    output = cli("record", two_components, "--units", "gal").stdout
    assert "gm_col3" in output
    assert "Sa (g) col2" in output


@pytest.mark.parametrize(("options", "cure"), [([], "--units"), (["--periods", "1;x"], "0.2,1.0")])
def test_bad_input_exits_2_with_the_cure(cli, two_components, options, cure):
    result = cli("record", two_components, *options, "--json")
    assert (result.returncode, result.stdout) == (2, "")
    assert cure in result.stderr
    assert "Traceback" not in result.stderr


@pytest.fixture
def listed(tmp_path):
    files = {"gm1.txt": quake(1), "gm2.txt": quake(2), "gm1_vel.txt": quake(3)}
    return write(tmp_path / "set", files | {"GMinfo.txt": "gm1 0.01\ngm2 0.005\n"})


def test_records_says_where_each_step_and_unit_came_from(cli, listed):
    found = json.loads(cli("records", listed, "--units", "g", "--json").stdout)
    keys = ("file", "dt", "dt_from", "units", "units_from")
    assert [tuple(record[key] for key in keys) for record in found["records"]] == [
        ("gm1.txt", 0.01, "GMinfo.txt", "g", "--units"),
        ("gm2.txt", 0.005, "GMinfo.txt", "g", "--units"),
    ]
    assert {item["name"]: item["reason"] for item in found["left_out"]} == {
        "gm1_vel.txt": "velocity, by its name",
        "GMinfo.txt": "a list of time steps",
    }
    assert "a list of time steps" in cli("records", listed, "--units", "g").stdout


@pytest.mark.parametrize("command", [["record"], ["history", "smf4"]], ids=lambda words: words[0])
def test_one_file_takes_no_dt_against_its_folder(cli, listed, command):
    result = cli(*command, listed / "gm2.txt", "--units", "g", "--dt", "0.01")
    assert result.returncode == 2
    assert "0.005 s (from GMinfo.txt)" in result.stderr
