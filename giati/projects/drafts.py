"""Writing drafts into a catalogue, and making sure that nothing else in it changes."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue, NewEntry, Replacement
from ..catalogues.entry import Entry, Forms
from ..catalogues.record import drafts_of, is_recorded, record_drafts
from ..catalogues.translating import check_length
from ..documents.filling import BREAKS_THE_FILE, find_harmful
from ..documents.units import Edit, Unwritable, edited, in_order
from ..errors import InputError
from ..system.files import make_folder
from .catalogue_files import CatalogueFiles
from .gaps import Gap
from .saving import changed_file


class Draft(NamedTuple):
    """A gap with what the translator made of it."""

    language: str
    gap: Gap
    # The text of each form that the gap lacks, spelt as its file must have it.
    forms: Forms
    # The lowest confidence of its forms, and how they fell short.
    confidence: float = 1.0
    unmet: Sequence[str] = ()
    # Why it is held back for a person to look at, in words for that person. It is "" if it is sure enough to write.
    doubt: str = ""
    # The words of its source that are not known, if those are why it is held back.
    unknown_words: Sequence[str] = ()
    # Why there is no text that could be written, in a few words and in full. Both are "" if there is one.
    reason: str = ""
    detail: str = ""
    # Its line in the file, once it is written.
    line: int = 0

    @property
    def catalogue(self) -> Catalogue:
        return self.gap.message.catalogue

    def refused(self, error: Unwritable) -> "Draft":
        return self._replace(reason=error.reason, detail=error.detail)


def write_drafts(drafts: Sequence[Draft], files: CatalogueFiles) -> list[Draft]:
    """Write the drafts of one file, in all the languages that it holds. Return them, each with its line or a reason."""
    editor = _Editor(drafts)
    outcomes = _checked_together([_checked_for_length(draft) for draft in drafts])
    if not editor.is_sound(_unrefused(outcomes)):
        outcomes = _without_harmful([_checked_in_its_entry(draft) for draft in outcomes], editor)
    written = _unrefused(outcomes)
    if not written:
        return outcomes

    catalogue = written[0].catalogue
    trial = editor.tried(written)
    file = changed_file(catalogue, trial.edits, written[0].gap.message.original.origin, files)
    if file and not catalogue.is_bilingual:
        # The record comes first. If the run is killed between the two, no draft passes for a person's work.
        make_folder(os.path.dirname(catalogue.file.name) or os.curdir)
        _record(catalogue, trial.changed[catalogue])
    if file:
        file.save()
    starts = [trial.entry_of(draft).place.start for draft in written]
    lines = iter(trial.changed[catalogue].file.lines(starts))
    return [draft if draft.reason else draft._replace(line=next(lines)) for draft in outcomes]


def _unrefused(drafts: Iterable[Draft]) -> list[Draft]:
    return [draft for draft in drafts if not draft.reason]


def _checked_for_length(draft: Draft) -> Draft:
    """Return a draft, refused if it is longer than its entry allows."""
    try:
        if not draft.reason:
            check_length(draft.gap.message.original.entry, draft.forms.values())
    except Unwritable as error:
        return draft.refused(error)
    return draft


def _checked_in_its_entry(draft: Draft) -> Draft:
    """Return a draft, refused if the entry that the file has for it cannot hold it."""
    entry = draft.gap.message.entry
    try:
        if entry and not draft.reason:
            list(draft.catalogue.replace(entry, draft.forms))  # The edits are made only to see if it refuses.
    except Unwritable as error:
        return draft.refused(error)
    return draft


def _checked_together(drafts: Sequence[Draft]) -> list[Draft]:
    """Return drafts, with each refused that refers to an entry which the file neither has nor gets."""
    refusals = drafts[0].catalogue.refusals(_new_entries(_unrefused(drafts)))
    errors = [refusals.get(draft.gap.message.original.entry.key) for draft in drafts]
    return [draft.refused(error) if error else draft for draft, error in zip(drafts, errors, strict=True)]


def _without_harmful(drafts: Sequence[Draft], editor: "_Editor") -> list[Draft]:
    """Return drafts, with those refused that keep the file from reading back."""
    candidates = [number for number, draft in enumerate(drafts) if not draft.reason]
    harmful = set(find_harmful(candidates, lambda numbers: editor.is_sound([drafts[number] for number in numbers])))
    return [draft.refused(BREAKS_THE_FILE) if number in harmful else draft for number, draft in enumerate(drafts)]


def _new_entries(drafts: Iterable[Draft]) -> list[NewEntry]:
    """Return the entries that must be added to the file for some drafts."""
    new_entries = []
    for draft in drafts:
        (original, origin), _, entry, after, _ = draft.gap.message
        if entry is None:
            new_entries.append(NewEntry(original, origin, draft.forms, after))
    return new_entries


def _replacements(drafts: Iterable[Draft]) -> list[Replacement]:
    """Return what some drafts change in the entries that the file has."""
    return [
        Replacement(draft.catalogue, draft.gap.message.entry, draft.forms)
        for draft in drafts
        if draft.gap.message.entry
    ]


class _Trial(NamedTuple):
    """Some `drafts`, their `edits`, and for each of the file's catalogues the `changed` one that it would become."""

    drafts: Sequence[Draft]
    edits: list[Edit]
    changed: dict[Catalogue, Catalogue]

    def entry_of(self, draft: Draft) -> Entry:
        """Return a draft's entry in the changed file. Raise `Unwritable` if it is not there, or still has no text."""
        entry = self.changed[draft.catalogue].find(draft.gap.message.original.entry)
        if entry is None or not entry.has_translation:
            raise BREAKS_THE_FILE
        return entry


