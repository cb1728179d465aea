"""Lifts tags out of a text while it is cut into sentences, and then hands each part its own tags back.

"One <b>two. Three</b> four" must be cut as "One two. Three four" is. So the tags are taken out, the plain text is cut,
and `LiftedText` returns each stretch with what was lifted from it. Wraps, which are a document's line breaks that read
as spaces, are lifted too.

Tags and wraps are hidden behind one character each (see `spans.py`). The two tags of a pair have the same character.
"""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .spans import HIDDEN, is_hidden

# Splits a text into hidden characters and the runs between them.
_AT_HIDDEN = re.compile(f"({HIDDEN.pattern})")


class _LiftedItem(NamedTuple):
    """A tag, a wrap or a spare blank that was taken out of the text."""

    # Where in the plain text it stood.
    position: int
    character: str
    # How many characters stand for it there: 1 for a wrap that left a blank, and else 0.
    width: int = 0


class LiftedText:
    """A `plain` text, and the items that were lifted out of it. The `take` methods read it from left to right.

    `open_pairs` are the pairs whose start tag has been read, and whose end tag has not.
    """

    def __init__(self, plain: str, items: Sequence[_LiftedItem] = ()) -> None:
        self.plain = plain
        self.open_pairs: set[str] = set()
        self._unread_items = deque(items)
        self._read_to = 0
        # Two positions for a pair, one for a wrap, and none for blanks.
        self._positions: defaultdict[str, list[int]] = defaultdict(list)
        for item in items:
            if item.character != " ":
                self._positions[item.character].append(item.position)

    def take_before_sentence(self, length: int) -> str:
        """Return the items that stand just before a sentence of this `length` and do not belong to it.

        The start of a pair round the whole sentence is one. That pair stays outside, and needs no placing in the
        translation.
        """
        belongs = self._belongs_to_sentence(length)
        return self._take(0, lambda item: not belongs(item))

    def take_sentence(self, length: int) -> str:
        """Return the next `length` characters with the items in them, and those after them that belong to them."""
        return self._take(length, self._belongs_to_sentence(length))

    def take_layout(self, length: int) -> str:
        """Return the next `length` characters with the items in them, and none of those after them."""
        return self._take(length, lambda item: False)

    def take_last_items(self) -> str:
        """Return the items after the last character."""
        return self._take(0, lambda item: True)

    def _belongs_to_sentence(self, length: int) -> Callable[[_LiftedItem], bool]:
        """Return a test of the items at the next sentence's edges: a tag belongs to it if its partner is inside."""
        start = self._read_to
        end = start + length
        return lambda item: any(start < position < end for position in self._positions[item.character])

    def _take(self, length: int, takes_at_end: Callable[[_LiftedItem], bool]) -> str:
        """Read `length` characters of the plain text, and return them with their items put back.

        Of the items that stand right after the last character, `takes_at_end` says which are read too.

        An item's `width` is skipped in the plain text, so a wrap replaces the blank that stood for it.
        """
        end = self._read_to + length
        copied_to = self._read_to
        pieces = []
        while self._unread_items:
            item = self._unread_items[0]
            if item.position > end or (item.position == end and not takes_at_end(item)):
                break
            self._unread_items.popleft()
            pieces += [self.plain[copied_to : item.position], item.character]
            copied_to = item.position + item.width
            is_pair = len(self._positions[item.character]) == 2
            if is_pair:
                self.open_pairs ^= {item.character}  # Its first tag opens it, and its second closes it.
        self._read_to = end
        return "".join(pieces) + self.plain[copied_to:end]


def lift(text: str, is_tag: Callable[[str], bool], is_wrap: Callable[[str], bool]) -> LiftedText:
    """Take the tags out of a text, and put a blank for each wrap. The two tests are asked about hidden characters.

    No two blanks meet where an item was, since they would read as the gap between two columns.
    """
    plain_pieces = []
    items = []
    length = 0
    follows_a_blank = False
    for piece in filter(None, _AT_HIDDEN.split(text)):
        if is_hidden(piece):
            if is_tag(piece):
                items.append(_LiftedItem(length, piece))
                continue
            if is_wrap(piece):
                blank = "" if follows_a_blank else " "
                items.append(_LiftedItem(length, piece, len(blank)))
                piece = blank
        elif follows_a_blank and piece[0] == " ":
            items.append(_LiftedItem(length, " "))
            piece = piece[1:]
        if piece:
            plain_pieces.append(piece)
            length += len(piece)
            follows_a_blank = piece[-1] == " "
    return LiftedText("".join(plain_pieces), items)
