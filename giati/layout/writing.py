"""Putting a line together again round the translations of its sentences.

`line.py` took the line apart, and hid each span that is not language behind one character. Writing has two steps:

1. `outline` puts each sentence's translation in its place. The spans are still hidden, and the character of a pair of
   tags, quotes or brackets stands on both sides of what the pair holds. The checks compare outlines.
2. `written` turns an outline into the finished text.
"""

import re
import unicodedata
from collections.abc import Mapping

from . import accelerators
from .line import Line, Parts, Sentence
from .messages import Message
from .spans import HIDDEN, SPAN, Kind

# In an outline, these make up the skeleton: hidden spans, tabs, line breaks and the bars of a table.
SKELETON_CHARACTER = re.compile(rf"{HIDDEN.pattern}|[\t\n|]")
_COLON_AFTER_A_SPAN = re.compile(rf"(?<=[{SPAN}]):(?!\S)")
# The kinds of span that would swallow a word that touched them.
_ENDS_AT_A_BLANK = re.compile(
    r"""
      [a-z+]{2,16}:// | www\.    # a web address
    | @(?:\.\w+)?:\w             # vue-i18n's link to another message, as @:key
    | :[\w:]+:`                  # a role of reStructuredText, as :ref:`name`
    | `.*_$                      # and its link, as `name`_
    """,
    re.VERBOSE,
)
# What such a span would swallow: a letter or a full-width mark, and for vue-i18n's link nearly anything.
_RUNS_ON = re.compile(r"[\w\u3001-\u303f\uff01-\uffef]")
_RUNS_ON_A_LINK = re.compile(r"[^\s(|]")
_BLANKS_AND_UNSEEN = re.compile(r"[\s\xad\ufffc]+")


def outline(line: Line, translations: Mapping[Sentence, str], parts: Parts | None = None) -> str:
    """Return the line with each sentence's translation in its place. Given the `parts` of a pair, return only those."""
    if parts is None:
        parts = line.parts
    pieces = []
    for position, part in enumerate(parts):
        if isinstance(part, Sentence):
            pieces.append(part.with_spans(translations[part]))
            touches_the_next = position + 1 < len(parts) and isinstance(parts[position + 1], Sentence)
            if touches_the_next and not _ends_with_wide_stop(pieces[-1]):
                pieces[-1] += " "
        elif _is_spare_blank(parts, position, pieces):
            pieces.append("")
        else:
            pieces.append(_in_target_style(line, part))

    def with_content(match: re.Match) -> str:
        pair = match[0]
        return pair + outline(line, translations, line.inner[pair]) + pair if pair in line.inner else pair

    text = "".join(pieces)
    return HIDDEN.sub(with_content, text) if line.inner else text


def _ends_with_wide_stop(text: str) -> bool:
    """Tell whether a text ends with a full-width mark such as `。`, which has its blank built in."""
    last = text[-1:]
    return bool(last) and unicodedata.east_asian_width(last) in "WF" and not last.isalpha()


def _is_spare_blank(parts: Parts, position: int, pieces: list[str]) -> bool:
    """Tell whether a part is the blank after a sentence whose stop became a full-width one in translation."""
    if parts[position] != " " or not 0 < position < len(parts) - 1:
        return False
    before = parts[position - 1]
    return isinstance(before, Sentence) and _ends_with_wide_stop(pieces[-1]) and not _ends_with_wide_stop(before.text)


def _in_target_style(line: Line, between: str) -> str:
    """Return what stands between sentences as the target language writes it: its own dash, or its space before `:`."""
    usage = line.rules.usage
    mark = between.strip()
    if mark in usage.marks and line.separators.keys().isdisjoint(mark):
        return between.replace(mark, usage.marks[mark])
    if ":" in usage.spaces:
        return _COLON_AFTER_A_SPAN.sub(usage.spaces[":"] + ":", between)
    return between


def with_accelerator(line: Line, text: str) -> str:
    """Put the source's keyboard accelerator, as the `_` of `_Copy`, into its translation."""
    if not line.accelerator:
        return text
    return accelerators.put_back(text, line.accelerator, append=line.rules.usage.appends_accelerators)


