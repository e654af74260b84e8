"""Saying how much a fit depends on what its failed runs are taken to mean."""

from seismorisk.fragility._set import FragilitySet

_POLICIES = {"ignore": "leaves them out", "collapse": "takes them as collapses"}
_NO_EFFECT = 0.005


def opposite(policy: str) -> str:
    """The policy that shows which way `policy` errs if it is the wrong one."""
    return "ignore" if policy == "collapse" else "collapse"


def supposing(policy: str) -> str:
    return "If they were collapses" if policy == "collapse" else "If they were only numerical"


def effect_of_failed_runs(curves: FragilitySet) -> str:
    """Sentences to follow the number of failed runs."""
    rule = opposite(curves.policy)
    other = curves.alternatives[rule]
    action = _POLICIES.get(curves.policy, "takes them as survivals")
    opening = f"This fit's policy for them is {curves.policy!r}, which {action}."
    ratios = {name: curves[name].median / other[name].median for name in curves if name in other}
    largest_first = sorted(ratios.items(), key=lambda item: -abs(item[1] - 1))
    errors = [
        f"{name} is {abs(ratio - 1):.0%} too {'high' if ratio > 1 else 'low'} "
        f"({curves[name].median:.3g} instead of {other[name].median:.3g})"
        for name, ratio in largest_first
        if abs(ratio - 1) >= _NO_EFFECT
    ]
    effects = []
    if errors:
        verb = "underestimates" if largest_first[0][1] > 1 else "overestimates"
        effects.append(f"it {verb} the risk: the median of {', and that of '.join(errors)}")
    effects += [
        f"{name}, which has no fit here, has a median of {other[name].median:.3g}"
        for name in other
        if name not in curves
    ]
    effects += [f"{name} has no fit" for name in curves if name not in other]
    if not effects:
        return f"{opening} {supposing(rule)}, no median would change by {_NO_EFFECT:.1%}"
    return (
        f"{opening} {supposing(rule)}, {'; '.join(effects)}. "
        f"For that fit, use failed={rule!r} (--failed {rule})"
    )
