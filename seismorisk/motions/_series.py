"""Integrals and frequency content of an evenly sampled series."""

import numpy as np

from seismorisk.motions._arguments import Floats


def running_integral(values: Floats, dt: float) -> Floats:
    """The trapezoidal integral from the first sample to each sample."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * (dt / 2)])


def double_integral(values: Floats, dt: float) -> Floats:
    """Exact for values that are linear between samples, starting from rest."""
    trapezoidal = running_integral(running_integral(values, dt), dt)
    return np.asarray(trapezoidal - dt**2 / 12 * (values - values[0]))


def energy_time(values: Floats, dt: float, fraction: float) -> float:
    """When the integral of ``values**2`` first reaches `fraction` of its total (Husid's plot)."""
    energy = running_integral(values**2, dt)
    level = fraction * energy[-1]
    after = int(np.searchsorted(energy, level))
    if after == 0:
        return 0.0
    return float(dt * (after - (energy[after] - level) / (energy[after] - energy[after - 1])))


def mean_period(values: Floats, dt: float) -> float:
    """``sum(C**2 / f) / sum(C**2)`` over Fourier amplitudes C from 0.25 to 20 Hz.

    Rathje, Abrahamson & Bray (1998), J. Geotech. Geoenviron. Eng. 124(2). Zeros are added so
    that the frequency step is at most 0.01 Hz; the definition asks for 0.05 Hz or less.
    """
    size = 1 << (max(values.size, round(min(100 / dt, 2**22))) - 1).bit_length()
    frequency = np.fft.rfftfreq(size, dt)
    band = (frequency >= 0.25) & (frequency <= 20)
    power = np.abs(np.fft.rfft(values, size)[band]) ** 2
    return float(np.sum(power / frequency[band]) / np.sum(power))


def is_integral(values: Floats, rate: Floats, likeness: float = 0.9) -> bool:
    """Whether `values` are the running integral of `rate`, in any unit."""
    if values.size != rate.size or values.size <= 51:
        return False
    slope, mean_rate = np.diff(values), rate[1:] + rate[:-1]
    return bool(slope @ mean_rate > likeness * np.linalg.norm(slope) * np.linalg.norm(mean_rate))
