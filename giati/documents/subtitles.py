"""SRT and WebVTT. A sentence that runs over several cues is one message."""

import html
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..formats.records import quote_value
from ..layout.messages import Message, Piece, flowing_pieces, peel_layout, single_spaced
from ..layout.spans import Kind
from .html import unescape
from .units import FileText, Units, in_place

_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)[,.](\d{1,3})"
_TIMING = re.compile(rf"(?:.*\n)??[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}.*\n?")
# A line of times starts a cue even with no empty line before it. In WebVTT a line of blanks is text, and ends none.
_NO_NEW_CUE = rf"(?!(?:\d+[ \t]*\n)?[ \t]*{_TIME}[ \t]*-->)"
_HEAD = r"^(?:(?!WEBVTT)(?!.*-->).*\S.*\n(?=.*-->))?.*\S.*"
_BLOCKS = {
    is_vtt: re.compile(rf"(?m){_HEAD}(?:\n{_NO_NEW_CUE}{line})*")
    for is_vtt, line in ((False, r".*\S.*"), (True, r"(?:(?![ \t]+\n.*\n.*-->).+)"))
}
# In captions that show word by word, as YouTube's do, this stands for a blank.
_WORD_TIME = r"(?:</c>)?<[\d:.]+><c> "
_NO_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_TAG = re.compile(rf"({_WORD_TIME}|</?[A-Za-z][^<>\n]*>|<[\d:.]+>|\{{\\[^{{}}\n]*\}})")
_PLACE = re.compile(r"\{\\(?:an?\d|pos)[^{}]*\}|<font[^<>]*>")
_NAMED_SPEAKER = re.compile(r"(?:<[^<>]*>)*(?:[A-Z][A-Z .]{1,20}:|[\[(])")
_NEW_SPEAKER = re.compile(r"(?:<[^<>]*>|\{[^{}]*\})*?(?:[ \t]*[-–—][ \t]*|<v[ .]|[ \t]*(?:>>|&gt;&gt;))")
_DASH = re.compile(r"[ \t]*[-–—][ \t]*(?!\d)")
_FINISHED = re.compile(r"(?:[.!?…。！？؟।۔♪♫\])]|--|—)[\"'”’»」\s]*$")
_TRAILING_OFF = ("...", "…")
_MAX_PAUSE, _MAX_PAUSE_BEFORE_A_CAPITAL = 10.0, 1.0  # seconds inside a sentence
_OVERLAP = 0.2  # seconds, beyond which two cues are shown together
_MAX_CUES = 10


class _Turn(NamedTuple):
    """What one speaker says in one cue: `pieces`, from offset `start` to `end`."""

    start: int
    end: int
    pieces: list[Piece]
    pause: float  # seconds since the last cue; endless after a change of speaker

    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces if piece.kind is Kind.TEXT).strip()


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str) -> float:
    return int(hours or 0) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def _cues(source: FileText, is_vtt: bool) -> Iterator[tuple[int, str, float]]:
    """The offset and text of each cue, and the pause before it."""
    ended = None
    for block in _BLOCKS[is_vtt].finditer(source.text):
        if timing := _TIMING.match(block[0]):
            start, end = _seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:])
            yield block.start() + timing.end(), block[0][timing.end() :], start - (ended or 0)
            ended = end
        elif is_vtt and _NO_CUE.match(block[0]):
            continue
        elif is_vtt or ended is None or re.match(r"\s*\d+\s*\n|.*\d ?-+>", block[0]):
            numbered = re.match(r"\s*\d+\s*\n|(?!.*->).*\n(?=.*->)", block[0])
            offset = numbered.end() if numbered else 0
            example = "00:00:01.000 --> 00:00:02.500" if is_vtt else "00:00:01,000 --> 00:00:02,500"
            found = quote_value(block[0][offset:].partition("\n")[0])
            raise source.error(block.start() + offset, f"expected times such as {example}, but found {found}.")
        elif not block[0].strip().isdecimal():  # Players show text after a stray blank line as part of the cue.
            yield block.start(), block[0], 0.0


