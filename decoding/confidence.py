"""How good a translation is likely to be: an estimate of its chrF, as a sum of one curve for each term.

The terms are the search's own figures, how far its other translations agree, how much is copied and, on raw text, how
far the translation agrees with those of the most similar training sentences.
"""

import copy
import functools
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..arrays.hashing import pack
from ..arrays.ragged import Ragged
from ..modelfile import Contents
from ..transducer import Symbols
from ..vocabulary import BOS, Vocabulary
from .lines.traces import cause_of
from .overlay import Overlay
from .requests import Search
from .results import Decoder, Hypothesis

_NEAREST, _LETTERS = 4, 4
# How many translations are compared, of a sentence of at most this many tokens.
RIVALS, _MAX_RIVALLED = 10, 200
# What their scores are multiplied by, for the weights of each mean.
_SCALES = {"(agreement of the best)": 1.5, "(agreement)": 0.5, "(agreement of all)": 0.0}
# A word or a bigram in more sentences than this says little, and would take long to look up.
_MAX_POSTINGS = 3000


def _keys(sentences: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """Each word and each bigram, and the sentence it is in."""
    words = sentences.values
    owners = sentences.owners()
    inner = np.flatnonzero(owners[1:] == owners[:-1])
    keys = np.append(pack(np.full(len(words), BOS), words), pack(words[inner], words[inner + 1]))
    return keys, np.append(owners, owners[inner])


def _letter_ngrams(words: Sequence[str]) -> Counter[str]:
    text = "".join(words)
    return Counter(text[k : k + _LETTERS] for k in range(max(len(text) - _LETTERS + 1, 1)))


def _agreement(ours: Counter[str], theirs: Counter[str]) -> float:
    return 2 * (ours & theirs).total() / (ours.total() + theirs.total())


def _agreements(found: Hypothesis, rivals: Sequence[Hypothesis]) -> dict[str, float]:
    ours = _letter_ngrams(found.words)
    scores = np.array([rival.score for rival in rivals])
    each = [_agreement(ours, _letter_ngrams(rival.words)) for rival in rivals]
    return {name: float(np.average(each, weights=np.exp(x * (scores - scores.max())))) for name, x in _SCALES.items()}


def _spelling(source: Sequence[str], target: Sequence[str]) -> dict[str, float]:
    read = set(source)
    letters = sum(map(len, target)) + 1
    return {
        "(copied)": sum(len(word) for word in target if word in read and cause_of(word)) / letters,
        "(marks)": sum(len(word) for word in target if not cause_of(word)) / letters,
        "(letters)": math.log(letters / (sum(map(len, source)) + 1)),
    }


class _Examples:
    """Training pairs, found by the words and bigrams of their sources; the rarer, the more each counts."""

    def __init__(self, pairs: Symbols, vocabularies: Sequence[Vocabulary]) -> None:
        self._targets, self._vocabularies = pairs.target, vocabularies
        keys, owners = _keys(pairs.source)
        order = np.argsort(keys, kind="stable")
        self._keys, self._owners = keys[order], owners[order]
        counts = np.diff(np.flatnonzero(np.diff(self._keys, prepend=-1, append=-1)))
        self._totals = np.bincount(self._owners, np.repeat(self._rarity(counts), counts), pairs.source.rows)

    def _rarity(self, counts: np.ndarray) -> np.ndarray:
        return np.log1p(self._targets.rows / np.maximum(counts, 1))

    def terms(self, source: Sequence[str], target: Sequence[str]) -> dict[str, float]:
        keys = np.unique(_keys(self._vocabularies[0].encode([source]))[0])
        starts = np.searchsorted(self._keys, keys)
        counts = np.searchsorted(self._keys, keys, "right") - starts
        rarity = self._rarity(counts)
        counts = counts * (counts <= _MAX_POSTINGS)
        rows, places = np.unique(Ragged.cut(self._owners, starts, counts).values, return_inverse=True)
        likeness = 2 * np.bincount(places, np.repeat(rarity, counts), len(rows)) / (self._totals[rows] + rarity.sum())
        nearest = np.argsort(-likeness, kind="stable")[:_NEAREST]
        ours = _letter_ngrams(target)
        anywhere = Counter[str]()
        agreements = [0.0] * (not len(rows))
        for row in rows[nearest].tolist():
            anywhere |= (theirs := _letter_ngrams(self._vocabularies[1].spell(self._targets.row(row))))
            agreements.append(_agreement(ours, theirs))
        best = min(float(likeness.max(initial=0)), 1.0)
        return {
            "(nearest source)": best,
            "(nearest target)": agreements[0],
            "(both)": best * agreements[0],
            "(best target)": max(agreements),
            "(attested)": (ours & anywhere).total() / ours.total(),
        }


class Estimator:
    """`names` are the features of the hypotheses that it is given, and `first` is the model's first pass."""

    def __init__(
        self, contents: Contents, vocabularies: Sequence[Vocabulary], names: Sequence[str], first: Decoder
    ) -> None:
        self._contents, self._vocabularies, self._names, self._first = contents, vocabularies, names, first
        self.is_fitted = bool(contents.settings.confidence_curves or contents.settings.confidence)
        self._examples = functools.cache(lambda: _Examples(contents.get("examples", Symbols), vocabularies))
        self._has_examples = contents.has("examples")
        self._overlay = Overlay()

    def knowing(self, overlay: Overlay) -> "Estimator":
        estimator = copy.copy(self)
        estimator._overlay = overlay
        return estimator

    def terms(self, source: Sequence[str], found: Hypothesis, rivals: Sequence[Hypothesis]) -> dict[str, float]:
        """What the estimate weighs. Features count by the source token."""
        size = len(source) + 1
        ratio = math.log((len(found.words) + 1) / (len(source) + 1))
        terms = {name: value / size for name, value in zip(self._names, found.features.tolist(), strict=False)}
        terms |= {"(one)": 1.0, "(shortness)": 1 / size, "(length)": math.log(size), "(stretch)": abs(ratio)}
        terms |= _agreements(found, rivals or [found]) | _spelling(source, found.words)
        return terms | self._examples().terms(source, found.words) if self._has_examples else terms

    def unknown_share(self, source: Sequence[str]) -> float:
        """Of the letters in these words."""
        sizes = [(len(cause_of(word)), word in self._vocabularies[0].ids or word in self._overlay) for word in source]
        return sum(size for size, is_known in sizes if not is_known) / max(sum(size for size, _ in sizes), 1)

    def estimate(self, source: Sequence[str], found: Hypothesis) -> float:
        curves, weights = self._contents.settings.confidence_curves or {}, self._contents.settings.confidence or {}
        is_rivalled = curves and 0 < len(source) <= _MAX_RIVALLED
        terms = self.terms(
            source,
            found,
            self._first.decode([list(source)], Search(overlay=self._overlay), RIVALS)[0] if is_rivalled else (),
        )
        total = sum(weights.get(name, 0.0) * value for name, value in terms.items())
        total += sum(np.interp(terms.get(name, 0.0), x, y) for name, (x, y) in curves.items())
        return min(max(float(total), 0.0), 1.0)
