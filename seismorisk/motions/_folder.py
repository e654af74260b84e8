"""A suite of the horizontal accelerations in a folder, a zip archive or one file."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from seismorisk.errors import InputError
from seismorisk.motions._checks import Origin
from seismorisk.motions._derived import integrals, lists_of_facts, named_integrals, originals
from seismorisk.motions._draft import DraftEntry, write_draft
from seismorisk.motions._listing import file_item, is_archive, list_files
from seismorisk.motions._pairs import paired, verticals_by_name
from seismorisk.motions._peer_search import described
from seismorisk.motions._read import accelerations, clues_on_disk
from seismorisk.motions._record import Record
from seismorisk.motions._record_file import Part, RecordFile
from seismorisk.motions._sampling import Clue, Given, UnsettledStepError, confirmation
from seismorisk.motions._sorting import Sorted, sort_files
from seismorisk.motions._suite import Suite
from seismorisk.motions._warnings import merged, some, warn


@dataclass(frozen=True)
class Reading:
    """A suite, and an account of how it was read."""

    suite: Suite
    origins: list[Origin]
    """One for each record."""
    left_out: list[tuple[str, str]]
    """Each name, with the reason."""
    warnings: list[str] = field(default_factory=list)


def reading(
    name: str, records: list[Record], origins: list[Origin], left_out: list[tuple[str, str]]
) -> Reading:
    suite = Suite(name, records, left_out=(f"{what}: {why}" for what, why in left_out))
    return Reading(suite, origins, left_out)


def read_folder(root: Path, given: Given) -> Reading:
    """The records of a folder, of a zip archive, or of one file."""
    if root.is_dir() or is_archive(root):
        files = sort_files(list_files(root), root.resolve() if root.is_dir() else None)
        clues = [part.clue(files.evidence) for part in files.parts]
    else:
        file = RecordFile.read(file_item(root))
        accelerations(file)
        files, clues = Sorted([file]), list(map(clues_on_disk(file), file.parts))
        given = replace(given, many_files=False, chooses=not file.has_several)
    wanted, left_out = _horizontal_accelerations(files, clues)
    found = _records(wanted, files, given, root)
    unused = [(str(item.relative), why) for item, why in files.others]
    roles = {str(path): role for path, role in files.evidence.roles.items()}
    sides = [(name, roles[name]) for name, _ in unused if name in roles]
    left_out = [(name, why) for name, why in unused if name not in roles] + left_out
    if not found:
        held = f"; it has {_summary(left_out + sides)}" if left_out or sides else ""
        raise InputError(f"{root} holds no horizontal acceleration{held}; check the path")
    if left_out:
        warn(f"{root}: left out {_summary(left_out)}")
    for side in dict.fromkeys(clue.scaled_by for _, clue in wanted if clue.scaled_by):
        cure = "to apply them, load a manifest that gives each record its scale"
        warn(str(root / side), f"lists scale factors, which are not applied; {cure}")
    records = paired(_with_unique_names([(part, record) for part, record, _ in found]))
    _warn_of_doubts(records, str(root))
    name = root.resolve().name if root.is_dir() else root.stem
    return reading(name, records, [origin for *_, origin in found], left_out + sides)


def _horizontal_accelerations(
    files: Sorted, clues: list[Clue]
) -> tuple[list[tuple[Part, Clue]], list[tuple[str, str]]]:
    """The parts to use, and the names of the others with the reason."""
    parts = files.parts
    copies, integrated, upright = originals(parts), integrals(parts), verticals_by_name(parts)
    named, lists = named_integrals(parts), lists_of_facts(parts)
    wanted, left_out = [], []
    for position, (part, clue) in enumerate(zip(parts, clues, strict=True)):
        listed = files.facts.get(part.file.item.relative.name.lower())
        orientation = listed[0] if listed else part.orientation(clue)
        file = part.name if part.file.has_several else str(part.file.item.relative)
        if other := part.other_quantity or named.get(position):
            left_out.append((file, f"{other}, by its name"))
        elif position in lists:
            left_out.append((file, "a list, with too few values for a record"))
        elif position in integrated:
            left_out.append((file, "velocity or displacement, the integral of another record"))
        elif orientation == "vertical" or position in upright:
            left_out.append((part.name, "vertical"))
        elif position in copies:
            left_out.append((file, "a copy of another record, without its time step"))
        else:
            wanted.append((part, clue))
    for each in files.files:
        sheets = each.contents.other_sheets
        left_out += [(f"{each.item.relative}, sheet {name}", "no record") for name in sheets]
    return wanted, left_out


def _records(
    wanted: list[tuple[Part, Clue]], files: Sorted, given: Given, root: Path
) -> list[tuple[Part, Record, Origin]]:
    found, unsettled = [], []
    faults = [(item.source, str(error)) for item, error in files.faults]
    for part, clue in wanted:
        try:
            record, origin = part.record(clue, given)
            found.append((part, described(record, part.file.item, files.facts), origin))
        except UnsettledStepError as error:
            unsettled.append((part.where, str(error)))
        except InputError as error:
            faults.append((part.where, str(error)))
    sections = []
    if unsettled:
        doubts = [clue for part, clue in wanted if clue.doubt and not part.channel.dt]
        cure = confirmation(doubts) + write_draft(root, _draft_entries(wanted, given))
        sections.append(
            f"{root}: the time step of {len(unsettled)} of {len(wanted)} records is ambiguous:\n"
            f"  {_listed(unsettled)}\n{cure}"
        )
    if faults:
        total = len(files.others) + len(files.faults) + len(files.parts)
        sections.append(
            f"{root}: {len(faults)} of {total} files or records cannot be read; repair or remove "
            f"them, or list the ones you want in a manifest:\n  {_listed(faults)}"
        )
    if sections:
        raise InputError("\n".join(sections))
    return found


def _listed(faults: list[tuple[str, str]]) -> str:
    remarks = [
        (where, text[len(where) :].lstrip()) if text.startswith(where) else (text, "")
        for where, text in faults
    ]
    return some(merged(remarks), "\n  ")


def _draft_entries(wanted: list[tuple[Part, Clue]], given: Given) -> list[DraftEntry]:
    uses = Counter(part.name for part, _ in wanted)
    entries = []
    for part, clue in wanted:
        channel = part.channel
        guess = clue.dt or next(iter(clue.choices), None)
        entry = DraftEntry(
            str(part.file.item.relative),
            part.label if part.file.has_several else None,
            _name_by_path(part) if uses[part.name] > 1 else "",
            None if channel.dt else guess,
            None if channel.units else clue.units or given.units,
            is_guess=not (channel.dt or clue.dt),
        )
        entries.append(entry)
    return entries


def _summary(left_out: list[tuple[str, str]]) -> str:
    by_reason = defaultdict(list)
    for what, why in left_out:
        by_reason[why].append(what)
    return "; ".join(f"{some(names)} ({why})" for why, names in by_reason.items())


def _name_by_path(part: Part) -> str:
    path = part.file.item.relative
    return "_".join(path.parts) + part.name.removeprefix(path.stem)


def _with_unique_names(found: list[tuple[Part, Record]]) -> list[tuple[Part, Record]]:
    """Files of the same name, in different folders or formats, go by their paths."""
    uses = Counter(record.name for _, record in found)
    named = []
    for part, record in found:
        if uses[record.name] > 1:
            path = part.file.item.relative
            recording = record.recording
            if recording and recording == part.file.recording_of(part.channel):
                recording = "_".join(path.parts) + recording.removeprefix(path.stem)
            record = replace(record, name=_name_by_path(part), recording=recording)
        named.append((part, record))
    return named


def _warn_of_doubts(records: list[Record], source: str) -> None:
    first: dict[tuple[float, int], str] = {}
    copies = []
    for record in records:
        original = first.setdefault((record.dt, hash(record.accel_g.tobytes())), record.name)
        if original != record.name:
            copies.append(f"{record.name} = {original}")
    if copies:
        warn(f"{source} has the same record twice, which would weigh double: {some(copies)}")
    unknown = Counter(r.recording for r in records if r.recording and r.orientation == "unknown")
    if triples := [recording for recording, count in unknown.items() if count == 3]:
        warn(
            f"{source}: all three components of {some(triples)} are used, though one is probably "
            "vertical; head or name it UD so that it is left out"
        )
