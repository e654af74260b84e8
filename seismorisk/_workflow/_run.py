"""The functions that run a study."""

import contextlib
import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from seismorisk._files._toml import did_you_mean
from seismorisk._workflow._ida_study import IdaStudy
from seismorisk._workflow._open import open_study
from seismorisk._workflow._run_audit import audit_finished, whole
from seismorisk._workflow._study import HazardLike, Study, resolve_hazard
from seismorisk.campaigns._campaign import CampaignInputs, Case, Execution, run_campaign
from seismorisk.campaigns._designs import Design
from seismorisk.campaigns._limit_states import COLLAPSE, FEMA356, LimitStates, as_limit_states
from seismorisk.campaigns._search import HuntTraceFill, Search
from seismorisk.campaigns._sweep import Sweep, warn_of_twins
from seismorisk.campaigns._workers import DEFAULT_TIMEOUT, checked_timeout, choose_workers
from seismorisk.engines._model_check import tell
from seismorisk.engines._settings import Settings, within
from seismorisk.errors import InputError
from seismorisk.motions._intensity import IntensityMeasure, intensity_measure
from seismorisk.motions._load import load_suite
from seismorisk.motions._record import Record
from seismorisk.motions._suite import Suite
from seismorisk.structures._load import ModelLike, load_model
from seismorisk.structures._model import Model
from seismorisk.structures._user_model import UserModel

Models = ModelLike | Mapping[str, ModelLike]
Records = Record | Iterable[Record] | str | os.PathLike[str]
Folder = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """What every kind of study takes; see `run_ida`."""

    im: IntensityMeasure | str
    limit_states: LimitStates
    hazard: HazardLike | None
    settings: Settings | None
    jobs: int
    timeout: float | None
    retry_failed: bool
    progress: bool
    engine: str
    audit: int


def run_ida(
    model: Models,
    records: Records,
    *,
    out: Folder,
    search: Search | None = None,
    **options: Unpack[Options],
) -> IdaStudy:
    """Incremental dynamic analysis: scale each record up until the model collapses.

    Every run is stored in the folder `out` as it ends, and the same call resumes.

    Parameters
    ----------
    model
        Anything that `load_model` takes, or a mapping of case names to such models (see `sweep`).
    records
        A suite, a list of records, or anything that `load_suite` takes.
    search
        `HuntTraceFill()` by default, or `FixedSteps(0.1)`.
    im
        The intensity measure; by default Sa at each model's first period under gravity loads.
    limit_states
        Those to trace and to fit; by default `FEMA356` and `COLLAPSE`.
    hazard
        Kept with the study for its report: a `Hazard`, a hazard file, or a function from the
        intensity measure to a `Hazard`.
    settings
        How each time history is run.
    jobs
        Worker processes; -1, the default, is one a core. Results do not depend on it.
    timeout
        Seconds that one run may take; an hour by default, and None for no limit.
    retry_failed
        Run again whatever did not converge, timed out or crashed.
    progress
        False hides the progress bar.
    engine
        ``"opensees"``, the default, or ``"fast"`` for a built-in frame.
    audit
        How many runs of the fast engine to repeat in OpenSees at the end; 4 by default. The
        result is the study's `audit`.
    """
    study = _run(ida_design(search), model, as_suite(records), out, options)
    assert isinstance(study, IdaStudy)
    return study


def run_suite(
    model: Models,
    records: Records,
    *,
    out: Folder,
    scale: float | None = None,
    intensity: float | None = None,
    **options: Unpack[Options],
) -> Study:
    """Run each record once: as it is, times `scale`, or scaled to one `intensity`.

    The other arguments are those of `run_ida`.
    """
    suite = as_suite(records)
    return _run(suite_design(suite, scale, intensity), model, suite, out, options)


def run_cloud(
    model: Models,
    records: Records,
    *,
    out: Folder,
    scales: Iterable[float] = (1.0,),
    **options: Unpack[Options],
) -> Study:
    """Cloud analysis: run each record at each of `scales`, and fit fragility by regression.

    The other arguments are those of `run_ida`.
    """
    design = Design("cloud", scales=_positive("scales", scales))
    return _run(design, model, as_suite(records), out, options)


def run_stripes(
    model: Models,
    records: Records | Mapping[float, Records],
    *,
    out: Folder,
    levels: Iterable[float] | None = None,
    **options: Unpack[Options],
) -> Study:
    """Multiple stripes: scale records to set intensities, and fit fragility to the counts.

    Give one suite and `levels`, or a mapping from each level to its own records. The other
    arguments are those of `run_ida`.
    """
    if isinstance(records, Mapping) == (levels is not None):
        raise InputError("give records and levels=[...], or a mapping {level: records} alone")
    if isinstance(records, Mapping):
        stripes = {_positive("a level", [level])[0]: as_suite(r) for level, r in records.items()}
    else:
        stripes = dict.fromkeys(_positive("levels", levels), as_suite(records))
    pool: dict[str, Record] = {}
    by_record: dict[str, tuple[float, ...]] = {}
    for level, suite in sorted(stripes.items()):
        for record in suite:
            record = _same_or_renamed(record, pool, level)
            by_record[record.name] = (*by_record.get(record.name, ()), level)
    name = ", ".join(dict.fromkeys(suite.name for suite in stripes.values()))
    return _run(
        Design("stripes", levels=by_record), model, Suite(name, pool.values()), out, options
    )


