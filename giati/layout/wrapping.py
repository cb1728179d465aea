"""Decides which line breaks and wide blanks a sentence runs on across, and where they go in its translation.

A line break or wide blank inside a sentence is a *gap*. It is taken out before the search, and put back at about the
same share of the way through the translation. Two kinds of gap come from a document's parser, hidden behind one
character each (see `spans.py`): a *wrap*, which is a line break that the format reads as a space, and a *cue*, which is
the boundary between two subtitles.
"""

import bisect
import re
from collections.abc import Sequence
from typing import NamedTuple

import regex

from ..text.pretokenizer import UNSPACED
from .edges import ending_of
from .spans import BREAK, SPAN, Kind, Spans, is_hidden

# Finds a letter or a digit, and so shows that a text has a word.
WORD = re.compile(r"[^\W_]")

# For character classes: Unicode's spaces, which unlike tabs and line breaks only part words.
_SPACES = r" \xa0\u1680\u2000-\u200a\u202f\u205f\u3000"
# Any blanks or hidden breaks other than a single space. The group makes `split` return them too.
_UNUSUAL_BLANKS = re.compile(rf"([\s{BREAK}]{{2,}}|[^\S{_SPACES}]|[{BREAK}])")
# What makes such blanks a boundary: anything but a space, or two ordinary spaces in a row.
_BOUNDARY = re.compile(rf"[^{_SPACES}]|[ \u3000]{{2}}")
# The start of an item such as "a) ".
_LIST_ITEM = re.compile(r"\w[.)] ")
# A line with this many characters may have been broken only because it was full.
_MIN_FULL_LINE = 40

# Where a gap may be put.
_ANY_OPENING = regex.compile(
    rf"""
      (?<=\S) [ ] (?=[^\s?!:;»”.,])         # at a space, unless a closing mark follows
    | (?<= [、。！？] | {UNSPACED.pattern} ) (?={UNSPACED.pattern}) (?!\p{{M}})    # anywhere in a script without spaces
    """,
    regex.V1 | regex.VERBOSE,
)
# Where a wrap may be put. It reads as a space, and a mark at the start of a line could be read as markup.
_SPACE_BEFORE_A_LETTER = regex.compile(r"(?<=\S) (?=\p{L})")
# A pair of tags or quotes in a translation: its hidden character stands before its words, and again after them.
_WHOLE_PAIR = re.compile(rf"(?s)([{SPAN}]).*?\1")
# The marks at which a reader pauses.
_PAUSES = tuple(",.;:!?…、。！？")
# By how many characters a gap may move in order to follow such a mark, if it followed one in the source.
_MAX_SHIFT_TO_A_PAUSE = 12


class Gap(NamedTuple):
    """A line break, wide blank, wrap or cue that was taken out of a sentence."""

    text: str
    # The share of the sentence's characters that came before it.
    share: float
    # The character that it came after.
    after: str = ""


class _Insertion(NamedTuple):
    """The `text` of a gap, which replaces characters `start` to `end` of a translation."""

    start: int
    end: int
    text: str


def is_wrapped(before: str, after: str) -> bool:
    """Tell whether a sentence goes on from one line to the next.

    It must read as if it did. Besides, the first line must be full, or the second must end as a sentence does.
    """
    if not _reads_as_continued(before, after):
        return False
    return len(before) >= _MIN_FULL_LINE or ending_of(after.rstrip()) in (".", "?", "!", "。")


def _reads_as_continued(before: str, after: str) -> bool:
    """Tell whether `before` is an unfinished sentence, and `after` starts neither a sentence nor an item of a list."""
    is_unfinished = bool(WORD.search(before)) and ending_of(before) in ("", ",")
    return is_unfinished and after[:1].isalpha() and not after[0].isupper() and not _LIST_ITEM.match(after)


def split_cells(text: str) -> list[str]:
    """Cut a text into *cells*, which no sentence runs out of: its lines, or the columns of a table.

    The cells are at the even indices of the result, and the blanks between them at the odd ones.
    """
    pieces = _UNUSUAL_BLANKS.split(text)
    groups = [[pieces[0]]]
    for index in range(1, len(pieces), 2):
        blanks = pieces[index]
        after = pieces[index + 1]
        if _sentence_runs_across(pieces, index):
            groups[-1] += [blanks, after]
        else:
            groups += [[blanks], [after]]
    return list(map("".join, groups))


def _sentence_runs_across(pieces: list[str], index: int) -> bool:
    """Tell whether the blanks at `index` lie inside a sentence. `pieces` are texts and unusual blanks in turn.

    A single line break does if the text reads as wrapped, unless the next line has columns. Two spaces do after a small
    letter, if the text reads on. Other blanks do only if they are a mixture of spaces such as the no-break one, with no
    two ordinary ones in a row.
    """
    before, blanks, after = pieces[index - 1 : index + 2]
    if blanks.strip(" ") in ("\n", "\r\n"):
        next_line_has_columns = index + 3 < len(pieces) and pieces[index + 2].strip(" ") in ("", "\t")
        return not next_line_has_columns and is_wrapped(before, after)
    if blanks == "  ":  # They may be a slip of the typist. In an indented text they more likely part two columns.
        is_indented = not pieces[0]
        return not is_indented and before[-1:].islower() and _reads_as_continued(before, after)
    return not _BOUNDARY.search(blanks)


