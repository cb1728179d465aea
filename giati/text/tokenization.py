"""What a tokenizer is, and the two that learn nothing."""

import unicodedata
from collections.abc import Sequence
from typing import Any, Protocol

# What the label of a category starts with. No token holds a tab, so no word of any text is taken for a label.
MARK = "\t"


class Tokenizer(Protocol):
    mode: str

    def split(self, text: str) -> list[str]:
        """Tokens that are never empty and hold no ASCII blank."""

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        """The text of `tokens`. `source` is the raw line they translate, whose case they follow."""

    def state(self) -> dict[str, Any]:
        """JSON data for `load_tokenizer`."""


def split_blanks(text: str) -> list[str]:
    """Split at spaces, tabs, CR and LF only; `str.split` also splits at no-break spaces and more."""
    if text.isprintable():  # then the space is its only white space
        return text.split()
    return list(filter(None, text.replace("\t", " ").replace("\r", " ").replace("\n", " ").split(" ")))


class BlankTokenizer:
    """For text that is tokenised already."""

    mode = "none"
    split = staticmethod(split_blanks)

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return " ".join(tokens)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode}


class CharacterTokenizer:
    """One token for each code point of the NFC form. A space is ▁, and a literal ▁ is doubled."""

    mode = "chars"
    _TOKENS = {" ": "▁", "▁": "▁▁"}
    _CHARACTERS = {token: character for character, token in _TOKENS.items()}

    def split(self, text: str) -> list[str]:
        text = unicodedata.normalize("NFC", " ".join(split_blanks(text)))
        return [self._TOKENS.get(character, character) for character in text]

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return "".join(self._CHARACTERS.get(token, token) for token in tokens)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode}
