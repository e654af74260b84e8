"""The model's dimensions, and its nodes, supports and masses."""

from seismorisk.engines.script._tcl._builder import Builder, Model, with_flags
from seismorisk.engines.script._tcl._words import Refused, Value, integer, number, take

_BUILDERS = ("basic", "Basic", "BasicBuilder", "basicBuilder")
_DEFAULT_FREEDOMS = {1: 1, 2: 3, 3: 6}


def model(builder: Builder, kind: Value, *rest: Value) -> None:
    if kind not in _BUILDERS:
        raise Refused(f"`model {kind}` is not supported. Use `model basic`")
    flags = [value.lower() if isinstance(value, str) else value for value in rest]
    options = builder.options("model", flags, {"-ndm": 1, "-ndf": 1})
    ndm = integer(options.get("-ndm", [0])[0])
    if ndm not in _DEFAULT_FREEDOMS:
        raise ValueError("`model` needs -ndm 1, -ndm 2 or -ndm 3")
    builder.ndm, builder.ndf = ndm, integer(options.get("-ndf", [0])[0]) or _DEFAULT_FREEDOMS[ndm]
    start(builder)


def start(builder: Builder) -> None:
    """Tcl keeps its dimensions through `wipe`, but each recorded model needs its own `model`."""
    if not builder.ndm:
        raise ValueError(
            "there is no model yet. Give the script that starts with `model basic`, "
            "or source that script first"
        )
    builder.call("model", "basic", "-ndm", builder.ndm, "-ndf", builder.ndf)
    builder.model.started = True


def wipe(builder: Builder, *rest: Value) -> None:
    builder.call("wipe")
    builder.model = Model()


def node(builder: Builder, tag: Value, *values: Value) -> None:
    coordinates, rest = take(values, builder.ndm), values[builder.ndm :]
    own = rest[:2] if rest[:1] == ("-ndf",) else ()
    ndf = integer(own[1]) if own else builder.ndf
    counts = {"-mass": ndf, "-disp": ndf, "-vel": ndf, "-dispLoc": builder.ndm}
    options = builder.options("node", rest[len(own) :], counts)
    builder.call("node", tag, *coordinates, *own, *with_flags(options))
    builder.model.freedoms[tag] = ndf


def fix(builder: Builder, tag: Value, *flags: Value) -> None:
    """Tcl takes any count of flags, and only warns of a missing node or a freedom fixed twice."""
    fixed = {freedom for freedom, flag in enumerate(flags, 1) if integer(flag)}
    ndf = builder.freedoms(integer(tag))
    if not ndf:
        builder.warn("`fix` names a node that does not exist, so it does nothing")
        return
    fixed -= set(builder.call("getFixedDOFs", tag))
    new = [int(freedom in fixed) for freedom in range(1, ndf + 1)]
    if any(new):
        builder.call("fix", tag, *new)


def mass(builder: Builder, tag: Value, *values: Value) -> None:
    masses = per_freedom(builder, "mass", tag, values)
    # OpenSeesPy reads as many values as the last `model` command says, whatever the node has.
    if len(masses) != builder.ndf:
        builder.call("model", "basic", "-ndm", builder.ndm, "-ndf", len(masses))
    builder.call("mass", tag, *masses)
    if len(masses) != builder.ndf:
        start(builder)


def rigid_link(builder: Builder, kind: Value, *nodes: Value) -> None:
    builder.check_nodes("rigidLink", take(nodes, 2))
    builder.call("rigidLink", kind, *nodes[:2])


def rigid_diaphragm(builder: Builder, normal: Value, retained: Value, *nodes: Value) -> None:
    """OpenSees only prints a warning for a node that it leaves out of the diaphragm."""
    builder.check_nodes("rigidDiaphragm", [retained])
    present = [node for node in nodes if builder.freedoms(integer(node))]
    if len(present) < len(nodes):
        builder.warn("`rigidDiaphragm` names a node that does not exist, so it is left out")
    planes = (builder.call("nodeCoord", node, normal) for node in (retained, *present))
    if builder.ndm == 3 and len(set(planes)) > 1:
        builder.warn(
            "`rigidDiaphragm` names a node that is not exactly in the plane of its retained node, "
            "so OpenSees leaves it out"
        )
    if present:
        builder.call("rigidDiaphragm", normal, retained, *present)


def per_freedom(builder: Builder, name: str, tag: Value, values: tuple[Value, ...]) -> list[float]:
    """One value for each freedom of a node. OpenSees would drop a load of any other length."""
    numbers = [number(value) for value in values]
    builder.check_nodes(name, [integer(tag)])
    ndf = builder.freedoms(tag)
    if len(numbers) < ndf or any(numbers[ndf:]):
        raise Refused(
            f"`{name}` gives {len(numbers)} values, but node {tag} has {ndf} degrees of freedom. "
            "Give one value for each"
        )
    if len(numbers) > ndf:
        builder.warn(
            f"`{name}` has more values than its node has degrees of freedom",
            "We drop the extra zeros as OpenSees 2 did, but newer versions drop the whole command",
        )
    return numbers[:ndf]
