"""The interface of every tokenizer, and the two tokenizers that learn nothing from a corpus."""

import unicodedata
from collections.abc import Sequence
from typing import Any, Protocol

# What the label of a category, such as a date or a name, starts with when it stands among tokens. No token holds a
# tab, so no word of any text is taken for a label.
CATEGORY_PREFIX = "\t"


class Tokenizer(Protocol):
    """Cuts text of one language into tokens, and joins tokens into text. A model has one for each side."""

    # The name by which `load_tokenizer` knows its class.
    mode: str

    def split(self, text: str) -> list[str]:
        """Return the tokens of a line. They are never empty and hold no ASCII blank."""

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        """Return the text of `tokens`. `source` is the raw line that they translate, whose case they follow."""

    def state(self) -> dict[str, Any]:
        """Return the JSON data from which `load_tokenizer` makes it again. Its keys are part of the model file."""


def split_blanks(text: str) -> list[str]:
    """Split at spaces, tabs, CR and LF only; `str.split` also splits at no-break spaces and more."""
    if text.isprintable():  # Then the space is its only white space, and the quicker method will do.
        return text.split()
    with_spaces = text.replace("\t", " ").replace("\r", " ").replace("\n", " ")
    return list(filter(None, with_spaces.split(" ")))


class BlankTokenizer:
    """Splits at blanks and changes nothing else, for text that is tokenised already."""

    mode = "none"
    split = staticmethod(split_blanks)

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return " ".join(tokens)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode}


class CharacterTokenizer:
    """Makes one token of each code point of the NFC form. A space becomes ▁, and a literal ▁ is doubled."""

    mode = "chars"
    _TOKENS = {" ": "▁", "▁": "▁▁"}
    _CHARACTERS = {token: character for character, token in _TOKENS.items()}

    def split(self, text: str) -> list[str]:
        single_spaced = " ".join(split_blanks(text))
        characters = unicodedata.normalize("NFC", single_spaced)
        return [self._TOKENS.get(character, character) for character in characters]

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return "".join(self._CHARACTERS.get(token, token) for token in tokens)

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode}
