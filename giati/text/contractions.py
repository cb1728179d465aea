"""Reading a contraction as the word that it stands for.

A *contraction* is a word with an apostrophe in place of one of its inner letters, written onto the word before it, as
`not` is in `don't`. Training finds those that a model allows for (`training/checks/contractions.py`).
"""

import re
from collections.abc import Callable, Mapping, Sequence

from .stems import plain_word

# Letters, an apostrophe and more letters. It starts only where a word does, so that the time is linear.
_WORD_WITH_APOSTROPHE = re.compile(r"(?<![\w'’])[^\W\d_]+['’][^\W\d_]+(?![\w'’])")


class Contractions:
    """The contractions of one language. `words` has the word that each stands for, all in lower case."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self._words = words

    def _ending_of(self, word: str) -> str:
        """Return the contraction that a word in lower case ends in, or "" if there is none."""
        return next(filter(word.endswith, self._words), "")

    def word_at(self, tokens: Sequence[str], place: int) -> str:
        """Return the word whose contraction ends with this token, or "". It may begin in the token before."""
        word = plain_word(tokens[place])
        if place and word.startswith("'"):
            word = plain_word(tokens[place - 1]) + word
        return self._words.get(self._ending_of(word), "")

    def spell_out(self, text: str, is_known: Callable[[str], bool], keep: Callable[[str], bool]) -> str:
        """Return a text with each contraction as a word of its own, if the word before it `is_known`.

        So `don't` becomes `do not`, and `won't` stays, as does any word that the caller wants to `keep`. The text keeps
        its number of characters other than blanks, which `offsets.py` relies on.
        """

        def spelt_out(match: re.Match[str]) -> str:
            contraction = self._ending_of(plain_word(match[0]))
            head = match[0][: -len(contraction)]
            if not contraction or not head or not is_known(head) or keep(match[0]):
                return match[0]
            word = self._words[contraction]
            return f"{head} {word.upper() if match[0].isupper() else word}"

        return _WORD_WITH_APOSTROPHE.sub(spelt_out, text) if self._words else text
