"""Wording that many messages share."""

import pytest

from giati.system.wording import counted


@pytest.mark.parametrize("count, expected", [(0, "0 pairs"), (1, "1 pair"), (1200, "1,200 pairs")])
def test_a_noun_agrees_with_its_count(count, expected):
    assert counted(count, "pair") == expected
