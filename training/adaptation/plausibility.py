"""Telling whether a new pair is so far from what the model would write that it is probably a slip.

The source may have been pasted as its own translation, or the target taken from the wrong row. Such a pair still holds
for its own source, since a person may translate freely. But its words are not used in any other sentence.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from ...decoding.checks.invented_words import find_invented
from ...decoding.checks.knowledge import Knowledge
from .affinities import KnownTranslations, folded
from .parameters import PLAUSIBILITY
from .whole_words import WholeWords


class ComparedPair(NamedTuple):
    """A new pair, with what the model knows of its words."""

    source: WholeWords
    target: WholeWords
    # For each source word, its known translations.
    known: Sequence[KnownTranslations]
    # For each source word, how often it occurs in an average pair of the corpus.
    rates: Sequence[float]
    # How well each target word translates each source word, from 0 to 1, as [source, target].
    affinities: np.ndarray


def is_far(pair: ComparedPair, target_vocabulary: Container[str]) -> bool:
    """Tell whether more of the source's words have lost their translation than a few corrections would explain.

    A word counts as far as the model is sure of its translation. A frequent word counts less, since any sentence may
    have its translation by chance.
    """
    source_words = list(map(folded, pair.source.words))
    target_words = list(map(folded, pair.target.words))
    kept = 0.0
    lost = 0.0
    for word, known, rate, is_kept in zip(source_words, pair.known, pair.rates, _kept_translations(pair), strict=True):
        if not known or not any(map(str.isalpha, word)):
            continue
        weight = max(known.values()) * max(1 - rate / PLAUSIBILITY.chance_rate, 0)
        if is_kept:
            kept += weight
        else:
            lost += weight
    if source_words == target_words:
        return lost > 0

    # A word that the model has never seen belongs to no other sentence that it knows, so it may well be a new term.
    new_words = 0
    for word, places in zip(target_words, pair.target.places, strict=True):
        is_unknown = len(places) > 1 or pair.target.tokens[places[0]] not in target_vocabulary
        if is_unknown and word not in source_words:
            new_words += 1
    unexplained = lost - PLAUSIBILITY.new_word_excuse * min(new_words, lost)
    return unexplained > max(kept, PLAUSIBILITY.free_words)


def adds_meaning(pair: ComparedPair, links: Sequence[Sequence[int]], knowledge: Knowledge) -> bool:
    """Tell whether a pair has gained a word that must not be invented, such as a negation.

    Such a word is in order if it stands in place of a source word's known translations. Beside one, it is an addition.
    `links` has the target positions of each source token.
    """
    invented = set(find_invented(pair.source.tokens, pair.target.tokens, knowledge))
    if not invented:
        return False
    for places, is_kept in zip(pair.source.places, _kept_translations(pair), strict=True):
        if not is_kept:
            invented.difference_update(links[places[0]])
    return bool(invented)


def _kept_translations(pair: ComparedPair) -> list[bool]:
    """Tell for each source word whether the target has one of its known translations, in any form."""
    target_words = list(map(folded, pair.target.words))
    kept = []
    for word, known, row in zip(map(folded, pair.source.words), pair.known, pair.affinities.tolist(), strict=True):
        # A word that is merely copied is spelt like its source, and so has an affinity with it that proves nothing.
        proofs = [affinity for other, affinity in zip(target_words, row, strict=True) if other != word or word in known]
        kept.append(bool(known) and max(proofs, default=0) > PLAUSIBILITY.kept_affinity)
    return kept
