"""A name or a number is hidden whole, even if a placeholder or a sign is a part of it."""

import pytest

from giati.layout.line import Line
from giati.layout.parsing import Rules
from giati.layout.sentences import Splitter
from giati.settings import Usage


def hidden_texts(text):
    return [span.text for span in Line(text, Rules(Usage(), Splitter((), bool))).spans]


@pytest.mark.parametrize(
    "name",
    "%s.note %(rating)s.5 {0}.tar.gz %s.PDF %d:00 1.%d photo-%d.png %s-old.txt backup_%s %s@example.org *.abc.com "
    ".env.local -1 +0.5".split(),
)
def test_a_name_is_one_span(name):
    assert hidden_texts(f"Print {name}, please") == [name]


@pytest.mark.parametrize("text", ["A %s-bit file", "Open %s.Then go", "It failed.%s", "Costs %s/day", "Open %s. then"])
def test_a_word_beside_a_placeholder_stays_a_word(text):
    assert hidden_texts(text) == ["%s"]


def test_names_come_out_unchanged(full_model):
    source = '-1: el niño vio "%s.hotel" en *.hotel.com'
    assert full_model.translate(source).text.startswith('-1: the boy saw "%s.hotel" ')
