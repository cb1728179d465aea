"""A back-off n-gram model as a tree: the form that is estimated, pruned, and read from or written as ARPA."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np


class Ngrams(NamedTuple):
    """One node an n-gram. Node 0 is the empty history and node 1 + t is the unigram of token t.

    The n-grams of order k are nodes `bounds[k]` to `bounds[k + 1]`. `parent` drops an n-gram's last
    token; `suffix` is its longest proper suffix that is a node. Weights are natural logs.
    """

    parent: np.ndarray
    token: np.ndarray
    suffix: np.ndarray
    bounds: np.ndarray
    logprob: np.ndarray
    backoff: np.ndarray

    @property
    def order(self) -> int:
        return len(self.bounds) - 2

    def subset(self, keep: np.ndarray) -> "Ngrams":
        """The nodes marked in `keep`, which holds all unigrams and each kept node's parent and suffix."""
        before = np.zeros(len(keep) + 1, np.int32)
        np.cumsum(keep, out=before[1:])
        return Ngrams(
            before[self.parent[keep]],
            self.token[keep],
            before[self.suffix[keep]],
            before[self.bounds].astype(np.int64),
            self.logprob[keep],
            self.backoff[keep],
        )


def levels(bounds: np.ndarray) -> Iterator[slice]:
    """The nodes of order 1, of order 2, and so on."""
    return (slice(a, b) for a, b in pairwise(bounds[1:].tolist()))
