"""What a check reports: a fault, with a code that says its kind.

Code decides by `Fault.code`. The message is only for people, and is made when a translation is handed to them.
"""

import enum
from collections.abc import Sequence
from typing import NamedTuple


class Code(enum.Enum):
    """The kinds of fault, each with its message. A translation's faults are listed in this order."""

    # In the tokens of a sentence.
    LOST_MARK = enum.auto(), "the translation lacks {}"
    LOST_NUMBER = enum.auto(), "the translation lacks {}"
    INVENTED_MARK = enum.auto(), "the translation has {} that its source lacks"
    INVENTED_NUMBER = enum.auto(), "the translation has {} that its source lacks"
    PLACEHOLDER_ORDER = enum.auto(), "the placeholders changed their order"
    EMPTY = enum.auto(), "the translation is empty"
    MOVED_LAST_MARK = enum.auto(), "the last mark is not at the end"
    LOST_WORD = enum.auto(), "the word {} has no translation"
    INVENTED_WORD = enum.auto(), "nothing in the source accounts for the word {}"
    PROBABLY_LOST_WORD = enum.auto(), "the word {} seems to have no translation"
    UNEXPLAINED_WORD = enum.auto(), "nothing in the source seems to account for the word {}"
    LOST_TERM = enum.auto(), "the translation lacks a term of the glossary"
    MOVED_UNKNOWN_WORDS = enum.auto(), "unknown words were moved"

    # These are only reported, since no other translation would be better.
    GUESSED_WORD = enum.auto(), "the word {} is not known, so its translation is a guess"
    COPIED_WORDS = enum.auto(), "not known, and so copied: {}"
    NO_KNOWN_WORD = enum.auto(), "no word of the sentence is known, so it is left as it is"

    # In the text of a sentence.
    EMPTY_TAGS = enum.auto(), "a pair of tags would hold nothing"
    SCATTERED_TAGS = enum.auto(), "a pair of tags would hold only a part of its words"
    TOO_SHORT_FOR_CUES = enum.auto(), "the translation is too short to spread over its cues"

    # In the text of a whole line.
    LOST_SYNTAX = enum.auto(), "the translation lacks {}"
    ADDED_SYNTAX = enum.auto(), "the translation adds {}"
    CROSSED_PAIRS = enum.auto(), "its tags or brackets are out of order"
    EMPTY_PAIR = enum.auto(), "nothing stands in {}"
    REFUSED_BY_FORMAT = enum.auto(), "the file's format would refuse the translation"
    NOTHING_FOUND = enum.auto(), "the search found nothing"

    def __init__(self, rank: int, template: str) -> None:
        self.rank = rank
        self.template = template


# The faults that say a translation may mean something else than its source.
CHANGES_OF_MEANING = (Code.LOST_WORD, Code.INVENTED_WORD)


class Fault(NamedTuple):
    """Something that is wrong with a translation.

    `places` are the source tokens to blame, which a second search can force. `subject` fills the gap in the message.
    A fault that `is_slight` may be only a loose translation: it counts against a translation, but does not rule it out.
    """

    code: Code
    places: Sequence[int] = ()
    subject: str = ""
    is_slight: bool = False

    @property
    def message(self) -> str:
        return self.code.template.format(self.subject)


def first_failure(faults: Sequence[Fault]) -> Fault | None:
    """Return the first fault that rules a translation out, or None if it may be used."""
    for fault in faults:
        if not fault.is_slight:
            return fault
    return None


class UnknownWord(NamedTuple):
    """A word of a source that the model does not know. If its translation is not guessed, it was copied."""

    text: str
    is_guessed: bool
