"""From the tokens of a sentence's translation to its text: with its terms, its tags, its style and its line breaks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...layout.style import Style
from ...layout.wrapping import rewrapped
from ...text.offsets import token_places
from ...text.tokenization import Tokenizer
from ..results import Hypothesis
from .adequacy import Fault
from .demands import Demand
from .prefixes import CUT
from .projection import Probe, Projection

_TAGS_AT_THE_END = re.compile(f"(?<![{CUT}\U00100000-\U0010ffff])[{CUT}\U00100000-\U0010ffff]*+$")
_BEFORE_A_SENTENCE = " \"'«“([¿¡"


class Draft(NamedTuple):
    """A sentence's translation. Its `text` has stand-ins, and the hidden characters of its tags.

    `remarks` tell of its guesses and the like, and `notes` of the steps down the ladder that led to it. One that is
    remembered has the best that was `searched` for.
    """

    demand: Demand
    found: Hypothesis
    text: str
    faults: Sequence[Fault] = ()
    remarks: Sequence[str] = ()
    notes: tuple[str, ...] = ()
    searched: Hypothesis | None = None

    @property
    def failure(self) -> str | None:
        """Why it must not be used, if it must not."""
        return next((fault.reason for fault in self.faults if not fault.slight), None) if self.faults else None


def _with_terms(text: str, demand: Demand, found: Hypothesis) -> str:
    """Each term exactly as it was given. One in small letters keeps a capital at the start of a sentence."""
    places = token_places(found.words, text)
    pieces = []
    done = 0
    written = 0
    for step in found.steps():
        written += len(step.target)
        if (choice := demand.choice(step)) and (term := choice.text):
            start = places[written - len(choice.words)][0]
            end = places[written - 1][1]
            is_first = not text[max(start - 20, 0) : start].rstrip(_BEFORE_A_SENTENCE)[-1:].strip(".!?")
            is_capital = is_first and term.islower() and text[start : start + 1].isupper()
            pieces += [text[done:start], term[0].title() + term[1:] if is_capital else term]
            done = end
    return "".join(pieces) + text[done:]


class Wording:
    """`follows_case` is false for a source language that is always in capitals, which then say nothing."""

    def __init__(self, target: Tokenizer, style: Style, follows_case: bool) -> None:
        self._target, self._style, self._follows_case = target, style, follows_case

    def joined(self, demand: Demand, found: Hypothesis) -> str:
        model = demand.sentence.text if self._follows_case or not demand.line.rules.splitter else ""
        text = self._target.join(found.words, model) if demand.words else ""
        return _with_terms(text, demand, found) if demand.terms else text

    def draft(
        self,
        demand: Demand,
        found: Hypothesis,
        faults: Sequence[Fault],
        probe: Probe,
        text: str,
        remarks: Sequence[str],
    ) -> Draft:
        """A `text` that is given, as one that is remembered, is not styled."""
        sentence, is_styled = demand.sentence, not text and demand.line.rules.splitter and found.words
        text = text or self.joined(demand, found)
        if sentence.enclosures or demand.typed:
            text, lost = _with_tags(text, demand, found, probe)
            faults = [*faults, Fault("a pair of tags would hold nothing", lost)] if lost else faults
            end = _TAGS_AT_THE_END.findall(text)[0]
            text = (
                self._style.finished(text.removesuffix(end), sentence.text, found.words[-1]) + end
                if is_styled
                else text
            )
        elif is_styled and text:
            text = self._style.finished(text, sentence.text, found.words[-1])
        if sentence.gaps:
            if (wrapped := rewrapped(text, sentence.gaps, demand.line.spans)) is None:
                faults = [*faults, Fault("the translation is too short to spread over its cues", ())]
            text = wrapped or text
        return Draft(demand, found, text, faults, remarks)


def _with_tags(text: str, demand: Demand, found: Hypothesis, probe: Probe) -> tuple[str, list[int]]:
    """The text with its tags and the prefix's `CUT`, and the source tokens whose tags found no place."""
    inserts = list[tuple[int, str]]()
    lost = list[int]()
    sentence = demand.sentence
    if sentence.enclosures:
        places = token_places(found.words, text)
        projection = Projection(demand.words, token_places(demand.words, sentence.text), found.steps(), probe)
        edges = projection.edges(sentence.enclosures, range(len(places)))
        inserts, lost = [(places[token][closes], pair) for token, closes, pair in edges], projection.lost
    if demand.typed and demand.typed.ends_here:
        inserts.insert(0, (token_places(["", *demand.typed.tokens], text)[-1][1], CUT))
    pieces, done = [], 0
    for place, mark in sorted(inserts, key=lambda insert: insert[0]):
        pieces += [text[done:place], mark]
        done = place
    return "".join(pieces) + text[done:], lost
