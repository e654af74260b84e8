"""What every study over samples has: the samples, and each run's place among them."""

import collections
import copy
import dataclasses
import functools
import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from seismorisk._workflow._recordings import recordings
from seismorisk._workflow._study import Run, Study
from seismorisk.campaigns._binding import bind
from seismorisk.campaigns._ida_curve import Point
from seismorisk.campaigns._store_reader import Row, open_for_reading
from seismorisk.engines._response import with_extra
from seismorisk.errors import AnalysisError, InputError
from seismorisk.motions._suite import Suite
from seismorisk.uncertainty._checks import warn
from seismorisk.uncertainty._samples import Samples


@dataclass(frozen=True)
class SampledRun(Run):
    sample: int


@dataclass(frozen=True, repr=False, eq=False)
class OverSamples(Study):
    samples: Samples
    _motions: Mapping[int, Mapping[str, Any]]
    _only: int | None = None

    def sample(self, number: int) -> Self:
        """The runs of one sample, counted from 0."""
        number = self._number(number)
        rows = tuple(row for row in self._rows if row.sample == number)
        return dataclasses.replace(self, _rows=rows, _only=number)

    def parameters(self, sample: int) -> dict[str, Any]:
        """The model's arguments in one sample, for `moment_frame` or for your own function."""
        drawn = self.samples._drawn(self._number(sample))
        own = [(v, value) for v, value in drawn if v.name in self._case["applied"]]
        return {**super().provenance()["model"]["parameters"], **bind(self._case["nominal"], own)}

    def provenance(self) -> dict[str, Any]:
        """Plain data: the nominal model, how the samples were drawn, the search and versions."""
        return super().provenance() | {"samples": copy.deepcopy(self._sampling)}

    @functools.cached_property
    def records(self) -> Suite:
        """The records as they were given, or as they were simulated for each sample."""
        if not self._motions:
            return super().records
        with open_for_reading(self.folder) as store:
            own = [e for number, e in self._motions.items() if self._only in (None, number)]
            return Suite("simulated", map(store.record, own))

    def report(self, path: str | os.PathLike[str] | None = None, **choices: Any) -> Path:
        """Write one HTML page. It takes the options of `Study.report`, and `limits`."""
        from seismorisk._workflow._sampled_report import write_sampled_report

        target = self.folder / "report.html" if path is None else Path(path).expanduser()
        return write_sampled_report(self, target, **choices)

    @property
    def _sampling(self) -> Mapping[str, Any]:
        sampling: Mapping[str, Any] = self._campaign.plan["samples"]
        return sampling

    @property
    def _width(self) -> int:
        """Records a sample."""
        return 1 if self._sampling["paired"] else len(self._campaign.plan["records"])

    @functools.cached_property
    def _tracks(self) -> dict[tuple[int, str], list[Point]]:
        """The runs of the study's one case, by sample and record."""
        assert self._case
        tracks: dict[tuple[int, str], list[Point]] = {}
        for row in self._rows:
            point = Point(row.level, row.max_drift, row.outcome)
            tracks.setdefault((row.sample, self._record_name(row)), []).append(point)
        return tracks

    @functools.cached_property
    def _curves(self) -> dict[str, list[Point]]:
        return {f"{name}, sample {n}": points for (n, name), points in self._tracks.items()}

    @functools.cached_property
    def _recordings(self) -> Mapping[str, Hashable]:
        # A motion that was simulated for one sample is a recording of its own.
        given = {} if self._motions else recordings(self.folder, self._campaign.plan["records"])
        names = (name for _, name in self._tracks)
        return {key: given.get(name, name) for key, name in zip(self._curves, names, strict=True)}

    def _ready(self) -> Samples:
        """The samples up to the first that lacks a run: the quick runs alone are not fair."""
        if self._only is not None:
            raise InputError("this result needs all of the samples. Ask the whole study.")
        met = collections.Counter(number for number, _ in self._tracks)
        count = next(n for n in range(len(self.samples) + 1) if met[n] < self._width)
        if not count:
            raise AnalysisError("no sample has all of its runs yet. Run the study again.")
        if not self.finished:
            warn(f"the study is unfinished, so this result rests on its first {count} samples")
        for alarm in self.audit._alarms() if self.audit else ():
            warn(alarm)
        return self.samples._rows(0, count)

    def _number(self, sample: int) -> int:
        if sample not in range(len(self.samples)):
            raise InputError(f"sample is {sample!r}; give 0 to {len(self.samples) - 1}")
        return int(sample)

    def _record_name(self, row: Row) -> str:
        return str(
            self._motions.get(row.sample, self._campaign.plan["records"][row.record])["name"]
        )

    def _run(self, row: Row) -> SampledRun:
        facts: dict[str, Any] = vars(super()._run(row)) | {"record": self._record_name(row)}
        return SampledRun(**facts, sample=row.sample)

    @functools.cached_property
    def _names(self) -> tuple[str, ...]:
        return self.samples.names

    def _table_row(self, row: Row) -> dict[str, Any]:
        own = super()._table_row(row)
        columns = with_extra({"case": own.pop("case"), "sample": row.sample}, own)
        drawn = zip(self._names, self.samples.values[row.sample].tolist(), strict=True)
        return with_extra(columns, dict(drawn))
