"""Comparing the numbers of a sentence with those of its translation."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..settings import Usage

DIGITS = re.compile(r"\d+")
# The start of a printf directive that says which argument it takes, as `%2$s` does.
NUMBERED_DIRECTIVE = re.compile(r"%\d+\$")


class NumberChanges(NamedTuple):
    """The numbers that a translation has `lost`, and those that it has `invented`."""

    lost: Sequence[str] = ()
    invented: Sequence[str] = ()


def value_of(digits: str) -> str:
    """Return digits of any script in ASCII."""
    if digits.isascii():
        return digits
    return "".join(str(unicodedata.decimal(digit)) for digit in digits)


def numbers_in(text: str) -> Counter[str]:
    """Count each run of digits as a number, so that 1,000.5 and 1.000,5 have the same ones."""
    return Counter(map(value_of, DIGITS.findall(text)))


def changed_numbers(source_tokens: Sequence[str], target: str, usage: Usage) -> NumberChanges:
    """Return the numbers that differ between a source and its translation.

    The corpus's `usage` excuses a number that it spells out, and one that it writes for a word of this source.
    """
    in_source = numbers_in(" ".join(source_tokens))
    in_target = numbers_in(target)
    lost = [number for number in in_source - in_target if number not in usage.spelled]
    invented = []
    for number in in_target - in_source:
        words_for_it = usage.number_words.get(number, ())
        if not any(token.lower() in words_for_it for token in source_tokens):
            invented.append(number)
    return NumberChanges(lost, invented)


def changed_numbers_in_texts(
    source: str, target: str, split_source: Callable[[str], list[str]], usage: Usage
) -> NumberChanges:
    """Do as `changed_numbers` for two texts as people wrote them, in which `%2$s` holds no number."""
    if DIGITS.findall(source) == DIGITS.findall(target):
        return NumberChanges()
    source_tokens = split_source(NUMBERED_DIRECTIVE.sub("%", source))
    return changed_numbers(source_tokens, NUMBERED_DIRECTIVE.sub("%", target), usage)
