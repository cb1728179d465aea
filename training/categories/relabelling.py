"""Training a `word`, `phrase` or `full` model with categories.

The recipe's usual builder is given a corpus in which each labelled match (see `bilingual_labelling.py`) is replaced, on
both sides, by one token for its *label*, the name of its category, such as DATE. A *span* is such a match, from `start`
to `end` in the source and from `first` to `last` in the target.

`decoding/categories/labelled.py` decodes with the model.
"""

import dataclasses
import logging
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import is_public, label_token
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...system.wording import counted
from ...text.tokenization import CATEGORY_PREFIX
from ...transducer import is_transducer, put_transducer
from ...vocabulary import Vocabulary
from ..bitext import Bitext, pack_links, unpack_links
from ..job import TrainingJob
from ..phrases.table import keep_entries
from .bilingual_labelling import (
    CorpusLabels,
    LabelledSpan,
    Links,
    grammar_of,
    label_pairs,
    replace_spans,
    with_preferences,
)
from .user_patterns import Categories

_log = logging.getLogger("giati")

# The weight of copying an unknown word. Words that occur only under labels are unknown to the table, and copying
# them must not beat their label.
_UNKNOWN_WEIGHT = -10.0


class _LinkedPair(NamedTuple):
    """A sentence pair as word ids, with its word links."""

    source: list[int]
    target: list[int]
    links: Links


class _LabelIds(NamedTuple):
    """The ids of a label's token in the two vocabularies."""

    source: int
    target: int


def _number_twins(spans: Sequence[LabelledSpan]) -> list[int]:
    """Give each span, in source order, the lowest "twin" number that no equal label which it crosses has.

    Twins get different tokens. Equal tokens then keep their order in translation, which is how decoding pairs them.
    """
    twins: list[int] = []
    for index, span in enumerate(spans):
        crossed_twins = {
            twin
            for earlier, twin in zip(spans[:index], twins, strict=True)
            if earlier.label == span.label and earlier.first > span.first
        }
        twin = 0
        while twin in crossed_twins:
            twin += 1
        twins.append(twin)
    return twins


def _drop_crossing_spans(spans: Sequence[LabelledSpan]) -> list[LabelledSpan]:
    """Return spans that have the same order on both sides, preferring the longer ones."""
    kept: list[LabelledSpan] = []
    for span in sorted(spans, key=lambda span: span.start - span.end):
        if all((span.start < other.start) == (span.first < other.first) for other in kept):
            kept.append(span)
    return sorted(kept)


class _Relabeller:
    """Puts label tokens into sentence pairs, and adds them to the job's vocabularies.

    `ids` has the ids of each token so far, by label and twin number.

    A label must be written by the very step that reads it. A model that reads word by word would put it off until all
    that comes before it in the target has been written. So if `is_word_by_word`, spans that cross are dropped, and so
    are the links from a word after a label in the source to one before it in the target.
    """

    def __init__(self, job: TrainingJob, label_names: Sequence[str], is_word_by_word: bool) -> None:
        self._vocabularies = job.vocabularies
        self._label_names = label_names
        self._is_word_by_word = is_word_by_word
        self.ids: dict[tuple[int, int], _LabelIds] = {}

    def add_token(self, label: int, twin: int) -> _LabelIds:
        """Return the ids of a label's token, adding it to the vocabularies if it is new."""
        if (label, twin) not in self.ids:
            word = label_token(self._label_names[label], twin)
            source_id, target_id = (vocabulary.add([[word]]).row(0)[0] for vocabulary in self._vocabularies)
            self.ids[label, twin] = _LabelIds(source_id, target_id)
        return self.ids[label, twin]

    def relabel(self, pair: _LinkedPair, spans: Sequence[LabelledSpan]) -> _LinkedPair:
        """Replace each span by its label. The two tokens of a label are linked to each other, and to nothing else."""
        if self._is_word_by_word:
            spans = _drop_crossing_spans(spans)
        source_spans = []
        target_spans = []
        for span, twin in zip(spans, _number_twins(spans), strict=True):
            ids = self.add_token(span.label, twin)
            source_spans.append((span.start, span.end, ids.source))
            target_spans.append((span.first, span.last, ids.target))
        source, source_places = replace_spans(pair.source, source_spans)
        target, target_places = replace_spans(pair.target, target_spans)

        label_links = {source_places[span.start]: target_places[span.first] for span in spans}
        moved_links = [(source_places[i], target_places[j]) for i, j in pair.links]
        word_links = [(i, j) for i, j in moved_links if i not in label_links and j not in label_links.values()]
        if self._is_word_by_word:
            for label_i, label_j in label_links.items():
                word_links = [(i, j) for i, j in word_links if not (i > label_i and j < label_j)]
        return _LinkedPair(source, target, [*word_links, *label_links.items()])


def _as_bitext(pairs: Sequence[_LinkedPair]) -> Bitext:
    return Bitext(
        Ragged.of([pair.source for pair in pairs]),
        Ragged.of([pair.target for pair in pairs]),
        pack_links([pair.links for pair in pairs]),
    )


