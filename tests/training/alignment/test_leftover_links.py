"""Linking the words that an aligner left unlinked."""

import numpy as np

from giati.arrays.ragged import Ragged
from giati.training.alignment.leftover_links import with_leftover_links
from giati.training.bitext import Bitext, pack_links, unpack_links

PLEASE, VERB, NOISE = 3, 4, 5


def test_words_that_are_left_over_together_are_linked_and_independent_ones_are_not():
    """The word for "please" comes first in the source, but after the verb in the target. Only the verbs are linked."""
    rng = np.random.default_rng(0)
    is_polite = rng.random(200) < 0.3
    has_noise = rng.random((200, 2)) < 0.7
    sources = []
    targets = []
    for polite, (source_noise, target_noise) in zip(is_polite, has_noise, strict=True):
        sources.append(([PLEASE, VERB] if polite else [VERB]) + ([NOISE] if source_noise else []))
        targets.append(([VERB, PLEASE] if polite else [VERB]) + ([NOISE] if target_noise else []))
    verb_links = pack_links([[(1, 0)] if polite else [(0, 0)] for polite in is_polite])

    linked = with_leftover_links(Bitext(Ragged.of(sources), Ragged.of(targets), verb_links))

    assert unpack_links(linked.links) == [[(0, 1), (1, 0)] if polite else [(0, 0)] for polite in is_polite]
