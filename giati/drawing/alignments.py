"""What `giati.align` returns: lists of links (i, j) that can also draw themselves in a notebook."""

from collections.abc import Iterable, Sequence

from ..arrays.ragged import Ragged
from ..vocabulary import Vocabulary
from .links import draw_links
from .markup import Markup, tag

_MAX_DRAWN = 10


class Alignment(list[tuple[int, int]]):
    """The links of the pair in row `row` of the two `sides`. A copy or a pickle is a plain list."""

    __slots__ = ("_row", "_sides")

    def __init__(self, links: Iterable[tuple[int, int]], sides: Sequence[tuple[Vocabulary, Ragged]], row: int) -> None:
        super().__init__(links)
        self._sides, self._row = sides, row

    def _repr_svg_(self) -> Markup:
        source, target = (vocabulary.spell(side.row(self._row)) for vocabulary, side in self._sides)
        return draw_links(source, target, self)

    def __reduce__(self) -> tuple:
        return list, (list(self),)


class Alignments(list[list[tuple[int, int]]]):
    """The links of each pair. A notebook shows the first few."""

    def _repr_html_(self) -> Markup:
        shown = [
            tag("p", links._repr_svg_() if isinstance(links, Alignment) else repr(links)) for links in self[:_MAX_DRAWN]
        ]
        rest = [tag("p", f"and {len(self) - len(shown):,} more")] * (len(self) > len(shown))
        return tag("div", *shown, *rest)

    def __reduce__(self) -> tuple:
        return list, (list(self),)
