"""Rejecting the guesses at an unknown word that may mislead a reader.

A word that is copied is plainly untranslated, but a wrong guess reads as a translation: "unsafe" must not be taken for
"safe", nor "muleta" for "maleta". So a reading of the word (`relatives.Relation`) is only allowed where the known words
bear it out. For an affix, known words with and without it must share their translations.

A word's *key* is the word in lower case and without accents. A `direction` is the step of a slice: FORWARDS for a
suffix, and BACKWARDS for a prefix, so that in `key[::direction]` the affix always comes last.
"""

import bisect
import difflib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from .relatives import BACKWARDS, FORWARDS, MIN_STEM, Relation, Relatives, fold, shared_length

# The translations of a word, each as its tokens.
_Phrases = Sequence[Sequence[str]]

# To test an affix, at most this many known words that have it are looked at,
_MAX_WORDS = 500
# at most this many pairs of words with and without it are compared,
_MAX_PAIRS = 12
# and the test stops after this many pairs in a row that keep their translation.
_ENOUGH_IN_A_ROW = 3
# How many such tests are remembered.
_CACHED_AFFIXES = 10_000
# Two translations with this `likeness` are taken for forms of one word.
_MIN_LIKENESS = 0.35
# A stem of this many letters is seldom shared by chance.
_LONG_STEM = 5
# An added ending of this many letters is seldom a mere inflection.
_LONG_ENDING = 4
# The share of the pairs that must keep their translation across a prefix.
_MIN_SHARE_PREFIX = 0.6
# The same for an ending after a short stem. Rare forms are often linked wrongly, so an ending needs fewer.
_MIN_SHARE_SHORT_STEM = 0.3
# The same for an ending after a long stem,
_MIN_SHARE_LONG_STEM = 0.08
# which is trusted anyway until this many pairs have been seen.
_MIN_PAIRS_LONG_STEM = 8
# An ending is *regular* if this many of the pairs, and this share, keep their translation across it.
_MIN_REGULAR_PAIRS = 3
_MIN_SHARE_REGULAR = 0.7
# With a shorter stem than this, even a regular ending may make another word, as in "new" and "news".
_MIN_INFLECTED_STEM = 4
# From this many letters on, any one typing error is more likely than another word.
_LONG_WORD = 9
# A change of letters is a usual variation of spelling if in training it gained this much more than others on average,
_MIN_RULE_GAIN = 0.1
# over at least this many of the corpus's own words.
_MIN_RULE_TRIALS = 4
# A transliteration in the same script that changes the first letter must keep this share of all the letters,
_MIN_KEPT_LETTERS = 0.65
# and lead a copy by this many natural logs. A smaller lead comes of a few chance pairs, as "Page" and "Seite" would
# make "Seaste" of "Paste".
_MIN_LEAD = 2.5


def _letter_ngrams(words: Sequence[str], order: int = 3) -> set[str]:
    """Return the runs of `order` letters in a phrase, counting a blank before and after it."""
    text = f" {' '.join(words)} "
    return {text[k : k + order] for k in range(len(text) - order + 1)}


def likeness(words: Sequence[str], other_words: Sequence[str]) -> float:
    """Return how alike two phrases are spelled, from 0 to 1: the Dice coefficient of their letter trigrams."""
    trigrams = _letter_ngrams(words)
    other_trigrams = _letter_ngrams(other_words)
    return 2 * len(trigrams & other_trigrams) / (len(trigrams) + len(other_trigrams))


def is_recognisable(word: str, spelling: Sequence[str], lead: float) -> bool:
    """Return whether a reader would see which word a transliteration stands for. `lead` is its score over a copy's.

    It passes if it is in another script, where letters cannot be compared, or if it keeps the first letter. Otherwise
    it must lead clearly, and keep most of the letters.
    """
    original = fold(word)
    transliterated = fold(" ".join(spelling))
    is_other_script = set(original).isdisjoint(transliterated)
    if is_other_script or original[0] == transliterated[0]:
        return True
    return lead >= _MIN_LEAD and difflib.SequenceMatcher(None, original, transliterated).ratio() >= _MIN_KEPT_LETTERS


def _without_doubles(word: str) -> list[str]:
    """Return a word's letters, with each run of equal ones cut to one."""
    return [letter for letter, _ in itertools.groupby(word)]


def _is_common_slip(word: str, known: str) -> bool:
    """Return whether two words that are one edit apart differ by swapped letters, or by a doubled one."""
    return sorted(word) == sorted(known) or _without_doubles(word) == _without_doubles(known)


def _share_a_translation(phrases: _Phrases, other_phrases: _Phrases, min_likeness: float) -> bool:
    """Return whether any translation of one word is that alike to any of another word, whatever their case."""
    folded = [[word.casefold() for word in phrase] for phrase in phrases]
    other_folded = [[word.casefold() for word in phrase] for phrase in other_phrases]
    return any(likeness(phrase, other) >= min_likeness for phrase in folded for other in other_folded)


