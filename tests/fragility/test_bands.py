import math
import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import seismorisk as sr
from benchmarks.band_coverage import coverage, intervals
from seismorisk.fragility._batch import Batch, lognormal_fits
from seismorisk.fragility._samples import Capacities

HAZARD = sr.PowerLawHazard(1e-4, 2.5)
VALUES = np.random.default_rng(1).lognormal(0, 0.4, 200)


def scaled_to(beta, n):
    """Logarithms whose fit has a mean of zero and this beta."""
    z = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return beta * z / z.std()


@pytest.mark.filterwarnings("ignore::seismorisk.SeismoriskWarning")
@pytest.mark.parametrize(
    "kind",
    [
        "IDA, a quarter censored",
        "IDA, pairs with correlation 0.8",
        "Stripes, the same records",
        "Stripes, each with its own records",
        "Cloud",
    ],
)
def test_90_percent_bands_hold_the_truth_about_90_percent_of_the_time(kind):
    # In 100 trials a share has a standard deviation of 0.03.
    true, found = intervals(kind, 10, 100)
    assert len(found) > 95
    assert coverage(true, found).mean() == pytest.approx(0.9, abs=0.06)
    assert coverage(true, found).min() > 0.8


@pytest.mark.parametrize("n", [5, 10, 200])
def test_a_complete_sample_gives_the_intervals_of_normal_theory(n):
    logs = np.log(VALUES[:n])
    band = sr.fit_capacities(VALUES[:n]).band()
    student = stats.t.interval(0.9, n - 1, 0, stats.sem(logs))
    assert np.log(band.median) - logs.mean() == pytest.approx(student, rel=0.001)
    chi_square = np.sqrt(n * logs.var() / stats.chi2.ppf([0.95, 0.05], n - 1))
    assert band.beta == pytest.approx(chi_square, rel=0.001)


@pytest.mark.parametrize("n", [5, 7, 10])
def test_the_interval_of_a_rate_is_the_generalized_one_whatever_the_seed(n):
    # Krishnamoorthy and Mathew (2003), by plain simulation.
    rng = np.random.default_rng(n)
    beta = 0.4 * np.sqrt(n / rng.chisquare(n - 1, 10**6))
    logs = 2.5 * beta * rng.normal(size=beta.size) / math.sqrt(n) + (2.5 * beta) ** 2 / 2
    curve = sr.fit_capacities(np.exp(scaled_to(0.4, n)))
    found = curve.band().annual_rate(HAZARD)
    assert found == pytest.approx(1e-4 * np.exp(np.quantile(logs, [0.05, 0.95])), rel=0.03)
    assert curve.band(seed=1).annual_rate(HAZARD) == found


def test_five_widely_scattered_records_give_a_finite_rate():
    band = sr.fit_capacities(np.exp(scaled_to(1.0, 5))).band()
    assert math.isfinite(band.annual_rate(sr.PowerLawHazard(1e-4, 4)).high)


def test_pairs_give_the_student_interval_of_their_means():
    logs = np.log(VALUES[:11, None] * VALUES[20:42].reshape(11, 2) ** 0.5)
    curve = sr.fit_capacities(np.exp(logs).ravel(), records=np.repeat(list("abcdefghijk"), 2))
    student = stats.t.interval(0.9, 10, 0, stats.sem(logs.mean(axis=1)))
    assert np.log(curve.band().median) - logs.mean() == pytest.approx(student, rel=0.02)


def test_a_cloud_gives_fiellers_interval_for_its_median():
    # At each end, the regression's own 90% interval just reaches the limit.
    x, y = np.log(VALUES[:9]), np.log(VALUES[:9] * VALUES[9:18] ** 0.3)
    line = stats.linregress(x, y)
    ends = np.log(sr.fit_cloud(np.exp(x), np.exp(y), limit=1.2).band().median)
    errors = line.stderr * np.sqrt(x.var() + (ends - x.mean()) ** 2)
    scores = (line.intercept + line.slope * ends - math.log(1.2)) / errors
    assert scores == pytest.approx(stats.t.interval(0.9, 7), rel=0.03)


def test_counts_warn_unless_told_whether_the_records_are_shared():
    levels = np.array([0.6, 0.8, 1.0, 1.3, 1.7])
    reached = VALUES[:30, None] < levels
    with pytest.warns(sr.SeismoriskWarning, match=r"share their records.*1\.\d times as wide"):
        unsaid = sr.fit_stripes(levels, 30, reached.sum(axis=0)).band()
    with warnings.catch_warnings(action="error"):
        apart, same = (
            sr.fit_stripes(levels, 30, reached.sum(axis=0), same_records=shared).band()
            for shared in (False, True)
        )
    names = np.repeat(range(30), 5)
    by_run = sr.fit_stripes(np.tile(levels, 30), 1, reached.ravel(), records=names).band()
    assert apart.median == unsaid.median
    assert same.median == pytest.approx(by_run.median)


def test_a_one_parameter_family_gives_the_exact_interval():
    # For an exponential sample, twice the sum over the true mean is chi-square with 2n degrees.
    values = stats.expon.ppf((np.arange(200) + 0.5) / 200)
    exact = math.log(2) * 2 * values.sum() / stats.chi2.ppf([0.95, 0.05], 400)
    band = sr.fit_capacities(values, distribution="exponential").band(resamples=4000)
    assert band.median == pytest.approx(exact, rel=0.01)


