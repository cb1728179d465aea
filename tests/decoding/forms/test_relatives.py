"""The known words that an unknown word is read as, by its spelling alone."""

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.decoding.forms.relatives import Relatives


@pytest.mark.parametrize(
    ("word", "kind", "known"),
    [
        pytest.param("ZIMMER", "respelled", ("zimmer",), id="case"),
        pytest.param("zímmer", "respelled", ("zimmer",), id="accent"),
        pytest.param("zimemr", "respelled", ("zimmer",), id="swapped-letters"),
        pytest.param("zimmern", "stem", ("zimmer",), id="suffix"),
        pytest.param("mitarbeit", "stem", ("arbeit",), id="prefix"),
        pytest.param("arbeitszimmer", "compound", ("arbeit", "zimmer"), id="compound-with-a-linking-letter"),
    ],
)
def test_a_word_is_read_as_its_relatives(word, kind, known):
    relations = Relatives(["arbeit", "zimmer"]).of(word)
    assert (kind, known) in [(relation.kind, relation.words) for relation in relations]


def differs_inside(word, other):
    """Return whether two words have the same ends, and neither is just the other with an affix."""
    return word[0] == other[0] and word[-1] == other[-1] and word not in other and other not in word


@given(
    known=st.lists(st.text("abc", min_size=4, max_size=7), unique=True, max_size=60),
    unseen=st.text("abc", min_size=5, max_size=6),
)
def test_every_word_one_edit_away_is_found_and_no_other_is_a_misspelling(known, unseen):
    one_edit_away = {word for word in known if nltk.edit_distance(unseen, word, transpositions=True) == 1}
    respelled = {relation.words[0] for relation in Relatives(known).of(unseen) if relation.kind == "respelled"}
    assert {word for word in one_edit_away if differs_inside(word, unseen)} <= respelled
    assert respelled <= one_edit_away
