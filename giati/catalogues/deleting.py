"""Takes stretches out of a file's text, together with the lines that they would leave blank."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from ..documents.units import Edit

# What may stand beside an entry on its line.
_BLANKS = " \t\f"
_RUN_OF_BLANKS = re.compile(f"[{_BLANKS}]*")


def deletions(text: str, stretches: Iterable[range]) -> list[Edit]:
    """Return the edits that delete some stretches, which may touch or overlap. The edits do neither.

    A text that has no line break at its end has none afterwards.
    """
    on_one_line = _joined(text, stretches, across_blanks=True)
    widened = _joined(text, (_with_its_blanks(text, stretch) for stretch in on_one_line), across_blanks=False)
    edits = []
    for stretch in widened:
        is_unterminated_end = stretch.stop == len(text) and not text.endswith("\n")
        takes_line_break = is_unterminated_end and text.endswith("\n", 0, stretch.start)
        edits.append((stretch.start - 1 if takes_line_break else stretch.start, stretch.stop, ""))
    return edits


def with_commas(
    text: str, members: Sequence[range], are_removed: Sequence[bool], comma_after: Callable[[int], int]
) -> Iterator[range]:
    """Yield the members that are removed from a list with commas between, and a comma for each.

    `comma_after` takes the end of a member, and returns the offset of the comma that follows it.
    """
    last_kept = max((index for index, is_removed in enumerate(are_removed) if not is_removed), default=-1)
    for index, member in enumerate(members):
        if not are_removed[index]:
            continue
        yield member
        if index < last_kept:
            comma = comma_after(member.stop)
            yield range(comma, end_of_blanks(text, comma + 1))
        elif index > 0:
            comma = comma_after(members[index - 1].stop)
            yield range(comma, comma + 1)


def start_of_blanks(text: str, offset: int, blanks: str = _BLANKS) -> int:
    """Return where the run of blanks before an offset starts."""
    while offset and text[offset - 1] in blanks:
        offset -= 1
    return offset


def end_of_blanks(text: str, offset: int) -> int:
    """Return where the run of blanks after an offset ends, within its line."""
    blanks = _RUN_OF_BLANKS.match(text, offset)
    return blanks.end() if blanks else offset


def _joined(text: str, stretches: Iterable[range], *, across_blanks: bool) -> list[range]:
    """Return stretches in order, with those that touch made one. So are those with only blanks between, if asked."""
    joined: list[range] = []
    reach = -1
    for stretch in sorted(stretches, key=lambda stretch: stretch.start):
        if stretch.start <= reach:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, stretch.stop))
        else:
            joined.append(stretch)
        reach = end_of_blanks(text, joined[-1].stop) if across_blanks else joined[-1].stop
    return joined


def _with_its_blanks(text: str, stretch: range) -> range:
    """Return a stretch with its whole lines if it has them to itself, or with the blanks that would be left over."""
    start = start_of_blanks(text, stretch.start)
    stop = end_of_blanks(text, stretch.stop)
    starts_line = start == 0 or text[start - 1] in "\r\n"
    ends_line = stop == len(text) or text[stop] in "\r\n"
    if starts_line and ends_line:
        return range(start, min(stop + 1, len(text)))
    if starts_line:
        return range(stretch.start, stop)
    return range(start, stretch.stop) if ends_line else stretch
