"""Links between words that the aligner left out, such as a "por favor" at the start and a "please" at the end.

Och, Tillmann and Ney add a link wherever neither word has one and either direction proposes it. A first-order HMM
proposes none so far from its neighbours, so here the evidence is that two words are left over in the same pairs.
"""

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged, offsets_of
from ..bitext import LINK_BITS, Bitext

_MIN_PAIRS = 10
_MIN_CORRELATION = 0.4
# A pair with more left over than this on a side is badly aligned, and says nothing.
_MAX_LEFT_OVER = 12


def _left_over(side: Ragged, linked: np.ndarray) -> Ragged:
    """For each sentence, the place in `side.values` of the last unlinked occurrence of each word."""
    places = np.flatnonzero(np.bincount(linked, minlength=len(side.values)) == 0)[::-1]
    owners = side.owners()
    places = places[factorize(pack(owners[places], side.values[places]))[1]][::-1]
    places = places[np.bincount(owners[places])[owners[places]] <= _MAX_LEFT_OVER]
    return Ragged(places.astype(np.int32), offsets_of(np.bincount(owners[places], minlength=side.rows)))


def with_leftover_links(bitext: Bitext) -> Bitext:
    """Link two unlinked words of a pair if, over the corpus, their being unlinked is well correlated."""
    source, target = map(_left_over, bitext[:2], bitext.link_positions())
    cells = target.take(source.owners())
    i = source.values[cells.owners()]
    j = cells.values
    rows = source.owners()[cells.owners()]
    f, e = bitext.source.values[i], bitext.target.values[j]
    ids = factorize(pack(f, e))[0]
    both = np.bincount(ids)[ids]
    a = np.bincount(bitext.source.values[source.values])[f] / bitext.rows
    b = np.bincount(bitext.target.values[target.values])[e] / bitext.rows
    correlated = both / bitext.rows - a * b > _MIN_CORRELATION * np.sqrt(a * (1 - a) * b * (1 - b))
    added = (i - bitext.source.offsets[rows]) << LINK_BITS | (j - bitext.target.offsets[rows])
    added = pack(rows, added)[correlated & (both >= _MIN_PAIRS)]
    links = np.sort(np.append(pack(bitext.links.owners(), bitext.links.values), added))
    offsets = offsets_of(np.bincount(links >> 32, minlength=bitext.rows))
    return bitext._replace(links=Ragged(links.astype(np.int32), offsets))
