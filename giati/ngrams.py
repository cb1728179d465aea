"""A back-off n-gram model as a tree: the form that is estimated, pruned, and read from or written as ARPA.

`automaton.py` turns it into the form that is saved and searched.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np


class Ngrams(NamedTuple):
    """A tree with one node for each n-gram. Node 0 is the empty history, and node 1 + t is the unigram of token t.

    parent   int32[nodes]      the n-gram without its last token
    token    int32[nodes]      that last token
    suffix   int32[nodes]      the n-gram's longest proper suffix that is a node
    bounds   int64[order + 2]  the n-grams of order k are the nodes from `bounds[k]` up to `bounds[k + 1]`
    logprob  float[nodes]      the natural log of the probability of the token after the parent
    backoff  float[nodes]      the natural log of the n-gram's back-off weight, as a history
    """

    parent: np.ndarray
    token: np.ndarray
    suffix: np.ndarray
    bounds: np.ndarray
    logprob: np.ndarray
    backoff: np.ndarray

    @property
    def order(self) -> int:
        """The length of the longest n-grams."""
        return len(self.bounds) - 2

    def subset(self, keep: np.ndarray) -> "Ngrams":
        """Return the tree of the nodes for which `keep` is true, numbered anew. The weights are not adjusted.

        All the unigrams must be kept, and so must the parent and the suffix of each node that is.
        """
        # A node's new number is the count of the kept nodes before it.
        new_numbers = np.zeros(len(keep) + 1, np.int32)
        np.cumsum(keep, out=new_numbers[1:])
        return Ngrams(
            parent=new_numbers[self.parent[keep]],
            token=self.token[keep],
            suffix=new_numbers[self.suffix[keep]],
            bounds=new_numbers[self.bounds].astype(np.int64),
            logprob=self.logprob[keep],
            backoff=self.backoff[keep],
        )


def levels(bounds: np.ndarray) -> Iterator[slice]:
    """Yield the slice of the nodes of order 1, then that of order 2, and so on, from the `bounds` of a tree."""
    return (slice(start, end) for start, end in pairwise(bounds[1:].tolist()))
