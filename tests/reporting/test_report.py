import base64
import dataclasses
import html.parser
import xml.etree.ElementTree as ET

import pytest
from matplotlib import pyplot

import seismorisk as sr
from tests.support import models, motions
from tests.support.studies import ida

AWKWARD = '<script>alert("x")</script> $a^{$ & _ لرزه'


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data

    def drawn_text(self):
        images = (base64.b64decode(source.partition(",")[2]) for source in self.sources)
        return " ".join(text for image in images for text in ET.fromstring(image).itertext())


def test_the_report_is_one_file_with_the_studys_numbers(tmp_path):
    hazard = sr.PowerLawHazard(3e-4, 2.5)
    study = ida(tmp_path, hazard=hazard)
    page = Page(study.report())
    assert len(page.sources) == 8
    assert all(source.startswith("data:image/svg") for source in page.sources)
    for curve in study.fragility().values():
        assert f"{curve.median:#.3g}" in page.text
        assert f"{curve.annual_rate(hazard):.2e}" in page.text
    assert f"{study.outcomes['collapsed']} collapsed" in page.text
    assert sr.__version__ in page.text
    assert not pyplot.get_fignums()


def test_users_names_stay_text(tmp_path):
    records = [dataclasses.replace(r, name=f"{r.name}{AWKWARD}") for r in motions.suite(3)]
    study = ida(
        tmp_path / "a folder's name #1?",
        {AWKWARD: models.softening, "other": models.softening},
        records,
        limit_states=sr.LimitState(AWKWARD, 0.03),
        hazard=sr.PowerLawHazard(3e-4, 2.5, name=AWKWARD),
    )
    page = Page(study.report())
    assert "script" not in page.tags
    assert "Cases side by side" in page.text and f"Fragility at {AWKWARD}" in page.text
    assert f"noise-0{AWKWARD}" in page.text and AWKWARD in page.drawn_text()


@pytest.mark.parametrize(
    ("run", "options", "words"),
    [
        (sr.run_suite, {}, "Drift by story"),
        (sr.run_cloud, {"scales": [0.5, 2, 4]}, "regression"),
        (sr.run_stripes, {"levels": [0.01]}, "has no fit"),
    ],
)
def test_every_kind_of_study_has_a_report(tmp_path, run, options, words):
    study = run(models.softening, motions.suite(3), out=tmp_path, progress=False, **options)
    assert words in Page(study.report()).text


def test_failed_runs_are_shown_with_the_fit_each_way(tmp_path):
    (tmp_path / "switch").write_text("raise")
    model = sr.load_model(models.faulty, switch=str(tmp_path / "switch"))
    records = [*motions.suite(3, seconds=2), motions.noise(9, seconds=6)]
    text = Page(ida(tmp_path, model, records).report()).text
    for words in ("left out", "taken as collapse", "taken as survival", "ZeroDivisionError"):
        assert words in text


def test_plots_draw_the_data_on_the_given_axes():
    _, (first, second, third) = pyplot.subplots(3)
    curve, push = sr.LognormalFragility(1.0, 0.4), sr.pushover(models.portal(), steps=10)
    levels, chances = sr.plot_fragility(curve, ax=first).lines[0].get_data()
    assert chances == pytest.approx(curve.probability(levels))
    assert sr.plot_pushover(push, ax=second).lines[0].get_xdata()[-1] == pytest.approx(5)
    assert sr.plot_frame(models.portal(), ax=third).dataLim.y1 == pytest.approx(4)
    pyplot.close()
