"""A curve from capacities, some of which may be lower bounds."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from seismorisk.errors import AnalysisError, SeismoriskWarning
from seismorisk.fragility._checks import flags, positive_vector
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._family_curve import as_family
from seismorisk.fragility._likelihood import SAME, maximise, median_and_beta
from seismorisk.fragility._samples import Capacities, record_numbers

if TYPE_CHECKING:
    from seismorisk.motions._intensity import IntensityMeasure


@overload
def fit_capacities(
    values: ArrayLike,
    *,
    censored: ArrayLike | None = ...,
    records: ArrayLike | None = ...,
    name: str = ...,
    im: IntensityMeasure | None = ...,
) -> LognormalFragility: ...
@overload
def fit_capacities(
    values: ArrayLike,
    *,
    censored: ArrayLike | None = ...,
    records: ArrayLike | None = ...,
    name: str = ...,
    im: IntensityMeasure | None = ...,
    distribution: str,
    method: str | None = ...,
) -> Fragility: ...
def fit_capacities(
    values: ArrayLike,
    *,
    censored: ArrayLike | None = None,
    records: ArrayLike | None = None,
    name: str = "",
    im: IntensityMeasure | None = None,
    distribution: str = "lognormal",
    method: str | None = None,
) -> Fragility:
    """Fit a curve to capacities, by default a lognormal by censored maximum likelihood.

    An observed capacity contributes its density and a censored one ``1 - P(x)`` (Baker 2015,
    Earthquake Spectra 31(1), truncated IDA). Without censoring, beta is the standard deviation of
    the logarithms with divisor n, not n - 1.

    Parameters
    ----------
    values : array_like
        The intensity at which each record reached the limit state.
    censored : array_like of bool, optional
        True where the record never reached it; its value is then the highest intensity run.
    records : array_like, optional
        Each capacity's recording. Give the two components of a pair the same name, so that a
        confidence band counts them as one. The fit itself does not change.
    name : str, optional
    im : IntensityMeasure, optional
    distribution : str, optional
        A family's name, or ``"best"`` for the first of `rank_distributions`.
    method : {"mle", "moments", "lmoments"}, optional
        By default the family's own if every capacity is known, and otherwise ``"mle"``.

    Raises
    ------
    AnalysisError
        If fewer than two records reached the limit state, or the capacities do not scatter.
    """
    capacities = positive_vector(values, "values")
    logs = np.log(capacities)
    is_bound = flags(censored, "censored", logs.size)
    exact, bounds = logs[~is_bound], logs[is_bound]
    if logs.size < 2:
        raise AnalysisError(f"too few capacities ({logs.size}): a fit needs at least two records")
    if exact.size == 0:
        raise AnalysisError(
            f"all {logs.size} capacities are censored, since no record reached the limit state: "
            "run to higher intensities"
        )
    if exact.size == 1:
        raise AnalysisError(
            f"too few records reached the limit state (1 of {logs.size}; a fit needs two): "
            "run to higher intensities or add records"
        )
    if logs.max() - exact.min() < SAME:
        raise AnalysisError(
            f"the observed capacities are all equal ({np.exp(exact[0]):.4g}), so they give no "
            "dispersion: use finer intensity steps or more records"
        )
    if bounds.size > exact.size:
        warnings.warn(
            f"only {exact.size} of {logs.size} records reached {name or 'the limit state'}, so "
            "its curve is largely an extrapolation: run to higher intensities",
            SeismoriskWarning,
            stacklevel=2,
        )
    if bounds.size:
        mean, beta = maximise(exact, bounds, np.zeros(bounds.size), np.ones(bounds.size))
    else:
        mean, beta = float(exact.mean()), float(exact.std())
    sample = Capacities(capacities, is_bound, record_numbers(records, logs.size))
    curve = LognormalFragility(*median_and_beta(mean, beta), name=name, im=im, _sample=sample)
    return as_family(curve, distribution, method)
