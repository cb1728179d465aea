"""Writing drafts into a catalogue, and making sure that nothing else in it changes."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue, NewEntry
from ..catalogues.entry import Entry
from ..catalogues.record import drafts_of, is_recorded, record_drafts
from ..catalogues.translating import check_length
from ..documents.document import Document
from ..documents.filling import BREAKS_THE_FILE, UnitTranslation, find_harmful
from ..documents.units import Edit, Unwritable, edited, in_order
from ..errors import InputError
from ..system.compression import compress_like
from ..system.files import atomic_output, check_not_read_only, make_folder
from .catalogue_files import CatalogueFiles, SavedFile, bytes_on_disk
from .gaps import Gap


class Draft(NamedTuple):
    """A gap with what the translator made of it. Once it is written, it has its `line` in the file."""

    gap: Gap
    result: UnitTranslation
    line: int = 0

    @property
    def forms(self) -> dict[str, str]:
        return dict(zip(self.gap.forms, self.result.texts, strict=True))

    def refused(self, error: Unwritable) -> "Draft":
        return self._replace(result=UnitTranslation.refused(error))


def write_drafts(catalogue: Catalogue, drafts: Sequence[Draft], files: CatalogueFiles) -> list[Draft]:
    """Write the drafts of one file, and return them all. One that could not be written has a reason in its result."""
    outcomes = _checked_together([_checked(draft, catalogue) for draft in drafts], catalogue)
    editor = _Editor(catalogue)
    candidates = [number for number, draft in enumerate(outcomes) if not draft.result.reason]
    for number in find_harmful(candidates, lambda numbers: editor.is_sound([outcomes[k] for k in numbers])):
        outcomes[number] = outcomes[number].refused(BREAKS_THE_FILE)
    numbers = [number for number in candidates if not outcomes[number].result.reason]
    if not numbers:
        return outcomes

    written = [outcomes[number] for number in numbers]
    edits = editor.edits(written)
    changed = editor.read_back(edits)
    origin = written[0].gap.message.original.origin
    saved = _read_again(catalogue, origin, files)
    check_not_read_only(catalogue.file.name)
    make_folder(os.path.dirname(catalogue.file.name) or os.curdir)
    if not catalogue.is_bilingual:
        # The record comes first. If the run is killed between the two, no draft passes for a person's work.
        _record(catalogue, changed)
    _save(saved, edits, like=origin.file.name)
    starts = [editor.entry_of(draft, changed).place.start for draft in written]
    for number, line in zip(numbers, changed.file.lines(starts), strict=True):
        outcomes[number] = outcomes[number]._replace(line=line)
    return outcomes


def _checked(draft: Draft, catalogue: Catalogue) -> Draft:
    """Return a draft, refused if its entry cannot hold it."""
    if draft.result.reason:
        return draft
    message = draft.gap.message
    try:
        check_length(message.original.entry, draft.result.texts)
        if message.entry:
            list(catalogue.replace(message.entry, draft.forms))  # The edits are made only to see if it refuses.
    except Unwritable as error:
        return draft.refused(error)
    return draft


def _checked_together(drafts: Sequence[Draft], catalogue: Catalogue) -> list[Draft]:
    """Return drafts, with each refused that refers to an entry which the file neither has nor gets."""
    new_entries = [_new_entry(draft) for draft in drafts if not (draft.result.reason or draft.gap.message.entry)]
    refusals = catalogue.refusals(new_entries)
    errors = [refusals.get(draft.gap.message.original.entry.key) for draft in drafts]
    return [draft.refused(error) if error else draft for draft, error in zip(drafts, errors, strict=True)]


def _new_entry(draft: Draft) -> NewEntry:
    (original, origin), _, _, after, _ = draft.gap.message
    return NewEntry(original, origin, draft.forms, after)


class _Editor:
    """Tries drafts in a catalogue's text."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._texts = _texts_of(catalogue)

    def edits(self, drafts: Sequence[Draft]) -> list[Edit]:
        edits: list[Edit] = []
        new_entries = []
        for draft in drafts:
            entry = draft.gap.message.entry
            if entry:
                edits += self._catalogue.replace(entry, draft.forms)
            else:
                new_entries.append(_new_entry(draft))
        if new_entries:
            edits += self._catalogue.insert(new_entries)
        return in_order(edits)

    def read_back(self, edits: Sequence[Edit]) -> Catalogue:
        file = self._catalogue.file
        return type(self._catalogue)(file._replace(text=edited(file.text, edits)), self._catalogue.platform)

    def entry_of(self, draft: Draft, changed: Catalogue) -> Entry:
        """Return a draft's entry in the `changed` file. Raise `Unwritable` if it is not there, or still has no text."""
        entry = changed.find(draft.gap.message.original.entry)
        if entry is None or not entry.has_translation:
            raise BREAKS_THE_FILE
        return entry

    def is_sound(self, drafts: Sequence[Draft]) -> bool:
        """Tell whether the file can be read with these drafts, has each of them, and has all its other texts still."""
        try:
            changed = self.read_back(self.edits(drafts))
            lost = self._texts - _texts_of(changed)
            for draft in drafts:
                self.entry_of(draft, changed)
        except (InputError, Unwritable):
            return False
        replaced = Counter[tuple[str, str]]()
        for draft in drafts:
            entry = draft.gap.message.entry
            if entry:
                replaced.update(_named_texts(self._catalogue, entry, draft.gap.forms))
        return not lost - replaced


