"""Finds the accelerator of a menu entry, and gives one to its translation.

An *accelerator* is the key that chooses an entry. A mark stands before its letter, as in _Copy, Co&py and ~Copy. In
scripts without such keys it follows in brackets: コピー(_C).
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .edges import ending_of
from .places import Place
from .spans import HIDDEN, Kind

# An accelerator in brackets. The groups are its mark and its letter.
_APPENDED = re.compile(r" ?[(（]([_&~])([A-Za-z0-9])[)）]")
# A word with a mark in it or before it.
_MARKED_WORD = re.compile(
    r"""
    (?<! [\w&~$%{/.=?@\\:-] )       # not the end of a name, a path or a query
    ( [^\W\d_]* )                   # the letters before the mark
    ( [_&~] )
    ( [^\W\d_]+ )                   # the letters after it
    (?! [\w;=/(@] | \.\w )          # not the start of one, or an entity such as &amp;
    """,
    re.VERBOSE,
)
# A text with more characters is no menu entry or label.
_MAX_LABEL_LENGTH = 120
# The fewest letters on each side of a mark for them to count as two words, as in user_name.
_MIN_WORD_LETTERS = 3


class Accelerator(NamedTuple):
    """An accelerator as the source had it. Characters `start` to `end` are taken out of the text for translating."""

    mark: str
    letter: str
    start: int
    end: int
    # Whether it stood in brackets after the text.
    appended: bool = False


def find_accelerator(text: str, syntax: Sequence[Place], knows: Callable[[str], bool]) -> Accelerator | None:
    """Return the accelerator of a text, or None if it has none or its mark may mean something else.

    `syntax` are the places of its placeholders, tags and names. `knows` says whether the training corpus has a word.

    One in brackets is taken at once. Otherwise exactly one word must have a mark, since a label has only one key.
    """
    if len(text) > _MAX_LABEL_LENGTH or not ("_" in text or "&" in text or "~" in text):
        return None
    text = _mask_syntax(text, syntax)
    appended = _APPENDED.search(text)
    if appended:
        mark, letter = appended.groups()
        return Accelerator(mark, letter, appended.start(), appended.end(), appended=True)
    marked_words = list(_MARKED_WORD.finditer(text))
    if len(marked_words) != 1:
        return None
    word = marked_words[0]
    head, mark, tail = word.groups()
    mark_start = word.start() + len(head)
    is_in_code = text.count("`", 0, word.start()) % 2 == 1
    may_be_emphasis = mark == "_" and "_" in text[mark_start + 1 :]
    if is_in_code or may_be_emphasis:
        return None
    if head and not _is_one_word(head, mark, tail, knows):
        return None
    return Accelerator(mark, tail[0], mark_start, mark_start + 1)


def _mask_syntax(text: str, syntax: Sequence[Place]) -> str:
    """Return the text with its syntax overwritten by percent signs, so that no mark is found there.

    A literal such as Co_py is spared: it was taken for a name only because of the mark.
    """
    for place in syntax:
        may_be_marked_word = place.kind is Kind.LITERAL and _MARKED_WORD.fullmatch(text[place.start : place.end])
        if not may_be_marked_word:
            text = text[: place.start] + "%" * (place.end - place.start) + text[place.end :]
    return text


def _is_one_word(head: str, mark: str, tail: str, knows: Callable[[str], bool]) -> bool:
    """Tell whether the letters round a mark are one word, as in Co&py, and not a name such as user_name.

    The corpus decides where it can: two known words in small letters make a name, and else a known whole is one word.
    An unknown whole counts if it is capitalised as a label is and its parts are not both words, or if the mark is an
    ampersand with small letters after it.
    """
    if mark == "&" and head.isupper() and tail.isupper():  # R&D
        return False
    could_be_two_words = min(len(head), len(tail)) >= _MIN_WORD_LETTERS
    if head.islower() and could_be_two_words and knows(head) and knows(tail):
        return False
    word = head + tail
    if knows(word):
        return True
    looks_like_a_label = word.istitle() and not (knows(head) and knows(tail))
    return looks_like_a_label or (mark == "&" and not tail.isupper())


def put_back(text: str, accelerator: Accelerator, *, append: bool) -> str:
    """Add the source's accelerator to a translation in which one private-use character hides each placeholder or tag.

    The mark goes before the same letter if the translation has it, at the start of a word if possible, and else before
    the first letter. With `append`, or in a script without case, the accelerator follows in brackets.
    """

    def is_inside_a_word(position: int) -> bool:
        previous = text[position - 1 : position]
        return previous.isalpha() or bool(HIDDEN.match(previous))

    cased = [position for position, character in enumerate(text) if character.lower() != character.upper()]
    if append or not cased:
        stripped = text.rstrip()
        end = len(stripped) - len(ending_of(stripped))
        return f"{text[:end]}({accelerator.mark}{accelerator.letter.upper()}){text[end:]}"
    same_letter = [position for position in cased if text[position].lower() == accelerator.letter.lower()]
    # False sorts before True, so this is the first such letter that starts a word, or else the first of all.
    position = min(same_letter, key=is_inside_a_word) if same_letter else cased[0]
    return text[:position] + accelerator.mark + text[position:]
