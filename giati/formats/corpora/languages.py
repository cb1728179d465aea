"""Chooses the source and the target among the columns, keys or languages that a file names.

Any such name is called a *title* here. A title may state a side ("source", "msgstr"), a language ("en-GB", "English",
"text_en"), both, or something other than sentences ("id", "notes").
"""

import enum
import re
from collections.abc import Collection, Sequence

from ...locales.matching import Fit, best_matches, match
from ...locales.paths import PathLanguage, languages_in_path
from ...locales.tags import CODES, TAG, language_code, language_tag
from ..records import CorpusOptions, LanguageNeeded, LanguageNotFound, quote_value

# How errors name the options that choose the languages.
LANGUAGE_FLAGS = "--source-lang and --target-lang"

_SOURCE_WORDS = frozenset("source src original input origen fuente quelle msgid word grapheme graphemes".split())
_TARGET_WORDS = frozenset(
    "target tgt trg translation translated output destino traducción traduction cible ziel übersetzung "
    "msgstr reference pronunciation phones phonemes".split()
)
# The words of a title that say only that it has text.
_FILLER_WORDS = frozenset("text texts sentence sentences segment string phrase term texto frase".split())
# The last words of the titles of columns that hold no sentences.
_METADATA_WORDS = frozenset(
    "id ids index idx key no nr n row line score url date note notes comment comments context attribution "
    "license licence author domain split status lang language location unnamed".split()
)
# The codes of three letters that cannot be taken for ordinary words, as "cat" and "fin" can.
_UNMISTAKABLE_CODES = frozenset("eng deu ger fra fre spa rus zho cmn jpn nld ces ukr".split())
# A region or a script at the end of a title: "en-GB" or "English (UK)".
_REGION_AT_END = re.compile(r"[-_][A-Za-z]{2,4}$|\(.*\)$")
# A longer cell is no title.
_MAX_TITLE_LENGTH = 40
# Nor is one that ends as a sentence or a pronunciation does.
_ENDINGS_OF_DATA = (".", "!", "?", "/", "]")
# The most titles that an error lists.
_MAX_TITLES_LISTED = 12


class _StatedSide(enum.Enum):
    """The side of the corpus that a title states. Each value is the option that gives that side's language."""

    SOURCE = "--source-lang"
    TARGET = "--target-lang"


def _telling_words(title: str) -> list[str]:
    """Return the words of a title in lower case, without the fillers."""
    return [word for word in re.findall(r"[^\W\d_]+", title.lower()) if word not in _FILLER_WORDS]


def language_of(title: str) -> str | None:
    """Return the code of the common language that a title such as "en-GB", "English" or "text_en" names, or None."""
    words = [word for word in _telling_words(title) if word not in _SOURCE_WORDS and word not in _TARGET_WORDS]
    has_region = len(words) == 2 and _REGION_AT_END.search(title.strip())
    if len(words) == 1 or has_region:
        return CODES.get(words[0])
    return None


def _side_of(title: str) -> _StatedSide | None:
    """Return the side that a title states, by itself or beside a language."""
    words = _telling_words(title)
    if len(words) != 1 and not language_of(title):
        return None
    if _SOURCE_WORDS.intersection(words):
        return _StatedSide.SOURCE
    if _TARGET_WORDS.intersection(words):
        return _StatedSide.TARGET
    return None


def stated_language(title: str) -> str:
    """Return the language that a title names, with its region, or "". It may be a code that no table has.

    A title that has the shape of a tag is returned as it is, but an unknown one only in lower case, since "ID" has that
    shape too. "src" and "en_text" have it as well, and are no tags.
    """
    language = language_of(title)
    has_filler = _FILLER_WORDS.intersection(re.split("[-_]", title))
    is_tag = TAG.fullmatch(title) and _side_of(title) is None and not has_filler
    if is_tag and (language or title.islower()):
        return title
    return language or ""


def _is_title_of_text(cell: str) -> bool:
    """Tell whether a cell reads as the title of a column of sentences."""
    if len(cell) > _MAX_TITLE_LENGTH or cell.rstrip().endswith(_ENDINGS_OF_DATA):
        return False
    is_only_filler = not _telling_words(cell) and any(word in cell.lower() for word in _FILLER_WORDS)
    return is_only_filler or _side_of(cell) is not None or language_of(cell) is not None


def are_titles(cells: Sequence[str], *, above_words: bool) -> bool:
    """Tell whether the cells of a row name two sides. `above_words` says that the rows below have single words.

    A short entry of a word list can look like titles, so those must differ in meaning. Above single words, a code of
    three letters counts only if some title is a code that cannot be an ordinary word.
    """
    titles = [cell for cell in cells if _is_title_of_text(cell)]
    meanings = {(_side_of(title), language_of(title)) for title in titles}
    has_qualifier = any(re.search(r"[-_(\d]", title) for title in titles)  # as in en-GB and en-US, or text1 and text2
    if len(meanings) == 1 and not has_qualifier:
        return False  # "English" beside "inglés" is a pair to learn.
    if above_words and all(map(is_bare_code, titles)) and any(len(title) == 3 for title in titles):
        return len(titles) > 1 and not _UNMISTAKABLE_CODES.isdisjoint(titles)  # So is "cat" beside "kat".
    return len({title.lower() for title in titles}) >= 2


def is_bare_code(title: str) -> bool:
    """Tell whether a title is a language's code with nothing to set it apart from a short word."""
    return len(title) <= 3 and title.islower() and title in CODES


