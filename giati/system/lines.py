"""Cutting text into lines, whatever system wrote it, and refusing lines that cannot be used.

Line N of a source file must match line N of its target. So only LF and CRLF end a line, or CR in a file with no LF at
all. `str.splitlines` would also cut at form feeds and at Unicode's separators, and shift one side against the other.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import InputError
from .encodings import UNDECODABLE, read_text
from .inputs import Path, display_name

MAX_LINE = 10_000_000  # characters
_CONTEXT_CHARACTERS = 20  # that a message shows on each side of bad bytes

_BYTE_ORDER_MARK = "\ufeff"
_CTRL_Z = "\x1a"  # ends files from DOS
# A line feed after any number of carriage returns. The lookbehind keeps a long run of them from being scanned again.
_CRS_AND_LF = re.compile(r"(?<!\r)\r+\n")


def read_lines(path: Path, *, encoding: str | None = None) -> Iterator[str]:
    """Yield the lines of a text file, without their ends. "-" is standard input. A bad line raises InputError."""
    return checked_lines(read_text(path, encoding=encoding), display_name(path))


def checked_lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """Yield the lines in the `pieces` that `read_text` gives of the file `name`. A bad line raises InputError."""
    for batch in _batches_of_lines(pieces, name):
        for line in batch:
            if isinstance(line, InputError):
                raise line
            yield line


def stream_batches(path: Path, *, encoding: str | None = None, size: int = 1000) -> Iterator[list[str | InputError]]:
    """Yield a file's lines in lists of up to `size`. It never waits to fill a list, so a pipe is answered at once.

    A bad line comes as an error in its place, so that the caller can go on with the rest.
    """
    for batch in _batches_of_lines(read_text(path, encoding=encoding), display_name(path)):
        for start in range(0, len(batch), size):
            yield batch[start : start + size]


def line_error(line: str, name: str, number: int) -> InputError | None:
    """Return the error that says why line `number` of the file `name` cannot be used, or None if it can."""
    if len(line) > MAX_LINE:
        cause = f"the line is longer than {MAX_LINE:,} characters. Put one sentence on each line"
    elif UNDECODABLE in line:
        start = max(0, line.index(UNDECODABLE) - _CONTEXT_CHARACTERS)
        excerpt = line[start : start + 2 * _CONTEXT_CHARACTERS].replace(UNDECODABLE, "?")
        cause = (
            f"the bytes near {excerpt!r} are not UTF-8, or not in the encoding stated. "
            "Name the file's encoding with --encoding, such as --encoding cp1252"
        )
    elif "\0" in line:
        cause = "the line holds a zero byte. If the file is text, name its encoding with --encoding"
    else:
        return None
    return InputError(f"{name}:{number}: {cause}.")


def _batches_of_lines(pieces: Iterable[str], name: str) -> Iterator[list[Any]]:
    """Yield the lines that each piece of text completes, with an InputError in place of a bad one.

    Each rare case is looked for in a whole block first, so that most lines cost no work in Python.
    """
    lines_before = 0
    for block in _blocks_of_whole_lines(pieces):
        if "\r" in block:
            # CRs before an LF belong to the line's end. Any other CR becomes a blank, so that it starts no line.
            block = block.replace("\r\n", "\n")
            block = _CRS_AND_LF.sub("\n", block)
            block = block.replace("\r", " ")
        lines = block.split("\n")[:-1]
        if _BYTE_ORDER_MARK in block:  # Files joined with cat have one in the middle too.
            lines = [line.lstrip(_BYTE_ORDER_MARK) for line in lines]
        if len(block) > MAX_LINE or UNDECODABLE in block or "\0" in block:
            yield [line_error(line, name, number) or line for number, line in enumerate(lines, lines_before + 1)]
        else:
            yield lines
        lines_before += len(lines)


def _blocks_of_whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """Regroup pieces of text into blocks that each end with LF.

    CR is taken to end lines only once the text has ended, or has grown longer than any line may be, without an LF.
    """
    unfinished_line = ""
    line_end = None  # "\n" or "\r", once that is known
    for piece in pieces:
        if line_end is None:
            if "\n" in piece:
                line_end = "\n"
            elif len(unfinished_line) + len(piece) > MAX_LINE and "\r" in unfinished_line + piece:
                line_end = "\r"
                # The text so far goes through again, now that its CRs are known to end lines.
                piece = unfinished_line + piece
                unfinished_line = ""
        if line_end == "\r":
            piece = piece.replace("\r", "\n")
        end_of_lines = piece.rfind("\n") + 1
        if end_of_lines:
            yield unfinished_line + piece[:end_of_lines]
            unfinished_line = piece[end_of_lines:]
        elif len(unfinished_line) <= MAX_LINE + 2:
            # An overlong line stops growing, so that it cannot fill the memory. The 2 allows for a byte-order mark and
            # a CR, which are removed later: what is left must still be too long, to be reported.
            unfinished_line += piece

    if line_end is None:
        unfinished_line = unfinished_line.replace("\r", "\n")
    # The last line may lack its end. A byte-order mark or a Ctrl-Z by itself is no line.
    if unfinished_line.strip(_BYTE_ORDER_MARK + _CTRL_Z):
        yield unfinished_line if unfinished_line.endswith("\n") else unfinished_line + "\n"