def restore_gaps(text: str, gaps: Sequence[Gap], spans: Spans) -> str | None:
    """Return a sentence's translation with the gaps of its source put back.

    A wrap or a slip of two blanks is left out where there is no room for it, and other gaps go to the end. Return None
    if there is no room for a cue: no subtitle may be empty, and no pair of tags may reach from one into the next.
    """
    wraps = []
    other_gaps = []
    has_cues = False
    for gap in gaps:
        kind = spans.of(gap.text).kind if is_hidden(gap.text) else None
        if kind is Kind.WRAP:
            wraps.append(gap)
        else:
            other_gaps.append(gap)
        if kind is Kind.CUE:
            has_cues = True

    openings = [match.span() for match in _ANY_OPENING.finditer(text)]
    if has_cues:
        openings = _outside_pairs(text, openings)
    insertions = _choose_openings(text, other_gaps, openings)
    # Gaps that found no opening went to the end, so the last one shows whether any did.
    if has_cues and insertions[-1].start == len(text):
        return None
    if wraps:
        insertions += _place_wraps(text, wraps, insertions)
    return _insert_gaps(text, insertions)


def _outside_pairs(text: str, openings: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Return those of the openings that lie inside no pair of tags or quotes."""
    inside = {position for pair in _WHOLE_PAIR.finditer(text) for position in range(pair.start() + 1, pair.end())}
    return [(start, end) for start, end in openings if start not in inside]


def _place_wraps(text: str, wraps: Sequence[Gap], placed: Sequence[_Insertion]) -> list[_Insertion]:
    """Find a space for each wrap among those that no other gap has taken. Leave out the wraps that find none."""
    taken = {insertion.start for insertion in placed}
    openings = [match.span() for match in _SPACE_BEFORE_A_LETTER.finditer(text) if match.start() not in taken]
    return [insertion for insertion in _choose_openings(text, wraps, openings) if insertion.start < len(text)]


def _choose_openings(text: str, gaps: Sequence[Gap], openings: list[tuple[int, int]]) -> list[_Insertion]:
    """Put each gap at the opening nearest to its old place, keeping their order. A gap that finds none goes to the end.

    An *opening* is the start and the end of a place where a gap may go.
    """
    insertions = []
    first_free = 0
    for number, gap in enumerate(gaps, 1):
        later_gaps = len(gaps) - number
        # Leave an opening for each later gap, if that still leaves one for this gap.
        limit = min(max(len(openings) - later_gaps, first_free + 1), len(openings))
        chosen = _nearest_opening(text, gap, openings, first_free, limit)
        if chosen is None:
            insertions.append(_Insertion(len(text), len(text), gap.text))
        else:
            start, end = openings[chosen]
            insertions.append(_Insertion(start, end, gap.text))
            first_free = chosen + 1
    return insertions


def _nearest_opening(text: str, gap: Gap, openings: list[tuple[int, int]], low: int, high: int) -> int | None:
    """Return the index, from `low` up to `high`, of the best opening for a gap. The earlier wins a tie.

    The best is the nearest to the gap's old share of the text. If the gap followed a pause in the source, an opening
    after a pause counts as nearer than it is.
    """
    ideal_position = gap.share * len(text)
    max_shift = _MAX_SHIFT_TO_A_PAUSE if gap.after in _PAUSES else 0

    def cost(index: int) -> float:
        start, _ = openings[index]
        distance = abs(start - ideal_position)
        return distance - max_shift if text.endswith(_PAUSES, 0, start) else distance

    # Only the two openings round the ideal position can win, or the `max_shift` next ones on either side, since
    # openings are at least a character apart.
    middle = bisect.bisect(openings, (ideal_position,), low, max(high, low))
    nearby = range(max(middle - 1 - max_shift, low), min(middle + 1 + max_shift, high))
    return min(nearby, key=cost, default=None)


def _insert_gaps(text: str, insertions: list[_Insertion]) -> str:
    """Return the text with the insertions made. Two spaces that found no opening are a slip, and are dropped."""
    pieces = []
    copied_to = 0
    for insertion in sorted(insertions, key=lambda insertion: insertion.start):
        pieces.append(text[copied_to : insertion.start])
        is_slip_without_room = insertion.text == "  " and insertion.start == len(text)
        if not is_slip_without_room:
            pieces.append(insertion.text)
        copied_to = insertion.end
    return "".join(pieces) + text[copied_to:]
