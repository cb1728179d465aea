"""Plurals that have a key for each form, as trees of strings in JSON and YAML write them.

The keys of one plural share a *stem*, and each ends in the name of its form. A plural's *bare key* is the stem alone.
i18next shows the text of that key for any form that has none of its own.
"""

import enum
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..locales.plurals import all_plural_categories
from ..locales.tags import language_code
from .entry import ONLY_FORM, Forms, Key, Shape
from .plurals import CATEGORIES, NumberedForms, by_category, by_language, in_usual_order


class KeyStyle(enum.Enum):
    """How the keys of a plural are written."""

    NESTED = enum.auto()  # note: {one: …, other: …}, as in Rails and go-i18n
    SUFFIX = enum.auto()  # note_one and note_other, as in i18next
    ORDINAL = enum.auto()  # lap_ordinal_one and lap_ordinal_other
    VERSION_3 = enum.auto()  # note and note_plural, or note_0, note_1 and note_2, as in version 3 of i18next's JSON


# The styles whose forms are categories, by what stands between the stem and the category.
_STYLE_OF_SEPARATOR = {".": KeyStyle.NESTED, "_": KeyStyle.SUFFIX, "_ordinal_": KeyStyle.ORDINAL}
_SEPARATORS = {style: separator for separator, style in _STYLE_OF_SEPARATOR.items()} | {KeyStyle.VERSION_3: "_"}
# The forms of version 3 in a language that has two, and in any other.
TWO_FORMS = (ONLY_FORM, "plural")
_NUMBERED_FORMS = ("0", "1", "2", "3", "4", "5")
# From the `sets` of PluralResolver in i18next 21. Its other languages have two forms.
_VERSION_3_FORMS = by_language(
    {
        "ay bo cgg fa ht id ja jbo ka km ko ky lo ms sah su th tt ug vi wo zh": NumberedForms(1),
        "be bs cnr cs csb dz hr lt lv pl ro ru sk sr uk": NumberedForms(3),
        "mnk": NumberedForms(3, singular=1),
        "cy gd he kw mt": NumberedForms(4),
        "sl": NumberedForms(4, singular=1),
        "ga": NumberedForms(5),
        "ar": NumberedForms(6, singular=1),
    }
)
# The end of a name that may be a plural form's.
_FORM_ENDING = re.compile(
    rf"""
    (?: (?P<separator> _ordinal_ | _ | \. | ^ ) (?P<category> {"|".join(CATEGORIES)} )
      | _ (?P<numbered> plural | [0-5] )
    ) \Z
    """,
    re.VERBOSE,
)
# A placeholder for a count: {{count}}, %{count}, {{.PluralCount}}, {n} or %d.
_COUNT = re.compile(r"\{ [\s.$]* (?: \w*count | n ) \b | %l*[du]", re.VERBOSE | re.IGNORECASE)


class PluralKeys(NamedTuple):
    """The keys that the forms of one plural have, or would have."""

    style: KeyStyle
    # The key of the mapping that holds them.
    parent: Key
    # What their names begin with. It is "" if the mapping itself is the plural.
    stem: str

    @property
    def shape(self) -> Shape:
        return Shape.ORDINAL if self.style is KeyStyle.ORDINAL else Shape.PLURAL

    @property
    def bare_key(self) -> Key:
        return (*self.parent, self.stem) if self.stem else self.parent

    @property
    def main_key(self) -> Key:
        """The key that stands for the whole plural. It is the same in every language."""
        return self.key_of(ONLY_FORM if self.style is KeyStyle.VERSION_3 else "other")

    @property
    def possible_forms(self) -> tuple[str, ...]:
        """The names of the forms that any language may have, in order."""
        return (*TWO_FORMS, *_NUMBERED_FORMS) if self.style is KeyStyle.VERSION_3 else CATEGORIES

    def ending_of(self, form: str) -> str:
        """Return how the name of a form ends, whether the keys that lead to it are nested or dotted."""
        if self.style is KeyStyle.NESTED or form == ONLY_FORM:
            return form
        return _SEPARATORS[self.style] + form

    def key_of(self, form: str) -> Key:
        if form == ONLY_FORM:
            return self.bare_key
        if not self.stem:
            return (*self.parent, form)
        return (*self.parent, self.stem + _SEPARATORS[self.style] + form)


