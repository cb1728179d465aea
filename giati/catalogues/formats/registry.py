"""The formats of catalogues. A new format is one more line here."""

from ..catalogue import Catalogue
from .android import AndroidCatalogue
from .apple_strings import AppleStringsCatalogue
from .fluent import FluentCatalogue
from .json import JsonCatalogue
from .po import PoCatalogue
from .properties import PropertiesCatalogue
from .qt import QtCatalogue
from .resx import ResxCatalogue
from .stringsdict import StringsdictCatalogue
from .xcstrings import XcodeCatalogue
from .xliff import XliffCatalogue
from .yaml import YamlCatalogue

# If two formats claim a file, the earlier one wins.
CATALOGUE_FORMATS: tuple[type[Catalogue], ...] = (
    # Formats that hold the source beside each translation
    PoCatalogue,
    XliffCatalogue,
    QtCatalogue,
    XcodeCatalogue,
    # Formats of one language
    JsonCatalogue,
    AndroidCatalogue,
    PropertiesCatalogue,
    AppleStringsCatalogue,
    # Further formats of one language
    ResxCatalogue,
    StringsdictCatalogue,
    YamlCatalogue,
    FluentCatalogue,
)


def fallback_encoding(name: str) -> str | None:
    """Return the encoding of a file with this name if it is not UTF-8, where its format has such a rule."""
    kinds = (kind for kind in CATALOGUE_FORMATS if name.lower().endswith(kind.suffixes))
    return next((kind.fallback_encoding for kind in kinds), None)
