"""A folder is read as a whole: each record gets the step that the test wrote beside it."""

import contextlib
import json
import shutil
import tomllib
import warnings
from pathlib import Path

import pytest

import seismorisk as sr
from tests.support.record_files import (
    assert_same,
    at2,
    columns,
    lines,
    quake,
    quietly,
    times,
    write,
)

pytestmark = pytest.mark.filterwarnings("error::seismorisk.SeismoriskWarning")
STEPS = [0.01, 0.005, 0.02]
WAVES = [quake(seed, 120 + 20 * seed) for seed in range(3)]
A, B, C = WAVES
KNOWN = list(zip(STEPS, WAVES, strict=True))
NUMBERED = {f"gm{n}.th": wave for n, wave in enumerate(WAVES, start=1)}
NAMED = dict(zip(["bam.txt", "kobe.txt", "tabas.txt"], WAVES, strict=True))
BY_NAME = {"gm1": 0.01, "gm2": 0.005, "gm3": 0.02}

SIDE_FILES = {
    "names and steps": {"GMinfo.txt": "gm3.th\t0.02\ngm1.th\t0.01\ngm2.th\t0.005\n"},
    "headings": {
        "a.csv": "No,Record,PGA (g),Time step (s)\n"
        "1,GM2,0.02,0.005\n2,GM1,0.01,0.01\n3,GM3,0.01,0.02\n"
    },
    "spaced headings": {"a.dat": "name  dt (s)  npts\ngm1 .01 120\ngm2 .005 140\ngm3 .02 160\n"},
    "milliseconds": {"a.csv": "file;dt (ms)\ngm1;10\ngm2;5\ngm3;20\n"},
    "rates": {"a.csv": "file,sampling rate\ngm1,100\ngm2,200\ngm3,50\n"},
    "decimal commas": {"a.txt": "gm1 0,01\ngm2 0,005\ngm3 0,02\n"},
    "another computer's paths": {
        "a.txt": "".join(f"D:\\gm\\{k}.AT2 {v}\n" for k, v in BY_NAME.items())
    },
    "numbers": {"a.txt": "3 0.02\n1 0.01\n2 0.005\n"},
    "along rows": {"a.csv": "name,gm1,gm2,gm3\ndt,0.01,0.005,0.02\n"},
    "a workbook": {"list.xlsx": {"S": [("name", "dt"), *BY_NAME.items()]}},
    "json": {"info.json": json.dumps(BY_NAME)},
    "json objects": {"a.json": json.dumps({k: {"pga": 0.02, "dt": v} for k, v in BY_NAME.items()})},
    "json rows": {
        "a.json": json.dumps({"set": [{"file": k, "dt": v} for k, v in BY_NAME.items()]})
    },
    "json columns": {"a.json": json.dumps({"names": list(BY_NAME), "dts": STEPS})},
    "json under a key": {"a.json": json.dumps({"units": "g", "dt": BY_NAME})},
    "xml attributes": {"a.xml": "".join(f'<r file="{k}" dt="{v}"/>\n' for k, v in BY_NAME.items())},
    "xml elements": {"a.xml": "".join(f"<id>{k}</id><dt>{v}</dt>\n" for k, v in BY_NAME.items())},
    "yaml": {"a.yaml": "gm1: 0.01\ngm2: 0.005\ngm3: 0.02\n"},
    "sentences": {
        "README.md": "".join(f"- {k}.th has a time step of {v} s.\n" for k, v in BY_NAME.items())
    },
    "a bare list": {"dt.txt": "0.01\n0.005\n0.02\n"},
    "a bare row": {"time_steps.txt": "0.01 0.005 0.02\n"},
    "bare lists of names and steps": {
        "names.txt": "gm3\ngm1\ngm2\n",
        "dts.txt": ".02\n.01\n.005\n",
    },
    "in a folder of lists": {
        "Info/GMFileNames.txt": "gm2.th\ngm1.th\ngm3.th\n",
        "Info/GMTimeSteps.txt": "0.005\n0.01\n0.02\n",
        "Info/GMNumPoints.txt": "140\n120\n160\n",
    },
    "beside the folder": {"../GMinfo.txt": lines(BY_NAME.items())},
    "one file for each": {f"{k}.dt": f"{v}\n" for k, v in BY_NAME.items()},
    "json for each": {f"{k}.json": json.dumps({"dt": v}) for k, v in BY_NAME.items()},
    "times for each": {f"dts/dts_{n + 1}.csv": times(WAVES[n], dt) for n, dt in enumerate(STEPS)},
}


