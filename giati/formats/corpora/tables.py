"""Reads corpora that have one pair to a row: fields separated by `|||` or by tabs, and CSV.

This module cuts a file into rows and makes pairs of them. `table_layout.py` decides which row is the header and which
columns hold the two sides.
"""

import csv
import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ...locales.tags import TAG
from ...system.lines import MAX_LINE
from ..records import CorpusFile, Pair, quote_value, without_blank_end
from .directions import ReadingDirection, RowLanguages
from .pronunciations import each_pronunciation
from .table_layout import Row, TableLayout, filled_cells, find_layout
from .variants import each_variant

# The separator `|||`, which needs a blank or an end of the line on each side.
BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
# The first line by which a CSV file tells Excel its delimiter, such as "sep=;".
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*')
# How many rows decide the layout of a table.
SAMPLE_ROWS = 200
# A whole field between tabs that is in quotes. Group 1 is what they hold.
_QUOTED_FIELD = re.compile(r'(?<![^\t\n])"((?:[^"]|"")*+)"(?![^\t\n])')


def read_bars(file: CorpusFile) -> Iterator[Pair]:
    rows = ((number, BARS.split(line)) for number, line in enumerate(file.lines(), 1))
    return table_pairs(file, rows, "'source ||| target', with a space on each side of the bars", guess_header=False)


def read_tsv(file: CorpusFile) -> Iterator[Pair]:
    """Read fields between tabs. Quotes are text, unless they look like a spreadsheet's and --format was not given."""
    if file.options.format is None and _has_spreadsheet_quotes("\n".join(file.head_lines)):
        rows = _csv_rows(file, "\t")
    else:
        rows = ((number, line.split("\t")) for number, line in enumerate(file.lines(), 1))
    return table_pairs(file, rows, "a source and a target separated by a tab")


def read_unimorph(file: CorpusFile) -> Iterator[Pair]:
    """Read a word, its target and its tags between tabs, whatever they look like."""
    if not file.options.columns:
        file.options = dataclasses.replace(file.options, columns=("1", "2", "3"))
    return read_tsv(file)


def read_csv(file: CorpusFile) -> Iterator[Pair]:
    delimiter, _ = guess_delimiter(file)
    return table_pairs(file, _csv_rows(file, delimiter), f"two or more fields separated by {delimiter!r}")


def _has_spreadsheet_quotes(text: str) -> bool:
    """Tell whether quotes in tab-separated text stand only round whole fields, and for a spreadsheet's reasons.

    A spreadsheet quotes the fields that hold a quote or a line break, or those that hold a comma, or all text. Other
    quotes belong to the sentences, as in reported speech.
    """
    quoted = _QUOTED_FIELD.findall(text)
    unquoted = _QUOTED_FIELD.sub("", text)
    if not quoted or '"' in unquoted:
        return False
    protects_quotes_or_breaks = any('""' in field or ("\n" in field and "\t" not in field) for field in quoted)
    protects_commas = "," not in unquoted and all("," in field for field in quoted)
    quotes_all_text = not any(map(str.isalpha, unquoted))
    return protects_quotes_or_breaks or protects_commas or quotes_all_text


def guess_delimiter(file: CorpusFile) -> tuple[str, float]:
    """Return the delimiter that gives rows of the most even width, and the share of rows that have that width."""
    lines = file.head_lines[:SAMPLE_ROWS]
    stated = SEPARATOR_LINE.fullmatch(lines[0])
    if stated:
        return stated[1], 1.0
    shares = {delimiter: _share_of_even_rows(lines, delimiter) for delimiter in "\t;,|"}
    best = max(shares, key=shares.__getitem__)
    return best, shares[best]


def _share_of_even_rows(lines: list[str], delimiter: str) -> float:
    """Return the share of the rows that have the commonest width of two fields or more."""
    try:
        rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
    except csv.Error:
        return 0.0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.values(), default=0) / max(1, len(rows))


