"""Learning the pieces of a language's words by byte-pair encoding, and aligning a corpus by way of them.

Each word starts as its letters. A *merge* joins two neighbouring pieces into one wherever they occur, and the most
frequent neighbours are merged first. A rare word thus becomes a few pieces that it shares with other words.
"""

from collections.abc import Callable

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...text.units import PieceCutter, is_word_of_letters, letters_of, merged_forms
from ...vocabulary import Vocabulary
from ..alignment.compounds import CompoundSplitter
from ..alignment.links import link
from ..alignment.views import Cutter, View, cut_side, link_by_view, link_by_vote
from ..bitext import Bitext
from ..job import TrainingJob
from ..rarity import MIN_COUNT, has_many_rare_words
from ..sizes import MEDIUM_TEXT
from ..sparsity import is_sparse

# No new round of merging starts once there are this many merges.
_MAX_MERGES = 8000
# A round makes up to this many merges at once, which is far quicker than counting again after each.
_MAX_MERGES_A_ROUND = 200
# In fewer sentence pairs hardly a piece recurs, and the links would be between single letters.
_MIN_PAIRS = 30
# If more than this share of the source's tokens stand in the target too, whole words align well enough.
_MAX_COPIED_SHARE = 0.6


def learn_merges(words: Vocabulary, text: Ragged, min_count: float = MIN_COUNT) -> list[tuple[str, str]]:
    """Return the merges of a text, in order, down to neighbours that occur `min_count` times."""
    word_counts = np.bincount(text.values, minlength=len(words))
    cuttable_words = [word for word in np.flatnonzero(word_counts).tolist() if is_word_of_letters(words.words[word])]
    pieces = Vocabulary()
    spellings = pieces.add([merged_forms(letters_of(words.words[word])) for word in cuttable_words])
    # The pieces of all the distinct words lie in one array, and beside it is the word that each belongs to.
    piece_ids = spellings.values
    word_ids = np.array(cuttable_words, int)[spellings.row_of_values()]
    merges: list[tuple[str, str]] = []
    while len(merges) < _MAX_MERGES:
        places = np.flatnonzero(word_ids[1:] == word_ids[:-1])  # Where a piece has a right neighbour in its word.
        if not len(places):
            break
        keys = pack(piece_ids[places], piece_ids[places + 1])
        pair_at_place, first = factorize(keys)
        pairs = keys[first]
        chosen = _choose_merges(pairs, np.bincount(pair_at_place, word_counts[word_ids[places]]), min_count)
        if not len(chosen):
            break
        lefts, rights = unpack(chosen)
        new_merges = list(zip(pieces.spell(lefts.tolist()), pieces.spell(rights.tolist()), strict=True))
        merges += new_merges
        merged_ids = pieces.add([[left + right for left, right in new_merges]]).values

        merge_at_place = lookup(chosen, pairs)[pair_at_place]
        places, merge_at_place = _places_to_merge(places, merge_at_place)
        # The merged piece overwrites the left one, and the right one is deleted.
        piece_ids[places] = merged_ids[merge_at_place]
        piece_ids = np.delete(piece_ids, places + 1)
        word_ids = np.delete(word_ids, places + 1)
    # A later round can choose a merge again, as for what is left of "aaaa". Only its first listing is kept.
    return list(dict.fromkeys(merges))


def _choose_merges(pairs: np.ndarray, counts: np.ndarray, min_count: float) -> np.ndarray:
    """Return the packed pairs of pieces to merge in one round.

    They are at least half as frequent as the most frequent, and none could overlap a more frequent one.
    """
    candidates = np.argsort(-counts, kind="stable")[:_MAX_MERGES_A_ROUND]
    highest_count = counts[candidates[0]]
    candidates = candidates[counts[candidates] >= max(min_count, highest_count / 2)]
    lefts, rights = unpack(pairs[candidates])
    chosen = []
    chosen_lefts = set[int]()
    chosen_rights = set[int]()
    for candidate, left, right in zip(candidates.tolist(), lefts.tolist(), rights.tolist(), strict=True):
        if left not in chosen_rights and right not in chosen_lefts:
            chosen.append(candidate)
            chosen_lefts.add(left)
            chosen_rights.add(right)
    return pairs[chosen]


