"""Pruning a trained model until its file fits a size.

What costs least goes first: the corpus that was kept for updating, then the precision of the numbers, then the
least useful n-grams and phrase table entries, and only as a last resort the parts that hold training text.

An *entry* of the phrase table is a phrase pair with its feature values. A *stream* is one of the model's n-gram
automata. A *plain transducer* is a model that is one such automaton, whose tokens are the entries themselves.
"""

import logging
from collections.abc import Callable

import numpy as np

from ..automaton import BackoffAutomaton, from_ngrams, to_ngrams
from ..decoding.decoders import kind_of
from ..errors import InputError
from ..modelfile import Contents
from ..phrase_table import PhraseTable
from ..settings import WORD_BACKOFF
from ..streams import get_streams, put_streams
from ..transducer import is_transducer, put_transducer
from .inference.arc_pruning import ArcPruner
from .inference.pruning import entropy_losses, keep_only
from .inference.word_backoff import with_rounded_costs
from .phrases.table import keep_entries
from .rounding import round_networks, round_streams, round_table
from .sizes import TINY_TEXT

_log = logging.getLogger("giati")
# Each time that the share of n-grams kept falls below one of these, the networks lose one more bit of precision.
_COARSER_BELOW = (0.6, 0.3, 0.05)
# The features of a table entry that tell how likely it is to be used, and how much each counts.
_MERIT_WEIGHTS = {"phrase_ahead": 1.0, "seen_twice": 2.0, "seen_more": 4.0, "joint": 0.1}
# The parts that hold training text, in the order in which they are given up, and what a model without each lacks.
_TEXT_PARTS = {"examples": "gives no confidence", "recall": "no longer recalls the translations of its corpus"}
# The part that `--keep-counts` stores, and what a model without it lacks.
_KEPT_CORPUS = {"kept": "drops what --keep-counts stored. Keep the original for `giati update --fold`"}
# How often the search for the best share halves its interval. Each step builds a model.
_BISECTION_STEPS = 7


def prune_to_size(contents: Contents, size: int) -> Contents:
    """Return the largest pruning found whose file has at most `size` bytes.

    Raises:
        InputError: If no pruning is that small, or if the model has no n-grams to prune.
    """
    pruned = _prune(contents, size)
    for part, consequence in (_KEPT_CORPUS | _TEXT_PARTS).items():
        if contents.has(part) and not pruned.has(part):
            _log.warning("warning: to fit that size, the model %s", consequence)
    return pruned


def _prune(contents: Contents, size: int) -> Contents:
    if contents.file_size() <= size:
        return contents
    contents = _without_kept_counts(contents)
    if contents.file_size() > size and _is_roundable(contents):
        round_streams(contents)
        round_table(contents)
        round_networks(contents)
    if contents.file_size() <= size:
        return contents
    if not kind_of(contents.settings).smoothed:
        raise InputError("An automaton of your own, or one without smoothing, cannot be pruned. Train a smaller one.")

    pruner = _Pruner(contents)
    best = pruner.prune(0)
    if best.file_size() > size:
        lighter = _without_next_text_part(contents)
        if lighter is None:
            raise InputError(f"The model cannot be smaller than {best.file_size():,} bytes. Raise --size.")
        return _prune(lighter, size)

    # Bisect on the square root of the share, so that small shares are tried in finer steps.
    low = 0.0
    high = 1.0
    for _ in range(_BISECTION_STEPS):
        middle = (low + high) / 2
        pruned = pruner.prune(middle**2)
        if pruned.file_size() <= size:
            best = pruned
            low = middle
        else:
            high = middle
    return best


