"""Parses Markdown with markdown-it-py: CommonMark, GitHub's tables and strikethrough, and common extensions.

The parser yields a token for each block, and under an "inline" token the tokens of its text. It keeps only what markup
means, so its rules are wrapped here to note the spelling too, as `token.meta["raw"]`.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..layout.reading_aids import RUBY_ELEMENT, WORD_BREAK_TAG, without_reading_aids
from .character_references import without_references
from .templates import JSX_EXPRESSION, JSX_TAG

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token

    # A rule of the inline parser. It tells whether it read something, and adds tokens unless it is to be silent.
    InlineRule = Callable[[StateInline, bool], bool]

# The parser reads no blocks that are nested more deeply.
MAX_NESTING = 100
# A file's link definitions, which the parser collects.
LinkDefinitions = dict[str, Any]

# The settings at the start of a file, in YAML or in TOML.
_FRONT_MATTER = re.compile(
    r"""
      --- [ \t]* \n (?=\S) .*? \n (?: --- | \.\.\. ) [ \t]* (?: \n | $ )
    | \+\+\+ \n .*? \n \+\+\+ [ \t]* (?: \n | $ )
    """,
    re.VERBOSE | re.DOTALL,
)
# The blocks of extensions that have no text. The parser is shown blank lines in their place.
_BLOCK_WITHOUT_TEXT = re.compile(
    rf"""
      ^ [ \t>]*+
      (?: \$\$ (?: (?! \$\$ | ``` ) [\s\S] ){{0,5000}}+ \$\$        # a formula
        | \{{% (?: (?! %\}} | ``` ) [\s\S] ){{0,2000}}+ %\}}        # a template's statement
        | (?= <[A-Z][a-z] [^\n]* [^>\s] [ \t]* \n ) {JSX_TAG}       # a component's tag that takes several lines
      )
      [ \t]* $
    | ^ (?: import [ ] .{{1,200}} [ ] from [ ] ["']                 # MDX's imports and exports
          | export [ ] (?:const|default|function) [ ]
          | \*\[ [^\]\n]+ \]:                                       # the definition of an abbreviation
          | \[+ _?TOC_? \]+ $                                       # the place of the table of contents
        )
        .*
    """,
    re.VERBOSE | re.MULTILINE,
)
# The first line of a container, such as a warning or a tab. The parser is shown its title as a heading.
_CONTAINER = re.compile(
    r"""
    ^ (?P<indent> [ \t]*+ )
    (?: :{3,}+ | !!! | \?\?\?\+? | ===\+? (?=[ ]+") )
    [ ]*+ [\w-]*+ [ ]*+                         # its type
    (?: \[ (?P<in_brackets> .* ) \] .*
      | " (?P<in_quotes> .* ) " [ ]*
      | [{:\]] .*                               # attributes, and no title
      | (?P<bare> .* )
    ) $
    """,
    re.VERBOSE | re.MULTILINE,
)
# The start of a footnote, or of a definition in a list of terms. The parser is shown a list item.
_NOTE_OR_DEFINITION = re.compile(r"^(?P<indent>[ ]{0,3}) (?: \[\^[^\]\s]+\]: [ ]* | :[ ]+ )", re.VERBOSE | re.MULTILINE)
# The HTML that helps to read or to wrap a word, and must not part it.
_READING_AID = re.compile(f"{RUBY_ELEMENT}|{WORD_BREAK_TAG}")
# A tag that CommonMark may take for text, although MDX or Vue reads it as a tag.
_COMPONENT_TAG = re.compile(
    rf"""
      (?= </?[A-Z]\w*\. | < [^<>]{{0,2000}}? [={{] ) {JSX_TAG}      # It has a dotted name or a value.
    | <> (?= [\s\S]{{0,2000}}? </> ) | </>                          # a fragment
    """,
    re.VERBOSE,
)
# An expression of MDX that is more than a name: a comment, an index, a call or an operation.
_CODE_IN_BRACES = re.compile(
    rf"(?= \{{ \s* (?: /\* | [\w$.]+ (?: [\[(] | [ ][*?&|<>+] ) ) ) {JSX_EXPRESSION.pattern}", re.VERBOSE
)


def _noting_the_spelling(rule: InlineRule) -> InlineRule:
    """Return a rule that does as this one does, and notes how the last token that it adds was written."""

    def noting_rule(state: StateInline, silent: bool) -> bool:
        start = state.pos
        token_count = len(state.tokens)
        if not rule(state, silent):
            return False
        if not silent and len(state.tokens) > token_count:
            last = state.tokens[-1]
            ends_a_link = last.type == "link_close" and last.markup != "autolink"
            last.meta["raw"] = _end_of_link(state, start) if ends_a_link else state.src[start : state.pos]
        return True

    return noting_rule


def _end_of_link(state: StateInline, start: int) -> str:
    """Return what must follow the text of the link that the parser has just read from `start`.

    In [text] and [text][], the text also names the link's definition. A translation has to name it apart.
    """
    text_end = state.md.helpers.parseLinkLabel(state, start, True)
    spelling = state.src[text_end : state.pos]
    if spelling in ("]", "][]"):
        return f"][{state.src[start + 1 : text_end]}]"
    return spelling


def _rule_for(pattern: re.Pattern[str], token_type: str, read: Callable[[str], str] = str) -> InlineRule:
    """Return a rule that makes one token of a pattern's match. `read` gives the token's content."""

    def rule(state: StateInline, silent: bool) -> bool:
        match = pattern.match(state.src, state.pos, state.posMax)
        if not match:
            return False
        if not silent:
            token = state.push(token_type, "", 0)
            token.content = read(match[0])
            token.meta["raw"] = match[0]
        state.pos = match.end()
        return True

    return rule


def _words_of_reading_aid(raw: str) -> str:
    is_ruby = raw.lower().startswith("<ruby")
    return without_references(without_reading_aids(raw)) if is_ruby else ""


@functools.cache
def _parser() -> MarkdownIt:
    """Make the parser. It leaves each escape and reference a token of its own, so that their spelling is kept."""
    from markdown_it import MarkdownIt, rules_inline

    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING})
    parser.enable(["table", "strikethrough"])
    parser.disable("text_join")
    rules = parser.inline.ruler
    for name in ("escape", "link", "image", "autolink", "entity"):
        rules.at(name, _noting_the_spelling(getattr(rules_inline, name)))
    rules.at("backticks", _noting_the_spelling(rules_inline.backtick))
    rules.before("html_inline", "reading_aid", _rule_for(_READING_AID, "text_special", _words_of_reading_aid))
    rules.before("html_inline", "component_tag", _rule_for(_COMPONENT_TAG, "html_inline"))
    rules.push("expression", _rule_for(_CODE_IN_BRACES, "expression"))
    return parser


def _blank_lines(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _as_commonmark(text: str) -> str:
    """Return a text with the blocks of extensions rewritten as CommonMark. Each line keeps its number."""
    front_matter = _FRONT_MATTER.match(text)
    if front_matter:
        text = _blank_lines(front_matter) + text[front_matter.end() :]
    text = _BLOCK_WITHOUT_TEXT.sub(_blank_lines, text)
    text = _CONTAINER.sub(r"\g<indent>###### \g<in_brackets>\g<in_quotes>\g<bare>", text)
    text = _NOTE_OR_DEFINITION.sub(r"\g<indent>* ", text)
    return text.replace("\r", " ")  # The parser would count a stray carriage return as a line.


def parse_blocks(text: str, definitions: LinkDefinitions) -> list[Token]:
    """Return the tokens of a file's blocks, and add its link definitions to `definitions`."""
    return _parser().parse(_as_commonmark(text), definitions)


def parse_inline(text: str, definitions: LinkDefinitions) -> Token:
    """Return the "inline" token of one block's text."""
    return _parser().parseInline(text, definitions)[0]
