"""Finding the recorded texts in a language's files as they now are, and what became of those that are not there.

Between two runs, people edit and delete drafts, rename keys and files, and merge branches. A draft must stay a draft
through all that, and a person's text must never be taken for one that giati may replace. Where the two cannot be told
apart, a text is `SHARED`.
"""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from .texts import DraftState, Place, RecordedText, comparable

# The states of a text that was in its file at the last run, and awaited review.
AWAITING_REVIEW = (DraftState.DRAFT, DraftState.SHARED)


class Slot(NamedTuple):
    """One form of a message in a language's file, which has a `text` or else ""."""

    path: str
    key: str
    # The text that it is to translate, or None if the program no longer has the message.
    source: str | None
    text: str
    # Whether its format has a mark for review, and the mark is not set.
    is_marked_reviewed: bool = False
    # Whether an earlier run took this very text, under this key, for a person's.
    was_a_persons: bool = False

    @property
    def place(self) -> Place:
        return self.path, self.key, comparable(self.text)


class Followed(NamedTuple):
    """The record's `texts` brought up to date, and the unreviewed `drafts` among them by their slots."""

    texts: list[RecordedText]
    drafts: dict[Slot, RecordedText]


def follow_drafts(
    recorded: Sequence[RecordedText],
    slots: Sequence[Slot],
    paths: Collection[str],
    of_other_languages: Iterable[RecordedText] = (),
) -> Followed:
    """Match a language's `recorded` texts with the `slots` of the files at these `paths`.

    `of_other_languages` are drafts that may have come here with a file that was renamed or copied.
    """
    by_place = {text.place: text for text in recorded}
    by_slot = {
        slot: _found_in_place(by_place[slot.place], slot) for slot in slots if slot.text and slot.place in by_place
    }
    found_places = {slot.place for slot in by_slot}
    not_found = [text for place, text in by_place.items() if place not in found_places]

    slots_by_key = {(slot.path, slot.key): slot for slot in slots}
    vanished = [text for text in not_found if _has_no_slot(text, slots_by_key, paths)]
    finder = _MovedDraftFinder(vanished, [*recorded, *of_other_languages])
    for slot in slots:
        is_new = slot.text and slot not in by_slot and not (slot.is_marked_reviewed or slot.was_a_persons)
        moved = finder.draft_in(slot) if is_new else None
        if moved:
            by_slot[slot] = moved

    drafts = {slot: text for slot, text in by_slot.items() if text.state is not DraftState.APPROVED}
    texts = list(by_slot.values())
    for text in not_found:
        if text in finder.moved:
            texts.append(text._replace(state=DraftState.WITHDRAWN))
        elif text.path not in paths:  # This run has not read its file.
            texts.append(text)
        elif text.state is not DraftState.APPROVED:
            its_slot = slots_by_key.get((text.path, text.key))
            texts.append(_gone_from(text, its_slot, has_another_draft=its_slot in drafts))
    return Followed(texts, drafts)


def _found_in_place(text: RecordedText, slot: Slot) -> RecordedText:
    """Return a recorded text that its own slot has."""
    if text.source is None:
        text = text._replace(source=slot.source)
    if slot.is_marked_reviewed:
        return text._replace(state=DraftState.APPROVED)
    if text.state is DraftState.WITHDRAWN:
        # A merge may have brought it back. But for another source, a person may as well have chosen the same words.
        return text._replace(state=DraftState.DRAFT if text.is_of(slot.source) else DraftState.SHARED)
    return text


def _has_no_slot(text: RecordedText, keys: Collection[tuple[str, str]], paths: Collection[str]) -> bool:
    """Tell whether the key or the file of a recorded text is gone, so that it may have been renamed."""
    if not os.path.exists(text.path):
        return True
    return text.path in paths and (text.path, text.key) not in keys


def _gone_from(text: RecordedText, slot: Slot | None, *, has_another_draft: bool) -> RecordedText:
    """Return a recorded text that its `slot` no longer has. If a person deleted or edited it, it is rejected."""
    if text.state not in AWAITING_REVIEW:
        return text
    if slot is None or has_another_draft or not os.path.exists(text.path):
        return text._replace(state=DraftState.WITHDRAWN)
    if text.source is None:
        text = text._replace(source=slot.source)
    return text._replace(state=DraftState.REJECTED if text.is_of(slot.source) else DraftState.WITHDRAWN)


class _MovedDraftFinder:
    """Tells whether a text that is new in its slot is a draft from elsewhere.

    `vanished` are the recorded texts whose key or file is gone, and `originals` are all that could have been copied.
    """

    def __init__(self, vanished: Iterable[RecordedText], originals: Iterable[RecordedText]) -> None:
        self._vanished = defaultdict[str, list[RecordedText]](list)
        for text in vanished:
            if text.state in AWAITING_REVIEW:
                self._vanished[comparable(text.text)].append(text)
        self._originals = {
            (text.key, comparable(text.text)): text for text in originals if text.state in AWAITING_REVIEW
        }
        self.moved: set[RecordedText] = set()

    def draft_in(self, slot: Slot) -> RecordedText | None:
        """Return the draft that a slot has got by a renaming or a copy, or None if its text is a person's."""
        wording = comparable(slot.text)
        candidates = self._vanished.get(wording, [])
        for text in candidates:
            if text.key == slot.key or text.is_of(slot.source):
                self.moved.add(text)
                return _moved_to(slot, text)
        original = self._originals.get((slot.key, wording))
        if original and not os.path.exists(original.path):  # Its file has been renamed for another language.
            return _moved_to(slot, original)
        if candidates:
            return _moved_to(slot, candidates[0])._replace(state=DraftState.SHARED)
        # The older kind of record does not know people's texts, of which this may be one that a draft only repeats.
        if original and original.source is not None:
            return _moved_to(slot, original)._replace(state=DraftState.SHARED)
        return None


def _moved_to(slot: Slot, text: RecordedText) -> RecordedText:
    return text._replace(path=slot.path, key=slot.key, source=text.source or slot.source)
