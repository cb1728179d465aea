"""The grammar of printf directives, numbering them, and comparing the placeholders of a pair."""

import pytest

from giati.layout.placeholders import DIRECTIVE, FLAGGED_DIRECTIVE, different_placeholders, number_directives
from giati.layout.places import Place
from giati.layout.spans import Kind, Span
from giati.layout.syntax import find_syntax


def placeholders(*texts):
    return [Span(Kind.PLACEHOLDER, text) for text in texts]


@pytest.mark.parametrize("directive", ["%s", "%-10lu", "%2$.*1$f", "%(a b)s", "%<PRIu64>", "%%", "%.f"])
def test_every_user_of_the_grammar_knows_a_directive(directive):
    assert DIRECTIVE.fullmatch(directive)
    assert FLAGGED_DIRECTIVE.fullmatch(directive)
    assert find_syntax(f"a {directive} b") == [Place(2, 2 + len(directive), Kind.PLACEHOLDER)]


def test_a_percent_sign_is_a_directive_only_where_the_format_says_so():
    assert find_syntax("100% sure") == []
    assert FLAGGED_DIRECTIVE.search("100% sure")[0] == "% s"


def test_directives_are_numbered_in_the_order_of_their_arguments():
    assert number_directives(placeholders("%s", "%%", "%*d", "{name}")) == ["%1$s", "%%", "%3$*2$d", "{name}"]


def test_nothing_is_numbered_beside_a_field_that_cannot_be():
    assert number_directives(placeholders("%s", "{}")) is None


def test_a_pair_may_number_its_directives_and_translate_a_lone_tag():
    assert different_placeholders("%s in <file> %d", "%2$d <Datei> %1$s") == []


def test_a_translated_name_is_a_difference():
    assert different_placeholders("{count} files", "{Anzahl} Dateien") == ["{count}", "{Anzahl}"]
