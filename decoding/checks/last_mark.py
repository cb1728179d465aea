"""Check that the mark which ends a sentence has not been moved into the middle of its translation."""

from ...layout.edges import ending_of
from ..results import Hypothesis
from .empty import WORD_CHARACTER
from .faults import Code, Fault
from .items import tokens_written
from .knowledge import Knowledge
from .source import SourceSentence


def check_last_mark(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Fault a translation in which words follow what the source's last mark became."""
    if not source.words:
        return []
    mark = source.words[-1]
    if translation.words[-1:] == [mark] or ending_of(mark) != mark:
        return []
    steps = translation.steps()
    position = next(k for k, step in enumerate(steps) if step.end == len(source.words))
    became_a_mark = ending_of("".join(steps[position].target))
    words_follow = any(map(WORD_CHARACTER.search, tokens_written(steps[position + 1 :])))
    return [Fault(Code.MOVED_LAST_MARK, [len(source.words) - 1])] if became_a_mark and words_follow else []
