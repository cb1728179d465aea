"""Picking out the part of a `wfst` model that one input needs: its source phrases, and their templates.

A *template* is a translation of a source phrase. A model's `Library` has them all, which are far too many to put into
a transducer. So each input gets an `Inventory` of those that match it, from which `composition.py` builds transducers.

An *entry* is a template's row in the model's phrase table. An *offer* is a translation that the caller adds for a
stretch of the input. A *stream* is an n-gram language model.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from ...streams import get_streams
from ...vocabulary import Vocabulary
from ..requests import Offer, Request
from ..stack.batches import OpenVocabulary, check_request
from ..stack.output import spell_unknown
from .language_model import tokens_of

# The `entry` of a template that is not in the model's table: the copy of an unknown word, or an offer.
NO_ENTRY = -1
# The table's number of the empty phrase, which also stands for a phrase that the table does not have.
_NO_PHRASE = 0


class SourceSpan(NamedTuple):
    """A source phrase at one place of the input."""

    start: int  # its first node
    end: int  # its last node
    edges: tuple[int, ...]  # The request's offers are numbered as further edges, after those of its lattice.
    score: float  # the sum of the edges' scores
    phrase: int  # its number in the table
    is_inserted: bool = False  # In the paper's model it was inserted into the source, so it gets no translation.


class Inventory(NamedTuple):
    """The templates that match one input. The last five fields have an element or a row for each, in order of span."""

    request: Request
    words: OpenVocabulary  # the target vocabulary, with the words that only this input writes
    spans: list[SourceSpan]
    span: np.ndarray  # the number in `spans` of what the template translates
    entry: np.ndarray  # its entry in the model's table, or NO_ENTRY
    target: Ragged  # its target words
    features: np.ndarray  # its feature values, but for those of the reordering and the language models
    lm_estimates: np.ndarray  # the weighted score that the language models give its words without any history

    def take(self, templates: np.ndarray) -> "Inventory":
        """Return the inventory of only these templates and their spans. They must be given in order of span."""
        used_spans, span = np.unique(self.span[templates], return_inverse=True)
        return self._replace(
            spans=[self.spans[k] for k in used_spans.tolist()],
            span=span,
            entry=self.entry[templates],
            target=self.target.take(templates),
            features=self.features[templates],
            lm_estimates=self.lm_estimates[templates],
        )

    def source_words(self, span: SourceSpan) -> tuple[str, ...]:
        """Return the words of a span. That of an offer has none."""
        edges = self.request.lattice.edges
        return tuple(edges[k].word for k in span.edges if k < len(edges))


@kernel
def _extend_phrase(table: PhraseTable, phrase: int, word: int) -> tuple[int, bool]:
    """Return the number of `phrase` followed by `word`, or `_NO_PHRASE`, and whether that has a translation."""
    longer = max(longer_phrase(table, phrase, word), _NO_PHRASE)
    return longer, has_entries(table, longer)


class Library:
    """All the templates of a model, with its features' `names` and its language models (`streams`).

    Where other tables keep an entry's symbols, this one keeps its word links, each as source position * target length
    + target position.
    """

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.table = contents.get("table", PhraseTable)
        self.streams = get_streams(contents)
        self.source = source
        self.target = target
        self.names = list(contents.settings.weights)
        self.feature_places = {name: k for k, name in enumerate(self.names)}
        self._columns = contents.settings.columns

    def add_feature(self, features: np.ndarray, name: str, amounts: np.ndarray | float) -> None:
        """Add to one feature in a vector, or in each row of a matrix. Do nothing if the model lacks the feature."""
        if name in self.feature_places:
            features[..., self.feature_places[name]] += amounts

    def inventory(self, request: Request, weights: np.ndarray, unknown_mode: str) -> Inventory:
        """Return the templates for an input: those of the table, one for each unknown word, and one for each offer."""
        check_request(request)
        edges = request.lattice.edges
        known, unknown = self._find_spans(request)
        offered = [
            SourceSpan(offer.start, offer.end, (edge,), 0.0, _NO_PHRASE)
            for edge, offer in enumerate(request.offers, len(edges))
        ]
        spans = [*known, *unknown, *offered]

        entries, span_of_entry = self._entries_of(known)
        # The span of an unknown word or of an offer has just one template.
        span_of_template = np.append(span_of_entry, np.arange(len(known), len(spans)))
        words = OpenVocabulary(self.target)
        copies = [spell_unknown(edges[span.edges[0]].word, unknown_mode) for span in unknown]
        other_targets = words.encode([*copies, *(offer.target for offer in request.offers)])
        target = Ragged.join([self.table.target.take(entries), other_targets])

        features = self._listed_features(entries, len(unknown), request.offers)
        self.add_feature(features, "words", target.lengths)
        self.add_feature(features, "phrases", 1)
        self.add_feature(features, "input", np.array([span.score for span in spans])[span_of_template])

        # The table's templates with no target words make up the insertion model. Each gets a span of its own.
        insertions = np.flatnonzero(target.lengths[: len(entries)] == 0)
        inserted_spans = [spans[k]._replace(is_inserted=True) for k in span_of_template[insertions].tolist()]
        span_of_template[insertions] = len(spans) + np.arange(len(inserted_spans))

        unsorted = Inventory(
            request=request,
            words=words,
            spans=spans + inserted_spans,
            span=span_of_template,
            entry=np.append(entries, np.full(other_targets.rows, NO_ENTRY)),
            target=target,
            features=features,
            lm_estimates=self._lm_estimates(target, weights),
        )
        return unsorted.take(np.argsort(span_of_template, kind="stable"))

    def _find_spans(self, request: Request) -> tuple[list[SourceSpan], list[SourceSpan]]:
        """Return the spans that are phrases of the table, and those of the words that have no translation alone.

        Where several paths of a lattice spell one phrase between the same nodes, only the best is kept.
        """
        edges = request.lattice.edges
        word_ids = self.source.encode([[edge.word for edge in edges]]).row(0)
        extend_phrase = functools.cache(functools.partial(_extend_phrase, self.table))
        unknown = []
        # For each node, the spans that end there, by their start and their phrase.
        ending_at: dict[int, dict[tuple[int, int], SourceSpan]] = {}
        for k, (edge, word) in enumerate(zip(edges, word_ids, strict=True)):
            _, is_translated = extend_phrase(_NO_PHRASE, word)
            if not is_translated:
                unknown.append(SourceSpan(edge.start, edge.end, (k,), edge.score, _NO_PHRASE))
            best_spans = ending_at.setdefault(edge.end, {})
            empty = SourceSpan(edge.start, edge.start, (), 0.0, _NO_PHRASE)
            for shorter in [empty, *ending_at.get(edge.start, {}).values()]:
                phrase, _ = extend_phrase(shorter.phrase, word)
                if phrase == _NO_PHRASE:
                    continue
                span = SourceSpan(shorter.start, edge.end, (*shorter.edges, k), shorter.score + edge.score, phrase)
                key = (span.start, phrase)
                if key not in best_spans or span.score > best_spans[key].score:
                    best_spans[key] = span
        # This includes the mere beginnings of phrases. They have no entries, so `Inventory.take` drops them.
        known = [span for best_spans in ending_at.values() for span in best_spans.values()]
        return known, unknown

    def _entries_of(self, spans: Sequence[SourceSpan]) -> tuple[np.ndarray, np.ndarray]:
        """Return the table's entries for some spans, end to end, and for each entry the number of its span."""
        first, end = self.table.entries_of(np.array([span.phrase for span in spans], int))
        counts = end - first
        span_of_entry = np.repeat(np.arange(len(spans)), counts)
        # A span's entries lie together, both in the table and in the result. The shift leads from the second to the
        # first.
        shifts = first - offsets_of(counts)[:-1]
        return np.arange(len(span_of_entry)) + shifts[span_of_entry], span_of_entry

    def _listed_features(self, entries: np.ndarray, unknown_count: int, offers: Sequence[Offer]) -> np.ndarray:
        """Return a row of features for each table entry, then each unknown word, then each offer, as they list them."""
        first_unknown = len(entries)
        first_offer = first_unknown + unknown_count
        features = np.zeros((first_offer + len(offers), len(self.names)))
        places = [self.feature_places[name] for name in self._columns]
        # After its features the table has a column for each language model, which is left out.
        features[:first_unknown, places] = self.table.values_of(entries)[:, : len(places)]
        self.add_feature(features[first_unknown:first_offer], "unknown", 1)
        for row, offer in enumerate(offers, first_offer):
            for name, value in offer.features.items():
                self.add_feature(features[row], name, value)
        return features

    def _lm_estimates(self, target: Ragged, weights: np.ndarray) -> np.ndarray:
        """Return the weighted score that the language models give each target phrase without any history."""
        estimates = np.zeros(target.rows)
        empty_histories = np.zeros(target.rows, np.int32)
        for name, stream in self.streams.items():
            tokens = Ragged(tokens_of(stream, target.values), target.offsets)
            costs, _ = stream.automaton.read(tokens, empty_histories)
            estimates -= weights[self.feature_places[name]] * costs
        return estimates
