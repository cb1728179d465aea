"""The feature "origins" of a g2p model: whether the parts of a spelling fit one kind of word.

The words of a list may come from several languages, each with its own habits. A name that begins with `sch` more
likely ends in `mann` than in `mane`, and an n-gram sees too few letters to know that. So training sorts the words into
a few *origins*, without being told what they are, and gives each origin probabilities of its own.

A *symbol* is a source letter with the target letters that it writes. An *event* is a letter or a symbol in a context.
There are four *views* of a spelling, each with its own events and its own origins. The feature sums their scores.

    view            event            context
    choices         a symbol         the source letter that it reads
    symbol_pairs    a symbol         the symbol before it
    letter_pairs    a target letter  the letter before it
    letter_triples  a target letter  the two letters before it
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import search_sorted
from ...arrays.ragged import Ragged
from ...transducer import Symbols
from ...vocabulary import BOS, EOS

# A model has an `OriginModel` for each view, under the view's name.
VIEWS = ("choices", "symbol_pairs", "letter_pairs", "letter_triples")


class Events(NamedTuple):
    """The events of some words, end to end. Every word has at least one, for its end.

    contexts  int64[occurrences]  identifies the event's context
    keys      int64[occurrences]  identifies the event: equal events have equal keys
    offsets   int64[words + 1]    where each word's events start
    """

    contexts: np.ndarray
    keys: np.ndarray
    offsets: np.ndarray


def events_by_view(strings: Ragged, symbols: Symbols) -> dict[str, Events]:
    """Return the events of strings of `symbols`, in each of the `VIEWS`."""
    letters = strings.expanded(symbols.target)
    symbol_count = symbols.source.rows
    letter_count = int(symbols.target.values.max(initial=EOS)) + 1
    symbol_pairs = _ngrams(strings, 2, symbol_count)

    # A choice is a symbol in the context of the source letter that it reads.
    letter_read = np.full(symbol_count, EOS, np.int64)
    letter_read[symbols.source.row_of_values()] = symbols.source.values
    chosen = symbol_pairs.keys % symbol_count  # The second of each pair: every symbol in turn, and each word's end.
    choices = Events(letter_read[chosen], chosen, symbol_pairs.offsets)

    views = (choices, symbol_pairs, _ngrams(letters, 2, letter_count), _ngrams(letters, 3, letter_count))
    return dict(zip(VIEWS, views, strict=True))


def _ngrams(words: Ragged, order: int, token_count: int) -> Events:
    """Return each token of the words, and each word's end, in the context of the `order` - 1 tokens before it."""
    tokens = np.insert(words.values.astype(np.int64), words.offsets[1:], EOS)
    offsets = words.offsets + np.arange(words.rows + 1)
    places_in_word = np.arange(len(tokens)) - np.repeat(offsets[:-1], np.diff(offsets))
    contexts = np.zeros_like(tokens)
    for distance in range(1, order):
        earlier = np.where(places_in_word >= distance, np.roll(tokens, distance), BOS)
        contexts = contexts * token_count + earlier
    return Events(contexts, contexts * token_count + tokens, offsets)


class OriginModel(NamedTuple):
    """What each origin makes of the events of one view. The names of the fields are part of the model file.

    How words are clustered into origins depends on a random start. So several *clusterings* are kept, and their scores
    are averaged.

    keys        int64[distinct events], in rising order
    log_ratios  float16[distinct events + 1, clusterings, origins]: the log of how much likelier an event is in an
                origin than in the whole list. The last row has zeros, for any other event.
    log_shares  float32[clusterings, origins]: the log of each origin's share of the words
    """

    keys: np.ndarray
    log_ratios: np.ndarray
    log_shares: np.ndarray

    def score(self, events: Events) -> np.ndarray:
        """Return, for each word, the log of how much likelier it is with origins than without."""
        rows = search_sorted(self.keys, events.keys)  # An event that the model lacks gets -1, which is the last row.
        by_origin = np.add.reduceat(self.log_ratios[rows].astype(np.float32), events.offsets[:-1]) + self.log_shares
        return log_sum(by_origin).mean(axis=1)


def log_sum(logs: np.ndarray) -> np.ndarray:
    """Return the log of the sum of some values, given their logs along the last axis."""
    highest = logs.max(axis=-1)
    return highest + np.log(np.exp(logs - highest[..., None]).sum(axis=-1))
