"""Capacities of IDA curves that were worked by hand."""

import math

import pytest

import seismorisk as sr
from seismorisk.campaigns._ida_curve import Point
from seismorisk.fragility._ida_capacities import capacity

CP = sr.FEMA356[2]
# The elastic slope is 100 g per unit of drift, and the second segment has a tenth of that.
FLATTENS = {1.0: 0.01, 1.2: 0.03}


def collapse(drifts, beside=sr.FEMA356):
    points = [Point(level, drift, sr.Outcome.COMPLETED) for level, drift in drifts.items()]
    found = capacity(points, sr.COLLAPSE, "ignore", beside)
    assert not beside or found.capacity >= capacity(points, CP, "ignore", beside).capacity
    return found.capacity, math.isinf(found.high)


def test_a_curve_that_flattens_early_does_not_collapse_before_cp():
    assert collapse(FLATTENS | {2.2: 0.07}, beside=()) == (1.0, False)
    assert collapse(FLATTENS | {2.2: 0.07}) == (pytest.approx(1.7), False)


def test_a_curve_that_flattens_after_cp_collapses_there():
    assert collapse({1.0: 0.01, 4.0: 0.06, 4.3: 0.09}) == (4.0, False)


def test_a_curve_that_ends_short_of_cp_has_collapsed_only_if_it_ends_flat():
    assert collapse(FLATTENS) == (1.2, False)
    assert collapse(FLATTENS | {2.2: 0.04}) == (2.2, True)
