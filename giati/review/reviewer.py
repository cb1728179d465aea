"""Carrying out a person's decisions. Each is saved at once, so a review may stop at any point."""

import contextlib
from collections.abc import Iterator, Sequence

from ..catalogues.catalogue import Removal
from ..catalogues.entry import Forms
from ..documents.units import Unwritable
from ..errors import InputError
from ..projects.drafts import Draft, prepare_drafts
from ..projects.gaps import Gap, messages_for
from ..projects.history import LanguageHistory, TrackedMessage
from ..projects.languages import ProjectLanguages
from ..projects.revising import clear_mark, remove_translations
from ..record.following import Slot
from ..record.texts import DraftState, RecordedText
from .items import ItemKind, ReviewItem, items_of
from .typed_text import spell_typed


class Reviewer:
    """Lists a project's items and decides on them. A decision that cannot be carried out raises InputError."""

    def __init__(self, project: ProjectLanguages) -> None:
        self._project = project

    def items(self, language: str) -> list[ReviewItem]:
        """Return what there is to review in a language."""
        return self._items_in(self._project.history(language))

    def _items_in(self, history: LanguageHistory) -> list[ReviewItem]:
        return items_of(history, self._project.gaps(history), self._project.record.held_back(history.language))

    def approve(self, item: ReviewItem) -> None:
        """Make an item's text a person's work. One that was held back is written."""
        with self._deciding(item) as current:
            if not current.has_text:
                raise Unwritable("without a draft", "it has no draft to approve. Edit it instead")
            if current.kind is ItemKind.HELD_BACK:
                self._write(current, {form: text.spelt or text.text for form, text in current.recorded.items()})
            self._mark_approved(current)

    def edit(self, item: ReviewItem, typed: Forms) -> None:
        """Write the texts that a person has `typed` for some of an item's forms, and approve it with them."""
        with self._deciding(item) as current:
            forms = {}
            if current.kind is ItemKind.HELD_BACK:
                forms = {form: text.spelt or text.text for form, text in current.recorded.items()}
            for form, message in messages_for(current.message, list(typed)).items():
                forms[form] = spell_typed(message, typed[form])
            self._write(current, forms)
            self._mark_approved(current)

    def reject(self, item: ReviewItem) -> None:
        """Take an item's text out of its file, and keep it from being drafted again.

        If giati made some of its forms, only those go. Else all do, as of a stale or a fuzzy translation.
        """
        with self._deciding(item) as current:
            forms = [form for form in current.recorded or current.texts if current.texts[form]]
            history = self._project.history(item.language)
            tracked = _tracked_in(history, current)
            rejected = [_as_rejected(current, tracked.slots[form], form) for form in forms]
            history.save(rejected=rejected)
            if current.kind is not ItemKind.HELD_BACK:
                self._remove(current, forms)
                kept = [slot for form, slot in tracked.slots.items() if slot.text and form not in forms]
                if kept and all(slot.was_a_persons for slot in kept):  # It was marked only for giati's forms.
                    self._clear_mark(current)
            self._forget_held_back(current)

    @contextlib.contextmanager
    def _deciding(self, item: ReviewItem) -> Iterator[ReviewItem]:
        """Lock the project, and give the block an item as it now is. Another run may have changed it meanwhile."""
        with self._project.locked():
            history = self._project.history(item.language)
            key = item.message.original.entry.key
            same_keys = (other for other in self._items_in(history) if other.message.original.entry.key == key)
            current = next((other for other in same_keys if other.id == item.id), None)
            if current is None:
                raise InputError(f"{item.file}: {item.key!r} has changed since it was listed, and is left as it is.")
            history.save()
            try:
                yield current
            except Unwritable as error:
                raise InputError(f"{item.file}: {item.key!r} is left as it is, since {error.detail}.") from None

    def _write(self, item: ReviewItem, forms: Forms) -> None:
        gap = Gap(item.message, messages_for(item.message, list(forms)))
        (draft,), file = prepare_drafts([Draft(item.language, gap, forms)], self._project.files)
        if draft.reason:
            raise Unwritable(draft.reason, draft.detail)
        if file:
            file.save()
            self._project.note_change(file.path)

    def _remove(self, item: ReviewItem, forms: Sequence[str]) -> None:
        (_, origin), catalogue, entry, _, _ = item.message
        if not entry or not remove_translations(catalogue, [Removal(entry, forms, origin)], self._project.files):
            raise Unwritable("in use", "it cannot be taken out of its file safely. Edit it instead")
        self._project.note_change(item.file)

    def _clear_mark(self, item: ReviewItem) -> None:
        _, catalogue, entry, _, _ = _tracked_in(self._project.history(item.language), item).message
        if entry and clear_mark(catalogue, entry, self._project.files):
            self._project.note_change(item.file)

    def _mark_approved(self, item: ReviewItem) -> None:
        """Approve whatever an item's entry now holds, in its file and in the record."""
        if item.message.catalogue.is_bilingual:
            self._clear_mark(item)
        history = self._project.history(item.language)
        history.save(approved={slot.place for slot in _tracked_in(history, item).slots.values() if slot.text})
        self._forget_held_back(item)

    def _forget_held_back(self, item: ReviewItem) -> None:
        record = self._project.record
        decided = set(item.recorded.values())
        record.save_held_back(item.language, [text for text in record.held_back(item.language) if text not in decided])


def _as_rejected(item: ReviewItem, slot: Slot, form: str) -> RecordedText:
    """Return the line that records one form of an item as rejected."""
    if form in item.recorded:
        return item.recorded[form]._replace(state=DraftState.REJECTED, spelt="")
    return RecordedText(slot.path, slot.key, slot.source, slot.text, DraftState.REJECTED)


def _tracked_in(history: LanguageHistory, item: ReviewItem) -> TrackedMessage:
    """Return an item's message as a later history has it."""
    wanted = item.file, item.message.original.entry.key
    for tracked in history.messages:
        if (tracked.message.catalogue.file.name, tracked.message.original.entry.key) == wanted:
            return tracked
    raise Unwritable("gone", "its file can no longer be read")
