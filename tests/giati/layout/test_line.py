"""Taking a line apart into sentences, spans and pairs, and putting it together again, with no model."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.layout import writing
from giati.layout.line import Line
from giati.layout.messages import Message, Piece, flowing_pieces
from giati.layout.parsing import Rules, Separators
from giati.layout.sentences import Splitter
from giati.layout.spans import Kind
from giati.layout.stretches import StretchRole
from giati.layout.wrapping import restore_gaps
from giati.settings import Usage
from giati.text.pretokenizer import STAND_IN

RULES = Rules(Usage(), Splitter(["dr"], bool), separators=Separators(",:;-"))
# What random lines are made of.
ATOMS = ["a", "word", "Big", " ", " ", "  ", "\n", "\t", ". ", "%s", "{0}", "<b>", "</b>", "<br>", "a_b", "\U00100000"]
MARKS = list("()\"'*|≠")


def parse(source, **options):
    return Line(source, RULES, always_parsed=True, **options)


def sentences_of(source, **options):
    """Return the text of each sentence, with @ for every stand-in."""
    return [STAND_IN.sub("@", sentence.text) for sentence in parse(source, **options).sentences]


def tags_of(enclosures):
    """Yield the position and the character of each start tag and end tag, from the left."""
    for enclosure in enclosures:
        if enclosure.start is not None:
            yield enclosure.start, enclosure.pair
        yield from tags_of(enclosure.inside)
        if enclosure.end is not None:
            yield enclosure.end, enclosure.pair


def with_its_tags(sentence):
    """Return a sentence as if it were its own translation."""
    text = sentence.text
    for position, pair in reversed(list(tags_of(sentence.enclosures))):
        text = text[:position] + pair + text[position:]
    return text


@pytest.mark.parametrize(
    "text, expected",
    [
        pytest.param("Dr. No left. He ran!", ["Dr. No left.", "He ran!"], id="abbreviation"),
        pytest.param("1. Open %s (now) here", ["Open @ @ here", "now"], id="list number and parenthesis"),
        pytest.param("%s: cannot open: %s", ["cannot open:"], id="colons beside placeholders"),
        pytest.param("One <b>two. Three</b> four", ["One two.", "Three four"], id="tags across a stop"),
        pytest.param("a <i> b </i> c", ["a b c"], id="blanks inside tags"),
        pytest.param("one | two;three ≠ four, five; six", ["one", "two", "three", "four, five; six"], id="separators"),
        pytest.param("don't re-run 3/4", ["don't re-run 3/4"], id="marks inside words"),
        pytest.param("left\tright   far", ["left", "right", "far"], id="columns"),
        pytest.param("Runs on\nover a line.", ["Runs on over a line."], id="wrapped line"),
        pytest.param("{n, plural, one {a cat} other {# cats}}", ["a cat", "@ cats"], id="ICU plural"),
        pytest.param("Sa&ve %(the_name)s", ["Save @"], id="accelerator"),
    ],
)
def test_a_line_is_cut_into_sentences(text, expected):
    assert sentences_of(text) == expected


def test_in_pieces_every_span_is_a_break():
    assert sentences_of("copy %s to <b>the (old) disk</b>", in_pieces=True) == ["copy", "to", "the", "old", "disk"]


def test_cut_says_what_each_stretch_is():
    assert list(parse("").cut("1. yes | no", RULES.separators)) == [
        (StretchRole.LAYOUT, "1. "),
        (StretchRole.SENTENCE, "yes"),
        (StretchRole.SEPARATOR, " | "),
        (StretchRole.SENTENCE, "no"),
    ]


def test_a_pair_of_tags_across_a_full_stop_is_split():
    first, second = parse("One <b>two. Three</b> four").sentences
    assert [(enclosure.start, enclosure.end) for enclosure in first.enclosures] == [(4, None)]
    assert [(enclosure.start, enclosure.end) for enclosure in second.enclosures] == [(None, 5)]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(ATOMS + MARKS), max_size=12).map("".join), st.booleans())
def test_a_line_that_is_put_together_again_has_lost_nothing(text, in_pieces):
    line = parse(text, in_pieces=in_pieces)
    copies = {sentence: restore_gaps(with_its_tags(sentence), sentence.gaps, line.spans) for sentence in line.sentences}
    outline = writing.outline(line, copies)
    again = writing.finished_text(line, writing.with_accelerator(line, outline))
    assert sorted(again.replace(" ", "")) == sorted(text.replace(" ", ""))
    assert re.sub(r"[\s_]", "", again) == re.sub(r"[\s_]", "", text)  # An accelerator's mark may move.


def test_a_document_hands_over_pieces_and_its_text_stays_text():
    pieces = flowing_pieces("a &lt;g1&gt;\n  b ", lambda raw: raw.replace("&lt;", "<").replace("&gt;", ">"))
    pieces += [Piece(Kind.OPEN, "<x k='%s'>", "x"), Piece(Kind.TEXT, "c", "c"), Piece(Kind.CLOSE, "</x>", "x")]
    line = parse(Message(pieces, lambda text: text.replace("<", "&lt;")))
    [sentence] = line.sentences
    translation = restore_gaps(with_its_tags(sentence).upper(), sentence.gaps, line.spans)
    outline = writing.outline(line, {sentence: translation})
    assert writing.finished_text(line, outline) == "A &lt;g1>\n  B <x k='%s'>C</x>"
