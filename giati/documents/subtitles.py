"""Reads subtitles in SRT and WebVTT, so that a sentence that runs over several cues is translated whole.

A *cue* is a text with the times between which it is shown (`subtitle_cues.py`). A *turn* is what one speaker says in a
cue, up to a line that ends a sentence. The turns that share a sentence make one *message*: a text to translate.

*Rolling* captions, such as YouTube's, show word by word and repeat each line in the next cue. Their lines stand alone.
"""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..layout.messages import Message, Piece, flowing_pieces, peel_layout, single_spaced
from ..layout.spans import Kind
from .character_references import escape, unescape
from .subtitle_cues import Cue, cues_of
from .units import FileText, Units, in_place

# The time of the next word in rolling captions. It stands for a blank.
_WORD_TIME = re.compile(r"(?:</c>)?<[\d:.]+><c>[ ]")
# Any markup in a cue. The group makes `split` return it too.
_MARKUP = re.compile(
    rf"""(
          {_WORD_TIME.pattern}
        | </? [A-Za-z] [^<>\n]* >       # a tag
        | < [\d:.]+ >                   # a time
        | \{{ \\ [^{{}}\n]* \}}         # a style of ASS, as in {{\an8}}
    )""",
    re.VERBOSE,
)
# The start of a tag that has a partner.
_TAG_START = re.compile(r"<(?P<slash>/?)(?P<name>[A-Za-z]+)")
# The markup that gives a text its position or its colour, which often tell speakers apart.
_POSITION_OR_COLOUR = re.compile(r"\{ \\ (?: an?\d | pos ) [^{}]* \} | <font [^<>]* >", re.VERBOSE)
# WebVTT's tag that names a speaker.
_VOICE_TAG = re.compile(r"<v[ .][^>]*>")
# The start of a line that names its speaker, as "ANA:" does, or describes a sound in brackets.
_NAME_OR_SOUND = re.compile(r"(?: <[^<>]*> )* (?: [A-Z] [A-Z .]{1,20} : | [\[(] )", re.VERBOSE)
# The start of a line that marks a change of speaker.
_SPEAKER_MARK = re.compile(
    r"""
    (?: <[^<>]*> | \{[^{}]*\} )*?       # markup
    (?: [ \t]* [-–—] [ \t]*
      | <v[ .]
      | [ \t]* (?: >> | &gt;&gt; )
    )
    """,
    re.VERBOSE,
)
# What stays before the words of a turn: a dash that is no minus sign, or else blanks.
_DASH_OR_INDENT = re.compile(r"[ \t]* [-–—] [ \t]* (?!\d) | [ \t]+", re.VERBOSE)
# The end of a sentence, a song, a sound in brackets or words that were cut off, with any closing quotes.
_FINISHED = re.compile(r"""(?: [.!?…。！？؟।۔♪♫\])] | -- | — ) ["'”’»」\s]* $""", re.VERBOSE)
# How many last characters of a text are searched for that.
_MAX_ENDING_LENGTH = 20
# The endings after which a sentence may go on in the next cue.
_ELLIPSES = ("...", "…")
# The beginnings of a sound or a song, which goes on with no sentence.
_STARTS_OF_A_SOUND = ("[", "(", "♪", "♫")
# An arrow, which would make a line of times of a translation in SRT.
_ARROW = re.compile("(?<!-)--+>")
# A line of times. Group 2 is the start of the cue's text, if it has any.
_LINE_OF_TIMES = re.compile(r"^([\d:., \t]++-->.*)(?=(\n.)?)", re.MULTILINE)

# The longest pause inside a sentence, in seconds.
_MAX_PAUSE = 10.0
# The same before a capital, which may start a sentence as well as a name.
_MAX_PAUSE_BEFORE_A_CAPITAL = 1.0
# Two cues that overlap by more seconds are shown together, and so have two speakers.
_MAX_OVERLAP = 0.2
# The most turns in a message. It ends the sentences of subtitles that have no punctuation.
_MAX_TURNS = 10


class _Turn(NamedTuple):
    """What one speaker says in one cue: the `pieces` of text and markup from offset `start` to `end` of the file."""

    start: int
    end: int
    pieces: list[Piece]
    # The seconds since the last turn. They are infinite if this one cannot go on with its sentence.
    pause: float

    @property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces if piece.kind is Kind.TEXT).strip()


def read_srt(file: FileText) -> Units:
    """Yield the units of a file in SRT."""
    turns = _TurnReader(file.text, single_spaced).turns(cues_of(file, is_vtt=False))
    return _units(file.text, turns, _escape_srt)


def read_vtt(file: FileText) -> Units:
    """Yield the units of a file in WebVTT."""
    if not file.text.lstrip().startswith("WEBVTT"):
        raise file.error(0, "a WebVTT file starts with the line WEBVTT. Add it, or give --format srt.")
    turns = _TurnReader(file.text, unescape).turns(cues_of(file, is_vtt=True))
    return _units(file.text, turns, _escape_vtt)


def outline(file: FileText) -> list[tuple[str, bool]]:
    """Return the lines of times, each with whether its cue has text."""
    return [(line[1], bool(line[2])) for line in _LINE_OF_TIMES.finditer(file.text)]


def _escape_srt(text: str) -> str:
    """Spell a text for SRT. That has no escapes, so an arrow is shortened."""
    return _ARROW.sub("->", text.replace("\n", " "))


def _escape_vtt(text: str) -> str:
    return escape(text.replace("\n", " "))


