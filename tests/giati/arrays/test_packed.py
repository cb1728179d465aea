"""Packed tables give back what was put in, and take only the bits that they need."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.packed import Packed, PackedRagged, rounded_to
from giati.arrays.ragged import Ragged

pytestmark = pytest.mark.kernels

COLUMN_VALUES = [
    st.integers(-(2**31), 2**31 - 1),  # all 32 bits
    st.integers(-3, 3).map(lambda n: 64 * n + 5),  # the same low bits
    st.just(7),  # no bits
    st.integers(0, 1),  # one bit
]


@st.composite
def tables(draw):
    """Draw the equally long columns of a table."""
    rows = draw(st.integers(0, 40))
    kinds = draw(st.lists(st.sampled_from(COLUMN_VALUES), min_size=1, max_size=6))
    return [draw(st.lists(kind, min_size=rows, max_size=rows)) for kind in kinds]


@given(tables())
def test_packing_loses_nothing(columns):
    packed = Packed.of(np.array(column, np.int64) for column in columns)
    assert [packed.column(k).tolist() for k in range(packed.columns)] == columns


def test_a_column_takes_the_bits_that_its_values_need():
    rows = np.arange(6400)
    empty = Packed.of([rows[:0]] * 3).words.nbytes
    three_bits = rows % 5 * 1024 - 77
    no_bits = np.full(len(rows), 2**30)
    one_bit = rows % 2
    assert Packed.of([three_bits, no_bits, one_bit]).words.nbytes == empty + 6400 * 4 // 8


def test_what_a_table_cannot_hold_or_lacks_is_refused():
    for columns in ([np.array([2**31])], [np.arange(2), np.arange(3)]):
        with pytest.raises(ValueError, match="32 bits"):
            Packed.of(columns)
    for row, column in ((3, 0), (-1, 0), (0, 1)):
        with pytest.raises(IndexError):
            Packed.of([np.arange(3)]).take(np.array([row]), column)


def test_rounding_has_no_drift():
    values = np.arange(-64, 64, dtype=np.int32)
    rounded = rounded_to(values, 4)
    assert not (rounded % 4).any()
    assert np.abs(rounded - values).max() == 2
    assert rounded.sum() == values.sum()


@given(st.lists(st.lists(st.integers(0, 70_000), max_size=4), min_size=1), st.data())
def test_ragged_rows_come_back(rows, data):
    packed = PackedRagged.of(Ragged.of(rows))
    wanted = data.draw(st.lists(st.integers(0, len(rows) - 1)))
    assert packed.unpacked().lists() == rows
    assert Ragged.of(rows).narrowed().widened().lists() == rows
    assert packed.take(np.array(wanted, int)).lists() == [rows[k] for k in wanted]
    assert [packed.row(k) for k in wanted] == [rows[k] for k in wanted]
