"""Saving drafts and their record in such an order that a draft never passes for a person's work.

Each text is recorded before its file is saved, as one that is not in the file. Afterwards it is recorded as a draft.
So if the run is killed in between, the next one knows the text if it is there, and does not take it for a rejected one
if it is not.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..documents.units import Unwritable
from ..errors import GiatiError
from ..projects.drafts import REJECTED_BEFORE, Draft, PreparedFile, prepare_drafts
from ..projects.history import LanguageHistory
from ..projects.languages import ProjectLanguages
from ..record.folders import real_path
from ..record.texts import DraftState, RecordedText, comparable

_REJECTED = Unwritable(REJECTED_BEFORE, "")
_UNSAVED = Unwritable("in a file that could not be saved", "")


class DraftWriter:
    """Writes drafts into a project, whose lock the caller holds. An error in one file does not stop the others."""

    def __init__(self, project: ProjectLanguages) -> None:
        self._project = project
        # For each language, what its rejected texts are known by, and the held-back texts that its record is to have.
        self._rejections: dict[str, set[tuple[str, ...]]] = {}
        self._held_back: dict[str, list[RecordedText]] = {}

    def start_language(self, history: LanguageHistory) -> None:
        """Get ready for a language's drafts. Those that are held back will replace the last run's."""
        rejected = self._project.record.rejected(history.language)
        self._rejections[history.language] = {mark for text in rejected for mark in _marks_of(text)}
        self._held_back[history.language] = history.held_back_elsewhere()

    def write(self, drafts: Sequence[Draft]) -> list[Draft]:
        """Write those of some drafts that are sure, and return them all, each with its line or why it is left out."""
        drafts_by_path = defaultdict(list)
        for draft in drafts:
            drafts_by_path[draft.catalogue.file.name].append(draft)
        prepared = list(map(self._prepared, drafts_by_path.values()))
        self._record([draft for file in prepared for draft in file.drafts], is_saved=False)
        outcomes = [draft for file in prepared for draft in self._saved(file)]
        self._record(outcomes, is_saved=True)
        for draft in outcomes:
            self._held_back[draft.language] += _held_back_texts(draft)
        for language in {draft.language for draft in outcomes}:
            self._project.record.save_held_back(language, self._held_back[language])
        return outcomes

    def _prepared(self, drafts: Sequence[Draft]) -> PreparedFile:
        try:
            return prepare_drafts(drafts, self._project.files, self._unless_rejected)
        except GiatiError as error:
            self._project.note_error(error)
            return PreparedFile([draft.refused(_UNSAVED) for draft in drafts], None)

    def _saved(self, prepared: PreparedFile) -> list[Draft]:
        """Save a file, and return its drafts."""
        if prepared.file is None:
            return prepared.drafts
        try:
            prepared.file.save()
        except GiatiError as error:
            self._project.note_error(error)
            return [draft.refused(_UNSAVED) for draft in prepared.drafts]
        self._project.note_change(prepared.file.path)
        return prepared.drafts

    def _unless_rejected(self, draft: Draft) -> Draft:
        """Return a draft, refused if a person has rejected one of its texts, for its source or under its key."""
        marks = {mark for text in _recorded_texts(draft, DraftState.DRAFT) for mark in _marks_of(text)}
        return draft.refused(_REJECTED) if marks & self._rejections[draft.language] else draft

    def _record(self, drafts: Iterable[Draft], *, is_saved: bool) -> None:
        """Record the drafts that go into their files. Once those are saved, what they replace is withdrawn."""
        drafts_by_language = defaultdict(list)
        for draft in drafts:
            if draft.is_to_be_written:
                drafts_by_language[draft.language].append(draft)
        for language, written in drafts_by_language.items():
            new_texts = [text for draft in written for text in _recorded_texts(draft, _state_of(draft, is_saved))]
            old_texts = self._project.record.drafts(language)
            if is_saved:
                old_texts = _without_replaced(old_texts, new_texts)
            self._project.record.save_drafts(language, [*new_texts, *old_texts])


def _marks_of(text: RecordedText) -> tuple[tuple[str, ...], ...]:
    """Return the two things by which a text is known again: its place, and its wording with its source."""
    return text.place, (comparable(text.source or ""), comparable(text.text))


def _state_of(draft: Draft, is_saved: bool) -> DraftState:
    """Return the state to record. A draft that drew on an earlier translation, or equals one, has a person's words."""
    if not is_saved:
        return DraftState.WITHDRAWN
    draws_on_earlier = any(message.previous for message in draft.gap.forms.values())
    equals_earlier = len(draft.displaced_forms) < len(draft.gap.others_texts)
    return DraftState.UNCERTAIN if draws_on_earlier or equals_earlier else DraftState.DRAFT


def _without_replaced(old_texts: Iterable[RecordedText], new_texts: Sequence[RecordedText]) -> list[RecordedText]:
    """Return the old texts that the new ones do not repeat. A draft in whose slot a new one stands is withdrawn."""
    places = {text.place for text in new_texts}
    slots = {(text.path, text.key) for text in new_texts}
    kept = []
    for text in old_texts:
        is_replaced = text.state is DraftState.DRAFT and (text.path, text.key) in slots
        if text.place not in places:
            kept.append(text._replace(state=DraftState.WITHDRAWN) if is_replaced else text)
    return kept


def _recorded_texts(draft: Draft, state: DraftState) -> Iterator[RecordedText]:
    """Yield each form of a draft that has been read back, as the record is to hold it."""
    path = real_path(draft.catalogue.file.name)
    for form, (_, key, text) in draft.read_back.items():
        yield RecordedText(
            path,
            key,
            draft.gap.message.source_of(form),
            text,
            state,
            confidence=round(draft.confidence, 2),
            doubt="; ".join(draft.unmet),
            replaced=draft.gap.others_texts[form] if form in draft.displaced_forms else "",
        )


def _held_back_texts(draft: Draft) -> Iterator[RecordedText]:
    """Yield the forms of a draft if it is held back. One that is not worth offering has no text, but only its doubt."""
    if draft.reason or not draft.doubt or draft.gap.is_redraft or draft.gap.is_outdated:
        return
    message = draft.gap.message
    path = real_path(draft.catalogue.file.name)
    confidence = round(draft.confidence, 2) if draft.read_back else None
    for form in draft.gap.forms:
        key = message.catalogue.record_name(message.original.entry, form)
        text = draft.read_back[form].text if form in draft.read_back else ""
        held_back = RecordedText(
            path, key, message.source_of(form), text, DraftState.HELD_BACK, confidence, draft.doubt
        )
        spelt = draft.forms.get(form, text)
        yield held_back if spelt == text else held_back._replace(spelt=spelt)
