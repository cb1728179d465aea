"""Check that a translation has its source's placeholders, brackets and quotes, and no others."""

from ...text.pretokenizer import STAND_IN
from ..results import Hypothesis
from .faults import Code, Fault
from .items import ItemCounter, has_items, judged_steps, tokens_read, tokens_written
from .knowledge import Knowledge
from .source import SourceSentence


def check_placeholders(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the marks that were lost or invented. If there are none, check the order of those that must keep it."""
    if not has_items("".join(source.words + translation.words)):
        return []
    counter = ItemCounter(source)
    faults = []
    if counter.marks(source.words) != counter.marks(translation.words):  # The steps are built only if they differ.
        steps = judged_steps(source, translation)
        read = counter.marks(tokens_read(steps, source.words))
        written = counter.marks(tokens_written(steps))
        for mark in read - written:
            faults.append(Fault(Code.LOST_MARK, counter.blame_for_lost(mark), _describe(mark)))
        for mark in written - read:
            places = counter.blame_for_invented(mark, steps, knowledge.lexicon)
            faults.append(Fault(Code.INVENTED_MARK, places, _describe(mark)))
    ordered = source.ordered_stand_ins
    if ordered and not faults and not keeps_order("".join(translation.words), ordered):
        places = [place for place, word in enumerate(source.words) if not set(ordered).isdisjoint(word)]
        faults.append(Fault(Code.PLACEHOLDER_ORDER, places))
    return faults


def keeps_order(text: str, ordered_stand_ins: str) -> bool:
    """Tell whether the text has each of these stand-ins once, in this order."""
    written = [stand_in for stand_in in STAND_IN.findall(text) if stand_in in ordered_stand_ins]
    return "".join(written) == ordered_stand_ins


def _describe(mark: str) -> str:
    """Name a mark in a message. A stand-in is a character of private use, which would show as a box."""
    return "a placeholder" if STAND_IN.match(mark) else repr(mark)
