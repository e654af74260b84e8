"""Plain text, CSV and xlsx: from a table's layout, titles and headings to its channels."""

import math
import re
from dataclasses import replace

import numpy as np

from seismorisk._files._table import Table
from seismorisk.errors import InputError
from seismorisk.motions._formats import _titles
from seismorisk.motions._formats._block import Aligned, Block, find_block
from seismorisk.motions._formats._channel import (
    Channel,
    NotAccelerationError,
    OnlyTimesError,
    require_acceleration,
)
from seismorisk.motions._formats._headings import Heading, column_headings
from seismorisk.motions._formats._layout import Column, Layout, describe
from seismorisk.motions._formats._rows import series_in_columns
from seismorisk.motions._formats._time_column import (
    begins_with_a_step,
    even_steps,
    is_counter,
    rises,
)
from seismorisk.motions._series import is_integral

_OTHER_KINDS = ("velocity", "displacement", "counts", "spectrum")


def read(table: Table, is_aligned: Aligned | None = None) -> list[Channel]:
    """`is_aligned` is for text, where an empty cell may lose its place. See `find_block`."""
    opening = [row.text for row in table.rows[:10] if len(row.cells) < 30]
    upright = series_in_columns(table, _titles.stated_count(opening))
    turned = upright is not table
    block = replace(find_block(upright, None if turned else is_aligned), turned=turned)
    titles = [row.text for row in block.titles]
    headed = _require_acceleration(block, table.source)
    count = block.count or _titles.stated_count(titles)
    layout = describe(block, count, upright.source)
    columns, caution = _accelerations(layout, table.source)
    steps = _steps(layout, columns, block, upright.source)
    if not layout.is_timed and count is None and not caution:
        caution = _gap_caution(block)
    # Under headings, a unit in the titles' last row belongs to its own column only.
    headed = headed and any(column.heading.text for column in columns)
    units = _titles.stated_units(titles[:-1] if headed else titles)
    orientation = _titles.stated_orientation(titles) if len(columns) == 1 else "unknown"
    return [
        Channel(
            column.values,
            fitting[0] if len(fitting) == 1 else None,
            column.heading.units or units,
            column.heading.component[:40] or (f"col{column.number}" if len(columns) > 1 else ""),
            orientation if column.heading.orientation == "unknown" else column.heading.orientation,
            stated_count=count,
            labelled=column.heading.kind == "acceleration" or _titles.mention_acceleration(titles),
            caution=caution or _early_end_caution(layout, column),
            dt_choices=fitting if len(fitting) > 1 else (),
            alias=column.alias,
            site=_titles.stated_site(titles),
        )
        for column, fitting in zip(columns, steps, strict=True)
    ]


def _require_acceleration(block: Block, source: str) -> bool:
    """Refuse a table whose words call it something else. Returns whether it has headings."""
    titles, width = [row.text for row in block.titles], len(block.values[0])
    headings = column_headings(block.titles, width)
    first = headings[0] if headings else Heading(titles[-1][:200] if titles else "")
    if first.kind == "spectrum" and width > 1 and ":" not in first.text:
        raise NotAccelerationError(source, "a spectrum")
    if not (headings and any(h.kind == "acceleration" or h.units for h in headings)):
        require_acceleration(_titles.stated_other_quantity(titles), source)
    return bool(headings) and width > 1


def _accelerations(layout: Layout, source: str) -> tuple[list[Column], str]:
    """The columns that hold acceleration, and what to warn of."""
    others = [column for column in layout.columns if not column.is_time]
    wanted = [column for column in others if column.heading.kind not in _OTHER_KINDS]
    if others and not wanted:
        require_acceleration(others[0].heading.kind, source)
    if not wanted or (len(layout.columns) == 1 and _are_times(wanted[0])):
        raise OnlyTimesError(source, layout.columns[0].values)
    if _is_spectrum(wanted, layout):
        raise NotAccelerationError(source, "values that are all positive, like a spectrum")
    named = any(column.heading.kind == "acceleration" for column in wanted)
    strays = [
        column.number
        for before, column in zip([None, *wanted], wanted, strict=False)
        if column.heading.kind != "acceleration"
        and not column.heading.units
        and ((named and column.heading.orientation == "unknown") or _integrates(column, before))
    ]
    if not strays:
        return wanted, layout.caution
    listed = ", ".join(c.heading.text or str(c.number) for c in wanted if c.number in strays)
    caution = f"is read without the columns that do not seem to be acceleration ({listed})"
    return [column for column in wanted if column.number not in strays], caution


def _are_times(column: Column) -> bool:
    values = column.values
    if values.size <= 8 or values.min() < 0 or not rises(values):
        return False
    line = np.linspace(values[0], values[-1], values.size)
    return bool(np.abs(values - line).max() < 0.05 * np.ptp(values))


