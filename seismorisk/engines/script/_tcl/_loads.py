"""Time series, patterns and loads. In Tcl, a pattern has a body and may describe its own series."""

import collections
import itertools

from seismorisk.engines.script._tcl._builder import Builder
from seismorisk.engines.script._tcl._nodes import per_freedom
from seismorisk.engines.script._tcl._words import (
    Refused,
    Value,
    flattened,
    integer,
    leading_integers,
    number,
    take,
    values_of,
)

_MOTIONS = ("-accel", "-acceleration", "-vel", "-velocity", "-disp", "-displacement")
_MULTIPLE_SUPPORT = ("MultipleSupport", "MultiSupport", "MultipleSupportExcitation")
_SERIES = {"Series": "Path", "LinearSeries": "Linear", "ConstantSeries": "Constant"}
_DOWNLOADS = ("PeerDatabase", "PeerMotion", "PeerNGADatabase", "PeerNGAMotion")


def time_series(builder: Builder, kind: Value, *values: Value) -> None:
    """A second `model` command makes Tcl forget its series, so a script may use a tag again."""
    words = list(values)
    if "-tag" in words:
        place = words.index("-tag")
        words = [words[place + 1], *words[:place], *words[place + 2 :]]
    tag, *rest = take(words, max(1, len(words)))
    new_tag = builder.spare_tag() if tag in builder.model.series else integer(tag)
    _define_series(builder, kind, new_tag, rest)
    builder.model.series[tag] = new_tag


def pattern(builder: Builder, kind: Value, tag: Value, *values: Value) -> int | None:
    """Returns the place of the body among the arguments, if there is one."""
    last = 1 + len(values)
    if kind == "Plain":
        factor = values[1:3] if values[1:2] in (("-fact",), ("-factor",)) else ()
        builder.call("pattern", kind, tag, _series(builder, values[0]), *factor)
        return last if len(values) > 1 + len(factor) else None
    if kind in _MULTIPLE_SUPPORT:
        builder.call("pattern", "MultipleSupport", tag)
        return last if values else None
    if kind == "UniformExcitation":
        builder.call("pattern", kind, tag, values[0], *_motion(builder, values[1:]))
    elif kind == "Uniform":
        direction, factor_value, _, path, step = take(values, 5)
        series = _series(builder, f"Path -dt {step} -filePath {{{path}}} -factor {factor_value}")
        direction = {"x": 1, "y": 2, "z": 3}.get(str(direction).lower(), direction)
        builder.call("pattern", "UniformExcitation", tag, direction, "-accel", series)
    else:
        raise Refused(f"`pattern {kind}` is not supported. Use Plain or UniformExcitation")
    return None


def ground_motion(builder: Builder, tag: Value, kind: Value, *values: Value) -> None:
    if kind in ("Plain", "Series"):
        builder.call("groundMotion", tag, "Plain", *_motion(builder, values))
    else:
        builder.call("groundMotion", tag, kind, *values)


def load(builder: Builder, tag: Value, *values: Value) -> None:
    if isinstance(tag, str):
        raise Refused(
            f"`load {tag}` asks for a compiled library, which OpenSeesPy cannot take. "
            "Use a material or element that OpenSees has"
        )
    if flag := next(
        (value for value in values if str(value)[1:2].isalpha() and str(value)[0] == "-"), None
    ):
        raise Refused(f"`load` with {flag} is not supported. Put the load in a pattern of its own")
    builder.call("load", tag, *per_freedom(builder, "load", tag, values))


def imposed_displacement(builder: Builder, *values: Value) -> None:
    if "-subtractInit" in values:
        raise Refused("OpenSeesPy ignores the -subtractInit of `sp`. Give the total displacement")
    builder.call("sp", *values)


def element_load(builder: Builder, *values: Value) -> None:
    """OpenSeesPy reads only the last -ele and -range, and loads an element only once for each."""
    if "-type" not in values:
        raise ValueError("`eleLoad` needs -ele or -range, and then -type")
    end = values.index("-type")
    tags: list[int] = []
    for place, flag in enumerate(values[:end]):
        listed = leading_integers(values[place + 1 : end]) if isinstance(flag, str) else []
        if flag == "-range":
            tags += (
                tag for tag in range(listed[0], listed[1] + 1) if tag in builder.model.elements
            )
        elif flag == "-ele":
            tags += (tag for tag in listed if tag in builder.model.elements)
            if not builder.model.elements.issuperset(listed):
                builder.warn("`eleLoad` names an element that does not exist, so that load is lost")
        elif isinstance(flag, str):
            raise ValueError(f'`eleLoad` expected the tag of an element but got "{flag}"')
    kind, *sizes = take(values[end + 1 :], max(1, len(values) - end - 1))
    kind = "-" + str(kind).removeprefix("-")
    if kind == "-beamUniform":
        sizes = [*_uniform_load(builder.ndm, [number(size) for size in sizes])]
    remaining = collections.Counter(tags)
    while remaining:
        builder.call("eleLoad", "-ele", *remaining, "-type", kind, *sizes)
        remaining -= collections.Counter(list(remaining))


def _uniform_load(ndm: int, sizes: list[float]) -> list[float]:
    """All values are given, because the defaults for a load on part of a span differ."""
    if len(sizes) < ndm - 1:
        raise IndexError
    start = [*sizes, 0.0][:ndm]
    span = sizes[ndm : ndm + 2] + [0.0, 1.0][len(sizes[ndm:]) :]
    end = sizes[ndm + 2 : 2 * ndm + 2] + start[len(sizes[ndm + 2 :]) :]
    is_partial = span[0] > 0 or span[1] < 1 or (ndm == 2 and end != start)
    return start + span + end if is_partial else sizes[:ndm]


def _motion(builder: Builder, values: tuple[Value, ...]) -> list[Value]:
    words: list[Value] = []
    for flag, value in itertools.zip_longest(values[::2], values[1::2]):
        if flag in _MOTIONS:
            words += [flag, _series(builder, value)]
        elif flag in ("-fact", "-factor", "-vel0"):
            words += [flag, value]
    return words


def _series(builder: Builder, value: Value) -> Value:
    """The tag of a series that is given by its tag or by its description."""
    if not isinstance(value, str):
        return builder.model.series.get(value, value)
    kind, *values = values_of(builder.split(value))
    tag = builder.spare_tag()
    # A description may start with a tag, which nothing can refer to.
    has_tag = kind in ("Linear", "Constant", "Path", "Series") and leading_integers(values)
    _define_series(builder, kind, tag, values[1:] if has_tag else values)
    return tag


def _define_series(builder: Builder, kind: Value, tag: int, values: list[Value]) -> None:
    if kind in _DOWNLOADS:
        raise Refused(f"`{kind}` downloads a record, which is not supported. Use a Path series")
    words: list[Value] = []
    for before, value in itertools.pairwise([kind, *values]):
        words += flattened([value]) if before in ("-values", "-time") else [value]
    builder.call("timeSeries", _SERIES.get(str(kind), kind), tag, *words)
