"""The symbol network against PyTorch's forward pass, and its search against brute force."""

import contextlib
import functools
import importlib.util
import itertools
import logging
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from small_models import aligned_pairs, bitext_of, random_pairs, random_sentences

import giati
from giati.arrays.ragged import Ragged
from giati.decoding.networks.symbol.arcs import INSERTED, JOINED, NOTHING, START, arcs_of_symbol, mirrored
from giati.decoding.networks.symbol.chains import chains_of
from giati.decoding.networks.symbol.encoder import Encoder, networks_of
from giati.decoding.networks.symbol.search import Beam, ChainLattice, pack_strings, score_strings, search
from giati.decoding.recipes import g2p_neural
from giati.training.labelling.unfolding import unfold_corpus
from giati.training.networks.symbol import ensemble
from giati.training.networks.symbol.batches import pad_batch
from giati.training.networks.symbol.plan import SymbolPlan
from giati.training.networks.symbol.strings import choose_pieces, label_as_arcs
from giati.training.runtime.checkpoints import Checkpoints
from giati.training.runtime.workers import Workers
from giati.training.settings import recipe_named
from giati.vocabulary import EOS, RESERVED, UNK, Vocabulary

torch = pytest.importorskip("torch")
from giati.training.networks.symbol import trainer  # noqa: E402
from giati.training.networks.symbol.model import SymbolModel  # noqa: E402

WORDS = Vocabulary(f"word{k % 7}s{k}" for k in range(60))
PAIRS = [(" ".join(source), " ".join(target)) for source, target, _ in random_pairs(1, 60)]


@contextlib.contextmanager
def small_networks(epochs=4, count=2):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ensemble, "plan_for", lambda *_: SymbolPlan(32, 32, 0.1, 60, epochs, 0.02, 1000, count))
        yield


@functools.cache
def random_network():
    """Its weights are large enough for every layer to matter."""
    side = choose_pieces(WORDS, np.arange(len(WORDS)).repeat(np.arange(len(WORDS)) % 5))
    model, random = SymbolModel(side, side, 32, 64, 0.5, 0).eval(), np.random.default_rng(0)
    for values in model.parameters():
        changed = values.data * 3 + (values.ndim == 1) * torch.from_numpy(random.normal(0, 0.3, values.shape))
        values.data.copy_(changed.half())
    return model, Encoder(model.export())


def scored(encoder, source, words, strings):
    return score_strings(encoder, *encoder.sentences([(source, words)]), strings)


@functools.cache
def untuned():
    with small_networks():
        return giati.train(random_pairs(1, 60), recipe="neural", tune=False, keep_counts=True, threads=1)


@given(aligned_pairs())
def test_the_arcs_spell_the_pair(pair):
    source, target, links = pair
    read, arcs = label_as_arcs(bitext_of([pair]), monotone=False).example(0, backwards=False)
    places = [place for place, _ in itertools.groupby(place for place, _ in arcs) if place != INSERTED]
    assert read == source and sorted(places) == list(range(1, len(source) + 1))
    assert [word for _, word in arcs if word not in (JOINED, NOTHING)] == target
    assert {place - 1 for place, word in arcs if word == NOTHING} == set(range(len(source))) - {i for i, _ in links}
    assert mirrored(mirrored(arcs, len(source)), len(source)) == arcs


@pytest.mark.kernels
@given(aligned_pairs(longest=12))
def test_the_two_forward_passes_agree(pair):
    (model, encoder), strings = random_network(), label_as_arcs(bitext_of([pair]), monotone=False)
    with torch.no_grad():
        for words, string in (strings.example(0, backwards) for backwards in (False, True)):
            places, written, _ = model(pad_batch([(words, string)]))
            found = scored(encoder, WORDS.spell(words), WORDS, [string])
            assert np.ravel(found) == pytest.approx([float(written.sum()), float(places.sum())], 1e-3, abs=0.02)


