"""Finding placeholders, tags, paths, options and code in a text."""

import functools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from ..settings import Usage
from .pairs import tag_partners
from .spans import Kind, Span

# Scripts without case are often written without spaces too, so only cased letters bind to a name.
_L = r"\p{Lu}\p{Ll}\p{N}_"
_START, _END = rf"(?<![{_L}])", rf"(?![{_L}])"
_NAME = rf"[\p{{Lu}}\p{{Ll}}_][{_L}]*+"
_FILE = rf"[{_L}.~*+@-]"
_STAR = r"\*(?:\d+\$)?"


def _printf(flags: str, conversions: str) -> regex.Pattern:
    width = rf"(?:{_STAR}|\d{{1,4}})?(?:\.(?:{_STAR}|\d{{0,4}}))?"
    conversion = rf"[{flags}]{{0,4}}{width}(?:hh|ll|[hlLqjzZt])?(?:<PRI\w{{1,20}}>|{conversions})"
    return regex.compile(rf"%%|%(?:(?P<number>\d{{1,4}})\$|(?P<name>\([^()\n]{{1,80}}\)))?(?P<conversion>{conversion})")


DIRECTIVE = _printf("-+#0'", r"(?<!\.)[A-Za-z@]|f")
# Where a string is known to go to printf, every percent sign starts a directive.
FLAGGED_DIRECTIVE = _printf("-+#0' I", r"[\s\S]|$")
# Weblate sends these for all syntax, which may be a tag or a directive that must stay in its order.
_FROM_WEBLATE = re.compile(r"\[X\d{1,6}X\]")
_PATTERNS = {
    "select": r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,(?:\s*offset:\s*\d+)?\s*=?[\w-]+\s*\{",
    "fluent": r"\{\s*[$-]?[\w.-]+(?:\([^()]{0,80}\))?\s*->",
    "colour": r"\x1b\[[\d;]{0,40}[A-Za-z]",
    "block": r"\{%.{0,500}?%\}|\{\{~?[#/^][^{}]{1,200}\}\}|\{\{else\}\}",
    "break": r"\{\\[^{}]{1,200}\}|\\[nNrt]|<!--.{0,2000}?-->|\{#[^{}]{0,300}#\}|<![A-Za-z][^<>]{0,200}>"
    r"|<(?:%(?![=(s]|[\d.]*[a-z]>)|\?php(?!\s+echo)).{0,500}?[%?]>"
    r"|(?<=^|\|) ?(?:\{\d+\}|[\[\]]\d+, ?(?:\d+|\*|Inf)[\[\]])(?:(?<=\|.{0,20})|(?=[^|]{0,500}\| ?[{\[\]]))",
    "tag": r"""</?(?:[A-Za-z][\w:.-]{0,80}(?:\s(?:"[^"<]{0,2000}"|[^<>]){0,500}+)?|\d+)\s*/?>"""
    r"|\[(?P<bb>[a-z]{1,8})(?:=[^\]\s]{1,500})?\](?=.{0,2000}?\[/(?P=bb)\])|\[/[a-z]{1,8}\]"
    r"|!?\[(?=[^\[\]\n]{1,500}\]\([^()\s]{1,2000}\))|\]\([^()\s]{1,2000}\)"
    r"|\[\[[^\[\]|\n]{1,200}\|(?=[^\[\]|\n]{1,300}\]\])|\]\](?<=\[\[[^\[\]|\n]{1,200}\|[^\[\]|\n]{1,300}\]\])",
    "placeholder": r"\{\{\{?[^{}]{1,200}\}\}\}?|[%$#]?\{(?:[^{}\n]|\{\w*\}){0,120}\}"
    r"|<[%?](?:[^<>]{0,300}|(?:=|php).{0,500}?)[%?]>"
    r"|@(?:\.\w+)?:(?:\([\w.-]+\)|\{[^{}]{1,80}\}|[\w-][^\s@|(){}]{0,200})|%(?:\d+\$)?#@\w+@"
    rf"|%%[0-9A-F]{{2}}(?![a-z])|%(?![hlz]{{1,2}}[diuxXf]%|\d)[{_L}.-]{{2,60}}%(?![%{_L}])"
    rf"|(?:(?<!\d)|(?=%[%sd](?![a-z])))(?:{DIRECTIVE.pattern})(?:[a-z_]{{2,40}}|[A-Z]{{1,4}}{_END})?"
    r"|(?<!\w)__[a-z]\w{0,40}__(?!\w)|\[\[[^\[\]\n]{1,300}\]\]|\*\|\w{1,40}\|\*|(?<!\S)\^\d(?!\w)"
    rf"|{_FROM_WEBLATE.pattern}"
    r"|##\w{1,40}##|(?<![\w#@])(?:#[A-Za-z]\w{0,40}#|@[A-Za-z]\w{0,40}@)(?![\w#@])"
    rf"|%L?\d+|(?<![\d ])(?<!\d )% \d*[df]{_END}"
    rf"|\$t?\([^()\n]{{1,80}}\)|{_START}\${_NAME}(?:\.{_NAME})*\$?|\$\d(?![.,]?\d)"
    rf"|(?<![{_L}:]):[a-z][a-z0-9_]*+(?!:[\w:]*`):?(?!\w)",
    "literal": r"[\U000f0000-\U0010ffff]|(?<!`)(?P<ticks>`{2,9}+)[^\n]{1,500}?(?P=ticks)"
    r"|(?::[\w:+-]{1,30}:)?`[^`\n]{1,500}(?<![\s(])`_{0,2}(?![%\w&&\p{ASCII}])|\[[\w#*-]{1,30}\]_(?!\w)"
    r"|<[\w+.-]{1,64}(?:://|@)[^\s<>]{1,2000}>"
    r"|(?<![A-Za-z])(?:[A-Za-z][A-Za-z+]{1,15}://|www\.|mailto:)"
    r"(?:[^\s<>\"'()«»“”\u3000-\u30ff\uff01-\uffee]|\([^\s()]{0,200}\))+"
    r"(?<![.,;:!?’\]*_])"
    rf"|{_START}[A-Za-z0-9][A-Za-z0-9_.+-]{{0,63}}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
    rf"|{_START}(?:[A-Za-z]:|\\)\\[{_L}.\\$*-]*(?<!\.)|(?<![\w/<)\]])(?:~|\.\.?)?/{_FILE}+(?:/{_FILE}*)*(?<!\.)"
    rf"|(?<![{_L}./-])(?:{_FILE}{{1,80}}/){{0,20}}(?:[{_L}-]{{3,80}}+(?:\.[{_L}-]{{1,40}})*\.[a-z][a-z0-9]{{0,3}}"
    rf"|\*?\.[a-z][{_L}-]*+|[{_L}-]{{1,80}}+(?:\.[{_L}-]{{2,40}}+){{2,9}}(?<=[a-z])){_END}(?:/[{_L}.~*+@/?=&#%-]*(?<![.?]))?"
    rf"|(?<![{_L}-])--(?:\[no-\])?[a-z][{_L}-]*+(?:\[=[^\s\]]+\]|=[^\s,;)'\"»”]*(?<![.:]))?"
    rf"|(?<![\w)\]'\"’”»-])-(?:[a-z]{{1,2}}|(?<=\s-)[A-Z]|[A-Z?](?=,))(?![\w'’-])"
    rf"|&#?\w{{1,10}};|\\[A-Za-z]+|{_START}(?:@{_NAME}(?:\.{_NAME})*|0x[0-9a-fA-F]+{_END})"
    rf"|{_START}(?:(?:Ctrl|Alt|Shift|Meta|Cmd)\+)+(?:Page (?:Up|Down)|[{_L}]+|\S)"
    rf"|{_START}(?:{_NAME}(?:(?:::|->){_NAME})+(?:\(\))?|{_NAME}\(\)|_*+[\p{{Lu}}\p{{Ll}}\p{{N}}]++(?:_++[\p{{Lu}}\p{{Ll}}\p{{N}}]++)+_*)",
}
_ANY = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _PATTERNS.items())
# No syntax starts in blanks or plain words, and passing over them is far quicker than trying each pattern there.
_PASSED_OVER = r"(?:\s++|\p{L}++(?=[,.]?(?:\s|$)))++(*SKIP)(*FAIL)"
_TRIGGER = re.compile(r"[\x1b%${}<`&\\/@_\[+^\U000f0000-\U0010ffff]|[.:-][\w?\[-]|\*\||#[#\w]|\(\)|->|0x")
_BRANCHES = {
    "select": r"(?P<next>\}\s*=?[\w-]+\s*\{)|(?P<end>\}\s*\})|(?P<count>#)",
    "fluent": r"(?P<next>\*?\[[\w.-]+\])|(?P<end>\})",
}
_GROUP_KINDS = {"next": Kind.BREAK, "break": Kind.BREAK, "literal": Kind.LITERAL}
_PLAIN_AGAIN = frozenset(f"\x1b[{code}m" for code in ("", "0", "00", "22", "24", "39", "49"))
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
VALUE = re.compile(r"(?<![\w-])--[a-z][\w-]*+=(?=([A-Z][A-Z-]++)(?: {2,}|\t|\n))")


