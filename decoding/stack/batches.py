"""Turning sentences and requests into the flat arrays that the stack search reads (`workspace.InputBatch`).

Every input becomes a lattice, in which a sentence is a chain of edges with one word each. An *offer* is a translation
of a stretch of the input that is not in the model's table. A *wall* is a node that no reordering may cross.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...lattice import Edge
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Offer, Request, Source, as_request, words_by_place
from .workspace import InputBatch, PackedOffers

# An array with no rows tells the kernels that the model has no such network.
_NO_SCORES = np.zeros((0, 0), np.float32)


class OpenVocabulary:
    """A model's vocabulary, extended for one batch: each word that it lacks gets an id past its end.

    So an unknown word can be spelled again after the search. The model's own vocabulary is not changed.
    """

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._known = vocabulary
        self._known_count = len(vocabulary)
        self._added_ids: dict[str, int] = {}
        self.added: list[str] = []

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        """Return the ids of the sentences' words, adding the words that are new."""
        encoded = self._known.encode(sentences)
        unknown = np.flatnonzero(encoded.values == UNK)
        if len(unknown):
            words = list(itertools.chain.from_iterable(sentences))
            encoded.values[unknown] = [self._add(words[place]) for place in unknown.tolist()]
        return encoded

    def _add(self, word: str) -> int:
        """Return the id of a word that the model lacks, giving it one if it has none yet."""
        if word not in self._added_ids:
            self._added_ids[word] = self._known_count + len(self.added)
            self.added.append(word)
        return self._added_ids[word]

    def word(self, index: int) -> str:
        """Return the word with this id."""
        if index < self._known_count:
            return self._known.words[index]
        return self.added[index - self._known_count]


def learnt_offers(source: Source, overlay: Overlay) -> list[Offer]:
    """Return offers for the phrases of an input that the model has learnt since training, which `overlay` holds.

    Each is *relative*: the search scores it as the best other translation of its words, plus its bonus. None reaches
    across a wall, and a lattice that is not one sentence gets none.
    """
    if isinstance(source, Request) and not source.linear:
        return []
    walls = source.walls if isinstance(source, Request) else ()
    return [
        Offer(start, end, phrase.target, {"input": phrase.bonus}, phrase.symbols, is_relative=True)
        for start, end, phrase in overlay.offers(words_by_place(source))
        if not walls or not any(start < wall < end for wall in walls)
    ]


def check_request(request: Request) -> None:
    """Raise `InputError` if a request's edges or offers are out of range or out of order. The kernels do not check."""
    final, edges = request.lattice
    spans: list[Edge | Offer] = [*edges, *request.offers]
    if final < 0 or any(not 0 <= span.start < span.end <= final for span in spans):
        raise InputError("Each edge of a lattice must lead to a higher node, from 0 to the final one.")
    if any(edge.start > following.start for edge, following in itertools.pairwise(edges)):
        raise InputError("The edges of a lattice must be sorted by their start node.")


def _pack_offers(
    offers_by_input: Sequence[Sequence[Offer]], target: OpenVocabulary, layout: Sequence[str]
) -> PackedOffers:
    """Pack the offers of a batch, with their features in the columns that `layout` names.

    At each start node the relative offers come last. Their scores are set from those of the other translations that
    start there, so `options.py` has to meet those first.
    """
    offers = []
    for input_offers in offers_by_input:
        if input_offers:
            offers += sorted(input_offers, key=lambda offer: (offer.start, offer.is_relative, offer.end))
    features = np.zeros((len(offers), len(layout)))
    column_of = {name: k for k, name in enumerate(layout)}
    for row, offer in enumerate(offers):
        for name, value in offer.features.items():
            features[row, column_of[name]] = value
    return PackedOffers(
        offsets=offsets_of(np.array(list(map(len, offers_by_input)))),
        spans=np.array([(offer.start, offer.end, offer.is_relative) for offer in offers], np.int32).reshape(-1, 3),
        target=target.encode([offer.target for offer in offers]),
        symbols=Ragged.of([offer.symbols for offer in offers]),
        features=features,
    )


