"""Matching a grammar against sentences and lattices, and reading the matches."""

import functools
from collections.abc import Sequence
from itertools import chain as flatten
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...lattice import chain
from ...modelfile import Contents
from ...settings import CategorySettings
from ...text.tokenization import Tokenizer
from ...vocabulary import RESERVED, UNK, Vocabulary
from ..decoders import tokenizers_of
from ..requests import Request, Source
from ..results import Derivation
from ..stack.batches import OpenVocabulary, check_request
from .chart import Chart, Terminals, parse
from .grammar import Grammar, class_token, is_public
from .open_classes import OpenClasses

_NO_TARGETS = Ragged(np.zeros(0, np.int32), np.zeros(1, np.int64))


def as_request(source: Source) -> Request:
    if not isinstance(source, Request):
        return Request(chain(source), True)
    check_request(source)
    return source


class Inputs(NamedTuple):
    """Lattices end to end: input r has nodes from `nodes[r]` on, and its edges' ids in row r of `ids`."""

    words: Sequence[Sequence[str]]
    ids: Ragged
    nodes: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    scores: np.ndarray

    @staticmethod
    def of_sentences(words: Sequence[Sequence[str]], ids: Ragged) -> "Inputs":
        starts = np.arange(len(ids.values)) + ids.owners()
        return Inputs(words, ids, ids.offsets + np.arange(ids.rows + 1), starts, starts + 1, np.zeros(len(starts)))

    @staticmethod
    def of(sources: Sequence[Source], source: Vocabulary) -> "Inputs":
        if not any(isinstance(item, Request) for item in sources):
            return Inputs.of_sentences(sources, source.encode(sources))  # type: ignore[arg-type]
        lattices = [as_request(item).lattice for item in sources]
        words = [[edge.word for edge in lattice.edges] for lattice in lattices]
        ids = source.encode(words)
        nodes = offsets_of(np.array([lattice.final + 1 for lattice in lattices], int))
        edges = [edge for lattice in lattices for edge in lattice.edges]
        starts, ends = (np.array([edge[k] for edge in edges], int) + nodes[ids.owners()] for k in (0, 1))
        return Inputs(words, ids, nodes, starts, ends, np.array([edge.score for edge in edges], float))


class Matcher:
    """A grammar with what it needs to read text."""

    def __init__(
        self,
        grammar: Grammar,
        settings: CategorySettings,
        vocabularies: Sequence[Vocabulary],
        tokenizers: Sequence[Tokenizer],
    ) -> None:
        self.grammar, self.names, (self.source, self.target) = grammar, settings.labels, vocabularies
        self._classes = OpenClasses(settings.classes, tokenizers)
        self._class_ids = [self.source.ids[class_token(k)] for k in range(len(settings.classes))]
        self._folds = tokenizers[0].mode != "chars"
        # Words that may begin an open class. One found not to is struck off; threads would only repeat the test.
        self._opens = np.full(len(self.source), bool(self._class_ids))
        self._opens[:RESERVED] = bool(self._class_ids) or self._folds
        self.public = np.zeros(len(self.source), bool)
        self.public[grammar.symbols] = list(map(is_public, self.names))

    @staticmethod
    def of(contents: Contents, source: Vocabulary, target: Vocabulary) -> "Matcher":
        tokenizers = tokenizers_of(contents)
        return Matcher(
            contents.get("categories/grammar", Grammar),
            contents.settings.categories or CategorySettings(),
            (source, target),
            tokenizers,
        )

    def _recased(self, word: str) -> int:
        """An unknown word may be a pattern's with other capitals: true-casing knows only the corpus."""
        return self.source.ids.get(word.lower()) or self.source.ids.get(word.capitalize(), UNK)

    def _open_matches(self, inputs: Inputs, symbols: np.ndarray) -> list[tuple[tuple[int, ...], int, list[str]]]:
        places = np.flatnonzero(self._opens[symbols]).tolist()
        if not places:
            return []
        words = list(flatten.from_iterable(inputs.words))
        found = list[Any]()
        leaving = offsets_of(np.bincount(inputs.starts, minlength=inputs.nodes[-1]))

        def after(edge: int) -> range:
            return range(leaving[inputs.ends[edge]], leaving[inputs.ends[edge] + 1])

        for place, symbol in zip(places, symbols[places].tolist(), strict=True):
            if symbol == UNK and self._folds:
                symbols[place] = self._recased(words[place])
            spelled, goes_on = self._classes.test((words[place],))
            if goes_on:
                found += self._classes.along(place, words, after)
            elif spelled:
                found += [((place,), *match) for match in spelled]
            elif symbol != UNK:
                self._opens[symbol] = False
        return found

    def match(self, inputs: Inputs, most: int) -> "Matches":
        """All matches, with the `most` best translations of each span and label."""
        symbols = inputs.ids.values.copy()
        target = OpenVocabulary(self.target)
        found = self._open_matches(inputs, symbols)
        columns = [inputs.starts, inputs.ends, symbols, inputs.scores, np.ones(len(symbols), np.int64)]
        paths, targets = [path for path, _, _ in found], _NO_TARGETS
        if found:
            edges = Ragged.of(paths)
            more = (
                inputs.starts[edges.values[edges.offsets[:-1]]],
                inputs.ends[edges.values[edges.offsets[1:] - 1]],
                np.array([self._class_ids[index] for _, index, _ in found], np.int32),
                np.add.reduceat(inputs.scores[edges.values], edges.offsets[:-1]),
                edges.lengths,
            )
            columns = list(map(np.concatenate, zip(columns, more, strict=True)))
            targets = target.encode([translation for _, _, translation in found])
        terminals = Terminals(*columns, targets, np.argsort(columns[0], kind="stable"))  # type: ignore[call-arg, arg-type]
        return Matches(self, inputs, parse(self.grammar, terminals, int(inputs.nodes[-1]), most), paths, target)


