"""Choosing the borrowed pairs that can help some sources, so that training takes as long as the job needs.

Each word and each short run of words in those sources is a *need*. The needs take turns at picking the best pair that
has them, until enough is chosen. So a rare word gets its few examples before a common one gets its many.
"""

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

Pairs = Sequence[tuple[str, str]]
# A run of words, each cut to its first letters so that its other forms count too.
_Need = tuple[str, ...]

# By default the chosen pairs have at most about this many source words.
MAX_WORDS = 36_000
# A longer pair is hard to align, and costs as much as many short ones.
_MAX_WORDS_A_PAIR = 40
_LONGEST_NEED = 3
_STEM_LETTERS = 6
# A word that the project's own strings have less often than this picks this many pairs a turn, and other needs one.
_FEW_OCCURRENCES = 3
_PICKS_FOR_RARE_WORDS = 4
# What a pair's likeness to the project's own strings counts, beside the needs that it meets for each of its words.
_LIKENESS_WEIGHT = 0.5
_WORD = re.compile(r"[^\W\d_]+")


def _stems(text: str) -> list[str]:
    return [word[:_STEM_LETTERS] for word in _WORD.findall(text.lower())]


def _runs(stems: Sequence[str]) -> Iterator[_Need]:
    for length in range(1, _LONGEST_NEED + 1):
        yield from zip(*(stems[start:] for start in range(length)), strict=False)


def choose_pairs(
    borrowed: Pairs, sources: Iterable[str], own_pairs: Pairs, max_words: int = MAX_WORDS
) -> list[tuple[str, str]]:
    """Return, in their order, those of the `borrowed` pairs that help most to translate `sources`. Few are all kept."""
    stems_by_row = [_stems(source) for source, _ in borrowed]
    if sum(map(len, stems_by_row)) <= max_words:
        return list(borrowed)
    own_counts = Counter(stem for source, _ in own_pairs for stem in _stems(source))
    own_target_counts = Counter(stem for _, target in own_pairs for stem in _stems(target))
    source_likeness = _likeness(stems_by_row, own_counts)
    target_likeness = _likeness([_stems(target) for _, target in borrowed], own_target_counts)
    likeness = [source + target for source, target in zip(source_likeness, target_likeness, strict=True)]
    queues = _ranked_rows(stems_by_row, likeness, {need for source in sources for need in _runs(_stems(source))})
    rare_words: set[_Need] = {need for need in queues if len(need) == 1 and own_counts[need[0]] < _FEW_OCCURRENCES}
    chosen = _pick_in_turns(queues, rare_words, list(map(len, stems_by_row)), max_words)
    return [borrowed[row] for row in sorted(chosen)]


def _pick_in_turns(
    queues: dict[_Need, list[int]], rare_words: set[_Need], lengths: Sequence[int], max_words: int
) -> set[int]:
    """Return the rows that the needs pick from their `queues`, until the `lengths` of those add up to `max_words`."""
    chosen: set[int] = set()
    word_count = 0
    while queues and word_count < max_words:
        for need, rows in list(queues.items()):
            picks = _PICKS_FOR_RARE_WORDS if need in rare_words else 1
            new_rows = set(rows[-picks:]) - chosen
            del rows[-picks:]
            chosen |= new_rows
            word_count += sum(lengths[row] for row in new_rows)
            if not rows:
                del queues[need]
            if word_count >= max_words:
                break
    return chosen


def _likeness(stems_by_row: Sequence[Sequence[str]], own_counts: Counter[str]) -> list[float]:
    """Return for each borrowed text how much likelier its words are in the project's own texts, as a mean logarithm."""
    counts = Counter(itertools.chain.from_iterable(stems_by_row))
    scale = counts.total() / max(own_counts.total(), 1)
    # The two frequencies are mixed, so that a word which the project lacks costs little.
    ratios = {stem: math.log((1 + scale * own_counts[stem] / count) / 2) for stem, count in counts.items()}
    return [sum(map(ratios.__getitem__, stems)) / (len(stems) + 1) for stems in stems_by_row]


def _ranked_rows(
    stems_by_row: Sequence[Sequence[str]], likeness: Sequence[float], needs: set[_Need]
) -> dict[_Need, list[int]]:
    """Return for each need the rows of the pairs that have it, the best last. The rarest needs come first.

    A pair is the better, the more needs it meets for its length, and the more it is like the project's own.
    """
    rows_by_need = defaultdict(list)
    merits = {}
    for row, stems in enumerate(stems_by_row):
        met = needs.intersection(_runs(stems)) if len(stems) <= _MAX_WORDS_A_PAIR else ()
        merits[row] = len(met) / (len(stems) + 1) + _LIKENESS_WEIGHT * likeness[row]
        for need in met:
            rows_by_need[need].append(row)
    rarest_first = sorted(rows_by_need, key=lambda need: (len(rows_by_need[need]), need))
    return {need: sorted(rows_by_need[need], key=merits.__getitem__) for need in rarest_first}
