"""Turning the tokens of a sentence's translation into text: with its terms, its tags, its style and its line breaks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...layout.style import Style
from ...layout.wrapping import restore_gaps
from ...text.offsets import token_places
from ...text.tokenization import Tokenizer
from ..checks.checker import Verdict
from ..checks.expectations import Lexicon
from ..checks.faults import Code, Fault, first_failure
from ..results import Hypothesis
from .demands import Demand
from .prefixes import PREFIX_END
from .projection import Projection, TranslateAlone

_TAG = f"[{PREFIX_END}\U00100000-\U0010ffff]"  # a hidden span, or the mark of a prefix's end
_TAGS_AT_THE_END = re.compile(f"(?<!{_TAG}){_TAG}*+$")
_OPENING_MARKS = " \"'«“([¿¡"
# How far back to look for the stop before a term.
_LOOK_BACK = 20


class SentenceDraft(NamedTuple):
    """A translation of one sentence, as tokens and as text. In the `text`, spans are still stand-ins or hidden."""

    demand: Demand
    hypothesis: Hypothesis
    text: str
    # What counts against it, and what is only reported.
    faults: Sequence[Fault] = ()
    remarks: Sequence[Fault] = ()
    # Messages about the steps down the ladder that led to it.
    notes: tuple[str, ...] = ()
    # If the text is a remembered one: the best translation that the search found, which gives it a confidence.
    searched: Hypothesis | None = None

    @property
    def is_remembered(self) -> bool:
        return self.searched is not None

    @property
    def failure(self) -> Fault | None:
        """Return the fault for which it must not be used, if it has one."""
        return first_failure(self.faults)


class SentenceWriter:
    """Writes sentences in the target language, whose `tokenizer` and `style` it has.

    A translation follows the case of its source, unless the source language is `always_in_capitals`. The `lexicon`
    knows the source's content words, whose translations a pair of tags must hold.
    """

    def __init__(self, tokenizer: Tokenizer, style: Style, lexicon: Lexicon, always_in_capitals: bool) -> None:
        self._tokenizer = tokenizer
        self._style = style
        self._lexicon = lexicon
        self._always_in_capitals = always_in_capitals

    def join(self, demand: Demand, hypothesis: Hypothesis) -> str:
        """Return a translation's tokens as plain text, with each fixed term exactly as the user wrote it."""
        if not demand.words and not hypothesis.words:
            return ""
        ignores_case = self._always_in_capitals and demand.line.rules.splitter
        text = self._tokenizer.join(hypothesis.words, "" if ignores_case else demand.sentence.text)
        return _with_terms(text, demand, hypothesis) if demand.fixed_terms else text

    def draft(
        self, demand: Demand, hypothesis: Hypothesis, verdict: Verdict, translate_alone: TranslateAlone, text: str = ""
    ) -> SentenceDraft:
        """Return the draft of a translation, with the verdict's faults and any that writing it shows.

        A `text` that is given, as a remembered one is, takes the place of the tokens and keeps its own style.
        """
        sentence = demand.sentence
        faults = verdict.faults
        gets_style = not text and demand.line.rules.splitter and hypothesis.words
        text = text or self.join(demand, hypothesis)
        closing_tags = ""
        if sentence.enclosures or demand.typed:
            text, faults_of_tags = _with_tags(text, demand, hypothesis, translate_alone, self._lexicon)
            faults = [*faults, *faults_of_tags]
            closing_tags = _TAGS_AT_THE_END.findall(text)[0]
        if gets_style and text:
            unclosed = text.removesuffix(closing_tags)
            text = self._style.finish_sentence(unclosed, sentence.text, hypothesis.words[-1]) + closing_tags
        if sentence.gaps:
            wrapped = restore_gaps(text, sentence.gaps, demand.line.spans)
            if wrapped is None:
                faults = [*faults, Fault(Code.TOO_SHORT_FOR_CUES)]
            text = wrapped or text
        return SentenceDraft(demand, hypothesis, text, faults, verdict.remarks)


def _with_terms(text: str, demand: Demand, hypothesis: Hypothesis) -> str:
    """Write each fixed term as the user gave it. One in small letters keeps its capital at the start of a sentence."""
    spans = token_places(hypothesis.words, text)
    pieces = []
    done = 0  # characters
    written = 0  # tokens
    for step in hypothesis.steps():
        written += len(step.target)
        choice = demand.choice_taken(step)
        if choice and choice.text:
            term = choice.text
            start = spans[written - len(choice.words)][0]
            if term.islower() and text[start : start + 1].isupper() and _starts_a_sentence(text, start):
                term = term[0].title() + term[1:]
            pieces += [text[done:start], term]
            done = spans[written - 1][1]
    return "".join(pieces) + text[done:]


def _starts_a_sentence(text: str, start: int) -> bool:
    before = text[max(start - _LOOK_BACK, 0) : start].rstrip(_OPENING_MARKS)
    return not before or before[-1] in ".!?"


def _with_tags(
    text: str, demand: Demand, hypothesis: Hypothesis, translate_alone: TranslateAlone, lexicon: Lexicon
) -> tuple[str, list[Fault]]:
    """Put the sentence's tags and the mark of a prefix's end into its text.

    Also return a fault for the tags that did not fit.
    """
    sentence = demand.sentence
    insertions = []  # each is an offset in the text, and a character
    faults = []
    if demand.typed and demand.typed.ends_here:
        _, end_of_typed = token_places(["", *demand.typed.tokens], text)[-1]
        insertions.append((end_of_typed, PREFIX_END))
    if sentence.enclosures:
        spans = token_places(hypothesis.words, text)
        projection = Projection(demand, hypothesis.steps(), translate_alone, lexicon)
        for position, closes, pair in projection.tag_positions(sentence.enclosures, range(len(spans))):
            start, end = spans[position]
            insertions.append((end if closes else start, pair))
        faults = projection.faults
    pieces = []
    done = 0
    for offset, character in sorted(insertions, key=lambda insertion: insertion[0]):
        pieces += [text[done:offset], character]
        done = offset
    return "".join(pieces) + text[done:], faults
