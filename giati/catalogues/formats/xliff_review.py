"""The edits that approve an XLIFF entry's translation, remove it, or keep its text in a note."""

from collections.abc import Iterator

from ...documents.units import Edit
from ...formats.xliff import XliffEntry
from ...formats.xml_tree import Node
from .. import xml_text
from ..catalogue import Removal
from ..deleting import start_of_blanks
from ..entry import Entry, EntryState

# The children of a unit of XLIFF 2 that must come after its notes.
_AFTER_NOTES = ("originalData", "segment", "ignorable")


def approval_edits(text: str, entry: Entry) -> Iterator[Edit]:
    """Yield the edits that make an entry's translation count as a person's, also by the states that Trados keeps."""
    elements: XliffEntry = entry.details.elements
    holder, _, target = elements
    if target is None or not entry.has_translation:
        return
    flawed_segments = elements.trados_flaws()
    for definitions in holder.named("seg-defs"):
        for segment in definitions.named("seg"):
            if segment.get("id") in flawed_segments:
                yield xml_text.retagged(text, segment, {"conf": "Translated"})
    if entry.state is not EntryState.FOR_REVIEW:
        return
    if not elements.is_version_1:
        yield xml_text.retagged(text, holder, {"state": "reviewed"}, without=("subState",))
        return
    yield xml_text.retagged(text, target, {"state": "translated"}, without=("state-qualifier",))
    if holder.get("approved") == "no":
        yield xml_text.retagged(text, holder, {"approved": "yes"})


def removal_edits(text: str, removal: Removal, *, leaves_stand_in: bool) -> Iterator[Edit]:
    """Yield the edits that empty some segments of a target, or remove a target that has no text left.

    An empty target would be shown. With `leaves_stand_in`, one of XLIFF 1 becomes a copy of the source instead, which
    is marked as still to be translated.
    """
    elements: XliffEntry = removal.entry.details.elements
    holder, source, target = elements
    if target is None or source is None:
        return
    if not removal.is_whole:
        yield from (
            xml_text.filled(text, removal.entry.details.targets[form], "", {}) for form in removal.present_forms
        )
        return
    if not elements.is_version_1:
        yield xml_text.retagged(text, holder, {}, without=("state", "subState"))
    elif holder.get("approved") == "yes":
        yield xml_text.retagged(text, holder, {"approved": "no"})
    if leaves_stand_in and elements.is_version_1:
        stand_in = f'<{target.tag} state="needs-translation">{xml_text.inner(text, source)}</{target.tag}>'
        yield target.start, target.end, stand_in
    else:
        yield from xml_text.removed(text, [target])


def note_edits(text: str, elements: XliffEntry, comment: str) -> list[Edit]:
    """Return the edits that give an entry a note with a `comment`, unless it has that note already."""
    holder, _, target = elements
    notes = holder if elements.is_version_1 else elements.unit.first("notes")
    present = notes.named("note") if notes else []
    if not comment or target is None or any(note.all_text() == comment for note in present):
        return []
    tag = _tag_beside(holder, "note")
    note = f"<{tag}>{xml_text.escape(comment)}</{tag}>"
    if notes is None:
        return _first_note_edits(text, elements, note, comment)
    previous = target if elements.is_version_1 else next(reversed(present), None)
    margin = xml_text.indentation(text, previous) if previous else ""
    return xml_text.added_children(text, notes, [(previous, note)], margin)


def _first_note_edits(text: str, elements: XliffEntry, note: str, comment: str) -> list[Edit]:
    """Return the edits that give a unit of XLIFF 2 its <notes>, with one `note`.

    A unit may have only one such element. So its tags are edits of their own, which are the same for all the unit's
    segments, and the blanks before the next child keep the end tag after all the notes. If there are no such blanks,
    each of several segments gets a comment of XML instead.
    """
    holder, _, target = elements
    next_child = next(child for child in elements.unit.children if child.name in _AFTER_NOTES)
    start = start_of_blanks(text, next_child.start, " \t\n")
    if target and start == next_child.start and len(elements.unit.named("segment")) > 1:
        return [(target.end, target.end, xml_text.as_comment(comment))]
    tag = _tag_beside(holder, "notes")
    margin = xml_text.indentation(text, next_child)
    note_margin = xml_text.indentation(text, target or holder)
    return [
        (start, start, f"{margin}<{tag}>"),
        (start, start, note_margin + note),
        (next_child.start, next_child.start, f"</{tag}>{margin}"),
    ]


def _tag_beside(element: Node, name: str) -> str:
    """Return the tag of a new element of this name, in the namespace of another."""
    return element.tag.removesuffix(element.name) + name
