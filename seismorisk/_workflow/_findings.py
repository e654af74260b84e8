"""One case's fits and risk, with every warning kept as text for the reader."""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from seismorisk._workflow._study import HazardLike, Study, resolve_hazard
from seismorisk.campaigns._limit_states import LimitStates
from seismorisk.errors import AnalysisError, SeismoriskWarning
from seismorisk.fragility._band import Band, Interval
from seismorisk.fragility._curve import Fragility
from seismorisk.fragility._failed_runs import opposite, supposing
from seismorisk.fragility._set import DISPERSIONS, FragilitySet
from seismorisk.risk._hazard import Hazard
from seismorisk.uncertainty._checks import Policy

CONFIDENCE = 0.9
BRACKETS = f"In brackets: {CONFIDENCE:.0%} confidence intervals, for the limited number of records."
_PARTS = {"beta_record": "Record to record", "beta_model": "Modelling", "beta_added": "Added"}


@dataclass(frozen=True)
class FitChoices:
    hazard: HazardLike | None = None
    limit_states: LimitStates | None = None
    added_dispersion: float | None = None
    failed: Policy = "ignore"
    distribution: str = "lognormal"


@dataclass(frozen=True)
class Estimate:
    name: str
    distribution: str
    median: float
    beta: float | None
    annual_rate: float | None
    parameters: dict[str, float] = field(default_factory=dict)
    beta_record: float | None = None
    beta_model: float | None = None
    beta_added: float | None = None
    # Not compared: two policies that give the same fit are shown as one.
    median_interval: Interval | None = field(default=None, compare=False)
    beta_interval: Interval | None = field(default=None, compare=False)
    annual_rate_interval: Interval | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Findings:
    curves: FragilitySet
    hazard: Hazard | None
    estimates: dict[str, list[Estimate]]
    """By policy for failed runs, the chosen one first. With no failed run there is only that."""
    cautions: list[str]
    bands: Mapping[str, Band] = field(default_factory=dict)

    @property
    def policy_matters(self) -> bool:
        first, *others = self.estimates.values()
        return any(estimates != first for estimates in others)


def findings(case: Study, choices: FitChoices) -> Findings:
    def work() -> Findings:
        hazard = resolve_hazard(choices.hazard, case.im) or case.hazard
        curves = case.fragility(
            choices.limit_states,
            added_dispersion=choices.added_dispersion,
            failed=choices.failed,
            distribution=choices.distribution,
        )
        return summarise_fits(curves, hazard)

    return with_warnings(work)


def with_warnings(work: Callable[[], Findings]) -> Findings:
    """The findings, with the warnings on the way to them among their cautions."""
    raised: list[str] = []
    with _noting(raised):
        found = work()
    return replace(found, cautions=[*dict.fromkeys(raised), *found.cautions])


@contextlib.contextmanager
def _noting(cautions: list[str]) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeismoriskWarning)
        yield
    cautions += [str(w.message) for w in caught if issubclass(w.category, SeismoriskWarning)]


def summarise_fits(curves: FragilitySet, hazard: Hazard | None) -> Findings:
    cautions = [f"{name} has no fit: {reason}" for name, reason in curves.unfitted.items()]
    estimates: dict[str, list[Estimate]] = {}
    bands: dict[str, Band] = {}
    for policy, fits in {curves.policy: curves, **curves.alternatives}.items():
        estimates[policy] = []
        for name, curve in fits.items():
            notes = cautions if fits is curves else []
            band = _band(curve, notes)
            estimates[policy].append(_estimate(curve, band, hazard, notes))
            if band and fits is curves:
                bands[name] = band
    cautions += _rates_if_the_policy_is_wrong(estimates, curves.policy)
    cautions += map(str, curves.crossings())
    return Findings(curves, hazard, estimates, list(dict.fromkeys(cautions)), bands)


def _rates_if_the_policy_is_wrong(estimates: dict[str, list[Estimate]], policy: str) -> list[str]:
    rule = opposite(policy)
    others = {e.name: e.annual_rate for e in estimates.get(rule, [])}
    changes = [
        f"{e.name} is {other / e.annual_rate:.2f} times the one given"
        for e in estimates[policy]
        if e.annual_rate and (other := others.get(e.name)) and abs(other / e.annual_rate - 1) > 0.01
    ]
    if not changes:
        return []
    return [
        f"the failed runs change the risk. {supposing(rule)}, the annual rate of "
        f"{', and that of '.join(changes)}"
    ]


def _band(curve: Fragility, cautions: list[str]) -> Band | None:
    try:
        with _noting(cautions):
            return curve.band(confidence=CONFIDENCE)
    except AnalysisError as error:
        cautions.append(str(error))
        return None


def _estimate(
    curve: Fragility, band: Band | None, hazard: Hazard | None, cautions: list[str]
) -> Estimate:
    rate = None
    try:
        rate = curve.annual_rate(hazard) if hazard else None
    except AnalysisError as error:
        cautions.append(f"{error}; `seismorisk fit --rank` gives each family's rate")
    betas = (getattr(curve, key, math.nan) for key in DISPERSIONS)
    beta, record, model, added = (None if math.isnan(value) else value for value in betas)
    return Estimate(
        curve.name,
        curve.distribution,
        curve.median,
        beta,
        rate,
        curve.parameters,
        record,
        model,
        added,
        band.median if band else None,
        band.beta if band else None,
        band.annual_rate(hazard) if band and hazard and rate else None,
    )


def estimate_table(
    rows: Sequence[tuple[tuple[str, ...], Estimate]], leading: list[str], unit: str
) -> tuple[list[str], list[list[str]]]:
    """Headers and cells, the same in the report and on the command line.

    A confidence interval stands in brackets under its value.
    """
    risk = any(estimate.annual_rate is not None for _, estimate in rows)
    families = any(e.distribution not in ("lognormal", "cloud") for _, e in rows)
    headers = [*leading, "Limit state", *["Distribution"] * families]
    headers += [f"Median ({unit})", "Dispersion"]
    parts = [key for key in _PARTS if any(getattr(e, key) for _, e in rows)]
    parts = [] if parts == ["beta_record"] else parts
    headers += [_PARTS[key] for key in parts]
    headers += ["Annual rate", "Return period (years)", "Probability in 50 years"] * risk
    cells = []
    for labels, e in rows:
        row = [*labels, e.name, *[e.distribution] * families]
        row.append(_cell(e.median, e.median_interval, "{:#.3g}".format))
        row.append("-" if e.beta is None else _cell(e.beta, e.beta_interval, "{:.3f}".format))
        row += ["-" if getattr(e, key) is None else f"{getattr(e, key):.3f}" for key in parts]
        if rate := e.annual_rate:
            ends = e.annual_rate_interval
            row += [
                _cell(rate, ends, "{:.2e}".format),
                f"{float(f'{1 / rate:.3g}'):,g}",
                _cell(rate, ends, lambda r: f"{-100 * math.expm1(-50 * r):.3g}%"),
            ]
        cells.append(row + ["-"] * (len(headers) - len(row)))
    return headers, cells


def _cell(value: float, ends: Interval | None, show: Callable[[float], str]) -> str:
    return show(value) + (f"\n({show(ends.low)} to {show(ends.high)})" if ends else "")
