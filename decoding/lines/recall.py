"""Looking a line and its sentences up in the model's memory.

A person's translation of the very same source does not go through the checks of words, since a person may translate
freely. It needs only the source's placeholders. One from the corpus also needs the source's numbers, whereas a pair
that was taught always holds for its own source, and a number that differs is only reported.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...layout import writing
from ...layout.line import Line
from ...layout.messages import Message
from ...layout.numbers import changed_numbers_in_texts
from ...layout.placeholders import different_placeholders
from ...text.tokenization import Tokenizer
from ..adaptation.memory import Memory
from ..adaptation.overlay import Overlay
from .demands import Demand


class Recollection(NamedTuple):
    """What the memory has for one line."""

    # The finished translation of the whole line. A line that is just one sentence has it under `sentences`.
    line: str | None = None
    # The translation of each sentence, or None. It is empty if nothing at all is remembered.
    sentences: Sequence[str | None] = ()
    # What the user must be told of those translations.
    notes: Sequence[str] = ()

    def finished_text(self, line: Line, demands: Sequence[Demand]) -> str | None:
        """Return the line's translation if it is known without any search or check, and else None."""
        if self.notes or self is NOTHING_REMEMBERED:
            return None
        if not line.bare:
            return self.line
        if not self.sentences[0] or demands[0].free_terms or demands[0].fixed_terms:
            return None
        text = writing.finished_text(line, self.sentences[0])
        return None if isinstance(line.source, Message) and not line.source.accepts(text) else text


NOTHING_REMEMBERED = Recollection()


class Recaller:
    """Asks a model's memory about lines. `tokenizer` is the model's for its source language.

    An old model `learnt_whole_lines`: its training did not cut them into sentences, so their tokens can be looked up.
    """

    def __init__(self, memory: Memory, tokenizer: Tokenizer, learnt_whole_lines: bool) -> None:
        self._memory = memory
        self._tokenizer = tokenizer
        self._learnt_whole_lines = learnt_whole_lines

    def recall(self, lines: Sequence[Line], overlay: Overlay, *, by_text: bool) -> list[Recollection]:
        """Return what is remembered of each line. Without `by_text`, only learnt pairs are."""
        if not by_text and not self._memory.has_learnt_pairs(overlay):
            return [NOTHING_REMEMBERED] * len(lines)
        sentence_texts = [sentence.text for line in lines for sentence in line.sentences]
        line_texts = [_text_of(line) for line in lines if _is_looked_up_whole(line)]
        of_sentences = iter(self._memory.find(sentence_texts, overlay, by_text=by_text, by_tokens=True))
        of_lines = iter(self._memory.find(line_texts, overlay, by_text=by_text, by_tokens=self._learnt_whole_lines))
        recollections = []
        for line in lines:
            whole = next(of_lines) if _is_looked_up_whole(line) else None
            sentences = [next(of_sentences) for _ in line.sentences]
            if whole or any(sentences):
                recollections.append(self._checked(line, whole, sentences, overlay))
            else:
                recollections.append(NOTHING_REMEMBERED)
        return recollections

    def _checked(
        self, line: Line, whole: str | None, sentences: Sequence[str | None], overlay: Overlay
    ) -> Recollection:
        """Return the recollection of a line, without the translations that cannot be used."""
        notes: list[str] = []
        whole = self._if_usable(line, _text_of(line), whole, overlay, notes)
        if whole and isinstance(line.source, Message):
            whole = line.source.spelling(whole)
        pairs = zip(line.sentences, sentences, strict=True)
        usable = [self._if_usable(line, sentence.text, text, overlay, notes) for sentence, text in pairs]
        return Recollection(whole, usable, notes)

    def _if_usable(
        self, line: Line, source: str, translation: str | None, overlay: Overlay, notes: list[str]
    ) -> str | None:
        """Return a translation, or None if it changes a placeholder or a number. Add to `notes` what differs.

        A number that is only on one side may be written as a word on the other, so that is reported and no more.
        """
        if not translation or not line.rules.protect:
            return translation
        if different_placeholders(source, translation):
            notes.append("the remembered translation was not taken, since its placeholders differ")
            return None
        if not line.rules.splitter:  # In tokenised text, digits may be letters or phones.
            return translation
        lost, invented = changed_numbers_in_texts(source, translation, self._tokenizer.split, line.rules.usage)
        if lost and invented and not self._memory.was_taught(source, translation, overlay):
            notes.append(f"the remembered translation was not taken, since it has {invented[0]!r} for {lost[0]!r}")
            return None
        notes += [f"the remembered translation lacks {number!r}" for number in lost]
        notes += [f"the remembered translation has {number!r} that its source lacks" for number in invented]
        return translation


def _is_looked_up_whole(line: Line) -> bool:
    """Tell whether a line is more than one plain sentence, and has no term or kept span that the user asked for."""
    return not line.bare and not line.is_demanded


def _text_of(line: Line) -> str:
    return line.source.text if isinstance(line.source, Message) else line.source
