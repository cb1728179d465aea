"""Whether reading an unknown word as a known one may mislead, by what the known words show of the same change."""

import bisect
import difflib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from .relatives import BACKWARDS, FORWARDS, MIN_STEM, Relation, Relatives, fold, shared_length

Phrases = Sequence[Sequence[str]]

# How many known words with an affix are looked at, how many pairs of them are compared, and how many in a row that
# keep their translation settle it.
_MAX_WORDS, _MAX_PAIRS, _ENOUGH = 500, 12, 3
# Two translations this alike are forms of one word.
_ALIKE = 0.35
# In letters: a stem that is seldom shared by chance, and an added ending that is seldom a mere inflection.
_LONG_STEM, _LONG_ENDING = 5, 4
# The share of pairs that must keep their translation: across a prefix, after a short stem and after a long one.
# Rare forms are often linked wrongly, so an ending needs few. A long stem is trusted until this many pairs are seen.
_ACROSS_A_PREFIX, _AFTER_A_SHORT_STEM, _AFTER_A_LONG_STEM, _TRUSTED = 0.6, 0.3, 0.08, 8
# From this length on, any one slip is more likely than another word.
_LONG_WORD = 9
# A spelling in the same script keeps the first letter. Or it keeps this share of all, and leads a copy by so many
# natural logs: a lesser lead comes of a few chance pairs, as "Page" and "Seite" would make "Seaste" of "Paste".
_KEPT_LETTERS, _CLEAR_LEAD = 0.65, 2.5
# A change of letters is a way of spelling if it gained this much over others, on this many of the corpus's own words.
_MIN_GAIN, _MIN_TRIALS = 0.1, 4


def _runs(words: Sequence[str], letters: int = 3) -> set[str]:
    text = f" {' '.join(words)} "
    return {text[k : k + letters] for k in range(len(text) - letters + 1)}


def likeness(words: Sequence[str], wanted: Sequence[str]) -> float:
    """The Dice coefficient of two phrases' letter trigrams."""
    a = _runs(words)
    b = _runs(wanted)
    return 2 * len(a & b) / (len(a) + len(b))


def is_recognisable(word: str, spelt: Sequence[str], lead: float) -> bool:
    """Whether a spelling is in another script, or keeps so many letters that a reader sees what it stands for."""
    ours = fold(word)
    theirs = fold(" ".join(spelt))
    is_plain = set(ours).isdisjoint(theirs) or ours[0] == theirs[0]
    return is_plain or (lead >= _CLEAR_LEAD and difflib.SequenceMatcher(None, ours, theirs).ratio() >= _KEPT_LETTERS)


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
        self._kept = functools.lru_cache(10_000)(self._compared)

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

    def _compared(self, way: int, own: str, others: str) -> list[bool]:
        """Whether each pair keeps its translation. Across a prefix it must be the same: the target may have one too."""
        kept, least = [], _ALIKE if way == FORWARDS else 1
        for pair in itertools.islice(self._pairs(way, own, others), _MAX_PAIRS):
            ours, theirs = ([[word.casefold() for word in phrase] for phrase in phrases] for phrases in pair)
            kept.append(any(likeness(a, b) >= least for a in ours for b in theirs))
            if kept[-_ENOUGH:] == [True] * _ENOUGH:
                break
        return kept

    def _keeps_meaning(self, word: str, known: str, way: int) -> bool:
        """One ending in place of another on a long stem is an inflection. Any other affix must be borne out."""
        word, known = word[::way], known[::way]
        stem = shared_length(word, known)
        own, others = word[stem:], known[stem:]
        is_long = stem + bool(own and others) >= _LONG_STEM and len(own) < (stem + 1 if others else _LONG_ENDING)
        if way == FORWARDS and is_long and own and others:
            return True
        kept = self._kept(way, own, others)
        if way == BACKWARDS:
            return sum(kept) > _ACROSS_A_PREFIX * (len(kept) + 1)
        if is_long:
            return len(kept) < _TRUSTED or sum(kept) > _AFTER_A_LONG_STEM * len(kept)
        return sum(kept) > _AFTER_A_SHORT_STEM * (len(kept) + 1)

    def _is_misspelt(self, word: str, known: str, rule: str) -> bool:
        """A word is well formed if each three letters of it are in a known one; where a slip is likely, each four."""
        gain, trials = self._record.get(rule, (0, 0))
        if trials >= _MIN_TRIALS and gain >= _MIN_GAIN * trials:
            return True
        is_slip = _is_slip(word, known)
        is_long = len(word) >= _LONG_WORD and word[:2] == known[:2]
        return (is_slip or is_long) and not all(letters in self._text for letters in _runs([word], 3 + is_slip))

    def allows(self, word: str, relation: Relation) -> bool:
        word = fold(word)
        known = fold(relation.words[0])
        if relation.kind == "stem":
            return self._keeps_meaning(word, known, relation.way)
        return relation.kind != "respelled" or word == known or self._is_misspelt(word, known, relation.rule)
