r"""How Android and Compose Multiplatform spell a string inside its XML element.

Both read \n, \t, \\ and \u00e9. Android also needs a backslash before an apostrophe or a quotation mark, and shows a
run of blanks as one space, unless it is between quotation marks. Compose shows all of those as they are written.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ...formats.code_units import escape_unwritable, join_surrogates
from ...formats.xml_tree import Node
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ...layout.syntax import tag_kind
from .. import xml_text
from ..plurals import in_icu
from ..xml_text import CDATA_END, CDATA_START

# The pattern of an HTML tag that a string holds as text, for the program to read.
_TAG = r"</?[A-Za-z][^<>]{0,2000}>"
# The content of an element that is all one section of CDATA.
_ALL_CDATA = re.compile(
    r"(?P<start> \s*+ <!\[CDATA\[ ) (?P<text> (?: (?!\]\]>) [\s\S] )*+ ) (?P<end> \]\]> \s*+ )", re.VERBOSE
)
# The inner elements that are taken whole. <xliff:g> marks what must not be translated.
_WHOLE_ELEMENTS = {"g": Kind.PLACEHOLDER, "br": Kind.BREAK}
# What a letter means after a backslash. Any other character stands for itself.
_CONTROL_LETTERS = {"n": "\n", "t": "\t"}
# What both platforms need escaped.
_COMMON_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t"}


class ResourceSpelling(NamedTuple):
    """One platform's rules for the text of a string resource."""

    # Finds an escape: a UTF-16 `code`, an escaped `character`, or something that stands for nothing.
    escape_pattern: re.Pattern[str]
    # Cuts a text into its parts: a `tag`, a `blank` that must stay, a `quote` that protects blanks, or `words`.
    part_pattern: re.Pattern[str]
    # For `str.translate`: the escapes of what cannot be written as it is.
    escapes: Mapping[int, str]
    # Whether a run of blanks is shown as one space.
    joins_blanks: bool
    # Whether a string that starts with @ or ? may be the name of another resource.
    has_references: bool

    def read(self, written: str) -> str:
        """Return a text without its escapes."""
        return join_surrogates(self.escape_pattern.sub(_read_escape, written))

    def write(self, text: str, source: str = "") -> str:
        """Return a text with the escapes that it needs, spelt as its `source` has them. XML's are yet to be added."""
        written = escape_unwritable(text.translate(self.escapes), like=source)
        if self.has_references and written.startswith(("@", "?")):
            return "\\" + written
        return written

    def message(self, file_text: str, element: Node, language: str | None) -> Message:
        """Return an element's content as a message, whose translation into `language` is spelt as such content."""
        raw = xml_text.inner(file_text, element)
        cdata = _ALL_CDATA.fullmatch(raw)
        if cdata:
            content = self._cut([Piece(Kind.TEXT, cdata["text"], cdata["text"])], language, str)
            pieces = [Piece(Kind.MARK, cdata["start"]), *content, Piece(Kind.MARK, cdata["end"])]
            return Message(pieces, lambda text: _escape_for_cdata(self.write(text, raw)), raw=raw)
        xml_pieces = xml_text.pieces_of(file_text, element, lambda child: _WHOLE_ELEMENTS.get(child.name, Kind.OPEN))
        pieces = list(self._cut(xml_pieces, language, xml_text.escape))
        return Message(pieces, lambda text: xml_text.escape(self.write(text, raw)), raw=raw)

    def _cut(self, pieces: Iterable[Piece], language: str | None, as_xml: Callable[[str], str]) -> Iterator[Piece]:
        """Cut each piece of text into its parts, and undo the escapes. An ICU plural gets the forms of `language`."""
        is_quoted = False
        for piece in pieces:
            if piece.kind is not Kind.TEXT:
                yield piece
                continue
            for part in self.part_pattern.finditer(in_icu(piece.text, language)):
                raw = as_xml(part[0])
                if part.lastgroup == "tag":
                    kind, name = tag_kind(part[0])
                    yield Piece(kind, raw, name)
                elif part.lastgroup == "blank":
                    yield Piece(Kind.WRAP, raw)
                elif part.lastgroup == "quote":
                    is_quoted = not is_quoted
                    yield Piece(Kind.MARK, raw)
                elif self.joins_blanks and not is_quoted:
                    yield Piece(Kind.TEXT, raw, self.read(re.sub(r"[ \t\n]+", " ", part[0])))
                else:
                    yield Piece(Kind.TEXT, raw, self.read(part[0]))


def _read_escape(escape: re.Match[str]) -> str:
    if escape["code"]:
        return chr(int(escape["code"], 16))
    character = escape["character"] or ""
    return _CONTROL_LETTERS.get(character, character)


def _escape_for_cdata(text: str) -> str:
    """Spell a text inside CDATA. What would end the section is split between two."""
    return text.replace(CDATA_END, f"]]{CDATA_END}{CDATA_START}>")


ANDROID_SPELLING = ResourceSpelling(
    escape_pattern=re.compile(r'\\[uU](?P<code>[0-9A-Fa-f]{4}) | \\(?P<character>[\s\S]) | "', re.VERBOSE),
    part_pattern=re.compile(
        rf"""
          (?P<tag> {_TAG} )
        | (?P<blank> \\u0020 | \\[ ] )
        | (?P<quote> " )
        | (?P<words> (?: \\ (?! u0020 | [ ] ) [\s\S]?       # any other escape
                       | (?! {_TAG} ) [^"\\]
                     )++ )
        """,
        re.VERBOSE,
    ),
    # A no-break space is escaped so that it cannot be taken for a blank.
    escapes=str.maketrans(_COMMON_ESCAPES | {"'": "\\'", '"': '\\"', "\xa0": "\\u00A0"}),
    joins_blanks=True,
    has_references=True,
)
COMPOSE_SPELLING = ResourceSpelling(
    # Compose shows the backslash of \' and \". They come from files that were Android's, so they are read as meant.
    escape_pattern=re.compile(r"""\\u(?P<code>[0-9A-Fa-f]{4}) | \\(?P<character>[nt\\'"])""", re.VERBOSE),
    part_pattern=re.compile(rf"(?P<tag> {_TAG} ) | (?P<words> (?: (?! {_TAG} ) [\s\S] )++ )", re.VERBOSE),
    escapes=str.maketrans(_COMMON_ESCAPES),
    joins_blanks=False,
    has_references=False,
)
