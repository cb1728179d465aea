"""Whether a free translation holds a glossary's term already, so that forcing it could only do harm."""

import re
from collections.abc import Sequence

from ...text.pretokenizer import bare
from ...text.units import whole_words
from ..results import Hypothesis
from .demands import Choice, Demand

# In letters: from this length on, a word's last letter may change, and an ending has at most this many more.
_INFLECTED, _ENDING = 5, 3


def _spelt(tokens: Sequence[str]) -> str:
    return " ".join(map(bare, whole_words(tokens)))


def _holds(written: str, choice: Choice, is_compound: bool) -> bool:
    """Its case must be the given one, but for a first letter inside a word."""
    term = _spelt(choice.words)
    if term.replace(" ", "") != choice.text.replace(" ", ""):
        return False
    last = len(term.rpartition(" ")[2])
    stem = term[:-1] if last >= _INFLECTED else term
    first = re.escape(stem[0])
    rest = re.escape(stem[1:])
    if is_compound:
        return bool(re.search(rf"(?:{first}|\w(?i:{first})){rest}", written))
    return bool(re.search(rf"(?<!\w){first}{rest}\w{{0,{min(_ENDING, last // 2) + (stem != term)}}}(?!\w)", written))


def lacking_terms(demand: Demand, found: Hypothesis) -> list[range]:
    """The wanted terms that the translation of their own words lacks. A compound must be made of several of those."""
    steps = found.steps()
    lacking = []
    for (start, end), choices in demand.wanted.items():
        own = [step for step in steps if any(start <= place < end for place in step.places)]
        written = _spelt([token for step in own for token in step.target])
        is_compound = sum(len(step.places) for step in own) > end - start
        if not any(_holds(written, choice, is_compound) for choice in choices):
            lacking.append(range(start, end))
    return lacking
