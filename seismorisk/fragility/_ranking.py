"""Ranking the families on one limit state's data."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._batch import Batch, lognormal_fits
from seismorisk.fragility._checks import whole
from seismorisk.fragility._curve import Fragility, LognormalFragility
from seismorisk.fragility._family_curve import fit_family, outside
from seismorisk.fragility._goodness import HIGHER_IS_BETTER, MEASURES, censor_like, measures
from seismorisk.fragility._samples import Capacities, Sample, Stripes, in_parts
from seismorisk.motions._arguments import Floats
from seismorisk.uncertainty._checks import whole_seed

if TYPE_CHECKING:
    import pandas as pd

    from seismorisk.fragility._families import Family

Scores = dict[str, Floats]
# In AICc. The usual 2 is too little for the best of 21 families.
_CLEAR_LEAD = 6.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Ranking:
    """The families that fit one limit state, the best first. `rank_distributions` makes one.

    Attributes
    ----------
    by : str
        What decided the order.
    """

    by: str
    _curves: dict[str, Fragility] = field(repr=False)
    _unfitted: dict[str, str] = field(repr=False)
    _rows: dict[str, dict[str, Any]] = field(repr=False)

    @property
    def curves(self) -> Mapping[str, Fragility]:
        """By the name of the family."""
        return MappingProxyType(self._curves)

    @property
    def unfitted(self) -> Mapping[str, str]:
        """The reason why each family without a curve has none."""
        return MappingProxyType(self._unfitted)

    @property
    def best(self) -> Fragility:
        return next(iter(self._curves.values()))

    @property
    def beats_lognormal(self) -> bool:
        """Whether the data show that the best family fits better than the lognormal does."""
        return self.best.distribution != "lognormal" and self._lead() >= _CLEAR_LEAD

    def _lead(self) -> float:
        """How far the best family's AICc is below the lognormal's, counting each recording once."""
        from seismorisk.fragility._families import FAMILIES

        sample = self.best._data()
        own = _score(FAMILIES["lognormal"], "mle", sample.batch(), aicc=True)["aicc"][0]
        # A winner by L-moments may have no likelihood. The next family then stands for it.
        best = next((r["aicc"] for r in self._rows.values() if not math.isnan(r["aicc"])), own)
        counted = isinstance(sample, Stripes) and not sample.named
        return float(own - best) * (1 if counted else sample.records / sample.size)

    def _caution(self) -> str:
        """Empty unless the winner may lead by chance."""
        best = self.best
        if best.distribution == "lognormal" or self.beats_lognormal:
            return ""
        return (
            f"{best.distribution} ranks first for {best.name or 'the limit state'}, but the data "
            "cannot tell it from the lognormal, so its lead may be chance. Prefer the lognormal, "
            "above all for an annual rate"
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a fitted family, with its measures."""
        import pandas as pd

        return pd.DataFrame.from_dict(self._rows, orient="index").rename_axis("distribution")

    def annual_rates(self, hazard: Any, *, above: float | None = None) -> pd.DataFrame:
        """Each family's `annual_rate` and its `ratio` to the lognormal's, or the `reason` for none.

        With `above`, only shaking stronger than that counts, so that every family has a rate.
        """
        import pandas as pd

        reference = hazard.risk(_lognormal(self.best), above=above).annual_rate or math.nan
        rows = {}
        for name, curve in self._curves.items():
            try:
                rate = hazard.risk(curve, above=above).annual_rate
                rows[name] = rate, rate / reference, ""
            except AnalysisError as error:
                rows[name] = math.nan, math.nan, str(error)
        columns = ["annual_rate", "ratio", "reason"]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
        return table.rename_axis("distribution")


