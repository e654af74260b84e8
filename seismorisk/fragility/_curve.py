"""Fragility curves: the probability of reaching a limit state at a given intensity."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Protocol, Self, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._checks import intensities, not_negative
from seismorisk.motions._arguments import Floats, positive

if TYPE_CHECKING:
    from seismorisk.fragility._band import Band
    from seismorisk.fragility._samples import Sample
    from seismorisk.motions._intensity import IntensityMeasure


class SupportsAnnualRate(Protocol):
    """All that this layer knows of a hazard."""

    def annual_rate(self, fragility: Fragility) -> float: ...


@dataclass(frozen=True, kw_only=True)
class Fragility(ABC):
    """What the fragility curves of every distribution share.

    Attributes
    ----------
    name : str
        The limit state.
    im : IntensityMeasure or None
        The intensity measure, where it is known. A hazard in another one is refused.
    distribution : str
        The family of the curve, such as ``"lognormal"``.
    median : float
        The intensity at which the probability is one half, in the unit of `im`.
    """

    name: str = ""
    im: IntensityMeasure | None = None
    distribution: str = field(init=False, repr=False)
    median: float = field(init=False)
    _sample: Sample | None = field(default=None, repr=False, compare=False)

    @property
    def parameters(self) -> dict[str, float]:
        """The family's parameters, by name."""
        return {"median": self.median}

    @overload
    def probability(self, im: float) -> float: ...
    @overload
    def probability(self, im: ArrayLike) -> Floats: ...
    def probability(self, im: ArrayLike) -> float | Floats:
        """Probability of reaching the limit state at one intensity, or at each of an array."""
        levels = intensities(im)
        probability = self._probability(levels)
        return probability if levels.ndim else float(probability)

    def annual_rate(self, hazard: SupportsAnnualRate) -> float:
        """Mean annual rate of reaching the limit state under `hazard`."""
        return hazard.annual_rate(self)

    def band(self, *, confidence: float = 0.9, resamples: int = 1000, seed: int = 0) -> Band:
        """The confidence band of a fitted curve, for the limited number of its recordings.

        A lognormal or a cloud has no use for `resamples` and `seed`. Other families are resampled.

        Raises
        ------
        AnalysisError
            If the curve was not fitted to data, or the records are too few.
        """
        from seismorisk.fragility._band import make_band

        return make_band(self, confidence, resamples, seed)

    def _data(self) -> Sample:
        if self._sample is None:
            raise AnalysisError(
                f"{self.name or 'this curve'} was not fitted to data, so there is "
                "nothing to resample or refit: use a curve from a fit_ function or a study"
            )
        return self._sample

    @abstractmethod
    def _probability(self, levels: Floats) -> Floats: ...


@dataclass(frozen=True)
class LognormalFragility(Fragility):
    """``P(x) = Phi(ln(x / median) / beta)`` (Baker 2015, Earthquake Spectra 31(1)).

    Parameters
    ----------
    median : float
        In the unit of the intensity measure: g for accelerations.
    beta : float
        The total standard deviation of the logarithm of capacity.
    name : str, optional
    im : IntensityMeasure, optional
    beta_added : float, optional
        The part of `beta` that was not fitted; see `with_added_dispersion`.
    """

    median: float
    beta: float
    beta_added: float = field(default=0.0, kw_only=True)
    _model_share: float | None = field(default=0.0, kw_only=True, repr=False)
    """Of the fitted variance; None where it is not known."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "distribution", "lognormal")
        object.__setattr__(self, "median", positive(self.median, "the median"))
        object.__setattr__(self, "beta", positive(self.beta, "beta"))
        added = not_negative(self.beta_added, "beta_added")
        object.__setattr__(self, "beta_added", added)
        if added > self.beta:
            raise InputError(
                f"beta_added ({added:g}) is a part of beta ({self.beta:g}) and cannot exceed it: "
                "to widen a curve, call with_added_dispersion"
            )

    @property
    def parameters(self) -> dict[str, float]:
        return {"median": self.median, "beta": self.beta}

    @property
    def beta_record(self) -> float:
        """The record-to-record part of `beta`. NaN if sampled models cannot be told from it."""
        share = self._model_share
        return math.nan if share is None else self._beta_fitted * math.sqrt(1 - share)

    @property
    def beta_model(self) -> float:
        """The part of `beta` that comes from sampled models. NaN where `beta_record` is."""
        share = self._model_share
        return math.nan if share is None else self._beta_fitted * math.sqrt(share)

    @property
    def _beta_fitted(self) -> float:
        return math.sqrt((self.beta - self.beta_added) * (self.beta + self.beta_added))

    def with_added_dispersion(self, beta: float) -> Self:
        """The curve with the same median and ``sqrt(self.beta**2 + beta**2)`` as its dispersion.

        This is the rule for independent sources of uncertainty, such as the model or the limit
        itself (FEMA P695, section 7.3).
        """
        beta = not_negative(beta, "the added dispersion")
        return replace(
            self, beta=math.hypot(self.beta, beta), beta_added=math.hypot(self.beta_added, beta)
        )

    def _probability(self, levels: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(ndtr((np.log(levels) - math.log(self.median)) / self.beta))