def _pieces(raw: str, read: Callable[[str], str]) -> Iterator[Piece]:
    started = False
    for k, part in enumerate(_TAG.split(raw)):
        if k % 2 and part.endswith("<c> "):
            yield Piece(Kind.WRAP, part)
        elif k % 2:
            name = re.match(r"<(/?)([A-Za-z]+)", part)
            yield Piece(Kind.CLOSE if name[1] else Kind.OPEN, part, name[2].lower()) if name else Piece(Kind.MARK, part)
        elif part:
            dash = None if started else _DASH.match(part) or re.match(r"[ \t]+", part)
            yield from [Piece(Kind.MARK, dash[0])] if dash else []
            yield from flowing_pieces(part[dash.end() :] if dash else part, read)
            started = True


def _line_starts(text: str, is_rolling: bool) -> Iterator[int]:
    """Those of a cue's lines that go on with no sentence: after its end, for a new speaker, or in another colour."""
    yield (done := 0)
    for end in re.finditer("\n", text):
        before, after = text[done : end.start()], text[end.end() :].partition("\n")[0]
        is_new = (
            _NEW_SPEAKER.match(after)
            or _NAMED_SPEAKER.match(after)
            or (place := _PLACE.match(after))
            and place[0] not in before
        )
        words = _TAG.sub("", before)
        if (
            is_new
            or is_rolling
            or not words.strip()
            or _FINISHED.search(words[-20:])
            and not words.rstrip().endswith(_TRAILING_OFF)
        ):
            yield end.end()
        done = end.end()


def _turns(source: FileText, is_vtt: bool) -> Iterator[_Turn]:
    """Rolling captions repeat each line in the next cue, so each line stands alone."""
    voice, place, is_rolling = "", None, bool(re.search(_WORD_TIME, source.text))
    for offset, text, pause in _cues(source, is_vtt):
        starts, last = list(_line_starts(text, is_rolling)), place
        place = (found := _PLACE.match(text)) and found[0]
        if pause < -_OVERLAP or is_rolling or (place and place != last):
            pause = float("inf")
        for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
            end = start + len(text[start:end].rstrip())
            before, pieces, after = peel_layout(list(_pieces(text[start:end], unescape if is_vtt else single_spaced)))
            speaker = _NEW_SPEAKER.match(text, start)
            if named := re.search(r"<v[ .][^>]*>", before):
                speaker, voice = speaker if named[0] != voice else None, named[0]
            if pieces:
                wait = float("inf") if speaker or start else pause
                yield _Turn(offset + start + len(before), offset + end - len(after), pieces, wait)


def _continues(last: _Turn, turn: _Turn) -> bool:
    ours, theirs = last.text(), turn.text().lstrip(".… ")
    if ours.endswith(_TRAILING_OFF):
        return theirs[:1].islower() and turn.pause <= _MAX_PAUSE
    doubtful = theirs[:1].isupper() and not ours.endswith(",")
    if _FINISHED.search(ours[-20:]) or theirs.startswith(("[", "(", "♪", "♫")):
        return False
    return turn.pause <= (_MAX_PAUSE_BEFORE_A_CAPITAL if doubtful else _MAX_PAUSE)


def _read(source: FileText, is_vtt: bool, escape: Callable[[str], str]) -> Units:
    groups: list[list[_Turn]] = []
    for turn in _turns(source, is_vtt):
        if not (groups and len(groups[-1]) < _MAX_CUES and _continues(groups[-1][-1], turn)):
            groups.append([])
        groups[-1].append(turn)
    for group in groups:
        pieces = list(group[0].pieces)
        for last, turn in zip(group, group[1:], strict=False):
            pieces += [Piece(Kind.CUE, source.text[last.end : turn.start]), *turn.pieces]
        yield from in_place(group[0].start, Message(pieces, escape))


def read_srt(source: FileText) -> Units:
    """SRT has no escapes, but an arrow would start a cue."""
    return _read(source, False, lambda text: re.sub("(?<!-)--+>", "->", text.replace("\n", " ")))


def read_vtt(source: FileText) -> Units:
    if not source.text.lstrip().startswith("WEBVTT"):
        raise source.error(0, "a WebVTT file starts with the line WEBVTT. Add it, or give --format srt.")
    return _read(source, True, lambda text: html.escape(text.replace("\n", " "), quote=False))


def outline(source: FileText) -> list:
    """The lines of times, each with whether it has text."""
    return [(found[1], bool(found[2])) for found in re.finditer(r"(?m)^([\d:., \t]++-->.*)(?=(\n.)?)", source.text)]
