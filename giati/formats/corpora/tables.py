"""Corpora with one pair to a row: fields separated by `|||` or tabs, and CSV."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...system.files import MAX_LINE
from ...text.languages import CODES, TAG
from ..records import Document, Options, Pair, shown, without_blank_end
from .languages import RowLanguages, are_titles, check_direction, choose_sides, is_metadata, language_of, matching
from .pronunciations import each_pronunciation, is_transcription

Row = tuple[int, list[str]]  # line number and cells

BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
SAMPLE = 200  # rows from which the layout is decided
_TITLE_ROWS = 10
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*')
_NOT_A_SENTENCE = re.compile(r"[-+\d.,:/ ]*|CC[- ]BY.*|CC0.*|https?://\S+")
_QUOTED = re.compile(r'(?<![^\t\n])"((?:[^"]|"")*+)"(?![^\t\n])')


def read_bars(document: Document) -> Iterator[Pair]:
    rows = ((number, BARS.split(line)) for number, line in enumerate(document.lines(), 1))
    return table_pairs(document, rows, "'source ||| target', with a space on each side of the bars", titled=False)


def read_tsv(document: Document) -> Iterator[Pair]:
    """Quotes are text, unless the file shows a spreadsheet's quoting and --format tsv was not given."""
    if document.options.format is None and _has_spreadsheet_quotes("\n".join(document.head_lines)):
        rows = _csv_rows(document, "\t")
    else:
        rows = ((number, line.split("\t")) for number, line in enumerate(document.lines(), 1))
    return table_pairs(document, rows, "a source and a target separated by a tab")


def read_csv(document: Document) -> Iterator[Pair]:
    delimiter = csv_delimiter(document)[0]
    return table_pairs(document, _csv_rows(document, delimiter), f"two or more fields separated by {delimiter!r}")


def _has_spreadsheet_quotes(text: str) -> bool:
    quoted = _QUOTED.findall(text)
    rest = _QUOTED.sub("", text)
    if not quoted or '"' in rest:
        return False
    escapes = any('""' in cell or ("\n" in cell and "\t" not in cell) for cell in quoted)
    for_commas = "," not in rest and all("," in cell for cell in quoted)
    return escapes or for_commas or not any(map(str.isalpha, rest))


def csv_delimiter(document: Document) -> tuple[str, float]:
    """The delimiter that gives rows of the most even width, and the share of rows that have that width."""
    lines = document.head_lines[:SAMPLE]
    if stated := SEPARATOR_LINE.fullmatch(lines[0]):
        return stated[1], 1.0
    shares = {}
    for delimiter in "\t;,|":
        try:
            rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
        except csv.Error:
            rows = []
        widths = Counter(len(row) for row in rows if len(row) > 1)
        shares[delimiter] = max(widths.values(), default=0) / max(1, len(rows))
    return max(shares.items(), key=lambda item: item[1])


