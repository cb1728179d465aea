"""Bilingual labelling: finding the matches of the user's patterns that both sides of a sentence pair confirm.

A pattern translates phrases of a category, which its *label* names, such as DATE. The patterns are matched against each
source. A match is *labelled* when one of its translations stands in the target, unless the word links tie both
stretches to other words only. A stretch that the target copies word for word may be labelled whatever its links.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...decoding.categories.grammar import Grammar, Patterns, index_patterns, label_token
from ...decoding.categories.inputs import PatternInputs
from ...decoding.categories.labelled import Doubts
from ...decoding.categories.matching import Matcher, PatternMatch
from ...settings import CategorySettings
from ..bitext import Bitext, unpack_links
from ..job import TrainingJob

# How many translations of a match are looked for in the target.
_MAX_TRANSLATIONS = 32
# How many pairs are matched at a time.
_CHUNK_SIZE = 1000
# What a pattern loses for each rival that is written before it, so that the first wins a tie.
_ORDER_PENALTY = 2.0**-10
# The support of two stretches of which one has no links. It is weak, but above that of a mere copy.
_UNLINKED_SUPPORT = 1e-3
# The support of a stretch that the target copies, though the links tie both to other words.
_COPY_SUPPORT = 1e-6

# The word links of a pair, as (source position, target position).
Links = list[tuple[int, int]]


class LabelledSpan(NamedTuple):
    """A `label` over the source words `start` to `end` and the target words `first` to `last`, the ends excluded."""

    start: int
    end: int
    first: int
    last: int
    label: int


class CorpusLabels(NamedTuple):
    """The outcome of labelling a corpus.

    pairs       by row, the labelled spans of each pair that has any, in source order
    uses        how often each pattern was used in those
    doubts      how often the words of a match were labelled, for those that sometimes were not
    lone_words  the source words that match a pattern by themselves
    """

    pairs: dict[int, list[LabelledSpan]]
    uses: np.ndarray
    doubts: Doubts
    lone_words: list[int]


def grammar_of(job: TrainingJob, patterns: Patterns, names: Sequence[str]) -> tuple[Grammar, np.ndarray]:
    """Return `index_patterns` of the patterns, after adding the labels of these `names` to the source vocabulary."""
    label_ids = job.vocabularies[0].add([[label_token(name) for name in names]]).values
    return index_patterns(patterns, label_ids)


def with_preferences(patterns: Patterns, uses: np.ndarray) -> Patterns:
    """Return the patterns with scores that prefer, among rivals with one label and source, those with most `uses`.

    A pattern's score gains the log of its smoothed uses over those of its most used rival, which is at most 0. It also
    loses `_ORDER_PENALTY` for each rival before it.
    """
    rival_hashes = patterns.source.hashes(patterns.labels.astype(np.int64))
    _, groups = np.unique(rival_hashes, return_inverse=True)
    most_uses = np.zeros(len(groups))
    np.maximum.at(most_uses, groups, uses)
    usage_logs = np.log((uses + 0.5) / (most_uses[groups] + 0.5))

    # In stable sorted order, a pattern's distance from the start of its group is the number of rivals before it.
    by_group = np.argsort(groups, kind="stable")
    earlier_rivals = np.empty(len(groups))
    earlier_rivals[by_group] = np.arange(len(groups)) - np.searchsorted(groups[by_group], groups[by_group])
    return patterns._replace(scores=patterns.scores + usage_logs - _ORDER_PENALTY * earlier_rivals)


def _support(span: LabelledSpan, links: Links, is_copy: bool) -> float:
    """Return how strongly a pair's links tie the two stretches of a span together, from 0 for not at all to 1."""
    source_links = {(i, j) for i, j in links if span.start <= i < span.end}
    target_links = {(i, j) for i, j in links if span.first <= j < span.last}
    shared_links = source_links & target_links
    if shared_links:
        return len(shared_links) / len(source_links | target_links)
    if not source_links or not target_links:
        return _UNLINKED_SUPPORT
    return _COPY_SUPPORT if is_copy else 0.0


def _spans_in_target(match: PatternMatch, target: list[str]) -> Iterator[LabelledSpan]:
    """Yield a span for each place at which the translation of a match stands in the target."""
    words = match.translation
    if not words:
        return
    for first, word in enumerate(target):
        if word == words[0] and target[first : first + len(words)] == words:
            yield LabelledSpan(match.start, match.end, first, first + len(words), match.label)


