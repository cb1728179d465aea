"""Tags: how they are parsed, and how a line with tags is cut into tokens."""

import pytest

from giati.text.letters import LetterTokenizer
from giati.text.modes import load_tokenizer
from giati.text.tags import TaggedTokenizer, parse_tags

TOKENIZER = TaggedTokenizer(LetterTokenizer())


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("V;PST", ("PST", "V")),
        (" PST; V;V ;", ("PST", "V")),
        ("N;IN+ESS", ("ESS", "IN", "N")),
        ("Case=Nom|Number=Sing", ("Case=Nom", "Number=Sing")),
        ("V;NOM(3,SG);ACC(1,PL)", ("ACC", "ACC/1", "ACC/PL", "NOM", "NOM/3", "NOM/SG", "V")),
        (");en-GB(", ("en-GB",)),
        ("", ()),
    ],
)
def test_tags_are_parsed_into_a_sorted_set(text, tags):
    assert parse_tags(text) == tags


@pytest.mark.parametrize("line", ["go\tV;PST", "go\tPST;V\t\r", "go\twent\tV;PST", "go\t\tV;PST", " go \t V; PST"])
def test_a_line_gives_the_letters_of_its_first_field_and_the_tags_of_its_last(line):
    assert TOKENIZER.split(line) == ["g", "o", "⟨PST⟩", "⟨V⟩"]


def test_joining_gives_a_line_with_the_same_tokens():
    tokens = TOKENIZER.split("ochylić się\tV;NOM(3,SG)")
    assert load_tokenizer(TOKENIZER.state()).split(TOKENIZER.join(tokens)) == tokens


def test_tags_without_a_word_are_an_empty_line():
    assert TOKENIZER.split("\tV;PST") == []
