"""The edits of the comments above a PO entry: clearing its mark for review, and adding a translator's comment."""

import re
from collections.abc import Collection, Iterator, Sequence

from ...documents.units import Edit
from ...formats.po_syntax import PoEntry
from ..deleting import deletions

_COMMENT = re.compile(r"#[^\n]*")
# How the comments that tools write begin. A translator's comments come before all of these.
_TOOLS_COMMENTS = ("#.", "#:", "#,", "#|")


def _comments_of(text: str, parsed: PoEntry) -> Iterator[re.Match[str]]:
    return _COMMENT.finditer(text, parsed.comments_at, parsed.keywords_at)


def unmarked(text: str, parsed: PoEntry, marks: Collection[str]) -> list[Edit]:
    """Return the edits that take an entry's previous source away, and those of its flags that are `marks`."""
    edits = []
    unwanted_lines = []
    for comment in _comments_of(text, parsed):
        if comment[0].startswith("#|"):
            unwanted_lines.append(range(*comment.span()))
        elif comment[0].startswith("#,"):
            flags = [flag.split() for flag in comment[0].removeprefix("#,").split(",")]
            kept = [[word for word in flag if word not in marks] for flag in flags]
            if kept == flags:
                continue
            if any(kept):
                edits.append((*comment.span(), "#, " + ", ".join(" ".join(flag) for flag in kept if flag)))
            else:
                unwanted_lines.append(range(*comment.span()))
    return edits + deletions(text, unwanted_lines)


def with_comment(text: str, parsed: PoEntry, lines: Sequence[str]) -> Iterator[Edit]:
    """Yield the edit that adds some lines after the translator's comments of an entry, unless it has them already."""
    addition = "".join(f"# {line}".rstrip() + "\n" for line in lines)
    if addition in text[parsed.comments_at : parsed.keywords_at]:
        return
    starts = (comment.start() for comment in _comments_of(text, parsed) if comment[0].startswith(_TOOLS_COMMENTS))
    offset = next(starts, parsed.keywords_at)
    # The edit takes in a character beside it, which fixes its order among other additions at the same offset. It must
    # come after a new entry or a new header, and before a new line of flags.
    if text.endswith("\n", 0, offset):
        yield offset - 1, offset, "\n" + addition
    elif offset == 0 and not text.startswith("#|"):
        yield 0, 1, addition + text[0]
    else:
        yield offset, offset, addition
