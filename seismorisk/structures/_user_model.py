"""A model that the user's own function or script builds with OpenSees commands."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from seismorisk.errors import InputError
from seismorisk.structures._recording import Recording
from seismorisk.structures._setup import Setup


@dataclass(frozen=True)
class Floors:
    """What a model function returns: where the floors are, and the model's units.

    Parameters
    ----------
    nodes
        One node tag a floor, from the base to the roof. Story heights come from their vertical
        coordinates. An isolation level between two of them is recognised, and is not a story.
    g
        Gravity in the model's units: 386.1 for inches, 9.81 for metres, 9810 for millimetres.
    direction
        The degree of freedom that is shaken.
    vertical
        The coordinate that points up. By default, the one along which the nodes rise.
    responses
        Further responses by name. Each function is called after every step and returns one number
        in the model's units, such as ``lambda: ops.eleForce(7, 2)``.
    story_heights
        In the model's unit of length, for a stick whose coordinates are not heights. An isolation
        level has the height 0.
    """

    nodes: Sequence[int]
    g: float
    direction: int = field(default=1, kw_only=True)
    vertical: int | None = field(default=None, kw_only=True)
    responses: Mapping[str, Callable[[], float]] = field(default_factory=dict, kw_only=True)
    story_heights: Sequence[float] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", floor_nodes(self.nodes))
        object.__setattr__(self, "story_heights", given_heights(self.story_heights))
        try:
            usable_g = math.isfinite(self.g) and self.g > 0
        except TypeError:
            usable_g = False
        if not usable_g:
            raise InputError(f"Floors: g is {self.g}. Give gravity in the model's units.")
        if self.direction not in (1, 2, 3) or self.vertical not in (None, 1, 2, 3):
            raise InputError("Floors: direction and vertical count from 1 to 3")
        for name, read in self.responses.items():
            if not isinstance(name, str) or not callable(read):
                raise InputError(
                    f"Floors: response {name!r} needs a name and a function of no arguments, "
                    "such as lambda: ops.nodeDisp(5, 1)"
                )


def floor_nodes(given: Sequence[int]) -> tuple[int, ...]:
    try:
        nodes = tuple(operator.index(node) for node in given)
    except TypeError:
        raise InputError(f"the floors are {given!r}. Give a list of whole node tags.") from None
    if len(nodes) < 2 or len(set(nodes)) < len(nodes):
        raise InputError(
            "the floors must be two or more different nodes, from the base to the roof"
        )
    return nodes


def given_heights(given: Sequence[float] | None) -> tuple[float, ...] | None:
    if given is None:
        return None
    try:
        heights = () if isinstance(given, str) else tuple(map(float, given))
    except (TypeError, ValueError):
        heights = ()
    if not any(heights) or not all(0 <= height < math.inf for height in heights):
        raise InputError(
            f"the story heights are {given!r}. Give a list of positive numbers, first story first."
        )
    return heights


@dataclass(frozen=True, kw_only=True)
class Script:
    """A whole OpenSees script, and what the user says of it. None is left to be inferred."""

    path: Path
    floors: tuple[int, ...] | None = None
    length_unit: str | None = None
    direction: int | None = None
    story_heights: tuple[float, ...] | None = None
    seconds: float = 60.0
    recording: Recording | None = field(default=None, repr=False)


@dataclass(frozen=True)
class ModelFile:
    """A function in a Python file, held as text so that workers need not see the file."""

    path: Path
    function: str
    source: bytes = field(repr=False)
    helpers: Mapping[str, tuple[str, bytes]] = field(default_factory=dict, repr=False)
    """Path and source of each of the user's modules that the file imports."""


@dataclass(frozen=True)
class Packed:
    """A function on its way to a worker."""

    data: bytes
    source: str


@dataclass(frozen=True)
class UserModel:
    """The user's model function or script, with its arguments. Make one with `load_model`."""

    name: str
    _function: Callable[..., Floors] | ModelFile | Packed | Script = field(repr=False)
    _parameters: Mapping[str, Any] = field(default_factory=dict)
    _setup: Setup | None = field(default=None, repr=False, compare=False)

    @property
    def parameters(self) -> dict[str, Any]:
        """The function's keyword arguments, or the variables that are set in the script."""
        return dict(self._parameters)

    def with_parameters(self, **changes: Any) -> "UserModel":
        """The same model with some keyword arguments or variables changed."""
        return replace(self, _parameters={**self._parameters, **changes}, _setup=None)
