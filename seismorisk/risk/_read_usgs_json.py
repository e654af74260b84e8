"""Responses of the USGS hazard web services, current and older."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from seismorisk._files._headings import factor_of, unit_of
from seismorisk.errors import InputError
from seismorisk.risk._headings import of_values, quantity_of
from seismorisk.risk._listed import Listed, paired_numbers


def read_usgs_json(text: str, source: str) -> list[Listed]:
    try:
        document = json.loads(text)
        curves = list(_curves(document["response"], source))
        asked = f"{json.dumps(document.get('request'))} {document.get('url')}"
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON ({error.msg}); download it again"
        ) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        lacking = f" (it lacks {error})" if isinstance(error, KeyError) else ""
        raise InputError(
            f"{source} is not a successful response of the USGS hazard curve service{lacking}; "
            "download it again, or give a table headed 'im_g' and 'annual_rate'"
        ) from None
    # The service's factors depend on the edition and are not in the file, so they cannot be undone.
    scaled = bool(re.search(r'maxdir"?\s*[:=]\s*"?(?:true|1)', asked, re.IGNORECASE))
    return [replace(curve, maximum_direction=scaled) for curve in curves]


def _curves(response: Any, source: str) -> Iterator[Listed]:
    for entry in response["hazardCurves"] if isinstance(response, dict) else response:
        about = entry.get("metadata", entry)
        axes = response.get("metadata", {}) if isinstance(response, dict) else about
        imt = str(about["imt"]["value"]).strip()
        for data in entry["data"]:
            # The other components are the parts of the total by type of source.
            if data.get("component", "Total").strip().casefold() != "total":
                continue
            if "values" in data:
                xs, ys = data["values"]["xs"], data["values"]["ys"]
            else:
                xs = about["xvals"] if "xvals" in about else about["xvalues"]
                ys = data["yvals"] if "yvals" in data else data["yvalues"]
            facts = about | data
            site = [f"{key[:3]} {facts[key]}" for key in ("longitude", "latitude") if key in facts]
            place = f"{source}, curve {imt}"
            x_label, y_label = (str(axes.get(key, "")) for key in ("xlabel", "ylabel"))
            # The service gives one label to all measures, though PGV is in cm/s.
            unit = unit_of(x_label)
            factor, years = of_values(y_label)
            yield Listed(
                place=place,
                numbers=partial(paired_numbers, list(xs), list(ys), place),
                site=", ".join(site),
                imt=imt,
                velocity_unit="cm/s",
                unit="" if imt.upper() == "PGV" and unit == "g" else unit,
                quantity=quantity_of(y_label) or "rate",
                years=years,
                level_factor=factor_of(x_label),
                value_factor=factor,
            )
