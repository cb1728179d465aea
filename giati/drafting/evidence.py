"""What a language's reviewed strings say for a draft, apart from any model.

A model's confidence estimates how many letters are right. A draft can have most of them and still mean something
else, since a word came along from the only string that taught its neighbour. Counting the strings
in which two words occur together finds those words.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from ..text.pretokenizer import PROTECTED, UNSPACED

# A word, or one letter of a script that has no spaces.
_WORD = regex.compile(rf"{UNSPACED.pattern}|[[\p{{L}}\p{{M}}]--{UNSPACED.pattern}]+", regex.V1)
# Two words with this many first letters in common count as forms of one word.
_STEM_LETTERS = 5
# What stands for the two ends of a text in its bigrams.
_END = ""
# This is added to the lengths that are compared, since those of short texts vary much.
_ADDED_LETTERS = 5
# The marks of an access key, which may stand inside a word.
_ACCESS_KEY_MARKS = str.maketrans("", "", "&_")
# Only so many of a word's strings are looked at, which keeps the time linear.
_MAX_STRINGS_A_WORD = 200


def words_of(text: str) -> list[str]:
    """Return the words of a text without their case. Placeholders and addresses are no words."""
    return _WORD.findall(PROTECTED.sub(" ", text).translate(_ACCESS_KEY_MARKS).casefold())


def stem_of(word: str) -> str:
    """Return what the forms of a word have in common."""
    return word[:_STEM_LETTERS]


class Novelty(NamedTuple):
    """How unlike the reviewed sources a source is."""

    # The logarithm of its number of words.
    length: float
    # The shares of its words, and of its bigrams, that no reviewed source has.
    new_words: float
    new_bigrams: float


class Support(NamedTuple):
    """How well the reviewed strings bear a draft out. A *tie*, from 0 to 1, is how regularly two words go together."""

    # The least, over the source's words, of a word's strongest tie to a word of the draft.
    weakest_tie: float
    # The most by which a draft word's strongest tie of all exceeds its ties to the source's words. It is high for a
    # word that translates something which the source does not say.
    stray_word: float
    # The logarithm of 1 plus the number of the draft's bigrams that no reviewed translation has.
    new_bigrams: float
    # The logarithm of how many times longer the draft is than the language usually makes such a source.
    stretch: float


class _Side:
    """An index of the sources, or of the translations. A *row* is the number of a string."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.words: set[str] = set()
        self.stems_by_row: list[set[str]] = []
        self.rows_by_stem: dict[str, list[int]] = defaultdict(list)
        self._bigrams: set[tuple[str, str]] = set()
        for row, text in enumerate(texts):
            words = words_of(text)
            self.words.update(words)
            self._bigrams.update(_bigrams(words))
            self.stems_by_row.append(_stems(words))
            for stem in self.stems_by_row[row]:
                self.rows_by_stem[stem].append(row)

    def count_new_bigrams(self, words: Sequence[str]) -> int:
        return sum(bigram not in self._bigrams for bigram in _bigrams(words))


class _Ties:
    """The ties of one side's stems to those of the other side. Each stem's are counted when they are first needed."""

    def __init__(self, side: _Side, other_side: _Side) -> None:
        self._side = side
        self._other_side = other_side
        self._ties: dict[str, dict[str, float]] = {}

    def _ties_of(self, stem: str) -> dict[str, float]:
        """Return the Dice coefficients of a stem's strings. One more is supposed, so that one alone says less."""
        if stem not in self._ties:
            rows = self._side.rows_by_stem.get(stem, [])
            sample = rows[:: len(rows) // _MAX_STRINGS_A_WORD + 1]
            together = Counter(other for row in sample for other in self._other_side.stems_by_row[row])
            self._ties[stem] = {
                other: 2 * count * len(rows) / len(sample) / (len(rows) + len(self._other_side.rows_by_stem[other]) + 1)
                for other, count in together.items()
            }
        return self._ties[stem]

    def strongest(self, stems: set[str], others: set[str]) -> Iterator[tuple[float, float]]:
        """Yield each stem's strongest tie to the `others`, and its strongest of all. A copied name has none."""
        for stem in stems:
            ties = self._ties_of(stem)
            if ties or stem not in others:
                yield max((ties.get(other, 0.0) for other in others), default=0.0), max(ties.values(), default=0.0)


class Evidence:
    """An index of the pairs that a model learnt from."""

    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._sources = _Side(source for source, _ in pairs)
        self._targets = _Side(target for _, target in pairs)
        self._source_ties = _Ties(self._sources, self._targets)
        self._target_ties = _Ties(self._targets, self._sources)
        self._usual_stretch = sum(_stretch(source, target) for source, target in pairs) / max(len(pairs), 1)

    def novelty(self, source: str) -> Novelty:
        """Return how unlike the reviewed sources a source is."""
        words = words_of(source)
        count = max(len(words), 1)
        new_words = sum(word not in self._sources.words for word in words)
        return Novelty(math.log(count), new_words / count, self._sources.count_new_bigrams(words) / (count + 1))

    def support(self, source: str, draft: str) -> Support:
        """Return how well the reviewed strings bear out a draft of a source."""
        draft_words = words_of(draft)
        source_stems = _stems(words_of(source))
        draft_stems = _stems(draft_words)
        source_ties = list(self._source_ties.strongest(source_stems, draft_stems))
        draft_ties = list(self._target_ties.strongest(draft_stems, source_stems))
        return Support(
            weakest_tie=min((here for here, _ in source_ties), default=0.0),
            stray_word=max((usual - here for here, usual in draft_ties), default=0.0),
            new_bigrams=math.log1p(self._targets.count_new_bigrams(draft_words)),
            stretch=max(_stretch(source, draft) - self._usual_stretch, 0.0),
        )


def _stretch(source: str, translation: str) -> float:
    """Return the logarithm of the ratio of two texts' letters."""
    source_letters = sum(map(len, words_of(source))) + _ADDED_LETTERS
    translation_letters = sum(map(len, words_of(translation))) + _ADDED_LETTERS
    return math.log(translation_letters / source_letters)


def _stems(words: Iterable[str]) -> set[str]:
    return set(map(stem_of, words))


def _bigrams(words: Sequence[str]) -> Iterable[tuple[str, str]]:
    return itertools.pairwise([_END, *words, _END])
