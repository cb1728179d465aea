"""Offering the phrases of learnt pairs to the search.

The model's own tables are frozen. An *offer* is one more translation of a stretch of the source, which the search
weighs against the model's own. Its *bonus* says how far it is to lead the best of those. `BONUS` holds the
weights of the bonus, and `OVERLAY` the limits on what is offered. A translation is offered only once it has enough
evidence against the corpus (`evidence.py`).

A corrected term is offered as the *old* term that it replaces. The model knows where the old one goes in a sentence and
which words stand beside it, and `replacements.py` puts the new one in its place after the search.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...text.units import JOIN
from .corrected_terms import Replacement, correction_holds
from .evidence import outvotes_for_phrase
from .history import History, Occurrence, smoothed_share, strength
from .pairs import LearntPair, Tokens
from .parameters import BONUS, OVERLAY

_MAX_CACHED_PHRASES = 100_000


class LearntPhrase(NamedTuple):
    """A translation that is offered. They are compared by their bonus, so it comes first."""

    bonus: float
    target: Tokens
    # In a model of letters, such as one of pronunciation: the model's symbol for each source letter with its output.
    symbols: Sequence[int]
    # Whether its capital may be only that of the sentence that it started.
    may_be_lower: bool


class OfferMaker:
    """Finds the offers of a history of learnt pairs. `replacement_for` gives a source word's corrected term, if any."""

    def __init__(self, history: History, replacement_for: Callable[[str], Replacement | None]) -> None:
        self._history = history
        self._replacement_for = replacement_for
        self._cache: dict[Tokens, LearntPhrase | None] = {}

    def offers(self, words: Sequence[str]) -> list[tuple[int, int, LearntPhrase]]:
        """Return (start, end, phrase) for each translation that is offered for a stretch of a sentence."""
        stretches = self._seen_stretches(words)
        # Learnt phrases suit a sentence from the same text better than one from elsewhere.
        words_and_bigrams = max(2 * len(words) - 1, 1)
        seen = sum(end - start <= 2 for start, end, _ in stretches)
        penalty = BONUS.strangeness * (1 - seen / words_and_bigrams)  # It is negative.
        is_word_boundary = [not word.startswith(JOIN) for word in words] + [True]
        offers = []
        for start, end, phrase in stretches:
            is_whole_words = is_word_boundary[start] and is_word_boundary[end]
            if phrase and is_whole_words and phrase.bonus + penalty > OVERLAY.least_bonus:
                offers.append((start, end, self._fit_to_sentence(phrase, words[start:end], penalty)))
        return offers

    def _seen_stretches(self, words: Sequence[str]) -> list[tuple[int, int, LearntPhrase | None]]:
        """Return (start, end, best translation) for each stretch of a sentence that a learnt pair has too."""
        if len(self._cache) > _MAX_CACHED_PHRASES:
            self._cache = {}
        cache = self._cache  # Another thread may put a new one in its place.
        lowered = tuple(map(str.lower, words))
        stretches = []
        for start in range(len(words)):
            for end in range(start + 1, len(words) + 1):
                source = lowered[start:end]
                if not self._history.has_phrase(source):
                    break  # No pair has this stretch, so none has a longer one.
                if source not in cache:
                    cache[source] = self._best_translation(source)
                stretches.append((start, end, cache[source]))
        return stretches

    def _fit_to_sentence(self, phrase: LearntPhrase, words: Sequence[str], penalty: float) -> LearntPhrase:
        """Return a phrase with the case and the bonus that it has in one sentence."""
        target = phrase.target
        if phrase.may_be_lower and words[0].islower():
            target = (target[0].lower(), *target[1:])
        return phrase._replace(bonus=phrase.bonus + penalty, target=target)

    def _best_translation(self, source: Tokens) -> LearntPhrase | None:
        """Return the translation of a phrase with the highest bonus, or None if the model needs none of them."""
        occurrences = self._history.of_phrase(source)
        translations = _by_translation(occurrences, len(source))
        phrases = (self._offer(target, alike, len(source), len(occurrences)) for target, alike in translations.items())
        return max(filter(None, phrases), default=None)

    def _offer(self, target: Tokens, alike: Sequence[Occurrence], length: int, total: int) -> LearntPhrase | None:
        """Return the offer of one translation of a phrase, or None if it is not needed or has too little evidence.

        The phrase has `length` tokens. Of its `total` occurrences, those that are `alike` had this `target`.
        """
        latest = alike[0]  # The history gives the latest first.
        _, pair, start = latest
        places = range(start, start + length)
        terms = self._replaced_terms(pair, places)
        if length == 1 and terms:
            # It needs no large bonus, which would make the search give up the model's longer phrases.
            return LearntPhrase(OVERLAY.replaced_term_bonus, terms[start].old, symbols=(), may_be_lower=False)
        target = _with_old_terms(target, terms.values())
        spelt = f" {' '.join(target)} "  # with blanks round each token, as `model_translation` has them
        if all(spelt in occurrence.pair.model_translation for occurrence in alike):
            return None  # The model wrote this by itself each time, and needs no help.
        corrections = [place for place in places if place not in terms and self._is_corrected(pair, place)]
        # A corrected word has won its vote as a term. Any other phrase must win the harder vote for phrases.
        is_corrected_word = length == 1 and corrections
        if not is_corrected_word and not outvotes_for_phrase(len(alike), pair, places):
            return None
        bonus = self._bonus(latest, length, len(alike), total, corrections)
        began_both_sides = start == 0 and target[0] == pair.target[0]
        may_be_lower = pair.first_may_be_lower and began_both_sides
        return LearntPhrase(bonus, target, pair.symbols[places.start : places.stop], may_be_lower)

    def _replaced_terms(self, pair: LearntPair, places: range) -> dict[int, Replacement]:
        """Return, by their places, the words of a phrase whose translation there will be put in after the search."""
        terms = {}
        for place in places:
            replacement = self._replacement_for(pair.source[place])
            if replacement and replacement.new == pair.linked_tokens(place):
                terms[place] = replacement
        return terms

    def _is_corrected(self, pair: LearntPair, place: int) -> bool:
        """Tell whether a word of a pair is new or may have been corrected, and the evidence for that is enough."""
        return bool(pair.corrected[place]) and correction_holds(self._history, pair, place)

    def _bonus(self, latest: Occurrence, length: int, count: int, total: int, corrections: Sequence[int]) -> float:
        """Return the bonus of a translation that `count` of a phrase's `total` occurrences had, `latest` the last.

        The evidence counts for each token, so that one long phrase can win against several short ones. The words at the
        places of `corrections` add more, for as long as those hold: while they are recent, or are usual.
        """
        pair = latest.pair
        places = range(latest.place, latest.place + length)
        recency = latest.recency
        for place in places:
            if pair.corrected[place] >= OVERLAY.sure_correction and not self._history.still_holds(pair, place):
                recency = 0  # This correction has been corrected in its turn.
        for_corrections = 0.0
        for place in corrections:
            is_new_word = pair.replaced[place] is None
            for_corrections += pair.corrected[place] * (BONUS.new_word if is_new_word else BONUS.correction)
        unlinked_ends = sum(not pair.links[place] for place in (places[0], places[-1]))
        return (
            BONUS.base
            + BONUS.log_count * math.log(count)
            + BONUS.unlinked_end * unlinked_ends
            + length * (BONUS.token + BONUS.share * smoothed_share(count, total) + BONUS.recency * recency)
            + for_corrections * strength(latest, count, total)
        )


def _with_old_terms(target: Tokens, replacements: Iterable[Replacement]) -> Tokens:
    """Return a translation with the old term of each replacement in place of the new one."""
    for old, new in replacements:
        for start in range(len(target)):
            if target[start : start + len(new)] == new:
                target = (*target[:start], *old, *target[start + len(new) :])
                break
    return target


def _by_translation(occurrences: Sequence[Occurrence], length: int) -> dict[Tokens, list[Occurrence]]:
    """Group the occurrences of a phrase by their translation. Those that have none are left out."""
    groups: dict[Tokens, list[Occurrence]] = {}
    for occurrence in occurrences:
        _, pair, start = occurrence
        is_a_few_letters = bool(pair.symbols) and length < OVERLAY.fewest_letters
        starts_with_new_letter = pair.replaced[start] is None
        if is_a_few_letters and not starts_with_new_letter:
            continue  # A few known letters occur in many words, and one learnt word must not change them all.
        span = pair.target_span(start, start + length)
        if span:
            groups.setdefault(tuple(pair.target[span.start : span.stop]), []).append(occurrence)
    return groups
