"""Building a user's model in OpenSees, by calling their function or replaying their script."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seismorisk.engines import _user_code
from seismorisk.engines.opensees import _watch
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._constraints import ties_of
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._library import commands
from seismorisk.errors import InputError, SeismoriskError
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Setup
from seismorisk.structures._user_model import Floors, Script, UserModel

_MOTIONS = ("UniformExcitation", "MultipleSupport", "MultiSupport", "MultipleSupportExcitation")


@dataclass(frozen=True)
class Defined:
    """The user's model, as their own commands leave it."""

    calls: Sequence[Command]
    eigenvalue: float | None
    """The first one that the user's own `eigen` gave."""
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
                defined = Defined(calls.made, script.recording.eigenvalue)
            else:
                function, source = _user_code.function_of(model)
                floors = _checked(function(**model.parameters), calls)
                defined = Defined(calls.made, calls.eigenvalue, floors, source)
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


def built_from(defined: Defined, setup: Setup) -> Built:
    return Built(
        setup,
        Freedoms(),
        ties_of(defined.calls),
        ours=False,
        responses=defined.responses,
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