class _Pruner:
    """Ranks a model's n-grams and table entries once, and then makes prunings of it to any share."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._streams = get_streams(contents)
        backs_off_through_words = contents.settings.inner_decoder == WORD_BACKOFF
        rank = _rank_arcs if backs_off_through_words else _rank_ngrams
        self._prunings = {name: rank(stream.automaton) for name, stream in self._streams.items()}
        self._table = contents.get("table", PhraseTable)
        self._entry_sources = self._table.sources()
        self._entry_merits = self._rate_entries()

    def _rate_entries(self) -> np.ndarray:
        """Return a score of how likely each table entry is to be used.

        The best translation of each single word scores infinity, so that no pruning makes a word unknown.
        """
        entry_count = self._entry_sources.rows
        names = [*self._contents.settings.columns, *self._streams]
        columns = dict(zip(names, self._table.values_of(np.arange(entry_count)).T, strict=True))
        merits = np.zeros(entry_count)
        for name, weight in _MERIT_WEIGHTS.items():
            merits += weight * columns.get(name, 0)
        merits -= 1e-9 * np.arange(entry_count) / entry_count  # Break ties, or equal entries would all go at once.

        phrases = self._table.phrase_of_entries()
        # Sort the entries by source phrase and then by falling merit. Wherever the phrase changes stands its best.
        best_first = np.lexsort((-merits, phrases))
        best_of_phrase = best_first[np.flatnonzero(np.diff(phrases[best_first], prepend=-1))]
        reads_one_word = self._entry_sources.lengths[best_of_phrase] == 1
        merits[best_of_phrase[reads_one_word]] = np.inf
        return merits

    def prune(self, share: float) -> Contents:
        """Return the model with this share of its n-grams above unigrams, and a larger share of its table entries."""
        contents = self._contents.copy()
        streams = {
            name: stream._replace(automaton=self._prunings[name](share)) for name, stream in self._streams.items()
        }
        put_streams(contents, streams)

        if is_transducer(contents):  # Each of its entries is a symbol and so a unigram, and those go last.
            entry_share = min(50 * share, 1) ** 0.5
        else:
            # A power below 1 raises a share, so entries go more slowly than n-grams.
            entry_share = share**0.6
        kept_entries = np.flatnonzero(_mark_best_share(self._entry_merits, entry_share))
        contents.put("table", keep_entries(self._table, self._entry_sources, kept_entries))

        if is_transducer(contents):
            put_transducer(contents)
        elif _is_roundable(contents):
            round_streams(contents)
            lost_bits = sum(share < bound for bound in _COARSER_BELOW)
            round_networks(contents, coarseness=2**lost_bits)
        return contents


def _rank_ngrams(automaton: BackoffAutomaton) -> Callable[[float], BackoffAutomaton]:
    """Return a function that prunes an n-gram automaton to the best share of its n-grams."""
    ngrams = to_ngrams(automaton)
    losses = entropy_losses(ngrams)
    return lambda share: from_ngrams(keep_only(ngrams, _mark_best_share(losses, share)))


def _rank_arcs(automaton: BackoffAutomaton) -> Callable[[float], BackoffAutomaton]:
    """Return a function that prunes an automaton that backs off through words to the best share of its arcs."""
    pruner = ArcPruner(automaton)
    return lambda share: with_rounded_costs(pruner.keep_only(_mark_best_share(pruner.losses, share)))


def _mark_best_share(merits: np.ndarray, share: float) -> np.ndarray:
    """Return a mask of the `merits` that are infinite, and of the highest `share` of the others."""
    finite = merits[np.isfinite(merits)]
    threshold = np.quantile(finite, 1 - share) if len(finite) and share < 1 else -np.inf
    return merits > threshold


def _is_roundable(contents: Contents) -> bool:
    """Return whether the model's numbers may be rounded.

    A plain transducer must stay a probability model, and a model of a tiny text is small as it is.
    """
    return not is_transducer(contents) and contents.settings.corpus["source_words"] >= TINY_TEXT


def _without_kept_counts(contents: Contents) -> Contents:
    """Return a copy of the model without the corpus and the aligner that `--keep-counts` stored."""
    contents = contents.copy()
    contents.drop("kept")
    contents.drop("aligner")
    return contents


def _without_next_text_part(contents: Contents) -> Contents | None:
    """Return the model without its confidence and the first of `_TEXT_PARTS` that it has, or None if it has none."""
    for part in _TEXT_PARTS:
        if contents.has(part):
            lighter = contents.but(confidence=None, confidence_curves=None)
            lighter.drop(part)
            return lighter
    return None