class PlausibilityCheck:
    """Decides whether an unknown word may be read as known words.

    `translations` gives those of a known word. `trials` has the summed gain and the number of trials of each rule in
    training, as `gains.py` describes.
    """

    def __init__(
        self, relatives: Relatives, translations: Callable[[str], _Phrases], trials: Mapping[str, Sequence[float]]
    ) -> None:
        self._relatives = relatives
        self._translations = translations
        self._trials = trials
        self._cached_affix_test = functools.lru_cache(_CACHED_AFFIXES)(self._test_affixes)

    def allows(self, word: str, relation: Relation) -> bool:
        """Return whether a reading of an unknown word is safe to offer.

        A compound, and a known word in another case or with other accents, are always allowed.
        """
        key = fold(word)
        known_key = fold(relation.words[0])
        if relation.kind == "stem":
            return self._affix_keeps_meaning(key, known_key, relation.direction)
        if relation.kind == "respelled" and key != known_key:
            return self._is_misspelt(key, known_key, relation.rule)
        return True

    def is_regular_inflection(self, word: str, relation: Relation) -> bool:
        """Return whether a reading takes off or changes only an ending, which known words show to keep the meaning."""
        if relation.kind != "stem" or relation.direction != FORWARDS:
            return False
        key = fold(word)
        known_key = fold(relation.words[0])
        stem_length = shared_length(key, known_key)
        if stem_length < _MIN_INFLECTED_STEM:
            return False
        outcomes = self._cached_affix_test(FORWARDS, key[stem_length:], known_key[stem_length:], stops_early=False)
        return sum(outcomes) >= max(_MIN_REGULAR_PAIRS, _MIN_SHARE_REGULAR * len(outcomes))

    def _pairs_differing_by(self, direction: int, affix: str, other_affix: str) -> Iterator[tuple[str, str]]:
        """Yield the keys of known words that differ just by two affixes, which are spelled in `direction`.

        The words that have the longer affix lie together when they are sorted from that end.
        """
        longer, shorter = sorted((affix, other_affix), key=len, reverse=True)
        # These are spelled against `direction`, so each begins with its affix.
        reversed_keys = self._relatives.sorted_keys[-direction]
        reversed_affix = longer[::-1]
        first = bisect.bisect_left(reversed_keys, reversed_affix)
        for reversed_key in reversed_keys[first : first + _MAX_WORDS]:
            if not reversed_key.startswith(reversed_affix):
                break
            stem = reversed_key[len(longer) :][::-1]
            other_key = (stem + shorter)[::direction]
            if len(stem) >= MIN_STEM and other_key in self._relatives.forms:
                yield reversed_key[::-direction], other_key

    def _test_affixes(self, direction: int, affix: str, other_affix: str, stops_early: bool = True) -> list[bool]:
        """Return, for some pairs of known words that differ by two affixes, whether each pair shares a translation.

        Across a prefix the translation must be the very same, since the target may have a prefix too, as in "unsafe".
        """
        min_likeness = _MIN_LIKENESS if direction == FORWARDS else 1
        outcomes = []
        for key, other_key in itertools.islice(self._pairs_differing_by(direction, affix, other_affix), _MAX_PAIRS):
            phrases = self._translations(self._relatives.usual_form(key))
            other_phrases = self._translations(self._relatives.usual_form(other_key))
            outcomes.append(_share_a_translation(phrases, other_phrases, min_likeness))
            if stops_early and len(outcomes) >= _ENOUGH_IN_A_ROW and all(outcomes[-_ENOUGH_IN_A_ROW:]):
                break
        return outcomes

    def _affix_keeps_meaning(self, key: str, known_key: str, direction: int) -> bool:
        """Return whether a word may be translated as a known one that has the same stem and another affix."""
        key = key[::direction]
        known_key = known_key[::direction]
        stem_length = shared_length(key, known_key)
        affix = key[stem_length:]
        known_affix = known_key[stem_length:]
        is_replaced = bool(affix and known_affix)
        # Where both words go on after the stem, it may be one letter shorter.
        least_stem = _LONG_STEM - 1 if is_replaced else _LONG_STEM
        # A long stem counts only with a short affix: one no longer than the stem if it takes the place of another, and
        # one shorter than `_LONG_ENDING` if it is added to the whole known word.
        is_short_affix = len(affix) <= stem_length if known_affix else len(affix) < _LONG_ENDING
        has_long_stem = stem_length >= least_stem and is_short_affix
        if direction == FORWARDS and has_long_stem and is_replaced:
            return True  # One ending in place of another on a long stem is an inflection.

        outcomes = self._cached_affix_test(direction, affix, known_affix)
        kept = sum(outcomes)
        # Counting one more pair than was seen keeps a single lucky pair from deciding.
        if direction == BACKWARDS:
            return kept > _MIN_SHARE_PREFIX * (len(outcomes) + 1)
        if has_long_stem:
            return len(outcomes) < _MIN_PAIRS_LONG_STEM or kept > _MIN_SHARE_LONG_STEM * len(outcomes)
        return kept > _MIN_SHARE_SHORT_STEM * (len(outcomes) + 1)

    @functools.cached_property
    def _all_keys(self) -> str:
        """All the known words as one text, with blanks round each, to look for runs of letters in."""
        return f" {' '.join(self._relatives.forms)} "

    def _is_misspelt(self, key: str, known_key: str, rule: str) -> bool:
        """Return whether a word is likely to be a misspelling of a known one that is one edit away.

        It is if the corpus's own words vary by the same edit. Otherwise the error must be a likely one, and the word
        must look ill-formed, by having a run of letters that no known word has.
        """
        total_gain, trials = self._trials.get(rule, (0, 0))
        if trials >= _MIN_RULE_TRIALS and total_gain >= _MIN_RULE_GAIN * trials:
            return True
        if _is_common_slip(key, known_key):
            run_length = 4  # A run of four is more often new than one of three, so a common slip passes more easily.
        elif len(key) >= _LONG_WORD and key[:2] == known_key[:2]:
            run_length = 3
        else:
            return False
        return not all(run in self._all_keys for run in _letter_ngrams([key], run_length))
