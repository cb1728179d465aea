"""Deciding which drafts of `giati fill` are held back for a person, and why."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..documents.doubts import AUTO, Doubt, MinConfidence, doubt_of_checks, doubt_of_copy, doubt_of_words
from ..documents.filling import Filler
from ..layout.messages import Message
from .evidence import words_of

if TYPE_CHECKING:
    from .drafter import Drafter

# A draft that stays hidden until its review may have this share of unknown words.
_MAX_UNKNOWN_SHARE = 0.25
_NOT_SURE = Doubt("no check failed, but the reviewed strings give too little evidence for it")


class DraftVerdict(NamedTuple):
    """The `doubt` for which a draft is held back, if any, and whether its text `is_offered` to a reviewer."""

    doubt: Doubt | None = None
    is_offered: bool = True


class DraftJudge(NamedTuple):
    """Judges what a `drafter` made through a `filler`. A `min_confidence` of None is the same as "auto"."""

    drafter: "Drafter"
    filler: Filler
    min_confidence: MinConfidence

    def verdict(self, messages: Sequence[Message], translations: Sequence[Any], *, is_shown: bool) -> DraftVerdict:
        """Judge an entry by its forms that have words. It `is_shown` if users would see it before its review."""
        if self.min_confidence == 0:
            return DraftVerdict()
        forms = list(zip(messages, translations, strict=True))
        copies = _together([doubt_of_copy(message, translation) for message, translation in forms])
        if copies:
            return DraftVerdict(copies, is_offered=False)
        return DraftVerdict(_together([self._doubt(message, translation, is_shown) for message, translation in forms]))

    def _doubt(self, message: Message, translation: Any, is_shown: bool) -> Doubt | None:
        """Return why one form is not sure enough, or None if it is."""
        if self.min_confidence is not None and self.min_confidence != AUTO:
            if self.filler.confidence(translation) >= float(self.min_confidence):
                return None
            return Doubt(f"its confidence is under {self.min_confidence}")
        if translation._is_recalled:
            return None
        doubt = doubt_of_checks(translation)
        if doubt and (is_shown or _is_largely_unknown(message, translation)):
            return _about_the_source(doubt, message)
        if self.drafter.is_sure(message, translation, is_shown=is_shown):
            return None
        return _about_the_source(doubt or _NOT_SURE, message)


def _is_largely_unknown(message: Message, translation: Any) -> bool:
    doubt = doubt_of_words(translation)
    return doubt is not None and len(doubt.unknown_words) > _MAX_UNKNOWN_SHARE * len(words_of(message.text))


def _about_the_source(doubt: Doubt, message: Message) -> Doubt:
    """Return a doubt without those unknown words that are the helper language's, and not the source's."""
    source_words = set(words_of(message.text))
    unknown_words = [word for word in doubt.unknown_words if source_words.issuperset(words_of(word))]
    return doubt._replace(unknown_words=unknown_words)


def _together(form_doubts: Sequence[Doubt | None]) -> Doubt | None:
    """Return the doubt of an entry from those of its forms. One for unknown words comes first, and gets them all."""
    doubts = [doubt for doubt in form_doubts if doubt]
    if not doubts:
        return None
    unknown_words = dict.fromkeys(word for doubt in doubts for word in doubt.unknown_words)
    first = max(doubts, key=lambda doubt: bool(doubt.unknown_words))
    return Doubt(first.message, list(unknown_words))
