"""The known words that an unknown word may be related to, by its spelling alone."""

import bisect
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

_ACCENTS = regex.compile(r"\p{Mn}+")
# In letters.
_MIN_MISSPELT = 5
MIN_STEM, _MAX_AFFIX = 3, 6
_MIN_PART, _MAX_LINK, _MAX_ENDING = 3, 2, 2
_NEIGHBOURS = 4
_MAX_PARTS = 3
FORWARDS, BACKWARDS = 1, -1


def fold(text: str) -> str:
    """Text without case and accents."""
    return text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())


class Relation(NamedTuple):
    """A reading of a word as known `words`. Training measures how well the readings of each `group` translate.

    `rule` names the very affixes or letters involved. `prior` is the gain expected where a corpus shows none.
    A stem is shared when the words are read in that `way`.
    """

    kind: str
    words: tuple[str, ...]
    group: str
    rule: str = ""
    prior: float = 0.0
    way: int = FORWARDS


def shared_length(a: str, b: str) -> int:
    """The length of the strings' common beginning."""
    length = 0
    for ours, theirs in zip(a, b, strict=False):
        if ours != theirs:
            break
        length += 1
    return length


def _one_edit_apart(a: str, b: str) -> bool:
    """For strings whose first letters differ. Two neighbours swapped are one edit."""
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[2:] == b[2:] and a[:2] == b[1::-1])


class Relatives:
    """Known words, given with the most frequent last: their `forms` by folded key, and the keys `sorted` each way."""

    def __init__(self, words: Sequence[str]) -> None:
        self.forms: dict[str, list[str]] = {}
        for key, word in zip(fold("\n".join(words)).split("\n"), words, strict=False):
            self.forms.setdefault(key, []).append(word)
        self.sorted = {way: sorted(key[::way] for key in self.forms) for way in (FORWARDS, BACKWARDS)}

    def of(self, word: str) -> Iterator[Relation]:
        key = fold(word)
        for other in self.forms.get(key, [])[-2:]:
            if other != word:
                yield Relation("respelled", (other,), "case" if other.lower() == word.lower() else "accents", "", 0.7)
        for way in (FORWARDS, BACKWARDS):
            yield from self._misspelt(key[::way], way) if len(key) >= _MIN_MISSPELT else ()
            yield from self._stems(key[::way], way)
        for parts, joints in self._splits(key, _MAX_PARTS):
            shortest = min(*map(len, parts), 5)
            group = f"compound {len(parts)} {shortest} {min(sum(map(str.isalpha, joints)), 2)}"
            words = tuple(self.forms[part][-1] for part in parts)
            yield Relation("compound", words, group, f"{min(shortest, 4)}+{joints}", 0.12 * (shortest - 2))

    def _misspelt(self, key: str, way: int) -> Iterator[Relation]:
        """One edit leaves either half of a word as it is. An edit at an end is left to the stems."""
        words = self.sorted[way]
        start = key[: (len(key) - (way < 0)) // 2]
        first = bisect.bisect_left(words, start)
        size = len(key)
        ending = key[-2:]
        for other in words[first : bisect.bisect_left(words, start + "\U0010ffff", first)]:
            if other[-1] in ending and -2 < len(other) - size < 2:
                shared = shared_length(key, other)
                a, b = key[shared:], other[shared:]
                if len(a) > 1 and _one_edit_apart(a, b):
                    rule = f"{a[: len(a) >= len(b)]}~{b[: len(b) >= len(a)]}"
                    length = min(size, 9)
                    known = self.forms[other[::way]][-1]
                    yield Relation("respelled", (known,), f"edit {length}", rule, 0.08 * length)

    def _stems(self, key: str, way: int) -> Iterator[Relation]:
        """Words that differ only in a suffix or, read backwards, in a prefix."""
        words = self.sorted[way]
        place = bisect.bisect_left(words, key)
        near = words[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]
        bare = [key[:n] for n in range(MIN_STEM, len(key)) if key[:n][::way] in self.forms]
        for other in dict.fromkeys(near + bare):
            stem = shared_length(key, other)
            own, others = key[stem:], other[stem:]
            if other != key and stem >= MIN_STEM and len(others) <= min(_MAX_AFFIX, stem):
                group = f"stem {way} {min(stem, 7)} {min(len(own), 5)} {min(len(others), 3)}"
                prior = max(min(0.1 * (stem - 2) - 0.05 * len(own + others), 0.5), 0)
                known = self.forms[other[::way]][-1]
                yield Relation("stem", (known,), group, f"{way} {min(stem, 5)} {own}>{others}", prior, way)

    def _splits(self, key: str, most: int) -> Iterator[tuple[tuple[str, ...], str]]:
        """Known words that make up `key`, and the letters left over between them and at the end."""
        for end in range(_MIN_PART, len(key) - _MIN_PART + 1):
            for link in range(_MAX_LINK + 1) if (head := key[:end]) in self.forms else ():
                joint, rest = key[end : end + link], key[end + link :]
                for length in range(
                    len(rest), max(len(rest) - _MAX_ENDING, _MIN_PART + (len(rest) > _MIN_PART)) - 1, -1
                ):
                    if rest[:length] in self.forms:
                        yield (head, rest[:length]), f"{joint},{rest[length:]}"
                        break
                if most > 2 and rest not in self.forms:
                    for parts, joints in self._splits(rest, most - 1):
                        yield (head, *parts), f"{joint},{joints}"
