"""Finding placeholders, tags, paths, options and code, and hiding each behind one character of private use."""

import enum
import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from ..errors import InputError
from ..settings import Usage

# Span k of a line is hidden behind the character _FIRST + k, or _FIRST_BREAK + k if no sentence goes on across it.
_FIRST, _FIRST_BREAK, MAX_SPANS = 0x100000, 0x108000, 0x7F00
SPAN, BREAK = "\U00100000-\U00107fff", "\U00108000-\U0010fffd"
HIDDEN = re.compile(f"[{SPAN}{BREAK}]")


class Kind(enum.Enum):
    PLACEHOLDER = enum.auto()  # a program fills it in
    LITERAL = enum.auto()  # a path, an option, code
    OPEN = enum.auto()
    CLOSE = enum.auto()
    BREAK = enum.auto()
    # Pairs, which hold text.
    TAGS = enum.auto()
    QUOTES = enum.auto()
    BRACKETS = enum.auto()


class Span(NamedTuple):
    """A pair has `text` before what it holds, which is `inner`, and `closer` after it."""

    kind: Kind
    text: str
    inner: str = ""
    closer: str = ""


class Spans(list[Span]):
    """What a line's characters of private use stand for."""

    def hide(self, span: Span) -> str:
        if len(self) == MAX_SPANS:
            raise InputError(f"the line has over {MAX_SPANS:,} placeholders and marks. Put one sentence on each line.")
        self.append(span)
        return chr((_FIRST_BREAK if span.kind is Kind.BREAK else _FIRST) + len(self) - 1)

    def of(self, character: str) -> Span:
        return self[(ord(character) - _FIRST) % (_FIRST_BREAK - _FIRST)]

    def written(self, text: str) -> str:
        """The text as it was before it was hidden."""

        def shown(match: re.Match) -> str:
            _, own, inner, closer = self.of(match[0])
            return self.written(own + inner + closer) if closer else own

        return HIDDEN.sub(shown, text)


