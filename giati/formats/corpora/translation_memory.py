"""TMX and XLIFF (1.x and 2), streamed through lxml with no entity expansion and no network."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...system.encodings import UNDECODABLE
from ...system.files import line_error
from ...text.tokenization import split_blanks
from ..records import Document, Pair
from .languages import check_direction, choose_sides, matching

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_PAIRED_CODES = ("bpt", "ept", "it", "ut")  # these hold the original's formatting, not text
_LONE_CODES = ("ph", "x")
_SAMPLE = 1000  # units from which the languages are chosen
_FLAGS = "--source-lang and --target-lang"


def _name(element: Any) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _elements(document: Document, *names: str) -> Iterator[Any]:
    """Each element with one of these names, freed once the next is asked for."""
    from lxml import etree

    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
    )
    try:
        for data in _utf8(document):
            parser.feed(data)
            _raise_fatal(document, parser)
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None and element.getparent() is not None:
                    del element.getparent()[0]
        parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(document, error.lineno or 1, error.msg) from None


def _raise_fatal(document: Document, parser: Any) -> None:
    """lxml does not raise for an undefined entity when it leaves entities alone, but stops parsing."""
    for entry in parser.feed_error_log.filter_from_fatals():
        raise _malformed(document, entry.line, entry.message)


def _malformed(document: Document, line: int, cause: str) -> InputError:
    return document.error(line, f"the XML is not well formed: {' '.join(cause.split())}. Export it again.")


def _utf8(document: Document) -> Iterator[bytes]:
    line = 1
    for position, piece in enumerate(document.pieces):
        if (bad := piece.find(UNDECODABLE)) >= 0:
            line += piece.count("\n", 0, bad)
            raise line_error(piece[max(0, bad - 20) : bad + 20], document.name, line)  # type: ignore[misc]
        line += piece.count("\n")
        yield (piece if position else piece.lstrip()).encode("utf-8", "replace")


def _text(document: Document, element: Any) -> str:
    return "" if element is None else " ".join(split_blanks("".join(_text_parts(document, element))))


def _text_parts(document: Document, element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        name = _name(child)
        if name in _LONE_CODES:
            yield " "
        elif name and name not in _PAIRED_CODES:
            yield from _text_parts(document, child)
        elif not name and hasattr(child, "name"):
            message = f"the entity {child.text} is not expanded. Write the character itself."
            raise document.error(element.sourceline, message)
        yield child.tail or ""


def _tmx_units(document: Document) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Each unit's line, the source language that the file states, and its text by language."""
    stated = ""
    for element in _elements(document, "header", "tu"):
        if _name(element) == "header":
            stated = element.get("srclang", "")
            continue
        texts: dict[str, str] = {}
        for variant in element.iterchildren("{*}tuv"):
            language = (variant.get(_XML_LANG) or variant.get("lang", "")).strip().lower().replace("_", "-")
            texts.setdefault(language, _text(document, variant.find("{*}seg")))
        yield element.sourceline, stated, texts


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
    sides = [languages[i] for i in choose_sides(languages, options, f"{document.name}:{line}", _FLAGS)]
    check_direction(document, sides[0], sides[1], line)
    for line, _, texts in itertools.chain(sample, units):
        if len(languages) == 2 and not options.target_lang and (others := texts.keys() - set(languages)):
            raise document.error(line, f"a third language, {min(others)!r}, appears. Choose two with {_FLAGS}.")
        source, target = (texts.get(language) or _regional(texts, language, sides) for language in sides)
        if source and target:
            yield document.pair(source, target, line)
        else:
            document.skip("untranslated", line)


def _regional(texts: dict[str, str], language: str, sides: list[str]) -> str:
    """The text in the one variety of `language` that a unit has, if that is not the other side."""
    names = [name for name in texts if name not in sides]
    found = matching(language, names)
    return texts[names[found[0]]] if len(found) == 1 else ""


def _inherited(element: Any, *attributes: str) -> str:
    for node in itertools.chain([element], element.iterancestors()):
        for attribute in attributes:
            if value := node.get(attribute):
                return value
    return ""


def stated_direction(document: Document, source: str, target: str) -> int:
    """1 if a file from `source` to `target` is what the flags ask for, -1 if its reverse is, else 0."""
    wanted = (document.options.source_lang, document.options.target_lang)
    directions = {1: (source, target), -1: (target, source)}
    agreement = {}
    for direction, stated in directions.items():
        tests = [bool(matching(flag, [code])) for flag, code in zip(wanted, stated, strict=True) if flag and code]
        if all(tests):
            agreement[direction] = len(tests)
    return max(agreement, key=agreement.__getitem__, default=0)


def read_xliff(document: Document) -> Iterator[Pair]:
    targets: set[str] = set()
    for unit in _elements(document, "trans-unit", "segment"):
        line, translation = unit.sourceline, unit.find("{*}target")
        languages = (_inherited(unit, "source-language", "srcLang"), _inherited(unit, "target-language", "trgLang"))
        direction = stated_direction(document, *languages)
        if direction == 1 and languages[1] and not document.options.target_lang:
            check_direction(document, *languages, line)
            targets.add(languages[1].lower())
            if len(targets) > 1:
                raise document.error(line, f"translations into {' and '.join(sorted(targets))}. Choose with {_FLAGS}.")
        texts = _text(document, unit.find("{*}source")), _text(document, translation)
        if not direction:
            document.skip(f"in other languages ({' to '.join(languages)})", line)
        elif _inherited(unit, "translate") == "no":
            document.skip("marked as not to be translated", line)
        elif not all(texts) or (translation.get("state") in ("new", "needs-translation") and texts[0] == texts[1]):
            document.skip("untranslated", line)
        else:
            source, target = texts[::direction]
            yield document.pair(source, target, line)
