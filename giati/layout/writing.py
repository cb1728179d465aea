"""Putting a line together round its sentences' translations, and comparing the result's skeleton with the source's.

In an outline, spans are still hidden, and a pair's character stands on both sides of what it holds.
"""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from . import accelerators
from .line import Line, Parts, Sentence
from .messages import Message
from .spans import HIDDEN, SPAN, Kind, is_hidden
from .syntax import DIRECTIVE, find_syntax

_COLON = re.compile(rf"(?<=[{SPAN}]):(?!\S)")
BONES = re.compile(rf"{HIDDEN.pattern}|[\t\n|]")
# Where a translation may have made new syntax, or run into a placeholder.
_CASED = r"[0-9A-Za-z_\xc0-\u052f]"
_SUSPECT = re.compile(rf"[%${{<\[]|:[a-z]|{HIDDEN.pattern}(?:{_CASED}|(?<={_CASED}.))")
_ENDS_AT_A_BLANK = re.compile(r"[a-z+]{2,16}://|www\.|@(?:\.\w+)?:\w|:[\w:]+:`|`.*_$")
_RUNS_ON = re.compile(r"[\w\u3001-\u303f\uff01-\uffef]")
_NO_BLANK = re.compile(r"[^\s(|]")
_FREE = (Kind.WRAP, Kind.TEXT)  # A translation need not have these spans.
_UNSEEN = re.compile(r"[\s\xad\ufffc]+")


def _is_wide(character: str) -> bool:
    """A full-width stop has its blank built in."""
    return bool(character) and unicodedata.east_asian_width(character) in "WF" and not character.isalpha()


def marks_of(line: Line, pair: str) -> tuple[str, str]:
    """What opens and closes a hidden pair in the target language."""
    span = line.spans.of(pair)
    style = line.rules.usage.pairs.get(span.text.strip() + span.closer.strip()) if span.kind is not Kind.TAGS else None
    return (style[0], style[1]) if style else (span.text, span.closer)


def _styled(line: Line, literal: str) -> str:
    usage = line.rules.usage
    mark = literal.strip()
    if mark in usage.marks and line.separators.keys().isdisjoint(mark):
        return literal.replace(mark, usage.marks[mark])
    return _COLON.sub(usage.spaces[":"] + ":", literal) if ":" in usage.spaces else literal


def outline(line: Line, texts: Mapping[Sentence, str], parts: Parts | None = None) -> str:
    """The line with each sentence's translation in its place."""

    def unfolded(match: re.Match) -> str:
        pair = match[0]
        return pair + outline(line, texts, line.inner[pair]) + pair if pair in line.inner else pair

    parts = line.parts if parts is None else parts
    written = list[str]()
    closes_up = False
    for k, part in enumerate(parts):
        if isinstance(part, Sentence):
            text = part.with_spans(texts[part])
            following = parts[k + 1 : k + 3]
            is_wide = _is_wide(text[-1:])
            was_wide = _is_wide(part.text[-1:])
            text += " " * bool(following and isinstance(following[0], Sentence) and not is_wide)
            closes_up = following[:1] == [" "] and len(following) == 2 and is_wide and not was_wide
        else:
            text = "" if closes_up else _styled(line, part)
            closes_up = False
        written.append(text)
    return HIDDEN.sub(unfolded, "".join(written)) if line.inner else "".join(written)


def with_accelerator(line: Line, text: str) -> str:
    if not line.accelerator:
        return text
    return accelerators.put_back(text, line.accelerator, append=line.rules.usage.appends_accelerators)


def _with_marks(line: Line, text: str) -> str:
    """An outline with the marks of its pairs written out. Tags are hidden still."""
    opened = set[str]()

    def mark(match: re.Match) -> str:
        if not line.spans.of(pair := match[0]).closer:
            return pair
        opened.symmetric_difference_update(pair)
        return marks_of(line, pair)[pair not in opened]

    return HIDDEN.sub(mark, text)


def _set_apart(line: Line, text: str) -> str:
    """An address or a reference ends only at a blank, so it keeps those that it had where the target has no spaces."""

    def spaced(match: re.Match) -> str:
        if not _ENDS_AT_A_BLANK.match(spelt := line.spans.of(hidden := match[0]).text):
            return hidden
        at = line.hidden.find(hidden)
        runs_on = _RUNS_ON if spelt[0] != "@" else _NO_BLANK
        sides = (
            (line.hidden[at - 1 : at], text[match.start() - 1 : match.start()]),
            (line.hidden[at + 1 : at + 2], text[match.end() : match.end() + 1]),
        )
        before, after = (" " * bool(runs_on.match(ours) and not runs_on.match(theirs)) for theirs, ours in sides)
        return before + hidden + after

    return HIDDEN.sub(spaced, text)