def rank_distributions(
    curve: Fragility,
    *,
    distributions: Iterable[str] | None = None,
    method: str | None = None,
    by: str | None = None,
    resamples: int = 0,
    seed: int = 0,
) -> Ranking:
    """Fit each family to the data behind a fitted `curve`, and rank them.

    Parameters
    ----------
    curve : Fragility
        Fitted to capacities or to stripes. Any added dispersion is left aside.
    distributions : iterable of str, optional
        By default, all 21.
    method : {None, "mle"}
        By default, each family's own for complete samples, and otherwise maximum likelihood.
    by : str, optional
        ``"mean_rank"`` over the nine measures (the default for capacities), one measure such as
        ``"ks"``, or ``"aicc"`` (the only choice for stripes).
    resamples : int, optional
        If not zero, so many bootstrap samples give p-values and win rates. 200 is a fair number.
        Stripes, and samples that share records, have no p-values.
    seed : int, optional
    """
    from seismorisk.fragility._families import FAMILIES, family_named

    if not isinstance(curve, Fragility):
        raise InputError("give one fitted curve, such as fit_capacities(values) or curves['CP']")
    if method not in (None, "mle"):
        raise InputError(f"not every family can be fitted by {method!r}; use 'mle', or no method")
    sample, count = curve._data(), whole(resamples, "resamples", 0, 100_000)
    batch, base = sample.batch(), _lognormal(curve)
    orders = ("aicc",) if isinstance(sample, Stripes) else ("mean_rank", "aicc", *MEASURES)
    if (by := by or orders[0]) not in orders:
        raise InputError(f"these data cannot be ranked by {by!r}; use {', '.join(orders)}")
    names = [distributions] if isinstance(distributions, str) else distributions
    curves, unfitted = {}, {}
    for name in FAMILIES if names is None else [family_named(name).name for name in names]:
        try:
            curves[name] = fit_family(base, name, method)
        except AnalysisError as error:
            unfitted[name] = str(error)
    if not curves:
        raise AnalysisError("; ".join(unfitted.values()) or "give at least one distribution")
    fits = [(FAMILIES[name], getattr(c, "method", "mle")) for name, c in curves.items()]
    values = [np.array([list(c.parameters.values())]) for c in curves.values()]
    scores = [_score(*f, batch, aicc=True, known=v) for f, v in zip(fits, values, strict=True)]
    merit = _merit(scores, by)[:, 0]
    rows: list[dict[str, Any]] = [
        {"method": how, "parameters": len(family.parameters), "median": fitted.median}
        | {key: float(column[0]) for key, column in score.items()}
        | {"mass_at_zero": fitted.probability(0.0), "outside": outside(fitted)}
        for (family, how), fitted, score in zip(fits, curves.values(), scores, strict=True)
    ]
    if by == "mean_rank":
        rows = [row | {by: float(rank)} for row, rank in zip(rows, merit, strict=True)]
    if count:
        rng = np.random.default_rng(whole_seed(seed))
        shares = _win_rates(sample, fits, by, rng, count)
        if isinstance(sample, Capacities) and (
            sample.models is None or sample.size <= 2 * sample.records  # no more than pairs
        ):
            uniforms = rng.random((count, batch.values.shape[1]))
            for row, fit, value in zip(rows, fits, values, strict=True):
                simulated = censor_like(batch, fit[0]("ppf", uniforms, value[0]), rng)
                row |= _p_values(row, _score(*fit, simulated, aicc=False))
        rows = [row | {"win_rate": float(share)} for row, share in zip(rows, shares, strict=True)]
    listed = list(curves)
    order = sorted(range(len(rows)), key=lambda i: (merit[i], rows[i]["parameters"]))
    return Ranking(
        by=by,
        _curves={listed[i]: curves[listed[i]] for i in order},
        _unfitted=unfitted,
        _rows={listed[i]: rows[i] for i in order},
    )


def _lognormal(curve: Fragility) -> Fragility:
    if isinstance(curve, LognormalFragility):
        return replace(curve, beta=curve._beta_fitted, beta_added=0.0)
    sample = curve._data()
    (mean,), (beta,) = lognormal_fits(sample.batch())
    share = None if isinstance(sample, Capacities) and sample.models is not None else 0.0
    return LognormalFragility(
        math.exp(mean), beta, name=curve.name, im=curve.im, _sample=sample, _model_share=share
    )


def _win_rates(
    sample: Sample, fits: list[tuple[Family, str]], by: str, rng: np.random.Generator, count: int
) -> Floats:
    """Families that tie in a resample share its win."""
    batch, lots = sample.batch(), []
    for lot in in_parts(count, batch.values.size):
        if isinstance(sample, Stripes) and not sample.named:
            again = sample.simulate(rng, lot, (batch.below / (batch.below + batch.above))[0])
        else:
            again = sample.resample(rng, lot)  # type: ignore[union-attr]
        lots.append(_merit([_score(*fit, again, aicc=by == "aicc") for fit in fits], by))
    merits = np.hstack(lots)
    wins = (merits == merits.min(axis=0)) & np.isfinite(merits)
    shared = (wins / np.maximum(wins.sum(axis=0), 1)).sum(axis=1)
    return np.asarray(shared / (wins.any(axis=0).sum() or math.nan))


def _score(
    family: Family, method: str, batch: Batch, *, aicc: bool, known: Floats | None = None
) -> Scores:
    from seismorisk.fragility._estimators import estimate, log_likelihood

    values, k = estimate(family, method, batch) if known is None else known, len(family.parameters)
    scores = {}
    if not batch.below.any():
        fitted = family("cdf", batch.values, values.T[..., None])
        lost = np.isnan(values).any(axis=1)
        scores = {m: np.where(lost, np.nan, v) for m, v in measures(fitted, batch).items()}
    if aicc:
        # The criterion is defined at the likelihood's maximum, whatever method gave the curve.
        best = values if method == "mle" else estimate(family, "mle", batch)
        n = (batch.exact + batch.below + batch.above).sum(axis=1)
        penalty = 2 * k * n / np.where(n > k + 1, n - k - 1, np.nan)
        criterion = penalty - 2 * log_likelihood(family, best.T[..., None], batch)[:, 0]
        scores["aicc"] = np.where(np.isfinite(criterion), criterion, np.nan)
    return scores


def _merit(scores: list[Scores], by: str) -> Floats:
    """By (family, sample). Lower is better, and infinite is no fit."""
    from scipy.stats import rankdata

    if by == "mean_rank":
        each = np.array([_merit(scores, measure) for measure in MEASURES])
        ranks = rankdata(each, axis=1).mean(axis=0)
        return np.where(np.isfinite(each[0]), ranks, np.inf)
    values = np.array([score[by] for score in scores]) * (-1 if by in HIGHER_IS_BETTER else 1)
    return np.where(np.isnan(values), np.inf, values)


def _p_values(observed: Mapping[str, float], simulated: Scores) -> dict[str, float]:
    """Each simulated sample was refitted, which allows for the fitted parameters."""
    found = {}
    for measure in ("ks", "ad"):
        values = simulated[measure][~np.isnan(simulated[measure])]
        share = (1 + np.sum(values >= observed[measure])) / (1 + values.size)
        found[f"p_{measure}"] = float(share) if values.size >= 19 else math.nan
    return found
