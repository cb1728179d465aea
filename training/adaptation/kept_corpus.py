"""What a model that was trained with `--keep-counts` keeps, so that pairs can be folded in and taken out again.

Every fold starts from the model as it was trained, and adds all the pairs that have been folded in and not forgotten.
So a model keeps those pairs, and a record of what it was before its first fold.

| Part | Holds |
|---|---|
| kept | The aligned corpus: the pairs of training, and then the folded ones |
| kept/learnt | The folded pairs |
| kept/trained_sizes | How many pairs, source words and target words the model had before its first fold |
| kept/trained_checks | What its checks demanded then |
| aligner | The aligner's counts from training, which no fold changes |
"""

from collections.abc import Sequence

import numpy as np

from ...decoding.adaptation.overlay import read_pairs, write_pairs
from ...decoding.adaptation.pairs import LearntPair
from ...decoding.decoders import vocabularies_of
from ...modelfile import Contents
from ...vocabulary import RESERVED, Vocabulary
from ..bitext import Bitext

_FOLDED_PAIRS = "kept/learnt"
_SIZES = "kept/trained_sizes"
_TRAINED_CHECKS = "kept/trained_checks/"
# The part of a model that holds what its checks demand, to which a fold adds. Its name is fixed by the file format.
_CURRENT_CHECKS = "traces/"


def folded_pairs(contents: Contents) -> list[LearntPair]:
    """Return the learnt sentences that have been folded into a model, the latest last, without their analysis."""
    return read_pairs(contents, _FOLDED_PAIRS)


def put_folded_pairs(contents: Contents, pairs: Sequence[LearntPair]) -> None:
    write_pairs(contents, _FOLDED_PAIRS, pairs)


def trained_corpus(contents: Contents) -> Bitext:
    """Return the kept corpus without the pairs that have been folded in."""
    corpus = contents.get("kept", Bitext)
    if not contents.has(_SIZES):
        return corpus
    rows, _, _ = contents.get(_SIZES, np.ndarray).tolist()
    return corpus.between(0, rows)


def as_trained(contents: Contents) -> tuple[Contents, tuple[Vocabulary, Vocabulary]]:
    """Return what a fold starts from: a copy of the model with the checks of training, and its words of training."""
    start = contents.copy()
    source, target = vocabularies_of(contents)
    if not contents.has(_SIZES):  # This is its first fold.
        start.put(_SIZES, np.array([trained_corpus(contents).rows, len(source), len(target)], np.int64))
        for name, array in contents.arrays.items():
            if name.startswith(_CURRENT_CHECKS):
                start.put(_TRAINED_CHECKS + name, array)
        return start, (source, target)
    for name, array in contents.arrays.items():
        if name.startswith(_TRAINED_CHECKS):
            start.put(name.removeprefix(_TRAINED_CHECKS), array)
    _, source_size, target_size = contents.get(_SIZES, np.ndarray).tolist()
    return start, (Vocabulary(source.words[RESERVED:source_size]), Vocabulary(target.words[RESERVED:target_size]))
