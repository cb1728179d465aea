"""Counting, smoothing and pruning n-grams, against their definitions."""

import functools
import itertools
import math
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import BackoffModel, random_strings

import giati
from giati.arrays.ragged import Ragged
from giati.automaton import from_ngrams, to_ngrams
from giati.training.inference import counting
from giati.training.inference.estimation import estimate, infer
from giati.training.inference.pruning import entropy_losses, keep_only
from giati.training.inference.smoothing import SMOOTHINGS
from giati.training.runtime.workers import Workers
from giati.vocabulary import BOS, EOS, RESERVED, UNK

pytestmark = pytest.mark.kernels
CORPORA = {
    "random": random_strings(1),
    "two words": random_strings(2, words=2),
    "one sentence": [[3, 4, 5]],
    "one sentence ten times": [[3, 4, 5]] * 10,
    "one-word sentences": [[3], [4], [3]],
}


@pytest.fixture(scope="module")
def workers():
    with Workers(threads=1) as opened:
        yield opened


def vocabulary_size(strings):
    return max(map(max, strings)) + 1


def estimate_ngrams(strings, order, workers, smoothing="kneser-ney", thresholds=()):
    levels = counting.count(Ragged.of(strings), order, vocabulary_size(strings), workers)
    return estimate(levels, SMOOTHINGS[smoothing], thresholds)


def plain_counts(strings, order):
    """Count the n-grams as tuples."""
    counts = Counter()
    for string in strings:
        padded = (BOS, *string, EOS)
        for n in range(1, order + 1):
            counts.update(padded[i : i + n] for i in range(len(padded) - n + 1))
    return counts


def counts_of_counts(counts):
    """Return how many n-grams there are of each (order, count)."""
    return Counter((len(ngram), count) for ngram, count in counts.items())


def interpolated_model(counts, size, share):
    """Return the function p(history, token) that interpolates down to the uniform distribution.

    `share(order, count, total, types)` is what an n-gram keeps of a history that has `total` counts of `types` tokens.
    """
    counts_after = defaultdict(dict)
    for ngram, count in counts.items():
        if ngram != (BOS,):
            counts_after[ngram[:-1]][ngram[-1]] = count

    @functools.cache
    def shares_after(history):
        following = counts_after[history]
        total = sum(following.values())
        return {token: share(len(history) + 1, count, total, len(following)) for token, count in following.items()}

    def probability(history, token):
        lower = probability(history[1:], token) if history else 1 / (size - 1)
        shares = shares_after(history)
        return shares.get(token, 0) + (1 - sum(shares.values())) * lower

    return probability


def without_unigrams(ngrams):
    return {ngram for ngram in ngrams if len(ngram) > 1}


def assert_same_model(ngrams, probability, seen_ngrams):
    """Check that a model has just the seen n-grams, and the right probabilities after a sample of their histories."""
    model = BackoffModel(ngrams)
    assert without_unigrams(model.logprobs) == without_unigrams(seen_ngrams)
    for ngram in list(seen_ngrams)[::7]:
        history = ngram[:-1]
        for token in {ngram[-1], EOS, UNK, 9} - {BOS}:
            assert math.exp(model.logprob(history, token)) == pytest.approx(probability(history, token), rel=1e-6)


@given(cuts=st.sets(st.integers(1, 59), max_size=8), order=st.integers(1, 6))
def test_counts_are_equal_over_any_sharding(workers, cuts, order):
    strings = CORPORA["random"]
    whole = counting.count(Ragged.of(strings), order, 15, workers)
    bounds = itertools.pairwise([0, *sorted(cuts), 60])
    trees = [counting.count(Ragged.of(strings[start:end]), order, 15, workers) for start, end in bounds]

    merged = counting.merge([list(map(workers.hold, tree)) for tree in trees])

    shorter_ngrams = [()]
    counts = {}
    for level, whole_level in zip(merged, whole, strict=True):
        assert all(map(np.array_equal, level, whole_level))
        ngrams = [(*shorter_ngrams[parent], token) for parent, token in zip(level.parent, level.token, strict=True)]
        assert [shorter_ngrams[suffix] for suffix in level.suffix] == [ngram[1:] for ngram in ngrams]
        counts |= {ngram: count for ngram, count in zip(ngrams, level.counts.tolist(), strict=True) if count}
        shorter_ngrams = ngrams
    assert counts == dict(plain_counts(strings, order))


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize(
    "pruning",
    [
        pytest.param({}, id="unpruned"),
        pytest.param({"thresholds": (0, 1)}, id="by count"),
        pytest.param({"entropy": 1e-3}, id="by entropy"),
        pytest.param({"thresholds": (0, 0, 2), "entropy": 1e-4}, id="by both"),
    ],
)
def test_every_state_sums_to_one(workers, smoothing, pruning):
    for name, strings in CORPORA.items():
        size = vocabulary_size(strings)
        for order in range(1, 13):
            automaton = infer(Ragged.of(strings), size, order, workers, smoothing, **pruning)
            states, tokens = np.mgrid[: automaton.state_count, EOS:size]
            costs = automaton.steps(states.ravel(), tokens.ravel())[0].reshape(states.shape)
            assert np.abs(np.exp(-costs).sum(axis=1) - 1).max() < 1e-4, (name, order)
            assert costs.max() < 100, (name, order)