def test_stripes_are_resampled_by_record():
    # Running each record four times over at a level adds nothing, though counts would say so.
    levels = np.array([0.6, 0.8, 1.0, 1.3, 1.7])
    reached = (VALUES[:30, None] < levels).ravel()

    def band(times, named):
        records = np.tile(np.repeat(range(30), 5), times)
        outcomes = np.tile(reached, times)
        how = {"records": records} if named else {"same_records": False}
        return sr.fit_stripes(np.tile(levels, 30 * times), 1, outcomes, **how).band()

    assert band(4, True).median == pytest.approx(band(1, True).median, rel=0.01)
    assert np.ptp(band(4, False).median) < 0.5 * np.ptp(band(4, True).median)


@pytest.mark.parametrize("paired", [False, True])
def test_sampled_curves_are_resampled_by_record(paired):
    # 20 samples that change nothing leave the 30 records' own interval.
    models, records = np.indices((20, 30)).reshape(2, -1)
    models = np.arange(600) if paired else models
    sample = Capacities(VALUES[records], np.zeros(600, bool), records, models)
    means, _ = lognormal_fits(sample.resample(np.random.default_rng(1), 1000))
    assert means.std() == pytest.approx(np.log(VALUES[:30]).std() / math.sqrt(30), rel=0.06)


def test_samples_that_meet_every_record_are_resampled_too():
    models, records = np.indices((20, 30)).reshape(2, -1)
    sample = Capacities(VALUES[models], np.zeros(600, bool), records, models)
    means, _ = lognormal_fits(sample.resample(np.random.default_rng(1), 1000))
    assert means.std() == pytest.approx(np.log(VALUES[:20]).std() / math.sqrt(20), rel=0.06)


def test_the_refits_are_scipys_censored_fits():
    rows = VALUES.reshape(10, 20)
    found = np.transpose(lognormal_fits(Batch.of_capacities(np.minimum(rows, 1.1), rows > 1.1)))
    for row, fit in zip(rows, found, strict=True):
        data = stats.CensoredData.right_censored(np.log(np.minimum(row, 1.1)), row > 1.1)
        assert fit == pytest.approx(stats.norm.fit(data), abs=2e-4)


def test_the_interval_of_a_rate_is_that_of_the_closed_form():
    band = sr.fit_capacities(VALUES[:22]).band()
    means, betas = band._draws
    rates = band._interval(1e-4 * np.exp(-2.5 * means + (2.5 * betas) ** 2 / 2))
    assert band.annual_rate(HAZARD) == pytest.approx(rates, rel=1e-4)
    assert band.probability_in(50, HAZARD) == pytest.approx(-np.expm1(-50 * np.array(rates)), 1e-4)


@pytest.mark.parametrize("distribution", ["lognormal", "weibull", "gev"])
def test_a_band_holds_its_curve_and_depends_only_on_the_seed(distribution):
    curve = sr.fit_capacities(VALUES[:24], distribution=distribution)
    table = curve.band(resamples=200).to_frame([0.7, 1, 1.4])
    assert (table.low < table.probability).all() and (table.probability < table.high).all()
    again = pickle.loads(pickle.dumps(sr.fit_capacities(VALUES[23::-1], distribution=distribution)))
    assert again.band(resamples=200).to_frame(table.index).values == pytest.approx(table.values)
    moved = curve.band(resamples=200, seed=1).median != curve.band(resamples=200).median
    assert moved == (distribution != "lognormal")


@pytest.mark.parametrize("above", [None, 0.01, 0.7, 9])
def test_the_closed_form_on_a_table_is_the_integral(above):
    hazard = sr.HazardCurve([0.05, 0.2, 0.6, 0.61, 1.5, 4], [5e-2, 8e-3, 9e-4, 9e-4, 6e-5, 1e-6])
    band = sr.fit_capacities(VALUES[:9]).band()
    with warnings.catch_warnings(action="ignore"):
        found = hazard._rates(band, above)[::500]
        curves = map(sr.LognormalFragility, band._draws.medians[::500], band._draws.betas[::500])
        assert found == pytest.approx([hazard.risk(c, above=above).annual_rate for c in curves])


def test_added_dispersion_is_taken_as_known():
    curve = sr.fit_capacities(VALUES[:22])
    plain, wider = curve.band(), curve.with_added_dispersion(0.3).band()
    assert wider.median == pytest.approx(plain.median)
    assert wider.beta == pytest.approx(np.hypot(plain.beta, 0.3))


def test_curves_without_a_band_say_why():
    with pytest.raises(sr.AnalysisError, match="not fitted to data"):
        sr.LognormalFragility(1, 0.4).band()
    with pytest.raises(sr.AnalysisError, match="4 records are too few"):
        sr.fit_capacities(VALUES[:4]).band()
    with pytest.raises(sr.AnalysisError, match="only 2 recordings"):
        sr.fit_capacities(VALUES[:6], records=list("aaabbb")).band()
    with pytest.raises(sr.InputError, match=r"0\.5 to 0\.99"):
        sr.fit_capacities(VALUES).band(confidence=90)
