"""The builder of the `single-word` recipe (Och, Tillmann and Ney 1999, section 2).

Each source word is aligned to one target *unit*: a word, or adjacent words joined (section 2.2). The alignment
jumps by 0 (the same unit again), 1, or 2 (over a unit that has no source). A table entry is one jump of 1 or 2,
with the jumps of 0 that follow it.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..job import Job
from ..phrases.building import put_entries
from ..phrases.counting import best_of_each
from ..phrases.table import Entries
from .shared import begin, translation_pairs

GROUPS = {
    "lm": {"lm": 0.7},
    "lexicon": {"lexicon": 0.8},
    "jump": {"jump": 0.05},
    "words": {"words": 0.0},
    "deletions": {"deletions": 0.0},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.35},
}
DISTORTION_LIMIT = 4
_LONGEST_RUN = 4
_MAX_RUNS = 30
_MAX_SKIPS = 6
_MIN_SHARE = 0.003


class _Path(NamedTuple):
    """The corpus as units in order. Source word k is aligned to unit `aligned[k]`; `linked` marks real links."""

    units: Ragged
    sentence: np.ndarray
    aligned: np.ndarray
    linked: np.ndarray


def _first_of(size: int, keys: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each key below `size`, the first value beside it, or -1."""
    found = np.full(size, -1)
    first = factorize(keys.astype(np.int64))[1]
    found[keys[first]] = values[first]
    return found


def _path(bitext: Bitext) -> _Path:
    """A word with no link repeats the unit before it, or takes the first linked word's."""
    source, target, _ = bitext
    i, j = bitext.link_positions()
    owner = _first_of(len(target.values), j, i)
    sentence = target.owners()
    starts = (np.diff(owner, prepend=-2) != 0) | (np.diff(sentence, prepend=-1) != 0)
    unit = np.cumsum(starts) - 1
    own_first = np.argsort(owner[j] != i, kind="stable")
    aligned = _first_of(len(source.values), i[own_first], unit[j[own_first]])
    linked = aligned >= 0
    first_linked = i[bitext.links.offsets[:-1]][source.owners()]
    nearest = np.maximum(np.maximum.accumulate(np.where(linked, np.arange(len(linked)), 0)), first_linked)
    units = Ragged(target.values, np.append(np.flatnonzero(starts), len(starts)))
    return _Path(units, sentence[starts], aligned[nearest], linked)


def _skips(path: _Path, kinds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Units with no source, and the unit after each, for the most frequent such pairs of each second unit."""
    used = np.zeros(path.units.rows, bool)
    used[path.aligned] = True
    skipped = np.flatnonzero(~used[:-1] & used[1:] & (np.diff(path.sentence) == 0))
    ids, first = factorize(pack(kinds[skipped], kinds[skipped + 1]))
    skipped = skipped[first][best_of_each(kinds[skipped[first] + 1], np.bincount(ids), _MAX_SKIPS)]
    return skipped, np.flatnonzero(~used)


def _runs(words: np.ndarray, path: _Path, kinds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and length of each distinct stretch of source on one unit: whole runs, and their linked words."""
    starts = np.flatnonzero(np.diff(path.aligned, prepend=-1))
    lengths = np.diff(starts, append=len(words))
    singles = np.flatnonzero(path.linked)
    longer = (lengths > 1) & (lengths <= _LONGEST_RUN)
    starts = np.append(singles, starts[longer])
    lengths = np.append(np.ones_like(singles), lengths[longer])
    sources = Ragged.cut(words, starts, lengths).hashes()
    ids, first = factorize(Ragged.singles(kinds[path.aligned[starts]]).hashes(sources))
    counts = np.bincount(ids)
    source = factorize(sources[first])[0]
    # A stray link from a frequent word to a rare unit would make p(word | unit) look certain.
    most = np.zeros(len(first))
    np.maximum.at(most, source, counts)
    kept = best_of_each(source, counts, _MAX_RUNS)
    kept = first[kept[(counts >= _MIN_SHARE * most[source])[kept]]]
    return starts[kept], lengths[kept]


def _entries(bitext: Bitext) -> Entries:
    words = bitext.source.values
    path = _path(bitext)
    kinds = factorize(path.units.hashes())[0]
    pairs = factorize(pack(words, kinds[path.aligned]))[0]
    logs = np.log(np.bincount(pairs)[pairs] / np.bincount(kinds[path.aligned])[kinds[path.aligned]])
    before = np.append(0, np.cumsum(logs))
    skipped, unused = _skips(path, kinds)
    repeats = np.count_nonzero(np.diff(path.aligned) == 0)
    jumps = np.array([repeats, max(len(words) - repeats - len(unused), 0), len(unused)]) + 1
    jumps = np.log(jumps / jumps.sum())

    starts, lengths = _runs(words, path, kinds)
    last = path.aligned[starts]
    skipped = skipped[np.argsort(kinds[skipped + 1], kind="stable")]
    low, high = (np.searchsorted(kinds[skipped + 1], kinds[last], side) for side in ("left", "right"))
    chosen = Ragged.cut(skipped, low, high - low)
    run = np.append(np.arange(len(starts)), chosen.owners())
    first = np.append(last, chosen.values)
    skips = np.arange(len(run)) >= len(starts)
    begins, ends = path.units.offsets[first], path.units.offsets[first + 1 + skips]
    written = Symbols(
        Ragged.cut(words, starts[run], lengths[run]), Ragged.cut(path.units.values, begins, ends - begins)
    )
    lexicon = (before[starts + lengths] - before[starts])[run]

    # A jump of 0 after a unit that the word was never seen with: the word's share of all the unlinked words.
    free, counts = np.unique(words[~path.linked], return_counts=True)
    silent = Symbols(Ragged.singles(free), Ragged.of([()] * len(free)))
    columns = {
        "lexicon": np.append(lexicon, np.log(counts / len(words))),
        "jump": np.append(jumps[1 + skips] + (lengths[run] - 1) * jumps[0], np.full(len(free), jumps[0])),
        "deletions": np.append(np.zeros(len(run)), np.ones(len(free))),
    }
    return _without_symbols(Symbols.join([written, silent]), columns)


def _without_symbols(pairs: Symbols, columns: dict[str, np.ndarray]) -> Entries:
    return Entries(pairs, Ragged(np.zeros(0, np.int32), offsets_of(np.zeros(pairs.source.rows, int))), columns)


def build(job: Job, bitext: Bitext) -> Contents:
    contents, streams = begin(job, bitext, "beam", GROUPS, DISTORTION_LIMIT)
    bitext = translation_pairs(job, bitext)
    put_entries(job, contents, [_entries(bitext.take(np.flatnonzero(bitext.links.lengths)))], streams)
    return contents