def ida_design(search: Search | None) -> Design:
    if search is not None and not isinstance(search, Search):
        raise InputError("search is HuntTraceFill(tolerance=0.05) or FixedSteps(0.1)")
    return Design("ida", search=search or HuntTraceFill())


def suite_design(suite: Suite, scale: float | None, intensity: float | None) -> Design:
    if intensity is None:
        return Design("suite", scales=_positive("scale", [1.0 if scale is None else scale]))
    if scale is not None:
        raise InputError("give either scale or intensity, not both")
    level = _positive("intensity", [intensity])
    return Design("suite", levels={record.name: level for record in suite})


def _run(design: Design, models: Models, records: Suite, out: Folder, options: Options) -> Study:
    with prepared(design, models, records, out, options) as (inputs, how):
        number = run_campaign(inputs, how)
    audit_finished(how.folder, number, options)
    return open_study(how.folder, campaign=number)


@contextlib.contextmanager
def prepared(
    design: Design,
    models: Models,
    records: Suite,
    out: Folder,
    options: Options,
    complete: Callable[[Model | UserModel], Model | UserModel] = lambda model: model,
) -> Iterator[tuple[CampaignInputs, Execution]]:
    """Check the options, start the workers and build each case once."""
    for key in options.keys() - Options.__annotations__.keys():
        raise InputError(f"unknown option {key!r}; {did_you_mean(key, [*Options.__annotations__])}")
    im = options.get("im", "sa")
    im = im if isinstance(im, IntensityMeasure) else intensity_measure(im)
    limits = as_limit_states(options.get("limit_states", (*FEMA356, COLLAPSE)))
    settings = options.get("settings") or Settings()
    if not isinstance(settings, Settings):
        raise InputError("settings must be made with Settings(...)")
    timeout = checked_timeout(options.get("timeout", DEFAULT_TIMEOUT))
    whole("audit", options.get("audit", 0))
    named = {name: complete(model) for name, model in _named_models(models).items()}
    folder = Path(out).expanduser().resolve()
    workers = choose_workers(options.get("engine", "opensees"), options.get("jobs", -1), timeout)
    with contextlib.closing(workers):
        cases, surveyed = [], dict(zip(named, workers.survey(list(named.values())), strict=True))
        tell({name: known.survey.check for name, known in surveyed.items()})
        if isinstance(models, Sweep):
            warn_of_twins(surveyed)
        for name, known in surveyed.items():
            own_im = im.for_period(float(f"{known.survey.periods[0]:.4g}"))
            notes: dict[str, Any] = {
                "description": known.model.description if isinstance(known.model, Model) else "",
                "varied": models.varied[name] if isinstance(models, Sweep) else {},
            }
            if hazard := resolve_hazard(options.get("hazard"), own_im):
                notes["hazard"] = hazard.to_dict()
            cases.append(Case(name, known, own_im, notes))
        retry, progress = options.get("retry_failed", False), options.get("progress", True)
        yield (
            CampaignInputs(design, cases, records, limits, settings),
            Execution(folder, workers, retry, progress),
        )


def _named_models(models: Models) -> dict[str, Model | UserModel]:
    if not isinstance(models, Mapping):
        model = load_model(models)
        return {model.name: model}
    if not models or not all(isinstance(name, str) for name in models):
        raise InputError('cases are a mapping of names to models, such as {"bare": frame}')
    return {name: load_model(model) for name, model in models.items()}


def as_suite(records: Records) -> Suite:
    if isinstance(records, Suite):
        return records
    if isinstance(records, str | os.PathLike):
        return load_suite(records)
    return Suite("records", [records] if isinstance(records, Record) else records)


def _same_or_renamed(record: Record, pool: dict[str, Record], level: float) -> Record:
    """Suites chosen for each stripe often hold one record under one name at several scales."""
    if pool.get(record.name, record) != record:
        record = dataclasses.replace(record, name=f"{record.name} (stripe {level:g})")
    pool[record.name] = record
    return record


def _positive(name: str, values: Iterable[float] | None) -> tuple[float, ...]:
    numbers = list(values) if isinstance(values, Iterable) else []
    if not numbers:
        raise InputError(f"{name} must be a list of positive numbers")
    return tuple(sorted({float(f"{within(name, n, 1e-9, 1e4):.10g}") for n in numbers}))
