"""Cutting the text of a pattern into tokens, in the way that one side of the corpus is cut.

A side of a pattern is text and *slots*, such as DAY in `el DAY de mayo`, which the matches of other patterns fill.
People write patterns as they write anything, but the corpus may have been tokenised or lower-cased by another tool, and
the patterns have to follow it.
"""

import re
from collections.abc import Iterable

from ...decoding.categories.open_classes import split_inside
from ...formats.patterns import Side, Slot
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary

# A word that no text has, which takes the place of each slot while a pattern goes through the tokeniser.
_STAND_IN = "qxzlabelzxq"
# A word with punctuation around it, such as `(l'eau),`.
_PUNCTUATED_WORD = re.compile(
    r"""
    (\W*)                  # the punctuation before it
    (\w+ (?:[-'’]\w+)*)    # the word, which may have hyphens and apostrophes inside
    (\W*)                  # the punctuation after it
    """,
    re.VERBOSE,
)


def _words_in(sides: Iterable[Side]) -> set[str]:
    """Return the words, as split at blanks, in the text of some patterns."""
    texts = [part for side in sides for part in side if isinstance(part, str)]
    return {word for text in texts for word in text.split()}


def _split_around_slots(tokenizer: Tokenizer, side: Side, padding: str) -> list[str | Slot] | None:
    """Return a side's tokens and slots, or None if the tokeniser joined a slot to its neighbour.

    `padding` is put on both sides of each slot first.
    """
    text = "".join(part if isinstance(part, str) else padding + _STAND_IN + padding for part in side)
    tokens: list[str | Slot] = list(split_inside(tokenizer, text))
    slots_left = [part for part in side if isinstance(part, Slot)]
    if not slots_left:
        return tokens
    stand_in_tokens = tokenizer.split(_STAND_IN)  # There are several if the tokens are letters or pieces.
    start = 0
    while slots_left and start < len(tokens):
        end = start + len(stand_in_tokens)
        if tokens[start:end] == stand_in_tokens:
            tokens[start:end] = [slots_left.pop(0)]
        start += 1
    return None if slots_left else tokens


class PatternTokenizer:
    """Cuts patterns as one side of the corpus is cut, given that side's tokeniser and vocabulary."""

    def __init__(self, tokenizer: Tokenizer, vocabulary: Vocabulary) -> None:
        self._tokenizer = tokenizer
        self._corpus_words = set(vocabulary.ids)
        self._lowercase_corpus_words = {word.lower() for word in self._corpus_words}
        self._lowercases = False

    def count_known_words(self, sides: Iterable[Side]) -> int:
        """Return how many different words of some patterns the corpus has, whatever their case."""
        words = {word.lower() for word in _words_in(sides)}
        return len(words & self._lowercase_corpus_words)

    def detect_lowercasing(self, sides: Iterable[Side]) -> None:
        """Find out whether the corpus was lower-cased, so that `split` must do the same to patterns.

        It was if it has no capitals at all, and has in lower case some word that these patterns capitalise.
        """
        has_no_capitals = self._lowercase_corpus_words == self._corpus_words
        capitalised = [word for word in _words_in(sides) if len(word) > 1 and word.istitle()]
        self._lowercases = has_no_capitals and any(word.lower() in self._corpus_words for word in capitalised)

    def _split_off_punctuation(self, token: str) -> list[str]:
        """Take the punctuation off a token that was only cut at blanks, if the corpus has each mark as a token."""
        if self._tokenizer.mode != "none" or token in self._corpus_words:
            return [token]
        match = _PUNCTUATED_WORD.fullmatch(token)
        if not match:
            return [token]
        before, word, after = match.groups()
        if not self._corpus_words.issuperset(before + after):
            return [token]
        return [*before, word, *after]

    def split(self, side: Side) -> list[str | Slot]:
        """Return the tokens and slots of one side of a pattern."""
        parts = _split_around_slots(self._tokenizer, side, padding="")
        if not parts:  # A slot was joined to its neighbour, so blanks are put round each to keep it apart.
            parts = _split_around_slots(self._tokenizer, side, padding=" ")
        tokens: list[str | Slot] = []
        for part in parts or []:
            if isinstance(part, Slot):
                tokens.append(part)
            else:
                tokens += self._split_off_punctuation(part.lower() if self._lowercases else part)
        return tokens
