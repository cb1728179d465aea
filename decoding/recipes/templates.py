"""The decoder of alignment templates: it fills them with words, and hands the phrase pairs to the general search.

The model's table is over word classes. An entry's `symbols` are the cells of its alignment matrix that hold a link,
as source position * target length + target position.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...phrase_table import PhraseTable, Rows, index_phrases
from ...streams import get_streams
from ...vocabulary import BOS, UNK, Vocabulary
from ..requests import Request, Search, Source
from ..results import Graph, Hypothesis
from ..stack.decoder import StackDecoder

NULL = BOS
FLOOR = 1e-7
COLUMNS = (
    *("template_ahead", "template_back", "seen_once"),
    *("lexical_ahead", "lexical_back", "unlinked_source", "unlinked_target"),
)
_SCALE = 2.0**-7
_RIVALS = 3
_MIN_RIVAL = 0.02
_BATCH = 200
# The most runs that one edge of a lattice extends; the shortest come first.
_MAX_PATHS = 200


class ClassLexicon(NamedTuple):
    """`keys` pack (source word or `NULL`, target class), sorted. Beside each are a target word of that class,
    p(target | source) and p(source | target). `classes` and `unlinked`, log p(word | no link), go by source word.
    """

    classes: np.ndarray
    keys: np.ndarray
    words: np.ndarray
    ahead: np.ndarray
    back: np.ndarray
    unlinked: np.ndarray


class WordPairs(NamedTuple):
    """Translations that need no template: the dictionary's, and each word's usual one. `keys` hash their sources."""

    keys: np.ndarray
    target: Ragged
    turns: np.ndarray
    template_ahead: np.ndarray
    lexical_ahead: np.ndarray
    lexical_back: np.ndarray


class _Filled(NamedTuple):
    """Translations of the source phrases numbered `phrase`. A column that is missing is zero."""

    phrase: np.ndarray
    target: Ragged
    columns: dict[str, np.ndarray]
    turns: np.ndarray


class _Candidates(NamedTuple):
    """Words for target positions, by position and best first, with their log lexical weights."""

    position: np.ndarray
    word: np.ndarray
    ahead: np.ndarray
    back: np.ndarray


def _ranges(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every number in the ranges, and the range it is from."""
    owners = np.repeat(np.arange(len(low)), high - low)
    return np.arange(len(owners)) + (low - offsets_of(high - low)[:-1])[owners], owners