def _plain(text: str) -> str:
    """Without the differences that tokenising alone makes."""
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text).replace("’", "'"))


def as_typed(line: Line) -> str:
    return line.source.raw if isinstance(line.source, Message) else line.source


def written(line: Line, text: str) -> str:
    """The finished text of an outline. For a message, that is in its format's spelling."""
    message = line.source if isinstance(line.source, Message) else None
    if line.bare:
        return text if message is None else _spelt(message, [text])
    spans = line.spans
    text = _set_apart(line, _with_marks(line, text))
    order = [hidden for hidden in HIDDEN.findall(text) if line.by_position(hidden)]
    numbered = line.numbered if order != sorted(order) else {}
    runs = [list[str]()]
    done = 0
    for match in HIDDEN.finditer(text):
        span = spans.of(match[0])
        runs[-1] += [text[done : match.start()], "" if span.is_given else numbered.get(match[0], span.text)]
        runs += [[span.text], []] if span.is_given else []
        done = match.end()
    pieces = ["".join(run) for run in (*runs[:-1], [*runs[-1], text[done:]])]
    mark = line.accelerator.mark if line.accelerator else " "
    return pieces[0] if message is None else _spelt(message, pieces, mark)


def _spelt(message: Message, pieces: list[str], mark: str = " ") -> str:
    """From texts and given markup in turn. What reads as the source does, but for a `mark`, keeps its spelling."""
    if _plain("".join(pieces[::2]).replace(mark, "")) == _plain(message.text.replace(mark, "")):
        return message.raw
    pieces[::2] = map(message.escape, pieces[::2])
    return message.before + "".join(pieces) + message.after


def _syntax(line: Line, text: str) -> Counter[str]:
    """The placeholders and tags that a program would find in an outline's finished text."""

    def shown(match: re.Match) -> str:
        span = line.spans.of(match[0])
        return match[0] if span.is_given or span.kind is Kind.LITERAL else span.text

    text = HIDDEN.sub(shown, _with_marks(line, text))
    found = (text[place.start : place.end] for place in find_syntax(text) if place.kind is not Kind.LITERAL)
    return Counter(directive[0] if (directive := DIRECTIVE.match(own)) else own for own in found)


def _bones(line: Line, text: str, source: str) -> Counter[str]:
    """A mark that is a separator in one place may be a part of the words in another, and there it may go."""
    found = Counter(
        bone for bone in BONES.findall(text) if not is_hidden(bone) or line.spans.of(bone).kind not in _FREE
    )
    for mark, least in line.separators.items():
        most = math.inf if mark in "-'’" else source.count(mark)
        found[mark] = least if least <= (count := text.count(mark)) <= most else count
    return found


def _pair_faults(line: Line, text: str, source: str) -> Iterator[str]:
    opened = [""]
    for hidden in HIDDEN.findall(text):
        if hidden == opened[-1]:
            opened.pop()
        elif line.spans.of(hidden).closer:
            opened.append(hidden)
    if len(opened) > 1:
        yield "its tags or brackets are out of order"
    empty = re.compile(rf"({HIDDEN.pattern})\s*+\1")
    for pair in set(empty.findall(text)).difference(empty.findall(source)):
        yield f"nothing stands in {line.spans.written(''.join(marks_of(line, pair)))!r}"


def skeleton_faults(line: Line, text: str, given: Iterable[str] = ()) -> list[str]:
    """How an outline differs from the source in its placeholders, pairs, separators and line breaks.

    What people wrote themselves, the texts `given`, may add or drop some.
    """
    source = line.spans.outline(line.folded)
    spans = line.spans
    ours = _bones(line, source, source)
    theirs = _bones(line, text, source)
    if _SUSPECT.search(text) and ours == theirs:
        ours = _syntax(line, source)
        theirs = _syntax(line, text)
    excused = "\0".join(given)
    faults = []
    for change, items in (("lacks", ours - theirs), ("adds", theirs - ours)):
        for item in items:
            span = spans.of(item) if HIDDEN.fullmatch(item) else None
            if span or item not in excused:
                faults.append(f"the translation {change} {spans.written(span.text) if span else item!r}")
    return faults or list(_pair_faults(line, text, source))