@pytest.mark.parametrize("order", [1, 2, 3, 4], ids="order {}".format)
def test_kneser_ney_is_as_kenlm_defines_it(workers, order):
    """Heafield et al. (2013), section 3: adjusted counts, discounts by order, and interpolation."""
    strings = random_strings(3, count=400, words=400)
    counts = plain_counts(strings, order)
    predecessors = Counter(ngram[1:] for ngram in without_unigrams(counts))
    adjusted = {
        ngram: count if len(ngram) == order or ngram[0] == BOS else predecessors[ngram]
        for ngram, count in counts.items()
        if ngram != (BOS,)
    }
    t = counts_of_counts(adjusted)

    def share(n, count, total, types):
        k = min(count, 3)
        discount = k - (k + 1) * t[n, 1] * t[n, k + 1] / ((t[n, 1] + 2 * t[n, 2]) * t[n, k])
        assert 0 < discount < k
        return (count - discount) / total

    expected = interpolated_model(adjusted, vocabulary_size(strings), share)
    assert_same_model(estimate_ngrams(strings, order, workers), expected, counts)


@pytest.mark.parametrize("smoothing", ["witten-bell", "absolute"])
def test_the_other_interpolations_follow_their_formulas(workers, smoothing):
    strings = random_strings(4, count=100, words=100)
    counts = plain_counts(strings, 3)
    t = counts_of_counts(counts)

    def share(n, count, total, types):
        if smoothing == "witten-bell":
            return count / (total + types)
        return (count - t[n, 1] / (t[n, 1] + 2 * t[n, 2])) / total

    expected = interpolated_model(counts, vocabulary_size(strings), share)
    assert_same_model(estimate_ngrams(strings, 3, workers, smoothing), expected, counts)


def test_katz_has_good_turing_discounts(workers):
    strings = random_strings(5, count=3000, words=2000)
    counts = plain_counts(strings, 2)
    model = BackoffModel(estimate_ngrams(strings, 2, workers, "katz"))
    n = Counter(count for ngram, count in counts.items() if len(ngram) == 2)
    correction = 6 * n[6] / n[1]
    history = (RESERVED,)
    for ngram, r in counts.items():
        if ngram[:-1] == history:
            ratio = ((r + 1) * n[r + 1] / (r * n[r]) - correction) / (1 - correction) if r <= 5 else 1
            assert math.exp(model.logprobs[ngram]) == pytest.approx(ratio * r / counts[history])


@pytest.mark.parametrize(
    "smoothing",
    [
        pytest.param(lambda ngrams: ngrams.counts * 2, id="sum above one"),
        pytest.param(lambda ngrams: -ngrams.counts, id="negative"),
        pytest.param(lambda ngrams: [0.1], id="too few values"),
        pytest.param(lambda ngrams: "none", id="no numbers"),
    ],
)
def test_an_unsound_smoothing_is_refused(smoothing):
    with pytest.raises(giati.InputError, match="smoothing must return"):
        giati.train([("a b", "x y", "0-0 1-1")], recipe="word", smoothing=smoothing)


def test_count_pruning_drops_the_rare_ngrams(workers):
    strings = CORPORA["random"]
    model = BackoffModel(estimate_ngrams(strings, 4, workers, thresholds=(0, 0, 1)))
    counts = plain_counts(strings, 4)
    expected = {ngram for ngram in without_unigrams(counts) if len(ngram) == 2 or counts[ngram] > 1}
    assert without_unigrams(model.logprobs) == expected


def test_entropy_losses_are_what_dropping_one_ngram_costs(workers):
    ngrams = estimate_ngrams(CORPORA["random"], 2, workers)
    whole = BackoffModel(ngrams)
    losses = entropy_losses(ngrams)
    first_bigram, node_count = ngrams.bounds[2:4]
    for node in range(first_bigram, node_count, 5):
        pruned = BackoffModel(keep_only(ngrams, np.arange(len(losses)) != node))
        history = (int(ngrams.token[ngrams.parent[node]]),)
        divergence = 0.0
        for token in range(EOS, first_bigram - 1):
            logprob = whole.logprob(history, token)
            divergence += math.exp(logprob) * (logprob - pruned.logprob(history, token))
        history_probability = math.exp(whole.logprobs[(EOS,) if history == (BOS,) else history])
        assert losses[node] == pytest.approx(history_probability * divergence, abs=1e-9)


@pytest.mark.parametrize("smoothing", ["kneser-ney", "katz"])
@pytest.mark.parametrize(
    ("order", "thresholds"),
    [
        pytest.param(1, (), id="unigrams"),
        pytest.param(2, (), id="bigrams"),
        pytest.param(5, (), id="5-grams"),
        pytest.param(5, (0, 1), id="pruned 5-grams"),
        pytest.param(12, (0, 0, 0, 1), id="pruned 12-grams"),
    ],
)
def test_the_automaton_scores_as_its_ngrams_and_gives_them_back(workers, smoothing, order, thresholds):
    ngrams = estimate_ngrams(CORPORA["random"], order, workers, smoothing, thresholds)
    automaton = from_ngrams(ngrams)
    model = BackoffModel(ngrams)
    strings = random_strings(6, count=20) + CORPORA["random"][:20] + [[UNK, 3], []]
    assert automaton.score(Ragged.of(strings)) == pytest.approx(list(map(model.score, strings)), abs=1e-4)

    restored = BackoffModel(to_ngrams(automaton))
    assert restored.logprobs == pytest.approx(model.logprobs | {(BOS,): restored.logprobs[BOS,]}, abs=1e-6)
    assert restored.backoffs == pytest.approx(model.backoffs, abs=1e-6)
    assert all(map(np.array_equal, from_ngrams(to_ngrams(automaton)).root, automaton.root))
