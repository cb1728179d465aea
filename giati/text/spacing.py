"""Learns how a language spaces its punctuation, so that a token needs a sign only where the text departs from it.

A mark's *glue* says on which sides it touches its neighbours, and its *habit* is its commonest glue. An English comma
touches the word on its left. The token "," therefore means that, and only a comma that is spaced otherwise gets signs:
"￭,￭" touches both sides, and "￮," neither.
"""

import enum
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from .pretokenizer import GLUE, SPACE, without_glue


class Glue(NamedTuple):
    """Whether a mark touches what is on its left, and what is on its right."""

    left: bool
    right: bool


class Contact(enum.Enum):
    """What one side of a mark must do for the text to come back as it was written."""

    TOUCH = enum.auto()
    STAND_APART = enum.auto()
    EITHER = enum.auto()  # The neighbour or the script settles it.


class GlueNeed(NamedTuple):
    """What one occurrence of a mark asks of its glue."""

    left: Contact
    right: Contact


# Every glue. A saved model names a glue by its index here.
_GLUES = (Glue(False, False), Glue(True, False), Glue(False, True), Glue(True, True))
# Ends the code of a mark that was seen too seldom to rule any glue out.
_ANY_OTHER = "+"
# After so many occurrences of a mark, a glue that was never seen is taken for a slip of the typist.
_MIN_OCCURRENCES = 20
# So is a glue that has a smaller share of the mark's occurrences than this.
_MIN_SHARE = 0.005


def _satisfies(glue: Glue, need: GlueNeed) -> bool:
    """Tell whether a glue gives an occurrence its spacing back: on neither side does it do the opposite of the need."""
    left_conflict = Contact.STAND_APART if glue.left else Contact.TOUCH
    right_conflict = Contact.STAND_APART if glue.right else Contact.TOUCH
    return need.left is not left_conflict and need.right is not right_conflict


def _default_glue(mark: str) -> Glue:
    """Return the glue of a mark that training never showed: tags and brackets touch what they hold."""
    is_tag = len(mark) > 2 and mark[0] == "<" and mark != "<unk>"
    if is_tag:
        is_end_tag = mark[1] == "/"
        is_empty_element = mark[-2] == "/"
        return Glue(left=is_end_tag, right=not is_end_tag and not is_empty_element)
    if len(mark) != 1:
        return Glue(left=False, right=False)
    category = unicodedata.category(mark)
    closes = category == "Pe" or mark in ".,;:!?"
    opens = category == "Ps" or mark in "¿¡"
    return Glue(left=closes, right=opens)


def is_well_known(code: str) -> bool:
    """Tell whether training often saw the mark that has this code in `Spacing.habits`."""
    return not code.endswith(_ANY_OTHER)


def _learn_code(needs: Counter[GlueNeed], default: Glue) -> str:
    """Return the code of the fewest glues that account for nearly all occurrences of a mark.

    They are chosen greedily, and the `default` wins a tie.

    A *code* lists glues as digits that index `_GLUES`. A rare mark's ends in `_ANY_OTHER`.
    """
    total = needs.total()
    code = ""
    while needs:
        covered = {glue: sum(n for need, n in needs.items() if _satisfies(glue, need)) for glue in (default, *_GLUES)}
        best = max(covered, key=covered.__getitem__)
        if covered[best] < _MIN_SHARE * total:
            break
        code += str(_GLUES.index(best))
        needs = Counter({need: n for need, n in needs.items() if not _satisfies(best, need)})
    return code if total >= _MIN_OCCURRENCES else code + _ANY_OTHER


class Spacing:
    """The ways in which one language spaces each mark.

    `habits` gives each mark's code: its glues as digits that index `_GLUES`, the commonest first. A last "+" allows any
    other glue too. These codes are saved in the model.
    """

    def __init__(self, habits: Mapping[str, str]) -> None:
        self.habits = dict(habits)
        self._glues = {mark: [_GLUES[int(digit)] for digit in code.rstrip(_ANY_OTHER)] for mark, code in habits.items()}

    @classmethod
    def learn(cls, needs: Mapping[str, Counter[GlueNeed]]) -> "Spacing":
        """Learn from the counts of how each mark stood in a corpus."""
        return cls({mark: _learn_code(needs[mark], _default_glue(mark)) for mark in sorted(needs)})

    def write(self, mark: str, need: GlueNeed) -> tuple[str, Glue]:
        """Return the token for one occurrence of a mark, and the glue that it stands for.

        If a well-known mark is spaced in a way that training never showed, that is corrected to its habit.

        The glue is the commonest known one that meets the need. The token has signs only if that is not the habit.
        """
        known_glues = self._glues.get(mark) or [_default_glue(mark)]
        habit = known_glues[0]
        glue = next((glue for glue in known_glues if _satisfies(glue, need)), None)
        if glue is None:
            if is_well_known(self.habits.get(mark, _ANY_OTHER)):
                glue = habit
            else:
                glue = Glue(need.left is Contact.TOUCH, need.right is Contact.TOUCH)
        if glue == habit:
            return mark, glue
        if not glue.left and not glue.right:
            return SPACE + mark, glue
        left_sign = GLUE if glue.left else ""
        right_sign = GLUE if glue.right else ""
        return left_sign + mark + right_sign, glue

    def read(self, token: str) -> tuple[str, Glue]:
        """Return the text and the glue of any token."""
        text = without_glue(token)
        if text != token:
            return text, Glue(token[0] == GLUE, token[-1] == GLUE)
        if text in self._glues:
            return text, self._glues[text][0]
        return text, _default_glue(text)
