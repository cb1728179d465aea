"""Putting drafts into a catalogue's text, and making sure that nothing else in it changes."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue, NewEntry, Replacement
from ..catalogues.entry import Entry, Forms
from ..catalogues.translating import check_length
from ..documents.filling import BREAKS_THE_FILE, find_harmful
from ..documents.units import Edit, Unwritable, in_order
from ..errors import InputError
from .catalogue_files import CatalogueFiles
from .gaps import Gap
from .saving import ChangedFile, changed_file
from .trials import NamedText, named_texts, read_back, texts_of

# The reason for which a draft is left out if a person has rejected its text.
REJECTED_BEFORE = "rejected"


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
    # Once it has been tried in its file, each form as it is read back from there.
    read_back: Mapping[str, NamedText] = {}
    # Its line in the file, once it is to be written.
    line: int = 0

    @property
    def catalogue(self) -> Catalogue:
        return self.gap.message.catalogue

    @property
    def is_to_be_written(self) -> bool:
        return not (self.reason or self.doubt)

    @property
    def displaced_forms(self) -> list[str]:
        """The forms in which it changes a text that may be a person's. They are known once it has been read back."""
        old_texts = self.gap.others_texts
        return [form for form, new in self.read_back.items() if old_texts.get(form, new.text) != new.text]

    def refused(self, error: Unwritable) -> "Draft":
        return self._replace(reason=error.reason, detail=error.detail)


class PreparedFile(NamedTuple):
    """A file's `drafts`, each with its line or with why it is left out, and the `file` to save, if it changes."""

    drafts: list[Draft]
    file: ChangedFile | None


def prepare_drafts(
    drafts: Sequence[Draft], files: CatalogueFiles, screen: Callable[[Draft], Draft] = lambda draft: draft
) -> PreparedFile:
    """Make one file ready with its drafts, in all the languages that it holds. Nothing is saved.

    Every draft is first tried in the file, also one that is held back, since only that shows its plain text. `screen`
    then sees each, and may refuse it.
    """
    editor = _Editor(drafts)
    drafts = editor.checked(list(map(_checked_for_length, drafts)), _has_text)
    trial = editor.tried(list(filter(_has_text, drafts)))
    drafts = [screen(trial.with_texts(draft)) if _has_text(draft) else draft for draft in drafts]

    drafts = editor.checked(drafts, _is_to_be_written)
    written = list(filter(_is_to_be_written, drafts))
    if not written:
        return PreparedFile(drafts, None)
    trial = editor.tried(written)
    catalogue = written[0].catalogue
    starts = [trial.entry_of(draft).place.start for draft in written]
    lines = iter(trial.changed[catalogue].file.lines(starts))
    drafts = [draft._replace(line=next(lines)) if draft.is_to_be_written else draft for draft in drafts]
    return PreparedFile(drafts, changed_file(catalogue, trial.edits, written[0].gap.message.original.origin, files))


def _has_text(draft: Draft) -> bool:
    return bool(draft.forms) and not draft.reason


def _is_to_be_written(draft: Draft) -> bool:
    return draft.is_to_be_written


def _checked_for_length(draft: Draft) -> Draft:
    """Return a draft, refused if it is longer than its entry allows."""
    try:
        check_length(draft.gap.message.original.entry, draft.forms.values())
    except Unwritable as error:
        return draft.refused(error)
    return draft


def _checked_in_its_entry(draft: Draft) -> Draft:
    """Return a draft, refused if the entry that the file has for it cannot hold it."""
    entry = draft.gap.message.entry
    try:
        if entry and _has_text(draft):
            list(draft.catalogue.replace(entry, draft.forms))  # The edits are made only to see if it refuses.
    except Unwritable as error:
        return draft.refused(error)
    return draft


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
    """The `edits` of some drafts, and for each of the file's catalogues the `changed` one that it would become."""

    edits: list[Edit]
    changed: dict[Catalogue, Catalogue]

    def entry_of(self, draft: Draft) -> Entry:
        """Return a draft's entry in the changed file. Raise `Unwritable` if it is not there, or still has no text."""
        entry = self.changed[draft.catalogue].find(draft.gap.message.original.entry)
        if entry is None or not entry.has_translation:
            raise BREAKS_THE_FILE
        return entry

    def with_texts(self, draft: Draft) -> Draft:
        """Return a draft with each form that the changed file has for it, and that is not as another wrote it."""
        entry = self.entry_of(draft)
        old_entry = draft.gap.message.entry
        old_texts = old_entry.target if old_entry and old_entry.has_translation else {}
        forms = [form for form, text in entry.target.items() if text and (form in draft.forms or not old_texts)]
        return draft._replace(
            read_back=dict(zip(forms, named_texts(self.changed[draft.catalogue], entry, forms), strict=True))
        )


class _Editor:
    """Tries drafts in the text of one file. The file has one catalogue for each language that it holds."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self._catalogues = list(dict.fromkeys(draft.catalogue for draft in drafts))
        self._texts = texts_of(self._catalogues)
        self._last_trial = _Trial([], {catalogue: catalogue for catalogue in self._catalogues})

    def checked(self, drafts: Sequence[Draft], is_wanted: Callable[[Draft], bool]) -> list[Draft]:
        """Return drafts, with those refused that keep the wanted ones from going into the file together."""
        refusals = self._catalogues[0].refusals(_new_entries(filter(is_wanted, drafts)))
        errors = [refusals.get(draft.gap.message.original.entry.key) for draft in drafts]
        drafts = [draft.refused(error) if error else draft for draft, error in zip(drafts, errors, strict=True)]
        if self._is_sound(list(filter(is_wanted, drafts))):
            return drafts
        drafts = list(map(_checked_in_its_entry, drafts))
        wanted = [number for number, draft in enumerate(drafts) if is_wanted(draft)]
        for number in find_harmful(wanted, lambda numbers: self._is_sound([drafts[k] for k in numbers])):
            drafts[number] = drafts[number].refused(BREAKS_THE_FILE)
        return drafts

    def tried(self, drafts: Sequence[Draft]) -> _Trial:
        """Return what the file would be with these drafts. The last trial is kept, since parsing is slow."""
        edits = self._edits(drafts)
        if edits != self._last_trial.edits:
            first, *others = self._catalogues
            changed = read_back(first, edits)
            in_other_languages = {other: changed.for_language(other.file.language or "") for other in others}
            self._last_trial = _Trial(edits, {first: changed} | in_other_languages)
        return self._last_trial

    def _edits(self, drafts: Sequence[Draft]) -> list[Edit]:
        first = self._catalogues[0]
        edits = list(first.replace_together(_replacements(drafts)))
        for draft in drafts:
            if draft.gap.message.entry and draft.displaced_forms:
                edits += draft.catalogue.keep_in_comment(draft.gap.message.entry, draft.displaced_forms)
        new_entries = _new_entries(drafts)
        if new_entries:
            edits += first.insert(new_entries)
        return in_order(edits)

    def _is_sound(self, drafts: Sequence[Draft]) -> bool:
        """Tell whether the file can be read with these drafts, has each of them, and has all its other texts still."""
        try:
            trial = self.tried(drafts)
            lost = self._texts - texts_of(trial.changed.values())
            for draft in drafts:
                trial.entry_of(draft)
        except (InputError, Unwritable):
            return False
        replaced = Counter[NamedText]()
        for catalogue, entry, forms in _replacements(drafts):
            replaced.update(named_texts(catalogue, entry, forms))
        return not lost - replaced
