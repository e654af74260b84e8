"""What a worker can be asked to do with OpenSees. A user's model is surveyed before all else."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from seismorisk.engines import _marching
from seismorisk.engines._response import Response
from seismorisk.engines._settings import Settings
from seismorisk.engines._static_results import (
    SURVEYED_MODES,
    Modes,
    Pushover,
    Survey,
    modes_of,
    survey_of,
)
from seismorisk.engines._user_code import UserCodeError
from seismorisk.engines.opensees import (
    _description,
    _modal,
    _pushover,
    _transient,
    _user_build,
    _user_survey,
    _watch,
)
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._geometry import read_geometry
from seismorisk.engines.opensees._gravity import hold_gravity
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._matrices import Matrices
from seismorisk.errors import InputError
from seismorisk.motions._record import Record
from seismorisk.structures._model import Model
from seismorisk.structures._sketch import sketch
from seismorisk.structures._user_model import UserModel

REVISION = 2
"""Raise this with any change to the driver that alters results: it is part of each run's hash."""


def start() -> None:
    _watch.install()


def describe() -> dict[str, Any]:
    return {"name": "opensees", "version": commands().version(), "revision": REVISION}


def survey(model: Model | UserModel) -> tuple[Model | UserModel, Survey]:
    """Also returns the model, complete with all that another worker needs to build it."""
    with _naming(model):
        if isinstance(model, UserModel):
            return _user_survey.survey(model, describe(), lenient=False)
        built = _build(model, for_modes=True)
        layout, modes = built.setup.layout, _modes(built, SURVEYED_MODES).eigen
    heights = np.array(layout.story_heights)
    return model, survey_of(modes, heights, layout.g, describe(), sketch(model._structure))


def check(model: Model | UserModel) -> dict[str, Any]:
    """The fields of a `ModelCheck`."""
    with _naming(model):
        if isinstance(model, UserModel):
            return dict(_user_survey.survey(model, describe(), lenient=True)[1].check)
        built = _build(model, for_modes=True)
        geometry = read_geometry(built.freedoms, built.ties, ())
        matrices = Matrices(built.freedoms, built.setup.handler)
        found = _modal.modes(matrices, built.setup.layout, SURVEYED_MODES)
        damping = _modal.damping_ratios(matrices, found, built.setup.layout.g)
        return _description.check(built, geometry, found, damping, ())


def modal(model: Model | UserModel, count: int) -> Modes:
    with _naming(model):
        built = _build(model, for_modes=True)
        loaded = _modes(built, count).eigen
        bare = _modes(_build(model, loaded=False, for_modes=True), count).eigen
    return modes_of(replace(loaded, shapes=loaded.shapes[:, built.setup.layout.floors]), bare)


def pushover(model: Model | UserModel, pattern: str, roof_drift: float, steps: int) -> Pushover:
    with _naming(model):
        modes = _modes(_build(model, for_modes=True), SURVEYED_MODES, with_sway=True).eigen
        return _pushover.pushover(lambda: _build(model), modes, pattern, roof_drift, steps)


def time_history(
    model: Model | UserModel, record: Record, known: Survey, settings: Settings, keep: bool
) -> Response:
    known.check_engine(describe())
    shaking = _marching.Shaking(record, known, settings, keep)

    def build() -> Built:
        with _naming(model):
            return _build(model, digest=known.identity.get("digest"))

    def begin(ground: Record, step: float, again: bool) -> _transient.Run:
        return _transient.Run(build, shaking, ground, step, general_solver=again)

    return _marching.time_history(begin, shaking)


def _build(
    model: Model | UserModel,
    *,
    loaded: bool = True,
    for_modes: bool = False,
    digest: str | None = None,
) -> Built:
    if isinstance(model, Model):
        from seismorisk.engines.opensees._translate import build_structure

        return build_structure(model._structure, loaded=loaded, for_modes=for_modes)
    assert model._setup
    defined = _user_build.define(model, loaded=loaded)
    if digest and defined.floors and _user_survey.digest(defined) != digest:
        raise InputError(
            "it was built differently from one run to the next. Seed any random numbers in it, and "
            "leave the files that it reads alone while a study runs."
        )
    hold_gravity(defined.calls, model._setup.handler, apply_waiting=not defined.floors)
    return _user_build.built_from(defined, model._setup)


def _modes(built: Built, count: int, *, with_sway: bool = False) -> _modal.Modal:
    matrices = Matrices(built.freedoms, built.setup.handler)
    return _modal.modes(matrices, built.setup.layout, count, with_sway=with_sway)


@contextlib.contextmanager
def _naming(model: Model | UserModel) -> Iterator[None]:
    """Let an error say which model it is about."""
    try:
        yield
    except UserCodeError:
        raise
    except InputError as error:
        raise InputError(f"model {model.name}: {error}") from None
