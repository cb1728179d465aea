"""Reads translation memories as corpora: TMX, and Wordfast's tab-separated text.

A *unit* of a memory is one sentence in two languages or more.
"""

import dataclasses
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...locales.tags import TAG
from ..inline_codes import Parts, pair_texts, parts_of
from ..records import CorpusFile, CorpusOptions, Pair, quote_value
from .directions import RowLanguages, check_direction
from .languages import LANGUAGE_FLAGS, choose_sides, find_language
from .xml_units import stream_elements, unit_pair

# The pattern of a Wordfast file's beginning: its header or its first unit, each of which starts with a date and a time.
WORDFAST_START = r"\s*(?:%\d{8}~\d{6} *\t|\d{8}~\d{6}\t[^\t]*\t\d*\t[A-Za-z]{2})"
# A character by its code in Windows-1252, as in &'E9;, or else a tag such as &tA;.
_WORDFAST_ESCAPE = re.compile(r"&'([0-9A-Fa-f]{2});|&t(?:[A-Za-z]|\d+|=[^;]*);")
# How many units of a TMX file its languages are chosen from.
_SAMPLE_UNITS = 1000


class _TmxUnit(NamedTuple):
    """One `tu` element."""

    line: int
    # The source language that the file's header states, or "".
    header_source: str
    # Its text by language.
    texts: dict[str, Parts]


class _WordfastRow(NamedTuple):
    """The fields that every unit of a Wordfast file starts with."""

    date: str
    user: str
    use_count: str
    source_language: str
    source: str
    target_language: str
    target: str


def read_tmx(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pair of each unit, in two languages that are chosen from the first units."""
    units = _read_tmx_units(file)
    sample = list(itertools.islice(units, _SAMPLE_UNITS))
    if not sample:
        return
    languages = _languages_in_sample(sample)
    options = _with_header_source(file.options, sample[0].header_source, languages)
    if len(options.languages) == 2 and len(sample) == _SAMPLE_UNITS:  # A wanted language may first appear later.
        languages += [language for language in options.languages if not find_language(language, languages)]
    source_index, target_index = choose_sides(languages, options, file.place(sample[0].line), LANGUAGE_FLAGS)
    sides = (languages[source_index], languages[target_index])
    check_direction(file, *sides, sample[0].line)
    assumes_two_languages = len(languages) == 2 and not options.target_lang
    for unit in itertools.chain(sample, units):
        if assumes_two_languages:
            _check_no_third_language(file, unit, languages)
        source, target = (_text_in(unit, language, sides) for language in sides)
        yield from unit_pair(file, *pair_texts(source, target), unit.line)


def _read_tmx_units(file: CorpusFile) -> Iterator[_TmxUnit]:
    header_source = ""
    for element in stream_elements(file, "header", "tu"):
        if element.name == "header":
            header_source = element.get("srclang")
            continue
        texts: dict[str, Parts] = {}
        for variant in element.named("tuv"):
            written = variant.get("xml:lang") or variant.get("lang")
            language = written.strip().lower().replace("_", "-")
            texts.setdefault(language, parts_of(file.name, variant.first("seg")))
        yield _TmxUnit(element.line, header_source, texts)


def _languages_in_sample(sample: Sequence[_TmxUnit]) -> list[str]:
    """Return the languages of some units, in the order in which they first appear."""
    return list(dict.fromkeys(language for unit in sample for language in unit.texts))


def _with_header_source(options: CorpusOptions, header_source: str, languages: list[str]) -> CorpusOptions:
    """Return the options with the header's source language, unless the user named one or wants that as the target."""
    if options.source_lang:
        return options
    indices = find_language(header_source, languages)
    if len(indices) != 1:
        return options
    if options.target_lang and find_language(options.target_lang, languages) == indices:
        return options
    return dataclasses.replace(options, source_lang=languages[indices[0]])


def _check_no_third_language(file: CorpusFile, unit: _TmxUnit, languages: list[str]) -> None:
    """Refuse a unit with a language that the first units lacked, since the choice of the two is then in doubt."""
    others = unit.texts.keys() - set(languages)
    if others:
        cause = f"a third language, {min(others)!r}, appears"
        raise file.option_needed(unit.line, cause, f"Choose two with {LANGUAGE_FLAGS}.")


def _text_in(unit: _TmxUnit, language: str, sides: tuple[str, str]) -> Parts:
    """Return a unit's text in a language, or else in the one variety of it that the unit has and that is no side.

    So a unit in "en-us" serves for "en", unless "en-us" is itself one of the two `sides` that are being read.
    """
    text = unit.texts.get(language)
    if text:
        return text
    others = [name for name in unit.texts if name not in sides]
    varieties = find_language(language, others)
    return unit.texts[others[varieties[0]]] if len(varieties) == 1 else []


def read_wordfast(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pair of each unit that is in the wanted languages. An x in its date marks a unit as deleted."""
    languages = RowLanguages(file)
    for number, line in enumerate(file.lines(), 1):
        is_header = line.lstrip().startswith("%")
        if is_header or not line.strip():
            continue
        row = _parse_wordfast_row(file, line, number)
        if "x" in row.date.lower():
            file.skip("deleted", number)
            continue
        direction = languages.direction(row.source_language, row.target_language, number)
        if direction:
            source, target = direction.orient(_wordfast_text(row.source), _wordfast_text(row.target))
            yield from file.entry_pair(source, target, number)


def _parse_wordfast_row(file: CorpusFile, line: str, number: int) -> _WordfastRow:
    fields = line.split("\t")
    field_count = len(_WordfastRow._fields)
    if len(fields) >= field_count:
        row = _WordfastRow(*fields[:field_count])
        if TAG.fullmatch(row.source_language.strip()) and TAG.fullmatch(row.target_language.strip()):
            return row
    raise file.error(number, f"expected Wordfast's seven fields, but found {quote_value(line)}. Repair it.")


def _wordfast_text(field: str) -> str:
    """Return a field without its tags, and with the characters that it gives by their codes."""

    def read_escape(escape: re.Match[str]) -> str:
        code = escape[1]
        return bytes.fromhex(code).decode("cp1252", "ignore") if code else ""

    return _WORDFAST_ESCAPE.sub(read_escape, field)
