"""Aligning one new pair by what a finished model knows: its table, its overlay, and the spelling of words."""

import functools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.forms.relatives import fold, shared_length
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...text.pretokenizer import bare
from ...vocabulary import Vocabulary
from ..bitext import unpack_links
from . import hmm
from .symmetrization import symmetrize
from .whole_words import Words

_STEM, _ENDING = 4, 2  # letters
# What a translation counts for as another form of a word, and inside a compound; and a word that is spelt alike.
_OTHER_FORM, _IN_COMPOUND, _COGNATE = 0.7, 0.5, 0.5
# The likelihood of a link between two words that nothing else explains, of any other link, and of no link.
_LEFT_OVER, _FLOOR, _NULL = 0.04, 1e-4, 0.003
_WIDTHS = np.arange(hmm.JUMPS) - hmm.REACH
_FREE_JUMPS = 0.6 ** np.abs(_WIDTHS - 1) + 0.01
_MONOTONE_JUMPS = 0.2 ** np.abs(_WIDTHS - 1) * np.where(_WIDTHS < 0, 1e-3, 1)
# A plain transducer often writes nothing for a word, and its translation with the next one.
_DELETION = 0.05
_MAX_CACHED = 20_000


def likeness(translation: str, word: str) -> float:
    """How far a target word stands for a known translation, from 0 to 1. Both are folded."""
    if translation == word:
        return 1.0
    shared = shared_length(translation, word)
    shorter, longer = sorted(map(len, (translation, word)))
    has_ending = shared == shorter == _STEM - 1 and longer <= shorter + _ENDING
    if has_ending or (shared >= _STEM and 2 * shared > shorter):
        return _OTHER_FORM
    return _IN_COMPOUND * (len(translation) >= _STEM and translation[: max(len(translation) - _ENDING, _STEM)] in word)


def folded(token: str) -> str:
    return fold(bare(token))


class WordProbabilities:
    """For a source word's pieces, the probability that their translation by the table holds each target word."""

    def __init__(
        self, contents: Contents, vocabularies: Sequence[Vocabulary], as_words: Callable[[Sequence[str]], Words]
    ) -> None:
        self._as_words = as_words
        self._table = contents.get("table", PhraseTable)
        self._source, self._target = vocabularies
        names = [*contents.settings.columns, *contents.settings.streams]
        self._column = names.index(
            "phrase_ahead" if "phrase_ahead" in names else "joint" if "joint" in names else names[0]
        )
        self.of = functools.lru_cache(_MAX_CACHED)(self._of)

    def _of(self, pieces: tuple[str, ...]) -> Mapping[str, float]:
        shares = Counter[str]()
        phrase = np.zeros(1)
        for token in self._source.encode([pieces]).values.reshape(-1, 1):
            if (phrase := self._table.longer(phrase, token))[0] < 0:
                return shares
        if len(entries := np.arange(*np.concatenate(self._table.entries_of(phrase)))):
            odds = np.exp(self._table.values_of(entries)[:, self._column].astype(float))
            odds[self._table.target.take(entries).lengths == 0] *= _DELETION
            for share, row in zip((odds / odds.sum()).tolist(), self._table.target.take(entries).lists(), strict=True):
                shares.update(dict.fromkeys(map(folded, self._as_words(self._target.spell(row)).words), share))
        return shares


def affinities(source: Sequence[str], target: Sequence[str], known: Sequence[Mapping[str, float]]) -> np.ndarray:
    """[source, target], from 0 to 1. `known` has the folded translations of each source word."""
    words = list(map(folded, target))
    grid = np.zeros((len(source), len(target)))
    for i, (own, shares) in enumerate(zip(map(folded, source), known, strict=True)):
        for j, word in enumerate(words):
            alike = likeness(own, word) * (_COGNATE if own != word or own.isalpha() else 1)
            grid[i, j] = max(alike, min(sum(share * likeness(one, word) for one, share in shares.items()), 1))
    return grid


def align_pair(grid: np.ndarray, *, monotone: bool) -> tuple[list[list[int]], list[float]]:
    """The target places of each source word, by the aligner's HMM over these affinities, and the trust in them."""
    n, m = grid.shape
    unexplained = [1 - np.sqrt(grid.max(axis=axis)) for axis in (1, 0)]
    emitted = grid + _LEFT_OVER * np.outer(*unexplained) + _FLOOR
    jumps = np.tile(_MONOTONE_JUMPS if monotone else _FREE_JUMPS, (2, 3, 1))
    parts = np.repeat(emitted.reshape(-1, 1), 2, axis=1), np.full(1, _NULL), np.full(1, _NULL), jumps
    model = hmm.Parameters(*(part.astype(np.float32) for part in parts))
    counts = hmm.Parameters(np.zeros((n * m, 1), np.float32), *(np.zeros(part.shape) for part in model[1:]))
    sides = (Ragged.of([[0] * n]), Ragged.of([[0] * m]))
    posteriors = np.empty((n * m, 2), np.float32)
    work = hmm.trellis(max(n, m)), hmm.trellis(max(n, m))
    hmm.expect(*sides, np.arange(n * m, dtype=np.int32), model, True, counts, posteriors, *work)
    ahead, back = posteriors.T.reshape(2, n, m)
    if monotone:  # Each target token belongs to one source token, as in the aligner of letters.
        found = list(zip(np.maximum.accumulate(ahead.argmax(axis=0)).tolist(), range(m), strict=True))
    else:
        (found,) = unpack_links(symmetrize(*sides, posteriors, "filled"))
    links = [[j for i, j in found if i == place] for place in range(n)]
    return links, [round(float(np.sqrt(ahead[i, own] * back[i, own]).max(initial=0)), 2) for i, own in enumerate(links)]
