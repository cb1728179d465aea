"""An independent answer for the searches: every path of a sentence through a small model, scored in plain Python.

A path is a list of moves (start, end, entry). Each reads the words from `start` to `end`, and translates them by that
entry of the phrase table. The entry None copies an unknown word.
"""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from small_models import BackoffModel

from giati.decoding.networks.context import ORDER_SCORES, ContextModel, score_edges
from giati.decoding.networks.triggers import MAX_ODDS, MIN_ODDS, TriggerModel
from giati.phrase_table import ORIENTATION_UNIT, PhraseTable
from giati.streams import UNFOLDED, WORDS, get_streams
from giati.transducer import BACK, FORWARD
from giati.vocabulary import UNK

# In the order of the table's columns, which has them once for entering a phrase and once for leaving it.
ORIENTATIONS = ("monotone", "swap", "skip", "return")


def orientation_of(start, end, last_end, unread):
    """Return how a phrase lies against the one that ended at `last_end`, given the places that are still unread."""
    if start >= last_end:
        return "skip" if unread & set(range(last_end, start)) else "monotone"
    return "return" if unread & set(range(end, last_end)) else "swap"


def with_jump(symbols, orientation):
    """Return a phrase's symbols after the jump that its orientation calls for, which replaces a jump of their own."""
    if orientation == "monotone":
        return symbols
    jump = FORWARD if orientation == "skip" else BACK
    return [jump, *symbols[1:]] if symbols[:1] == [FORWARD] else [jump, *symbols]


class Enumeration:
    """Lists the paths of one sentence, and works out their features from the whole path."""

    def __init__(self, model, sentence):
        self.contents = model._contents
        self.weights = model.weights
        self.sentence = sentence
        source, self.target = model._translator.vocabularies
        ids = source.encode([sentence]).row(0)
        self.table = self.contents.get("table", PhraseTable)
        all_entries = np.arange(self.table.target.rows)
        self.rows = self.table.rows_of(all_entries)
        self.orientation_costs = self.table.turns_of(all_entries)
        self.streams = get_streams(self.contents)
        self.ngram_models = {name: BackoffModel.of(stream.automaton) for name, stream in self.streams.items()}
        self.entries_by_span = self._find_entries(ids)
        self.trigger_odds = self._trigger_odds(ids)
        self.context = self._context_scores(ids)

    def _find_entries(self, ids):
        phrases = self.table.sources().lists()
        entries_by_span = {}
        for start, end in itertools.combinations(range(len(ids) + 1), 2):
            entries = [entry for entry, phrase in enumerate(phrases) if phrase == ids[start:end]]
            if not entries and end == start + 1:
                entries = [None]
            entries_by_span[start, end] = entries
        return entries_by_span

    def _trigger_odds(self, ids):
        """Return the trigger model's log odds of each target word, given the sentence."""
        if not self.contents.has("triggers"):
            return np.zeros(len(self.target))
        rows, columns, weights = self.contents.get("triggers", TriggerModel)
        bias_and_words = sorted({0, *rows[ids].tolist()})
        odds = weights.unpacked()[bias_and_words].sum(axis=0).clip(MIN_ODDS, MAX_ODDS)
        return np.where(columns > 0, odds[columns], 0)

    def _context_scores(self, ids):
        """Return the context model's scores for each word of the sentence, or None if the model has none."""
        if not self.contents.has("context"):
            return None
        length = len(ids)
        nodes = np.array([0, length + 1])
        first_edges = np.array([*range(length + 1), length])
        ends = np.arange(1, length + 1, dtype=np.int32)
        model = self.contents.get("context", ContextModel)
        return score_edges(model, nodes, first_edges, ends, np.array(ids, np.int32))

    def orders(self, limit, mj1, read=frozenset()):
        """Yield each allowed sequence of spans that covers the words not yet `read`.

        A phrase that is read out of order ends within `limit` of the first unread word. In MJ1, the gap that it leaves
        is filled by the next phrase.
        """
        unread = set(range(len(self.sentence))) - read
        if not unread:
            yield ()
        gap = {place for place in unread if place < max(read, default=0)}
        for (start, end), entries in self.entries_by_span.items():
            places = set(range(start, end))
            if not entries or not places <= unread:
                continue
            if start != min(unread) and end > min(unread) + limit:
                continue
            if mj1 and gap and places != gap:
                continue
            for rest in self.orders(limit, mj1, read | places):
                yield ((start, end), *rest)

    def paths(self, limit=0, mj1=False):
        for order in self.orders(limit, mj1):
            for entries in itertools.product(*(self.entries_by_span[span] for span in order)):
                yield [(start, end, entry) for (start, end), entry in zip(order, entries, strict=True)]

    def text(self, path):
        words = []
        for start, _, entry in path:
            words += [self.sentence[start]] if entry is None else self.target.spell(self.rows.target.row(entry))
        return " ".join(words)

    def _orientation_score(self, entry, side, orientation):
        if entry is None:
            return 0
        column = ORIENTATIONS.index(orientation) + (len(ORIENTATIONS) if side == "leave" else 0)
        return -ORIENTATION_UNIT * int(self.orientation_costs[entry, column])

    def _add_entry_features(self, values, start, entry):
        values["triggers"] += float(self.trigger_odds[self.rows.target.row(entry)].sum())
        for column, name in enumerate(self.contents.settings.columns):
            values[name] += float(self.rows.values[column][entry] * self.table.scales[column])
        if self.context is None:
            return
        for place, code in enumerate(self.rows.choices.row(entry), start):
            values["context"] += float(self.context[place, ORDER_SCORES + (code >> ORDER_SCORES)])
            values["context_order"] += sum(
                float(self.context[place, bit]) for bit in range(ORDER_SCORES) if code >> bit & 1
            )

    def _inversion_odds(self, start, end, unread):
        """Return the log odds of reading a span before the unread words to its left."""
        if self.context is None:
            return 0
        pairs = itertools.product(unread, range(start, end))
        return sum(float(self.context[right, right - left - 1]) for left, right in pairs if left < start)

    def features(self, path):
        """Return the value of each feature that the model has a weight for."""
        values = Counter(phrases=len(path))
        words = []
        symbols = []
        symbols_with_jumps = []
        unread = set(range(len(self.sentence)))
        last_end = 0
        last_entry = None
        for start, end, entry in path:
            orientation = orientation_of(start, end, last_end, unread)
            values[f"enter_{orientation}"] += self._orientation_score(entry, "enter", orientation)
            values[f"leave_{orientation}"] += self._orientation_score(last_entry, "leave", orientation)
            values["distortion"] -= abs(start - last_end)
            values["context_order"] += self._inversion_odds(start, end, unread)
            if entry is None:
                values["unknown"] += 1
                words.append(UNK)
                phrase_symbols = [UNK]
            else:
                self._add_entry_features(values, start, entry)
                words += self.rows.target.row(entry)
                phrase_symbols = self.rows.symbols.row(entry)
            symbols += phrase_symbols
            symbols_with_jumps += with_jump(phrase_symbols, orientation)
            unread -= set(range(start, end))
            last_end = end
            last_entry = entry
        values["leave_monotone"] += self._orientation_score(last_entry, "leave", "monotone")
        values["words"] = len(words)
        for name, stream in self.streams.items():
            tokens = {WORDS: words, UNFOLDED: symbols_with_jumps}.get(stream.reads, symbols)
            if len(stream.tokens):
                tokens = stream.tokens[tokens].tolist()
            values[name] = self.ngram_models[name].score(tokens)
        return {name: values[name] for name in self.weights}

    def score(self, path):
        return sum(self.weights[name] * value for name, value in self.features(path).items())

    def best_by_text(self, limit=0, mj1=False):
        """Return the score of the best path for each translation."""
        best = {}
        for path in self.paths(limit, mj1):
            text = self.text(path)
            best[text] = max(best.get(text, -math.inf), self.score(path))
        return best


