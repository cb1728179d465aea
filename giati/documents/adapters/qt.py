"""Qt's TS catalogues. A draft stays `unfinished`, which is how Qt Linguist marks it for review."""

import functools

from ...catalogues.dialects import QT
from ...catalogues.xml_text import escape, filled, indentation, inner, pieces_of, retagged, root_of
from ...formats.po_syntax import parse_plurals
from ...formats.xml_tree import Node
from ...layout.messages import Message
from ...layout.spans import Kind
from ...locales.plurals import plural_rule
from ...locales.tags import language_code, language_tag
from ..units import Edit, FileText, Kept, Unit, Units

# The number of plural forms, where Qt's is not gettext's.
_FORMS = {
    code: count
    for count, codes in enumerate(["fa hu om tr", "br he km lo", "dv ga gv mi mk sa sm", "mt", "cy"], 1)
    for code in codes.split()
}
_UNFINISHED = {"type": "unfinished"}


def _message(text: str, node: Node) -> Message:
    pieces, wanted = list(pieces_of(text, node, lambda child: Kind.PLACEHOLDER)), QT.directives(inner(text, node))
    accepts = lambda written: QT.directives(written) == wanted  # noqa: E731
    return Message(pieces, escape, raw=inner(text, node), accepts=accepts, placeholders=QT.placeholders)


def _form_count(language: str | None) -> int:
    plurals = parse_plurals(plural_rule(language) or "")
    return _FORMS.get(language_code(language or "")) or (plurals.forms if plurals else 0)


def _edits(text: str, entry: Node, forms: list[str] | None, header: list[Edit], written: list[str]) -> list[Edit]:
    """`forms` are the spellings of the plural forms, of which the empty ones are filled."""
    original, target, content = entry.named("source")[0], entry.first("translation"), written[0]
    if forms is not None:
        margin, first = indentation(text, target or original), target and target.first("numerusform")
        gap = indentation(text, first) if first else margin and margin + "    "
        content = "".join(f"{gap}{form or f'<numerusform>{content}</numerusform>'}" for form in forms) + margin
    elif target and target.get("variants") == "yes":
        content = f"<lengthvariant>{content}</lengthvariant>"
    if target:
        return [*header, filled(text, target, content, _UNFINISHED)]
    end = [child for child in entry.children if child.tag][-1].end
    return [*header, (end, end, f'{indentation(text, original)}<translation type="unfinished">{content}</translation>')]


def _forms(text: str, target: Node | None, count: int, is_stale: bool) -> list[str]:
    """Those that a person wrote, and "" for each that the language lacks yet."""
    given = target.named("numerusform") if target else []
    forms = [text[own.start : own.end] * bool(own.all_text() and not is_stale) for own in given]
    count = count or len(forms) or 2
    return [*forms, *[""] * count][: max(count, len(forms) * any(forms))]


def _entries(root: Node) -> list[Node]:
    return [node for node in root.descendants() if node.tag and node.name == "message"]


def read(source: FileText) -> Units:
    root, text = root_of(source, "TS"), source.text
    language = source.target(root.get("language"), root.start)
    is_unnamed = language and not root.get("language")
    header = [retagged(text, root, {"language": language_tag(str(language)).replace("-", "_")})] if is_unnamed else []
    for entry in _entries(root):
        original, target = entry.first("source"), entry.first("translation")
        if not original or not original.all_text() or (target and target.get("type") in ("vanished", "obsolete")):
            continue
        is_stale = source.retranslate or bool(source.fuzzy and target and target.get("type") == "unfinished")
        # Some forms of an unfinished plural may be a person's, so --fuzzy leaves them.
        is_plural = entry.get("numerus") == "yes"
        forms = _forms(text, target, _form_count(language), source.retranslate) if is_plural else None
        if all(forms) if forms else target and target.all_text().strip() and not is_stale:
            yield Kept(0)
        else:
            yield Unit(entry.start, [_message(text, original)], functools.partial(_edits, text, entry, forms, header))


def outline(source: FileText) -> list:
    return [[own.all_text() for own in entry.named("source")] for entry in _entries(root_of(source, "TS"))]
