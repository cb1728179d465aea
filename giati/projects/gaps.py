"""What one language of a project lacks, and what it has that a model can learn from.

A *gap* is a message for which the program's users would see no translation.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry, Shape
from ..documents.code import is_code
from ..documents.counts import Remark
from ..documents.units import NEEDS_NO_TRANSLATION, STORED
from ..formats.records import NOT_TEXT
from ..layout.messages import Message, Piece
from ..layout.spans import Kind
from ..system.wording import counted
from .false_translations import find_false_translations
from .history import TrackedMessage
from .messages import ProgramMessage


class Gap(NamedTuple):
    """A message that lacks a translation."""

    message: ProgramMessage
    # What the translator is to get for each form that is lacking.
    forms: Mapping[str, Message]
    # Why it is only listed, and left for a person. It is "" if it can be drafted.
    obstacle: str = ""
    # The unreviewed text that --fuzzy would replace in each form, where that is not known to be giati's own.
    others_texts: Mapping[str, str] = {}
    # Whether it lacks nothing, and is only offered to --fuzzy in case its draft can now be bettered.
    is_redraft: bool = False
    # Whether it has a draft of an earlier source. That is so only in a check, or if the draft could not be taken out.
    is_outdated: bool = False


def find_gaps(messages: Sequence[TrackedMessage]) -> list[Gap]:
    """Return the gaps among the messages of one bundle."""
    gaps = []
    for tracked, falsehood in zip(messages, _falsehoods(messages), strict=True):
        gap = Gap(tracked.message, {}, falsehood) if falsehood else _gap_of(tracked)
        if gap:
            gaps.append(gap)
    return gaps


def _falsehoods(messages: Sequence[TrackedMessage]) -> list[str]:
    """Return for each message why the text that it has is no translation, or ""."""
    translated = {}
    for number, tracked in enumerate(messages):
        original, _, entry, _, _ = tracked.message
        if entry and entry.has_translation and not original.entry.excluded:
            translated[number] = original.entry, entry
    reasons = dict(zip(translated, find_false_translations(list(translated.values())), strict=True))
    return [reasons.get(number, "") for number in range(len(messages))]


def _gap_of(tracked: TrackedMessage) -> Gap | None:
    """Return what a message lacks, or None if it lacks nothing that needs translating."""
    message = tracked.message
    (original, _), _, entry, _, is_supplied_elsewhere = message
    excluded = _reason_to_exclude(original, entry)
    if excluded in NEEDS_NO_TRANSLATION or (is_supplied_elsewhere and not entry):
        return None
    if entry and _is_short_list(original, entry):
        # It is not known which items were left out.
        return Gap(
            message, {}, f"it has {counted(len(entry.target), 'item')}, and the source has {len(original.source)}"
        )
    lacking = _forms_to_draft(tracked)
    if not lacking:
        return None
    if excluded:
        return Gap(message, {}, excluded)
    if is_supplied_elsewhere:  # A draft would surely hide a person's text there.
        return Gap(message, {}, "it is empty, and may hide the wider language's text")
    gap = _gap_of_forms(message, messages_for(message, lacking))
    return gap and _with_present_texts(gap, tracked)


def _forms_to_draft(tracked: TrackedMessage) -> list[str]:
    """Return the forms that a message lacks and, for --fuzzy, those that are to be drafted again.

    Where the record knows which forms are giati's, only those are. Else the format's marks decide.
    """
    (original, _), catalogue, entry, _, _ = tracked.message
    wanted = catalogue.forms_wanted(original)
    if entry is None:
        return list(wanted)
    # If a merge has kept the previous source with an entry, its text is no longer the draft that was recorded.
    has_previous_source = any(catalogue.previous_pair(entry, form) for form in wanted)
    if catalogue.file.fuzzy and tracked.drafts and not has_previous_source:
        forms = {*catalogue.forms_lacking(original, entry), *tracked.replaceable_forms}
    else:
        forms = {*catalogue.forms_to_write(original, entry), *tracked.outdated_forms}
    return [form for form in wanted if form in forms]


def _with_present_texts(gap: Gap, tracked: TrackedMessage) -> Gap:
    """Return a gap with what it says of the texts that its forms already have."""
    (original, _), catalogue, entry, _, _ = gap.message
    if entry is None:
        return gap
    present = {form: tracked.slots[form].text for form in gap.forms if tracked.slots[form].text}
    others_texts = {form: text for form, text in present.items() if form not in tracked.replaceable_forms}
    is_outdated = bool(tracked.outdated_forms)
    is_redraft = not (is_outdated or catalogue.forms_to_write(original, entry))
    return gap._replace(others_texts=others_texts, is_redraft=is_redraft, is_outdated=is_outdated)


def _reason_to_exclude(original: Entry, entry: Entry | None) -> str:
    """Return why the source's file, or else the translation's, says that a message is not to be translated, or ""."""
    if original.excluded or entry is None or entry.excluded == STORED:  # Only the source shows what is stored.
        return original.excluded
    return entry.excluded


def _is_short_list(original: Entry, entry: Entry) -> bool:
    return original.shape is Shape.LIST and entry.has_translation and len(entry.target) < len(original.source)


def messages_for(message: ProgramMessage, forms: Sequence[str]) -> dict[str, Message]:
    """Return what the translator is to get for each of some forms of a message."""
    (original, origin), catalogue, entry, _, _ = message
    wanted = catalogue.forms_wanted(original)
    texts = {form: origin.message(original, wanted[form], catalogue.file.language) for form in forms}
    if entry:
        for form, text in texts.items():
            text.previous = catalogue.previous_pair(entry, form)
    return texts


def _gap_of_forms(message: ProgramMessage, forms: Mapping[str, Message]) -> Gap | None:
    """Return the gap of a message that lacks some forms, by what those hold: text, values for the program, or both."""
    with_words = [text for text in forms.values() if text.has_words]
    # What would be code even in prose is a template or the like, which may have text for people inside it.
    if any(is_code(text, in_a_program=False) for text in with_words):
        return Gap(message, {}, "it has markup that is not understood")
    values = [text for text in with_words if is_code(text, in_a_program=True)]  # such as a colour or a date's pattern
    if len(values) == len(with_words):
        return _gap_without_text(message, forms, has_values=bool(values))
    if values:
        return Gap(message, {}, "a part of it looks like code")
    return _draftable_gap(message, forms)


def _gap_without_text(message: ProgramMessage, forms: Mapping[str, Message], *, has_values: bool) -> Gap | None:
    """Return the gap of a message with nothing to translate, if the program or its tools need a copy of it."""
    original, origin = message.original
    if _shows_key_for_text(message) or origin.needs_copy(original):
        copies = {form: Message([Piece(Kind.LITERAL, text.raw)]) for form, text in forms.items()}
        return _draftable_gap(message, copies)
    if message.catalogue.is_bilingual and not has_values:  # Its tools would go on counting it as lacking.
        return _draftable_gap(message, forms)
    return None


def _draftable_gap(message: ProgramMessage, forms: Mapping[str, Message]) -> Gap:
    """Return a gap that can be drafted, unless its entry is new and the file cannot take it."""
    obstacle = "" if message.entry else message.catalogue.obstacle(message.original.entry)
    return Gap(message, forms, obstacle)


def _shows_key_for_text(message: ProgramMessage) -> bool:
    """Tell whether users would see a message's key if its file of one language lacked it, and that is not its text."""
    original = message.original.entry
    is_key_the_text = tuple(original.source.values()) == original.key
    return message.catalogue.platform.shows_missing_keys and not message.catalogue.is_bilingual and not is_key_the_text


