"""Finds the syntax in a text: placeholders, tags, paths, options and code.

The forms that count as syntax are listed in `syntax_patterns.py`. This module runs them, and says what kind of span
each match is. It also finds the words that are names only in some corpora, and the matches of a user's own patterns.

A *span* is a part of a line that is not language, and its *place* is its range in the text. A *literal* is a span that
is copied as it is, and a *break* one that no sentence goes on across.
"""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence

import regex

from ..settings import Usage
from .places import Place, merge_places
from .spans import Kind
from .syntax_patterns import BRANCH_PATTERNS, SYNTAX_PATTERNS

# A quick test that spares most lines the full search: a text in which this finds nothing is taken to have no syntax.
_MAY_HOLD_SYNTAX = re.compile(
    r"""
      [\x1b%${}<`&\\/@_\[+−^\u202a-\u202e\u2066-\u2069\U000f0000-\U0010ffff]
    | [.:-][\w?\[-] | \*\| | \#[#\w] | \(\) | -> | 0x
    """,
    re.VERBOSE,
)
# No syntax starts in blanks or plain words, and skipping them is far quicker than trying each pattern there.
_SKIP_PLAIN_WORDS = r"(?: \s++ | \p{L}++ (?= [,.]? (?:\s|$) ) )++ (*SKIP)(*FAIL)"

# The kind of span for each group of the patterns that needs no closer look.
_KIND_OF_GROUP = {
    "break": Kind.BREAK,
    "next": Kind.BREAK,
    "literal": Kind.LITERAL,
    "placeholder": Kind.PLACEHOLDER,
    "count": Kind.PLACEHOLDER,
}
# The ANSI sequences that switch a colour or a style off, and so act as end tags.
_COLOUR_RESETS = frozenset(f"\x1b[{code}m" for code in ("", "0", "00", "22", "24", "39", "49"))
# The kind and the name of each of Unicode's paired marks of writing direction. An embedding or an override has another
# closing mark than an isolate has.
DIRECTION_MARKS = {
    **dict.fromkeys("\u202a\u202b\u202d\u202e", (Kind.OPEN, "{embedding")),
    "\u202c": (Kind.CLOSE, "{embedding"),
    **dict.fromkeys("\u2066\u2067\u2068", (Kind.OPEN, "{isolate")),
    "\u2069": (Kind.CLOSE, "{isolate"),
}
_TAG_NAME = re.compile(r"[\w:.-]+")
# The HTML elements that no sentence goes on across.
_BLOCK_ELEMENTS = frozenset("br hr p li dd dt tr td th div ul ol h1 h2 h3 h4 h5 h6".split())
# The statements of a template that have an end, as {% if %} has {% endif %}.
_OPENING_STATEMENTS = frozenset(
    "if for block with trans blocktrans blocktranslate unless case macro raw filter".split()
)

# The rest of a word, read away from a match that touches it. Thai, Lao, Chinese and Japanese show no end of a word.
_REST_OF_WORD = re.compile(r"(?:-?[^\W\u0e00-\u0eff\u3000-\u9fff])*")
# How many characters on each side of a match are searched for the rest of its word.
_MAX_REST_OF_WORD = 100

# The kinds of word that are names in some corpora and text in others. Training sees which kinds the translations
# mostly copy, and saves their keys in the model, as `Usage.copied`.
POSSIBLE_NAMES = {
    # the word in: Use 'rebase' here
    "quoted": re.compile(
        r"""
        (?: (?<= \S[ ]["'`‘“«„] )                   # The quote follows another word,
          | (?<= ^["'`‘“«„] ) (?= \S+[ ]\S )        # or starts a line that has more words.
        )
        [A-Za-z] [\w-]*
        (?= ["'’”»“] (?!\w) )
        """,
        re.ASCII | re.VERBOSE,
    ),
    # a long option with one dash: -verbose
    "dashed": re.compile(r"(?<![^\s(\[])-[a-z][a-z0-9-]+(?!\w)"),
    # MaxRetries
    "camel": re.compile(r"(?<![\w-])[A-Za-z]+[a-z][A-Z][A-Za-z0-9]*(?![\w-])"),
    # the indented first column of a help text, such as "clone" in "   clone    Copy a repository"
    "column": re.compile(r"(?<![^ \n\]] )(?<=[ \]])[a-z][a-z0-9-]*(?= {2,}\S)"),
}
# An option whose value, in capitals, ends a column of a help text: "--output=FILE   write here". The match ends before
# the value, which is group 1.
OPTION_WITH_VALUE = re.compile(r"(?<![\w-])--[a-z][\w-]*+=(?=([A-Z][A-Z-]++)(?: {2,}|\t|\n))")


def find_syntax(text: str, known: Sequence[Place] = ()) -> list[Place]:
    """Return the places of all the syntax in a text, from left to right.

    The `known` places were found before. They are in the result too, and only the text between them is searched.
    """
    if not _MAY_HOLD_SYNTAX.search(text):
        return list(known)
    places: list[Place] = []
    open_selects: list[str] = []
    searched_to = 0
    for place in known:
        places += _scan(text, searched_to, place.start, open_selects)
        places.append(place)
        searched_to = place.end
    places += _scan(text, searched_to, len(text), open_selects)
    return places


