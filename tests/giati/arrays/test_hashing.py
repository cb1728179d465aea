"""The hash tables give what a dictionary would."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.hashing import Numbering, factorize, lookup, search_sorted

pytestmark = pytest.mark.kernels


@given(st.lists(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(0, 30), max_size=60)))
def test_keys_that_come_in_parts_are_numbered_as_a_dictionary_would(parts):
    numbering = Numbering()
    ids = {}
    for part in parts:
        assert numbering.add(np.array(part, np.int64)).tolist() == [ids.setdefault(key, len(ids)) for key in part]
    assert numbering.keys.tolist() == list(ids)


def test_factorize_gives_ids_and_first_positions():
    ids, first_positions = factorize(np.array([7, 7, 3, 7]))
    assert ids.tolist() == [0, 0, 1, 0]
    assert first_positions.tolist() == [0, 2]


@pytest.mark.parametrize("find", [lookup, search_sorted])
@given(known=st.sets(st.integers(-9, 9)).map(sorted), keys=st.lists(st.integers(-9, 9)))
def test_each_key_is_found_at_its_position_or_not_at_all(find, known, keys):
    positions = find(np.array(known, np.int64), np.array(keys, np.int64))
    assert positions.tolist() == [known.index(key) if key in known else -1 for key in keys]
