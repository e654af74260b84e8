"""Reading a study's store, even while a study is writing to it."""

import contextlib
import json
import math
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seismorisk.campaigns._agreement import Differences
from seismorisk.campaigns._database import (
    FILE_NAME,
    connect,
    explained,
    holds_space_frames,
    unsqueeze,
)
from seismorisk.campaigns._outdated import outdated
from seismorisk.engines._response import Floats, Outcome, Response, response_from_data
from seismorisk.errors import StoreError
from seismorisk.motions._record import Record


class Row(NamedTuple):
    """One run of a campaign. `case` and `record` index the plan's lists."""

    case: int
    record: int
    level: float
    scale: float
    outcome: Outcome
    max_drift: float
    response: str
    sample: int = 0


class Candidate(NamedTuple):
    """What an audit needs to choose a run and to repeat it. `model` and `record` are hashes."""

    id: int
    key: str
    case: int
    track: int
    model: str
    record: str
    scale: float
    max_drift: float
    outcome: Outcome


class Audited(NamedTuple):
    """A run of the fast engine, and the same run in the `engine` that audited it."""

    run: int
    case: int
    track: int
    level: float
    engine: Mapping[str, Any]
    fast: Response
    reference: Response
    differences: Differences


@dataclass(frozen=True)
class Campaign:
    number: int
    finished: bool
    plan: Mapping[str, Any]
    audits: tuple[Audited, ...] = ()
    outdated: str | None = None
    """A warning, if faults that have since been corrected may have touched its runs."""

    @property
    def needs_audit(self) -> bool:
        return bool(self.plan["engine"]["name"] == "fast")


@contextlib.contextmanager
def open_for_reading(folder: Path) -> Iterator["StoreReader"]:
    path = folder / FILE_NAME
    with explained(path), contextlib.closing(connect(path, create=False)) as db:
        db.execute("BEGIN")  # everything read here is from one moment
        yield StoreReader(path, db)


class StoreReader:
    def __init__(self, path: Path, db: sqlite3.Connection) -> None:
        self._path, self._db = path, db

    def campaigns(self) -> list[Campaign]:
        """The one that was run last comes last."""
        if holds_space_frames(self._db):
            raise StoreError(
                f"{self._path.parent} holds the reliability of a space frame, and no time "
                "histories or fragility. Read it with open_frame_study, `status` or `report`, and "
                "run other studies in another folder."
            )
        rows = self._db.execute("SELECT id, finished, plan FROM campaigns ORDER BY sequence")
        return [Campaign(number, bool(done), json.loads(plan)) for number, done, plan in rows]

    def campaign(self, number: int | None) -> Campaign:
        everything = self.campaigns()
        matching = [c for c in everything if number in (None, c.number)]
        if not matching:
            held = ", ".join(str(c.number) for c in everything) or "none yet; run the study first"
            raise StoreError(f"{self._path.parent} has no such campaign. It holds: {held}.")
        found = matching[-1]
        return replace(found, audits=self.audits(found), outdated=self.outdated(found))

    def outdated(self, campaign: Campaign) -> str | None:
        return outdated(campaign.plan, campaign.number, self._path.parent, self.model)

    def rows(self, campaign: Campaign, *, first_sample: int = 0) -> list[Row]:
        outcomes, records = {o.value: o for o in Outcome}, len(campaign.plan["records"])
        found = self._db.execute(
            """SELECT case_index, record_index % :records, level, scale, outcome, max_drift,
                      response, record_index / :records
               FROM points JOIN runs ON runs.id = points.run
               WHERE campaign = :number AND record_index >= :first * :records
               ORDER BY case_index, record_index, level""",
            {"number": campaign.number, "records": records, "first": first_sample},
        )
        return [
            Row(case, record, level, scale, outcomes[end], math.nan if top is None else top, *rest)
            for case, record, level, scale, end, top, *rest in found
        ]

    def candidates(self, campaign: Campaign) -> list[Candidate]:
        found = self._db.execute(
            """SELECT id, key, case_index, record_index, model, record, scale, max_drift, outcome
               FROM points JOIN runs ON runs.id = points.run WHERE campaign = ?
               ORDER BY case_index, record_index, level""",
            (campaign.number,),
        )
        return [Candidate._make((*facts, Outcome(end))) for *facts, end in found]

    def response(self, run: int) -> Response:
        (text,) = self._db.execute("SELECT response FROM runs WHERE id = ?", (run,)).fetchone()
        return response_from_data(json.loads(text))

    def audits(self, campaign: Campaign) -> tuple[Audited, ...]:
        """A run that two cases or samples share is listed once."""
        if not self._db.execute("SELECT 1 FROM sqlite_master WHERE name = 'audits'").fetchone():
            return ()
        found: dict[int, Audited] = {}
        for run, case, track, level, engine, text, *apart in self._db.execute(
            """SELECT run, case_index, record_index, level, engine, response, drift, device, accel
               FROM points JOIN audits USING (run) WHERE campaign = ?
               ORDER BY case_index, record_index, level""",
            (campaign.number,),
        ).fetchall():
            both = self.response(run), response_from_data(json.loads(text))
            entry = Audited(run, case, track, level, json.loads(engine), *both, Differences(*apart))
            found.setdefault(run, entry)
        return tuple(found.values())

    def samples(self, campaign: Campaign) -> tuple[Floats, dict[int, dict[str, Any]]]:
        """All values in one row, and by sample, the record that was simulated for it."""
        query = "SELECT number, drawn, motion FROM samples WHERE campaign = ? ORDER BY number"
        rows = self._db.execute(query, (campaign.number,)).fetchall()
        values = np.frombuffer(b"".join(row[1] for row in rows), "<f8")
        return values, {number: json.loads(motion) for number, _, motion in rows if motion}

    def sample_count(self, campaign: Campaign) -> int | None:
        if "samples" not in campaign.plan:
            return None
        query = "SELECT count(*) FROM samples WHERE campaign = ?"
        return int(self._db.execute(query, (campaign.number,)).fetchone()[0])

    def outcome_counts(self) -> dict[str, int]:
        """Over every stored run, whichever campaign made it."""
        counts = dict(self._db.execute("SELECT outcome, count(*) FROM runs GROUP BY outcome"))
        return {outcome.value: counts.get(outcome.value, 0) for outcome in Outcome}

    def point_counts(self) -> dict[int, int]:
        return dict(self._db.execute("SELECT campaign, count(*) FROM points GROUP BY campaign"))

    def model(self, key: str) -> dict[str, Any]:
        (blob,) = self._db.execute("SELECT data FROM models WHERE hash = ?", (key,)).fetchone()
        return dict(unsqueeze(blob))

    def record(self, entry: Mapping[str, Any]) -> Record:
        """`entry` is an item of a plan's records."""
        query = "SELECT dt, accel_g FROM records WHERE hash = ?"
        dt, blob = self._db.execute(query, (entry["hash"],)).fetchone()
        values = np.frombuffer(zlib.decompress(blob), "<f8")
        return Record(entry["name"], dt, values, **entry["labels"])
