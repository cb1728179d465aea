"""Runs the examples in the table of syntax patterns."""

import pytest
import regex

from giati.layout.syntax import find_syntax
from giati.layout.syntax_patterns import SYNTAX_PATTERNS

ROWS = [row for rows in SYNTAX_PATTERNS.values() for row in rows]
MATCHES = [pytest.param(row, text, id=f"{row.name}: {text}") for row in ROWS for text in row.matches]
NON_MATCHES = [pytest.param(row, text, id=f"{row.name}: {text}") for row in ROWS for text in row.non_matches]


def search(row, text):
    return regex.search(row.pattern, text, regex.V1 | regex.DOTALL | regex.VERBOSE)


def read_example(example):
    """Return an example without its brackets, and the start and the end of the part that should match."""
    if "⟦" not in example:
        return example, (0, len(example))
    text = example.replace("⟦", "").replace("⟧", "")
    return text, (example.index("⟦"), example.index("⟧") - 1)


def test_every_row_has_examples_of_both_kinds():
    assert [row.name for row in ROWS if not row.matches or not row.non_matches] == []


@pytest.mark.parametrize("row, example", MATCHES)
def test_a_row_matches_its_examples(row, example):
    text, span = read_example(example)
    assert search(row, text).span() == span


@pytest.mark.parametrize("row, example", MATCHES)
def test_the_whole_table_finds_each_example(row, example):
    text, span = read_example(example)
    assert span in [(place.start, place.end) for place in find_syntax(text)]


@pytest.mark.parametrize("row, text", NON_MATCHES)
def test_a_row_passes_over_what_only_looks_alike(row, text):
    assert search(row, text) is None
