"""The `Decoder` of the `wfst` recipe."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...lattice import chain
from ...modelfile import Contents
from ...vocabulary import Vocabulary
from ..requests import Request, Search, Source
from ..results import Graph, Hypothesis
from ..stack.decoder import UNLIMITED, distinct
from . import results
from .arrays import Fst
from .composition import Composition, Replace
from .inventory import Inventory, Library
from .paths import best_paths, pruned
from .reordering import Moves

# The beam in natural logs, templates a phrase, and the most phrases that wait while a later one is written.
EFFORTS = {
    "fast": (1.5, 5, 1),
    "default": (3.0, 10, 2),
    "wide": (6.0, 25, 2),
    "exact": (math.inf, UNLIMITED, UNLIMITED),
}
MAX_PERMUTED = 10
# The finished lattice keeps the paths within this many beams of the best.
_LATTICE_BEAMS = 2


def _hopeful(inventory: Inventory, weights: np.ndarray, beam: float, width: int) -> Inventory:
    """The best templates of each phrase. Those over a beam behind would be pruned anyway."""
    merit = inventory.values @ weights + inventory.hope
    order = np.lexsort((-merit, inventory.span))
    first = np.searchsorted(inventory.span, inventory.span)
    kept = (np.arange(len(order)) - first < width) & (merit[order] >= merit[order[first]] - beam)
    return inventory.take(order[kept])


class WfstDecoder:
    """`replace` is called with each machine of each input, and returns the one to use."""

    def __init__(
        self, contents: Contents, source: Vocabulary, target: Vocabulary, replace: Replace | None = None
    ) -> None:
        self.library = Library(contents, source, target)
        self._settings = contents.settings
        self._replace = replace
        self.names = self.library.names
        self.weights = np.array(list(contents.settings.weights.values()), float)

    def moves(self, request: Request, search: Search) -> Moves:
        kind = search.reordering or (
            "distortion" if search.distortion_limit else self._settings.reordering or "monotone"
        )
        limit = (self._settings.distortion_limit or 0) if search.distortion_limit is None else search.distortion_limit
        if kind == "distortion" and limit > MAX_PERMUTED:
            raise InputError(
                f"The wfst recipe permutes at most {MAX_PERMUTED} words, but the distortion limit is {limit}. "
                "Lower --distortion-limit, or use --reordering mj1."
            )
        final = request.lattice.final
        walls = (
            sorted({*(w for w in request.walls if w < final), final}) if request.linear and kind != "monotone" else []
        )
        return Moves(kind == "mj1", limit, 1 if kind == "mj1" else EFFORTS[search.effort][2], walls)

    def compose(self, source: Source, search: Search, *, trimmed: bool = True) -> tuple[Composition, Fst]:
        """An input's machines and its translation lattice, which is `trimmed` to the paths near the best."""
        if search.backoff != "symbol":
            raise InputError("Failure-arc back-off is for the best translation of plain text by a plain transducer.")
        request = source if isinstance(source, Request) else Request(chain(source), True)
        beam, width, _ = EFFORTS[search.effort]
        beam, weights = beam if search.beam is None else search.beam, self.weights
        inventory = self.library.inventory(request, weights, search.unknown)
        if not request.prefix:
            inventory = _hopeful(inventory, weights, beam, search.width or width)
        made = Composition(self.library, inventory, weights, self.moves(request, search), self._replace)
        lattice = made.lattice(beam)
        return made, pruned(lattice, _LATTICE_BEAMS * beam) if trimmed else lattice

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        composed = (self.compose(source, search, trimmed=nbest > 1) for source in sources)
        return [distinct(results.hypotheses(made, best_paths(lattice, nbest))) for made, lattice in composed]

    def graph(self, source: Source, search: Search) -> Graph:
        return results.graph(*self.compose(source, search))