class Matches:
    """The chart of a batch. `found` lists the items of public labels by start, the longest first."""

    def __init__(
        self, matcher: Matcher, inputs: Inputs, chart: Chart, paths: list[tuple[int, ...]], target: OpenVocabulary
    ) -> None:
        self._matcher, self._paths, self._target = matcher, paths, target
        self._size = len(matcher.target)
        self.inputs, self.chart, self.items = inputs, chart, chart.items
        self.found = np.flatnonzero(matcher.public[self.items["symbol"]] & (self.items["pattern"] >= 0))[::-1]

    def rows(self, items: np.ndarray) -> np.ndarray:
        """The input that each item lies in."""
        return np.searchsorted(self.inputs.nodes, self.items["start"][items], "right") - 1

    def targets(self, items: np.ndarray) -> Ragged:
        return Ragged.cut(self.chart.words, self.items["target"][items], self.items["written"][items])

    def spell(self, ids: Sequence[int]) -> list[str]:
        known, added = self._matcher.target.words, self._target.added
        return (
            [known[k] if k < self._size else added[k - self._size] for k in ids] if added else [known[k] for k in ids]
        )

    def translation(self, item: int) -> list[str]:
        first, size = self.items["target"][item], self.items["written"][item]
        return self.spell(self.chart.words[first : first + size].tolist())

    def translations(self, items: np.ndarray) -> list[list[str]]:
        targets = self.targets(items)
        words = self.spell(targets.values.tolist())
        offsets = targets.offsets.tolist()
        return [words[a:b] for a, b in zip(offsets, offsets[1:], strict=False)]

    @functools.cached_property
    def _links(self) -> tuple[list[int], list[int], list[int], list[int]]:
        patterns, offsets = self.items["pattern"], self._matcher.grammar.patterns.source.offsets
        counts = offsets[patterns + 1] - offsets[patterns]
        return patterns.tolist(), self.items["children"].tolist(), counts.tolist(), self.chart.children.tolist()

    def parts(self, item: int) -> list[int]:
        patterns, first, counts, children = self._links
        return children[first[item] : first[item] + counts[item]] if patterns[item] >= 0 else []

    def patterns(self, item: int) -> list[int]:
        """The patterns that an item was made with."""
        pending = [item]
        for at in pending:
            pending += self.parts(at)
        return [pattern for at in pending if (pattern := self._links[0][at]) >= 0]

    def edges(self, item: int, row: int) -> list[int]:
        """The edges that an item covers, by their numbers within input `row`."""
        (patterns, first, *_), base = self._links, int(self.inputs.ids.offsets[row])
        pending = [item]
        edges = list[int]()
        plain = len(self.inputs.starts)
        while pending:
            if patterns[at := pending.pop()] >= 0:
                pending += reversed(self.parts(at))
            else:
                edges += [first[at]] if first[at] < plain else self._paths[first[at] - plain]
        return [edge - base for edge in edges]

    def derivation(self, item: int, row: int) -> Derivation:
        """How an item of input `row` was made."""
        record = self.items[item]
        label = self._matcher.names[self._matcher.grammar.patterns.labels[record["pattern"]]]
        return Derivation(
            label, self.read(self.parts(item), row), tuple(self.translation(item)), -float(record["score"])
        )

    def read(self, items: Sequence[int], row: int) -> tuple[str | Derivation, ...]:
        """The words of terminals, and the derivations of other items."""
        parts: list[str | Derivation] = []
        for item in items:
            if self._links[0][item] >= 0:
                parts.append(self.derivation(item, row))
            else:
                parts += [self.inputs.words[row][edge] for edge in self.edges(item, row)]
        return tuple(parts)
