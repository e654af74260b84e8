"""Noticing a stored study that the faults of an earlier OpenSees driver may have touched."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

_Data = Mapping[str, Any]
_FIRST_SOUND_REVISION = 2
_TIES = r"^(equalDOF|rigidDiaphragm|rigidLink|element\('Joint)"
_BREAKABLE = r"^uniaxialMaterial\('(IMK|ModIMK|Bilin|MinMax|Fatigue|Pinching4|Hysteretic|Limit)"
# What the model's OpenSees calls must hold for each fault, and what the fault was.
_FAULTS = (
    (
        (_TIES, r"^(constraints\('Transformation|rigid|equalDOF_Mixed|element\('Joint)"),
        "constraints could come apart under the Transformation handler",
    ),
    ((r"^constraints\('(Penalty|Lagrange|Auto)",), "periods could be wrong under its handler"),
    ((r"^element\(.*'-(mass|rho)'",), "the mass of elements could be shaken twice"),
    (
        (r"^(uniaxialMaterial\('Elastic'|element\('elastic).*e-",),
        "soft pins could give false modes",
    ),
    ((r"^modalDamping",), "runs could be reused after the count of damped modes changed"),
    ((r"^(integrator\('DisplacementControl|pattern\('Multi)",), "a pushover or motion was left in"),
    ((_BREAKABLE,), "hinges could break in a false equilibrium"),
)


def outdated(
    plan: _Data, number: int, folder: Path, model_data: Callable[[str], _Data]
) -> str | None:
    """A warning, or None. Built-in frames were not touched."""
    engine = plan["engine"]
    if engine["name"] != "opensees" or engine["revision"] >= _FIRST_SOUND_REVISION:
        return None
    models = (model_data(key) for key in {case["model"] for case in plan["cases"]})
    faults = sorted({fault for model in models if "calls" in model for fault in _faults(model)})
    if not faults:
        return None
    return (
        f"the results in {folder} may be wrong. An earlier seismorisk made them, in which, for a "
        f"model like this one, {'; '.join(faults)}. Rerun the study: run the same command or "
        "script again, with the same folder. Every run is repeated, and the old ones are kept as "
        f"campaign {number}. If you have published the old results, compare the two"
    )


def _faults(model: _Data) -> Iterator[str]:
    for patterns, fault in _FAULTS:
        if all(re.search(pattern, model["calls"], re.MULTILINE) for pattern in patterns):
            yield fault
    if not re.search(r"(?i)rayleigh|damping|viscous|damper", model["calls"]):
        yield "a lack of damping went unremarked"
    heights: Sequence[float] = model["story_heights"]
    if len(heights) == 1 and "'-ndm', 3" in model["calls"]:
        yield "a distance in plan could be taken for the story's height"
    if min(heights) < 1.5 or max(heights) > 9:
        yield "a wrong g went unremarked, and an isolator counted as a story"
