"""K-NET and KiK-net ASCII: integer counts, with an offset, and a scale factor."""

from seismorisk.errors import InputError
from seismorisk.motions._formats._channel import Channel, facts, orientation_of
from seismorisk.motions._formats._lines import Lines

# KiK-net numbers its borehole sensor 1 to 3 and its surface sensor 4 to 6.
_KIK_AXES = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def read(lines: Lines) -> list[Channel] | None:
    if not (lines[:2].find("^Origin Time") and lines[:8].find("^Station Code")):
        return None
    return [_channel(section) for section in lines.sections("Origin Time")]


def _channel(lines: Lines) -> Channel:
    index, _ = lines[:25].need("^Memo", "the Memo line")
    header, counts = lines[:index], lines[index + 1 :].values()
    rate = header.number(r"^Sampling Freq\(Hz\)", "the sampling frequency")
    full_scale = header.number("^Scale Factor", "the scale factor")
    divisor = header.number(r"^Scale Factor.*\(gal\)/", "the scale factor in gal")
    if rate <= 0 or full_scale <= 0 or divisor <= 0:
        raise InputError(f"{lines.source}: the header's rate or scale is zero; download it again")
    direction = header.text(r"^Dir\.(.*)")
    axis = _KIK_AXES.get(direction, direction.replace("-", ""))
    borehole = axis.endswith("1")
    station = header.text("^Station Code(.*)")
    sensor = f"{station} borehole" if borehole else station
    return Channel(
        (counts - counts.sum() / max(counts.size, 1)) * full_scale / divisor,
        1 / rate,
        "cm/s2",
        axis,
        orientation_of(axis[:2]),
        recording=f"{header.text('^Origin Time(.*)')} {sensor}",
        stated_count=round(rate * header.number(r"^Duration Time\(s\)", "the duration")),
        stated_peak=header.optional_number(r"^Max\. Acc\. \(gal\)"),
        caution="is from a borehole sensor, not the surface" if borehole else "",
        credit="NIED K-NET and KiK-net.",
        metadata=facts(station=station, magnitude=header.optional_number(r"^Mag\.")),
    )
