"""Known records, and the ways in which people save them."""

import warnings
from itertools import zip_longest

import numpy as np
import openpyxl
from scipy.signal import lfilter

import seismorisk as sr


def quake(seed, size=150, peak=0.3):
    """Filtered noise that builds up and dies away, with six decimals."""
    noise = lfilter([1], [1, -1.5, 0.7], np.random.default_rng(seed).normal(size=size))
    values = (noise - noise.mean()) * np.sin(np.linspace(0.02, 3.12, size)) ** 2
    return (peak * values / np.abs(values).max()).round(6)


def lines(rows, sep=" "):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.8g}"

    return "".join(sep.join(map(cell, row)) + "\n" for row in rows)


def columns(*series, sep=" "):
    return lines(zip_longest(*series, fillvalue=""), sep)


def wrapped(values, width, sep=" "):
    return lines((values[i : i + width] for i in range(0, len(values), width)), sep)


def times(values, dt):
    return np.arange(len(values)) * dt


def at2(values, dt, title="Quake, 1/2/1990, Site, 90"):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\n{title}\n"
        f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {len(values)}, DT= {dt} SEC\n"
    ) + wrapped(values, 5)


def write(folder, files):
    """Each file is text, an array for one bare column, or for a workbook the rows of each sheet."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(list(row))
            book.save(path)
        else:
            text = content if isinstance(content, str) else columns(content)
            path.write_text(text, encoding="utf-8")
    return folder


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=sr.SeismoriskWarning):
        return function(*arguments, **options)


def assert_same(records, expected):
    """`expected` has the step and the values in g of each record, in order."""
    assert [record.dt for record in records] == [dt for dt, _ in expected]
    for record, (_, values) in zip(records, expected, strict=True):
        np.testing.assert_allclose(record.accel_g, values, atol=2e-6)