def _choose_spans(
    source: list[str], target: list[str], links: Links, matches: list[PatternMatch]
) -> list[tuple[LabelledSpan, int]]:
    """Choose the spans to label in one pair, and return them in source order, each with its match's number, `item`.

    They are taken greedily, without overlaps: the longest first, then the best supported, then the best scored, and
    then the one whose relative positions in the source and in the target are nearest.
    """
    options = []
    for match in matches:
        for span in _spans_in_target(match, target):
            support = _support(span, links, is_copy=source[span.start : span.end] == match.translation)
            if support:
                off_diagonal = abs(span.start / len(source) - span.first / len(target))
                rank = (span.start - span.end, span.first - span.last, -support, -match.score, off_diagonal)
                options.append((rank, span, match.item))

    chosen = []
    taken_source: set[int] = set()
    taken_target: set[int] = set()
    for _, span, item in sorted(options):
        source_places = range(span.start, span.end)
        target_places = range(span.first, span.last)
        if taken_source.isdisjoint(source_places) and taken_target.isdisjoint(target_places):
            taken_source.update(source_places)
            taken_target.update(target_places)
            chosen.append((span, item))
    return sorted(chosen)


class _CorpusLabeller:
    """Labels a corpus one chunk at a time, and gathers what `CorpusLabels` reports."""

    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self.spans_by_row: dict[int, list[LabelledSpan]] = {}
        self.lone_words: set[int] = set()
        self.pattern_uses: Counter[int] = Counter()
        # By the hash of a match's words: how often it was labelled, and in how many pairs it lay outside every label.
        self._hits: Counter[int] = Counter()
        self._misses: Counter[int] = Counter()

    def label_chunk(self, chunk: Bitext, first_row: int) -> None:
        """Label some pairs, the first of which is row `first_row` of the corpus."""
        matcher = self._matcher
        sources = [matcher.source.spell(ids) for ids in chunk.source.lists()]
        matches = matcher.match(PatternInputs.of_sentences(sources, chunk.source), _MAX_TRANSLATIONS)
        links = unpack_links(chunk.links)
        source_hashes = matches.items["source_hash"].tolist()
        matches_by_row: dict[int, list[PatternMatch]] = {}
        for match in matches.public_matches():
            matches_by_row.setdefault(match.row, []).append(match)

        for row, row_matches in matches_by_row.items():
            target = matcher.target.spell(chunk.target.row(row))
            chosen = _choose_spans(sources[row], target, links[row], row_matches)
            if chosen:
                self.spans_by_row[first_row + row] = [span for span, _ in chosen]
            labelled_places: set[int] = set()
            for span, item in chosen:
                labelled_places.update(range(span.start, span.end))
                self._hits[source_hashes[item]] += 1
                self.pattern_uses.update(matches.patterns_used(item))
            # A match that overlaps a label gave way to it, and so does not count as missed.
            missed_hashes = set()
            for match in row_matches:
                if match.end == match.start + 1:
                    self.lone_words.add(matcher.source.ids[sources[row][match.start]])
                if labelled_places.isdisjoint(range(match.start, match.end)):
                    missed_hashes.add(source_hashes[match.item])
            self._misses.update(missed_hashes)

    def doubts(self) -> Doubts:
        """Return the smoothed share of labelled matches, for the words of each match that was ever missed."""
        keys = sorted({0, *self._misses})  # The 0 keeps the table from being empty.
        hits = np.array([self._hits[key] for key in keys])
        misses = np.array([self._misses[key] for key in keys])
        return Doubts(np.array(keys, np.int64), np.log((hits + 1) / (hits + misses + 1)))


def label_pairs(job: TrainingJob, bitext: Bitext, patterns: Patterns, settings: CategorySettings) -> CorpusLabels:
    """Label an aligned corpus with the matches of the patterns."""
    pattern_count = len(patterns.scores)
    # No uses are known yet, so only the order in which rivals are written tells them apart.
    ordered_patterns = with_preferences(patterns, uses=np.zeros(pattern_count))
    grammar, original_rows = grammar_of(job, ordered_patterns, settings.labels)
    labeller = _CorpusLabeller(Matcher(grammar, settings, job.vocabularies, job.tokenizers))
    if pattern_count:
        for start in range(0, bitext.rows, _CHUNK_SIZE):
            labeller.label_chunk(bitext.between(start, min(start + _CHUNK_SIZE, bitext.rows)), start)
    uses = np.zeros(pattern_count)
    for pattern, count in labeller.pattern_uses.items():
        uses[original_rows[pattern]] = count
    return CorpusLabels(labeller.spans_by_row, uses, labeller.doubts(), sorted(labeller.lone_words))


def replace_spans(words: list[int], spans: Sequence[tuple[int, int, int]]) -> tuple[list[int], list[int]]:
    """Replace each span (start, end, token) of the words by its token. The spans must not overlap.

    Return the new words, and for each old word its place among them.
    """
    new_words: list[int] = []
    new_places: list[int] = []

    def copy_words_up_to(end: int) -> None:
        copied = words[len(new_places) : end]  # `new_places` has an element for each old word dealt with so far.
        new_places.extend(range(len(new_words), len(new_words) + len(copied)))
        new_words.extend(copied)

    for start, end, token in sorted(spans):
        copy_words_up_to(start)
        new_places.extend([len(new_words)] * (end - start))
        new_words.append(token)
    copy_words_up_to(len(words))
    return new_words, new_places
