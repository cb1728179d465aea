"""How a language spaces its punctuation, so that tokens need a mark only where the text departs from it."""

import unicodedata
from collections import Counter
from collections.abc import Mapping

from .pretokenizer import GLUE, SPACE, bare

Glue = tuple[bool, bool]  # no space on the left, no space on the right
Need = tuple[bool | None, bool | None]  # the same, with None where a neighbour settles it

_GLUES: tuple[Glue, ...] = ((False, False), (True, False), (False, True), (True, True))
_WELL_KNOWN = 20  # occurrences after which a spacing never seen is taken for a slip
_RARE = 0.005  # and so is one with a smaller share than this


def _fits(glue: Glue, need: Need) -> bool:
    return need[0] in (None, glue[0]) and need[1] in (None, glue[1])


def _usual_glue(mark: str) -> Glue:
    """For a mark that training never showed."""
    if len(mark) > 2 and mark[0] == "<" and mark != "<unk>":
        return mark[1] == "/", mark[1] != "/" and mark[-2] != "/"
    category = unicodedata.category(mark) if len(mark) == 1 else ""
    return category == "Pe" or mark in tuple(".,;:!?"), category == "Ps" or mark in ("¿", "¡")


def is_well_known(habit: str) -> bool:
    """Whether training saw the mark with this habit often."""
    return not habit.endswith("+")


class Spacing:
    """For each mark, its spacings as digits that index `_GLUES`, the habit first; "+" allows any other."""

    def __init__(self, habits: Mapping[str, str]) -> None:
        self.habits = dict(habits)
        self._glues = {mark: [_GLUES[int(d)] for d in code.rstrip("+")] for mark, code in habits.items()}

    @classmethod
    def learn(cls, seen: Mapping[str, Counter[Need]]) -> "Spacing":
        return cls({mark: cls._cover(seen[mark], _usual_glue(mark)) for mark in sorted(seen)})

    @staticmethod
    def _cover(needs: Counter[Need], usual: Glue) -> str:
        """The fewest spacings that account for nearly all occurrences."""
        total = needs.total()
        code = ""
        while needs:
            counts = {g: sum(n for need, n in needs.items() if _fits(g, need)) for g in (usual, *_GLUES)}
            best = max(counts, key=counts.__getitem__)
            if counts[best] < _RARE * total:
                break
            code += str(_GLUES.index(best))
            needs = Counter({need: n for need, n in needs.items() if not _fits(best, need)})
        return code if total >= _WELL_KNOWN else code + "+"

    def write(self, mark: str, need: Need) -> tuple[str, Glue]:
        """The token for a mark, and the spacing that it stands for."""
        glues = self._glues.get(mark) or [_usual_glue(mark)]
        glue = next((glue for glue in glues if _fits(glue, need)), None)
        if glue is None:
            glue = (bool(need[0]), bool(need[1])) if self.habits.get(mark, "+")[-1] == "+" else glues[0]
        if glue == glues[0]:
            return mark, glue
        return (GLUE * glue[0] + mark + GLUE * glue[1] if any(glue) else SPACE + mark), glue

    def read(self, token: str) -> tuple[str, Glue]:
        """The text and the spacing of any token."""
        text = bare(token)
        if text != token:
            return text, (token[0] == GLUE, token[-1] == GLUE)
        return text, self._glues[text][0] if text in self._glues else _usual_glue(text)
