"""A curve from counts of exceedances at fixed intensities."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._checks import positive_vector, require, vector
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._family_curve import as_family
from seismorisk.fragility._likelihood import SAME, maximise, median_and_beta
from seismorisk.fragility._samples import Stripes, record_numbers
from seismorisk.motions._arguments import Floats, floats

if TYPE_CHECKING:
    from seismorisk.motions._intensity import IntensityMeasure


@overload
def fit_stripes(
    levels: ArrayLike,
    n_records: ArrayLike,
    n_exceeding: ArrayLike,
    *,
    records: ArrayLike | None = ...,
    same_records: bool | None = ...,
    name: str = ...,
    im: IntensityMeasure | None = ...,
) -> LognormalFragility: ...
@overload
def fit_stripes(
    levels: ArrayLike,
    n_records: ArrayLike,
    n_exceeding: ArrayLike,
    *,
    records: ArrayLike | None = ...,
    same_records: bool | None = ...,
    name: str = ...,
    im: IntensityMeasure | None = ...,
    distribution: str,
) -> Fragility: ...
def fit_stripes(
    levels: ArrayLike,
    n_records: ArrayLike,
    n_exceeding: ArrayLike,
    *,
    records: ArrayLike | None = None,
    same_records: bool | None = None,
    name: str = "",
    im: IntensityMeasure | None = None,
    distribution: str = "lognormal",
) -> Fragility:
    """Fit a curve to stripes by maximising the binomial likelihood.

    A stripe with z exceedances in n records contributes ``P(x)**z * (1 - P(x))**(n - z)``
    (Baker 2015, Earthquake Spectra 31(1), multiple stripe analysis).

    Parameters
    ----------
    levels : array_like
        The intensity of each stripe, in any order. Levels may repeat.
    n_records : int or array_like
        Records run in each stripe. One is enough.
    n_exceeding : array_like
        How many of them reached the limit state.
    records : array_like, optional
        With one entry a run, the name of its recording. A confidence band then allows for runs
        that share a recording.
    same_records : bool, optional
        For counts without `records`: whether every stripe was run with the same records, which
        widens a confidence band. If it is not given, a band takes the stripes as independent and
        comes with a warning.
    name : str, optional
    im : IntensityMeasure, optional
    distribution : str, optional
        A family's name, or ``"best"`` for the first of `rank_distributions`.

    Raises
    ------
    AnalysisError
        If no finite fit exists: there is one level, none or all of the records exceed, the
        outcomes are separated, or the probability does not rise with intensity.
    """
    if records is not None and same_records is not None:
        raise InputError("records already says which runs share a record: leave out same_records")
    at = positive_vector(levels, "levels")
    logs = np.log(at)
    total = floats(n_records, "n_records")
    total = _counts(total if total.ndim else np.full(logs.size, total), "n_records", logs.size, 1)
    exceeding = _counts(n_exceeding, "n_exceeding", logs.size, 0)
    require(exceeding <= total, exceeding, "n_exceeding", "no more than that stripe's n_records")
    _require_finite_fit(logs, exceeding, total - exceeding)
    mean, beta = maximise(np.empty(0), logs, exceeding, total - exceeding)
    stripes, columns = np.unique(at, return_inverse=True)
    rows = 0 * columns if records is None else record_numbers(records, at.size)
    counts = np.zeros((2, rows.max() + 1, stripes.size))
    np.add.at(counts[0], (rows, columns), exceeding)
    np.add.at(counts[1], (rows, columns), total - exceeding)
    may_share = records is None and same_records is None and counts.sum(axis=0).max() > 1
    sample = Stripes(stripes, counts[0], counts[1], records is not None, bool(may_share))
    if same_records:
        sample = sample.of_same_records()
    curve = LognormalFragility(*median_and_beta(mean, beta), name=name, im=im, _sample=sample)
    return as_family(curve, distribution)


def _counts(values: ArrayLike, what: str, size: int, least: int) -> Floats:
    counts = vector(values, what, size)
    whole = np.isfinite(counts) & (counts == np.round(counts))
    require(whole & (counts >= least), counts, what, f"a whole number of {least} or more")
    return counts


def _require_finite_fit(logs: Floats, exceeding: Floats, surviving: Floats) -> None:
    """The two outcomes must overlap (Albert and Anderson 1984, Biometrika 71(1))."""
    if logs.size < 2 or np.ptp(logs) < SAME:
        raise AnalysisError("too few intensity levels: a fit needs at least two different ones")
    if not exceeding.any():
        raise AnalysisError("no record reached the limit state: add higher intensity levels")
    if not surviving.any():
        raise AnalysisError("every record reached the limit state: add lower intensity levels")
    first, last = logs[exceeding > 0].min(), logs[surviving > 0].max()
    if last - first < SAME:
        raise AnalysisError(
            f"the outcomes are separated: no record reaches the limit state below "
            f"{np.exp(first):.4g} and none survives above {np.exp(last):.4g}, so the likelihood "
            "grows without end as beta shrinks to zero. Add levels or records near there"
        )
    # The likelihood is concave, so its slope at the flat curve decides the sign of the trend.
    if np.average(logs, weights=exceeding) - np.average(logs, weights=surviving) < SAME:
        raise AnalysisError(
            "the probability falls with intensity, or stays level: check that the counts are of "
            "records that reached the limit state, not of those that survived"
        )
