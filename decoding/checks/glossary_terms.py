"""Check that a translation has the terms of the user's glossary.

A term is first left to the search, since the model may write it in a better form than the glossary's: inflected, or
inside a compound. Only a term that is missing is then forced.

A term is the user's order, so a word with the same stem is not enough. It must be there whole, but for its ending.
"""

import re
from collections.abc import Sequence

from ...text.pretokenizer import without_glue
from ...text.units import whole_words
from ..results import Hypothesis
from .faults import Code, Fault
from .items import tokens_written
from .knowledge import Knowledge
from .parameters import CHECKS
from .source import SourceSentence, Term


def check_glossary_terms(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the terms that are missing from what their own source words became."""
    faults = []
    for (start, end), terms in source.free_terms.items():
        steps = [step for step in translation.steps() if any(start <= place < end for place in step.places)]
        text = _as_text(tokens_written(steps))
        # Only steps that read more than the term can have made a compound of it.
        may_be_compound = sum(len(step.places) for step in steps) > end - start
        if not any(_holds(text, term, may_be_compound) for term in terms):
            faults.append(Fault(Code.LOST_TERM, range(start, end)))
    return faults


def _as_text(tokens: Sequence[str]) -> str:
    return " ".join(map(without_glue, whole_words(tokens)))


def _holds(text: str, term: Term, may_be_compound: bool) -> bool:
    """Tell whether the text has the term with the user's capitals. Inside a compound its first letter may be small."""
    spelling = _as_text(term.tokens)
    if spelling.replace(" ", "") != term.text.replace(" ", ""):
        return False  # The tokens have lost something of the term, such as its capitals, which only forcing restores.
    last_word = spelling.rpartition(" ")[2]
    ending_letters = min(CHECKS.term_ending_letters, len(last_word) // 2)
    if len(last_word) >= CHECKS.inflected_term_letters:
        spelling = spelling[:-1]
        ending_letters += 1
    first_letter = re.escape(spelling[0])
    rest = re.escape(spelling[1:])
    if may_be_compound:
        pattern = rf"(?:{first_letter}|\w(?i:{first_letter})){rest}"
    else:
        pattern = rf"(?<!\w){first_letter}{rest}\w{{0,{ending_letters}}}(?!\w)"
    return bool(re.search(pattern, text))
