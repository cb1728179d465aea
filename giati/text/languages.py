"""Languages as people and files name them, and their plural forms. Babel knows those that the table does not."""

import functools
import re
from typing import Any

# Each language's code, then other names that head its column.
_LANGUAGES = """
af afr afrikaans, am amh amharic, ar ara arabic, be bel belarusian, bg bul bulgarian,
bn ben bengali, ca cat catalan català, cs ces czech, cy cym welsh, da dan danish dansk,
de deu ger german deutsch alemán allemand, el ell greek, en eng english inglés anglais englisch,
eo epo esperanto, es spa spanish español castellano espagnol spanisch, et est estonian,
eu eus basque euskara, fa fas pes persian, fi fin finnish suomi,
fr fra fre french français francés französisch, ga gle irish, gl glg galician, ha hau hausa,
he heb hebrew, hi hin hindi, hr hrv croatian, hu hun hungarian magyar, hy hye armenian,
id ind indonesian, is isl icelandic, it ita italian italiano, ja jpn japanese 日本語, ka kat georgian,
kk kaz kazakh, km khm khmer, ko kor korean 한국어, la lat latin, lt lit lithuanian, lv lav latvian,
mk mkd macedonian, ms msa malay, mt mlt maltese, nb nob, ne nep nepali, nl nld dutch nederlands,
no nor norwegian norsk, pl pol polish polski, pt por portuguese português, ro ron romanian,
ru rus russian русский, sk slk slovak, sl slv slovenian, sq sqi albanian, sr srp serbian,
sv swe swedish svenska, sw swa swahili, ta tam tamil, te tel telugu, th tha thai, tl tgl tagalog,
tr tur turkish türkçe, uk ukr ukrainian, ur urd urdu, vi vie vietnamese, yo yor yoruba,
zh zho cmn chinese 中文, zu zul zulu
"""
CODES = {name: entry.split()[0] for entry in _LANGUAGES.split(",") for name in entry.split()}
TAG = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8}){0,3}(?:\.[\w-]+)?(?:@\w+)?")

_SCRIPTS = {"latin": "Latn", "cyrillic": "Cyrl"}


@functools.lru_cache(1 << 12)
def _code(name: str) -> str:
    if name in CODES or len(name) < 3 and name not in ("iw", "in", "ji"):
        return CODES.get(name, name)
    from babel.core import get_global

    return get_global("language_aliases").get(name, _codes_by_name().get(name, name)).partition("_")[0]


@functools.cache
def _codes_by_name() -> dict[str, str]:
    return {title.lower(): code for code, title in _english().languages.items()}


def language_tag(name: str) -> str:
    """ "eng" and "English" are "en", "pt_br" is "pt-BR" and "sr@latin" is "sr-Latn". An unknown name stays."""
    name = name.strip()
    if not TAG.fullmatch(name):
        return _code(re.sub(r"\(.*\)$|[-_][a-z]{2}$", "", name.lower()[:100]).rstrip())
    written, _, modifier = name.partition("@")
    first, *rest = re.split("[-_]", written.partition(".")[0])
    parts = [part.title() if len(part) == 4 else part.upper() if len(part) < 4 else part.lower() for part in rest]
    script = [_SCRIPTS[modifier.lower()]] if modifier.lower() in _SCRIPTS else []
    return "-".join([_code(first.lower()), *script, *parts])


def language_code(name: str) -> str:
    """The language without its region or script."""
    return language_tag(name).partition("-")[0]


def same_language(first: str, second: str) -> bool:
    codes = {language_code(first), language_code(second)}
    return len(codes) == 1 or codes in ({"no", "nb"}, {"tl", "fil"})


@functools.cache
def _english() -> Any:
    from babel import Locale

    return Locale("en")


def is_language(code: str) -> bool:
    """Whether CLDR knows a language by this code, of two letters or three."""
    return code in CODES or (code != "und" and _code(code) in _english().languages)


def is_variant(subtag: str) -> bool:
    """Whether it names a region or a script."""
    return subtag.upper() in _english().territories or subtag.title() in _english().scripts


def _script_and_region(name: str) -> tuple[str, str]:
    """As stated, or else the likeliest: "zh" is written in Hans in CN, and "zh_TW" in Hant."""
    from babel.core import get_global

    code, *rest = language_tag(name).split("-")
    likely = get_global("likely_subtags")
    usual = next(filter(None, map(likely.get, ("_".join([code, *rest]), "_".join([code, *rest[:1]]), code))), "")
    parts = [*rest, *usual.split("_")[1:]]
    return next((p for p in parts if len(p) == 4), ""), next((p for p in parts if len(p) < 4), "")


def same_script(first: str, second: str) -> bool:
    """For one language. A bare code may stand for any of its scripts, but "zh" is always the simplified one."""
    is_open = any("-" not in language_tag(name) != "zh" for name in (first, second))
    return is_open or _script_and_region(first)[0] == _script_and_region(second)[0]


def same_variety(wanted: str, stated: str) -> bool:
    """Whether text in the `stated` language will do for the `wanted` one. One that names no region does for any."""
    if not same_language(wanted, stated):
        return False
    ours = _script_and_region(wanted)
    theirs = _script_and_region(stated)
    has_region = any(len(part) < 4 for part in language_tag(stated).split("-")[1:])
    return ours == theirs if has_region else ours[0] == theirs[0]


def _locale(name: str | None) -> Any:
    from babel import Locale, UnknownLocaleError

    for tag in (language_tag(name), language_code(name)) if name else ():
        try:
            return Locale.parse(tag, sep="-")
        except (UnknownLocaleError, ValueError):
            continue
    return None


def language_name(name: str) -> str:
    """In English."""
    if name == "und":
        return "Unknown language"
    return (locale.english_name if (locale := _locale(name)) else None) or name


@functools.cache
def plural_categories(name: str | None) -> list[str]:
    """Those of CLDR's categories that everyday counts fall in. None are known for a language that CLDR lacks."""
    return list(dict.fromkeys(map(locale.plural_form, range(200)))) if (locale := _locale(name)) else []


@functools.cache
def plural_counts(name: str | None, category: str) -> list[int]:
    """The everyday counts that fall in it."""
    return [n for n in range(200) if locale.plural_form(n) == category] if (locale := _locale(name)) else []


def is_right_to_left(name: str) -> bool:
    return bool(locale := _locale(name)) and locale.text_direction == "rtl"


@functools.cache
def plural_rule(name: str | None) -> str | None:
    """The language's Plural-Forms for gettext, whose catalogues have no form of their own for millions."""
    from babel.messages.plurals import get_plural

    if not (locale := _locale(name)):
        return None
    if "1000000" in (rule := str(get_plural(locale))) and len(plural_categories(name)) == 2:
        return f"nplurals=2; plural=(n {'>' if locale.plural_form(0) == 'one' else '!='} 1);"
    return rule
