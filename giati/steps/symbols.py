"""Extended symbols and strings of them, spelled out in words for a researcher to read and to write.

An *extended symbol* is a pair of some source words and the target words that translate them. Training holds them as
ids in arrays, and they are spelled only when they are looked at.
"""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..drawing.links import draw_links
from ..drawing.markup import Markup, tag
from ..drawing.tokens import phrase
from ..errors import InputError
from ..formats.records import quote_value
from ..text.tokenization import split_blanks
from ..transducer import FIRST_SYMBOL, Symbols
from ..vocabulary import Vocabulary
from .printing import abridged_listing

_MAX_DRAWN_STRINGS = 10  # in a notebook


class Symbol(NamedTuple):
    """An extended symbol: the tokens that it reads, and those that it writes."""

    source: tuple[str, ...]
    target: tuple[str, ...]

    def __str__(self) -> str:
        return f"({phrase(self.source)}, {phrase(self.target)})"


def as_symbol(value: Any, place: str) -> Symbol:
    """Make a symbol from a user's pair (source, target). Each half is a sequence of tokens, or a string of them.

    Anything else raises an InputError that begins with `place`. So does a symbol that reads no word, since a search
    could take it again and again without moving on.
    """
    symbol = _parse_symbol(value)
    if symbol is None:
        raise InputError(f"{place}: {quote_value(value)} is not a symbol. Give (source words, target words).")
    if not symbol.source:
        raise InputError(f"{place}: the symbol {symbol} reads no word. Join it to a neighbour.")
    return symbol


def _parse_symbol(value: Any) -> Symbol | None:
    """Return the symbol that a user's value stands for, or None if it is not a pair of sequences of tokens."""
    if isinstance(value, str):  # One of two letters would unpack as a pair.
        return None
    try:
        source, target = value
        symbol = Symbol(_as_tokens(source), _as_tokens(target))
        # A token must not be empty or hold a blank.
        are_tokens = all(split_blanks(token) == [token] for token in symbol.source + symbol.target)
    except (TypeError, ValueError, AttributeError):
        return None
    return symbol if are_tokens else None


def _as_tokens(half: Any) -> tuple[str, ...]:
    return tuple(split_blanks(half) if isinstance(half, str) else half)


def spell_symbols(symbols: Symbols, vocabularies: Sequence[Vocabulary]) -> list[Symbol]:
    """Turn symbols of word ids into symbols of words, with the source's and the target's vocabulary."""
    source_vocabulary, target_vocabulary = vocabularies
    return [
        Symbol(tuple(source_vocabulary.spell(source_ids)), tuple(target_vocabulary.spell(target_ids)))
        for source_ids, target_ids in zip(symbols.source.lists(), symbols.target.lists(), strict=True)
    ]


class SymbolStrings(Sequence[tuple[Symbol, ...]]):
    """What `label` returns: each sentence pair as a tuple of symbols.

    It keeps the state of the training, its `job`, and the `labelled` arrays, for `infer` to go on from.
    """

    def __init__(self, job: Any, labelled: Any) -> None:
        self._job = job
        self._labelled = labelled

    @functools.cached_property
    def _alphabet(self) -> list[Symbol]:
        """Every distinct symbol, by id."""
        return spell_symbols(self._labelled.alphabet, self._job.vocabularies)

    def __len__(self) -> int:
        return self._labelled.strings.rows

    def __getitem__(self, index: Any) -> Any:
        """Return one string, or a list of them for a slice."""
        # Indexing a range resolves negative numbers and slices, and raises IndexError, as a list would.
        selected = range(len(self))[index]
        if isinstance(selected, range):
            return [self[row] for row in selected]
        return tuple(self._alphabet[symbol_id] for symbol_id in self._labelled.strings.row(selected))

    def __repr__(self) -> str:
        # The ids before `FIRST_SYMBOL` are reserved, and have no words.
        symbol_count = self._labelled.alphabet.source.rows - FIRST_SYMBOL
        return f"<{len(self):,} strings over {symbol_count:,} extended symbols>"

    def __str__(self) -> str:
        lines = (" ".join(map(str, string)) for string in self)
        return abridged_listing(repr(self), lines, len(self))

    def _repr_html_(self) -> Markup:
        """Draw the first few strings in a notebook."""
        drawings = [_draw_string(string) for string in self[:_MAX_DRAWN_STRINGS]]
        return tag("div", tag("p", repr(self)), *drawings)


def _draw_string(string: Sequence[Symbol]) -> Markup:
    """Draw a string as two rows of phrases, with a line between the two halves of each symbol."""
    sources = [phrase(symbol.source) for symbol in string]
    targets = [phrase(symbol.target) for symbol in string]
    links = [(k, k) for k in range(len(string))]
    return tag("p", draw_links(sources, targets, links))
