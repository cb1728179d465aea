"""Finding the *origins* of each target content word: the source stems that account for it.

They tell whether a guess at an unknown word, or a phrase, has dragged other words along. The links alone would not do,
since their errors are what is to be found. So in each pair, the source words compete for each target word by how
regularly the two come together in the whole corpus, and a link only counts in a word's favour.
Each part of a compound has origins of its own: `Kalender-Ansicht` needs more than `view`.

A *cell* is a source word with a part of a target word of the same pair.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.ragged import Ragged
from ...text.stems import word_key
from ...vocabulary import Vocabulary
from ..alignment.compounds import CompoundSplitter
from ..alignment.views import View, cut_side, words_of_cells
from ..bitext import LINK_BITS, Bitext
from ..word_pairs import word_pairs

# A source word's *claim* to a part is Dice's coefficient of the two, times this if they are linked.
_LINK_ODDS = 3.0
# The word is an origin if, in some pair, it has this share of the highest claim.
_MIN_CLAIM_SHARE = 0.6
# A part has content if its origins have this coefficient on average, and it has this many letters.
_MIN_REGULARITY = 0.5
_MIN_LETTERS = 4


def find_origins(bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> dict[str, list[frozenset[str]]]:
    """Return, for each target token that has content, the origins of each of its parts that has.

    Each run between a token's hyphens is listed too, so that a forced translation can keep just the explained ones.
    """
    source_words, target_words = vocabularies
    splitter = CompoundSplitter(target_words.words)
    view = View(
        cut_side(bitext.source, source_words, lambda word: [word_key(word)]),
        cut_side(bitext.target, target_words, splitter.stems),
    )
    origins_of_part = _origins_of_parts(bitext, view)
    origins = {}
    runs = [run for word in target_words.ids if "-" in word for run in word.split("-")]
    for word in [*target_words.ids, *runs]:
        parts = [part for part in splitter.stems(word) if part in origins_of_part]
        if parts:
            origins[word] = [frozenset(origins_of_part[part]) for part in parts]
    return origins


def _origins_of_parts(bitext: Bitext, view: View) -> dict[str, set[str]]:
    """Return the origins of each part that has content, which is one that comes regularly with its origins."""
    source = view.source.text
    target = view.target.text
    rows, source_positions, target_positions = words_of_cells(view)
    keys = word_pairs(source, target)
    regularity = _dice(keys, rows, source, target)
    links = pack(bitext.links.row_of_values(), bitext.links.values)
    is_linked = np.isin(pack(rows, source_positions << LINK_BITS | target_positions), links)
    claims = np.where(is_linked, _LINK_ODDS * regularity, regularity)

    # Each cell competes with the others that have the same place in the target.
    target_places = Ragged(np.arange(len(target.values), dtype=np.int32), target.offsets)
    _, places = unpack(word_pairs(source, target_places))
    is_origin = claims >= _MIN_CLAIM_SHARE * _highest(claims, places, len(target.values))[places]
    best_regularity = _highest(regularity[is_origin], places[is_origin], len(target.values))
    has_content = np.bincount(target.values, best_regularity) > _MIN_REGULARITY * np.bincount(target.values)

    origins = defaultdict[str, set[str]](set)
    for stem_id, part_id in zip(*unpack(np.unique(keys[is_origin])), strict=True):
        part = view.target.parts.words[part_id]
        if has_content[part_id] and len(part) >= _MIN_LETTERS and part.isalpha():
            origins[part].add(view.source.parts.words[stem_id])
    return origins


def _dice(keys: np.ndarray, rows: np.ndarray, source: Ragged, target: Ragged) -> np.ndarray:
    """Return Dice's coefficient for each cell: the pairs that have both its ids, over the mean of those with each."""
    key_numbers, _ = factorize(keys)
    together = _pair_counts(key_numbers, rows)[key_numbers]
    source_ids, target_ids = unpack(keys)
    with_source = _pair_counts(source.values, source.row_of_values())[source_ids]
    with_target = _pair_counts(target.values, target.row_of_values())[target_ids]
    return 2 * together / (with_source + with_target)


def _pair_counts(ids: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return in how many different rows each id is."""
    _, first = factorize(pack(ids, rows))
    return np.bincount(ids[first])


def _highest(values: np.ndarray, places: np.ndarray, size: int) -> np.ndarray:
    """Return the highest of the values at each place, or 0 where there is none."""
    highest = np.zeros(size)
    np.maximum.at(highest, places, values)
    return highest
