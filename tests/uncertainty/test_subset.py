import math

import numpy as np
import pytest
from scipy import stats

import seismorisk as sr

BETA = stats.norm.isf(1e-6)


def plane(width):
    """The sum of n standard normals has a standard deviation of sqrt(n)."""
    return lambda u: BETA - u.sum(axis=1) / math.sqrt(width), {"u": sr.Normal(0, std=1).each(width)}


@pytest.mark.parametrize("width", [2, 300])
def test_it_finds_one_in_a_million_in_under_ten_thousand_evaluations(width):
    (margin, variables), calls = plane(width), []

    def counted(u):
        calls.append(len(u))
        return margin(u)

    covered = 0
    for seed in range(20):
        calls.clear()
        found = sr.subset_simulation(counted, variables, seed=seed, vectorized=True)
        covered += found.interval[0] < 1e-6 < found.interval[1]
        assert found.evaluations == sum(calls) < 10_000
    assert covered >= 17  # a 95% interval does this 98 times in 100


def test_its_interval_has_about_its_stated_coverage():
    # The ratio of two lognormals is lognormal.
    variables = sr.Variables({"r": sr.Lognormal(1, 0.1), "s": sr.Lognormal(1, 0.4)})
    r, s = math.log1p(0.1**2), math.log1p(0.4**2)
    factor = math.exp(BETA * math.sqrt(r + s) + (r - s) / 2)
    found = [
        sr.subset_simulation(
            lambda r, s: factor * r - s, variables, seed=seed, vectorized=True, confidence=0.9
        )
        for seed in range(200)
    ]
    assert 0.85 <= np.mean([f.interval[0] < 1e-6 < f.interval[1] for f in found]) <= 0.96
    assert np.mean([f.pf for f in found]) == pytest.approx(1e-6, rel=0.1)


def test_a_margin_with_steps_and_collapses_is_not_biased():
    def margin(u):
        return np.where(u > 3.5, -np.inf, np.ceil(4 * (4 - u)))

    variables = sr.Variables({"u": sr.Normal(0, std=1)})
    found = [sr.subset_simulation(margin, variables, seed=s, vectorized=True).pf for s in range(60)]
    assert np.mean(found) == pytest.approx(stats.norm.sf(3.5), rel=0.12)


def test_a_likely_failure_is_plain_counting():
    variables = {"a": sr.Uniform.between(0, 1)}
    found = sr.subset_simulation(lambda a: a - 0.3, variables, seed=1)
    counted = sr.monte_carlo(lambda a: a - 0.3, variables, 1000, seed=1)
    assert (found.pf, found.interval) == (counted.pf, counted.interval)


@pytest.mark.parametrize(
    ("margin", "why"), [(lambda u: 9 - u, "max_levels"), (lambda u: 1.0, "flat")]
)
def test_no_failure_gives_a_bound(margin, why):
    with pytest.warns(sr.SeismoriskWarning, match=why):
        found = sr.subset_simulation(margin, {"u": sr.Normal(0, std=1)}, seed=1, max_levels=3)
    assert str(found).startswith("Pf < ")
    assert 0 < found.interval[1] < 0.004


def test_nan_stops_it_unless_it_is_given_a_meaning():
    def margin(u):
        return math.nan if u < -2 else 3 - u

    variables = {"u": sr.Normal(0, std=1)}
    with pytest.raises(sr.AnalysisError, match="NaN at"):
        sr.subset_simulation(margin, variables, seed=1)
    for policy, pf in (("survival", stats.norm.sf(3)), ("collapse", 0.0241)):
        with pytest.warns(sr.SeismoriskWarning, match=f"count as {policy}"):
            found = sr.subset_simulation(margin, variables, seed=1, failed=policy)
        assert found.interval[0] < pf < found.interval[1]


def test_levels_that_descend_from_one_sample_still_give_a_real_cov():
    def margin(x):
        return 4.265 - x.sum(axis=1) / 10**0.5

    variables = {"x": sr.Normal(0, std=1).each(10)}
    with pytest.warns(sr.SeismoriskWarning, match="raise per_level"):
        found = [
            sr.subset_simulation(margin, variables, seed=seed, vectorized=True, per_level=100)
            for seed in range(60)
        ]
    pf, cov = np.transpose([(result.pf, result.cov) for result in found])
    assert cov.max() < 10
    assert 0.5 < np.median(cov) / (pf.std() / pf.mean()) < 2
