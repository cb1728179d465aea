"""XML corpora, streamed through lxml with no entity expansion and no network, and the text of their units."""

import re
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...system.encodings import UNDECODABLE
from ...system.files import line_error
from ..records import Document, Pair

_PAIRED_CODES = ("bpt", "ept", "it", "ut", "bx", "ex", "sc", "ec")  # these hold the original's formatting, not text
_LONE_CODES = ("ph", "x")
_DELETED = re.compile(r"x-.*delet|x-mq-tc-del")
# Characters that XML forbids, and that tools write all the same. Each is replaced by `_FORBIDDEN` before parsing.
_NOT_XML = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:[xX]0*(?:[0-8bBcCeEfF]|1[0-9a-fA-F]|[dD][89a-fA-F][0-9a-fA-F]{2}|(?i:fff[ef]))"
    r"|0*(?:[0-8]|1[124-9]|2\d|3[01]|5529[6-9]|55[3-9]\d\d|56\d{3}|57[0-2]\d\d|573[0-3]\d|5734[0-3]|6553[45]));"
)
_INDENTED = re.compile(r"\r?\n[ \t]+")
_FORBIDDEN = "\ufdd0"
_PLACEHOLDER = re.compile(r"%\S{1,20}|[%$#]?\{[^\n]{0,80}\}|[$:@]\w{1,40}\$?")


def local_name(element: Any) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def elements(document: Document, *names: str) -> Iterator[Any]:
    """Each element with one of these names, freed once the next is asked for."""
    from lxml import etree

    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
    )
    try:
        for data in _utf8(document):
            parser.feed(data)
            _raise_fatal(document, parser)
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None and element.getparent() is not None:
                    del element.getparent()[0]
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(document, error.lineno or 1, error.msg) from None


def _raise_fatal(document: Document, parser: Any) -> None:
    """lxml does not raise for an undefined entity when it leaves entities alone, but stops parsing."""
    for entry in parser.feed_error_log.filter_from_fatals():
        raise _malformed(document, entry.line, entry.message)


def _malformed(document: Document, line: int, cause: str) -> InputError:
    return document.error(line, f"the XML is not well formed: {' '.join(cause.split())}. Export it again.")


def _utf8(document: Document) -> Iterator[bytes]:
    line, held = 1, ""
    for position, piece in enumerate(document.pieces):
        if (bad := piece.find(UNDECODABLE)) >= 0:
            line += piece.count("\n", 0, bad)
            raise line_error(piece[max(0, bad - 20) : bad + 20], document.name, line)  # type: ignore[misc]
        line += piece.count("\n")
        piece = held + piece if position else piece.lstrip()
        cut = found if (found := piece.find("&", -12)) >= 0 else len(piece)  # A reference may go on in the next piece.
        piece, held = piece[:cut], piece[cut:]
        yield _NOT_XML.sub(_FORBIDDEN, piece).encode("utf-8", "replace")
    yield held.rstrip("\x1a").encode("utf-8", "replace")


def inherited(element: Any, *attributes: str) -> str:
    while element is not None:
        for attribute in attributes:
            if value := element.get(attribute):
                return value
        element = element.getparent()
    return ""


Code = tuple[str, str]  # what identifies an inline code in its unit, and the original text that it stands for
Parts = list[str | Code]


def parts_of(document: Document, element: Any, data: dict[str, str] | None = None) -> Parts:
    """The text and the lone codes in an element. `data` has the originals that XLIFF 2 keeps apart."""
    parts: Parts = [] if element is None else [element.text or ""]
    for child in () if element is None else element:
        name = local_name(child)
        if name in _LONE_CODES:
            given = (child.get(key) for key in ("equiv-text", "equiv", "disp"))
            original = next(filter(None, given), "") or (data or {}).get(child.get("dataRef"), child.text or "")
            is_break = child.get("ctype", child.get("type")) == "lb" or child.get("subType") == "xlf:lb"
            is_markup = original.lstrip().startswith(("<", "\\")) or child.get("type") == "fmt"
            parts.append(
                " " if is_break or is_markup else (original or child.get("id") or child.get("x", ""), original)
            )
        elif name in ("cp", "byte"):
            parts.append(_character(child.get("hex") or child.get("value", "")))
        elif name and name not in _PAIRED_CODES and not _DELETED.match(child.get("mtype", "")):
            parts += parts_of(document, child, data)
        elif not name and hasattr(child, "name"):
            message = f"the entity {child.text} is not expanded. Write the character itself."
            raise document.error(element.sourceline, message)
        parts.append(child.tail or "")
    return parts


def _character(code: str) -> str:
    """A character that XML cannot hold, by its hexadecimal code."""
    return " " if re.fullmatch(r"(?i)x?0*(?:[9a-d]|85)", code) else _FORBIDDEN


def unit_pairs(document: Document, source: Parts, target: Parts, line: int) -> Iterator[Pair]:
    """A code that both sides have becomes a placeholder, spelt as in the original if that is known."""
    shared = [code for code in dict.fromkeys(source) if isinstance(code, tuple) and code in target]
    spelt = {code: code[1] if _PLACEHOLDER.fullmatch(code[1]) else f"{{x{n}}}" for n, code in enumerate(shared, 1)}
    texts = ["".join(p if isinstance(p, str) else spelt.get(p, " ") for p in side) for side in (source, target)]
    if "\n" in texts[0] + texts[1]:  # An indented line is the file's layout, and not the string's.
        texts = [_INDENTED.sub(" ", text) for text in texts]
    if _FORBIDDEN in texts[0] + texts[1]:
        document.skip("a control character", line)
    else:
        yield from document.unit(texts[0], texts[1], line)
