"""Choosing the borrowed pairs that can help some sources, so that training takes as long as the job needs.

Each word and each short run of words in those sources is a *need*. The needs take turns at picking the best pair that
has them, until enough is chosen. So a rare word gets its few examples before a common one gets its many.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

Pairs = Sequence[tuple[str, str]]
# A run of words, each cut to its first letters so that its other forms count too.
_Need = tuple[str, ...]

# The chosen pairs have at most about this many source words.
_MAX_WORDS = 36_000
# A longer pair is hard to align, and costs as much as many short ones.
_MAX_WORDS_A_PAIR = 40
_LONGEST_NEED = 3
_STEM_LETTERS = 6
# A word that the project's own strings have less often than this picks this many pairs a turn, and other needs one.
_FEW_OCCURRENCES = 3
_PICKS_FOR_RARE_WORDS = 4
_WORD = re.compile(r"[^\W\d_]+")


def _stems(text: str) -> list[str]:
    return [word[:_STEM_LETTERS] for word in _WORD.findall(text.lower())]


def _runs(stems: Sequence[str]) -> Iterator[_Need]:
    for length in range(1, _LONGEST_NEED + 1):
        yield from zip(*(stems[start:] for start in range(length)), strict=False)


def choose_pairs(borrowed: Pairs, sources: Iterable[str], own_sources: Iterable[str]) -> list[tuple[str, str]]:
    """Return, in their order, those of the `borrowed` pairs that help most to translate `sources`. Few are all kept."""
    stems_by_row = [_stems(source) for source, _ in borrowed]
    if sum(map(len, stems_by_row)) <= _MAX_WORDS:
        return list(borrowed)
    own_counts = Counter(stem for source in own_sources for stem in _stems(source))
    queues = _ranked_rows(stems_by_row, {need for source in sources for need in _runs(_stems(source))})
    chosen: set[int] = set()
    word_count = 0
    while queues and word_count < _MAX_WORDS:
        for need, rows in list(queues.items()):
            is_rare_word = len(need) == 1 and own_counts[need[0]] < _FEW_OCCURRENCES
            picks = _PICKS_FOR_RARE_WORDS if is_rare_word else 1
            new_rows = set(rows[-picks:]) - chosen
            del rows[-picks:]
            chosen |= new_rows
            word_count += sum(len(stems_by_row[row]) for row in new_rows)
            if not rows:
                del queues[need]
            if word_count >= _MAX_WORDS:
                break
    return [borrowed[row] for row in sorted(chosen)]


def _ranked_rows(stems_by_row: Sequence[Sequence[str]], needs: set[_Need]) -> dict[_Need, list[int]]:
    """Return for each need the rows of the pairs that have it, the best last. The rarest needs come first.

    A pair is the better, the more needs it meets for its length.
    """
    rows_by_need = defaultdict(list)
    merits = {}
    for row, stems in enumerate(stems_by_row):
        met = needs.intersection(_runs(stems)) if len(stems) <= _MAX_WORDS_A_PAIR else ()
        merits[row] = len(met) / (len(stems) + 1)
        for need in met:
            rows_by_need[need].append(row)
    rarest_first = sorted(rows_by_need, key=lambda need: (len(rows_by_need[need]), need))
    return {need: sorted(rows_by_need[need], key=merits.__getitem__) for need in rarest_first}
