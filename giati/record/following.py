"""Finding the recorded texts in a language's files as they now are, and what became of those that are not there.

Between two runs, people edit and delete drafts, rename keys and files, and merge branches. A draft must stay a draft
through all that, and a person's text must never be taken for one that giati may replace. Where the two cannot be told
apart, a text is `UNCERTAIN`, so that it is neither learnt from nor replaced.

| A recorded text | Becomes |
|---|---|
| Is in its place, and its format's mark for review is gone | APPROVED |
| Is in its place, with other blanks that no tool would have put there | UNCERTAIN |
| Was WITHDRAWN, and is back in its place | DRAFT if its source is the same, else UNCERTAIN |
| Has left its place, and is in a new one with the same key or the same source | What it was, in the new place |
| Is repeated in a new place in any other way | UNCERTAIN there |
| Has been deleted or edited, while its source is the same | REJECTED |
| Is gone for another reason | WITHDRAWN |
"""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from .texts import DraftState, Place, RecordedText, comparable

# The states of a text that was in its file at the last run, and awaited review.
_AWAITING_REVIEW = (DraftState.DRAFT, DraftState.UNCERTAIN)


class Slot(NamedTuple):
    """One form of a message in a language's file, which has a `text` or else ""."""

    path: str
    key: str
    # The text that it is to translate, or None if the program no longer has the message.
    source: str | None
    text: str
    # Whether the file itself says that the text is reviewed: its format has a mark for review, which is not set.
    is_marked_reviewed: bool = False
    # Whether the record says that the text is a person's, since an earlier run found it there.
    was_a_persons: bool = False
    # Whether tools may wrap its text anew, as they do in XML.
    may_be_wrapped: bool = False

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
    of_other_languages: Sequence[RecordedText] = (),
) -> Followed:
    """Match a language's `recorded` texts with the `slots` of the files at these `paths`.

    `of_other_languages` are drafts that may have come here with a file that was renamed or copied.
    """
    if not recorded and not of_other_languages:
        return Followed([], {})
    by_place = {text.place: text for text in recorded}
    in_place = [slot for slot in slots if slot.text and slot.place in by_place]
    by_slot = {slot: _found_in_place(by_place[slot.place], slot) for slot in in_place}
    not_found = [by_place[place] for place in sorted(by_place.keys() - {slot.place for slot in in_place})]

    slots_by_key = {(slot.path, slot.key): slot for slot in slots}
    departed = _departed_texts(not_found, of_other_languages, slots_by_key, paths)
    finder = _MovedDraftFinder([*recorded, *of_other_languages], departed)
    by_slot |= finder.drafts_in(slot for slot in slots if slot not in by_slot)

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


def _departed_texts(
    not_found: Iterable[RecordedText],
    of_other_languages: Iterable[RecordedText],
    slots_by_key: Mapping[tuple[str, str], Slot],
    paths: Collection[str],
) -> set[RecordedText]:
    """Return the texts that have left their places, and so may be in others."""
    departed = {text for text in not_found if _has_departed(text, slots_by_key.get((text.path, text.key)), paths)}
    return departed | {text for text in of_other_languages if not os.path.exists(text.path)}


def _found_in_place(text: RecordedText, slot: Slot) -> RecordedText:
    """Return a recorded text that its own slot has."""
    if text.source is None:
        text = text._replace(source=slot.source)
    if slot.is_marked_reviewed:
        return text._replace(state=DraftState.APPROVED)
    if text.state is DraftState.WITHDRAWN:
        # A merge may have brought it back. But for another source, a person may as well have chosen the same words.
        text = text._replace(state=DraftState.DRAFT if text.is_of(slot.source) else DraftState.UNCERTAIN)
    has_other_blanks = text.text != slot.text and text.text.split() == slot.text.split()
    if text.state is DraftState.DRAFT and has_other_blanks and not slot.may_be_wrapped:
        return text._replace(state=DraftState.UNCERTAIN)
    return text


def _has_departed(text: RecordedText, slot: Slot | None, paths: Collection[str]) -> bool:
    """Tell whether a text that is not in its `slot` may have gone elsewhere. It has not if a person edited it there."""
    if not os.path.exists(text.path):
        return True
    was_edited = slot is not None and bool(slot.text) and text.is_of(slot.source)
    return text.path in paths and not was_edited


def _gone_from(text: RecordedText, slot: Slot | None, *, has_another_draft: bool) -> RecordedText:
    """Return a recorded text that its `slot` no longer has. If a person deleted or edited it, it is rejected."""
    if text.state not in _AWAITING_REVIEW:
        return text
    if slot is None or has_another_draft or not os.path.exists(text.path):
        return text._replace(state=DraftState.WITHDRAWN)
    if text.source is None:
        text = text._replace(source=slot.source)
    return text._replace(state=DraftState.REJECTED if text.is_of(slot.source) else DraftState.WITHDRAWN)


class _MovedDraftFinder:
    """Tells whether a text that is new in its slot is one of giati's `texts`. The `departed` have left their places."""

    def __init__(self, texts: Iterable[RecordedText], departed: Collection[RecordedText]) -> None:
        self._departed = {text for text in departed if text.state in _AWAITING_REVIEW}
        self._by_wording = defaultdict[str, list[RecordedText]](list)
        for text in texts:
            if text.state in (*_AWAITING_REVIEW, DraftState.WITHDRAWN):
                self._by_wording[comparable(text.text)].append(text)
        # The departed texts that have been found again.
        self.moved: set[RecordedText] = set()

    def drafts_in(self, slots: Iterable[Slot]) -> dict[Slot, RecordedText]:
        """Return the drafts that some slots have got. One whose text is known to be a person's has none."""
        drafts = {}
        for slot in slots:
            is_new = slot.text and not (slot.is_marked_reviewed or slot.was_a_persons)
            draft = self._draft_in(slot) if is_new else None
            if draft:
                drafts[slot] = draft
        return drafts

    def _draft_in(self, slot: Slot) -> RecordedText | None:
        """Return the draft that a slot has got by a renaming, a copy or a merge, or None if its text is a person's."""
        same_wording = self._by_wording.get(comparable(slot.text), [])
        related = [text for text in same_wording if text.key == slot.key or text.is_of(slot.source)]
        departed = [text for text in (*related, *same_wording) if text in self._departed]
        if departed:
            self.moved.add(departed[0])
            draft = _moved_to(slot, departed[0])
            return draft if departed[0] in related else draft._replace(state=DraftState.UNCERTAIN)
        # The older kind of record has no sources. Nor does it know people's texts, which a draft may only repeat.
        repeated = [text for text in related if text.source is not None]
        return _moved_to(slot, repeated[0])._replace(state=DraftState.UNCERTAIN) if repeated else None


def _moved_to(slot: Slot, text: RecordedText) -> RecordedText:
    return text._replace(path=slot.path, key=slot.key, source=text.source or slot.source)
