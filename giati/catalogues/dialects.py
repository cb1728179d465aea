"""The small languages that programs write inside their strings, such as printf's and ICU's.

Each is a *dialect*. It has its own placeholders, its own use of apostrophes, and perhaps plural forms within a string.
"""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import regex

from ..layout.messages import Message, Piece
from ..layout.placeholders import DIRECTIVE, FLAGGED_DIRECTIVE
from ..layout.spans import Kind
from . import plurals

# The pattern of a pair of braces, which may hold further pairs.
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
# The pattern of all that Python's str.format and its like take for syntax: a doubled brace, a field or a lone brace.
BRACES = rf"\{{\{{|\}}\}}|{_BRACED}|[{{}}]"
# The pattern of the start of an ICU argument that chooses among branches: "{n, plural,".
ICU_BRANCHES = r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,"
# The start of a placeholder that says which argument it takes, so that it may change places with others.
_NAMED_PLACEHOLDER = re.compile(
    r"""
      %L? (?: \d+ | n ) $       # Qt's %1 and %n
    | % \d+ [$%:]               # %1$s, Boost's %1% and Pascal's %0:s
    | % [(<{]                   # %(name)s, %<name>s and %{name}
    | %\#@                      # Apple's %#@name@
    | \{+ \s* -? \s* \w         # {name} and {{- name}}
    | [$@:]                     # $name, @:key and :name
    | %%                        # a percent sign, which takes no argument
    """,
    re.VERBOSE,
)
# An argument of ICU that has no branches: {name} or {size, number, percent}.
_ICU_ARGUMENT = re.compile(r"\{ \s* \w+ \s* (?: \} | , \s* (?:number|date|time) \b [^{}]* \} )", re.VERBOSE)
# A doubled apostrophe, or else a quotation as group 1. In ICU one starts only before syntax, and in Java anywhere.
_ICU_QUOTATION = re.compile(r"'' | ( ' [{}\#] (?: [^'] | '' )*+ ' )", re.VERBOSE)
_ANY_QUOTATION = re.compile(r"'' | ( ' (?: [^'] | '' )*+ ' )", re.VERBOSE)
# An apostrophe that ICU would not show: one before syntax, which for FormatJS includes tags, or one beside another.
_APOSTROPHE_AT_SYNTAX = re.compile(r"' (?= [{}\#|<>'] ) | (?<= ' ) '", re.VERBOSE)


def _as_written(text: str, source: str) -> str:
    return text


def _with_same_forms(text: str, language: str | None) -> str:
    return text


def _double_apostrophes(text: str, source: str) -> str:
    return text.replace("'", "''")


def _double_outside_braces(text: str, source: str) -> str:
    """Double the apostrophes of the text itself. MessageFormat drops a lone one, and the placeholders after it."""
    return re.sub(f"({_BRACED})|'", lambda match: match[1] or "''", text)


def _double_where_needed(text: str, source: str) -> str:
    """Double the apostrophes that ICU would not show, or all of them if the source has doubled ones."""
    if "''" in source:
        return text.replace("'", "''")
    text = _APOSTROPHE_AT_SYNTAX.sub("''", text)
    # A quotation is not a part of the text, so one may follow its end.
    if _ICU_QUOTATION.search(source) and text.endswith("'") and not text.endswith("''"):
        return text + "'"
    return text


def _curl_before_braces(text: str, source: str) -> str:
    """Write a curly apostrophe before a brace, which is right whether or not the reader has ICU's quotations."""
    return text if "'{" in source else text.replace("'{", "’{")


class Dialect(NamedTuple):
    """How one kind of program reads its strings."""

    # Finds its placeholders. A translation must have the same ones, and those without a name in the same order.
    placeholders: re.Pattern[str] | regex.Pattern | None = None
    # Spells the plain text of a translation, given its source.
    quote: Callable[[str, str], str] = _as_written
    # Finds, as group 1, a quotation, whose syntax is only text. Where there are such, two apostrophes stand for one.
    quoted: re.Pattern[str] | None = None
    # Gives a source the plural forms of a language.
    with_forms: Callable[[str, str | None], str] = _with_same_forms
    # Whether it has ICU's plurals and selects.
    has_branches: bool = False

    def directives(self, text: str) -> list[str]:
        """Return a text's placeholders, in an order that is the same for all its sound translations."""
        if self.placeholders is None:
            return []
        if self.quoted:
            text = self.quoted.sub("", text)
        placeholders = [match[0] for match in self.placeholders.finditer(text)]
        return sorted(placeholders, key=lambda written: written if _NAMED_PLACEHOLDER.match(written) else "")

    def plain(self, text: str) -> str:
        """Return a text as its users see it, apart from its placeholders."""
        return text.replace("''", "'") if self.quoted else text

    def message(self, text: str, language: str | None = None) -> Message:
        """Return a text as the translator is to get it for a language.

        Its translation is spelt in this dialect, and is yet to be escaped for the file.
        """
        dialect = self
        if self.has_branches and re.search(ICU_BRANCHES, text):
            dialect = self._replace(placeholders=None)  # A branch of one word would be taken for an argument.
        source = self.with_forms(text, language)
        wanted = dialect.directives(source)
        return Message(
            list(self._pieces(source)),
            lambda translation: self.quote(translation, text),
            raw=text,
            accepts=lambda translation: translation == text or dialect.directives(translation) == wanted,
            placeholders=dialect.placeholders,
        )

    def _pieces(self, text: str) -> Iterator[Piece]:
        """Cut a text into its quotations, which are copied, and the text between them."""
        matches = self.quoted.finditer(text) if self.quoted else ()
        position = 0
        for quotation in (match for match in matches if match[1]):
            before = text[position : quotation.start()]
            yield Piece(Kind.TEXT, before, self.plain(before))
            yield Piece(Kind.LITERAL, quotation[0])
            position = quotation.end()
        yield Piece(Kind.TEXT, text[position:], self.plain(text[position:]))


