"""What a line is, with no model: its spans, its pairs, its sentences, and putting them back."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.layout import writing
from giati.layout.line import Line
from giati.layout.messages import Message, Piece, flowing
from giati.layout.pairs import partners
from giati.layout.parsing import Rules, Separators
from giati.layout.sentences import Splitter
from giati.layout.spans import Kind
from giati.layout.syntax import DIRECTIVE, FLAGGED_DIRECTIVE, find_syntax
from giati.layout.wrapping import Gap, cells, rewrapped
from giati.settings import Usage
from giati.text.offsets import token_places
from giati.text.pretokenizer import STAND_IN

RULES = Rules(Usage(), Splitter(["dr"], bool), separators=Separators(",:;-"))
ATOMS = ["a", "word", "Big", " ", " ", "  ", "\n", "\t", ". ", "%s", "{0}", "<b>", "</b>", "<br>", "a_b", "\U00100000"]


def parsed(source, **options):
    return Line(source, RULES, always_parsed=True, **options)


def sentences(source, **options):
    return [STAND_IN.sub("@", sentence.text) for sentence in parsed(source, **options).sentences]


@pytest.mark.parametrize(
    "text, found",
    [
        ("Dr. No left. He ran!", ["Dr. No left.", "He ran!"]),
        ("1. Open %s (now) here", ["Open @ @ here", "now"]),
        ("%s: cannot open: %s", ["cannot open:"]),
        ("One <b>two. Three</b> four", ["One two.", "Three four"]),
        ("a <i> b </i> c", ["a b c"]),
        ("one | two;three ≠ four, five; six", ["one", "two", "three", "four, five; six"]),
        ("don't re-run 3/4", ["don't re-run 3/4"]),
        ("left\tright   far", ["left", "right", "far"]),
        ("Runs on\nover a line.", ["Runs on over a line."]),
        ("{n, plural, one {a cat} other {# cats}}", ["a cat", "@ cats"]),
        ("Sa&ve %(the_name)s", ["Save @"]),
    ],
)
def test_sentences(text, found):
    assert sentences(text) == found


def test_in_pieces_every_span_is_a_break():
    assert sentences("copy %s to <b>the (old) disk</b>", in_pieces=True) == ["copy", "to", "the", "old", "disk"]


def test_a_tag_across_a_full_stop_is_split():
    first, second = parsed("One <b>two. Three</b> four").sentences
    assert [own[1:3] for own in (*first.enclosures, *second.enclosures)] == [(4, None), (None, 5)]


def as_read(sentence):
    """The sentence as its own translation."""

    def edges(enclosures):
        for pair, start, end, inside in enclosures:
            yield from [(start, pair)] * (start is not None) + [*edges(inside)] + [(end, pair)] * (end is not None)

    text = sentence.text
    for place, pair in reversed(list(edges(sentence.enclosures))):
        text = text[:place] + pair + text[place:]
    return text


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*ATOMS, *"()\"'*|≠"]), max_size=12).map("".join), st.booleans())
def test_a_line_that_is_put_together_again_has_lost_nothing(text, in_pieces):
    line = parsed(text, in_pieces=in_pieces)
    outline = writing.outline(line, {s: rewrapped(as_read(s), s.gaps, line.spans) for s in line.sentences})
    again = writing.written(line, writing.with_accelerator(line, outline))
    assert sorted(again.replace(" ", "")) == sorted(text.replace(" ", ""))
    assert re.sub(r"[\s_]", "", again) == re.sub(r"[\s_]", "", text)


def test_a_document_hands_over_pieces_and_its_text_stays_text():
    pieces = [*flowing("a &lt;g1&gt;\n  b ", lambda raw: raw.replace("&lt;", "<").replace("&gt;", ">"))]
    pieces += [Piece(Kind.OPEN, "<x k='%s'>", "x"), Piece(Kind.TEXT, "c", "c"), Piece(Kind.CLOSE, "</x>", "x")]
    line = parsed(Message(pieces, lambda text: text.replace("<", "&lt;")))
    (sentence,) = line.sentences
    text = writing.outline(line, {sentence: rewrapped(as_read(sentence).upper(), sentence.gaps, line.spans)})
    assert writing.written(line, text) == "A &lt;g1>\n  B <x k='%s'>C</x>"


@given(st.text("()", max_size=15))
def test_partners_are_those_of_a_stack(text):
    opened, wanted = [], {}
    for place, mark in enumerate(text):
        if mark == "(":
            opened.append(place)
        elif opened:
            wanted[opened.pop()] = place
    assert partners(text, "(".__eq__, lambda _, mark: mark == ")") == wanted


@pytest.mark.parametrize("directive", ["%s", "%-10lu", "%2$.*1$f", "%(a b)s", "%<PRIu64>", "%%", "%.f"])
def test_one_printf_grammar(directive):
    assert DIRECTIVE.fullmatch(directive) and FLAGGED_DIRECTIVE.fullmatch(directive)
    assert [place[:3] for place in find_syntax(f"a {directive} b")] == [(2, 2 + len(directive), Kind.PLACEHOLDER)]


def test_a_percent_sign_is_a_directive_only_where_the_format_says_so():
    assert find_syntax("100% sure") == [] and FLAGGED_DIRECTIVE.search("100% sure")[0] == "% s"


def test_gaps():
    assert cells("a  B\n\nc\xa0d") == ["a", "  ", "B", "\n\n", "c\xa0d"]
    assert rewrapped("one two three four", [Gap("\n", 0.5)], None) == "one two\nthree four"
    assert rewrapped("one, two three four", [Gap("\n", 0.5, ",")], None) == "one,\ntwo three four"
    assert rewrapped("一二三四", [Gap("\n", 0.5)], None) == "一二\n三四"


def test_tokens_are_found_whatever_their_case_and_accents():
    text = "STRASSE, cafe\u0301 l’eau"
    places = token_places(["straße", ",", "café", "l'￭", "eau"], text)
    assert [text[start:end] for start, end in places] == ["STRASSE", ",", "cafe\u0301", "l’", "eau"]