def _is_spectrum(columns: list[Column], layout: Layout) -> bool:
    """Positive throughout. If it is short or touches zero, its periods must be uneven too."""
    later = np.concatenate([column.values[1:] for column in columns])
    top = max(column.values.max(initial=0) for column in columns)
    if later.size < 2 or later.min() < 0 or not np.ptp(later):
        return False
    if later.min() > 1e-9 * top and all(column.values.size > 8 for column in columns):
        return True
    steps = np.diff(layout.columns[0].values)
    return bool(layout.columns[0].is_time and 0 < 3 * steps.min() < steps.max())


def _integrates(column: Column, before: Column | None) -> bool:
    if before is None or before.number != column.number - 1:
        return False
    return is_integral(column.values, before.values)


def _steps(
    layout: Layout, columns: list[Column], block: Block, source: str
) -> list[tuple[float, ...]]:
    """For each column, the steps that the file allows: none if it is silent, and usually one."""
    titles = [row.text for row in block.titles]
    timed = {
        time.number: _steps_of_times(time, layout, source)
        for time in layout.columns
        if time.is_time
    }
    own = [_titles.stated_steps([column.heading.text]) for column in columns]
    listed = own if all(own) else _titles.step_of_each(titles, len(columns))
    common = (block.dt,) if block.dt else _titles.stated_steps(titles)
    if not common and not any(timed.values()):
        notes = [*titles, *block.closing]
        common = _titles.stated_steps(block.closing) or _titles.steps_in_words(notes)
        common = common or _titles.steps_by_size(titles, columns[0].values.size)
    found = []
    for index, column in enumerate(columns):
        steps = listed[index] if listed else common
        for time in layout.times_of(column):
            steps = _agreed(steps, timed[time.number], time, source)
        _require_new_values(column, layout, source)
        found.append(steps)
    if len(columns) > 1 and not any(found):
        _refuse_a_row_of_steps(columns, block, source)
    return found


def _steps_of_times(time: Column, layout: Layout, source: str) -> tuple[float, ...]:
    each, milliseconds = layout.samples_per_time, time.heading.milliseconds
    if not milliseconds and (is_counter(time.values) or is_counter(time.values, each)):
        return ()
    steps = even_steps(time.values / (1000 if milliseconds else 1), layout.lines, source)
    return steps if each == 1 else tuple(float(f"{step / each:.12g}") for step in steps)


def _agreed(
    stated: tuple[float, ...], timed: tuple[float, ...], time: Column, source: str
) -> tuple[float, ...]:
    both = tuple(t for t in timed if any(math.isclose(t, s, rel_tol=1e-3) for s in stated))
    if len(stated) == 1 and timed and not both:
        raise InputError(
            f"{source}: column {time.number} has a time step of {timed[0]:g} s, but the file also "
            f"gives {stated[0]:g} s; correct the wrong one"
        )
    return both or timed or stated


def _require_new_values(column: Column, layout: Layout, source: str) -> None:
    """Rounded times repeat while the values go on. Repeated rows repeat both."""
    for time in layout.times_of(column) if layout.samples_per_time == 1 else []:
        same_time = np.diff(time.values[: column.values.size]) == 0
        if same_time.any() and not np.diff(column.values)[: same_time.size][same_time].any():
            line = layout.lines[int(np.argmax(same_time)) + 1]
            raise InputError(f"{source}, line {line} repeats the row above; remove such rows")


def _refuse_a_row_of_steps(columns: list[Column], block: Block, source: str) -> None:
    if all(begins_with_a_step(column.values) for column in columns):
        steps = " ".join(f"{column.values[0]:g}" for column in columns[:3])
        raise InputError(
            f"{source}, line {block.lines[0]} seems to hold the time step of each record, not "
            f"samples; if so, make it a title such as 'dt {steps}', with one step for each record"
        )


def _gap_caution(block: Block) -> str:
    """With no times or count to check, an odd blank line may be a lost sample or a new record."""
    steps = np.diff(block.lines)
    if not steps.size or block.turned:
        return ""
    if steps.min() < steps.max():
        line = block.lines[int(np.argmax(steps > steps.min()))] + 1
        return f"is read straight on past blank line {line}; check that it is one unbroken series"
    if block.titles and len(block.values[0]) == 1:
        heading = block.titles[-1]
        is_heading = len(heading.cells) <= 2 and re.match("acc", heading.text, re.IGNORECASE)
        if is_heading and block.lines[0] - heading.line > steps[0]:
            return f"has no value on line {heading.line + 1}; check that no sample was lost there"
    return ""


def _early_end_caution(layout: Layout, column: Column) -> str:
    size = column.values.size
    if any(time.values.size > size for time in layout.times_of(column)):
        return f"ends on line {layout.lines[size - 1]}, before its times do; check that it is whole"
    return ""