def _csv_rows(document: Document, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    lines = (line.rstrip(" ") + "\n" for line in document.lines())
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if number > 1 or not SEPARATOR_LINE.fullmatch(document.head_lines[0]):
                yield number, [cell.replace("\n", " ") for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        remedy = "If quotes are plain text, give --format tsv" if delimiter == "\t" else "Double a quote in a field"
        raise document.error(number, f"the quotes in this row are unbalanced ({error}). {remedy}.") from None


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _is_code_column(values: Sequence[str]) -> bool:
    """Codes that the table lacks must repeat, or they could be short words."""
    if not values or not all(map(TAG.fullmatch, values)):
        return False
    return all(map(language_of, values)) or 3 * len(set(values)) <= len(values) or len(set(values)) < len(values) == 2


def _is_one_language(values: Sequence[str]) -> bool:
    return len(values) > 1 and len(set(values)) == 1 and _is_code_column(values) and values[0] in CODES


def _columns(rows: Sequence[Row], width: int) -> list[list[str]]:
    return [_filled([cells[column] for _, cells in rows if len(cells) > column]) for column in range(width)]


def _code_columns(values: Sequence[Sequence[str]]) -> list[int]:
    """The columns that give each row's languages, beside two that hold its text."""
    codes = [column for column, cells in enumerate(values) if _is_code_column(cells)]
    return codes if sum(not all(map(_NOT_A_SENTENCE.fullmatch, cells)) for cells in values) >= len(codes) + 2 else []


def table_pairs(document: Document, rows: Iterator[Row], form: str, *, titled: bool = True) -> Iterator[Pair]:
    """The pairs of any table. `form` says what a row should be."""
    sample = list(itertools.islice(rows, SAMPLE))
    header = _take_header(document, sample, titled)
    body = [row for row in sample if len(row[1]) > 1 and _filled(row[1])]
    widths = Counter(len(cells) for _, cells in body)
    width = len(header[1]) if header else max(widths, key=widths.__getitem__, default=2)
    values = _columns(body, width)
    codes = _code_columns(values)
    if not (codes or document.options.columns) and sum(map(_is_one_language, values)) == 2:
        cause = "two columns name languages, but there are not two of text. Repair the file, or give --columns."
        raise document.error(body[0][0], cause)
    sides = _choose_columns(document, header or (body[0][0] if body else 1, []), values, codes)
    rows = itertools.chain(sample, rows)
    if len(codes) == 2 and not document.options.columns:
        rows = _in_direction(document, rows, sides, codes[:: 1 if sides[0] < sides[1] else -1])
    pairs = without_blank_end(_select(document, rows, sides, width, form, header[1] if header else None))
    targets = values[sides[1]] if sides[1] < width else []
    return each_pronunciation(pairs) if 2 * sum(map(is_transcription, targets)) > len(targets) else pairs


def _in_direction(document: Document, rows: Iterable[Row], sides: tuple[int, int], codes: list[int]) -> Iterator[Row]:
    """The rows in the languages wanted, turned round if they run the other way."""
    languages = RowLanguages(document)
    source, target = sides
    for number, cells in rows:
        is_whole = len(cells) > max(*sides, *codes) and all(TAG.fullmatch(cells[k].strip()) for k in codes)
        direction = languages.direction(cells[codes[0]], cells[codes[1]], number) if is_whole else 1
        if direction < 0:
            cells[source], cells[target] = cells[target], cells[source]
        if direction:
            yield number, cells


def _select(
    document: Document, rows: Iterable[Row], sides: tuple[int, int], width: int, form: str, titles: list[str] | None
) -> Iterator[Pair]:
    source, target = sides
    needed = max(sides) + 1
    for number, cells in rows:
        if len(cells) < needed:
            if _filled(cells):
                found = f"found {len(cells)} of {needed} fields in {shown(' '.join(cells))}"
                raise document.error(number, f"expected {form}, but {found}. Repair it, or give --format.")
            cells = [""] * needed
        elif len(cells) > width and not document.options.columns and _filled(cells[width:]):
            raise document.error(
                number,
                f"{len(cells)} fields, where other rows have {width}. "
                "Remove the separator from the sentence, or choose two fields with --columns.",
            )
        if cells == titles:
            document.skip("header row", number)
        else:
            yield document.pair(cells[source].strip(" \t"), cells[target].strip(" \t"), number)


def _take_header(document: Document, sample: list[Row], titled: bool) -> Row | None:
    """Remove the header row, and any title above it, from `sample`."""
    options = document.options
    named = [column for column in options.columns or () if not column.isdecimal()]
    if options.header is False or not (titled or options.header or named):
        return None
    stated = bool(options.header or named)
    widest = max((len(_filled(cells)) for _, cells in sample), default=0)
    for position, (number, cells) in enumerate(sample[:_TITLE_ROWS]):
        filled = len(_filled(cells))
        if filled < 2 or cells[0].rstrip().endswith(":") or cells[0].startswith("# "):
            continue
        if stated or _is_header(document, cells, sample[position + 1 :]):
            for line, title in sample[:position]:
                if _filled(title):
                    document.skip("title row", line)
            document.skip("header row" if stated else "header row (--no-header keeps it)", number)
            del sample[: position + 1]
            return number, cells
        if filled == widest:
            break
    while sample and len(sample[0][1]) == 1 and sample[0][1][0].startswith("#"):
        document.skip("title row", sample.pop(0)[0])
    return None


def _is_header(document: Document, cells: list[str], below: Sequence[Row]) -> bool:
    columns = _columns(below, len(cells))
    names = _filled([cell for cell, column in zip(cells, columns, strict=True) if set(column) != {cell.strip()}])
    codes = _code_columns([[*column, *_filled([cell])] for column, cell in zip(columns, cells, strict=True)])
    if codes and all(TAG.fullmatch(cells[column].strip()) and not is_metadata(cells[column]) for column in codes):
        if all(language_of(cells[column]) or cells[column].strip() in columns[column] for column in codes):
            return False
    languages = [code for code in (document.options.source_lang, document.options.target_lang) if code]
    if len(languages) == 2 and all(matching(code, names) for code in languages):
        return True
    if are_titles(names, above_words=bool(below) and not any(" " in word for word in columns[0])):
        return True
    for cell, values in zip(cells, columns, strict=True):  # a word above a column of numbers
        if len(cells) > 2 and is_metadata(cell) and values and all(map(str.isdecimal, values)):
            return True
    return False


def _choose_columns(document: Document, header: Row, values: list[list[str]], codes: list[int]) -> tuple[int, int]:
    """`header` has no titles if the table has none."""
    line, titles = header
    width = len(values)
    if columns := document.options.columns:
        return _column(document, columns[0], titles, line), _column(document, columns[1], titles, line)
    candidates = [c for c in range(width) if c not in codes and not all(map(_NOT_A_SENTENCE.fullmatch, values[c]))]
    if titles:
        if len(candidates) < 2:  # numbers may be one side, as when they are to be spelt out
            titled = [c for c in range(width) if titles[c].strip() and not is_metadata(titles[c])]
            candidates = sorted({*candidates, *titled})
        names = [titles[column].strip() for column in candidates]
        options = Options() if len(codes) == 2 else document.options
        source, target = choose_sides(names, options, f"{document.name}:{line}", "--columns A,B")
        check_direction(document, names[source], names[target], line)
        return candidates[source], candidates[target]
    if len(candidates) < 2:
        candidates = [column for column in range(width) if values[column]]
    if len(candidates) < 2:
        return 0, 1
    if len(candidates) > 2:
        raise document.error(
            line, f"{width} fields in a row. Choose the source and the target with --columns, as in --columns 1,2."
        )
    return candidates[0], candidates[1]


def _column(document: Document, column: str, titles: Sequence[str], line: int) -> int:
    if column.isdecimal():
        return int(column) - 1
    found = [i for i, title in enumerate(titles) if title.strip().lower() == column.lower()]
    if len(found) != 1:
        raise document.error(
            line, f"--columns: no single column is titled {column!r} in {shown(titles)}. Give numbers from 1."
        )
    return found[0]
