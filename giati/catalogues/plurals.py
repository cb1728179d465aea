"""Chooses which of a source's plural forms each form of the target language translates.

A *category* is a name that Unicode's locale data (CLDR) gives to a kind of count, such as "one" or "few". The form for
one translates the source's singular, and all others its plural. But a singular that does not show its number, such as
"One file", will not do for a form that other counts take too, as 21 does in Russian. That form translates the plural.
So does the form for zero where other counts take it too, as 10 does in Latvian.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ..documents.units import Edit, edited
from ..formats.po_syntax import Plurals
from ..locales.plurals import plural_categories, plural_counts
from ..locales.tags import language_code

CATEGORIES = ("zero", "one", "two", "few", "many", "other")
# The count after which a category is named.
NAMESAKE_COUNTS = {"zero": 0, "one": 1, "two": 2}
# The start of a placeholder that may show a number: %d, {count}, ICU's # or Laravel's :count.
_PLACEHOLDER_START = re.compile(r"%[^\s%]|\{|#|:\w")

# The start of an ICU plural, up to its first branch: "{n, plural, offset:1".
_ICU_PLURAL = re.compile(r"\{ \s* [\w.]+ \s* , \s* plural \s* , (?: \s* offset: \s* (?P<offset> \d+ ) )?", re.VERBOSE)
# The start of a branch: " one {" or " =1{".
_ICU_BRANCH = re.compile(r"(?P<before> \s* ) (?P<selector> =? \w+ ) (?P<after> \s* ) \{", re.VERBOSE)
_ICU_BRACE = re.compile(
    r"""
      ''                                # An apostrophe and a quotation are matched so that they are passed over.
    | ' [{}\#] (?: [^'] | '' )*+ '
    | (?P<brace> [{}] )
    """,
    re.VERBOSE,
)
# A message with more plurals than this gets no new branches, since nested ones multiply.
_MAX_PLURALS = 4

# A form of Laravel's that names its counts: "{0} None" or "[2,*] Many".
_NAMED_COUNTS = re.compile(r"\s*[{\[]")


class NumberedForms(NamedTuple):
    """How a platform that picks plural forms by their positions numbers those of one language."""

    total: int
    # The position of the form that the count 1 takes.
    singular: int = 0

    def sources(self, singular: str, plural: str, language: str | None) -> list[bool]:
        """Tell for each position whether it translates the source's `singular`, and not its `plural`."""
        is_usable = self.total > 1 and _serves(singular, plural, plural_counts(language, "one"))
        return [is_usable and position == self.singular for position in range(self.total)]


def by_language(table: Mapping[str, NumberedForms]) -> dict[str, NumberedForms]:
    """Return a table with one language's code for each key, given one whose keys are codes parted by blanks."""
    return {code: forms for codes, forms in table.items() for code in codes.split()}


# From `getPluralIndex` in Laravel's MessageSelector.php. It picks the first form in any other language, even in one
# that has two by CLDR, as Turkish has.
_LARAVEL_FORMS = by_language(
    {
        "af am bg bh bn ca da de el en eo es et eu fa fi fil fo fr fur fy gl gu gun ha he hi hu hy is it ku lb ln mg "
        "mk ml mn mr nah nb ne nl nn no nso om or pa pap ps pt so sq sv sw ta te ti tk ur wa xbr zu": NumberedForms(2),
        "be bs cs ga hr lt pl ro ru sk sr uk": NumberedForms(3),
        "lv": NumberedForms(3, singular=1),
        "cy mt sl": NumberedForms(4),
        "ar": NumberedForms(6, singular=1),
    }
)


def _shows_number(form: str, plural: str) -> bool:
    """Tell whether a form shows its number, to judge by its having as many placeholders as the `plural` has."""
    return len(_PLACEHOLDER_START.findall(form)) >= len(_PLACEHOLDER_START.findall(plural))


def _serves(form: str, plural: str, counts: Iterable[int], written_for: int = 1) -> bool:
    """Tell whether a form that was written for one count is right for all these `counts`."""
    if set(counts) <= {written_for}:
        return True
    # A text for 0 says that there is nothing, whatever placeholders it has.
    return written_for != 0 and _shows_number(form, plural)


def in_usual_order(categories: Iterable[str]) -> list[str]:
    """Return categories in CLDR's order. Names that are no categories come last."""
    return sorted(categories, key=lambda name: CATEGORIES.index(name) if name in CATEGORIES else len(CATEGORIES))


def by_category(forms: Mapping[str, str], language: str | None) -> dict[str, str]:
    """Return each category that the source's `forms` or the language has, with the source's form that it translates."""
    sources = {category: category for category in forms}
    if "other" in forms:
        for category in plural_categories(language):
            sources.setdefault(category, "other")
        for category, count in NAMESAKE_COUNTS.items():
            counts = plural_counts(language, category)
            if category in forms and not _serves(forms[category], forms["other"], counts, count):
                sources[category] = "other"
    return {category: sources[category] for category in in_usual_order(sources)}


