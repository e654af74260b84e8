"""What a worker can be asked to do with the compiled engine."""

from typing import Any

import numpy as np

from seismorisk import units
from seismorisk.engines import _marching
from seismorisk.engines._response import Response
from seismorisk.engines._settings import Settings
from seismorisk.engines._static_results import (
    SURVEYED_MODES,
    Modes,
    Pushover,
    Survey,
    modes_of,
    push_shape,
    survey_of,
)
from seismorisk.engines.fast import _analyses, _cache
from seismorisk.engines.fast._frame import Frame, loaded
from seismorisk.errors import InputError
from seismorisk.motions._record import Record
from seismorisk.structures._elements import FIXED, Beam, Node
from seismorisk.structures._model import Model, Structure
from seismorisk.structures._sketch import sketch

REVISION = 1
"""Raise this with any change that alters results: it is part of each run's hash."""


def start() -> None:
    """Load the compiled code, or compile it, so that no run's time limit pays for that."""
    nodes = (Node(0.0, 0.0, (FIXED, FIXED, FIXED)), Node(0.0, 1.0, (0, 1, 2)))
    post = (Beam((0, 1), 1.0, 1.0, 1.0),)
    structure = Structure(nodes, post, (0, 1), ((1, 1.0),), ((1, 1.0),), 0.02, (1, 1))
    _cache.load_or_compile(lambda: Frame(structure))


def describe() -> dict[str, Any]:
    return {"name": "fast", "version": str(REVISION), "revision": REVISION}


def survey(model: Model) -> tuple[Model, Survey]:
    frame = _loaded(model)
    modes = _analyses.eigen(frame, SURVEYED_MODES)
    return model, survey_of(
        modes, np.diff(frame.levels), units.g, describe(), sketch(model._structure)
    )


def modal(model: Model, count: int) -> Modes:
    frame = _loaded(model)
    return modes_of(_analyses.eigen(frame, count), _analyses.eigen(frame, count, loaded=False))


def pushover(model: Model, pattern: str, roof_drift: float, steps: int) -> Pushover:
    frame = _loaded(model)
    modes = _analyses.eigen(frame, SURVEYED_MODES)
    shape = push_shape(pattern, modes, frame.levels)
    return _analyses.pushover(frame, shape, roof_drift, steps, modes.mass * units.g)


def time_history(
    model: Model, record: Record, known: Survey, settings: Settings, keep: bool
) -> Response:
    known.check_engine(describe())
    shaking = _marching.Shaking(record, known, settings, keep)
    return _marching.time_history(
        lambda ground, step, _: _analyses.Run(_loaded(model), shaking, ground, step), shaking
    )


def _loaded(model: Model) -> Frame:
    try:
        return loaded(model._structure)
    except InputError as error:
        raise InputError(f"model {model.name}: {error}") from None
