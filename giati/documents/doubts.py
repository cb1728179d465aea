"""The reasons to hold a translation back that it shows by itself, whatever its confidence."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import check_number
from ..layout.messages import Message

# The value of --min-confidence that lets giati decide what is sure enough.
AUTO = "auto"
# A --min-confidence: a number from 0 to 1, or AUTO, or None if it is not given.
MinConfidence = float | str | None


def check_min_confidence(value: MinConfidence) -> None:
    """Raise InputError unless a value will do for --min-confidence."""
    if value is not None and value != AUTO:
        check_number(f"--min-confidence, unless it is {AUTO},", value, 0, 1, whole=False)


class Doubt(NamedTuple):
    """Why a translation is held back, as a `message` for a person, and the source's `unknown_words` if they are why."""

    message: str
    unknown_words: Sequence[str] = ()


def is_copy(message: Message, translation: Any) -> bool:
    """Tell whether a translation has just the letters of its source, though no person has translated it so."""
    return _letters(translation.text) == _letters(message.raw) and not translation._is_recalled


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.casefold()))


def doubt_of_words(translation: Any) -> Doubt | None:
    """Return the doubt of a translation whose source has unknown words. A name that was copied is none."""
    words = list(dict.fromkeys(word.text for word in translation._unknown_words))
    if not words:
        return None
    listing = ", ".join(map(repr, words))
    if len(words) == 1:
        return Doubt(f"the word {listing} is not known", words)
    return Doubt(f"the words {listing} are not known", words)


def doubt_of_copy(message: Message, translation: Any) -> Doubt | None:
    """Return the doubt of a translation that is only its source."""
    if not is_copy(message, translation):
        return None
    return doubt_of_words(translation) or Doubt("the translation would only be a copy of the source")


def doubt_of_checks(translation: Any) -> Doubt | None:
    """Return the doubt of a translation that has an unknown word, or that fell short in any other way."""
    doubt = doubt_of_words(translation)
    if doubt is None and translation.unmet:
        return Doubt(translation.unmet[0])
    return doubt
