"""PO and POT catalogues."""

import codecs
import functools
import logging
import re

from ...catalogues import dialects
from ...catalogues.plurals import by_index
from ...errors import InputError
from ...formats.po_syntax import Plurals, PoEntry, charset_of, header_fields, parse_plurals, parse_po, quote_po
from ...layout.messages import Message
from ...locales.plurals import plural_rule
from ...locales.tags import language_tag
from ..units import Edit, FileText, Kept, Unit, Units

_log = logging.getLogger("giati")
_CHARSET = re.compile(r"(Content-Type: *text/plain; *charset=)[\w.-]+")
# The flag of a draft that --fuzzy leaves: it drew on the previous translation, or completes a person's plural forms.
_REDRAFTED = "giati-draft"
_TWO_FORMS = "nplurals=2; plural=(n != 1);"


def _edits(entry: PoEntry, forms: list[str], wanted: list[int], header: list[Edit], written: list[str]) -> list[Edit]:
    new, old, edits = dict(zip(wanted, written, strict=True)), entry.targets, list(header)
    edits += [(old[k].start, old[k].end, quote_po(text)) for k, text in new.items() if k < len(old)]
    added = "".join(f"\nmsgstr[{k}] {quote_po(text)}" for k, text in new.items() if k >= len(old))
    edits.append((old[min(len(forms), len(old)) - 1].end, old[-1].end, added))  # which also drops surplus forms
    if "fuzzy" not in entry.flags:
        at = entry.flags_at or entry.start or 0
        is_shared = any(field.text for k, field in enumerate(old[: len(forms)]) if k not in new)
        flags = f"fuzzy, {_REDRAFTED}" if is_shared else "fuzzy"
        edits.append((at, at, f" {flags}," if entry.flags_at else f"#, {flags}\n"))
    return edits


def _previous_pairs(source: FileText, entry: PoEntry, plurals: Plurals) -> list[tuple[str, str]]:
    """For each form of a fuzzy entry, the source that it was made for and its translation, if msgmerge kept that."""
    text = "".join(source.text[start + len("#|") : end] for start, end in entry.previous)
    try:
        old = next(parse_po(f'{text}msgstr ""', source.name))
    except InputError:
        return []
    forms = [old.source] if old.plural is None else by_index(old.source, old.plural, plurals)
    return [(forms[min(k, len(forms) - 1)], field.text) for k, field in enumerate(entry.targets)]


def _redrafted(source: FileText, entry: PoEntry, plurals: Plurals, messages: list[Message]) -> list[Edit]:
    """Give the messages their previous pairs. These then go, since the draft is no translation of the old source."""
    if not entry.previous:
        return []
    for message, pair in zip(messages, _previous_pairs(source, entry, plurals), strict=False):
        message.previous = pair
    at = source.text.index("\n", entry.flags_at)
    return [(at, at, f", {_REDRAFTED}"), *((start, end, "") for start, end in entry.previous)]


def _header_edits(source: FileText, header: PoEntry | None, values: dict[str, str]) -> list[Edit]:
    """Set fields of the header, and leave its other lines as they are written."""
    lines = {key: f"{key}: {value}\n" for key, value in values.items()}
    if header is None:
        return [(0, 0, f'msgid ""\nmsgstr {quote_po("".join(lines.values()))}\n\n')]
    field = header.targets[0]
    text = source.text[field.start : field.end]
    if lines and field.text and not field.text.endswith("\n"):
        text = text[:-1] + '\\n"'
    for key, line in lines.items():
        old = re.search(rf'(?i)(?:(?<=")|(?<=\\n)){key}:(?:[^\\]|\\[^n])*\\n', text)
        text = text[: old.start()] + quote_po(line)[1:-1] + text[old.end() :] if old else f"{text}\n{quote_po(line)}"
    return [(field.start, field.end, text)]


def read(source: FileText) -> Units:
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
            forms = [entry.source] if entry.plural is None else by_index(entry.source, entry.plural, plurals)
            given = [field.text for field in entry.targets] + [""] * plurals.forms
            is_stale = source.fuzzy and "fuzzy" in entry.flags and (entry.previous or _REDRAFTED not in entry.flags)
            if wanted := [k for k in range(len(forms)) if source.retranslate or is_stale or not given[k]]:
                messages = [dialects.flagged(entry.flags).message(forms[k], language) for k in wanted]
                more = [*changes, *(_redrafted(source, entry, plurals, messages) if is_stale else ())]
                yield Unit(entry.start or 0, messages, functools.partial(_edits, entry, forms, wanted, more))
            else:
                yield Kept(0)


def outline(source: FileText) -> list:
    entries = parse_po(source.text, source.name)
    return [(entry.context, entry.source, entry.plural) for entry in entries if not entry.is_header]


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
