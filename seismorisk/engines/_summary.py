"""From the motion of the floors to a `Response`."""

import numpy as np

from seismorisk.engines._response import Floats, Histories, Outcome, Response


def summarise(
    histories: Histories,
    outcome: Outcome,
    *,
    pga_g: float,
    rest_window: float,
    time_step: float,
    rescues: int,
    message: str,
    keep: bool,
) -> Response:
    """`rest_window` is the length of free vibration, s, that the residual drift is read from."""
    floors = _peaks(histories.floor_accel_g)
    moved = _peaks(histories.floor_displacement)
    # Under a penalty, a support moves by a trace.
    if moved[0] <= 1e-6 * max(moved) and outcome is Outcome.COMPLETED:
        # The base is the ground, whose peak may fall between two analysis steps.
        floors = (pga_g, *floors[1:])
    return Response(
        outcome=outcome,
        peak_drift=_peaks(histories.drift),
        residual_drift=_residual(histories, rest_window) if outcome is Outcome.COMPLETED else (),
        peak_story_velocity=_peaks(histories.story_velocity),
        peak_floor_accel_g=floors,
        peak_base_shear=float(np.abs(histories.base_shear).max()),
        peak_extra={name: float(np.abs(v).max()) for name, v in histories.extra.items()},
        time_step=time_step,
        end_time=round(float(histories.time[-1]), 9),
        rescues=rescues,
        message=message,
        histories=histories if keep else None,
    )


def _peaks(columns: Floats) -> tuple[float, ...]:
    return tuple(np.abs(columns).max(axis=0).tolist())


def _residual(histories: Histories, window: float) -> tuple[float, ...]:
    """The frame is still swaying, so take the centre of its sway.

    A Hann window two periods long cancels the first mode, which light damping would need minutes
    to stop.
    """
    time = histories.time
    weights = np.sin(np.pi * np.clip((time[-1] - time) / (window or 1.0), 0, 1)) ** 2
    if not window or np.count_nonzero(weights > 1e-9) < 3:
        return _peaks(histories.drift[-1:])
    weights *= np.gradient(time)
    return _peaks(np.average(histories.drift, axis=0, weights=weights, keepdims=True))
