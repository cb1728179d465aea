"""Learning which source words nearly always leave a trace in the target, and which traces nearly always have a cause.

No links are used, since one word may leave two traces far apart, as `cannot` does in German. A word causes a trace if
it foretells it in the pairs that no stronger cause explains. So one that only keeps `not` company does not cause
`nicht`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.lines.traces import Need, by_cause, cause_of, lost_traces, put_traces, trace_of
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import RESERVED, Vocabulary

_MAX_WORDS = 500_000  # A larger corpus is sampled.
# The least log likelihood ratio of a cause. A corpus too small to give that much asks for its own log size.
_EVIDENCE = 10.0
# Without its causes, a telling trace is at most this likely, against its usual rate.
_TELLING = 0.12
# A word or a trace is wide if it is in this share of the pairs. A word is common from this share or number on.
_WIDE, _COMMON_SHARE, _COMMON = 0.02, 0.01, 60
# "Nearly always" is in all but one of a word's pairs, or all but this share. A wide trace has more loose translations.
_MISSED, _MISSED_IF_WIDE = 0.03, 0.2
# The least share and number of a word's pairs that have its usual trace.
_USUAL, _MIN_PAIRS = 0.3, 3
# A trace stands in for others if it is this many times as likely where they are missing.
_INSTEAD = 4
# It is a loose translation if it has this share of its pairs where they are all missing.
_LOOSE = 0.1
_MOSTLY = 0.8
# The share of a word's occurrences in which the check may fault a pair of the corpus, out of this many pairs.
_FALSE_ALARMS, _MAX_CHECKED = 0.06, 15_000
_SAMPLE = 100  # pairs, in which the usual word with a trace is looked for


class _Side(NamedTuple):
    """The distinct `names` of each pair, as `ids`; the `pairs` that each name is in, and their number."""

    names: list[str]
    ids: Ragged
    pairs: Ragged
    sizes: np.ndarray

    def counts(self, rows: Any) -> np.ndarray:
        """In how many of these pairs each name is."""
        return np.bincount(self.ids.take(np.asarray(rows, int)).values, minlength=len(self.names))

    def pairs_of(self, name: int) -> set[int]:
        return set(self.pairs.row(name))

    def is_wide(self, name: int) -> bool:
        return self.sizes[name] >= _WIDE * self.ids.rows


def _side(sentences: Ragged, vocabulary: Vocabulary, name_of: Callable[[str], str]) -> _Side:
    names = Vocabulary([""])
    ids = names.add([list(map(name_of, vocabulary.words))]).values[sentences.values]
    owners, ids = unpack(np.unique(pack(sentences.owners(), ids)[ids > RESERVED]))
    by_pair = Ragged(ids, offsets_of(np.bincount(owners, minlength=sentences.rows)))
    by_name = Ragged(owners[np.argsort(ids, kind="stable")], offsets_of(np.bincount(ids, minlength=len(names))))
    return _Side(names.words, by_pair, by_name, by_name.lengths)


def _likelihood(hits: Any, trials: Any) -> Any:
    rate = (hits + 0.1) / (trials + 0.2)
    return hits * np.log(rate) + (trials - hits) * np.log1p(-rate)


class _Causes(NamedTuple):
    """The causes of a trace with the number of pairs that each `explains`, and the pairs `left` over."""

    explains: dict[int, int]
    left: np.ndarray
    is_telling: bool


def _causes(pairs: np.ndarray, words: _Side) -> _Causes:
    """The word that tells most of a trace in these `pairs` is taken, and its pairs set aside, while one tells enough.

    A trace whose causes are in half of all pairs is a particle, and tells nothing.
    """
    rows = words.ids.rows
    explains = {}
    left = pairs
    hits = words.counts(pairs)
    least = min(_EVIDENCE, math.log(rows))
    met = np.flatnonzero(hits > 1)
    met = met[np.argsort([-len(words.names[word]) for word in met], kind="stable")]  # Of equals, the longest.
    hits = hits[met]
    seen = words.sizes[met]
    is_open = np.ones(rows, bool)
    while len(met) and 2 * rows > words.ids.rows:
        apart = _likelihood(hits, seen) + _likelihood(len(left) - hits, rows - seen)
        ratios = (apart - _likelihood(len(left), rows)) * (hits * rows > len(left) * seen)
        if ratios[best := ratios.argmax()] < least:
            break
        explains[int(met[best])] = int(hits[best])
        own = np.array(words.pairs.row(met[best]))
        own = own[is_open[own]]
        is_open[own], rows = False, rows - len(own)
        hits = hits - words.counts(left[~is_open[left]])[met]
        seen = seen - words.counts(own)[met]
        left, met, hits, seen = left[is_open[left]], met[hits > 1], hits[hits > 1], seen[hits > 1]
    return _Causes(explains, left, bool(explains) and len(left) * words.ids.rows <= _TELLING * len(pairs) * rows)


class _Learner:
    def __init__(self, words: _Side, traces: _Side) -> None:
        self._words, self._traces = words, traces
        repeated = np.flatnonzero(traces.sizes > 1).tolist()
        self._causes = {trace: _causes(np.array(traces.pairs.row(trace)), words) for trace in repeated}
        self._wide = [trace for trace, causes in self._causes.items() if causes.is_telling and traces.is_wide(trace)]
        # For a wide trace, those that stand in for it; and for any, the pairs of the words that need it.
        self._instead = defaultdict[int, list[int]](list)
        self._explained = defaultdict[int, set[int]](set)

    def _alternatives(self, pairs: set[int], usual: int, others: Sequence[int]) -> tuple[list[int], set[int]]:
        """The `usual` trace of a word in these `pairs`, and those that stand in for it; and the pairs that have none.

        They are `others`, which the word is known to leave, and wide ones that most pairs without the usual one have.
        """
        own = [usual]
        covered = pairs & self._traces.pairs_of(usual)
        left, lacking = pairs - covered, pairs - covered
        for trace in dict.fromkeys([*others, *self._wide]):
            met = pairs & self._traces.pairs_of(trace)
            hits = len(lacking & met)
            least = 1 if trace in others else max(_MIN_PAIRS, len(lacking) / 2)
            if hits >= least and hits * len(covered) >= _INSTEAD * len(covered & met) * len(lacking):
                own.append(trace)
                left -= met if self._causes[trace].is_telling else set()
        return own, left

    def _loose(self, pairs: set[int], missed: set[int]) -> list[int]:
        """What stands in for the usual traces in the pairs `missed`: in most of them, or seldom anywhere else."""
        hits = self._traces.counts(list(missed))
        others = self._traces.counts(list(pairs - missed))
        stands_in = hits * (len(pairs) - len(missed)) > _INSTEAD * others * len(missed)
        is_usual = 2 * hits > max(len(missed), _COMMON)
        return np.flatnonzero(stands_in & (is_usual | (hits > _LOOSE * self._traces.sizes))).tolist()

    def _needs_of(self, word: int, ranked: Sequence[int]) -> Iterator[list[int]]:
        """A word that is not common can only need a wide trace that a common one needs.

        A trace of one letter must be in a script without case: elsewhere it is an article or the like. Since it may be
        part of a longer one, it must be wide, and the word's only need.
        """
        pairs = self._words.pairs_of(word)
        used = set[int]()
        traces = self._traces
        is_common = len(pairs) >= min(_COMMON, _COMMON_SHARE * traces.ids.rows)
        for usual in (trace for trace in ranked if trace not in used and self._causes[trace].is_telling):
            is_first = traces.is_wide(usual) and not used
            instead = self._instead[usual]
            name = traces.names[usual]
            if not (is_common or instead if len(name) > 1 else is_common and is_first and name == name.upper()):
                continue
            least = max(_MIN_PAIRS if is_common else 2 * _MIN_PAIRS, _USUAL * len(pairs))
            if len((pairs - self._explained[usual]) & traces.pairs_of(usual)) < least:
                continue
            own, missed = self._alternatives(pairs, usual, [*instead, *ranked])
            if len(missed) <= max(1, (_MISSED_IF_WIDE if is_first else _MISSED) * len(pairs)):
                used.update(own := [*own, *instead])
                for trace in own:
                    self._explained[trace] |= pairs
                instead += own if traces.is_wide(usual) and not instead else []
                yield own + self._loose(pairs, missed)

    def needs(self) -> Iterator[tuple[int, list[int]]]:
        """Each word with a set of traces, the usual one first. The pairs of a commoner word prove nothing of others."""
        caused = defaultdict[int, Counter[int]](Counter)
        for trace, causes in self._causes.items():
            for word, hits in causes.explains.items():
                caused[word][trace] = hits
        for word in sorted(caused, key=lambda word: -self._words.sizes[word]):
            ranked = sorted(caused[word], key=lambda trace: (-caused[word][trace], self._traces.sizes[trace]))
            for own in self._needs_of(word, ranked):
                yield word, own

    def is_guarded(self, trace: int) -> bool:
        return trace in self._causes and self._causes[trace].is_telling and self._traces.sizes[trace] > _COMMON // 2

    def excuses(self, trace: int) -> list[int]:
        """The causes of a trace, the words that are seen with it where no cause is, and those that mostly have it."""
        (explains, left, _), words = self._causes[trace], self._words
        is_usual = words.counts(self._traces.pairs.row(trace)) > np.maximum(_MOSTLY * words.sizes, _MIN_PAIRS)
        return [*explains, *np.flatnonzero(is_usual | (words.counts(left) > _LOOSE * words.sizes)).tolist()]


def _borne_out(needs: Sequence[Need], pairs: Symbols, vocabularies: Sequence[Vocabulary]) -> list[Need]:
    """The needs for which the check itself would seldom fault the corpus's own translations."""
    table = by_cause(needs)
    seen = Counter[str]()
    faults = Counter[Need]()
    sample = pairs.take(np.arange(0, pairs.source.rows, pairs.source.rows // _MAX_CHECKED + 1))
    for source, target in zip(
        *(map(v.spell, s.lists()) for v, s in zip(vocabularies, sample, strict=True)), strict=True
    ):
        seen.update(map(cause_of, source))
        faults.update(need for _, need in lost_traces(table, source, target))
    return [need for need in needs if faults[need] <= max(1, _FALSE_ALARMS * seen[need.cause])]


def learn_traces(contents: Contents, pairs: Symbols, vocabularies: Sequence[Vocabulary]) -> None:
    """The traces that must not be invented are among those of wide words."""
    pairs = pairs.take(factorize(pairs.keys())[1][:: len(pairs.source.values) // _MAX_WORDS + 1])
    words = _side(pairs.source, vocabularies[0], cause_of)
    traces = _side(pairs.target, vocabularies[1], trace_of)
    learner = _Learner(words, traces)
    needs = []
    causes = {}
    for word, own in learner.needs():
        names = [traces.names[trace] for trace in own]
        written = Counter(pairs.target.take(np.array(words.pairs.row(word)[:_SAMPLE])).values.tolist())
        spelt = vocabularies[1].spell(token for token, _ in written.most_common())
        usual = next((token for token in spelt if trace_of(token) == names[0]), names[0])
        needs.append(Need(words.names[word], usual, frozenset(names)))
        if words.is_wide(word):
            for trace in filter(learner.is_guarded, own):
                causes[traces.names[trace]] = sorted({words.names[cause] for cause in learner.excuses(trace)})
    put_traces(contents, _borne_out(needs, pairs, vocabularies), causes)
