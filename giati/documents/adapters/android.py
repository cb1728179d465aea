"""Android's string resources."""

import itertools
import os
import re
from collections.abc import Callable, Iterator, Sequence

from ...catalogues import xml_text
from ...catalogues.plurals import by_category, in_icu
from ...formats.corpora.string_files import android_strings, android_text
from ...formats.xml_tree import Node, with_attributes
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ...layout.syntax import tag_kind
from ..units import MARKED, STORED, FileText, Skipped, Units, escaped, in_place

_ESCAPES = str.maketrans({"\\": "\\\\", "'": "\\'", '"': '\\"', "\n": "\\n", "\t": "\\t", "\xa0": "\\u00A0"})
_TAG = r"</?[A-Za-z][^<>]{0,2000}>"
_PART = re.compile(rf'(?P<tag>{_TAG})|(?P<blank>\\u0020|\\ )|(?P<quote>")|(?:\\(?!u0020| )[\s\S]?|(?!{_TAG})[^"\\])+')
_CDATA = re.compile(r"(\s*<!\[CDATA\[)((?:(?!\]\]>)[\s\S])*)(\]\]>\s*)")
_WORD_START = r"(?:^|[_.]|(?<=[a-z])(?=[A-Z]))"
_STORED_ARRAY = re.compile(rf"{_WORD_START}(?i:values?|vals|keys|ids|codes)$")
_STORED_STRING = re.compile(rf"{_WORD_START}(?i:key|default|value)(?![a-z])")


def _backslashed(text: str) -> str:
    """A string that starts with @ or ? would be a reference."""
    return re.sub(r"^[@?]", r"\\\g<0>", text.translate(_ESCAPES))


def _pieces(pieces: Iterator[Piece], escape: Callable[[str], str]) -> Iterator[Piece]:
    """Blanks count as one space, except between quotes. A tag that is written as text stays as it is written."""
    quoted = False
    for piece in pieces:
        if piece.kind is not Kind.TEXT:
            yield piece
        for part in _PART.finditer(piece.text) if piece.kind is Kind.TEXT else ():
            quoted, raw = quoted ^ (part[0] == '"'), escape(part[0])
            if part["tag"]:
                kind, name = tag_kind(part[0])
                yield Piece(kind, raw, name)
            elif part.lastgroup:
                yield Piece(Kind.WRAP if part["blank"] else Kind.MARK, raw)
            else:
                yield Piece(Kind.TEXT, raw, android_text(part[0] if quoted else re.sub(r"[ \t\n]+", " ", part[0])))


def _message(source: FileText, node: Node) -> Message:
    raw = xml_text.inner(source.text, node)
    if cdata := _CDATA.fullmatch(raw):
        inner = _pieces(iter([Piece(Kind.TEXT, "", cdata[2])]), str)
        pieces = [Piece(Kind.MARK, cdata[1]), *inner, Piece(Kind.MARK, cdata[3])]
        return Message(pieces, lambda part: _backslashed(part).replace("]]>", "]]]]><![CDATA[>"), raw=raw)
    kinds = {"g": Kind.PLACEHOLDER, "br": Kind.BREAK}
    given = xml_text.pieces_of(source.text, node, lambda child: kinds.get(child.name, Kind.OPEN))
    found = _pieces((piece._replace(text=in_icu(piece.text, source.language)) for piece in given), xml_text.escape)
    return Message(list(found), lambda part: xml_text.escape(_backslashed(part)), raw=raw)


def _plural_units(source: FileText, forms: dict[str, Node]) -> Units:
    """The forms that only the target has go before "other"."""
    text, other = source.text, forms["other"]
    chosen = by_category({name: xml_text.inner(text, node) for name, node in forms.items()}, source.language)
    start, gap = text[other.start : other.inner_start], xml_text.indentation(text, other)

    def with_others(written: str) -> str:
        tags = (with_attributes(start, {"quantity": name}) for name in chosen if name not in forms)
        return "".join(f"{tag}{written}</{other.tag}>{gap}" for tag in tags) + start + written

    for name, node in forms.items():
        place = (node.start if node is other else node.inner_start), node.inner_end
        yield from escaped(*place, _message(source, forms[chosen[name]]), with_others if node is other else str)


def _is_stored(resource: Node, items: Sequence[Node]) -> bool:
    """Told by its name, and by no text that is written as a label: with a blank, or a capital and small letters."""
    texts = [text for item in items if not (text := item.all_text().strip()).startswith(("@", "?"))]
    is_label = (" " in text or not text.isascii() or text[:1].isupper() and not text.isupper() for text in texts)
    if "array" in resource.name:
        return bool(_STORED_ARRAY.search(resource.get("name")) or not any(is_label))
    return bool(texts and _STORED_STRING.search(resource.get("name")) and not any(is_label))


def _resources(source: FileText) -> Iterator[tuple[Node, list[tuple[str, Node, bool]], str | None]]:
    """Each resource with the name, the node and the wantedness of its strings; and why it is not translated, if not."""
    is_refused = os.path.basename(source.name).startswith("donottranslate")
    root = xml_text.root_of(source, "resources")
    for resource, group in itertools.groupby(
        android_strings(root), lambda s: s[1] if s[1].parent is root else s[1].parent
    ):
        assert resource
        items = [(str(key[-1]), node, wanted) for key, node, wanted in group]
        is_marked = is_refused or "false" in (resource.get("translatable"), root.get("translatable"))
        is_stored = _is_stored(resource, [node for _, node, _ in items])
        yield resource, items, MARKED if is_marked else STORED if is_stored else None


def read(source: FileText) -> Units:
    for _, items, reason in _resources(source):
        forms = {name: node for name, node, wanted in items if wanted}
        if not reason and "other" in forms and len(forms) == len(items):
            yield from _plural_units(source, forms)
            continue
        for _, node, wanted in items:
            if reason or not wanted:
                yield Skipped(
                    node.start, reason or (MARKED if node.get("translatable") == "false" else "referring to another")
                )
            else:
                yield from in_place(node.inner_start, _message(source, node))


def without_defaults(source: FileText, translation: str) -> str:
    """A language's file leaves out what is not translated, so that the default file stays its one home."""
    left = {(own.name, own.get("name")) for own, _, reason in _resources(source) if reason and source.is_localised}
    pieces, done = [], 0
    for resource, _, _ in _resources(source._replace(text=translation)) if left else ():
        if (resource.name, resource.get("name")) in left:
            pieces.append(translation[done : resource.start - len(xml_text.indentation(translation, resource))])
            done = resource.end
    return "".join(pieces) + translation[done:]


def outline(source: FileText) -> list:
    found = android_strings(xml_text.root_of(source, "resources"))
    return list(dict.fromkeys(key[:3] if key[0] == "plurals" else key for key, _, _ in found))
