"""Choosing among the curves of a hazard file. Whatever is ambiguous is asked, not guessed."""

import math
import re
from collections.abc import Iterable

from seismorisk.errors import InputError
from seismorisk.motions._intensity import AvgSa, IntensityMeasure, Sa
from seismorisk.risk._headings import fractile_of
from seismorisk.risk._listed import Listed
from seismorisk.risk._measures import as_measure, averaged_about, compatible

_SCATTER = re.compile(r"sigma|σ|(?<![a-z])(?:std|sd)", re.IGNORECASE)


def of_site(curves: list[Listed], site: int | str | None, source: str) -> list[Listed]:
    names = {curve.site: curve.site_name.casefold() for curve in curves}
    if site is None:
        found = list(names)
    else:
        text = str(site).strip().casefold()
        found = [s for s, name in names.items() if isinstance(site, str) and name == text]
        found = found or [s for number, s in enumerate(names, 1) if str(number) == text]
    if len(found) != 1:
        problem = f"has {len(names)} sites" if site is None else f"has no single site {site!r}"
        choices = _list(f"{number}: {s or 'its only one'}" for number, s in enumerate(names, 1))
        raise InputError(
            f"{source} {problem}: choose by number or name with site= (--site) from {choices}"
        )
    return [curve for curve in curves if curve.site == found[0]]


def of_statistic(curves: list[Listed], statistic: str | None, source: str) -> list[Listed]:
    names = list(dict.fromkeys(curve.statistic for curve in curves))
    if statistic is not None:
        wanted = str(statistic).strip().casefold()
        share = fractile_of(wanted)
        found = [name for name in names if name.casefold() == wanted]
        found = found or [name for name in names if share and fractile_of(name) == share]
        found = found or [name for name in names if wanted == "mean" and _is_mean(name)]
    else:
        found = [name for name in names if _is_mean(name)] or names
    if len(found) != 1:
        if not any(names):
            raise InputError(f"{source} names no statistic: leave out statistic= (--statistic)")
        problem = "several statistics" if statistic is None else f"no statistic {statistic!r}"
        raise InputError(
            f"{source} has {problem}: choose with statistic= (--statistic) from {_list(names)}"
        )
    return [curve for curve in curves if curve.statistic == found[0]]


def _is_mean(name: str) -> bool:
    """Not so ``mean annual rate, 84%`` or ``mean + sigma``."""
    return "mean" in name.casefold() and not (fractile_of(name) or re.search(_SCATTER, name))


def of_average(
    curves: list[Listed], im: IntensityMeasure | str | None, source: str
) -> list[Listed]:
    """Leaves out each ``AvgSA(T)`` whose period shows that it is not `im`."""
    if period := averaged_about(im):
        low, high = 0.99 * period, 1.01 * period
    elif im is not None and isinstance(wanted := as_measure(im), AvgSa) and wanted.periods:
        low, high = min(wanted.periods), max(wanted.periods)
    else:
        return curves
    found = [c for c in curves if low <= (averaged_about(c.imt) or low) <= high]
    if not found:
        raise InputError(
            f"{source} has no hazard in {getattr(im, 'label', im)}, only in "
            f"{_list(c.imt for c in curves)}: give a hazard in that measure"
        )
    return found


def of_measure(curves: list[Listed], im: IntensityMeasure | None, source: str) -> list[Listed]:
    """The curve in `im`, or the two whose periods lie either side of it."""
    seen: dict[object, Listed] = {}
    for curve in curves:
        key = curve.im or curve.imt, averaged_about(curve.imt)
        if (other := seen.setdefault(key, curve)) is not curve:
            raise InputError(
                f"two curves have the same site, statistic and intensity measure ({other.place} "
                f"and {curve.place}): keep one"
            )
    choices = _list(curve.imt or "an unnamed one" for curve in curves)
    if len(curves) == 1 and not curves[0].imt:
        return curves
    if isinstance(im, Sa) and im.period and compatible(im, Sa()):
        periods = {t: curve for curve in curves if (t := period_of(curve))}
        lower = max((t for t in periods if t <= im.period * (1 + 1e-9)), default=None)
        upper = min((t for t in periods if t >= im.period * (1 - 1e-9)), default=None)
        if lower and upper:
            return (
                [periods[lower]] if math.isclose(lower, upper) else [periods[lower], periods[upper]]
            )
    found = [c for c in curves if c.im is not None and (im is None or compatible(c.im, im))]
    if len(found) > 1:
        raise InputError(
            f"{source} has several intensity measures: choose with im= (--imt) from {choices}"
        )
    if not found:
        wanted = "Sa, AvgSa, PGA or PGV" if im is None else im.label
        hint = ", or with periods on both sides of it" if isinstance(im, Sa) else ""
        raise InputError(
            f"{source} has no hazard in {wanted}, only in {choices}: give a hazard in that "
            f"measure{hint}"
        )
    return found


def period_of(curve: Listed) -> float | None:
    im = curve.im
    return im.period if isinstance(im, Sa) else None


def _list(items: Iterable[str]) -> str:
    texts = list(items)
    return "; ".join(texts[:25]) + (f"; and {len(texts) - 25} more" if len(texts) > 25 else "")
