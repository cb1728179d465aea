"""Packed tables, arcs and vectors give back what plain arrays and dictionaries hold."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.hashing import Numbering
from giati.arrays.packed import Packed, PackedRagged, rounded_to
from giati.arrays.ragged import Ragged
from giati.arrays.vector_table import VectorTable
from giati.decoding.networks.triggers import MAX_ODDS, MIN_ODDS, TriggerModel, score_inputs
from giati.phrase_table import PhraseTable, Rows, index_phrases

pytestmark = pytest.mark.kernels
VALUES = [st.integers(-(2**31), 2**31 - 1), st.integers(-3, 3).map(lambda n: 64 * n + 5), st.just(7), st.integers(0, 1)]


@st.composite
def tables(draw):
    rows, kinds = draw(st.integers(0, 40)), draw(st.lists(st.sampled_from(VALUES), min_size=1, max_size=6))
    return [draw(st.lists(kind, min_size=rows, max_size=rows)) for kind in kinds]


@given(tables())
def test_packing_loses_nothing(columns):
    packed = Packed.of(np.array(column, np.int64) for column in columns)
    assert [packed.column(k).tolist() for k in range(packed.columns)] == columns


@given(st.lists(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(0, 30), max_size=60)))
def test_keys_that_come_in_parts_are_numbered_as_a_dictionary_would(parts):
    numbering, ids = Numbering(), {}
    for part in parts:
        assert numbering.add(np.array(part, np.int64)).tolist() == [ids.setdefault(key, len(ids)) for key in part]
    assert numbering.keys.tolist() == list(ids)


def test_a_column_takes_the_bits_that_its_values_need():
    rows = np.arange(6400)
    empty = Packed.of([rows[:0]] * 3).words.nbytes
    assert Packed.of([rows % 5 * 1024 - 77, rows * 0 + 2**30, rows % 2]).words.nbytes == empty + 6400 * 4 // 8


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
    assert not (rounded % 4).any() and np.abs(rounded - values).max() == 2 and rounded.sum() == values.sum()


@given(st.lists(st.lists(st.integers(0, 70_000), max_size=4), min_size=1), st.data())
def test_ragged_rows_come_back(rows, data):
    packed, wanted = PackedRagged.of(Ragged.of(rows)), data.draw(st.lists(st.integers(0, len(rows) - 1)))
    assert packed.unpacked().lists() == rows == Ragged.of(rows).narrowed().widened().lists()
    assert packed.take(np.array(wanted, int)).lists() == [rows[k] for k in wanted] == list(map(packed.row, wanted))


@pytest.mark.parametrize("count", [1, 2, 13, 300, 20_000])
def test_every_arc_is_found_and_no_other(count):
    """Multiples of a Fibonacci number crowd together under the hash, so their first guesses are far out."""
    words = np.unique(np.append(np.random.default_rng(count).integers(3, 60_000, count), 4181 * np.arange(1, 14)))
    phrases = Ragged.of([[word] for word in words[:count].tolist()] + [[words[0], word] for word in words.tolist()])
    trie, numbers = index_phrases(phrases)
    table = PhraseTable.of(trie, numbers, Rows(phrases, phrases, [], np.zeros(0, np.float32)))
    known, asked = dict(zip(zip(*trie[:2], strict=True), trie.longer, strict=True)), np.arange(-5, 60_005)
    for phrase in (0, numbers[0], numbers[-1]):
        assert table.longer(np.full(len(asked), phrase), asked).tolist() == [known.get((phrase, w), -1) for w in asked]
    assert table.sources().lists() == table.target.unpacked().lists()


@pytest.mark.parametrize("width", [1, 7, 128])
def test_rounded_vectors_stay_near_and_add_up_in_kernels(width):
    scales = np.repeat([0.001, 0.1, 1.0, 100.0], 10)[:, None]
    matrix = (np.random.default_rng(width).uniform(-1, 1, (40, width)) * scales).astype(np.float32)
    vectors = VectorTable.of(matrix).rounded(1 / 32)
    assert np.abs(vectors.unpacked() - matrix).max() <= 1 / 64
    assert min(len(vectors.nibbles), len(vectors.bytes), len(vectors.floats)) > 5
    assert len(vectors.nibbles) + len(vectors.bytes) + len(vectors.floats) <= 30
    rows = np.arange(40, dtype=np.int32)
    odds = score_inputs(TriggerModel(rows, rows, vectors), np.arange(41), rows)
    assert odds[:, 1:] == pytest.approx(vectors.unpacked()[:, 1:].clip(MIN_ODDS, MAX_ODDS))