@pytest.mark.parametrize("sides", SIDE_FILES.values(), ids=SIDE_FILES)
def test_listed_steps_are_used_and_dt_cannot_overrule_them(tmp_path, sides):
    folder = write(tmp_path / "set", NUMBERED | sides)
    assert_same(sr.load_suite(folder, units="g"), KNOWN)
    with pytest.warns(sr.SeismoriskWarning, match="used in place of --dt 0.01"):
        assert_same(sr.load_suite(folder, dt=0.01, units="g"), KNOWN)
    assert_same([sr.read_record(folder / name, units="g") for name in NUMBERED], KNOWN)
    with pytest.raises(sr.InputError, match=r"0\.005 s \(from .*contradicts --dt 0\.01"):
        sr.read_record(folder / "gm2.th", dt=0.01, units="g")


@pytest.mark.parametrize(
    "name",
    ["a_dt 0.005.txt", "a_dt0p005.txt", "a (DT=.005).dat", "a_dt_0_005.txt", "a_dt5ms.txt",
     "a_200Hz.txt", "a_0.005s.txt", "dt0.005/a.txt", "a_dt0.005"],
)  # fmt: skip
def test_steps_in_names(tmp_path, name):
    assert_same(sr.load_suite(write(tmp_path, {name: A}), units="g"), [(0.005, A)])


@pytest.mark.parametrize(
    "files",
    [
        {"a_SF_0.02.txt": A},
        {"a_lowpass_50Hz.txt": A},
        {"gm1.txt": A, "pga.txt": "gm1 0.02\n"},
        {"gm1.txt": A, "results.csv": "record,drift\ngm1,0.02\n"},
        {"gm1.txt": A, "run.tcl": "set dt 0.001\n", "settings.json": '{"dt": 0.001}'},
        {"gm1.txt": A, "thesis.md": "We ran gm1.txt with a time step of 0.001 s.\n" * 50},
        {"1.txt": A, "stories.csv": "story,ratio\n1,0.02\n2,0.01\n"},
    ],
    ids=range(7),
)
def test_other_numbers_are_not_steps(tmp_path, files):
    assert_same(quietly(sr.load_suite, write(tmp_path, files), dt=0.01, units="g"), [(0.01, A)])


@pytest.mark.parametrize(
    "files",
    [
        {"a_0.01.txt": A, "b_0.005.txt": B},
        {"a_dt01.txt": A, "b_dt005.txt": B},
        {"a.txt": A, "b.txt": B, "x.csv": "name,duration\na,1.2\nb,0.695\n"},
    ],
    ids=range(3),
)
def test_a_likely_step_is_used_with_a_warning_but_not_against_dt(tmp_path, files):
    with pytest.warns(sr.SeismoriskWarning, match="is read at 0.01 s; check that"):
        assert_same(sr.load_suite(write(tmp_path, files), units="g"), KNOWN[:2])
    with pytest.raises(sr.InputError, match="ambiguous") as caught:
        sr.load_suite(tmp_path, dt=0.01, units="g")
    assert "--dt" not in str(caught.value)


def test_a_list_gives_directions_and_recordings(tmp_path):
    rows = "file,RSN,component,dt\ngm1,6,180,0.01\ngm2,6,270,0.01\ngm3,6,UP,0.01\n"
    suite = quietly(sr.load_suite, write(tmp_path, NUMBERED | {"a.csv": rows}), units="g")
    assert [(r.name, r.recording) for r in suite] == [("gm1", "RSN6"), ("gm2", "RSN6")]


