"""Step 3, inverse labelling: an automaton over extended symbols, read as a transducer for Pr(s, t)."""

from typing import NamedTuple

import numpy as np

from .arrays.hashing import pack, pair_map, unpack
from .arrays.ragged import Ragged
from .automaton import UNIT, Automaton, masks_of
from .modelfile import Contents
from .phrase_table import PhraseTable
from .streams import get_streams

# Symbol ids after BOS, EOS and UNK. Only unfolded strings use them: a move over unread source words, and back.
FORWARD, BACK = 3, 4
FIRST_SYMBOL = 5


class Symbols(NamedTuple):
    """The source and target words of each extended symbol. The rows before `FIRST_SYMBOL` are empty."""

    source: Ragged
    target: Ragged

    def keys(self) -> np.ndarray:
        """A 64-bit hash that stands for each symbol."""
        return self.target.hashes(self.source.hashes())

    def take(self, rows: np.ndarray) -> "Symbols":
        return Symbols(self.source.take(rows), self.target.take(rows))

    @staticmethod
    def join(parts: "list[Symbols]") -> "Symbols":
        return Symbols(*map(Ragged.join, zip(*parts, strict=True)))


class ArcIndex(NamedTuple):
    """A plain transducer's arcs by state, source phrase and then cost, so that a scan stops at the beam's edge.

    groups  int32[n, 4]     hash table of (state, phrase, first arc, end arc)
    arcs    int32[arcs, 3]  table entry, cost and next state
    masks   int32[states]   bit p % 32 is set where the state has a group for phrase p
    """

    groups: np.ndarray
    arcs: np.ndarray
    masks: np.ndarray


class Transducer(NamedTuple):
    """An `automaton` over the ids of `symbols`. The `table` lists those that the search may take, by what they read."""

    automaton: Automaton
    symbols: Symbols
    table: PhraseTable
    index: ArcIndex  # type: ignore[assignment]


def inverse_label(
    automaton: Automaton, symbols: Symbols, table: PhraseTable, word_bonus: float = 0, symbol_bonus: float = 0
) -> Transducer:
    """Each arc of a symbol in `table` now reads its source phrase and writes its target.

    The bonuses, for each word written and each symbol, are taken off the costs.
    """
    entry_of = np.full(len(automaton.root), -1, np.int32)
    entry_of[table.symbols.values] = np.arange(table.symbols.rows)
    arcs = automaton.arc_list()
    arcs[:, 1] = entry_of[arcs[:, 1]]
    arcs = arcs[arcs[:, 1] >= 0]
    bonus = (word_bonus * table.target.lengths + symbol_bonus)[arcs[:, 1]]
    arcs[:, 2] = np.clip(arcs[:, 2] - np.rint(bonus / UNIT), -(2**31) + 1, 2**31 - 1)
    keys = pack(arcs[:, 0], table.phrase_of_entries()[arcs[:, 1]])
    order = np.lexsort((arcs[:, 2], keys))
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    states, phrases = unpack(keys[starts])
    groups = pair_map(states, phrases, starts, np.append(starts[1:], len(keys)))
    index = ArcIndex(groups, np.ascontiguousarray(arcs[order, 1:]), masks_of(states, phrases, len(automaton.states)))
    return Transducer(automaton, symbols, table, index)


def _stored_parts(contents: Contents) -> tuple[Automaton, Symbols, PhraseTable]:
    return (
        get_streams(contents)["joint"].automaton,
        contents.get("symbols", Symbols),
        contents.get("table", PhraseTable),
    )


def transducer_of(contents: Contents) -> Transducer | None:
    """A model's transducer, as views of its arrays; None if its first pass is more than one transducer."""
    return Transducer(*_stored_parts(contents), contents.get("index", ArcIndex)) if contents.has("index") else None


def put_transducer(contents: Contents) -> None:
    """Inverse-label the model's joint automaton, with its word and phrase weights as the bonuses."""
    weights = contents.settings.weights
    contents.put("index", inverse_label(*_stored_parts(contents), weights["words"], weights["phrases"]).index)
