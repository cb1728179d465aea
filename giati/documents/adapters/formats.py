"""The formats that are not yet in the registry of catalogues."""

from ..document import LANGUAGE_TAG, Format
from . import strings

OLD_FORMATS = (
    Format(
        "json",
        strings.read_json,
        strings.json_outline,
        (".json", ".arb"),
        r'\s*\{\s*"[^"\n]*"\s*:',
        source_language=rf'"(?:@@locale|_?locale|@@language)"\s{{0,9}}:\s{{0,9}}"{LANGUAGE_TAG}"',
    ),
)
