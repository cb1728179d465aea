"""The simpler modes of tokenising, and saving and loading any mode."""

import json
import pickle

import pytest

from giati.errors import InputError, ModelError
from giati.text.modes import MODES, learn_tokenizer, load_tokenizer

FRENCH = ["L'homme n'a pas d'eau, dit-elle.", "Où est l'école ?", "Il dit : « bonjour à l'enfant » !"]


def test_none_splits_at_ascii_blanks_only():
    tokens = learn_tokenizer("none", []).split(" A\xa0b  c\td\u2028e\x85\x1c\x0c e\u0301 ")
    assert tokens == ["A\xa0b", "c", "d\u2028e\x85\x1c\x0c", "e\u0301"]


def test_chars_tells_a_space_from_its_own_sign_for_one():
    tokenizer = learn_tokenizer("chars", [])
    assert tokenizer.split("e\u0301 ▁") == ["é", "▁", "▁▁"]
    assert tokenizer.join(["é", "▁", "▁▁"]) == "é ▁"


def test_moses_follows_the_rules_of_its_language_without_escapes():
    pytest.importorskip("sacremoses")
    tokenizer = learn_tokenizer("moses", FRENCH, language="fr-CA")
    assert tokenizer.split("L'école, x&y") == ["l'", "école", ",", "x", "&", "y"]
    assert tokenizer.join(["l'", "école", ",", "oui", "."], "Yes") == "L'école, oui."


@pytest.mark.parametrize("mode", MODES)
def test_a_state_survives_json(mode):
    if mode == "moses":
        pytest.importorskip("sacremoses")
    learnt = learn_tokenizer(mode, FRENCH * 3)
    loaded = load_tokenizer(json.loads(json.dumps(learnt.state())))
    assert loaded.mode == mode
    assert loaded.state() == learnt.state()
    assert [loaded.split(line) for line in FRENCH] == [learnt.split(line) for line in FRENCH]


def test_the_default_tokenizer_survives_pickling():
    tokenizer = learn_tokenizer("default", FRENCH * 25)
    assert pickle.loads(pickle.dumps(tokenizer)).state() == tokenizer.state()


def test_an_unknown_mode_is_refused():
    with pytest.raises(InputError, match="--tokenize"):
        learn_tokenizer("bpe", [])


def test_an_incomplete_state_is_refused():
    with pytest.raises(ModelError):
        load_tokenizer({"mode": "default"})
