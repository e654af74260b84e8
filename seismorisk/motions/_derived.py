"""Files that only a look at the other records shows to be copies, integrals or lists."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._listing import file_item
from seismorisk.motions._names import core_name
from seismorisk.motions._record_file import Part, RecordFile
from seismorisk.motions._sampling import Clue
from seismorisk.motions._series import is_integral

_FEWEST_SAMPLES = 20
_PROBES = 128
_MAX_COMPARED = 6000


def originals(parts: list[Part]) -> dict[int, Part]:
    """By position, the record that a file with no time step repeats, as OpenSees users make."""
    timed = defaultdict(list)
    for part in parts:
        if part.channel.dt:
            timed[_signature(part.channel.values)].append(part)
    found = {}
    for position, part in enumerate(parts):
        if timed and part.channel.dt is None:
            alike = timed.get(_signature(part.channel.values), [])
            if original := next((each for each in alike if _is_copy(part, each)), None):
                found[position] = original
    return found


def clue_from_original(part: Part, clue: Clue, path: Path) -> Clue:
    """For the one file at `path`, the step of an AT2 file of its name that it repeats."""
    if part.channel.dt or clue.dt:
        return clue
    name = core_name(path.name)
    for folder in (path.parent, path.parent.parent):
        for other in (folder / f"{name}.AT2", folder / f"{name}.at2"):
            with suppress(InputError, OSError):
                first = RecordFile.read(file_item(other)).parts[0] if other.is_file() else None
                if first and _is_copy(part, first):
                    origin = f"{other.name}, which has the same samples"
                    return replace(clue, dt=first.channel.dt, dt_from=origin)
    return clue


def _signature(values: Floats) -> tuple[int, int]:
    return values.size, int(np.argmax(np.abs(values))) if values.size else 0


def _is_copy(part: Part, original: Part) -> bool:
    values, others = part.channel.values, original.channel.values
    name = core_name(original.file.item.relative.name).casefold()
    if name not in part.file.item.relative.name.casefold() or values.size != others.size:
        return False
    return bool(np.abs(values - others).max(initial=0) <= 1e-4 * np.abs(others).max(initial=0))


def lists_of_facts(parts: list[Part]) -> set[int]:
    """The positions of bare columns with a value for each record, such as their longitudes."""
    sizes = [part.channel.values.size for part in parts]
    short = np.percentile(sizes, 75, method="higher") / 5 if sizes else 0
    records = sum(size >= short for size in sizes)
    return {
        position
        for position, (part, size) in enumerate(zip(parts, sizes, strict=True))
        if size < short
        and (size < _FEWEST_SAMPLES or records in (size, 2 * size))
        and not (part.channel.dt or part.channel.labelled or part.channel.units)
    }


def named_integrals(parts: list[Part]) -> dict[int, str]:
    """By position, the quantity of ``ELCVEL`` beside ``ELCACC``, or ``gm_d`` beside ``gm_a``."""
    names = {str(part.file.item.relative.with_suffix("")).casefold() for part in parts}
    found = {}
    for position, part in enumerate(parts):
        name = str(part.file.item.relative.with_suffix("")).casefold()
        match = re.search(r"(?:vel|disp?|(?<=[-_. \d])[vd])$", name)
        if match and not (part.channel.labelled or part.channel.units):
            start = name[: match.start()]
            # Single letters may just count the records: a, b, c, d.
            letters = {f"{start}a", f"{start}v"} <= names and f"{start}b" not in names
            if letters if len(match[0]) == 1 else {f"{start}acc", f"{start}accel"} & names:
                found[position] = "velocity" if match[0][0] == "v" else "displacement"
    return found


def integrals(parts: list[Part]) -> dict[int, Part]:
    """By position, the record whose running integral an unlabelled one is."""
    by_size = defaultdict(list)
    for position, part in enumerate(parts):
        by_size[part.channel.values.size].append(position)
    found = {}
    for size, positions in by_size.items():
        channels = [parts[position].channel for position in positions]
        doubtful = [i for i, c in enumerate(channels) if not (c.labelled or c.units)]
        if not doubtful or size < 60 or not 1 < len(positions) <= _MAX_COMPARED:
            continue
        # A few samples of each pick out the pairs that are worth comparing in full.
        at = np.linspace(1, size - 1, _PROBES).astype(int)
        rates = _unit(np.array([c.values[at] + c.values[at - 1] for c in channels]))
        slopes = _unit(
            np.array([channels[i].values[at] - channels[i].values[at - 1] for i in doubtful])
        )
        for i, likeness in zip(doubtful, slopes @ rates.T, strict=True):
            likeness[i] = 0
            best = int(np.argmax(likeness))
            values, rate = channels[i].values, channels[best].values
            # A sine is the integral of a cosine, but it is no smoother.
            fits = likeness[best] > 0.85 and is_integral(values, rate, 0.95)
            if fits and _roughness(values) < 0.9 * _roughness(rate):
                found[positions[i]] = parts[positions[best]]
    return found


def _unit(rows: Floats) -> Floats:
    rows = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-300)
    return np.asarray(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300))


def _roughness(values: Floats) -> float:
    return float(np.linalg.norm(np.diff(values)) / np.linalg.norm(values))
