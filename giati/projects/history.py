"""Who wrote each translation of one language, and whether its source has changed since.

This joins the language's files, as they now are, with what the record remembers of them. It changes no catalogue.
"""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue, Removal
from ..catalogues.entry import Entry, EntryState
from ..record.folders import real_path
from ..record.following import Slot, follow_drafts
from ..record.record import Record
from ..record.texts import DraftState, Place, RecordedText
from .messages import ProgramMessage


class TrackedMessage(NamedTuple):
    """A message of the program, with what is known of its translation's past."""

    message: ProgramMessage
    # The slot of each form that it has or needs.
    slots: Mapping[str, Slot]
    # The recorded draft of each form that has one which awaits review.
    drafts: Mapping[str, RecordedText]
    # Whether a text that giati may not replace was made for an earlier source.
    is_stale: bool = False

    @property
    def replaceable_forms(self) -> list[str]:
        """The forms whose text is surely giati's own."""
        return [form for form, draft in self.drafts.items() if draft.state is DraftState.DRAFT]

    @property
    def outdated_forms(self) -> list[str]:
        """Those of them whose source has changed."""
        return [form for form in self.replaceable_forms if not self.drafts[form].is_of(self.slots[form].source)]

    @property
    def unwanted_forms(self) -> list[str]:
        """The forms to take out. An outdated list or plural goes whole, unless a person has written some of it."""
        is_all_drafted = len(self.replaceable_forms) == len(_forms_with_text(self.message.entry))
        return self.replaceable_forms if self.outdated_forms and is_all_drafted else self.outdated_forms

    @property
    def awaits_review(self) -> bool:
        entry = self.message.entry
        is_marked = entry is not None and entry.state is EntryState.FOR_REVIEW and entry.has_translation
        return is_marked or bool(self.drafts)


class _SurplusEntry(NamedTuple):
    """An entry of a catalogue, with the slots of those of its forms that the program no longer has."""

    catalogue: Catalogue
    entry: Entry
    slots: Mapping[str, Slot]