def remarks_on(gaps: Sequence[Gap]) -> list[Remark]:
    """Return a remark that lists each gap as missing, with its source text."""
    remarks = []
    for gap, remark in zip(gaps, remarks_about([gap.message for gap in gaps], "missing"), strict=True):
        cause = "its draft was made for an earlier source" if gap.is_outdated else gap.obstacle
        reason = f"{remark.reason} ({cause})" if cause else remark.reason
        remarks.append(remark._replace(reason=reason, detail=source_text(gap)))
    return remarks


def remarks_about(messages: Sequence[ProgramMessage], verdict: str) -> list[Remark]:
    """Return a remark on each message: a `verdict`, its key and its source. A bilingual file's has its entry's line."""
    starts: dict[Catalogue, list[int]] = {}
    for _, catalogue, entry, _, _ in messages:
        if entry and catalogue.is_bilingual:
            starts.setdefault(catalogue, []).append(entry.place.start)
    lines = {catalogue: iter(catalogue.file.lines(offsets)) for catalogue, offsets in starts.items()}
    remarks = []
    for (original, origin), catalogue, entry, _, _ in messages:
        line = next(lines[catalogue]) if entry and catalogue.is_bilingual else 0
        reason = " ".join([verdict, *origin.label(original).splitlines()])
        remarks.append(Remark(catalogue.file.name, line, reason, next(iter(original.source.values()), "")))
    return remarks


def source_text(gap: Gap) -> str:
    """Return the source of the first form that a gap lacks, or else of its first form."""
    for form in gap.forms:
        return gap.message.source_of(form)
    return next(iter(gap.message.original.entry.source.values()), "")


def learnable_pairs(messages: Sequence[TrackedMessage]) -> Iterator[tuple[str, str]]:
    """Yield the translations that are a person's work, and are neither stale nor false ones."""
    for tracked, falsehood in zip(messages, _falsehoods(messages), strict=True):
        (original, _), catalogue, entry, _, _ = tracked.message
        if not entry or catalogue.reason_not_to_learn(entry) or falsehood or original.excluded or tracked.is_stale:
            continue
        for form, source, translation in catalogue.pairs(original, entry):
            is_text = source.strip() and translation.strip() and not NOT_TEXT.search(source + translation)
            if is_text and form not in tracked.drafts:
                yield source, translation
