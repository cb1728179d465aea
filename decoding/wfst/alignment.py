"""Word-aligning a sentence pair with a `wfst` model (Kumar and Byrne 2003, section 3.1).

The source's translation lattice is composed with an acceptor of the target. Its best path is a sequence of templates
(phrase pairs), and each template has its word links. The model's own templates seldom cover a whole pair, so costly
*dummy* templates are added, which link a source word to any target word or to none.

A dummy is passed to the decoder as an *offer*: a translation of a stretch of the source that is not in the model's
table. In a transducer, label 0 reads or writes nothing, so the labels of places and of templates count from 1.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...formats.openfst import FstArcs
from ...lattice import chain
from ..requests import Offer, Request, Search
from .arrays import Machine, fst, make_arcs
from .composition import Composition
from .decoder import WfstDecoder
from .inventory import NO_ENTRY, Inventory
from .paths import FstPath, best_paths

# The cost of a dummy link from a source word to any target word, as a negative natural log.
_ANY_LINK_COST = 9.0
# The cost of leaving a word of either side without a link.
_NO_LINK_COST = 5.0
# What a dummy template writes in place of a target word. No real token is empty.
_WILDCARD = ""
# A pair whose two lengths multiply to more than this is aligned without reordering,
_MAX_REORDERED_CELLS = 150 * 150
# and above this it is refused.
_MAX_CELLS = 1000 * 1000
# The weights that alignment sets itself. The dummy templates' costs are their feature "input", which is to count in
# full, and the number of target words is given.
_FIXED_WEIGHTS = {"input": 1.0, "words": 0.0}


class Alignment(NamedTuple):
    """The word links of a sentence pair, each as (source index, target index), in sorted order.

    `links` lie inside phrase pairs that the model has learnt. `dummy_links` join words that no such pair covers, and
    are little more than guesses.
    """

    links: list[tuple[int, int]]
    dummy_links: list[tuple[int, int]]


def _dummy_templates(source_length: int) -> list[Offer]:
    """Return two offers for each source word: one writes any target word, and the other none."""
    offers = []
    for place in range(source_length):
        offers.append(Offer(place, place + 1, [_WILDCARD], {"input": -_ANY_LINK_COST}))
        offers.append(Offer(place, place + 1, [], {"input": -_NO_LINK_COST}))
    return offers


def _templates_in_target(inventory: Inventory, target: np.ndarray, wildcard: int) -> Inventory:
    """Keep the templates that write a stretch of the target, or the wildcard."""
    stretches = []
    for length in range(int(inventory.target.lengths.max()) + 1):
        count = max(len(target) - length + 1, 0)
        stretches.append(Ragged.cut(target, np.arange(count), np.full(count, length)))
    hashes = Ragged.join([*stretches, Ragged.of([[wildcard]])]).hashes()
    return inventory.take(np.flatnonzero(np.isin(inventory.target.hashes(), hashes)))


def _target_machine(target: np.ndarray, wildcard: int) -> Machine:
    """Return a transducer that reads the target and writes each word's place, from 1.

    It accepts the wildcard in place of any word. At a cost it may skip a word, which is then left without a link.
    """
    places = np.arange(len(target))
    read_word = make_arcs(places, places + 1, target, places + 1)
    read_wildcard = make_arcs(places, places + 1, wildcard, places + 1)
    skip_word = make_arcs(places, places + 1, 0, 0, _NO_LINK_COST)
    return Machine.of(FstArcs.join([read_word, read_wildcard, skip_word]), [len(target)])


def _links_of(composition: Composition, path: FstPath) -> Alignment:
    """Return the links of a path that reads choices and writes the places of their target words.

    A *choice* is a template together with the way that its source phrase moved.
    """
    inventory = composition.inventory
    links: list[tuple[int, int]] = []
    dummy_links: list[tuple[int, int]] = []
    target_places = (label - 1 for label in path.outputs())
    choices = [label - 1 for label in path.inputs()]
    for template in composition.choices.template[choices].tolist():
        span = inventory.spans[inventory.span[template]]
        entry = inventory.entry[template]
        target_length = len(inventory.target.row(template))
        places = list(itertools.islice(target_places, target_length))
        # A link is source position * target length + target position. A template with no entry has one source word.
        cells: Sequence[int] = range(len(places)) if entry == NO_ENTRY else composition.library.table.symbols.row(entry)
        is_dummy = not inventory.source_words(span)  # The span of an offer has no words.
        for cell in cells:
            source_position, target_position = divmod(cell, len(places))
            (dummy_links if is_dummy else links).append((span.start + source_position, places[target_position]))
    return Alignment(sorted(links), sorted(dummy_links))


def align(decoder: WfstDecoder, source: list[str], target: list[str], search: Search) -> Alignment:
    """Return the best alignment of a sentence pair (equation 19). Raise `InputError` if the pair is too long."""
    if not source or not target:
        return Alignment([], [])
    cells = len(source) * len(target)
    if cells > _MAX_CELLS:
        raise InputError(f"The pair has {len(source):,} and {len(target):,} tokens. Align one sentence at a time.")
    # A request that is not `linear` is read from left to right, without reordering.
    request = Request(chain(source), linear=cells <= _MAX_REORDERED_CELLS, offers=_dummy_templates(len(source)))
    named_weights = zip(decoder.names, decoder.weights, strict=True)
    weights = np.array([_FIXED_WEIGHTS.get(name, weight) for name, weight in named_weights])
    inventory = decoder.library.inventory(request, weights, "copy")
    *word_ids, wildcard = inventory.words.encode([[*target, _WILDCARD]]).row(0)
    target_ids = np.array(word_ids)
    inventory = _templates_in_target(inventory, target_ids, wildcard)
    composition = Composition(decoder.library, inventory, weights, decoder.reordering_rules(request, search))
    # The target is given, so the language models are left out. Nothing is pruned, since the only paths that write the
    # target may be poor ones.
    lattice = fst.compose(composition.lattice_without_lm(math.inf), _target_machine(target_ids, wildcard).compile())
    return _links_of(composition, best_paths(lattice, 1)[0])
