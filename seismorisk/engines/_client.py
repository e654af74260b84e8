"""An engine as the rest of the package sees it: the same calls, wherever the work is done."""

import functools
import importlib.util
import pickle
import threading
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle

from seismorisk.engines._process import Worker, WorkerLostError
from seismorisk.engines._response import Outcome, Response
from seismorisk.engines._settings import Settings
from seismorisk.engines._static_results import Survey
from seismorisk.engines._user_code import UserCodeError, pack
from seismorisk.engines._worker import load_frozen
from seismorisk.errors import InputError
from seismorisk.motions._record import Record
from seismorisk.structures._model import Model
from seismorisk.structures._user_model import UserModel

# Each module has start, describe, survey, modal, pushover and time_history.
ENGINES = {
    "opensees": "seismorisk.engines.opensees._engine",
    "fast": "seismorisk.engines.fast._engine",
}
_threads = threading.local()


@dataclass(frozen=True)
class Surveyed:
    """A model that is known to build, ready to be sent to any worker."""

    model: Model | UserModel
    survey: Survey

    @functools.cached_property
    def _pickled(self) -> "_Pickled":
        return _pickle_model(self.model)


@dataclass(frozen=True)
class _Pickled:
    """Unpickles as the object itself, which then need not be pickled again for each run."""

    data: bytes
    frozen: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return load_frozen if self.frozen else pickle.loads, (self.data,)


def new_worker(engine: str) -> Worker:
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}. Use one of: {', '.join(ENGINES)}.")
    if engine == "fast" and not importlib.util.find_spec("numba"):
        raise InputError('the fast engine needs Numba: pip install ".[fast]" in the clone')
    return Worker(ENGINES[engine])


def own_worker(engine: str) -> Worker:
    """This thread's standing worker, so that only its first analysis waits for one to start."""
    holder = vars(_threads).setdefault("holder", _Holder())
    if engine not in holder.workers:
        holder.workers[engine] = new_worker(engine)
    worker: Worker = holder.workers[engine]
    return worker


class _Holder:
    """Ends a thread's workers when the thread ends."""

    def __init__(self) -> None:
        self.workers: dict[str, Worker] = {}

    def __del__(self) -> None:
        for worker in self.workers.values():
            worker.close()


def ask(
    worker: Worker, action: str, model: Model | UserModel, *more: Any, timeout: float | None = None
) -> Any:
    if isinstance(model, UserModel):
        if worker.engine_module != ENGINES["opensees"]:
            raise InputError(
                f"model {model.name} is a script or an OpenSeesPy function, and the fast engine "
                "runs only built-in frames. Use the engine opensees."
            )
        model = pack(model)
    try:
        return worker.call(_request(action, _pickle_model(model), *more), timeout)[0]
    except WorkerLostError as error:
        raise InputError(f"model {model.name} could not be built and analysed: {error}") from None


def survey(worker: Worker, model: Model | UserModel, timeout: float | None = None) -> Surveyed:
    complete, found = ask(worker, "survey", model, timeout=timeout)
    if isinstance(model, Model):
        return Surveyed(model, found)
    return Surveyed(replace(complete, _parameters=model._parameters), found)


def history_request(
    known: Surveyed, record: Record, scale: float, settings: Settings, *, keep: bool = False
) -> bytes:
    # A run needs only the digest of the model's identity, and not its description.
    identity = {"digest": known.survey.identity.get("digest")}
    brief = replace(known.survey, identity=identity, sketch={}, check={})
    return _request("time_history", known._pickled, record.scaled(scale), brief, settings, keep)


def run_history(worker: Worker, request: bytes, timeout: float | None) -> Response:
    """A fault that may be this run's alone becomes its outcome."""
    try:
        result, seconds = worker.call(request, timeout)
    except WorkerLostError as error:
        waited = (timeout or 0.0) if error.outcome is Outcome.TIMED_OUT else 0.0
        return Response(outcome=error.outcome, message=str(error), seconds=waited)
    except UserCodeError as error:
        return Response(outcome=Outcome.CRASHED, message=str(error))
    response: Response = result
    output = worker.last_output() if response.outcome.failed else ""
    return replace(response, seconds=seconds, message=response.message + output)


def _request(action: str, *arguments: Any) -> bytes:
    return pickle.dumps((action, arguments))


def _pickle_model(model: Model | UserModel) -> _Pickled:
    if isinstance(model, Model):
        # The engine reads the structure alone, and need not import the builder.
        model = replace(model, _parameters={}, _builder=Model)
    try:
        return _Pickled(cloudpickle.dumps(model), frozen=isinstance(model, Model))
    except Exception as error:
        raise InputError(
            f"model {model.name}: its parameters cannot be sent to a worker process ({error}). "
            "Use numbers, text, lists and arrays."
        ) from None