@functools.cache
def _compile_syntax(open_select: str) -> regex.Pattern:
    """Compile the table into one pattern, for the branches of an `open_select`, or for other text if that is ""."""
    alternatives = [_SKIP_PLAIN_WORDS]
    if open_select:
        alternatives.append(BRANCH_PATTERNS[open_select])
    for group, rows in SYNTAX_PATTERNS.items():
        any_row = "|".join(row.pattern for row in rows)
        alternatives.append(f"(?P<{group}>{any_row})")
    return regex.compile("|".join(alternatives), regex.V1 | regex.DOTALL | regex.VERBOSE)


def _scan(text: str, start: int, end: int, open_selects: list[str]) -> Iterator[Place]:
    """Yield the places of the syntax between `start` and `end`.

    A *select* chooses among branches, as a plural does. `open_selects` is the stack of those that have begun and not
    ended. It is updated here, since a select may go on after `end`.

    A start and its end get the same name, by which they are paired later. Names that are not those of tags start with
    a bracket, so that they cannot be mistaken for one.
    """
    while match := _compile_syntax(open_selects[-1] if open_selects else "").search(text, start, end):
        group = str(match.lastgroup)
        if group in _KIND_OF_GROUP:
            kind = _KIND_OF_GROUP[group]
            name = ""
        elif group == "tag":
            kind, name = tag_kind(match[0])
        elif group == "block":
            kind, name = _template_block_kind(match[0])
        elif group == "colour":
            kind = Kind.CLOSE if match[0] in _COLOUR_RESETS else Kind.OPEN
            name = "{colour"
        elif group == "direction":
            kind, name = DIRECTION_MARKS[match[0]]
        elif group == "end":
            kind = Kind.CLOSE
            name = "{" + open_selects.pop()
        else:  # the start of a select
            open_selects.append(group)
            kind = Kind.OPEN
            name = "{" + group
        yield Place(match.start(), match.end(), kind, name)
        start = match.end()


def _first_name(markup: str) -> str:
    """Return the first name in a tag or a template's statement, in lower case, or "" if it has none."""
    match = _TAG_NAME.search(markup.lstrip("{%-+"))
    return match[0].lower() if match else ""


def tag_kind(tag: str) -> tuple[Kind, str]:
    """Return the kind of span that a tag is, and the name by which it finds its partner.

    The two ends of a Markdown link or a wiki link count as tags round the link's label.
    """
    if tag[-1] == "[":
        return Kind.OPEN, "["
    if tag[-1] == ")":
        return Kind.CLOSE, "["
    if tag.startswith("[["):
        return Kind.OPEN, "[["
    if tag.startswith("]]"):
        return Kind.CLOSE, "[["
    name = _first_name(tag)
    if name in _BLOCK_ELEMENTS:
        return Kind.BREAK, name
    if tag.endswith("/>"):
        return Kind.PLACEHOLDER, name
    if tag[1] == "/":
        return Kind.CLOSE, name
    return Kind.OPEN, name


def _template_block_kind(block: str) -> tuple[Kind, str]:
    """Return the kind of span that {% if a %} or {{#items}} is, and the name by which it finds its partner.

    A statement that neither opens nor closes anything, such as {% else %}, is a break.
    """
    name = _first_name(block)
    sign = block.lstrip("{~")[0]
    if name.startswith("end") or sign == "/":
        return Kind.CLOSE, "{" + name.removeprefix("end")
    if name in _OPENING_STATEMENTS or sign in "#^":
        return Kind.OPEN, "{" + name
    return Kind.BREAK, "{" + name


def add_corpus_names(text: str, places: list[Place], usage: Usage) -> list[Place]:
    """Return the places, together with the `POSSIBLE_NAMES` words that the training corpus treats as names.

    If that corpus translates the FILE of --output=FILE, the place of such an option is cut short to leave it out.
    """
    if usage.translates_values and "--" in text:
        value_starts = {match.start(): match.end() for match in OPTION_WITH_VALUE.finditer(text)}
        places = [
            Place(place.start, value_starts[place.start], Kind.BREAK) if place.start in value_starts else place
            for place in places
        ]
    names = places_of_matches(text, [POSSIBLE_NAMES[key] for key in usage.copied])
    return merge_places(places, names)


def places_of_matches(text: str, patterns: Iterable[re.Pattern], *, whole_words: bool = False) -> list[Place]:
    """Return the places where any of the patterns matches, as literals, from left to right.

    Blanks at the ends of a match are left out, and matches that overlap or touch are joined. With `whole_words`, a
    match that covers a part of a word grows to cover all of it.
    """
    ranges = []
    for pattern in patterns:
        for match in pattern.finditer(text):
            if match[0].strip():
                start = match.end() - len(match[0].lstrip())
                end = match.start() + len(match[0].rstrip())
                ranges.append((start, end))
    places: list[Place] = []
    for start, end in sorted(ranges):
        if whole_words:
            start, end = _widen_to_words(text, start, end)
        if places and start <= places[-1].end:
            previous = places.pop()
            start = min(start, previous.start)
            end = max(end, previous.end)
        places.append(Place(start, end, Kind.LITERAL))
    return places


def _widen_to_words(text: str, start: int, end: int) -> tuple[int, int]:
    """Return a range of the text, moved outwards to the edges of the words that it touches."""
    # A pattern reads forwards, so the text before the range is turned round to find the start of its word.
    before_reversed = text[max(start - _MAX_REST_OF_WORD, 0) : start][::-1]
    after = text[end : end + _MAX_REST_OF_WORD]
    word_head = _REST_OF_WORD.findall(before_reversed)[0]
    word_tail = _REST_OF_WORD.findall(after)[0]
    return start - len(word_head), end + len(word_tail)
