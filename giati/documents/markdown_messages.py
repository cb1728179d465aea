"""Makes a message of the text of one Markdown block, and spells its translation as Markdown.

A *message* is one text to translate, in *pieces* that are each either text or markup.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..layout.messages import Message, Piece, element_as_placeholder, single_spaced
from ..layout.spans import Kind
from .character_references import with_references
from .html_tokens import tokens_of
from .markdown_parser import LinkDefinitions, parse_inline
from .templates import template_piece

if TYPE_CHECKING:
    from markdown_it.token import Token

# The box of a task or the type of an alert, with which a block may start.
_BLOCK_LABEL = re.compile(r"\[[ xX]\] +|\[![A-Z]+\]")
# The inline markup of extensions, which the parser takes for text.
_EXTENSION = re.compile(
    r"""
      (?P<footnote> (?: \[\^ [^\]\s]+ \] )+ )
    | \^\[ (?P<inline_note> [^\[\]]+ ) \]                           # a footnote that has its text in it
    | (?P<template> \{% .{0,500}? %\} | \{\{ .{0,500}? \}\} )
    | (?P<attributes> [ ]? \{ [#:.] [^{}]* \} )                     # {#id} or {.class}
    | \[\[ [^\[\]]+ \]\]                                            # a link of a wiki
    | \$\$ [^$]+ \$\$                                               # a formula
    | (?<![\w$]) \$ [^\s$] (?: [^$]* [^\s$] )? \$ (?!\w)            # another, but not two prices
    | (?: https?:// | www\. ) [^\s<]* [^\s<.,;:!?)]                 # an address
    | (?<!\w) : [a-z] [a-z0-9_+-]+ : (?!\w)                         # the name of an emoji
    """,
    re.VERBOSE,
)
# The word at the end of a text.
_LAST_WORD = re.compile(r"\w+$")
# How many characters before a footnote's mark are searched for that word.
_MAX_WORD_LENGTH = 40
# The characters of a translation that could be read as markup.
_NEEDS_A_BACKSLASH = re.compile(
    r"""
      [\\`*\[\]|]
    | (?<![^\W_]) _ | _ (?![^\W_])      # an underscore at an edge of a word
    | < (?= [^\s\d=] )                  # the start of a tag
    | & (?= \#?\w+; )                   # the start of a reference
    | ~ (?=~) | (?<=~) ~
    | ^ [#>]                            # the start of a heading or a quotation
    | (?<=[ ]) \#+ $                    # the end of a heading
    """,
    re.VERBOSE,
)
# What stands before the character that would make a list item or a heading's underline of a translation.
_BEFORE_A_LIST_MARK = re.compile(r"^ (?: \d{1,9} (?= [.)] (?:[ ]|$) ) | (?= [-+=]+ (?:[ ]|$) ) )", re.VERBOSE)
# The types of token that are text to a reader.
_TEXT_TYPES = ("text", "text_special", "softbreak")
# This starts the name of an HTML tag's piece, so that <em> does not pair with Markdown's own "em".
_HTML_PREFIX = "<"
# This starts it instead if the tag opens an element that is not to be translated.
_VERBATIM_PREFIX = "!"


def message_of(inline: Token, definitions: LinkDefinitions) -> Message:
    """Return the message of an "inline" token.

    Whether a mark of emphasis works depends on the characters round it, so each translation is parsed again.
    """

    def keeps_the_markup(translation: str) -> bool:
        return markup_of(parse_inline(translation, definitions)) == markup_of(inline)

    pieces = list(_with_verbatim_placeholders(_pieces(inline.children or [])))
    return Message(pieces, with_references(_escape, inline.content), raw=inline.content, accepts=keeps_the_markup)


def markup_of(block: Token) -> list[str]:
    """Return the types of the markup in a block's text, each with its address if it has one, whatever their order."""
    markup = []
    for token in block.children or ():
        if token.type not in _TEXT_TYPES:
            address = token.attrs.get("href", token.attrs.get("src", ""))
            markup.append(f"{token.type}{address}")
    return sorted(markup)


def _escape(text: str) -> str:
    """Spell plain text as Markdown, on one line."""
    if not text.strip():
        return text
    escaped = _NEEDS_A_BACKSLASH.sub(r"\\\g<0>", text.replace("\n", " "))
    return _BEFORE_A_LIST_MARK.sub(r"\g<0>\\", escaped)


def _pieces(tokens: Sequence[Token]) -> Iterator[Piece]:
    """Yield the pieces of a block's tokens."""
    unread = iter(tokens)
    for token in unread:
        if token.type == "text":
            yield from _text_pieces(token.content, starts_the_block=token is tokens[0])
        elif token.markup == "autolink":  # It has three tokens, and the last has the spelling of them all.
            next(unread)
            yield Piece(Kind.PLACEHOLDER, next(unread).meta["raw"])
        else:
            yield _markup_piece(token)


def _markup_piece(token: Token) -> Piece:
    """Return the piece of a token that is more than plain text."""
    raw = token.meta.get("raw", token.markup)
    if token.type == "text_special":  # an escape, a reference or a reading aid
        return Piece(Kind.TEXT, raw, token.content)
    if token.type == "softbreak":
        return Piece(Kind.WRAP, "\n")
    if token.type == "hardbreak":
        return Piece(Kind.BREAK, token.meta.get("raw", "  \n"))
    if token.type == "html_inline":
        return _html_piece(token.content)
    if token.type == "image":
        return Piece(Kind.MARK, raw)
    if token.type.endswith("_open"):
        return Piece(Kind.OPEN, raw or "[", token.type.removesuffix("_open"))  # A link's start has no `markup`.
    if token.type.endswith("_close"):
        return Piece(Kind.CLOSE, raw, token.type.removesuffix("_close"))
    return Piece(Kind.PLACEHOLDER, raw)


def _html_piece(raw: str) -> Piece:
    """Return the piece of one tag, comment or declaration of HTML."""
    tag = next((token for token in tokens_of(raw) if token.raw), None)
    if tag is None or tag.kind is Kind.TEXT:
        return Piece(Kind.MARK, raw, _HTML_PREFIX)
    prefix = _VERBATIM_PREFIX if tag.is_translated is False else _HTML_PREFIX
    return Piece(tag.kind, raw, prefix + tag.name)


def _with_verbatim_placeholders(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """Yield the pieces, with one placeholder for each whole HTML element that is not to be translated."""
    for piece in pieces:
        if piece.kind is Kind.OPEN and piece.text.startswith(_VERBATIM_PREFIX):
            end_tag_name = _HTML_PREFIX + piece.text.removeprefix(_VERBATIM_PREFIX)
            yield element_as_placeholder(piece, pieces, end_tag_name)
        else:
            yield piece


def _text_pieces(text: str, *, starts_the_block: bool) -> Iterator[Piece]:
    """Yield the pieces of what the parser took for text, in which extensions may have markup."""
    label = _BLOCK_LABEL.match(text) if starts_the_block else None
    if label:
        yield Piece(Kind.MARK, label[0])
        text = text[label.end() :]
    position = 0
    for markup in _EXTENSION.finditer(text):
        before = text[position : markup.start()]
        position = markup.end()
        if markup["footnote"]:
            yield from _pieces_with_footnote(before, markup[0])
        else:
            yield from _plain_pieces(before)
            yield from _extension_pieces(markup)
    yield from _plain_pieces(text[position:])


def _extension_pieces(markup: re.Match[str]) -> list[Piece]:
    if markup["inline_note"]:
        return [Piece(Kind.BREAK, "^["), *_plain_pieces(markup["inline_note"]), Piece(Kind.BREAK, "]")]
    if markup["template"]:
        return [template_piece(markup[0])]
    return [Piece(Kind.MARK if markup["attributes"] else Kind.PLACEHOLDER, markup[0])]


def _pieces_with_footnote(text: str, mark: str) -> list[Piece]:
    """Return the pieces of a text and of the footnote's mark after it.

    After a word, the mark closes a pair round that word, and so follows its translation. Elsewhere it stays in place.
    """
    word = _LAST_WORD.search(text[-_MAX_WORD_LENGTH:])
    if not word:
        return [*_plain_pieces(text), Piece(Kind.BREAK, mark)]
    pair = [Piece(Kind.OPEN, "", "note"), *_plain_pieces(word[0]), Piece(Kind.CLOSE, mark, "note")]
    return _plain_pieces(text.removesuffix(word[0])) + pair


def _plain_pieces(text: str) -> list[Piece]:
    return [Piece(Kind.TEXT, text, single_spaced(text))] if text else []
