"""Turns the marked-up text of TMX, XLIFF and Qt's files into plain text that a model can learn from.

The text of a *unit*, which is one sentence and its translation, may hold *inline codes*: elements that stand for a
placeholder, a picture or the like in the original document.
"""

import re
from typing import NamedTuple

from ..errors import InputError
from ..layout.spans import Kind
from .xliff import inline_kind
from .xml_tree import Node

# What stands for a character that XML forbids, so that only its unit is lost. Unicode keeps it out of any text.
FORBIDDEN = "\ufdd0"

# The hexadecimal code of a tab, a line break or the like.
_CODE_OF_A_BLANK = re.compile(r"(?i)x?0*(?:[9a-d]|85)")
# A line break and the indentation after it, which are the file's layout and not the string's.
_INDENTED_LINE_BREAK = re.compile(r"\r?\n[ \t]+")
# The original of an inline code, if it is a placeholder that can be written as it is: %s, {name} or $count.
_PLACEHOLDER = re.compile(r"%\S{1,20}|[%$#]?\{[^\n]{0,80}\}|[$:@]\w{1,40}\$?")


class InlineCode(NamedTuple):
    """An inline code that holds no text to translate."""

    # What it has in common with the same code on the other side.
    identity: str
    # What it stands for in the original document, or "" if the file does not say.
    original: str


# One side of a unit: its runs of text and its inline codes, in order.
Parts = list[str | InlineCode]


def parts_of(file_name: str, element: Node | None, original_data: dict[str, str] | None = None) -> Parts:
    """Return the text and the inline codes in an element. Formatting is left out.

    `original_data` has by id the originals that XLIFF 2 keeps apart from their codes.
    """
    if element is None:
        return []
    parts: Parts = []
    for child in element.children:
        if child.markup.startswith("&"):
            cause = f"the entity {child.markup} is not expanded"
            raise InputError(f"{file_name}:{child.line}: {cause}. Write the character itself.")
        if not child.tag:
            parts.append(child.text)
        elif child.name in ("cp", "byte"):  # a character that XML cannot hold, given by its code
            code = child.get("hex") or child.get("value")
            parts.append(" " if _CODE_OF_A_BLANK.fullmatch(code) else FORBIDDEN)
        else:
            parts += _parts_of_inline(file_name, child, original_data or {})
    return parts


def _parts_of_inline(file_name: str, element: Node, original_data: dict[str, str]) -> Parts:
    """Return what an element inside a text adds to it. One that stands for a break or for markup reads as a space."""
    kind = inline_kind(element)
    if kind is Kind.OPEN:
        return parts_of(file_name, element, original_data)
    if kind is Kind.MARK:
        return []
    original = element.get("equiv-text") or element.get("equiv") or element.get("disp")
    if not original:
        original = original_data.get(element.get("dataRef"), element.all_text())
    if kind is Kind.BREAK or original.lstrip().startswith(("<", "\\")) or element.get("type") == "fmt":
        return [" "]
    return [InlineCode(original or element.get("id") or element.get("x"), original)]


def pair_texts(source: Parts, target: Parts) -> tuple[str, str]:
    """Return the texts of a unit's two sides. A code that both have becomes a placeholder, and any other a space."""
    placeholders = _spell_shared_codes(source, target)
    return _join_parts(source, placeholders), _join_parts(target, placeholders)


def _spell_shared_codes(source: Parts, target: Parts) -> dict[InlineCode, str]:
    """Return a placeholder for each code that both sides have: its original if that is one, and else {x1}, {x2}..."""
    in_target = set(target)
    shared = [part for part in dict.fromkeys(source) if isinstance(part, InlineCode) and part in in_target]
    placeholders = {}
    for number, code in enumerate(shared, 1):
        placeholders[code] = code.original if _PLACEHOLDER.fullmatch(code.original) else f"{{x{number}}}"
    return placeholders


def _join_parts(parts: Parts, placeholders: dict[InlineCode, str]) -> str:
    text = "".join(part if isinstance(part, str) else placeholders.get(part, " ") for part in parts)
    return _INDENTED_LINE_BREAK.sub(" ", text) if "\n" in text else text
