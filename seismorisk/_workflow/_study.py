"""The results of one campaign."""

import collections
import copy
import dataclasses
import functools
import json
import math
import os
import warnings
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from seismorisk._workflow._audit import Audit
from seismorisk._workflow._recordings import recordings
from seismorisk.campaigns._ida_curve import Point
from seismorisk.campaigns._limit_states import LimitState, LimitStates, as_limit_states
from seismorisk.campaigns._store_reader import Campaign, Row, open_for_reading
from seismorisk.engines._response import Outcome, Response, numbered, response_from_data, with_extra
from seismorisk.engines._settings import Settings
from seismorisk.errors import AnalysisError, InputError, SeismoriskWarning
from seismorisk.fragility._checks import positive_vector
from seismorisk.fragility._curve import LognormalFragility
from seismorisk.fragility._failed_runs import effect_of_failed_runs
from seismorisk.fragility._from_runs import fit_runs
from seismorisk.fragility._set import FragilitySet
from seismorisk.motions._intensity import IntensityMeasure
from seismorisk.motions._suite import Suite
from seismorisk.risk._hazard import Hazard
from seismorisk.risk._stored import hazard_from_dict
from seismorisk.uncertainty._checks import Policy

if TYPE_CHECKING:
    import pandas as pd

HazardLike = Hazard | str | os.PathLike[str] | Callable[[IntensityMeasure], Hazard | None]


