"""The report's sentences, built from what the study really did."""

from collections.abc import Mapping
from typing import Any

from seismorisk._workflow._findings import FitChoices
from seismorisk._workflow._study import Study
from seismorisk.reporting._page import Section, Table

KINDS = {
    "ida": "Incremental dynamic analysis",
    "stripes": "Multiple-stripe analysis",
    "cloud": "Cloud analysis",
    "suite": "Time-history analysis",
}
POLICIES = {"ignore": "left out", "collapse": "taken as collapse", "survival": "taken as survival"}
_FITS = {
    "ida": "Each capacity is the first crossing of the limit, and is never below that of a "
    "limit with a smaller drift. Lognormal curves were fitted by "
    "maximum likelihood, with records that never reached a limit taken as censored.",
    "stripes": "Lognormal curves were fitted to the counts by binomial maximum likelihood.",
    "cloud": "Curves come from a regression of log drift on log intensity, joined with a "
    "lognormal probability of collapse where any run collapsed.",
}
RANKING = (
    "With few records, a family with more parameters leads by following their noise. AICc allows "
    "for that (lower is better), and Wins is how often a family leads in 200 resamples. A family "
    "has no annual rate if it falls too slowly towards zero intensity. Ruled out counts the "
    "capacities beyond a curve's bounds. Where runs share records there are no p-values, and AICc "
    "overstates the evidence."
)


def sentence(words: str) -> str:
    return words if words.endswith(".") else f"{words}."


def with_policy(title: str, policy: str, *, matters: bool) -> str:
    how = POLICIES[policy] if matters else "left out, or counted either way"
    return f"{title}, with failed runs {how}"


def overview(study: Study) -> str:
    counts, plan = study.outcomes, study._campaign.plan
    ends = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in counts.items() if count)
    return (
        f"{sum(counts.values())} time histories under {len(plan['records'])} records "
        f"({plan['suite']}): {ends or 'none yet'}."
        f"{'' if study.finished else ' The study is unfinished.'}"
    )


def model(case: Study, data: Mapping[str, Any]) -> str:
    heights, described = data["story_heights"], case._case["description"]
    periods = ", ".join(f"{period:.3g}" for period in data["periods"][:3])
    return (
        f"{sentence(described) + ' ' if described else ''}Stories: {len(heights)}. Height: "
        f"{sum(heights):.3g} m. Periods under gravity loads: {periods} s."
    )


def method(study: Study, choices: FitChoices) -> Section:
    plan, settings = study._campaign.plan, study.settings
    step = f"{settings.time_step:g} s" if settings.time_step else "T1/150, T3/20 and 0.02 s"
    words = [
        f"Time histories were run in {plan['engine']['name']} {plan['engine']['version']} by "
        f"Newmark's average-acceleration method, with a step no longer than {step}, to an "
        f"unbalanced force under {settings.tolerance:g} of the weight. A run stopped as collapsed "
        f"at {100 * settings.collapse_drift:g}% story drift."
    ]
    if search := plan["search"]:
        words.append(
            f"Intensity rose in steps of {search['step']:g}."
            if "step" in search
            else f"Intensities came from hunt, trace and fill, to {100 * search['tolerance']:g}%."
        )
    words.append(_FITS.get(study.kind, ""))
    if study.kind in _FITS and choices.distribution.casefold() != "lognormal":
        how = "best-fitting" if choices.distribution.casefold() == "best" else choices.distribution
        words.append(
            f"The same data were then refitted with the {how} distribution, and "
            "those are the curves shown."
        )
    section = Section("Method and versions", text=[" ".join(words)])
    if study.kind in _FITS:
        added = choices.added_dispersion
        rows = [
            [
                limit.name,
                f"{100 * limit.drift:g}%",
                f"{100 * limit.slope:g}%" if limit.slope and study.kind == "ida" else "-",
                f"{limit.added_dispersion if added is None else added:g}",
            ]
            for limit in study._limits(choices.limit_states)
        ]
        headers = ["Name", "Story drift", "Or share of the elastic slope", "Added dispersion"]
        section.tables.append(Table("Limit states", headers, rows))
    versions = plan["versions"]
    section.tables.append(Table("Versions", list(versions), [list(versions.values())], words=True))
    return section
