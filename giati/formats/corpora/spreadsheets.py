"""Excel workbooks as corpora, through openpyxl."""

import datetime
import io
import itertools
import warnings
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...system.encodings import Path, display_name, read_bytes
from ..records import Document, Pair, Reading
from .tables import SAMPLE, Row, table_pairs


def _text(value: Any) -> str:
    """A cell as the spreadsheet shows it, on one line."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else " ".join(str(value).replace("_x000D_", "").replace("\r", "").split("\n"))


def _rows(sheet: Any, damaged: InputError) -> Iterator[Row]:
    """A row's empty cells at the end are not stored, so each is made as wide as the widest so far."""
    sheet.reset_dimensions()  # Some programs state them wrongly.
    width = 2
    try:
        for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            width = max(width, len(cells))
            yield number, [*map(_text, cells), *[""] * (width - len(cells))]
    except Exception:  # openpyxl passes on the errors of zipfile, zlib and its XML parser.
        raise damaged from None


def read_xlsx(path: Path, reading: Reading) -> Iterator[Pair]:
    """Each visible sheet that has two columns of text is a table."""
    from openpyxl import load_workbook

    name = display_name(path)
    data = io.BytesIO(read_bytes(path))
    damaged = InputError(f"{name}: the workbook is incomplete or damaged. Save it again, as .xlsx or CSV.")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(data, read_only=True, data_only=True)
    except Exception:
        raise damaged from None
    for sheet in book.worksheets:
        document = Document(f"{name}[{sheet.title}]", iter(()), reading)
        rows = _rows(sheet, damaged)
        sample = list(itertools.islice(rows, SAMPLE))
        if sheet.sheet_state == "visible" and any(sum(map(bool, cells)) > 1 for _, cells in sample):
            width = max(len(cells) for _, cells in sample)
            sample = [(number, cells + [""] * (width - len(cells))) for number, cells in sample]
            yield from table_pairs(document, itertools.chain(sample, rows), "two filled cells")
        elif any(any(cells) for _, cells in sample):
            document.skip("a sheet that is hidden or has one column", 1)