@functools.cache
def _pattern(inside: str = "") -> regex.Pattern:
    """What is syntax, perhaps `inside` the branches of a plural."""
    return regex.compile(
        f"{_PASSED_OVER}|{_BRANCHES[inside]}|{_ANY}" if inside else f"{_PASSED_OVER}|{_ANY}", regex.V1 | regex.DOTALL
    )


class Place(NamedTuple):
    """Where a span lies. A tag has the `name` that pairs it, and a document's piece its `raw` spelling."""

    start: int
    end: int
    kind: Kind
    name: str = ""
    raw: str | None = None


def _markup(text: str, group: str) -> tuple[Kind, str]:
    """What a tag or a block of a template is, and the name by which it finds its partner."""
    name = "".join(_TAG_NAME.findall(text.lstrip("{%-+"))[:1]).lower()
    if group == "block":
        if name.startswith("end") or text.lstrip("{~")[0] == "/":
            return Kind.CLOSE, "{" + name.removeprefix("end")
        return Kind.OPEN if name in _BLOCK_STARTS or text.lstrip("{~")[0] in "#^" else Kind.BREAK, "{" + name
    if text[-1] in "[)":
        return Kind.OPEN if text[-1] == "[" else Kind.CLOSE, "["
    if text.startswith(("[[", "]]")):  # a wiki's link, round its label
        return Kind.OPEN if text[0] == "[" else Kind.CLOSE, "[["
    if name in _BLOCK_TAGS:
        return Kind.BREAK, name
    return Kind.PLACEHOLDER if text.endswith("/>") else Kind.CLOSE if text[1] == "/" else Kind.OPEN, name


