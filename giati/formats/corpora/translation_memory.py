"""Translation memories: TMX, and Wordfast's tab-separated text."""

import dataclasses
import itertools
import re
from collections.abc import Iterator

from ...text.languages import TAG
from ..records import Document, Pair, shown
from .languages import LANGUAGE_FLAGS, RowLanguages, check_direction, choose_sides, matching
from .xml_units import Parts, elements_of, parts_of, unit_pairs

WORDFAST_START = r"\s*(?:%\d{8}~\d{6} *\t|\d{8}~\d{6}\t[^\t]*\t\d*\t[A-Za-z]{2})"
_SAMPLE = 1000  # units from which the languages are chosen
_WORDFAST_CODE = re.compile(r"&'([0-9A-Fa-f]{2});|&t(?:[A-Za-z]|\d+|=[^;]*);")


def _tmx_units(document: Document) -> Iterator[tuple[int, str, dict[str, Parts]]]:
    """Each unit's line, the source language that the file states, and its text by language."""
    stated = ""
    for element in elements_of(document, "header", "tu"):
        if element.name == "header":
            stated = element.get("srclang")
            continue
        texts: dict[str, Parts] = {}
        for variant in element.named("tuv"):
            language = (variant.get("xml:lang") or variant.get("lang")).strip().lower().replace("_", "-")
            texts.setdefault(language, parts_of(document, variant.first("seg")))
        yield element.line, stated, texts


def read_tmx(document: Document) -> Iterator[Pair]:
    units = _tmx_units(document)
    sample = list(itertools.islice(units, _SAMPLE))
    if not sample:
        return
    options, (line, stated, _) = document.options, sample[0]
    languages = list(dict.fromkeys(language for _, _, texts in sample for language in texts))
    if not options.source_lang and len(found := matching(stated, languages)) == 1:
        if not options.target_lang or matching(options.target_lang, languages) != found:
            options = dataclasses.replace(options, source_lang=languages[found[0]])
    if options.source_lang and options.target_lang and len(sample) == _SAMPLE:  # one may come later
        languages += [code for code in (options.source_lang, options.target_lang) if not matching(code, languages)]
    sides = [languages[i] for i in choose_sides(languages, options, f"{document.name}:{line}", LANGUAGE_FLAGS)]
    check_direction(document, sides[0], sides[1], line)
    for line, _, texts in itertools.chain(sample, units):
        if len(languages) == 2 and not options.target_lang and (others := texts.keys() - set(languages)):
            raise document.error(line, f"a third language, {min(others)!r}, appears. Choose two with {LANGUAGE_FLAGS}.")
        source, target = (texts.get(language) or _regional(texts, language, sides) for language in sides)
        yield from unit_pairs(document, source, target, line)


def _regional(texts: dict[str, Parts], language: str, sides: list[str]) -> Parts:
    """The text in the one variety of `language` that a unit has, if that is not the other side."""
    names = [name for name in texts if name not in sides]
    found = matching(language, names)
    return texts[names[found[0]]] if len(found) == 1 else []


def _wordfast_text(cell: str) -> str:
    """Without its tags, and with the characters that it gives by their code."""
    return _WORDFAST_CODE.sub(lambda code: bytes.fromhex(code[1] or "").decode("cp1252", "ignore"), cell)


def read_wordfast(document: Document) -> Iterator[Pair]:
    """A row has a date, a user and a counter, then each side's language and text. An x in the date deletes it."""
    languages = RowLanguages(document)
    for number, line in enumerate(document.lines(), 1):
        cells = line.split("\t")
        if not line.strip() or line.lstrip().startswith("%"):
            continue
        if len(cells) < 7 or not all(TAG.fullmatch(cells[k].strip()) for k in (3, 5)):
            raise document.error(number, f"expected Wordfast's seven fields, but found {shown(line)}. Repair it.")
        if "x" in cells[0].lower():
            document.skip("deleted", number)
        elif direction := languages.direction(cells[3], cells[5], number):
            source, target = map(_wordfast_text, cells[4:7:2][::direction])
            yield from document.unit(source, target, number)
