"""Recognising a column of times, and the even step behind their rounding."""

import numpy as np

from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats

USUAL_STEPS = frozenset({0.001, 0.002, 0.0025, 0.004, 0.005, 0.008, 0.01, 0.02, 0.025})
ODD_RATES = (60, 64, 80, 120, 128, 160, 240, 256, 300, 320, 512, 1024)  # whose steps are not round


def rises(column: Floats) -> bool:
    """True of times, even with gaps, repeats or a restart, and not of an oscillation."""
    steps = np.diff(column)
    if not steps.size:
        return False
    falling, rising = np.mean(steps < 0), np.count_nonzero(steps > 0)
    return bool((falling <= 0.02 and rising >= 0.15 * steps.size) or (not falling and rising > 10))


def is_counter(column: Floats, step: int = 1) -> bool:
    return bool(column[0] in (0, 1, step) and np.all(np.diff(column) == step))


def begins_with_a_step(values: Floats) -> bool:
    """Whether the first value is a usual time step, and much rounder than the samples."""
    if float(values[0]) not in USUAL_STEPS:
        return False
    rest = values[1:][values[1:] != 0]
    return bool(rest.size and np.mean(rest == rest.round(4)) < 0.5)


def even_steps(times: Floats, lines: list[int], source: str) -> tuple[float, ...]:
    """The time step, as the shortest number that fits the column.

    Times with too few digits may fit several steps, and then all of these are given.
    """
    steps = np.diff(times)
    dt = float((times[-1] - times[0]) / steps.size)
    drift = np.abs(times - times[0] - dt * np.arange(times.size))
    # Rounding explains a difference of one unit in the last digit, unless that hides a sample.
    rounding = _last_digit(times[-max(steps.size // 4, 8) :])
    allowed = 0.05 * dt + (rounding if rounding <= 0.45 * dt else 0)
    if dt <= 0 or np.abs(steps - dt).max() > allowed or drift.max() > dt / 2:
        if dt > 0 and (fitting := _steps_behind_rounding(times, dt)):
            return fitting
        usual = float(np.median(steps)) or dt
        error = np.abs(steps - usual)
        worst = int(np.argmax(error >= error.max() / 2))
        raise InputError(
            f"{source}, line {lines[worst + 1]}: the time step is uneven: {times[worst]:.10g} is "
            f"followed by {times[worst + 1]:.10g}, where the usual step is {usual:.6g}; restore "
            "missing rows or digits, or interpolate the record to one step"
        )
    doubt = 2 * drift.max() / steps.size + 1e-12 * dt
    rounded = [float(f"{dt:.{digits}g}") for digits in range(1, 13)]
    by_rate = [1 / round(1 / dt)] if 1e-9 < dt < 1 else []
    shortest_first = [*rounded[:3], *by_rate, *rounded[3:]]
    return (next((step for step in shortest_first if abs(step - dt) <= doubt), dt),)


def _steps_behind_rounding(times: Floats, mean_step: float) -> tuple[float, ...]:
    """The round steps whose multiples, written with the column's digits, give every time."""
    unit = _written_unit(times)
    # With a step near the last digit, a lost or repeated row looks just like rounding.
    if times.size < 20 or unit.max() < 0.45 * mean_step or abs(unit.min() / mean_step - 1) < 0.15:
        return ()
    near = {float(f"{mean_step * factor:.2g}") for factor in np.linspace(0.9, 1.1, 41)}
    fitting = []
    for step in sorted(near | {1 / rate for rate in ODD_RATES}):
        error = times - step * np.arange(times.size)
        slack = unit / 2 + 1e-6 * step + 2e-7 * np.abs(times)  # single precision, too
        earliest, latest = (error - slack).max(), (error + slack).min()
        if np.ceil(earliest / step) * step <= latest:  # the first time is a multiple of the step
            fitting.append(step)
    return tuple(fitting)


def _written_unit(times: Floats) -> Floats:
    """For each time, one unit of its last digit: by fixed decimals, or by significant digits."""
    power = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-9)) + 1e-12)
    return np.asarray(np.maximum(_last_digit(times), power * _last_digit(times / power)))


def _last_digit(times: Floats) -> float:
    for decimals in range(9):
        if np.allclose(times, times.round(decimals), rtol=0, atol=1e-10):
            return 10.0**-decimals
    return 0.0
