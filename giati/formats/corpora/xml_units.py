"""What the readers of TMX, XLIFF and Qt's files share: streaming the XML, and turning marked-up text into a pair.

The text of a *unit*, which is one sentence and its translation, may hold *inline codes*: elements that stand for a
placeholder, a picture or the like in the original document.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...layout.spans import Kind
from ...system.encodings import UNDECODABLE
from ...system.lines import line_error
from ..records import CorpusFile, Pair
from ..xliff import inline_kind
from ..xml_tree import Node, elements

# The characters that XML forbids, and that tools write all the same.
_NOT_XML = re.compile(
    r"""
      [\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]
    | &\# (?: [xX] 0*                                       # the same by number, in hexadecimal:
              (?: [0-8bBcCeEfF] | 1[0-9a-fA-F]              # control characters,
                | [dD][89a-fA-F][0-9a-fA-F]{2}              # surrogates,
                | (?i:fff[ef])                              # and the two last codes
              )
            | 0*                                            # and in decimal
              (?: [0-8] | 1[124-9] | 2\d | 3[01]
                | 5529[6-9] | 55[3-9]\d\d | 56\d{3} | 57[0-2]\d\d | 573[0-3]\d | 5734[0-3]
                | 6553[45]
              )
          ) ;
    """,
    re.VERBOSE,
)
# What each is replaced by, so that only its unit is lost and not the whole file. Unicode keeps it out of any text.
_FORBIDDEN = "\ufdd0"
# A reference such as &#65535; that starts within so many characters of the end of a piece may go on in the next.
_MAX_REFERENCE_LENGTH = 12
# How many characters on each side of an undecodable byte its error is made from.
_ERROR_CONTEXT = 20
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


def stream_elements(file: CorpusFile, *names: str) -> Iterator[Node]:
    """Yield the elements with these names as the file is read."""
    return elements(_cleaned_pieces(file), file.name, names)


def _cleaned_pieces(file: CorpusFile) -> Iterator[str]:
    """Yield the pieces of a file's text with the characters that XML forbids replaced. Refuse undecodable bytes.

    The end of a piece is held back from an ampersand on, so that a reference is never cut in two and missed.
    """
    line = 1
    held_back = ""
    for piece in file.pieces:
        fault = piece.find(UNDECODABLE)
        if fault >= 0:
            context = piece[max(0, fault - _ERROR_CONTEXT) : fault + _ERROR_CONTEXT]
            raise line_error(context, file.name, line + piece.count("\n", 0, fault))  # type: ignore[misc]
        line += piece.count("\n")
        text = held_back + piece
        last_reference = text.find("&", -_MAX_REFERENCE_LENGTH)
        end = last_reference if last_reference >= 0 else len(text)
        held_back = text[end:]
        yield _NOT_XML.sub(_FORBIDDEN, text[:end])
    yield held_back.rstrip("\x1a")  # DOS ended its files with this character.


def parts_of(file: CorpusFile, element: Node | None, original_data: dict[str, str] | None = None) -> Parts:
    """Return the text and the inline codes in an element. Formatting is left out.

    `original_data` has by id the originals that XLIFF 2 keeps apart from their codes.
    """
    if element is None:
        return []
    parts: Parts = []
    for child in element.children:
        if child.markup.startswith("&"):
            raise file.error(child.line, f"the entity {child.markup} is not expanded. Write the character itself.")
        if not child.tag:
            parts.append(child.text)
        elif child.name in ("cp", "byte"):  # a character that XML cannot hold, given by its code
            code = child.get("hex") or child.get("value")
            parts.append(" " if _CODE_OF_A_BLANK.fullmatch(code) else _FORBIDDEN)
        else:
            parts += _parts_of_inline(file, child, original_data or {})
    return parts


def _parts_of_inline(file: CorpusFile, element: Node, original_data: dict[str, str]) -> Parts:
    """Return what an element inside a text adds to it. One that stands for a break or for markup reads as a space."""
    kind = inline_kind(element)
    if kind is Kind.OPEN:
        return parts_of(file, element, original_data)
    if kind is Kind.MARK:
        return []
    original = element.get("equiv-text") or element.get("equiv") or element.get("disp")
    if not original:
        original = original_data.get(element.get("dataRef"), element.all_text())
    if kind is Kind.BREAK or original.lstrip().startswith(("<", "\\")) or element.get("type") == "fmt":
        return [" "]
    return [InlineCode(original or element.get("id") or element.get("x"), original)]


def unit_pair(file: CorpusFile, source: Parts, target: Parts, line: int) -> Iterator[Pair]:
    """Yield the pair of a unit, or count it as skipped.

    A code that both sides have becomes a placeholder, and any other a space.
    """
    placeholders = _spell_shared_codes(source, target)
    source_text = _join_parts(source, placeholders)
    target_text = _join_parts(target, placeholders)
    if _FORBIDDEN in source_text or _FORBIDDEN in target_text:
        file.skip("a control character", line)
    else:
        yield from file.entry_pair(source_text, target_text, line)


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
