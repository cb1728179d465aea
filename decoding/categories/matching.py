"""Matching a grammar of patterns against sentences and lattices, and reading the matches.

`Matcher` finds the matches of open classes (regular expressions) and has `chart.py` parse the rest. `Matches` reads
the resulting chart, whose *items* are the words of the input and the matches of patterns. The items that parsing starts
from, the words and the matches of open classes, are *terminals*.

A pattern's *label* names its category, such as DATE. A label is *public* if its matches may be used by themselves, and
not only as parts of other patterns.
"""

import functools
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...settings import CategorySettings
from ...text.tokenization import Tokenizer
from ...vocabulary import RESERVED, UNK, Vocabulary
from ..decoders import tokenizers_of
from ..results import Derivation
from ..stack.batches import OpenVocabulary
from .chart import TERMINAL, Chart, Terminals, parse
from .grammar import Grammar, class_token, is_public
from .inputs import PatternInputs
from .open_classes import ClassMatch, OpenClasses

_NO_TARGETS = Ragged(np.zeros(0, np.int32), np.zeros(1, np.int64))


class Matcher:
    """A grammar, with all that it needs to read text.

    `labels` are the names of its labels, by number. `is_public_symbol` marks the source ids of the public ones.
    """

    def __init__(
        self,
        grammar: Grammar,
        settings: CategorySettings,
        vocabularies: Sequence[Vocabulary],
        tokenizers: Sequence[Tokenizer],
    ) -> None:
        self.grammar = grammar
        self.labels = settings.labels
        self.source, self.target = vocabularies
        self.is_public_symbol = np.zeros(len(self.source), bool)
        self.is_public_symbol[grammar.symbols] = [is_public(label) for label in self.labels]

        self._open_classes = OpenClasses(settings.classes, tokenizers)
        self._class_symbols = [self.source.ids[class_token(index)] for index in range(len(settings.classes))]
        self._recases_unknown_words = tokenizers[0].mode != "chars"
        # Marks the source ids that must be looked at in Python, since they may begin an open class or need recasing.
        # A word that is found to begin none is struck off. Threads that race on this would only repeat the test.
        has_classes = bool(self._class_symbols)
        self._needs_test = np.full(len(self.source), has_classes)
        self._needs_test[:RESERVED] = has_classes or self._recases_unknown_words

    @staticmethod
    def of(contents: Contents, source: Vocabulary, target: Vocabulary) -> "Matcher":
        """Return the matcher of a model's patterns."""
        grammar = contents.get("categories/grammar", Grammar)
        settings = contents.settings.categories or CategorySettings()
        return Matcher(grammar, settings, (source, target), tokenizers_of(contents))

    def _recased_id(self, word: str) -> int:
        """Return the id of an unknown word with other capitals, or `UNK`.

        True-casing knows only the corpus, so a word that only patterns have may arrive in the wrong case.
        """
        return self.source.ids.get(word.lower()) or self.source.ids.get(word.capitalize(), UNK)

    def _match_open_classes(self, inputs: PatternInputs, symbols: np.ndarray) -> list[ClassMatch]:
        """Return the matches of open classes. Along the way, recase the unknown words in the edges' `symbols`."""
        edges_to_test = np.flatnonzero(self._needs_test[symbols]).tolist()
        if not edges_to_test:
            return []
        words = list(chain.from_iterable(inputs.words))
        first_edges = offsets_of(np.bincount(inputs.starts, minlength=inputs.nodes[-1]))

        def edges_after(edge: int) -> range:
            node = inputs.ends[edge]
            return range(first_edges[node], first_edges[node + 1])

        matches: list[ClassMatch] = []
        for edge, symbol in zip(edges_to_test, symbols[edges_to_test].tolist(), strict=True):
            if symbol == UNK and self._recases_unknown_words:
                symbols[edge] = self._recased_id(words[edge])
            whole_matches, may_continue = self._open_classes.test((words[edge],))
            if may_continue:
                matches += self._open_classes.matches_from(edge, words, edges_after)
            elif whole_matches:
                matches += [ClassMatch((edge,), index, translation) for index, translation in whole_matches]
            elif symbol != UNK:
                self._needs_test[symbol] = False
        return matches

    def _terminals(
        self, inputs: PatternInputs, symbols: np.ndarray, class_matches: list[ClassMatch], target: OpenVocabulary
    ) -> Terminals:
        """Return what the chart starts from: the edges of the inputs, and then the matches of open classes."""
        lengths = np.ones(len(symbols), np.int64)
        if not class_matches:
            by_start = np.argsort(inputs.starts, kind="stable")
            return Terminals(inputs.starts, inputs.ends, symbols, inputs.scores, lengths, _NO_TARGETS, by_start)
        paths = Ragged.of([match.edges for match in class_matches])
        first_edges = paths.values[paths.offsets[:-1]]
        last_edges = paths.values[paths.offsets[1:] - 1]
        class_symbols = np.array([self._class_symbols[match.class_index] for match in class_matches], np.int32)
        path_scores = np.add.reduceat(inputs.scores[paths.values], paths.offsets[:-1])
        starts = np.append(inputs.starts, inputs.starts[first_edges])
        return Terminals(
            starts=starts,
            ends=np.append(inputs.ends, inputs.ends[last_edges]),
            symbols=np.append(symbols, class_symbols),
            scores=np.append(inputs.scores, path_scores),
            lengths=np.append(lengths, paths.lengths),
            targets=target.encode([match.translation for match in class_matches]),
            by_start=np.argsort(starts, kind="stable"),
        )

    def match(self, inputs: PatternInputs, max_translations: int) -> "Matches":
        """Find all the matches in the inputs, with the best `max_translations` for each span and label."""
        symbols = inputs.ids.values.copy()  # A copy, since unknown words are recased in it.
        target = OpenVocabulary(self.target)  # An open class may write words that the model has never seen.
        class_matches = self._match_open_classes(inputs, symbols)
        terminals = self._terminals(inputs, symbols, class_matches, target)
        chart = parse(self.grammar, terminals, int(inputs.nodes[-1]), max_translations)
        return Matches(self, inputs, chart, class_matches, target)


