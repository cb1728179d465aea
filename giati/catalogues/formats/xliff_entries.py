"""Makes an `Entry` of one source and target of XLIFF, and the edits that write a draft into it.

XLIFF 1 may cut a source and its target into *segments*. Each is then a form, named by its id.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ...documents.units import MARKED, Edit
from ...formats.xliff import MACHINE_STATE, XliffEntry, segments
from ...formats.xml_tree import Node, with_attributes
from ...locales.tags import language_tag
from ..bilingual_xml import shown_text
from ..entry import ONLY_FORM, Entry, EntryState, Forms
from ..xml_text import filled, indentation, retagged

# The attributes that mark a draft: on the target in XLIFF 1, and on the segment in XLIFF 2.
_DRAFT_IN_VERSION_1 = {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"}
_DRAFT_IN_VERSION_2 = {"state": "translated", "subState": MACHINE_STATE}
# What Symfony's extractor puts before a copy of the source, to stand in for a translation.
_STAND_IN_PREFIX = "__"


class XliffDetails(NamedTuple):
    """What is known of an entry beside its texts."""

    elements: XliffEntry
    # What `XliffEntry.flaw` says of it.
    flaw: str | None
    # The element that has the text of each form of its source, and of its target.
    sources: Mapping[str, Node]
    targets: Mapping[str, Node]
    # Whether those are its segments.
    is_segmented: bool
    # What the placeholders of XLIFF 2 stand for, by their ids.
    original_data: dict[str, str]
    # Why no draft could be checked against its limit on size, or "".
    unchecked_limit: str = ""
    # Whether `as_original` has put its target in the place of its source.
    has_source_text: bool = False


def section_name(section: Node | None) -> str:
    """Return what tells a <file> from the others of a document."""
    return (section.get("original") or section.get("id")) if section else ""


def name_of(elements: XliffEntry) -> str:
    """Return what Symfony finds an entry by: the name of its unit, or else its source."""
    name = elements.unit.get("resname" if elements.is_version_1 else "name")
    return name or shown_text(elements.holder.first("source"))


def entry_of(elements: XliffEntry, number: int, original_data: dict[str, str]) -> Entry:
    """Return an entry, which has this `number` in its unit. Its key is its section's name, its id and that number."""
    holder = elements.holder
    flaw = elements.flaw()
    target_text = shown_text(elements.target)
    is_untranslated = not target_text or _stands_in(elements, flaw, target_text)
    sources = segments(elements.source)
    targets = segments(elements.target) if sources else {}
    # A person may have translated a segmented source as a whole.
    is_segmented = bool(sources) and (is_untranslated or bool(targets))
    if is_segmented:
        target_texts = _texts_of(targets)
    else:
        sources = _as_only_form(holder.first("source") or elements.source)
        targets = _as_only_form(elements.target)
        target_texts = {ONLY_FORM: target_text}
    state = EntryState.FOR_REVIEW if flaw else EntryState.UNMARKED
    return Entry(
        (section_name(elements.section), elements.unit.get("id"), number or ""),
        _texts_of(sources),
        target_texts,
        range(holder.start, holder.end),
        EntryState.UNTRANSLATED if is_untranslated else state,
        excluded="" if elements.is_wanted else MARKED,
        details=XliffDetails(elements, flaw, sources, targets, is_segmented, original_data),
        line=holder.line,
    )


def _as_only_form(element: Node | None) -> dict[str, Node]:
    return {ONLY_FORM: element} if element else {}


def _texts_of(elements: Mapping[str, Node]) -> dict[str, str]:
    return {form: shown_text(element) for form, element in elements.items()}


def _stands_in(elements: XliffEntry, flaw: str | None, target_text: str) -> bool:
    """Tell whether a target only repeats the source or the name, and is marked as doing so."""
    if flaw != "untranslated" and not target_text.startswith(_STAND_IN_PREFIX):
        return False
    copies = [shown_text(elements.source), name_of(elements)]
    if flaw == "untranslated" and elements.source and elements.target:
        if target_text in copies or elements.target.all_text() == elements.source.all_text():
            return True
    return target_text in [_STAND_IN_PREFIX + copy for copy in copies]


def holder_attributes(entry: Entry) -> dict[str, str]:
    """Return the attributes that the element round an entry's source and target gets with a draft."""
    elements: XliffEntry = entry.details.elements
    if not elements.is_version_1:
        return dict(_DRAFT_IN_VERSION_2)
    return {"approved": "no"} if elements.holder.get("approved") == "yes" else {}


def segment_edits(text: str, entry: Entry, forms: Forms) -> list[Edit]:
    """Return the edits that fill some segments of an entry's target, and leave the rest of it."""
    details: XliffDetails = entry.details
    assert details.elements.target
    edits = [retagged(text, details.elements.target, _target_attributes(details.elements))]
    return edits + [filled(text, details.targets[form], draft, {}) for form, draft in forms.items()]


def target_edit(text: str, entry: Entry, forms: Forms, language: str | None) -> Edit:
    """Return the edit that gives an entry a whole new target in a `language`."""
    elements: XliffEntry = entry.details.elements
    _, source, target = elements
    assert source
    content = _segmented_content(text, source, forms) if entry.details.is_segmented else forms[ONLY_FORM]
    attributes = _target_attributes(elements)
    if target:
        if language and "xml:lang" in target.attributes:  # It may have been copied from the source.
            attributes["xml:lang"] = language_tag(language)
        return filled(text, target, content, attributes)
    if "xml:space" in source.attributes:
        attributes = {"xml:space": source.get("xml:space")} | attributes
    tag = source.tag.removesuffix(source.name) + "target"
    new_target = f"{with_attributes(f'<{tag}>', attributes)}{content}</{tag}>"
    return source.end, source.end, indentation(text, source) + new_target


def _target_attributes(elements: XliffEntry) -> dict[str, str]:
    return dict(_DRAFT_IN_VERSION_1) if elements.is_version_1 else {}


def _segmented_content(text: str, source: Node, forms: Forms) -> str:
    """Return the content of a segmented source, with each segment's text replaced by its form."""
    parts = []
    position = source.inner_start
    for form, segment in segments(source).items():
        parts += [text[position : segment.inner_start], forms.get(form, "")]
        position = segment.inner_end
    return "".join(parts) + text[position : source.inner_end]
