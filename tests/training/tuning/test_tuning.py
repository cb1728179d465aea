"""Tuning's metrics against sacreBLEU and NLTK, and its optimisers against a grid and planted weights."""

import itertools
import random

import nltk
import numpy as np
import pytest
import sacrebleu

import giati
from giati.decoding.results import Hypothesis
from giati.training.corpus.dev_sets import DevSet
from giati.training.runtime.workers import Workers
from giati.training.tuning.loop import tune
from giati.training.tuning.objectives import KINDS, corpus_objective, corpus_quality, statistics
from giati.training.tuning.optimizers import OPTIMIZERS, Pool, line_search, pool_objective

WORDS = "the a cat dog sat ran on under mat tree".split()


def noisy(draw, words, rate):
    return [
        new for word in words for new in ([word] if draw.random() > rate else draw.choices(WORDS, k=draw.randrange(3)))
    ]


def outside_score(metric, hypotheses, references):
    texts, wanted = list(map(" ".join, hypotheses)), [list(map(" ".join, references))]
    if metric == "wer":
        return 1 - sum(map(nltk.edit_distance, hypotheses, references)) / sum(map(len, references))
    if metric == "ter":
        return 1 - sacrebleu.corpus_ter(texts, wanted).score / 100
    return {"bleu": sacrebleu.corpus_bleu, "chrf": sacrebleu.corpus_chrf}[metric](texts, wanted).score / 100


@pytest.mark.kernels
@pytest.mark.parametrize("metric", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_objectives_equal_the_libraries(metric, seed):
    draw = random.Random(seed)
    references = [draw.choices(WORDS, k=draw.randint(1, 12)) for _ in range(30)]
    hypotheses = [noisy(draw, words, 0.3) + ["new"] * (seed % 2) for words in references[:-1]] + [[]]
    totals = statistics(metric, hypotheses, references, np.arange(30)).sum(axis=0)
    expected = outside_score(metric, hypotheses, references)
    assert corpus_quality(KINDS[metric], totals) == pytest.approx(expected, abs=1e-4)


def planted_pool(metric, seed=0, sentences=40, size=8):
    """The first feature says how damaged a hypothesis is; the other two are noise."""
    draw, owners = random.Random(seed), np.repeat(np.arange(sentences), size)
    references = [draw.choices(WORDS, k=8) for _ in range(sentences)]
    hypotheses = [noisy(draw, references[owner], draw.random()) for owner in owners]
    features = [
        [-nltk.edit_distance(words, references[owner]), draw.gauss(0, 2), draw.gauss(0, 2)]
        for words, owner in zip(hypotheses, owners, strict=True)
    ]
    counted, offsets = statistics(metric, hypotheses, references, owners), np.arange(sentences + 1) * size
    return Pool(np.array(features, np.float32), np.zeros(len(owners)), counted, offsets, KINDS[metric])


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(6))
def test_the_line_search_is_at_least_as_good_as_a_grid(seed):
    draw, pool = np.random.default_rng(seed), planted_pool("wer" if seed % 2 else "bleu", seed, sentences=12)
    pool = pool._replace(fixed=draw.normal(size=len(pool.fixed)))
    weights, direction = draw.normal(size=3), draw.normal(size=3) if seed > 1 else np.eye(3)[0]

    def at(step):
        scores = (pool.features @ (weights + step * direction) + pool.fixed).reshape(12, -1)
        return corpus_objective(pool.kind, pool.statistics[pool.offsets[:-1] + scores.argmax(axis=1)].sum(axis=0))

    step, reached = line_search(pool, weights, direction)
    assert reached == pytest.approx(at(step))
    assert reached >= max(map(at, np.linspace(-20, 20, 1000))) - 1e-9


