"""Features of a phrase pair that count letters: how many it writes, and how many of them are likely to be right.

Where words have many forms, each form is rare and a phrase's probability says little. But the forms that translate
a word share letters, and the form with most of those is the safest to write.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...arrays.ragged import Ragged
from ...decoding.forms.guesses import LETTERS_A_WORD
from ...decoding.forms.relatives import fold
from ...text.pretokenizer import bare
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..job import Job
from ..sizes import MEDIUM_TEXT
from .table import Entries

WEIGHTS = {"letters": 0.0, "shared_letters": 0.5}
_GRAM, _STEM = 4, 5  # letters
_DISCOUNT, _STEM_WEIGHT = 0.5, 2.0


class _Counts:
    """How often each group of source words occurs, and how often it is linked to a word with each letter n-gram."""

    def __init__(self, groups: np.ndarray, bitext: Bitext, words: np.ndarray, grams: np.ndarray) -> None:
        keys = pack(groups[words], grams)
        numbers, first = factorize(keys)
        self._groups, self._keys = groups, keys[first]
        self._counts = np.append(np.bincount(numbers) - _DISCOUNT, 0)
        self.totals = np.bincount(groups[bitext.source.values], minlength=groups.max() + 1)[groups]

    def of(self, words: np.ndarray, grams: np.ndarray) -> np.ndarray:
        return self._counts[lookup(self._keys, pack(self._groups[words], grams))]


class _Overlap:
    def __init__(self, job: Job, bitext: Bitext) -> None:
        words = [bare(word) for word in job.vocabularies[1].words]
        self._lengths = np.array(list(map(len, words))) / LETTERS_A_WORD
        self._grams = Vocabulary().add(
            [list(dict.fromkeys(f" {w} "[k : k + _GRAM] for k in range(max(len(w) + 3 - _GRAM, 1)))) for w in words]
        )
        stems = Vocabulary().add([[fold(word)[:_STEM] for word in job.vocabularies[0].words]]).values
        source, target = bitext.link_positions()
        linked = self._grams.take(bitext.target.values[target])
        seen = bitext.source.values[source][linked.owners()], linked.values
        self._words, self._stems = (_Counts(groups, bitext, *seen) for groups in (np.arange(len(stems)), stems))

    def _likely_share(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """The mean probability of a target word's n-grams given a source word, backed off to its first letters."""
        grams = self._grams.take(target)
        words = source[grams.owners()]
        by_stem = self._stems.of(words, grams.values) / (self._stems.totals[words] + 1)
        own = (self._words.of(words, grams.values) + _STEM_WEIGHT * by_stem) / (
            self._words.totals[words] + _STEM_WEIGHT
        )
        return np.bincount(grams.owners(), np.minimum(own, 1), grams.rows) / grams.lengths

    def columns(self, pairs: Symbols) -> dict[str, np.ndarray]:
        """Both in words of usual length. Each target word counts with the source word that explains it best."""
        owners = pairs.target.owners()
        lengths = self._lengths[pairs.target.values]
        rivals: Ragged = pairs.source.take(owners)
        cells = pack(rivals.values, np.repeat(pairs.target.values, rivals.lengths))
        numbers, first = factorize(cells)
        shares = np.maximum.reduceat(self._likely_share(*unpack(cells[first]))[numbers], rivals.offsets[:-1])
        sums = (np.bincount(owners, values, pairs.target.rows) for values in (lengths, shares * lengths))
        return {
            name: (np.rint(16 * column) / 16).astype(np.float32) for name, column in zip(WEIGHTS, sums, strict=True)
        }


def add_columns(job: Job, bitext: Bitext, parts: Sequence[Entries], weights: dict[str, float]) -> None:
    """Give the entries these features, if they have weights. A large corpus loses the weights instead."""
    if len(bitext.source.values) >= MEDIUM_TEXT:
        for name in WEIGHTS:
            weights.pop(name, None)
    elif "letters" in weights:
        overlap = _Overlap(job, bitext)
        for part, columns in zip(parts, job.workers.local_map(overlap.columns, [p.pairs for p in parts]), strict=True):
            part.columns.update(columns)