def test_a_string_scores_the_same_in_a_padded_batch():
    model, source = random_network()[0], [5, 6, 7]
    short, long = (source, [(2, 9), (1, JOINED), (3, 8)]), (source, [(1, 9), (0, 4), (2, 8), (2, 7), (3, NOTHING)])
    with torch.no_grad():
        alone, both = model(pad_batch([short])), model(pad_batch([short, long]))
    assert both.places[:4].tolist() == pytest.approx(alone.places.tolist(), abs=1e-4)
    assert both.words[:3].tolist() == pytest.approx(alone.words.tolist(), abs=1e-4)


def random_lattice(random, length):
    """Edges (start, end, arcs) over a sentence, with swaps and insertions, and many that spell the same arcs."""
    edges = []
    for start, size in itertools.product(range(length), (1, 1, 2, 2)):
        if start + size <= length:
            places = (start + 1 + random.permutation(size)).tolist() + [INSERTED] * (random.random() < 0.2)
            edges.append((start, start + size, [(place, int(random.integers(3, 5))) for place in places]))
    return [*edges, (length, length + 1, [(length + 1, START)])]


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(8))
def test_a_wide_search_finds_the_best_path_and_a_narrow_one_scores_its_own_rightly(seed):
    random, encoder, source = np.random.default_rng(seed), random_network()[1], WORDS.words[10:14]
    edges = random_lattice(random, len(source))
    starts, ends, strings = zip(*edges, strict=True)
    scores, weights = random.normal(0, 2, len(edges)), np.full(len(WORDS), 0.7)

    def paths(node):
        leaving = (k for k, start in enumerate(starts) if start == node)
        return [(k, *rest) for k in leaving for rest in paths(ends[k])] or [()]

    def total(path):
        words, places = scored(encoder, source, WORDS, [[arc for k in path[:-1] for arc in strings[k]]])
        return scores[list(path)].sum() + 0.7 * words[0] + 0.4 * places[0]

    graph = np.searchsorted(starts, np.arange(len(source) + 3)), np.array(ends, np.int32)
    paid = scores - seed * np.array(list(map(len, strings)))
    chains = ChainLattice(*graph, paid, np.empty(len(source) + 2), *pack_strings(strings))
    for width in (2, 500):
        found = search(
            encoder, *encoder.sentences([(source, WORDS)]), chains, Beam(width, np.inf, 0.4, weights, float(seed))
        )
        arcs = slice(found.edges.offsets[1])
        path = found.edges.values[arcs][found.starts_edge[arcs]]
        own = scores[path].sum() + 0.7 * found.word_logs[arcs].sum() + 0.4 * found.place_logs[arcs].sum()
        assert own == pytest.approx(total(path), abs=1e-3)
    assert own == pytest.approx(max(map(total, paths(0))), abs=1e-3)


@pytest.mark.kernels
@given(aligned_pairs())
def test_a_phrase_is_cut_into_the_arcs_that_training_makes(pair):
    """Equal source words may change places, so the words that are read are compared."""
    bitext, (source, target, _) = bitext_of([pair]), pair
    alphabet, strings = unfold_corpus(SimpleNamespace(workers=Workers(threads=1)), bitext)[:2]
    spans, phrases = np.array([[0, len(source)]] * 3, np.int32), Ragged.of([target, target, [EOS]])
    offsets, arcs = chains_of(alphabet, bitext.source.values, spans, Ragged.of([strings.row(0), [UNK], []]), phrases)
    cut, whole, end = (list(map(tuple, part.tolist())) for part in np.split(arcs, offsets[1:])[:3])
    expected, read = label_as_arcs(bitext, monotone=False).example(0, backwards=False)[1], [None, *source]
    assert [(read[place], word) for place, word in cut] == [(read[place], word) for place, word in expected]
    assert whole == arcs_of_symbol(range(1, len(source) + 1), target) and end == [(len(source) + 1, START)]


