"""The numbers of a sentence, compared with those of its translation."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from ..settings import Usage

DIGITS = re.compile(r"\d+")


def value_of(digits: str) -> str:
    """Digits of any script, in ASCII."""
    return digits if digits.isascii() else "".join(str(unicodedata.decimal(digit)) for digit in digits)


def numbers_in(text: str) -> Counter[str]:
    """Each run of digits, so that 1,000.5 and 1.000,5 are alike."""
    return Counter(map(value_of, DIGITS.findall(text)))


def changed_numbers(source: Sequence[str], target: str, usage: Usage) -> tuple[list[str], list[str]]:
    """The numbers that a translation of the `source` tokens loses, and those it invents, against the corpus's usage."""
    ours = numbers_in(" ".join(source))
    theirs = numbers_in(target)
    lost = [number for number in ours - theirs if number not in usage.spelled]
    words = {word.lower() for word in source} if theirs - ours else set()
    return lost, [number for number in theirs - ours if words.isdisjoint(usage.number_words.get(number, ()))]
