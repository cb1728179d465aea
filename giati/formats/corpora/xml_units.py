"""XML corpora, read as a stream, and the text of their units."""

import re
from collections.abc import Iterator

from ...layout.spans import Kind
from ...system.encodings import UNDECODABLE
from ...system.files import line_error
from ..records import Document, Pair
from ..xliff import inline_kind
from ..xml_tree import Node, elements

# Characters that XML forbids, and that tools write all the same. Each is replaced by `_FORBIDDEN` before parsing.
_NOT_XML = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:[xX]0*(?:[0-8bBcCeEfF]|1[0-9a-fA-F]|[dD][89a-fA-F][0-9a-fA-F]{2}|(?i:fff[ef]))"
    r"|0*(?:[0-8]|1[124-9]|2\d|3[01]|5529[6-9]|55[3-9]\d\d|56\d{3}|57[0-2]\d\d|573[0-3]\d|5734[0-3]|6553[45]));"
)
_INDENTED = re.compile(r"\r?\n[ \t]+")
_FORBIDDEN = "\ufdd0"
_PLACEHOLDER = re.compile(r"%\S{1,20}|[%$#]?\{[^\n]{0,80}\}|[$:@]\w{1,40}\$?")


def elements_of(document: Document, *names: str) -> Iterator[Node]:
    return elements(_cleaned(document), document.name, names)


def _cleaned(document: Document) -> Iterator[str]:
    line, held = 1, ""
    for piece in document.pieces:
        if (bad := piece.find(UNDECODABLE)) >= 0:
            line += piece.count("\n", 0, bad)
            raise line_error(piece[max(0, bad - 20) : bad + 20], document.name, line)  # type: ignore[misc]
        line += piece.count("\n")
        piece = held + piece
        cut = found if (found := piece.find("&", -12)) >= 0 else len(piece)  # A reference may go on in the next piece.
        piece, held = piece[:cut], piece[cut:]
        yield _NOT_XML.sub(_FORBIDDEN, piece)
    yield held.rstrip("\x1a")


Code = tuple[str, str]  # what identifies an inline code in its unit, and the original text that it stands for
Parts = list[str | Code]


def parts_of(document: Document, element: Node | None, data: dict[str, str] | None = None) -> Parts:
    """The text and the lone codes in an element. `data` has the originals that XLIFF 2 keeps apart."""
    parts: Parts = []
    for child in element.children if element else ():
        if child.markup.startswith("&"):
            raise document.error(child.line, f"the entity {child.markup} is not expanded. Write the character itself.")
        if not child.tag:
            parts.append(child.text)
        elif child.name in ("cp", "byte"):
            parts.append(_character(child.get("hex") or child.get("value")))
        elif (kind := inline_kind(child)) is Kind.OPEN:
            parts += parts_of(document, child, data)
        elif kind is not Kind.MARK:
            given = next(filter(None, map(child.get, ("equiv-text", "equiv", "disp"))), "")
            original = given or (data or {}).get(child.get("dataRef"), child.all_text())
            is_markup = kind is Kind.BREAK or original.lstrip().startswith(("<", "\\")) or child.get("type") == "fmt"
            parts.append(" " if is_markup else (original or child.get("id") or child.get("x"), original))
    return parts


def _character(code: str) -> str:
    """A character that XML cannot hold, by its hexadecimal code."""
    return " " if re.fullmatch(r"(?i)x?0*(?:[9a-d]|85)", code) else _FORBIDDEN


def unit_pairs(document: Document, source: Parts, target: Parts, line: int) -> Iterator[Pair]:
    """A code that both sides have becomes a placeholder, spelt as in the original if that is known."""
    theirs = set(target)
    shared = [code for code in dict.fromkeys(source) if isinstance(code, tuple) and code in theirs]
    spelt = {code: code[1] if _PLACEHOLDER.fullmatch(code[1]) else f"{{x{n}}}" for n, code in enumerate(shared, 1)}
    texts = ["".join(p if isinstance(p, str) else spelt.get(p, " ") for p in side) for side in (source, target)]
    if "\n" in texts[0] + texts[1]:  # An indented line is the file's layout, and not the string's.
        texts = [_INDENTED.sub(" ", text) for text in texts]
    if _FORBIDDEN in texts[0] + texts[1]:
        document.skip("a control character", line)
    else:
        yield from document.unit(texts[0], texts[1], line)
