"""From a finished run of a script to its `Recording`."""

from collections.abc import Iterator

from seismorisk.engines.script._model import ScriptModel
from seismorisk.engines.script._session import Session
from seismorisk.engines.script._unreached import models_written
from seismorisk.errors import InputError
from seismorisk.structures._recording import Recording

_MEMBERS = ("element", "block2D", "block3D", "mesh")


def building(session: Session) -> ScriptModel | None:
    """The model that the script shakes or, if it shakes none, its last one with mass."""
    models = [model for model in session.models if model.log.count(*_MEMBERS)]
    if session.ended_at:
        return next((model for model in models if model.shaken), None)
    models = [model for model in models if model.has_mass] or models
    return models[-1] if models else None


def recording_of(session: Session, model: ScriptModel) -> Recording:
    log, statics, loading = model.log, model.statics, model.loading
    if log.unconverged:
        raise InputError(
            f"{log.unconverged}: the gravity analysis does not converge. Check the supports and "
            "the units of the loads, or apply the loads in smaller steps."
        )
    commands = log.kept()
    for series, path in loading.unread.items():
        if series in commands:
            raise InputError(
                f"{session.path.name}: a gravity load takes its time series from {path}, which is "
                "missing or does not hold only numbers. Put that file beside the script."
            )
    unused = (p.where for p in log.patterns if p.lateral and not (p.pushed or p.vertical))
    parts = {
        "its lateral loads": next(unused, None),
        "its pushover or other lateral analysis": statics.pushed_at,
        "its ground motion": loading.shaken_at,
        **session.left_out,
        "its transient analysis and all that follows": session.ended_at,
    }
    return Recording(
        commands=tuple(commands),
        sources=dict(session.sources),
        variables=dict(session.variables),
        directions=tuple(loading.directions or statics.directions),
        eigenvalue=model.statics.eigenvalue,
        motion_factors=tuple(loading.factors),
        left_out=tuple(f"{part} ({where})" for part, where in parts.items() if where),
        warnings=(*session.warnings, *_doubts(session, model)),
    )


def _doubts(session: Session, model: ScriptModel) -> Iterator[str]:
    """Where the model that is kept may not be the one that the user has in mind."""
    log = model.log
    for pattern in log.patterns:
        name = f"Load pattern {pattern.tag} ({pattern.where})"
        waiting = pattern in log.unapplied()
        if pattern.lateral and pattern.vertical and (pattern.applied or waiting):
            yield f"{name} has both gravity and lateral loads. Only its gravity loads are kept."
        elif pattern.lateral and pattern.held and model.shaken and not pattern.removed:
            yield f"{name} holds lateral loads on the model during the shaking. They are left out."
        elif waiting and pattern.pushed and pattern.series == "Linear":
            yield (
                f"{name} has vertical loads that the script only scales in a pushover. They are "
                "taken as its gravity loads, with a factor of 1."
            )
        elif pattern.vertical and not (pattern.applied or pattern.removed or waiting):
            if not pattern.continues:
                yield f"{name} has vertical loads that no gravity analysis applies. It is left out."
        elif pattern.vertical and pattern.applied and pattern.removed and log.still_acts(pattern):
            yield f"{name} is removed after the gravity analysis. It is kept as the gravity load."
    if model.shaken and not model.loading.shaken_at:
        yield (
            f"The first transient analysis ({session.ended_at}) has no ground motion. Any gravity "
            "loads or damping that the script sets after it are left out."
        )
    for node in model.loading.moved_nodes[:1]:
        yield f"Node {node} is given a motion, but does not seem to be a support. It stays free."
    size = log.count("node")
    built = sum(other.log.count("model") for other in session.models)
    if model.shaken and size == 2 and models_written(session.sources) > built:
        yield (
            f"The first transient analysis ({session.ended_at}) shakes a model of two nodes, and "
            "that model is kept. The script has another model, which is not reached."
        )
    if any(other.has_mass and other.log.count("node") > 2 * size for other in session.models):
        yield (
            f"{session.path.name} builds several models. The one that is kept has {size} nodes, "
            "and an earlier one is much larger. End the script after the model that you want."
        )
