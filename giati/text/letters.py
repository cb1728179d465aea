"""Cutting the two sides of a lexicon into letters or phones."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from .tokenization import BlankTokenizer, CharacterTokenizer, Tokenizer, split_blanks

# The number of a second pronunciation, as in read(2).
VARIANT = re.compile(r"(?<=[^ \t])\([0-9]+\)$")
_MAX_PHONE_LETTERS = 2.2
_MAX_PHONES = 2000


def is_spaced(texts: Sequence[str], *, closed: bool = False) -> bool:
    """Whether blanks separate phones rather than words: they are common, and what they separate is short.

    With `closed`, longer units count too if they come from a small set, as syllables do.
    """
    rows = list(map(split_blanks, texts[:: len(texts) // 5000 + 1]))
    units = [unit for row in rows for unit in row]
    if 4 * sum(len(row) > 1 for row in rows) <= len(rows):
        return False
    letters = sum(map(str.isalpha, unicodedata.normalize("NFD", "".join(units))))
    few = len(set(units)) <= min(len(units) / 20, _MAX_PHONES)
    return letters <= _MAX_PHONE_LETTERS * len(units) or (closed and few)


class LetterTokenizer(CharacterTokenizer):
    """One token for each code point of the NFD form, so that a new syllable or accented letter has known parts.

    Given the `known` letters of headwords, it drops a variant's number and reads other letters as the nearest known.
    """

    mode = "letters"

    def __init__(self, known: str = "") -> None:
        self._known = frozenset(known)

    def _nearest(self, letter: str) -> str:
        if letter in self._known:
            return letter
        plain = unicodedata.normalize("NFKD", letter)
        for form in (plain, plain.lower(), plain.upper(), plain.casefold()):
            if self._known.issuperset(form):
                return form
        return "" if unicodedata.combining(letter) else letter

    def split(self, text: str) -> list[str]:
        text = unicodedata.normalize("NFD", " ".join(split_blanks(text)))
        if self._known:
            text = VARIANT.sub("", text)
            text = text if self._known.issuperset(text) else "".join(map(self._nearest, text))
        return list(map(self._TOKENS.get, text, text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return unicodedata.normalize("NFC", super().join(tokens))

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode, "known": "".join(sorted(self._known))}


def lexicon_tokenizers(words: Sequence[str], targets: Sequence[str]) -> tuple[Tokenizer, Tokenizer]:
    """The tokenizers for the two sides of a whole lexicon."""
    known = unicodedata.normalize("NFD", "".join(VARIANT.sub("", word) for word in words))
    source: Tokenizer = BlankTokenizer() if is_spaced(words) else LetterTokenizer(known)
    return source, BlankTokenizer() if is_spaced(targets, closed=True) else LetterTokenizer()
