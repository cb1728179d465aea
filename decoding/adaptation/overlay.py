"""The overlay: the pairs that a model has learnt since its tables were estimated.

The tables are frozen arrays, and estimating them again takes seconds or minutes. The overlay lies beside them, takes a
pair in milliseconds, and is consulted in four ways:

- `memory.py` looks up whole sentences in it;
- `offers.py` offers its phrases to the search;
- `replacements.py` puts its corrected terms into the search's result;
- the checks ask which words it knows, and which it has reworded.

A *fold* (`training/adaptation/folding.py`) estimates the tables again with these pairs. Only the corrected terms
then stay in the overlay.
"""

import json
from collections.abc import Sequence

import numpy as np

from ...modelfile import Contents
from .corrected_terms import Replacement, find_replacement
from .history import History
from .offers import LearntPhrase, OfferMaker
from .pairs import LearntPair, PairKind, Rewording

_PART = "overlay"  # of a model's file


class Overlay:
    """A history of learnt pairs, with what has been worked out from it. It never changes, and is false when empty.

    `word in overlay` tells whether a learnt pair has that source word.
    """

    def __init__(self, history: History | None = None) -> None:
        self.history = history or History()
        self._replacements: dict[str, Replacement | None] = {}
        self._offer_maker = OfferMaker(self.history, self.replacement_for)

    def __bool__(self) -> bool:
        return bool(self.history.size)

    def __contains__(self, word: str) -> bool:
        return self.history.has_phrase((word.lower(),))

    @property
    def waiting(self) -> int:
        """Return how many pairs wait for a fold."""
        return self.history.size - self.history.term_count

    def adding(self, pairs: Sequence[LearntPair]) -> "Overlay":
        return Overlay(self.history.adding(pairs))

    def translates(self, word: str) -> bool:
        """Tell whether a learnt pair has this source word with a link, and not only in passing."""
        return word in self and any(occurrence.linked_tokens for occurrence in self.history.of_word(word))

    def offers(self, words: Sequence[str]) -> list[tuple[int, int, LearntPhrase]]:
        """Return (start, end, phrase) for each learnt translation that the search may use for a sentence."""
        return self._offer_maker.offers(words)

    def replacement_for(self, word: str) -> Replacement | None:
        """Return the corrected term that is to replace the model's own translation of a source word, if any."""
        if word not in self:
            return None
        if word not in self._replacements:
            self._replacements[word] = find_replacement(self.history, word)
        return self._replacements[word]

    def rewordings_in(self, target: Sequence[str], *, of: str) -> list[Rewording]:
        """Return the latest pairs that gave a source word new words, which the `target` has too, all of them.

        New words are those that the model's own translation of that pair did not have. In a term that a fold
        kept, all are new.
        """
        rewordings = []
        for occurrence in self.history.of_word(of):
            words = [token for token in occurrence.linked_tokens if any(map(str.isalpha, token))]
            new_words = frozenset(words).difference(occurrence.pair.model_translation.split())
            if new_words and new_words.issubset(target):
                rewordings.append(Rewording(occurrence.pair, occurrence.place, new_words))
        return rewordings


def read_pairs(contents: Contents, part: str) -> list[LearntPair]:
    """Return the learnt pairs that `write_pairs` stored in a part of a model."""
    if not contents.has(part):
        return []
    return [LearntPair(*fields) for fields in json.loads(contents.get(part, np.ndarray).tobytes())]


def write_pairs(contents: Contents, part: str, pairs: Sequence[LearntPair]) -> None:
    """Store learnt pairs in a part of a model as JSON, in place of those that it had."""
    contents.drop(part)
    if pairs:
        text = json.dumps(pairs, separators=(",", ":"))
        contents.put(part, np.frombuffer(text.encode(), np.uint8))


def overlay_of(contents: Contents) -> Overlay:
    """Read the overlay of a saved model."""
    return Overlay().adding(read_pairs(contents, _PART))


def put_overlay(contents: Contents, pairs: Sequence[LearntPair]) -> None:
    write_pairs(contents, _PART, pairs)


def corpus_size(contents: Contents) -> dict[str, int]:
    """Return how many pairs and words a model has learnt from, with the new pairs of its overlay."""
    new = [pair for pair in read_pairs(contents, _PART) if pair.kind in (PairKind.NEW, PairKind.LINKED)]
    trained = contents.settings.corpus  # The model of a user's automaton may have no counts of words.
    return {
        "pairs": trained["pairs"] + len(new),
        "source_words": trained.get("source_words", 0) + sum(len(pair.source) for pair in new),
        "target_words": trained.get("target_words", 0) + sum(len(pair.target) for pair in new),
    }
