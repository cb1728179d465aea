"""Counting, smoothing and pruning, against their definitions."""

import functools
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
from giati.vocabulary import BOS, EOS, RESERVED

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


def size_of(strings):
    return max(map(max, strings)) + 1


def estimated(strings, order, workers, smoothing="kneser-ney", prune=()):
    return estimate(counting.count(Ragged.of(strings), order, size_of(strings), workers), SMOOTHINGS[smoothing], prune)


def plain_counts(strings, order):
    padded = [(BOS, *string, EOS) for string in strings]
    return Counter(s[i : i + n] for s in padded for n in range(1, order + 1) for i in range(len(s) - n + 1))


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("pruning", [{}, {"prune": (0, 1)}, {"entropy": 1e-3}, {"prune": (0, 0, 2), "entropy": 1e-4}])
def test_every_state_sums_to_one(workers, smoothing, pruning):
    for name, strings in CORPORA.items():
        for order in range(1, 13):
            automaton = infer(Ragged.of(strings), size_of(strings), order, workers, smoothing, **pruning)
            states, tokens = np.mgrid[: automaton.state_count, EOS : size_of(strings)]
            costs = automaton.steps(states.ravel(), tokens.ravel())[0].reshape(states.shape)
            assert np.abs(np.exp(-costs).sum(axis=1) - 1).max() < 1e-4, (name, order)
            assert costs.max() < 100, (name, order)


def interpolated(counts, size, kept):
    """p(w | h) = kept(hw) + (1 - the sum of kept(h.)) p(w | h'), down to the uniform distribution."""
    after = defaultdict(dict)
    for gram, count in counts.items():
        if gram != (BOS,):
            after[gram[:-1]][gram[-1]] = count

    @functools.cache
    def shares_of(history):
        total, types = sum(after[history].values()), len(after[history])
        return {word: kept(len(history) + 1, count, total, types) for word, count in after[history].items()}

    def probability(history, token):
        lower = probability(history[1:], token) if history else 1 / (size - 1)
        shares = shares_of(history)
        return shares.get(token, 0) + (1 - sum(shares.values())) * lower

    return probability


def assert_same_model(ngrams, probability, grams):
    model = BackoffModel(ngrams)
    assert {gram for gram in model.logprobs if len(gram) > 1} == {gram for gram in grams if len(gram) > 1}
    for gram in list(grams)[::7]:
        for token in {gram[-1], EOS, 2, 9} - {BOS}:
            assert math.exp(model.logprob(gram[:-1], token)) == pytest.approx(probability(gram[:-1], token), rel=1e-6)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_kneser_ney_is_as_kenlm_defines_it(workers, order):
    """Heafield et al. (2013), section 3: adjusted counts, discounts by order, and interpolation."""
    strings = random_strings(3, count=400, words=400)
    counts = plain_counts(strings, order)
    extensions = Counter(gram[1:] for gram in counts if len(gram) > 1)
    adjusted = {g: c if len(g) == order or g[0] == BOS else extensions[g] for g, c in counts.items() if g != (BOS,)}
    t = Counter((len(gram), count) for gram, count in adjusted.items())

    def kept(n, count, total, types):
        k = min(count, 3)
        discount = k - (k + 1) * t[n, 1] * t[n, k + 1] / ((t[n, 1] + 2 * t[n, 2]) * t[n, k])
        assert 0 < discount < k
        return (count - discount) / total

    assert_same_model(estimated(strings, order, workers), interpolated(adjusted, size_of(strings), kept), counts)


@pytest.mark.parametrize("smoothing", ["witten-bell", "absolute"])
def test_the_other_interpolations(workers, smoothing):
    strings = random_strings(4, count=100, words=100)
    counts = plain_counts(strings, 3)
    t = Counter((len(gram), count) for gram, count in counts.items())

    def kept(n, count, total, types):
        if smoothing == "witten-bell":
            return count / (total + types)
        return (count - t[n, 1] / (t[n, 1] + 2 * t[n, 2])) / total

    assert_same_model(estimated(strings, 3, workers, smoothing), interpolated(counts, size_of(strings), kept), counts)


