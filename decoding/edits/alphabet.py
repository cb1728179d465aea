"""The edits that turn a word into its target, and the ids under which the networks know words, tags and edits.

Edits are the extended symbols of a model with tags. They work on the word from left to right:

    COPY       reads a letter and writes it, even one that training never saw
    DELETE     reads a letter and writes nothing
    an insert  reads nothing and writes one letter; there is one for each letter of the targets
    STOP       ends the string, once the whole word is read

So "carry" becomes "carried" by COPY COPY COPY COPY DELETE +i +e +d STOP.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...text.tags import is_tag_token
from ...vocabulary import UNK, Vocabulary

STOP = 0
COPY = 1
DELETE = 2
# The edit that inserts the target letter with the id k is `FIRST_INSERT + k`.
FIRST_INSERT = 3


class TaggedWord(NamedTuple):
    """A word as the networks read it.

    letters  the source id of each letter
    copies   the target id of each letter, which is what COPY writes
    tags     the numbers of its tags, without those that training never saw
    """

    letters: list[int]
    copies: list[int]
    tags: list[int]

    def mirrored(self) -> "TaggedWord":
        """Return the word as it is read from its end."""
        return TaggedWord(self.letters[::-1], self.copies[::-1], self.tags)


class Stretch(NamedTuple):
    """A run of copies, or one change: some deletes and then some inserts. It reads the letters `start` to `end`."""

    start: int
    end: int
    edits: list[int]


class EditAlphabet:
    """Turns tokens into the ids of the networks, and edits back into tokens."""

    def __init__(self, source: Vocabulary, target: Vocabulary) -> None:
        self._source = source
        self._target = target
        self.tag_numbers = {token: number for number, token in enumerate(filter(is_tag_token, source.words))}
        self.source_size = len(source)
        self.target_size = len(target)
        self.edit_count = FIRST_INSERT + len(target)

    def word(self, tokens: Sequence[str]) -> TaggedWord:
        """Return the word of some source tokens, which are its letters and then its tags."""
        letters = [token for token in tokens if not is_tag_token(token)]
        return TaggedWord(
            letters=[self._source.ids.get(letter, UNK) for letter in letters],
            copies=[self._target.ids.get(letter, UNK) for letter in letters],
            tags=[self.tag_numbers[token] for token in tokens if token in self.tag_numbers],
        )

    def written(self, letters: Sequence[str], stretch: Stretch) -> list[str]:
        """Return the target tokens that a stretch of edits writes for a word's `letters`."""
        if stretch.edits[0] == COPY:
            return list(letters[stretch.start : stretch.end])
        return self._target.spell(edit - FIRST_INSERT for edit in stretch.edits if edit >= FIRST_INSERT)


def reads_a_letter(edits: np.ndarray) -> np.ndarray:
    """Tell for each of some edits whether it moves on to the next letter of the word."""
    return (edits == COPY) | (edits == DELETE)


def stretches(edits: Sequence[int]) -> Iterator[Stretch]:
    """Cut a string of edits, without its STOP, into runs of copies and changes."""
    start = 0
    end = 0
    run: list[int] = []
    for edit in edits:
        if run and _starts_a_stretch(run[-1], edit):
            yield Stretch(start, end, run)
            start = end
            run = []
        run.append(edit)
        if edit in (COPY, DELETE):
            end += 1
    if run:
        yield Stretch(start, end, run)


def _starts_a_stretch(previous: int, edit: int) -> bool:
    if COPY in (previous, edit):
        return edit != previous
    return edit == DELETE and previous >= FIRST_INSERT


def mirrored_edits(edits: Sequence[int]) -> list[int]:
    """Return the edits that make the same changes from the word's end. Each change still deletes before it inserts."""
    mirrored = []
    for stretch in reversed(list(stretches(edits))):
        reading = stretch.end - stretch.start
        inserts = stretch.edits[reading:]
        mirrored += stretch.edits[:reading] + inserts[::-1]
    return mirrored
