"""Zero-length elements, whose options Tcl and OpenSeesPy read in different ways.

In 2D, OpenSeesPy reads only the x axis of `-orient` and takes local z to be global Z. Tcl reads
both axes, so its springs can have the opposite sign, which matters if they are not symmetric.
"""

from collections.abc import Sequence

import numpy as np

from seismorisk.engines.script._tcl._builder import Builder, with_flags
from seismorisk.engines.script._tcl._words import Refused, Value, leading_integers, number, take

Options = dict[str, list[Value]]

_NO_SUCH_AXES = (
    "OpenSeesPy cannot give a 2D zero-length element the local axes that this -orient asks for. "
    "Choose two vectors in the model's plane, with y 90 degrees anticlockwise from x"
)


def zero_length(builder: Builder, kind: str, *values: Value) -> None:
    tag, *nodes = take(values, 3)
    count = len(leading_integers(values[4:]))
    if values[3] != "-mat" or values[4 + count] not in ("-dir", "-dof"):
        raise ValueError("`element zeroLength` needs -mat with its tags, and then -dir")
    options = _options(builder, kind, values[5 + 2 * count :], {"-dampMats": count, "-damp": 1})
    springs = {"-mat": take(values[4:], count), "-dir": take(values[5 + count :], count)}
    if "-dampMats" in options:
        springs["-dampMats"] = options.pop("-dampMats")
    groups = [list(range(count))]
    if _oriented(builder, nodes, springs["-dir"], options) is None:
        # One element cannot have the axes of all its springs, so each spring gets its own.
        groups = [[spring] for spring in range(count)]
    tags = [tag, *(builder.spare_tag() for _ in groups[1:])]
    for own_tag, group in zip(tags, groups, strict=True):
        own = {flag: [given[spring] for spring in group] for flag, given in springs.items()}
        oriented = _oriented(builder, nodes, own["-dir"], options)
        if oriented is None:
            raise Refused(_NO_SUCH_AXES)
        builder.call("element", kind, own_tag, *oriented[0], *with_flags(own | oriented[1]))
    if tags[1:]:
        builder.model.companions[tag] = tags[1:]


def zero_length_section(builder: Builder, kind: str, *values: Value) -> None:
    tag, *nodes, section = take(values, 4)
    directions = [1, 3] if section in builder.model.linear_in_shear else [1, 2, 3]
    oriented = _oriented(builder, nodes, directions, _options(builder, kind, values[4:], {}))
    if oriented is None:
        raise Refused(_NO_SUCH_AXES)
    builder.call("element", kind, tag, *oriented[0], section, *with_flags(oriented[1]))


def _options(
    builder: Builder, kind: str, values: Sequence[Value], counts: dict[str, int]
) -> Options:
    words = list(values)
    if "-orient" in words and kind == "zeroLength":
        # Tcl OpenSees skips the word that follows the six numbers.
        after = words.index("-orient") + 7
        if words[after : after + 1] and str(skipped := words.pop(after)).startswith("-"):
            builder.warn(
                f"Tcl OpenSees ignores {skipped} directly after the -orient of a zeroLength "
                "element, and so do we",
                "Put it before -orient if it should have an effect",
            )
    if "-doRayleigh" in words:
        after = words.index("-doRayleigh") + 1
        if not leading_integers(words[after:]):
            words.insert(after, 1)
    return builder.options("element", words, {"-orient": 6, "-doRayleigh": 1, **counts})


def _oriented(
    builder: Builder, nodes: list[Value], directions: Sequence[Value], options: Options
) -> tuple[list[Value], Options] | None:
    """The order of nodes and the options that deform each spring as Tcl does, if there are any."""
    if builder.ndm != 2 or "-orient" not in options:
        return nodes, options
    x, y = np.array([number(value) for value in options["-orient"]], dtype=float).reshape(2, 3)
    z = np.cross(x, y)
    if not z.any():
        raise ValueError("the two vectors of -orient are parallel. Give two different directions")
    x, y, z = (axis / np.linalg.norm(axis) for axis in (x, np.cross(z, x), z))
    # Only the part of an axis that lies along the model's freedoms deforms the spring.
    wanted = {1: x[:2], 2: y[:2], 3: z[2:], 6: z[2:]}
    axis = x[:2] if 1 in directions or 2 not in directions else np.array([y[1], -y[0]])
    axis = axis / np.linalg.norm(axis) if axis.any() else np.array([1.0, 0.0])
    for order, sense in ((1, 1), (-1, 1), (-1, -1), (1, -1)):
        a, b = (float(part) + 0.0 for part in sense * axis)
        got = {1: np.array([a, b]), 2: np.array([-b, a]), 3: np.ones(1), 6: np.ones(1)}
        if all(np.allclose(order * got[d], wanted[d]) for d in got if d in directions):
            return nodes[::order], options | {"-orient": [a, b, 0.0, 0.0 - b, a, 0.0]}
    return None
