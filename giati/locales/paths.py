"""Finds the languages that the names of files and folders state, as in train.de or res/values-pt-rBR/strings.xml.

A path can often be read in several ways: es/user-id.po may be Spanish or Indonesian. Each way is a *reading*. All are
returned, and the caller chooses by whether a reading is sure, or by the other files that it finds.
"""

import enum
import functools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from .tags import CODES, TAG, is_language, is_variant, language_code, variety

# The name of a folder that holds a file or a folder for each language.
LOCALE_FOLDER = re.compile(r"(?i)_?(?:locales?|i18n|l10n|intl|langs?|languages?|translations?|po)(?![a-z])")

# A folder of Android's resources for one language.
_ANDROID_FOLDER = re.compile(
    r"""
    (?:values|raw|xml)
    (?: -m[cn]c\d+ )*                                   # a mobile country or network
    - (?P<language>
        b\+ [\w+]+                                      # b+sr+Latn
      | (?! car\b | hdr\b ) [a-z]{2,3}                  # a code; "car" and "hdr" are kinds of device
        (?: -[A-Z][a-z]{3} )?                          # a script, which only people write so
        (?: -r?[A-Z]{2} | -r?\d{3} | -[a-z]{2} )?       # a region, as in pt-rBR or what people write for that
      )
    (?: -.* )?                                          # other qualifiers
    """,
    re.VERBOSE,
)
# The name of one side of a corpus from OPUS, such as Books.en-fr.fr. Its ending repeats one of its two languages.
_OPUS_FILE = re.compile(r".*\.([a-z]{2,3}(?:_\w+)?)-([a-z]{2,3}(?:_\w+)?)\.(?P<language>\1|\2)")
# What has the shape of a tag and ends a name, as in app_pt_BR. It only looks ahead, so matches may overlap.
_TAG_AT_END = re.compile(
    r"""
    (?: (?<![^-_]) | (?<=[a-z]) (?=[A-Z]{2}(?:@|$)) )   # at the start of a word, or as in StringsFR
    (?= (?P<tag>
        (?P<code> [A-Za-z]{2,3} )
        (?P<subtags>
            (?: [-_] (?: [A-Za-z]{2,4} | \d{3} ) ){0,2} # a script and a region
          | (?: [-_] [A-Za-z]{4} )? (?<=[a-z]) [A-Z]{2} # a region that is attached, as in ptBR
        )
        (?: @\w+ )?                                     # gettext's modifier
    ) $ )
    """,
    re.VERBOSE,
)
# A script or a region in its conventional case, which shows what it is even if no table has it, as in en_XX.
_CONVENTIONAL_SUBTAG = re.compile(r"[A-Z][a-z]{3}|[A-Z]{2}|\d{3}")
# The place between a code and a region that touch, as in ptBR, and Android's mark of a region, as in pt-rBR.
_BEFORE_REGION = re.compile(r"(?:[-_]r|(?<=[a-z]{2}))(?=(?:[A-Z]{2}|\d{3})(?:@|$))")
# A word of a name. Two capitals at the end are a word by themselves, as in StringsJP.
_WORD = re.compile(r"[^-_]+?(?=[-_]|(?<=[a-z])[A-Z]{2}$|$)")
# Endings of files that are no language's, although some language may have the code.
_ORDINARY_SUFFIXES = frozenset(
    "src tgt trg ref hyp txt tok bpe spm raw old new out dev tst mix all csv tsv tab tmx xlf xml arb pot srt vtt "
    "htm zip".split()
)
# The codes of countries that people often write for their languages'.
_LANGUAGE_OF_COUNTRY = {"cn": "zh", "jp": "ja", "kr": "ko", "cz": "cs", "dk": "da", "gr": "el", "ua": "uk", "vn": "vi"}


class PathLanguage(NamedTuple):
    """One reading of a path. `before + written + after` is the path.

    Attributes:
        language: The standard tag, as `tags.variety` gives it.
        written: The language as the path spells it.
        before: The path up to there. The files of one catalogue in all its languages share this and `after`.
        after: The rest of the path.
        default: The path of the catalogue's file that has no language, such as values/strings.xml, or "" if there can
            be none. That file need not exist.
        sure: False where the name may be an ordinary word, as in how_to.md.
    """

    language: str
    written: str
    before: str
    after: str
    default: str
    sure: bool


