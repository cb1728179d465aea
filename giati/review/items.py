"""Listing what a person can review in one language: its drafts, those that were held back, and stale translations."""

import enum
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..catalogues.entry import Forms
from ..projects.gaps import Gap
from ..projects.history import LanguageHistory, TrackedMessage
from ..projects.messages import ProgramMessage
from ..record.folders import real_path
from ..record.texts import DraftState, RecordedText

_ID_BYTES = 4


class ItemKind(enum.Enum):
    """Why a translation is up for review."""

    DRAFT = "draft"
    HELD_BACK = "held back"
    STALE = "stale"


class ReviewItem(NamedTuple):
    """One message whose translation a person is to decide on."""

    language: str
    kind: ItemKind
    message: ProgramMessage
    # The text of each form, as the file has it or would have it. A held-back draft that is not worth offering has "".
    texts: Forms
    # What the record has of the forms that giati made.
    recorded: Mapping[str, RecordedText]
    # Why to look closely.
    doubt: str

    @property
    def key(self) -> str:
        """What a person calls it: its key, or else its source."""
        original, origin = self.message.original
        return origin.label(original) or next(iter(original.source.values()), "")

    @property
    def other_names(self) -> list[str]:
        """What else a person may call it: its key with dots, the last part of its key, and its sources."""
        return [self.key.replace("/", "."), self.key.rpartition("/")[2], *map(self.plain_source, self.texts)]

    @property
    def id(self) -> str:
        """A short name that changes with its source and its text, so that nobody approves what they never saw."""
        original = self.message.original.entry
        facts = [self.language, real_path(self.file), original.key, dict(original.source), dict(self.texts)]
        return hashlib.blake2s(json.dumps(facts).encode(), digest_size=_ID_BYTES).hexdigest()

    @property
    def file(self) -> str:
        return self.message.catalogue.file.name

    @property
    def has_text(self) -> bool:
        return any(self.texts.values())

    @property
    def editable_forms(self) -> list[str]:
        """Its forms that render one of the source's. A file may have more."""
        wanted = self.message.catalogue.forms_wanted(self.message.original.entry)
        return [form for form in self.texts if form in wanted]

    @property
    def confidence(self) -> float | None:
        return min((text.confidence for text in self.recorded.values() if text.confidence is not None), default=None)

    def plain_source(self, form: str) -> str:
        return self.message.catalogue.platform.dialect.plain(self.message.source_of(form))

    def plain_text(self, form: str) -> str:
        return self.message.catalogue.platform.dialect.plain(self.texts[form])

    def to_json(self) -> dict[str, Any]:
        """Return what `giati review --json` prints of it. Its source and its text are those of its first form."""
        first = next(iter(self.texts))
        return {
            "id": self.id,
            "language": self.language,
            "file": self.file,
            "key": self.key,
            "kind": self.kind.value,
            "source": self.plain_source(first),
            "text": self.plain_text(first),
            "forms": {form: self.plain_text(form) for form in self.texts},
            "confidence": self.confidence,
            "doubt": self.doubt,
        }


def items_of(history: LanguageHistory, gaps: Sequence[Gap], held_back: Sequence[RecordedText]) -> list[ReviewItem]:
    """Return a language's items: first those that are in its files, and then the held-back ones, the surest first."""
    in_files = [_item_in_file(history.language, tracked) for tracked in history.messages if _is_up_for_review(tracked)]
    not_in_files = list(_held_back_items(history.language, gaps, held_back))
    not_in_files.sort(key=lambda item: -(item.confidence or 0))
    return [*in_files, *not_in_files]


def _is_up_for_review(tracked: TrackedMessage) -> bool:
    return tracked.awaits_review or tracked.is_stale


def _item_in_file(language: str, tracked: TrackedMessage) -> ReviewItem:
    texts = {form: slot.text for form, slot in tracked.slots.items() if slot.text}
    doubts = [doubt for draft in tracked.drafts.values() for doubt in _doubts_of(draft)]
    is_stale = tracked.is_stale or bool(tracked.outdated_forms)
    if is_stale:
        doubts.insert(0, "its source has changed since it was translated")
    elif not tracked.drafts:
        doubts.append("its file marks it for review")
    kind = ItemKind.STALE if is_stale else ItemKind.DRAFT
    return ReviewItem(language, kind, tracked.message, texts, tracked.drafts, "; ".join(dict.fromkeys(doubts)))


def _doubts_of(draft: RecordedText) -> Iterator[str]:
    if draft.state is DraftState.REJECTED:
        yield "it was rejected once"
    if draft.doubt:
        yield draft.doubt
    if draft.replaced:
        yield f"it replaced {draft.replaced!r}"


def _held_back_items(language: str, gaps: Sequence[Gap], held_back: Sequence[RecordedText]) -> Iterator[ReviewItem]:
    """Yield the gaps for which the record has a held-back draft of every form, made for the source as it now is."""
    by_key = {(text.path, text.key): text for text in held_back}
    for gap in gaps:
        if gap.obstacle:
            continue
        (original, _), catalogue, _, _, _ = gap.message
        path = real_path(catalogue.file.name)
        recorded = {}
        for form in gap.forms:
            text = by_key.get((path, catalogue.record_name(original, form)))
            if text and text.is_of(gap.message.source_of(form)):
                recorded[form] = text
        if len(recorded) == len(gap.forms):
            texts = {form: text.text for form, text in recorded.items()}
            doubt = next(iter(recorded.values())).doubt
            yield ReviewItem(language, ItemKind.HELD_BACK, gap.message, texts, recorded, doubt)
