"""Error rates: of the words and the sentences of a translation, and of the links of a word alignment."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.records import quote_value
from .sampling import Measurement, summarize

Words = Sequence[str]
# A source position and a target position.
Link = tuple[int, int]

# A link of a reference alignment: "3-4" if it is sure, and "3?4" or "3p4" if it is only possible.
GOLD_LINK = re.compile(r"(?P<source>[0-9]{1,9})(?P<kind>[-?p])(?P<target>[0-9]{1,9})")


class ErrorCount(NamedTuple):
    """One sentence's part in an error rate, which is the sum of the `errors` over the sum of the `totals`."""

    errors: int
    total: int


def edit_distance(hypothesis: Words, reference: Words) -> int:
    """Return the fewest insertions, deletions and substitutions that turn the hypothesis into the reference.

    This is Myers's bit-vector algorithm. The usual table has a row for each reference word and a column for each
    hypothesis word, and neighbouring cells differ by at most 1. So a column is held as two integers, whose bit i says
    that the distance rises, or falls, from row i to row i + 1. A few operations on those give the next column.
    """
    # For each word, a bit for each position at which the reference has it.
    rows_of_word: dict[str, int] = {}
    for i, word in enumerate(reference):
        rows_of_word[word] = rows_of_word.get(word, 0) | 1 << i
    all_rows = (1 << len(reference)) - 1
    # The first column is 0, 1, 2 and so on, so it rises at every row.
    rises_down = all_rows
    falls_down = 0
    for word in hypothesis:
        matches = rows_of_word.get(word, 0)
        # The cells that equal their upper left neighbour. The sum's carry takes a match on down a run of rises.
        same_as_diagonal = (((matches & rises_down) + rises_down) ^ rises_down) | matches | falls_down
        # How each cell differs from the one to its left. The shift lines that up with the row below, and the 1 is for
        # the top row, which rises with every hypothesis word.
        rises_across = (falls_down | ~(same_as_diagonal | rises_down)) << 1 | 1
        falls_across = (rises_down & same_as_diagonal) << 1
        rises_down = (falls_across | ~(same_as_diagonal | rises_across)) & all_rows
        falls_down = rises_across & same_as_diagonal & all_rows
    # The last column starts at the hypothesis's length, and the distance is at its foot.
    return len(hypothesis) + rises_down.bit_count() - falls_down.bit_count()


def bag_distance(hypothesis: Words, reference: Words) -> int:
    """Return the edits that are needed if the order of the words does not matter."""
    shared_words = (Counter(hypothesis) & Counter(reference)).total()
    # Each unmatched word of the longer side takes one edit, and a substitution settles one of the shorter side too.
    return max(len(hypothesis), len(reference)) - shared_words


def _errors_against_closest(
    distance: Callable[[Words, Words], int], hypothesis: Words, references: Sequence[Words]
) -> ErrorCount:
    """Return the distance to the closest reference, and its length. On a tie, the longer reference counts."""
    counts = [ErrorCount(distance(hypothesis, reference), len(reference)) for reference in references]
    return min(counts, key=lambda count: (count.errors, -count.total))


def word_errors(hypothesis: Words, references: Sequence[Words]) -> ErrorCount:
    """Count the edits against the first reference, for the word error rate."""
    return _errors_against_closest(edit_distance, hypothesis, references[:1])


def multi_reference_word_errors(hypothesis: Words, references: Sequence[Words]) -> ErrorCount:
    """Count the edits against the closest reference."""
    return _errors_against_closest(edit_distance, hypothesis, references)


def position_independent_errors(hypothesis: Words, references: Sequence[Words]) -> ErrorCount:
    """Count the edits against the closest reference, with the words in any order."""
    return _errors_against_closest(bag_distance, hypothesis, references)


def sentence_errors(hypothesis: Words, references: Sequence[Words]) -> ErrorCount:
    """Count one error unless the hypothesis is exactly one of the references."""
    return ErrorCount(errors=0 if hypothesis in references else 1, total=1)


# The function that counts a sentence's errors, by the name of its metric.
ERROR_COUNTS: dict[str, Callable[[Words, Sequence[Words]], ErrorCount]] = {
    "wer": word_errors,
    "mwer": multi_reference_word_errors,
    "per": position_independent_errors,
    "ser": sentence_errors,
}


def percent(count: float, total: float) -> float:
    """Return `count` as a percentage of `total`. Of a total of 0, any count but 0 is 100 percent."""
    if total:
        return 100 * count / total
    return 100.0 if count else 0.0


def parse_gold_links(text: str, place: str) -> tuple[set[Link], set[Link]]:
    """Read a line of a reference alignment, and return its sure links and its possible ones, which include the sure.

    `place` is the file and the line, for an error message.
    """
    sure = set()
    possible = set()
    for item in text.split():
        match = GOLD_LINK.fullmatch(item)
        if not match:
            raise InputError(f"{place}: {quote_value(item)} is not a link. Expected i-j (sure) or i?j (possible).")
        link = (int(match["source"]), int(match["target"]))
        possible.add(link)
        if match["kind"] == "-":
            sure.add(link)
    return sure, possible


def percent_of_sums(sums: Sequence[float]) -> float:
    """Return the score of a `Measurement` whose statistics are a count and a total."""
    count, total = sums
    return percent(count, total)


def alignment_scores(
    proposed: Iterable[Collection[Link]], gold: Iterable[tuple[set[Link], set[Link]]], *, confidence: bool = False
) -> dict[str, Any]:
    """Score the links proposed for each pair against its (sure, possible) links, in percent, as Och and Ney do.

    "precision" is against the possible links and "recall" against the sure ones. "aer", the alignment error rate,
    combines the two. With `confidence`, "intervals" has their confidence intervals.
    """
    # For each score, a count and a total for each pair.
    statistics: dict[str, list[tuple[int, int]]] = {"aer": [], "precision": [], "recall": []}
    for links, (sure, possible) in zip(map(set, proposed), gold, strict=True):
        sure_matches = len(links & sure)
        possible_matches = len(links & possible)
        total = len(links) + len(sure)
        statistics["aer"].append((total - sure_matches - possible_matches, total))
        statistics["precision"].append((possible_matches, len(links)))
        statistics["recall"].append((sure_matches, len(sure)))
    measurements = {name: Measurement(rows, percent_of_sums) for name, rows in statistics.items()}
    return summarize(measurements, None, confidence=confidence)