class _Evidence(enum.IntEnum):
    """Why a part of a path is taken for a language, from the weakest reason to the strongest."""

    GUESS = 0  # a rare code, a country's code, or a name in words
    COMMON_CODE = 1  # app_de.json
    LOCALE_FOLDER = 2  # locales/oc/app.json
    PLATFORM = 3  # values-oc, oc.lproj, oc/LC_MESSAGES, or Books.en-oc.oc


class _Mention(NamedTuple):
    """A language that is named from `start` to `end` in the name of one file or folder."""

    start: int
    end: int
    language: str
    evidence: _Evidence


def languages_in_path(path: str, expected: Collection[str] = ()) -> list[PathLanguage]:
    """Return every reading of a path, from left to right.

    A language that stands where a platform or a folder of locales has one is sure, and then a word elsewhere in the
    path that looks like another language is not. Otherwise the common codes of two letters are sure.

    Args:
        path: A file's path with slashes, its ending included. A folder's path ends in a slash.
        expected: Codes that count as common, such as those of the user's own languages.
    """
    names = path.split("/")
    expected_codes = frozenset(expected)
    mentions = []
    offset = 0
    for index, name in enumerate(names):
        parent = names[index - 1] if index else ""
        child = names[index + 1] if index + 1 < len(names) else None
        for mention in _mentions(name, parent, child, expected_codes):
            mentions.append(mention._replace(start=offset + mention.start, end=offset + mention.end))
        offset += len(name) + 1
    by_convention = [mention for mention in mentions if mention.evidence >= _Evidence.LOCALE_FOLDER]
    return [_reading(path, mention, by_convention) for mention in mentions]


def android_language(folder: str) -> str | None:
    """Return the tag in the name of a folder of Android's resources, such as "pt-BR" for values-pt-rBR, or None."""
    match = _ANDROID_FOLDER.fullmatch(folder)
    return _standard_tag(match["language"]) if match else None


def suffix_of(path: str) -> str | None:
    """Return the file's ending, without its dot, if that could be the code of a language."""
    match = re.search(r"\.([a-z]{2,3})$", path)
    if match and match[1] not in _ORDINARY_SUFFIXES:
        return match[1]
    return None


def _reading(path: str, mention: _Mention, by_convention: list[_Mention]) -> PathLanguage:
    """Return the reading for a mention. `by_convention` are the path's mentions that stand where a language must."""
    before = path[: mention.start]
    after = path[mention.end :]
    sure = mention.evidence > _Evidence.GUESS
    if mention.evidence == _Evidence.COMMON_CODE and by_convention:
        sure = any(language_code(other.language) == language_code(mention.language) for other in by_convention)
    written = path[mention.start : mention.end]
    return PathLanguage(mention.language, written, before, after, _default_path(before, after), sure)


def _default_path(before: str, after: str) -> str:
    """Return the path without the language that stood between these two parts, or "" if no name would be left."""
    if after.startswith(".lproj/"):
        return f"{before}Base{after}"
    if not before or before.endswith("/"):
        return ""
    if before.endswith((".", "-", "_")):
        return before[:-1] + after
    return before + after


def _standard_tag(written: str) -> str:
    """Return the tag for a language as a path spells it: pt-BR for pt_br, ptBR, pt-rBR or b+pt+BR."""
    with_hyphens = written.removeprefix("b+").replace("+", "-")
    return variety(_BEFORE_REGION.sub("-", with_hyphens))


def _mentions(name: str, parent: str, child: str | None, expected: frozenset[str]) -> Iterator[_Mention]:
    """Yield the languages in the name of a folder, or of a file if it has no `child`."""
    is_file = child is None
    on_platform = _platform_mention(name, child)
    if on_platform:
        yield on_platform
        return
    pieces = list(re.finditer(r"[^.]+", name))
    # A folder's whole name may be a locale, with an encoding after a dot: de_DE.UTF-8.
    first_piece = name.partition(".")[0] if is_file else name
    if LOCALE_FOLDER.fullmatch(parent) and _is_tag_of_a_language(first_piece):
        yield _Mention(0, len(first_piece), _standard_tag(first_piece), _Evidence.LOCALE_FOLDER)
        pieces = pieces[1:] if is_file else []
    for piece in pieces:
        is_ending = is_file and piece.start() > 0 and piece.end() == len(name)
        in_piece = _mentions_in_ending(piece[0], expected) if is_ending else _mentions_in_piece(piece[0], expected)
        for mention in in_piece:
            yield mention._replace(start=piece.start() + mention.start, end=piece.start() + mention.end)


