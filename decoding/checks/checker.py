"""Running every check on the translation of a sentence.

A check is a function `(source, translation, knowledge) -> faults`. To add one, put it into a list below.
These checks judge tokens. The finished text is judged where it is written: by `skeleton.py` for a whole line, and in
`lines/wording.py` and `lines/ladder.py` for tags, subtitle cues and a file's format.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..results import Hypothesis
from .empty import check_not_empty
from .faults import CHANGES_OF_MEANING, Code, Fault
from .glossary_terms import check_glossary_terms
from .invented_words import check_invented_words
from .items import has_items
from .knowledge import Knowledge
from .last_mark import check_last_mark
from .lost_words import check_lost_words, find_lost
from .numbers import check_numbers
from .placeholders import check_placeholders
from .source import SourceSentence
from .unexplained_words import check_unexplained_words
from .unknown_words import check_unknown_runs, report_unknown_words

Check = Callable[[SourceSentence, Hypothesis, Knowledge], list[Fault]]

CHECKS_OF_ANY_TEXT: list[Check] = [check_placeholders, check_not_empty, check_glossary_terms]
CHECKS_OF_RAW_TEXT: list[Check] = [
    check_numbers,
    check_last_mark,
    check_lost_words,
    check_invented_words,
    check_unexplained_words,
    check_unknown_runs,
]
# If the translation is empty, these go without saying.
_IMPLIED_BY_EMPTY = (Code.MOVED_LAST_MARK, Code.LOST_WORD, Code.PROBABLY_LOST_WORD)
# These add nothing where a change of meaning is blamed on the same tokens.
_DOUBTS = (Code.PROBABLY_LOST_WORD, Code.UNEXPLAINED_WORD)


class Verdict(NamedTuple):
    """The `faults` that count against a translation, and the `remarks` that are only reported to the user."""

    faults: Sequence[Fault] = ()
    remarks: Sequence[Fault] = ()


class Checker(NamedTuple):
    """Checks translations by a model's `knowledge`.

    A plain transducer `keeps_best_path` wherever it can, so that it answers as its OpenFst export does. For such a
    model the `CHANGES_OF_MEANING` are only reported.
    """

    knowledge: Knowledge
    keeps_best_path: bool = False

    def judge(self, source: SourceSentence, translation: Hypothesis) -> Verdict:
        """Run all the checks that apply to this kind of text."""
        checks = CHECKS_OF_ANY_TEXT + CHECKS_OF_RAW_TEXT if source.is_raw else CHECKS_OF_ANY_TEXT
        faults = []
        for check in checks:
            faults += check(source, translation, self.knowledge)
        remarks = report_unknown_words(source, translation, self.knowledge)
        if not faults:
            return Verdict(faults, remarks)
        faults.sort(key=lambda fault: fault.code.rank)
        if self.keeps_best_path:
            remarks = [fault for fault in faults if fault.code in CHANGES_OF_MEANING] + remarks
            faults = [fault for fault in faults if fault.code not in CHANGES_OF_MEANING]
        faults = _without_repeats(faults)
        if source.unknown_mode == "drop":
            faults = _excuse_dropped_words(faults, translation)
        return Verdict(faults, remarks)

    def surely_fails(self, source: SourceSentence, translation: Hypothesis) -> bool:
        """Tell quickly that `judge` would find a lost word. This builds no steps, which is slow for a whole list."""
        if not source.is_raw or source.given or self.keeps_best_path:
            return False
        expectations = self.knowledge.lexicon.firm(source.words)
        return bool(find_lost(expectations, source.words, translation.words, self.knowledge))


def _without_repeats(faults: list[Fault]) -> list[Fault]:
    """Leave out the faults that only repeat a graver one."""
    if any(fault.code is Code.EMPTY for fault in faults):
        return [fault for fault in faults if fault.code not in _IMPLIED_BY_EMPTY]
    blamed = {place for fault in faults if fault.code in CHANGES_OF_MEANING for place in fault.places}
    return [fault for fault in faults if fault.code not in _DOUBTS or blamed.isdisjoint(fault.places)]


def _excuse_dropped_words(faults: list[Fault], translation: Hypothesis) -> list[Fault]:
    """Make slight the faults that blame only unknown words, which the user asked to have dropped."""
    dropped = {step.start for step in translation.steps() if step.unknown and not has_items(step.source[0])}
    return [
        fault._replace(is_slight=True) if fault.places and dropped.issuperset(fault.places) else fault
        for fault in faults
    ]