def test_names_with_spaces_units_and_counts(tmp_path):
    files = {"El Centro.txt": A * 980.665, "Bam.txt": B, "Kobe_gal.txt": C * 980.665}
    files["list.csv"] = "name,dt,units\nEl Centro,0.01,gal\nBam,0.005,g\nKobe_gal,0.02,\n"
    assert_same(sr.load_suite(write(tmp_path / "a", files)), [KNOWN[1], KNOWN[0], KNOWN[2]])
    files = {"El Centro.txt": A, "Kobe.txt": B, "list.txt": "El Centro 0.01\nKobe 0.005\n"}
    assert_same(sr.load_suite(write(tmp_path / "b", files), units="g"), KNOWN[:2])
    files = NAMED | {"dt.txt": "0.02 160\n0.01 120\n0.005 140\n"}
    assert_same(sr.load_suite(write(tmp_path / "c", files), units="g"), KNOWN)


def test_each_folder_has_its_own_list(tmp_path):
    write(tmp_path / "a", {"gm1.txt": A, "dt.csv": "gm1,0.01\n"})
    write(tmp_path / "b", {"gm1.txt": B, "dt.csv": "gm1,0.005\n"})
    assert_same(sr.load_suite(tmp_path, units="g"), KNOWN[:2])


def test_a_list_names_the_columns_of_a_table(tmp_path):
    files = {
        "all.csv": "gm1,gm2,gm3\n" + columns(*WAVES, sep=","),
        "dt.csv": lines(BY_NAME.items()),
    }
    assert_same(sr.load_suite(write(tmp_path, files), units="g"), KNOWN)
    assert_same(sr.read_records(tmp_path / "all.csv", units="g"), KNOWN)


def test_an_edited_list_is_read_again(tmp_path):
    for text, dt in (("gm1 0.01\n", 0.01), ("gm1 0.005\n", 0.005)):
        write(tmp_path, {"gm1.txt": A, "list.txt": text})
        assert sr.read_record(tmp_path / "gm1.txt", units="g").dt == dt


AMBIGUOUS = {
    "no order": NAMED | {"dt.txt": "0.01\n0.005\n0.02\n"},
    "too few": NUMBERED | {"dt.txt": "0.01\n0.005\n"},
    "other names": NAMED | {"GMinfo.txt": lines(BY_NAME.items())},
    "two lists": NUMBERED | {"a.txt": lines(BY_NAME.items()), "b.txt": "gm2 0.02\n"},
    "two columns": NUMBERED | {"a.txt": "gm1 0.01 0.002\ngm2 0.005 0.002\ngm3 0.02 0.002\n"},
    "two columns of numbers": NUMBERED | {"a.txt": "1 3 0.02\n2 1 0.01\n3 2 0.005\n"},
    "a lost cell": NUMBERED | {"a.csv": "name,dt\ngm1,0.01\ngm2,\ngm3,0.02\n"},
    "a lost name": NUMBERED | {"names.txt": "gm1\ngm3\n", "dts.txt": ".02\n.005\n.01\n"},
    "counted from zero": NUMBERED | {"info.csv": ",dt\n0,0.01\n1,0.005\n2,0.02\n3,0.01\n"},
    "the counts differ": NUMBERED | {"dt.txt": "0.005 140\n0.01 120\n0.02 160\n"},
    "a script": NUMBERED | {"gm.tcl": "".join(f"set dt({n}) {s}\n" for n, s in enumerate(STEPS))},
    "a list in a script": NUMBERED | {"run.m": "dt = [0.01 0.005\n 0.02];\n"},
    "sections": NAMED | {"a.ini": "[bam]\ndt=0.01\n[kobe]\ndt=0.005\n[tabas]\ndt=0.02\n"},
    "unusual steps with no heading": NUMBERED | {"a.txt": "gm1 0.0039\ngm2 0.0024\ngm3 0.0066\n"},
    "a note": NUMBERED | {"README.txt": "The time step is 0.02 s.\n"},
}