@pytest.mark.kernels
def test_decoding_scores_the_string_that_training_would_make():
    pair = "a b c d", "w z y x", [(0, 0), (1, 3), (2, 2), (3, 1)]
    with small_networks(epochs=1):
        model = giati.train([pair] * 3, recipe="neural", tune=False, threads=1)
    found, words = model.translate(pair[0]), Vocabulary("wxyz")
    arcs = [(place, RESERVED + place - 1) for place in (1, 4, 3, 2)]
    forward, reverse = networks_of(model._contents)
    expected = [
        *scored(forward, list("abcd"), words, [arcs]),
        *scored(reverse, list("dcba"), words, [mirrored(arcs, 4)]),
    ]
    names = ("neural", "neural_order", "neural_reverse", "neural_reverse_order")
    assert found.text == pair[1] and [found.features[name] for name in names] == pytest.approx(
        np.ravel(expected), abs=1e-4
    )


@pytest.mark.kernels
def test_results_depend_on_neither_batch_nor_threads_and_long_lines_pass():
    model, texts = untuned(), [*map(" ".join, random_sentences(5, 30, 9)), "a b q c " * 90]
    together = [(t.text, t.score) for t in model.translate_all(texts, threads=2)]
    assert together == [(t.text, t.score) for t in map(model.translate, texts)]
    assert together[-1][0].split().count("q") == 90
    listed = model.nbest("a b c d a", 12)
    assert len({t.text for t in listed}) == 12 and sorted(listed, key=lambda t: -t.score) == listed
    assert "neural" not in model.translate("a b", rescore=False).features


