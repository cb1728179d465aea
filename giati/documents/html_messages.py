"""Finds the messages in HTML. A *message* is one text to translate: here, what lies between the tags of blocks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..layout.messages import Message, Piece, flowing_pieces, has_words, raw_text
from ..layout.reading_aids import without_reading_aids
from ..layout.spans import Kind
from .character_references import escape, unescape, with_references
from .html_tokens import COMMENT, MARKUP_IN_TEXT, HtmlToken, tokens_of
from .templates import template_piece

# The elements that may stand inside a sentence. So may a custom element, whose name has a hyphen.
_INLINE_ELEMENTS = frozenset(
    "a abbr acronym b bdi bdo big cite data del dfn em font i ins mark nobr q s small span strike strong sub sup "
    "time u br img input wbr code kbd samp tt var math svg ruby rb rt rp".split()
)
# The elements that need no end tag before the next of their kind.
_CLOSED_BY_THE_NEXT = frozenset("p li dt dd td th tr option".split())
# An end tag looks for its start tag among so many open elements, which bounds the time that a broken page takes.
_MAX_ELEMENTS_CLOSED = 50


class _OpenElement(NamedTuple):
    """An element whose end tag has not been reached."""

    name: str
    is_translated: bool


def _with_verbatim_placeholders(tokens: Iterable[HtmlToken]) -> Iterator[HtmlToken]:
    """Yield the tokens, with each one that is not to be translated as a placeholder."""
    open_elements = [_OpenElement("", is_translated=True)]
    for token in tokens:
        is_translated = open_elements[-1].is_translated
        closed_count = _count_closed_elements(token, open_elements)
        if closed_count:
            is_translated = open_elements[-closed_count].is_translated
            del open_elements[-closed_count:]
        if token.kind is Kind.OPEN:
            is_translated = open_elements[-1].is_translated if token.is_translated is None else token.is_translated
            open_elements.append(_OpenElement(token.name, is_translated))
        yield token if is_translated else token._replace(kind=Kind.PLACEHOLDER)


def _count_closed_elements(token: HtmlToken, open_elements: list[_OpenElement]) -> int:
    """Return how many of the innermost open elements a token closes."""
    if token.kind is Kind.OPEN:
        closes_its_sibling = token.name in _CLOSED_BY_THE_NEXT and token.name == open_elements[-1].name
        return 1 if closes_its_sibling else 0
    if token.kind is Kind.CLOSE:
        for count, element in enumerate(reversed(open_elements[-_MAX_ELEMENTS_CLOSED:]), 1):
            if element.name == token.name:
                return count
    return 0


def _text_pieces(raw: str) -> list[Piece]:
    """Return the pieces of a token of text, which may hold the tags of a template and ruby elements."""
    pieces = []
    position = 0
    for markup in MARKUP_IN_TEXT.finditer(raw):
        pieces += flowing_pieces(raw[position : markup.start()], unescape)
        if markup["template"]:
            pieces.append(template_piece(markup[0]))
        else:
            pieces.append(Piece(Kind.TEXT, markup[0], unescape(without_reading_aids(markup[0]))))
        position = markup.end()
    return pieces + flowing_pieces(raw[position:], unescape)


def _is_custom_element(token: HtmlToken) -> bool:
    return "-" in token.name


def _is_block(token: HtmlToken) -> bool:
    """Tell whether a token is the tag of a block, or a declaration, which no sentence goes on across."""
    if not token.name:
        return token.kind is Kind.MARK
    return not (token.name in _INLINE_ELEMENTS or token.name == COMMENT or _is_custom_element(token))


class _Passage:
    """Collects the `pieces` of one message from the tokens between two blocks."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self._depth = 0  # of the inline elements that are open
        self._has_words_outside_elements = False

    def ends_before(self, token: HtmlToken) -> bool:
        """Tell whether an inline token starts a new message: a line break does, and so does the next item of a menu.

        A *menu* is a row of links or custom elements with no word between them.
        """
        if self._depth > 0:
            return False
        may_be_a_menu_item = token.name == "a" or _is_custom_element(token)
        return token.name == "br" or (may_be_a_menu_item and not self._has_words_outside_elements)

    def add(self, token: HtmlToken) -> None:
        if token.kind is Kind.TEXT:
            self._add_text(token.raw)
        elif token.kind is Kind.PLACEHOLDER and self.pieces and self.pieces[-1].kind is Kind.PLACEHOLDER:
            self.pieces[-1] = Piece(Kind.PLACEHOLDER, self.pieces[-1].raw + token.raw)
        elif token.name == "wbr" and token.kind is not Kind.PLACEHOLDER:
            self.pieces.append(Piece(Kind.TEXT, token.raw, ""))  # It reads as nothing, so its word stays whole.
        else:
            self._add_markup(token)

    def _add_text(self, raw: str) -> None:
        pieces = _text_pieces(raw)
        self.pieces += pieces
        if self._depth == 0 and has_words(pieces):
            self._has_words_outside_elements = True

    def _add_markup(self, token: HtmlToken) -> None:
        self.pieces.append(Piece(token.kind, token.raw, token.name))
        if token.kind is Kind.OPEN:
            self._depth += 1
        elif token.kind is Kind.CLOSE and self._depth > 0:
            self._depth -= 1


def _passages(text: str) -> Iterator[list[Piece]]:
    """Yield all the pieces of a text in groups. Each is a message if it has words."""
    passage = _Passage()
    for token in _with_verbatim_placeholders(tokens_of(text)):
        is_block = _is_block(token)
        if is_block or passage.ends_before(token):
            yield passage.pieces
            passage = _Passage()
        if is_block:
            yield [Piece(Kind.MARK, token.raw)]
        else:
            passage.add(token)
    yield passage.pieces


def messages_of(text: str) -> Iterator[tuple[int, Message]]:
    """Yield each message of a page or a fragment, after its offset."""
    offset = 0
    for pieces in _passages(text):
        raw = raw_text(pieces)
        if has_words(pieces):
            yield offset, Message(pieces, with_references(escape, raw))
        offset += len(raw)
