"""The learnt pairs in the order that they came, indexed by their phrases, their sentences and their texts.

A model never changes, and learning a pair must not copy all the earlier ones. So the pairs lie in a log that is only
added to. Each model sees as much of the log as there was when it was made, less the pairs that it has *removed*: those
that were forgotten, or replaced by a later pair for the same source. A removed pair leaves no trace in any answer.

To *analyse* a pair is to align it and to find what it corrects. That takes milliseconds, so it is put off until the
pair is first read. The result depends only on the pair and on the model's frozen tables, so it does not matter when.
"""

import bisect
import itertools
import math
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .pairs import LearntPair, PairKind, Tokens
from .parameters import OVERLAY

# An occurrence is indexed as one number: its pair's number, and below that this many bits for its place.
_PLACE_BITS = 16

# Returns a pair with its analysis.
Analyser = Callable[[LearntPair], LearntPair]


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


class _LogEntry:
    """A pair as it was `added`, and the function that is still to analyse it, if any."""

    def __init__(self, added: LearntPair, analyser: Analyser | None) -> None:
        self.added = added
        # A saved pair has `trust` if it was aligned. One that is not and will not be aligned has no phrases to offer.
        self.has_phrases = bool(analyser or added.trust)
        self._analyser = analyser
        self._analysed = None if analyser else added

    @property
    def pair(self) -> LearntPair:
        """Return the analysed pair. Two threads may both work it out, and then get the same."""
        if self._analysed is None:
            assert self._analyser
            self._analysed = self._analyser(self.added)
        return self._analysed


