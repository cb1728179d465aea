"""Matching openers with closers."""

from hypothesis import given
from hypothesis import strategies as st

from giati.layout.pairs import partners


@given(st.text("()", max_size=15))
def test_partners_are_those_of_a_stack(text):
    stack = []
    expected = {}
    for index, mark in enumerate(text):
        if mark == "(":
            stack.append(index)
        elif stack:
            expected[stack.pop()] = index
    assert partners(text, "(".__eq__, lambda _, mark: mark == ")") == expected


def test_no_closer_looks_past_a_barrier():
    def closes(opener, mark):
        return opener + mark in ("()", "<>")

    assert partners("(<)>", "(<".__contains__, closes) == {0: 2}
    assert partners("(<)>", "(<".__contains__, closes, is_barrier="<".__eq__) == {1: 3}
