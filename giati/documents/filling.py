"""Translating the units of a document, whatever its format."""

import bisect
import itertools
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..layout.messages import Message
from .counts import Draft, Remark, Report
from .units import Edit, Skipped, Source, Unit

_log = logging.getLogger("giati")
# How many times a file is read back to find the units that break it.
_MAX_READINGS = 40
NO_CONFIDENCE = (
    "This model gives no confidence. Run giati tune on it with 30 pairs or more, or leave --min-confidence out."
)


class _Outcome(NamedTuple):
    """A unit's `edits`, or the `reason` why it has none. `detail` says how it fell short."""

    start: int
    reason: str = ""
    detail: str = ""
    edits: Sequence[Edit] = ()
    source: str = ""
    made: Sequence[Any] = ()


def _merged(outcomes: Iterable[_Outcome]) -> list[Edit]:
    """In order, and each once: many units ask for the same edit of a header."""
    return sorted(dict.fromkeys(edit for outcome in outcomes for edit in outcome.edits), key=lambda edit: edit[:2])


def _harmful(outcomes: Sequence[_Outcome], is_sound: Callable[[list[Edit]], bool]) -> Iterator[int]:
    """The places of the outcomes that break the file, found by halving, and of those that are left unsettled."""
    sound, waiting = list[_Outcome](), [range(len(outcomes))]
    for _ in range(_MAX_READINGS):
        if not waiting:
            return
        places = waiting.pop()
        if is_sound(_merged([*sound, *(own := outcomes[places.start : places.stop])])):
            sound += own
        elif len(places) == 1:
            yield places[0]
        else:
            waiting += [places[len(places) // 2 :], places[: len(places) // 2]]
    yield from (place for places in waiting for place in places)


class Filler(NamedTuple):
    """`translate` gives each message's list of translations, best first, or the error that it met."""

    translate: Callable[[list[Message]], Iterable[Any]]
    min_confidence: float | None = None
    usual_confidence: float | None = None

    def confidence(self, translation: Any) -> float:
        """A model that gives none may have a usual one, which is halved for a translation that falls short."""
        if (confidence := translation.confidence) is not None:
            return confidence
        if self.usual_confidence is None:
            raise InputError(NO_CONFIDENCE)
        return self.usual_confidence / (2 if translation.unmet else 1)

    def _outcome(self, unit: Unit, answers: Sequence[Any]) -> _Outcome:
        made = [answer[0] for answer in answers if isinstance(answer, list)]
        if errors := [answer for answer in answers if isinstance(answer, InputError)]:
            return _Outcome(unit.start, "too long", str(errors[0]))
        if failed := [one for one in made if one._is_untranslated]:
            return _Outcome(unit.start, "with no sound translation", "; ".join(failed[0].unmet))
        if self.min_confidence and any(self.confidence(one) < self.min_confidence for one in made):
            return _Outcome(unit.start, "under --min-confidence")
        texts = [own[0].text if own else message.raw for own, message in zip(answers, unit.messages, strict=True)]
        detail = next(("; ".join(one.unmet) for one in made if one.unmet), "")
        return _Outcome(unit.start, "", detail, list(unit.edits(texts)), unit.messages[0].raw, made)

    def edits(
        self, source: Source, found: Sequence[Unit | Skipped | str], is_sound: Callable[[list[Edit]], bool]
    ) -> tuple[list[Edit], Report]:
        """The edits in order, and what became of the units. With some edits, the file `is_sound` if it reads back."""
        units = [unit for unit in found if isinstance(unit, Unit)]
        answers = iter(self.translate([message for unit in units for message in unit.messages if message.has_words]))
        outcomes = [self._outcome(unit, [m.has_words and next(answers) for m in unit.messages]) for unit in units]
        for place in list(_harmful(outcomes, is_sound)):
            if outcomes[place].edits:
                outcomes[place] = _Outcome(outcomes[place].start, "that would break the file", "it would not read back")
        outcomes += [_Outcome(*unit) for unit in found if isinstance(unit, Skipped)]
        noted = sorted((one for one in outcomes if one.reason or one.detail), key=lambda one: one.start)
        lines = list(zip(source.lines([one.start for one in noted]), noted, strict=True))
        skips = [Remark(source.name, line, one.reason, one.detail) for line, one in lines if one.reason]
        report = Report(len(outcomes) - len(skips), found.count("kept"), len(skips))
        report.skips, report.drafts = skips, _drafts(source, outcomes)
        report.shortfalls = [Remark(source.name, line, one.detail) for line, one in lines if not one.reason]
        for remark in (remark for remark in skips if remark.detail):
            _log.warning("%s:%d: skipped: %s", remark.file, remark.line, remark.detail)
        return _merged(outcomes), report


def _drafts(source: Source, outcomes: Sequence[_Outcome]) -> list[Draft]:
    edits, made = _merged(outcomes), [outcome for outcome in outcomes if outcome.made]
    added = [
        0,
        *itertools.accumulate(new.count("\n") - source.text.count("\n", start, end) for start, end, new in edits),
    ]
    lines = source.lines([outcome.start for outcome in made])
    return [
        Draft(source.name, line + added[bisect.bisect_left(edits, (one.start,))], one.start, one.source, one.made)
        for line, one in zip(lines, made, strict=True)
    ]
