import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import seismorisk as sr
from seismorisk.fragility._families import FAMILIES

pytestmark = pytest.mark.filterwarnings("ignore::seismorisk.SeismoriskWarning")

VALUES = np.round(np.random.default_rng(4).lognormal(0.765, 0.46, 24), 2)


def generalized_logistic(location, scale, k):
    return lambda u: location + scale * ((u / (1 - u)) ** k - 1) / k


def wakeby(xi, a, b, c, d):
    return lambda u: xi + a / b * (1 - (1 - u) ** b) - c / d * (1 - (1 - u) ** -d)


# Our parameters, and the quantile function from SciPy or from Hosking and Wallis (1997).
LAWS = {
    "normal": ((3, 0.5), stats.norm(3, 0.5).ppf),
    "lognormal": ((2, 0.4), stats.lognorm(0.4, 0, 2).ppf),
    "beta": ((2, 3, 1, 5), stats.beta(2, 3, 1, 4).ppf),
    "exponential": ((0.5,), stats.expon(0, 2).ppf),
    "gamma": ((4, 0.6), stats.gamma(4, 0, 0.6).ppf),
    "weibull": ((2.4, 2.6), stats.weibull_min(2.4, 0, 2.6).ppf),
    "cauchy": ((1e5, 2), stats.cauchy(1e5, 2).ppf),
    "dagum": ((7, 0.5, 2), stats.burr(7, 0.5, 0, 2).ppf),
    "gev": ((2, 0.5, 0.2), stats.genextreme(-0.2, 2, 0.5).ppf),
    "generalized_logistic": ((2.5, 0.4, 0.2), generalized_logistic(2.5, 0.4, 0.2)),
    "gumbel_max": ((2, 0.5), stats.gumbel_r(2, 0.5).ppf),
    "gumbel_min": ((5, 0.3), stats.gumbel_l(5, 0.3).ppf),
    "logistic": ((5, 0.3), stats.logistic(5, 0.3).ppf),
    "log_logistic": ((3.5, 2), stats.fisk(3.5, 0, 2).ppf),
    "pareto": ((3, 1.2), stats.pareto(3, 0, 1.2).ppf),
    "rayleigh": ((1.9,), stats.rayleigh(0, 1.9).ppf),
    "hyperbolic_secant": ((5, 0.5), stats.hypsecant(5, 1 / math.pi).ppf),
    "power_function": ((1.6, 1, 4), stats.powerlaw(1.6, 1, 3).ppf),
    "laplace": ((5, 3), stats.laplace(5, 1 / 3).ppf),
    "johnson_sb": ((0.8, 1.1, 1, 5), stats.johnsonsb(0.8, 1.1, 1, 4).ppf),
    "wakeby": ((1, 5, 6, 0.6, 0.25), wakeby(1, 5, 6, 0.6, 0.25)),
}


def parameters(values, distribution, **options):
    return list(sr.fit_capacities(values, distribution=distribution, **options).parameters.values())


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, method) for name, f in FAMILIES.items() for method in dict.fromkeys(["mle", f.method])],
)
def test_each_family_recovers_its_parameters(name, method):
    true, quantile = LAWS[name]
    shares = stats.qmc.LatinHypercube(1, seed=1).random(4000).ravel()
    curve = sr.fit_capacities(quantile(shares), distribution=name, method=method)
    assert list(curve.parameters.values()) == pytest.approx(true, rel=0.03)
    assert curve.probability(quantile(shares)) == pytest.approx(shares, abs=0.005)


@pytest.mark.parametrize(
    ("name", "published"),
    {
        "gamma": (3.71, 0.648),
        "gumbel_max": (1.84, 0.973),
        "gumbel_min": (2.96, 0.973),
        "logistic": (2.40, 0.688),
        "laplace": (2.40, 1.13),
        "rayleigh": (1.92,),
        "exponential": (0.416,),
    }.items(),
)
def test_moment_fits_give_the_published_parameters(name, published):
    # Saadat Asfeh and Daneshjoo (2022), Table 5, 20 stories, CP: mean 2.40 and s.d. 1.25.
    values = 2.40 + 1.25 * stats.zscore(VALUES, ddof=1)
    assert parameters(values, name) == pytest.approx(published, rel=0.01)


def test_the_published_gev_follows_from_the_l_moments_of_the_published_logistic():
    # The same column of Table 5. This pins the method, and the sign of k.
    values = generalized_logistic(2.06, 0.557, 0.33)((np.arange(200_000) + 0.5) / 200_000)
    assert parameters(values, "gev") == pytest.approx((1.75, 0.74, 0.235), rel=0.01)


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "gev": (1.7205686, 0.7864748, 0.1816135),
        "generalized_logistic": (2.0388002, 0.5752700, 0.2920974),
        "wakeby": (0.6601828, 3.8803239, 5.1187857, 0.8670297, 0.1747695),
    }.items(),
)
def test_l_moment_fits_match_lmoments3(name, expected):
    # From lmoments3 1.0.8, a port of Hosking's routines, with the sign of k reversed.
    assert parameters(VALUES, name) == pytest.approx(expected, rel=1e-5)


