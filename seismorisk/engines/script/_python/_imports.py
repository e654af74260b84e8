"""What a script's `import` gives: OpenSeesPy by any of its names, and no plotting tools."""

import builtins
import dis
import importlib.util
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from types import ModuleType
from typing import Any

from seismorisk.engines.opensees._library import opensees
from seismorisk.engines.script._session import Session

_OPENSEES = re.compile(r"(opensees(py(linux|win|mac)?)?)(\.opensees(py)?)?")
_ONLY_SHOWS = re.compile(
    r"(opsvis|ops_vis|vfo|openseespyvis|Get_Rendering|openseespy\w*\.postprocessing"
    r"|opstool\.(vis|post)|seaborn|plotly|bokeh|pyvista|mayavi|vedo|scienceplots|IPython|winsound)"
    r"(\.|$)"
)


class Nothing:
    """Takes any call that draws or prints. It is not a number, so it cannot enter a model."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "tolist":
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: Any, **options: Any) -> "Nothing":
        return self

    __getitem__ = __setitem__ = __enter__ = __call__

    def __exit__(self, *error: Any) -> None:
        return None

    def __iter__(self) -> Iterator["Nothing"]:
        """For `figure, axes = plot()`. A loop over it might be meant to build something."""
        caller = sys._getframe(1)
        operation, count = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        if dis.opname[operation] != "UNPACK_SEQUENCE":
            raise TypeError(f"the script loops over {self!r}")
        return iter([self] * count)

    def __repr__(self) -> str:
        return "the result of a plotting call, which is left out"


class _Plotting(Nothing):
    __all__ = (
        "plot_model", "plot_modeshape", "plot_mode_shape", "plot_deformedshape", "plot_defo",
        "plot_fiber_section", "plot_fiberResponse2D", "animate_deformedshape", "createODB",
        "saveFiberData2D", "fib_sec_list_to_cmds", "get_ipython", "display", "clear_output",
    )  # fmt: skip

    def __getattr__(self, name: str) -> Any:
        return _build_fiber_section if name == "fib_sec_list_to_cmds" else super().__getattr__(name)


def _build_fiber_section(rows: Iterable[Sequence[Any]]) -> None:
    """The one function of opsvis that builds a model. Each row is an OpenSees command."""
    for name, *arguments in rows:
        getattr(opensees(), name)(*arguments)


class _Progress(Nothing):
    """A progress bar of tqdm, where that is not installed."""

    def __init__(self, items: Iterable[Any] = (), *arguments: Any, **options: Any) -> None:
        self._items: Iterable[Any] = options.get("iterable", items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)


class _Package(ModuleType):
    """A package whose parts are imported, or left out, when the script uses them."""

    def __init__(self, name: str, importer: "Importer") -> None:
        super().__init__(name)
        self._importer = importer

    def __getattr__(self, name: str) -> Any:
        substitute = self._importer.substitute(f"{self.__name__}.{name}")
        if substitute is not None:
            return substitute
        if _OPENSEES.fullmatch(self.__name__) and name != "preprocessing":
            names = [n for n in vars(opensees()) if not n.startswith("_")]
            return names if name == "__all__" else getattr(opensees(), name)
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self._importer.real(self.__name__, None, None, (name,), 0), name)


class Importer:
    """Takes the place of `__import__` in the script's own code."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def __call__(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        if level:
            return self.real(name, globals, locals, fromlist, level)
        module = self.substitute(name)
        if module is None:
            module = self.real(name, globals, locals, fromlist, level)
        return module if fromlist else self.substitute(name.partition(".")[0]) or module

    def real(self, *arguments: Any) -> Any:
        # A library may keep caches, or run programs, when it is first imported.
        with self._session.files.direct():
            return builtins.__import__(*arguments)

    def substitute(self, name: str) -> Any:
        if _ONLY_SHOWS.match(name):
            self._session.leave_out("its plots")
            return _Plotting()
        if found := _OPENSEES.fullmatch(name):
            return opensees() if found[4] else _Package(name, self)
        if name == "opstool":
            return _Package(name, self)
        if name.partition(".")[0] == "tqdm" and not importlib.util.find_spec("tqdm"):
            module = ModuleType(name)
            vars(module).update(tqdm=_Progress, trange=lambda *ends, **options: range(*ends))
            return module
        return None
