import pickle

import pytest

from seismorisk.engines._process import Worker
from seismorisk.errors import InputError


@pytest.fixture(scope="session")
def in_worker():
    worker = Worker("tests.script.worker")

    def call(action, *arguments):
        with pytest.MonkeyPatch.context() as patch:
            # A change in the environment would start a new worker for each test.
            patch.delenv("PYTEST_CURRENT_TEST")
            return worker.call(pickle.dumps((action, arguments)), 120)[0]

    yield call
    worker.close()


@pytest.fixture
def record(in_worker, tmp_path):
    """Record `text` as frame.py, and check that no file around it changes."""

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def run(text, files=None, *, name="frame.py", seconds=30.0, **variables):
        for file, content in {name: text, **(files or {})}.items():
            (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        before = contents()
        result = in_worker("record", tmp_path / name, variables, seconds)
        assert contents() == before
        if isinstance(result, InputError):
            raise result
        return result

    return run


@pytest.fixture
def tip(in_worker):
    """The displacements of node 2 after the recorded commands."""
    return lambda recording: in_worker("replay", recording.commands, ("nodeDisp", 2))[0]
