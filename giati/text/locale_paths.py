"""The languages that the names of files and folders state, by the conventions of corpora and of projects."""

import itertools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from .languages import CODES, TAG, is_language, is_variant, language_code, language_tag

_REGION = r"(?:[-_](?:r?[A-Za-z]{2}|\d{3}|[A-Z][a-z]{3})){0,2}(?:@[a-z]+)?"
_IN_PATH = re.compile(rf"(?:(?<![^/.])|(?<=_)|(?<=values-))([a-z]{{2,3}}){_REGION}(?![^/.])")
# Endings of files that are no language's, although some language has the code.
_SUFFIXES = frozenset(
    "src tgt trg ref hyp txt tok bpe spm raw old new out dev tst mix all csv tsv tab tmx xlf xml arb pot srt vtt "
    "htm zip".split()
)
_ANDROID_FOLDER = re.compile(
    r"(?:values|raw|xml)(?:-m[cn]c\d+)*-(?:b\+([\w+]+)|(?!car\b|hdr\b)([a-z]{2,3}(?:-r[A-Z]{2})?))(?:-.*)?"
)
# The codes of countries that people often write for their languages'.
_COUNTRIES = {"cn": "zh", "jp": "ja", "kr": "ko", "cz": "cs", "dk": "da", "gr": "el", "ua": "uk", "vn": "vi"}
LOCALE_FOLDER = re.compile(r"(?i)_?(?:locales?|i18n|l10n|intl|langs?|languages?|translations?|po)(?![a-z])")


def language_in_path(path: str, others: Collection[str] = ()) -> re.Match[str] | None:
    """The last part of a corpus's path that is the code of a common language or of one of `others`.

    Any language's code of three letters counts at the very end, as in train.lug.
    """

    def counts(match: re.Match[str]) -> bool:
        code = match[1]
        if code in CODES or (others and language_code(code) in others):
            return True
        return code == suffix_of(path) and match.end() == len(path) and len(code) == 3 and is_language(code)

    found = list(filter(counts, _IN_PATH.finditer(path.replace("\\", "/"))))
    return found[-1] if found else None


def suffix_of(path: str) -> str | None:
    """The file's ending, if that could be the code of a language."""
    found = re.search(r"\.([a-z]{2,3})$", path)
    return found[1] if found and found[1] not in _SUFFIXES else None


class Mark(NamedTuple):
    """A language that a path names. It is not `sure` where the name may be an ordinary word, as in how_to.md."""

    language: str
    sure: bool


def android_language(folder: str) -> str | None:
    found = _ANDROID_FOLDER.fullmatch(folder)
    return found and (found[2].replace("-r", "-") if found[2] else found[1].replace("+", "-"))


def _by_convention(part: str, parent: str, child: str) -> str | None:
    if language := android_language(part):
        return language
    if part.endswith(".lproj") and part != "Base.lproj":
        return part.removesuffix(".lproj")
    if child == "LC_MESSAGES":
        return part
    is_code = TAG.fullmatch(part) and is_language(re.split("[-_.@]", part.lower())[0])
    return part if is_code and LOCALE_FOLDER.fullmatch(parent) else None


def _in_name(name: str, own: Collection[str]) -> Mark | None:
    """A language at the end of a name, as in app_pt_BR, or less surely at its start."""
    written, at, modifier = name.partition("@")
    words = re.split("[-_]", re.sub("(?<=[a-z])(?=[A-Z]{2}$)", "_", written).lower())
    for start in range(max(len(words) - 3, 0), len(words)):
        code, *variants = words[start:]
        if (code in own or len(code) in (2, 3) and is_language(code)) and all(map(is_variant, variants)):
            is_common = code in own or (len(code) == 2 and code in CODES)
            return Mark(language_tag("-".join(words[start:]) + at + modifier), is_common)
    if words[-1] in _COUNTRIES:
        return Mark(_COUNTRIES[words[-1]], False)
    return next((Mark(CODES[word], False) for word in (words[-1], words[0]) if word in CODES), None)


def marks_in_path(path: str, own: Collection[str] = ()) -> Iterator[Mark]:
    """Those of a project's file, given without its ending and with slashes. `own` are codes that are expected."""
    parts = path.split("/")
    for parent, part, child in zip(["", *parts], parts, [*parts[1:], ""], strict=False):
        if language := _by_convention(part, parent, child):
            yield Mark(language_tag(language), True)
        else:
            yield from filter(None, map(_in_name, part.split("."), itertools.repeat(own)))
