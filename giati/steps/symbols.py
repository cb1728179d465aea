"""Extended symbols and strings of them, spelled out in words for a researcher to read and to write.

An *extended symbol* is a pair of some source words and the target words that translate them. Training holds them as
ids in arrays, and they are spelled only when they are looked at.
"""

import functools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..drawing.links import draw_links
from ..drawing.markup import Markup, tag
from ..drawing.tokens import phrase
from ..errors import InputError
from ..formats.records import quote_value
from ..system.wording import counted
from ..text.tokenization import split_blanks
from ..transducer import FIRST_SYMBOL, Symbols
from ..vocabulary import Vocabulary
from .pickling import picklable
from .printing import abridged_listing

_MAX_DRAWN_STRINGS = 10  # in a notebook


class Symbol(NamedTuple):
    """An extended symbol: the tokens that it reads, and those that it writes."""

    source: tuple[str, ...]
    target: tuple[str, ...]

    @property
    def usable(self) -> bool:
        """Whether a translation may be made with it."""
        return True

    def __str__(self) -> str:
        return f"({phrase(self.source)}, {phrase(self.target)})"


class UnusableSymbol(Symbol):
    """A symbol that looks like the work of a bad alignment. It has a probability, but the search does not take it.

    It equals the plain symbol of the same words. The mark is on the symbol, so that any copy of an arc keeps it.
    """

    __slots__ = ()

    @property
    def usable(self) -> bool:
        return False


_UNKNOWN_WORD = "<unknown word>"  # No token of a text has a blank.
# The symbol that copies a word which no other symbol reads alone.
UNKNOWN = Symbol((_UNKNOWN_WORD,), (_UNKNOWN_WORD,))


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
    if isinstance(value, UnusableSymbol):
        return value
    try:
        source, target = map(_as_tokens, value)
    except (TypeError, ValueError):
        return None
    if (source, target) == UNKNOWN:
        return UNKNOWN
    return Symbol(source, target) if _are_tokens(source + target) else None


def as_words(value: Any, place: str) -> tuple[str, ...]:
    """Return a user's string or sequence of tokens as a tuple. Otherwise raise an InputError that names `place`."""
    if isinstance(value, Iterable):
        words = _as_tokens(value)
        if _are_tokens(words):
            return words
    raise InputError(f"{place}: {quote_value(value)} is not words. Give a string, or a sequence of tokens.")


def as_string(value: Any, place: str) -> list[Symbol]:
    """Return a user's string of symbols as a list. Otherwise raise an InputError that begins with `place`."""
    is_sequence = isinstance(value, Iterable) and not isinstance(value, str)
    items = value if is_sequence else [value]  # `as_symbol` will then refuse it by name.
    return [as_symbol(item, place) for item in items]


def _as_tokens(half: Any) -> tuple[str, ...]:
    if not isinstance(half, str):
        return tuple(half)
    return (half,) if half == _UNKNOWN_WORD else tuple(split_blanks(half))


def _are_tokens(values: Iterable[Any]) -> bool:
    """Return whether all the values are strings that are not empty and hold no blank."""
    return all(isinstance(value, str) and split_blanks(value) == [value] for value in values)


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

    def __reduce__(self) -> tuple:
        return SymbolStrings, (picklable(self._job), self._labelled)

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
        return f"<{counted(len(self), 'string')} over {counted(symbol_count, 'extended symbol')}>"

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
