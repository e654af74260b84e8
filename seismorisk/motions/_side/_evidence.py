"""All that the names and side files of a folder say about its records."""

import posixpath
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from seismorisk.errors import InputError
from seismorisk.motions._formats._channel import Channel
from seismorisk.motions._formats._time_column import even_steps
from seismorisk.motions._formats._titles import stated_units
from seismorisk.motions._formats._units import unit_named
from seismorisk.motions._names import bare_name, step_named, units_named, words_of
from seismorisk.motions._sampling import Clue, steps_text
from seismorisk.motions._side._claims import Claim, clue_from
from seismorisk.motions._side._columns import columns_of
from seismorisk.motions._side._file import SideFile
from seismorisk.motions._side._lists import Claims, RecordList, claims_of, joined
from seismorisk.motions._side._notes import claims_in_notes, lines_of, steps_on
from seismorisk.motions._side._targets import Target, Targets

_TIME_WORDS = {"t", "time", "times", "dt", "dts", "tiempo"}
_GENERAL_WORDS = _TIME_WORDS | set(
    "acc accel acceleration accelerations data delta eq file gm header info meta metadata "  # noqa: SIM905
    "record sorted step timestep values".split()
)
_DIRECTIONS = {"x", "y", "e", "n", "ns", "ew"}


class Evidence:
    """Paths are from the folder that was named. Those of files beside it begin with ``..``."""

    def __init__(
        self,
        records: Iterable[Target] = (),
        sides: Iterable[SideFile] = (),
        *,
        folder: str = "",
        has_rivals: bool = False,
    ) -> None:
        """`has_rivals` says that a folder beside this one has records of the same names."""
        self._folder, self._has_rivals = folder or "folder", has_rivals
        self._records = [Target(self._placed(path), label) for path, label in records]
        self._members = set(self._records)
        self._scopes: dict[PurePosixPath, Targets] = {}
        self._claims: dict[Target, list[Claim]] = defaultdict(list)
        self._by_key: dict[tuple[str, ...], list[SideFile]] = defaultdict(list)
        self._companion_files: set[SideFile] = set()
        self.roles: dict[PurePosixPath, str] = {}
        """What each file is that turned out to speak of the records."""
        lists: dict[tuple[PurePosixPath, int], list[RecordList]] = defaultdict(list)
        keys = {_key(record.name) for record in self._records}
        keys |= {tuple(word for word in key if word not in _DIRECTIONS) for key in keys}
        for side in sides if self._records else ():
            key = _key(side.path.name)
            self._by_key[key].append(side)
            if key and key in keys and not side.in_workbook and _is_about_one(side):
                self._companion_files.add(side)
                continue
            for listing in self._read(side):
                lists[side.path.parent, id(self._scope(side))].append(listing)
        for listing in (each for group in lists.values() for each in joined(group)):
            if self._add(listing.side, claims_of(listing, self._scope(listing.side))):
                for column in listing.columns:
                    self.roles[column.side.path] = _ROLES.get(column.role, _ROLES["name"])
                if listing.of("step"):
                    self.roles[listing.side.path] = _ROLES["step"]

    def clue(self, path: PurePosixPath, label: str, channel: Channel) -> Clue:
        """For one channel of the file at `path`."""
        place, size = self._placed(path), channel.values.size
        labels = dict.fromkeys((label, channel.sheet, channel.component, channel.alias))
        claims = [c for each in labels if each for c in self._claims.get(Target(place, each), [])]
        # What is said of one column or sheet comes before doubts about the whole file.
        whole = self._claims.get(Target(place), [])
        claims += [claim for claim in whole if not (claim.doubt and any(c.steps for c in claims))]
        if channel.dt is None:
            claims += self._companions(place, size)
        return clue_from([*claims, *_claims_of_name(place)], None if channel.dt else size)

    def covers(self, name: str) -> bool:
        """Whether the folder's file of this name was taken for a record."""
        return Target(self._placed(PurePosixPath(name))) in self._members

    def is_companion(self, side: SideFile) -> bool:
        """Whether the file gives the step of the one record that has its name."""
        return side in self._companion_files and bool(_own_steps(side))

    def _placed(self, path: PurePosixPath) -> PurePosixPath:
        return PurePosixPath(posixpath.normpath(f"{self._folder}/{path}"))

    def _scope(self, side: SideFile) -> Targets:
        """The records under the side file's folder, or else under the nearest folder above it."""
        place = self._placed(side.path)
        for root in [place] if side.in_workbook else place.parents:
            if root not in self._scopes:
                inside = (r for r in self._records if r.path.is_relative_to(root))
                self._scopes[root] = Targets(inside)
            if self._scopes[root].all:
                break
        return self._scopes[root]

    def _read(self, side: SideFile) -> list[RecordList]:
        targets = self._scope(side)
        found = [RecordList(c) for t in side.tables if (c := columns_of(side, t, targets))]
        has_steps = any(c.stated or each.of("name") for each in found for c in each.of("step"))
        if not has_steps and not side.in_workbook:
            headed = any(c.heading and c.role != "text" for e in found for c in e.columns)
            if self._add(side, claims_in_notes(side, targets, has_headings=headed)):
                self.roles[side.path] = "a note on time steps"
                return []
        return [each for each in found if any(c.role != "text" for c in each.columns)]

    def _add(self, side: SideFile, claims: Claims) -> bool:
        found = list(claims)
        if side.path.parts[0] == "..":
            found = self._from_outside(found)
        for target, claim in found:
            self._claims[target].append(claim)
        return bool(found)

    def _from_outside(self, found: list[tuple[Target, Claim]]) -> list[tuple[Target, Claim]]:
        """A list outside the folder counts only if it settles most of the folder's records."""
        settled = {target for target, claim in found if claim.steps and not claim.doubt}
        if 2 * len(settled) <= len({record.path for record in self._records}):
            return []
        return [(target, self._doubted(claim)) for target, claim in found]

    def _doubted(self, claim: Claim) -> Claim:
        if not (self._has_rivals and claim.origin.startswith("..") and not claim.doubt):
            return claim
        doubt = f"{claim.origin} gives {steps_text(claim.steps)}, but may be about another folder"
        return Claim(claim.origin, claim.steps, doubt if claim.steps else "")

    def _companions(self, place: PurePosixPath, size: int) -> list[Claim]:
        """From a file for this record alone, such as ``gm1.dt``, or from a column of times."""
        key = _key(place.name)
        for each in dict.fromkeys((key, tuple(w for w in key if w not in _DIRECTIONS), ())):
            sides = [s for s in self._by_key.get(each, []) if not s.in_workbook]
            sides = [s for s in sides if Target(place) in self._scope(s).members]
            claims = [(s, claim) for s in sides for claim in _about_one(s, size, own=bool(each))]
            for side, _ in claims:
                self.roles[side.path] = "the time step or the times of a record"
            if claims:
                return [self._doubted(claim) for _, claim in claims]
        return []


