"""XLIFF 1.2 and 2."""

import re
from collections.abc import Iterator

from ...catalogues.xml_text import escape, filled, indentation, inner, pieces_of, retagged, root_of
from ...formats.xliff import HOLDERS, MACHINE_STATE, XliffEntry, inline_kind, segments
from ...formats.xml_tree import Node, with_attributes
from ...layout.messages import Message, Piece, element_as_placeholder, flowing_pieces
from ...layout.spans import Kind
from ...locales.tags import language_tag
from ..character_references import without_references
from ..units import MARKED, Edit, FileText, Kept, Skipped, Unit, Units

_FOR_REVIEW = {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}
_SPAN_END = re.compile(r"<(?:\w+:)?(?:(bpt|bx|sc|sm)|ept|ex|ec|em)\b")
_SPAN_NAMES = [re.compile(rf"""\s{name}\s*=\s*["']([^"']*)""") for name in ("rid", "startRef", "id")]
_PROTECTED = re.compile(r"""\stranslate\s*=\s*["']no""")
_FIXED = re.compile(r"""<[^<>]*\scanReorder\s*=\s*["'](?:no|firstNo)[^<>]*>""")
_ANGULAR_TAG = re.compile(r"""<x\s[^>]*?\bid=["'](START|CLOSE)_(\w+?)(?:_\d+)?["']""")


def _kind(node: Node) -> Kind:
    is_protected = node.get("translate") == "no" or node.get("mtype") == "protected"
    return Kind.PLACEHOLDER if is_protected and node.name != "sm" else inline_kind(node)


def _spanning(piece: Piece) -> Piece:
    """Two empty elements may stand for the ends of one span."""
    if piece.kind is Kind.MARK and (end := _SPAN_END.match(piece.raw)):
        name = next((found[1] for pattern in _SPAN_NAMES if (found := pattern.search(piece.raw))), "")
        return Piece(Kind.OPEN if end[1] else Kind.CLOSE, piece.raw, f"span {name}")
    if piece.kind is Kind.PLACEHOLDER and (end := _ANGULAR_TAG.match(piece.raw)):
        return Piece(Kind.OPEN if end[1] == "START" else Kind.CLOSE, piece.raw, end[2])
    return piece


def _unwrapped(piece: Piece) -> list[Piece]:
    """An indented line is the file's layout, and not the string's."""
    return (
        flowing_pieces(piece.raw, without_references)
        if piece.kind is Kind.TEXT and "\n  " in piece.text.expandtabs()
        else [piece]
    )


