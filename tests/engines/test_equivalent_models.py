"""One frame, written in many ways, must give one answer: that of a plain OpenSeesPy loop.

SEISMORISK_SEEDS=100 runs a longer hunt.
"""

import os

import numpy as np
import pytest

import seismorisk as sr
from tests.support.motions import noise
from tests.support.random_frames import Style, plain_loop, random_frame, random_style

SETTINGS = sr.Settings(time_step=0.005, free_vibration=0, collapse_drift=0.5)
pytestmark = pytest.mark.filterwarnings("ignore:.*may differ from those of your own script")


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEISMORISK_SEEDS", 8))))
def test_every_way_to_write_a_frame_gives_the_same_drifts(seed):
    record, rng = noise(seed, seconds=3, pga=1.0), np.random.default_rng(seed)
    expected = plain_loop(random_frame(seed, Style()), record, SETTINGS.time_step)
    styles = [Style(handler="Transformation", hinges="springs", offsets="stiff")]
    styles += [random_style(rng) for _ in range(3)]
    for style in styles:
        model = sr.load_model(random_frame, seed=seed, style=style)
        found = sr.time_history(model, record, settings=SETTINGS)
        assert found.outcome == "completed", (style, found.message)
        assert found.rescues > 0, style
        assert found.peak_drift == pytest.approx(expected, rel=0.005), style


@pytest.mark.parametrize("seed", [0, 1])
def test_every_way_gives_the_same_modes_and_pushover(seed):
    rng = np.random.default_rng(100 + seed)
    styles = [Style(), Style(handler="Transformation", hinges="springs", offsets="stiff")]
    styles += [random_style(rng) for _ in range(2)]
    models = [sr.load_model(random_frame, seed=seed, style=style) for style in styles]
    modes = [sr.modal(model, modes=1) for model in models]
    curves = [sr.pushover(model, roof_drift=0.02, steps=20) for model in models]
    for style, mode, curve in zip(styles, modes, curves, strict=True):
        assert mode.periods_loaded == pytest.approx(modes[0].periods_loaded, rel=1e-3), style
        assert mode.mass_ratios == pytest.approx(modes[0].mass_ratios, abs=1e-3), style
        assert curve.outcome == "completed", style
        assert curve.drift[-1] == pytest.approx(curves[0].drift[-1], rel=0.005), style
        strengths = [c.base_shear[-1] / c.weight for c in (curve, curves[0])]
        assert strengths[0] == pytest.approx(strengths[1], rel=0.005), style
