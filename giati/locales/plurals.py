"""Looks up a language's plural forms in Unicode's locale data (CLDR)."""

import functools

from .tags import find_locale

# The counts that a program commonly shows. Plural forms that only larger ones take are ignored.
_EVERYDAY_COUNTS = range(200)


@functools.cache
def plural_categories(name: str | None) -> list[str]:
    """Return CLDR's plural categories, such as "one" and "few", that everyday counts fall in; [] if it is unknown."""
    locale = find_locale(name)
    if not locale:
        return []
    return list(dict.fromkeys(map(locale.plural_form, _EVERYDAY_COUNTS)))


@functools.cache
def plural_counts(name: str | None, category: str) -> list[int]:
    """Return the everyday counts that fall in one of a language's plural categories."""
    locale = find_locale(name)
    if not locale:
        return []
    return [count for count in _EVERYDAY_COUNTS if locale.plural_form(count) == category]


@functools.cache
def plural_rule(name: str | None) -> str | None:
    """Return the value of gettext's Plural-Forms header for a language, or None if the language is unknown."""
    from babel.messages.plurals import get_plural

    locale = find_locale(name)
    if not locale:
        return None
    rule = str(get_plural(locale))
    # Some rules, such as the French one, have a third form only for millions, which gettext's catalogues do without.
    if "1000000" in rule and len(plural_categories(name)) == 2:
        comparison = ">" if locale.plural_form(0) == "one" else "!="
        return f"nplurals=2; plural=(n {comparison} 1);"
    return rule


@functools.cache
def all_plural_categories(name: str | None, *, ordinal: bool = False) -> frozenset[str]:
    """Return every category of a language's plurals, or of its `ordinal` numbers; none if the language is unknown.

    Among them are those that no everyday count takes, such as the Spanish "many", which is for millions.
    """
    locale = find_locale(name)
    if not locale:
        return frozenset()
    rule = locale.ordinal_form if ordinal else locale.plural_form
    return frozenset({*rule.tags, "other"})
