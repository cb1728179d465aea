"""Keeping the parts of characters from standing alone in what a g2p model writes.

Targets are learnt in decomposed form (NFD), so the search could write half a Hangul syllable, or an accent on a letter
that cannot carry it. A part is *bound* if every target of the lexicon has it only inside a composed character. It is
*loose* where a candidate has it outside one.
"""

import unicodedata
from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...vocabulary import BOS, Vocabulary
from ..results import Hypothesis, Step


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


class BoundParts:
    """The bound parts of a lexicon, whose `targets` are rows of ids in `letters`."""

    def __init__(self, targets: Ragged, letters: Vocabulary) -> None:
        spellings = ["\n" if number == BOS else letter for number, letter in enumerate(letters.words)]
        with_line_breaks = np.insert(targets.values, targets.offsets[:-1], BOS)
        text = "".join(map(spellings.__getitem__, with_line_breaks.tolist()))
        self._parts = set(text) - set(_composed(text))

    def __bool__(self) -> bool:
        return bool(self._parts)

    def count_loose(self, letters: Sequence[str]) -> int:
        return sum(map(self._parts.__contains__, _composed("".join(letters))))

    def _loose_places(self, letters: Sequence[str]) -> set[int]:
        """Return the places of the letters that must go, so that no part is loose."""
        places = set()
        character = ""  # The last one so far, which the next letter may become a part of.
        start = 0
        for place, letter in enumerate([*letters, "\n"]):
            joined = _composed(character + letter)
            if len(joined) == 1:
                character = joined
                continue
            if character in self._parts:
                places.add(start)
            character = letter
            start = place
        return places

    def left_out_of(self, hypothesis: Hypothesis) -> Hypothesis:
        """Return a hypothesis without its loose parts, and with a message that says so."""
        loose = self._loose_places(hypothesis.words)
        steps = list[Step]()
        written = 0
        for step in hypothesis.steps():
            kept = tuple(letter for place, letter in enumerate(step.target, written) if place not in loose)
            steps.append(step._replace(target=kept))
            written += len(step.target)
        return hypothesis._replace(
            words=[letter for step in steps for letter in step.target],
            steps=steps.copy,
            unmet=(*hypothesis.unmet, "a part of a character was left out, since it cannot stand alone"),
        )
