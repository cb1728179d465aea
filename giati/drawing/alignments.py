"""What `giati.align` returns: plain lists of word links (i, j) that can also draw themselves in a notebook."""

from collections.abc import Iterable, Sequence

from ..arrays.ragged import Ragged
from ..vocabulary import Vocabulary
from .links import draw_links
from .markup import Markup, tag

# How many pairs a notebook shows.
_MAX_DRAWN = 10


class DrawnAlignment(list[tuple[int, int]]):
    """The links of one sentence pair, each from a source position to a target position.

    For drawing, it refers to its pair as row `row` of the corpus, whose two `sides` are each a vocabulary and rows of
    ids. A copy or a pickle is a plain list, so that it does not carry that corpus along.
    """

    __slots__ = ("_row", "_sides")

    def __init__(self, links: Iterable[tuple[int, int]], sides: Sequence[tuple[Vocabulary, Ragged]], row: int) -> None:
        super().__init__(links)
        self._sides = sides
        self._row = row

    def _repr_svg_(self) -> Markup:
        source, target = (vocabulary.spell(sentences.row(self._row)) for vocabulary, sentences in self._sides)
        return draw_links(source, target, self)

    def __reduce__(self) -> tuple:
        return list, (list(self),)


class Alignments(list[list[tuple[int, int]]]):
    """The links of each pair of a corpus. A notebook draws the first few. A copy or a pickle is a plain list."""

    def _repr_html_(self) -> Markup:
        paragraphs = []
        for links in self[:_MAX_DRAWN]:
            # A plain list, which the user may have put here, has no words to draw.
            content = links._repr_svg_() if isinstance(links, DrawnAlignment) else repr(links)
            paragraphs.append(tag("p", content))
        if len(self) > _MAX_DRAWN:
            paragraphs.append(tag("p", f"and {len(self) - _MAX_DRAWN:,} more"))
        return tag("div", *paragraphs)

    def __reduce__(self) -> tuple:
        return list, (list(self),)
