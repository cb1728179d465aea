"""Estimating the confidence of a sentence's translation, and of a whole line's.

A sentence that was searched for gets the sum of one fitted curve for each term of `terms.py`. Tuning sees only such
sentences, so the functions after `Estimator` cover the rest: remembered translations, what is passed through, and
translations that fall short.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...modelfile import Contents
from ...settings import Settings
from ...text.stems import plain_word
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Search
from ..results import Decoder, Hypothesis
from .agreement import compare
from .examples import ExampleIndex
from .parameters import CONFIDENCE
from .terms import Terms, example_terms, rival_terms, search_terms, spelling_terms


class Case(NamedTuple):
    """A sentence, and the translation of it that is to be rated."""

    source: Sequence[str]
    translation: Hypothesis


class Estimator:
    """Estimates the confidence of a model's translations of sentences.

    `feature_names` are those of the hypotheses that it will be given. `first_pass` is searched for their *rivals*:
    the other good translations of the same sentence.
    """

    def __init__(
        self, contents: Contents, vocabularies: Sequence[Vocabulary], feature_names: Sequence[str], first_pass: Decoder
    ) -> None:
        self._contents = contents
        self._vocabularies = vocabularies
        self._feature_names = feature_names
        self._first_pass = first_pass
        self.is_fitted = bool(contents.settings.confidence_curves or contents.settings.confidence)

    @functools.cached_property
    def _examples(self) -> ExampleIndex | None:
        """Build the index when it is first needed, since most users never ask for a confidence."""
        if not self._contents.has("examples"):
            return None
        return ExampleIndex(self._contents.get("examples", Symbols), self._vocabularies)

    def terms(self, cases: Sequence[Case], rival_lists: Sequence[Sequence[Hypothesis]]) -> list[Terms]:
        """Return all the terms of each translation. One with no rivals is compared with itself."""
        translations = [case.translation.words for case in cases]
        rival_lists = [rivals or [case.translation] for case, rivals in zip(cases, rival_lists, strict=True)]
        agreements = compare(translations, [[rival.words for rival in rivals] for rivals in rival_lists])
        all_terms = []
        for (source, translation), rivals, agreement in zip(cases, rival_lists, agreements, strict=True):
            terms = search_terms(source, translation, self._feature_names)
            terms |= rival_terms(rivals, agreement)
            terms |= spelling_terms(source, translation.words)
            all_terms.append(terms)
        if self._examples:
            all_neighbours = self._examples.nearest([case.source for case in cases])
            agreements = compare(translations, [neighbours.targets for neighbours in all_neighbours])
            for terms, neighbours, agreement in zip(all_terms, all_neighbours, agreements, strict=True):
                terms |= example_terms(neighbours.likeness, agreement)
        return all_terms

    def estimate(self, cases: Sequence[Case], overlay: Overlay) -> list[float]:
        """Return the confidence of each translation. This searches the sentences again, for their rivals."""
        settings = self._contents.settings
        rivals_of = {}
        if settings.confidence_curves:
            distinct = dict.fromkeys(tuple(case.source) for case in cases)
            sources = [source for source in distinct if 0 < len(source) <= CONFIDENCE.most_tokens_for_rivals]
            lists = self._first_pass.decode(list(map(list, sources)), Search(overlay=overlay), CONFIDENCE.rivals)
            rivals_of = dict(zip(sources, lists, strict=True))
        rival_lists = [rivals_of.get(tuple(case.source), []) for case in cases]
        return apply_fit(self.terms(cases, rival_lists), settings)


def apply_fit(rows: Sequence[Terms], settings: Settings) -> list[float]:
    """Return the estimate for each row of terms, from 0 to 1. All the rows have the same terms, in the same order.

    A model holds a piecewise-linear curve for each term, as the x and y of its corners. An older one holds a weight.
    """
    columns = dict(zip(rows[0], np.array([list(row.values()) for row in rows]).T, strict=True))
    totals = np.zeros(len(rows))
    for name, weight in (settings.confidence or {}).items():
        totals += weight * columns.get(name, 0.0)
    for name, (x, y) in (settings.confidence_curves or {}).items():
        totals += np.interp(columns.get(name, 0.0), x, y)
    return np.clip(totals, 0.0, 1.0).tolist()


def if_remembered(searched: float) -> float:
    """Return the confidence of a remembered translation, from that of the one that the search found for its source."""
    return searched + CONFIDENCE.remembered * (1 - searched)


def if_passed_through(share_kept: float = 1.0) -> float:
    """Return the confidence of a line with no sentence. The corpus left `share_kept` of such lines as they were."""
    return CONFIDENCE.passed_through * share_kept


class RatedSentence(NamedTuple):
    """The `confidence` of a sentence's translation, and how many `characters` it has, blanks apart."""

    confidence: float
    characters: int


def of_line(sentences: Sequence[RatedSentence], passed_characters: int) -> float:
    """Return the mean confidence of a line's characters: those of its sentences, and those that are passed through."""
    total = sum(confidence * characters for confidence, characters in sentences)
    total += CONFIDENCE.beside_sentences * passed_characters
    characters = sum(sentence.characters for sentence in sentences) + passed_characters
    return total / characters if characters else 0.0  # All its words may have been dropped as unknown.


def most_if_unmet(source: Sequence[str], unknown_places: Sequence[int]) -> float:
    """Return the highest confidence of a translation that falls short.

    It is lower the more of its source is unknown.
    """
    letters = [len(plain_word(token)) for token in source]
    unknown_share = sum(letters[place] for place in unknown_places) / max(sum(letters), 1)
    highest = CONFIDENCE.most_if_unmet
    lowest = CONFIDENCE.most_if_half_unknown
    # The bound falls from the highest to the lowest as the share goes from 0 to a half.
    return max(highest - 2 * unknown_share * (highest - lowest), lowest)
