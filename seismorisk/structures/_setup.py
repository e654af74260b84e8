"""What the first build of a model finds out, and every later analysis of it then uses."""

from dataclasses import dataclass
from typing import Any

Handler = tuple[Any, ...]
"""The arguments of OpenSees's `constraints` command."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where the floors are, in the model's own unit of length."""

    nodes: tuple[int, ...]
    """From the lowest up. An isolation level has a node below it and a node above it."""
    levels: tuple[float, ...]
    g: float
    direction: int = 1
    vertical: int | None = 2
    """None for a stick, whose coordinates need not be heights."""
    isolated: tuple[int, ...] = ()
    """The places in `nodes` of those that lie below an isolation level."""
    accelerometers: tuple[int, ...] = ()
    """Where each level's acceleration is read, if not at `nodes`."""

    @property
    def stories(self) -> list[int]:
        """The places in `nodes` of those that lie below a story."""
        return [place for place in range(len(self.nodes) - 1) if place not in self.isolated]

    @property
    def floors(self) -> list[int]:
        """The places in `nodes` of the base and the floors, for which results are given."""
        return [*self.stories, len(self.nodes) - 1]

    @property
    def story_heights(self) -> list[float]:
        return [self.levels[place + 1] - self.levels[place] for place in self.stories]


@dataclass(frozen=True, kw_only=True)
class Setup:
    layout: Layout
    handler: Handler = ("Plain",)
    round_off: float = 0.0
    """The unbalanced force that rounding alone can leave when the model has swayed far."""
    stiffness_error: float = 0.0
    """The share of the lateral stiffness that rounding loses."""