@pytest.mark.kernels
@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", KINDS)
def test_optimisers_find_the_feature_that_matters(optimizer, metric):
    pool, start = planted_pool(metric), np.array([0.0, 0.2, -0.2])
    weights, again = (OPTIMIZERS[optimizer](pool, start, np.random.default_rng(1)) for _ in range(2))
    assert np.array_equal(weights, again)
    assert pool_objective(pool, weights) > pool_objective(pool, np.eye(3)[0]) - 0.03 > pool_objective(pool, start) + 0.1


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", KINDS)
def test_tuning_repairs_a_bad_weight_and_reports_the_true_score(sample, optimizer, metric):
    pairs = [(s.lower()[:-1].split(), t.lower()[:-1].split()) for s, t in sample["train"][:420]]
    model, dev = giati.train(pairs[20:], recipe="word", threads=1).with_weights({"words": -3}), pairs[:20]

    def score(model):
        found = [model.translate(" ".join(source)).text.split() for source, _ in dev]
        return outside_score(metric, found, [target for _, target in dev])

    tuned = model.tune(dev, optimizer=optimizer, metric=metric, threads=1)
    reported = tuned.info()["tuning"]["score"] / 100
    assert score(tuned) > score(model)
    assert score(tuned) == pytest.approx(1 - reported if metric in ("ter", "wer") else reported, abs=0.02)


class Padder:
    """A `Decoder` that writes more of a long, poor translation the higher its word weight is."""

    names = ["words", "square"]

    def __init__(self, weight):
        self.weights = np.array([weight, -0.05])

    def decode(self, sources, search, nbest=1):
        sizes = np.arange(1, 41)
        features = np.column_stack([sizes, sizes**2]).astype(float)
        best = np.argsort(-features @ self.weights)[: min(nbest, 5)]
        return [[Hypothesis(source[: sizes[k]], 0.0, features[k], list) for k in best] for source in sources]


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", ["bleu", "chrf", "wer"])
@pytest.mark.parametrize("start", [1.2, 2.8])
def test_no_metric_takes_the_length_far_from_the_references(optimizer, metric, start):
    """Unguarded, chrF would write all 40 words here, and the error rate would write few."""
    draw, words = random.Random(0), ["".join(letters) for letters in itertools.product("abcdefgh", repeat=4)]
    sources = [draw.sample(words, 40) for _ in range(100)]
    decoder, dev = Padder(start), DevSet(sources, [draw.sample(source, 20) for source in sources])
    with Workers(threads=1) as workers:
        tune(decoder, dev, workers, optimizer=optimizer, metric=metric, fixed=["square"])
    excess = len(decoder.decode(sources[:1], None)[0][0].words) - 20
    assert abs(excess) / 20 <= (0.03 if metric == "bleu" else 0.15)


@pytest.mark.parametrize(
    ("options", "metric"), [({"units": "pieces"}, "chrf"), ({"units": "pieces"}, "wer"), ({"tokenize": "chars"}, "wer")]
)
def test_tuning_scores_joined_text(sample, options, metric):
    pairs = [(s.lower()[:-1], t.lower()[:-1]) for s, t in sample["train"][:60] if "," not in t]
    tuned = giati.train(pairs[8:], tune=False, threads=1, **options).tune(pairs[:8], metric=metric, threads=1)
    found = [tuned.translate(source).text.split() for source, _ in pairs[:8]]
    expected = outside_score(metric, found, [target.split() for _, target in pairs[:8]])
    reported = tuned.info()["tuning"]["score"] / 100
    assert (1 - reported if metric == "wer" else reported) == pytest.approx(expected, abs=0.03)


def test_auto_is_chrf_only_where_raw_text_has_a_low_bleu(sample, full_model):
    scrambled = [(source, " ".join(sorted(target.split()))) for source, target in sample["dev"][:30]]
    assert full_model.info()["tuning"]["metric"] == "bleu"
    assert full_model.tune(scrambled, threads=1).info()["tuning"]["metric"] == "chrf"
    tokenised = giati.train(sample["train"][:200], tokenize="none", tune=False, threads=1)
    assert tokenised.tune(scrambled, threads=1).info()["tuning"]["metric"] == "bleu"


@pytest.mark.kernels
def test_tuning_for_bleu_prefers_a_little_short_where_the_metric_is_indifferent():
    """Each further word here lowers the precisions by as much as it eases the brevity penalty."""

    def totals(length):
        precision = 0.5 * np.exp(1000 / length - 1)
        return np.array([length, 1000, length, 1000, *[length, 1000, precision * length] * 4], float)

    short, even, long = (totals(length) for length in (980, 1000, 1020))
    assert corpus_quality(KINDS["bleu"], short) == pytest.approx(corpus_quality(KINDS["bleu"], even), abs=1e-4)
    assert corpus_objective(KINDS["bleu"], short) > corpus_objective(KINDS["bleu"], even)
    assert corpus_objective(KINDS["bleu"], even) > corpus_objective(KINDS["bleu"], long)
