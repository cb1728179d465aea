"""Drawing two rows of words or phrases in boxes, with lines for the links between them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from .markup import Markup, label, picture, tag, text_width

# The colours that links take in turn.
_LINK_COLOURS = ("#2f81d6", "#d9730d", "#1a9e77", "#b55ccf", "#d6456b", "#8c8c1a")
_UNLINKED_COLOUR = "#888888"

# All sizes are in pixels.
_BOX_HEIGHT = 28
# How much wider a box is than its text.
_BOX_PADDING = 16
# The space between two boxes of a row.
_BOX_GAP = 6
# The space between the two rows, which the links cross.
_ROW_GAP = 44
# Keeps the outlines of the boxes inside the picture.
_MARGIN = 1

_SOURCE_TOP = _MARGIN
_SOURCE_BOTTOM = _SOURCE_TOP + _BOX_HEIGHT
_TARGET_TOP = _SOURCE_BOTTOM + _ROW_GAP


class _BoxRow(NamedTuple):
    """A row of boxes: the text, the centre and the width of each, and the width of the whole."""

    texts: Sequence[str]
    centres: list[float]
    widths: list[float]
    total_width: float


def _lay_out_row(texts: Sequence[str]) -> _BoxRow:
    widths = [text_width(text) + _BOX_PADDING for text in texts]
    *lefts, total_width = accumulate((width + _BOX_GAP for width in widths), initial=float(_MARGIN))
    centres = [left + width / 2 for left, width in zip(lefts, widths, strict=True)]
    return _BoxRow(texts, centres, widths, total_width)


def _draw_boxes(row: _BoxRow, top: int, colours: Mapping[int, str]) -> list[Markup]:
    """Draw a row. `colours` has those of the linked boxes, by their index."""
    boxes = []
    for index, (text, centre, width) in enumerate(zip(row.texts, row.centres, row.widths, strict=True)):
        colour = colours.get(index, _UNLINKED_COLOUR)
        paint = {"fill": colour, "fill_opacity": 0.14, "stroke": colour}
        frame = tag("rect", x=centre - width / 2, y=top, width=width, height=_BOX_HEIGHT, rx=6, **paint)
        boxes.append(tag("g", frame, label(text, centre, top + _BOX_HEIGHT / 2)))
    return boxes


def _draw_link(source_x: int, target_x: int, colour: str) -> Markup:
    middle = (_SOURCE_BOTTOM + _TARGET_TOP) // 2
    curve = f"M{source_x} {_SOURCE_BOTTOM}C{source_x} {middle} {target_x} {middle} {target_x} {_TARGET_TOP}"
    return tag("path", d=curve, fill="none", stroke=colour, stroke_width=2)


def draw_links(source: Sequence[str], target: Sequence[str], links: Iterable[tuple[int, int]]) -> Markup:
    """Return an SVG of the source above the target. Link (i, j) joins `source[i]` to `target[j]`.

    Boxes that are linked share a colour. A link that points outside the rows is left out.
    """
    links = [(i, j) for i, j in links if 0 <= i < len(source) and 0 <= j < len(target)]
    source_row = _lay_out_row(source)
    target_row = _lay_out_row(target)
    source_colours: dict[int, str] = {}
    target_colours: dict[int, str] = {}
    elements = []
    for i, j in links:
        # A link takes the colour that one of its boxes has already, so that a group of links looks like one.
        colour = source_colours.get(i) or target_colours.get(j) or _LINK_COLOURS[i % len(_LINK_COLOURS)]
        source_colours.setdefault(i, colour)
        target_colours.setdefault(j, colour)
        elements.append(_draw_link(round(source_row.centres[i]), round(target_row.centres[j]), colour))
    elements += _draw_boxes(source_row, _SOURCE_TOP, source_colours)
    elements += _draw_boxes(target_row, _TARGET_TOP, target_colours)

    title = "Links: " + "; ".join(f"{source[i]} to {target[j]}" for i, j in links)
    width = max(source_row.total_width, target_row.total_width)
    return picture(title, width, _TARGET_TOP + _BOX_HEIGHT + _MARGIN, *elements)
