"""With pruning off, each search must agree with listing every path of a small model."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from small_models import BackoffModel, random_model, random_pairs, random_sentences

import giati
from giati.decoding.networks.context import PAIRS, ContextModel, score_edges
from giati.decoding.networks.triggers import MAX_ODDS, MIN_ODDS, TriggerModel
from giati.decoding.stack import readout
from giati.model import Model
from giati.phrase_table import ORIENTATION_UNIT, PhraseTable
from giati.streams import UNFOLDED, WORDS, get_streams
from giati.training.rounding import round_networks, round_streams, round_table
from giati.transducer import BACK, FORWARD
from giati.vocabulary import BOS, EOS, UNK

pytestmark = pytest.mark.kernels
TURNS = ("monotone", "swap", "skip", "return")


class Enumeration:
    """Every derivation of a sentence and its features, worked out from whole paths. Entry None is an unknown word."""

    def __init__(self, model, sentence):
        self.contents, self.weights, self.sentence = model._contents, model.weights, sentence
        source, self.target = model._translator.vocabularies
        self.table, ids = self.contents.get("table", PhraseTable), source.encode([sentence]).row(0)
        self.streams = {n: (s, BackoffModel.of(s.automaton)) for n, s in get_streams(self.contents).items()}
        entries = np.arange(self.table.target.rows)
        self.rows, self.turns = self.table.rows_of(entries), self.table.turns_of(entries)
        self.spans, phrases, n = {}, self.table.sources().lists(), len(ids)
        for start, end in itertools.combinations(range(n + 1), 2):
            entries = [entry for entry, phrase in enumerate(phrases) if phrase == ids[start:end]]
            self.spans[start, end] = entries or [None] * (end == start + 1)
        self.context, self.odds = None, np.zeros(len(self.target))
        if self.contents.has("triggers"):
            rows, columns, weights = self.contents.get("triggers", TriggerModel)
            odds = weights.unpacked()[sorted({0, *rows[ids].tolist()})].sum(axis=0).clip(MIN_ODDS, MAX_ODDS)
            self.odds = odds[columns] * (columns > 0)
        if self.contents.has("context"):
            chain = np.array([0, n + 1]), np.array([*range(n + 1), n]), np.arange(1, n + 1, dtype=np.int32)
            self.context = score_edges(self.contents.get("context", ContextModel), *chain, np.array(ids, np.int32))

    def orders(self, limit, mj1, read=frozenset()):
        """A phrase read out of order ends within `limit` of the first unread word. In MJ1, the gap is filled next."""
        unread = set(range(len(self.sentence))) - read
        if not unread:
            yield ()
        for (start, end), entries in self.spans.items():
            if entries and set(range(start, end)) <= unread and (start == min(unread) or end <= min(unread) + limit):
                behind = {i for i in unread if i < max(read, default=0)}
                if not (mj1 and behind and behind != set(range(start, end))):
                    for rest in self.orders(limit, mj1, read | set(range(start, end))):
                        yield ((start, end), *rest)

    def paths(self, limit=0, mj1=False):
        for order in self.orders(limit, mj1):
            for entries in itertools.product(*map(self.spans.get, order)):
                yield [(*span, entry) for span, entry in zip(order, entries, strict=True)]

    def text(self, path):
        parts = ([self.sentence[i]] if e is None else self.target.spell(self.rows.target.row(e)) for i, _, e in path)
        return " ".join(itertools.chain.from_iterable(parts))

    def turn(self, entry, column):
        return 0 if entry is None else -ORIENTATION_UNIT * int(self.turns[entry, column])

    def add_entry(self, values, start, entry):
        values["triggers"] += float(self.odds[self.rows.target.row(entry)].sum())
        for column, name in enumerate(self.contents.settings.columns):
            values[name] += float(self.rows.values[column][entry] * self.table.scales[column])
        for place, code in enumerate(self.rows.choices.row(entry) if self.context is not None else (), start):
            values["context"] += float(self.context[place, PAIRS + (code >> PAIRS)])
            values["context_order"] += sum(float(self.context[place, d]) for d in range(PAIRS) if code >> d & 1)

    def features(self, path):
        values, words, symbols, unfolded = Counter(phrases=len(path)), [], [], []
        unread, at, before = set(range(len(self.sentence))), 0, None
        for start, end, entry in path:
            passed = unread & set(range(at, start) if start >= at else range(end, at))
            turn = (2 if passed else 0) if start >= at else (3 if passed else 1)
            values[f"enter_{TURNS[turn]}"] += self.turn(entry, turn)
            values[f"leave_{TURNS[turn]}"] += self.turn(before, 4 + turn)
            values["distortion"] -= abs(start - at)
            values["unknown"] += entry is None
            if entry is not None:
                self.add_entry(values, start, entry)
            for left, right in itertools.product(unread, range(start, end) if self.context is not None else ()):
                values["context_order"] += float(self.context[right, right - left - 1]) if left < start else 0
            own = [UNK] if entry is None else self.rows.symbols.row(entry)
            words += [UNK] if entry is None else self.rows.target.row(entry)
            symbols += own
            unfolded += [FORWARD if turn == 2 else BACK, *own[own[:1] == [FORWARD] :]] if turn else own
            unread, at, before = unread - set(range(start, end)), end, entry
        values["leave_monotone"] += self.turn(before, 4)
        values["words"] = len(words)
        for name, (stream, model) in self.streams.items():
            tokens = words if stream.reads == WORDS else unfolded if stream.reads == UNFOLDED else symbols
            values[name] = model.score(stream.tokens[tokens].tolist() if len(stream.tokens) else tokens)
        return {name: values[name] for name in self.weights}

    def score(self, path):
        return sum(self.weights[name] * value for name, value in self.features(path).items())

    def best_by_text(self, limit=0, mj1=False):
        best = {}
        for path in self.paths(limit, mj1):
            best[self.text(path)] = max(best.get(self.text(path), -math.inf), self.score(path))
        return best


def reweighted(model, seed, names):
    draw = random.Random(seed)
    return model.with_weights({name: model.weights[name] + draw.uniform(-0.4, 0.4) for name in names})


def assert_equals_enumeration(model, sentence, limit=0, mj1=False, **options):
    every, text = Enumeration(model, sentence), " ".join(sentence)
    best = every.best_by_text(limit, mj1)
    ranked = sorted(best.values(), reverse=True)
    for n in (1, 25):
        found = model.nbest(text, n, search="exact", **options)
        assert [t.score for t in found] == pytest.approx(ranked[:n], abs=1e-3)
        assert [t.score for t in found] == pytest.approx([best[t.text] for t in found], abs=1e-3)
        assert len({t.text for t in found}) == len(found)
        for t in found:
            assert t.score == pytest.approx(sum(model.weights[k] * v for k, v in t.features.items()), abs=1e-3)
            assert t.score == pytest.approx(sum(step.score for step in t._hypothesis.steps()), abs=1e-3)
            assert " ".join(word for segment in t.segments for word in segment.target) == t.text
            assert [word for s in sorted(t.segments, key=lambda s: s.start) for word in s.source] == sentence
    same = [path for path in every.paths(limit, mj1) if every.text(path) == found[0].text]
    assert any(found[0].features == pytest.approx(every.features(path), abs=1e-3) for path in same)


@pytest.mark.parametrize("seed", range(12))
def test_plain_transducers(seed):
    smoothing = ("kneser-ney", "katz", "witten-bell")[seed % 3]
    settings = {"recipe": ("word", "phrase")[seed % 2], "order": 1 + seed % 5, "smoothing": smoothing}
    model = reweighted(
        random_model(seed, 14, prune_entropy=0.005 * (seed > 8), **settings), seed, ["words", "phrases", "unknown"]
    )
    for sentence in random_sentences(seed, 5, 4):
        assert_equals_enumeration(model, sentence)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("reordering", "limit"), [("monotone", 0), ("mj1", 4), *(("distortion", n) for n in (2, 3, 9))]
)
def test_the_full_recipe_with_every_feature(seed, reordering, limit):
    extras = {"features": {"longer": lambda s, t: len(t) > len(s)}, "lm_text": ["x y z", "w x", "y y"]}
    model = random_model(seed, 6, recipe="full", phrase_length=3, **extras)
    model = reweighted(model, seed, model.weights)
    for sentence in [*random_sentences(seed, 2, 3), list("aqbq"), list("qcqqq")][: 4 if seed else 3]:
        assert_equals_enumeration(
            model, sentence, limit, reordering == "mj1", reordering=reordering, distortion_limit=limit
        )


@pytest.mark.parametrize("seed", range(2))
def test_a_rounded_model(seed):
    exact = random_model(seed, 6, recipe="full", phrase_length=3)
    contents = exact._contents.copy()
    for step in (round_streams, round_table, round_networks):
        step(contents)
    assert contents.file_size() < exact._contents.file_size() / 2
    for sentence in random_sentences(seed, 3, 3):
        assert_equals_enumeration(Model(contents), sentence, 3, distortion_limit=3)
        scores = [model.translate(" ".join(sentence), search="exact").score for model in (exact, Model(contents))]
        assert scores[0] == pytest.approx(scores[1], abs=0.5)


def test_screening_keeps_nearly_every_best_path_in_a_smaller_graph(sample):
    screened = giati.train(sample["train"], tune=False, threads=1)
    whole, sources = (
        Model(screened._contents.but(effort=screened.info()["effort"] | {"screen": 99.0})),
        [source for source, _ in sample["test"][:60]],
    )
    usual, fewer = (np.array([t.score for t in m.translate_all(sources, protect=False)]) for m in (whole, screened))
    assert np.mean(fewer > usual - 1e-6) >= 0.95
    assert [screened.nbest(source, 5, protect=False)[0].score for source in sources] == pytest.approx(fewer)

    assert len(screened.lattice(sources[0], lattice_beam=99).text) < len(
        whole.lattice(sources[0], lattice_beam=99).text
    )


def test_a_recalled_sentence_is_searched_only_when_more_than_its_text_is_asked_for(full_model, sample, monkeypatch):
    (source, target), calls, decode = sample["train"][0], [], readout.decode
    listed = full_model.nbest(source, 2)[0]
    monkeypatch.setattr(readout, "decode", lambda *arguments: calls.append(1) or decode(*arguments))
    found = full_model.translate(source)
    assert (found.text, found.unmet, calls) == (target, (), [])
    assert (found.score, found.segments, found.confidence) == (listed.score, listed.segments, listed.confidence)
    assert calls


def test_a_plain_transducer_with_more_features_takes_the_general_search():
    model = random_model(0, 14, recipe="phrase", lm_text=["x y z", "w x"], features={"one": lambda s, t: len(t) == 1})
    for sentence in random_sentences(0, 5, 4):
        assert_equals_enumeration(model.with_weights({"one": 0.7, "joint": 0.5}), sentence)


@pytest.mark.parametrize("seed", range(4))
def test_failure_arcs_back_off_only_where_nothing_matches(seed):
    model, losses = random_model(seed, 14, recipe="phrase", order=3), 0
    for sentence in random_sentences(seed, 12, 4):
        every = Enumeration(model, sentence)
        known, symbol = every.streams["joint"][1].logprobs, every.rows.symbols.values.tolist()

        def allowed(path, every=every, known=known, symbol=symbol):
            history = (BOS,)
            for start, _, entry in path:
                ahead = [
                    symbol[e] for (i, _), found in every.spans.items() for e in found if i == start and e is not None
                ]
                levels = ([s for s in ahead if (*history[k:], s) in known] for k in range(len(history) + 1))
                if entry is not None and symbol[entry] not in next(filter(None, levels)):
                    return False
                history += (UNK if entry is None else symbol[entry],)
            return True

        failure, usual = (model.translate(" ".join(sentence), search="exact", backoff=b) for b in ("failure", "symbol"))
        assert failure.score == pytest.approx(max(map(every.score, filter(allowed, every.paths()))), abs=1e-3)
        losses += failure.score < usual.score - 1e-3
    assert losses


@pytest.mark.parametrize("recipe", ["word", "phrase"])
def test_the_score_of_a_pair_sums_over_its_paths(recipe):
    model = random_model(1, 14, recipe=recipe)
    for source in [source for source, *_ in random_pairs(1, 14) if len(source) < 5]:
        every, sums = Enumeration(model, source), Counter()
        for path in every.paths():
            sums[every.text(path)] += math.exp(every.features(path)["joint"])
        for target, probability in sums.most_common(5):
            assert model.score(" ".join(source), target) == pytest.approx(math.log(probability), abs=1e-3)
    joint = every.streams["joint"][1]
    assert model.score("", "") == pytest.approx(joint.logprob((BOS,), EOS), abs=1e-4)
    assert model.score("q", "new") == pytest.approx(joint.score([UNK]), abs=1e-4)


def test_beams_keep_most_best_paths_and_never_beat_them(phrase_model, sample):
    sources = [source for source, _ in sample["test"][:60]]
    exact = np.array([t.score for t in phrase_model.translate_all(sources, search="exact")])
    for options, share in (({}, 0.95), ({"search": "fast"}, 0.8), ({"width": 1}, 0.2), ({"beam": 0}, 0.2)):
        scores = np.array([t.score for t in phrase_model.translate_all(sources, **options)])
        assert np.all(scores <= exact + 1e-6) and np.mean(scores > exact - 1e-6) >= share


def test_what_a_model_cannot_do_is_refused():
    plain, full = (random_model(0, 6, recipe=recipe) for recipe in ("word", "full"))
    with pytest.raises(giati.InputError, match="without reordering"):
        plain.translate("a", reordering="mj1")
    with pytest.raises(giati.InputError, match="plain transducer"):
        full.translate("a", backoff="failure")
    with pytest.raises(giati.InputError, match="plain transducer"):
        full.score("a", "x")
