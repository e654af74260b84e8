"""Reading a hazard curve from a file of any known format."""

import re
from dataclasses import replace
from pathlib import Path
from typing import get_args

from seismorisk._files._headings import imt_of, imt_of_period
from seismorisk._files._table import parse_table
from seismorisk._files._text import FilePath, decode, read_bytes
from seismorisk._files._workbook import is_zip
from seismorisk.errors import InputError
from seismorisk.motions._arguments import positive
from seismorisk.motions._intensity import PGV, AvgSa, IntensityMeasure, Sa
from seismorisk.risk._between_periods import between_periods
from seismorisk.risk._choose import of_average, of_measure, of_site, of_statistic, period_of
from seismorisk.risk._curve import HazardCurve
from seismorisk.risk._listed import Listed, Quantity
from seismorisk.risk._measures import as_measure, warn_if_unchecked
from seismorisk.risk._read_columns import read_columns
from seismorisk.risk._read_nrml import read_nrml
from seismorisk.risk._read_rows import read_rows
from seismorisk.risk._read_usgs_json import read_usgs_json
from seismorisk.uncertainty._checks import warn

# OpenQuake and nshmp-haz write one file for each intensity measure.
_FOLDER_PATTERNS = ("hazard_curve-*.csv", "*/total.csv", "*/curves.csv")
_TABLE_SUFFIXES = (".csv", ".txt", ".dat", ".out", ".tsv", ".xlsx")


def read_hazard(
    path: FilePath,
    *,
    im: IntensityMeasure | str | None = None,
    site: int | str | None = None,
    statistic: str | None = None,
    quantity: Quantity | None = None,
    years: float | None = None,
    name: str = "",
) -> HazardCurve:
    """Read one hazard curve, as annual rates. The format is told by content.

    Parameters
    ----------
    path : path
        An OpenQuake CSV or XML, a USGS JSON or CSV, a New Zealand hazard model CSV, a plain table
        of intensities beside rates, probabilities or return periods, or a folder of OpenQuake or
        nshmp-haz results, or of tables that are named after their periods.
    im : IntensityMeasure or str, optional
        The measure wanted, such as ``Sa(1.3)``, ``"SA(1.0)"``, ``"SA1P0"`` or ``"PGA"``. A period
        between two of the file's is interpolated. A file that names no measure is taken to be in
        this one, and a file that names only others is refused.
    site : int or str, optional
        Where there are several: the site's name, or its number in the file counted from 1.
    statistic : str, optional
        As the file names it, such as ``"0.9"``. The default is the mean.
    quantity : {"rate", "probability", "return_period"}, optional
        What the values are, where the file does not say.
    years : float, optional
        The span that probabilities refer to, where the file does not say. They are converted by
        ``rate = -ln(1 - p) / years``.
    name : str, optional
        The label for reports. The default names the file and the curve chosen.

    Raises
    ------
    InputError
        If the file is malformed, or leaves open a choice that no argument settles.
    """
    if quantity is not None and quantity not in get_args(Quantity):
        raise InputError(f"the quantity is rate, probability or return_period, not {quantity!r}")
    years = None if years is None else positive(years, "the probabilities' span in years")
    wanted = None if im is None else as_measure(im)
    source = str(path)
    curves = of_statistic(of_site(_listed(path), site, source), statistic, source)
    curves = of_measure(of_average(curves, im, source), wanted, source)
    first = curves[0]
    about = [Path(path).absolute().name, first.site, first.statistic]
    if first.maximum_direction:
        about.append("maximum direction")
        warn(
            f"{source} gives intensities in the maximum direction (maxdir, RotD100). A fragility "
            "in the intensity of one component, such as a study's, gets too high a rate from it: "
            "use a hazard in RotD50, which the USGS service gives with maxdir=false"
        )
    if len(curves) == 2 and isinstance(wanted, Sa) and wanted.period:
        about.append(f"{wanted.label} between {first.imt} and {curves[1].imt}")
        pair = {period_of(c) or 0.0: c.curve(c.im, quantity, years, "") for c in curves}
        return between_periods(pair, wanted.period, name or ", ".join(filter(None, about)))
    measure = first.im or (PGV() if first.unit.endswith("/s") and not wanted else None)
    about.append(first.imt)
    if wanted is not None and measure in (None, Sa(), AvgSa()) and measure != wanted:
        warn_if_unchecked(measure or wanted, wanted)
        about.append(f"taken as {wanted.label}")
        measure = wanted
    return first.curve(measure, quantity, years, name or ", ".join(filter(None, about)))


def _listed(path: FilePath) -> list[Listed]:
    folder = Path(path).expanduser()
    if not folder.is_dir():
        return _listed_in_file(path)
    files = sorted(file for pattern in _FOLDER_PATTERNS for file in folder.glob(pattern))
    if files := files or sorted(folder.glob("hazard_curve-*.xml")):
        return [curve for file in files for curve in _listed_in_file(file)]
    if not (measures := _measures_in_names(folder)):
        raise InputError(
            f"{path} is a folder with no hazard curves ({', '.join(_FOLDER_PATTERNS)}, or files "
            "named such as SA(1.0).csv): give the path of the hazard file"
        )
    return [
        replace(curve, imt=imt) if curve.imt in ("", "Sa") else curve
        for file, imt in measures.items()
        for curve in _listed_in_file(file)
    ]


def _measures_in_names(folder: Path) -> dict[Path, str]:
    tables = sorted(f for f in folder.glob("[!.~]*") if f.suffix.casefold() in _TABLE_SUFFIXES)
    found, only_counted = {}, True
    for file in tables:
        period = re.fullmatch(r"(?:t[ _=]?)?(\d+(?:[.p]\d+)?) ?s?", file.stem, re.IGNORECASE)
        imt = imt_of_period(period[1].lower().replace("p", ".")) if period else imt_of(file.stem)
        if imt not in ("", "Sa"):
            found[file] = imt
            only_counted &= file.stem.isdigit()
    return {} if only_counted else found  # 1.txt and 2.txt could as well be sites


def _listed_in_file(path: FilePath) -> list[Listed]:
    data, source = read_bytes(path), str(path)
    text = "" if is_zip(data) else decode(data, source)
    if text.lstrip().startswith("{"):
        curves = read_usgs_json(text, source)
    elif re.match(r"\s*<[?!a-z]", text, re.IGNORECASE):
        curves = read_nrml(text, source)
    else:
        table = parse_table(data, source)
        by_row = read_rows(table, Path(path))
        curves = read_columns(table) if by_row is None else by_row
    if not curves:
        raise InputError(f"{source} lists no total hazard curve: export or download it again")
    return curves
