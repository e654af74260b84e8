"""The results of an incremental dynamic analysis of every sample."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from seismorisk._files._toml import did_you_mean
from seismorisk._workflow._ida_study import IdaStudy
from seismorisk._workflow._sampled_base import OverSamples
from seismorisk.campaigns._ida_curve import Bracket
from seismorisk.campaigns._limit_states import LimitState, LimitStates
from seismorisk.errors import AnalysisError, InputError
from seismorisk.fragility._dispersion import Split, split
from seismorisk.fragility._ida_capacities import capacity
from seismorisk.fragility._set import FragilitySet
from seismorisk.uncertainty._checks import Policy, check_policy, warn
from seismorisk.uncertainty._designs import RANDOM
from seismorisk.uncertainty._output import Output

if TYPE_CHECKING:
    import pandas as pd


class SampledIdaStudy(OverSamples, IdaStudy):
    """An `IdaStudy` with a curve for each of its `samples` under each of that sample's records."""

    def capacities(
        self, limit_states: LimitStates | None = None, *, failed: Policy = "ignore"
    ) -> "pd.DataFrame":
        """As `IdaStudy.capacities`, with a `sample` column."""
        table = super().capacities(limit_states, failed=failed)
        keys = self._origins
        table.insert(1, "sample", [keys[name][0] for name in table["record"]])
        return table.assign(record=[keys[name][1] for name in table["record"]])

    def fragility(self, limit_states: LimitStates | None = None, **options: Any) -> FragilitySet:
        """As `Study.fragility`, over all samples: the scatter of records and model together."""
        if self._only is None:
            self.samples._require(RANDOM, "fragility together", "study.sample(n).fragility()")
        return super().fragility(limit_states, **options)

    def output(self, limit_state: LimitState | str, *, failed: Policy = "ignore") -> Output:
        """Each curve's capacity for one limit state, for sensitivity. A censored one is unknown."""
        named = {limit.name: limit for limit in self.limit_states}
        if not isinstance(limit_state, LimitState) and limit_state not in named:
            cure = did_you_mean(str(limit_state), list(named))
            raise InputError(f"the study has no limit state {limit_state!r}; {cure}")
        limit = limit_state if isinstance(limit_state, LimitState) else named[limit_state]
        samples = self._ready()
        brackets = list(self._brackets(limit, failed).values())[: len(samples) * self._width]
        self._warn((limit,), failed)
        low = np.reshape([b.capacity for b in brackets], (-1, self._width))
        censored = np.reshape([math.isinf(b.high) for b in brackets], low.shape)
        return Output(f"{limit.name} capacity", samples, low, np.where(censored, np.inf, low))

    def dispersions(
        self, limit_states: LimitStates | None = None, *, failed: Policy = "ignore"
    ) -> "pd.DataFrame":
        """For each limit state, the `median` and the dispersion from the records and the model.

        The squares of `beta_record` and `beta_model` add up to that of `beta_total`, which has no
        added dispersion. `left_out` counts the curves that could not be used.
        """
        import pandas as pd

        self.samples._require(RANDOM, "dispersions", "Variables.sample")
        limits, count, rows = self._limits(limit_states), len(self._ready()), {}
        self._warn(limits, failed)
        for limit in limits:
            brackets = {
                k: b for k, b in self._brackets(limit, failed, limits).items() if k[0] < count
            }
            try:
                found = split(brackets, paired=self._sampling["paired"])
            except AnalysisError as error:
                warn(f"{limit.name}: the dispersion cannot be split, since {error}")
                found = Split(math.nan, math.nan, math.nan, math.nan, len(brackets))
            if 0 < found.left_out < len(brackets):
                warn(
                    f"{limit.name}: {found.left_out} of {len(brackets)} curves are left out of the "
                    "dispersions, since their sample or record has too few capacities to fit"
                )
            rows[limit.name] = found
        return pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="limit_state"))

    @property
    def _origins(self) -> dict[str, tuple[int, str]]:
        return dict(zip(self._curves, self._tracks, strict=True))

    def _brackets(
        self, limit: LimitState, policy: Policy, asked: tuple[LimitState, ...] = ()
    ) -> dict[tuple[int, str], Bracket]:
        check_policy(policy)
        beside = asked + self.limit_states
        return {key: capacity(runs, limit, policy, beside) for key, runs in self._tracks.items()}

    def _warn(self, limits: tuple[LimitState, ...], policy: Policy) -> None:
        check_policy(policy)
        for caution in self._cautions(limits, policy):
            warn(caution)
