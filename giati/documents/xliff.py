"""XLIFF 1.2 and 2."""

import html
import re
from collections.abc import Iterator

from ..formats.corpora.xliff import MACHINE_STATE
from ..formats.xml_tree import Node, parse_xml, with_attributes
from ..text.languages import language_tag
from .messages import Kind, Message, Piece, flowing
from .units import Edit, Source, Unit, Units
from .xml_text import escape, indentation, inner, pieces_of

_FOR_REVIEW = {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}
_SPAN_END = re.compile(r"<(?:\w+:)?(?:(bpt|bx|sc|sm)|ept|ex|ec|em)\b")
_SPAN_NAMES = [re.compile(rf"""\s{name}\s*=\s*["']([^"']*)""") for name in ("rid", "startRef", "id")]
_ANGULAR_TAG = re.compile(r"""<x\s[^>]*?\bid=["'](START|CLOSE)_(\w+?)(?:_\d+)?["']""")


def _kind(node: Node) -> Kind:
    get = node.attributes.get
    if get("translate") == "no" or get("mtype") == "protected":
        return Kind.CODE
    if node.name in ("g", "pc", "mrk") and get("mtype") != "x-sdl-deleted":
        return Kind.OPEN
    if get("ctype") == "lb" or get("subType") == "xlf:lb":
        return Kind.BREAK
    return Kind.CODE if node.name in ("x", "ph") else Kind.MARK


def _spanning(piece: Piece) -> Piece:
    """Two empty elements may stand for the ends of one span."""
    if piece.kind is Kind.MARK and (end := _SPAN_END.match(piece.raw)):
        name = next((found[1] for pattern in _SPAN_NAMES if (found := pattern.search(piece.raw))), "")
        return Piece(Kind.OPEN if end[1] else Kind.CLOSE, piece.raw, f"span {name}")
    if piece.kind is Kind.CODE and (end := _ANGULAR_TAG.match(piece.raw)):
        return Piece(Kind.OPEN if end[1] == "START" else Kind.CLOSE, piece.raw, end[2])
    return piece


def _unwrapped(piece: Piece) -> list[Piece]:
    """An indented line is the file's layout, and not the string's."""
    return (
        flowing(piece.raw, html.unescape) if piece.kind is Kind.TEXT and "\n  " in piece.text.expandtabs() else [piece]
    )


def _message(text: str, node: Node, preserved: bool) -> Message:
    pieces = list(map(_spanning, pieces_of(text, node, _kind)))
    pieces = pieces if preserved else [part for piece in pieces for part in _unwrapped(piece)]
    return Message(pieces, escape, raw=inner(text, node))


def _is_empty(node: Node | None) -> bool:
    if node is None:
        return True
    return not any(child.text.strip() or child.tag and child.name not in ("mrk", "g") for child in node.descendants())


def _segments(node: Node | None) -> dict[str, Node]:
    marks = (child for child in node.descendants() if child.attributes.get("mtype") == "seg") if node else ()
    return {mark.attributes.get("mid", ""): mark for mark in marks}


def _retagged(text: str, node: Node, values: dict[str, str]) -> Edit:
    return node.start, node.inner_start, with_attributes(text[node.start : node.inner_start], values)


def _filled(text: str, node: Node, content: str, values: dict[str, str]) -> Edit:
    start = re.sub(r"\s*/>$", ">", _retagged(text, node, values)[2])
    return node.start, node.end, f"{start}{content}</{node.tag}>"


def _target_edit(text: str, original: Node, target: Node | None, content: str, values: dict[str, str]) -> Edit:
    """Fill the target, or add one after `original`."""
    if target:
        return _filled(text, target, content, values)
    tag = original.tag.removesuffix(original.name) + "target"
    space = {key: value for key, value in original.attributes.items() if key == "xml:space"}
    element = f"{with_attributes(f'<{tag}>', space | values)}{content}</{tag}>"
    return original.end, original.end, indentation(text, original) + element


def _unit(source: Source, holder: Node, original: Node, others: list[Edit]) -> Unit | None:
    """The unit of a `trans-unit`, or of a `segment` of XLIFF 2. None if it has its translation."""
    text, target, ours = source.text, holder.first("target"), _segments(original)
    preserved = "preserve" in (holder.attributes.get("xml:space"), original.attributes.get("xml:space"))
    values = _FOR_REVIEW if holder.name == "trans-unit" else {}
    state = (target if target and values else holder).attributes.get("state")
    is_copy = target and state in ("new", "needs-translation", "initial") and target.all_text() == original.all_text()
    if not values:
        others = [*others, _retagged(text, holder, {"state": "translated", "subState": MACHINE_STATE})]
    elif holder.attributes.get("approved") == "yes":
        others = [*others, _retagged(text, holder, {"approved": "no"})]
    if target and not (source.retranslate or is_copy or _is_empty(target)):
        gaps = {mid: mark for mid, mark in _segments(target).items() if mid in ours and _is_empty(mark)}
        gaps = {mid: mark for mid, mark in gaps.items() if not _is_empty(ours[mid])}

        def completed(written: list[str]) -> list[Edit]:
            edits = (_filled(text, mark, content, {}) for mark, content in zip(gaps.values(), written, strict=True))
            return [*others, _retagged(text, target, values), *edits]

        return Unit(holder.start, [_message(text, ours[mid], preserved) for mid in gaps], completed) if gaps else None
    nodes = list(ours.values()) or [original]

    def whole(written: list[str]) -> list[Edit]:
        ends, starts = [original.inner_start, *(n.inner_end for n in nodes)], [n.inner_start for n in nodes]
        parts = zip(ends, [*starts, original.inner_end], [*written, ""], strict=True)
        content = "".join(text[start:end] + translation for start, end, translation in parts)
        return [*others, _target_edit(text, original, target, content, values)]

    return Unit(holder.start, [_message(text, node, preserved) for node in nodes], whole)


def _language_edits(source: Source, node: Node, attribute: str, unknown: str | None) -> list[Edit]:
    stated = node.attributes.get(attribute)
    language = source.target(None if stated == "und" else stated, node.start) or unknown
    return [_retagged(source.text, node, {attribute: language_tag(language)})] if language and not stated else []


def _holders(source: Source, node: Node, wanted: bool, edits: list[Edit]) -> Iterator[tuple[Node, bool, list[Edit]]]:
    """Each element with a source, whether it is to be translated, and the edits that name the target language."""
    wanted = {"yes": True, "no": False}.get(node.attributes.get("translate", ""), wanted)
    if node.name == "xliff" and "srcLang" in node.attributes:
        edits = _language_edits(source, node, "trgLang", "und")  # XLIFF 2 needs one as soon as it has a target.
    elif node.name == "file" and "source-language" in node.attributes:
        edits = _language_edits(source, node, "target-language", None)
    if node.name in ("trans-unit", "segment"):
        yield node, wanted, edits
    for child in node.named("file", "body", "group", "unit", "trans-unit", "segment"):
        yield from _holders(source, child, wanted, edits)


def read(source: Source) -> Units:
    root = parse_xml(source.text, source.name)
    if root.name != "xliff":
        raise source.error(root.start, f"expected <xliff>, but the file holds <{root.tag}>. Check --format.")
    for holder, wanted, edits in _holders(source, root, True, []):
        if not (original := holder.first("seg-source") or holder.first("source")):
            raise source.error(holder.start, f"this <{holder.tag}> has no <source>. Export the file again.")
        yield "skipped" if not wanted or _is_empty(original) else _unit(source, holder, original, edits) or "kept"
