"""Check that a translation has its source's numbers, and no others."""

from ...layout.numbers import DIGITS, changed_numbers, numbers_in
from ..results import Hypothesis
from .faults import Code, Fault
from .items import ItemCounter, judged_steps, tokens_read, tokens_written
from .knowledge import Knowledge
from .source import SourceSentence


def check_numbers(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the numbers that were lost or invented.

    A change that the corpus makes regularly is no fault, and nor is one that a pattern of the user's made.
    """
    read = " ".join(source.words)
    written = " ".join(translation.words)
    if not DIGITS.search(read + written) or numbers_in(read) == numbers_in(written):
        return []
    steps = judged_steps(source, translation)
    without_patterns = [step for step in steps if not (knowledge.has_patterns and step.derivations)]
    changes = changed_numbers(
        tokens_read(without_patterns, source.words), " ".join(tokens_written(without_patterns)), knowledge.usage
    )
    counter = ItemCounter(source)
    faults = [Fault(Code.LOST_NUMBER, counter.blame_for_lost(number), repr(number)) for number in changes.lost]
    for number in changes.invented:
        places = counter.blame_for_invented(number, steps, knowledge.lexicon)
        faults.append(Fault(Code.INVENTED_NUMBER, places, repr(number)))
    return faults
