"""Keeping the libraries that a script uses from drawing, waiting or writing by themselves."""

import contextlib
import importlib
import os
import re
import time
import webbrowser
from collections.abc import Callable
from typing import Any

from seismorisk.engines.script._python import _processes
from seismorisk.engines.script._python._patches import Patches
from seismorisk.engines.script._session import Session


class Libraries:
    """Importing one takes time, so it is prepared only when the script's text names it."""

    def __init__(self, session: Session, patches: Patches) -> None:
        self._session, self._patches = session, patches
        self._waiting: dict[str, Callable[[], None]] = {
            r"matplotlib|pylab|\.plot\b|\.hist\b": self._matplotlib,
            "h5py": self._h5py,
            "sqlite3": self._sqlite,
            "multiprocessing|concurrent": lambda: _processes.work_in_turn(patches),
            "joblib": self._joblib,
        }
        patches.skip(time, "sleep")
        patches.skip(webbrowser, "open", "open_new", "open_new_tab")
        _processes.refuse_programs(session, patches)

    def prepare_for(self, text: str) -> None:
        for names in [names for names in self._waiting if re.search(names, text)]:
            with self._session.files.direct(), contextlib.suppress(ImportError):
                self._waiting.pop(names)()

    def _matplotlib(self) -> None:
        import matplotlib
        import matplotlib.animation
        import matplotlib.pyplot as plt
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        def leave_out(*arguments: Any, **options: Any) -> None:
            self._session.leave_out("its plots")

        def save(real: Any, figure: Figure, fname: Any, *more: Any, **options: Any) -> None:
            leave_out()
            if isinstance(fname, str | os.PathLike):
                self._session.files.for_writing(fname).touch()

        patches = self._patches
        patches.enter_context(matplotlib.rc_context())
        plt.switch_backend("agg")
        patches.callback(plt.close, "all")
        patches.wrap(plt, "show", leave_out)
        patches.wrap(Figure, "savefig", save)
        patches.skip(plt, "pause", "switch_backend", "draw", "ion")
        patches.skip(matplotlib, "use")
        patches.skip(matplotlib.style, "use")
        patches.skip(Figure, "show", "tight_layout", "ginput", "waitforbuttonpress")
        patches.skip(FigureCanvasAgg, "draw")
        patches.skip(matplotlib.animation.Animation, "save", "to_jshtml", "to_html5_video")

    def _h5py(self) -> None:
        files = self._session.files

        def start(real: Any, file: Any, name: Any, mode: str = "r", *more: Any, **rest: Any) -> Any:
            if isinstance(name, str | os.PathLike):
                keep = mode in ("a", "r+")
                name = files.for_reading(name) if mode == "r" else files.for_writing(name, keep)
            return real(file, name, mode, *more, **rest)

        self._patches.wrap(importlib.import_module("h5py").File, "__init__", start)

    def _sqlite(self) -> None:
        def connect(real: Any, database: Any, *more: Any, **options: Any) -> Any:
            if database not in ("", ":memory:") and not str(database).startswith("file:"):
                database = self._session.files.for_writing(database, keep=True)
            return real(database, *more, **options)

        self._patches.wrap(importlib.import_module("sqlite3"), "connect", connect)

    def _joblib(self) -> None:
        def call(real: Any, parallel: Any, tasks: Any) -> list[Any]:
            return [function(*arguments, **options) for function, arguments, options in tasks]

        self._patches.wrap(importlib.import_module("joblib").Parallel, "__call__", call)
