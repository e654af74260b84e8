"""Arguments are converted as real Tcl reads them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seismorisk.engines.script._tcl._words import as_tcl, value_of, values_of

WORDS = st.one_of(
    st.text("0123456789+-.eExob_ ", max_size=8),
    st.floats(allow_nan=False).map(repr),
    st.integers(-(2**70), 2**70).map(str),
)
TEXTS = st.text(st.sampled_from('ab1 \t\n\r\\{}[]"$;#é'), max_size=6)


@settings(max_examples=100)
@given(st.lists(WORDS, min_size=10, max_size=40), st.lists(TEXTS, max_size=5))
def test_words_and_lists_agree_with_tcl(in_worker, words, items):
    numbers, split = in_worker("read_as_tcl", words, as_tcl(items))
    assert split == items
    for word, expected in zip(words, numbers, strict=True):
        if isinstance(expected, int) and abs(expected) >= 2**32:
            expected = float(expected)
        assert (value_of(word), type(value_of(word))) == (expected, type(expected)), word


@given(st.floats(allow_nan=False))
def test_a_float_comes_back_exactly_and_stays_a_float(number):
    assert repr(value_of(as_tcl(number))) == repr(number)


@pytest.mark.parametrize(
    ("word", "value"),
    [("1.", 1.0), ("1", 1), ("010", 8), ("08", "08"), ("1e3", 1000.0), ("1_0", "1_0"), ("", "")],
)
def test_integers_floats_and_text(word, value):
    assert repr(value_of(word)) == repr(value)


def test_a_file_name_of_digits_stays_text():
    assert values_of(["-filePath", "120111", "-dt", "1"]) == ["-filePath", "120111", "-dt", 1]