class LanguageHistory:
    """One language's messages, matched with its record. `bundles` has those of each bundle that could be read."""

    def __init__(self, language: str, bundles: Sequence[Sequence[ProgramMessage]], record: Record) -> None:
        self.language = language
        self._record = record
        messages = [message for bundle in bundles for message in bundle]
        catalogues = {message.catalogue for message in messages}
        self._paths = {catalogue: real_path(catalogue.file.name) for catalogue in catalogues}
        self._read_paths = set(self._paths.values())
        slots_by_message = [self._slots_of(message) for message in messages]
        slots = [slot for message_slots in slots_by_message for slot in message_slots.values()]
        surplus = list(self._surplus_entries(slots))
        slots += [slot for entry in surplus for slot in entry.slots.values()]

        self._seen = record.seen_sources(language, self._read_paths, slots)
        slots_by_message = list(map(self._with_authors, slots_by_message))
        self._surplus = [entry._replace(slots=self._with_authors(entry.slots)) for entry in surplus]
        self._surplus_slots = [slot for entry in self._surplus for slot in entry.slots.values()]
        slots = [*(slot for message_slots in slots_by_message for slot in message_slots.values()), *self._surplus_slots]

        elsewhere = record.drafts_from_elsewhere(language)
        self._texts, self._drafts = follow_drafts(record.drafts(language), slots, self._read_paths, elsewhere)
        self.messages = list(map(self._tracked, messages, slots_by_message))
        in_order = iter(self.messages)
        self.bundles = [[next(in_order) for _ in bundle] for bundle in bundles]

    def _slots_of(self, message: ProgramMessage) -> dict[str, Slot]:
        (original, _), catalogue, entry, _, _ = message
        present = _forms_with_text(entry)
        slots = {}
        for form in dict.fromkeys([*catalogue.forms_wanted(original), *present]):
            source = message.source_of(form)
            if entry and form in present:
                slots[form] = self._slot_with_text(catalogue, entry, form, source)
            else:
                slots[form] = Slot(self._paths[catalogue], catalogue.record_name(original, form), source, "")
        return slots

    def _slot_with_text(self, catalogue: Catalogue, entry: Entry, form: str, source: str | None) -> Slot:
        is_marked_reviewed = catalogue.is_bilingual and entry.state is EntryState.UNMARKED
        key = catalogue.record_name(entry, form)
        is_xml = catalogue.file.text.startswith("<")
        return Slot(self._paths[catalogue], key, source, entry.target[form], is_marked_reviewed, may_be_wrapped=is_xml)

    def _with_authors(self, slots: Mapping[str, Slot]) -> dict[str, Slot]:
        """Return slots, with those marked whose text an earlier run took for a person's."""
        return {form: slot._replace(was_a_persons=self._seen.has(slot)) for form, slot in slots.items()}

    def _surplus_entries(self, slots_of_messages: Sequence[Slot]) -> Iterator[_SurplusEntry]:
        """Yield the translations that no message of the program uses. A bilingual file's own tools remove those."""
        used = {(slot.path, slot.key) for slot in slots_of_messages}
        for catalogue, path in self._paths.items():
            if catalogue.is_bilingual:
                continue
            for entry in catalogue.entries:
                forms = [
                    form for form in _forms_with_text(entry) if (path, catalogue.record_name(entry, form)) not in used
                ]
                if forms:
                    slots = {form: self._slot_with_text(catalogue, entry, form, None) for form in forms}
                    yield _SurplusEntry(catalogue, entry, slots)

    def _tracked(self, message: ProgramMessage, slots: Mapping[str, Slot]) -> TrackedMessage:
        drafts = {form: self._drafts[slot] for form, slot in slots.items() if slot in self._drafts}
        is_stale = False
        for form, slot in slots.items():
            if form in drafts:
                is_stale |= drafts[form].state is not DraftState.DRAFT and not drafts[form].is_of(slot.source)
            elif slot.was_a_persons and (drafts or _is_finished(message.entry)):
                is_stale |= self._seen.is_stale(slot)
        return TrackedMessage(message, slots, drafts, is_stale)

    def unwanted_drafts(self) -> dict[Catalogue, list[Removal]]:
        """Return by file giati's own drafts whose source has changed, or whose message is gone."""
        removals = defaultdict(list)
        for tracked in self.messages:
            (_, origin), catalogue, entry, _, _ = tracked.message
            if entry and tracked.outdated_forms:
                removals[catalogue].append(Removal(entry, tracked.unwanted_forms, origin))
        for catalogue, entry, slots in self._surplus:
            drafts = {form: self._drafts[slot] for form, slot in slots.items() if slot in self._drafts}
            forms = [form for form, draft in drafts.items() if draft.state is DraftState.DRAFT]
            if forms:
                removals[catalogue].append(Removal(entry, forms))
        return removals

    def save(self, *, approved: Collection[Place] = (), rejected: Sequence[RecordedText] = ()) -> None:
        """Bring the record up to date with the files, and with what a reviewer has just `approved` or `rejected`."""
        states = dict.fromkeys(self._going_with_others(), DraftState.WITHDRAWN)
        states |= dict.fromkeys(approved, DraftState.APPROVED)
        texts = [text._replace(state=states.get(text.place, text.state)) for text in self._texts]
        self._record.save_drafts(self.language, [*rejected, *texts])
        translations = [slot for slot in self._surplus_slots if slot not in self._drafts]
        for tracked in self.messages:
            slots = _slots_to_remember(tracked)
            translations += [slot for slot in slots if slot not in self._drafts or slot.place in approved]
        self._seen.save(translations, approved)

    def _going_with_others(self) -> Iterator[Place]:
        """Yield the drafts that are taken out only with an outdated form. Their absence will be no rejection."""
        for tracked in self.messages:
            for form in set(tracked.unwanted_forms).difference(tracked.outdated_forms):
                yield tracked.drafts[form].place

    def held_back_elsewhere(self) -> list[RecordedText]:
        """Return the language's held-back drafts for another part of the repository, which this run has not read."""
        texts = self._record.held_back(self.language)
        return [text for text in texts if text.path not in self._read_paths and os.path.exists(text.path)]


def _forms_with_text(entry: Entry | None) -> list[str]:
    if entry is None or not entry.has_translation:
        return []
    return [form for form, text in entry.target.items() if text]


def _is_finished(entry: Entry | None) -> bool:
    return entry is not None and entry.state is EntryState.UNMARKED


def _slots_to_remember(tracked: TrackedMessage) -> list[Slot]:
    """Return the slots of a message that the record of sources is to have, if their texts are people's."""
    (original, _), catalogue, entry, _, _ = tracked.message
    slots = [slot for slot in tracked.slots.values() if slot.text]
    if not _is_finished(entry):
        # If it is marked only because giati has completed it, the person's forms are still theirs.
        return [slot for slot in slots if slot.was_a_persons] if tracked.drafts else []
    # In PO and the like a source is a part of its key, so a new source makes a new entry and nothing can go stale.
    is_keyed_by_source = catalogue.is_bilingual and not set(original.source.values()).isdisjoint(original.key)
    is_complete = len(slots) == len(tracked.slots)
    return [] if is_keyed_by_source and is_complete else slots