# Scripts without case are often written without spaces too, so only cased letters bind to a name.
_L = r"\p{Lu}\p{Ll}\p{N}_"
_START, _END = rf"(?<![{_L}])", rf"(?![{_L}])"
_NAME = rf"[\p{{Lu}}\p{{Ll}}_][{_L}]*+"
_FILE = rf"[{_L}.~*+@-]"
_STAR = r"\*(?:\d+\$)?"
_CONVERSION = (
    rf"[-+#0']{{0,4}}(?:{_STAR}|\d{{1,4}})?(?:\.(?:{_STAR}|\d{{1,4}}))?(?:hh|ll|[hlLqjzZt])?(?:[A-Za-z@]|<PRI\w+>)"
)
DIRECTIVE = regex.compile(rf"%%|%(?:(?P<number>\d+)\$|(?P<name>\([^()\n]{{1,80}}\)))?(?P<conversion>{_CONVERSION})")
_PATTERNS = {
    "select": r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,(?:\s*offset:\s*\d+)?\s*=?[\w-]+\s*\{",
    "fluent": r"\{\s*[$-]?[\w.-]+(?:\([^()]{0,80}\))?\s*->",
    "block": r"\{%[^\n]{0,300}?%\}|\{\{~?[#/^][^{}]{1,200}\}\}|\{\{else\}\}",
    "break": r"\{\\[^{}]{1,200}\}|\\[nNrt]|<!--.{0,2000}?-->|\{#[^{}]{0,300}#\}|<![A-Za-z][^<>]{0,200}>",
    "tag": r"""</?(?:[A-Za-z][\w:.-]{0,80}(?:\s(?:"[^"<]{0,2000}"|[^<>]){0,500}+)?|\d+)\s*/?>"""
    r"|\[(?P<bb>[a-z]{1,8})(?:=[^\]\s]{1,500})?\](?=.{0,2000}?\[/(?P=bb)\])|\[/[a-z]{1,8}\]"
    r"|!?\[(?=[^\[\]\n]{1,500}\]\([^()\s]{1,2000}\))|\]\([^()\s]{1,2000}\)",
    "placeholder": r"\{\{\{?[^{}]{1,200}\}\}\}?|[%$#]?\{(?:[^{}\n]|\{\w*\}){0,120}\}|<[%?][^<>]{0,300}[%?]>"
    rf"|%%[0-9A-F]{{2}}(?![a-z])|%(?![hlz]{{1,2}}[diuxXf]%|\d)[{_L}.-]{{2,60}}%(?![%{_L}])"
    rf"|(?:(?<!\d)|(?=%[%sd](?![a-z])))(?:{DIRECTIVE.pattern})(?:[a-z_]{{2,40}}|[A-Z]{{1,4}}{_END})?"
    rf"|%L?\d+|(?<![\d ])(?<!\d )% \d*[df]{_END}"
    rf"|\$t?\([^()\n]{{1,80}}\)|{_START}\${_NAME}(?:\.{_NAME})*\$?|\$\d(?![.,]?\d)|(?<![{_L}:]):[a-z][a-z0-9_]*+:?(?!\w)",
    "literal": r"[\U000f0000-\U0010ffff]|(?P<ticks>``+)[^\n]{1,500}?(?P=ticks)"
    r"|`[^`\n]{1,500}(?<![\s(])`(?![%\w&&\p{ASCII}])|<[\w+.-]{1,64}(?:://|@)[^\s<>]{1,2000}>"
    r"|(?<![A-Za-z])(?:[A-Za-z][A-Za-z+]{1,15}://|www\.|mailto:)"
    r"(?:[^\s<>\"'()«»“”\u3000-\u30ff\uff01-\uffee]|\([^\s()]{0,200}\))+"
    r"(?<![.,;:!?’\]*_])"
    rf"|{_START}[A-Za-z0-9][A-Za-z0-9_.+-]{{0,63}}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
    rf"|{_START}(?:[A-Za-z]:|\\)\\[{_L}.\\$*-]*(?<!\.)|(?<![\w/<)\]])(?:~|\.\.?)?/{_FILE}+(?:/{_FILE}*)*(?<!\.)"
    rf"|(?<![{_L}./-])(?:{_FILE}{{1,80}}/){{0,20}}(?:[{_L}-]{{3,80}}+(?:\.[{_L}-]{{1,40}})*\.[a-z][a-z0-9]{{0,3}}"
    rf"|\*?\.[a-z][{_L}-]*+|[{_L}-]{{1,80}}+(?:\.[{_L}-]{{2,40}}+){{2,9}}(?<=[a-z])){_END}(?:/[{_L}.~*+@/?=&#%-]*(?<![.?]))?"
    rf"|(?<![{_L}-])--(?:\[no-\])?[a-z][{_L}-]*+(?:\[=[^\s\]]+\]|=[^\s,;)'\"»”]*(?<![.:]))?"
    rf"|(?<![\w)\]'\"’”»-])-(?:[a-z]{{1,2}}|(?<=\s-)[A-Z]|[A-Z?](?=,))(?![\w'’-])"
    rf"|&#?\w{{1,10}};|\\[A-Za-z]+|{_START}(?:@{_NAME}|0x[0-9a-fA-F]+{_END})"
    rf"|{_START}(?:{_NAME}(?:(?:::|->){_NAME})+(?:\(\))?|{_NAME}\(\)|_*+[\p{{Lu}}\p{{Ll}}\p{{N}}]++(?:_++[\p{{Lu}}\p{{Ll}}\p{{N}}]++)+_*)",
}
_ANY = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _PATTERNS.items())
_TRIGGER = re.compile(r"[%${}<`&\\/@_\[\U000f0000-\U0010ffff]|[.:-][\w?\[-]|\(\)|->|0x")
_BRANCHES = {
    "select": r"(?P<next>\}\s*=?[\w-]+\s*\{)|(?P<end>\}\s*\})|(?P<count>#)",
    "fluent": r"(?P<next>\*?\[[\w.-]+\])|(?P<end>\})",
}
_TAG_NAME = re.compile(r"[\w:.-]+")
_BLOCK_TAGS = frozenset("br hr p li dd dt tr td th div ul ol h1 h2 h3 h4 h5 h6".split())
_BLOCK_STARTS = frozenset("if for block with trans blocktrans blocktranslate unless case macro raw filter".split())
# Between two spans, these make them one, as in %s:%d or 0x%08x.
_JOINER = re.compile(r"[-+=:;,./@*|#x]{0,3}")

