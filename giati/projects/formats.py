"""Every format that can be translated, catalogues and prose alike, and telling which one a file has."""

import re

from ..catalogues.formats.registry import CATALOGUE_FORMATS
from ..catalogues.translating import document_format
from ..documents.prose import PROSE_FORMATS
from ..system.compression import without_compression_suffix

# A format is told by this many characters at the start of a file.
_HEAD_LENGTH = 1 << 16

# The formats by their names. If two claim a file, the earlier one wins.
FORMATS = {format.name: format for format in (*map(document_format, CATALOGUE_FORMATS), *PROSE_FORMATS)}


def format_named(file_name: str) -> str | None:
    """Return the name of the format that a file's name says it has."""
    plain_name = without_compression_suffix(file_name).lower()
    return next((format.name for format in FORMATS.values() if plain_name.endswith(format.suffixes)), None)


def format_shown(text: str) -> str | None:
    """Return the name of the format that a file's text shows it to have."""
    head = text[:_HEAD_LENGTH].lstrip("\ufeff")
    return next((format.name for format in FORMATS.values() if re.match(format.start, head)), None)