def _equal_ranges(known: np.ndarray, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    ids, first = factorize(keys)
    return _ranges(np.searchsorted(known, keys[first])[ids], np.searchsorted(known, keys[first], "right")[ids])


def _candidates(lexicon: ClassLexicon, source: Ragged, classes: Ragged, i: np.ndarray, j: np.ndarray) -> _Candidates:
    """The mixture of equation 2: a position's words are those of its class, by the mean over its links."""
    links = np.bincount(j, minlength=len(classes.values))
    free = np.flatnonzero(links == 0)
    words = np.append(source.values[i], np.full(len(free), NULL))
    share = np.append(1 / np.bincount(i)[i], 0.0 * free)
    j = np.append(j, free)
    rows, link = _equal_ranges(lexicon.keys, pack(words, classes.values[j]))
    ids, first = factorize(pack(j[link], lexicon.words[rows]))
    position = j[link[first]]
    ahead = np.bincount(ids, lexicon.ahead[rows]) / np.maximum(links[position], 1)
    back = np.bincount(ids, share[link] * np.log(lexicon.back[rows] / FLOOR))
    back = back + np.bincount(j, share)[position] * np.log(FLOOR)
    order = np.argsort(position - ahead / 2, kind="stable")
    return _Candidates(position[order], lexicon.words[rows[first[order]]], np.log(ahead[order]), back[order])


def _fill(
    lexicon: ClassLexicon, source: Ragged, classes: Ragged, cells: Ragged
) -> tuple[np.ndarray, Ragged, dict[str, np.ndarray]]:
    """Each template with its likeliest words, and with a rival in place of any one of them: row, words, columns."""
    owner = cells.owners()
    width = classes.lengths
    i, j = source.offsets[owner] + cells.values // width[owner], classes.offsets[owner] + cells.values % width[owner]
    found = _candidates(lexicon, source, classes, i, j)
    owners = classes.owners()
    best = np.searchsorted(found.position, np.arange(len(owners)))
    whole = np.bincount(owners, np.bincount(found.position, minlength=len(owners)) > 0, source.rows) == width
    rank = np.arange(len(found.position)) - best[found.position]
    leader = best[found.position]
    near = (rank <= _RIVALS) & (found.ahead >= found.ahead[leader] + np.log(_MIN_RIVAL))
    rivals = np.flatnonzero((rank > 0) & near & whole[owners[found.position]])
    rows = np.append(np.flatnonzero(whole), owners[found.position[rivals]])
    chosen = Ragged(best, classes.offsets).take(rows)
    shift = (chosen.offsets[:-1] - classes.offsets[rows])[len(rows) - len(rivals) :]
    chosen.values[found.position[rivals] + shift] = rivals
    free_source = np.bincount(i, minlength=len(source.values)) == 0
    free_target = np.bincount(j, None, len(owners)) == 0
    dropped = np.bincount(source.owners(), free_source * lexicon.unlinked[source.values], source.rows)
    columns = {
        "lexical_ahead": np.bincount(chosen.owners(), found.ahead[chosen.values], len(rows)),
        "lexical_back": np.bincount(chosen.owners(), found.back[chosen.values], len(rows)) + dropped[rows],
        "unlinked_source": np.bincount(source.owners(), free_source, source.rows)[rows],
        "unlinked_target": np.bincount(owners, free_target, source.rows)[rows],
    }
    return rows, chosen.mapped(found.word), columns


class TemplateDecoder:
    """A `Decoder`. Each batch of inputs gets a phrase table of its own template instantiations."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.source, self.target, self._contents = source, target, contents
        self.names = list(contents.settings.weights)
        self.weights = np.array(list(contents.settings.weights.values()), float)
        self._templates = contents.get("table", PhraseTable)
        self._streams = get_streams(contents)
        self._lexicon = contents.get("class_lexicon", ClassLexicon)
        self._pairs = contents.get("word_pairs", WordPairs)

    def _phrases(self, sources: Sequence[Source]) -> Ragged:
        """Every distinct run of known words, up to the longest that the model translates."""
        longest = self._contents.settings.longest
        runs = dict[tuple[int, ...], None]()
        for source in sources:
            edges = (
                source.lattice.edges if isinstance(source, Request) else [(k, k + 1, w) for k, w in enumerate(source)]
            )
            arriving: dict[int, dict[tuple[int, ...], None]] = {}
            for start, end, word, *_ in edges:
                if (known := self.source.ids.get(word, UNK)) != UNK:
                    before = [run for run in arriving.get(start, ()) if len(run) < longest]
                    made = dict.fromkeys((*run, known) for run in [(), *sorted(before, key=len)[:_MAX_PATHS]])
                    arriving.setdefault(end, {}).update(made)
                    runs.update(made)
        return Ragged.of(list(runs))

    def _instantiations(self, phrases: Ragged) -> _Filled:
        table, classes, lengths = self._templates, self._lexicon.classes[phrases.values], phrases.lengths
        node = np.zeros(phrases.rows, np.int64)
        for depth in range(int(lengths.max(initial=0))):
            rows = np.flatnonzero(lengths > depth)
            node[rows] = table.longer(node[rows], classes[phrases.offsets[rows] + depth])
        matched = np.flatnonzero(node > 0)
        entries, owners = _ranges(*table.entries_of(node[matched]))
        templates = table.target.take(entries), table.symbols.take(entries)
        rows, target, columns = _fill(self._lexicon, phrases.take(matched[owners]), *templates)
        columns |= zip(self._contents.settings.columns, table.values_of(entries[rows]).T, strict=False)
        return _Filled(matched[owners[rows]], target, columns, table.turns_of(entries[rows]))

    def _word_pairs(self, phrases: Ragged) -> _Filled:
        rows, owners = _equal_ranges(self._pairs.keys, phrases.hashes())
        columns = {name: getattr(self._pairs, name)[rows] for name in WordPairs._fields[3:]}
        columns["template_back"] = columns["template_ahead"]
        return _Filled(owners, self._pairs.target.take(rows), columns, self._pairs.turns[rows])

    def _search_for(self, sources: Sequence[Source]) -> StackDecoder:
        phrases = self._phrases(sources)
        parts = self._instantiations(phrases), self._word_pairs(phrases)
        target = Ragged.join([part.target for part in parts])
        columns = [np.concatenate([p.columns.get(name, 0 * p.phrase) for p in parts]) for name in COLUMNS]
        for automaton, _, tokens in self._streams.values():
            words = target.mapped(tokens) if len(tokens) else target
            columns.append(-automaton.read(words, np.zeros(words.rows, np.int32))[0])
        rows = Rows(
            target,
            Ragged(np.zeros(0, np.int32), np.zeros(target.rows + 1, np.int64)),
            [np.rint(np.clip(column / _SCALE, -32767, 32767)).astype(np.int16) for column in columns],
            np.full(len(columns), _SCALE, np.float32),
            turns=np.concatenate([part.turns for part in parts]) if "enter_swap" in self.names else None,
        )
        trie, node = index_phrases(phrases)
        table = PhraseTable.of(trie, node[np.concatenate([part.phrase for part in parts])], rows)
        contents = self._contents.but(columns=COLUMNS)
        contents.put("table", table)
        decoder = StackDecoder(contents, self.source, self.target)
        decoder.weights = self.weights
        return decoder

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        batches = (sources[start : start + _BATCH] for start in range(0, len(sources), _BATCH))
        return [found for batch in batches for found in self._search_for(batch).decode(batch, search, nbest)]

    def graph(self, source: Source, search: Search) -> Graph:
        return self._search_for([source]).graph(source, search)
