"""Finding a model of either kind, or a space frame alone."""

import os
from pathlib import Path
from typing import Any

from seismorisk._files._packaged import packaged
from seismorisk.errors import InputError
from seismorisk.structures import _load as plane
from seismorisk.structures._model import Model
from seismorisk.structures._script import SCRIPTS
from seismorisk.structures._space._frame import KIND, SpaceFrame
from seismorisk.structures._user_model import UserModel

SpaceFrameLike = SpaceFrame | str | os.PathLike[str]


def load_model(source: plane.ModelLike, /, **parameters: Any) -> Model | UserModel | SpaceFrame:
    """A model from a name (``"smf4"``), a TOML file, an OpenSees script or a function.

    A script is ``"frame.py"`` or ``"frame.tcl"``; see `load_script`. A function is given as itself
    or as ``"file.py:function"``. A file with ``kind = "space-frame"`` gives a `SpaceFrame`.
    `parameters` replace builder arguments, set a script's top-level variables, or are passed to
    the function.
    """
    frame = _space_frame(source)
    if frame is None:
        return plane.load_model(source, **parameters)
    return frame.with_parameters(**parameters) if parameters else frame


def load_space_frame(source: SpaceFrameLike) -> SpaceFrame:
    model = load_model(source)
    if not isinstance(model, SpaceFrame):
        raise InputError(
            f"{model.name} is a plane frame, and this needs a space frame. Give frame3d-3, "
            f'frame3d-6, a TOML file with kind = "{KIND}", or the result of space_frame.'
        )
    return model


def _space_frame(source: object) -> SpaceFrame | None:
    if isinstance(source, SpaceFrame):
        return source
    if not isinstance(source, str | os.PathLike):
        return None
    text = str(os.fspath(source))
    path = packaged("models").get(text) or Path(text).expanduser()
    if path.suffix.lower() in SCRIPTS or not os.path.isfile(path):  # noqa: PTH113
        return None
    data = plane._read_model_file(path, ())
    if "kind" not in data and "bays_x" not in data:
        return None
    if data.pop("kind", None) != KIND:
        raise InputError(f'{path}: write kind = "{KIND}" for a space frame, and no kind otherwise')
    from seismorisk.structures._space._build import build_space_frame

    return build_space_frame({"name": path.stem, **data}, source=str(path))
