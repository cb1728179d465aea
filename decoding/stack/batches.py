"""Turning sentences and requests into the flat arrays that the kernels read."""

from collections.abc import Sequence
from itertools import chain as flatten

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...lattice import Edge, chain
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Offer, Request, Source, words_by_place
from .workspace import Batch, Offers

_NO_SCORES = np.zeros((0, 0), np.float32)


class OpenVocabulary:
    """A vocabulary, with ids past its end for the unknown words of one batch."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._known = vocabulary
        self._size = len(vocabulary)
        self._ids: dict[str, int] = {}
        self.added: list[str] = []

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        encoded = self._known.encode(sentences)
        if len(unknown := np.flatnonzero(encoded.values == UNK)):
            words = list(flatten.from_iterable(sentences))
            encoded.values[unknown] = [self._add(words[place]) for place in unknown.tolist()]
        return encoded

    def _add(self, word: str) -> int:
        if word not in self._ids:
            self._ids[word] = self._size + len(self.added)
            self.added.append(word)
        return self._ids[word]

    def word(self, index: int) -> str:
        return self._known.words[index] if index < self._size else self.added[index - self._size]


def learnt_offers(source: Source, overlay: Overlay) -> list[Offer]:
    """Those for a sentence's free words. None reaches across a wall."""
    if isinstance(source, Request) and not source.linear:
        return []
    walls = source.walls if isinstance(source, Request) else ()
    return [
        Offer(start, end, phrase.target, {"input": phrase.bonus}, phrase.symbols, is_relative=True)
        for start, end, phrase in overlay.offers(words_by_place(source))
        if not walls or not any(start < wall < end for wall in walls)
    ]


def _offers(rows: Sequence[Sequence[Offer]], target: OpenVocabulary, layout: Sequence[str]) -> Offers:
    offers = [offer for row in rows for offer in sorted(row, key=lambda one: (one.start, one.is_relative, one.end))]
    values = np.zeros((len(offers), len(layout)))
    place = {name: k for k, name in enumerate(layout)}
    for row, offer in enumerate(offers):
        for name, value in offer.features.items():
            values[row, place[name]] = value
    return Offers(
        offsets_of(np.array(list(map(len, rows)))),
        np.array([(offer.start, offer.end, offer.is_relative) for offer in offers], np.int32).reshape(-1, 3),
        target.encode([offer.target for offer in offers]),
        Ragged.of([offer.symbols for offer in offers]),
        values,
    )


def _sentence_arrays(words: Ragged) -> tuple[np.ndarray, ...]:
    lengths = words.lengths
    nodes = offsets_of(lengths + 1)
    leaving = np.ones(nodes[-1], np.int64)
    leaving[nodes[1:] - 1] = 0
    ends = np.arange(1, len(words.values) + 1) - np.repeat(words.offsets[:-1], lengths)
    return nodes, offsets_of(leaving), ends, np.zeros(len(ends)), np.repeat(lengths, lengths + 1)


def check_request(request: Request) -> None:
    """Kernels do not check bounds."""
    final, edges = request.lattice
    spans: list[Edge | Offer] = [*edges, *request.offers]
    if final < 0 or any(not 0 <= span.start < span.end <= final for span in spans):
        raise InputError("Each edge of a lattice must lead to a higher node, from 0 to the final one.")
    if any(a.start > b.start for a, b in zip(edges, edges[1:], strict=False)):
        raise InputError("The edges of a lattice must be sorted by their start node.")


def _lattice_arrays(requests: Sequence[Request]) -> tuple[np.ndarray, ...]:
    leaving, walls = [], []
    for request in requests:
        check_request(request)
        final, edges = request.lattice
        leaving.append(np.bincount(np.array([edge.start for edge in edges], int), minlength=final + 1))
        fixed = np.array([*sorted(wall for wall in request.walls if wall < final), final])
        nodes = np.arange(final + 1)
        walls.append(fixed[np.searchsorted(fixed[:-1], nodes, "right")] if request.linear else nodes)
    edges = tuple(edge for request in requests for edge in request.lattice.edges)
    ends = np.array([edge.end for edge in edges])
    scores = np.array([edge.score for edge in edges], float)
    return (
        offsets_of(np.array(list(map(len, leaving)))),
        offsets_of(np.concatenate(leaving)),
        ends,
        scores,
        np.concatenate(walls),
    )


def pack_batch(
    sources: Sequence[Source],
    source: OpenVocabulary,
    target: OpenVocabulary,
    layout: Sequence[str],
    overlay: Overlay | None = None,
) -> Batch:
    """The batch of these sources, without the scores of the context and trigger models."""
    if any(isinstance(item, Request) for item in sources):
        requests = [item if isinstance(item, Request) else Request(chain(item), True) for item in sources]
        words = source.encode([[edge.word for edge in request.lattice.edges] for request in requests])
        nodes, edges, ends, scores, walls = _lattice_arrays(requests)
        prefixes, offers = [request.prefix for request in requests], [request.offers for request in requests]
    else:
        words = source.encode(sources)  # type: ignore[arg-type]
        nodes, edges, ends, scores, walls = _sentence_arrays(words)
        prefixes = offers = [()] * len(sources)  # type: ignore[assignment]
    if overlay:
        offers = [[*own, *learnt_offers(item, overlay)] for own, item in zip(offers, sources, strict=True)]
    ends = ends.astype(np.int32)
    walls = walls.astype(np.int32)
    return Batch(
        nodes,
        edges,
        ends,
        words.values,
        scores,
        _NO_SCORES,
        _NO_SCORES,
        np.zeros(0, np.int32),
        walls,
        target.encode(prefixes),
        _offers(offers, target, layout),
    )
