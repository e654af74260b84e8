"""A fragility curve of any family, and fitting one."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from seismorisk.errors import AnalysisError
from seismorisk.fragility._curve import Fragility
from seismorisk.motions._arguments import Floats
from seismorisk.uncertainty._checks import warn

if TYPE_CHECKING:
    from seismorisk.fragility._families import Family

_NOTABLE_MASS = 1e-3


@dataclass(frozen=True, kw_only=True)
class FamilyFragility(Fragility):
    """A fitted curve that is not lognormal. The fits make one when given `distribution`.

    Attributes
    ----------
    method : str
        ``"mle"``, ``"moments"`` or ``"lmoments"``.
    """

    distribution: str = field()
    method: str
    _values: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "median", float(self._family("ppf", 0.5, self._values)))

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(self._family.parameters, self._values, strict=True))

    @property
    def _family(self) -> Family:
        from seismorisk.fragility._families import FAMILIES  # scipy.stats is slow to import

        return FAMILIES[self.distribution]

    def _probability(self, levels: Floats) -> Floats:
        return self._family("cdf", levels, self._values)


def distribution_named(name: str) -> str:
    """A family's own name, or ``"best"``."""
    if (plain := str(name).strip().casefold()) in ("lognormal", "best"):
        return plain
    from seismorisk.fragility._families import family_named

    return family_named(name).name


def as_family(lognormal: Fragility, distribution: str, method: str | None = None) -> Fragility:
    """The curve of another family through the data that `lognormal` was fitted to."""
    distribution = distribution_named(distribution)
    if distribution == "lognormal" and method in (None, "mle"):
        return lognormal
    from seismorisk.fragility._ranking import rank_distributions

    if distribution == "best":
        ranking = rank_distributions(lognormal, method=method)
        curve = ranking.best
        if caution := ranking._caution():
            warn(caution)
    else:
        curve = fit_family(lognormal, distribution, method)
    subject = f"the {curve.distribution} curve of {curve.name or 'the limit state'}"
    if (mass := curve.probability(0.0)) > _NOTABLE_MASS:
        warn(f"{subject} gives a probability of {mass:.2g} with no shaking: prefer the lognormal")
    if count := outside(curve):
        warn(f"{subject} rules out {count} of the capacities that it was fitted to: try another")
    return curve


def outside(curve: Fragility) -> int:
    """How many capacities lie beyond the curve's bounds, which a fit by L-moments allows."""
    if not isinstance(curve, FamilyFragility) or curve.method != "lmoments":
        return 0
    low, high = curve._family("ppf", np.array([1e-300, 1 - 1e-16]), curve._values)
    values = curve._data().batch().values
    return int(np.count_nonzero((values < low) | (values > high)))


def fit_family(lognormal: Fragility, distribution: str, method: str | None) -> Fragility:
    from seismorisk.fragility._estimators import choose_method, estimate
    from seismorisk.fragility._families import FAMILIES

    family, batch = FAMILIES[distribution], lognormal._data().batch()
    method = choose_method(family, method, complete=bool(batch.complete[0]))
    if family.name == "lognormal":
        return lognormal
    size, stripes = len(family.parameters), batch.below.any()
    known = batch.values.shape[1] if stripes else int(batch.exact.sum())
    if known <= size - stripes:
        raise AnalysisError(
            f"{family.name} has {size} parameters, too many for {known} "
            f"{'levels' if stripes else 'observed capacities'}: add some, or use a simpler family"
        )
    values = estimate(family, method, batch)[0]
    if np.isnan(values).any():
        cause = "its likelihood has no maximum" if method == "mle" else "no such curve has them"
        raise AnalysisError(
            f"{family.name} cannot be fitted to these data by {method}, since {cause}: "
            "use another family or method"
        )
    curve = FamilyFragility(
        distribution=family.name,
        method=method,
        _values=tuple(values.tolist()),
        name=lognormal.name,
        im=lognormal.im,
        _sample=lognormal._sample,
    )
    if not curve.median > 0:
        raise AnalysisError(f"the fitted {family.name} has a median below zero: use another family")
    return curve