@pytest.mark.parametrize("files", AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_an_ambiguous_folder_gets_a_draft_that_works_once_corrected(tmp_path, files):
    write(tmp_path, files)
    draft = tmp_path / "records-draft.toml"
    for dt in (None, 0.01):
        with pytest.raises(sr.InputError, match=r"(?s)ambiguous.*records-draft\.toml") as caught:
            sr.load_suite(tmp_path, dt=dt, units="g")
        assert "give it in seconds with --dt" not in str(caught.value)
    with pytest.raises(sr.InputError, match="does not state its time step, and"):
        sr.load_suite(draft)
    with pytest.raises(sr.InputError, match="draft manifest"):
        sr.read_record(tmp_path / list(files)[1], dt=0.004, units="g")

    entries = tomllib.loads(draft.read_text())["records"]
    pairs = zip(entries, STEPS, strict=True)
    listed = [f'{{file = "{e["file"]}", units = "{e["units"]}", dt = {dt}}}' for e, dt in pairs]
    draft.write_text(f"format = 1\nrecords = [{', '.join(listed)}]\n")
    assert_same(quietly(sr.load_suite, draft), KNOWN)
    assert_same(quietly(sr.load_suite, tmp_path), KNOWN)


def test_a_draft_guesses_by_order_and_overwrites_nothing(tmp_path):
    write(tmp_path, AMBIGUOUS["no order"] | {"records-draft.toml": "# mine\n"})
    for _ in range(2):
        with pytest.raises(sr.InputError, match=r"records-draft-2\.toml"):
            sr.load_suite(tmp_path, units="g")
    assert (tmp_path / "records-draft.toml").read_text() == "# mine\n"
    draft = tmp_path / "records-draft-2.toml"
    draft.write_text(draft.read_text().replace("\n# dt =", "\ndt ="))
    assert_same(sr.load_suite(draft), KNOWN)


@pytest.mark.parametrize("spare_folder", [True, False])
def test_a_read_only_folder_still_gets_its_message(tmp_path, monkeypatch, spare_folder):
    folder = write(tmp_path / "locked", AMBIGUOUS["no order"])
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path if spare_folder else folder))
    opened = Path.open

    def refuse(path, mode="r", *arguments, **options):  # a folder's mode does not stop root
        if path.parent == folder and "r" not in mode:
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse)
    cure = "locked-draft.toml" if spare_folder else "No draft manifest could be written"
    with pytest.raises(sr.InputError, match=rf"(?s)dt\.txt lists 3 steps.*{cure}"):
        sr.load_suite(folder, units="g")
    if spare_folder:
        draft = tmp_path / "locked-draft.toml"
        draft.write_text(draft.read_text().replace("\n# dt =", "\ndt ="))
        assert_same(sr.load_suite(draft), KNOWN)


def test_a_draft_for_an_archive_lies_beside_it(tmp_path):
    write(tmp_path / "set", NUMBERED | {"a.csv": "name,dt\ngm1,0.01\ngm2,\ngm3,0.02\n"})
    archive = shutil.make_archive(str(tmp_path / "set"), "zip", tmp_path / "set")
    shutil.rmtree(tmp_path / "set")
    with pytest.raises(sr.InputError, match=r"set-draft\.toml.*--records-folder"):
        sr.load_suite(archive, units="g")
    draft = tmp_path / "set-draft.toml"
    draft.write_text(draft.read_text().replace("\n# dt =", "\ndt = 0.005"))
    assert_same(sr.load_suite(draft, folder=archive), KNOWN)


def test_an_unfinished_draft_says_nothing_once_the_list_is_mended(tmp_path):
    write(tmp_path, NUMBERED | {"a.csv": "name,dt\ngm1,0.02\ngm2,\ngm3,0.02\n"})
    with pytest.raises(sr.InputError, match="draft"):
        sr.load_suite(tmp_path, units="m/s2")
    write(tmp_path, {"a.csv": lines(BY_NAME.items())})
    assert_same(quietly(sr.load_suite, tmp_path, units="g"), KNOWN)


def test_listed_scale_factors_are_applied_only_by_a_manifest(tmp_path):
    manifest = 'format = 1\nrecords = [{file = "gm1.txt", dt = 0.01, units = "g", scale = 2}]\n'
    write(tmp_path, {"gm1.txt": A, "m.toml": manifest})
    assert_same(sr.load_suite(tmp_path / "m.toml"), [(0.01, 2 * A)])
    with pytest.warns(sr.SeismoriskWarning, match=r"m\.toml lists scale factors, which are not"):
        assert_same(sr.load_suite(tmp_path), [(0.01, A)])


