"""A side file's table as columns of known meaning. A bare list is a table of one column."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from seismorisk._files._numbers import to_number
from seismorisk._files._table import Row, Table
from seismorisk.motions._formats._headings import column_headings
from seismorisk.motions._formats._time_column import ODD_RATES, USUAL_STEPS
from seismorisk.motions._formats._titles import stated_units
from seismorisk.motions._formats._units import unit_named
from seismorisk.motions._names import words_of
from seismorisk.motions._side._file import SideFile, has_list_name
from seismorisk.motions._side._roles import role_of
from seismorisk.motions._side._shapes import (
    MAX_COLUMNS,
    MAX_UNHEADED,
    STEP_CELL,
    shapes_of,
    titles_and_body,
)
from seismorisk.motions._side._targets import Target, Targets

_USUAL_RATES = {f"{1 / step:g}{end}" for step in USUAL_STEPS for end in ("", ".0")}


@dataclass(frozen=True)
class Column:
    side: SideFile
    heading: str
    role: str
    """As `role_of` gives it. A name column names some record, and a step column has steps."""
    cells: list[str]
    records: list[list[Target]] = field(default_factory=list)
    steps: list[float | None] = field(default_factory=list)
    stated: bool = True
    """False if only its values suggest that a column holds steps."""

    @cached_property
    def surely_holds_steps(self) -> bool:
        """Values that look like steps are steps, unless a heading calls them something else."""
        # A bare list goes by the name of its file.
        other = re.search(r"\w", self.heading) and role_of(self.heading) != "name"
        likely = are_usual(self.steps) or has_list_name(self.side.path)
        return self.stated or (likely and not other)


def columns_of(side: SideFile, table: Table, targets: Targets) -> list[Column]:
    """The columns that say something about records. The table may lie on its side."""
    found = [_columns(side, shape, targets) for shape in shapes_of(table)]
    return max(found, key=_worth, default=[])


def _worth(columns: list[Column]) -> tuple[int, int]:
    named = sum(bool(hits) for column in columns for hits in column.records)
    steps = max((sum(map(bool, column.steps)) for column in columns), default=0)
    return named, steps


def _columns(side: SideFile, rows: list[Row], targets: Targets) -> list[Column]:
    titles, body = titles_and_body(rows, targets)
    widths = Counter(len(row.cells) for row in body)
    if not body or 2 * sum(count for _, count in widths.most_common(2)) <= len(body):
        return []  # prose, or a program
    width = min(max(len(row.cells) for row in body), MAX_COLUMNS)
    if titles and width < len(titles[-1].cells) and "" not in titles[-1].cells[:width]:
        width = max(width, len(titles[-1].cells) if _is_spaced(body) else 0)
    headings = _headings(titles, width)
    own_name = side.path.name if width == 1 and not side.in_workbook else ""
    found = []
    for index, heading in enumerate(headings):
        if len(body) * width > MAX_UNHEADED and role_of(heading) in ("", "other"):
            continue
        cells = [row.cells[index] if index < len(row.cells) else "" for row in body]
        heading = heading if role_of(heading) or not role_of(own_name) else own_name
        found.append(_column(side, heading, cells, targets))
    found += _facts(side, found)
    if units := stated_units([row.text for row in titles if len(titles) < 10]):
        found.append(Column(side, "units", "units", [units] * len(body)))
    return [column for column in _best_names(_best_steps(found, side)) if column.role]


def _facts(side: SideFile, columns: list[Column]) -> list[Column]:
    """Each row's direction and recording, from columns under headings that say so."""

    def under(pattern: str) -> list[str]:
        headed = (c for c in columns if re.fullmatch(pattern, " ".join(words_of(c.heading))))
        return next((column.cells for column in headed), [])

    events, stations = under(r"(?:event|earthquake|eq)(?: name| id)?"), under(r"station.*")
    facts = {
        "direction": under(r"comp(?:onent)?|dir(?:ection)?|orientation|channel"),
        "recording": [f"RSN{n}" if n.isdigit() else "" for n in under(r"rsn|record sequence.*")]
        or under(r"recording")
        or _pair_names(side, under(r"pair(?: id| no)?"))
        or [f"{e}, {s}" if e and s else "" for e, s in zip(events, stations, strict=False)],
    }
    return [Column(side, role, role, cells) for role, cells in facts.items() if cells]


def _pair_names(side: SideFile, cells: list[str]) -> list[str]:
    """A column headed ``pair`` may number the pairs, or the two components within each."""
    runs = [len(list(run)) for _, run in groupby(cells)]
    numbers_pairs = len(runs) == len(set(cells)) and max(runs, default=0) in (2, 3)
    return [f"{side.path}, pair {cell}" for cell in cells] if numbers_pairs else []


def _is_spaced(body: list[Row]) -> bool:
    """Whether cells may be empty, so that the last headings may have nothing under them."""
    return any("" in row.cells for row in body)


def _headings(titles: list[Row], width: int) -> list[str]:
    if not titles:
        return [""] * width
    if width == 1:
        return [titles[-1].text]
    if found := column_headings(titles, width, any_words=True):
        return [heading.text for heading in found]
    cells = titles[-1].cells
    # Only words that were split at spaces can outnumber their columns.
    if len(cells) > width and any(" " in cell or "_" in cell for cell in cells):
        return list(cells[:width])
    return [""] * width


