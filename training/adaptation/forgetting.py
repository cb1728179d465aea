"""Taking learnt pairs out of a model.

A pair in the overlay is simply removed. One that has been folded in has shaped the tables, and through them what was
made of every later pair. So the model goes back to the tables of its training, and learns the other pairs again.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...decoding.adaptation.overlay import put_overlay
from ...decoding.adaptation.pairs import LearntPair, PairKind
from ...decoding.translator import Translator
from ...modelfile import Contents
from ..runtime.workers import Workers
from .folding import fold_overlay
from .kept_corpus import folded_pairs


class Unfolded(NamedTuple):
    """A model with the tables of its training, and the sentences that it is to learn again."""

    contents: Contents
    # Those that were folded in, and are to be so again.
    folded: list[LearntPair]
    # Those that were in the overlay.
    waiting: list[LearntPair]


def unfold(translator: Translator, forgotten: Collection[str], workers: Workers) -> Unfolded:
    """Undo all of a model's folds. The pairs with the `forgotten` sources are not to be learnt again."""
    in_overlay = translator.overlay.history.unanalysed_pairs
    waiting = [pair for pair in in_overlay if pair.kind != PairKind.TERM]
    folded = folded_pairs(translator.contents)
    contents = translator.contents.copy()
    # Terms from before format version 4 belong to no pair that could be learnt again, so they stay.
    put_overlay(contents, [pair for pair in in_overlay if not pair.taught])
    as_trained = fold_overlay(contents, workers, forgotten={pair.taught_source for pair in folded})
    replaced = {pair.taught_source for pair in waiting}
    return Unfolded(as_trained, _to_learn_again(folded, replaced.union(forgotten)), _to_learn_again(waiting, forgotten))


def _to_learn_again(pairs: Sequence[LearntPair], left_out: Collection[str]) -> list[LearntPair]:
    """Return the pairs as they were first added. Whether one is a slip is judged anew."""
    remaining = [pair.without_analysis() for pair in pairs if pair.taught_source not in left_out]
    return [pair._replace(kind=PairKind.NEW) if pair.kind == PairKind.ALONE else pair for pair in remaining]
