"""Finding a corpus's content words, and the target words that each is most often linked to.

giati has no tagger. A content word is simply one that the aligner nearly always links, unlike an article.
"""

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...text.pretokenizer import STAND_IN
from ...vocabulary import UNK, Vocabulary
from ..bitext import Bitext
from .parameters import CONTENT


def find_content_words(bitext: Bitext, vocabulary: Vocabulary) -> tuple[np.ndarray, np.ndarray]:
    """Return two masks over the source vocabulary: the content words, and the others that count as such in a label."""
    tokens = bitext.source.values
    linked_places, _ = bitext.link_positions()
    seen = np.bincount(tokens, minlength=len(vocabulary))
    linked = np.bincount(tokens[np.unique(linked_places)], minlength=len(vocabulary))
    letters = np.array([len(word) if _is_word(word) else 0 for word in vocabulary.words])
    is_usually_linked = (seen < CONTENT.function_word_count) | (linked > (1 - CONTENT.unlinked_share) * seen)
    is_content = (seen > 0) & is_usually_linked & (letters >= CONTENT.letters)
    is_scarce = seen < CONTENT.label_word_share * bitext.rows
    counts_in_a_label = ~is_usually_linked & is_scarce & (letters >= CONTENT.label_word_letters)
    return is_content, counts_in_a_label


def _is_word(token: str) -> bool:
    return token[-1:].isalpha() and not STAND_IN.search(token)


def linked_words(bitext: Bitext, is_chosen: np.ndarray) -> Ragged:
    """Return a row for each source word: for a chosen one, its commonest links, and for any other nothing.

    A chosen word that was never linked gets UNK, so that its row still shows that it was chosen.
    """
    source_places, target_places = bitext.link_positions()
    sources = bitext.source.values[source_places]
    targets = bitext.target.values[target_places]
    never_linked = np.setdiff1d(np.flatnonzero(is_chosen), sources)
    keys = pack(np.append(sources, never_linked), np.append(targets, np.full(len(never_linked), UNK)))
    keys, counts = np.unique(keys, return_counts=True)
    sources, targets = unpack(keys)
    by_word_then_count = np.lexsort((-counts, sources))
    sources = sources[by_word_then_count]
    targets = targets[by_word_then_count]
    ranks = np.arange(len(sources)) - np.searchsorted(sources, sources)
    is_kept = is_chosen[sources] & (ranks < CONTENT.translations)
    return Ragged(targets[is_kept], offsets_of(np.bincount(sources[is_kept], minlength=len(is_chosen))))