def _column(side: SideFile, heading: str, cells: list[str], targets: Targets) -> Column:
    role = role_of(heading)
    column = Column(side, heading, "", cells)
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if STEP_CELL.fullmatch(cell.replace(",", "."))]
    numeric = 2 * len(numbers) > len(filled)
    if numeric and re.search(r"(?i)freq|hz", heading) and _USUAL_RATES.issuperset(numbers):
        role = "rate"
    if role in ("step", "rate") and (numeric or len(cells) > 1):
        steps = [_step(cell, heading, role) for cell in cells]
        return replace(column, role="step", steps=steps) if numbers else column
    if role in ("count", "duration", "scale", "other") and numeric:
        return replace(column, role=role)
    if filled and (role == "units" or not role) and all(map(unit_named, filled)):
        return replace(column, role="units")
    whole = numeric and all(re.fullmatch(r"\d+(?:\.0+)?", cell) for cell in numbers)
    if numeric and not whole:
        steps = [_step(cell, heading, "step") for cell in cells]
        if _look_like_steps(steps):
            return replace(column, role="step", steps=steps, stated=False)
        return column
    distinct = 2 * len(set(cells)) > len(cells) and not side.is_manifest
    may_name = not numeric or role == "name" or distinct
    records = targets.named_in(cells) if may_name else []
    # Among words, a stray "1" does not name the file 1.txt.
    hits = (cell for cell, found in zip(cells, records, strict=False) if found)
    if any(numeric or re.search(r"[^\W\d_]", cell) for cell in hits):
        return replace(column, role="name", records=records, stated=not numeric)
    if whole and not role and min(float(cell) for cell in numbers) >= 50:
        return replace(column, role="count", stated=False)
    # Words that name no record may still be meant to.
    return replace(column, role="text") if filled and not numeric else column


def _step(cell: str, heading: str, role: str) -> float | None:
    found = STEP_CELL.fullmatch(cell.replace(",", "."))
    value = to_number(found[1]) if found else None
    if not found or not value:
        return None
    unit = (found[2] or "").lower()
    if role == "rate" or unit == "hz":
        value = 1 / value
    elif unit == "ms" or re.search(r"(?i)(?<![a-z])(?:ms|msec|millisec\w*)(?![a-z])", heading):
        value /= 1000
    # Some programs write 0.005 as 0.004999999888, its nearest value in single precision.
    short = float(f"{value:.3g}")
    value = short if abs(short / value - 1) < 1e-6 else value
    return value if 1e-4 <= value <= 0.2 else None


def _look_like_steps(steps: list[float | None]) -> bool:
    known = [step for step in steps if step]
    return 2 * len(known) > len(steps) and (are_usual(steps) or all(map(_is_round, steps)))


def are_usual(steps: list[float | None]) -> bool:
    return 2 * sum(step in USUAL_STEPS for step in steps) >= len(steps)


def _is_round(step: float | None) -> bool:
    """Such as 0.0039, 0.0125 or 1/128."""
    if not step or step > 0.05:
        return False
    return step == float(f"{step:.2g}") or any(abs(step * rate - 1) < 2e-3 for rate in ODD_RATES)


def _best_steps(columns: list[Column], side: SideFile) -> list[Column]:
    """Steps under a heading that says so rule out columns that only look like steps."""
    stated = any(column.role == "step" and column.stated for column in columns)
    other = role_of(side.path.name) in ("other", "scale", "duration") and not side.in_workbook
    # The same words in every row make sentences, which say for themselves what the number is.
    repeated = [c.cells[0] for c in columns if c.role == "text" and len(set(c.cells)) == 1]
    other = other or len(repeated) > 3 or any(role_of(w) in ("other", "scale") for w in repeated)
    return [c for c in columns if c.role != "step" or c.stated or not (stated or other)]


def _best_names(columns: list[Column]) -> list[Column]:
    """Numbers name the records only where no words do. Columns that fit equally well all count."""
    names = [column for column in columns if column.role == "name"]
    kept = [column for column in names if column.stated]
    # Almost any table has the numbers 1, 2 and 3, so it must have steps too, or be a bare list.
    steps = [c for c in columns if c.role == "step" and (c.stated or not c.heading.strip("-"))]
    if not kept and (steps or len(columns) == 1):
        numbers = [column for column in names if _numbers_fit(column)]
        found = [len({hits[0] for hits in column.records if hits}) for column in numbers]
        kept = [column for column, count in zip(numbers, found, strict=True) if count == max(found)]
    return [c for c in columns if c.role != "name" or any(c is each for each in kept)]


def _numbers_fit(column: Column) -> bool:
    """Rows that are counted from 0 must not be taken for files that are counted from 1."""
    numbers = [to_number(cell) for cell in column.cells]
    counted = numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    if not counted:
        return 2 * sum(map(bool, column.records)) >= len(numbers) or bool(column.heading)
    files = {re.sub(r"\d+", "", hit.name) for hits in column.records for hit in hits}
    own_numbers = numbers[0] == 1 and all(column.records[:1]) and len(files) == 1
    return own_numbers or (all(column.records) and len(files) <= 2)
