"""Finding a model by name, in a TOML file, or in the user's Python or Tcl."""

import difflib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from seismorisk._files._packaged import packaged
from seismorisk._files._toml import read_toml
from seismorisk.errors import InputError
from seismorisk.structures._model import Model
from seismorisk.structures._script import SCRIPTS, load_script
from seismorisk.structures._space._frame import KIND, SpaceFrame, not_plane
from seismorisk.structures._user_model import Floors, ModelFile, UserModel

FORMAT = 1
ModelLike = Model | UserModel | SpaceFrame | Callable[..., Floors] | str | os.PathLike[str]


def load_model(source: ModelLike, /, **parameters: Any) -> Model | UserModel:
    """A model from a name (``"smf4"``), a TOML file, a script, or a function.

    It refuses a space frame, so that no analysis of plane frames has to. The public `load_model`,
    in `_space._load`, takes both kinds.
    """
    if isinstance(source, SpaceFrame):
        raise not_plane(source.name)
    model: Model | UserModel
    if isinstance(source, Model | UserModel):
        model = source
    elif callable(source):
        model = UserModel(getattr(source, "__name__", "model"), source)
    elif isinstance(source, str | os.PathLike):
        model = _from_text(os.fspath(source))
    else:
        raise InputError(
            f"a {type(source).__name__} is not a model. Give a model's name, a TOML file, a "
            'script, "file.py:function", or the function itself without calling it.'
        )
    return model.with_parameters(**parameters) if parameters else model


def _from_text(text: str) -> Model | UserModel:
    named = packaged("models")
    if text in named:
        return _from_toml(named[text])
    file, _, function = text.rpartition(":")
    if file.lower().endswith(".py"):
        return _from_python(Path(file).expanduser(), function)
    path = Path(text).expanduser()
    if path.suffix.lower() in SCRIPTS:
        return load_script(path)
    if path.suffix or path.exists():
        return _from_toml(path)
    close = difflib.get_close_matches(text.lower(), named, n=1)
    raise InputError(
        f"unknown model {text!r}. {f'Did you mean {close[0]}? ' if close else ''}"
        f"Give one of {', '.join(named)}, a TOML file, an OpenSees script, or file.py:function."
    )


def _from_toml(path: Path) -> Model:
    # Imported here so that a worker running a user's function does not load pydantic.
    from seismorisk.structures._moment_frame import build_frame

    data = _read_model_file(path, ())
    if data.get("kind") == KIND:
        raise not_plane(path.stem)
    return build_frame({"name": path.stem, **data}, source=str(path))


def _read_model_file(path: Path, children: tuple[Path, ...]) -> dict[str, Any]:
    """The file's keys, over those of the model that it extends."""
    data = read_toml(path)
    version = data.pop("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)):
        newer = isinstance(version, int) and version > FORMAT
        cure = "Upgrade seismorisk." if newer else f"Write format = {FORMAT}."
        raise InputError(
            f"{path}: format = {version!r}, but this seismorisk reads format {FORMAT}. {cure}"
        )
    if "extends" not in data:
        return data
    given, named = data.pop("extends"), packaged("models")
    parent = named.get(str(given)) or path.parent / Path(str(given)).expanduser()
    if not parent.is_file():
        raise InputError(
            f"{path}: extends = {given!r} names no model. Give one of {', '.join(named)}, or the "
            "path of a TOML file from this file's folder."
        )
    children = (*children, path.resolve())
    if parent.resolve() in children:
        raise InputError(f"{path}: extends leads back to {parent.name}. Break the circle.")
    inherited = _read_model_file(parent, children)
    # TOML has no None, so false takes an inherited key back to its default.
    dropped = {key for key, value in data.items() if value is False and key in inherited}
    own = {key: value for key, value in data.items() if key not in dropped}
    return {k: v for k, v in inherited.items() if k not in {"name", "description", *dropped}} | own


def _from_python(path: Path, function: str) -> UserModel:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path.") from None
    return UserModel(f"{path.name}:{function}", ModelFile(path.resolve(), function, source))
