"""Aligning a sentence pair by composing its source's cascade with its target (Kumar and Byrne 2003, section 3.1)."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...formats.openfst import Arcs
from ...lattice import chain
from ..requests import Offer, Request, Search
from .arrays import Machine, arcs_of, fst
from .composition import Composition
from .decoder import WfstDecoder
from .inventory import NO_ENTRY, Inventory
from .paths import best_paths

# The costs of the dummy templates: for linking a word to any word, and for leaving out a word of either side.
_ANY_LINK, _NO_LINK = 9.0, 5.0
# No token is empty, so this can stand for any target word.
_ANY = ""
_MAX_REORDERED_CELLS = 150 * 150
_MAX_CELLS = 1000 * 1000


class Alignment(NamedTuple):
    """Links (source index, target index): those inside learnt templates, and those that dummy templates made."""

    links: list[tuple[int, int]]
    dummy_links: list[tuple[int, int]]


def _possible(inventory: Inventory, target: np.ndarray, wildcard: int) -> Inventory:
    """The templates whose words are a stretch of the target."""
    lengths = range(int(inventory.target.lengths.max()) + 1)
    stretches = [Ragged.cut(target, np.arange(n := max(len(target) - k + 1, 0)), np.full(n, k)) for k in lengths]
    hashes = Ragged.join([*stretches, Ragged.of([[wildcard]])]).hashes()
    return inventory.take(np.flatnonzero(np.isin(inventory.target.hashes(), hashes)))


def _target_machine(target: np.ndarray, wildcard: int) -> Machine:
    """It writes the place of each word that it reads, from 1, and may pass over a word."""
    at = np.arange(len(target))
    kinds = [(target, at + 1, 0.0), (wildcard, at + 1, 0.0), (0, 0, _NO_LINK)]
    return Machine.of(Arcs.join([arcs_of(at, at + 1, *kind) for kind in kinds]), [len(target)])


def _links(made: Composition, labels: list[tuple[int, int]]) -> Alignment:
    inventory = made.inventory
    aligned = Alignment([], [])
    places = (place - 1 for _, place in labels if place)
    for template in made.choices.template[[choice - 1 for choice, _ in labels if choice]].tolist():
        span, entry = inventory.spans[inventory.span[template]], inventory.entry[template]
        written = list(itertools.islice(places, len(inventory.target.row(template))))
        cells = range(len(written)) if entry == NO_ENTRY else made.library.table.symbols.row(entry)
        links = aligned.links if inventory.source(span) else aligned.dummy_links
        links += [(span.start + cell // len(written), written[cell % len(written)]) for cell in cells]
    return Alignment(*map(sorted, aligned))


def align(decoder: WfstDecoder, source: list[str], target: list[str], search: Search) -> Alignment:
    """The best alignment (equation 19). Dummy templates see to it that every pair has one."""
    if not source or not target:
        return Alignment([], [])
    if len(source) * len(target) > _MAX_CELLS:
        raise InputError(f"The pair has {len(source):,} and {len(target):,} tokens. Align one sentence at a time.")
    dummies = [
        Offer(k, k + 1, words, {"input": -cost})
        for k in range(len(source))
        for words, cost in (([_ANY], _ANY_LINK), ([], _NO_LINK))
    ]
    request = Request(chain(source), len(source) * len(target) <= _MAX_REORDERED_CELLS, dummies)
    fixed = {"input": 1.0, "words": 0.0}
    weights = np.array([fixed.get(name, w) for name, w in zip(decoder.names, decoder.weights, strict=True)])
    inventory = decoder.library.inventory(request, weights, "copy")
    *ids, wildcard = inventory.words.encode([[*target, _ANY]]).row(0)
    inventory = _possible(inventory, np.array(ids), wildcard)
    made = Composition(decoder.library, inventory, weights, decoder.moves(request, search))
    lattice = fst.compose(made.translations(math.inf), _target_machine(np.array(ids), wildcard).compile())
    return _links(made, best_paths(lattice, 1)[0].labels)
