"""Translating one catalogue by itself, as `giati translate` and the server do.

A bilingual file gets the translations that it lacks. In a file of one language, every text is replaced.
"""

import functools
from collections.abc import Iterable, Mapping, Sequence

from ..documents.document import Format
from ..documents.units import Edit, FileText, Kept, Skipped, Unit, Units, Unwritable
from ..layout.messages import Message
from .catalogue import Catalogue
from .entry import Entry, EntryState
from .platforms import PlatformFinder


def open_catalogue(kind: type[Catalogue], file: FileText) -> Catalogue:
    """Return a file as a catalogue of this kind, with the platform that it shows."""
    return kind(file, PlatformFinder().platform_of(file, kind.platforms))


def document_format(kind: type[Catalogue]) -> Format:
    """Describe a format of catalogues as one that a `Document` can translate."""
    return Format(
        name=kind.format_name,
        read=lambda file: units_of(open_catalogue(kind, file)),
        outline=lambda file: open_catalogue(kind, file).outline(),
        suffixes=kind.suffixes,
        start=kind.start,
        encode=kind.encode,
        source_language=kind.source_language_pattern if kind.is_bilingual else kind.language_pattern,
        target_language=kind.language_pattern if kind.is_bilingual else None,
        finish=lambda file, translation: open_catalogue(kind, file).finish(translation),
    )


def units_of(catalogue: Catalogue) -> Units:
    """Yield what is to be done with each entry of a catalogue."""
    for entry in catalogue.entries_to_translate():
        if entry.state is EntryState.OBSOLETE:
            continue
        if entry.excluded:
            yield Skipped(entry.place.start, entry.excluded)
            continue
        original = entry if catalogue.is_bilingual else catalogue.as_original(entry)
        wanted = catalogue.forms_wanted(original)
        forms = catalogue.forms_to_write(original, entry) if catalogue.is_bilingual else list(wanted)
        messages = {form: catalogue.message(original, wanted[form], catalogue.file.language) for form in forms}
        for form, message in messages.items():
            message.previous = catalogue.previous_pair(entry, form)
        if catalogue.is_bilingual and not messages:
            yield Kept(entry.place.start)
        elif catalogue.is_bilingual or any(message.has_words for message in messages.values()):
            edits = functools.partial(_edits, catalogue, entry, wanted, messages)
            yield Unit(entry.place.start, list(messages.values()), edits)


def _edits(
    catalogue: Catalogue, entry: Entry, wanted: Mapping[str, str], messages: Mapping[str, Message], texts: Sequence[str]
) -> Iterable[Edit]:
    """Return the edits that give an entry the translations, `texts`, of the `messages` for its forms."""
    check_length(entry, texts)
    forms = {}
    for (form, message), text in zip(messages.items(), texts, strict=True):
        # A text that stays the same is not written again, since the file may spell it otherwise than giati would.
        is_unchanged = text == message.raw and wanted[form] == form and entry.target.get(form)
        if catalogue.is_bilingual or not is_unchanged:
            forms[form] = text
    return catalogue.replace(entry, forms) if forms else []


def check_length(entry: Entry, texts: Iterable[str]) -> None:
    """Raise `Unwritable` if a translation is longer than its entry allows. Its markup counts too, which is safe."""
    longest = max(map(len, texts), default=0)
    if entry.max_length is not None and longest > entry.max_length:
        raise Unwritable("too long", f"it has {longest} characters, and its limit is {entry.max_length}")
