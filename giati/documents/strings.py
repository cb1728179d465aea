"""String files of one language, JSON and Android's, in which each value is replaced by its translation."""

import functools
import json
import re
from collections.abc import Iterator

from ..formats.corpora.string_files import android_strings, android_text, json_strings
from ..formats.xml_tree import Node, parse_xml, with_attributes
from ..layout.messages import Message, Piece
from ..layout.spans import Kind
from ..text.languages import plural_categories
from . import xml_text
from .units import Edit, Source, Unit, Units, in_place

_SURROGATE = re.compile("[\ud800-\udfff]")
_ANDROID_ESCAPES = str.maketrans({"\\": "\\\\", "'": "\\'", '"': '\\"', "\n": "\\n", "\t": "\\t", "\xa0": "\\u00A0"})
_ANDROID_PART = re.compile(r'"|(?:\\[\s\S]?|[^"\\])+')
_CDATA = re.compile(r"(\s*<!\[CDATA\[)((?:(?!\]\]>)[\s\S])*)(\]\]>\s*)")


def _json_escape(ascii_only: bool, text: str) -> str:
    return json.dumps(text, ensure_ascii=ascii_only or _SURROGATE.search(text) is not None)[1:-1]


def read_json(source: Source) -> Units:
    """A file that spells all its other characters as escapes goes on doing so."""
    escape = functools.partial(_json_escape, source.text.isascii() and "\\u" in source.text)
    for string in json_strings(source.text, source.name):
        piece = Piece(Kind.TEXT, source.text[string.start : string.end], string.text)
        yield from in_place(string.start, Message([piece], escape))


def _backslashed(text: str) -> str:
    """A string that starts with @ or ? would be a reference."""
    return re.sub(r"^[@?]", r"\\\g<0>", text.translate(_ANDROID_ESCAPES))


def _android_pieces(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """Blanks count as one space, except between quotes."""
    quoted = False
    for piece in pieces:
        if piece.kind is not Kind.TEXT:
            yield piece
        for part in _ANDROID_PART.findall(piece.text) if piece.kind is Kind.TEXT else ():
            quoted ^= part == '"'
            text = android_text(part if quoted else re.sub(r"[ \t\n]+", " ", part))
            yield Piece(Kind.MARK, part) if part == '"' else Piece(Kind.TEXT, xml_text.escape(part), text)


def _android_message(text: str, node: Node) -> Message:
    raw = xml_text.inner(text, node)
    if cdata := _CDATA.fullmatch(raw):
        pieces = [*_android_pieces(iter([Piece(Kind.TEXT, "", cdata[2])]))]
        pieces = [piece._replace(raw=_backslashed(piece.text)) if piece.text else piece for piece in pieces]
        pieces = [Piece(Kind.MARK, cdata[1]), *pieces, Piece(Kind.MARK, cdata[3])]
        return Message(pieces, lambda part: _backslashed(part).replace("]]>", "]]]]><![CDATA[>"), raw=raw)
    found = xml_text.pieces_of(
        text, node, lambda child: {"g": Kind.PLACEHOLDER, "br": Kind.BREAK}.get(child.name, Kind.OPEN)
    )
    return Message(list(_android_pieces(found)), lambda part: xml_text.escape(_backslashed(part)), raw=raw)


def _with_forms(text: str, other: Node, message: Message, missing: list[str], written: list[str]) -> list[Edit]:
    """The translation of the plural form "other", and a copy of it for each form that only the target has."""
    start, gap = text[other.start : other.inner_start], xml_text.indentation(text, other)
    tags = [with_attributes(start, {"quantity": form}) for form in missing if written[0] != message.raw]
    added = "".join(f"{tag}{written[0]}</{other.tag}>{gap}" for tag in tags)
    return [(other.start, other.inner_end, added + start + written[0])]


def read_android(source: Source) -> Units:
    root = parse_xml(source.text, source.name)
    if root.name != "resources":
        raise source.error(root.start, f"expected <resources>, but the file holds <{root.tag}>. Check --format.")
    strings, forms = list(android_strings(root)), plural_categories(source.language)
    keys = {key for key, _, _ in strings}
    for key, node, wanted in strings:
        message = _android_message(source.text, node)
        if not wanted:
            yield "skipped"
        elif key[-1] == "other":
            missing = [form for form in forms if (*key[:-1], form) not in keys]
            yield Unit(node.start, [message], functools.partial(_with_forms, source.text, node, message, missing))
        else:
            yield from in_place(node.inner_start, message)
