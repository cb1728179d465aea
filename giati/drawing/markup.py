"""Writing HTML and SVG in which a user's text stays text, and measuring text in a fixed-width font."""

import html
import unicodedata

from ..system.terminal import visible

# The colour that marks what matters most in a drawing.
ACCENT = "#2f81d6"
# The size of a picture's font in pixels, and the width that is allowed for one of its letters.
_FONT_SIZE = 13
_LETTER_WIDTH = 7.9
# How far the baseline of a text lies below its middle.
_BASELINE_DROP = 4.5


class Markup(str):
    """A string that is already HTML, and so is not escaped again."""


def _escape(text: str) -> str:
    return html.escape(visible(text))


def _attribute(keyword: str, value: object) -> str:
    """Return one attribute of a tag, with the space before it."""
    name = keyword.rstrip("_").replace("_", "-")
    if isinstance(value, float):
        value = round(value, 2)
    return f' {name}="{_escape(str(value))}"'


def tag(name: str, *children: str, **attributes: object) -> Markup:
    """Return an element. Its children are escaped, unless they are `Markup`.

    The keyword `class_` gives the attribute class, and `aria_label` gives aria-label. One that is None is left out.
    """
    attribute_text = "".join(_attribute(keyword, value) for keyword, value in attributes.items() if value is not None)
    content = "".join(child if isinstance(child, Markup) else _escape(child) for child in children)
    return Markup(f"<{name}{attribute_text}>{content}</{name}>")


def _character_columns(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    is_wide = unicodedata.east_asian_width(character) in ("W", "F")
    return 2 if is_wide else 1


def columns(text: str) -> int:
    """Return how many cells of a fixed-width font the text fills, once it is made `visible`."""
    return sum(map(_character_columns, visible(text)))


def text_width(text: str) -> float:
    """Return the width of a text in a `picture`, in pixels."""
    return _LETTER_WIDTH * columns(text)


def label(text: str, x: float, y: float, **attributes: object) -> Markup:
    """Return SVG text that is centred on a point."""
    return tag("text", text, x=x, y=y + _BASELINE_DROP, text_anchor="middle", **attributes)


def picture(title: str, width: float, height: float, *children: Markup) -> Markup:
    """Return an SVG document, which takes the colour of the text around it. Screen readers read its `title`."""
    width = round(width) + 1
    height = round(height) + 1
    size = {"width": width, "height": height, "viewBox": f"0 0 {width} {height}"}
    font = {"font_family": "ui-monospace, monospace", "font_size": _FONT_SIZE, "fill": "currentColor"}
    return tag("svg", *children, xmlns="http://www.w3.org/2000/svg", role="img", aria_label=title, **size, **font)