class _TurnReader:
    """Cuts the cues of one file into turns. `read_text` undoes the format's escapes."""

    def __init__(self, file_text: str, read_text: Callable[[str], str]) -> None:
        self._read_text = read_text
        self._is_rolling = bool(_WORD_TIME.search(file_text))
        self._last_voice_tag = ""

    def turns(self, cues: Iterable[Cue]) -> Iterator[_Turn]:
        """Yield the turns that have any text. Only the first of a cue may go on with an earlier sentence."""
        last_style = None
        for cue in cues:
            style = _style_of(cue.text)
            is_restyled = style is not None and style != last_style
            last_style = style
            stands_apart = self._is_rolling or is_restyled or cue.pause < -_MAX_OVERLAP
            boundaries = [0, *self._later_turn_starts(cue.text), len(cue.text)]
            for start, end in itertools.pairwise(boundaries):
                pause = math.inf if stands_apart or start > 0 else cue.pause
                turn = self._turn(cue, start, end, pause)
                if turn.pieces:
                    yield turn

    def _later_turn_starts(self, text: str) -> Iterator[int]:
        """Yield the offset of each line of a cue that does not go on with the sentence of the line before it."""
        offset = 0
        for line, next_line in itertools.pairwise(text.split("\n")):
            offset += len(line) + 1
            if self._is_rolling or _ends_a_turn(line) or _has_a_new_speaker(next_line, line):
                yield offset

    def _turn(self, cue: Cue, start: int, end: int, pause: float) -> _Turn:
        """Return the turn between two offsets of a cue's text, without the markup and the blanks round it."""
        raw = cue.text[start:end].rstrip()
        before, pieces, after = peel_layout(list(self._pieces(raw)))
        is_new_speaker = bool(_SPEAKER_MARK.match(cue.text, start))
        voice_tag = _VOICE_TAG.search(before)
        if voice_tag:
            is_new_speaker = is_new_speaker and voice_tag[0] != self._last_voice_tag
            self._last_voice_tag = voice_tag[0]
        offset = cue.start + start
        return _Turn(
            offset + len(before), offset + len(raw) - len(after), pieces, math.inf if is_new_speaker else pause
        )

    def _pieces(self, raw: str) -> Iterator[Piece]:
        """Yield the pieces of a turn. A dash before its first words is layout."""
        has_had_text = False
        for index, part in enumerate(_MARKUP.split(raw)):
            is_markup = index % 2 == 1
            if is_markup:
                yield _markup_piece(part)
            elif part:
                dash = None if has_had_text else _DASH_OR_INDENT.match(part)
                if dash:
                    yield Piece(Kind.MARK, dash[0])
                    part = part[dash.end() :]
                yield from flowing_pieces(part, self._read_text)
                has_had_text = True


def _markup_piece(raw: str) -> Piece:
    if _WORD_TIME.fullmatch(raw):
        return Piece(Kind.WRAP, raw)
    tag = _TAG_START.match(raw)
    if not tag:
        return Piece(Kind.MARK, raw)
    return Piece(Kind.CLOSE if tag["slash"] else Kind.OPEN, raw, tag["name"].lower())


def _style_of(text: str) -> str | None:
    """Return the markup of a position or a colour with which a text starts, if any."""
    style = _POSITION_OR_COLOUR.match(text)
    return style[0] if style else None


def _is_finished(text: str) -> bool:
    return bool(_FINISHED.search(text[-_MAX_ENDING_LENGTH:]))


def _ends_a_turn(line: str) -> bool:
    """Tell whether a line of a cue has no words, or finishes a sentence."""
    words = _MARKUP.sub("", line)
    if not words.strip():
        return True
    return _is_finished(words) and not words.rstrip().endswith(_ELLIPSES)


def _has_a_new_speaker(line: str, previous_line: str) -> bool:
    """Tell whether a line of a cue shows a change of speaker by a mark, a name, a position or a colour."""
    if _SPEAKER_MARK.match(line) or _NAME_OR_SOUND.match(line):
        return True
    style = _style_of(line)
    return style is not None and style not in previous_line


def _goes_on(previous: _Turn, turn: _Turn) -> bool:
    """Tell whether a turn goes on with the sentence of the previous one."""
    before = previous.text
    after = turn.text.lstrip(".… ")
    if before.endswith(_ELLIPSES):
        return after[:1].islower() and turn.pause <= _MAX_PAUSE
    if _is_finished(before) or after.startswith(_STARTS_OF_A_SOUND):
        return False
    may_start_a_sentence = after[:1].isupper() and not before.endswith(",")
    return turn.pause <= (_MAX_PAUSE_BEFORE_A_CAPITAL if may_start_a_sentence else _MAX_PAUSE)


def _group_by_sentence(turns: Iterable[_Turn]) -> list[list[_Turn]]:
    groups: list[list[_Turn]] = []
    for turn in turns:
        if groups and len(groups[-1]) < _MAX_TURNS and _goes_on(groups[-1][-1], turn):
            groups[-1].append(turn)
        else:
            groups.append([turn])
    return groups


def _joined_pieces(file_text: str, turns: Sequence[_Turn]) -> list[Piece]:
    """Return the pieces of some turns, with one piece for all that the file has between two of them."""
    pieces = list(turns[0].pieces)
    for previous, turn in itertools.pairwise(turns):
        pieces.append(Piece(Kind.CUE, file_text[previous.end : turn.start]))
        pieces += turn.pieces
    return pieces


def _units(file_text: str, turns: Iterable[_Turn], escape_text: Callable[[str], str]) -> Units:
    for group in _group_by_sentence(turns):
        yield from in_place(group[0].start, Message(_joined_pieces(file_text, group), escape_text))
