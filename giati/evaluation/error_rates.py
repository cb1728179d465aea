"""Error rates of words, sentences and alignment links."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from ..errors import InputError
from ..formats.records import shown

Words = Sequence[str]
Link = tuple[int, int]

GOLD_LINK = re.compile(r"([0-9]{1,9})([-?p])([0-9]{1,9})")


def edit_distance(hypothesis: Words, reference: Words) -> int:
    """Levenshtein distance by Myers's bit vectors: bit i holds the step between rows i and i + 1."""
    positions: dict[str, int] = {}
    for i, word in enumerate(reference):
        positions[word] = positions.get(word, 0) | 1 << i
    rows = (1 << len(reference)) - 1
    up, down = rows, 0
    for word in hypothesis:
        equal = positions.get(word, 0)
        diagonal = (((equal & up) + up) ^ up) | equal | down
        more = (down | ~(diagonal | up)) << 1 | 1
        less = (up & diagonal) << 1
        up, down = (less | ~(diagonal | more)) & rows, more & diagonal & rows
    return len(hypothesis) + up.bit_count() - down.bit_count()


def bag_distance(hypothesis: Words, reference: Words) -> int:
    """The edits needed when order is free."""
    return max(len(hypothesis), len(reference)) - (Counter(hypothesis) & Counter(reference)).total()


def _closest(distance: Callable[[Words, Words], int], words: Words, references: Sequence[Words]) -> tuple[int, int]:
    """On a tie the longer reference counts, so that their order does not matter."""
    return min(((distance(words, r), len(r)) for r in references), key=lambda found: (found[0], -found[1]))


# For each rate, a sentence's errors and what they are counted against.
ERROR_COUNTS: dict[str, Callable[[Words, Sequence[Words]], tuple[int, int]]] = {
    "wer": lambda words, references: _closest(edit_distance, words, references[:1]),
    "mwer": lambda words, references: _closest(edit_distance, words, references),
    "per": lambda words, references: _closest(bag_distance, words, references),
    "ser": lambda words, references: (int(words not in references), 1),
}


def percent(errors: float, total: float) -> float:
    """Against nothing, any error is 100 percent."""
    return 100 * errors / total if total else 100.0 * bool(errors)


def parse_gold_links(text: str, place: str) -> tuple[set[Link], set[Link]]:
    """The sure links (i-j), and the possible ones (i?j or ipj), which include them."""
    sure = set()
    possible = set()
    for item in text.split():
        if not (match := GOLD_LINK.fullmatch(item)):
            raise InputError(f"{place}: {shown(item)} is not a link. Expected i-j (sure) or i?j (possible).")
        possible.add(link := (int(match[1]), int(match[3])))
        if match[2] == "-":
            sure.add(link)
    return sure, possible


def alignment_scores(
    found: Iterable[Collection[Link]], gold: Iterable[tuple[set[Link], set[Link]]]
) -> dict[str, float]:
    """Och and Ney's alignment error rate, precision against possible links and recall of sure ones."""
    proposed = wanted = in_sure = in_possible = 0
    for links, (sure, possible) in zip(map(set, found), gold, strict=True):
        proposed = proposed + len(links)
        wanted = wanted + len(sure)
        in_sure = in_sure + len(links & sure)
        in_possible = in_possible + len(links & possible)
    return {
        "aer": percent(proposed + wanted - in_sure - in_possible, proposed + wanted),
        "precision": percent(in_possible, proposed),
        "recall": percent(in_sure, wanted),
    }
