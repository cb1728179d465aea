"""The arcs of a translation lattice, each cut into the chain of the network's arcs that training would have made."""

import numpy as np

from ....arrays.jit import inline, kernel
from ....arrays.ragged import Ragged
from ....transducer import BACK, FIRST_SYMBOL, Symbols
from ....vocabulary import EOS
from .arcs import INSERTED, JOINED, NOTHING, START


@inline
def _write(words: np.ndarray, out: np.ndarray, first: int, used: int) -> int:
    """As `arcs_of_symbol`, for the symbol that reads the places of arcs `first` to `used`. Returns the arcs used."""
    place, used = (out[used - 1, 0], used - 1) if used > first else (np.int32(INSERTED), used)
    for k in range(max(words.size, 1)):
        out[used + k, 0], out[used + k, 1] = place, words[k] if words.size else NOTHING
    return used + max(words.size, 1)


@inline
def _cut(
    alphabet: Symbols, symbols: np.ndarray, unread: np.ndarray, start: int, words: np.ndarray, out: np.ndarray
) -> int:
    """Write the arcs of a phrase's symbols, and return how many; 0 if they do not spell the phrase."""
    source, target = alphabet
    used = at = read = written = np.int64(0)
    for symbol in symbols:
        at = np.int64(0) if symbol == BACK else at
        first = used
        if symbol < FIRST_SYMBOL:
            continue
        for word in source.values[source.offsets[symbol] : source.offsets[symbol + 1]]:
            tried = 0
            while tried < unread.size and unread[at] != word:
                at, tried = (at + 1) % unread.size, tried + 1
            if tried == unread.size:
                return 0
            unread[at], out[used, 0], out[used, 1] = -1, start + 1 + at, JOINED
            used, read = used + 1, read + 1
        count = target.offsets[symbol + 1] - target.offsets[symbol]
        used = _write(words[written : written + count], out, first, used)
        written = written + count
    return used if read == unread.size and written == words.size else 0  # type: ignore[return-value]


@kernel
def _chains(alphabet: Symbols, source: np.ndarray, steps: tuple, unread: np.ndarray, out: tuple) -> None:
    (spans, symbols, phrases), (offsets, arcs) = steps, out
    offsets[0] = 0
    for step in range(spans.shape[0]):
        (start, end), own = spans[step], arcs[offsets[step] :]
        words = phrases.values[phrases.offsets[step] : phrases.offsets[step + 1]]
        if words.size and words[-1] == EOS:
            own[0, 0], own[0, 1], offsets[step + 1] = source.size + 1, START, offsets[step] + 1
            continue
        for k in range(end - start):
            unread[k] = source[start + k]
        spelt = symbols.values[symbols.offsets[step] : symbols.offsets[step + 1]]
        used = _cut(alphabet, spelt, unread[: end - start], start, words, own)
        if not used:
            for k in range(end - start):
                own[k, 0], own[k, 1] = start + 1 + k, JOINED
            used = _write(words, own, np.int64(0), np.int64(end - start))
        offsets[step + 1] = offsets[step] + used


def chains_of(
    alphabet: Symbols, source: np.ndarray, spans: np.ndarray, symbols: Ragged, phrases: Ragged
) -> tuple[np.ndarray, np.ndarray]:
    """Where the arcs of each step start, and the arcs as int32[n, 2], for steps over the words `source`.

    A step reads a span and writes a phrase, which is `EOS` for the last. One that its `symbols` do not spell,
    such as an unknown word or a term of a glossary, is one symbol.
    """
    room = int((spans[:, 1] - spans[:, 0]).sum()) + len(symbols.values) + len(phrases.values) + len(spans)
    out = np.empty(len(spans) + 1, np.int64), np.empty((room, 2), np.int32)
    _chains(alphabet, source, (spans, symbols, phrases), np.empty_like(source), out)
    return out
