"""CommonMark with GitHub's tables and strikethrough. markdown-it-py finds the text, which is then edited in place."""

import bisect
import functools
import itertools
import re
import urllib.parse
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import regex

from ..layout.messages import Message, Piece, element_as_placeholder, single_spaced
from ..layout.spans import Kind
from . import html
from .code import CODE
from .units import MARKED, Edit, FileText, Skipped, Unit, Units

_FRONT_MATTER = re.compile(r"(?s)---[ \t]*\n(?=\S).*?\n(?:---|\.\.\.)[ \t]*(?:\n|$)|\+\+\+\n.*?\n\+\+\+[ \t]*(?:\n|$)")
# Extensions that the parser takes for text: tasks and alerts; then notes and the other inline ones.
_OPENING = re.compile(r"\[[ xX]\] +|\[![A-Z]+\]")
_NOT_TEXT = re.compile(
    r"(?P<note>(?:\[\^[^\]\s]+\])+)|(?P<template>\{%.{0,500}?%\}|\{\{.{0,500}?\}\})|(?P<mark> ?\{[#:.][^{}]*\})"
    r"|\[\[[^\[\]]+\]\]|\$\$[^$]+\$\$|(?<![\w$])\$[^\s$](?:[^$]*[^\s$])?\$(?!\w)"
    r"|(?:https?://|www\.)[^\s<]*[^\s<.,;:!?)]|(?<!\w):[a-z][a-z0-9_+-]+:(?!\w)"
)
# Extensions that are blocks. The parser is shown formulas, templates, imports and abbreviations as blank lines, a
# container's title as a heading, and a note or a definition as a list item.
_BLANKED = re.compile(
    r"(?m)^[ \t>]*+(?:\$\$(?:(?!\$\$|```)[\s\S]){0,5000}+\$\$|\{%(?:(?!%\}|```)[\s\S]){0,2000}+%\})[ \t]*$"
    r"|^(?:import .{1,200} from [\"']|export (?:const|default|function) |\*\[[^\]\n]+\]:|\[+_?TOC_?\]+$).*"
)
_CONTAINER = re.compile(
    r"""(?m)^([ \t]*+)(?::{3,}+|!!!|\?\?\?\+?|===\+?(?= +")) *+[\w-]*+ *+(?:\[(.*)\].*|"(.*)" *|[{:\]].*|(.*))$"""
)
_NOTE = re.compile(r"(?m)^( {0,3})(?:\[\^[^\]\s]+\]: *|: +)")
_ANCHOR = re.compile(r"""(?<=#)(?:(?<=\]\(#)|(?<=\]: #)|(?<=href=["']#))[^\s)"']+""")
_LAST_WORD = re.compile(r"\w+$")
_MAX_NESTING = 100
_SPECIAL = re.compile(r"[\\`*\[\]|]|(?<![^\W_])_|_(?![^\W_])|<(?=[^\s\d=])|&(?=#?\w+;)|~(?=~)|(?<=~)~|^[#>]|(?<= )#+$")
_VERBATIM = "!"  # starts the name of a start tag whose element is not to be translated
_LIST_MARK = re.compile(r"^(\d{1,9}(?=[.)](?: |$))|(?=[-+=]+(?: |$)))")


def _recording(rule: Callable[[Any, bool], bool]) -> Callable[[Any, bool], bool]:
    """The rule, noting how the token that it ends with was written: the parser keeps only what it means."""

    def recorded(state: Any, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens)
        if not rule(state, silent):
            return False
        if not silent and len(state.tokens) > count:
            last = state.tokens[-1]
            if last.type == "link_close" and last.markup != "autolink":
                label_end = state.md.helpers.parseLinkLabel(state, start, True)
                tail = state.src[label_end : state.pos]  # In [text] and [text][], the text is also the reference.
                last.meta["raw"] = f"][{state.src[start + 1 : label_end]}]" if tail in ("]", "][]") else tail
            else:
                last.meta["raw"] = state.src[start : state.pos]
        return True

    return recorded


@functools.cache
def _parser() -> Any:
    from markdown_it import MarkdownIt, rules_inline

    parser = (
        MarkdownIt("commonmark", {"maxNesting": _MAX_NESTING}).enable(["table", "strikethrough"]).disable("text_join")
    )
    rules = {name: getattr(rules_inline, name) for name in ("escape", "link", "image", "autolink", "entity")}
    for name, rule in (rules | {"backticks": rules_inline.backtick}).items():
        parser.inline.ruler.at(name, _recording(rule))
    return parser


