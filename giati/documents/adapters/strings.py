"""Files of one language's strings by key, in which each value is replaced: JSON, Java's properties, Apple's strings."""

import functools
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ...catalogues import dialects
from ...catalogues.plurals import CATEGORIES, by_category
from ...formats.json_syntax import JsonString, json_strings
from ...formats.key_values import as_property, parse_properties
from ...layout.messages import Message
from ..units import STORED, FileText, Skipped, Units, escaped

_SURROGATE = re.compile("[\ud800-\udfff]")
# i18next ends a key in its plural category. Rails and go-i18n have it as the whole key.
PLURAL_KEY = re.compile(rf"(?s)((?!.*_ordinal_).*_|)({'|'.join(CATEGORIES)})")
_COUNT = re.compile(r"(?i)\{[\s.$]*(?:\w*count|n)\b|%l*[du]")
_LANGUAGE_KEY = re.compile(r"_?locale|lang(?:uage)?|dir(?:ection)?")
_CODE = re.compile(r"[a-z]{2,3}(?:[-_]\w+)*")


def _json_escape(ascii_only: bool, text: str) -> str:
    return json.dumps(text, ensure_ascii=ascii_only or _SURROGATE.search(text) is not None)[1:-1]


def plural_groups(strings: Sequence[JsonString]) -> Iterator[dict[str, JsonString]]:
    """The forms of each plural, by category. Keys such as "step_two" and "step_other" are none by themselves."""
    groups = defaultdict[tuple, dict[str, JsonString]](dict)
    for string in strings:
        if isinstance(key := (string.key or (0,))[-1], str) and (found := PLURAL_KEY.fullmatch(key)):
            groups[string.key[:-1], found[1]][found[2]] = string
    for forms in groups.values():
        is_counted = "other" in forms and _COUNT.search(forms["other"].text)
        if is_counted or {"one", "other"} <= forms.keys() <= {"zero", "one", "other"}:
            yield forms


def _plural_units(
    source: FileText, forms: dict[str, JsonString], message: Callable[[str], Message], escape: Callable[[str], str]
) -> Units:
    """The forms that only the target has go before "other", and are laid out as it is."""
    chosen, other = by_category({name: form.text for name, form in forms.items()}, source.language), forms["other"]
    before = source.text[max(other.key_start - 200, 0) : other.key_start]
    gap, (start, _, end) = (
        before[len(before.rstrip()) :],
        source.text[other.key_start : other.start].rpartition("other"),
    )

    def with_others(written: str) -> str:
        added = (f'{start}{name}{end}{escape(written)}",{gap}' for name in chosen if name not in forms)
        return f"{''.join(added)}{start}other{end}{escape(written)}"

    for name, form in forms.items():
        place = (form.key_start if form is other else form.start), form.end
        yield from escaped(*place, message(forms[chosen[name]].text), with_others if form is other else escape)


def read_json(source: FileText) -> Units:
    """A file that spells all its other characters as escapes goes on doing so."""
    escape = functools.partial(_json_escape, source.text.isascii() and "\\u" in source.text)
    strings, is_arb = list(json_strings(source.text, source.name)), ".arb" in source.name[-8:] or '"@@' in source.text
    dialect = dialects.ICU if is_arb else dialects.shown_by(string.text for string in strings)
    message, groups = functools.partial(dialect.message, language=source.language), list(plural_groups(strings))
    yield from (unit for forms in groups for unit in _plural_units(source, forms, message, escape))
    taken = {form.start for forms in groups for form in forms.values()}
    for string in (string for string in strings if string.start not in taken):
        if string.key and _LANGUAGE_KEY.fullmatch(str(string.key[-1])) and _CODE.fullmatch(string.text):
            yield Skipped(string.start, STORED)
        else:
            yield from escaped(string.start, string.end, message(string.text), escape)


def json_outline(source: FileText) -> list:
    """The keys, less those of the plural forms that a language may add."""
    keys = (string.key for string in json_strings(source.text, source.name))
    return [key for key in keys if not (key and str(key[-1]).endswith(CATEGORIES[:-1]))]


def read_properties(source: FileText) -> Units:
    for entry in parse_properties(source.text, source.name):
        message = dialects.of_property(entry.text).message(entry.text, source.language)
        yield from escaped(entry.start, entry.end, message, as_property)


def encode_properties(text: str, codec: str, original: str) -> bytes:
    """A file in ASCII may be read in either of Java's encodings, so it gets escapes. So does one in ISO 8859-1."""

    def escapes(found: re.Match[str]) -> str:
        return "".join(f"\\u{unit}" for unit in re.findall("....", found[0].encode("utf-16-be").hex().upper()))

    if original.isascii() or not codec.startswith("utf"):
        text = re.sub("[^\0-\x7f]" if original.isascii() else "[^\0-\xff]", escapes, text)
    return text.encode(codec)
