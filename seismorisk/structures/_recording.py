"""What one run of a user's whole script leaves: the OpenSees commands that build its model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Command = tuple[Any, ...]
"""The name of an OpenSeesPy function, then its arguments as plain numbers and text."""


@dataclass(frozen=True, kw_only=True)
class Recording:
    commands: tuple[Command, ...] = field(repr=False)
    """Called in order after `wipe`, they build the model with its gravity and its damping."""
    sources: Mapping[str, str] = field(repr=False)
    """The text of the script, then of each file that it imports or sources, by relative path."""
    variables: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The script's top-level numbers and lists of numbers, as each was first set."""
    directions: tuple[int, ...] = ()
    """The freedoms that the script itself shakes or, if it shakes none, pushes."""
    motion_factors: tuple[float, ...] = ()
    """What the script multiplies its own ground motion by. It is often g."""
    eigenvalue: float | None = None
    """The first one that the script's latest `eigen` gave."""
    left_out: tuple[str, ...] = ()
    """The parts of the script that are not kept, such as "its pushover (frame.tcl, line 80)"."""
    warnings: tuple[str, ...] = ()
