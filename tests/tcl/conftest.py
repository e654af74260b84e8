import pickle

import pytest

from seismorisk.engines._process import Worker
from seismorisk.errors import SeismoriskError


@pytest.fixture(scope="session")
def in_worker():
    worker = Worker("tests.tcl.worker")

    def call(action, *arguments):
        with pytest.MonkeyPatch.context() as patch:
            # A change in the environment would start a new worker for each test.
            patch.delenv("PYTEST_CURRENT_TEST")
            result = worker.call(pickle.dumps((action, arguments)), 60)[0]
        if isinstance(result, SeismoriskError):
            raise result
        return result

    yield call
    worker.close()


@pytest.fixture
def write(tmp_path):
    """Save `text` as frame.tcl, with other files. No script may change any of them."""
    saved = {}

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def save(text, files=None):
        assert not saved or contents() == saved
        for name, content in {"frame.tcl": text, **(files or {})}.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        saved.update(contents())
        return tmp_path / "frame.tcl"

    yield save
    assert contents() == saved


@pytest.fixture
def record(in_worker, write):
    return lambda text, files=None, **variables: in_worker("record", write(text, files), variables)


@pytest.fixture
def run(in_worker, write):
    """The script's variables, sources and warnings, and the details of its error if it has one."""
    return lambda text, files=None, seconds=20.0: in_worker("run", write(text, files), seconds)
