"""Every command of Tcl OpenSees, and what is done with it."""

import functools
from collections.abc import Callable
from typing import Any

from seismorisk.engines.script._tcl import (
    _analysis,
    _components,
    _damping,
    _loads,
    _nodes,
    _sections,
)
from seismorisk.engines.script._tcl._builder import Builder
from seismorisk.engines.script._tcl._interpreter import PYTHON
from seismorisk.engines.script._tcl._words import Refused, Value, values_of

_UNCHANGED_PARTS = """
    fixX fixY fixZ equalDOF equalDOF_Mixed imposedMotion
    imposedSupportMotion limitCurve stiffnessDegradation strengthDegradation unloadingRule
    parameter addToParameter updateParameter updateMaterialStage
"""
_UNCHANGED = """
    loadConst setTime reset initialize domainChange record reactions modalDamping modalDampingQ
    setElementRayleighDampingFactors setElementRayleighFactors setCreep setNodeCoord
    setNodeDisp setNodeVel setNodeAccel InitialStateAnalysis updateElementDomain
    responseSpectrumAnalysis modalProperties database save restore version systemSize
    getTime getLoadFactor getNodeTags getEleTags getNumElements getCrdTransfTags getParamTags
    getParamValue getFixedNodes getFixedDOFs getConstrainedNodes getConstrainedDOFs
    getRetainedNodes getRetainedDOFs getEleClassTags getEleLoadClassTags getEleLoadTags
    getEleLoadData getNodeLoadTags getNodeLoadData getNDM getNDF
    nodeDisp nodeVel nodeAccel nodeReaction nodeUnbalance nodeEigenvector nodeResponse nodeMass
    nodeDOFs nodeBounds nodePressure eleForce eleDynamicalForce eleResponse eleNodes eleType
    sectionForce sectionDeformation sectionStiffness sectionFlexibility sectionLocation
    sectionWeight sectionTag sectionDisplacement basicDeformation basicForce basicStiffness
    testNorm testNorms testIter numIter numFact totalCPU solveCPU accelCPU sdfResponse
"""
_OUTPUT = (
    "recorder printModel printA printB logFile convertBinaryToText convertTextToBinary stripXML"
)
_NOTHING = """
    vup vpn vrp prp viewWindow plane port projection fill display clearImage saveImage video play
    playback after vwait barrier start stop setPrecision setMaxOpenFiles defaultUnits build printGID
    algorithmRecorder wipeReliability
"""
_REFUSED = """
    block2D block3D mesh remesh mp ShallowFoundationGen PySimple1Gen TzSimple1Gen loadPackage
    damageModel cyclicModel yieldSurface_BC ysEvolutionModel plasticMaterial Hfiber
    updateMaterials reliability optimization send recv partition recorderValue searchPeerNGA
"""
_SETTINGS = "constraints numberer system test algorithm integrator"


def _unchanged(name: str, builder: Builder, *values: Value) -> Any:
    return builder.call(name, *values)


def _refused(name: str, builder: Builder, *values: Value) -> None:
    raise Refused(
        f"`{name}` is not supported in a Tcl script. "
        "Do without it, or write the model for OpenSeesPy"
    )


def _each(names: str, function: Callable[..., Any]) -> dict[str, Callable[..., Any]]:
    return {name: functools.partial(function, name) for name in names.split()}


# The commands that exist in Tcl only after `model`.
_PARTS: dict[str, Callable[..., Any]] = {
    **_each(_UNCHANGED_PARTS, _unchanged),
    **_each("uniaxialMaterial nDMaterial", _components.component),
    **_each(" ".join(_components.FORGOTTEN), _components.component),
    "node": _nodes.node,
    "fix": _nodes.fix,
    "mass": _nodes.mass,
    "rigidLink": _nodes.rigid_link,
    "rigidDiaphragm": _nodes.rigid_diaphragm,
    "element": _components.element,
    PYTHON + "section": _sections.section,
    PYTHON + "end_section": _sections.end_section,
    "patch": _sections.patch,
    "layer": _sections.layer,
    "fiber": _sections.fiber,
    "timeSeries": _loads.time_series,
    PYTHON + "pattern": _loads.pattern,
    PYTHON + "end_pattern": lambda builder: None,
    "groundMotion": _loads.ground_motion,
    "eleLoad": _loads.element_load,
    "sp": _loads.imposed_displacement,
}
_ALL: dict[str, Callable[..., Any]] = {
    **_PARTS,
    **_each(_UNCHANGED, _unchanged),
    **_each(_OUTPUT, _analysis.output),
    **_each(_SETTINGS, _analysis.setting),
    **_each(_NOTHING, lambda *values: None),
    **_each(_REFUSED, _refused),
    "model": _nodes.model,
    "wipe": _nodes.wipe,
    "load": _loads.load,
    "rayleigh": _damping.rayleigh,
    "region": _damping.region,
    "analysis": _analysis.analysis,
    "wipeAnalysis": _analysis.wipe_analysis,
    "analyze": _analysis.analyze,
    "eigen": _analysis.eigen,
    "remove": _analysis.remove,
    "setParameter": _analysis.set_parameter,
    "print": functools.partial(_analysis.output, "printModel"),
    "nodeCoord": _analysis.node_coordinate,
    "localForce": _analysis.local_force,
    "getPID": _analysis.process_number,
    "getNP": lambda builder: 1,
}
NAMES = tuple(_ALL)


def run(builder: Builder, name: str, *words: str) -> Any:
    if name in _PARTS and not builder.model.started:
        _nodes.start(builder)
    try:
        return _ALL[name](builder, *values_of(words))
    except (IndexError, TypeError) as error:
        if isinstance(error, TypeError) and "positional argument" not in str(error):
            raise
        shown = " ".join([name.removeprefix(PYTHON), *words[:3]])
        raise ValueError(
            f"`{shown}` has the wrong number of arguments. Compare it with the OpenSees manual"
        ) from None
