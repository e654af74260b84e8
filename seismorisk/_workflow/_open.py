"""Opening a stored study."""

import os
import warnings
from pathlib import Path

from seismorisk._workflow._ida_study import IdaStudy
from seismorisk._workflow._study import Study
from seismorisk.campaigns._database import study_folder
from seismorisk.campaigns._store_reader import Campaign, Row, StoreReader, open_for_reading
from seismorisk.errors import SeismoriskWarning


def open_study(folder: str | os.PathLike[str], *, campaign: int | None = None) -> Study:
    """The results in a study's folder, even while it runs. It needs no input and no OpenSees.

    By default this is the campaign that was run last; `seismorisk status` lists the others.
    """
    path = study_folder(folder)
    with open_for_reading(path) as store:
        found = store.campaign(campaign)
        if found.outdated:
            warnings.warn(found.outdated, SeismoriskWarning, stacklevel=2)
        rows = store.rows(found)
        if "samples" in found.plan:
            return _sampled(path, store, found, rows)
    kind = IdaStudy if found.plan["kind"] == "ida" else Study
    return kind(path, found, tuple(range(len(found.plan["cases"]))), tuple(rows))


def _sampled(path: Path, store: StoreReader, found: Campaign, rows: list[Row]) -> Study:
    from seismorisk._workflow._sampled_ida import SampledIdaStudy
    from seismorisk._workflow._sampled_study import SampledStudy
    from seismorisk.uncertainty._samples import Samples

    values, motions = store.samples(found)
    samples = Samples._from_data(found.plan["samples"], values)
    kind = SampledIdaStudy if found.plan["kind"] == "ida" else SampledStudy
    cases = tuple(range(len(found.plan["cases"])))
    return kind(path, found, cases, tuple(rows), samples, motions)
