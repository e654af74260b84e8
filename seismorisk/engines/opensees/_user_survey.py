"""The first build of a user's model, which finds its floors, checks it and describes it."""

import functools
import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np

from seismorisk.engines import _user_code
from seismorisk.engines._inference import _units
from seismorisk.engines._inference._layout import Given, axes_of, layout_of
from seismorisk.engines._static_results import SURVEYED_MODES, Survey, survey_of
from seismorisk.engines.opensees import _description, _handler, _modal, _slips, _watch
from seismorisk.engines.opensees._constraints import handlers, ties_of
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._geometry import read_geometry
from seismorisk.engines.opensees._gravity import hold_gravity
from seismorisk.engines.opensees._library import commands
from seismorisk.engines.opensees._matrices import Matrices
from seismorisk.engines.opensees._user_build import (
    Defined,
    built_from,
    define,
    described,
)
from seismorisk.errors import InputError
from seismorisk.structures._setup import Handler, Setup
from seismorisk.structures._user_model import Script, UserModel

_MASS_MISMATCH = 0.01


def survey(model: UserModel, engine: dict[str, Any], *, lenient: bool) -> tuple[UserModel, Survey]:
    """Returns the model ready for any worker, less its parameters, which may not be picklable.

    `lenient` holds loose nodes instead of refusing them.
    """
    model = _recorded(model)
    rebuild = functools.partial(_define, model, lenient=lenient)
    defined, loose = rebuild(None)
    model = _user_code.with_helpers(model)
    freedoms, ties, given = Freedoms(), ties_of(defined.calls), _given(model, defined)
    geometry = read_geometry(freedoms, ties, defined.calls)
    direction, vertical = axes_of(geometry, given)
    size = float(np.ptp(geometry.points, axis=0).max()) or sum(given.story_heights or [1.0])
    own, chosen = _handler.choose(rebuild, defined.calls, direction, size)
    assert chosen.sway is not None
    sway, places = np.zeros(len(geometry.tags)), freedoms.along(direction)
    sway[[geometry.row[node] for node in freedoms.node[places].tolist()]] = chosen.sway[places]
    layout, doubt = layout_of(geometry, given, direction, vertical, sway)
    setup = Setup(
        layout=layout,
        handler=chosen.handler,
        round_off=chosen.round_off,
        stiffness_error=chosen.stiffness_error,
    )
    built, matrices = built_from(defined, setup), Matrices(freedoms, chosen.handler)
    found = _modal.modes(matrices, layout, SURVEYED_MODES, with_sway=True)
    _check_inertia(matrices, found)
    damping = _modal.damping_ratios(matrices, found, layout.g)
    warnings = [
        *([doubt] if doubt else []),
        *loose,
        *_slips.of_handler(own, chosen, defined.calls),
        *_slips.of_model(built, geometry, defined.calls),
        *_slips.of_loads(defined.calls, script=not defined.floors),
        *_slips.of_own_eigenvalue(defined.eigenvalue, defined.calls, found.eigen),
        *_slips.of_damping(defined.calls, found.eigen, damping),
    ]
    sketch = _description.sketch(geometry, layout)
    known = survey_of(found.eigen, np.array(layout.story_heights), layout.g, engine, sketch)
    check = _description.check(built, geometry, found, damping, warnings)
    identity = _identity(model, defined, setup)
    if isinstance(script := model._function, Script) and script.recording:
        check["warnings"] = [*script.recording.warnings, *warnings]
        check["left_out"] = list(script.recording.left_out)
        inferred = {"floors": script.floors, "length_unit": script.length_unit}
        check["inferred"] = [name for name, value in inferred.items() if value is None]
        # Samples of this model must not differ in their unit.
        model = replace(model, _function=replace(script, length_unit=_units.unit_of(layout.g)))
    check["fast_unsupported"] = _description.commands_used(defined.calls)
    return replace(model, _parameters={}, _setup=setup), replace(
        known, identity=identity, check=check
    )