def _csv_rows(file: CorpusFile, delimiter: str) -> Iterator[Row]:
    """Yield the rows of a file in which fields may be quoted, each with the line on which it starts."""
    # The module's own limit would refuse a field that giati accepts as a line.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    lines = (line.rstrip(" ") + "\n" for line in file.lines())
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            states_the_delimiter = number == 1 and SEPARATOR_LINE.fullmatch(file.head_lines[0])
            if not states_the_delimiter:
                yield number, [cell.replace("\n", " ") for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"the quotes in this row are unbalanced ({error})"
        if delimiter == "\t":
            raise file.option_needed(number, cause, "If quotes are plain text, give --format tsv.") from None
        raise file.error(number, f"{cause}. Write a quote inside a field as two quotes.") from None


def table_pairs(file: CorpusFile, rows: Iterator[Row], row_form: str, *, guess_header: bool = True) -> Iterator[Pair]:
    """Return the pairs of any table.

    `row_form` describes a good row, for errors. Without `guess_header`, it has a header only if the user says so.
    """
    if file.options.has_notes:
        rows = (row for row in rows if not _is_comment(row))
    sample = list(itertools.islice(rows, SAMPLE_ROWS))
    layout, first_rows = find_layout(file, sample, guess_header=guess_header)
    rows = itertools.chain(first_rows, rows)
    if layout.language_columns:
        rows = _in_wanted_direction(file, rows, layout, layout.language_columns)
    pairs = without_blank_end(_row_pairs(file, rows, layout, row_form))
    if layout.has_transcriptions:
        return each_pronunciation(pairs)
    return pairs if file.options.has_notes else each_variant(pairs)


def _is_comment(row: Row) -> bool:
    """Tell whether a row is a comment. One that starts with a hashtag and has its translation is none."""
    _, cells = row
    filled = filled_cells(cells)
    if not filled or not filled[0].startswith("#"):
        return False
    return len(filled) == 1 or filled[0].startswith("# ")


def _in_wanted_direction(
    file: CorpusFile, rows: Iterable[Row], layout: TableLayout, language_columns: tuple[int, int]
) -> Iterator[Row]:
    """Yield the rows that name the wanted languages, with their sentences swapped if they run the other way.

    A row that lacks its two codes is passed on as it is.
    """
    languages = RowLanguages(file)
    source_language, target_language = language_columns
    last_column = max(layout.source, layout.target, *language_columns)
    for number, cells in rows:
        if len(cells) > last_column and all(TAG.fullmatch(cells[column].strip()) for column in language_columns):
            direction = languages.direction(cells[source_language], cells[target_language], number)
            if direction is None:
                continue
            if direction is ReadingDirection.REVERSE:
                cells[layout.source], cells[layout.target] = cells[layout.target], cells[layout.source]
        yield number, cells


def _row_pairs(file: CorpusFile, rows: Iterable[Row], layout: TableLayout, row_form: str) -> Iterator[Pair]:
    """Yield the pair of each row, and refuse one that has too few fields or too many. A blank row is an empty pair."""
    needed = max(layout.source, layout.target, layout.tags or 0) + 1
    allows_more_fields = file.options.columns or file.options.has_notes
    for number, cells in rows:
        if layout.tags is not None and not filled_cells(cells):  # UniMorph has a blank line after each lemma.
            continue
        if len(cells) < needed:
            if filled_cells(cells):
                cause = (
                    f"expected {row_form}, but found {len(cells)} of {needed} fields in {quote_value(' '.join(cells))}"
                )
                repair = "Repair it" if file.options.format else "Repair it, or name the file's format with --format"
                remedy = f"{repair}. In training, --skip-bad passes over such rows."
                file.bad_row(file.option_needed(number, cause, remedy), number, " ".join(cells))
                continue
            cells = [""] * needed
        elif len(cells) > layout.width and not allows_more_fields and filled_cells(cells[layout.width :]):
            cause = f"{len(cells)} fields, where other rows have {layout.width}"
            remedy = "Remove the separator from the sentence, or choose two fields with --columns."
            file.bad_row(file.option_needed(number, cause, remedy), number, " ".join(cells))
            continue
        if cells == layout.titles:  # Files that were joined repeat their header.
            file.skip("header row", number)
        else:
            pair = file.pair(cells[layout.source].strip(" \t"), cells[layout.target].strip(" \t"), number)
            yield pair if layout.tags is None else pair._replace(tags=" ".join(cells[layout.tags].split()))