def marks_of(line: Line, pair: str) -> tuple[str, str]:
    """Return what opens and what closes a hidden pair in the target language, which may have quotes of its own."""
    span = line.spans.of(pair)
    if span.kind is not Kind.TAGS:
        marks = line.rules.usage.pairs.get(span.text.strip() + span.closer.strip())
        if marks:
            return marks[0], marks[1]
    return span.text, span.closer


def with_pair_marks(line: Line, text: str) -> str:
    """Return an outline in which each pair's character is replaced by its opener or closer. A tag is hidden still."""
    still_open = set[str]()

    def mark(match: re.Match) -> str:
        hidden = match[0]
        if not line.spans.of(hidden).closer:
            return hidden
        opener, closer = marks_of(line, hidden)
        if hidden in still_open:
            still_open.remove(hidden)
            return closer
        still_open.add(hidden)
        return opener

    return HIDDEN.sub(mark, text)


def _with_blanks_round_addresses(line: Line, text: str) -> str:
    """Keep words from touching an address or a reference where they did not in the source, as they may in Japanese."""

    def spaced(match: re.Match) -> str:
        spelling = line.spans.of(match[0]).text
        if not _ENDS_AT_A_BLANK.match(spelling):
            return match[0]
        runs_on = _RUNS_ON_A_LINK if spelling.startswith("@") else _RUNS_ON
        return blank_beside(match, -1, runs_on) + match[0] + blank_beside(match, 1, runs_on)

    def blank_beside(match: re.Match, offset: int, runs_on: re.Pattern) -> str:
        """Return the blank, if any, that is needed before a span (offset -1) or after it (offset 1)."""
        here = match.start() + offset
        in_source = line.hidden.find(match[0]) + offset
        touches = runs_on.match(text[here : here + 1])
        touched = runs_on.match(line.hidden[in_source : in_source + 1])
        return " " if touches and not touched else ""

    return HIDDEN.sub(spaced, text)


def as_typed(line: Line) -> str:
    """Return the source of a line as its user or its file gave it."""
    return line.source.raw if isinstance(line.source, Message) else line.source


def finished_text(line: Line, text: str) -> str:
    """Return the finished text of an outline. For a document's message, that is spelt as its file's format wants."""
    pieces = [text] if line.bare else _revealed(line, text)
    if not isinstance(line.source, Message):
        return pieces[0]
    accelerator_mark = line.accelerator.mark if not line.bare and line.accelerator else " "
    return _spelt_for_file(line.source, pieces, accelerator_mark)


def _revealed(line: Line, text: str) -> list[str]:
    """Write out the hidden spans of an outline. Return text and a document's own markup in turn, text first and last.

    If printf directives that are filled by position have changed their order, they get numbers, as in `%2$s`.
    """
    text = _with_blanks_round_addresses(line, with_pair_marks(line, text))
    positional = [hidden for hidden in HIDDEN.findall(text) if line.is_filled_by_position(hidden)]
    numbered = line.numbered_directives if positional != sorted(positional) else {}
    pieces = []
    since_markup = []
    done = 0
    for match in HIDDEN.finditer(text):
        span = line.spans.of(match[0])
        since_markup.append(text[done : match.start()])
        if span.from_document:
            pieces += ["".join(since_markup), span.text]
            since_markup = []
        else:
            since_markup.append(numbered.get(match[0], span.text))
        done = match.end()
    return [*pieces, "".join(since_markup) + text[done:]]


def _spelt_for_file(message: Message, pieces: list[str], accelerator_mark: str) -> str:
    """Escape the text among the `pieces`, and join them. A translation that reads as its source keeps its spelling."""

    def comparable(text: str) -> str:
        """Take away the differences that tokenising alone makes."""
        text = _BLANKS_AND_UNSEEN.sub("", text.replace(accelerator_mark, ""))
        return unicodedata.normalize("NFC", text.replace("’", "'"))

    texts = pieces[::2]
    if comparable("".join(texts)) == comparable(message.text):
        return message.raw
    pieces[::2] = map(message.escape, texts)
    return message.before + "".join(pieces) + message.after
