"""The small languages that programs write inside their strings: their placeholders, quoting and plural forms."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import regex

from ..layout.messages import Message, Piece
from ..layout.placeholders import DIRECTIVE, FLAGGED_DIRECTIVE
from ..layout.spans import Kind
from . import plurals

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
BRACES = rf"\{{\{{|\}}\}}|{_BRACED}|[{{}}]"
_NAMED = re.compile(r"%L?\d+$|%L?n$|%\d+[$%:]|%[(<{]|%#@|\{+\s*-?\s*\w|[$@:]|%%")
_NEVER = re.compile("(?!)")
_ICU_ARGUMENT = re.compile(r"\{\s*\w+\s*(?:\}|,\s*(?:number|date|time)\b[^{}]*\})")
_ICU_BRANCHES = r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,"


def _as_written(text: str, source: str) -> str:
    return text


def _doubled(text: str, source: str) -> str:
    """MessageFormat drops a lone apostrophe, and with it the placeholders that follow."""
    return re.sub(f"({_BRACED})|'", lambda found: found[1] or "''", text)


def _doubled_where_needed(text: str, source: str) -> str:
    """In ICU an apostrophe starts a quotation only before syntax. A source that doubles them all is followed."""
    return text.replace("'", "''") if "''" in source else re.sub(r"'(?=[{}#|']|$)|(?<=')'", "''", text)


def _curled(text: str, source: str) -> str:
    """Some readers take an apostrophe before a brace for a quotation, and others show a doubled one twice."""
    return text if "'{" in source else text.replace("'{", "’{")


class Dialect(NamedTuple):
    """A translation has the same `placeholders`: those that name their argument in any order, and others in theirs.

    The group of `quoted` is what stands for itself, and `quote` spells text, given the source. Of a dialect that has
    `quoted`, two apostrophes are one. `with_forms` gives a source the plural forms of a language.
    """

    placeholders: Any = _NEVER
    quote: Callable[[str, str], str] = _as_written
    quoted: re.Pattern[str] | None = None
    with_forms: Callable[[str, str | None], str] = lambda text, language: text

    def directives(self, text: str) -> list[str]:
        text = self.quoted.sub("", text) if self.quoted else text
        found = [match[0] for match in self.placeholders.finditer(text)]
        return sorted(found, key=lambda directive: directive if _NAMED.match(directive) else "")

    def plain(self, text: str) -> str:
        """Return a text as its users see it, apart from its placeholders."""
        return text.replace("''", "'") if self.quoted else text

    def _pieces(self, text: str) -> Iterator[Piece]:
        done = 0
        for found in self.quoted.finditer(text) if self.quoted else ():
            if found[1]:
                yield from (self._text(text[done : found.start()]), Piece(Kind.LITERAL, found[0]))
                done = found.end()
        yield self._text(text[done:])

    def _text(self, raw: str) -> Piece:
        return Piece(Kind.TEXT, raw, raw.replace("''", "'") if self.quoted else raw)

    def message(self, text: str, language: str | None = None) -> Message:
        """Its translation is spelt in this dialect, and is yet to be escaped for the file."""
        if self is ICU and re.search(_ICU_BRANCHES, text):  # A branch of one word looks like an argument.
            return self._replace(placeholders=_NEVER).message(text, language)
        given = self.with_forms(text, language)
        wanted = self.directives(given)
        return Message(
            list(self._pieces(given)),
            lambda written: self.quote(written, text),
            raw=text,
            accepts=lambda written: written == text or self.directives(written) == wanted,
            placeholders=None if self.placeholders is _NEVER else self.placeholders,
        )


PLAIN = Dialect(quote=_curled)
PRINTF = Dialect(FLAGGED_DIRECTIVE)
_EXTENDED_PRINTF = Dialect(
    regex.compile(rf"%(?:\d+%|\|[^|]*\||\{{\w+\}}|(?:[\d*]+:|<\w+>)[-+#\d.*]*\w)|{FLAGGED_DIRECTIVE.pattern}")
)
# Where a string may not go to printf at all, a percent sign by itself is text.
APPLE = Dialect(regex.compile(rf"%(?:\d+\$)?#@\w+@|%arg|(?<!\d)(?:{DIRECTIVE.pattern})"))
FORMAT = Dialect(re.compile(BRACES))
QT = Dialect(re.compile(r"%L?(?:\d+|n)"))
JAVA = Dialect(re.compile(f"{_BRACED}|[{{}}]"), _doubled, re.compile(r"''|('(?:[^']|'')*+')"))
ICU = Dialect(_ICU_ARGUMENT, _doubled_where_needed, re.compile(r"''|('[{}#](?:[^']|'')*+')"), plurals.in_icu)
I18NEXT = Dialect(re.compile(r"\{\{[^{}]*\}\}|\$t\((?:[^()]|\([^()]*\))*+\)"))
VUE = Dialect(re.compile(r"\{\s*'(?:[^'\\]|\\.)*+'\s*\}|\{\s*[\w$-]+\s*\}|@(?=[.:])"))
LARAVEL = Dialect(re.compile(r"(?<![\w:]):[A-Za-z]\w*"), with_forms=plurals.between_bars)

# By the word before "-format" in a gettext flag. The other languages follow printf.
_FLAGGED = {
    **dict.fromkeys(("python-brace", "perl-brace", "csharp", "rust", "c++"), FORMAT),
    **dict.fromkeys(("qt", "qt-plural", "kde", "kde-kuit", "smalltalk", "ycp"), QT),
    **dict.fromkeys(("object-pascal", "boost", "ruby"), _EXTENDED_PRINTF),
    **dict.fromkeys(("lisp", "scheme"), Dialect(re.compile(r"~[^A-Za-z%&~]*[\s\S]"))),
    "sh": Dialect(re.compile(r"\$\{\w+\}|\$\w+")),
    "java": JAVA,
    "icu": ICU,
}
# What only one dialect has. The first that a file shows is that of all its strings.
_SIGNS = (
    (re.compile(_ICU_BRANCHES), ICU),
    (re.compile(r"@(?:\.\w+)?:[\w({]|\{'[@|{}$]'\}"), VUE),
    (re.compile(r"''\{\w|\{\s*\w+\s*,\s*(?:number|date|time)\b"), ICU),
    (re.compile(r"\{\{-?\s*\w|\$t\("), I18NEXT),
    (re.compile(r"(?<![\w:]):(?:count|attribute|name)\b"), LARAVEL),
    (re.compile(r"\{\w+\}.{0,200}\||\|.{0,200}\{\w+\}"), VUE),
)


def flagged(flags: Iterable[str]) -> Dialect:
    for flag in flags:
        if flag.endswith("-format") and not flag.startswith("no-"):
            return _FLAGGED.get(flag.removesuffix("-format").removeprefix("possible-"), PRINTF)
    return PLAIN


def shown_by(texts: Iterable[str]) -> Dialect:
    whole = "\n".join(texts)
    return next((dialect for sign, dialect in _SIGNS if sign.search(whole)), PLAIN)


def of_property(text: str) -> Dialect:
    """Java's programs give a string to MessageFormat if it has arguments, unless its lone apostrophes deny that."""
    if re.search(_ICU_BRANCHES, text):
        return ICU
    is_formatted = "''" in text or re.search(r"\{\d+[,}]", text)
    is_denied = "'" in re.sub(r"''|'[{}][^']*'", "", text)
    return JAVA if is_formatted and not is_denied else PLAIN
