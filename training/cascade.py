"""The builder of the `cascade` recipe: phrases, the user's patterns above them, and a translation memory on top."""

from collections import Counter

import numpy as np

from ..decoding.categories.cascade import FEATURES, TRANSLATIONS
from ..decoding.categories.grammar import MARK, MEMORY, Grammar, Patterns
from ..decoding.categories.memory import MemoryIndex
from ..hashing import pack, pair_map, unpack
from ..modelfile import Contents
from ..ragged import Ragged
from ..vocabulary import BOS
from .alphabet import own_symbols
from .bilingual_labelling import Labels, grammar_of, label_pairs, replace_spans, with_preferences
from .bitext import Bitext
from .full import phrase_entries, phrase_limits, put_entries
from .job import Job
from .pattern_files import Categories, encode_patterns
from .relatives import begin, translation_pairs

# The last three groups are levels of patterns. They have no weights of their own, but can be left out.
GROUPS = {
    "lm": {"lm": 0.5},
    "phrase": {"phrase_ahead": 0.4, "phrase_back": 0.3},
    "lexical": {"lexical_ahead": 0.1, "lexical_back": 0.15},
    "counts": {"seen_once": -0.1, "seen_twice": -0.05, "seen_more": 0.0},
    "words": {"words": 0.7},
    "phrases": {"phrases": -0.3},
    "deletions": {"deletions": -0.5, "unlinked_source": 0.0, "unlinked_target": 0.0},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.3},
    "memory": {},
    "compound": {},
    "grammar": {},
}
PATTERN_WEIGHTS = dict(zip(FEATURES, (0.5, 0.5, 1.0, 0.3, -4.0), strict=True))
ERROR_THRESHOLD = 0.2
DISTORTION_LIMIT = 6
# A key of the index lists at most this many entries, the most frequent, so a look-up never scans the memory.
MOST_POSTINGS = 1000
_LEAST_COST = 0.1


def _used_patterns(job: Job, categories: Categories) -> Patterns:
    """Without "grammar", only patterns that hold no label."""
    patterns = categories.patterns
    if "grammar" not in job.recipe.without:
        return patterns
    symbols = grammar_of(job, patterns, categories.settings["labels"])[0].symbols
    nested = patterns.source.owners()[np.isin(patterns.source.values, symbols)]
    return patterns.take(np.setdiff1d(np.arange(patterns.source.rows), nested))


def _remembered(job: Job, bitext: Bitext, labels: Labels, symbols: np.ndarray) -> Counter[tuple[tuple, tuple]]:
    """Each pair as it is (a simple pattern) and with its labels (a compound one), counted."""
    pairs, counts = list(zip(bitext.source.lists(), bitext.target.lists(), strict=True)), Counter[tuple[tuple, tuple]]()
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


def _word_costs(job: Job, bitext: Bitext, skips: dict[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """A word costs the share of its occurrences that have links, and its sense is its usual translation."""
    words, size = bitext.source.values, job.sizes[0]
    linked = np.bincount(words[np.unique(bitext.link_positions()[0])], minlength=size)
    costs = np.maximum((linked + 2) / (np.bincount(words, minlength=size) + 2), _LEAST_COST).astype(np.float32)
    costs[job.vocabularies[0].encode([list(skips)]).values] = list(skips.values())
    costs[[word.startswith(MARK) for word in job.vocabularies[0].words]] = np.inf
    own, senses = own_symbols(bitext, linked > 0), np.full(size, -1, np.int32)
    senses[own.source.values] = np.unique(own.target.hashes(), return_inverse=True)[1]
    return costs, senses


def index_memory(grammar: Grammar, counts: np.ndarray, costs: np.ndarray, senses: np.ndarray) -> MemoryIndex:
    """The index of the patterns with a count above 0."""
    entries = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    source = grammar.patterns.source.take(entries)
    words, owners = source.values, source.owners()
    inner = np.flatnonzero(owners[1:] == owners[:-1])
    keys = np.append(pack(np.full(len(words), BOS), words), pack(words[inner], words[inner + 1]))
    distinct, key = np.unique(keys, return_inverse=True)
    key, entry = unpack(np.unique(pack(key, np.append(owners, owners[inner]))))
    sizes = np.bincount(key, minlength=len(distinct))
    kept = np.arange(len(key)) - np.searchsorted(key, key) < MOST_POSTINGS
    key, postings, votes = key[kept], entries[entry[kept]], np.log1p(len(entries) / sizes)
    first = np.searchsorted(key, np.arange(len(distinct) + 1))
    table = pair_map(*unpack(distinct), first[:-1], first[1:])
    by_row = np.zeros(len(table), np.float32)
    by_row[table[:, 0] >= 0] = votes[key[table[table[:, 0] >= 0, 2]]]
    totals = np.bincount(postings, votes[key], len(counts)).astype(np.float32)
    return MemoryIndex(table, postings.astype(np.int32), by_row, totals, costs, senses)


def build(job: Job, bitext: Bitext) -> Contents:
    categories: Categories = job.inputs.get("categories") or encode_patterns(job, [])
    patterns, names = _used_patterns(job, categories), [*categories.settings["labels"], MEMORY]
    labels = label_pairs(job, bitext, patterns, categories.settings)
    counts = _remembered(job, bitext, labels, grammar_of(job, patterns, names)[0].symbols)
    patterns, seen = _with_memory(with_preferences(patterns, labels.uses), counts, len(names) - 1)
    grammar, order = grammar_of(job, patterns, names)
    contents, streams = begin(job, bitext, "cascade", GROUPS, DISTORTION_LIMIT)
    contents.settings["weights"] |= PATTERN_WEIGHTS
    parts = phrase_entries(job, translation_pairs(job, bitext), phrase_limits(job, bitext))
    for part in parts:
        part.columns.update({name: np.zeros(part.pairs.source.rows, np.float32) for name in FEATURES})
    put_entries(job, contents, parts, streams)
    categories.put(contents)
    contents.settings["categories"]["labels"] = names
    threshold = job.recipe.error_threshold
    contents.settings["error_threshold"] = ERROR_THRESHOLD if threshold is None else threshold
    contents.put("categories/grammar", grammar)
    contents.put("memory", index_memory(grammar, seen[order], *_word_costs(job, bitext, categories.settings["skips"])))
    return contents