def digest(defined: Defined) -> str:
    """Source that a worker on another machine cannot look up must not count as a difference."""
    floors = described(defined.floors) if defined.floors else {}
    floors["responses"] = list(defined.responses)
    return hashlib.sha256(json.dumps([_watch.as_text(defined.calls), floors]).encode()).hexdigest()


def _recorded(model: UserModel) -> UserModel:
    script = model._function
    if not isinstance(script, Script):
        return model
    from seismorisk.engines.script._record import record_script

    recording = record_script(script.path, model.parameters, seconds=script.seconds)
    for name, text in script.recording.sources.items() if script.recording else ():
        if recording.sources.get(name, text) != text:
            raise InputError(f"{name} was edited while the study ran. Run the study again.")
    return replace(model, _function=replace(script, recording=recording))


def _define(
    model: UserModel, handler: Handler | None, *, lenient: bool
) -> tuple[Defined, list[str]]:
    """Also returns a warning of any loose nodes."""
    defined, ops = define(model), commands()
    used = {node for element in ops.getEleTags() for node in ops.eleNodes(element)}
    used.update(ops.getConstrainedNodes(), ops.getRetainedNodes())
    loose = [node for node in ops.getNodeTags() if node not in used]
    free = {
        node: [
            int(axis + 1 not in ops.getFixedDOFs(node)) for axis in range(len(ops.nodeDisp(node)))
        ]
        for node in loose
    }
    unheld = [node for node in loose if any(free[node])]
    if unheld and not lenient:
        raise InputError(_slips.loose_nodes(unheld))
    for node in unheld:
        ops.fix(node, *free[node])
    hold_gravity(
        defined.calls, handler or handlers(defined.calls)[0], apply_waiting=not defined.floors
    )
    warnings = [f"{_slips.loose_nodes(unheld)} Until then, no analysis can run."] if unheld else []
    # A spare fixed node does no harm, unless it was meant to carry something.
    spare = [n for n in loose if n not in unheld and any([*ops.nodeMass(n), *ops.nodeUnbalance(n)])]
    return defined, [*warnings, *([_slips.loose_nodes(spare)] if spare else [])]


def _given(model: UserModel, defined: Defined) -> Given:
    if floors := defined.floors:
        return Given(
            nodes=floors.nodes,
            g=float(floors.g),
            g_source=f"g = {floors.g:g} in Floors",
            direction=floors.direction,
            vertical=floors.vertical,
            story_heights=floors.story_heights,
        )
    script = model._function
    assert isinstance(script, Script) and script.recording
    recording = script.recording
    return Given(
        nodes=script.floors,
        g=_units.g_in(script.length_unit) if script.length_unit else None,
        g_source=f"the length unit {script.length_unit}",
        direction=script.direction,
        story_heights=script.story_heights,
        script=True,
        shaken=recording.directions,
        stated_units=_units.stated_units(recording.variables, recording.motion_factors),
    )


def _identity(model: UserModel, defined: Defined, setup: Setup) -> dict[str, Any]:
    found = {"calls": _watch.as_text(defined.calls), "digest": digest(defined)}
    if defined.floors:
        return {**found, "source": defined.source, "floors": described(defined.floors)}
    script, layout = model._function, setup.layout
    assert isinstance(script, Script) and script.recording
    (_, source), *helpers = script.recording.sources.items()
    floors = {key: getattr(layout, key) for key in ("nodes", "levels", "g", "direction")}
    return {**found, "source": source, "helpers": dict(helpers), "floors": floors}


def _check_inertia(matrices: Matrices, found: _modal.Modal) -> None:
    first = int(found.eigen.excited[0])
    eigenvalue = (2 * np.pi / found.eigen.periods[first]) ** 2
    if (mismatch := matrices.mass_mismatch(found.vectors[first], eigenvalue)) > _MASS_MISMATCH:
        raise InputError(
            "OpenSees gives some of its elements inertia forces that do not match their mass, "
            f"which changes the first mode by {mismatch:.0%}. Put that mass on the nodes instead."
        )