class _Log:
    """The pairs and their indexes. Each list in an index is in order of learning, so a reader can ignore its end."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.entries: list[_LogEntry] = []
        self.by_phrase: dict[Tokens, list[int]] = {}  # in small letters; each occurrence is packed into a number
        self.by_sentence: dict[Tokens, list[int]] = {}  # the numbers of the pairs
        self.by_text: dict[str, list[tuple[int, str]]] = {}  # the number of each pair, and its translation
        self.by_taught_source: dict[str, list[int]] = {}  # the numbers of the pairs

    def extend(self, entries: Iterable[_LogEntry]) -> None:
        """Add entries to the log and to its indexes."""
        for number, entry in enumerate(entries, len(self.entries)):
            self.entries.append(entry)
            pair = entry.added
            if entry.has_phrases:
                self._index_phrases(number, pair)
            for source, target in pair.texts:
                self.by_text.setdefault(unicodedata.normalize("NFC", source), []).append((number, target))
            if pair.source and pair.kind != PairKind.TERM:
                self.by_sentence.setdefault(pair.typed_source, []).append(number)
            if pair.taught:
                self.by_taught_source.setdefault(pair.taught_source, []).append(number)

    def _index_phrases(self, number: int, pair: LearntPair) -> None:
        tokens = tuple(map(str.lower, pair.source))
        longest = pair.longest_phrase
        for start in range(len(tokens)):
            code = number << _PLACE_BITS | start
            for end in range(start + 1, min(start + longest, len(tokens)) + 1):
                self.by_phrase.setdefault(tokens[start:end], []).append(code)


class History:
    """The pairs that one model sees of a log. It never changes, so threads may read it while the log grows.

    `size` counts those pairs, and `term_count` those among them that are only corrected terms.
    """

    def __init__(self) -> None:
        self._log = _Log()
        self._end = 0  # It sees the log up to here.
        self._removed: tuple[int, ...] = ()  # the numbers of the pairs that it does not see, in order
        self.term_count = 0

    @property
    def size(self) -> int:
        return self._end - len(self._removed)

    @property
    def pairs(self) -> list[LearntPair]:
        """Return all the pairs with their analysis, the latest last."""
        return [self._log.entries[number].pair for number in range(self._end) if self._sees(number)]

    @property
    def unanalysed_pairs(self) -> list[LearntPair]:
        """Return all the pairs as they were added, which is quick."""
        return [self._log.entries[number].added for number in range(self._end) if self._sees(number)]

    def adding(self, pairs: Sequence[LearntPair], analyser: Analyser | None = None) -> "History":
        """Return a history with these pairs too. The `analyser`, if any, is run on each when it is first read.

        If the log has grown past this history, the new one gets a copy.
        """
        with self._log.lock:
            log = self._log
            if len(log.entries) > self._end:
                log = _Log()
                log.extend(self._log.entries[: self._end])
            log.extend(_LogEntry(pair, analyser) for pair in pairs)
        added = self._copy()
        added._log = log
        added._end += len(pairs)
        added.term_count += sum(pair.kind == PairKind.TERM for pair in pairs)
        return added

    def without(self, source: str) -> "History":
        """Return a history without all that was taught for a source."""
        numbers = self._numbers_taught_for(source)
        if not numbers:
            return self
        rest = self._copy()
        rest._removed = tuple(sorted((*self._removed, *numbers)))
        rest.term_count -= sum(self._log.entries[number].added.kind == PairKind.TERM for number in numbers)
        return rest

    def taught_for(self, source: str) -> list[LearntPair]:
        """Return the sentences and terms that were taught for a source."""
        return [self._log.entries[number].pair for number in self._numbers_taught_for(source)]

    def has_phrase(self, phrase: Tokens) -> bool:
        """Tell whether any of the pairs teaches this source phrase, which must be in small letters."""
        return phrase in self._log.by_phrase and any(self._occurrences(phrase))

    def of_phrase(self, phrase: Tokens) -> list[Occurrence]:
        """Return the latest occurrences of a source phrase in small letters, the very latest first."""
        return list(itertools.islice(self._occurrences(phrase), OVERLAY.occurrences))

    def of_word(self, word: str) -> list[Occurrence]:
        """Return the latest occurrences of a source word in any case, the very latest first."""
        return self.of_phrase((word.lower(),))

    def of_sentence(self, typed_source: Sequence[str]) -> LearntPair | None:
        """Return the latest pair whose source is exactly these tokens."""
        for number in reversed(self._log.by_sentence.get(tuple(typed_source), ())):
            if self._sees(number):
                return self._log.entries[number].pair
        return None

    def translation_of_text(self, source: str) -> str | None:
        """Return the latest translation that was learnt for exactly this line or sentence, as it was written."""
        for number, target in reversed(self._log.by_text.get(unicodedata.normalize("NFC", source), ())):
            if self._sees(number):
                return target
        return None

    def still_holds(self, pair: LearntPair, place: int) -> bool:
        """Tell whether a word of a learnt pair has the translation there that it had when it was last seen."""
        last_seen = next(self._occurrences((pair.source[place].lower(),)))
        return last_seen.linked_tokens == pair.linked_tokens(place)

    def _copy(self) -> "History":
        copy = object.__new__(History)
        copy.__dict__.update(self.__dict__)
        return copy

    def _sees(self, number: int) -> bool:
        position = bisect.bisect_left(self._removed, number)
        is_removed = self._removed[position : position + 1] == (number,)
        return number < self._end and not is_removed

    def _numbers_taught_for(self, source: str) -> list[int]:
        return list(filter(self._sees, self._log.by_taught_source.get(source, ())))

    def _occurrences(self, phrase: Tokens) -> Iterator[Occurrence]:
        """Yield the occurrences of a phrase, the latest first, except in pairs that teach only their own source."""
        codes = self._log.by_phrase.get(phrase, ())
        end = bisect.bisect_left(codes, self._end << _PLACE_BITS)
        for index in range(end - 1, -1, -1):
            number, place = divmod(codes[index], 1 << _PLACE_BITS)
            if self._removed and not self._sees(number):
                continue
            pair = self._log.entries[number].pair
            if pair.kind != PairKind.ALONE:
                removed_since = len(self._removed) - bisect.bisect(self._removed, number)
                yield Occurrence(self._end - 1 - number - removed_since, pair, place)
