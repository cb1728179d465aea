"""One message of a catalogue, in terms that are the same for every format.

A message has one or more *forms*. A plain string has one, whose name is `ONLY_FORM`. A plural has one for each kind of
count, and a list one for each item. Each format names the forms as suits it, such as "one" and "other", or "0" and "1".
"""

import enum
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

# What identifies an entry in its file, and the same entry in another language's file.
Key = tuple[str | int, ...]
# The text of each form, by the form's name.
Forms = Mapping[str, str]

ONLY_FORM = ""


class Shape(enum.Enum):
    """What the forms of an entry are."""

    TEXT = enum.auto()  # There is one form, or several that every language has alike.
    PLURAL = enum.auto()  # The program picks one by a count.
    ORDINAL = enum.auto()  # It picks one by a rank, as in 1st, 2nd and 3rd.
    LIST = enum.auto()  # It uses all, by their positions.


class EntryState(enum.Enum):
    """What a file says of an entry's translation. Whether it has all its forms is another matter."""

    UNMARKED = enum.auto()  # It is a person's work, if there is one.
    UNTRANSLATED = enum.auto()  # It has none, even if some text stands in its place.
    FOR_REVIEW = enum.auto()  # It is a draft, or was made for an earlier source.
    OBSOLETE = enum.auto()  # The program no longer has this message.


class Entry(NamedTuple):
    """A message with its translation, as one file has it.

    Texts have the file's escapes undone, and are otherwise as the program gets them.

    A file of one language has its texts in `target`, whichever language that is. Its `source` is empty, unless the key
    is itself the source text. `Catalogue.as_original` gives the entry that other languages are translated from.
    """

    key: Key
    source: Forms
    target: Forms
    # The offsets of the whole entry in the file's text.
    place: range
    state: EntryState = EntryState.UNMARKED
    shape: Shape = Shape.TEXT
    # Why it is not to be translated, in words that follow a count, such as "stored by a program". Else "".
    excluded: str = ""
    # The most characters that a translation may have, if the file sets a limit.
    max_length: int | None = None
    # Whatever else its format needs to know of it, such as its parsed element.
    details: Any = None
    # The line that reports give for it, if its parser counts lines. Else 0, and that of `place` is taken.
    line: int = 0

    @property
    def has_translation(self) -> bool:
        """Whether any form has a translation."""
        return self.state is not EntryState.UNTRANSLATED and any(self.target.values())


def key_name(key: Sequence[str | int]) -> str:
    """Return a key as people are shown it, such as "menu/items/0"."""
    return "/".join(str(part) for part in key if part != "")
