"""Which of a source's plural forms each form of the target language translates.

The form for one translates the singular, and the others the plural.
"One file" will not do for a form that 21 takes too.
"""

import re
from collections.abc import Mapping, Sequence

from ..formats.po_syntax import Plurals, parse_plurals
from ..locales.plurals import plural_categories, plural_counts, plural_rule

CATEGORIES = ("zero", "one", "two", "few", "many", "other")
_NUMBER = re.compile(r"%[^\s%]|\{|#|:\w")
_ICU_PLURAL = re.compile(r"\{\s*[\w.]+\s*,\s*plural\s*,(?:\s*offset:\s*\d+)?")
_ICU_BRANCH = re.compile(r"(\s*)(=?\w+)(\s*)\{")
_BRACE = re.compile(r"''|'[{}#](?:[^']|'')*+'|([{}])")
_MAX_PLURALS = 4  # in one message, since nested ones multiply


def _does_for(one: str, other: str, counts: Sequence[int]) -> bool:
    return set(counts) <= {1} or len(_NUMBER.findall(one)) >= len(_NUMBER.findall(other))


def by_category(forms: Mapping[str, str], language: str | None) -> dict[str, str]:
    """For each of CLDR's categories that the source or the language has, the source's category that it translates."""
    chosen = {name: name for name in forms}
    if "other" in forms:
        chosen |= {name: "other" for name in plural_categories(language) if name not in forms}
        if "one" in forms and not _does_for(forms["one"], forms["other"], plural_counts(language, "one")):
            chosen["one"] = "other"
    return {name: chosen[name] for name in sorted(chosen, key=lambda name: (*CATEGORIES, name).index(name))}


def by_index(one: str, other: str, plurals: Plurals) -> list[str]:
    """The source of each of gettext's forms."""
    sources, first = [other] * plurals.forms, plurals.form_of(1)
    if 1 < plurals.forms and 0 <= first < plurals.forms and _does_for(one, other, list(plurals.counts(first))):
        sources[first] = one
    return sources


def between_bars(text: str, language: str | None) -> str:
    """Laravel's two forms, with as many as the language has. Forms that name their counts, and "Title | Site", stay."""
    forms, plurals = text.split("|"), parse_plurals(plural_rule(language) or "")
    if len(forms) != 2 or not plurals or plurals.forms < 3 or re.search(r"(?:^|\|)\s*[{\[]|\A(?!.*:count).* \|", text):
        return text
    return "|".join(by_index(forms[0], forms[1], plurals))


def _branches(text: str, start: int) -> dict[str, tuple[re.Match[str], str]]:
    """The head and the text of each branch of the ICU plural that goes on at `start`, by its name."""
    branches = {}
    while head := _ICU_BRANCH.match(text, start):
        depth = 1
        for brace in _BRACE.finditer(text, head.end()):
            if not (depth := depth + (brace[1] == "{") - (brace[1] == "}")):
                branches[head[2]], start = (head, text[head.end() : brace.start()]), brace.end()
                break
        else:
            return {}
    return branches


def in_icu(text: str, language: str | None) -> str:
    """With the language's forms before each `other`. A singular that lacks its number is kept for exactly one."""
    found = list(_ICU_PLURAL.finditer(text))
    for plural in reversed(found) if len(found) <= _MAX_PLURALS else ():
        branches = _branches(text, plural.end())
        chosen = by_category({name: body for name, (_, body) in branches.items()}, language)
        if added := [name for name, source in chosen.items() if name != source]:
            other, body = branches["other"]
            forms = "".join(f"{other[1] or ' '}{name}{other[3]}{{{body}}}" for name in added)
            text = text[: other.start()] + forms + " " * (not other[1]) + text[other.start() :]
            if "one" in added and "one" in branches:
                one, body = branches["one"]
                end = one.end() + len(body) + 1 if "=1" in branches else one.end(2)
                at = one.start(2) + (len(forms) + (not other[1])) * (one.start() > other.start())
                text = text[:at] + "=1" * ("=1" not in branches) + text[at + end - one.start(2) :]
    return text
