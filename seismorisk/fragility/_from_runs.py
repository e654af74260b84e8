"""Fragility curves from a campaign's runs, under each policy for its failed runs."""

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from seismorisk.campaigns._ida_curve import Bracket, demand
from seismorisk.campaigns._limit_states import LimitState
from seismorisk.errors import AnalysisError, InputError, SeismoriskWarning
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._dispersion import model_share
from seismorisk.fragility._family_curve import as_family, distribution_named
from seismorisk.fragility._fit_capacities import fit_capacities
from seismorisk.fragility._fit_cloud import fit_cloud
from seismorisk.fragility._fit_stripes import fit_stripes
from seismorisk.fragility._ida_capacities import Curves, capacities
from seismorisk.fragility._samples import Capacities, record_numbers
from seismorisk.fragility._set import FragilitySet
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.uncertainty._checks import Policy, check_policy


def fit_runs(
    kind: str,
    curves: Curves,
    limits: Sequence[LimitState],
    *,
    im: IntensityMeasure | None,
    collapse_drift: float,
    policy: Policy,
    distribution: str = "lognormal",
    recordings: Mapping[str, Hashable],
    beside: Sequence[LimitState] = (),
    origins: Mapping[str, tuple[int, str]] | None = None,
) -> FragilitySet:
    """`recordings` names each curve's recording, and `beside` is as in `capacity`.

    `origins` gives each IDA curve's sample and record, where the models were sampled.
    """
    check_policy(policy)
    distribution = distribution_named(distribution)
    failed = sum(point.outcome.failed for points in curves.values() for point in points)
    order = {key: number for number, key in enumerate(dict.fromkeys(recordings.values()))}
    numbers = {name: order[recordings[name]] for name in curves}

    def fit_one(limit: LimitState, rule: Policy) -> Fragility:
        if kind == "ida":
            brackets = capacities(curves, limit, rule, [*limits, *beside])
            return _from_capacities(brackets, numbers, limit.name, im, origins)
        regress = kind == "cloud" and limit.drift < collapse_drift
        return _from_demands(curves, numbers, limit, rule, im, regress=regress)

    def fit_all(rule: Policy, alternatives: dict[str, FragilitySet]) -> FragilitySet:
        fitted, unfitted = [], {}
        for limit in limits:
            try:
                curve = fit_one(limit, rule)
                fitted.append(finish(curve, distribution, limit.added_dispersion))
            except AnalysisError as error:
                unfitted[limit.name] = str(error)
        return FragilitySet(
            fitted, unfitted=unfitted, failed_runs=failed, policy=rule, alternatives=alternatives
        )

    others = [rule for rule in get_args(Policy) if failed and rule != policy]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeismoriskWarning)  # they would seem to be the chosen fit's
        alternatives = {rule: fit_all(rule, {}) for rule in others}
    return fit_all(policy, alternatives)


def _from_capacities(
    brackets: Mapping[str, Bracket],
    recordings: Mapping[str, int],
    name: str,
    im: IntensityMeasure | None,
    origins: Mapping[str, tuple[int, str]] | None,
) -> Fragility:
    if not brackets:
        raise AnalysisError("no record has a usable run yet")
    values = np.array([bracket.capacity for bracket in brackets.values()])
    censored = np.isinf([bracket.high for bracket in brackets.values()])
    records = [recordings[key] for key in brackets]
    curve = fit_capacities(values, censored=censored, records=records, name=name, im=im)
    if origins is None:
        return curve
    keys = [origins[key] for key in brackets]
    models = record_numbers([sample for sample, _ in keys], len(keys))
    return replace(
        curve,
        _sample=Capacities(values, censored, record_numbers(records, len(keys)), models),
        _model_share=model_share(dict(zip(keys, brackets.values(), strict=True))),
    )


def _from_demands(
    curves: Curves,
    recordings: Mapping[str, int],
    limit: LimitState,
    policy: Policy,
    im: IntensityMeasure | None,
    *,
    regress: bool,
) -> Fragility:
    known = [
        (point.level, drift, recordings[name])
        for name, points in curves.items()
        for point in points
        # A regression needs the drift itself, and a run that was cut short has only a bound.
        if (drift := demand(point, math.inf if regress else limit.drift, policy)) is not None
        and (drift > 0 or not regress)
    ]
    if not known:
        raise AnalysisError("there is no usable run yet")
    levels, drifts, records = np.array(known).T
    if regress:
        collapsed = np.isinf(drifts)
        return fit_cloud(
            levels,
            drifts,
            limit=limit.drift,
            collapsed=collapsed,
            records=records,
            name=limit.name,
            im=im,
        )
    return fit_stripes(levels, 1, drifts >= limit.drift, records=records, name=limit.name, im=im)


def finish(curve: Fragility, distribution: str, added_dispersion: float) -> Fragility:
    """The first fit in the family that was asked for, or with its added dispersion."""
    if not added_dispersion:
        return as_family(curve, distribution)
    if distribution_named(distribution) != "lognormal":
        raise InputError(
            f"{curve.name}: dispersion can be added only to a lognormal curve, not to "
            f"{distribution!r}. Set the added dispersion to 0."
        )
    if not isinstance(curve, LognormalFragility):
        raise InputError(
            f"{curve.name}: a cloud with collapses is not lognormal, so no dispersion can be added "
            "to it. Leave the added dispersion out."
        )
    return curve.with_added_dispersion(added_dispersion)
