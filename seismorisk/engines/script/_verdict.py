"""Whether a run of a script that did not reach its transient analysis gave a complete model."""

from seismorisk.engines.script import _unreached
from seismorisk.engines.script._model import ScriptModel
from seismorisk.engines.script._session import ScriptError, Session
from seismorisk.errors import InputError

_CURES = {
    "error": "Correct that line, or end the script before it.",
    "exit": "Remove the exit, or the reason for it.",
    "input": "Nobody can answer during a study, so set the value in the script.",
    "overdue": "Look for a loop that never ends.",
}


def complete_model(
    session: Session, model: ScriptModel | None, error: ScriptError | None
) -> ScriptModel:
    """Raises if part of the model may be lacking, and warns where that is less likely."""
    if error and (model is None or not (model.has_mass or error.is_finish)):
        raise _refusal(error, "The script has no complete model at that point.")
    if model is None:
        raise InputError(
            f"{session.path.name} builds no OpenSees model with elements. "
            f"{session.advice or 'Give the script that builds and analyses the model.'}"
        )
    if error and (undone := _unreached.undone(error, model, session.sources)):
        if not (error.is_finish and model.log.count("analyze", "eigen")):
            raise _refusal(error, f"The rest of the script may hold {undone}.")
        session.warn(f"{_sentence(error)} What follows may hold {undone}, and is left out.")
        return model
    if error and not error.is_finish:
        session.warn(
            f"{_sentence(error)} The model is kept as it was then. No more of it, and no "
            "damping, was found in the rest of the script."
        )
    if where := _unreached.unused_damping(model, session.sources):
        session.warn(f"The damping command at {where} was not run, so the model has no damping.")
    return model


def _refusal(error: ScriptError, consequence: str) -> InputError:
    cure = _CURES[error.kind]
    if error.missing_file:
        cure = "Put that file where the script looks for it."
    return InputError(f"{_sentence(error)} {consequence} {error.cure or cure}")


def _sentence(error: ScriptError) -> str:
    return str(error) if str(error).endswith((".", "?")) else f"{error}."
