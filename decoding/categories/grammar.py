"""Patterns as arrays of ids, in a prefix tree over their sources."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pair_map
from ...arrays.ragged import Ragged, offsets_of
from ...phrase_table import index_phrases
from ...text.tokenization import MARK

MEMORY = "@memory"


def label_token(name: str, twin: int = 0) -> str:
    """A label as a word. Twins tell apart two of the same label that change places."""
    return MARK + name + (f"{MARK}{twin + 1}" if twin else "")


def class_token(index: int) -> str:
    """What the pattern of an open class reads."""
    return f"{MARK}/{index}"


def is_public(name: str) -> bool:
    """Other labels are only parts of larger patterns."""
    return not name.startswith("_")


class Patterns(NamedTuple):
    """
    labels  int32[patterns]     the label's place in the cascade; a pattern uses none that comes later
    source  one row a pattern   source ids of words and labels
    target  one row a pattern   target ids, and ~k for the translation of the source's element k
    scores  float64[patterns]   benefits: higher is better
    """

    labels: np.ndarray
    source: Ragged
    target: Ragged
    scores: np.ndarray

    def take(self, rows: np.ndarray) -> "Patterns":
        return Patterns(self.labels[rows], self.source.take(rows), self.target.take(rows), self.scores[rows])


class Grammar(NamedTuple):
    """Node n of `trie`, a hash table of (node, word, next node), ends patterns `first[n]` to `first[n + 1]`.

    The best come first. `symbols` holds the source id of each label.
    """

    patterns: Patterns
    trie: np.ndarray
    first: np.ndarray
    symbols: np.ndarray


def index_patterns(patterns: Patterns, symbols: np.ndarray) -> tuple[Grammar, np.ndarray]:
    """The grammar, and for each of its patterns the row in `patterns`."""
    links, node = index_phrases(patterns.source)
    trie = pair_map(*links, np.zeros(len(links.word)))
    order = np.lexsort((-patterns.scores, patterns.labels, node))
    return Grammar(patterns.take(order), trie, offsets_of(np.bincount(node, minlength=1)), symbols), order
