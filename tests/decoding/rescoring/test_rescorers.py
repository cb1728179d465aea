"""The features that each rescorer adds, against plain-Python versions of their definitions."""

import functools
import math
from collections import Counter, defaultdict

import numpy as np
import pytest
from small_models import BackoffModel, random_model, random_pairs, random_sentences, random_strings

from giati.arrays.ragged import Ragged
from giati.automaton import BackoffAutomaton
from giati.decoding.requests import Search
from giati.decoding.rescoring.consensus import risks
from giati.decoding.rescoring.lattice import NbestList
from giati.decoding.rescoring.model1 import NULL
from giati.training.alignment.model1 import ITERATIONS, train_model1
from giati.training.bitext import Bitext
from giati.training.settings import RESCORERS
from giati.vocabulary import Vocabulary

pytestmark = pytest.mark.kernels

TEXT = [" ".join(target) for _, target, _ in random_pairs(7, 60)]
SHORT_SENTENCES = [" ".join(words) for words in random_sentences(3, 5, 3)]
SENTENCES = [*SHORT_SENTENCES, "a b c d"]
BACK_OFF_LOG = math.log(0.4)


def with_ends(text):
    return ("<", *text.split(), ">")


def ngrams(words, n):
    return Counter(tuple(words[k : k + n]) for k in range(len(words) - n + 1))


COUNTS = sum((ngrams(with_ends(line), n) for line in TEXT for n in range(1, 6)), Counter())
WORD_COUNT = sum(len(line.split()) + 1 for line in TEXT)


@functools.cache
def model_with(*chain, recipe="full"):
    return random_model(1, recipe=recipe, rescore_text=TEXT, rescorers=chain)


def stupid_backoff_of_word(history, word):
    if not history:
        return math.log(max(COUNTS[word,], 1) / WORD_COUNT)
    count = COUNTS[(*history, word)]
    if count:
        return math.log(count / COUNTS[history])
    return BACK_OFF_LOG + stupid_backoff_of_word(history[1:], word)


def stupid_backoff(words, start):
    """Return the score of the words from `start` on."""
    return sum(stupid_backoff_of_word(words[max(k - 4, 0) : k], words[k]) for k in range(start, len(words)))


def phrase_bigram(phrases):
    total = 0
    for previous, phrase in zip([("<",), *phrases], [*phrases, (">",)], strict=True):
        pair = (*previous, *phrase)
        is_seen = all(COUNTS[pair[max(k - 4, 0) : k + 1]] for k in range(len(previous), len(pair)))
        total += stupid_backoff(pair, len(previous)) if is_seen else BACK_OFF_LOG + stupid_backoff(phrase, 0)
    return total


def kneser_ney(model, text):
    words = Vocabulary.from_array(model._contents.arrays["rescoring/words"])
    language_model = BackoffModel.of(model._contents.get("rescoring/automaton", BackoffAutomaton))
    return language_model.score(words.encode([text.split()]).row(0))


def model1(model, source, target):
    """Return log p(target | source) and log p(source | target)."""
    arrays = model._contents.arrays
    table = dict(zip(arrays["rescoring/model1/pairs"].tolist(), arrays["rescoring/model1/odds"], strict=True))
    source_vocabulary, target_vocabulary = model._translator.vocabularies
    source_ids = [NULL, *source_vocabulary.encode([source.split()]).row(0)]
    target_ids = [NULL, *target_vocabulary.encode([target.split()]).row(0)]
    grid = np.array([[table.get(s << 32 | t, (0, 0)) for t in target_ids] for s in source_ids]) + 1e-6
    return np.log(grid[:, 1:, 0].mean(axis=0)).sum(), np.log(grid[1:, :, 1].mean(axis=1)).sum()