@settings(max_examples=15)
@given(st.integers(0, 2**32 - 1), st.floats(0.01, 100))
def test_censored_fits_match_scipys_in_any_unit(seed, unit):
    values = np.random.default_rng(seed).lognormal(0, 0.4, 30)
    values, censored = np.minimum(values, 1.3), values > 1.3
    data = stats.CensoredData.right_censored(values, censored)
    for name, law in [("weibull", stats.weibull_min), ("log_logistic", stats.fisk)]:
        shape, _, scale = law.fit(data, floc=0)
        found = parameters(unit * values, name, censored=censored)
        assert found == pytest.approx((shape, unit * scale), rel=1e-3)


def test_two_stripes_fix_a_two_parameter_family():
    # A Weibull curve with shape 1 and scale 1 / ln 2 passes through 1/2 and 3/4.
    curve = sr.fit_stripes([1, 2], 20, [10, 15], distribution="Weibull")
    assert curve.parameters == pytest.approx({"shape": 1, "scale": 1 / math.log(2)}, rel=1e-4)


def test_a_steep_dagum_keeps_its_lower_tail():
    # As a grows with a * p held, the curve becomes (x / scale)**(a * p), here x**2.
    curve = sr.FamilyFragility(distribution="dagum", method="mle", _values=(2000, 0.001, 1))
    assert (curve.probability(0.1), curve.median) == pytest.approx((0.01, 0.5**0.5))
    with pytest.raises(sr.AnalysisError, match="not finite"):
        curve.annual_rate(sr.PowerLawHazard(1e-4, 2.5))
    with pytest.warns(sr.SeismoriskWarning, match="tail"):
        assert curve.annual_rate(sr.PowerLawHazard(1e-4, 1.7)) == pytest.approx(2e-4 / 0.3, 1e-3)


def test_the_nine_measures_and_aicc_match_scipy():
    row = sr.rank_distributions(sr.fit_capacities(VALUES)).to_frame().loc["lognormal"]
    law = stats.lognorm(*stats.lognorm.fit(VALUES, floc=0))
    fitted, observed = law.cdf(np.sort(VALUES)), (np.arange(24) + 0.5) / 24
    line, error = stats.linregress(observed, fitted), fitted - observed
    known = dict(zip(["s", "loc", "scale"], law.args, strict=True))
    expected = {
        "ks": stats.kstest(VALUES, law.cdf).statistic,
        "ad": stats.goodness_of_fit(
            stats.lognorm, VALUES, known_params=known, n_mc_samples=1
        ).statistic,
        "mse": np.mean(error**2),
        "rmse": np.mean(error**2) ** 0.5,
        "mad": np.mean(abs(error)),
        "mape": 100 * np.mean(abs(error) / observed),
        "standard_error": np.std(fitted - line.intercept - line.slope * observed, ddof=2),
        "correlation": line.rvalue,
        "r_squared": line.rvalue**2,
        "aicc": 4 + 12 / 21 - 2 * law.logpdf(VALUES).sum(),
    }
    assert dict(row[list(expected)]) == pytest.approx(expected)


def test_censored_measures_follow_kaplan_and_meier():
    values = np.unique(VALUES)
    censored = np.arange(values.size) % 4 == 1
    ranking = sr.rank_distributions(sr.fit_capacities(values, censored=censored))
    observed = stats.ecdf(stats.CensoredData.right_censored(values, censored)).cdf.evaluate
    curve, row = ranking.curves["lognormal"], ranking.to_frame().loc["lognormal"]
    x = np.concatenate([values - 1e-9, values])
    assert row.ks == pytest.approx(abs(observed(x) - curve.probability(x)).max())

    def squared_gap(u):
        return (observed(curve.median * math.exp(curve.beta * stats.norm.ppf(u))) - u) ** 2

    steps = curve.probability(values)
    area, _ = integrate.quad(lambda u: squared_gap(u) / (u * (1 - u)), 0, 1, points=steps, limit=99)
    assert row.ad == pytest.approx(values.size * area, rel=1e-5)


def test_p_values_allow_for_fitted_parameters():
    values = np.random.default_rng(3).uniform(1, 3, 60)
    ranking = sr.rank_distributions(
        sr.fit_capacities(values), distributions="lognormal", resamples=4000
    )
    row = ranking.to_frame().iloc[0]
    for name in ("ks", "ad"):
        test = stats.goodness_of_fit(stats.norm, np.log(values), statistic=name, random_state=1)
        assert row[f"p_{name}"] == pytest.approx(test.pvalue, abs=0.03)
    assert stats.kstwo.sf(row.ks, 60) > 3 * row.p_ks  # the table for known parameters