# The rest of a word, read away from a span that touches it.
_TOUCHING = re.compile(r"(?:-?[^\W\u0e00-\u0eff\u3000-\u9fff])*")
# What is a name in some corpora, and text in others: a word in quotes, after a dash, in CamelCase or in a column.
DOUBTFUL = {
    "quoted": re.compile(
        r"""(?:(?<=\S ["'`‘“«„])|(?<=^["'`‘“«„])(?=\S+ \S))[A-Za-z][\w-]*(?=["'’”»“](?!\w))""", re.ASCII
    ),
    "dashed": re.compile(r"(?<![^\s(\[])-[a-z][a-z0-9-]+(?!\w)"),
    "camel": re.compile(r"(?<![\w-])[A-Za-z]+[a-z][A-Z][A-Za-z0-9]*(?![\w-])"),
    "column": re.compile(r"(?<![^ \n\]] )(?<=[ \]])[a-z][a-z0-9-]*(?= {2,}\S)"),
}
# An option whose value, in capitals, ends a column: the name of that value is text if the corpus translates it.
VALUE = re.compile(r"--[a-z][\w-]*=(?=([A-Z][A-Z-]+)(?: {2,}|\t|\n))")


@functools.cache
def _pattern(inside: str = "") -> regex.Pattern:
    """What is syntax, perhaps `inside` the branches of a plural."""
    return regex.compile(f"{_BRANCHES[inside]}|{_ANY}" if inside else _ANY, regex.V1 | regex.DOTALL)


class _Found(NamedTuple):
    start: int
    end: int
    kind: Kind
    name: str = ""


def _markup(text: str, group: str) -> tuple[Kind, str]:
    """What a tag or a block of a template is, and the name by which it finds its partner."""
    name = "".join(_TAG_NAME.findall(text.lstrip("{%-+"))[:1]).lower()
    if group == "block":
        if name.startswith("end") or text.lstrip("{~")[0] == "/":
            return Kind.CLOSE, "{" + name.removeprefix("end")
        return Kind.OPEN if name in _BLOCK_STARTS or text.lstrip("{~")[0] in "#^" else Kind.BREAK, "{" + name
    if text[-1] in "[)":
        return Kind.OPEN if text[-1] == "[" else Kind.CLOSE, "["
    if name in _BLOCK_TAGS:
        return Kind.BREAK, name
    return Kind.PLACEHOLDER if text.endswith("/>") else Kind.CLOSE if text[1] == "/" else Kind.OPEN, name


def _scan(text: str, start: int, end: int, plurals: list[str]) -> Iterator[_Found]:
    """`plurals` are the kinds of those that are open."""
    while match := _pattern(plurals[-1] if plurals else "").search(text, start, end):
        group, start = str(match.lastgroup), match.end()
        if group in _BRANCHES:
            plurals.append(group)
            kind, name = Kind.OPEN, "{" + group
        elif group == "end":
            kind, name = Kind.CLOSE, "{" + plurals.pop()
        elif group in ("tag", "block"):
            kind, name = _markup(match[0], group)
        else:
            kind = (
                Kind.BREAK if group in ("next", "break") else Kind.LITERAL if group == "literal" else Kind.PLACEHOLDER
            )
            name = ""
        yield _Found(match.start(), start, kind, name)


def _with_partners(found: list[_Found]) -> list[_Found]:
    """A tag that has no partner, in nested order, is a placeholder; such a block of a template is a break."""
    opened, paired = list[int](), set[int]()
    for k, one in enumerate(found):
        if one.kind is Kind.OPEN:
            opened.append(k)
        elif one.kind is Kind.CLOSE:
            depths = [d for d in range(max(len(opened) - 50, 0), len(opened)) if found[opened[d]].name == one.name]
            if depths:
                paired |= {k, opened[depths[-1]]}
                del opened[depths[-1] :]
    return [
        one._replace(kind=Kind.BREAK if one.name[:1] == "{" else Kind.PLACEHOLDER)
        if one.kind in (Kind.OPEN, Kind.CLOSE) and k not in paired
        else one
        for k, one in enumerate(found)
    ]


