"""Finds the languages that the names of files and folders state.

Corpora and software projects have different conventions, so each has its function: `language_in_path` reads names such
as train.de, and `languages_in_project_path` reads names such as res/values-pt-rBR/strings.xml.
"""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from .languages import CODES, TAG, is_language, is_variant, language_code, language_tag

# The name of a folder that holds a file or a folder for each language.
LOCALE_FOLDER = re.compile(r"(?i)_?(?:locales?|i18n|l10n|intl|langs?|languages?|translations?|po)(?![a-z])")

# A part of a path that has the shape of a language's tag.
_TAG_IN_PATH = re.compile(
    r"""
    (?: (?<![^/.]) | (?<=_) | (?<=values-) )                        # after a slash or a dot, or as in app_de
    ( [a-z]{2,3} )                                                  # the code
    (?: [-_] (?: r?[A-Za-z]{2} | \d{3} | [A-Z][a-z]{3} ) ){0,2}     # a region and a script
    (?: @[a-z]+ )?
    (?![^/.])                                                       # before a slash, a dot or the end
    """,
    re.VERBOSE,
)
# Endings of files that are no language's, although some language may have the code.
_ORDINARY_SUFFIXES = frozenset(
    "src tgt trg ref hyp txt tok bpe spm raw old new out dev tst mix all csv tsv tab tmx xlf xml arb pot srt vtt "
    "htm zip".split()
)
# A folder of Android's resources for one language.
_ANDROID_FOLDER = re.compile(
    r"""
    (?:values|raw|xml)
    (?: -m[cn]c\d+ )*                                               # a mobile country or network
    - (?: b\+ ( [\w+]+ )                                            # b+sr+Latn
        | (?! car\b | hdr\b ) ( [a-z]{2,3} (?: -r[A-Z]{2} )? )      # pt-rBR; "car" and "hdr" are kinds of device
      )
    (?: -.* )?                                                      # other qualifiers
    """,
    re.VERBOSE,
)
# The codes of countries that people often write for their languages'.
_LANGUAGE_OF_COUNTRY = {"cn": "zh", "jp": "ja", "kr": "ko", "cz": "cs", "dk": "da", "gr": "el", "ua": "uk", "vn": "vi"}
# The place between a code and a region that touch, as in ptBR.
_BEFORE_ATTACHED_REGION = re.compile("(?<=[a-z])(?=[A-Z]{2}$)")
# A tag in a name has at most a code, a script and a region.
_MAX_TAG_WORDS = 3


def language_in_path(path: str, expected: Collection[str] = ()) -> re.Match[str] | None:
    """Find the last part of a corpus's path that is the tag of a common language, or of one with an `expected` code.

    Any language's code of three letters counts at the very end, as in train.lug. Group 1 of the match is the code.
    """

    def names_a_language(match: re.Match[str]) -> bool:
        code = match[1]
        if code in CODES or (expected and language_code(code) in expected):
            return True
        is_suffix = code == suffix_of(path) and match.end() == len(path)
        return is_suffix and len(code) == 3 and is_language(code)

    candidates = _TAG_IN_PATH.finditer(path.replace("\\", "/"))
    languages = list(filter(names_a_language, candidates))
    return languages[-1] if languages else None


def suffix_of(path: str) -> str | None:
    """Return the file's ending, without its dot, if that could be the code of a language."""
    match = re.search(r"\.([a-z]{2,3})$", path)
    if match and match[1] not in _ORDINARY_SUFFIXES:
        return match[1]
    return None


class PathLanguage(NamedTuple):
    """A language that a path names. It is not `sure` where the name may be an ordinary word, as in how_to.md."""

    language: str
    sure: bool


def languages_in_project_path(path: str, expected: Collection[str] = ()) -> Iterator[PathLanguage]:
    """Yield the languages that the path of a project's file names, from left to right.

    The path has slashes, and no ending. `expected` are codes that count as sure, although they are not common.
    """
    parts = path.split("/")
    parents = ["", *parts[:-1]]
    children = [*parts[1:], ""]
    for parent, part, child in zip(parents, parts, children, strict=True):
        language = _language_by_convention(part, parent, child)
        if language:
            yield PathLanguage(language_tag(language), sure=True)
            continue
        for name in part.split("."):
            mark = _language_in_name(name, expected)
            if mark:
                yield mark


def android_language(folder: str) -> str | None:
    """Return the tag in the name of a folder of Android's resources, such as "pt-BR" for values-pt-rBR, or None."""
    match = _ANDROID_FOLDER.fullmatch(folder)
    if not match:
        return None
    with_plus_signs, with_hyphens = match.groups()
    if with_hyphens:
        return with_hyphens.replace("-r", "-")
    return with_plus_signs.replace("+", "-")


def _language_by_convention(part: str, parent: str, child: str) -> str | None:
    """Return the language of a part of a path that stands where Android, Apple, gettext or a locale folder has one."""
    language = android_language(part)
    if language:
        return language
    if part.endswith(".lproj") and part != "Base.lproj":
        return part.removesuffix(".lproj")
    if child == "LC_MESSAGES":
        return part
    code = re.split("[-_.@]", part.lower())[0]
    if TAG.fullmatch(part) and is_language(code) and LOCALE_FOLDER.fullmatch(parent):
        return part
    return None


def _language_in_name(name: str, expected: Collection[str]) -> PathLanguage | None:
    """Find a language at the end of a name, as in app_pt_BR, or less surely at its start.

    It is sure only if it ends the name and is an `expected` code or a common one of two letters. A country's code, as
    in app_jp, or a language's name in words is a guess.
    """
    stem, at_sign, modifier = name.partition("@")
    words = re.split("[-_]", _BEFORE_ATTACHED_REGION.sub("_", stem).lower())
    # The longest ending is tried first, so that the BR of pt_BR is a region and not Breton.
    for start in range(max(len(words) - _MAX_TAG_WORDS, 0), len(words)):
        code, *subtags = words[start:]
        is_code = code in expected or (len(code) in (2, 3) and is_language(code))
        if is_code and all(map(is_variant, subtags)):
            tag = language_tag("-".join(words[start:]) + at_sign + modifier)
            is_common = len(code) == 2 and code in CODES
            return PathLanguage(tag, sure=code in expected or is_common)
    if words[-1] in _LANGUAGE_OF_COUNTRY:
        return PathLanguage(_LANGUAGE_OF_COUNTRY[words[-1]], sure=False)
    for word in (words[-1], words[0]):
        if word in CODES:
            return PathLanguage(CODES[word], sure=False)
    return None
