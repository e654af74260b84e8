"""The results of an incremental dynamic analysis."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from seismorisk._workflow._study import Study
from seismorisk.campaigns._limit_states import LimitState, LimitStates
from seismorisk.campaigns._search import is_resolved
from seismorisk.engines._settings import within
from seismorisk.fragility._ida_capacities import capacities, capacity, fractiles, slope_cautions
from seismorisk.fragility._set import FragilitySet
from seismorisk.uncertainty._checks import Policy, check_policy

if TYPE_CHECKING:
    import pandas as pd


class IdaStudy(Study):
    """A `Study` whose runs form one curve of intensity against drift for each record."""

    def capacities(
        self, limit_states: LimitStates | None = None, *, failed: Policy = "ignore"
    ) -> "pd.DataFrame":
        """The intensity at which each record first reaches each limit state.

        Columns are `limit_state`, `record`, `capacity`, `censored`, and the runs on either side,
        `low` and `high`. A censored record never reached the limit: `capacity` is a lower bound.
        """
        import pandas as pd

        check_policy(failed)
        limits = self._limits(limit_states)
        beside = limits + self.limit_states
        rows = [
            (limit.name, record, found.capacity, math.isinf(found.high), found.low, found.high)
            for limit in limits
            for record, points in self._curves.items()
            for found in [capacity(points, limit, failed, beside)]
        ]
        columns = ["limit_state", "record", "capacity", "censored", "low", "high"]
        return pd.DataFrame(rows, columns=columns)

    def fractiles(
        self,
        drifts: ArrayLike | None = None,
        *,
        percents: Sequence[float] = (16, 50, 84),
        failed: Policy = "ignore",
    ) -> "pd.DataFrame":
        """Fractiles of the intensity that first brings each drift.

        There is a row for each drift and a column for each percent. A fractile is NaN where
        censored records leave it unknown.
        """
        import pandas as pd

        check_policy(failed)
        if drifts is None:
            drifts = np.linspace(0, min(self.settings.collapse_drift, 0.3), 101)[1:]
        at = np.array(drifts, dtype=float, ndmin=1)
        shares = [within("a percent", percent, 0, 100) / 100 for percent in percents]
        table = fractiles(self._curves, at, shares, failed)
        return pd.DataFrame(table, index=pd.Index(at, name="drift"), columns=list(percents))

    def _cautions(
        self, limits: tuple[LimitState, ...], policy: Policy, fits: FragilitySet | None = None
    ) -> list[str]:
        cautions = super()._cautions(limits, policy, fits)
        tolerance = self._campaign.plan["search"].get("tolerance")
        usable: set[str] = set()
        for limit in limits:
            brackets = capacities(self._curves, limit, policy)
            usable |= brackets.keys()
            if tolerance and self.finished:
                reached = [b for b in brackets.values() if math.isfinite(b.high)]
                if coarse := sum(not is_resolved(b, limit, tolerance) for b in reached):
                    cautions.append(
                        f"{limit.name}: {coarse} capacities are not traced to the {tolerance:.1%} "
                        f"tolerance; {self._cure_for_coarse(limit)}"
                    )
        if missing := len(self._curves) - len(usable):
            cautions.append(f"{missing} records have no usable run and are not in the fit")
        return cautions + slope_cautions(self._curves, limits)

    def _cure_for_coarse(self, limit: LimitState) -> str:
        traced = {(state.drift, state.slope) for state in self.limit_states}
        if (limit.drift, limit.slope) in traced:
            return "retry the failed runs, or raise max_runs"
        return "they are interpolated. To trace them, run the IDA again with this limit state"
