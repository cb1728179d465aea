"""Two rows of words or phrases, and the links between them."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from .markup import Markup, label, picture, tag, text_width

_COLOURS = ("#2f81d6", "#d9730d", "#1a9e77", "#b55ccf", "#d6456b", "#8c8c1a")
_UNLINKED = "#888888"
_BOX, _BETWEEN, _GAP, _PADDING = 28, 44, 6, 16


def _row(texts: Sequence[str]) -> tuple[list[float], list[float], float]:
    """The centre and width of each box, and the width of the row."""
    widths = [text_width(text) + _PADDING for text in texts]
    lefts = list(accumulate((width + _GAP for width in widths), initial=1.0))
    return [left + width / 2 for left, width in zip(lefts, widths, strict=False)], widths, lefts[-1]


def _box(text: str, x: float, top: int, width: float, colour: str) -> Markup:
    paint = {"fill": colour, "fill_opacity": 0.14, "stroke": colour}
    frame = tag("rect", x=x - width / 2, y=top, width=width, height=_BOX, rx=6, **paint)
    return tag("g", frame, label(text, x, top + _BOX / 2))


def draw_links(source: Sequence[str], target: Sequence[str], links: Iterable[tuple[int, int]]) -> Markup:
    """Link (i, j) joins `source[i]` to `target[j]`, and gives both one colour."""
    links = [(i, j) for i, j in links if 0 <= i < len(source) and 0 <= j < len(target)]
    above = _row(source)
    below = _row(target)
    top, bottom = 1 + _BOX, 1 + _BOX + _BETWEEN
    colours: tuple[dict[int, str], dict[int, str]] = {}, {}
    parts, middle = [], (top + bottom) // 2
    for i, j in links:
        colour = colours[0].setdefault(i, colours[1].get(j, _COLOURS[i % len(_COLOURS)]))
        colours[1].setdefault(j, colour)
        a = round(above[0][i])
        b = round(below[0][j])
        course = f"M{a} {top}C{a} {middle} {b} {middle} {b} {bottom}"
        parts.append(tag("path", d=course, fill="none", stroke=colour, stroke_width=2))
    for texts, (centres, widths, _), y, own in ((source, above, 1, colours[0]), (target, below, bottom, colours[1])):
        parts += [_box(text, centres[k], y, widths[k], own.get(k, _UNLINKED)) for k, text in enumerate(texts)]
    title = "Links: " + "; ".join(f"{source[i]} to {target[j]}" for i, j in links)
    return picture(title, max(above[2], below[2]), bottom + _BOX + 1, *parts)
