"""PO and POT catalogues."""

import codecs
import functools
import logging
import re

import regex

from ..formats.po_syntax import Entry, Plurals, charset_of, header_fields, parse_plurals, parse_po, quoted
from ..layout.messages import Message, Piece
from ..layout.spans import Kind
from ..layout.syntax import FLAGGED_DIRECTIVE
from ..text.languages import language_tag, plural_rule
from .units import Edit, Source, Unit, Units

_log = logging.getLogger("giati")
_BRACES = r"\{\{|\}\}|\{(?:[^{}]|\{[^{}]*\})*\}|[{}]"
# What msgfmt compares, by the word before "-format" in an entry's flags. The other languages follow printf.
_DIRECTIVES = {
    **dict.fromkeys(("python-brace", "perl-brace", "csharp", "java", "rust", "c++"), re.compile(f"({_BRACES})")),
    **dict.fromkeys(("qt", "qt-plural", "kde", "kde-kuit"), re.compile(r"(%L?(?:\d+|n))")),
    **dict.fromkeys(("lisp", "scheme"), re.compile(r"(~[^A-Za-z%&~]*[\s\S])")),
    "sh": re.compile(r"(\$\{\w+\}|\$\w+)"),
}
_ANY_DIRECTIVE = regex.compile(f"{FLAGGED_DIRECTIVE.pattern}|{_BRACES}")
_NAMED = re.compile(r"%L?\d+$|%\d+\$|%\(|\{\w|\$|%%")
_CHARSET = re.compile(r"(Content-Type: *text/plain; *charset=)[\w.-]+")
_TWO_FORMS = "nplurals=2; plural=(n != 1);"


def _pattern(entry: Entry) -> re.Pattern[str] | None:
    for flag in entry.flags:
        if flag.endswith("-format") and not flag.startswith("no-"):
            return _DIRECTIVES.get(flag.removesuffix("-format").removeprefix("possible-"), FLAGGED_DIRECTIVE)
    return None


def _directives(pattern: re.Pattern[str] | None, text: str) -> list[str]:
    """Those that name their argument may come in any order."""
    found = [match[0] for match in pattern.finditer(text)] if pattern else []
    return sorted(found, key=lambda directive: directive if _NAMED.match(directive) else "")


def _message(text: str, pattern: re.Pattern[str] | None) -> Message:
    wanted = _directives(pattern, text)
    return Message(
        [Piece(Kind.TEXT, text, text)], accepts=lambda t: _directives(pattern, t) == wanted, placeholders=pattern
    )


def _sources(entry: Entry, plurals: Plurals) -> list[str]:
    """What each form translates. "One file" will not do for a form that 21 takes too."""
    if entry.plural is None:
        return [entry.source]
    sources, one = [entry.plural] * plurals.forms, plurals.form_of(1)
    if 1 < plurals.forms and 0 <= one < plurals.forms:
        pattern = _pattern(entry) or _ANY_DIRECTIVE
        if _directives(pattern, entry.source) == _directives(pattern, entry.plural) or set(plurals.counts(one)) == {1}:
            sources[one] = entry.source
    return sources


def _edits(entry: Entry, forms: list[str], wanted: list[int], header: list[Edit], written: list[str]) -> list[Edit]:
    new, old, edits = dict(zip(wanted, written, strict=True)), entry.targets, list(header)
    edits += [(old[k].start, old[k].end, quoted(text)) for k, text in new.items() if k < len(old)]
    added = "".join(f"\nmsgstr[{k}] {quoted(text)}" for k, text in new.items() if k >= len(old))
    edits.append((old[min(len(forms), len(old)) - 1].end, old[-1].end, added))  # which also drops surplus forms
    if "fuzzy" not in entry.flags:
        at = entry.flags_at or entry.start or 0
        edits.append((at, at, " fuzzy," if entry.flags_at else "#, fuzzy\n"))
    return edits


def _header_edits(source: Source, header: Entry | None, values: dict[str, str]) -> list[Edit]:
    """Set fields of the header, and leave its other lines as they are written."""
    lines = {key: f"{key}: {value}\n" for key, value in values.items()}
    if header is None:
        return [(0, 0, f'msgid ""\nmsgstr {quoted("".join(lines.values()))}\n\n')]
    field = header.targets[0]
    text = source.text[field.start : field.end]
    if lines and field.text and not field.text.endswith("\n"):
        text = text[:-1] + '\\n"'
    for key, line in lines.items():
        old = re.search(rf'(?i)(?:(?<=")|(?<=\\n)){key}:(?:[^\\]|\\[^n])*\\n', text)
        text = text[: old.start()] + quoted(line)[1:-1] + text[old.end() :] if old else f"{text}\n{quoted(line)}"
    return [(field.start, field.end, text)]


def read(source: Source) -> Units:
    entries = [entry for entry in parse_po(source.text, source.name) if not entry.obsolete]
    header = next((entry for entry in entries if entry.is_header), None)
    fields, values = header_fields(header), {}
    stated = fields.get("language", "").replace("LANGUAGE", "")
    language = source.target(stated, header.targets[0].start if header else 0)
    if language and not stated:
        values["Language"] = language_tag(language).replace("-", "_")
    if not re.search(r"charset=(?!CHARSET)", fields.get("content-type", "")):
        values["Content-Type"] = "text/plain; charset=UTF-8"
    if not (plurals := parse_plurals(fields.get("plural-forms", ""))):
        rule = _TWO_FORMS
        if any(entry.plural is not None for entry in entries):
            if not (known := plural_rule(language)):
                _log.warning(
                    "warning: %s: two plural forms are assumed. Give --target-lang or Plural-Forms.", source.name
                )
            rule = values["Plural-Forms"] = known or rule
        plurals = parse_plurals(rule)
    assert plurals
    changes = _header_edits(source, header, values)
    for entry in entries:
        if entry.source or entry.plural:
            forms, given = _sources(entry, plurals), [field.text for field in entry.targets] + [""] * plurals.forms
            if wanted := [k for k in range(len(forms)) if source.retranslate or not given[k]]:
                messages = [_message(forms[k], _pattern(entry)) for k in wanted]
                yield Unit(entry.start or 0, messages, functools.partial(_edits, entry, forms, wanted, changes))
            else:
                yield "kept"


def encode(text: str, codec: str, original: str) -> bytes:
    """In the character set that the header states, or else UTF-8: msgfmt takes no UTF-16 and no byte-order mark."""
    text = text.removeprefix("\ufeff")
    stated = found[0] if (found := _CHARSET.search(text)) else ""
    if codecs.lookup(charset_of(stated)).name == codec != "utf-8":
        try:
            return text.encode(codec)
        except UnicodeError:
            pass
    return (text if re.search("(?i)utf-8$", stated) else _CHARSET.sub(r"\1UTF-8", text, count=1)).encode()
