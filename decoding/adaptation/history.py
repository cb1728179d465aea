"""The learnt pairs in the order that they came, indexed by their phrases, their sentences and their texts.

A model never changes, and learning a pair must not copy all the earlier ones. So the pairs lie in a log that is only
added to, and each model sees as much of the log as there was when it was made.
"""

import bisect
import math
import threading
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .pairs import LearntPair, PairKind, Tokens
from .parameters import OVERLAY

# An occurrence is indexed as one number: its pair's number, and below that this many bits for its place.
_PLACE_BITS = 16


class Occurrence(NamedTuple):
    """A phrase starts at `place` in a learnt `pair`, and `age` more pairs have been learnt since."""

    age: int
    pair: LearntPair
    place: int

    @property
    def linked_tokens(self) -> Tokens:
        return self.pair.linked_tokens(self.place)

    @property
    def recency(self) -> float:
        """Return 1 for the latest pair, and less for older ones."""
        return math.exp(-self.age / OVERLAY.recent_pairs)


def smoothed_share(count: int, total: int) -> float:
    """Return the share of `count` in `total`, a little lower where both are small."""
    return count / (total + 0.5)


def strength(latest: Occurrence, count: int, total: int) -> float:
    """Return how far a correction still holds, from 0 to 1.

    It holds while its `latest` occurrence is recent, and for good if `count` is most of the `total` occurrences.
    """
    return max(latest.recency, smoothed_share(count, total))


class _Log:
    """The pairs and their indexes. Each list in an index is in order of learning, so a reader can ignore its end."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.pairs: list[LearntPair] = []
        self.term_count = 0
        self.by_phrase: dict[Tokens, list[int]] = {}  # in small letters; each occurrence is packed into a number
        self.by_sentence: dict[Tokens, list[int]] = {}  # the numbers of the pairs
        self.by_text: dict[str, list[tuple[int, str]]] = {}  # the number of each pair, and its translation

    def extend(self, pairs: Iterable[LearntPair]) -> None:
        """Add pairs to the log and to its indexes."""
        for number, pair in enumerate(pairs, len(self.pairs)):
            self.pairs.append(pair)
            if pair.trust:  # A pair without it has not been aligned.
                self._index_phrases(number, pair)
            for source, target in pair.texts:
                self.by_text.setdefault(unicodedata.normalize("NFC", source), []).append((number, target))
            if pair.kind == PairKind.TERM:
                self.term_count += 1
            elif pair.source:
                self.by_sentence.setdefault(pair.typed_source, []).append(number)

    def _index_phrases(self, number: int, pair: LearntPair) -> None:
        tokens = tuple(map(str.lower, pair.source))
        longest = pair.longest_phrase
        for start in range(len(tokens)):
            for end in range(start + 1, min(start + longest, len(tokens)) + 1):
                self.by_phrase.setdefault(tokens[start:end], []).append(number << _PLACE_BITS | start)


class History:
    """The first `size` pairs of a log. It never changes, so threads may read it while the log grows."""

    def __init__(self, log: _Log | None = None) -> None:
        self._log = log or _Log()
        self.size = len(self._log.pairs)
        self.term_count = self._log.term_count

    @property
    def pairs(self) -> list[LearntPair]:
        return self._log.pairs[: self.size]

    def adding(self, pairs: Sequence[LearntPair]) -> "History":
        """Return a history with these pairs too. If the log has grown past this history, the new one gets a copy."""
        with self._log.lock:
            log = self._log
            if len(log.pairs) > self.size:
                log = _Log()
                log.extend(self.pairs)
            log.extend(pairs)
            return History(log)

    def has_phrase(self, phrase: Tokens) -> bool:
        """Tell whether any of the pairs has this source phrase, which must be in small letters."""
        packed = self._log.by_phrase.get(phrase, [])
        return bool(packed) and packed[0] >> _PLACE_BITS < self.size

    def of_phrase(self, phrase: Tokens) -> list[Occurrence]:
        """Return the latest occurrences of a source phrase in small letters, the very latest first."""
        packed = self._log.by_phrase.get(phrase, ())
        end = bisect.bisect_left(packed, self.size << _PLACE_BITS)
        occurrences = []
        for code in reversed(packed[max(end - OVERLAY.occurrences, 0) : end]):
            number, place = divmod(code, 1 << _PLACE_BITS)
            occurrences.append(Occurrence(self.size - 1 - number, self._log.pairs[number], place))
        return occurrences

    def of_word(self, word: str) -> list[Occurrence]:
        """Return the latest occurrences of a source word in any case, the very latest first."""
        return self.of_phrase((word.lower(),))

    def of_sentence(self, typed_source: Sequence[str]) -> list[LearntPair]:
        """Return the pairs whose source is exactly these tokens, the latest last."""
        numbers = self._log.by_sentence.get(tuple(typed_source), ())
        return [self._log.pairs[number] for number in numbers if number < self.size]

    def translation_of_text(self, source: str) -> str | None:
        """Return the latest translation that was learnt for exactly this line or sentence, as it was written."""
        for number, target in reversed(self._log.by_text.get(unicodedata.normalize("NFC", source), ())):
            if number < self.size:
                return target
        return None

    def still_holds(self, pair: LearntPair, place: int) -> bool:
        """Tell whether a word of a learnt pair has the translation there that it had when it was last seen."""
        return self.of_word(pair.source[place])[0].linked_tokens == pair.linked_tokens(place)
