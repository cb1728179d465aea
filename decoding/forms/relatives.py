"""Finding the known words that an unknown word may be related to, by its spelling alone.

The word may be a known one that is *respelled* (another case, other accents or a typing error), one with the same
*stem* and another affix, or a *compound* of several. No rule of any language is built in, so many of these readings are
wrong. Each is put in a group of similar ones, and training measures how well each group translates (`gains.py`).

Prefixes are found by the same code as suffixes, on words that are spelled backwards. A `direction` is the step of a
slice, so `word[::direction]` spells a word in that direction, and spells it back again.
"""

import bisect
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

FORWARDS = 1
BACKWARDS = -1

# The fewest letters in a word that may be taken for a typing error.
_MIN_MISSPELT = 5
# The fewest letters that two forms of a word share.
MIN_STEM = 3
# The most letters in the affix of the known form.
_MAX_AFFIX = 6
# This many known words on each side of a word, in alphabetical order, are tried for a shared stem.
_NEIGHBOURS = 4
# The most words in a compound.
_MAX_PARTS = 3
# The fewest letters in each of them.
_MIN_PART = 3
# The most letters between two parts, like the "s" of "Arbeitszimmer".
_MAX_LINK = 2
# The most letters after the last part.
_MAX_ENDING = 2
# Of the known words that differ from a word only in case or accents, this many of the most frequent are tried.
_MAX_VARIANTS = 2

_ACCENTS = regex.compile(r"\p{Mn}+")
# It sorts after any letter, so it bounds the range of the words that have some beginning.
_LAST_CHARACTER = "\U0010ffff"


def fold(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())


def shared_length(first: str, second: str) -> int:
    """Return the length of the beginning that two strings have in common."""
    length = 0
    for letter, other_letter in zip(first, second, strict=False):
        if letter != other_letter:
            break
        length += 1
    return length


class Relation(NamedTuple):
    """One way to read an unknown word.

    Saved models hold what training measured under the strings `group` and `rule`, so their form must not change.
    """

    kind: str  # "respelled", "stem", "compound" or "transliterated"
    words: tuple[str, ...]  # the known words that it is read as; for a transliteration, the word itself
    group: str  # the readings that are alike in kind and in lengths, such as "edit 7"
    rule: str = ""  # the very letters or affixes that differ, such as "c~k"
    # How much nearer to the real translation than a copy of the word, on a scale from 0 to 1, the group's guesses are
    # taken to be where a corpus shows nothing. What training measures soon outweighs it.
    prior: float = 0.0
    direction: int = FORWARDS  # for a stem: FORWARDS if the words differ in a suffix, and BACKWARDS if in a prefix


class _CompoundSplit(NamedTuple):
    """The known words that make up a compound, and the letters left over after each, joined by commas."""

    parts: tuple[str, ...]
    leftovers: str


def _is_one_edit_apart(first: str, second: str) -> bool:
    """Return whether one edit at the very start turns one string into the other. Their first letters differ."""
    is_replaced = first[1:] == second[1:]
    is_added_or_dropped = first[1:] == second or first == second[1:]
    is_swapped = first[2:] == second[2:] and first[:2] == second[1::-1]
    return is_replaced or is_added_or_dropped or is_swapped


