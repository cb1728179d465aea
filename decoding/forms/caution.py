"""Whether reading an unknown word as a known one may mislead, by what the known words show of the same change."""

import bisect
import difflib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from .relatives import BACKWARDS, FORWARDS, MIN_STEM, Relation, Relatives, fold, shared_length

Phrases = Sequence[Sequence[str]]

# How many known words with an affix are looked at, and how many pairs of them are compared.
_MAX_WORDS, _MAX_PAIRS = 2000, 30
# Two translations this alike are forms of one word.
_ALIKE = 0.35
# A short ending on a long stem is taken to keep the meaning, until this many more pairs show that it does not.
_LONG_STEM, _SHORT_ENDING, _BENEFIT = 5, 3, 3
# From this length on, any one slip is more likely than another word.
_LONG_WORD = 9
_KEPT_LETTERS = 0.62
# A change of letters is a way of spelling if it gained this much over others, on this many of the corpus's own words.
_MIN_GAIN, _MIN_TRIALS = 0.1, 4


def _runs(words: Sequence[str], letters: int = 3) -> set[str]:
    text = f" {' '.join(words)} "
    return {text[k : k + letters] for k in range(len(text) - letters + 1)}


def likeness(words: Sequence[str], wanted: Sequence[str]) -> float:
    """The Dice coefficient of two phrases' letter trigrams."""
    a, b = _runs(words), _runs(wanted)
    return 2 * len(a & b) / (len(a) + len(b))


def is_recognisable(word: str, spelt: Sequence[str]) -> bool:
    """Whether a spelling is in another script, or keeps so many letters that a reader sees what it stands for."""
    ours, theirs = fold(word), fold(" ".join(spelt))
    return set(ours).isdisjoint(theirs) or difflib.SequenceMatcher(None, ours, theirs).ratio() >= _KEPT_LETTERS


def _is_slip(word: str, known: str) -> bool:
    """Whether two letters were swapped, or one doubled or not."""
    single = [[letter for letter, _ in itertools.groupby(text)] for text in (word, known)]
    return sorted(word) == sorted(known) or single[0] == single[1]


class Caution:
    """`translations` gives those of a known word, and `record` is how each rule did in training."""

    def __init__(
        self, relatives: Relatives, translations: Callable[[str], Phrases], record: Mapping[str, Sequence[float]]
    ) -> None:
        self._relatives, self._translations, self._record = relatives, translations, record
        self._votes = functools.lru_cache(10_000)(self._count_votes)

    @functools.cached_property
    def _text(self) -> str:
        return f" {' '.join(self._relatives.forms)} "

    def _pairs(self, way: int, own: str, others: str) -> Iterator[list[Phrases]]:
        """The translations of each two known words that differ by these affixes, which are spelt in that `way`."""
        longer, shorter = sorted((own, others), key=len, reverse=True)
        words, forms = self._relatives.sorted[-way], self._relatives.forms
        first = bisect.bisect_left(words, longer[::-1])
        for word in itertools.takewhile(lambda w: w.startswith(longer[::-1]), words[first : first + _MAX_WORDS]):
            stem = word[len(longer) :][::-1]
            if len(stem) >= MIN_STEM and (other := (stem + shorter)[::way]) in forms:
                yield [self._translations(forms[key][-1]) for key in (word[::-way], other)]

    def _count_votes(self, way: int, own: str, others: str) -> int:
        """How many more pairs keep their translation than change it.

        Across a prefix it must be the very same, since the target language may negate with a prefix too.
        """
        least, votes = (_ALIKE if way == FORWARDS else 1), 0
        for pair in itertools.islice(self._pairs(way, own, others), _MAX_PAIRS):
            ours, theirs = ([[word.casefold() for word in phrase] for phrase in phrases] for phrases in pair)
            votes += 1 if any(likeness(a, b) >= least for a in ours for b in theirs) else -1
        return votes

    def _keeps_meaning(self, word: str, known: str, way: int) -> bool:
        word, known = word[::way], known[::way]
        stem = shared_length(word, known)
        is_inflection = way == FORWARDS and stem >= _LONG_STEM and max(len(word), len(known)) - stem <= _SHORT_ENDING
        return self._votes(way, word[stem:], known[stem:]) + _BENEFIT * is_inflection > (way == BACKWARDS)

    def _is_misspelt(self, word: str, known: str, rule: str) -> bool:
        """A word is well formed if each three letters of it are in a known one; where a slip is likely, each four."""
        gain, trials = self._record.get(rule, (0, 0))
        if trials >= _MIN_TRIALS and gain >= _MIN_GAIN * trials:
            return True
        is_slip, is_long = _is_slip(word, known), len(word) >= _LONG_WORD and word[:2] == known[:2]
        return (is_slip or is_long) and not all(letters in self._text for letters in _runs([word], 3 + is_slip))

    def allows(self, word: str, relation: Relation) -> bool:
        word, known = fold(word), fold(relation.words[0])
        if relation.kind == "stem":
            return self._keeps_meaning(word, known, relation.way)
        return relation.kind != "respelled" or word == known or self._is_misspelt(word, known, relation.rule)
