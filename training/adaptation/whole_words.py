"""Grouping a sentence's tokens into whole words, by which a new pair is aligned.

A model's tokens may be pieces of words or, in a script without spaces, single characters. One pair is too little to
align those, so they are aligned as words, and each token gets its word's links.
"""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import regex

from ...text.pretokenizer import UNSPACED, without_glue
from ...text.units import JOIN

_KATAKANA = regex.compile(r"[\p{Katakana}ー]")
_HIRAGANA = regex.compile(r"\p{Hiragana}")
_ONE_CHARACTER = regex.compile(r"\X")


class WholeWords(NamedTuple):
    """A sentence's `tokens`, the `words` that they make, and for each word the `places` of its tokens."""

    tokens: Sequence[str]
    words: list[str]
    places: list[range]

    def tokens_of(self, word_numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.tokens[place] for number in word_numbers for place in self.places[number])


class WordGrouper(NamedTuple):
    """Groups the tokens of one language, which its tokenizer may have cut `by_character`."""

    by_character: bool = False

    @staticmethod
    def for_tokenizer(state: Mapping[str, Any]) -> "WordGrouper":
        """Return the grouper for a tokenizer, given its saved state."""
        return WordGrouper(state.get("conventions", {}).get("by_character", False))

    def group(self, tokens: Sequence[str], unexplained: Collection[int] = ()) -> WholeWords:
        """Join pieces into words, and so too a run of katakana, which spells one borrowed word.

        A run of one script's characters at `unexplained` places is joined as well. It is probably one new word, and
        must not be shared out among its neighbours.
        """
        starts = []
        previous_script = None
        for place, token in enumerate(tokens):
            script = _script_of(token) if self.by_character else None
            if script is not _KATAKANA and place not in unexplained:
                script = None
            continues = token.startswith(JOIN) or (script is not None and script is previous_script)
            if place == 0 or not continues:
                starts.append(place)
            previous_script = script
        places = [range(start, end) for start, end in itertools.pairwise([*starts, len(tokens)])]
        words = ["".join(tokens[place].removeprefix(JOIN) for place in span) for span in places]
        return WholeWords(tokens, words, places)


def _script_of(token: str) -> regex.Pattern | None:
    """Return the pattern of a token's script if it is one character of a script without spaces, and else None."""
    text = without_glue(token)
    if text.isascii() or not _ONE_CHARACTER.fullmatch(text):
        return None
    return next((script for script in (_KATAKANA, _HIRAGANA, UNSPACED) if script.match(text)), None)
