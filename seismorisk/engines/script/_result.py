"""From a finished run of a script to its `Recording`."""

from seismorisk.engines.script._session import ScriptModel, Session
from seismorisk.errors import InputError
from seismorisk.structures._recording import Recording

_MEMBERS = ("element", "block2D", "block3D", "mesh")


def building(session: Session) -> ScriptModel | None:
    """The model that the script shakes or, if it shakes none, its last one with mass."""
    models = [model for model in session.models if model.log.count(*_MEMBERS)]
    if not session.ended_at:
        models = [model for model in models if model.log.has_mass] or models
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
    parts = {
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
        motion_factors=tuple(loading.factors),
        left_out=tuple(f"{part} ({where})" for part, where in parts.items() if where),
        warnings=tuple(session.warnings),
    )