def test_dt_may_serve_a_file_that_a_list_does_not_name(tmp_path):
    write(tmp_path, NUMBERED | {"a.txt": "gm1 0.01\ngm2 0.005\n"})
    with pytest.warns(sr.SeismoriskWarning) as caught:
        assert_same(sr.load_suite(tmp_path, dt=0.02, units="g"), KNOWN)
    assert "gm3.th is read at --dt 0.02; check that, since a.txt lists" in str(caught[-1].message)


def test_a_manifest_overrules_a_list_and_falls_back_on_it(tmp_path):
    manifest = 'format = 1\nunits = "g"\nrecords = [{file = "gm1", dt = 0.02}, {file = "gm2"}]\n'
    write(tmp_path, {"m.toml": manifest})
    write(tmp_path / "set", NUMBERED | {"a.txt": lines(BY_NAME.items())})
    with pytest.warns(sr.SeismoriskWarning, match=r"manifest's step of 0\.02 s, not 0\.01"):
        assert_same(sr.load_suite(tmp_path / "m.toml"), [(0.02, A), (0.005, B)])


T = times(B, 0.01)
NOT_RECORDS = {
    "site_vel.txt": (columns(T, B), "velocity"),
    "SiteDisp.txt": (columns(T, B), "displacement"),
    "velocity/site.txt": (columns(T, B), "velocity"),
    "site2.txt": (columns(times(A, 0.01), A.cumsum() - A / 2), "the integral of another"),
    "pSa_site.txt": (lines([T + 0.02, 1 / (1 + T) - 0.45], ","), "spectrum"),
    "RSN1_X-UP_SF_1.2.txt": (columns(T, B), "vertical"),
    "s03.dat": ("COMP. UD\n" + columns(T, B), "vertical"),
    "s04.dat": ("Vertical component\n" + columns(T, B), "vertical"),
    "factors.txt": ("2\n" * 20, "never change sign"),
    "epsilon.txt": ("1.2\n-0.4\n0.8\n", "too few values"),
    "site.g3": (columns(A), "a copy"),
    "site.mat": ("MATLAB 5.0".ljust(124) + "\0\1IM", "MATLAB"),
}


@pytest.mark.parametrize("name", NOT_RECORDS)
def test_what_is_not_a_horizontal_acceleration_is_left_out(tmp_path, name):
    text, reason = NOT_RECORDS[name]
    write(tmp_path, {"site.AT2": at2(A, 0.01), name: text})
    with pytest.warns(sr.SeismoriskWarning, match=f"left out.*({reason})"):
        assert_same(sr.load_suite(tmp_path, dt=0.01, units="g"), [(0.01, A)])


def test_a_side_file_or_a_bare_copy_read_by_itself(tmp_path):
    write(tmp_path, {"dt.txt": "0.005\n0.005\n0.01\n"})
    with pytest.raises(sr.InputError, match="holds a list"):
        sr.read_record(tmp_path / "dt.txt", dt=0.005, units="g")
    write(tmp_path / "b", {"site.AT2": at2(A, 0.02), "site.g3": A})
    with pytest.raises(sr.InputError, match=r"site\.AT2.*contradicts --dt 0\.01"):
        sr.read_record(tmp_path / "b" / "site.g3", dt=0.01, units="g")


def test_a_damaged_record_is_not_taken_for_a_side_file(tmp_path):
    write(tmp_path, NUMBERED | {"gm2.th": f"gm2 dt = 0.005\n{columns(B)}NaN\n"})
    with pytest.raises(sr.InputError, match=r"gm2\.th, line 142"):
        sr.load_suite(tmp_path, dt=0.01, units="g")


def test_peer_s_report_under_another_name_and_saved_again(tmp_path):
    report = (
        "Earthquake Name, Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename, Vertical Acc. "
        'Filename\n" ""Bam""", a.AT2, b.AT2, c.AT2\n\nSpectra\n0.1,0.5\n\nMore\n0.1,0.4\n'
    )
    (record,) = sr.load_suite(write(tmp_path, {"a.AT2": at2(A, 0.01), "search12.csv": report}))
    assert record.metadata["earthquake"] == "Bam"


