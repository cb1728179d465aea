"""Finds the cues of a file in SRT or WebVTT. A *cue* is a text with the times between which it is shown."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from ..formats.records import quote_value
from .units import FileText

# The pattern of a time. Its groups are the hours, which may be left out, the minutes, the seconds and their fraction.
_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)[,.](\d{1,3})"
# The lines before a cue's text: perhaps its number or its name, and then its times and settings.
_CUE_HEAD = re.compile(rf"(?:.*\n)?? [ \t]* {_TIME} [ \t]* --> [ \t]* {_TIME} .* \n?", re.VERBOSE)
# The first line of a block of WebVTT that is no cue.
_OTHER_VTT_BLOCK = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
# The start of a block that was meant as a cue: a number, or something like times with an arrow.
_MEANT_AS_A_CUE = re.compile(r"\s* \d+ \s* \n | .* \d [ ]? -+>", re.VERBOSE)
# The line before the times of such a block: a number, or any line that one with an arrow follows.
_LINE_BEFORE_THE_TIMES = re.compile(r"\s* \d+ \s* \n | (?! .*-> ) .* \n (?= .*-> )", re.VERBOSE)


def _compile_block(text_line: str) -> re.Pattern[str]:
    """Compile the pattern of a *block*, which is a run of lines. `text_line` is the pattern of a line that goes on."""
    return re.compile(
        rf"""
        ^ (?: (?!WEBVTT) (?! .*--> ) .*\S.* \n (?= .*--> ) )?       # a cue's number or name
        .*\S.*
        (?: \n
            (?! (?: \d+ [ \t]* \n )? [ \t]* {_TIME} [ \t]* --> )    # Times start a cue even with no empty line before.
            {text_line}
        )*
        """,
        re.VERBOSE | re.MULTILINE,
    )


# In SRT a line of blanks ends a block.
_SRT_BLOCK = _compile_block(r".*\S.*")
# In WebVTT such a line is text, unless a cue's name and times follow it.
_VTT_BLOCK = _compile_block(r"(?! [ \t]+ \n .* \n .*--> ) .+")


class Cue(NamedTuple):
    """The text of one cue."""

    # Its offset in the file.
    start: int
    text: str
    # The seconds since the last cue ended. They are negative if the two overlap.
    pause: float


def cues_of(file: FileText, *, is_vtt: bool) -> Iterator[Cue]:
    """Yield the cues of a file, and refuse one whose times cannot be read."""
    last_end = None
    for block in (_VTT_BLOCK if is_vtt else _SRT_BLOCK).finditer(file.text):
        head = _CUE_HEAD.match(block[0])
        if head:
            shown_at = _seconds(*head.group(1, 2, 3, 4))
            yield Cue(block.start() + head.end(), block[0][head.end() :], shown_at - (last_end or 0))
            last_end = _seconds(*head.group(5, 6, 7, 8))
        elif is_vtt and _OTHER_VTT_BLOCK.match(block[0]):
            continue
        elif is_vtt or last_end is None or _MEANT_AS_A_CUE.match(block[0]):
            raise _missing_times_error(file, block, is_vtt)
        elif not block[0].strip().isdecimal():  # Players show text after a stray blank line as a part of the cue.
            yield Cue(block.start(), block[0], 0.0)


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def _missing_times_error(file: FileText, block: re.Match[str], is_vtt: bool) -> InputError:
    """Return the error for a block without times, which names the line that should have them."""
    first_line = _LINE_BEFORE_THE_TIMES.match(block[0])
    offset = first_line.end() if first_line else 0
    line = block[0][offset:].partition("\n")[0]
    example = "00:00:01.000 --> 00:00:02.500" if is_vtt else "00:00:01,000 --> 00:00:02,500"
    return file.error(block.start() + offset, f"expected times such as {example}, but found {quote_value(line)}.")
