"""Bilingual patterns as arrays of ids, indexed by a prefix tree over their sources.

A pattern has a label, which names its category, a source of words and other labels, and a target. In a vocabulary, a
label is a word that starts with `CATEGORY_PREFIX`, which no word of a text does.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pair_map
from ...arrays.ragged import Ragged, offsets_of
from ...phrase_table import index_phrases
from ...text.tokenization import CATEGORY_PREFIX

# The label of the patterns that are entries of the translation memory.
MEMORY = "@memory"


def label_token(name: str, twin: int = 0) -> str:
    """Return the word that stands for a label in a vocabulary.

    Where two equal labels change places in translation, one is given another `twin` number, and so another word.
    """
    if twin:
        return f"{CATEGORY_PREFIX}{name}{CATEGORY_PREFIX}{twin + 1}"
    return CATEGORY_PREFIX + name


def class_token(index: int) -> str:
    """Return the word that stands for a match of an open class (a regular expression), which its pattern reads."""
    return f"{CATEGORY_PREFIX}/{index}"


def is_public(name: str) -> bool:
    """Return whether a label's matches may be used by themselves. The others are only parts of larger patterns."""
    return not name.startswith("_")


class Patterns(NamedTuple):
    """A list of patterns. The names of the fields are part of the model file.

    labels  int32[patterns]     the number of its label; a pattern reads no label with a higher number
    source  one row a pattern   source ids of words and labels
    target  one row a pattern   target ids, and ~k (that is, -k - 1) for the translation of the source's element k
    scores  float64[patterns]   higher is better
    """

    labels: np.ndarray
    source: Ragged
    target: Ragged
    scores: np.ndarray

    def take(self, rows: np.ndarray) -> "Patterns":
        return Patterns(self.labels[rows], self.source.take(rows), self.target.take(rows), self.scores[rows])


class Grammar(NamedTuple):
    """Patterns, indexed for matching. The names of the fields are part of the model file.

    patterns  sorted by the node of the prefix tree at which their source ends, then by label, and then best first
    trie      that tree, as a hash table with the rows (node, source id, next node, 0); node 0 is the root
    first     the patterns that end at node n are `first[n]` to `first[n + 1]`
    symbols   the source id of each label
    """

    patterns: Patterns
    trie: np.ndarray
    first: np.ndarray
    symbols: np.ndarray


def index_patterns(patterns: Patterns, symbols: np.ndarray) -> tuple[Grammar, np.ndarray]:
    """Return the grammar of some patterns, and for each of its patterns the row that it had in `patterns`."""
    links, end_nodes = index_phrases(patterns.source)
    trie = pair_map(*links, np.zeros(len(links.word)))
    order = np.lexsort((-patterns.scores, patterns.labels, end_nodes))
    first = offsets_of(np.bincount(end_nodes, minlength=1))
    return Grammar(patterns.take(order), trie, first, symbols), order