def hide_syntax(text: str, spans: Spans, kept: Sequence[Sequence[int]], usage: Usage) -> str:
    """The text with one character for each piece of syntax, and for each stretch that is to be `kept`."""
    named = kept_spans(text, [DOUBTFUL[name] for name in usage.copied])
    if not kept and not named and not _TRIGGER.search(text):
        return text
    found, done, plurals = list[_Found](), 0, list[str]()
    for start, end in kept:
        found += [*_scan(text, done, start, plurals), _Found(start, end, Kind.LITERAL)]
        done = end
    whole, joined = (Kind.PLACEHOLDER, Kind.LITERAL), list[_Found]()
    found += _scan(text, done, len(text), plurals)
    if usage.translates_values:
        options = {match.start(): match.end() for match in VALUE.finditer(text)}
        found = [_Found(one.start, options[one.start], Kind.BREAK) if one.start in options else one for one in found]
    taken = {place for one in found for place in range(one.start, one.end)} if named else set()
    found += (_Found(start, end, Kind.LITERAL) for start, end in named if taken.isdisjoint(range(start, end)))
    for one in _with_partners(sorted(found, key=lambda one: one.start)):
        if (
            joined
            and one.kind in whole
            and joined[-1].kind in whole
            and _JOINER.fullmatch(text, joined[-1].end, one.start)
        ):
            before = joined.pop()
            one = _Found(before.start, one.end, one.kind if one.kind is before.kind else Kind.PLACEHOLDER)
        joined.append(one)
    parts, done = [], 0
    for start, end, kind, _ in joined:
        parts += [text[done:start], spans.hide(Span(kind, text[start:end]))]
        done = end
    return "".join(parts) + text[done:]


def by_position(span: Span) -> bool:
    """Whether a program fills the span by its place among the others."""
    if span.kind is not Kind.PLACEHOLDER:
        return False
    return bool(re.match(r"[^{]*\{(?:[:!][^{}]*)?\}", span.text)) or any(map(_takes_next, _directives(span.text)))


def _directives(text: str) -> Iterable[regex.Match]:
    """Inside another language's syntax a percent sign is no directive, unless it comes first, as in {%u}."""
    is_foreign = text[0] in "<{$" and text[-1] in ">})" and not re.match(r"\$?[{(]+%\S", text)
    return () if is_foreign else DIRECTIVE.finditer(text)


def _takes_next(directive: regex.Match) -> bool:
    return directive[0] not in ("%%", "%m") and not directive["number"] and not directive["name"]


def number_directives(spans: Sequence[Span]) -> list[str] | None:
    """The spans with their printf directives numbered in this order, as in %1$s; None unless C can read them so."""
    texts, count = [], 0

    def next_number(_: object = None) -> str:
        nonlocal count
        count += 1
        return f"{count}$"

    def number(directive: regex.Match) -> str:
        if not _takes_next(directive):
            return directive[0]
        conversion = re.sub(r"(?<=\*)", next_number, directive["conversion"])
        return f"%{next_number()}{conversion}"

    for span in spans:
        own = list(filter(_takes_next, _directives(span.text))) if by_position(span) else None
        if own is not None and (not own or any(directive[0][-1] not in "diouxXeEfFgGcsp@>" for directive in own)):
            return None
        texts.append(DIRECTIVE.sub(number, span.text) if own else span.text)
    return texts


def kept_spans(text: str, patterns: Iterable[re.Pattern], *, whole_words: bool = False) -> list[list[int]]:
    """The matches without the blanks at their ends; those that overlap or touch are joined."""
    spans: list[list[int]] = []
    found = (match for pattern in patterns for match in pattern.finditer(text) if match[0].strip())
    for start, end in sorted((m.end() - len(m[0].lstrip()), m.start() + len(m[0].rstrip())) for m in found):
        if whole_words:
            sides = text[max(start - 100, 0) : start][::-1], text[end : end + 100]
            before, after = (len(_TOUCHING.findall(side)[0]) for side in sides)
            start, end = start - before, end + after
        if spans and start <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    return spans
