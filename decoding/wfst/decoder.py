"""The `Decoder` of the `wfst` recipe: it composes an input's transducers into a lattice, and reads its best paths."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...modelfile import Contents
from ...vocabulary import Vocabulary
from ..requests import Request, Search, Source, as_request
from ..results import Graph, Hypothesis, distinct_hypotheses
from ..stack.limits import UNLIMITED, check_symbol_backoff, choose_reordering
from .arrays import Fst
from .composition import Composition, ReplaceMachine
from .inventory import Inventory, Library
from .paths import best_paths, pruned
from .reordering import ReorderingRules
from .results import as_graph, as_hypotheses


class _WfstEffort(NamedTuple):
    """The limits that keep an input's transducers small."""

    beam: float  # in natural logs
    width: int  # the most templates (translations) for a source phrase
    max_held: int  # the most phrases that wait while a later one is written


EFFORTS = {
    "fast": _WfstEffort(beam=1.5, width=5, max_held=1),
    "default": _WfstEffort(beam=3.0, width=10, max_held=2),
    "wide": _WfstEffort(beam=6.0, width=25, max_held=2),
    "exact": _WfstEffort(beam=math.inf, width=UNLIMITED, max_held=UNLIMITED),
}
# The highest distortion limit for free permutations, all of which the reordering transducer has to list.
MAX_PERMUTED = 10
# The finished lattice keeps the paths within this many beams of the best.
_LATTICE_BEAMS = 2


def _best_templates(inventory: Inventory, weights: np.ndarray, beam: float, width: int) -> Inventory:
    """Keep the `width` best templates (translations) of each span, which is a source phrase at its place.

    Those over `beam` behind their span's best are dropped too, since they would be pruned later anyway.
    """
    estimates = inventory.features @ weights + inventory.lm_estimates
    # The templates are in order of span, so sorting them best first within each span leaves the spans where they are. A
    # template's rank is then its distance from the start of its span.
    ranked = np.lexsort((-estimates, inventory.span))
    span_starts = np.searchsorted(inventory.span, inventory.span)
    is_within_width = np.arange(len(ranked)) - span_starts < width
    is_within_beam = estimates[ranked] >= estimates[ranked[span_starts]] - beam
    return inventory.take(ranked[is_within_width & is_within_beam])


class WfstDecoder:
    """Translates by composing weighted transducers in OpenFst, one input at a time.

    `replace`, which `giati.Transducers` passes, is called with each transducer of each input, and returns the one to
    use in its place.
    """

    def __init__(
        self, contents: Contents, source: Vocabulary, target: Vocabulary, replace: ReplaceMachine | None = None
    ) -> None:
        self.library = Library(contents, source, target)
        self._settings = contents.settings
        self._replace = replace
        self.names = self.library.names
        self.weights = np.array(list(contents.settings.weights.values()), float)

    def reordering_rules(self, request: Request, search: Search) -> ReorderingRules:
        """Return how an input's phrases may move. Raise `InputError` if that would be too many permutations."""
        reordering, limit = choose_reordering(self._settings, search)
        if reordering == "distortion" and limit > MAX_PERMUTED:
            raise InputError(
                f"The wfst recipe permutes at most {MAX_PERMUTED} words, but the distortion limit is {limit}. "
                "Lower --distortion-limit, or use --reordering mj1."
            )
        # A wall is a node that no phrase moves across. An empty list forbids all moves.
        walls = []
        if request.linear and reordering != "monotone":
            final = request.lattice.final
            walls = sorted({wall for wall in request.walls if wall < final} | {final})
        is_mj1 = reordering == "mj1"  # Only two neighbouring phrases may swap.
        max_held = 1 if is_mj1 else EFFORTS[search.effort].max_held
        return ReorderingRules(mj1=is_mj1, limit=limit, max_held=max_held, walls=walls)

    def compose(self, source: Source, search: Search, *, trimmed: bool = True) -> tuple[Composition, Fst]:
        """Return an input's transducers and its translation lattice. If `trimmed`, that has only the better paths."""
        check_symbol_backoff(search)
        request = as_request(source)
        effort = EFFORTS[search.effort]
        beam = effort.beam if search.beam is None else search.beam
        inventory = self.library.inventory(request, self.weights, search.unknown)
        if not request.prefix:  # A prefix may need any template, however badly it scores.
            inventory = _best_templates(inventory, self.weights, beam, search.width or effort.width)
        rules = self.reordering_rules(request, search)
        composition = Composition(self.library, inventory, self.weights, rules, self._replace)
        lattice = composition.lattice(beam)
        if trimmed:
            lattice = pruned(lattice, _LATTICE_BEAMS * beam)
        return composition, lattice

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""
        nbest_lists = []
        for source in sources:
            # Trimming cannot change the best path, so it is spared when only that is wanted.
            composition, lattice = self.compose(source, search, trimmed=nbest > 1)
            nbest_lists.append(distinct_hypotheses(as_hypotheses(composition, best_paths(lattice, nbest))))
        return nbest_lists

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the lattice of all the translations of an input that were not pruned."""
        composition, lattice = self.compose(source, search)
        return as_graph(composition, lattice)