class _LatticeArrays(NamedTuple):
    """The fields of `InputBatch` that give the shape of its lattices."""

    nodes: np.ndarray
    edges: np.ndarray
    ends: np.ndarray
    scores: np.ndarray
    walls: np.ndarray


def _sentence_arrays(sentences: Ragged) -> _LatticeArrays:
    """Lay out plain sentences as chains, without making an `Edge` for each word. The only wall is a sentence's end."""
    lengths = sentences.lengths
    nodes = offsets_of(lengths + 1)
    edges_leaving = np.ones(nodes[-1], np.int64)
    edges_leaving[nodes[1:] - 1] = 0  # No edge leaves the last node of a sentence.
    # Within its own sentence, the edge of word k leads to node k + 1.
    ends = np.arange(1, len(sentences.values) + 1) - np.repeat(sentences.offsets[:-1], lengths)
    walls = np.repeat(lengths, lengths + 1)
    return _LatticeArrays(nodes, offsets_of(edges_leaving), ends, np.zeros(len(ends)), walls)


def _next_walls(request: Request) -> np.ndarray:
    """Return, for each node of a request, the next node that reordering may not cross."""
    final = request.lattice.final
    nodes = np.arange(final + 1)
    if not request.linear:  # A wall at the node itself allows no reordering at all.
        return nodes
    walls = np.array([*sorted(wall for wall in request.walls if wall < final), final])
    return walls[np.searchsorted(walls[:-1], nodes, "right")]


def _request_arrays(requests: Sequence[Request]) -> _LatticeArrays:
    """Check the lattices of some requests, and lay them end to end."""
    edges_leaving = []
    for request in requests:
        check_request(request)
        starts = np.array([edge.start for edge in request.lattice.edges], int)
        edges_leaving.append(np.bincount(starts, minlength=request.lattice.final + 1))
    edges = [edge for request in requests for edge in request.lattice.edges]
    return _LatticeArrays(
        nodes=offsets_of(np.array(list(map(len, edges_leaving)))),
        edges=offsets_of(np.concatenate(edges_leaving)),
        ends=np.array([edge.end for edge in edges]),
        scores=np.array([edge.score for edge in edges], float),
        walls=np.concatenate([_next_walls(request) for request in requests]),
    )


def pack_batch(
    sources: Sequence[Source],
    source_vocabulary: OpenVocabulary,
    target_vocabulary: OpenVocabulary,
    layout: Sequence[str],
    overlay: Overlay | None = None,
) -> InputBatch:
    """Pack some inputs for the kernel. The caller adds the scores of the context and trigger models.

    `layout` names the places of a feature vector. The phrases of `overlay` are added to the inputs' offers.
    """
    prefixes: list[Sequence[str]]
    offers: list[Sequence[Offer]]
    if any(isinstance(source, Request) for source in sources):
        requests = list(map(as_request, sources))
        words = source_vocabulary.encode([[edge.word for edge in request.lattice.edges] for request in requests])
        lattices = _request_arrays(requests)
        prefixes = [request.prefix for request in requests]
        offers = [request.offers for request in requests]
    else:
        words = source_vocabulary.encode(cast(Sequence[list[str]], sources))
        lattices = _sentence_arrays(words)
        prefixes = [()] * len(sources)
        offers = [()] * len(sources)
    if overlay:
        for row, source in enumerate(sources):
            offers[row] = [*offers[row], *learnt_offers(source, overlay)]
    return InputBatch(
        nodes=lattices.nodes,
        edges=lattices.edges,
        ends=lattices.ends.astype(np.int32),
        words=words.values,
        scores=lattices.scores,
        context=_NO_SCORES,
        triggers=_NO_SCORES,
        trigger_columns=np.zeros(0, np.int32),
        walls=lattices.walls.astype(np.int32),
        prefixes=target_vocabulary.encode(prefixes),
        offers=_pack_offers(offers, target_vocabulary, layout),
    )
