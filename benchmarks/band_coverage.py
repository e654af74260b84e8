"""How often 90% intervals hold the truth: python benchmarks/band_coverage.py [TRIALS [KINDS]]."""

import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats
from scipy.special import ndtr

import seismorisk as sr

BETA, AT, LEVELS = 0.4, (0.6, 1.67), np.exp(np.linspace(-0.8, 0.8, 6))
TRUTH, HAZARD = sr.LognormalFragility(1, BETA), sr.PowerLawHazard(1e-4, 2.5)
WITH_COLLAPSE = sr.CloudFragility(standing=TRUTH, collapse=sr.LognormalFragility(1.5, BETA))
OTHERS = {"weibull": stats.weibull_min(4, 0, 1.3), "gev": stats.genextreme(-0.1, 0.9, 0.32)}
SLOW = ("Cloud with collapses", *OTHERS)
SIZES = (7, 10, 22, 44)
SEEDS, TRIALS_WITH_SEEDS = 5, 10


def scores(rng, n, pairs):
    """Standard normal scores of n records, and their recordings.

    `pairs` is the correlation between the two components of a recording, or None for no pairs.
    With an odd n, the last record has no partner.
    """
    if pairs is None:
        return rng.normal(size=n), np.arange(n)
    recordings = np.arange(n) // 2
    shared = rng.normal(size=n)[recordings]
    return pairs**0.5 * shared + (1 - pairs) ** 0.5 * rng.normal(size=n), recordings


def ida(rng, n, top=np.inf, pairs=None):
    z, recordings = scores(rng, n, pairs)
    values = np.exp(BETA * z)
    return sr.fit_capacities(np.minimum(values, top), censored=values > top, records=recordings)


def stripes(rng, n, correlation, pairs=None, levels=LEVELS, named=True):
    """`correlation` is that of a record's capacities at two levels."""
    own, recordings = scores(rng, n, pairs)
    noise = rng.normal(size=(n, levels.size))
    z = correlation**0.5 * own[:, None] + (1 - correlation) ** 0.5 * noise
    reached = np.exp(BETA * z) < levels
    if not named:
        return sr.fit_stripes(levels, n, reached.sum(axis=0), same_records=True)
    records = np.repeat(recordings, levels.size)
    return sr.fit_stripes(np.tile(levels, n), 1, reached.ravel(), records=records)


def own_records(rng, n):
    counts = rng.binomial(n, ndtr(np.log(LEVELS) / BETA))
    return sr.fit_stripes(LEVELS, n, counts, same_records=False)


def cloud(rng, n, collapse=np.inf, pairs=None):
    z, recordings = scores(rng, n, pairs)
    x = np.exp(-0.2 + 0.7 * scores(rng, n, pairs)[0])
    fell = x > collapse * rng.lognormal(0, BETA, n)
    return sr.fit_cloud(x, x * np.exp(BETA * z), limit=1, collapsed=fell, records=recordings)


def sampled(rng, n, models, *, paired):
    """The records have a beta of 0.32, the models 0.2, and their interaction the rest."""
    pairs = [(m, m % n) for m in range(models)] if paired else list(np.ndindex(models, n))
    of_model, of_record = rng.normal(0, 0.2, models), rng.normal(0, 0.32, n)
    rest = rng.normal(0, (BETA**2 - 0.2**2 - 0.32**2) ** 0.5, len(pairs))
    model, record = np.array(pairs).T
    curve = sr.fit_capacities(np.exp(of_model[model] + of_record[record] + rest), records=record)
    return replace(curve, _sample=replace(curve._sample, models=model))


def other(rng, n, distribution):
    values = OTHERS[distribution].rvs(n, random_state=rng)
    return sr.fit_capacities(values, distribution=distribution)


KINDS = {
    "IDA": ida,
    "IDA, a quarter censored": partial(ida, top=1.3),
    "IDA, pairs with correlation 0.4": partial(ida, pairs=0.4),
    "IDA, pairs with correlation 0.8": partial(ida, pairs=0.8),
    "Stripes, the same records": partial(stripes, correlation=1),
    "Stripes, the same records, weaving": partial(stripes, correlation=0.8),
    "Stripes, the same records, as counts": partial(stripes, correlation=1, named=False),
    "Stripes, pairs with correlation 0.4": partial(stripes, correlation=1, pairs=0.4),
    "Stripes, each with its own records": own_records,
    "Cloud": cloud,
    "Cloud with collapses": partial(cloud, collapse=1.5),
    "Sampled IDA, 10 samples under every record": partial(sampled, models=10, paired=False),
    "Sampled IDA, 100 paired samples": partial(sampled, models=100, paired=True),
    "weibull": partial(other, distribution="weibull"),
    "gev": partial(other, distribution="gev"),
}


def ends(curve, seed, *, rate):
    band = curve.band(seed=seed)
    return [band.median, *map(band.probability, AT), *([band.annual_rate(HAZARD)] if rate else [])]


def intervals(kind, n, trials):
    """The true values, and the intervals of the trials that have a band: by (trial, value, end)."""
    rng, found = np.random.default_rng(n), []
    truth = WITH_COLLAPSE if "collapses" in kind else TRUTH
    if law := OTHERS.get(kind):  # these may have no annual rate
        true = [law.median(), *law.cdf(AT)]
    else:
        true = [truth.median, *truth.probability(AT), truth.annual_rate(HAZARD)]
    for trial in range(trials):
        try:
            found.append(ends(KINDS[kind](rng, n), trial, rate=not law))
        except sr.AnalysisError:
            continue
    return np.array(true), np.array(found)


def coverage(true, found):
    return ((found[..., 0] <= true) & (true <= found[..., 1])).mean(axis=0)


def movement(kind, n):
    """The most that an end of the median's or the rate's interval changes with the seed."""
    rng, ratios = np.random.default_rng(n), []
    while len(ratios) < TRIALS_WITH_SEEDS:
        try:
            curve = KINDS[kind](rng, n)
            found = [ends(curve, seed, rate=kind not in OTHERS)[::3] for seed in range(SEEDS)]
        except sr.AnalysisError:
            continue
        low, high = np.min(found, axis=0), np.max(found, axis=0)
        ratios.append(np.divide(high, low, out=np.ones(low.shape), where=high > low).max())
    return max(ratios) - 1


def row(kind, n, trials):
    true, found = intervals(kind, n, trials)
    held = [f"{share:.1%}" for share in coverage(true, found)] + [""]
    infinite = np.isinf(found).any(axis=(1, 2)).mean()
    cells = [kind, n, f"{len(found) / trials:.0%}", held[0], held[3], held[1], held[2]]
    return [*cells, f"{infinite:.1%}", f"{movement(kind, n):.0%}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore", sr.SeismoriskWarning)
    print(
        "| Data | Records | Have a band | Median | Annual rate | P(0.6) | P(1.67) "
        "| Infinite end | Change with the seed |"
    )
    print("|---" * 9 + "|")
    trials = int(sys.argv[1]) if sys.argv[1:] else 2000
    for kind in sys.argv[2:] or KINDS:
        for n in SIZES:
            cells = row(kind, n, trials // 4 if kind in SLOW else trials)
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
