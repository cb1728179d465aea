"""Apple's platform, which reads .strings, .stringsdict and .xcstrings files, and what those formats have in common.

A *bundle* is an application or a framework with its resources. It has a folder for each language, such as de.lproj.
There a .strings file and a .stringsdict file of the same name form one *table*. If both have a key, the .stringsdict
file's entry is shown.
"""

import os
from collections.abc import Mapping

import regex

from ...documents.units import FileText
from ...locales.plurals import plural_categories
from ...system.encodings import read_text
from .. import dialects
from ..platforms import Fallback, Platform
from ..plurals import by_category

# Where Apple publishes the code with which a bundle finds its strings.
_BUNDLE_SOURCES = "https://github.com/apple/swift-corelibs-foundation, CoreFoundation/PlugIn.subproj"
# The plural forms that may be empty on purpose. Any other that is empty was left over from Xcode's template.
_MAY_BE_EMPTY = ("zero", "one", "other")
# The two ends of a span with attributes, which the system acts on, as in ^[%lld note](inflect: true).
_SPAN_ENDS = r"""(?x:
    \^\[
  | \]\( \s*+ \w++ \s*+ : \s [^()]*+ \)     # The address of a link has no blank after its colon.
)"""
_DIALECT = dialects.APPLE._replace(placeholders=regex.compile(f"{_SPAN_ENDS}|{dialects.APPLE_PLACEHOLDER}"))

APPLE = Platform(
    "Apple",
    references=(
        f"{_BUNDLE_SOURCES}/CFBundle_Locale.c",
        f"{_BUNDLE_SOURCES}/CFBundle_Resources.c",
        f"{_BUNDLE_SOURCES}/CFBundle_Strings.c",
        "https://developer.apple.com/documentation/xcode/localizing-strings-that-contain-plurals",
        "https://developer.apple.com/library/archive/documentation/MacOSX/Conceptual/BPInternational/"
        "StringsdictFileFormat/StringsdictFileFormat.html",
    ),
    keys_are_source=True,
    # A bundle reads each file from one folder: the user's language's, else Base.lproj, else the next language's. So a
    # key that the file in pt-PT.lproj lacks is not looked for in pt.lproj.
    fallback=Fallback.NONE,
    falls_back_by_file=True,
    shows_missing_keys=True,
    falls_back_to_other=True,
    dialect=_DIALECT,
    # That Xcode compiles a string in the state needs_review could not be checked, and is the safe assumption.
    shows_drafts=True,
)


def categories_wanted(source: Mapping[str, str], present: Mapping[str, str], language: str | None) -> dict[str, str]:
    """Return the categories that a plural's translation needs, each with the category of `source` that it translates.

    `source` and `present` are the texts, by category, of the source and of the translation so far. Apple's systems
    ignore a category that the language does not have, except "zero", which they use for 0 in any language. A new
    translation gets that one if the source has it, and a person's translation may do without.
    """
    models = {category: text for category, text in source.items() if text or category in _MAY_BE_EMPTY}
    wanted = by_category(models, language)
    if "other" in source:
        wanted |= {category: "other" for category in present if category not in wanted}
    return {category: model for category, model in wanted.items() if _is_needed(category, present, language)}


def _is_needed(category: str, present: Mapping[str, str], language: str | None) -> bool:
    """Tell whether a translation is to have a category. In a language whose rules are not known, it may need any."""
    categories = plural_categories(language)
    if not categories or category in ("other", *categories) or present.get(category):
        return True
    return category == "zero" and ("zero" in present or not present)


def file_of_same_table(file: FileText, suffix: str) -> FileText | None:
    """Return the file beside another that has the same name and this ending, or None if there is none.

    Raise InputError if it cannot be read.
    """
    if not file.path:
        return None
    path = os.path.splitext(file.path)[0] + suffix
    if not os.path.isfile(path):
        return None
    return FileText(path, "".join(read_text(path)).lstrip("\ufeff"))
