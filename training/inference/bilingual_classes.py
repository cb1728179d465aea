"""Finding word classes for two languages at once, so that the classes of one predict those of the other."""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...vocabulary import RESERVED
from ..bitext import Bitext
from .word_classes import induce_classes


def bilingual_classes(bitext: Bitext, sizes: tuple[int, int], class_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the class of each source word and that of each target word, with about `class_count` classes a side.

    `sizes` are those of the two vocabularies. The exchange algorithm, which moves each word in turn to its best
    class, runs once over both. Its text is both sides of the corpus, and for each two words that are linked as
    translations, a sentence of just those. So it raises the likelihood of two class bigram models and of a class
    lexicon together.
    """
    source_size, target_size = sizes
    # In the joint vocabulary, the target's words come after the source's. The `RESERVED` ids, of a sentence's start,
    # its end and the unknown word, are there only once.
    target_shift = np.int32(source_size - RESERVED)
    source = bitext.source
    target = Ragged(bitext.target.values + target_shift, bitext.target.offsets)
    source_places, target_places = bitext.link_positions()
    linked_words = np.column_stack([source.values[source_places], target.values[target_places]])
    links = Ragged(linked_words.ravel(), 2 * np.arange(len(linked_words) + 1))

    classes = induce_classes(Ragged.join([source, target, links]), int(target_size + target_shift), 2 * class_count)
    source_classes = classes[:source_size]
    target_classes = np.append(classes[:RESERVED], classes[source_size:])
    return _renumber(source_classes, bitext.source), _renumber(target_classes, bitext.target)


def _renumber(classes: np.ndarray, text: Ragged) -> np.ndarray:
    """Number the classes of one language without gaps.

    A word that the text lacks joins the class with the most words, which is likely to be an open one, such as nouns.
    """
    keeps_class = np.bincount(text.values, minlength=len(classes)) > 0
    largest_class = np.bincount(classes[keeps_class]).argmax()
    keeps_class[:RESERVED] = True
    numbers, _ = factorize(np.where(keeps_class, classes, largest_class).astype(np.int64))
    return numbers
