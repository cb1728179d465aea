"""The builder of the `cascade` recipe: phrases, the user's patterns above them, and a translation memory on top.

A *pattern* translates a stretch of the source that belongs to a *label*, such as a date, and may hold other labels.
The *memory* makes a pattern of each training pair: a *simple* one of the pair as it is, and a *compound* one in which
what the user's patterns match is replaced by their labels, so that it fits other dates too.

A *grammar* is a set of patterns, indexed for the search. The memory's patterns all have one more label, `MEMORY`.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.cascade import FEATURES, MAX_TRANSLATIONS
from ...decoding.categories.grammar import MEMORY, Patterns
from ...modelfile import Contents
from ..bitext import Bitext
from ..categories.bilingual_labelling import CorpusLabels, grammar_of, label_pairs, replace_spans, with_preferences
from ..categories.memory_index import index_memory
from ..categories.pattern_files import encode_patterns
from ..categories.user_patterns import Categories
from ..job import TrainingJob
from ..phrases.building import phrase_entries, phrase_limits, put_entries
from .shared import start_model, translation_pairs

# The features' starting weights, in the groups that `--without` can leave out.
GROUPS = {
    "lm": {"lm": 0.5},
    "phrase": {"phrase_ahead": 0.4, "phrase_back": 0.5},
    "lexical": {"lexical_ahead": 0.1, "lexical_back": 0.15},
    "counts": {"seen_once": -0.1, "seen_twice": -0.05, "seen_more": 0.0},
    "words": {"words": 0.5},
    "phrases": {"phrases": -0.3},
    "deletions": {"deletions": -0.5, "unlinked_source": 0.0, "unlinked_target": 0.0},
    # A copied word costs so much that a pattern beats it even with words that the language model never saw.
    "unknown": {"unknown": -8.0},
    "distortion": {"distortion": 0.3},
    # These three have no weights: the simple memory, the compound memory, and the user's patterns that hold labels.
    "memory": {},
    "compound": {},
    "grammar": {},
}
# The starting weights of the `FEATURES` that score the use of patterns.
_PATTERN_WEIGHTS = {"patterns": 0.5, "pattern_words": 0.6, "memory_words": 1.0, "near_words": 0.4, "errors": -12.0}
# The defaults of the recipe's settings of these names.
_ERROR_THRESHOLD = 0.2
_DISTORTION_LIMIT = 6

# How often each (source, target) pair of the memory occurs.
_MemoryCounts = Counter[tuple[tuple[int, ...], tuple[int, ...]]]


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate a phrase-based model, and add to it a grammar of the user's patterns and of the memory."""
    categories = job.categories or encode_patterns(job, [])
    patterns = _patterns_in_use(job, categories)
    label_names = [*categories.settings.labels, MEMORY]
    labels = label_pairs(job, bitext, patterns, categories.settings)
    memory = _count_memory(job, bitext, labels, _label_tokens(job, patterns, label_names))
    patterns = with_preferences(patterns, labels.uses)
    patterns, pattern_counts = _with_memory(patterns, memory, memory_label=len(label_names) - 1)
    grammar, pattern_order = grammar_of(job, patterns, label_names)

    contents = _build_phrase_model(job, bitext)
    categories.put(contents)
    contents.settings.categories = categories.settings.but(labels=label_names)
    threshold = job.recipe.error_threshold
    contents.settings.error_threshold = _ERROR_THRESHOLD if threshold is None else threshold
    contents.put("categories/grammar", grammar)
    skips = categories.settings.skips or {}
    # The grammar has the patterns in another order, so their counts are put into that order too.
    memory_index = index_memory(grammar.patterns, pattern_counts[pattern_order], bitext, job.vocabularies[0], skips)
    contents.put("memory", memory_index)
    return contents


def _build_phrase_model(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the model that translates what no pattern covers."""
    contents, streams = start_model(job, bitext, "cascade", GROUPS, _DISTORTION_LIMIT)
    contents.settings.weights |= _PATTERN_WEIGHTS
    parts = phrase_entries(job, translation_pairs(job, bitext), phrase_limits(job, bitext))
    for part in parts:  # The search finds a feature by its column in the table, so phrases have these too, as zeros.
        part.columns.update({name: np.zeros(part.pairs.source.rows, np.float32) for name in FEATURES})
    put_entries(job, contents, parts, streams)
    return contents


def _label_tokens(job: TrainingJob, patterns: Patterns, label_names: Sequence[str]) -> np.ndarray:
    """Return the source token that stands for each label inside a pattern."""
    grammar, _ = grammar_of(job, patterns, label_names)
    return grammar.symbols


def _patterns_in_use(job: TrainingJob, categories: Categories) -> Patterns:
    """Return the user's patterns: all of them, or only those that hold no label if "grammar" is left out."""
    patterns = categories.patterns
    if "grammar" not in job.recipe.without:
        return patterns
    label_tokens = _label_tokens(job, patterns, categories.settings.labels)
    patterns_with_labels = patterns.source.row_of_values()[np.isin(patterns.source.values, label_tokens)]
    return patterns.take(np.setdiff1d(np.arange(patterns.source.rows), patterns_with_labels))


def _count_memory(job: TrainingJob, bitext: Bitext, labels: CorpusLabels, label_tokens: np.ndarray) -> _MemoryCounts:
    """Count the simple and the compound patterns of the training pairs, unless the recipe leaves those out."""
    sources = bitext.source.lists()
    targets = bitext.target.lists()
    counts = _MemoryCounts()
    if "memory" not in job.recipe.without:
        counts.update(zip(map(tuple, sources), map(tuple, targets), strict=True))
    if "compound" not in job.recipe.without:
        for row, matches in labels.pairs.items():
            source_spans = [(match.start, match.end, label_tokens[match.label]) for match in matches]
            source, new_positions = replace_spans(sources[row], source_spans)
            # In a pattern's target, ~k stands for the translation of the label at position k of its source.
            target_spans = [(match.first, match.last, ~new_positions[match.start]) for match in matches]
            target, _ = replace_spans(targets[row], target_spans)
            counts[tuple(source), tuple(target)] += 1
    return counts


def _with_memory(patterns: Patterns, memory: _MemoryCounts, memory_label: int) -> tuple[Patterns, np.ndarray]:
    """Return the user's patterns followed by the memory's, and how often each was seen: 0 for the user's.

    A source keeps only its most frequent translations. Each scores the log of its count over that of the first.
    """
    sources = []
    targets = []
    counts = []
    shares = []
    counts_by_source: dict[tuple[int, ...], list[int]] = {}
    for (source, target), count in memory.most_common():
        source_counts = counts_by_source.setdefault(source, [])
        source_counts.append(count)
        if len(source_counts) <= MAX_TRANSLATIONS:
            sources.append(source)
            targets.append(target)
            counts.append(count)
            shares.append(count / source_counts[0])
    all_patterns = Patterns(
        np.append(patterns.labels, np.full(len(sources), memory_label, np.int32)),
        Ragged.join([patterns.source, Ragged.of(sources)]),
        Ragged.join([patterns.target, Ragged.of(targets)]),
        np.append(patterns.scores, np.log(shares)),
    )
    return all_patterns, np.append(np.zeros(len(patterns.scores)), counts)
