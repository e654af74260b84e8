"""Finding the block of numbers in a plain table, below its titles."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from seismorisk._files._table import Row, Table
from seismorisk.errors import InputError
from seismorisk.motions._arguments import MAX_SAMPLES
from seismorisk.motions._formats._cells import (
    is_note,
    looks_like_data,
    numbers_in,
    without_notes,
    words_in,
)
from seismorisk.motions._formats._channel import NotAccelerationError
from seismorisk.motions._formats._lines import too_long

_MIN_COLUMN = 10  # samples in a column that ends early
_WORD_AND_NUMBER = re.compile(r"(?!dt|m[wsl]?\b|mag|pga|step|scale)[^\d=:]+ [-+]?[\d.,]+", re.I)


Aligned = Callable[[Row], bool]
"""Whether marks such as commas stand between the row's cells."""


@dataclass(frozen=True)
class Block:
    titles: list[Row]
    values: list[list[float]]
    lines: list[int]
    closing: list[str]
    """The lines of text below the numbers."""
    count: int | None = None
    dt: float | None = None
    """With `count`, from a leading ``npts dt`` line."""
    turned: bool = False
    """Whether the file has its series along rows, which are the columns here."""


def find_block(table: Table, is_aligned: Aligned | None) -> Block:
    """A column that ends before others is filled with NaN, unless only spaces part the cells."""
    if len(table.rows) > MAX_SAMPLES + 1000 or any(len(r.cells) > MAX_SAMPLES for r in table.rows):
        raise too_long(table.source)
    rows = without_notes(table)
    parsed = [numbers_in(table, row) for row in rows]
    _fill_ended_columns(table, rows, parsed, is_aligned)
    if not any(parsed[10:]):
        _refuse_samples_beside_text(table, rows)
    numeric = [index for index, values in enumerate(parsed) if values]
    damaged = [i for i, values in enumerate(parsed) if not values and looks_like_data(rows[i])]
    if sum(len(parsed[i]) for i in numeric) < 2 and not damaged:
        raise NotAccelerationError(table.source, "no table of numbers", "check the file")
    first, last = min(numeric[:1] + damaged[:1]), max(numeric[-1:] + damaged[-1:])
    count, dt, used = _sizes([rows[i] for i in numeric[:3]], [parsed[i] for i in numeric[:3]])
    if not used and _is_exact_count([parsed[i] for i in numeric]):
        count, used = int(parsed[numeric[0]][0]), 1
    if used and numeric[0] == first:
        first = min(numeric[used : used + 1] + damaged[:1])
    gaps = [i for i in range(first, last + 1) if not parsed[i]]
    if len(numeric) < 10 and len(gaps) > len(numeric) and len(damaged) < len(gaps) / 2:
        raise NotAccelerationError(table.source, "text", "check the file")
    if gaps:
        raise _fault(table, rows[gaps[0]])
    if first and _is_annotated_data(table, rows[: first + 1]):
        raise _fault(table, rows[first - 1])
    titles = [row for row, values in zip(rows[:first], parsed, strict=False) if not values]
    lines = [row.line for row in rows[first : last + 1]]
    closing = [row.text for row in rows[last + 1 :]]
    return Block(titles, parsed[first : last + 1], lines, closing, count, dt)


def _fill_ended_columns(
    table: Table, rows: list[Row], parsed: list[list[float]], is_aligned: Aligned | None
) -> None:
    """Complete `parsed` for records of different lengths, side by side.

    Any other empty cell stays a fault, and so does a short last row, which may have been cut.
    """
    width = len(parsed[min(len(parsed) - 1, next((i for i, v in enumerate(parsed) if v), 0) + 3)])
    last_full = max((i for i, values in enumerate(parsed) if len(values) == width), default=0)
    if width < 2 or not _MIN_COLUMN <= last_full < len(rows) - 2:
        return
    spaced = is_aligned and not is_aligned(rows[last_full])
    ended: set[int] = set()
    filled = []
    for row in rows[last_full + 1 :]:
        if spaced and len(row.cells) < width:  # nothing shows which column has ended
            break
        cells = [*row.cells, *[""] * (width - len(row.cells))]
        empty = {i for i, cell in enumerate(cells) if cell.lower() in ("", "nan", "na", "#n/a")}
        values = [math.nan if i in empty else table.try_number(c) for i, c in enumerate(cells)]
        if len(cells) > width or None in values or not ended <= empty or len(empty) == width:
            break
        ended = empty
        filled.append([value for value in values if value is not None])
    if len(filled) >= 2:
        parsed[last_full + 1 : last_full + 1 + len(filled)] = filled