@dataclass(frozen=True)
class Run:
    """One time history of a study. `intensity` is in the study's intensity measure."""

    case: str
    record: str
    intensity: float
    scale: float
    response: Response


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """The runs of one campaign, as they stood when it was opened.

    A `run_` function or `open_study` makes one. If it has several cases, take one from `cases`
    for anything that belongs to a single model.
    """

    folder: Path
    _campaign: Campaign
    _cases: tuple[int, ...]
    _rows: tuple[Row, ...]

    @property
    def kind(self) -> str:
        """``"ida"``, ``"stripes"``, ``"cloud"`` or ``"suite"``."""
        return str(self._campaign.plan["kind"])

    @property
    def finished(self) -> bool:
        return self._campaign.finished

    @functools.cached_property
    def cases(self) -> Mapping[str, Self]:
        """Each case by name, as a study of its own."""
        rows: dict[int, list[Row]] = {index: [] for index in self._cases}
        for row in self._rows:
            rows[row.case].append(row)
        entries = self._campaign.plan["cases"]
        return MappingProxyType(
            {
                entries[i]["name"]: dataclasses.replace(self, _cases=(i,), _rows=tuple(own))
                for i, own in rows.items()
            }
        )

    @property
    def im(self) -> IntensityMeasure:
        return IntensityMeasure.from_dict(self._case["im"])

    @property
    def hazard(self) -> Hazard | None:
        """The hazard that was given when the study was run."""
        stored = self._case.get("hazard")
        return hazard_from_dict(stored) if stored else None

    @property
    def limit_states(self) -> tuple[LimitState, ...]:
        return tuple(LimitState(**limit) for limit in self._campaign.plan["limit_states"])

    @property
    def settings(self) -> Settings:
        return Settings(**self._campaign.plan["settings"])

    @property
    def outcomes(self) -> dict[str, int]:
        """How many runs ended in each of the five ways."""
        counts = collections.Counter(row.outcome for row in self._rows)
        return {outcome.value: counts[outcome] for outcome in Outcome}

    @property
    def audit(self) -> Audit | None:
        """The runs that were repeated in OpenSees; None unless the engine was the fast one."""
        own = tuple(run for run in self._campaign.audits if run.case in self._cases)
        return Audit(self._campaign.plan, own) if self._campaign.needs_audit else None

    @functools.cached_property
    def runs(self) -> tuple[Run, ...]:
        """In order of case, record and intensity."""
        return tuple(map(self._run, self._rows))

    @functools.cached_property
    def records(self) -> Suite:
        """The records as they were given, from the store."""
        plan = self._campaign.plan
        with open_for_reading(self.folder) as store:
            records = [store.record(entry) for entry in plan["records"]]
        return Suite(plan["suite"], records, left_out=plan["left_out"])

    def provenance(self) -> dict[str, Any]:
        """Plain data: the model (with a user's source and OpenSees calls), search and versions."""
        with open_for_reading(self.folder) as store:
            model = store.model(self._case["model"])
        keys = ("kind", "search", "settings", "engine", "versions")
        return {"model": model, **{key: copy.deepcopy(self._campaign.plan[key]) for key in keys}}

    def to_frame(self) -> "pd.DataFrame":
        """One row a run. Look at `outcome` before averaging: a stopped run's peaks are partial."""
        import pandas as pd

        return pd.DataFrame([self._table_row(row) for row in self._rows])

    def fragility(
        self,
        limit_states: LimitStates | None = None,
        *,
        added_dispersion: float | None = None,
        failed: Policy = "ignore",
        distribution: str = "lognormal",
    ) -> FragilitySet:
        """Fit a curve to each limit state, with no further analysis.

        Parameters
        ----------
        limit_states
            By default, those that the study was run with.
        added_dispersion
            Replaces that of every limit state.
        failed
            Whether runs that did not converge, timed out or crashed are left out (``"ignore"``),
            or counted as ``"collapse"`` or as ``"survival"``. The result's `alternatives` holds
            the other two.
        distribution
            A family's name, or ``"best"`` for the best fit to each limit state.
        """
        if self.kind == "suite":
            raise InputError(
                "a suite at one scale has no fragility curve. Use run_ida, run_stripes or "
                "run_cloud with the same folder: stored runs are reused."
            )
        limits = self._limits(limit_states)
        if added_dispersion is not None:
            limits = tuple(
                dataclasses.replace(s, added_dispersion=added_dispersion) for s in limits
            )
        curves = fit_runs(
            self.kind,
            self._curves,
            limits,
            im=self.im,
            collapse_drift=self.settings.collapse_drift,
            policy=failed,
            distribution=distribution,
            recordings=self._recordings,
            beside=self.limit_states,
            origins=self._origins,
        )
        for caution in self._cautions(limits, failed, curves):
            warnings.warn(caution, SeismoriskWarning, stacklevel=2)
        return curves

    def drift_hazard(
        self,
        hazard: HazardLike | None = None,
        drifts: ArrayLike | None = None,
        *,
        failed: Policy = "ignore",
        confidence: float | None = 0.9,
    ) -> "pd.DataFrame":
        """The annual rate at which each peak story drift is exceeded, collapse included.

        Each row is the `annual_rate` of a curve fitted at that drift, with the `low` and `high`
        ends of its interval. Where there is no fit or no interval, they are NaN and `reason` says
        why. By default the hazard is the study's own, and the drifts run up to collapse.
        """
        import pandas as pd

        site = resolve_hazard(hazard, self.im) or self.hazard
        if site is None:
            raise InputError("this study was run without a hazard: pass one")
        stop = min(self.settings.collapse_drift, 0.3)
        at = positive_vector(
            np.geomspace(stop / 40, stop, 16) if drifts is None else drifts, "drifts"
        )
        limits = [LimitState(f"drift {drift:.12g}", drift) for drift in at]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* are interpolated")  # as every such drift is
            curves, rows = self.fragility(limits, failed=failed), []
        for limit in limits:
            rate, ends, reason = math.nan, (math.nan, math.nan), ""
            try:
                rate = site.annual_rate(curves[limit.name])
                if confidence is not None:
                    ends = curves[limit.name].band(confidence=confidence).annual_rate(site)
            except AnalysisError as error:
                reason = str(error)
            rows.append((rate, *ends, reason))
        columns = ["annual_rate", "low", "high", "reason"]
        return pd.DataFrame(rows, index=pd.Index(at, name="drift"), columns=columns)

    def report(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        hazard: HazardLike | None = None,
        limit_states: LimitStates | None = None,
        added_dispersion: float | None = None,
        failed: Policy = "ignore",
        distribution: str = "lognormal",
    ) -> Path:
        """Write one self-contained HTML page, by default `report.html` in the study's folder."""
        from seismorisk._workflow._findings import FitChoices
        from seismorisk._workflow._report import write_report

        target = self.folder / "report.html" if path is None else Path(path).expanduser()
        limits = self._limits(limit_states)
        choices = FitChoices(hazard, limits, added_dispersion, failed, distribution)
        return write_report(self, target, choices)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {name}" for name, count in self.outcomes.items() if count)
        return f"<{type(self).__name__} ({self.kind}) in {self.folder}: {counts or 'no runs'}>"

    @property
    def _case(self) -> Mapping[str, Any]:
        if len(self._cases) > 1:
            raise InputError(
                f"this study has {len(self._cases)} cases. Choose one, as in "
                f"study.cases[{next(iter(self.cases))!r}]."
            )
        case: Mapping[str, Any] = self._campaign.plan["cases"][self._cases[0]]
        return case

    @functools.cached_property
    def _curves(self) -> dict[str, list[Point]]:
        """Each record's runs on the study's one case."""
        assert self._case
        names = [record["name"] for record in self._campaign.plan["records"]]
        curves: dict[str, list[Point]] = {name: [] for name in names}
        for row in self._rows:
            curves[names[row.record]].append(Point(row.level, row.max_drift, row.outcome))
        return curves

    @functools.cached_property
    def _recordings(self) -> Mapping[str, Hashable]:
        """The recording of each of `_curves`."""
        return recordings(self.folder, self._campaign.plan["records"])

    @property
    def _origins(self) -> dict[str, tuple[int, str]] | None:
        """Each curve's sample and record, in a study over samples."""
        return None

    def _limits(self, given: LimitStates | None) -> tuple[LimitState, ...]:
        return self.limit_states if given is None else as_limit_states(given)

    def _cautions(
        self, limits: tuple[LimitState, ...], policy: Policy, fits: FragilitySet | None = None
    ) -> list[str]:
        cautions = self.audit._alarms() if self.audit else []
        if not self.finished:
            cautions.append("the study is unfinished, so this fit is provisional")
        if failed := sum(row.outcome.failed for row in self._rows):
            effect = f"The policy for them is {policy!r}; compare it with the others"
            if fits is not None:
                effect = effect_of_failed_runs(fits)
            cautions.append(
                f"{failed} of {len(self._rows)} runs did not converge, timed out or crashed. "
                f"{effect}"
            )
        stop = self.settings.collapse_drift
        cautions += [
            f"runs stop at {stop:.1%} drift, so {limit.name} is taken as reached there and not "
            f"at {limit.drift:.1%}; raise collapse_drift in Settings"
            for limit in limits
            if limit.drift > stop
        ]
        return cautions

    def _run(self, row: Row) -> Run:
        plan = self._campaign.plan
        names = plan["cases"][row.case]["name"], plan["records"][row.record]["name"]
        return Run(*names, row.level, row.scale, response_from_data(json.loads(row.response)))

    def _table_row(self, row: Row) -> dict[str, Any]:
        run = self._run(row)
        response = run.response
        columns = {
            "case": run.case,
            "record": run.record,
            "intensity": run.intensity,
            "scale": run.scale,
            "outcome": response.outcome.value,
            "max_drift": response.max_drift,
            "max_residual_drift": max(response.residual_drift, default=math.nan),
            "peak_base_shear": response.peak_base_shear,
            **numbered("drift", response.peak_drift),
            **numbered("story_velocity", response.peak_story_velocity),
            **numbered("floor_accel_g", response.peak_floor_accel_g, start=0),
            "rescues": response.rescues,
            "seconds": response.seconds,
        }
        varied = self._campaign.plan["cases"][row.case]["varied"]
        return with_extra(with_extra(columns, varied), response.peak_extra)


def resolve_hazard(hazard: HazardLike | None, im: IntensityMeasure) -> Hazard | None:
    """Refuses a hazard in another intensity measure, before any time is spent on runs."""
    from seismorisk.risk._read import read_hazard

    if isinstance(hazard, str | os.PathLike):
        return read_hazard(hazard, im=im)
    found = hazard(im) if callable(hazard) else hazard
    if found is not None:
        if not isinstance(found, Hazard):
            raise InputError("hazard is a PowerLawHazard, a HazardCurve or a hazard file")
        found._require_same_measure(LognormalFragility(1.0, 1.0, im=im))
    return found
