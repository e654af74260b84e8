"""Running a whole OpenSeesPy script as `python script.py` would, with no effect outside."""

from seismorisk.engines.script._python._run import run_python

__all__ = ["run_python"]