def test_a_saved_model_decodes_tunes_updates_and_prunes_without_the_library(tmp_path):
    untuned().save(tmp_path / "model")
    script = f"""
import sys
sys.modules["torch"] = None
import giati
model = giati.load(sys.argv[1])
print(model.translate("a b c").score)
size = {untuned()._contents.file_size() - 1}
for changed in (model.tune({PAIRS[:5]}), model.update([("e", "v")]), model.prune(size)):
    assert changed.translate("a b c").features["neural"] < 0
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "model"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == untuned().translate("a b c").score


def test_a_changed_weight_moves_the_first_pass_only_as_far():
    model = untuned()
    first, bonus = model.info()["weights"], model.weights["words"]
    assert bonus > first["words"]
    assert model.with_weights(model.weights).info()["weights"] == first
    changed = model.with_weights({"words": bonus + 0.25})
    assert changed.weights["words"] == bonus + 0.25
    assert changed.info()["weights"]["words"] == pytest.approx(first["words"] + 0.25)


def test_without_the_library_training_names_the_extra(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(giati.GiatiError, match=r"needs the 'neural' extra"):
        giati.train(PAIRS, recipe="g2p-neural")


def test_an_interrupted_run_resumes_to_the_same_bytes_on_any_threads(tmp_path, monkeypatch, caplog):
    keep, saves = Checkpoints.keep, itertools.count()

    def failing(self, name, contents):
        keep(self, name, contents)
        if name.startswith("network") and next(saves) == 6:
            raise KeyboardInterrupt

    options = {"recipe": "neural", "tune": False, "keep_counts": True, "work_dir": tmp_path / "work"}
    with small_networks(), caplog.at_level(logging.INFO, "giati"):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(trainer, "_SAVE_SECONDS", 0)
            patch.setattr(Checkpoints, "keep", failing)
            giati.train(random_pairs(1, 60), threads=1, **options)
        giati.train(random_pairs(1, 60), threads=2, **options).save(tmp_path / "resumed")
    untuned().save(tmp_path / "whole")
    assert "resuming network 1 of 2 after step 7" in caplog.text
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()


def test_networks_that_do_not_help_stop_early_and_leave_a_full_model(caplog):
    dev = [(source, "new " * len(source.split())) for source, _ in PAIRS[:10]]
    with small_networks(epochs=12), caplog.at_level(logging.INFO, "giati"):
        model = giati.train(PAIRS, recipe="neural", dev=dev, threads=1)
    assert "the dev loss stopped falling" in caplog.text and "so the model is that of --recipe full" in caplog.text
    assert model.info() == giati.train(PAIRS, dev=dev, threads=1).info()


def distant_pairs(seed, count):
    """The first word chooses between the translations of the last. No n-gram or phrase of `full` reaches that far."""
    random = np.random.default_rng(seed)
    for first in random.choice(list("pq"), count):
        middle = " ".join(random.choice(list("abcdef"), random.integers(6, 9)))
        yield f"{first} {middle} z", f"{first.upper()} {middle.upper()} Z{first}"


def test_tuned_networks_are_kept_and_gain_on_new_text():
    options = {"dev": list(distant_pairs(2, 300)), "without": ["triggers"], "tokenize": "none", "threads": 1}
    with small_networks(epochs=8):
        model = giati.train(distant_pairs(1, 400), recipe="neural", **options)

    def errors(**options):
        return sum(model.translate(source, **options).text != target for source, target in distant_pairs(3, 100))

    assert model.info()["recipe"] == "neural" and model.weights["neural"] > 0
    assert errors() <= 10 and errors(rescore=False) >= 30


def test_the_time_budget_ends_training(sample, caplog):
    with caplog.at_level(logging.INFO, "giati"):
        giati.train(sample["dev"], recipe="neural", tune=False, time_budget=0.01, threads=1)
    assert caplog.text.count("--time-budget ran out") == 2
    with pytest.raises(giati.InputError, match="takes no --time-budget"):
        giati.train(PAIRS, time_budget=1)


@pytest.mark.parametrize(
    ("name", "arcs", "count"), [("g2p-neural", 7_000, 4), ("g2p-neural", 30_000, 2), ("neural", 7_000, 2)]
)
def test_only_a_small_lexicon_gets_more_networks_and_they_share_the_budget(name, arcs, count):
    plan = ensemble.plan_for(recipe_named(name, time_budget=6), arcs)
    assert plan.networks == count and plan.networks * plan.seconds == 360


def test_every_one_of_four_networks_scores_a_pronunciation(monkeypatch):
    entries = [(word, " ".join(word.upper())) for word in map("".join, itertools.permutations("abcd"))]
    with small_networks(epochs=1, count=4):
        model = giati.train(entries, recipe="g2p-neural", threads=1)
    whole, pairs = model.translate("abba").features, []
    for first in (0, 2):
        monkeypatch.setattr(g2p_neural, "networks_of", lambda parts, k=first: networks_of(parts)[k : k + 2])
        pairs.append(model.with_weights({}).translate("abba").features)
    for name in g2p_neural.NEURAL:
        assert pairs[0][name] != pairs[1][name]
        assert whole[name] == pytest.approx((pairs[0][name] + pairs[1][name]) / 2, abs=1e-4)


def test_the_networks_learn_what_lies_beyond_the_reach_of_g2p():
    """The sound of `a` is set by a run of letters that ends ten places before it."""
    random = np.random.default_rng(0)

    def noise(length):
        return "".join(random.choice(list("mnl"), length))

    words = sorted({noise(3) + random.choice(["p", "k"]) * 6 + "t" * 9 + "a" + noise(2) for _ in range(170)})
    entries = [(w, " ".join(w[:3] + "X" * 6 + w[9:].replace("a", "EO"["k" in w])).upper()) for w in words]
    entries = [entries[k] for k in random.permutation(len(entries))]
    with small_networks(epochs=12):
        models = [giati.train(entries[40:], recipe=recipe, threads=1) for recipe in ("g2p", "g2p-neural")]
    plain, neural = (sum(model.translate(word).text == phones for word, phones in entries[:40]) for model in models)
    assert plain < 30 and neural > 37
    assert sum(np.exp(t.score) for t in models[1].nbest(entries[0][0], 16)) == pytest.approx(1)