class PatternMatch(NamedTuple):
    """One `item` of a chart in plain Python values. It lies in input `row`, within which `start` and `end` count.

    `score` sums the scores of the patterns used, and `input_score` those of the lattice edges covered. `source_length`
    is the number of words covered.
    """

    item: int
    row: int
    start: int
    end: int
    label: int
    score: float
    input_score: float
    source_length: int
    translation: list[str]


class _ItemTree(NamedTuple):
    """How a chart's items nest, in lists, which Python indexes faster than arrays.

    Item k matches `patterns[k]`, and reads `child_counts[k]` of the `children`, from `first_children[k]` on. For a
    terminal, `first_children` has its number among the terminals instead, and `child_counts` means nothing.
    """

    patterns: list[int]
    first_children: list[int]
    child_counts: list[int]
    children: list[int]


class Matches:
    """The chart of a batch of inputs, and ways to read it.

    `public_items` are the numbers of the matches of public labels, by start, and the longest first.
    """

    def __init__(
        self,
        matcher: Matcher,
        inputs: PatternInputs,
        chart: Chart,
        class_matches: list[ClassMatch],
        target: OpenVocabulary,
    ) -> None:
        self._matcher = matcher
        self._class_matches = class_matches
        self._target = target
        self._known_word_count = len(matcher.target)
        self.inputs = inputs
        self.chart = chart
        self.items = chart.items
        is_public_match = matcher.is_public_symbol[self.items["symbol"]] & (self.items["pattern"] != TERMINAL)
        # The chart runs from the last start to the first, with the shortest match first at each.
        self.public_items = np.flatnonzero(is_public_match)[::-1]

    def rows(self, items: np.ndarray) -> np.ndarray:
        """Return the row of the input that each item lies in."""
        return np.searchsorted(self.inputs.nodes, self.items["start"][items], "right") - 1

    def target_ids(self, items: np.ndarray) -> Ragged:
        """Return the translation of each item as ids, which `spell` turns into words."""
        return Ragged.cut(self.chart.words, self.items["target_start"][items], self.items["target_length"][items])

    def spell(self, ids: Sequence[int]) -> list[str]:
        """Return the words of target ids. Those past the end of the vocabulary were written by open classes."""
        known_words = self._matcher.target.words
        new_words = self._target.added
        if not new_words:
            return [known_words[word] for word in ids]
        count = self._known_word_count
        return [known_words[word] if word < count else new_words[word - count] for word in ids]

    def translation(self, item: int) -> list[str]:
        start = self.items["target_start"][item]
        end = start + self.items["target_length"][item]
        return self.spell(self.chart.words[start:end].tolist())

    def translations(self, items: np.ndarray) -> list[list[str]]:
        targets = self.target_ids(items)
        words = self.spell(targets.values.tolist())
        return [words[start:end] for start, end in pairwise(targets.offsets.tolist())]

    def public_matches(self) -> list[PatternMatch]:
        """Return the `public_items` in plain Python values."""
        items = self.items[self.public_items]
        rows = self.rows(self.public_items)
        first_nodes = self.inputs.nodes[rows]
        return list(
            map(
                PatternMatch,
                self.public_items.tolist(),
                rows.tolist(),
                (items["start"] - first_nodes).tolist(),
                (items["end"] - first_nodes).tolist(),
                self._matcher.grammar.patterns.labels[items["pattern"]].tolist(),
                items["score"].tolist(),
                items["input_score"].tolist(),
                items["source_length"].tolist(),
                self.translations(self.public_items),
            )
        )

    @functools.cached_property
    def _tree(self) -> _ItemTree:
        patterns = self.items["pattern"]
        offsets = self._matcher.grammar.patterns.source.offsets
        return _ItemTree(
            patterns=patterns.tolist(),
            first_children=self.items["children"].tolist(),
            child_counts=(offsets[patterns + 1] - offsets[patterns]).tolist(),
            children=self.chart.children.tolist(),
        )

    def _children(self, item: int) -> list[int]:
        """Return the items that a match reads, from left to right."""
        tree = self._tree
        first = tree.first_children[item]
        return tree.children[first : first + tree.child_counts[item]]

    def patterns_used(self, item: int) -> list[int]:
        """Return the pattern of an item and those of all the matches inside it."""
        patterns = []
        queue = [item]
        for current in queue:  # The queue grows as it is read.
            if self._tree.patterns[current] != TERMINAL:
                patterns.append(self._tree.patterns[current])
                queue += self._children(current)
        return patterns

    def edges(self, item: int, row: int) -> list[int]:
        """Return the edges that an item covers, from left to right, numbered within its input `row`."""
        tree = self._tree
        edge_count = len(self.inputs.starts)
        edges: list[int] = []
        stack = [item]
        while stack:
            current = stack.pop()
            if tree.patterns[current] != TERMINAL:
                stack += reversed(self._children(current))
                continue
            terminal = tree.first_children[current]
            if terminal < edge_count:  # The terminals are the edges, and then the matches of open classes.
                edges.append(terminal)
            else:
                edges += self._class_matches[terminal - edge_count].edges
        first_edge = int(self.inputs.ids.offsets[row])
        return [edge - first_edge for edge in edges]

    def derivation(self, item: int, row: int) -> Derivation:
        """Return how a match in input `row` was made, for showing to the user."""
        record = self.items[item]
        label = self._matcher.grammar.patterns.labels[record["pattern"]]
        parts = self.derivation_parts(self._children(item), row)
        cost = -float(record["score"])  # A pattern file gives costs, for which lower is better.
        return Derivation(self._matcher.labels[label], parts, tuple(self.translation(item)), cost)

    def derivation_parts(self, items: Sequence[int], row: int) -> tuple[str | Derivation, ...]:
        """Return a row of items as a derivation shows it: terminals as their words, and matches as derivations."""
        parts: list[str | Derivation] = []
        for item in items:
            if self._tree.patterns[item] == TERMINAL:
                parts += [self.inputs.words[row][edge] for edge in self.edges(item, row)]
            else:
                parts.append(self.derivation(item, row))
        return tuple(parts)
