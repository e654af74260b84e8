"""Single analyses. Each runs in a worker process, which keeps OpenSees's output and faults away."""

from typing import Literal, get_args

from seismorisk.engines import _client
from seismorisk.engines._model_check import ModelCheck, check_from_data, tell
from seismorisk.engines._process import Worker
from seismorisk.engines._response import Response
from seismorisk.engines._settings import Settings, within
from seismorisk.engines._static_results import Modes, Pushover
from seismorisk.errors import InputError
from seismorisk.motions._record import Record
from seismorisk.structures._load import ModelLike, load_model
from seismorisk.structures._model import Model
from seismorisk.structures._user_model import UserModel

Pattern = Literal["first-mode", "triangular", "uniform"]


def check_model(model: ModelLike) -> ModelCheck:
    """How a model is understood: its floors, masses, loads, modes and damping, and likely slips."""
    return check_from_data(_client.ask(_client.own_worker("opensees"), "check", load_model(model)))


def modal(model: ModelLike, *, modes: int = 10, engine: str = "opensees") -> Modes:
    """Periods with and without gravity loads, mode shapes and effective masses.

    A model with fewer than `modes` modes gives all that it has.
    """
    count = int(within("modes", modes, 1, 500))
    worker = _client.own_worker(engine)
    result: Modes = _client.ask(worker, "modal", _ready(worker, model), count)
    return result


def pushover(
    model: ModelLike,
    *,
    roof_drift: float = 0.05,
    pattern: Pattern = "first-mode",
    steps: int = 200,
    engine: str = "opensees",
) -> Pushover:
    """Push the loaded model to `roof_drift`, a ratio that may be negative.

    Floor forces are in proportion to mass times the first mode, the height, or one.
    """
    if pattern not in get_args(Pattern):
        raise InputError(f"pattern is {pattern!r}; use one of {', '.join(get_args(Pattern))}")
    within("the size of roof_drift", abs(roof_drift), 1e-6, 0.5)
    options = (pattern, float(roof_drift), int(within("steps", steps, 1, 100_000)))
    worker = _client.own_worker(engine)
    result: Pushover = _client.ask(worker, "pushover", _ready(worker, model), *options)
    return result


def time_history(
    model: ModelLike,
    record: Record,
    *,
    scale: float = 1.0,
    settings: Settings | None = None,
    histories: bool = False,
    timeout: float | None = None,
    engine: str = "opensees",
) -> Response:
    """The response to `record` times `scale`. Check its `outcome` before using its peaks.

    `histories` keeps every step as well. `timeout` is in seconds.
    """
    if not isinstance(record, Record):
        raise InputError(f"record is a {type(record).__name__}; read the file with read_record")
    worker = _client.own_worker(engine)
    known = _surveyed(worker, load_model(model), dynamic=True)
    request = _client.history_request(known, record, scale, settings or Settings(), keep=histories)
    return _client.run_history(worker, request, timeout)


def _ready(worker: Worker, model: ModelLike) -> Model | UserModel:
    loaded = load_model(model)
    return loaded if isinstance(loaded, Model) else _surveyed(worker, loaded, dynamic=False).model


def _surveyed(worker: Worker, model: Model | UserModel, *, dynamic: bool) -> _client.Surveyed:
    known = _client.survey(worker, model)
    tell({model.name: known.survey.check}, dynamic=dynamic)
    return known
