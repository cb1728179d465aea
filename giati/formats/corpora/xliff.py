"""Reads XLIFF 1.x and 2, and Qt's TS files, as corpora. Only translations that are finished become pairs.

A file's *direction* says whether its source and target are read as they stand or swapped, to get the user's languages.
"""

from collections.abc import Iterator

from ..records import CorpusFile, Pair
from ..xliff import HOLDERS, XliffEntry, segments
from ..xml_tree import Node
from .directions import ReadingDirection, check_direction, wanted_direction
from .languages import LANGUAGE_FLAGS
from .xml_units import parts_of, stream_elements, unit_pair

# The types of a Qt translation that is not to be learnt from.
_QT_SKIPPED_TYPES = ("unfinished", "obsolete", "vanished")


def read_xliff(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of an XLIFF file, and count the entries that give none as skipped."""
    target_languages: set[str] = set()
    original_data: dict[str, str] = {}  # XLIFF 2 lists what its placeholders stand for before the unit's segments.
    for element in stream_elements(file, *HOLDERS, "originalData"):
        if element.name == "originalData":
            original_data = {item.get("id"): item.all_text() for item in element.named("data")}
            continue
        entry = XliffEntry.of(element)
        source_language, target_language = entry.languages
        direction = wanted_direction(file, source_language, target_language)
        if direction is None:
            file.skip(f"in other languages ({source_language} to {target_language})", element.line)
            continue
        # If the user chose no target language, the file must have only one, and run the way that earlier files do.
        if direction is ReadingDirection.FORWARD and target_language and not file.options.target_lang:
            check_direction(file, source_language, target_language, element.line)
            target_languages.add(target_language.lower())
            _check_one_target(file, target_languages, element.line)
        reason_to_skip = entry.flaw() if entry.is_wanted else "marked as not to be translated"
        if reason_to_skip:
            file.skip(reason_to_skip, element.line)
            continue
        file.name_languages(*direction.orient(source_language, target_language), element.line)
        for segment, translation in _translated_segments(file, entry):
            source, target = (parts_of(file, side, original_data) for side in direction.orient(segment, translation))
            yield from unit_pair(file, source, target, element.line)


def _check_one_target(file: CorpusFile, target_languages: set[str], line: int) -> None:
    if len(target_languages) > 1:
        listing = " and ".join(sorted(target_languages))
        raise file.option_needed(line, f"translations into {listing}", f"Choose with {LANGUAGE_FLAGS}.")


def _translated_segments(file: CorpusFile, entry: XliffEntry) -> Iterator[tuple[Node | None, Node | None]]:
    """Yield each segment of an entry with its translation, or the whole of both unless both are cut into segments."""
    source_segments = segments(entry.source)
    target_segments = segments(entry.target)
    if not source_segments or not target_segments:
        yield entry.holder.first("source"), entry.target
        return
    states = _trados_states(entry.holder)
    for segment_id, source in source_segments.items():
        state = states.get(segment_id, "")
        if state.startswith(("Draft", "Rejected")):
            file.skip("fuzzy" if state == "Draft" else "rejected", source.line)
        else:
            yield source, target_segments.get(segment_id)


def _trados_states(holder: Node) -> dict[str, str]:
    """Return the state that Trados keeps for each segment of a unit, by the segment's id."""
    states = {}
    for definitions in holder.named("seg-defs"):
        for segment in definitions.named("seg"):
            states[segment.get("id")] = segment.get("conf")
    return states


def read_qt(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of a TS file, and count the messages that give none as skipped."""
    for message in stream_elements(file, "message"):
        source_language = message.inherited("sourcelanguage")
        target_language = message.inherited("language")
        direction = wanted_direction(file, source_language, target_language)
        translation = message.first("translation")
        if direction is None:
            file.skip(f"in other languages ({target_language})", message.line)
        elif translation and translation.get("type") in _QT_SKIPPED_TYPES:
            file.skip(translation.get("type"), message.line)
        else:
            file.name_languages(*direction.orient(source_language, target_language), message.line)
            sides = direction.orient(message.first("source"), _main_qt_form(translation))
            source, target = (parts_of(file, side) for side in sides)
            yield from unit_pair(file, source, target, message.line)


def _main_qt_form(translation: Node | None) -> Node | None:
    """Return the element that has a translation's text.

    Plural forms share one source, such as "%n file(s)", which goes with the last of them. Of variants for screens of
    different widths, the first is taken, which is the longest.
    """
    if translation is None:
        return None
    plural_forms = translation.named("numerusform")
    form = plural_forms[-1] if plural_forms else translation
    return form.first("lengthvariant") if form.get("variants") == "yes" else form
