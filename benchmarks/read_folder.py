"""Reading a folder of 1,000 records, beside an earlier release.

    python benchmarks/read_folder.py PATH_TO_THE_RELEASE [--records N] [--samples N]

Each side runs in its own process, in turn. The time is processor time, the best of three, so
other work on the machine changes it little. Both sides must give the same values.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

READ = """
import hashlib, pathlib, sys, time, warnings
import seismorisk as sr
warnings.simplefilter("ignore")
folder, options = pathlib.Path(sys.argv[1]), {"dt": 0.01, "units": "g"}
load, read = sr.load_suite, sr.read_record
start = time.process_time()
if sys.argv[2] == "whole":
    records = load(folder, **options)
else:
    records = [read(path, **options) for path in sorted(folder.glob("gm[0-9]*"))]
seconds = time.process_time() - start
values = b"".join(record.accel_g.tobytes() + repr(record.dt).encode() for record in records)
print(seconds, hashlib.sha256(values).hexdigest())
"""


def at2(values):
    header = "PEER NGA STRONG MOTION DATABASE RECORD\nQuake, 1/2/1990, Site, 90\n"
    header += f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {values.size}, DT= .0100 SEC\n"
    rows = (values[i : i + 5] for i in range(0, values.size, 5))
    return header + "".join("".join(f"{x:15.7E}" for x in row) + "\n" for row in rows)


def timed(values):
    return "".join(f"{0.01 * i:.2f} {x:.6f}\n" for i, x in enumerate(values))


def bare(values):
    return "".join(f"{x:.6f}\n" for x in values)


# The name of each case, its writer, whether a list of steps lies beside, and how it is read.
CASES = (
    ("PEER AT2", at2, False, "whole"),
    ("time and value", timed, False, "whole"),
    ("one column and a list", bare, True, "whole"),
    ("the same, file by file", bare, True, "each"),
)


def write(folder, text_of, listed, records, samples):
    rng = np.random.default_rng(1)
    for number in range(records):
        values = lfilter([1], [1, -1.5, 0.7], rng.normal(size=samples))
        (folder / f"gm{number}.txt").write_text(text_of(0.3 * values / np.abs(values).max()))
    if listed:
        (folder / "info.txt").write_text("".join(f"gm{n}.txt 0.01\n" for n in range(records)))


def run(code, folder, way):
    command = [sys.executable, "-P", "-c", READ, str(folder), way]
    environment = os.environ | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    seconds, digest = output.stdout.split()
    return float(seconds), digest


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release", type=Path, help="the folder that holds its seismorisk package")
    parser.add_argument("--records", type=int, default=1000)
    parser.add_argument("--samples", type=int, default=2000)
    given = parser.parse_args()
    sides = (given.release.resolve(), Path(__file__).resolve().parents[1])
    for name, text_of, listed, way in CASES:
        with tempfile.TemporaryDirectory() as temporary:
            (folder := Path(temporary, "records")).mkdir()
            write(folder, text_of, listed, given.records, given.samples)
            runs = [run(code, folder, way) for _ in range(3) for code in sides]
        if len({digest for _, digest in runs}) > 1:
            sys.exit(f"{name}: the two sides read different values")
        before, now = min(runs[::2])[0], min(runs[1::2])[0]
        print(f"{name}: release {before:.2f} s, now {now:.2f} s, ratio {now / before:.2f}")


if __name__ == "__main__":
    main()