def tag_kind(tag: str) -> tuple[Kind, str]:
    return _markup(tag, "tag")


def _scan(text: str, start: int, end: int, plurals: list[str]) -> Iterator[Place]:
    """`plurals` are the kinds of those that are open."""
    while match := _pattern(plurals[-1] if plurals else "").search(text, start, end):
        group = str(match.lastgroup)
        start = match.end()
        if group in _BRANCHES:
            plurals.append(group)
            kind, name = Kind.OPEN, "{" + group
        elif group == "end":
            kind = Kind.CLOSE
            name = "{" + plurals.pop()
        elif group == "colour":
            kind, name = Kind.CLOSE if match[0] in _PLAIN_AGAIN else Kind.OPEN, "{colour"
        elif group in ("tag", "block"):
            kind, name = _markup(match[0], group)
        else:
            kind = _GROUP_KINDS.get(group, Kind.PLACEHOLDER)
            name = ""
        yield Place(match.start(), start, kind, name)


def find_syntax(text: str, known: Sequence[Place] = ()) -> list[Place]:
    """What the patterns find between the places that are `known`, and those, in order."""
    if not _TRIGGER.search(text):
        return list(known)
    found = list[Place]()
    done = 0
    plurals = list[str]()
    for place in known:
        found += [*_scan(text, done, place.start, plurals), place]
        done = place.end
    return [*found, *_scan(text, done, len(text), plurals)]