def _platform_mention(name: str, child: str | None) -> _Mention | None:
    """Return the language of a folder that Android, Apple or gettext has named, or of a file that OPUS has."""
    pattern = _OPUS_FILE if child is None else _ANDROID_FOLDER
    match = pattern.fullmatch(name)
    if match:
        return _Mention(*match.span("language"), _standard_tag(match["language"]), _Evidence.PLATFORM)
    is_apple_folder = child is not None and name.endswith(".lproj") and name != "Base.lproj"
    written = name.removesuffix(".lproj")
    if (is_apple_folder or child == "LC_MESSAGES") and written.strip("."):
        return _Mention(0, len(written), _standard_tag(written), _Evidence.PLATFORM)
    return None


def _is_tag_of_a_language(name: str) -> bool:
    code = re.split("[-_.@]", name.lower())[0]
    return bool(TAG.fullmatch(name)) and is_language(code)


def _mentions_in_ending(ending: str, expected: frozenset[str]) -> list[_Mention]:
    """Return the language that a file's ending is, as in train.de or train.lug.

    A rare code counts only if it has three letters, since those of two are also the endings of many kinds of file.
    """
    mentions = _mentions_in_piece(ending, expected)
    if len(ending) > 3:
        return [mention for mention in mentions if mention.end - mention.start < len(ending) or TAG.fullmatch(ending)]
    is_rare_code = len(ending) == 3 and ending.islower() and ending not in _ORDINARY_SUFFIXES
    return [
        mention._replace(evidence=_Evidence.COMMON_CODE)
        for mention in mentions
        if mention.evidence == _Evidence.COMMON_CODE or is_rare_code
    ]


@functools.lru_cache(1 << 12)
def _mentions_in_piece(piece: str, expected: frozenset[str]) -> list[_Mention]:
    """Return the languages in a *piece*, which is a part of a name between its dots.

    Only the longest tag at its end can be more than a guess, so the BR of pt_BR is a region and not Breton.
    """
    mentions: list[_Mention] = []
    has_found_tag = False
    for match, are_subtags_known in _tags_at_end(piece, expected):
        if has_found_tag and not match["code"].islower():
            continue
        code = match["code"].lower()
        is_common = code in expected or (len(code) == 2 and code in CODES)
        is_sure = is_common and are_subtags_known and not has_found_tag
        evidence = _Evidence.COMMON_CODE if is_sure else _Evidence.GUESS
        mentions.append(_Mention(*match.span("tag"), _standard_tag(match["tag"]), evidence))
        has_found_tag = has_found_tag or are_subtags_known
    if has_found_tag:
        return mentions
    return sorted([*mentions, *_guess_from_words(piece)])


def _tags_at_end(piece: str, expected: frozenset[str]) -> Iterator[tuple[re.Match[str], bool]]:
    """Yield each ending of a piece that may be a tag, the longest first, and whether its subtags are known."""
    for match in _TAG_AT_END.finditer(piece):
        code = match["code"].lower()
        if not (code in expected or language_code(code) in expected or is_language(code)):
            continue
        subtags = re.split("[-_]", _BEFORE_REGION.sub("-", match["code"] + match["subtags"]))[1:]
        are_subtags_known = _are_known(match["code"], subtags)
        # A word of two letters may be a region that no table has. A longer one is only a word.
        if are_subtags_known or all(len(subtag) == 2 for subtag in subtags):
            yield match, are_subtags_known


def _are_known(code: str, subtags: list[str]) -> bool:
    """Tell whether the words after a code are scripts and regions. Their case shows it in en_XX, but not in NO_XX."""
    if code.islower():
        subtags = [subtag for subtag in subtags if not _CONVENTIONAL_SUBTAG.fullmatch(subtag)]
    return all(map(is_variant, subtags))


def _guess_from_words(piece: str) -> list[_Mention]:
    """Guess a language from a country's code at the end of a piece, or from a language's name at either end."""
    words = list(_WORD.finditer(piece.partition("@")[0]))
    if not words:
        return []
    first = words[0]
    last = words[-1]
    for word, languages in ((last, _LANGUAGE_OF_COUNTRY), (last, CODES), (first, CODES)):
        if word[0].lower() in languages:
            return [_Mention(*word.span(), languages[word[0].lower()], _Evidence.GUESS)]
    return []
