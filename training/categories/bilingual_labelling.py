"""Bilingual labelling: finding the matches of a grammar that both sides of a pair confirm."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...decoding.categories.grammar import Grammar, Patterns, index_patterns, label_token
from ...decoding.categories.labelled import Doubts
from ...decoding.categories.matching import Inputs, Matcher, Matches
from ...settings import CategorySettings
from ..bitext import Bitext, unpack_links
from ..job import Job

# How many translations of a match are looked for in the target.
_TRANSLATIONS = 32
_CHUNK = 1000
# Of patterns with the same score, the one written first wins.
_LATER = 2.0**-10
Links = list[tuple[int, int]]


class Labelled(NamedTuple):
    """A label over source words `start` to `end`, and target words `first` to `last`."""

    start: int
    end: int
    first: int
    last: int
    label: int


class Labels(NamedTuple):
    """The labels of each pair that has any, by source position, and how often each pattern was used in them.

    `lone_words` are source words that match a pattern by themselves.
    """

    pairs: dict[int, list[Labelled]]
    uses: np.ndarray
    doubts: Doubts
    lone_words: list[int]


def grammar_of(job: Job, patterns: Patterns, names: Sequence[str]) -> tuple[Grammar, np.ndarray]:
    return index_patterns(patterns, job.vocabularies[0].add([list(map(label_token, names))]).values)


def with_preferences(patterns: Patterns, uses: np.ndarray) -> Patterns:
    """Among patterns with the same label and source, those that the corpus used less lose the log of the ratio."""
    group = np.unique(patterns.source.hashes(patterns.labels.astype(np.int64)), return_inverse=True)[1]
    most = np.zeros(len(group))
    order = np.argsort(group, kind="stable")
    np.maximum.at(most, group, uses)
    later = np.empty(len(group))
    later[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return patterns._replace(scores=patterns.scores + np.log((uses + 0.5) / (most[group] + 0.5)) - _LATER * later)


def _support(links: Links, start: int, end: int, first: int, last: int) -> float:
    """The share of the two stretches' links that run between them; a little if one has no links, and else 0."""
    ours, theirs = ({link for link in links if a <= link[k] < b} for k, a, b in ((0, start, end), (1, first, last)))
    return len(ours & theirs) / len(ours | theirs) if ours & theirs else 0.0 if ours and theirs else 1e-3


def _choose(source: list[str], target: list[str], links: Links, matches: list[tuple]) -> Iterator[tuple[Labelled, int]]:
    """The longest matches whose translations stand in the target, linked to them or copied, without overlaps."""
    options = []
    for start, end, label, score, item, words in matches:
        for first in [j for j, word in enumerate(target) if word == words[0]] if words else ():
            last = first + len(words)
            if target[first:last] == words:
                support = _support(links, start, end, first, last) or 1e-6 * (source[start:end] == words)
                rank = start - end, first - last, -support, -score, abs(start / len(source) - first / len(target))
                options += [(rank, Labelled(start, end, first, last, label), item)] if support else []
    read = set[int]()
    written = set[int]()
    for _, found, item in sorted(options):
        if read.isdisjoint(range(*found[:2])) and written.isdisjoint(range(*found[2:4])):
            read.update(range(*found[:2]))
            written.update(range(*found[2:4]))
            yield found, item


class _Labeller:
    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self.pairs = dict[int, list[Labelled]]()
        self.lone_words: set[int] = set()
        self.uses = Counter[int]()
        self.hits = Counter[int]()
        self.misses = Counter[int]()

    def _by_pair(self, matches: Matches) -> dict[int, list[tuple]]:
        items = matches.items[matches.found]
        rows = matches.rows(matches.found)
        base, labels = matches.inputs.nodes[rows], self._matcher.grammar.patterns.labels[items["pattern"]]
        columns = rows, items["start"] - base, items["end"] - base, labels, items["score"], matches.found
        listed: dict[int, list[tuple]] = {}
        for row, *match in zip(*(c.tolist() for c in columns), matches.translations(matches.found), strict=True):
            listed.setdefault(row, []).append(tuple(match))
        return listed

    def label(self, part: Bitext, offset: int) -> None:
        sentences = list(map(self._matcher.source.spell, part.source.lists()))
        matches = self._matcher.match(Inputs.of_sentences(sentences, part.source), _TRANSLATIONS)
        links = unpack_links(part.links)
        keys = matches.items["key"].tolist()
        for row, listed in self._by_pair(matches).items():
            target = self._matcher.target.spell(part.target.row(row))
            chosen = sorted(_choose(sentences[row], target, links[row], listed))
            read = {i for found, _ in chosen for i in range(found.start, found.end)}
            self.lone_words.update(self._matcher.source.ids[sentences[row][m[0]]] for m in listed if m[1] == m[0] + 1)
            self.hits.update(keys[item] for _, item in chosen)
            self.misses.update({keys[match[4]] for match in listed if read.isdisjoint(range(*match[:2]))})
            self.uses.update(pattern for _, item in chosen for pattern in matches.patterns(item))
            if chosen:
                self.pairs[offset + row] = [found for found, _ in chosen]


def label_pairs(job: Job, bitext: Bitext, patterns: Patterns, settings: CategorySettings) -> Labels:
    grammar, order = grammar_of(job, with_preferences(patterns, np.zeros(len(patterns.scores))), settings.labels)
    labeller = _Labeller(Matcher(grammar, settings, job.vocabularies, job.tokenizers))
    for start in range(0, bitext.rows if len(order) else 0, _CHUNK):
        labeller.label(bitext.between(start, min(start + _CHUNK, bitext.rows)), start)
    uses = np.zeros(len(order))
    uses[order[list(labeller.uses)]] = list(labeller.uses.values())
    keys = sorted({0, *labeller.misses})
    hits, misses = (np.array([counts[key] for key in keys]) for counts in (labeller.hits, labeller.misses))
    doubts = Doubts(np.array(keys, np.int64), np.log((hits + 1) / (hits + misses + 1)))
    return Labels(labeller.pairs, uses, doubts, sorted(labeller.lone_words))


def replace_spans(words: list[int], spans: Sequence[tuple[int, int, int]]) -> tuple[list[int], list[int]]:
    """The words with a token for each (start, end, token), and the new place of each old word."""
    new = list[int]()
    places = list[int]()
    for start, end, token in [*sorted(spans), (len(words), len(words), 0)]:
        plain = words[len(places) : start]
        places += [*range(len(new), len(new) + len(plain)), *[len(new) + len(plain)] * (end - start)]
        new += [*plain, token]
    return new[:-1], places