class _Editor:
    """Tries drafts in the text of one file. The file has one catalogue for each language that it holds."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self._catalogues = list(dict.fromkeys(draft.catalogue for draft in drafts))
        self._texts = _texts_of(self._catalogues)
        self._last_trial: _Trial | None = None

    def tried(self, drafts: Sequence[Draft]) -> _Trial:
        """Return what the file would be with these drafts. The last trial is kept, since parsing is slow."""
        if self._last_trial is None or self._last_trial.drafts != drafts:
            first = self._catalogues[0]
            edits = list(first.replace_together(_replacements(drafts)))
            new_entries = _new_entries(drafts)
            if new_entries:
                edits += first.insert(new_entries)
            edits = in_order(edits)
            self._last_trial = _Trial(drafts, edits, self._read_back(edits))
        return self._last_trial

    def _read_back(self, edits: Sequence[Edit]) -> dict[Catalogue, Catalogue]:
        first, *others = self._catalogues
        changed = type(first)(first.file._replace(text=edited(first.file.text, edits)), first.platform)
        return {first: changed} | {other: changed.for_language(other.file.language or "") for other in others}

    def is_sound(self, drafts: Sequence[Draft]) -> bool:
        """Tell whether the file can be read with these drafts, has each of them, and has all its other texts still."""
        try:
            trial = self.tried(drafts)
            lost = self._texts - _texts_of(trial.changed.values())
            for draft in drafts:
                trial.entry_of(draft)
        except (InputError, Unwritable):
            return False
        replaced = Counter[_NamedText]()
        for catalogue, entry, forms in _replacements(drafts):
            replaced.update(_named_texts(catalogue, entry, forms))
        return not lost - replaced


class _NamedText(NamedTuple):
    """One form of a translation, as a file has it."""

    language: str | None
    name: str
    text: str


def _named_texts(catalogue: Catalogue, entry: Entry, forms: Iterable[str]) -> Iterator[_NamedText]:
    """Yield those of an entry's `forms` that have a text."""
    for form in forms:
        if entry.target.get(form):
            yield _NamedText(catalogue.file.language, catalogue.record_name(entry, form), entry.target[form])


def _texts_of(catalogues: Iterable[Catalogue]) -> Counter[_NamedText]:
    """Return every translation in some catalogues."""
    texts = Counter[_NamedText]()
    for catalogue in catalogues:
        for entry in catalogue.entries:
            if entry.has_translation:
                texts.update(_named_texts(catalogue, entry, entry.target))
    return texts


def _record(catalogue: Catalogue, changed: Catalogue) -> None:
    """Record the texts that are new in the `changed` file, and the earlier drafts that nobody has edited."""
    path = catalogue.file.name
    earlier_drafts = drafts_of(path)
    old_texts = _texts_of([catalogue])
    drafts = {
        named.name: named.text
        for named in _texts_of([changed])
        if named not in old_texts or is_recorded(earlier_drafts, named.name, named.text)
    }
    record_drafts(path, drafts)
