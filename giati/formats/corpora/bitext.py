"""Recognises the format of a *bitext*, which is one file that holds both sides of a corpus, and calls its reader.

To add a format, write a reader and give it a row in `FORMATS`. Bilingual catalogues come from their registry.
"""

import functools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...catalogues.catalogue import Catalogue
from ...catalogues.formats.registry import CATALOGUE_FORMATS
from ...system.compression import without_compression_suffix
from ..records import CorpusFile, OptionNeeded, Pair, quote_value
from ..xml_tree import xml_root
from .bilingual import read_catalogue
from .json_lines import read_json
from .links import GIZA_HEADER, read_giza, read_segments
from .pronunciations import lexicon_confidence, read_lexicon
from .string_files import is_string_file
from .tables import BARS, SEPARATOR_LINE, guess_delimiter, read_bars, read_csv, read_tsv, read_unimorph
from .translation_memory import WORDFAST_START, read_tmx, read_wordfast

# The pattern of the beginning of a corpus in JSON.
_JSON_START = r"""(?x:
    \s*
    (?: (?: \[ \s* )? \{ \s* "[^"\n]*" \s* :                        # an object, perhaps in an array
      | (?: \[ \s* ){1,2} " (?: [^"\\\n] | \\. )* " \s* , \s* "     # an array of strings, perhaps in another
    )
)"""

# How many lines are examined for a format that is recognised line by line.
_SAMPLE_LINES = 200
# The confidence that the ending of a file's name gives.
_SUFFIX_CONFIDENCE = 0.6
# The confidence that commas or semicolons give. It is lower, since sentences have them too.
_CSV_CONFIDENCE = 0.4
# They give it only if over this share of the lines look like CSV.
_MIN_CSV_SHARE = 0.7
# A file that merely lies in a folder is read only with more confidence than this.
_CONFIDENCE_IN_A_FOLDER = 0.9

# Returns how sure the beginning of a file makes us that it is in some format, from 0 to 1.
Recogniser = Callable[[CorpusFile], float]


class CorpusFormat(NamedTuple):
    """How to read one format, and how to know it."""

    read: Callable[[CorpusFile], Iterator[Pair]]
    recognise: Recogniser = lambda file: 0.0
    # The endings of its files' names.
    suffixes: tuple[str, ...] = ()
    # Whether it holds an alignment too. That changes how training runs, so it is read only when asked for by name.
    aligned: bool = False


def _starts_with(pattern: str) -> Recogniser:
    """Return a recogniser that is sure if a file's beginning matches the pattern, and otherwise rules it out."""
    return lambda file: 1.0 if re.match(pattern, file.head) else 0.0


def _share_of_lines(file: CorpusFile, test: Callable[[str], object]) -> float:
    """Return the share of a file's first lines that pass a test. Blank lines do not count."""
    lines = [line for line in file.head_lines[:_SAMPLE_LINES] if line.strip()]
    return sum(bool(test(line)) for line in lines) / max(1, len(lines))


def _bars_confidence(file: CorpusFile) -> float:
    return _share_of_lines(file, BARS.search)


def _tsv_confidence(file: CorpusFile) -> float:
    return _share_of_lines(file, lambda line: "\t" in line)


def _csv_confidence(file: CorpusFile) -> float:
    """Recognise CSV by rows of even width. The commas of plain sentences differ in that a space follows them.

    A first line such as "sep=;", which tells Excel the delimiter, settles it.
    """
    if SEPARATOR_LINE.fullmatch(file.head_lines[0]):
        return 1.0
    delimiter, even_share = guess_delimiter(file)
    if delimiter not in ",;" or even_share <= _MIN_CSV_SHARE:
        return 0.0
    before_a_field = re.compile(rf"{re.escape(delimiter)}(?: *\"|[^ ])")
    return _CSV_CONFIDENCE if _share_of_lines(file, before_a_field.search) > _MIN_CSV_SHARE else 0.0


def _corpus_format(kind: type[Catalogue]) -> CorpusFormat:
    """Describe a format of bilingual catalogues as one of corpora."""
    suffixes = (*kind.suffixes, *kind.shared_suffixes)
    return CorpusFormat(functools.partial(read_catalogue, kind), _starts_with(kind.start), suffixes)


# The formats by the names that --format takes. On a tie the earlier one wins.
FORMATS = {
    "tmx": CorpusFormat(read_tmx, _starts_with(xml_root("tmx")), (".tmx",)),
    **{kind.format_name: _corpus_format(kind) for kind in CATALOGUE_FORMATS if kind.is_bilingual},
    "wordfast": CorpusFormat(read_wordfast, _starts_with(WORDFAST_START)),
    "giza": CorpusFormat(read_giza, _starts_with(GIZA_HEADER), aligned=True),
    "jsonl": CorpusFormat(read_json, _starts_with(_JSON_START), (".jsonl", ".ndjson", ".json")),
    "bars": CorpusFormat(read_bars, _bars_confidence),
    "lexicon": CorpusFormat(read_lexicon, lexicon_confidence, (".dict",)),
    "tsv": CorpusFormat(read_tsv, _tsv_confidence, (".tsv", ".tab")),
    "csv": CorpusFormat(read_csv, _csv_confidence, (".csv",)),
    "unimorph": CorpusFormat(read_unimorph),
    "segments": CorpusFormat(read_segments, aligned=True),
}


def read_bitext(file: CorpusFile) -> Iterator[Pair]:
    """Return the pairs of a file, in the format that the user named or else in the one that it seems to have."""
    if not file.head.strip():
        return iter(())
    name = file.options.format or _recognise_format(file)
    return FORMATS[name].read(file)


def is_surely_bitext(file: CorpusFile) -> bool:
    """Tell whether a file that the user did not name, but that lies in a folder, is a corpus by its content alone."""
    confidence = max(format.recognise(file) for format in FORMATS.values() if not format.aligned)
    return confidence > _CONFIDENCE_IN_A_FOLDER and not is_string_file(file)


def _recognise_format(file: CorpusFile) -> str:
    """Return the name of a file's format. Its content decides, and its name settles what the content leaves open."""
    file_name = without_compression_suffix(file.name.lower())
    confidences = {}
    for name, format in FORMATS.items():
        by_suffix = _SUFFIX_CONFIDENCE if file_name.endswith(format.suffixes) else 0.0
        confidences[name] = max(format.recognise(file), by_suffix)
    is_misnamed_csv = file_name.endswith(".tsv") and confidences["csv"] and "\t" not in file.head
    if is_misnamed_csv:
        return "csv"
    best = max(confidences, key=confidences.__getitem__)
    if not confidences[best]:
        raise _unknown_format_error(file)
    if FORMATS[best].aligned:
        raise OptionNeeded(f"{file.name}: this file holds links too", f"Give --format {best} to train on them.")
    return best


def _unknown_format_error(file: CorpusFile) -> OptionNeeded:
    filled_lines = ((number, line) for number, line in enumerate(file.lines(), 1) if line.strip())
    number, line = next(filled_lines, (1, ""))
    return file.option_needed(
        number,
        f"expected 'source ||| target' or two fields separated by a tab, but found {quote_value(line)}",
        f"Name the format with --format ({', '.join(FORMATS)}), or give two files with --source and --target.",
    )
