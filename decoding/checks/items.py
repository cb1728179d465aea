"""Items are what a translation must keep exactly: placeholders, brackets, quotes and numbers.

The checks of placeholders and of numbers both count items, and both use this module to blame source tokens.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from ...layout.numbers import numbers_in
from ...layout.pairs import BRACKETS, PAIRED
from ...text.pretokenizer import PLACEHOLDER_PATTERN, STAND_IN, STAND_INS
from ..results import Hypothesis, Step
from .expectations import Lexicon
from .source import SourceSentence

_MARK_CHARACTERS = f"{STAND_INS}{re.escape(PAIRED)}{{}}%"
# A mark is any item but a number.
MARK = re.compile(f"{PLACEHOLDER_PATTERN}|[{_MARK_CHARACTERS}]")
_START_OF_AN_ITEM = re.compile(rf"[\d<{_MARK_CHARACTERS}]")
_BRACKETS = frozenset([*BRACKETS, *BRACKETS.values()])


def has_items(text: str) -> bool:
    """Tell quickly whether a text may hold an item. A token that does is copied when it is forced."""
    return bool(_START_OF_AN_ITEM.search(text))


def _plain_mark(mark: str) -> str:
    """Return one form for the marks that may translate each other: a bracket of any width, or any quote."""
    if mark in _BRACKETS:
        return unicodedata.normalize("NFKC", mark)
    return '"' if mark in PAIRED else mark


class ItemCounter:
    """Counts the items in a source sentence, in its translation, or in a part of either."""

    def __init__(self, source: SourceSentence) -> None:
        self._words = source.words
        # A percent sign is an ordinary word, unless it stands beside a placeholder, where printf would misread it.
        self._counts_percent = any(map(STAND_IN.search, source.words))

    def marks(self, tokens: Sequence[str]) -> Counter[str]:
        marks = map(_plain_mark, MARK.findall(" ".join(tokens)))
        return Counter(mark for mark in marks if mark != "%" or self._counts_percent)

    def items(self, tokens: Sequence[str]) -> Counter[str]:
        return self.marks(tokens) + numbers_in(" ".join(tokens))

    def blame_for_lost(self, item: str) -> list[int]:
        """Return the places of the source tokens that hold an item."""
        return [place for place, word in enumerate(self._words) if item in self.items([word])]

    def blame_for_invented(self, item: str, steps: Sequence[Step], lexicon: Lexicon) -> list[int]:
        """Return the places that were read by the steps that invented an item.

        Function words are left out if others remain, since a function word translates badly by itself.
        """
        places: list[int] = []
        for step in steps:
            if item in self.items(step.target) - self.items(tokens_read([step], self._words)):
                places += step.places
        words = self._words
        weighty = [place for place in places if lexicon.is_content_word(words[place]) or self.items([words[place]])]
        return weighty or places


def judged_steps(source: SourceSentence, translation: Hypothesis) -> list[Step]:
    """Return the steps whose items are checked: not what the user gave, nor an unknown word as they asked for it."""
    steps = [step for step in translation.steps() if step.start not in source.given]
    return [step for step in steps if not (step.unknown and step.target)]


def tokens_read(steps: Sequence[Step], words: Sequence[str]) -> list[str]:
    return [words[place] for step in steps for place in step.places]


def tokens_written(steps: Sequence[Step]) -> list[str]:
    return [token for step in steps for token in step.target]
