"""A contraction is read as the word that it stands for."""

import pytest

from giati.text.contractions import Contractions

CONTRACTIONS = Contractions({"n't": "not"})


@pytest.mark.parametrize(
    ("text", "spelt_out"),
    [
        ("Lists don't match", "Lists do not match"),
        ("Don’t.", "Do not."),
        ("DON'T", "DO NOT"),
        pytest.param("won't", "won't", id="an unknown first word"),
        pytest.param("isn't", "isn't", id="a word to keep"),
        pytest.param("do's", "do's", id="no contraction"),
    ],
)
def test_spelling_out(text, spelt_out):
    assert CONTRACTIONS.spell_out(text, lambda word: word.lower() in ("do", "is"), "isn't".__eq__) == spelt_out


@pytest.mark.parametrize("tokens", [["won't"], ["won", "￭’t"]])
def test_a_contraction_is_found_however_it_is_cut(tokens):
    assert CONTRACTIONS.word_at(tokens, len(tokens) - 1) == "not"
