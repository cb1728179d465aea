"""Translating the units of a file, whatever its format, and deciding which translations can be written."""

import itertools
import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError
from ..layout.messages import Message
from .counts import Remark, Report
from .doubts import AUTO, MinConfidence, doubt_of_checks, doubt_of_copy
from .units import Edit, FileText, Kept, Skipped, Unit, Unwritable, in_order

_log = logging.getLogger("giati")
T = TypeVar("T")

# How many times a file is read back to find the units that break it.
_MAX_READINGS = 40
# The confidence that --min-confidence auto asks for, where no trial has measured the model.
AUTO_CONFIDENCE = 0.8
NO_CONFIDENCE = (
    "This model gives no confidence. Run giati tune on it with 30 pairs or more, or leave --min-confidence out."
)
BREAKS_THE_FILE = Unwritable("that would break the file", "the file could not be read again with it")


class UnitTranslation(NamedTuple):
    """What the translator made of one unit's messages."""

    # The text for each message. One that has no words is as it was.
    texts: Sequence[str] = ()
    # The `Translation` of each message that has words.
    translations: Sequence[Any] = ()
    # Why the unit is left as it is, in a few words, or "" if it is to be written.
    reason: str = ""
    # How it fell short, whether it is written or not.
    detail: str = ""

    @staticmethod
    def refused(error: Unwritable) -> "UnitTranslation":
        return UnitTranslation(reason=error.reason, detail=error.detail)


class Filler(NamedTuple):
    """Translates units.

    Attributes:
        translate: Gives for each message a list of translations, the best first, or else the InputError that it met.
        min_confidence: A unit is left if the model is less sure than this of any of its messages. With "auto", it is
            also left for an unknown word, for a copy of its source, and if it falls short in any way.
        usual_confidence: What stands for the confidence of a model that gives none.
    """

    translate: Callable[[list[Message]], Iterable[Any]]
    min_confidence: MinConfidence = None
    usual_confidence: float | None = None

    def confidence(self, translation: Any) -> float:
        """Return a translation's confidence. The usual one is halved for a translation that falls short."""
        confidence = translation.confidence
        if confidence is not None:
            return confidence
        if self.usual_confidence is None:
            raise InputError(NO_CONFIDENCE)
        return self.usual_confidence / 2 if translation.unmet else self.usual_confidence

    def translate_units(self, units: Sequence[Sequence[Message]]) -> list[UnitTranslation]:
        """Translate the messages of many units in one batch."""
        answers = iter(self.translate([message for messages in units for message in messages if message.has_words]))
        results = []
        for messages in units:
            count = sum(message.has_words for message in messages)
            results.append(self._judge(messages, list(itertools.islice(answers, count))))
        return results

    def _judge(self, messages: Sequence[Message], answers: Sequence[Any]) -> UnitTranslation:
        """Return a unit's translation, given the answers for its messages that have words. All or none are used."""
        for answer in answers:
            if isinstance(answer, InputError):
                return UnitTranslation(reason="too long", detail=str(answer))
        translations = [answer[0] for answer in answers]
        for translation in translations:
            if translation._is_untranslated:
                return UnitTranslation(reason="with no sound translation", detail="; ".join(translation.unmet))
        with_words = [message for message in messages if message.has_words]
        if not all(map(self._is_sure, with_words, translations)):
            return UnitTranslation(reason="under --min-confidence")
        unused = iter(translations)
        texts = [next(unused).text if message.has_words else message.raw for message in messages]
        shortfalls = ("; ".join(translation.unmet) for translation in translations if translation.unmet)
        return UnitTranslation(texts, translations, detail=next(shortfalls, ""))

    def _is_sure(self, message: Message, translation: Any) -> bool:
        """Tell whether a message's translation meets `min_confidence`."""
        if not self.min_confidence:
            return True
        if self.min_confidence != AUTO:
            return self.confidence(translation) >= float(self.min_confidence)
        if translation._is_recalled:
            return True
        is_confident = self.confidence(translation) >= AUTO_CONFIDENCE
        return is_confident and not doubt_of_copy(message, translation) and not doubt_of_checks(translation)

    def edits(
        self, file: FileText, all_units: Sequence[Unit | Skipped | Kept], reads_back: Callable[[list[Edit]], bool]
    ) -> tuple[list[Edit], Report]:
        """Return the edits that translate a file, in order, and what became of its units.

        A unit is left as it is unless the file `reads_back` with its edits.
        """
        units = [unit for unit in all_units if isinstance(unit, Unit)]
        results = self.translate_units([unit.messages for unit in units])
        edits_by_unit: dict[int, list[Edit]] = {}
        for number, (unit, result) in enumerate(zip(units, results, strict=True)):
            try:
                if not result.reason:
                    edits_by_unit[number] = list(unit.edits(list(result.texts)))
            except Unwritable as error:
                results[number] = UnitTranslation.refused(error)

        def edits_of(numbers: Iterable[int]) -> list[Edit]:
            return in_order(edit for number in numbers for edit in edits_by_unit[number])

        with_edits = [number for number, edits in edits_by_unit.items() if edits]
        for number in find_harmful(with_edits, lambda numbers: reads_back(edits_of(numbers))):
            results[number] = UnitTranslation.refused(BREAKS_THE_FILE)
            del edits_by_unit[number]
        return edits_of(edits_by_unit), _report(file, all_units, list(zip(units, results, strict=True)))


def find_harmful(changes: Sequence[T], is_sound: Callable[[Sequence[T]], bool]) -> list[T]:
    """Return the changes that must be left out so that the rest are sound together.

    They are found by halving. If that takes too many trials, all that are not yet known to be sound are left out.
    """
    sound: list[T] = []
    harmful: list[T] = []
    untried = [changes]
    for _ in range(_MAX_READINGS):
        if not untried:
            break
        part = untried.pop()
        if not part or is_sound([*sound, *part]):
            sound += part
        elif len(part) == 1:
            harmful += part
        else:
            middle = len(part) // 2
            untried += [part[middle:], part[:middle]]  # The first half is tried first, which keeps `sound` in order.
    return harmful + [change for part in untried for change in part]


def _report(
    file: FileText, all_units: Sequence[Unit | Skipped | Kept], results: Sequence[tuple[Unit, UnitTranslation]]
) -> Report:
    """Count what became of a file's units, and warn of each that was skipped since it fell short."""
    notes = [(unit.start, result.reason, result.detail) for unit, result in results if result.reason or result.detail]
    notes += [(unit.start, unit.reason, "") for unit in all_units if isinstance(unit, Skipped)]
    notes.sort(key=lambda note: note[0])
    skips = []
    shortfalls = []
    for line, (_, reason, detail) in zip(file.lines([start for start, _, _ in notes]), notes, strict=True):
        if not reason:
            shortfalls.append(Remark(file.name, line, detail))
            continue
        skips.append(Remark(file.name, line, reason, detail))
        if detail:
            _log.warning("%s:%d: skipped: %s", file.name, line, detail)
    filled = sum(not result.reason for _, result in results)
    kept = sum(isinstance(unit, Kept) for unit in all_units)
    report = Report(filled, kept, len(skips))
    report.skips = skips
    report.shortfalls = shortfalls
    return report
