"""Cutting a text at line breaks and wide blanks, and putting a line break back into a translation."""

import pytest

from giati.layout.spans import Spans
from giati.layout.wrapping import Gap, restore_gaps, split_cells


def test_wide_blanks_part_cells_and_a_no_break_space_does_not():
    assert split_cells("a  B\n\nc\xa0d") == ["a", "  ", "B", "\n\n", "c\xa0d"]


@pytest.mark.parametrize(
    "translation, came_after, expected",
    [
        pytest.param("one two three four", "", "one two\nthree four", id="at the nearest space"),
        pytest.param("one, two three four", ",", "one,\ntwo three four", id="after a comma, as in the source"),
        pytest.param("一二三四", "", "一二\n三四", id="in a script without spaces"),
    ],
)
def test_a_line_break_goes_back_half_way(translation, came_after, expected):
    assert restore_gaps(translation, [Gap("\n", 0.5, came_after)], Spans()) == expected
