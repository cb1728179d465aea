"""HTML, whole or a fragment. The text between the tags of blocks is a message."""

import html
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from html.parser import HTMLParser
from typing import Any, NamedTuple

from ..layout.messages import Message, Piece, flowing_pieces, has_words, raw_text, single_spaced
from ..layout.spans import Kind
from ..locales.tags import is_right_to_left
from .units import STORED, FileText, Skipped, Units, escaped, in_place

_INLINE = frozenset(
    "a abbr acronym b bdi bdo big cite data del dfn em font i ins mark nobr q s small span strike strong sub sup "
    "time u br img input wbr code kbd samp tt var math svg".split()
)
_VERBATIM = frozenset("code kbd samp tt var math svg pre script style textarea xmp listing iframe".split())
_VOID = frozenset("area base br col embed hr img input link meta param source track wbr".split())
_CLOSED_BY_THE_NEXT = frozenset("p li dt dd td th tr option".split())
_TEMPLATE = re.compile(
    r"(?s)(\{%.{0,2000}?%\}|\{#.{0,500}?#\}|\{\{\{?.{0,500}?\}\}\}?|\{!!.{0,500}?!!\}|\$\{[^{}]{0,500}\}"
    r"|<%.{0,2000}?%>|<\?(?:php\b|=)(?:.{0,5000}?\?>|.{0,5000}\Z)"
    r"|(?<![\w@])@(?:end\w+|else\b|(?:if|elseif|unless|for|foreach|while|section|extends|include|yield|can|lang)"
    r" ?\((?:[^()]|\((?:[^()]|\([^()]*\))*\)){0,500}\)))"
)
# The parts of a template that write a value, and so stand for a word. Nothing moves across the others.
_WRITES = re.compile(r"\{\{(?![-~ ]*(?:[#/^!]|(?:if|else|end|range|with)\b))|\{!!|\$\{|<[%?]=|<\?php\s+echo\b|@lang")
_START_TAG = re.compile(r"""(?i)<html\b(?:"[^"]*"|'[^']*'|[^<>"']){0,2000}>""")
_BARE_OPTION = re.compile(r"(?i)<option\b(?![^<>]*\svalue\b)[^<>]*>\Z")
_DIRECTION = re.compile(r"""(?i)(?<=\s)dir\s*=\s*(["']?)(ltr|rtl)\1""")
DECLARED_ENCODING = re.compile(rb"""(?i)<meta\s[^>]*charset\s*=\s*["']?([\w.-]+)""")


class Token(NamedTuple):
    """A start tag (OPEN), an end tag, text, a line break or anything else (MARK).

    `wanted` says whether the element is to be translated, where its name or its attributes settle that.
    """

    kind: Kind
    raw: str
    name: str = ""
    wanted: bool | None = None


def _lone(tag: str) -> Kind:
    return Kind.BREAK if tag == "br" else Kind.MARK


class _Scanner(HTMLParser):
    """Notes where each token starts. It runs to the start of the next, so no character is lost."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._lines = [0, *(end.end() for end in re.finditer("\n", text))]
        self.found: list[tuple[int, Token]] = [(0, Token(Kind.MARK, ""))]

    def _note(self, kind: Kind, name: str = "", wanted: bool | None = None) -> None:
        line, column = self.getpos()
        if kind is not Kind.TEXT or self.found[-1][1].kind is not Kind.TEXT:
            self.found.append((self._lines[line - 1] + column, Token(kind, "", name, wanted)))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        given = {key: (value or "").lower() for key, value in attrs}
        refused = tag in _VERBATIM or given.get("translate") == "no" or "notranslate" in given.get("class", "").split()
        self._note(_lone(tag) if tag in _VOID else Kind.OPEN, tag, False if refused else "translate" in given or None)

    def handle_startendtag(self, tag: str, attrs: Any) -> None:
        self._note(_lone(tag), tag)

    def handle_endtag(self, tag: str) -> None:
        self._note(Kind.CLOSE, tag)

    def handle_data(self, data: str) -> None:
        self._note(Kind.TEXT)

    def handle_comment(self, data: str) -> None:
        self._note(Kind.MARK, "wbr")

    def handle_decl(self, decl: str) -> None:
        self._note(Kind.MARK)

    handle_pi = unknown_decl = handle_decl  # type: ignore[assignment]

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Browsers read `<![` as a comment, where some versions of Python raise an error."""
        return self.parse_bogus_comment(i)  # type: ignore[attr-defined]


def tokens_of(text: str) -> Iterator[Token]:
    """A template's syntax is text to the parser, whatever angle brackets and quotes it has."""
    written, text = text, _TEMPLATE.sub(lambda found: re.sub(r"""[<>"']""", "x", found[0]), text)
    scanner = _Scanner(text)
    # No tag can start after the last >, and the parser is slow to find that out. It fails on a very long number.
    scanner.feed(re.sub(r"&#(?=\d{20})", "& ", text[: text.rfind(">") + 1]))
    rest = len(text) - len(text.rpartition(">")[2])
    if scanner.rawdata.startswith("<") or scanner.cdata_elem:  # a comment, tag or script that never ends
        scanner.handle_decl("")
    elif scanner.rawdata:
        scanner.handle_data("")
    elif scanner.found[-1][1].kind is not Kind.TEXT:
        scanner.found.append((rest, Token(Kind.TEXT, "")))
    if scanner.found[-1][1].kind is Kind.TEXT and (cut := re.search("<[A-Za-z/!]", text[rest:])):
        scanner.found.append((rest + cut.start(), Token(Kind.MARK, "")))
    for (start, token), (end, _) in itertools.pairwise([*scanner.found, (len(text), Token(Kind.MARK, ""))]):
        yield token._replace(raw=written[start:end])


