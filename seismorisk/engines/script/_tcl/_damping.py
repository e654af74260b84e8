"""Rayleigh damping, of the whole model and of regions."""

from seismorisk.engines.script._tcl._builder import Builder, with_flags
from seismorisk.engines.script._tcl._words import Refused, Value, integer, leading_integers, take

_SELECTIONS = {
    f"-{part}{only}{span}": (part, bool(only), bool(span))
    for part in ("ele", "node")
    for only in ("", "Only")
    for span in ("", "Range")
}


def rayleigh(builder: Builder, *values: Value) -> None:
    """OpenSeesPy would take further words as a choice of elements or nodes."""
    builder.options("rayleigh", values[4:], {})
    builder.call("rayleigh", *take(values, 4))


def region(builder: Builder, tag: Value, *values: Value) -> None:
    """Tcl makes a new region each time, and can give it both elements and nodes."""
    chosen: dict[str, list[Value]] = {}
    only: set[str] = set()
    rest: list[Value] = []
    words = list(values)
    while words:
        flag = words.pop(0)
        if str(flag).startswith("get"):
            raise Refused(f"`region {flag}` is not supported. Keep the tags in a list")
        if flag not in _SELECTIONS:
            rest.append(flag)
            continue
        part, is_only, is_range = _SELECTIONS[str(flag)]
        tags: list[Value] = take(words, 2) if is_range else [*leading_integers(words)]
        del words[: len(tags)]
        if is_only:
            only.add(part)
        if tags:
            chosen.setdefault(part, []).extend([flag, *tags])
            if part == "ele" and (more := _companions(builder, tags, is_range)):
                chosen[part] += [str(flag).removesuffix("Range"), *more]
        else:
            builder.warn(f"`region` finds no tags after {flag}, so it damps nothing there")
    options = builder.options("region", rest, {"-rayleigh": 4, "-damp": 1})
    if "ele" in chosen and "node" in chosen:
        if "node" in only:
            chosen["ele"] = [_as_only(word) for word in chosen["ele"]]
        else:
            builder.ignored("region", chosen.pop("node")[0])
    for selection in chosen.values():
        own = builder.spare_tag() if tag in builder.model.regions else tag
        builder.call("region", own, *selection, *with_flags(options))
        builder.model.regions.add(tag)


def _companions(builder: Builder, tags: list[Value], is_range: bool) -> list[Value]:
    numbers = sorted(map(integer, tags))
    chosen = range(numbers[0], numbers[-1] + 1) if is_range else numbers
    return [
        each for tag, more in builder.model.companions.items() if tag in chosen for each in more
    ]


def _as_only(word: Value) -> Value:
    return {"-ele": "-eleOnly", "-eleRange": "-eleOnlyRange"}.get(str(word), word)
