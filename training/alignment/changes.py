"""Telling what a person changed in a model's translation: a term, or only the form of a word."""

import functools
from collections.abc import Mapping, Sequence

from ...decoding.forms.relatives import shared_length
from ...vocabulary import Vocabulary
from .single_pair import folded, likeness

# The model is sure of a word from the second of these shares of its translations on, and unsure up to the first.
_UNSURE, _SURE = 0.4, 0.7
# A word of so few bytes that gets one of its rarer translations is taken for grammar, and not for a term.
_SHORT, _VARIANT = 4, 0.005
_ENDING = 2  # letters. A longer one is an ending only if known words change in that way.
_MIN_WITNESSES = 2
# A language gives its nouns capitals if so much more of its vocabulary has one.
_MORE_CAPITALS = 0.2


class Changes:
    def __init__(self, vocabularies: Sequence[Vocabulary]) -> None:
        self._vocabularies = vocabularies
        self._alternates = functools.lru_cache(10_000)(self._count_witnesses)

    @functools.cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(map(folded, self._vocabularies[1].words))

    @functools.cached_property
    def nouns_have_capitals(self) -> bool:
        source, target = (sum(map(str.istitle, side.words)) / len(side) for side in self._vocabularies)
        return target > source + _MORE_CAPITALS

    def _count_witnesses(self, old: str, new: str) -> int:
        return sum(word.removesuffix(new) + old in self._words for word in self._words if word.endswith(new))

    def _is_form(self, old: str, new: str, shares: Mapping[str, float], is_shared: bool) -> bool:
        """A new word that holds the old one is another term, unless it also translates the source's other words."""
        if not likeness(old, new) or is_shared or new in shares:
            return bool(likeness(old, new))
        stem = shared_length(old, new)
        if max(len(old), len(new)) - stem <= _ENDING:
            return True
        return 2 * stem >= len(old) and self._alternates(old[stem:], new[stem:]) >= _MIN_WITNESSES

    def of(
        self, word: str, shares: Mapping[str, float], linked: Sequence[str], own: Sequence[str], is_shared: bool
    ) -> tuple[float, range]:
        """How surely a known source word was corrected, and the places of the words that gave way.

        `shares` are its known translations, `own` is the model's translation of the sentence, and the words now
        `linked` to it may be `is_shared` with other source words.
        """
        words = [one for one in map(folded, linked) if any(map(str.isalpha, one))]
        own = list(map(folded, own))
        is_grammar = len(word.encode()) <= _SHORT and any(shares.get(one, 0) > _VARIANT for one in words)
        kept = [[self._is_form(theirs, one, shares, is_shared) for one in words] for theirs in own]
        if is_grammar or all(any(row[j] for row in kept) for j in range(len(words))):
            return 0.0, range(0)
        sure = [sum(p * bool(likeness(usual, one)) for one, p in shares.items()) for usual in own]
        if not (old := [k for k, share in enumerate(sure) if share > _UNSURE and not any(kept[k])]):
            return 0.0, range(0)
        first = last = max(old, key=sure.__getitem__)
        while first - 1 in old or last + 1 in old:
            first, last = first - (first - 1 in old), last + (last + 1 in old)
        return min((max(sure[first : last + 1]) - _UNSURE) / (_SURE - _UNSURE), 1), range(first, last + 1)
