"""Pruning a trained model to a size."""

import dataclasses
import logging

import numpy as np

from ..automaton import from_ngrams, to_ngrams
from ..decoding.decoders import kind_of
from ..errors import InputError
from ..modelfile import Contents
from ..phrase_table import PhraseTable
from ..streams import Stream, get_streams, put_streams
from ..transducer import is_transducer, put_transducer
from .inference.pruning import entropy_losses, keep_only
from .phrases.table import keep_entries
from .rounding import round_networks, round_streams, round_table
from .sizes import TINY_TEXT

_log = logging.getLogger("giati")
# Below each of these shares of the n-grams, the networks lose a bit of precision.
_COARSER_BELOW = (0.6, 0.3, 0.05)


def _is_roundable(contents: Contents) -> bool:
    """A plain transducer is a probability model, and stays one."""
    return not is_transducer(contents) and contents.settings.corpus["source_words"] >= TINY_TEXT


@dataclasses.dataclass
class _Prunable:
    """A model with its n-grams and table entries ranked, each as a share from 0 (kept longest) to 1."""

    contents: Contents

    def __post_init__(self) -> None:
        self.streams = get_streams(self.contents)
        self.ngrams = {name: to_ngrams(stream.automaton) for name, stream in self.streams.items()}
        self.losses = {name: entropy_losses(ngrams) for name, ngrams in self.ngrams.items()}
        self.table = self.contents.get("table", PhraseTable)
        self.sources = self.table.sources()
        self.merit = self._merit()

    def _merit(self) -> np.ndarray:
        """How likely each entry is to be used; infinite for the best translation of each word."""
        names = [*self.contents.settings.columns, *self.streams]
        column = dict(zip(names, self.table.values_of(np.arange(self.sources.rows)).T, strict=True))
        merit = np.zeros(self.sources.rows)
        for name, weight in (("phrase_ahead", 1.0), ("seen_twice", 2.0), ("seen_more", 4.0), ("joint", 0.1)):
            merit += weight * column.get(name, 0)
        merit -= 1e-9 * np.arange(len(merit)) / len(merit)  # Ties would all go at once.
        phrase = self.table.phrase_of_entries()
        order = np.lexsort((-merit, phrase))
        best = order[np.flatnonzero(np.diff(phrase[order], prepend=-1))]
        merit[best[self.sources.lengths[best] == 1]] = np.inf
        return merit

    def keeping(self, share: float) -> Contents:
        """The model with this share of its longer n-grams, and a larger share of its entries."""
        contents = self.contents.copy()
        streams = dict[str, Stream]()
        for name, ngrams in self.ngrams.items():
            keep = _best_share(self.losses[name], share)
            streams[name] = self.streams[name]._replace(automaton=from_ngrams(keep_only(ngrams, keep)))
        put_streams(contents, streams)
        # Each symbol of a plain transducer is also its unigram, so its entries go last.
        entries = min(50 * share, 1) ** 0.5 if is_transducer(contents) else share**0.6
        kept = _best_share(self.merit, entries)
        contents.put("table", keep_entries(self.table, self.sources, np.flatnonzero(kept)))
        if is_transducer(contents):
            put_transducer(contents)
        elif _is_roundable(contents):
            round_streams(contents)
            round_networks(contents, 2 ** sum(share < bound for bound in _COARSER_BELOW))
        return contents


def _best_share(merit: np.ndarray, share: float) -> np.ndarray:
    finite = merit[np.isfinite(merit)]
    return merit > (np.quantile(finite, 1 - share) if len(finite) and share < 1 else -np.inf)


def _without_text(contents: Contents) -> Contents | None:
    """The model less the next of the parts that hold training text, if it has one left."""
    for part, use in (("examples", "gives no confidence"), ("recall", "recalls no training pair")):
        if contents.has(part):
            _log.warning("warning: to fit that size, the model %s", use)
            lighter = contents.but(confidence=None, confidence_curves=None)
            lighter.drop(part)
            return lighter
    return None


def prune_to_size(contents: Contents, size: int) -> Contents:
    """The largest pruning found whose file has at most `size` bytes. It no longer keeps its counts."""
    if contents.file_size() <= size:
        return contents
    if contents.has("kept"):
        _log.warning("warning: to fit that size, the model drops its counts. Keep the original to fold pairs into")
    contents = contents.copy()
    contents.drop("kept")
    contents.drop("aligner")
    if contents.file_size() > size and _is_roundable(contents):
        for step in (round_streams, round_table, round_networks):
            step(contents)
    if contents.file_size() <= size:
        return contents
    if not kind_of(contents.settings).ngrams:
        raise InputError("An automaton of your own has no n-grams to prune. Infer a smaller one.")
    model = _Prunable(contents)
    best = model.keeping(0)
    low = 0.0
    high = 1.0
    if best.file_size() > size and (lighter := _without_text(contents)):
        return prune_to_size(lighter, size)
    if best.file_size() > size:
        raise InputError(f"The model cannot be smaller than {best.file_size():,} bytes. Raise --size.")
    for _ in range(7):
        middle = (low + high) / 2
        if (pruned := model.keeping(middle**2)).file_size() <= size:
            best, low = pruned, middle
        else:
            high = middle
    return best
