"""A model's unit of length, from its story heights, its weight over its mass, and its own g."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seismorisk import units
from seismorisk.errors import InputError
from seismorisk.structures._script import METRES

# Story heights, m: those that point to a unit, and those that a structure or a test model can have.
_USUAL, _HALL, _POSSIBLE = (2.1, 7.0), (2.1, 15.0), (0.25, 40.0)
_CURE = f"Give it with --length-unit (length_unit= in Python): one of {', '.join(METRES)}."
_NAMES_OF_G = ("g", "grav", "gravity", "g_accel", "gaccel", "gacc", "acc_g", "ag", "g0")


def g_in(unit: str) -> float:
    return units.g / METRES[unit]


def unit_of(g: float) -> str | None:
    return next((unit for unit in METRES if abs(g / g_in(unit) - 1) < 0.025), None)


@dataclass(frozen=True)
class Evidence:
    story_heights: Sequence[float]
    weight_over_mass: float
    """Zero where there is no gravity load."""
    stated: frozenset[str] = frozenset()
    """The units whose g the script names, or multiplies its ground motion by."""

    @property
    def story(self) -> float:
        return float(np.median(self.story_heights))

    def by_height(self, limits: tuple[float, float] = _USUAL) -> set[str]:
        return {u for u, metres in METRES.items() if limits[0] <= self.story * metres <= limits[1]}

    @property
    def likely(self) -> set[str]:
        """A hall or a warehouse has one or two stories, and they may be tall."""
        return self.by_height(_USUAL if len(self.story_heights) > 2 else _HALL)

    def by_weight(self, factor: float) -> set[str]:
        return {u for u in METRES if 1 / factor <= self.weight_over_mass / g_in(u) <= factor}

    def __str__(self) -> str:
        facts = [f"a story is {self.story:g} high{_fits(self.likely)}"]
        if self.weight_over_mass:
            fits = _fits(self.by_weight(1.5))
            facts.append(f"the gravity load is {self.weight_over_mass:.4g} times the mass{fits}")
        if self.stated:
            facts.append(f"the script's own g is that for {' and '.join(sorted(self.stated))}")
        return "; ".join(facts)


def stated_units(variables: Mapping[str, Any], factors: Sequence[float]) -> frozenset[str]:
    """A factor may include a record's scale, so it counts only where no variable is named g."""
    named = [
        v for k, v in variables.items() if k.lower() in _NAMES_OF_G and isinstance(v, int | float)
    ]
    found = {unit_of(value) for value in named} - {None}
    exact = {u for u in METRES for f in factors if math.isclose(abs(f), g_in(u), rel_tol=0.003)}
    return frozenset(map(str, found or exact))


def infer_unit(evidence: Evidence, *, heights_are_given: bool) -> str:
    """Two kinds of evidence must agree, or the story heights must fit one unit and no other."""
    likely = evidence.likely
    possible, stated = evidence.by_height(_POSSIBLE), set(evidence.stated)
    weighed = evidence.by_weight(1.1)
    agreed = likely & (stated | weighed) | evidence.by_weight(1.5) & stated & possible
    if not agreed and not likely:
        agreed = (weighed | stated) & possible
    elif not agreed and not (stated or weighed & possible or heights_are_given):
        # A frame may carry a small part of the gravity load, but not several times its weight.
        left = {unit for unit in likely if evidence.weight_over_mass < 3 * g_in(unit)} or likely
        agreed = left & evidence.by_height() if len(left) == 1 else set()
    if len(agreed) != 1:
        raise InputError(f"its unit of length is not clear: {evidence}. {_CURE}")
    return agreed.pop()


def check_g(g: float, evidence: Evidence, given: str) -> str | None:
    """Refuse a g that the model contradicts. Returns a warning where there is only a doubt."""
    story = evidence.story * units.g / g
    if _USUAL[0] <= story <= _USUAL[1] or 0.8 <= evidence.weight_over_mass / g <= 1.25:
        return None
    if unit_of(g) in evidence.stated:
        return None
    others = evidence.by_height() - {unit_of(g)}
    confirmed = others & (evidence.by_weight(1.5) | evidence.stated)
    # One tall story may be a tower that is modelled as a single mass.
    impossible = story < _POSSIBLE[0] or (story > _POSSIBLE[1] and len(evidence.story_heights) > 1)
    said = f"with {given}, a story is {story:.3g} m tall"
    if confirmed or (others and impossible):
        unit = min(confirmed or others)
        raise InputError(
            f"{said}, and the model points to another unit of length: {evidence}. "
            f"If it is in {unit}, then g is {g_in(unit):.4g}."
        )
    if not _POSSIBLE[0] <= story <= _POSSIBLE[1]:
        return (
            f"W{said[1:]}. g must be in the model's own unit of length: 9.81 for metres, 386.1 for "
            "inches, 9810 for millimetres."
        )
    return None


def _fits(found: set[str]) -> str:
    return f", which fits {' or '.join(sorted(found))}" if found else ", which fits no unit"
