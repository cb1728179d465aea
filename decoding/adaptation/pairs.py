"""A pair of sentences that a model has learnt since it was trained."""

import enum
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ...text.units import JOIN
from .parameters import OVERLAY

Tokens = tuple[str, ...]


def source_key(source: str) -> str:
    """Return a source in the form by which a user may name it: on one line, with single blanks."""
    return " ".join(unicodedata.normalize("NFC", source).split())


class PairKind(enum.IntEnum):
    """What a fold, which estimates the model again with the learnt pairs, does with a pair. Models save the numbers."""

    NEW = 0  # It is aligned again, and added to the corpus.
    LINKED = 1  # It is added with the links that the user gave.
    REPEATED = 2  # It is in the corpus already, and is not counted twice.
    TERM = 3  # It is only a corrected term, which an earlier fold kept from a pair.
    ALONE = 4  # It is probably a slip, so it holds for its own source alone, and is not added to the corpus.


class LearntPair(NamedTuple):
    """An aligned pair of sentences, with what the person changed in the model's own translation.

    A model's file holds each as a list, so the order of these fields must not change. A "place" is an index into
    `source`. The fields from `trust` to `symbols` are empty in a pair that has not been analysed.
    """

    # The tokens in the order that the search reads them.
    source: Sequence[str]
    target: Sequence[str]
    # For each place, the target positions that it is linked to.
    links: Sequence[Sequence[int]]
    # For each place, how sure the aligner is of those links, from 0 to 1.
    trust: Sequence[float] = ()
    # For each place, how sure it is that the person overruled the model or taught it a new word, from 0 to 1.
    corrected: Sequence[float] = ()
    # For each place, the model's own tokens that gave way to the person's. None for a word that the model did not know.
    replaced: Sequence[Sequence[str] | None] = ()
    # What the model wrote for the sentence before any learning, with a blank on both sides of each token.
    model_translation: str = ""
    # In a model of letters, each place's symbol in the model's alphabet.
    symbols: Sequence[int] = ()
    # In a pre-ordered model, where each token of `source` stood as it was typed.
    order: Sequence[int] = ()
    kind: int = PairKind.NEW
    # The whole line and its sentences as they were written, each as (source, translation), for the memory.
    texts: Sequence[Sequence[str]] = ()
    # Whether the first word is new, and its capital on both sides may be only that of a sentence's start.
    first_may_be_lower: bool = False
    # The source and the target that the person gave, of which this may be one sentence or term. It is empty only in a
    # term that was kept before format version 4.
    taught: Sequence[str] = ()
    # For each place, the corpus's votes for the old translation of a phrase and of a term: see `evidence.py`.
    # If they are empty, nothing speaks against the pair.
    phrase_votes: Sequence[float] = ()
    term_votes: Sequence[float] = ()

    @property
    def taught_source(self) -> str:
        return self.taught[0] if self.taught else ""

    @property
    def longest_phrase(self) -> int:
        """Return the most tokens of a phrase from this pair. Pieces of words are short, so it may have more of them."""
        pieces = sum(token.startswith(JOIN) for token in self.source)
        return OVERLAY.phrase_tokens + min(pieces, 2 * OVERLAY.phrase_tokens)

    @property
    def typed_source(self) -> Tokens:
        """Return the source tokens in the order that they were typed."""
        if not self.order:
            return tuple(self.source)
        return tuple(token for _, token in sorted(zip(self.order, self.source, strict=False)))

    def linked_tokens(self, place: int) -> Tokens:
        return tuple(self.target[position] for position in self.links[place])

    def target_span(self, start: int, end: int) -> range | None:
        """Return the target positions that translate a source phrase.

        None if the phrase has no links, or if a word outside it is linked into that span.
        """
        if end - start == len(self.source):
            return range(len(self.target))
        inside = [position for links in self.links[start:end] for position in links]
        if not inside:
            return None
        span = range(min(inside), max(inside) + 1)
        outside = (position for links in (*self.links[:start], *self.links[end:]) for position in links)
        return None if any(position in span for position in outside) else span

    def term_at(self, place: int) -> "LearntPair | None":
        """Return the shortest phrase that holds this place and has a translation, as a pair of its own."""
        length = len(self.source)
        for size in range(1, min(self.longest_phrase, length) + 1):
            for start in range(max(place - size + 1, 0), min(place, length - size) + 1):
                span = self.target_span(start, start + size)
                if span:
                    return self._cut_out(slice(start, start + size), span)
        return None

    def without_analysis(self) -> "LearntPair":
        """Return only what a fold needs of this pair. It aligns the pair again, unless the user gave the links."""
        links = self.links if self.kind == PairKind.LINKED else [[] for _ in self.source]
        return LearntPair(
            self.source, self.target, links, order=self.order, kind=self.kind, texts=self.texts, taught=self.taught
        )

    def _cut_out(self, places: slice, span: range) -> "LearntPair":
        return LearntPair(
            source=self.source[places],
            target=self.target[span.start : span.stop],
            links=[[position - span.start for position in links] for links in self.links[places]],
            trust=self.trust[places],
            corrected=self.corrected[places],
            replaced=self.replaced[places],
            kind=PairKind.TERM,
            taught=self.taught,
        )


class Rewording(NamedTuple):
    """In a learnt `pair`, a person gave the source word at `place` some `new_words` that the model did not write."""

    pair: LearntPair
    place: int
    new_words: frozenset[str]
