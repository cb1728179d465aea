"""Finding the firm expectations: the target stems of which a source word nearly always leaves one.

A word's expectation starts from a *usual* stem that it causes (see `causes.py`). *Alternatives* are added that come in
its place, as `kein` does for `nicht`. If those cover nearly all of the word's pairs, the expectation stands, and the
rarer *paraphrases* that cover the rest are added too. One word may have several expectations.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .causes import StemCauses
from .occurrences import SideIndex
from .parameters import EXPECTATIONS


class ExpectationFinder:
    """Goes through the source words once, the commonest first, since what those show is used for the rarer ones."""

    def __init__(self, words: SideIndex, stems: SideIndex, causes: Mapping[int, StemCauses]) -> None:
        self._words = words
        self._stems = stems
        self._causes = causes
        self._widespread = [stem for stem in causes if causes[stem].is_telling and stems.is_widespread(stem)]
        # For a widespread stem, the stems of the first expectation that had it. Later words accept those too.
        self._accepted_with = defaultdict[int, list[int]](list)
        # For each stem, the pairs of the words that expect it. Those pairs prove nothing about another word.
        self._explained = defaultdict[int, set[int]](set)

    def find(self) -> Iterator[tuple[int, list[int]]]:
        """Yield each expectation as a word and its stems, the usual one first."""
        caused = defaultdict[int, Counter[int]](Counter)  # for each word, in how many pairs it explains each stem
        for stem, causes in self._causes.items():
            for word, hits in causes.explained_by.items():
                caused[word][stem] = hits
        for word in sorted(caused, key=lambda word: -self._words.sizes[word]):
            best_first = sorted(caused[word], key=lambda stem: (-caused[word][stem], self._stems.sizes[stem]))
            for stems in self._expectations_of(word, best_first):
                yield word, stems

    def _expectations_of(self, word: int, caused_stems: Sequence[int]) -> Iterator[list[int]]:
        """Try each stem that a word causes as the usual stem of an expectation, and yield those that stand."""
        pairs = self._words.pairs_with(word)
        used = set[int]()
        for usual in caused_stems:
            is_main = self._stems.is_widespread(usual) and not used
            if usual in used or not self._may_be_usual(usual, pairs, is_main):
                continue
            accepted_before = self._accepted_with[usual]
            stems, missed = self._with_alternatives(usual, pairs, [*accepted_before, *caused_stems])
            missed_share = EXPECTATIONS.missed_share_if_widespread if is_main else EXPECTATIONS.missed_share
            if len(missed) > max(1, missed_share * len(pairs)):
                continue
            stems += accepted_before
            used.update(stems)
            for stem in stems:
                self._explained[stem] |= pairs
            if self._stems.is_widespread(usual) and not accepted_before:
                self._accepted_with[usual] = stems
            yield stems + self._paraphrases(pairs, missed)

    def _may_be_usual(self, stem: int, pairs: set[int], is_main: bool) -> bool:
        """Tell whether there is evidence enough for a stem as the usual one of the word that is in these `pairs`.

        `is_main` says that the stem is widespread, and would be the word's first expectation.
        """
        if not self._causes[stem].is_telling:
            return False
        is_common = len(pairs) >= min(EXPECTATIONS.common_pairs, EXPECTATIONS.common_share * self._stems.pair_count)
        name = self._stems.names[stem]
        if len(name) == 1:
            # One letter with a case is an article or the like. A character without may be part of a longer word.
            is_allowed = is_common and is_main and name == name.upper()
        else:
            # A rare word can only expect what a common one does, as `unable` expects the stems of `not`.
            is_allowed = is_common or bool(self._accepted_with[stem])
        if not is_allowed:
            return False
        least_pairs = EXPECTATIONS.usual_pairs if is_common else 2 * EXPECTATIONS.usual_pairs
        own_evidence = (pairs - self._explained[stem]) & self._stems.pairs_with(stem)
        return len(own_evidence) >= max(least_pairs, EXPECTATIONS.usual_share * len(pairs))

    def _with_alternatives(self, usual: int, pairs: set[int], related: Sequence[int]) -> tuple[list[int], set[int]]:
        """Return the usual stem with those that come in its place, and the word's pairs that still have none of them.

        A `related` stem needs one pair in which it does so. Any other must be widespread, and in most such pairs.
        """
        without_usual = pairs - self._stems.pairs_with(usual)
        # Leave out the pairs in which a commoner word explains the usual stem, as `not` does in "No, don't delete".
        with_usual = pairs - without_usual - self._explained[usual]
        stems = [usual]
        missed = set(without_usual)
        counts_instead = self._stems.counts_in(without_usual)
        counts_beside = self._stems.counts_in(with_usual)
        for stem in dict.fromkeys([*related, *self._widespread]):
            instead = counts_instead.item(stem)
            beside = counts_beside.item(stem)
            least = 1 if stem in related else max(EXPECTATIONS.usual_pairs, len(without_usual) / 2)
            is_likelier_instead = instead * len(with_usual) >= EXPECTATIONS.alternative_ratio * beside * len(
                without_usual
            )
            if instead >= least and is_likelier_instead:
                stems.append(stem)
                if self._causes[stem].is_telling:
                    missed.difference_update(self._stems.pairs_by_item.row(stem))
        return stems, missed

    def _paraphrases(self, pairs: set[int], missed: set[int]) -> list[int]:
        """Return the stems that take the place of the expected ones in the `missed` pairs of a word.

        Such a stem is much likelier there than in the word's other pairs. And it is in most of very many missed pairs,
        or else seldom anywhere else.
        """
        in_missed = self._stems.counts_in(missed)
        in_others = self._stems.counts_in(pairs - missed)
        other_count = len(pairs) - len(missed)
        is_likelier = in_missed * other_count > EXPECTATIONS.alternative_ratio * in_others * len(missed)
        is_in_most = 2 * in_missed > max(len(missed), EXPECTATIONS.common_pairs)
        is_seldom_elsewhere = in_missed > EXPECTATIONS.paraphrase_share * self._stems.sizes
        return np.flatnonzero(is_likelier & (is_in_most | is_seldom_elsewhere)).tolist()