def _pairs_for_lost_words(originals: Bitext, relabelled: Bitext, lone_words: list[int]) -> Bitext:
    """For each source word that relabelling has left untranslatable, return the first of the `originals` that has it.

    Such a word occurs only inside labels, and does not match a pattern by itself as the `lone_words` do.
    """
    words, first_positions = np.unique(originals.source.values, return_index=True)
    is_lost = ~np.isin(words, relabelled.source.values) & ~np.isin(words, lone_words)
    rows = originals.source.row_of_values()[first_positions[is_lost]]
    return originals.take(np.unique(rows))


def _relabel_corpus(
    bitext: Bitext, labels: CorpusLabels, relabeller: _Relabeller, public_labels: Sequence[int]
) -> Bitext:
    """Return the corpus with its labels, followed by two kinds of pairs that keep all input translatable.

    Each label token also stands alone as a pair. And a word that would be lost keeps one of its pairs unlabelled.
    """
    labelled_rows = np.array(sorted(labels.pairs), np.int64)
    originals = bitext.take(labelled_rows)
    original_pairs = map(_LinkedPair, originals.source.lists(), originals.target.lists(), unpack_links(originals.links))
    new_pairs = [
        relabeller.relabel(pair, labels.pairs[row])
        for row, pair in zip(labelled_rows.tolist(), original_pairs, strict=True)
    ]
    for label in public_labels:
        relabeller.add_token(label, twin=0)
    lone_labels = [_LinkedPair([ids.source], [ids.target], [(0, 0)]) for ids in relabeller.ids.values()]

    # The new pairs are put after the corpus, and then each takes the place of its original.
    rows = np.arange(bitext.rows)
    rows[labelled_rows] = bitext.rows + np.arange(len(new_pairs))
    lone_label_rows = bitext.rows + len(new_pairs) + np.arange(len(lone_labels))
    relabelled = Bitext.join([bitext, _as_bitext([*new_pairs, *lone_labels])]).take(np.append(rows, lone_label_rows))
    return Bitext.join([relabelled, _pairs_for_lost_words(originals, relabelled, labels.lone_words)])


def _hash_labels(phrases: Ragged, vocabulary: Vocabulary, label_tokens: list[str]) -> np.ndarray:
    """Return a hash of the labels in each phrase, whatever their order: the sum of a random code for each."""
    codes = np.zeros(len(vocabulary))
    label_ids = vocabulary.encode([label_tokens]).values
    codes[label_ids] = np.random.default_rng(0).integers(1 << 30, size=len(label_tokens))
    return np.bincount(phrases.row_of_values(), codes[phrases.values], phrases.rows)


def _drop_unbalanced_entries(job: TrainingJob, contents: Contents) -> None:
    """Drop the table's entries that do not write the very labels that they read, as a user's own labelling may make."""
    source_vocabulary, target_vocabulary = job.vocabularies
    label_tokens = sorted(word for word in target_vocabulary.words if word.startswith(CATEGORY_PREFIX))
    table = contents.get("table", PhraseTable)
    sources = table.sources()
    labels_read = _hash_labels(sources, source_vocabulary, label_tokens)
    labels_written = _hash_labels(table.target.unpacked(), target_vocabulary, label_tokens)
    is_balanced = labels_read == labels_written
    if is_balanced.all():
        return
    contents.put("table", keep_entries(table, sources, np.flatnonzero(is_balanced)))
    if is_transducer(contents):
        put_transducer(contents)


def build_over_labels(
    job: TrainingJob, bitext: Bitext, categories: Categories, build: Callable[[TrainingJob, Bitext], Contents]
) -> Contents:
    """Label the corpus, `build` a model of it, and add to that what is needed to match the patterns when decoding."""
    label_names = categories.settings.labels
    labels = label_pairs(job, bitext, categories.patterns, categories.settings)
    _log.info("the patterns of --categories match in %s of %s", f"{len(labels.pairs):,}", counted(bitext.rows, "pair"))
    relabeller = _Relabeller(job, label_names, is_word_by_word=job.recipe.labelling == "word")
    public_labels = [label for label, name in enumerate(label_names) if is_public(name)]
    # Any segments that came with the corpus count its old words, and no longer fit.
    contents = build(
        dataclasses.replace(job, segments=None), _relabel_corpus(bitext, labels, relabeller, public_labels)
    )
    _drop_unbalanced_entries(job, contents)
    if not is_transducer(contents) and "unknown" in contents.settings.weights:
        contents.settings.weights["unknown"] = _UNKNOWN_WEIGHT

    grammar, _ = grammar_of(job, with_preferences(categories.patterns, labels.uses), label_names)
    tokens_by_label: list[list[int]] = [[] for _ in label_names]
    for (label, _twin), ids in relabeller.ids.items():
        tokens_by_label[label].append(ids.source)
    categories.put(contents)
    contents.put("categories/grammar", grammar)
    contents.put("categories/doubts", labels.doubts)
    contents.put("categories/tokens", Ragged.of(tokens_by_label))
    inner_decoder = contents.settings.decoder
    return contents.but(decoder="categories", categories=categories.settings.but(decoder=inner_decoder))