def _named_texts(catalogue: Catalogue, entry: Entry, forms: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield the name and the text of those of an entry's `forms` that have a text."""
    for form in forms:
        if entry.target.get(form):
            yield catalogue.record_name(entry, form), entry.target[form]


def _texts_of(catalogue: Catalogue) -> Counter[tuple[str, str]]:
    """Return the name and the text of every translation in a file."""
    texts = Counter[tuple[str, str]]()
    for entry in catalogue.entries:
        if entry.has_translation:
            texts.update(_named_texts(catalogue, entry, entry.target))
    return texts


def _read_again(catalogue: Catalogue, origin: Catalogue, files: CatalogueFiles) -> SavedFile:
    """Return a catalogue's file as it is saved. A new one gets the encoding and the line ends of its `origin`."""
    path = catalogue.file.name
    saved = files.read(path, type(catalogue), catalogue.file.language)
    if saved.document.source.text != catalogue.file.text:
        raise _changed_meanwhile(path)
    if saved.data:
        return saved
    saved_origin = files.read(origin.file.name, type(origin))
    byte_order_mark = "\ufeff" if saved_origin.document.saved.startswith("\ufeff") else ""
    document = Document(catalogue.file._replace(text=byte_order_mark), saved.document.format)
    document.line_end = saved_origin.document.line_end
    return SavedFile(document, saved_origin.codec, saved.data)


def _changed_meanwhile(path: str) -> InputError:
    return InputError(f"{path}: it was changed while its drafts were being made, and is left so. Run giati fill again.")


def _record(catalogue: Catalogue, changed: Catalogue) -> None:
    """Record the texts that are new in the `changed` file, and the earlier drafts that nobody has edited."""
    path = catalogue.file.name
    earlier_drafts = drafts_of(path)
    old_texts = _texts_of(catalogue)
    drafts = {
        name: text
        for name, text in _texts_of(changed)
        if (name, text) not in old_texts or is_recorded(earlier_drafts, name, text)
    }
    record_drafts(path, drafts)


def _save(saved: SavedFile, edits: Sequence[Edit], like: str) -> None:
    """Write a file with some edits. A new one gets the permissions of the file that it is `like`."""
    document = saved.document
    path = document.source.name
    text = document.with_edits(edits)
    if text == document.saved:
        return
    data = document.encoded(text, saved.codec)
    if saved.data:
        data = compress_like(data, path, None)
    if bytes_on_disk(path) != saved.data:
        raise _changed_meanwhile(path)
    with atomic_output(path, "wb", like=like) as file:
        file.write(data)
