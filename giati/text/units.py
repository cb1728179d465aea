"""Units below the word: a tokenizer that cuts the words of another into pieces or letters."""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import regex

from .pretokenizer import GLUE
from .tokenization import Tokenizer

# A piece that continues a word starts with this. A word tokenizer puts at most one mark on a side.
JOIN = 2 * GLUE
# What a word's first letter starts with in the merges.
START = "^"
# Words with a digit or a stand-in, addresses and marks stay whole, and so does a run of over 500 letters.
_WORD = regex.compile(
    r"(?![\U00013000-\U000133ff])\p{L}(?:(?![\U00013000-\U000133ff])[-\p{L}\p{M}'’\u200c\u200d]){0,499}"
)
_LETTER = regex.compile(r".\p{M}*")
_CACHE = 1 << 17  # words


def is_spelt(token: str) -> bool:
    """Whether a token is a word of letters, and so has parts."""
    return bool(_WORD.fullmatch(token))


def letters_of(word: str) -> list[str]:
    """The letters of a word, each with its accents."""
    return list(word) if word.isascii() else _LETTER.findall(word)


def merged_forms(letters: Sequence[str]) -> list[str]:
    """A word's letters as merges name them. Case plays no part, so that a word is cut alike however it is written."""
    return [START + letters[0].lower(), *map(str.lower, letters[1:])]


def whole_words(tokens: Sequence[str]) -> Sequence[str]:
    """The tokens with the pieces of each word joined."""
    text = " ".join(tokens)
    return text.replace(" " + JOIN, "").removeprefix(JOIN).split(" ") if JOIN in text else tokens


class PieceCutter:
    """Byte-pair encoding (Sennrich et al. 2016): the first of the `merges` that applies joins two neighbours."""

    def __init__(self, merges: Sequence[tuple[str, str]]) -> None:
        self.merges = list(merges)
        self._ranks = {pair: rank for rank, pair in enumerate(self.merges)}

    def cut(self, token: str) -> list[str]:
        if not is_spelt(token):
            return [token]
        pieces = letters_of(token)
        never = len(self.merges)
        forms = merged_forms(pieces)
        while len(forms) > 1:
            ranks = list(map(self._ranks.get, itertools.pairwise(forms), itertools.repeat(never)))
            if (first := min(ranks)) == never:
                break
            k = ranks.index(first)
            forms[k : k + 2], pieces[k : k + 2] = [forms[k] + forms[k + 1]], [pieces[k] + pieces[k + 1]]
        return pieces


class UnitTokenizer:
    """The tokens of `words`, cut by `merges`. With no merges the units are letters, and with None they stay words."""

    def __init__(self, words: Tokenizer, merges: Sequence[tuple[str, str]] | None) -> None:
        self.words, self.mode, self._merges = words, words.mode, merges
        self._cutter = PieceCutter(merges or ())
        self.units = functools.lru_cache(_CACHE)(self._units)

    def __reduce__(self) -> tuple[Any, ...]:
        return UnitTokenizer, (self.words, self._merges)

    @classmethod
    def load(cls, words: Tokenizer, merges: str | None) -> "UnitTokenizer":
        parts = (merges or "").split()
        return cls(words, None if merges is None else list(zip(parts[::2], parts[1::2], strict=True)))

    def _units(self, word: str) -> list[str]:
        first, *rest = [word] if self._merges is None else self._cutter.cut(word)
        return [first, *(JOIN + piece for piece in rest)]

    def cut(self, words: Sequence[str]) -> list[str]:
        return list(itertools.chain.from_iterable(map(self.units, words)))

    def split(self, text: str) -> list[str]:
        return self.cut(self.words.split(text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return self.words.join(whole_words(tokens), source)

    def state(self) -> dict[str, Any]:
        merges = None if self._merges is None else " ".join(itertools.chain.from_iterable(self._merges))
        return self.words.state() | {"merges": merges}


def unit_of(state: dict[str, Any]) -> str:
    """What the tokenizer with this state cuts text into."""
    return "words" if state.get("merges") is None else "pieces" if state["merges"] else "letters"
