"""Signs that a column of intensities does not hold capacities.

Nearly every table of results has such a column, and a fit to it would look right.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from seismorisk.fragility._tables._roles import key, words
from seismorisk.fragility._tables._sheet import Column, Sheet, listed
from seismorisk.motions._arguments import Floats

_ROLES = ("n_records", "n_collapses", "fraction", "drift", "demand", "collapsed")
_WORDS = "cens|collaps|exceed|fail|surviv|drift|idr|edp|prob|^nrec|^numrec|^total"


def signs_of_other_results(sheet: Sheet, columns: list[Column]) -> Iterator[str]:
    """`columns` are the ones that would be fitted."""
    others = [c for c in sheet.columns if all(c is not own for own in columns)]
    for column in (c for c in others if c.role != "censored"):
        endings = column.role in ("outcome", "converged", "failed") and len(set(column.cells)) > 1
        if endings or column.role in _ROLES or re.search(_WORDS, key(column.heading)):
            yield f"there is a column {column.heading!r}"
    at = sheet.loose_numbers(columns[0])
    steps = np.diff(at)
    ramps = np.split(at, np.flatnonzero(steps <= 0) + 1)
    if len(ramps) > 1 and len({ramp[0] for ramp in ramps}) == 1 and min(map(len, ramps)) >= 3:
        yield "the intensities rise again and again from the same start, as in an IDA"
    if columns[0].role == "capacity":
        return
    numeric = [c for c in others if any(c.cells) and sheet.is_numeric(c)]
    for column in (c for c in numeric if re.match(r"(?:period|t)\b", words(c.heading))):
        if at.size > 2 and (np.diff(sheet.loose_numbers(column)) > 0).all():
            yield f"{column.heading!r} rises from row to row, as in a spectrum"
    strange = [c for c in numeric if c.role in ("", "response", "summary")]
    strange = [c for c in strange if not (np.diff(np.sort(sheet.loose_numbers(c))) == 1).all()]
    # Only im_g is a heading that people choose so that their capacities are read.
    if strange and (len(strange) > 2 or key(columns[0].heading) != "img"):
        yield f"the numbers under {listed(strange, 3)} are not understood"
    ordered = at.size > 2 and ((steps > 0).all() or (steps < 0).all())
    for column in strange:
        values = sheet.loose_numbers(column)
        if (ordered and len(set(column.cells)) > 1) or _follows(at, values):
            yield f"{column.heading!r} changes with the intensity"
        if set(values) == {0, 1}:
            yield f"{column.heading!r} may say which runs collapsed"
    for column in (c for c in others if strange and not c.role):
        counts = list(Counter(column.cells).values())
        if len(counts) > 1 and np.median(counts) > 2:
            yield f"each entry under {column.heading!r} has several rows, as a record has in an IDA"


def _follows(at: Floats, values: Floats) -> bool:
    from scipy.stats import spearmanr

    known = np.isfinite(at) & np.isfinite(values)
    if known.sum() < 5 or not (np.ptp(at[known]) and np.ptp(values[known])):
        return False
    return bool(np.abs(spearmanr(at[known], values[known]).statistic) > 0.7)
