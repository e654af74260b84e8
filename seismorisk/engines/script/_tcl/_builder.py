"""What must be remembered about a model in order to translate its next command."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from seismorisk.engines.script._session import Session
from seismorisk.engines.script._tcl._words import Value, take
from seismorisk.structures._recording import Command

# For the objects that have no tag in Tcl. Scripts seldom count this high, and a clash is an error.
_FIRST_SPARE_TAG = 1_900_000_001


@dataclass
class Model:
    """What `wipe` clears."""

    started: bool = False
    freedoms: dict[Value, int] = field(default_factory=dict)
    """The count of each node's degrees of freedom."""
    elements: set[Value] = field(default_factory=set)
    companions: dict[Value, list[Value]] = field(default_factory=dict)
    """The further elements of one that had to be split."""
    linear_materials: set[Value] = field(default_factory=set)
    linear_in_shear: set[Value] = field(default_factory=set)
    """The sections for which the sign of the shear does not matter."""
    regions: set[Value] = field(default_factory=set)
    shared: dict[Command, int] = field(default_factory=dict)
    """The spare tag of each definition that several elements can share."""
    definitions: dict[tuple[str, Value], Command] = field(default_factory=dict)
    series: dict[Value, Value] = field(default_factory=dict)
    """The tag in OpenSeesPy of each of the script's time series."""
    open_sections: list[list[Command]] = field(default_factory=list)
    without_torsion: dict[Value, list[Command]] = field(default_factory=dict)
    """The commands of each 3D fiber section that has no `-GJ`, or of an aggregate of one."""
    settings: dict[str, Command] = field(default_factory=dict)
    spare_tags: "itertools.count[int]" = field(
        default_factory=lambda: itertools.count(_FIRST_SPARE_TAG)
    )


class Builder:
    def __init__(self, session: Session, split: Callable[[str], list[str]]) -> None:
        self.session, self.split = session, split
        self.ndm = self.ndf = 0
        self.model = Model()
        self._warned: set[str] = set()

    def call(self, name: str, *arguments: Any) -> Any:
        return self.session.call(name, *arguments)

    def spare_tag(self) -> int:
        return next(self.model.spare_tags)

    def shared(self, name: str, kind: Value, *arguments: Value) -> int:
        """The tag of an object that Tcl defines within each element."""
        key = (name, kind, *arguments)
        if key not in self.model.shared:
            tag = self.spare_tag()
            self.call(name, kind, tag, *arguments)
            self.model.shared[key] = tag
        return self.model.shared[key]

    def warn(self, text: str, cure: str = "") -> None:
        """Only the first place is named, because a loop may repeat a slip many times."""
        if text not in self._warned:
            self._warned.add(text)
            warning = f"{text} ({self.session.where()})."
            self.session.warn(f"{warning} {cure}." if cure else warning)

    def options(
        self, command: str, values: Sequence[Value], counts: Mapping[str, int]
    ) -> dict[str, list[Value]]:
        """The values of each flag in `counts`. Tcl OpenSees skips any other word."""
        found: dict[str, list[Value]] = {}
        place = 0
        while place < len(values):
            flag = values[place]
            place += 1
            if isinstance(flag, str) and flag in counts:
                found[flag] = take(values[place:], counts[flag])
                place += counts[flag]
            elif isinstance(flag, str) and flag.startswith("-"):
                self.ignored(command, flag)
        return found

    def freedoms(self, node: Value) -> int:
        """How many a node has, or 0 if it does not exist. Some elements add nodes of their own."""
        if node not in self.model.freedoms and node in self.call("getNodeTags"):
            self.model.freedoms[node] = len(self.call("nodeMass", node))
        return self.model.freedoms.get(node, 0)

    def check_nodes(self, command: str, tags: Sequence[Value]) -> None:
        """OpenSees crashes on a missing node in some commands, and skips it in others."""
        for tag in tags:
            if not self.freedoms(tag):
                raise ValueError(f"`{command}` names node {tag}, which does not exist")

    def ignored(self, command: str, flag: Value) -> None:
        self.warn(f"Tcl OpenSees ignores {flag} in this `{command}` command, and so do we")


def with_flags(options: Mapping[str, Sequence[Value]]) -> list[Value]:
    return [word for flag, values in options.items() for word in (flag, *values)]