def names_a_side(title: str) -> bool:
    """Tell whether a title is a language, or a word such as "source" or "translation"."""
    return not is_metadata(title) and bool(_side_of(title) or language_of(title))


def is_metadata(title: str) -> bool:
    """Tell whether a title announces something other than sentences, as "id" and "source url" do."""
    words = _telling_words(title)
    if len(words) not in (1, 2) or words[-1] not in _METADATA_WORDS:
        return False
    return len(words) == 1 or not language_of(title)  # In nb-NO, the last word is a region.


def _comparable(name: str) -> str:
    """Return a title or a language in one spelling: pt_BR and por-br both give "pt-br"."""
    spelling = language_tag(name) if TAG.fullmatch(name.strip()) else name.strip()
    return spelling.lower().replace("_", "-")


def find_language(wanted: str, titles: Sequence[str]) -> list[int]:
    """Return the indices of the titles that name a language, at the closest level at which any does.

    For "en" the levels are "en" itself, then a variety such as "en-GB", and then any other name such as "English".
    A title that is no language's, such as "text1", is found by its own name, or by its start as in "text1_clean".
    """
    wanted_key = _comparable(wanted)
    keys = [_comparable(title) for title in titles]
    tags = [title for title in titles if TAG.fullmatch(title.strip())] if TAG.fullmatch(wanted.strip()) else []
    closest_tags = best_matches(wanted, tags)
    wanted_tag = language_tag(wanted)
    levels = (
        [title in closest_tags for title in titles],
        [key == wanted_key for key in keys],
        [key.startswith(wanted_key + "-") or wanted_key.startswith(key + "-") for key in keys],
        [Fit.SAME in (match(wanted_tag, language_of(title) or title), match(wanted_tag, title)) for title in titles],
    )
    closest_level = next(filter(any, levels), [])
    return [index for index, is_named in enumerate(closest_level) if is_named]


def languages_of_file(path: str, expected_codes: Collection[str] = ()) -> list[PathLanguage]:
    """Return the readings of a path that may give the language of a corpus's file, with the likeliest last.

    Besides the sure ones, those are the common or expected codes that end a name, as "spa" does in film.spa.srt.
    """
    readings: dict[str, PathLanguage] = {}
    for reading in languages_in_path(path.replace("\\", "/"), expected_codes):
        code = re.split("[-_@]", reading.written)[0]
        is_known = code in CODES or language_code(code) in expected_codes
        ends_a_name = reading.after[:1] in ("", ".", "/")
        if reading.sure or (is_known and ends_a_name and TAG.fullmatch(reading.written)):
            readings.setdefault(reading.after, reading)  # Of those that end at one place, the first is the longest.
    return list(readings.values())


def language_of_catalogue(path: str) -> str:
    """Return the language that the path of a file with both sides states for its translations, or "".

    It is that of the file's whole name, as in pt_BR.po, or of the folder that holds LC_MESSAGES. Any other part of the
    path may be about something else, since the user's folders lie on it too.
    """
    for reading in languages_in_path(path.replace("\\", "/")):
        is_whole_name = not reading.default and reading.after in (".po", ".mo")
        if reading.after.startswith("/LC_MESSAGES/") or (is_whole_name and reading.sure):
            return reading.written
        if is_whole_name and re.fullmatch(r"[a-z]{2}(?:[_@]\w+)?", reading.written):
            return reading.written
    return ""


def choose_sides(titles: Sequence[str], options: CorpusOptions, place: str, flags: str) -> tuple[int, int]:
    """Return the indices of the source's title and the target's.

    The user's languages decide, then titles such as "source", and then the order of what is left. If that does not
    settle it, raise an error that starts with `place` and suggests the `flags`.
    """
    source = _find_side(titles, _StatedSide.SOURCE, options.source_lang, place)
    target = _find_side(titles, _StatedSide.TARGET, options.target_lang, place)
    missing = [source, target].count(None)
    unclaimed = [i for i in range(len(titles)) if i not in (source, target)]
    rest = _narrow_down(titles, unclaimed, missing)
    if len(rest) == missing:
        if source is None:
            source = rest[0]
        if target is None:
            target = rest[-1]
    if source is None or target is None or source == target:
        cause = f"{place}: which are the source and the target? Found {_list_titles(titles)}"
        raise LanguageNeeded(cause, f"Choose with {flags}.")
    return source, target


def _narrow_down(titles: Sequence[str], indices: list[int], wanted_count: int) -> list[int]:
    """While there are too many of these titles, drop those of metadata, and then those that name no language."""
    if len(indices) > wanted_count:
        indices = [i for i in indices if not is_metadata(titles[i])]
    if len(indices) > wanted_count:
        indices = [i for i in indices if language_of(titles[i])]
    return indices


def _find_side(titles: Sequence[str], side: _StatedSide, language: str | None, place: str) -> int | None:
    """Return the index of the one title that has the user's `language` for a side, or that states the side, or None."""
    if language:
        indices = find_language(language, titles)
        if len(indices) == 1:
            return indices[0]
        if indices or any(map(language_of, titles)):  # If no title names a language, the user's only describes a side.
            raise LanguageNotFound(
                f"{place}: {side.value} {language} must match exactly one of: {_list_titles(titles)}."
            )
    indices = [i for i, title in enumerate(titles) if _side_of(title) is side]
    return indices[0] if len(indices) == 1 else None


def _list_titles(titles: Sequence[str]) -> str:
    return ", ".join(quote_value(title) for title in titles[:_MAX_TITLES_LISTED]) or "none"