def _with_protected(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """The pieces, with each span between two marks that is not to be translated as one."""
    for piece in pieces:
        if piece.kind is Kind.OPEN and piece.text.startswith("span ") and _PROTECTED.search(piece.raw):
            piece = element_as_placeholder(piece, pieces, piece.text)
        yield piece


def _message(text: str, node: Node, preserved: bool) -> Message:
    """Codes that cannot be reordered must stay in their order."""
    pieces = list(_with_protected(map(_spanning, pieces_of(text, node, _kind))))
    pieces = pieces if preserved else [part for piece in pieces for part in _unwrapped(piece)]
    fixed = _FIXED.findall(raw := inner(text, node))
    return Message(pieces, escape, raw=raw, accepts=lambda written: _FIXED.findall(written) == fixed)


def _is_empty(node: Node | None) -> bool:
    if node is None:
        return True
    return not any(child.text.strip() or child.tag and child.name not in ("mrk", "g") for child in node.descendants())


def _target_edit(source: FileText, original: Node, target: Node | None, content: str, values: dict[str, str]) -> Edit:
    """Fill the target, or add one after `original`."""
    text = source.text
    if target:
        language = original.inherited("target-language", "trgLang") or source.language
        is_copied = language and "xml:lang" in target.attributes
        return filled(text, target, content, values | ({"xml:lang": language_tag(str(language))} if is_copied else {}))
    tag = original.tag.removesuffix(original.name) + "target"
    space = {key: value for key, value in original.attributes.items() if key == "xml:space"}
    element = f"{with_attributes(f'<{tag}>', space | values)}{content}</{tag}>"
    return original.end, original.end, indentation(text, original) + element


def _unit(source: FileText, entry: XliffEntry, original: Node, others: list[Edit]) -> Unit | None:
    """An entry's unit, or None if it has its translation."""
    text, (holder, _, target), ours = source.text, entry, segments(original)
    preserved = original.inherited("xml:space") == "preserve"
    values = _FOR_REVIEW if holder.name == "trans-unit" else {}
    is_copy = target and entry.flaw() == "untranslated" and target.all_text() == original.all_text()
    if not values:
        others = [*others, retagged(text, holder, {"state": "translated", "subState": MACHINE_STATE})]
    elif holder.attributes.get("approved") == "yes":
        others = [*others, retagged(text, holder, {"approved": "no"})]
    # Some segments of a marked target may be a person's, so --fuzzy leaves them.
    is_stale = source.retranslate or (source.fuzzy and entry.flaw() == "fuzzy" and len(ours) < 2)
    if target and not (is_stale or is_copy or _is_empty(target)):
        gaps = {mid: mark for mid, mark in segments(target).items() if mid in ours and _is_empty(mark)}
        gaps = {mid: mark for mid, mark in gaps.items() if not _is_empty(ours[mid])}

        def completed(written: list[str]) -> list[Edit]:
            edits = (filled(text, mark, content, {}) for mark, content in zip(gaps.values(), written, strict=True))
            return [*others, retagged(text, target, values), *edits]

        return Unit(holder.start, [_message(text, ours[mid], preserved) for mid in gaps], completed) if gaps else None
    nodes = list(ours.values()) or [original]

    def whole(written: list[str]) -> list[Edit]:
        ends, starts = [original.inner_start, *(n.inner_end for n in nodes)], [n.inner_start for n in nodes]
        parts = zip(ends, [*starts, original.inner_end], [*written, ""], strict=True)
        content = "".join(text[start:end] + translation for start, end, translation in parts)
        return [*others, _target_edit(source, original, target, content, values)]

    return Unit(holder.start, [_message(text, node, preserved) for node in nodes], whole)


def _language_edits(source: FileText, node: Node, attribute: str, unknown: str | None) -> list[Edit]:
    stated = node.attributes.get(attribute)
    language = source.target(None if stated == "und" else stated, node.start) or unknown
    return [retagged(source.text, node, {attribute: language_tag(language)})] if language and not stated else []


def _entries(source: FileText, node: Node, edits: list[Edit]) -> Iterator[tuple[XliffEntry, list[Edit]]]:
    """Each with the edits that name its target language."""
    if node.name == "xliff" and "srcLang" in node.attributes:
        edits = _language_edits(source, node, "trgLang", "und")  # XLIFF 2 needs one as soon as it has a target.
    elif node.name == "file" and "source-language" in node.attributes:
        edits = _language_edits(source, node, "target-language", None)
    if node.name in HOLDERS:
        yield XliffEntry.of(node), edits
    for child in node.named("file", "body", "group", "unit", *HOLDERS):
        yield from _entries(source, child, edits)


def read(source: FileText) -> Units:
    for entry, edits in _entries(source, root_of(source, "xliff"), []):
        if not (original := entry.source):
            raise source.error(entry.holder.start, f"this <{entry.holder.tag}> has no <source>. Export the file again.")
        if entry.is_wanted and not _is_empty(original):
            yield _unit(source, entry, original, edits) or Kept(0)
        else:
            yield Skipped(entry.holder.start, "with no text" if entry.is_wanted else MARKED)


def outline(source: FileText) -> list:
    entries = _entries(source._replace(language=None), root_of(source, "xliff"), [])
    return [(entry.holder.get("id"), entry.source and entry.source.all_text()) for entry, _ in entries]
