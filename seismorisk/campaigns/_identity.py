"""Hashes of everything that decides a run. Names, and anything else that does not, stay out."""

import dataclasses
import enum
import hashlib
import json
import math
import os
import re
from collections.abc import Mapping
from typing import Any

from seismorisk.engines._client import Surveyed
from seismorisk.motions._record import Record
from seismorisk.structures._model import Model, as_data
from seismorisk.structures._user_model import ModelFile


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


def record_hash(record: Record) -> str:
    return digest([record.dt, hashlib.sha256(record.accel_g.astype("<f8").tobytes()).hexdigest()])


def run_key(model: str, record: str, context: str, scale: float) -> str:
    return digest([model, record, context, scale])


def structure_hash(data: Any) -> str:
    return digest(_rounded(data))


def describe_model(known: Surveyed) -> tuple[str, dict[str, Any]]:
    """The model's hash, and all that the store keeps of it."""
    model, survey = known.model, known.survey
    parameters = plain(model.parameters)
    kept = {
        "parameters": parameters,
        "periods": survey.periods,
        "weight": survey.weight,
        "story_heights": survey.story_heights,
        "sketch": survey.sketch,
    }
    if isinstance(model, Model):
        structure = as_data(model._structure)
        return structure_hash(structure), {**kept, "structure": structure}
    identity = survey.identity
    helpers = model._function.helpers if isinstance(model._function, ModelFile) else {}
    code = {
        "source": identity["source"],
        "helpers": identity.get("helpers", {})
        | {name: text.decode(errors="replace") for name, (_, text) in helpers.items()},
        "floors": identity["floors"],
    }
    key = digest([code, parameters, identity["digest"]])
    return key, {**kept, **code, "calls": identity["calls"], "check": survey.check}


def plain(value: Any) -> Any:
    """Any value as JSON data that is the same from one process to the next."""
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, enum.Enum):
        return plain(value.value)
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if dataclasses.is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def _rounded(value: Any) -> Any:
    """Platforms differ in the last digit of a power, which should not make a new model."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value
