"""Sections. In Tcl, the fibers of a section are commands within its body."""

from seismorisk.engines.script._commands import option
from seismorisk.engines.script._tcl._builder import Builder, Model, with_flags
from seismorisk.engines.script._tcl._words import Refused, Value, number, take
from seismorisk.structures._recording import Command

_FIBER_SECTIONS = {"Fiber": "Fiber", "fiberSec": "Fiber", "NDFiber": "NDFiber"}
_FIBER_OPTIONS = {"-GJ": 1, "-torsion": 1, "-noCentroid": 0}
_NOT_TRANSLATED = ("FiberInt", "FiberAsym", "FiberThermal", "NDFiberWarping", "UCFiber")
_ALIASES = {"Iso2spring": "Isolator2spring"}
# The fibers' own torsion must add nothing to that of an aggregated material. A displacement-based
# element adds the two stiffnesses, and a force-based element adds the two flexibilities.
_NO_STIFFNESS, _NO_FLEXIBILITY = 1e-10, 1e30


def section(builder: Builder, kind: Value, tag: Value, *rest: Value) -> int | None:
    """Returns the place of the body among the arguments, if there is one."""
    if kind in _NOT_TRANSLATED or kind in ("fiberSecAsym", "fiberSecThermal"):
        raise Refused(f"`section {kind}` is not supported. Use `section Fiber`")
    if kind not in _FIBER_SECTIONS:
        command: Command = ("section", _ALIASES.get(str(kind), kind), tag, *rest)
        builder.call(*command)
        if kind == "Aggregator":
            _note_aggregate(builder.model, command)
        elif kind == "Elastic":
            builder.model.linear_in_shear.add(tag)
        return None
    place = 0
    while rest[place] in _FIBER_OPTIONS:
        place += 1 + _FIBER_OPTIONS[str(rest[place])]
    options = builder.options("section", rest[:place], _FIBER_OPTIONS)
    if builder.ndm != 3 or kind == "NDFiber":
        # In 2D, OpenSeesPy sees -noCentroid only if it comes first.
        options = {flag: [] for flag in options if flag == "-noCentroid"}
    builder.model.open_sections.append(
        [("section", _FIBER_SECTIONS[str(kind)], tag, *with_flags(options))]
    )
    return 2 + place


def end_section(builder: Builder) -> None:
    """The fibers wait until now, because a body may define materials and other sections too."""
    head, *parts = builder.model.open_sections.pop()
    parts.sort(key=lambda part: ("fiber", "patch", "layer").index(part[0]))
    if builder.ndm == 3 and head[1] == "Fiber" and not {"-GJ", "-torsion"} & set(head):
        head = (*head[:3], "-GJ", _NO_STIFFNESS, *head[3:])
        builder.model.without_torsion[head[2]] = [head, *parts]
        builder.warn(
            "A 3D fiber section has no -GJ, which only old versions of OpenSees allow",
            "Its torsion comes only from a material that `section Aggregator` adds",
        )
    for command in (head, *parts):
        builder.call(*command)
    if head[1] == "Fiber":
        builder.model.linear_in_shear.add(head[2])


def _note_aggregate(model: Model, command: Command) -> None:
    inner, tag = option(command, "-section"), command[2]
    if inner in model.without_torsion:
        model.without_torsion[tag] = [*model.without_torsion[inner], command]
    shear = option(command[::-1], "Vy")
    is_linear = shear is None or shear in model.linear_materials
    if is_linear and (inner is None or inner in model.linear_in_shear):
        model.linear_in_shear.add(tag)


def for_force_based(builder: Builder, tag: Value) -> Value:
    """The tag of the section that a force-based element must take in place of this one."""
    commands = builder.model.without_torsion.get(tag)
    if commands is None:
        return tag
    if not any(command[1] == "Aggregator" and "T" in command for command in commands):
        raise Refused(
            f"the 3D fiber section {tag} has no torsional stiffness, and versions of OpenSees "
            "differ in what they assume. Add -GJ and its value to `section Fiber`"
        )
    key = ("force-based", tag)
    if key not in builder.model.shared:
        copy = 0
        for command in commands:
            words = list(command)
            if words[0] == "section":
                inner, copy = copy, builder.spare_tag()
                flag, value = ("-section", inner) if inner else ("-GJ", _NO_FLEXIBILITY)
                words[2], words[words.index(flag) + 1] = copy, value
            builder.call(*words)
        builder.model.shared[key] = copy
    return builder.model.shared[key]


def patch(builder: Builder, kind: Value, *values: Value) -> None:
    if kind in ("rect", "rectangular"):
        *counts, y1, z1, y2, z2 = take(values, 7)
        if (number(y2) - number(y1)) * (number(z2) - number(z1)) >= 0:
            _add(builder, ("patch", "rect", *take(values, 7)))
            return
        # OpenSeesPy would put these corners in order, but Tcl does not.
        kind, values = "quad", (*counts, y1, z1, y2, z1, y2, z2, y1, z2)
    if kind in ("quad", "quadr"):
        corners = [number(value) for value in take(values, 11)[3:]]
        y, z = corners[::2], corners[1::2]
        if sum(y[k - 1] * z[k] - y[k] * z[k - 1] for k in range(4)) < 0:
            builder.warn(
                "The corners of a patch go clockwise, so OpenSees gives its fibers a negative area"
            )
        _add(builder, ("patch", "quad", *take(values, 11)))
    elif kind == "circ":
        _add(builder, ("patch", "circ", *take(values, 9)))
    else:
        raise ValueError(f"there is no `patch {kind}`. Use quad, rect or circ")


def layer(builder: Builder, kind: Value, *values: Value) -> None:
    count = 7 if kind == "straight" else 8 if len(values) >= 8 else 6
    _add(builder, ("layer", kind, *take(values, count)))


def fiber(builder: Builder, *values: Value) -> None:
    _add(builder, ("fiber", *take(values, 4)))


def _add(builder: Builder, command: Command) -> None:
    if builder.model.open_sections:
        builder.model.open_sections[-1].append(command)
    else:
        builder.warn(
            f"Tcl OpenSees ignores a `{command[0]}` outside the braces of its section, and so do we"
        )
