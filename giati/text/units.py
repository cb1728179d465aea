"""Cuts the words of another tokenizer into smaller *units*: pieces or letters.

Pieces come from byte-pair encoding (Sennrich et al. 2016), in which a *merge* is a rule that joins two neighbouring
pieces into one. `training/units` learns the merges.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import regex

from .pretokenizer import GLUE
from .tokenization import Tokenizer

# What a unit starts with if it continues a word. It is unambiguous, since a word tokenizer never doubles GLUE, which is
# its own sign for "no space here".
JOIN = 2 * GLUE
# What stands before a word's first letter in the merges, so that they tell a prefix from the same letters elsewhere.
START = "^"

# A word that may be cut. Words with a digit or a stand-in, addresses, marks and runs of over 500 letters stay whole.
# A *stand-in* is a character that takes the place of something else, such as a placeholder.
_WORD = regex.compile(
    r"""
    (?![\U00013000-\U000133ff]) \p{L}           # a letter, but none from the block of Egyptian hieroglyphs
    (?: (?![\U00013000-\U000133ff]) [-\p{L}\p{M}'’\u200c\u200d] ){0,499}
    """,
    regex.VERBOSE,
)
_LETTER_WITH_ACCENTS = regex.compile(r".\p{M}*")
# How many words a tokenizer remembers the units of.
_CACHE_SIZE = 1 << 17


def is_word_of_letters(token: str) -> bool:
    """Tell whether a token is a word of letters, which may be cut into units."""
    return bool(_WORD.fullmatch(token))


def letters_of(word: str) -> list[str]:
    """Return the letters of a word, each with its accents."""
    return list(word) if word.isascii() else _LETTER_WITH_ACCENTS.findall(word)


def merged_forms(letters: Sequence[str]) -> list[str]:
    """Return a word's letters as merges name them: in lower case, so that it is cut alike however it is written."""
    return [START + letters[0].lower(), *map(str.lower, letters[1:])]


def whole_words(tokens: Sequence[str]) -> Sequence[str]:
    """Return the tokens with the units of each word joined again."""
    text = " ".join(tokens)
    if JOIN not in text:
        return tokens
    joined = text.replace(" " + JOIN, "")
    return joined.removeprefix(JOIN).split(" ")  # A translation may start with a unit that continues nothing.


class PieceCutter:
    """Cuts words into pieces by a list of `merges`, of which the earlier are applied first."""

    def __init__(self, merges: Sequence[tuple[str, str]]) -> None:
        self.merges = list(merges)
        self._ranks = {pair: rank for rank, pair in enumerate(self.merges)}

    def cut(self, token: str) -> list[str]:
        """Return a token's pieces. Start from its letters, and apply the earliest merge that fits until none does."""
        if not is_word_of_letters(token):
            return [token]
        pieces = letters_of(token)
        forms = merged_forms(pieces)  # the same pieces as the merges name them
        # A rank after all the real ones, for two pieces that no merge joins.
        no_merge = len(self.merges)
        while len(forms) > 1:
            ranks = list(map(self._ranks.get, itertools.pairwise(forms), itertools.repeat(no_merge)))
            best_rank = min(ranks)
            if best_rank == no_merge:
                break
            k = ranks.index(best_rank)
            forms[k : k + 2] = [forms[k] + forms[k + 1]]
            pieces[k : k + 2] = [pieces[k] + pieces[k + 1]]
        return pieces


class UnitTokenizer:
    """A `Tokenizer` that cuts the tokens of the tokenizer `words` further, by `merges`.

    With an empty list of merges the units are letters, and with None they stay whole words.
    """

    def __init__(self, words: Tokenizer, merges: Sequence[tuple[str, str]] | None) -> None:
        self.words = words
        self.mode = words.mode
        self._merges = merges
        self._cutter = PieceCutter(merges or ())
        self.units = functools.lru_cache(_CACHE_SIZE)(self._cut_word)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the arguments, since the cache cannot be pickled."""
        return UnitTokenizer, (self.words, self._merges)

    @classmethod
    def load(cls, words: Tokenizer, merges: str | None) -> "UnitTokenizer":
        """Make one from the "merges" of its state, which has the two halves of each merge in turn."""
        halves = (merges or "").split()
        if merges is None:
            return cls(words, None)
        return cls(words, list(zip(halves[::2], halves[1::2], strict=True)))

    def _cut_word(self, word: str) -> list[str]:
        if self._merges is None:
            return [word]
        first, *rest = self._cutter.cut(word)
        return [first, *(JOIN + piece for piece in rest)]

    def cut(self, words: Sequence[str]) -> list[str]:
        """Return the units of words that are tokenised already."""
        return list(itertools.chain.from_iterable(map(self.units, words)))

    def split(self, text: str) -> list[str]:
        return self.cut(self.words.split(text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return self.words.join(whole_words(tokens), source)

    def state(self) -> dict[str, Any]:
        merges = None if self._merges is None else " ".join(itertools.chain.from_iterable(self._merges))
        return self.words.state() | {"merges": merges}


def unit_of(state: dict[str, Any]) -> str:
    """Return what the tokenizer with this state cuts text into: "words", "pieces" or "letters"."""
    merges = state.get("merges")
    if merges is None:
        return "words"
    return "pieces" if merges else "letters"
