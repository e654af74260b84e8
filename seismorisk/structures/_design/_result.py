"""What the design procedures start from, and what they give back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from seismorisk._files._toml import validate
from seismorisk.errors import InputError
from seismorisk.structures._frame_parameters import FrameParameters
from seismorisk.structures._load import ModelLike, load_model
from seismorisk.structures._model import Model

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class FrameDesign:
    """A designed `model`, and the figures of its design in SI units.

    `values` are those of the whole frame, and `to_frame` gives those of each story or device.
    """

    model: Model
    values: Mapping[str, float]
    _rows: Sequence[Mapping[str, Any]] = field(repr=False)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self._rows))


def frame_of(source: ModelLike, procedure: str) -> tuple[Model, FrameParameters]:
    model = load_model(source)
    if not isinstance(model, Model):
        raise InputError(
            f"{procedure} needs a frame from moment_frame, a model file or a model's name. "
            "It cannot see inside your own OpenSees model."
        )
    return model, validate(FrameParameters, model.parameters, procedure)


def rows_of(**columns: Any) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
