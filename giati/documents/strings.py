"""Files of one language's strings by key, in which each value is replaced: JSON, Java's properties, Apple's strings."""

import functools
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ..formats.corpora.string_files import JsonString, json_strings
from ..formats.key_values import as_apple, as_property, parse_apple, parse_properties
from ..layout.messages import Message
from . import dialects
from .plurals import CATEGORIES, by_category
from .units import STORED, Edit, Skipped, Source, Unit, Units, escaped

_SURROGATE = re.compile("[\ud800-\udfff]")
# i18next ends a key in its plural category. Rails and go-i18n have it as the whole key.
_PLURAL_KEY = re.compile(rf"(?s)((?!.*_ordinal_).*_|)({'|'.join(CATEGORIES)})")
_LANGUAGE_KEY = re.compile(r"_?locale|lang(?:uage)?|dir(?:ection)?")
_CODE = re.compile(r"[a-z]{2,3}(?:[-_]\w+)*")


def _json_escape(ascii_only: bool, text: str) -> str:
    return json.dumps(text, ensure_ascii=ascii_only or _SURROGATE.search(text) is not None)[1:-1]


def _plural_groups(strings: Sequence[JsonString]) -> Iterator[dict[str, JsonString]]:
    """The forms of each plural, by category. A key such as "type_other" is none by itself."""
    groups = defaultdict[tuple, dict[str, JsonString]](dict)
    for string in strings:
        if isinstance(key := (string.key or (0,))[-1], str) and (found := _PLURAL_KEY.fullmatch(key)):
            groups[string.key[:-1], found[1]][found[2]] = string
    for forms in groups.values():
        if "other" in forms and (len(forms) > 1 or "{{count" in forms["other"].text):
            yield forms


def _plural_unit(
    source: Source, forms: dict[str, JsonString], message: Callable[[str], Message], escape: Callable[[str], str]
) -> Unit:
    """The forms that only the target has go before "other", and are laid out as it is."""
    chosen, other = by_category({name: form.text for name, form in forms.items()}, source.language), forms["other"]
    head, before = (
        source.text[other.key_start : other.start],
        source.text[max(other.key_start - 200, 0) : other.key_start],
    )
    gap, (start, _, end) = before[len(before.rstrip()) :], head.rpartition("other")

    def edits(written: list[str]) -> Iterator[Edit]:
        texts = dict(zip(forms, written, strict=True))
        if texts["other"] != other.text:
            added = (f'{start}{name}{end}{escape(texts["other"])}",{gap}' for name in chosen if name not in forms)
            yield other.key_start, other.key_start, "".join(added)
        for name, form in forms.items():
            if texts[name] != form.text:
                yield form.start, form.end, escape(texts[chosen[name]])

    return Unit(min(form.start for form in forms.values()), [message(form.text) for form in forms.values()], edits)


def read_json(source: Source) -> Units:
    """A file that spells all its other characters as escapes goes on doing so."""
    escape = functools.partial(_json_escape, source.text.isascii() and "\\u" in source.text)
    strings, is_arb = list(json_strings(source.text, source.name)), ".arb" in source.name[-8:] or '"@@' in source.text
    dialect = dialects.ICU if is_arb else dialects.shown_by(string.text for string in strings)
    message, groups = functools.partial(dialect.message, language=source.language), list(_plural_groups(strings))
    yield from (_plural_unit(source, forms, message, escape) for forms in groups)
    taken = {form.start for forms in groups for form in forms.values()}
    for string in (string for string in strings if string.start not in taken):
        if string.key and _LANGUAGE_KEY.fullmatch(str(string.key[-1])) and _CODE.fullmatch(string.text):
            yield Skipped(string.start, STORED)
        elif (own := message(string.text)).has_words:
            yield escaped(string.start, string.end, own, escape)


def json_outline(source: Source) -> list:
    """The keys, less those of the plural forms that a language may add."""
    keys = (string.key for string in json_strings(source.text, source.name))
    return [key for key in keys if not (key and str(key[-1]).endswith(CATEGORIES[:-1]))]


def read_properties(source: Source) -> Units:
    for entry in parse_properties(source.text, source.name):
        if (message := dialects.of_property(entry.text).message(entry.text, source.language)).has_words:
            yield escaped(entry.start, entry.end, message, as_property)


def encode_properties(text: str, codec: str, original: str) -> bytes:
    """A file in ASCII may be read in either of Java's encodings, so it gets escapes. So does one in ISO 8859-1."""

    def escapes(found: re.Match[str]) -> str:
        return "".join(f"\\u{unit}" for unit in re.findall("....", found[0].encode("utf-16-be").hex().upper()))

    if original.isascii() or not codec.startswith("utf"):
        text = re.sub("[^\0-\x7f]" if original.isascii() else "[^\0-\xff]", escapes, text)
    return text.encode(codec)


def read_apple(source: Source) -> Units:
    for entry in parse_apple(source.text, source.name):
        if (message := dialects.APPLE.message(entry.text)).has_words:
            yield escaped(entry.start, entry.end, message, as_apple)


def keys_by(parse: Callable) -> Callable[[Source], list]:
    return lambda source: [entry.key for entry in parse(source.text, source.name)]
