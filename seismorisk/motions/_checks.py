"""From a channel as the file has it to checked values in g. Nothing here is guessed silently."""

import math
from dataclasses import dataclass

import numpy as np

from seismorisk.errors import InputError
from seismorisk.motions._arguments import MAX_SAMPLES, Floats
from seismorisk.motions._formats._channel import Channel
from seismorisk.motions._formats._lines import too_long
from seismorisk.motions._formats._time_column import begins_with_a_step
from seismorisk.motions._formats._units import UNIT_CHOICES, UNITS
from seismorisk.motions._sampling import DOUBTFUL_G, Clue, settle_step, settle_units
from seismorisk.motions._sampling import Given as Given
from seismorisk.motions._series import mean_period
from seismorisk.motions._warnings import warn

# The strongest ground motions on record reach about 4 g.
_IMPOSSIBLE_G, _FAINT_G = 10.0, 0.002
_VELOCITY_PERIOD = 2.5


@dataclass(frozen=True)
class Origin:
    """Where a record's numbers came from."""

    file: str
    dt_from: str
    units: str
    units_from: str


def checked(
    channel: Channel, clue: Clue, given: Given, file: str, where: str
) -> tuple[float, Floats, Origin]:
    """The time step, the acceleration in g, and their origin."""
    values = channel.values
    if values.size > MAX_SAMPLES:
        raise too_long(where)
    peak = float(np.abs(values).max(initial=0))
    dt, dt_from = settle_step(channel, clue, given, where)
    units, units_from = settle_units(channel, clue, given, peak, where)
    doubts = _velocity_doubt(channel, dt)
    if channel.dt is None and values.size and (values[0] == dt or begins_with_a_step(values)):
        doubts.append(
            f"begins with {values[0]:g}, which is read as a sample; if it is the time step, "
            f"write it as 'dt = {values[0]:g}'"
        )
    missing = _missing(dt, units, peak, given)
    faults = [*missing, *_impossible(channel, units, peak), *_miscount(channel)]
    if faults or dt is None or units is None:
        raise InputError(f"{where} " + ". It also ".join([*faults, *doubts]))
    for caution in (*doubts, *clue.cautions, *_cautions(channel, units, peak)):
        warn(where, caution)
    return dt, values * UNITS[units], Origin(file, dt_from, units, units_from)


def _missing(dt: float | None, units: str | None, peak: float, given: Given) -> list[str]:
    faults = []
    if dt is None:
        cure = "give it in seconds with --dt (dt= in Python)"
        if given.many_files:
            cure += " if all such files share one, and otherwise list each name and step in dt.csv"
        faults.append(f"does not state its time step; {cure}")
    if units is None:
        faults.append(
            f"does not state its units (its peak is {peak:.4g}); give them with --units "
            f"(units= in Python): {UNIT_CHOICES}"
        )
    return faults


def _impossible(channel: Channel, units: str | None, peak: float) -> list[str]:
    if units is None or peak * UNITS[units] <= _IMPOSSIBLE_G:
        return []
    claim = f"says {units}" if units == channel.units else f"was read in {units}"
    if units != "cm/s2" and peak * UNITS["cm/s2"] <= _IMPOSSIBLE_G:
        likely = "are probably in gal; if so, give --units cm/s2"
    else:
        likely = "may be raw counts or in another unit; check --units and the file's source"
    return [f"{claim}, so it would peak at {peak * UNITS[units]:.4g} g; the values {likely}"]


def _miscount(channel: Channel) -> list[str]:
    count, stated = channel.values.size, channel.stated_count
    # Some writers fill the last line with zeros.
    padded = stated is not None and 0 < count - stated < 10 and not channel.values[stated:].any()
    if stated is None or count == stated or padded:
        return [] if count >= 2 else ["has fewer than two samples; check the file"]
    cause = "is truncated" if count < stated else "has extra values"
    return [
        f"{cause}: it holds {count} samples where its header says {stated}; download it again, "
        "or correct the header if the record is whole"
    ]


def _velocity_doubt(channel: Channel, dt: float | None) -> list[str]:
    values = channel.values
    if channel.labelled or dt is None or values.size * dt < 5 or not np.ptp(values):
        return []
    period = mean_period(values / np.abs(values).max(), dt)
    if not period > _VELOCITY_PERIOD:
        return []
    return [
        f"looks like velocity or displacement: its mean period is {period:.1f} s, which "
        "acceleration rarely reaches even on very soft soil; check the file's source"
    ]


def _cautions(channel: Channel, units: str, peak: float) -> list[str]:
    cautions = [channel.caution] if channel.caution else []
    peak_g = peak * UNITS[units]
    if not peak:
        cautions.append("is zero throughout")
    elif peak_g > DOUBTFUL_G or (peak_g < _FAINT_G and channel.units is None):
        cautions.append(f"peaks at {peak_g:.3g} g when read in {units}; check the units")
    if abs(channel.values.mean()) > 0.2 * peak:
        cautions.append("is far from zero on average; it may be raw counts or need a baseline")
    stated = channel.stated_peak
    if stated and not math.isclose(abs(stated), peak, rel_tol=0.02):
        cautions.append(
            f"peaks at {peak:.5g}, but its header says {abs(stated):.5g}; was it edited?"
        )
    return cautions
