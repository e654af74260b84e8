"""What one side file says about one record, and the clue that all such claims add up to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from seismorisk.motions._formats._time_column import USUAL_STEPS
from seismorisk.motions._sampling import Clue, same_step, steps_text


@dataclass(frozen=True)
class Claim:
    origin: str
    """The side file, or the words ``its name``."""
    steps: tuple[float, ...] = ()
    """With a doubt, those that it allows, the likeliest first."""
    doubt: str = ""
    unlisted: bool = False
    likely: bool = False
    """With a doubt, that its one step is used unless the user gives another."""
    decisive: bool = False
    """From a manifest, which the user wrote to overrule everything else."""
    count: int | None = None
    duration: float | None = None
    steps_by_count: Mapping[int, frozenset[float]] = field(default_factory=dict)
    """From a list that gives each record's number of samples too."""
    units: str | None = None
    recording: str = ""
    vertical: bool = False
    caution: str = ""
    scaled_by: str = ""


def clue_from(claims: list[Claim], size: int | None) -> Clue:
    """`size` is the number of samples, for a record that needs its step from the claims."""
    claims = [_checked_by_count(claim, size) if size else claim for claim in claims]
    units = {claim.units: claim.origin for claim in claims if claim.units}
    cautions = [claim.caution for claim in claims if claim.caution]
    if len(units) > 1:
        cautions.append(f"has different units in {' and '.join(units.values())}; neither is used")
    unit, units_from = next(iter(units.items())) if len(units) == 1 else (None, "")
    clue = Clue(
        units=unit,
        units_from=units_from,
        recording=next((claim.recording for claim in claims if claim.recording), ""),
        vertical=any(claim.vertical for claim in claims),
        scaled_by=next((claim.scaled_by for claim in claims if claim.scaled_by), ""),
        cautions=tuple(dict.fromkeys(cautions)),
    )
    certain = [claim for claim in claims if claim.steps and not claim.doubt]
    certain = [claim for claim in certain if claim.decisive] or certain
    if certain:
        first, *others = certain
        rival = next((c for c in others if not same_step(c.steps[0], first.steps[0])), None)
        if rival is None:
            return replace(clue, dt=first.steps[0], dt_from=first.origin)
        other = "also" if rival.origin == first.origin else f"{rival.origin} gives"
        doubt = f"{first.origin} gives it {first.steps[0]:g} s, but {other} {rival.steps[0]:g} s"
        return replace(clue, doubt=doubt, choices=_all_steps(certain))
    doubts = [claim for claim in claims if claim.doubt]
    doubts = [claim for claim in doubts if not claim.unlisted] or doubts
    if not doubts:
        return clue
    first = doubts[0]
    choices = _all_steps(doubts)
    origin = first.origin if first.likely and len(choices) == 1 else ""
    return replace(
        clue, dt_from=origin, doubt=first.doubt, choices=choices, unlisted=first.unlisted
    )


def _all_steps(claims: list[Claim]) -> tuple[float, ...]:
    return tuple(dict.fromkeys(step for claim in claims for step in claim.steps))


def _checked_by_count(claim: Claim, size: int) -> Claim:
    """A listed number of samples confirms a match, or shows that it is the wrong one."""
    if claim.duration and not claim.steps:
        near = (step for step in USUAL_STEPS if abs(claim.duration / step - size) <= 1.5)
        if step := next(near, None):
            doubt = f"its duration in {claim.origin} gives it a step of {step:g} s"
            return replace(claim, steps=(step,), doubt=doubt, likely=True)
    fitting = tuple(claim.steps_by_count.get(size, ()))
    if claim.doubt:
        settled = len(fitting) == 1 and not claim.unlisted
        return replace(claim, steps=fitting, doubt="") if settled else claim
    if claim.count and abs(claim.count - size) < 10:  # a last line may be padded
        return claim
    if fitting and claim.steps and claim.steps[0] not in fitting:
        doubt = (
            f"{claim.origin} gives it {claim.steps[0]:g} s, but gives {steps_text(fitting)} to a "
            f"record of its length ({size:,} samples)"
        )
        return replace(claim, steps=(*fitting, *claim.steps), doubt=doubt)
    if not claim.count:
        return claim
    differs = f"has {size:,} samples where its list gives {claim.count:,}"
    return replace(claim, caution=f"{differs}; check that it is the same record, and whole")
