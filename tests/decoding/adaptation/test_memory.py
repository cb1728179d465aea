"""The one lookup of remembered translations."""

import unicodedata

from made_up import learnt_pair, overlay_of

from giati.decoding.adaptation.memory import Memory, put_folded_memory, recall_of
from giati.modelfile import Contents
from giati.text.tokenization import BlankTokenizer
from giati.transducer import Symbols
from giati.vocabulary import Vocabulary


def find(text, *learnt, by_text=True):
    """Look a text up in a model whose corpus has `café` and `go`, and into which some pairs were folded."""
    vocabularies = Vocabulary(), Vocabulary()
    contents = Contents()
    contents.put("recall", recall_of(contents).adding({"café": "recalled", "go": "recalled", "run": "recalled"}))
    sources = vocabularies[0].add([["go"], ["stop"]])
    contents.put("corrections", Symbols(sources, vocabularies[1].add([["folded"]] * 2)))
    put_folded_memory(contents, [learnt_pair("run", "by tokens", "0-0", texts=[("run", "by text")])])
    memory = Memory(contents, [BlankTokenizer()] * 2, vocabularies)
    return memory.find([text], overlay_of(*learnt), by_text=by_text, by_tokens=True)[0]


def test_the_stores_answer_in_their_order():
    by_tokens = learnt_pair("go", "tokens", "0-0")
    assert find("go", by_tokens._replace(texts=[("go", "text")])) == "text"
    assert find("go", by_tokens) == "tokens"
    assert find("run") == "by text"
    assert find("run", by_text=False) == "by tokens"
    assert find("go") == "recalled"
    assert find("stop") == "folded"
    assert find("wait") is None


def test_without_recall_only_learnt_pairs_are_found():
    assert find("café", by_text=False) is None
    assert find("go", by_text=False) == "folded"


def test_the_latest_pair_wins():
    assert find("go", learnt_pair("go", "first", "0-0"), learnt_pair("go", "second", "0-0")) == "second"


def test_a_text_is_found_in_any_normal_form():
    assert find(unicodedata.normalize("NFD", "café")) == "recalled"
