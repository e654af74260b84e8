"""Whole scripts against the same models in plain OpenSeesPy."""

from pathlib import Path

import numpy as np
import pytest

MODELS = Path(__file__).parent / "models"


@pytest.mark.parametrize(
    ("name", "g", "substeps", "floors"),
    [
        ("steel_hinge", 386.1, 5, (11, 12, 13, 14)),
        ("braced", 9810.0, 10, (1, 11, 21)),
        ("isolated", 9.81, 5, (11, 21, 31, 41)),
    ],
)
def test_a_script_gives_the_response_of_its_twin(in_worker, tmp_path, name, g, substeps, floors):
    steps = np.arange(150)
    waves = np.sin(0.11 * steps) + 0.6 * np.sin(0.37 * steps + 1) + 0.4 * np.sin(0.9 * steps)
    values = (0.35 * np.sin(np.pi * steps / 150) ** 2 * waves).tolist()
    (tmp_path / "record.txt").write_text("\n".join(map(repr, values)))
    expected = in_worker("run_twin", MODELS / f"{name}.py", tmp_path)

    before = sorted(MODELS.iterdir())
    recording = in_worker("record", MODELS / f"{name}.tcl", {})
    result = in_worker("shake", recording.commands, values, g, substeps, floors)
    assert result["period"] == pytest.approx(expected["period"], rel=1e-6)
    assert result["drifts"] == pytest.approx(expected["drifts"], rel=1e-4)
    assert (recording.warnings, recording.motion_factors) == ((), (g,))
    assert sorted(MODELS.iterdir()) == before


def test_a_script_gives_the_same_model_when_it_is_set_to_push(in_worker):
    shaken, pushed = (
        in_worker("record", MODELS / "steel_hinge.tcl", {"analysisType": kind})
        for kind in ("dynamic", "pushover")
    )
    moved = [in_worker("ask", each.commands, "nodeDisp", 14) for each in (shaken, pushed)]
    assert moved[0] == moved[1]
    assert any("pushover" in part for part in pushed.left_out)