def _escape(text: str) -> str:
    return _LIST_MARK.sub(r"\1\\", _SPECIAL.sub(r"\\\g<0>", text.replace("\n", " "))) if text.strip() else text


def _text_pieces(text: str, is_first: bool) -> Iterator[Piece]:
    if is_first and (opening := _OPENING.match(text)):
        yield Piece(Kind.MARK, opening[0])
        text = text[opening.end() :]
    done = 0
    for found in _NOT_TEXT.finditer(text):
        before, done = text[done : found.start()], found.end()
        word = _LAST_WORD.search(before[-40:]) if found["note"] else None
        yield from _plain(before.removesuffix(word[0]) if word else before)
        if word:  # A note follows its word, as the end of a pair does.
            yield from (Piece(Kind.OPEN, "", "note"), *_plain(word[0]), Piece(Kind.CLOSE, found[0], "note"))
        elif found["template"]:
            yield html.template_piece(found[0])
        else:
            yield Piece(Kind.BREAK if found["note"] else Kind.MARK if found["mark"] else Kind.PLACEHOLDER, found[0])
    yield from _plain(text[done:])


def _plain(text: str) -> list[Piece]:
    return [Piece(Kind.TEXT, text, single_spaced(text))] if text else []


def _pieces(children: list[Any]) -> Iterator[Piece]:
    tokens = iter(children)
    for token in tokens:
        raw, name = token.meta.get("raw", token.markup), token.type.rpartition("_")[0]
        if token.type == "text":
            yield from _text_pieces(token.content, token is children[0])
        elif token.type == "text_special":
            yield Piece(Kind.TEXT, raw, token.content)
        elif token.type in ("softbreak", "hardbreak"):
            yield (
                Piece(Kind.WRAP, "\n")
                if token.type == "softbreak"
                else Piece(Kind.BREAK, token.meta.get("raw", "  \n"))
            )
        elif token.type == "html_inline":
            tag = next((tag for tag in html.tokens_of(token.content) if tag.raw), html.Token(Kind.MARK, ""))
            name = f"{_VERBATIM if tag.wanted is False else '<'}{tag.name}"
            yield Piece(Kind.MARK if tag.kind is Kind.TEXT else tag.kind, token.content, name)
        elif token.markup == "autolink":
            yield Piece(Kind.PLACEHOLDER, [next(tokens), next(tokens)][1].meta["raw"])
        elif token.nesting:
            yield Piece(Kind.OPEN, raw or "[", name) if token.nesting > 0 else Piece(Kind.CLOSE, raw, name)
        else:
            yield Piece(Kind.MARK if token.type == "image" else Kind.PLACEHOLDER, raw)


