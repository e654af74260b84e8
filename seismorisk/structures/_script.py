"""A user's whole OpenSees script as a model."""

import numbers
import os
from collections.abc import Sequence
from pathlib import Path

from seismorisk.errors import InputError
from seismorisk.structures._user_model import Script, UserModel, floor_nodes, given_heights

SCRIPTS = (".py", ".tcl")
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
"""In each unit of length that a script may use."""


def load_script(
    path: str | os.PathLike[str],
    *,
    floors: Sequence[int] | None = None,
    length_unit: str | None = None,
    direction: int | None = None,
    story_heights: Sequence[float] | None = None,
    timeout: float = 60.0,
) -> UserModel:
    """A whole OpenSees script, ``frame.py`` or ``frame.tcl``, as a model.

    The script is run when the model is first used. What is not given here is inferred, and
    `check_model` shows the result. To set the script's variables, use `with_parameters`.

    Parameters
    ----------
    floors
        One node tag for each floor, from the base to the roof.
    length_unit
        ``"m"``, ``"cm"``, ``"mm"``, ``"in"`` or ``"ft"``. Time must be in seconds.
    direction
        The degree of freedom that is shaken. By default, the one that the script shakes or pushes.
    story_heights
        In the model's unit of length, for a stick whose coordinates are not heights. An isolation
        level has the height 0.
    timeout
        Seconds that the script's own code may run before it is taken to loop for ever.
    """
    file = Path(path).expanduser()
    if file.suffix.lower() not in SCRIPTS:
        raise InputError(
            f"{path} is not an OpenSees script (.py or .tcl). Only a script takes floors, a length "
            "unit, a direction or story heights. A function gives them in its Floors."
        )
    if not file.is_file():
        raise InputError(f"cannot read {path}: there is no such file. Check the path.")
    if length_unit not in (None, *METRES):
        raise InputError(f"the length unit is {length_unit!r}; use one of {', '.join(METRES)}")
    if direction not in (None, 1, 2, 3):
        raise InputError(f"the direction is {direction!r}; use 1, 2 or 3")
    if not isinstance(timeout, numbers.Real) or not timeout > 0:
        raise InputError(f"the script's timeout is {timeout!r}; give a positive number of seconds")
    script = Script(
        path=file.resolve(),
        floors=None if floors is None else floor_nodes(floors),
        length_unit=length_unit,
        direction=direction,
        story_heights=given_heights(story_heights),
        seconds=float(timeout),
    )
    return UserModel(file.name, script)
