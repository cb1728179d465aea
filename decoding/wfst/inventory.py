"""The part of a model that one input needs: its phrases, and the templates that translate each."""

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from ...streams import get_streams
from ...vocabulary import Vocabulary
from ..requests import Request
from ..stack.batches import OpenVocabulary, check_request
from ..stack.decoder import spell_unknown
from .language_model import tokens_of

NO_ENTRY = -1


class Span(NamedTuple):
    """A source phrase from node `start` to `end`, along `edges`; `score` is theirs. Offers count as further edges.

    `phrase` is its number in the table, or 0. A span that is `dropped` was inserted, and has no translation.
    """

    start: int
    end: int
    edges: tuple[int, ...]
    score: float
    phrase: int
    dropped: bool = False


class Inventory(NamedTuple):
    """Template k translates `spans[span[k]]` as `target` row k, and is table entry `entry[k]`.

    Templates are in order of span. `values` are their features, and `hope` what the language models expect of them.
    """

    request: Request
    words: OpenVocabulary
    spans: list[Span]
    span: np.ndarray
    entry: np.ndarray
    target: Ragged
    values: np.ndarray
    hope: np.ndarray

    def take(self, rows: np.ndarray) -> "Inventory":
        """Only these templates, given in order, and the spans that they translate."""
        used, span = np.unique(self.span[rows], return_inverse=True)
        spans = [self.spans[k] for k in used.tolist()]
        target = self.target.take(rows)
        return Inventory(*self[:2], spans, span, self.entry[rows], target, self.values[rows], self.hope[rows])

    def source(self, span: Span) -> tuple[str, ...]:
        edges = self.request.lattice.edges
        return tuple(edges[k].word for k in span.edges if k < len(edges))


@kernel
def _longer(table: PhraseTable, phrase: int, word: int) -> tuple[int, bool]:
    """The phrase that a word makes of another, or 0, and whether that has a translation."""
    longer = max(longer_phrase(table, phrase, word), 0)
    return longer, has_entries(table, longer)


class Library:
    """A model's templates. An entry's `symbols` are its links, as source position * target length + target position."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.table = contents.get("table", PhraseTable)
        self.streams = get_streams(contents)
        self.names = list(contents.settings.weights)
        self.source, self.target, self._columns = source, target, contents.settings.columns
        self.place = {name: k for k, name in enumerate(self.names)}

    def _matches(self, request: Request) -> Iterator[Span]:
        """The best path of edges for each phrase between two nodes, and each word that has no translation."""
        edges = request.lattice.edges
        longer = functools.cache(functools.partial(_longer, self.table))
        arriving: dict[int, dict[tuple[int, int], Span]] = {}
        for k, (word, (start, end, _, score)) in enumerate(
            zip(self.source.encode([[edge.word for edge in edges]]).row(0), edges, strict=True)
        ):
            found = arriving.setdefault(end, {})
            if not longer(0, word)[1]:
                yield Span(start, end, (k,), score, 0)
            for before in [Span(start, start, (), 0.0, 0), *arriving.get(start, {}).values()]:
                if phrase := longer(before.phrase, word)[0]:
                    span = Span(before.start, end, (*before.edges, k), before.score + score, phrase)
                    if span.score > found.setdefault((span.start, phrase), span).score:
                        found[span.start, phrase] = span
        yield from (span for found in arriving.values() for span in found.values())

    def inventory(self, request: Request, weights: np.ndarray, unknown: str) -> Inventory:
        check_request(request)
        edges = request.lattice.edges
        table = self.table
        words = OpenVocabulary(self.target)
        spans = list(self._matches(request))
        known, strange = [span for span in spans if span.phrase], [span for span in spans if not span.phrase]
        offered = [Span(o.start, o.end, (k,), 0.0, 0) for k, o in enumerate(request.offers, len(edges))]
        phrases = np.array([span.phrase for span in known], int)
        first, end = table.entries_of(phrases)
        counts = end - first
        owner = np.repeat(np.arange(len(known)), counts)
        entry = np.arange(len(owner)) + (first - offsets_of(counts)[:-1])[owner]
        copies = [spell_unknown(edges[span.edges[0]].word, unknown) for span in strange]
        others = words.encode([*copies, *(offer.target for offer in request.offers)])
        target = Ragged.join([table.target.take(entry), others])
        spans = [*known, *strange, *offered]
        owner = np.append(owner, np.arange(len(known), len(spans)))
        values = self._values(entry, len(strange), [offer.features for offer in request.offers])
        self.add(values, "words", target.lengths)
        self.add(values, "phrases", 1)
        self.add(values, "input", np.array([span.score for span in spans])[owner])
        # The templates with no target make up the insertion model; theirs are the dropped twins of the spans.
        dropped = np.append(target.lengths[: len(entry)] == 0, np.zeros(others.rows, bool))
        twins = [spans[k]._replace(dropped=True) for k in owner[dropped].tolist()]
        owner[dropped] = len(spans) + np.arange(len(twins))
        entry = np.append(entry, np.full(others.rows, NO_ENTRY))
        made = Inventory(request, words, spans + twins, owner, entry, target, values, self._hope(target, weights))
        return made.take(np.argsort(owner, kind="stable"))

    def add(self, values: np.ndarray, name: str, amounts: np.ndarray | float) -> None:
        """Add to a feature's column, if the model has that feature."""
        if name in self.place:
            values[..., self.place[name]] += amounts

    def _values(self, entry: np.ndarray, strange: int, offers: Sequence) -> np.ndarray:
        values = np.zeros((len(entry) + strange + len(offers), len(self.names)))
        width = len(self._columns)
        places = [self.place[name] for name in self._columns]
        values[: len(entry), places] = self.table.values_of(entry)[:, :width]
        self.add(values[len(entry) : len(entry) + strange], "unknown", 1)
        for row, features in enumerate(offers, len(entry) + strange):
            for name, value in features.items():
                self.add(values[row], name, value)
        return values

    def _hope(self, target: Ragged, weights: np.ndarray) -> np.ndarray:
        hope = np.zeros(target.rows)
        states = np.zeros(target.rows, np.int32)
        for name, stream in self.streams.items():
            tokens = Ragged(tokens_of(stream, target.values), target.offsets)
            hope -= weights[self.place[name]] * stream.automaton.read(tokens, states)[0]
        return hope