def _places_to_merge(places: np.ndarray, merges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of places that each have the number of a merge or -1, return those at which to merge, with their numbers."""
    has_merge = merges >= 0
    places = places[has_merge]
    merges = merges[has_merge]
    # In a run such as "aaa" a pair overlaps itself, and only the first is merged in this round.
    is_apart = np.diff(places, prepend=-2) > 1
    return places[is_apart], merges[is_apart]


def needs_pieces(job: TrainingJob, bitext: Bitext) -> bool:
    """Return whether much of a side is words that are too rare to learn whole, and pieces are an option.

    They are if the recipe may cut words and uses the built-in word aligner, and the corpus is neither tiny nor large.
    """
    if "units" not in job.recipe.system.allows or job.recipe.aligner != "hmm":
        return False
    return bitext.rows >= _MIN_PAIRS and len(bitext.source.values) < MEDIUM_TEXT and has_many_rare_words(bitext)


def link_by_pieces(job: TrainingJob, bitext: Bitext, with_aligner: bool = False) -> Contents:
    """Align the corpus as `link` does, but cut it into pieces first, and link the words whose pieces are linked.

    An aligner of pieces is of no use for later pairs. So `with_aligner` also trains one of words, and returns that.

    In a sparse corpus even pieces are rare, and an aligner of them makes many errors. There, two more aligners vote
    with it: one of whole words, and one of the parts of compounds.

    A corpus whose source tokens are mostly copied into the target is aligned by whole words after all.
    """
    if _is_mostly_copied(job, bitext):
        return link(job, bitext)
    alignment = link(job, bitext) if with_aligner else Contents()
    pieces = _view_of(bitext, job, _piece_cutter)
    if is_sparse(job, bitext) and job.recipe.symmetrization == "posterior":
        views = [_view_of(bitext, job, _word_cutter), pieces, _view_of(bitext, job, _compound_cutter)]
        alignment.put("links", link_by_vote(bitext, views, job.workers))
    else:
        alignment.put("links", link_by_view(pieces, job.workers, job.recipe.symmetrization))
    return alignment


def _view_of(bitext: Bitext, job: TrainingJob, make_cutter: Callable[[Ragged, Vocabulary], Cutter]) -> View:
    """Return a corpus with the words of each side cut by what `make_cutter` learns from that side."""
    sides = zip(bitext.sides, job.vocabularies, strict=True)
    return View(*(cut_side(text, words, make_cutter(text, words)) for text, words in sides))


def _piece_cutter(text: Ragged, words: Vocabulary) -> Cutter:
    """Learn the merges of a text, and return a function that cuts a word into pieces in lower case."""
    cutter = PieceCutter(learn_merges(words, text))
    return lambda word: cutter.cut(word.lower())


def _word_cutter(text: Ragged, words: Vocabulary) -> Cutter:
    """Return a function that leaves a word whole."""
    return lambda word: [word]


def _compound_cutter(text: Ragged, words: Vocabulary) -> Cutter:
    """Return a function that cuts a word into the stems of the words that it is made of."""
    return CompoundSplitter(words.words).stems


def _is_mostly_copied(job: TrainingJob, bitext: Bitext) -> bool:
    """Return whether most source tokens stand in their targets too. Those show where the rare words belong."""
    target_id_of_source_word = job.vocabularies[1].encode([job.vocabularies[0].words]).values
    source = bitext.source.mapped(target_id_of_source_word)
    source_keys = pack(source.row_of_values(), source.values)
    target_keys = pack(bitext.target.row_of_values(), bitext.target.values)
    return bool(np.isin(source_keys, target_keys).mean() > _MAX_COPIED_SHARE)
