"""With pruning off, the search of a plain transducer must agree with a list of every path through a small model."""

import numpy as np
import pytest
from enumeration import Enumeration, assert_equals_enumeration, reweighted
from small_models import random_model, random_sentences

from giati.vocabulary import BOS, UNK

pytestmark = pytest.mark.kernels


def plain_transducer_case(seed):
    """Return a mix of settings that differs from seed to seed."""
    settings = {
        "recipe": ("word", "phrase")[seed % 2],
        "smoothing": ("kneser-ney", "katz", "witten-bell")[seed % 3],
        "order": 1 + seed % 5,
        "prune_entropy": 0.005 if seed > 8 else 0.0,
    }
    name = "{recipe}-{smoothing}-order-{order}".format(**settings)
    return pytest.param(seed, settings, id=f"{name}-pruned" if settings["prune_entropy"] else name)


@pytest.mark.parametrize(("seed", "settings"), [plain_transducer_case(seed) for seed in range(12)])
def test_the_exact_search_finds_the_best_paths(seed, settings):
    model = reweighted(random_model(seed, 14, **settings), seed, ["words", "phrases", "unknown"])
    for sentence in random_sentences(seed, 5, 4):
        assert_equals_enumeration(model, sentence)


def is_allowed_by_failure_arcs(enumeration, path):
    """Return whether each symbol of a path is known at the highest order at which any symbol matches the input."""
    ngrams = enumeration.ngram_models["joint"].logprobs
    symbol_of_entry = enumeration.rows.symbols.values.tolist()
    history = (BOS,)
    for start, _, entry in path:
        if entry is None:
            history += (UNK,)
            continue
        matching = []
        for (span_start, _), entries in enumeration.entries_by_span.items():
            if span_start == start:
                matching += [symbol_of_entry[other] for other in entries if other is not None]
        for dropped in range(len(history) + 1):
            known = [symbol for symbol in matching if (*history[dropped:], symbol) in ngrams]
            if known:
                break
        if symbol_of_entry[entry] not in known:
            return False
        history += (symbol_of_entry[entry],)
    return True


@pytest.mark.parametrize("seed", range(4), ids="seed-{}".format)
def test_failure_arcs_back_off_only_where_nothing_matches(seed):
    model = random_model(seed, 14, recipe="phrase", order=3)
    losses = []
    for sentence in random_sentences(seed, 12, 4):
        enumeration = Enumeration(model, sentence)
        allowed = [path for path in enumeration.paths() if is_allowed_by_failure_arcs(enumeration, path)]
        by_failure = model.translate(" ".join(sentence), search="exact", backoff="failure")
        by_symbol = model.translate(" ".join(sentence), search="exact", backoff="symbol")
        assert by_failure.score == pytest.approx(max(map(enumeration.score, allowed)), abs=1e-3)
        losses.append(by_symbol.score - by_failure.score)
    assert max(losses) > 1e-3, "the sentences must tell the two kinds of back-off apart"


@pytest.mark.parametrize(
    ("options", "least_share"),
    [
        pytest.param({}, 0.95, id="default"),
        pytest.param({"search": "fast"}, 0.8, id="fast"),
        pytest.param({"width": 1}, 0.2, id="one-path-a-position"),
        pytest.param({"beam": 0}, 0.2, id="no-beam"),
    ],
)
def test_a_beam_keeps_most_best_paths_and_never_beats_them(phrase_model, sample, options, least_share):
    sources = [source for source, _ in sample["test"][:60]]
    exact = np.array([translation.score for translation in phrase_model.translate_all(sources, search="exact")])
    scores = np.array([translation.score for translation in phrase_model.translate_all(sources, **options)])
    assert np.all(scores <= exact + 1e-6)
    assert np.mean(scores > exact - 1e-6) >= least_share