def with_others(places: Sequence[Place], others: Iterable[Place]) -> list[Place]:
    """The places, and those of the `others` that overlap none of them, in order."""
    if not (others := list(others)):
        return list(places)
    taken = {at for place in places for at in range(place.start, place.end)}
    free = (other for other in others if taken.isdisjoint(range(other.start, other.end)))
    return sorted([*places, *free], key=lambda place: place.start)


def with_names(text: str, places: list[Place], usage: Usage) -> list[Place]:
    """With what this corpus takes for names, and without the values of options that it translates."""
    if usage.translates_values and "--" in text:
        options = {match.start(): match.end() for match in VALUE.finditer(text)}
        places = [Place(one.start, options[one.start], Kind.BREAK) if one.start in options else one for one in places]
    return with_others(places, matches(text, [DOUBTFUL[name] for name in usage.copied]))


def with_partners(places: list[Place]) -> list[Place]:
    """A start tag without a partner may be a word such as <file>, and is a placeholder. Other lone ones are breaks."""
    paired = tag_partners([(place.kind, f"{place.raw is None} {place.name}") for place in places])
    paired |= {closer: opener for opener, closer in paired.items()}
    return [
        one._replace(kind=Kind.PLACEHOLDER if one.kind is Kind.OPEN and one.name[:1].isalnum() else Kind.BREAK)
        if one.kind in (Kind.OPEN, Kind.CLOSE) and k not in paired
        else one
        for k, one in enumerate(places)
    ]


def joined(text: str, places: Sequence[Place]) -> list[Place]:
    """With neighbours such as %s:%d as one."""
    whole = list[Place]()
    for one in places:
        sides = [*whole[-1:], one]
        can_join = all(side.kind in (Kind.PLACEHOLDER, Kind.LITERAL) and side.raw is None for side in sides)
        if whole and can_join and _JOINER.fullmatch(text, whole[-1].end, one.start):
            before = whole.pop()
            one = Place(before.start, one.end, one.kind if one.kind is before.kind else Kind.PLACEHOLDER)
        whole.append(one)
    return whole


def by_position(span: Span) -> bool:
    """Whether a program fills the span by its place among the others."""
    if span.kind is not Kind.PLACEHOLDER or span.is_given:
        return False
    if _FROM_WEBLATE.search(span.text):
        return True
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


def matches(text: str, patterns: Iterable[re.Pattern], *, whole_words: bool = False) -> list[Place]:
    """The matches as literals, without the blanks at their ends. Those that overlap or touch are joined."""
    places = list[Place]()
    found = (match for pattern in patterns for match in pattern.finditer(text) if match[0].strip())
    for start, end in sorted((m.end() - len(m[0].lstrip()), m.start() + len(m[0].rstrip())) for m in found):
        if whole_words:
            sides = text[max(start - 100, 0) : start][::-1], text[end : end + 100]
            before, after = (len(_TOUCHING.findall(side)[0]) for side in sides)
            start, end = start - before, end + after
        if places and start <= places[-1].end:
            start = min(start, places[-1].start)
            end = max(end, places.pop().end)
        places.append(Place(start, end, Kind.LITERAL))
    return places


_NAMED_VALUE = re.compile(r"\{+\s*([\w.]+)\s*(?:[:!][^{}\s]*)?\}+", re.ASCII)
_BRANCHING = re.compile(r",\s*(?:plural|select|selectordinal)\s*,")


def different_placeholders(source: str, target: str) -> list[str]:
    """The directives, names in braces and end tags that only one side has. A word such as <file> may be translated."""

    def placeholders(text: str) -> Counter[str]:
        directives = (re.sub(r"\d+\$", "", found[0]) for found in DIRECTIVE.finditer(text) if found[0] != "%%")
        names = () if _BRANCHING.search(source) else (f"{{{name}}}" for name in _NAMED_VALUE.findall(text))
        return Counter([*directives, *names, *re.findall(r"</\w+>", text)])

    ours = placeholders(source)
    theirs = placeholders(target)
    return [*(ours - theirs), *(theirs - ours)]