@pytest.mark.parametrize("recipe", ["full", "phrase", "templates", "wfst", "cascade"])
def test_every_path_of_the_lattice_is_rescored_exactly(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    model = model_with("stupid-backoff", recipe=recipe)
    model = model.with_weights(model.info()["weights"] | {"stupid_backoff": 2})
    for sentence in SENTENCES if recipe == "full" else SHORT_SENTENCES:
        first_pass = model.nbest(sentence, 10_000, search="exact", rescore=False)
        expected = {path.text: path.score + 2 * stupid_backoff(with_ends(path.text), 1) for path in first_pass}
        second_pass = model.nbest(sentence, 10_000, search="exact")
        assert {path.text: path.score for path in second_pass} == pytest.approx(expected, abs=2e-3)
        assert model.translate(sentence, search="exact").score == pytest.approx(max(expected.values()), abs=2e-3)


@pytest.mark.parametrize("chain", [RESCORERS, RESCORERS[::-1]], ids=["usual order", "reversed"])
def test_each_feature_has_its_value_in_any_order_of_the_chain(chain):
    model = model_with(*chain).with_weights({"phrase_bigram": 0.3, "model1_back": 0.2, "risk": -0.1})
    for sentence in SENTENCES:
        for translation in model.nbest(sentence, 15):
            features = translation.features
            phrases = [segment.target for segment in translation.segments if segment.target]
            model1_ahead, model1_back = model1(model, sentence, translation.text)
            assert features["stupid_backoff"] == pytest.approx(stupid_backoff(with_ends(translation.text), 1))
            assert features["phrase_bigram"] == pytest.approx(phrase_bigram(phrases))
            assert features["kneser_ney"] == pytest.approx(kneser_ney(model, translation.text), abs=1e-2)
            assert features["model1_ahead"] == pytest.approx(model1_ahead, abs=1e-4)
            assert features["model1_back"] == pytest.approx(model1_back, abs=1e-4)
            assert translation.score == pytest.approx(sum(model.weights[name] * features[name] for name in features))
            assert translation.score == pytest.approx(sum(step.score for step in translation._hypothesis.steps()))


def textbook_model1(sources, targets):
    """Return p(t | s) by (s, t), after as many rounds of EM as training runs."""
    probabilities = defaultdict(lambda: 1.0)
    for _ in range(ITERATIONS):
        pair_counts = Counter()
        source_counts = Counter()
        for source, target in zip(sources, targets, strict=True):
            for t in target:
                total = sum(probabilities[s, t] for s in [NULL, *source])
                for s in [NULL, *source]:
                    pair_counts[s, t] += probabilities[s, t] / total
                    source_counts[s] += probabilities[s, t] / total
        probabilities = {(s, t): count / source_counts[s] for (s, t), count in pair_counts.items()}
    return probabilities


def test_the_table_of_model1_is_that_of_textbook_em():
    sources = random_strings(1, 20, 5, 5)
    targets = random_strings(2, 20, 5, 5)
    table = train_model1(Bitext.unaligned(Ragged.of(sources), Ragged.of(targets)))
    learnt = dict(zip(table.pairs.tolist(), table.odds[:, 0].tolist(), strict=True))
    expected = textbook_model1(sources, targets)
    assert [learnt.get(s << 32 | t, 0) for s, t in expected] == pytest.approx(list(expected.values()), abs=1e-3)


def test_risk_is_bleu_of_the_expected_pairwise_matches():
    sentences = random_strings(5, 30, 3, 9)
    scores = np.linspace(0, -3, 30)
    scale = 0.7
    posterior = np.exp(scale * scores) / np.exp(scale * scores).sum()
    expected_length = posterior @ [len(words) for words in sentences]

    def precision(words, n):
        matches = posterior @ [(ngrams(words, n) & ngrams(other, n)).total() for other in sentences]
        smoothing = 1 if n > 1 else 0
        return (matches + smoothing) / (ngrams(words, n).total() + smoothing)

    def expected_bleu(words):
        brevity_penalty = min(1, math.exp(1 - expected_length / len(words)))
        return 100 * brevity_penalty * math.prod(precision(words, n) for n in range(1, 5)) ** 0.25

    bleus = np.array([expected_bleu(words) for words in sentences])
    nbest = NbestList(lattice=None, paths=None, sentences=Ragged.of(sentences), scores=scores)
    assert risks(nbest, [scale])[0] == pytest.approx(bleus.max() - bleus)


def test_the_graph_has_the_rescored_best_path():
    decoder = model_with(*RESCORERS)._translator.decoder
    source = list("abcd")
    best_path = decoder.graph(source, Search()).pruned(0)
    ((best,),) = decoder.decode([source], Search())
    assert best_path.scores.sum() == pytest.approx(best.score)
