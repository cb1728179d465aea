"""The formats that are not yet in the registry of catalogues."""

from ...formats.corpora.bitext import xml_root
from ..document import EQUALS_LANGUAGE_TAG, LANGUAGE_TAG, Format, encode_with_references
from . import qt, strings, xliff

OLD_FORMATS = (
    Format(
        "xliff",
        xliff.read,
        xliff.outline,
        (".xlf", ".xliff", ".sdlxliff", ".mqxliff"),
        xml_root("xliff"),
        encode_with_references,
        rf"\s(?:source-language|srcLang){EQUALS_LANGUAGE_TAG}",
        rf"\s(?:target-language|trgLang){EQUALS_LANGUAGE_TAG}",
    ),
    # TypeScript has its suffix too.
    Format(
        "qt",
        qt.read,
        qt.outline,
        (),
        xml_root("TS"),
        encode_with_references,
        rf"\ssourcelanguage{EQUALS_LANGUAGE_TAG}",
        rf"<TS[^>]*\slanguage{EQUALS_LANGUAGE_TAG}",
    ),
    Format(
        "json",
        strings.read_json,
        strings.json_outline,
        (".json", ".arb"),
        r'\s*\{\s*"[^"\n]*"\s*:',
        source_language=rf'"(?:@@locale|_?locale|@@language)"\s{{0,9}}:\s{{0,9}}"{LANGUAGE_TAG}"',
    ),
)
