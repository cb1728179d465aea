"""Translating the units of a document, whatever its format."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..layout.messages import UNTRANSLATED, Message
from .counts import Report
from .units import Edit, Source, Unit

_log = logging.getLogger("giati")


class Filler(NamedTuple):
    """`translate` gives each message's list of translations, best first, or the error that it met."""

    translate: Callable[[list[Message]], Iterable[Any]]
    min_confidence: float | None = None

    def _is_doubtful(self, translation: Any) -> bool:
        if self.min_confidence and translation.confidence is None:
            raise InputError("This model gives no confidence. Leave --min-confidence out, or run giati tune on it.")
        return bool(self.min_confidence) and translation.confidence < self.min_confidence

    def edits(self, source: Source, found: Sequence[Unit | str]) -> tuple[list[Edit], Report]:
        """The edits in order, and what became of the units."""
        units, counts = [u for u in found if isinstance(u, Unit)], Counter[str](u for u in found if isinstance(u, str))
        answers = iter(self.translate([message for unit in units for message in unit.messages if message.has_words]))
        edits, unmet = dict[Edit, None](), list[tuple[int, str]]()
        for unit in units:
            own = [next(answers) if message.has_words else None for message in unit.messages]
            made = [answer[0] for answer in own if isinstance(answer, list)]
            failures = [str(answer) for answer in own if isinstance(answer, InputError)]
            failures += ["; ".join(one.unmet) for one in made if UNTRANSLATED in one.unmet]
            if failures or any(map(self._is_doubtful, made)):
                counts["skipped"] += 1
                unmet += [(unit.start, f"skipped: {reason}") for reason in failures[:1]]
                continue
            counts["filled"] += 1
            unmet += [(unit.start, "; ".join(one.unmet)) for one in made if one.unmet][:1]
            texts = [
                answer[0].text if answer else message.raw for answer, message in zip(own, unit.messages, strict=True)
            ]
            edits.update(dict.fromkeys(unit.edits(texts)))  # Many units ask for the same edit of a header.
        report = Report(*(counts[name] for name in Report._fields))
        places = source.places([start for start, _ in unmet])
        report.unmet = [f"{place}: {reason}" for place, (_, reason) in zip(places, unmet, strict=True)]
        for entry in (entry for entry in report.unmet if ": skipped: " in entry):
            _log.warning("%s", entry)
        return sorted(edits, key=lambda edit: edit[:2]), report