def split_form(key: Key) -> tuple[PluralKeys, str] | None:
    """Return the plural that a key would belong to and its form, if it ends as the key of a form does."""
    name = key[-1] if key else None
    ending = _FORM_ENDING.search(name) if isinstance(name, str) else None
    if not ending:
        return None
    stem = ending.string[: ending.start()]
    if ending["separator"] == "":
        return PluralKeys(KeyStyle.NESTED, key[:-1], ""), ending["category"]
    if not stem:
        return None
    if ending["numbered"]:
        return PluralKeys(KeyStyle.VERSION_3, key[:-1], stem), ending["numbered"]
    return PluralKeys(_STYLE_OF_SEPARATOR[ending["separator"]], key[:-1], stem), ending["category"]


def find_plurals(texts: Mapping[Key, str], *, is_i18next: bool = False) -> Iterator[tuple[PluralKeys, list[str]]]:
    """Yield each plural among a file's strings, with the names of the forms that it has.

    Keys such as "step_two" and "step_other" are no plural by themselves, so the texts and the set of forms decide.
    """
    candidates: dict[PluralKeys, dict[str, str]] = defaultdict(dict)
    for key, text in texts.items():
        split = split_form(key)
        if split:
            plural, form = split
            candidates[plural][form] = text or plural.stem  # Where a text is empty, the key may be the text.
    with_categories = {plural: forms for plural, forms in candidates.items() if _is_plural(plural.style, forms)}
    yield from ((plural, list(forms)) for plural, forms in with_categories.items())
    # One file is in one version of i18next's format.
    if any(plural.style is KeyStyle.SUFFIX for plural in with_categories):
        return
    for plural, forms in candidates.items():
        if plural.style is KeyStyle.VERSION_3:
            if plural.bare_key in texts:
                forms[ONLY_FORM] = texts[plural.bare_key]
            if _is_version_3_plural(forms, is_i18next):
                yield plural, list(forms)


def _is_plural(style: KeyStyle, forms: Forms) -> bool:
    """Tell whether texts whose keys end in categories are the forms of a plural."""
    if "other" not in forms:
        return False
    if style is KeyStyle.ORDINAL or _COUNT.search(forms["other"]):
        return True
    # "One, two, other" is more often a list of choices.
    return "one" in forms and ("two" not in forms or "few" in forms)


def _is_version_3_plural(forms: Forms, is_i18next: bool) -> bool:
    has_count = any(re.search(r"\{\{\s*count\b", text) for text in forms.values())
    if set(TWO_FORMS) <= forms.keys():
        return has_count or is_i18next
    return has_count and "0" in forms


def category_forms(style: KeyStyle, source: Forms, language: str | None) -> dict[str, str]:
    """Return the forms that a language needs for a plural, each with the form of the `source` that it translates."""
    is_ordinal = style is KeyStyle.ORDINAL
    categories = set(all_plural_categories(language, ordinal=is_ordinal))
    sources = {form: form for form in source} if is_ordinal else by_category(source, language)
    if style is KeyStyle.NESTED or not categories:
        return sources
    # i18next has no form to fall back on, so it needs even the rare ones. It takes "zero" for 0 in any language.
    if "zero" in source and not is_ordinal:
        categories.add("zero")
    return {category: sources.get(category, "other") for category in in_usual_order(categories)}


def version_3_forms(source: Forms, language: str | None, *, only_two: bool = False) -> dict[str, str]:
    """Return the same for version 3 of i18next's JSON. With `only_two`, the language's own rule is not followed."""
    if not language:
        return {form: form for form in source}
    if "plural" in source:
        singular = ONLY_FORM
        plural = "plural"
    else:
        numbers = sorted(source.keys() - {ONLY_FORM})
        singular = "1" if len(numbers) == len(_NUMBERED_FORMS) else "0"  # Only Arabic has six, and begins with zero.
        plural = numbers[-1]
    numbering = NumberedForms(2) if only_two else _version_3_numbering(language)
    names = TWO_FORMS if numbering.total == 2 else _NUMBERED_FORMS
    sources = numbering.sources(source.get(singular, ""), source[plural], language)
    takes_singular = [is_singular and singular in source for is_singular in sources]
    return {name: singular if takes else plural for name, takes in zip(names, takes_singular, strict=False)}


def version_3_singular(language: str | None) -> str:
    """Return the name of the form that the count 1 takes in version 3 of i18next's JSON."""
    numbering = _version_3_numbering(language or "")
    return ONLY_FORM if numbering.total == 2 else str(numbering.singular)


def _version_3_numbering(language: str) -> NumberedForms:
    return _VERSION_3_FORMS.get(language_code(language), NumberedForms(2))