def reweighted(model, seed, names):
    """Return the model with random changes to some weights, so that a weight of 0 cannot hide a wrong value."""
    draw = random.Random(seed)
    return model.with_weights({name: model.weights[name] + draw.uniform(-0.4, 0.4) for name in names})


def assert_adds_up(model, translation, sentence):
    """Assert that a translation's score, features, steps and segments agree with each other."""
    weighted_sum = sum(model.weights[name] * value for name, value in translation.features.items())
    assert translation.score == pytest.approx(weighted_sum, abs=1e-3)
    assert translation.score == pytest.approx(sum(step.score for step in translation._hypothesis.steps()), abs=1e-3)
    assert " ".join(word for segment in translation.segments for word in segment.target) == translation.text
    in_source_order = sorted(translation.segments, key=lambda segment: segment.start)
    assert [word for segment in in_source_order for word in segment.source] == sentence


def assert_equals_enumeration(model, sentence, limit=0, mj1=False, **options):
    """Assert that an exact search finds the best translation and the 25 best, with the right scores and features."""
    enumeration = Enumeration(model, sentence)
    best_scores = enumeration.best_by_text(limit, mj1)
    ranked = sorted(best_scores.values(), reverse=True)
    for count in (1, 25):
        translations = model.nbest(" ".join(sentence), count, search="exact", **options)
        scores = [translation.score for translation in translations]
        texts = [translation.text for translation in translations]
        assert scores == pytest.approx(ranked[:count], abs=1e-3)
        assert scores == pytest.approx([best_scores[text] for text in texts], abs=1e-3)
        assert len(set(texts)) == len(texts)
        for translation in translations:
            assert_adds_up(model, translation, sentence)
    best = translations[0]
    same_text = [path for path in enumeration.paths(limit, mj1) if enumeration.text(path) == best.text]
    assert any(best.features == pytest.approx(enumeration.features(path), abs=1e-3) for path in same_text)
