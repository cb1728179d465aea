"""A sentence's tokens as the words that a new pair is aligned by."""

import functools
import itertools
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import regex

from ...text.pretokenizer import UNSPACED, bare
from ...text.units import JOIN

_KATAKANA = regex.compile(r"[\p{Katakana}ー]")
_HIRAGANA = regex.compile(r"\p{Hiragana}")


def _script(token: str) -> regex.Pattern | None:
    """The pattern of a token that is one character of a script without spaces."""
    if (text := bare(token)).isascii() or not regex.fullmatch(r"\X", text):
        return None
    return next((script for script in (_KATAKANA, _HIRAGANA, UNSPACED) if script.match(text)), None)


class Words:
    """Tokens as whole `words`. Each has its `places` among the tokens.

    Pieces are joined. In a text that was cut `by_character`, so is a run of katakana, and a run of one script's
    characters at `loose` places: a word that nothing accounts for must not be shared out among its neighbours.
    """

    def __init__(self, tokens: Sequence[str], by_character: bool = False, loose: Collection[int] = ()) -> None:
        scripts = list(map(_script, tokens)) if by_character else [None] * len(tokens)
        runs = [script if script is _KATAKANA or k in loose else None for k, script in enumerate(scripts)]
        starts = [
            k
            for k, token in enumerate(tokens)
            if not k or not (token.startswith(JOIN) or (runs[k] and runs[k] is runs[k - 1]))
        ]
        self.tokens = tokens
        self.places = list(itertools.starmap(range, itertools.pairwise([*starts, len(tokens)])))
        self.words = ["".join(token.removeprefix(JOIN) for token in self.of([k])) for k in range(len(starts))]

    def of(self, numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.tokens[place] for number in numbers for place in self.places[number])


def words_of(tokenizer_state: Mapping[str, Any]) -> Callable[..., Words]:
    conventions = tokenizer_state.get("conventions", {})
    return functools.partial(Words, by_character=conventions.get("by_character", False))
