"""The formats of a corpus in one file, and how each is recognised. A new format is one more entry."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...errors import InputError
from ...system.encodings import bare_name
from ..records import Document, Pair, shown
from ..string_catalogue import START as CATALOGUE_START
from .gettext import read_po
from .json_lines import read_json
from .links import GIZA_HEADER, read_giza, read_segments
from .pronunciations import looks_like_lexicon, read_lexicon
from .string_catalogue import read_string_catalogue
from .string_files import is_string_file
from .tables import BARS, SEPARATOR_LINE, csv_delimiter, read_bars, read_csv, read_tsv
from .translation_memory import WORDFAST_START, read_tmx, read_wordfast
from .xliff import read_qt, read_xliff

PO_START = r'(?:\s*+#[^\r\n]*+)*+\s*(?:msgid|msgctxt|domain)\s*"'


class Format(NamedTuple):
    """`recognise` says how sure the beginning of a file makes us, from 0 to 1.

    An `aligned` format changes how training runs, so it is read only when asked for by name.
    """

    read: Callable[[Document], Iterator[Pair]]
    recognise: Callable[[Document], float] = lambda document: 0.0
    suffixes: tuple[str, ...] = ()
    aligned: bool = False


def _starts(pattern: str) -> Callable[[Document], float]:
    return lambda document: float(re.match(pattern, document.head) is not None)


def xml_root(name: str) -> str:
    """The pattern of a file that starts with this element."""
    return rf"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?{name}[\s>]"


def _share(test: Callable[[str], object]) -> Callable[[Document], float]:
    def recognise(document: Document) -> float:
        lines = [line for line in document.head_lines[:200] if line.strip()]
        return sum(bool(test(line)) for line in lines) / max(1, len(lines))

    return recognise


def _looks_like_csv(document: Document) -> float:
    """Plain sentences have commas too, but theirs come before a space."""
    if SEPARATOR_LINE.fullmatch(document.head_lines[0]):
        return 1.0
    delimiter, share = csv_delimiter(document)
    tight = _share(re.compile(rf"{re.escape(delimiter)}(?: *\"|[^ ])").search)(document)
    return 0.4 if delimiter in ",;" and share > 0.7 and tight > 0.7 else 0.0


# On a tie the earlier format wins.
FORMATS = {
    "tmx": Format(read_tmx, _starts(xml_root("tmx")), (".tmx",)),
    "xliff": Format(read_xliff, _starts(xml_root("xliff")), (".xlf", ".xliff", ".sdlxliff", ".mqxliff")),
    "qt": Format(read_qt, _starts(xml_root("TS")), (".ts",)),
    "xcstrings": Format(read_string_catalogue, _starts(CATALOGUE_START), (".xcstrings",)),
    "po": Format(read_po, _starts(PO_START), (".po", ".pot")),
    "wordfast": Format(read_wordfast, _starts(WORDFAST_START)),
    "giza": Format(read_giza, _starts(GIZA_HEADER), aligned=True),
    "jsonl": Format(
        read_json,
        _starts(r'\s*(?:(?:\[\s*)?\{\s*"[^"\n]*"\s*:|(?:\[\s*){1,2}"(?:[^"\\\n]|\\.)*"\s*,\s*")'),
        (".jsonl", ".ndjson", ".json"),
    ),
    "bars": Format(read_bars, _share(BARS.search)),
    "lexicon": Format(read_lexicon, looks_like_lexicon, (".dict",)),
    "tsv": Format(read_tsv, _share(lambda line: "\t" in line.strip(" ")), (".tsv", ".tab")),
    "csv": Format(read_csv, _looks_like_csv, (".csv",)),
    "segments": Format(read_segments, aligned=True),
}


def read_bitext(document: Document) -> Iterator[Pair]:
    if not document.head.strip():
        return iter(())
    return FORMATS[document.options.format or _recognise(document)].read(document)


def surely_bitext(document: Document) -> bool:
    """For a file that was not named, but only lies in a folder."""
    scores = [entry.recognise(document) for entry in FORMATS.values() if not entry.aligned]
    return max(scores) > 0.9 and not is_string_file(document)


def _recognise(document: Document) -> str:
    """Content decides; the file's name settles what the content leaves open."""
    stem = bare_name(document.name.lower())
    scores = {
        name: max(entry.recognise(document), 0.6 if stem.endswith(entry.suffixes) else 0.0)
        for name, entry in FORMATS.items()
    }
    if stem.endswith(".tsv") and scores["csv"] and "\t" not in document.head:
        return "csv"
    name = max(scores, key=scores.__getitem__)
    if not scores[name]:
        number, line = next(((n, line) for n, line in enumerate(document.lines(), 1) if line.strip()), (1, ""))
        raise document.error(
            number,
            f"expected 'source ||| target' or two fields separated by a tab, but found {shown(line)}. "
            f"Name the format with --format ({', '.join(FORMATS)}), "
            "or give two files with --source and --target.",
        )
    if FORMATS[name].aligned:
        raise InputError(f"{document.name}: this file holds links too. Give --format {name} to train on them.")
    return name