def test_p_values_of_censored_samples_are_uniform_when_the_family_is_true():
    rng, found = np.random.default_rng(1), []
    for seed in range(80):
        values, stop = rng.lognormal(0, 0.4, 30), rng.uniform(0.9, 2, 30)
        curve = sr.fit_capacities(np.minimum(values, stop), censored=values > stop)
        ranking = sr.rank_distributions(curve, distributions="lognormal", resamples=99, seed=seed)
        found.append(ranking.to_frame().p_ad.item())
    assert stats.kstest(found, "uniform").pvalue > 0.01


def test_the_true_family_wins_on_a_large_sample():
    curve = sr.fit_capacities(2 * np.random.default_rng(1).weibull(3, 2000))
    rivals = ["lognormal", "gamma", "weibull", "gumbel_max"]
    ranking = sr.rank_distributions(curve, distributions=rivals, by="aicc", resamples=30)
    wins = ranking.to_frame().win_rate
    assert ranking.best.distribution == "weibull" and wins["weibull"] > 0.9
    assert wins.sum() == pytest.approx(1)
    # A Weibull curve on a power law has the rate k0 * scale**-k * Gamma(1 - k / shape).
    shape, scale = ranking.best.parameters.values()
    rates = ranking.annual_rates(sr.PowerLawHazard(1e-4, 2))
    assert rates.annual_rate["weibull"] == pytest.approx(
        1e-4 / scale**2 * math.gamma(1 - 2 / shape)
    )
    assert rates.ratio["lognormal"] == 1 and "no shaking" in rates.reason["gumbel_max"]


def test_best_is_the_lowest_mean_rank_of_all_21():
    ranking = sr.rank_distributions(sr.fit_capacities(VALUES))
    table = ranking.to_frame()
    assert {*ranking.curves, *ranking.unfitted} == set(LAWS)
    ranks = table.loc[:, "ks":"r_squared"].mul([1] * 7 + [-1] * 2).rank().mean(axis=1)
    assert list(table.mean_rank) == pytest.approx(sorted(ranks))
    assert sr.fit_capacities(VALUES, distribution="best") == ranking.curves[ranks.idxmin()]


def test_a_resample_without_a_fit_has_no_winner():
    curve = sr.fit_stripes([0.2, 0.4, 0.6, 0.9, 1.3, 1.8], 16, [0, 10, 15, 16, 16, 16])
    ranking = sr.rank_distributions(curve, distributions=["lognormal", "wakeby"], resamples=30)
    assert ranking.to_frame().win_rate["wakeby"] < 0.1


def test_a_family_that_cannot_fit_gives_its_reason():
    ranking = sr.rank_distributions(sr.fit_capacities(VALUES[:4]))
    assert "5 parameters, too many for 4" in ranking.unfitted["wakeby"]
    with pytest.raises(sr.InputError, match="method='mle'"):
        parameters(VALUES, "gev", method="lmoments", censored=VALUES > 4)
    with pytest.raises(sr.InputError, match="generalized_logistic"):
        parameters(VALUES, "genlogistic")  # SciPy's name for another family


def test_a_curve_that_defies_its_data_warns():
    with pytest.warns(sr.SeismoriskWarning, match="no shaking"):
        parameters(VALUES, "normal")
    with pytest.warns(sr.SeismoriskWarning, match="rules out 1 of"):
        parameters([0.2, *np.linspace(1, 1.1, 20), 1.2], "gev")


def test_the_plots_draw_the_capacities_and_the_fit():
    from matplotlib.figure import Figure

    curve, x = sr.fit_capacities(VALUES), np.sort(VALUES)
    ranking = sr.rank_distributions(curve, distributions="lognormal")
    law, observed = stats.lognorm(curve.beta, 0, curve.median), (np.arange(24) + 0.5) / 24
    first, second, third, fourth = Figure().subplots(4)
    levels, density = sr.plot_density(ranking, ax=first).lines[0].get_data()
    assert density == pytest.approx(law.pdf(levels))
    assert sum(bar.get_width() * bar.get_height() for bar in first.patches) == pytest.approx(1)
    assert sr.plot_qq(ranking, ax=second).lines[1].get_ydata() == pytest.approx(law.ppf(observed))
    gaps = sr.plot_probability_difference(ranking, ax=third).lines[1].get_ydata()
    assert gaps == pytest.approx(observed - law.cdf(x))
    corners = sr.plot_fragility(curve, confidence=0.9, ax=fourth).collections[0].get_paths()[0]
    level, edge = corners.vertices[200]
    assert edge == pytest.approx(curve.band().probability(level)[0])


def test_the_best_family_is_called_chance_unless_the_data_show_otherwise():
    with pytest.warns(sr.SeismoriskWarning, match="cannot tell it from the lognormal"):
        sr.fit_capacities(np.random.default_rng(4).lognormal(0, 0.4, 24), distribution="best")
    skewed = sr.fit_capacities(stats.weibull_min.ppf((np.arange(200) + 0.5) / 200, 3))
    assert sr.rank_distributions(skewed).beats_lognormal
    assert not sr.rank_distributions(skewed, distributions="lognormal").beats_lognormal
