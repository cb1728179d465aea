"""Reads Excel workbooks as corpora. openpyxl gives the cells, and each sheet is then read as any other table is."""

import datetime
import io
import itertools
import warnings
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...system.inputs import Path, display_name, read_bytes
from ..records import CorpusFile, CorpusReading, Pair
from .table_layout import Row
from .tables import SAMPLE_ROWS, table_pairs


def read_xlsx(path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Yield the pairs of each visible sheet that has two columns or more."""
    from openpyxl import load_workbook

    name = display_name(path)
    data = io.BytesIO(read_bytes(path))
    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(data, read_only=True, data_only=True)
    except Exception:  # openpyxl passes on the errors of zipfile, zlib and its XML parser.
        raise _damaged_error(name) from None
    for sheet in book.worksheets:
        file = CorpusFile.without_text(f"{name}[{sheet.title}]", reading)
        yield from _sheet_pairs(file, _read_rows(sheet, name), is_visible=sheet.sheet_state == "visible")


def _damaged_error(name: str) -> InputError:
    return InputError(f"{name}: the workbook is incomplete or damaged. Save it again, as .xlsx or CSV.")


def _sheet_pairs(file: CorpusFile, rows: Iterator[Row], *, is_visible: bool) -> Iterator[Pair]:
    """Yield the pairs of one sheet. A sheet that has text but is no table is counted as skipped."""
    sample = list(itertools.islice(rows, SAMPLE_ROWS))
    most_filled_cells = max((sum(map(bool, cells)) for _, cells in sample), default=0)
    if is_visible and most_filled_cells > 1:
        width = max(len(cells) for _, cells in sample)
        even_sample = [(number, _pad(cells, width)) for number, cells in sample]
        yield from table_pairs(file, itertools.chain(even_sample, rows), "two filled cells")
    elif most_filled_cells:
        file.skip("a sheet that is hidden or has one column", 1)


def _read_rows(sheet: Any, workbook_name: str) -> Iterator[Row]:
    """Yield a sheet's rows. Empty cells at the end are not stored, so each is made as wide as the widest so far."""
    sheet.reset_dimensions()  # Some programs state them wrongly.
    width = 2  # A row has room for a source and a target, even if it is empty.
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            width = max(width, len(values))
            yield number, _pad(list(map(_cell_text, values)), width)
    except Exception:  # A sheet is parsed only now, so the errors of a damaged workbook come here too.
        raise _damaged_error(workbook_name) from None


def _pad(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _cell_text(value: Any) -> str:
    """Return a cell's value as the spreadsheet shows it, on one line."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    without_returns = str(value).replace("_x000D_", "").replace("\r", "")  # Excel escapes a carriage return so.
    return without_returns.replace("\n", " ")
