"""Recording a user's whole script.

A run may feed the script made-up input: results of a pushover, or a record that is missing. It is
accepted only if the model does not depend on that input.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seismorisk.engines.script import _unreached
from seismorisk.engines.script._commands import DAMPING
from seismorisk.engines.script._model import ScriptModel
from seismorisk.engines.script._pretence import Pretence, PretenceFailed
from seismorisk.engines.script._python import run_python
from seismorisk.engines.script._result import building, recording_of
from seismorisk.engines.script._session import ScriptEnded, ScriptError, Session
from seismorisk.engines.script._stand_in import StandIn, layouts_for, may_be_record
from seismorisk.engines.script._tcl import run_tcl
from seismorisk.engines.script._verdict import complete_model
from seismorisk.errors import InputError
from seismorisk.structures._recording import Command, Recording

_MOST_MISSING_RECORDS = 3


def record_script(path: Path, variables: Mapping[str, Any], *, seconds: float = 60.0) -> Recording:
    """Run a Python or Tcl script in this worker, with its top-level `variables` set."""
    if path.suffix.lower() not in (".py", ".tcl"):
        raise InputError(f"{path} is not an OpenSees script. Give a .py or a .tcl file.")
    if not path.is_file():
        raise InputError(f"{path}: no such file. Check the path and the working folder.")
    script = _Script(path.resolve(), variables, seconds)
    run = script.run_soundly(None)
    if folder := run.likelier_folder():
        script = replace(script, folder=folder)
        run = script.run_soundly(None)
    if run.lacks_something():
        run = script.run_with_stand_in(run) or run
    model = complete_model(run.session, run.model, run.error)
    run.session.check_variables()
    return recording_of(run.session, model)


@dataclass
class _Run:
    session: Session
    error: ScriptError | None
    model: ScriptModel | None

    def same_model(self, other: "_Run") -> bool:
        ours, theirs = (run.model.log.kept() if run.model else [] for run in (self, other))
        return len(ours) == len(theirs) and all(map(_same_command, ours, theirs))

    def motion(self) -> list[Command]:
        return self.model.loading.motions if self.model else []

    def lacks_something(self) -> bool:
        if self.session.ended_at:
            return False
        if self.error or self.model is None:
            return not (self.error and self.error.kind in ("input", "overdue"))
        return bool(_unreached.unused_damping(self.model, self.session.sources))

    def failed_in_results(self) -> bool:
        """Whether the script failed after its pushover, where nothing that is kept could follow."""
        error, model = self.error, self.model
        if not (error and error.kind == "error" and model and model.statics.pushed_at):
            return False
        return model.has_mass and _unreached.only_results(error, model, self.session.sources)

    def likelier_folder(self) -> Path | None:
        """A folder above the script from which the path of its missing file is right."""
        files, folder = self.session.files, self.session.path.parent
        if not (self.error and self.error.missing_file and files.missing):
            return None
        if not files.missing[-1].is_relative_to(folder):
            return None
        relative = files.missing[-1].relative_to(folder)
        return next((up for up in folder.parents[:2] if files.name(up / relative).is_file()), None)

    def missing_record(self) -> Path | None:
        missing = self.session.files.missing
        if self.error and self.error.missing_file:
            name = Path(self.error.missing_file.replace("\\", "/")).name.lower()
            missing = [path for path in missing if path.name.lower() == name]
        else:  # It has only looked for these, and a name with no suffix is probably a folder.
            missing = [path for path in missing if path.suffix]
        missing = [path for path in missing if path not in self.session.files.stood_in]
        return next((path for path in reversed(missing) if may_be_record(path)), None)


@dataclass
class _Script:
    path: Path
    variables: Mapping[str, Any]
    seconds: float
    folder: Path | None = None

    def run(self, pretence: Pretence | None, stand_in: StandIn | None) -> _Run:
        session = Session(self.path, seconds=self.seconds, pretence=pretence, stand_in=stand_in)
        front_end = run_tcl if self.path.suffix.lower() == ".tcl" else run_python
        error = None
        with session.running(self.folder):
            try:
                front_end(self.path, self.variables, session)
            except ScriptEnded:
                pass
            except PretenceFailed:
                error = ScriptError("the lateral analysis does not end")
            except ScriptError as raised:
                error = None if session.ended_at else raised
        return _Run(session, error, building(session))

    def run_soundly(self, stand_in: StandIn | None) -> _Run:
        """With its pushovers only pretended, unless that may change the model."""
        pretence = Pretence()
        run = self.run(pretence, stand_in)
        if not pretence.used:
            return run
        error = run.error
        if error and not error.missing_file and error.kind != "input" and not error.is_finish:
            if pretence.built_since or not run.failed_in_results():
                return self.run(None, stand_in)
            run.session.left_out["its work on the pushover's results"] = error.where
            return replace(run, error=None)
        if not pretence.built_since:
            return run
        only_damping = all(command[0] in DAMPING for command in pretence.built_since)
        if only_damping and not pretence.read_file:
            other = self.run(Pretence(variant=1), stand_in)
            if other.same_model(run):
                return run
        return self.run(None, stand_in)

    def run_with_stand_in(self, failed: _Run, known: frozenset[Path] = frozenset()) -> _Run | None:
        """A run in which a missing file proves to be the ground motion, and nothing else."""
        missing = failed.missing_record()
        if missing is None or missing in known or len(known) == _MOST_MISSING_RECORDS:
            return None
        paths = known | {missing}
        for layout in layouts_for(missing):
            stand_in = StandIn(paths, layout)
            run = self.run_soundly(stand_in)
            if run.error and run.error.missing_file:
                return self.run_with_stand_in(run, paths)
            if run.error and run.error.kind == "overdue":
                return None
            if not run.motion() or (run.error and not run.error.is_finish):
                continue
            other = self.run_soundly(replace(stand_in, variant=1))
            if not other.same_model(run) or other.motion() == run.motion():
                return None
            _note_stand_ins(run.session)
            return run
        return None


def _same_command(first: Command, second: Command) -> bool:
    """Damping comes from `eigen`, whose last digits differ between runs of one model."""
    if first[0] not in DAMPING or len(first) != len(second):
        return first == second
    return all(
        a == b
        or (isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-3))
        for a, b in zip(first, second, strict=True)
    )


def _note_stand_ins(session: Session) -> None:
    names = list(dict.fromkeys(path.name for path in session.files.stood_in))
    if len(names) > 1:
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        session.warn(
            f"{', '.join(names[:3])}{more} are missing. The model came out the same with different "
            "numbers in their place, so they are taken to be ground motions."
        )
    session.left_out["its missing record"] = names[0]
