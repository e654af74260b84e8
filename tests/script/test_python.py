"""The many ways in which Python scripts are written."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from seismorisk.errors import InputError
from tests.script.parts import COLUMN, DAMPING, IMPORT, MODEL, SHAKING, given

MODELS = sorted(Path(__file__).with_name("models").glob("*.py"))


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_whole_script_has_the_period_of_its_plain_run(record, in_worker, tmp_path, path):
    without_record = record(path.read_text())
    values = "\n".join(map(str, 0.2 * np.sin(0.2 * np.arange(20))))
    recording = record(path.read_text(), {"record.txt": values})
    assert recording.commands == without_record.commands
    assert recording.warnings == without_record.warnings == ()
    in_worker("run_plainly", tmp_path / "frame.py")
    questions = [("wipeAnalysis",), ("eigen", "-fullGenLapack", 1)]
    _, (eigenvalue,) = in_worker("replay", recording.commands, *questions)
    plain = json.loads((tmp_path / "peaks.json").read_text())["period"]
    assert 2 * math.pi / math.sqrt(eigenvalue) == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize(
    "line",
    [
        "from openseespy import opensees as ops",
        "import openseespy.opensees; ops = openseespy.opensees",
        "import openseespywin.opensees as ops",
        "from openseespymac import opensees as ops",
        "import opensees as ops",
        "import types\nfrom opensees import *\nops = types.SimpleNamespace(**globals())",
        "import argparse; argparse.ArgumentParser().parse_args()\n" + IMPORT,
        IMPORT + "import os; os.system('cls'); os.environ['A'] = 'b'; ops.node = ops.node",
        IMPORT + "from vfo.vfo import *; plot_model()",
        IMPORT + "import io, sys; sys.stdout = io.TextIOWrapper(sys.stdout.buffer); print('a')",
        IMPORT + "import time; time.sleep(1000)",
        IMPORT + "from tqdm import tqdm\nassert [k for k in tqdm([1, 2])] == [1, 2]",
        IMPORT + "import opsvis, vfo.vfo as vfo, opstool as opst\nfig, ax = opsvis.plot_model()\n"
        "ax.set_title('a'); vfo.plot_model(); opst.vis.plotly.plot_model().show()\n"
        "import openseespy.postprocessing.Get_Rendering as old; old.plot_model()",
        IMPORT + "import matplotlib; matplotlib.use('TkAgg')\nimport matplotlib.pyplot as plt\n"
        "plt.plot([1, 2]); plt.savefig('a.png'); plt.pause(1000); plt.show()",
    ],
)
def test_imports_and_plots(record, line):
    assert record(line + MODEL.removeprefix(IMPORT)).commands == record(MODEL).commands


def test_a_section_that_opsvis_builds_is_built(record):
    rows = "[['section', 'Fiber', 5], ['patch', 'rect', 1, 2, 2, 0, 0, 1, 1]]"
    recording = record(f"{MODEL}import opsvis\nopsvis.fib_sec_list_to_cmds({rows})")
    assert given(recording, "patch") == [("rect", 1, 2, 2, 0, 0, 1, 1)]


@pytest.mark.parametrize(
    "line",
    [
        "from Parts.column import *",
        "import sys; sys.path.append('.\\\\parts'); import column",
        "exec(open('parts\\\\Column.py').read())",
        "exec(compile(open('Parts/column.py', 'rb').read(), 'column.py', 'exec'))",
        "import runpy; runpy.run_path('Parts/column.py')",
        "import importlib; importlib.import_module('Parts.column')",
        "import importlib.util as u\ns = u.spec_from_file_location('c', 'Parts/column.py')\n"
        "s.loader.exec_module(u.module_from_spec(s))",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_helpers_are_read_afresh_and_their_variables_can_be_set(record, line, encoding):
    for mass in (10.0, 20.0):
        helper = f"# Béton\n{IMPORT}m = {mass}\n{COLUMN.replace('10.0', 'm')}"
        files = {"Parts/column.py": helper.replace("\n", "\r\n").encode(encoding)}
        recording = record(line, files)
        assert recording.sources == {"frame.py": line, "Parts/column.py": helper}
        assert given(recording, "mass")[0][1] == mass
    assert given(record(line, files, m=7.5), "mass")[0][1] == 7.5


@pytest.mark.parametrize(
    "run",
    [
        "import multiprocessing as mp\nwith mp.Pool(2) as pool: pool.map(job, [1, 2])",
        "import multiprocessing as mp\np = mp.Process(target=job, args=(1,)); p.start()",
        "from concurrent.futures import ProcessPoolExecutor as E\nlist(E(2).map(job, [1, 2]))",
        "from joblib import Parallel, delayed\nParallel(2)(delayed(job)(k) for k in (1, 2))",
    ],
)
def test_the_first_parallel_task_gives_the_model(record, run):
    job = "def job(k):" + ("\n" + MODEL + SHAKING).replace("\n", "\n    ")
    assert record(f"{job}\n{run}").commands == record(MODEL + SHAKING).commands


FILE_WORK = {
    "open": "open('old.txt', 'a').write(' 3'); assert open('old.txt').read() == '1 2 3'",
    "numpy": "np.savetxt('old.txt', [5]); np.save('a', [6])\n"
    "assert np.loadtxt('old.txt') + np.load('a.npy')[0] == 11",
    "pandas": "import pandas as pd; t = pd.DataFrame({'a': [4]}); t.to_csv('out/t.csv')\n"
    "t.to_excel('t.xlsx'); assert pd.read_excel('t.xlsx').a[0] == pd.read_csv('out/t.csv').a[0]",
    "pathlib": "p = Path('new/deep'); p.mkdir(parents=True); (p / 'a').write_text('x')\n"
    "Path('old.txt').unlink(); Path('b').touch()\n"
    "assert sorted(f.name for f in Path().rglob('*') if f.is_file()) == "
    "['a', 'b', 'frame.py', 'kept.txt']",
    "remove": "shutil.rmtree('out'); assert not os.path.exists('out/kept.txt')\n"
    "os.mkdir('out'); assert os.listdir('out') == []",
    "move": "shutil.copy2('old.txt', 'out'); os.rename('out', 'moved'); os.chdir('moved')\n"
    "shutil.copytree('.', '../again'); assert open('../again/old.txt').read() == '1 2'\n"
    "assert sorted(glob.glob('*.txt')) == ['kept.txt', 'old.txt']",
    "temporary": "import tempfile\nwith tempfile.TemporaryDirectory() as d:\n"
    "    Path(d, 'a').write_text('x'); assert os.listdir(d) == ['a']",
    "log": "import logging; logging.basicConfig(filename='old.txt'); logging.error('a')",
    "database": "import sqlite3; sqlite3.connect('a.db').execute('create table t(a)')",
    "module": "Path('made.py').write_text('n = 3'); import made; assert made.n == 3",
    "recorder": "ops.recorder('Node', '-file', 'old.txt', '-node', 2, '-dof', 2, 'disp')\n"
    "ops.record(); ops.remove('recorders'); assert np.loadtxt('old.txt') < 0",
    "OpenSees": "ops.logFile('old.txt'); ops.printModel('-JSON', '-file', 'm.json')\n"
    "ops.printModel('-file', 'out/kept.txt'); ops.database('File', 'db'); ops.save(1)\n"
    "ops.recorder('PVD', 'out', 'disp'); ops.record(); ops.modalProperties('-file', 'old.txt')\n"
    "assert 'nodes' in open('m.json').read()",
}


@pytest.mark.parametrize("work", FILE_WORK.values(), ids=FILE_WORK)
def test_a_script_sees_its_own_changes_to_files_and_the_user_does_not(record, work):
    start = "import glob, os, shutil\nimport numpy as np\nfrom pathlib import Path\n"
    files = {"old.txt": "1 2", "out/kept.txt": "results"}
    assert given(record(start + MODEL + DAMPING + work + SHAKING, files), "rayleigh")[1:]


def test_an_hdf5_file_is_redirected_too(record):
    pytest.importorskip("h5py")
    work = "import h5py\nwith h5py.File('a.h5', 'w') as f: f['m'] = 12.0\n"
    work += "with h5py.File('a.h5') as f: m = f['m'][()]\n"
    assert given(record(work + MODEL.replace("10.0", "m")), "mass")[0][1] == 12.0


def test_a_write_that_cannot_be_redirected_is_refused(record):
    with pytest.raises(InputError, match=r"may not change old\.txt"):
        record("import io; io.FileIO('old.txt', 'w')\n" + MODEL, {"old.txt": "results"})


def test_a_script_may_be_meant_to_run_from_the_folder_above(record):
    text = MODEL.replace("10.0", "float(open('data/mass.txt').read())")
    recording = record(text, {"data/mass.txt": "12"}, name="code/frame.py")
    assert given(recording, "mass")[0][1] == 12.0


def test_a_change_to_the_folder_of_another_computer_gives_a_warning(record):
    assert "does not exist" in record("import os; os.chdir('Q:/Thesis')\n" + MODEL).warnings[0]