class Relatives:
    """An index of the known words, which are given with the most frequent last.

    A word's *key* is its folded form. `forms` has the known words of each key, again with the most frequent last.
    `sorted_keys` has, for each direction, all the keys spelled in that direction and sorted.
    """

    def __init__(self, words: Sequence[str]) -> None:
        keys = fold("\n".join(words)).split("\n")  # One call is much quicker than one for each word.
        self.forms: dict[str, list[str]] = {}
        for key, word in zip(keys, words, strict=False):
            self.forms.setdefault(key, []).append(word)
        self.sorted_keys = {
            direction: sorted(key[::direction] for key in self.forms) for direction in (FORWARDS, BACKWARDS)
        }

    def usual_form(self, key: str) -> str:
        """Return the most frequent known word with this key."""
        return self.forms[key][-1]

    def of(self, word: str) -> Iterator[Relation]:
        """Yield every reading of a word as other known words."""
        key = fold(word)
        for variant in self.forms.get(key, [])[-_MAX_VARIANTS:]:
            if variant != word:
                group = "case" if variant.lower() == word.lower() else "accents"
                yield Relation("respelled", (variant,), group, prior=0.7)
        for direction in (FORWARDS, BACKWARDS):
            if len(key) >= _MIN_MISSPELT:
                yield from self._typing_errors(key[::direction], direction)
            yield from self._shared_stems(key[::direction], direction)
        yield from self._compounds(key)

    def _typing_errors(self, key: str, direction: int) -> Iterator[Relation]:
        """Yield the known words that are one edit away from `key`, which is spelled in `direction`.

        One edit leaves either half of a word as it is, so only the words that share the first half are looked at,
        and the other direction finds the rest. An edit of the last letter is left to `_shared_stems`.
        """
        keys = self.sorted_keys[direction]
        length = len(key)
        # The halves of the two directions leave one letter between them, so that a swap cannot change both.
        first_half = key[: length // 2] if direction == FORWARDS else key[: (length - 1) // 2]
        start = bisect.bisect_left(keys, first_half)
        end = bisect.bisect_left(keys, first_half + _LAST_CHARACTER, start)
        # A known word must end in the last letter of the key, or in the one before it if those two are swapped.
        last_letters = key[-2:]
        for known in keys[start:end]:
            if known[-1] not in last_letters or not -1 <= len(known) - length <= 1:  # a quick test first
                continue
            shared = shared_length(key, known)
            rest = key[shared:]
            known_rest = known[shared:]
            if len(rest) > 1 and _is_one_edit_apart(rest, known_rest):
                # The rule names the first letters that differ. Where a letter was added or dropped, the other side is
                # empty.
                typed_letter = rest[:1] if len(rest) >= len(known_rest) else ""
                known_letter = known_rest[:1] if len(known_rest) >= len(rest) else ""
                # The longer a word is, the less likely it is to be so near another by chance.
                length_class = min(length, 9)
                yield Relation(
                    kind="respelled",
                    words=(self.usual_form(known[::direction]),),
                    group=f"edit {length_class}",
                    rule=f"{typed_letter}~{known_letter}",
                    prior=0.08 * length_class,
                )

    def _shared_stems(self, key: str, direction: int) -> Iterator[Relation]:
        """Yield the known words that differ from `key` only at its end. It is spelled in `direction`."""
        keys = self.sorted_keys[direction]
        place = bisect.bisect_left(keys, key)
        neighbours = keys[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]
        # A known word that is a beginning of the key may lie far from it in the sorted list, so those are looked up.
        bare_stems = [key[:end] for end in range(MIN_STEM, len(key)) if key[:end][::direction] in self.forms]
        for known in dict.fromkeys(neighbours + bare_stems):
            stem_length = shared_length(key, known)
            affix = key[stem_length:]
            known_affix = known[stem_length:]
            if known == key or stem_length < MIN_STEM or len(known_affix) > min(_MAX_AFFIX, stem_length):
                continue
            # A long stem and short affixes promise more. The caps in the group and the rule pool the rarer lengths.
            prior = 0.1 * (stem_length - 2) - 0.05 * (len(affix) + len(known_affix))
            yield Relation(
                kind="stem",
                words=(self.usual_form(known[::direction]),),
                group=f"stem {direction} {min(stem_length, 7)} {min(len(affix), 5)} {min(len(known_affix), 3)}",
                rule=f"{direction} {min(stem_length, 5)} {affix}>{known_affix}",
                prior=max(min(prior, 0.5), 0),
                direction=direction,
            )

    def _compounds(self, key: str) -> Iterator[Relation]:
        """Yield the readings of `key` as several known words. A short part is often there by chance."""
        for parts, leftovers in self._compound_splits(key, _MAX_PARTS):
            # The caps here and in the rule pool the rarer lengths, so that each group gets more trials.
            shortest = min(*map(len, parts), 5)
            leftover_letters = min(sum(map(str.isalpha, leftovers)), 2)
            yield Relation(
                kind="compound",
                words=tuple(self.usual_form(part) for part in parts),
                group=f"compound {len(parts)} {shortest} {leftover_letters}",
                rule=f"{min(shortest, 4)}+{leftovers}",
                prior=0.12 * (shortest - 2),
            )

    def _compound_splits(self, key: str, max_parts: int) -> Iterator[_CompoundSplit]:
        """Yield the ways to cut `key` into two or more known words, up to `max_parts`."""
        for head_end in range(_MIN_PART, len(key) - _MIN_PART + 1):
            head = key[:head_end]
            if head not in self.forms:
                continue
            for link_end in range(head_end, head_end + _MAX_LINK + 1):
                link = key[head_end:link_end]
                rest = key[link_end:]
                last_part = self._last_part(rest)
                if last_part:
                    yield _CompoundSplit((head, last_part), f"{link},{rest[len(last_part) :]}")
                # A rest that is a known word itself is not cut further.
                if max_parts > 2 and rest not in self.forms:
                    for parts, leftovers in self._compound_splits(rest, max_parts - 1):
                        yield _CompoundSplit((head, *parts), f"{link},{leftovers}")

    def _last_part(self, rest: str) -> str:
        """Return the longest known word that `rest` consists of but for a short ending, or "" if there is none.

        A word of the least length counts only without an ending.
        """
        least_length = _MIN_PART + 1 if len(rest) > _MIN_PART else _MIN_PART
        least_length = max(least_length, len(rest) - _MAX_ENDING)
        for length in range(len(rest), least_length - 1, -1):
            if rest[:length] in self.forms:
                return rest[:length]
        return ""
