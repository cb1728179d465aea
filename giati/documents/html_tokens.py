"""Cuts HTML into tokens that together give every character of it back, however broken it is.

Python's parser finds the tags. It keeps only what they mean, so this module notes where each token starts.
"""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import NamedTuple

from ..layout.reading_aids import RUBY_ELEMENT
from ..layout.spans import Kind
from .templates import JSX_EXPRESSION, JSX_TAG, TEMPLATE_TAG

# The `name` of a comment's token. No element has it.
COMMENT = "#comment"
# What lies in a token of text although it may have angle brackets: a template's tag, or a word with its pronunciation.
MARKUP_IN_TEXT = re.compile(f"(?P<template>{TEMPLATE_TAG})|{RUBY_ELEMENT}")

# The elements whose content is not to be translated.
_VERBATIM_ELEMENTS = frozenset(
    "code kbd samp tt var math svg pre script style textarea xmp listing iframe rt rp".split()
)
# The elements that have no end tag.
_VOID_ELEMENTS = frozenset("area base br col embed hr img input link meta param source track wbr".split())
# The characters by which the parser finds tags and attributes.
_SIGNIFICANT_CHARACTER = re.compile("[<>\"']")
# The start of a reference with so many digits that the parser might fail on it.
_HUGE_REFERENCE = re.compile(r"&#(?=\d{20})")
# The start of a tag, a comment or a declaration.
_START_OF_MARKUP = re.compile("<[A-Za-z/!]")


class HtmlToken(NamedTuple):
    """A tag, a run of text, or another item of HTML."""

    # OPEN or CLOSE for the tags of a pair, TEXT, BREAK for <br>, and MARK for anything else.
    kind: Kind
    # How the file spells it.
    raw: str
    # The element's name, in lower case.
    name: str = ""
    # Whether the element is to be translated. It is None if neither its name nor its attributes settle that.
    is_translated: bool | None = None


def _kind_of_lone_tag(name: str) -> Kind:
    return Kind.BREAK if name == "br" else Kind.MARK


def _is_translated(name: str, attributes: list[tuple[str, str | None]]) -> bool | None:
    """Tell whether a start tag asks for its element to be translated, or not to be. Return None if it does neither."""
    values = {key: (value or "").lower() for key, value in attributes}
    if name in _VERBATIM_ELEMENTS or values.get("translate") == "no":
        return False
    if "notranslate" in values.get("class", "").split():
        return False
    return True if "translate" in values else None


class _TokenScanner(HTMLParser):
    """Finds the `tokens` of a text, still without their spelling, and the offset at which each of them `starts`."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text
        self._line_starts = [0, *(end.end() for end in re.finditer("\n", text))]
        # The first token takes any characters that the parser passes over at the start.
        self.tokens = [HtmlToken(Kind.MARK, "")]
        self.starts = [0]

    def scan(self) -> None:
        """Read the text. No tag ends after the last `>`, which the parser is slow to find out, so it stops there."""
        tail_start = self._text.rfind(">") + 1
        self.feed(_HUGE_REFERENCE.sub("& ", self._text[:tail_start]))
        never_ends = self.rawdata.startswith("<") or self.cdata_elem  # a comment, a tag or a script
        if never_ends:
            self._add_here(Kind.MARK)
            return
        if self.rawdata:
            self._add_here(Kind.TEXT)
        else:
            self._add(tail_start, HtmlToken(Kind.TEXT, ""))
        unfinished_tag = _START_OF_MARKUP.search(self._text, tail_start)
        if unfinished_tag:
            self._add(unfinished_tag.start(), HtmlToken(Kind.MARK, ""))

    def _add(self, start: int, token: HtmlToken) -> None:
        """Add a token, unless it is text that follows text."""
        if token.kind is not Kind.TEXT or self.tokens[-1].kind is not Kind.TEXT:
            self.tokens.append(token)
            self.starts.append(start)

    def _add_here(self, kind: Kind, name: str = "", is_translated: bool | None = None) -> None:
        line, column = self.getpos()
        self._add(self._line_starts[line - 1] + column, HtmlToken(kind, "", name, is_translated))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        kind = _kind_of_lone_tag(tag) if tag in _VOID_ELEMENTS else Kind.OPEN
        self._add_here(kind, tag, _is_translated(tag, attrs))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._add_here(_kind_of_lone_tag(tag), tag)

    def handle_endtag(self, tag: str) -> None:
        self._add_here(Kind.CLOSE, tag)

    def handle_data(self, data: str) -> None:
        self._add_here(Kind.TEXT)

    def handle_comment(self, data: str) -> None:
        self._add_here(Kind.MARK, COMMENT)

    def handle_decl(self, decl: str) -> None:
        self._add_here(Kind.MARK)

    def handle_pi(self, data: str) -> None:
        self._add_here(Kind.MARK)

    def unknown_decl(self, data: str) -> None:
        self._add_here(Kind.MARK)

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Read `<![` as the start of a comment, as browsers do. Some versions of Python raise an error there."""
        return self.parse_bogus_comment(i)  # type: ignore[attr-defined]


def _masked(match: re.Match[str]) -> str:
    """Return a match with a letter in place of each angle bracket and quote, so that the parser passes over it."""
    return _SIGNIFICANT_CHARACTER.sub("x", match[0])


def _with_masked_expressions(tag: re.Match[str]) -> str:
    return JSX_EXPRESSION.sub(_masked, tag[0])


def tokens_of(text: str) -> Iterator[HtmlToken]:
    """Yield the tokens of a page or a fragment. Each runs to the start of the next, so no character is lost."""
    masked = MARKUP_IN_TEXT.sub(_masked, text)
    if "={" in masked:
        masked = re.sub(JSX_TAG, _with_masked_expressions, masked)
    scanner = _TokenScanner(masked)
    scanner.scan()
    ends = [*scanner.starts[1:], len(text)]
    for token, start, end in zip(scanner.tokens, scanner.starts, ends, strict=True):
        yield token._replace(raw=text[start:end])
