"""The orders and back-off weights that an explanation shows, against the textbook recursion."""

import pytest
from small_models import BackoffModel, random_model, random_pairs, random_sentences

from giati.decoding.decoders import vocabularies_of
from giati.streams import get_streams
from giati.transducer import FIRST_SYMBOL, Symbols
from giati.vocabulary import BOS, EOS, UNK

pytestmark = pytest.mark.kernels

SPECIAL_IDS = {"end": EOS, "unknown": UNK}


def symbol_ids(model):
    """Return the id of each extended symbol, by its source words and its target words."""
    source_vocabulary, target_vocabulary = vocabularies_of(model._contents)
    symbols = model._contents.get("symbols", Symbols)
    ids = {}
    for symbol in range(FIRST_SYMBOL, symbols.source.rows):
        source = tuple(source_vocabulary.spell(symbols.source.row(symbol)))
        target = tuple(target_vocabulary.spell(symbols.target.row(symbol)))
        ids[source, target] = symbol
    return ids


def longest_known_ngram(textbook, history, symbol):
    ngram = (*history, symbol)
    while ngram and ngram not in textbook.logprobs:
        ngram = ngram[1:]
    return ngram


@pytest.mark.parametrize(
    "settings",
    [{"order": 1}, {"order": 4}, {"order": 4, "prune_counts": [0, 0, 1]}],
    ids=["unigram", "4-gram", "pruned 4-gram"],
)
def test_orders_and_back_off_are_those_of_the_textbook_recursion(settings):
    model = random_model(2, 60, recipe="phrase", **settings)
    textbook = BackoffModel.of(get_streams(model._contents)["joint"].automaton)
    ids = symbol_ids(model)
    orders_seen = set()
    for words in random_sentences(5, 20, 7) + [source for source, _, _ in random_pairs(2)]:
        history = (BOS,)
        tokens = [token for step in model.explain(" ".join(words)).steps for token in step.symbols]
        for token in tokens:
            symbol = SPECIAL_IDS.get(token.kind) or ids[token.source, token.target]
            ngram = longest_known_ngram(textbook, history, symbol)
            assert token.order == len(ngram)
            assert token.order <= token.tried <= settings["order"]
            assert token.logprob == pytest.approx(textbook.logprob(history, symbol), abs=1e-4)
            assert token.backoff == pytest.approx(token.logprob - textbook.logprobs[ngram], abs=1e-4)
            history = (*history, symbol)
            orders_seen.add(token.order)
    assert orders_seen >= set(range(1, min(settings["order"], 3) + 1))
