"""Categories for `word`, `phrase` and `full`: their builders are given a corpus with labels in place of words."""

import dataclasses
import logging
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import is_public, label_token
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...text.tokenization import MARK
from ...transducer import is_transducer, put_transducer
from ..bitext import Bitext, pack_links, unpack_links
from ..job import Job
from ..phrases.table import keep_entries
from .bilingual_labelling import Labelled, Labels, Links, grammar_of, label_pairs, replace_spans, with_preferences
from .given import Categories

_log = logging.getLogger("giati")
# Words that only occur under labels are unknown to the table, and copying them must not beat their label.
_UNKNOWN_WEIGHT = -10.0
Pair = tuple[list[int], list[int], Links]


def _twins(found: Sequence[Labelled]) -> list[int]:
    """Number equal labels so that those with the same number keep their order."""
    twins: list[int] = []
    for one in found:
        crossed = {twin for other, twin in zip(found, twins, strict=False) if other[4] == one[4] and other[2] > one[2]}
        twins.append(min(set(range(len(crossed) + 1)) - crossed))
    return twins


def _uncrossed(found: Sequence[Labelled]) -> list[Labelled]:
    kept: list[Labelled] = []
    for one in sorted(found, key=lambda one: one.start - one.end):
        if all((one.start < other.start) == (one.first < other.first) for other in kept):
            kept.append(one)
    return sorted(kept)


class _Relabeller:
    """Puts labels into pairs. With `at_once`, links that would delay a label past its own symbol are dropped."""

    def __init__(self, job: Job, names: Sequence[str], at_once: bool) -> None:
        self._job, self._names, self._at_once = job, names, at_once
        self.ids: dict[tuple[int, int], list[int]] = {}

    def token(self, label: int, twin: int) -> list[int]:
        """Its id on each side."""
        if (label, twin) not in self.ids:
            word = label_token(self._names[label], twin)
            self.ids[label, twin] = [vocabulary.add([[word]]).row(0)[0] for vocabulary in self._job.vocabularies]
        return self.ids[label, twin]

    def relabel(self, pair: Pair, found: Sequence[Labelled]) -> Pair:
        """The two places of a label are linked to each other, and to nothing else."""
        found = _uncrossed(found) if self._at_once else found
        tokens = [self.token(one.label, twin) for one, twin in zip(found, _twins(found), strict=True)]
        (source, across), (target, down) = (
            replace_spans(
                pair[:2][k], [(one[2 * k], one[2 * k + 1], ids[k]) for one, ids in zip(found, tokens, strict=True)]
            )
            for k in (0, 1)
        )
        own = {across[one.start]: down[one.first] for one in found}
        links = [(across[i], down[j]) for i, j in pair[2] if across[i] not in own and down[j] not in own.values()]
        if self._at_once:
            links = [(i, j) for i, j in links if not any(i > a and j < b for a, b in own.items())]
        return source, target, [*links, *own.items()]


def _bitext_of(pairs: Sequence[Pair]) -> Bitext:
    source, target, links = ([pair[k] for pair in pairs] for k in range(3))
    return Bitext(Ragged.of(source), Ragged.of(target), pack_links(links))  # type: ignore[arg-type]


def _labelled_corpus(bitext: Bitext, labels: Labels, relabeller: _Relabeller, public: Sequence[int]) -> Bitext:
    """The corpus with its labels, and then two kinds of pairs that keep all input translatable.

    Each label also stands alone. A word that only occurs inside labels of several words keeps one plain pair.
    """
    rows = np.array(sorted(labels.pairs), np.int64)
    old = bitext.take(rows)
    pairs = zip(old.source.lists(), old.target.lists(), unpack_links(old.links), strict=True)
    new = [relabeller.relabel(pair, labels.pairs[row]) for row, pair in zip(rows.tolist(), pairs, strict=True)]
    for label in public:
        relabeller.token(label, 0)
    alone = [([source], [target], [(0, 0)]) for source, target in relabeller.ids.values()]
    chosen = np.arange(bitext.rows + len(alone))
    chosen[rows], chosen[bitext.rows :] = bitext.rows + np.arange(len(rows)), chosen[bitext.rows :] + len(rows)
    labelled = Bitext.join([bitext, _bitext_of([*new, *alone])]).take(chosen)
    words, first = np.unique(old.source.values, return_index=True)
    lost = ~np.isin(words, labelled.source.values) & ~np.isin(words, labels.lone_words)
    return Bitext.join([labelled, old.take(np.unique(old.source.owners()[first[lost]]))])


def _keep_balanced(job: Job, contents: Contents) -> None:
    """Drop entries that do not write the very labels they read, as a user's own labelling may make."""
    table = contents.get("table", PhraseTable)
    sides = (table.sources(), table.target.unpacked())
    sums = []
    marked = sorted(word for word in job.vocabularies[1].words if word.startswith(MARK))
    codes = np.random.default_rng(0).integers(1 << 30, size=len(marked))
    for side, vocabulary in zip(sides, job.vocabularies, strict=True):
        code = np.zeros(len(vocabulary))
        code[vocabulary.encode([marked]).values] = codes
        sums.append(np.bincount(side.owners(), code[side.values], side.rows))
    if np.any(sums[0] != sums[1]):
        contents.put("table", keep_entries(table, sides[0], np.flatnonzero(sums[0] == sums[1])))
        if is_transducer(contents):
            put_transducer(contents)


def build_over_labels(
    job: Job, bitext: Bitext, categories: Categories, build: Callable[[Job, Bitext], Contents]
) -> Contents:
    names = categories.settings.labels
    labels = label_pairs(job, bitext, *categories)
    _log.info("categories label %s of %s pairs", f"{len(labels.pairs):,}", f"{bitext.rows:,}")
    relabeller = _Relabeller(job, names, job.recipe.labelling == "word")
    public = [k for k, name in enumerate(names) if is_public(name)]
    contents = build(dataclasses.replace(job, segments=None), _labelled_corpus(bitext, labels, relabeller, public))
    _keep_balanced(job, contents)
    if not is_transducer(contents) and "unknown" in contents.settings.weights:
        contents.settings.weights["unknown"] = _UNKNOWN_WEIGHT
    categories.put(contents)
    contents.put("categories/grammar", grammar_of(job, with_preferences(categories.patterns, labels.uses), names)[0])
    contents.put("categories/doubts", labels.doubts)
    twins = [[ids[0] for (label, _), ids in relabeller.ids.items() if label == k] for k in range(len(names))]
    contents.put("categories/tokens", Ragged.of(twins))
    return contents.but(decoder="categories", categories=categories.settings.but(decoder=contents.settings.decoder))