def without_references(raw: str) -> str:
    """Python reads no number of thousands of digits. Eight are past the last character already."""
    return html.unescape(re.sub(r"&#0*(\d{1,8})\d*", r"&#\1", raw))


def unescape(raw: str) -> str:
    return without_references(single_spaced(raw))


def _escape(text: str) -> str:
    return html.escape(text, quote=False)


def with_entities(escape: Callable[[str], str], raw: str) -> Callable[[str], str]:
    """`escape`, spelling a character such as © by the entity that `raw` has for it."""
    entities = ((html.unescape(entity), entity) for entity in re.findall(r"&#?\w{1,32};", raw))
    table = {ord(text): entity for text, entity in entities if len(text) == 1 and not text.isascii()}
    return lambda text: escape(text).translate(table)


def template_piece(raw: str) -> Piece:
    return Piece(Kind.PLACEHOLDER if _WRITES.match(raw) else Kind.MARK if raw.startswith("{#") else Kind.BREAK, raw)


def _text_pieces(raw: str) -> Iterator[Piece]:
    """A template's syntax is not text, and must not be escaped."""
    for k, part in enumerate(_TEMPLATE.split(raw)):
        yield from [template_piece(part)] if k % 2 else flowing_pieces(part, unescape)


def _with_verbatim(tokens: Iterable[Token]) -> Iterator[Token]:
    """The tokens, with all that is not to be translated as a PLACEHOLDER."""
    opened: list[tuple[str, bool]] = [("", True)]
    for token in tokens:
        closes = token.kind is Kind.CLOSE or token.kind is Kind.OPEN and token.name in _CLOSED_BY_THE_NEXT
        wanted, names = opened[-1][1], [name for name, _ in opened[-50:]]
        if closes and token.name in (names if token.kind is Kind.CLOSE else names[-1:]):
            while (last := opened.pop())[0] != token.name:
                pass
            wanted = last[1]
        if token.kind is Kind.OPEN:
            opened.append((token.name, wanted := opened[-1][1] if token.wanted is None else token.wanted))
        yield token if wanted else token._replace(kind=Kind.PLACEHOLDER)


def _runs(text: str) -> Iterator[list[Piece]]:
    """All the text's pieces, cut at blocks, at line breaks, and between the links or custom elements of a menu."""
    run, depth, is_menu = list[Piece](), 0, True
    for token in _with_verbatim(tokens_of(text)):
        is_block = token.name not in _INLINE and "-" not in token.name and (token.name or token.kind is Kind.MARK)
        if is_block or not depth and (token.name == "br" or (token.name == "a" or "-" in token.name) and is_menu):
            yield run
            run, depth, is_menu = [], 0, True
        if token.kind is Kind.TEXT:
            run += (pieces := list(_text_pieces(token.raw)))
            is_menu = is_menu and (depth > 0 or not has_words(pieces))
        elif is_block:
            yield [Piece(Kind.MARK, token.raw)]
        elif token.kind is Kind.PLACEHOLDER and run and run[-1].kind is Kind.PLACEHOLDER:
            run[-1] = Piece(Kind.PLACEHOLDER, run[-1].raw + token.raw)
        else:
            depth = max(depth + (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE), 0)
            run.append(Piece(token.kind, token.raw, token.name))
    yield run


def messages_of(text: str) -> Iterator[tuple[int, Message]]:
    offset = 0
    for run in _runs(text):
        if has_words(run):
            yield offset, Message(run, with_entities(_escape, raw_text(run)))
        offset += sum(len(piece.raw) for piece in run)


def encode(text: str, codec: str, original: str) -> bytes:
    """A whole page in ASCII that names no encoding stays in ASCII, as a browser may not take it for UTF-8."""
    is_bare = (
        original.isascii() and re.search(r"(?i)<html[\s>]", original) and not re.search("(?i)charset|<\\?xml", original)
    )
    return text.encode("ascii" if is_bare and codec == "utf-8" else codec, "xmlcharrefreplace")


def _option(start: int, message: Message) -> Units:
    """An option that has no value sends its text, which must stay what the form sent before."""
    if any(piece.kind not in (Kind.TEXT, Kind.WRAP) for piece in message.pieces):
        return iter([Skipped(start, STORED)])
    value = html.escape(" ".join(without_references(message.raw).split()))
    return escaped(start - 1, start + len(message.raw), message, lambda written: f' value="{value}">{written}')


def read(source: FileText) -> Units:
    for offset, message in messages_of(source.text):
        is_option = _BARE_OPTION.search(source.text, max(offset - 500, 0), offset)
        yield from _option(offset, message) if is_option else in_place(offset, message)


def outline(source: FileText) -> list:
    return sorted((token.kind.value, token.name) for token in tokens_of(source.text) if token.kind is not Kind.TEXT)


def with_direction(source: FileText, translation: str) -> str:
    """A whole page states the direction of its new language, if that is not the one it had."""
    if not source.language or not (tag := _START_TAG.search(translation)):
        return translation
    wanted = "rtl" if is_right_to_left(source.language) else "ltr"
    written, count = _DIRECTION.subn(rf"dir=\g<1>{wanted}\g<1>", tag[0])
    if wanted == "rtl" and not count and not re.search(r"(?i)\sdir\s*=", written):
        written = f'{written[:-1]} dir="rtl">'
    return translation[: tag.start()] + written + translation[tag.end() :]