@pytest.mark.parametrize(
    "names",
    [
        "bam_NS bam_EW kobe_NS kobe_EW",
        "gm1_x gm1_y gm2_x gm2_y",
        "1h1 1h2 2h1 2h2",
        "ELC180 ELC270 TAF021 TAF111",
        "CHY025E CHY025N TCU065-E TCU065-N",
        "RSN6_A_SF_1.2 RSN6_B_SF_1.2 RSN68_C RSN68_D",
        "COOLWATERLN COOLWATERTR ABBARL ABBART",
        "120111 120112 120121 120122",
        "bam_1 bam_2 kobe_1 kobe_2",
        "X/gm1 Y/gm1 X/gm2 Y/gm2",
    ],
)
def test_names_show_the_components_of_one_recording(tmp_path, names):
    waves = [quake(seed) for seed in range(4)]
    write(tmp_path, {f"{name}.txt": wave for name, wave in zip(names.split(), waves, strict=True)})
    pairs = sr.load_suite(tmp_path, dt=0.01, units="g").pairs()
    found = {frozenset(record.accel_g.tobytes() for record in pair) for pair in pairs}
    assert found == {frozenset(w.tobytes() for w in waves[i : i + 2]) for i in (0, 2)}


def test_lists_and_titles_show_them_too_but_plain_numbers_do_not(tmp_path):
    files = NAMED | {
        "duzce.txt": -A,
        "H1_names.txt": "bam\nkobe\n",
        "H2_names.txt": "tabas\nduzce\n",
    }
    pairs = sr.load_suite(
        write(tmp_path / "a", files | {"dts.txt": ".01\n.02\n"}), units="g"
    ).pairs()
    assert [(a.name, b.name, b.dt) for a, b in pairs] == [
        ("bam", "tabas", 0.01),
        ("duzce", "kobe", 0.02),
    ]
    titled = {
        f"s{n}.dat": f"STATION: {n // 2}\nCOMP. {('NS', 'EW')[n % 2]}\n{columns(quake(n))}"
        for n in range(4)
    }
    assert len(sr.load_suite(write(tmp_path / "b", titled), dt=0.01, units="g").pairs()) == 2
    plain = {f"gm_{n}.txt": quake(n) for n in range(1, 13)}
    suite = sr.load_suite(write(tmp_path / "c", plain), dt=0.01, units="g")
    assert {record.recording for record in suite} == {""}


@pytest.mark.parametrize(
    "folders",
    [("100Hz", "200Hz", "50sps"), ("a_10ms", "b_5ms", "c_20ms"), ("0.01", "0.005", "0.02")],
)
def test_folders_that_are_named_after_their_steps(tmp_path, folders):
    root = tmp_path / "suite"
    for folder, (name, wave) in zip(folders, NAMED.items(), strict=True):
        (root / folder).mkdir(parents=True)
        (root / folder / name).write_text("".join(f"{value}\n" for value in wave))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        suite = sr.load_suite(root, units="g")
        assert [suite[name].dt for name in ("bam", "kobe", "tabas")] == STEPS
        with contextlib.suppress(sr.InputError):
            assert sr.load_suite(root, units="g", dt=0.01)["kobe"].dt == 0.005


def test_a_numbered_channel_that_is_titled_up_is_left_out(tmp_path):
    for name, title, wave in (("a", "Chan 1: 90 Deg", A), ("b", "Chan 2: Up", B)):
        values = "".join(f"{value}\n" for value in wave)
        (tmp_path / f"{name}.txt").write_text(f"{title}\nSAMPLING PERIOD 0.005\n{values}")
    with pytest.warns(sr.SeismoriskWarning, match=r"left out b \(vertical\)"):
        suite = sr.load_suite(tmp_path, units="g")
    assert [(record.name, record.dt) for record in suite] == [("a", 0.005)]


def test_histories_of_velocity_and_displacement_are_known_by_their_extensions(tmp_path):
    for suffix, wave in zip(("ath", "vth", "dth"), WAVES, strict=True):
        (tmp_path / f"kobe.{suffix}").write_text("".join(f"{value}\n" for value in wave))
    with pytest.warns(sr.SeismoriskWarning, match=r"kobe\.dth \(displ.*kobe\.vth \(veloc"):
        assert len(sr.load_suite(tmp_path, units="g", dt=0.01)) == 1
