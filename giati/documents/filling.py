"""Translating the units of a document, whatever its format."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from .counts import Report
from .messages import Message
from .units import Edit, Source, Unit

_log = logging.getLogger("giati")


class Filler(NamedTuple):
    """`translate` gives each text's list of translations, best first, or the error that it met."""

    translate: Callable[[list[str]], Iterable[Any]]
    min_confidence: float | None = None

    def _answers(self, messages: Iterable[Message]) -> dict[str, Any]:
        texts = list(dict.fromkeys(message.source for message in messages if message.has_words))
        return dict(zip(texts, self.translate(texts), strict=True))

    def _is_doubtful(self, answer: Any) -> bool:
        if not self.min_confidence or not isinstance(answer, list):
            return False
        if answer[0].confidence is None:
            raise InputError("This model gives no confidence. Leave --min-confidence out, or train it again.")
        return answer[0].confidence < self.min_confidence

    def spellings(self, messages: Sequence[Message]) -> Iterator[str | InputError | None]:
        """Each message's translation as its file will hold it, why it has none, or None if it is doubtful."""
        answers = self._answers(message for message in messages if not message.is_crowded)
        written = [None if message.is_crowded else _written(message, answers) for message in messages]
        parts = {k: message.parts() for k, message in enumerate(messages) if written[k] is None}
        partial = self._answers(part for listed in parts.values() for part in listed) if parts else {}
        for k, message in enumerate(messages):
            if isinstance(answer := answers.get(message.source), InputError):
                yield answer
            elif any(map(self._is_doubtful, [answer] if answer else [partial.get(p.source) for p in parts.get(k, ())])):
                yield None
            elif k not in parts:
                yield written[k]
            elif message.accepts(joined := "".join(_written(part, partial) or part.raw for part in parts[k])):
                yield joined
            else:
                yield InputError("its translation would break the markup.")

    def edits(self, source: Source, found: Sequence[Unit | str]) -> tuple[list[Edit], Report]:
        """The edits in order, and the count of what became of the units."""
        wanted, counts = [u for u in found if isinstance(u, Unit)], Counter[str](u for u in found if isinstance(u, str))
        spellings, edits = self.spellings([message for unit in wanted for message in unit.messages]), dict[Edit, None]()
        for unit in wanted:
            written: list[Any] = [next(spellings) for _ in unit.messages]
            is_whole = all(isinstance(text, str) for text in written)
            counts["filled" if is_whole else "skipped"] += 1
            if is_whole:
                edits.update(dict.fromkeys(unit.edits(written)))  # Many units ask for the same edit of a header.
            elif error := next((text for text in written if isinstance(text, InputError)), None):
                _log.warning("%s:%d: skipped: %s", source.name, source.line(unit.start), error)
        return sorted(edits, key=lambda edit: edit[:2]), Report(*(counts[name] for name in Report._fields))


def _written(message: Message, answers: dict[str, Any]) -> str | None:
    answer = answers[message.source] if message.has_words else None
    return message.written(answer[0].text) if isinstance(answer, list) else message.raw
