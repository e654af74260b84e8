"""Hazard curves in NRML, the XML of OpenQuake and of the European hazard service."""

from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from seismorisk.errors import InputError
from seismorisk.risk._listed import Listed, paired_numbers


def read_nrml(text: str, source: str) -> list[Listed]:
    cure = "export the hazard curves again, as NRML or CSV"
    if "<!DOCTYPE" in text.upper():  # NRML has none, and its entities could expand without end
        raise InputError(f"{source} is a web page or other XML, not NRML hazard curves; {cure}")
    try:
        curves = list(_curves(ElementTree.fromstring(text.strip()), {}, source))
    except (ElementTree.ParseError, ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid NRML ({error}); {cure}") from None
    if not curves:
        raise InputError(f"{source} is XML with no NRML hazardCurve in it; {cure}")
    return curves


def _curves(element: ElementTree.Element, facts: dict[str, str], source: str) -> Iterator[Listed]:
    """What an element states holds for all that follows it, until another states otherwise."""
    tag, words = element.tag.rpartition("}")[2].casefold(), (element.text or "").split()
    if tag in ("hazardcurves", "hazardcurvefield"):
        facts = dict(facts)
    facts |= {key.casefold(): value for key, value in element.attrib.items()}
    if tag in ("imls", "iml", "pos"):
        facts["pos" if tag == "pos" else "levels"] = " ".join(words)
    elif tag in ("poes", "poe"):
        imt, statistic = facts.get("imt", ""), facts.get("statistics", "")
        if imt.upper() == "SA" and "saperiod" in facts:
            if float(facts.get("sadamping", 5)) not in (5, 0.05):
                raise ValueError(f"saDamping is {facts['sadamping']}, and only 5% can be read")
            imt = f"SA({facts['saperiod']})"
        if statistic == "quantile":
            statistic += f"-{facts.get('quantilevalue')}"
        years = facts.get("investigationtime") or facts.get("investigationtimespan") or 0
        place = f"{source}, curve {imt}"
        yield Listed(
            place=place,
            numbers=partial(paired_numbers, facts.get("levels", "").split(), words, place),
            site=facts.get("pos", ""),
            statistic=statistic or facts.get("gsimtreepath", ""),
            imt=imt,
            velocity_unit="cm/s",
            quantity="probability",
            years=float(years) if float(years) > 0 else None,
        )
    for child in element:
        yield from _curves(child, facts, source)