def _refuse_samples_beside_text(table: Table, rows: list[Row]) -> None:
    """Such a file is a record that cannot be read, and must not pass for a page of text."""
    short = (row for row in rows if len(row.cells) <= 4)
    signed = [r for r in short if any(c[:1] == "-" and table.try_number(c) for c in r.cells)]
    if len(signed) >= max(30, len(rows) / 4):
        raise _fault(table, signed[0])


def _is_annotated_data(table: Table, rows: list[Row]) -> bool:
    """Whether the row above the last, such as ``about 0.25``, is data with a word in it."""
    *above, row, data = rows
    cells = [cell[:100] for cell in (row.cells if len(data.cells) > 1 else [row.text])]
    if len(cells) != len(data.cells) or not any(map(_WORD_AND_NUMBER.fullmatch, cells)):
        return False
    if not re.search(r"[.,]\d", row.text):  # "Component 90"
        return False
    if len(cells) == 1 and not above:  # the only title, with the digits of the samples
        own, usual = (len(re.split("[.,]", each.text)[-1]) for each in (row, data))
        return own == usual > 3
    if len(cells) == 1:
        return len(above[-1].cells) == 1 and above[-1].text[:3].lower() == "acc"
    return sum(table.try_number(cell) is None for cell in cells) == 1


def _sizes(rows: list[Row], values: list[list[float]]) -> tuple[int | None, float | None, int]:
    """A leading count and step, in either order on one line or two, and the lines they take."""
    if len(rows) < 2 or len(values[0]) > 2:
        return None, None, 0
    head = values[0]
    used = 2 if len(head) == 1 and len(values[1]) == 1 and len(rows) > 2 else 1
    pair = head + values[1] if used == 2 else head
    words = [word for row in rows[:used] for cell in row.cells for word in words_in(cell)]
    if len(words) != len(pair):
        return None, None, 0
    count, step = max(pair), min(pair)
    following = values[used]
    # "10 0.005" above "10.01 0.007" is data that begin at 10 s.
    continues = used == 1 and len(following) == len(head) > 1 and 0 < following[0] - head[0] <= 1
    whole = all(value.is_integer() for value in values[1] + values[-1]) and step.is_integer()
    if not words[pair.index(count)].isdigit() or count < 2 or whole:
        return None, None, 0
    if continues and (count == head[0] or following[0] == 2 * head[0]) and count < 1000:
        return None, None, 0
    # A count is told from a whole-numbered first sample by dwarfing what follows.
    dwarfs = count >= 100 and count > 20 * max(map(abs, following[-1:]))
    is_step = len(pair) == 2 and 0 < step <= 0.1 and round(step, 8) == step
    if is_step and used == 1 and (dwarfs or len(following) != 2 or count == head[0]):
        return int(count), step, 1
    if is_step and used == 2 and dwarfs and round(1 / step, 6).is_integer() and step >= 0.001:
        return int(count), step, 2
    return (int(count), None, 1) if head == [count] and dwarfs else (None, None, 0)


def _is_exact_count(rows: list[list[float]]) -> bool:
    counts = (len(rows) - 1, sum(map(len, rows)) - 1)
    return len(rows) > 1 and len(rows[0]) == 1 and rows[0][0] >= 10 and rows[0][0] in counts


def _is_column_of_text(table: Table, column: int) -> bool:
    last = [row.cells[column] for row in table.rows[-20:] if len(row.cells) > max(column, 1)]
    return len(last) > 10 and all(map(is_note, last))


def _fault(table: Table, row: Row) -> InputError:
    for column, cell in enumerate(row.cells):
        if not numbers_in(table, Row(row.line, (cell,))):
            if is_note(cell) and _is_column_of_text(table, column):
                return InputError(
                    f"{table.where(row)}, column {column + 1}: text such as {cell[:40]!r} stands "
                    "beside the numbers, and may mark several records or the time; put each "
                    "record in a column of its own, with times in seconds, and remove that text"
                )
            if column == 0 and re.fullmatch(r"#.*|\D+", cell[:100]) and not looks_like_data(row):
                break
            try:
                table.number(row, column)
            except InputError as error:
                return error
    return InputError(
        f"{table.where(row)}: {row.text[:40]!r} is text between rows of numbers; remove it, "
        "or save each record in a file of its own"
    )
