"""The builder of the `cascade` recipe: phrases, the user's patterns above them, and a translation memory on top."""

from collections import Counter

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.cascade import FEATURES, TRANSLATIONS
from ...decoding.categories.grammar import MEMORY, Patterns
from ...modelfile import Contents
from ..bitext import Bitext
from ..categories.bilingual_labelling import Labels, grammar_of, label_pairs, replace_spans, with_preferences
from ..categories.given import Categories
from ..categories.memory_index import index_memory
from ..categories.pattern_files import encode_patterns
from ..job import Job
from ..phrases.building import phrase_entries, phrase_limits, put_entries
from .shared import begin, translation_pairs

# The last three groups are levels of patterns. They have no weights of their own, but can be left out.
# A copied word costs so much that a pattern beats it even with words that the language model never saw.
GROUPS = {
    "lm": {"lm": 0.5},
    "phrase": {"phrase_ahead": 0.4, "phrase_back": 0.5},
    "lexical": {"lexical_ahead": 0.1, "lexical_back": 0.15},
    "counts": {"seen_once": -0.1, "seen_twice": -0.05, "seen_more": 0.0},
    "words": {"words": 0.5},
    "phrases": {"phrases": -0.3},
    "deletions": {"deletions": -0.5, "unlinked_source": 0.0, "unlinked_target": 0.0},
    "unknown": {"unknown": -8.0},
    "distortion": {"distortion": 0.3},
    "memory": {},
    "compound": {},
    "grammar": {},
}
PATTERN_WEIGHTS = dict(zip(FEATURES, (0.5, 0.6, 1.0, 0.4, -12.0), strict=True))
ERROR_THRESHOLD = 0.2
DISTORTION_LIMIT = 6


def _used_patterns(job: Job, categories: Categories) -> Patterns:
    """Without "grammar", only patterns that hold no label."""
    patterns = categories.patterns
    if "grammar" not in job.recipe.without:
        return patterns
    symbols = grammar_of(job, patterns, categories.settings.labels)[0].symbols
    nested = patterns.source.owners()[np.isin(patterns.source.values, symbols)]
    return patterns.take(np.setdiff1d(np.arange(patterns.source.rows), nested))


def _remembered(job: Job, bitext: Bitext, labels: Labels, symbols: np.ndarray) -> Counter[tuple[tuple, tuple]]:
    """Each pair as it is (a simple pattern) and with its labels (a compound one), counted."""
    pairs = list(zip(bitext.source.lists(), bitext.target.lists(), strict=True))
    counts = Counter[tuple[tuple, tuple]]()
    if "memory" not in job.recipe.without:
        counts.update((tuple(source), tuple(target)) for source, target in pairs)
    for row, found in labels.pairs.items() if "compound" not in job.recipe.without else ():
        source, places = replace_spans(pairs[row][0], [(one.start, one.end, symbols[one.label]) for one in found])
        target = replace_spans(pairs[row][1], [(one.first, one.last, ~places[one.start]) for one in found])[0]
        counts[tuple(source), tuple(target)] += 1
    return counts


def _with_memory(patterns: Patterns, counts: Counter[tuple[tuple, tuple]], label: int) -> tuple[Patterns, np.ndarray]:
    """The patterns and the memory, with counts. An entry scores the log of its count over that of its best rival."""
    rivals: dict[tuple, list[int]] = {}
    entries: list[tuple] = []
    for (source, target), count in counts.most_common():
        rivals.setdefault(source, []).append(count)
        if len(rivals[source]) <= TRANSLATIONS:
            entries.append((source, target, count, count / rivals[source][0]))
    sources, targets, seen, shares = ([entry[k] for entry in entries] for k in range(4))
    joined = Patterns(
        np.append(patterns.labels, np.full(len(entries), label, np.int32)),
        Ragged.join([patterns.source, Ragged.of(sources)]),
        Ragged.join([patterns.target, Ragged.of(targets)]),
        np.append(patterns.scores, np.log(shares)),
    )
    return joined, np.append(np.zeros(len(patterns.scores)), seen)


def build(job: Job, bitext: Bitext) -> Contents:
    categories = job.categories or encode_patterns(job, [])
    patterns = _used_patterns(job, categories)
    names = [*categories.settings.labels, MEMORY]
    labels = label_pairs(job, bitext, patterns, categories.settings)
    counts = _remembered(job, bitext, labels, grammar_of(job, patterns, names)[0].symbols)
    patterns, seen = _with_memory(with_preferences(patterns, labels.uses), counts, len(names) - 1)
    grammar, order = grammar_of(job, patterns, names)
    contents, streams = begin(job, bitext, "cascade", GROUPS, DISTORTION_LIMIT)
    contents.settings.weights |= PATTERN_WEIGHTS
    parts = phrase_entries(job, translation_pairs(job, bitext), phrase_limits(job, bitext))
    for part in parts:
        part.columns.update({name: np.zeros(part.pairs.source.rows, np.float32) for name in FEATURES})
    put_entries(job, contents, parts, streams)
    categories.put(contents)
    contents.settings.categories = categories.settings.but(labels=names)
    threshold = job.recipe.error_threshold
    contents.settings.error_threshold = ERROR_THRESHOLD if threshold is None else threshold
    contents.put("categories/grammar", grammar)
    contents.put(
        "memory",
        index_memory(grammar.patterns, seen[order], bitext, job.vocabularies[0], categories.settings.skips or {}),
    )
    return contents
