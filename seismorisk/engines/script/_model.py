"""What a script does between one `wipe` and the next."""

from collections.abc import Callable
from typing import Any

from seismorisk.engines.opensees._library import commands
from seismorisk.engines.script import _commands, _loading
from seismorisk.engines.script._files import Files
from seismorisk.engines.script._live import Live
from seismorisk.engines.script._log import Log
from seismorisk.engines.script._pretence import Pretence
from seismorisk.engines.script._statics import Statics
from seismorisk.structures._recording import Command


class ScriptModel:
    def __init__(
        self, live: Live, files: Files, pretence: Pretence | None, where: Callable[[], str]
    ) -> None:
        self._live, self._pretence = live, pretence
        self.log = Log()
        self.statics = Statics(self.log, live, pretence, where)
        self.loading = _loading.Loading(self.log, live, files, where)
        self.shaken = False
        self.has_mass = False

    def change(self, command: Command) -> Any:
        """Any command that changes the model, its loads or its analysis."""
        name = command[0]
        if name == "eigen":
            return self.statics.eigen(command)
        if name in _commands.SETTINGS:
            self.statics.setting(command)
        elif name in ("loadConst", "setTime", "reset"):
            self.statics.clock(command)
        elif name in _loading.COMMANDS:
            self.loading.call(command)
        elif name == "remove":
            self._remove(command)
        elif name == "restore":
            # A state that is saved under gravity and restored is the one that is kept anyway.
            if not self.log.count("node"):
                raise ValueError("`restore` cannot be repeated, so build the model with commands")
        elif name == "ShallowFoundationGen":
            raise ValueError(f"{name} writes a file, so run it once and use that file in its place")
        else:
            return self._build(command)
        return None

    def disturb(self, command: Command) -> None:
        """A command that moves the model, and is left out."""
        self.statics.disturbed = True
        self._live.run(command)

    def finish(self) -> None:
        """Learn what can only be learned while the model stands in OpenSees."""
        ops = commands()
        self.log.sort_loads()
        elements = (entry.command for entry in self.log.entries if entry.command[0] == "element")
        self.has_mass = any(any(ops.nodeMass(node)) for node in ops.getNodeTags()) or any(
            _commands.option(element, "-mass", "-rho") for element in elements
        )

    def _remove(self, command: Command) -> None:
        if command[1] in ("loadPattern", "pattern", "timeSeries"):
            self.loading.remove(command)
        elif command[1].startswith("recorder"):
            self._live.run(command)
        elif command[1] != "sp" or command[2:4] not in self.loading.moved_supports:
            self.log.sort_loads()  # while their nodes and elements exist
            self._build(command)

    def _build(self, command: Command) -> Any:
        result = self._live.run(command)
        self.log.add(command, "model")
        if self._pretence:
            self._pretence.note_built(command)
        return result
