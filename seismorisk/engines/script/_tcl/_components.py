"""Elements, materials and the other parts of a model that have a type and a tag.

Most types have one parser for both languages, so their arguments pass unchanged.
"""

from collections.abc import Callable

from seismorisk.engines.script._tcl import _beams, _springs
from seismorisk.engines.script._tcl._builder import Builder
from seismorisk.engines.script._tcl._words import Refused, Value, flattened
from seismorisk.structures._recording import Command

_ALIASES = {
    "element": {
        "elasticBeam": "elasticBeamColumn",
        "TPFbearing": "TFP",
        "TPF": "TFP",
        "MultiFPB2d": "MultiFP2d",
        "RJWatsonBearing": "RJWatsonEqsBearing",
        "EQSBearing": "RJWatsonEqsBearing",
        "elastomericBearingBW": "elastomericBearingBoucWen",
        **dict.fromkeys(("SFPBearing", "SPFBearing", "singlePFBearing"), "singleFPBearing"),
    },
    "uniaxialMaterial": {
        "Hardening2": "Hardening",
        "PinchingLimitState": "PinchingLimitStateMaterial",
    },
    "nDMaterial": {
        "InitStressMaterial": "InitStress",
        "PlasticDamageConcrete": "PlasticDamageConcrete3d",
    },
    "geomTransf": {"LinearWithPDelta": "PDelta"},
    "frictionModel": {
        "Constant": "Coulomb",
        "VDependent": "VelDependent",
        "VDependentMultiLinear": "VelDepMultiLinear",
        "VNDependent": "VelNormalFrcDep",
        "VPDependent": "VelPressureDep",
    },
}
# Their Tcl arguments differ from OpenSeesPy's, which could take them for something else.
_NOT_TRANSLATED = {
    "gradientInelasticBeamColumn", "dispBeamColumnInt", "dispBeamColumnAsym", "mixedBeamColumnAsym",
    "dispBeamColumnThermal", "forceBeamColumnThermal", "forceBeamColumnWarping",
    "elasticForceBeamColumnWarping", "dispBeamColumnWithSensitivity",
}  # fmt: skip
# Each language has its own parser for these, and the two have not been compared.
_NOT_COMPARED = {
    "quadUP", "brickUP", "bbarQuadUP", "bbarBrickUP", "9_4_QuadUP", "20_8_BrickUP", "20NodeBrick",
    "zeroLengthRocking", "zeroLengthContact2D", "zeroLengthContact3D", "zeroLengthND", "Joint3D",
    "KikuchiBearing", "YamamotoBiaxialHDR", "multipleNormalSpring", "MNS", "LimitState",
    "PressureIndependMultiYield", "PressureDependMultiYield", "PressureDependMultiYield02",
    "PressureDependMultiYield03", "MultiYieldSurfaceClay", "FluidSolidPorous",
    "enhancedQuad", "bbarQuad", "mixedQuad", "nineNodeMixedQuad", "nineNodeQuad", "quad9n",
    "quad8n", "tri6n", "element2dGNL", "elastic2dGNL", "MultiaxialCyclicPlasticity", "MCP",
    "CapPlasticity", "fTruss",
}  # fmt: skip
# Other builds of OpenSees take more values for these, in other places. OpenSeesPy would read the
# first ones and ignore the rest.
_VALUE_COUNTS = {"IMKBilin": 21, "IMKPeakOriented": 23, "IMKPinching": 25}
_WITH_LISTS = {"Series3D", "Parallel3D"}
# A second `model` command makes Tcl forget these, so scripts define them again.
FORGOTTEN = ("geomTransf", "frictionModel", "beamIntegration", "damping", "hystereticBackbone")


def element(builder: Builder, kind: Value, *values: Value) -> None:
    name = _known_type(builder, "element", kind)
    if name == "twoNodeLink":
        builder.check_nodes("element", values[1:3])
    _ELEMENTS.get(name, _unchanged)(builder, name, *values)
    builder.model.elements.add(values[0])


def component(name: str, builder: Builder, kind: Value, tag: Value, *values: Value) -> None:
    kind = _known_type(builder, name, kind)
    count = _VALUE_COUNTS.get(kind, len(values))
    if len(values) != count:
        raise Refused(
            f"{kind} takes {count} values after its tag in this version of OpenSees, but the "
            f"script gives {len(values)}. It was written for another version, in which they have "
            "other meanings. Rewrite the command as the current OpenSees manual describes it"
        )
    if kind == "ShearPanel" and len(set(values[-17:-2])) > 1:
        raise Refused(
            "OpenSeesPy gives all 15 damage values of ShearPanel the value of the first. "
            "Use Pinching4"
        )
    if name == "uniaxialMaterial" and kind == "Elastic" and len(values) < 3:
        builder.model.linear_materials.add(tag)
    command: Command = (name, kind, tag, *(flattened(values) if kind in _WITH_LISTS else values))
    if name in FORGOTTEN and (earlier := builder.model.definitions.get((name, tag))):
        if earlier != command:
            raise Refused(f"`{name}` {tag} is defined twice, in two ways. Give each its own tag")
        return
    builder.call(*command)
    if name in FORGOTTEN:
        builder.model.definitions[name, tag] = command


def _known_type(builder: Builder, name: str, kind: Value) -> str:
    if kind in _NOT_TRANSLATED:
        raise Refused(
            f"`{name} {kind}` is not supported in a Tcl script. "
            "Use another type, or write the model for OpenSeesPy"
        )
    if kind in _NOT_COMPARED:
        builder.warn(
            f"The arguments of `{name} {kind}` go to OpenSeesPy unchanged, but we have not checked "
            "that it reads them as Tcl does",
            "Compare one result with your own OpenSees",
        )
    return _ALIASES.get(name, {}).get(str(kind), str(kind))


def _unchanged(builder: Builder, kind: str, *values: Value) -> None:
    builder.call("element", kind, *values)


def _truss(builder: Builder, kind: str, *values: Value) -> None:
    """A truss that has a section, in place of an area and a material, is another type."""
    if len(values) in (4, 6, 8, 10):
        kind = "corotTrussSection" if kind.lower() == "corottruss" else "trussSection"
    builder.call("element", kind, *values)


_ELEMENTS: dict[str, Callable[..., None]] = {
    **dict.fromkeys(_beams.OPTIONS, _beams.beam_column),
    **dict.fromkeys(_beams.HINGES, _beams.beam_with_hinges),
    **dict.fromkeys(("truss", "Truss", "corotTruss", "CorotTruss"), _truss),
    "zeroLength": _springs.zero_length,
    "zeroLengthSection": _springs.zero_length_section,
}
