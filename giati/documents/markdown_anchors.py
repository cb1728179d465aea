"""Keeps the links to a Markdown file's headings working, although the headings are translated.

A heading's *anchor* is the name that follows `#` in such a link. It is made from the heading's words.
"""

import itertools
import re
import urllib.parse
from collections import Counter

import regex

from .markdown_parser import parse_blocks
from .units import FileText

# The anchor in a link that stays within the file.
_LINKED_ANCHOR = re.compile(
    r"""
    (?<= \# )                   # This rules most places out quickly.
    (?: (?<= \]\(\# )           # in a link,
      | (?<= \]:[ ]\# )         # in a link's definition,
      | (?<= href=["']\# )      # or in HTML
    )
    [^\s)"']+
    """,
    re.VERBOSE,
)
# The characters of a heading that its anchor leaves out.
_NOT_IN_AN_ANCHOR = regex.compile(r"[^\w -]")
# The types of token that give an anchor its words.
_TYPES_WITH_WORDS = ("text", "text_special", "code_inline")


def with_anchors(file: FileText, translation: str) -> str:
    """Return a translation in which each link to one of the file's headings leads to that heading's translation."""
    if not _LINKED_ANCHOR.search(translation):
        return translation
    pairs = zip(_anchors(file.text), _anchors(translation), strict=False)
    renamed = {old: new for old, new in pairs if old != new}

    def new_anchor(linked: re.Match[str]) -> str:
        return renamed.get(urllib.parse.unquote(linked[0]).lower(), linked[0])

    return _LINKED_ANCHOR.sub(new_anchor, translation)


def _anchors(text: str) -> list[str]:
    """Return the anchor of each heading, as GitHub makes them. One that is repeated gets a number."""
    anchors = []
    uses = Counter[str]()
    for previous, token in itertools.pairwise(parse_blocks(text, {})):
        if previous.type != "heading_open":
            continue
        title = "".join(child.content for child in token.children or () if child.type in _TYPES_WITH_WORDS)
        anchor = _NOT_IN_AN_ANCHOR.sub("", title.lower()).replace(" ", "-")
        anchors.append(f"{anchor}-{uses[anchor]}" if uses[anchor] else anchor)
        uses[anchor] += 1
    return anchors
