"""Beam-columns with sections. Tcl describes their integration points within the element."""

from collections.abc import Sequence

from seismorisk.engines.script._tcl._builder import Builder, with_flags
from seismorisk.engines.script._tcl._sections import for_force_based
from seismorisk.engines.script._tcl._words import Refused, Value, flattened, integer, number, take

_FORCE_BASED = {"-mass": 1, "-iter": 2, "-subdivide": 2, "-damp": 1}
# The options that Tcl passes on to each type of element.
OPTIONS = {
    "forceBeamColumn": _FORCE_BASED,
    "nonlinearBeamColumn": _FORCE_BASED,
    "dispBeamColumn": {"-mass": 1, "-cMass": 0, "-damp": 1},
    "elasticForceBeamColumn": {"-mass": 1},
    "timoshenkoBeamColumn": {"-mass": 1},
    "forceBeamColumnCBDI": {"-mass": 1},
    "forceBeamColumnCSBDI": {"-mass": 1},
    "dispBeamColumnNL": {"-mass": 1},
}
HINGES = {
    "beamWithHinges": "HingeRadau",
    "beamWithHinges1": "HingeMidpoint",
    "beamWithHinges2": "HingeRadauTwo",
    "beamWithHinges3": "HingeRadau",
    "beamWithHinges4": "HingeEndpoint",
}
_ALL_OPTIONS = _FORCE_BASED | {"-cMass": 0, "-lMass": 0, "-integration": 1}
_PLANE_ONLY = ("forceBeamColumnCBDI", "forceBeamColumnCSBDI", "dispBeamColumnNL")
_DISPLACEMENT_BASED = ("dispBeamColumn", "dispBeamColumnNL", "timoshenkoBeamColumn")
_QUADRATURES = ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal", "CompositeSimpson")
_LISTED_POINTS = ("UserDefined", "FixedLocation", "LowOrder", "MidDistance")


def beam_column(builder: Builder, kind: str, *arguments: Value) -> None:
    if kind in _PLANE_ONLY and builder.ndm == 3:
        raise Refused(f"Tcl OpenSees has no 3D `element {kind}`. Use forceBeamColumn")
    values = [f"-{v}" if v in ("cMass", "lMass") else v for v in flattened(arguments)]
    ends, rest = take(values, 3), values[3:]
    first_flag = next((k for k, value in enumerate(rest) if _is_option(value)), len(rest))
    words = take(rest, max(first_flag, 2))
    options = builder.options("element", rest[first_flag:], _ALL_OPTIONS)
    if isinstance(words[1], str) and words[1] != "-sections":
        transformation, integration = words[0], _integration(builder, kind, _named_rule(words[1:]))
        # With a named rule, Tcl reads fewer options.
        for flag in sorted({"-subdivide", "-damp", "-integration"} & set(options)):
            builder.ignored("element", flag)
            del options[flag]
    elif len(words) == 2:
        transformation, integration = words[0], integer(words[1])
    else:
        transformation, rule = _counted_points(builder, kind, words, options)
        integration = _integration(builder, kind, rule)
    kept = {flag: given for flag, given in options.items() if flag in OPTIONS[kind]}
    name = kind.replace("nonlinear", "force")
    builder.call("element", name, *ends, transformation, integration, *with_flags(kept))


def beam_with_hinges(builder: Builder, kind: str, *values: Value) -> None:
    """A force-based element whose middle is an elastic section."""
    count = 11 if builder.ndm == 2 else 14
    tag, first, second, *hinges = take(values, 7)
    *properties, transformation = take(values, count)[7:]
    if "-constHinge" in values:
        raise Refused("-constHinge is not supported. Add the shear with `section Aggregator`")
    known = _FORCE_BASED if builder.ndm == 2 else {"-mass": 1, "-iter": 2}
    # This element has a looser tolerance of its own.
    options = builder.options("element", values[count:], known)
    options.setdefault("-iter", [10, 1e-10])
    middle = builder.shared("section", "Elastic", *properties)
    rule = _integration(builder, kind, [HINGES[kind], *hinges, middle])
    ends = (tag, first, second)
    builder.call("element", "forceBeamColumn", *ends, transformation, rule, *with_flags(options))


def _counted_points(
    builder: Builder, kind: str, words: list[Value], options: dict[str, list[Value]]
) -> tuple[Value, list[Value]]:
    """`count section transformation` or `count -sections section ... transformation`."""
    default = "Legendre" if kind.startswith("dispBeam") else "Lobatto"
    (rule,) = options.get("-integration", [default])
    if rule not in _QUADRATURES:
        builder.ignored("element", f"-integration {rule}")
        rule = default
    count, section, transformation = take(words, 3)
    if section != "-sections":
        return transformation, [rule, section, count]
    *sections, transformation = take(words[2:], integer(count) + 1)
    return transformation, [rule, sections[0], 1] if count == 1 else [rule, count, *sections]


def _named_rule(words: list[Value]) -> list[Value]:
    """OpenSeesPy would take any further number as a sign that the sections are listed."""
    return take(words, 3) if words[0] in _QUADRATURES else words


def _integration(builder: Builder, kind: str, words: Sequence[Value]) -> int:
    rule, *values = words
    if rule in _QUADRATURES:
        sections = range(1, len(values)) if len(values) > 2 else range(1)
    elif rule in _LISTED_POINTS:
        count = integer(values[0])
        sections = range(1, 1 + count)
        if rule == "MidDistance":
            # Only Tcl puts the points in order.
            places = map(number, take(values[1 + count :], count))
            points = sorted(zip(places, values[1 : 1 + count], strict=True))
            values = [count, *(tag for _, tag in points), *(place for place, _ in points)]
    elif rule in HINGES.values() or rule == "ConcentratedCurvature":
        values, sections = take(values, 5), range(0, 5, 2)
    elif rule == "ConcentratedPlasticity":
        values, sections = take(values, 3), range(3)
    elif rule == "UserHinge" and not builder.model.without_torsion:
        sections = range(0)
    else:
        raise Refused(
            f"the integration rule {rule} is not supported. "
            "Use HingeRadau, or give the points and weights with UserDefined"
        )
    if kind not in _DISPLACEMENT_BASED:
        for place in sections:
            values[place] = for_force_based(builder, values[place])
    return builder.shared("beamIntegration", rule, *values)


def _is_option(value: Value) -> bool:
    return isinstance(value, str) and value.startswith("-") and value != "-sections"