def test_katz_has_good_turing_discounts(workers):
    strings = random_strings(5, count=3000, words=2000)
    counts, model = plain_counts(strings, 2), BackoffModel(estimated(strings, 2, workers, "katz"))
    n = Counter(count for gram, count in counts.items() if len(gram) == 2)
    common = 6 * n[6] / n[1]
    for gram, r in counts.items():
        if gram[:-1] == (RESERVED,):
            ratio = ((r + 1) * n[r + 1] / (r * n[r]) - common) / (1 - common) if r <= 5 else 1
            assert math.exp(model.logprobs[gram]) == pytest.approx(ratio * r / counts[gram[:-1]])


def test_count_pruning_drops_the_rare_ngrams(workers):
    strings = CORPORA["random"]
    kept = {gram for gram in BackoffModel(estimated(strings, 4, workers, prune=(0, 0, 1))).logprobs if len(gram) > 1}
    assert kept == {g for g, count in plain_counts(strings, 4).items() if len(g) == 2 or (len(g) > 2 and count > 1)}


def test_entropy_losses_are_what_dropping_one_ngram_costs(workers):
    ngrams = estimated(CORPORA["random"], 2, workers)
    whole, losses = BackoffModel(ngrams), entropy_losses(ngrams)
    for node in range(ngrams.bounds[2], ngrams.bounds[3], 5):
        smaller = BackoffModel(keep_only(ngrams, np.arange(len(losses)) != node))
        history = (int(ngrams.token[ngrams.parent[node]]),)
        logs = [(whole.logprob(history, w), smaller.logprob(history, w)) for w in range(EOS, ngrams.bounds[2] - 1)]
        reach = math.exp(whole.logprobs[(EOS,) if history == (BOS,) else history])
        assert losses[node] == pytest.approx(reach * sum(math.exp(p) * (p - q) for p, q in logs), abs=1e-9)


@pytest.mark.parametrize("smoothing", ["kneser-ney", "katz"])
@pytest.mark.parametrize(("order", "prune"), [(1, ()), (2, ()), (5, ()), (5, (0, 1)), (12, (0, 0, 0, 1))])
def test_the_automaton_scores_as_its_ngrams_and_gives_them_back(workers, smoothing, order, prune):
    ngrams = estimated(CORPORA["random"], order, workers, smoothing, prune)
    automaton, model = from_ngrams(ngrams), BackoffModel(ngrams)
    strings = random_strings(6, count=20) + CORPORA["random"][:20] + [[2, 3], []]
    assert automaton.score(Ragged.of(strings)) == pytest.approx(list(map(model.score, strings)), abs=1e-4)
    back = BackoffModel(to_ngrams(automaton))
    assert back.logprobs == pytest.approx(model.logprobs | {(BOS,): back.logprobs[BOS,]}, abs=1e-6)
    assert back.backoffs == pytest.approx(model.backoffs, abs=1e-6)
    assert all(map(np.array_equal, from_ngrams(to_ngrams(automaton)).root, automaton.root))


@given(cuts=st.sets(st.integers(1, 59), max_size=8), order=st.integers(1, 6))
def test_counts_are_equal_over_any_sharding(workers, cuts, order):
    strings, edges = CORPORA["random"], [0, *sorted(cuts), 60]
    whole = counting.count(Ragged.of(strings), order, 15, workers)
    shards = [
        counting.count(Ragged.of(strings[a:b]), order, 15, workers) for a, b in zip(edges, edges[1:], strict=False)
    ]
    merged = counting.merge([list(map(workers.hold, shard)) for shard in shards])
    grams, found = [()], Counter()
    for ours, theirs in zip(merged, whole, strict=True):
        assert all(map(np.array_equal, ours, theirs))
        below, grams = grams, [(*grams[parent], token) for parent, token in zip(*ours[:2], strict=True)]
        assert [below[suffix] for suffix in ours.suffix] == [gram[1:] for gram in grams]
        found.update(dict(zip(grams, ours.count_.tolist(), strict=True)))
    assert +found == plain_counts(strings, order)


@pytest.mark.parametrize("smoothing", [lambda n: n.counts * 2, lambda n: -n.counts, lambda n: [0.1], lambda n: "none"])
def test_an_unsound_smoothing_is_refused(smoothing):
    with pytest.raises(giati.InputError, match="smoothing must return"):
        giati.train([("a b", "x y", "0-0 1-1")], recipe="word", smoothing=smoothing)
