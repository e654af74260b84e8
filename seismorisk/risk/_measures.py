"""Intensity measures as hazard files name them, and whether two of them are the same."""

import math
import re
import warnings

from seismorisk.errors import SeismoriskWarning
from seismorisk.motions._intensity import AvgSa, IntensityMeasure, Sa, intensity_measure

# Admits a first period typed to three digits.
_PERIOD_TOLERANCE = 0.01


def as_measure(im: IntensityMeasure | str) -> IntensityMeasure:
    """Also reads the USGS spelling, in which ``SA0P2`` is Sa at 0.2 s."""
    if isinstance(im, IntensityMeasure):
        return im
    if match := re.fullmatch(r"sa(\d+)[p.](\d+)", str(im).strip(), re.IGNORECASE):
        return Sa(float(f"{match[1]}.{match[2]}"))
    return AvgSa() if averaged_about(im) else intensity_measure(im)


def averaged_about(imt: object) -> float | None:
    """The period in OpenQuake's ``AvgSA(1.0)``. Which periods it averages depends on the model."""
    match = re.fullmatch(r"avg_?sa ?\((\d+\.?\d*|\.\d+) ?s?\)", str(imt).strip(), re.IGNORECASE)
    return float(match[1]) if match else None


def compatible(one: IntensityMeasure, other: IntensityMeasure) -> bool:
    """Whether nothing that is known of the two measures tells them apart."""
    if isinstance(one, Sa | AvgSa) and isinstance(other, Sa | AvgSa) and type(one) is type(other):
        first, second = _periods(one), _periods(other)
        if not math.isclose(one.damping, other.damping):
            return False
        if not first or not second:
            return True
        return len(first) == len(second) and all(
            math.isclose(a, b, rel_tol=_PERIOD_TOLERANCE)
            for a, b in zip(first, second, strict=True)
        )
    return one == other


def warn_if_unchecked(hazard: IntensityMeasure, wanted: IntensityMeasure) -> None:
    if isinstance(hazard, AvgSa) and hazard.periods is None and _periods(wanted):
        warnings.warn(
            f"the hazard does not say which periods its AvgSa averages: check that they are those "
            f"of {wanted.label}",
            SeismoriskWarning,
            stacklevel=4,
        )


def _periods(im: IntensityMeasure) -> list[float]:
    if isinstance(im, AvgSa):
        return sorted(im.periods or ())
    return [im.period] if isinstance(im, Sa) and im.period else []
