"""Reads the names that people and files give to languages.

A *code* names a language alone, as "pt" does. A *tag* may add a script and a region, as "pt-BR" does. A *name* is
whatever a person or a file wrote: "pt_br", "por" or "Português".

A table here has the common languages. For the rest, Babel supplies Unicode's locale data (CLDR). It is slow to import,
so only the functions that need it do so.
"""

import functools
import re
from typing import Any

# The common languages, parted by commas: each one's code, and then other names that may head its column in a table.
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
# The code for each of those names.
CODES = {name: entry.split()[0] for entry in _LANGUAGES.split(",") for name in entry.split()}
# The shape of a tag or of a POSIX locale: a code, then subtags, an encoding and a modifier, as in sr_RS.UTF-8@latin.
TAG = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8}){0,3}(?:\.[\w-]+)?(?:@\w+)?")

# The modifiers of a POSIX locale that name a script.
_SCRIPT_OF_MODIFIER = {"latin": "Latn", "cyrillic": "Cyrl"}
# The old codes of Hebrew, Indonesian and Yiddish. No other code of two letters is looked up.
_OLD_CODES = ("iw", "in", "ji")
# Pairs of codes that are used for the same language.
_EQUIVALENT_CODES = ({"no", "nb"}, {"tl", "fil"})
# What may follow a language's name in words: "portuguese (brazil)" or "portuguese-br".
_REGION_AFTER_NAME = re.compile(r"\(.*\)$|[-_][a-z]{2}$")
# Only so many characters of a name are read.
_MAX_NAME_LENGTH = 100
# A subtag of this length is a script. A shorter one is a region, and a longer one a variant.
SCRIPT_LENGTH = 4


@functools.cache
def _english_locale() -> Any:
    from babel import Locale

    return Locale("en")


@functools.cache
def _codes_by_english_name() -> dict[str, str]:
    return {name.lower(): code for code, name in _english_locale().languages.items()}


@functools.lru_cache(1 << 12)
def _usual_code(name: str) -> str:
    """Return the usual code for a code or a name in lower case. An unknown one stays as it is.

    Babel is asked only where it may know better, so that a code of two letters does not cost its import.
    """
    if name in CODES:
        return CODES[name]
    if len(name) < 3 and name not in _OLD_CODES:
        return name
    from babel.core import get_global

    by_english_name = _codes_by_english_name().get(name, name)
    locale = get_global("language_aliases").get(name, by_english_name)
    return locale.partition("_")[0]


def _cased_subtag(subtag: str) -> str:
    """Return a subtag in its conventional case: Latn for a script, BR for a region, and valencia for a variant."""
    if len(subtag) == SCRIPT_LENGTH:
        return subtag.title()
    if len(subtag) < SCRIPT_LENGTH:
        return subtag.upper()
    return subtag.lower()


def language_tag(name: str) -> str:
    """Return the tag for a language's name: "en" for "eng" or "English", "pt-BR" for "pt_br", "sr-Latn" for "sr@latin".

    An unknown name is returned in lower case.
    """
    name = name.strip()
    if not TAG.fullmatch(name):
        words = name.lower()[:_MAX_NAME_LENGTH]
        return _usual_code(_REGION_AFTER_NAME.sub("", words).rstrip())
    locale, _, modifier = name.partition("@")
    without_encoding = locale.partition(".")[0]
    code, *subtags = re.split("[-_]", without_encoding)
    parts = [_usual_code(code.lower())]
    if modifier.lower() in _SCRIPT_OF_MODIFIER:
        parts.append(_SCRIPT_OF_MODIFIER[modifier.lower()])
    parts += map(_cased_subtag, subtags)
    return "-".join(parts)


def variety(name: str) -> str:
    """Return the tag for a language's name, with any modifier of gettext's that the tag lacks, as in "ca@valencia"."""
    plain_name, _, modifier = name.partition("@")
    tag = language_tag(name)
    if modifier and tag == language_tag(plain_name):
        return f"{tag}@{modifier}"
    return tag


def language_code(name: str) -> str:
    """Return the code for a language's name, without its region or script."""
    return language_tag(name).partition("-")[0]


def same_language(first: str, second: str) -> bool:
    """Tell whether two names mean the same language, whatever their regions and scripts."""
    codes = {language_code(first), language_code(second)}
    return len(codes) == 1 or codes in _EQUIVALENT_CODES


def is_language(code: str) -> bool:
    """Tell whether a code of two or three letters is a language's. "und", for undetermined, is not."""
    return code in CODES or (code != "und" and _usual_code(code) in _english_locale().languages)


def is_variant(subtag: str) -> bool:
    """Tell whether a subtag names a region or a script."""
    return subtag.upper() in _english_locale().territories or subtag.title() in _english_locale().scripts


def find_locale(name: str | None) -> Any:
    """Return Babel's locale for a name's tag, or else for its code alone. Return None if it has neither."""
    from babel import Locale, UnknownLocaleError

    if not name:
        return None
    for tag in (language_tag(name), language_code(name)):
        try:
            return Locale.parse(tag, sep="-")
        except (UnknownLocaleError, ValueError):
            continue
    return None


def language_name(name: str) -> str:
    """Return a language's name in English, or `name` itself if that is not known."""
    if name == "und":
        return "Unknown language"
    locale = find_locale(name)
    if locale and locale.english_name:
        return locale.english_name
    return name


def is_right_to_left(name: str) -> bool:
    locale = find_locale(name)
    return bool(locale) and locale.text_direction == "rtl"