_ROLES = {
    "step": "a list of time steps",
    "name": "a list of records",
    "count": "a list of numbers of samples",
    "scale": "a list of scale factors",
}


def _key(name: str) -> tuple[str, ...]:
    """What ``acc_7.csv`` and ``dts_7.csv`` share."""
    return tuple(w.lstrip("0") for w in words_of(bare_name(name)) if w not in _GENERAL_WORDS)


def _is_about_one(side: SideFile) -> bool:
    return not side.tables or bool(_own_steps(side))


def _own_steps(side: SideFile) -> tuple[float, ...]:
    """The steps in a short file that is no list of several records."""
    columns = [c for table in side.tables for c in columns_of(side, table, Targets(()))]
    listed = [column.steps for column in columns if column.role == "step"]
    if listed and all(len(steps) == 1 for steps in listed):
        return tuple(dict.fromkeys(step for steps in listed for step in steps if step))
    stated = [step for line in lines_of(side)[:200] for step in steps_on(line)]
    return tuple(dict.fromkeys(stated)) if len(stated) <= 2 else ()


def _about_one(side: SideFile, size: int, *, own: bool) -> list[Claim]:
    origin = str(side.path)
    timed = _TIME_WORDS & set(words_of(origin))
    if (timed or own) and (times := side.times) is not None:
        try:
            steps = even_steps(times, list(range(1, times.size + 1)), origin)
        except InputError as error:
            return [Claim(origin, doubt=f"its times may be those in {error}")]
        if len(steps) == 1 and abs(times.size - size) <= 1:
            return [Claim(origin, steps)]
        doubt = (
            f"{origin} has {times.size:,} times, {steps_text(steps)} apart, for {size:,} samples"
        )
        return [Claim(origin, steps, doubt)]
    if own and (steps := _own_steps(side)):
        doubt = f"{origin} gives {steps_text(steps)}" if len(steps) > 1 else ""
        return [Claim(origin, steps, doubt, units=_own_units(side))]
    return []


def _own_units(side: SideFile) -> str | None:
    cells = (
        c.cells[0]
        for t in side.tables
        for c in columns_of(side, t, Targets(()))
        if c.role == "units"
    )
    return unit_named(next(cells, "")) or stated_units(lines_of(side)[:200])


def _claims_of_name(path: PurePosixPath) -> list[Claim]:
    claims = [Claim("its name", units=units_named(path))]
    if named := step_named(path):
        doubt = "" if named.certain else f"its name may give it as {steps_text(named.choices)}"
        claims.append(Claim("its name", named.choices, doubt, likely=True))
    return claims
