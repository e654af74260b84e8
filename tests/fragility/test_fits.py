import math
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seismorisk import (
    AnalysisError,
    InputError,
    SeismoriskWarning,
    fit_capacities,
    fit_cloud,
    fit_stripes,
)

seeds = st.integers(0, 2**32 - 1)


def test_uncensored_capacities_give_the_moments_of_their_logarithms():
    curve = fit_capacities(np.exp([-1, 0, 1]), name="CP")
    assert (curve.median, curve.beta) == pytest.approx((1, math.sqrt(2 / 3)))
    assert curve.name == "CP"


def test_censored_fits_match_the_r36_authors_own(shared_data):
    folder = shared_data / "fragility"
    groups = pd.read_csv(folder / "r36_collapse_observations.csv").groupby(
        ["subset_id", "record_set"]
    )
    expected = pd.read_csv(folder / "r36_censored_mle_by_subset.csv")
    assert len(expected) == 30
    for row in expected.itertuples():
        group = groups.get_group((row.subset_id, row.record_set))
        curve = fit_capacities(group.im_observation, censored=group.censored)
        assert (curve.median, curve.beta) == pytest.approx((row.theta, row.beta), rel=1e-4)


def test_a_large_censored_sample_matches_scipy():
    rng = np.random.default_rng(1)
    capacity, stop = rng.lognormal(0.2, 0.45, 10_000), rng.uniform(1, 3, 10_000)
    values, censored = np.minimum(capacity, stop), capacity > stop
    mean, beta = stats.norm.fit(stats.CensoredData.right_censored(np.log(values), censored))
    curve = fit_capacities(values, censored=censored)
    assert (curve.median, curve.beta) == pytest.approx((math.exp(mean), beta), rel=2e-4)


def assert_is_maximum(log_likelihood, curve):
    mean, beta = math.log(curve.median), curve.beta
    best = log_likelihood(mean, beta)
    for shift, stretch in [(1e-3, 1), (-1e-3, 1), (0, 1.001), (0, 0.999)]:
        assert log_likelihood(mean + shift * beta, beta * stretch) < best


@given(seeds, st.integers(3, 40), st.floats(1e-3, 1), st.floats(1e-3, 1e3))
def test_a_censored_fit_maximises_the_likelihood(seed, size, beta, median):
    rng = np.random.default_rng(seed)
    logs = rng.normal(math.log(median), beta, size)
    censored = (rng.random(size) < rng.random()) & (np.arange(size) > 1)
    with warnings.catch_warnings(action="ignore", category=SeismoriskWarning):
        curve = fit_capacities(np.exp(logs), censored=censored)
    assert_is_maximum(
        lambda *fit: (
            stats.norm.logpdf(logs[~censored], *fit).sum()
            + stats.norm.logsf(logs[censored], *fit).sum()
        ),
        curve,
    )


@pytest.mark.parametrize(
    ("values", "censored", "cause"),
    [
        ([], None, "too few"),
        ([1], None, "too few"),
        ([1, 2, 3], [0, 1, 1], "too few"),
        ([1, 2], [True, True], "are censored"),
        ([0.3, 0.1 + 0.2, 0.3], None, "all equal"),
        ([2, 2, 1, 2], [0, 0, 1, 1], "all equal"),
    ],
)
def test_capacities_without_a_fit(values, censored, cause):
    with pytest.raises(AnalysisError, match=cause):
        fit_capacities(values, censored=censored)


def test_a_mostly_censored_fit_warns():
    with pytest.warns(SeismoriskWarning, match="only 2 of 5"):
        assert fit_capacities([1, 1, 2, 2, 2], censored=[0, 0, 1, 1, 1]).median > 2


def test_two_stripes_are_fitted_exactly():
    # Two parameters pass through two fractions: 0.5 at the median, and Phi(ln 2 / beta) = 0.9.
    curve = fit_stripes([2, 1], 10, [9, 5])
    assert (curve.median, curve.beta) == pytest.approx((1, math.log(2) / stats.norm.ppf(0.9)))