def _with_verbatim(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """The pieces, with each HTML element that is not to be translated as one."""
    for piece in pieces:
        if piece.kind is Kind.OPEN and piece.text.startswith(_VERBATIM):
            piece = element_as_placeholder(piece, pieces, "<" + piece.text[1:])
        yield piece


def _shape(tokens: list[Any]) -> list[str]:
    """The kinds of markup in a text and their addresses, whatever their order."""
    inline = (child for token in tokens for child in token.children or ())
    marked = (token for token in inline if token.type not in ("text", "text_special", "softbreak"))
    return sorted(token.type + str(token.attrs.get("href", token.attrs.get("src", ""))) for token in marked)


def _place(text: str, content: str, start: int, end: int, in_table: bool) -> tuple[int, int, str] | None:
    """Where a block's content lies, and what starts its later lines: an indent, or the marks of a quotation."""
    spans = []
    for line in content.split("\n"):
        wanted = line.strip().replace("|", "\\|") if in_table else line.strip()
        line_end = found if (found := text.find("\n", start, end)) >= 0 else end
        at = text.find(wanted, start, line_end) if in_table else text.rfind(wanted, start, line_end)
        if at < 0:
            return None
        spans.append((start, at, at + len(wanted)))
        start = line_end + 1
    return spans[0][1], spans[-1][2], text[slice(*spans[1][:2])] if len(spans) > 1 else ""


def _unit(message: Message, start: int, end: int, indent: str, in_table: bool = False) -> Unit:
    def edits(written: list[str]) -> list[Edit]:
        text = re.sub(r"(?<!\\)\|", r"\\|", written[0]) if in_table else written[0]
        return [] if written[0] == message.raw else [(start, end, text.replace("\n", "\n" + indent))]

    return Unit(start, [message], edits)


def _message(token: Any, references: dict[str, Any]) -> Message:
    """Emphasis depends on the characters round it, so the translation is parsed again."""

    def accepts(written: str) -> bool:
        return _shape(_parser().parseInline(written, references)) == _shape([token])

    pieces = list(_with_verbatim(_pieces(token.children)))
    return Message(pieces, html.with_entities(_escape, token.content), raw=token.content, accepts=accepts)


def _parsed(text: str, references: dict[str, Any]) -> list[Any]:
    """The blocks, without front matter. Their lines are those of the text."""

    def blank(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    skipped = front.end() if (front := _FRONT_MATTER.match(text)) else 0
    text = "\n" * text.count("\n", 0, skipped) + _BLANKED.sub(blank, text[skipped:])
    text = _NOTE.sub(r"\1* ", _CONTAINER.sub(r"\1###### \2\3\4", text))
    return _parser().parse(text.replace("\r", " "), references)  # The parser would count a stray CR as a line.


def _refusing(block: str, opened: list[str]) -> list[str]:
    """The open elements that are not to be translated, after a block of HTML. Markdown may follow inside them."""
    for token in html.tokens_of(block):
        if token.kind is Kind.OPEN and (token.name in opened[-1:] or not opened and token.wanted is False):
            opened = [*opened, token.name]
        elif token.kind is Kind.CLOSE and token.name in opened[-1:]:
            opened = opened[:-1]
    return opened


def read(source: FileText) -> Units:
    text, references, done, in_table, refusing = source.text.replace("\r", " "), dict[str, Any](), 0, False, list[str]()
    lines = [0, *(end.end() for end in re.finditer("\n", text)), len(text)]
    for token in _parsed(text, references):
        in_table = token.type == "table_open" or in_table and token.type != "table_close"
        if token.type == "html_block":
            yield from () if refusing else _html_units(token.content, text, *(lines[line] for line in token.map))
            refusing = _refusing(token.content, refusing)
        elif token.type == "inline" and token.content:
            start, end = max(lines[token.map[0]], done), lines[token.map[1]]
            if refusing or token.content.startswith("$$") and token.content.count("$$") == 1:
                yield Skipped(start, MARKED if refusing else CODE)
            elif place := _place(text, token.content, start, end, in_table):
                done = place[1]
                if (message := _message(token, references)).has_words:
                    yield _unit(message, *place, in_table)
            else:
                yield Skipped(start, CODE)
        elif token.level >= _MAX_NESTING - 1 and token.map:
            yield Skipped(lines[token.map[0]], "nested too deeply")


def outline(source: FileText) -> list:
    return [(token.type, token.tag, _shape([token])) for token in _parsed(source.text, {})]


def _anchors(text: str) -> list[str]:
    """Those of the headings, as GitHub makes them."""
    anchors, seen = [], Counter[str]()
    for before, token in itertools.pairwise(_parsed(text, {})):
        if before.type == "heading_open":
            words = (child.content for child in token.children if child.type in ("text", "text_special", "code_inline"))
            anchor = regex.sub(r"[^\w -]", "", "".join(words).lower()).replace(" ", "-")
            anchors.append(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return anchors


def with_anchors(source: FileText, translation: str) -> str:
    """A link to one of the file's own headings leads to its translation."""
    if not _ANCHOR.search(translation):
        return translation
    renamed = {old: new for old, new in zip(_anchors(source.text), _anchors(translation), strict=False) if old != new}
    return _ANCHOR.sub(lambda found: renamed.get(urllib.parse.unquote(found[0]).lower(), found[0]), translation)


def _html_units(content: str, text: str, start: int, end: int) -> Units:
    """In a list or a quotation, the block's lines have lost their beginnings."""
    indent = (_place(text, content.rstrip(), start, end, False) or (0, 0, ""))[2]
    ours, theirs = (_line_ends(block) for block in (content, text[start:end]))
    for offset, message in html.messages_of(content):
        first, last = (
            start + at + theirs[line] - ours[line]
            for at in (offset, offset + len(message.raw))
            for line in [bisect.bisect_left(ours, at)]
        )
        yield _unit(message, first, last, indent if ours != theirs else "")


def _line_ends(text: str) -> list[int]:
    return [end.start() for end in re.finditer(r"\n|\Z", text)]