def by_index(one: str, other: str, plurals: Plurals) -> list[str]:
    """Return the source text of each of gettext's forms, given the singular, the plural and the language's rule."""
    sources = [other] * plurals.forms
    singular = plurals.form_of(1)
    has_singular = plurals.forms > 1 and 0 <= singular < plurals.forms
    if has_singular and _serves(one, other, plurals.counts(singular)):
        sources[singular] = one
    return sources


def between_bars(text: str, language: str | None) -> str:
    """Return a text such as "One note|:count notes" with the forms that Laravel picks from in a language.

    Forms that name their counts stay as they are, and so does a title such as "Notes | Home".
    """
    forms = text.split("|")
    if not language or len(forms) != 2 or any(_NAMED_COUNTS.match(form) for form in forms):
        return text
    singular, plural = forms
    if singular.endswith(" ") and ":count" not in text:
        return text
    numbering = _LARAVEL_FORMS.get(language_code(language), NumberedForms(1))
    sources = numbering.sources(singular, plural, language)
    return "|".join(singular if is_singular else plural for is_singular in sources)


class _Branch(NamedTuple):
    """One branch of an ICU plural, such as " one {# file}"."""

    # The match of `_ICU_BRANCH`.
    head: re.Match[str]
    body: str

    @property
    def end(self) -> int:
        """The offset after its closing brace."""
        return self.head.end() + len(self.body) + 1


def _closing_brace(text: str, start: int) -> int | None:
    """Return the offset of the brace that closes the one before `start`, if there is one."""
    depth = 1
    for match in _ICU_BRACE.finditer(text, start):
        if match["brace"] == "{":
            depth += 1
        elif match["brace"] == "}":
            depth -= 1
        if depth == 0:
            return match.start()
    return None


def _read_branches(text: str, start: int) -> dict[str, _Branch]:
    """Return by their selectors the branches that follow an offset, or none if one is not closed."""
    branches = {}
    while head := _ICU_BRANCH.match(text, start):
        end = _closing_brace(text, head.end())
        if end is None:
            return {}
        branches[head["selector"]] = _Branch(head, text[head.end() : end])
        start = end + 1
    return branches


def _copies_of_other(other: _Branch, categories: Iterable[str]) -> Edit:
    """Return the edit that puts a copy of the branch `other` before it for each of these categories."""
    blank = other.head["before"] or " "
    copies = [f"{category}{other.head['after']}{{{other.body}}}{blank}" for category in in_usual_order(categories)]
    if copies and not other.head["before"]:
        copies.insert(0, " ")
    start = other.head.start("selector")
    return start, start, "".join(copies)


def _counts_left(category: str, selectors: Collection[str], language: str | None) -> list[int]:
    """Return the counts of a category that no selector of an exact count, such as "=1", takes."""
    return [count for count in plural_counts(language, category) if f"={count}" not in selectors]


def _icu_edits(branches: Mapping[str, _Branch], language: str | None, has_offset: bool) -> list[Edit]:
    """Return the edits that give a plural a language's branches, where ICU itself picks among them."""
    # With an offset, a category is that of another number than the one that "=1" is compared with.
    exact = () if has_offset else branches
    other = branches["other"]
    lacking = [category for category in plural_categories(language) if category not in branches]
    added = [category for category in lacking if _counts_left(category, exact, language)]
    edits = []
    for category, count in NAMESAKE_COUNTS.items():
        branch = branches.get(category)
        if not branch or _serves(branch.body, other.body, _counts_left(category, exact, language), count):
            continue
        # The branch is kept for exactly its count, unless there is such a branch already.
        added.append(category)
        if f"={count}" in branches:
            edits.append((branch.head.start("selector"), branch.end, ""))
        else:
            edits.append((*branch.head.span("selector"), f"={count}"))
    return [*edits, _copies_of_other(other, added)]


def _flutter_edits(branches: Mapping[str, _Branch], language: str | None) -> list[Edit]:
    """Return the edits that give a plural a language's branches, where "=1" is only another name for "one"."""
    other = branches["other"]
    present = set(branches)
    exact = {f"={count}" for name, count in NAMESAKE_COUNTS.items() if name in branches or f"={count}" in branches}
    edits = []
    for category, count in NAMESAKE_COUNTS.items():
        for selector in {category, f"={count}"}.intersection(branches):
            present.add(category)
            branch = branches[selector]
            if not _serves(branch.body, other.body, _counts_left(category, exact, language), count):
                edits.append((branch.head.end(), branch.end - 1, other.body))
    added = [category for category in plural_categories(language) if category not in present]
    return [*edits, _copies_of_other(other, added)]


def in_icu(text: str, language: str | None, *, for_flutter: bool = False) -> str:
    """Return an ICU message in which each plural has a branch for each of a language's categories."""
    plurals = list(_ICU_PLURAL.finditer(text))
    if len(plurals) > _MAX_PLURALS:
        return text
    # The last is changed first, so that the offsets of the others stay, and an outer one copies finished inner ones.
    for plural in reversed(plurals):
        branches = _read_branches(text, plural.end())
        if "other" not in branches:
            continue
        if for_flutter:
            edits = _flutter_edits(branches, language)
        else:
            edits = _icu_edits(branches, language, has_offset=bool(plural["offset"]))
        text = edited(text, sorted(edits))
    return text
