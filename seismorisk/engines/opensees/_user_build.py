"""Building a user's model in OpenSees, by calling their function or replaying their script."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seismorisk.engines import _user_code
from seismorisk.engines.opensees import _watch
from seismorisk.engines.opensees._built import Built, new_analysis
from seismorisk.engines.opensees._constraints import handlers, ties_of
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._library import commands
from seismorisk.errors import InputError, SeismoriskError
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Handler, Setup
from seismorisk.structures._user_model import Floors, Script, UserModel

_MOTIONS = ("UniformExcitation", "MultipleSupport", "MultiSupport", "MultipleSupportExcitation")
_GRAVITY_STEPS = 10


@dataclass(frozen=True)
class Defined:
    """The user's model, as their own commands leave it."""

    calls: Sequence[Command]
    floors: Floors | None = None
    source: str = ""
    """Like `floors`, only of a function."""

    @property
    def responses(self) -> Mapping[str, Callable[[], float]]:
        return self.floors.responses if self.floors else {}


def define(model: UserModel, *, loaded: bool = True) -> Defined:
    commands().wipe()
    script = model._function
    try:
        with _watch.watch(skip=frozenset() if loaded else _watch.LOADS) as calls:
            if isinstance(script, Script):
                assert script.recording
                for name, *arguments in script.recording.commands:
                    calls.make(name, getattr(commands(), name), tuple(arguments))
                defined = Defined(calls.made)
            else:
                function, source = _user_code.function_of(model)
                defined = Defined(calls.made, _checked(function(**model.parameters), calls), source)
    except SeismoriskError:
        raise
    except (Exception, SystemExit) as error:
        cause = _user_code.explain(error)
        raise _user_code.UserCodeError(f"model {model.name} could not be built: {cause}") from None
    if calls.last_analysis and loaded:
        raise InputError("its gravity analysis did not converge. Check the loads and the supports.")
    if not commands().getNodeTags():
        raise InputError("it has no nodes. Build the model with OpenSeesPy's commands.")
    return defined


def hold_gravity(defined: Defined, handler: Handler) -> None:
    """Apply any loads that a script leaves to its earthquake analysis, then hold all loads."""
    ops, names = commands(), [call[0] for call in defined.calls]
    done = max((k for k, name in enumerate(names) if name in ("analyze", "loadConst")), default=0)
    if not defined.floors and _watch.LOADS.intersection(names[done:]):
        # Loads that were applied and not held must stay at the time that they have reached.
        ramp = names[done] != "analyze"
        if ramp:
            ops.setTime(0.0)
        if not _static(handler, _GRAVITY_STEPS, ramp / _GRAVITY_STEPS):
            raise InputError(
                "it finds no equilibrium under its loads. Check them and the supports."
            )
    elif "analyze" in names and handler != handlers(defined.calls)[0]:
        _static(handler, 1, 0.0)  # this handler may hold what the user's own did not
    ops.loadConst("-time", 0.0)


def built_from(defined: Defined, setup: Setup) -> Built:
    return Built(
        setup,
        Freedoms(),
        ties_of(defined.calls),
        ours=False,
        responses=defined.responses,
        other_handlers=[other for other in handlers(defined.calls) if other != setup.handler],
    )


def described(floors: Floors) -> dict[str, Any]:
    """What a function returned, as plain data."""
    stick = {"story_heights": floors.story_heights} if floors.story_heights else {}
    return {
        "nodes": list(floors.nodes),
        "g": float(floors.g),
        "direction": floors.direction,
        "vertical": floors.vertical,
        **stick,
        "responses": {name: _user_code.source_of(read) for name, read in floors.responses.items()},
    }


def _static(handler: Handler, steps: int, increment: float) -> bool:
    ops = commands()
    new_analysis(handler)
    size = float(np.ptp(np.reshape(ops.nodeBounds(), (2, -1)), axis=0).max())
    ops.test("NormDispIncr", 1e-9 * (size or 1.0), 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", increment)
    ops.analysis("Static")
    return bool(ops.analyze(steps) == 0)


def _checked(floors: object, calls: _watch.Calls) -> Floors:
    if not isinstance(floors, Floors):
        raise InputError(
            f"the function returned {type(floors).__name__}. End it with "
            "`return seismorisk.Floors(nodes=[base, ..., roof], g=...)`, or give the whole file as "
            "the model, with no function name."
        )
    for call in calls.made:
        if call[0] == "pattern" and call[1] in _MOTIONS:
            raise InputError(
                f"the function applies a ground motion ({call[1]}). Remove it: each run adds one."
            )
    if calls.last_analysis is None and any(call[0] in _watch.LOADS for call in calls.made):
        raise InputError(
            "the function defines loads but never applies them. Run the gravity analysis in it, "
            "then call ops.loadConst('-time', 0.0)."
        )
    for name, read in floors.responses.items():
        with _watch.watch():  # what a response asks of OpenSees is no part of the model
            value = read()
        if np.ndim(value) != 0 or value is None:
            raise InputError(
                f"response {name!r} gave {value!r}. Return one number, such as ops.eleForce(7, 2)."
            )
    return floors