# For strings whose reader is not known.
PLAIN = Dialect(quote=_curl_before_braces)
PRINTF = Dialect(FLAGGED_DIRECTIVE)
_EXTENDED_PRINTF = Dialect(
    regex.compile(
        rf"""(?x:
            % \d+ % | % \| [^|]* \|                         # Boost's %1% and %|1$5|
          | % \{{ \w+ \}}                                   # Ruby's %{{name}}
          | % (?: [\d*]+ : | <\w+> ) [-+\#\d.*]* \w         # Pascal's %0:s and Ruby's %<name>s
        )|{FLAGGED_DIRECTIVE.pattern}"""
    )
)
# Apple's strings may not go to printf at all, so a percent sign by itself is text. %#@name@ stands for a plural.
APPLE_PLACEHOLDER = rf"%(?:\d+\$)?#@\w+@|%arg|(?<!\d)(?:{DIRECTIVE.pattern})"
APPLE = Dialect(regex.compile(APPLE_PLACEHOLDER))
FORMAT = Dialect(re.compile(BRACES))
QT = Dialect(re.compile(r"%L?(?:\d+|n)"))
JAVA = Dialect(re.compile(f"{_BRACED}|[{{}}]"), _double_outside_braces, _ANY_QUOTATION)
ICU = Dialect(_ICU_ARGUMENT, _double_where_needed, _ICU_QUOTATION, plurals.in_icu, has_branches=True)
# Flutter shows each apostrophe as it is written, unless the project turns escaping on. Then each starts a quotation.
FLUTTER = Dialect(_ICU_ARGUMENT, with_forms=functools.partial(plurals.in_icu, for_flutter=True), has_branches=True)
FLUTTER_WITH_ESCAPING = FLUTTER._replace(quote=_double_apostrophes, quoted=_ANY_QUOTATION)
I18NEXT = Dialect(
    re.compile(
        r"""
          \{\{ [^{}]* \}\}                          # {{name}} or {{size, number}}
        | \$t\( (?: [^()] | \( [^()]* \) )*+ \)     # another message: $t(key)
        """,
        re.VERBOSE,
    )
)
VUE = Dialect(
    re.compile(
        r"""
          \{ \s* ' (?: [^'\\] | \\. )*+ ' \s* \}    # a literal: {'@'}
        | \{ \s* [\w$-]+ \s* \}                     # {name}
        | @ (?= [.:] )                              # the start of another message: @:key or @.lower:key
        """,
        re.VERBOSE,
    )
)
LARAVEL = Dialect(re.compile(r"(?<![\w:]):[A-Za-z]\w*"), _curl_before_braces, with_forms=plurals.between_bars)
# A browser extension's $NAME$ and $1, and $$ for a dollar sign.
WEB_EXTENSION = Dialect(re.compile(r"\$[A-Za-z0-9_@]+\$|\$[1-9$]"))

# The dialects by the word before "-format" in a flag of gettext. Those of other programming languages follow printf.
_DIALECT_OF_FLAG = {
    **dict.fromkeys(("python-brace", "perl-brace", "csharp", "rust", "c++"), FORMAT),
    **dict.fromkeys(("qt", "qt-plural", "kde", "kde-kuit", "smalltalk", "ycp"), QT),
    **dict.fromkeys(("object-pascal", "boost", "ruby"), _EXTENDED_PRINTF),
    **dict.fromkeys(("lisp", "scheme"), Dialect(re.compile(r"~[^A-Za-z%&~]*[\s\S]"))),
    "sh": Dialect(re.compile(r"\$\{\w+\}|\$\w+")),
    "java": JAVA,
    "icu": ICU,
}

# The patterns of what only one dialect has. The first is for a link to another message or a literal: @:key or {'@'}.
VUE_SYNTAX = r"@(?:\.\w+)?:[\w({]|\{'[@|{}$]'\}"
# Plural forms that a bar parts, with a placeholder in one of them.
VUE_PLURAL = r"\{\w+\}[^\n\"]{0,200}\||\|[^\n\"]{0,200}\{\w+\}"
# A doubled apostrophe in a word or before an argument, or an argument with a type. i18next's has two braces.
ICU_SYNTAX = r"\w''\w|''\{\w|(?<!\{)\{\s*\w+\s*,\s*(?:number|date|time)\b"
I18NEXT_SYNTAX = r"\{\{-?\s*\w|\$t\("
LARAVEL_SYNTAX = r"(?<![\w:]):(?:count|attribute|name)\b"
# Those patterns with their dialects, the surest first.
_DIALECT_OF_SYNTAX = (
    (ICU_BRANCHES, ICU),
    (VUE_SYNTAX, VUE),
    (ICU_SYNTAX, ICU),
    (I18NEXT_SYNTAX, I18NEXT),
    (LARAVEL_SYNTAX, LARAVEL),
    (VUE_PLURAL, VUE),
)


def flagged(flags: Iterable[str]) -> Dialect:
    """Return the dialect that the flags of a gettext entry name, as "c-format" does."""
    for flag in flags:
        if flag.endswith("-format") and not flag.startswith("no-"):
            name = flag.removesuffix("-format").removeprefix("possible-")
            return _DIALECT_OF_FLAG.get(name, PRINTF)
    return PLAIN


def shown_by(texts: Iterable[str]) -> Dialect:
    """Return the dialect of a file's strings, to judge by the syntax in any of them."""
    all_text = "\n".join(texts)
    for pattern, dialect in _DIALECT_OF_SYNTAX:
        if re.search(pattern, all_text):
            return dialect
    return PLAIN
