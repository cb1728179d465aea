"""The limits on what one request may ask of the server, and the checks of a text against them."""

from collections.abc import Sequence

from fastapi import HTTPException

from ...errors import InputError
from ...system.lines import checked_lines

# The largest body of a request that has no file.
MAX_BODY_BYTES = 1 << 20
# The largest file.
MAX_FILE_BYTES = 5_000_000
# The most lines in a request.
MAX_LINES = 1000
# The most characters in a line.
MAX_LINE_LENGTH = 5000
# The same for a line that is to be explained.
MAX_EXPLAINED_LENGTH = 1000
# The most fields in a form. Each line may come as a field of its own.
MAX_FORM_FIELDS = 2 * MAX_LINES


def split_lines(text: str) -> list[str]:
    """Return the lines that `giati decode` would read from a file with this text, and refuse what it would refuse."""
    try:
        return list(checked_lines([text], "text"))
    except InputError:
        raise InputError("The text holds a zero byte or a character that is not text. Remove it.") from None


def check_line_count(count: int, max_lines: int = MAX_LINES) -> None:
    """Raise a 413 if there are too many lines."""
    if count > max_lines:
        raise HTTPException(413, f"The text has {count:,} lines, and the limit is {max_lines:,}. Cut it into parts.")


def check_lines(lines: Sequence[str], max_lines: int = MAX_LINES, max_length: int = MAX_LINE_LENGTH) -> None:
    """Raise a 413 if there are too many lines, or if one is too long."""
    check_line_count(len(lines), max_lines)
    for number, line in enumerate(lines, 1):
        if len(line) > max_length:
            cause = f"Line {number} has {len(line):,} characters, and the limit is {max_length:,}."
            raise HTTPException(413, f"{cause} Put each sentence on a line of its own.")
