"""Recording a user's whole script."""

import contextlib
import importlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seismorisk.engines.script._pretence import Pretence
from seismorisk.engines.script._result import building, recording_of
from seismorisk.engines.script._session import ScriptEnded, Session
from seismorisk.errors import InputError
from seismorisk.structures._recording import Recording


def record_script(path: Path, variables: Mapping[str, Any], *, seconds: float = 60.0) -> Recording:
    session = Session(path.resolve(), seconds=seconds, pretence=Pretence())
    with session.running(), contextlib.suppress(ScriptEnded):
        importlib.import_module(f"{__package__}._tcl").run_tcl(session.path, variables, session)
    model = building(session)
    if model is None:
        raise InputError(f"{path} builds no OpenSees model. Give the script that builds it.")
    return recording_of(session, model)
