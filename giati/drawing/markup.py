"""Writing HTML and SVG in which a user's text stays text."""

import html
import re
import unicodedata

ACCENT = "#2f81d6"
_LETTER_WIDTH = 7.9
# What a terminal would obey, what XML forbids, and what would end a line or turn the text beside it round.
_UNSHOWN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """A string that is already HTML."""


def visible(text: str) -> str:
    """The text with its control characters spelled as escapes."""
    return _UNSHOWN.sub(lambda match: ascii(match[0])[1:-1], text)


def tag(name: str, *children: str, **attributes: object) -> Markup:
    """An element. Children are escaped unless they are `Markup`; `class_` gives class, `aria_label` aria-label."""
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(visible(_spelled(value)))}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = "".join(child if isinstance(child, Markup) else html.escape(visible(child)) for child in children)
    return Markup(f"<{name}{given}>{inside}</{name}>")


def _spelled(value: object) -> str:
    return str(round(value, 2)) if isinstance(value, float) else str(value)


def columns(text: str) -> int:
    """How many cells of a fixed-width font the text fills."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in visible(text) if not unicodedata.combining(c))


def text_width(text: str) -> float:
    return _LETTER_WIDTH * columns(text)


def label(text: str, x: float, y: float, **attributes: object) -> Markup:
    """Text centred on a point."""
    return tag("text", text, x=x, y=y + 4.5, text_anchor="middle", **attributes)


def picture(title: str, width: float, height: float, *children: Markup) -> Markup:
    """An SVG document that takes the colour of the text around it."""
    width = round(width) + 1
    height = round(height) + 1
    size = {"width": width, "height": height, "viewBox": f"0 0 {width} {height}"}
    font = {"font_family": "ui-monospace, monospace", "font_size": 13, "fill": "currentColor"}
    return tag("svg", *children, xmlns="http://www.w3.org/2000/svg", role="img", aria_label=title, **size, **font)
