"""Word classes for two languages at once, so that the classes of one predict those of the other."""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...vocabulary import RESERVED
from ..bitext import Bitext
from .word_classes import induce_classes


def bilingual_classes(bitext: Bitext, sizes: tuple[int, int], count: int) -> tuple[np.ndarray, np.ndarray]:
    """A class for each source word and each target word; about `count` a side.

    The exchange algorithm runs once over both vocabularies. Its text is both sides of the corpus, and each link as
    a bigram of its two words, so it raises the likelihood of two class bigram models and a class lexicon together.
    """
    shift = np.int32(sizes[0] - RESERVED)
    source = bitext.source
    target = Ragged(bitext.target.values + shift, bitext.target.offsets)
    i, j = bitext.link_positions()
    links = Ragged(np.column_stack([source.values[i], target.values[j]]).ravel(), 2 * np.arange(len(i) + 1))
    joint = induce_classes(Ragged.join([source, target, links]), int(sizes[1] + shift), 2 * count)
    sides = joint[: sizes[0]], np.append(joint[:RESERVED], joint[sizes[0] :])
    first, second = (_renumbered(classes, text) for classes, text in zip(sides, bitext, strict=False))
    return first, second


def _renumbered(classes: np.ndarray, text: Ragged) -> np.ndarray:
    """Classes without gaps. A word that the text lacks joins the class with the most words: an open one."""
    seen = np.bincount(text.values, minlength=len(classes)) > 0
    largest = np.bincount(classes[seen]).argmax()
    seen[:RESERVED] = True
    return factorize(np.where(seen, classes, largest).astype(np.int64))[0]
