"""Decides from a table's first rows whether it has a header, and which columns hold the source and the target.

Beside those two, a table may have columns of ids, dates or licences. It may also have *code columns*, which give each
row's languages, as in `en, Hello, fr, Bonjour`.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...locales.tags import CODES, TAG
from ...text.letters import has_single_words
from ..records import CorpusFile, CorpusOptions, quote_value
from .directions import check_direction
from .languages import are_titles, choose_sides, find_language, is_bare_code, is_metadata, language_of, names_a_side
from .pronunciations import is_transcription
from .tag_column import WordColumns, find_word_columns, is_header_with_tags

# The number of the line on which a row starts, and its cells.
Row = tuple[int, list[str]]

# The header is looked for in so many rows, since a caption or notes may stand above it.
_MAX_HEADER_POSITION = 10
# A number, a date, a licence or an address.
_NOT_A_SENTENCE = re.compile(r"[-+\d.,:/ ]*|CC[- ]BY.*|CC0.*|https?://\S+")
# Codes that giati does not know could be short words, unless each occurs so often on average.
_MIN_USES_OF_UNKNOWN_CODE = 3
# A word list holds running text if over this share of its first rows are copies of others.
_MIN_SHARE_OF_COPIES = 0.05


class TableLayout(NamedTuple):
    """What the columns of a table hold. They count from 0."""

    source: int
    target: int
    # How many cells a row has.
    width: int
    # The cells of the header, if there is one.
    titles: list[str] | None
    # The code columns of the source and of the target, if they decide which rows are read.
    language_columns: tuple[int, int] | None
    # Whether most targets are pronunciations such as /ɹiːd/.
    has_transcriptions: bool
    # The column of a word list's tags, if it has one.
    tags: int | None = None


def filled_cells(cells: Sequence[str]) -> list[str]:
    """Return the cells that are not blank, without the blanks round them."""
    return [cell.strip() for cell in cells if cell.strip()]


def find_layout(file: CorpusFile, sample: list[Row], *, guess_header: bool) -> tuple[TableLayout, list[Row]]:
    """Return the layout of a table, and those rows of the `sample` that come after any header.

    Without `guess_header`, it has a header only if the user says so.
    """
    header, rows = _split_off_header(file, sample, guess_header)
    data_rows = [(number, cells) for number, cells in rows if len(cells) > 1 and filled_cells(cells)]
    first_data_line = data_rows[0][0] if data_rows else 1
    if header:
        line, titles = header
        width = len(titles)
    else:
        line = first_data_line
        titles = []
        widths = Counter(len(cells) for _, cells in data_rows)
        width = max(widths, key=widths.__getitem__, default=2)
    columns = _column_values(data_rows, width)
    code_columns = _find_code_columns(columns)

    language_columns = None
    tags = None
    if file.options.columns:
        source, target, *others = (_find_named_column(file, name, titles, line) for name in file.options.columns)
        tags = others[0] if others else None
    elif word_columns := _columns_of_word_list(file, titles, columns):
        source, target, tags = word_columns
    else:
        if not code_columns:
            _check_no_stray_codes(file, columns, first_data_line)
        source, target = _guess_sides(file, line, titles, columns, code_columns)
        language_columns = _order_code_columns(code_columns, source, target)
    targets = columns[target] if target < width else []
    has_transcriptions = sum(map(is_transcription, targets)) > len(targets) / 2
    return TableLayout(source, target, width, titles or None, language_columns, has_transcriptions, tags), rows


def _columns_of_word_list(
    file: CorpusFile, titles: Sequence[str], columns: Sequence[Sequence[str]]
) -> WordColumns | None:
    """Return the columns of the words, their targets and their tags, or None if the table has no tags.

    A glossary's third column holds notes, and so does that of any table whose header names languages.
    """
    if file.options.has_notes or not all(map(_has_sentences, columns[:2])):
        return None
    if any(language_of(title.strip()) for title in titles[:2]):
        return None
    return find_word_columns(titles, columns)


def _column_values(rows: Sequence[Row], width: int) -> list[list[str]]:
    """Return the filled cells of each of the first `width` columns."""
    columns = []
    for column in range(width):
        columns.append(filled_cells([cells[column] for _, cells in rows if len(cells) > column]))
    return columns


def _has_sentences(values: Sequence[str]) -> bool:
    return not all(map(_NOT_A_SENTENCE.fullmatch, values))


def _looks_like_codes(values: Sequence[str]) -> bool:
    """Tell whether all the values of a column are the tags of languages.

    Well-known codes are enough. Unknown ones must repeat, as the words of a word list would not.
    """
    if not values or not all(map(TAG.fullmatch, values)):
        return False
    if all(map(language_of, values)):
        return True
    distinct = len(set(values))
    is_one_code_twice = len(values) == 2 and distinct == 1
    return len(values) >= _MIN_USES_OF_UNKNOWN_CODE * distinct or is_one_code_twice


def _find_code_columns(columns: Sequence[Sequence[str]]) -> list[int]:
    """Return the indices of the code columns. There are none unless two other columns hold text."""
    code_columns = [index for index, values in enumerate(columns) if _looks_like_codes(values)]
    other_text_columns = sum(map(_has_sentences, columns)) - len(code_columns)
    return code_columns if other_text_columns >= 2 else []


def _order_code_columns(code_columns: list[int], source: int, target: int) -> tuple[int, int] | None:
    """Return the source's code column and the target's, if there are two. They stand in the order of their texts."""
    if len(code_columns) != 2:
        return None
    first, second = code_columns
    return (first, second) if source < target else (second, first)


def _check_no_stray_codes(file: CorpusFile, columns: Sequence[Sequence[str]], line: int) -> None:
    """Refuse a table without two columns of text in which two columns each repeat one language's code.

    The codes would otherwise be learnt as if they were sentences.
    """

    def repeats_one_code(values: Sequence[str]) -> bool:
        return len(values) > 1 and len(set(values)) == 1 and _looks_like_codes(values) and values[0] in CODES

    if sum(map(repeats_one_code, columns)) == 2:
        cause = "two columns name languages, but there are not two of text"
        raise file.option_needed(line, cause, "Repair the file, or give --columns.")


def _split_off_header(file: CorpusFile, sample: list[Row], guess_header: bool) -> tuple[Row | None, list[Row]]:
    """Return the header, if there is one, and the rows of data. Count the header and any rows above it as skipped."""
    options = file.options
    has_named_columns = any(not column.isdecimal() for column in options.columns or ())
    is_stated = bool(options.header) or has_named_columns
    if options.header is False or not (is_stated or guess_header):
        return None, sample
    position = _find_header(file, sample, is_stated)
    if position is None:
        return None, _without_leading_comments(file, sample)
    for number, cells in sample[:position]:
        if filled_cells(cells):
            file.skip("title row", number)
    header_line, _ = sample[position]
    file.skip("header row" if is_stated else "header row (--no-header keeps it)", header_line)
    return sample[position], sample[position + 1 :]


def _without_leading_comments(file: CorpusFile, rows: list[Row]) -> list[Row]:
    for position, (number, cells) in enumerate(rows):
        is_comment = len(cells) == 1 and cells[0].startswith("#")
        if not is_comment:
            return rows[position:]
        file.skip("title row", number)
    return []


def _find_header(file: CorpusFile, sample: list[Row], is_stated: bool) -> int | None:
    """Return the index of the header in the sample, or None. If the user stated that there is one, any row will do.

    Captions are passed over. So is a row that is no header and has fewer cells filled than the fullest, as a note has.
    """
    most_filled = max((len(filled_cells(cells)) for _, cells in sample), default=0)
    for position, (_, cells) in enumerate(sample[:_MAX_HEADER_POSITION]):
        filled = len(filled_cells(cells))
        is_caption = filled < 2 or cells[0].rstrip().endswith(":") or cells[0].startswith("# ")
        if is_caption:
            continue
        if is_stated or _is_header(file, cells, sample[position + 1 :]):
            return position
        if filled == most_filled:  # The data has begun.
            break
    return None


def _is_header(file: CorpusFile, cells: list[str], below: Sequence[Row]) -> bool:
    """Tell whether a row has the titles of the rows `below` it.

    It has if it names both the user's languages, if its cells read as the names of two sides, or if a wider table has a
    word such as "id" above a column of numbers.
    """
    columns = _column_values(below, len(cells))
    if is_header_with_tags(cells, columns) and not file.options.has_notes:
        return True
    if _has_codes_as_data(cells, columns):
        return False
    # A cell is no title if its column only repeats it.
    titles = filled_cells([cell for cell, values in zip(cells, columns, strict=True) if set(values) != {cell.strip()}])
    wanted = file.options.languages
    if len(wanted) == 2 and all(find_language(language, titles) for language in wanted):
        return True
    is_word_list = bool(below) and not any(" " in value for value in columns[0])
    if is_word_list and _are_tokens_of_a_text(cells, below):
        return False
    if are_titles(titles, above_words=is_word_list):
        return True
    return len(cells) > 2 and any(map(_is_title_of_numbers, cells, columns))


def _are_tokens_of_a_text(cells: list[str], below: Sequence[Row]) -> bool:
    """Tell whether cells such as "de" and "da" are short words of a running text, and not the codes of languages.

    They are if many rows below are copies of others, as only those of a running text are.
    """
    rows = [tuple(row) for _, row in below if filled_cells(row)]
    copies = len(rows) - len(set(rows))
    return copies > _MIN_SHARE_OF_COPIES * len(rows) and all(map(is_bare_code, filled_cells(cells)))


def _is_title_of_numbers(cell: str, values: list[str]) -> bool:
    """Tell whether a cell is a word such as "id" above a column of whole numbers."""
    return is_metadata(cell) and bool(values) and all(map(str.isdecimal, values))


def _has_codes_as_data(cells: list[str], columns: list[list[str]]) -> bool:
    """Tell whether the languages that a row names belong to code columns, so that they are no titles.

    In `en, Hello, fr, Bonjour` they do. A cell of such a column is a title if it is no tag, is a word such as "id", or
    is an unknown code that the rows below never have.
    """
    with_this_row = [[*values, *filled_cells([cell])] for values, cell in zip(columns, cells, strict=True)]
    code_columns = _find_code_columns(with_this_row)
    for column in code_columns:
        cell = cells[column]
        if not TAG.fullmatch(cell.strip()) or is_metadata(cell):
            return False
        if not language_of(cell) and cell.strip() not in columns[column]:
            return False
    return bool(code_columns)


def _find_named_column(file: CorpusFile, name: str, titles: Sequence[str], line: int) -> int:
    """Return the index of the column that one half of --columns names, by its number from 1 or by its title."""
    if name.isdecimal():
        return int(name) - 1
    indices = [index for index, title in enumerate(titles) if title.strip().lower() == name.lower()]
    if len(indices) != 1:
        raise file.error(
            line, f"--columns: no single column is titled {name!r} in {quote_value(titles)}. Give numbers from 1."
        )
    return indices[0]


def _guess_sides(
    file: CorpusFile, line: int, titles: list[str], columns: list[list[str]], code_columns: list[int]
) -> tuple[int, int]:
    """Return the source's column and the target's: by the titles if there are any, and else the two that hold text.

    If fewer than two hold text, any filled columns count, since numbers may be a side. If fewer than two are filled,
    the first two are taken.
    """
    candidates = [index for index, values in enumerate(columns) if index not in code_columns and _has_sentences(values)]
    if titles:
        return _choose_by_titles(file, line, titles, candidates, rows_name_languages=len(code_columns) == 2)
    # A glossary's term may be translated by a number, which must not make its note the target.
    starts_with_a_term = file.options.has_notes and candidates[:1] == [0] and not code_columns
    if len(candidates) < 2 or starts_with_a_term:
        candidates = [index for index, values in enumerate(columns) if values]
    if len(candidates) < 2:
        return 0, 1
    if len(candidates) > 2 and not file.options.has_notes:
        remedy = "Choose the source and the target with --columns, as in --columns 1,2."
        if has_single_words(columns[candidates[0]]):
            remedy += " For a word list with tags, name their column third."
        raise file.option_needed(line, f"{len(columns)} fields in a row", remedy)
    return candidates[0], candidates[1]


def _without_titles_of_notes(titles: list[str]) -> list[str]:
    """Return a glossary's first two titles, unless a later one names a language or a side, as "translation" does."""
    return titles if any(map(names_a_side, titles[2:])) else titles[:2]


def _choose_by_titles(
    file: CorpusFile, line: int, titles: list[str], candidates: list[int], *, rows_name_languages: bool
) -> tuple[int, int]:
    """Return the source's column and the target's among the `candidates`, which are the columns that hold text."""
    if len(candidates) < 2:  # Numbers may be one side, as when they are to be spelt out.
        titled = [index for index, title in enumerate(titles) if title.strip() and not is_metadata(title)]
        candidates = sorted({*candidates, *titled})
    candidate_titles = [titles[index].strip() for index in candidates]
    # Where each row names its languages, the user's languages choose rows, and not columns.
    options = CorpusOptions() if rows_name_languages else file.options
    if file.options.has_notes:
        candidate_titles = _without_titles_of_notes(candidate_titles)
    source, target = choose_sides(candidate_titles, options, file.place(line), "--columns A,B")
    check_direction(file, candidate_titles[source], candidate_titles[target], line)
    return candidates[source], candidates[target]
