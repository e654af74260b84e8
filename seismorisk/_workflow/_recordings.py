"""Which records of a study come from one recording, and so are not independent."""

import collections
import functools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from seismorisk.campaigns._store_reader import open_for_reading
from seismorisk.errors import StoreError
from seismorisk.motions._arguments import Floats

_MOST_COMPONENTS = 3
_SAME_SHAPE = 0.999  # a correlation, which allows for values that were rounded after scaling


def recordings(folder: Path, entries: Sequence[Mapping[str, Any]]) -> dict[str, int]:
    """A number for each record's name. `entries` are the records of a campaign's plan.

    Records share a number if they have the same `recording`, or the same values but for a factor.
    """
    try:
        shapes = _shapes(folder, tuple(entry["hash"] for entry in entries))
    except StoreError:  # the folder was removed after the study was opened
        names = [re.sub(r" \(stripe \S+\)$", "", entry["name"]) for entry in entries]
        shapes = tuple(map(names.index, names))
    links = list(enumerate(shapes))
    labelled = collections.defaultdict(list)
    for index, entry in enumerate(entries):
        labelled[entry["labels"].get("recording", "")].append(index)
    labelled.pop("", None)
    for members in labelled.values():
        # The columns of a plain file all bear its name, even if it holds a whole suite.
        directions = {entries[i]["labels"].get("orientation") for i in members}
        if len({shapes[i] for i in members}) <= _MOST_COMPONENTS or directions != {"unknown"}:
            links += [(index, members[0]) for index in members]
    graph = coo_array((np.ones(len(links)), tuple(np.transpose(links))), (len(entries),) * 2)
    numbers = connected_components(graph, directed=False)[1]
    return {entry["name"]: int(number) for entry, number in zip(entries, numbers, strict=True)}


@functools.lru_cache(maxsize=4)  # every case of a sweep asks
def _shapes(folder: Path, hashes: tuple[str, ...]) -> tuple[int, ...]:
    """For each stored record, the index of the first one that it is a multiple of."""
    seen: dict[tuple[int, int], dict[int, Floats]] = collections.defaultdict(dict)
    firsts = []
    with open_for_reading(folder) as store:
        for index, key in enumerate(hashes):
            values = store.record({"name": key, "hash": key, "labels": {}}).accel_g
            shape = values / (np.linalg.norm(values) or 1)
            alike = seen[values.size, int(np.abs(values).argmax())]
            first = next((i for i, s in alike.items() if abs(s @ shape) > _SAME_SHAPE), index)
            alike.setdefault(first, shape)
            firsts.append(first)
    return tuple(firsts)