@given(seeds, st.integers(2, 8))
def test_stripes_fit_alike_as_counts_and_as_single_records(seed, size):
    rng = np.random.default_rng(seed)
    levels = np.concatenate([[0.9, 1.1], rng.lognormal(0, 1, size)])
    counts = np.concatenate([[2, 4], rng.binomial(6, stats.norm.cdf(np.log(levels[2:]) / 0.3))])
    curve = fit_stripes(levels, 6, counts)
    assert_is_maximum(
        lambda *fit: stats.binom.logpmf(counts, 6, stats.norm.cdf(np.log(levels), *fit)).sum(),
        curve,
    )
    singles = fit_stripes(np.repeat(levels, 6), 1, (np.arange(6) < counts[:, None]).ravel())
    assert (singles.median, singles.beta) == pytest.approx((curve.median, curve.beta), rel=1e-7)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([0, 0, 10], "separated"),
        ([0, 4, 10], "separated"),
        ([0, 0, 4], "separated"),
        ([4, 10, 10], "separated"),
        ([0, 0, 0], "no record"),
        ([10, 10, 10], "every record"),
        ([8, 5, 1], "falls"),
        ([10, 0, 0], "falls"),
        ([5, 5, 5], "stays level"),
    ],
)
def test_stripes_without_a_fit(counts, cause):
    with pytest.raises(AnalysisError, match=cause):
        fit_stripes([0.5, 1, 2], 10, counts)


def test_one_level_has_no_fit_and_a_faint_trend_warns():
    with pytest.raises(AnalysisError, match="too few"):
        fit_stripes([1, 1], 10, [3, 6])
    with pytest.warns(SeismoriskWarning, match="fitted beta"):
        fit_stripes([0.5, 2], 10, [4, 5])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit_capacities([1, math.nan, 2]), r"values\[1\] is nan"),
        (lambda: fit_capacities([1, 0]), r"values\[1\] is 0"),
        (lambda: fit_capacities([1, 2, 3], censored=[0, 1]), "2 entries for 3"),
        (lambda: fit_capacities([1, 2, 3], censored=[0, 1, 2]), "True or False"),
        (lambda: fit_stripes([1, 2], 10, [0.2, 0.8]), "whole number"),
        (lambda: fit_stripes([1, 2], [10, 5], [2, 8]), "no more than"),
        (lambda: fit_cloud([1, 2, 3], [1, 2, math.inf], limit=1), "marked in collapsed"),
    ],
)
def test_bad_data_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_cloud_worked_by_hand():
    # ln D = 2 ln x, with residuals of +-0.1 at two levels: s^2 = 0.04 / 2, and ln(limit) = 1.
    curve = fit_cloud(np.exp([0, 0, 1, 1]), np.exp([0.1, -0.1, 2.1, 1.9]), limit=math.e)
    assert (curve.median, curve.beta) == pytest.approx((math.exp(0.5), math.sqrt(0.02) / 2))


def test_a_cloud_with_collapses_recovers_the_process_that_made_it():
    rng = np.random.default_rng(2)
    levels = rng.lognormal(0, 0.7, 20_000)
    collapsed = levels > rng.lognormal(math.log(1.5), 0.5, levels.size)
    demands = np.where(collapsed, np.nan, 0.02 * levels * rng.lognormal(0, 0.3, levels.size))
    curve = fit_cloud(levels, demands, limit=0.03, collapsed=collapsed)
    x = np.array([0.5, 1, 1.5, 2.5])
    survives = stats.norm.sf(np.log(x / 1.5) / 0.5) * stats.norm.sf(np.log(x / 1.5) / 0.3)
    assert curve.probability(x) == pytest.approx(1 - survives, abs=0.01)
    assert curve.probability(curve.median) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("demands", "collapsed", "cause"),
    [
        ([1, 2, 3, 4], [0, 0, 1, 1], "too few"),
        ([4, 3, 2, 1], None, "falls"),
        ([1, 2, 3, 4], None, "no dispersion"),
        ([0.5, 1.3, 1.4, 4], [0, 0, 0, 1], "cannot be left out.*separated"),
    ],
)
def test_clouds_without_a_fit(demands, collapsed, cause):
    with pytest.raises(AnalysisError, match=cause):
        fit_cloud([1, 2, 3, 4], demands, limit=2, collapsed=collapsed)


def test_separated_collapses_leave_a_limit_far_below_them_its_curve():
    x = np.geomspace(0.05, 2, 22)
    drifts = 0.025 * x * np.random.default_rng(0).lognormal(0, 0.3, 22)
    with pytest.warns(SeismoriskWarning, match="no run collapsed below 2 .*median by 0.0%"):
        curve = fit_cloud(x, drifts, limit=0.007, collapsed=x == x.max())
    slope, intercept = np.polyfit(np.log(x[:-1]), np.log(drifts[:-1] / 0.007), 1)
    assert curve.median == pytest.approx(math.exp(-intercept / slope), rel=1e-4)
    assert curve.band().median.low < 0.007 / 0.025 < curve.band().median.high
