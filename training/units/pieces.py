"""Learning the pieces of a language's words, and aligning a corpus on them."""

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...text.units import PieceCutter, is_spelt, letters_of, merged_forms
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..alignment.word_aligner import align
from ..bitext import LINK_BITS, Bitext
from ..job import Job
from ..rarity import MIN_COUNT, has_many_rare_words
from ..sizes import MEDIUM_TEXT

_MAX_MERGES = 8000
_PAIRS_A_ROUND = 200
# In fewer pairs hardly a piece recurs, and the links would be between single letters.
_MIN_PAIRS = 30
_MOSTLY = 0.6


def _disjoint(pairs: np.ndarray, counts: np.ndarray, least: float) -> np.ndarray:
    """The most frequent pairs, but none that could overlap a more frequent one. They can all be merged at once."""
    order = np.argsort(-counts, kind="stable")[:_PAIRS_A_ROUND]
    order = order[counts[order] >= max(least, counts[order[0]] / 2)]
    chosen = []
    lefts = set[int]()
    rights = set[int]()
    for k, left, right in zip(order.tolist(), *(side.tolist() for side in unpack(pairs[order])), strict=True):
        if left not in rights and right not in lefts:
            chosen.append(k)
            lefts.add(left)
            rights.add(right)
    return pairs[chosen]


def learn_merges(words: Vocabulary, text: Ragged, least: float = MIN_COUNT) -> list[tuple[str, str]]:
    """Join neighbouring pieces in the words of a text, the most frequent first, while they occur `least` times."""
    seen = np.bincount(text.values, minlength=len(words))
    pieces = Vocabulary()
    rows = [k for k in np.flatnonzero(seen).tolist() if is_spelt(words.words[k])]
    spelt = pieces.add([merged_forms(letters_of(words.words[k])) for k in rows])
    ids = spelt.values
    owners = np.array(rows, int)[spelt.owners()]
    merges = list[tuple[str, str]]()
    while len(merges) < _MAX_MERGES and len(places := np.flatnonzero(owners[1:] == owners[:-1])):
        keys = pack(ids[places], ids[places + 1])
        numbers, first = factorize(keys)
        chosen = _disjoint(keys[first], np.bincount(numbers, seen[owners[places]]), least)
        if not len(chosen):
            break
        new = list(zip(*(pieces.spell(side.tolist()) for side in unpack(chosen)), strict=True))
        which = lookup(chosen, keys[first])[numbers]
        places, which = places[which >= 0], which[which >= 0]
        apart = np.diff(places, prepend=-2) > 1  # A run of one letter overlaps itself.
        ids[places[apart]] = pieces.add([list(map("".join, new))]).values[which[apart]]
        ids = np.delete(ids, places[apart] + 1)
        owners = np.delete(owners, places[apart] + 1)
        merges += new
    return list(dict.fromkeys(merges))


def expanded(text: Ragged, parts: Ragged) -> tuple[Ragged, np.ndarray]:
    """The text with the `parts` of each word in its place, and for each part the word's place in its sentence."""
    each = parts.take(text.values)
    places = np.arange(len(text.values)) - text.offsets[text.owners()]
    return Ragged(each.values, each.offsets[text.offsets]), places[each.owners()]


def needs_pieces(job: Job, bitext: Bitext) -> bool:
    """Whether the recipe may cut words, and much of a side is words that are too rare to learn whole."""
    if "units" not in job.recipe.system.allows or job.recipe.aligner != "hmm":
        return False
    return bitext.rows >= _MIN_PAIRS and len(bitext.source.values) < MEDIUM_TEXT and has_many_rare_words(bitext)


def _mostly_copied(job: Job, bitext: Bitext) -> bool:
    """Whether most source tokens stand in their targets too. Those show where the rare words belong."""
    twins = job.vocabularies[1].encode([job.vocabularies[0].words]).values
    source, target = (pack(side.owners(), side.values) for side in (bitext.source.mapped(twins), bitext.target))
    return bool(np.isin(source, target).mean() > _MOSTLY)


def link_by_pieces(job: Job, bitext: Bitext, with_aligner: bool = False) -> Contents:
    """As `link`, between the words whose pieces are linked. An aligner for later pairs is one of words."""
    if _mostly_copied(job, bitext):
        return link(job, bitext)
    vocabularies = (Vocabulary(), Vocabulary())
    sides = []
    for pieces, words, text in zip(vocabularies, job.vocabularies, bitext, strict=False):
        cut = PieceCutter(learn_merges(words, text)).cut
        sides.append(expanded(text, pieces.add([cut(word.lower()) for word in words.words])))
    (source, source_words), (target, target_words) = sides
    links = align(Bitext.unaligned(source, target), vocabularies, job.workers, method=job.recipe.symmetrization)[0]
    i, j = Bitext(source, target, links).link_positions()
    rows, values = unpack(np.unique(pack(links.owners(), source_words[i] << LINK_BITS | target_words[j])))
    made = link(job, bitext) if with_aligner else Contents()
    made.put("links", Ragged(values, offsets_of(np.bincount(rows, minlength=bitext.rows))))
    return made
