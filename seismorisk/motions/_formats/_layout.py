"""The one step that says how a block of numbers is laid out: its series, and their times."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from seismorisk.errors import InputError
from seismorisk.motions._arguments import Floats
from seismorisk.motions._formats._block import Block
from seismorisk.motions._formats._headings import Heading, are_certain, column_headings
from seismorisk.motions._formats._time_column import is_counter, rises

_MAX_GROUP = 4  # a time and three components


@dataclass(frozen=True)
class Column:
    number: int
    """From 1, as a user counts."""
    heading: Heading
    values: Floats
    is_time: bool = False
    alias: str = ""
    """The word above it, which may or may not be a heading."""


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    lines: list[int]
    """The line in the file of each place in a column."""
    samples_per_time: int = 1
    """Above 1 if a line has one time and then several samples of one series."""
    caution: str = ""

    @property
    def is_timed(self) -> bool:
        return any(column.is_time for column in self.columns)

    def times_of(self, column: Column) -> list[Column]:
        """The columns of times, or of sample numbers, that belong with a column of values."""
        times_first = self.columns[0].is_time or not self.columns[-1].is_time
        order = self.columns if times_first else self.columns[::-1]
        groups = [list(group) for _, group in groupby(order, lambda each: each.is_time)]
        place = next(i for i, group in enumerate(groups) if any(c is column for c in group))
        before = groups[place - 1] if place else []
        # Times with no values after them belong with the values before them.
        after = groups[place + 1] if place + 1 < len(groups) else []
        return before + after if not before or place + 2 == len(groups) else before


def describe(block: Block, count: int | None, source: str) -> Layout:
    """The layout of the block. `count` is the number of samples that the file states."""
    block = _with_one_time_a_line(block)
    grid = _grid(block, source)
    width = grid.shape[1]
    headings = column_headings(block.titles, width)
    # A title can have as many words as a line has values. Then only the data can tell.
    doubtful = None
    if headings and width > 1 and not are_certain(headings) and not _time_columns(grid, None):
        doubtful, headings = headings, None
    times = _time_columns(grid, headings)
    rest = block.values[len(grid) :]
    if len(times) == 1 and (layout := _timed_lines(grid, rest, times[0], headings, block)):
        return layout
    if rest and (times or headings):
        raise _ragged(block, len(grid), source)
    if times or headings or width == 1:
        return _continued(Layout(_columns(grid, headings, times, block, source), block.lines))
    uneven = bool(np.isnan(grid).any())
    if not uneven and (rest or _is_wrapped(grid, count, block, source)):
        return Layout([Column(1, Heading(), np.concatenate([grid.ravel(), *rest]))], block.lines)
    words = column_headings(block.titles, width, any_words=True)
    names = words if uneven or width > 3 or block.turned else doubtful
    caution = f"was read as one of {width} columns of components; headings would confirm that"
    if block.turned:
        caution = f"was read as one of {width} rows of records; a name on each would confirm that"
    confirmed = names and names is not doubtful
    columns = _columns(grid, names, [], block, source)
    if words and not names:
        columns = [replace(c, alias=word.component) for c, word in zip(columns, words, strict=True)]
    return Layout(columns, block.lines, caution="" if confirmed else caution)


def _with_one_time_a_line(block: Block) -> Block:
    """Several groups of a time and its values on each line, as SAP2000 has them, one to a line."""
    rows, width = block.values, len(block.values[0])
    sizes = [size for size in range(2, _MAX_GROUP + 1) if width > size and not width % size]
    if not sizes:
        return block
    start = np.concatenate(rows[: 2000 // width + 1])
    for size in sizes:
        if any(len(row) % size for row in rows[:-1]) or not _alternates(start, size, width):
            continue
        groups = [
            (row[place : place + size], line)
            for row, line in zip(rows, block.lines, strict=True)
            for place in range(0, len(row), size)
        ]
        headings = column_headings(block.titles, width)
        titles = block.titles
        if headings and are_certain(headings):
            first = tuple(heading.text for heading in headings[:size])
            titles = [*titles, titles[-1]._replace(cells=first)]
        values, lines = zip(*groups, strict=True)
        return replace(block, titles=titles, values=list(values), lines=list(lines))
    return block


def _alternates(values: Floats, size: int, width: int) -> bool:
    """Whether one place in each group of `size` holds times that go on along the lines."""
    groups = values[: values.size // size * size].reshape(-1, size)
    rising = [i for i in range(size) if len(groups) >= 8 and rises(groups[:, i])]
    if not rising or len(rising) == size or np.isnan(groups).any():
        return False
    if np.mean(np.diff(groups[:, rising[0]]) > 0) > 0.9:
        return True
    # Equal times are rounded ones, or the times of records side by side.
    series = groups[:, min(set(range(size)) - set(rising))]
    across = width // size
    return _runs_along(series[: series.size // across * across].reshape(-1, across))


def _timed_lines(
    grid: Floats, rest: list[list[float]], time: int, headings: list[Heading] | None, block: Block
) -> Layout | None:
    """One series, if each line has a time or a card number, and then several of its samples."""
    samples = np.delete(grid, time, axis=1)
    if time not in (0, grid.shape[1] - 1) or not _runs_along(samples) or block.turned:
        return None
    if headings and any(heading.orientation != "unknown" for heading in headings[1:]):
        return None
    last = [row[1:] if time == 0 else row[:-1] for row in rest]
    named = headings or column_headings(block.titles, 2) or [Heading()] * 2
    columns = [
        Column(time + 1, named[-1 if time else 0], grid[:, time], is_time=True),
        Column(2, named[0 if time else 1], np.concatenate([samples.ravel(), *last])),
    ]
    width = samples.shape[1]
    caution = f"is read as one series with {width} samples a line, since each line carries on"
    return Layout(columns, block.lines, width, caution)


def _runs_along(grid: Floats) -> bool:
    """Whether the values are clearly one series that runs along the lines."""
    rows, width = grid.shape
    if width < 2 or rows < 10:
        return False
    along, down = _changes(grid)
    return bool(along.max() < (0.8 if width > 3 and rows >= 30 else 0.5) * down)


def _changes(grid: Floats) -> tuple[Floats, float]:
    """Mean square changes: from each column to the next value read, and down the columns.

    Neighbours in time differ less than other samples do.
    """
    rows, width = grid.shape
    unit = grid / (np.abs(grid).max() or 1)
    along = (np.diff(unit.ravel())[: (rows - 1) * width].reshape(-1, width) ** 2).mean(axis=0)
    return along, float((np.diff(unit, axis=0) ** 2).mean())


def _is_wrapped(grid: Floats, count: int | None, block: Block, source: str) -> bool:
    """With no times, whether time runs along the lines rather than down the columns."""
    rows, width = grid.shape
    if block.turned or rows < 2 or count in (rows, grid.size):
        return not block.turned and bool(count != rows or rows < 2)
    along, down = _changes(grid)
    if along.max() < 0.8 * down or (width > 3 and down >= 0.5 * along.mean() > 0.3 * along.max()):
        return True
    if width > 3 and rows < 30:  # too short for statistics, and few files have four components
        return True
    if down < (0.5 * along.max() if width <= 3 else 0.35 * along.mean()):
        return False
    raise InputError(
        f"{source} has {width} values a line and no time column, so they may be {width} "
        "components or one series; add a heading to each column (NS EW UD, or gm1 gm2 ...), "
        f"or for one series a first line 'npts = {grid.size}'"
    )


def _grid(block: Block, source: str) -> Floats:
    """The full rows, with NaN where a column has ended. Only the last row may be short."""
    width = len(block.values[0])
    for index, row in enumerate(block.values):
        if len(row) > width or (len(row) < width and index < len(block.values) - 1):
            raise _ragged(block, index, source)
    return np.array(block.values[: None if len(block.values[-1]) == width else -1])


def _ragged(block: Block, index: int, source: str) -> InputError:
    return InputError(
        f"{source}, line {block.lines[index]} has {len(block.values[index])} values, but line "
        f"{block.lines[0]} has {len(block.values[0])}; the file is truncated or a value is "
        "missing: repair that line"
    )


def _filled(column: Floats) -> Floats:
    return column[~np.isnan(column)]


def _time_columns(grid: Floats, headings: list[Heading] | None) -> list[int]:
    rows, width = grid.shape
    if width == 1 or rows < 2:
        return []
    # A bare "T" may be the transverse component.
    named = [i for i, h in enumerate(headings or []) if h.kind == "time" and len(h.text) > 1]
    found = [i for i in range(min(width, 2000)) if i in named or rises(_filled(grid[:, i]))]
    if len(found) == width:  # a ramp, or too few rows to tell
        return named or found[:1]
    # A drifting displacement rises too, but not at a steady rate.
    even = [i for i in found if i in named or i == 0 or _is_steady(_filled(grid[:, i]))]
    return even if rows >= 8 or named else [i for i in even if i == 0]


def _is_steady(column: Floats) -> bool:
    line = np.linspace(column[0], column[-1], column.size)
    steps = np.diff(column)
    if np.abs(column - line).max() <= steps.max() < 0.1 * np.ptp(column):  # rounded times
        return True
    return bool(np.median(np.abs(steps - np.median(steps))) < 0.01 * np.median(steps))


def _columns(
    grid: Floats, headings: list[Heading] | None, times: list[int], block: Block, source: str
) -> list[Column]:
    named = headings or [Heading()] * grid.shape[1]
    columns = [Column(i + 1, name, _filled(grid[:, i]), i in times) for i, name in enumerate(named)]
    # A column of times may outlast some of its records, but not all, and none may outlast it.
    layout = Layout(columns, block.lines)
    owners = [(c, layout.times_of(c)) for c in columns if not c.is_time]
    for time in (columns[i] for i in times if not is_counter(columns[i].values)):
        sizes = [c.values.size for c, own in owners if any(each is time for each in own)]
        if sizes and max(sizes) != time.values.size:
            raise InputError(
                f"{source}, line {block.lines[min(max(sizes), time.values.size)]}: column "
                f"{time.number} has {time.values.size} times for {max(sizes)} values, so the file "
                "is truncated or values are missing; repair it"
            )
    return columns


def _continued(layout: Layout) -> Layout:
    """One record, if it is printed in blocks side by side, each going on from the one before."""
    columns = layout.columns
    starts = [i for i, column in enumerate(columns) if column.is_time]
    size = starts[1] if len(starts) > 1 else 0
    if size < 2 or starts != list(range(0, len(columns), size)) or len(columns) % size:
        return layout
    times = [columns[i].values for i in starts]
    step = np.ptp(times[0]) / times[0].size
    if not all(0 < b[0] - a[-1] < 2.5 * step for a, b in pairwise(times)):
        return layout
    joined = [
        replace(first, values=np.concatenate([column.values for column in columns[i::size]]))
        for i, first in enumerate(columns[:size])
    ]
    return Layout(joined, [line for part in times for line in layout.lines[: part.size]])
