"""Which files of a project are a model's to translate. The others are builds, data, or other people's work."""

import itertools
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import regex

from ..documents.document import Document
from ..documents.units import Unit
from ..locales.matching import same_variety
from ..locales.paths import LOCALE_FOLDER, PathLanguage, languages_in_path
from ..locales.tags import CODES, language_code, language_tag, same_language
from ..system.compression import without_compression_suffix
from .formats import FORMATS
from .walk import is_in_build_folder

# Why a file is left, as the closing count says it.
OTHER_LANGUAGE = "in or for another language"
NOT_PROSE = "of build settings or data"
IN_DOUBT = "whose language is in doubt"
TEMPLATE = "that translators start from"

BUILD_FILE = re.compile(
    r"(?i)(?:package|composer|bower|deno|manifest|angular|project|nx|lerna|turbo|app|vercel|firebase|renovate|biome"
    r"|npm-shrinkwrap|google-services|[tj]sconfig.*|.*(?:settings|presets).*|(?:.*[-_.])?(?:lock|config|schema))\.json"
    r"|(?:.*[-_.])?(?:requirements|constraints|proguard)(?:[-_.].*)?\.txt|donottranslate.*\.xml"
    r"|(?:gradle|local|log4j|logging|application|config|build|project|pom|sonar|system|keystore|version)\b.*\.properties"
    r"|(?:CMake\w+|meson_options|conanfile|robots|ads|security|runtime|VERSION|OFL)\.txt"
    r"|(?:(?:MIT|THIRD.?PARTY).?|UN)?(?:LICEN[CS]ES?|COPYING|NOTICES?|AUTHORS)(?:[-_](?-i:[A-Z\d][^.]*))?(?:\..*)?"
)
_TOP_KEY = re.compile(r'\A\s*\{\s*"([a-z]{2}(?:[-_][A-Za-z]{2,4})?)"\s*:\s*\{')
_SHORT_KEY = re.compile(r'"([a-z]{2}(?:[-_][A-Za-z]{2,4})?)"\s*:')
# A file of strings has no list of records.
_RECORDS = re.compile(r'(?:\A|":)\s*\[\s*\{\s*"')
_PLAIN_WORD = re.compile(r"[^\w\s/=#$@]{0,3}[^\W\d_](?:[^\W\d_]|[-'’、。，]|[^\w\s!-~])*[^\w\s/=]{0,4}")
_SAMPLE = 5000  # characters
# The share of a text's words that the model knows: below the first it is foreign, and from the second on its own.
_FOREIGN, _OWN = 0.2, 2 / 3
_ENOUGH_WORDS = 20
# The formats that data is kept in too, and the share of a file's texts that must then be prose.
_PROSE_SHARES = {"json": 2 / 3, "properties": 2 / 3, "text": 1 / 2}

# For a text, how many words it has, and the shares of them that the model knows as source and as target words.
Familiarity = Callable[[str], tuple[int, float, float]]


def _texts(document: Document) -> Iterator[str]:
    """The first texts that it would have translated."""
    size = 0
    for unit in document.units:
        for message in unit.messages if isinstance(unit, Unit) else ():
            yield (text := message.text[:_SAMPLE])
            if (size := size + len(text)) > _SAMPLE:
                return


def _is_prose(text: str) -> bool:
    """Whether it is mostly plain words, and more than a name in small letters."""
    chunks = text.split()
    plain = sum(_PLAIN_WORD.fullmatch(chunk) is not None for chunk in chunks)
    return 2 * plain >= len(chunks) and (len(chunks) > 1 or not (text.isascii() and text.islower()))


def is_data(document: Document) -> bool:
    """Whether a file, in a format that data is kept in too, is mostly not prose."""
    values = [text for text in _texts(document) if not text.startswith("# ")]
    is_terse = sum(map(_is_prose, values)) < _PROSE_SHARES.get(document.format.name, 2 / 3) * len(values)
    return is_terse or bool(_RECORDS.search(document.source.text))


class Project:
    """The files `names` of `folder`, for a model between two `languages`, either of which may be unknown."""

    def __init__(
        self, folder: str, names: Sequence[str], languages: Sequence[str | None], familiarity: Familiarity
    ) -> None:
        self._source, self._target = languages
        self._familiarity, self._own = familiarity, [language_code(name) for name in languages if name]
        self._marks = {name: self.marks(without_compression_suffix(name)) for name in names}
        # The folder's own name settles nothing: it may be a copy of the source's, made to be translated in place.
        self._outer = [mark for mark in self.marks(os.path.basename(os.path.abspath(folder)) + "/") if mark.sure]
        by_kind = defaultdict[str, set[str]](set)
        for name, marks in self._marks.items():
            by_kind[os.path.splitext(without_compression_suffix(name))[1]].update(
                mark.language for mark in marks if mark.sure
            )
        self._present = set[str]().union(*by_kind.values())
        self._contested = {
            tag
            for tags in by_kind.values()
            for tag, other in itertools.permutations(tags, 2)
            if same_language(tag, other)
        }

    def marks(self, path: str) -> list[PathLanguage]:
        return languages_in_path(path, self._own)

    def is_source(self, language: str) -> bool:
        return self._source is not None and self._fits(self._source, language)

    def _fits(self, wanted: str, stated: str) -> bool:
        """Where a project has both pt and pt_BR for one kind of file, neither does for the other."""
        if (tag := language_tag(wanted)) in self._contested:
            return language_tag(stated) == tag or (stated not in self._present and same_variety(wanted, stated))
        return same_variety(wanted, stated)

    def refusal_by_name(self, name: str, format: str) -> str | None:
        """Why a file is left without being read, if it is."""
        *folders, last = without_compression_suffix(name).split("/")
        is_strings = any(map(LOCALE_FOLDER.fullmatch, folders)) or any(mark.sure for mark in self._marks[name])
        if is_in_build_folder(name) or (BUILD_FILE.fullmatch(last) and not is_strings):
            return NOT_PROSE
        named = [mark.language for mark in self._marks[name] if mark.sure]
        if FORMATS[format].target_language:
            is_other = self._target and not all(self._fits(self._target, language) for language in named)
            return OTHER_LANGUAGE if is_other else IN_DOUBT if named and self._has_rival_targets() else None
        if self._source:
            return None if all(map(self.is_source, named)) else OTHER_LANGUAGE
        return OTHER_LANGUAGE if self._target and any(same_variety(self._target, tag) for tag in named) else None

    def _has_rival_targets(self) -> bool:
        return self._target is None and sum(not self.is_source(language) for language in self._present) > 1

    def refusal(self, name: str, document: Document) -> str | None:
        """Why a file is left for what it holds, if it is."""
        entry, text = document.format, document.source.text
        stated = regex.findall(entry.source_language, text, regex.MULTILINE)
        stated += self._keyed_languages(text) if document.format.name == "json" else []
        if self._source and not all(map(self.is_source, stated)):
            return OTHER_LANGUAGE
        marks = self._marks[name] + self._outer
        if entry.target_language:
            return self._catalogue_refusal(re.findall(entry.target_language, text, re.MULTILINE), marks)
        is_named = bool(self._source and stated) or any(self.is_source(mark.language) for mark in marks)
        is_strings = is_named or any(map(LOCALE_FOLDER.match, name.split("/")))
        if document.format.name in _PROSE_SHARES and not is_strings and is_data(document):
            return NOT_PROSE
        return self._words_refusal(" ".join(_texts(document)), is_named, bool(marks))

    def _keyed_languages(self, text: str) -> list[str]:
        """The keys of a JSON file that are languages: the first of all, and any beside one of the model's own."""
        keys = [key for key in dict.fromkeys(_SHORT_KEY.findall(text)) if key[:2] in CODES]
        has_own = any(key[:2] in (*self._own[:1], "en") for key in keys)
        return keys if has_own else [key for key in _TOP_KEY.findall(text) if key in keys]

    def _catalogue_refusal(self, stated: list[str], marks: list[PathLanguage]) -> str | None:
        stated = [language for language in stated if language != "und"]
        if self._target is None:
            return None
        if stated:
            return None if all(self._fits(self._target, language) for language in stated) else OTHER_LANGUAGE
        return IN_DOUBT if marks and not any(self._fits(self._target, mark.language) for mark in marks) else None

    def _words_refusal(self, text: str, is_named: bool, is_marked: bool) -> str | None:
        """A file that `is_named` as the source's may be translated already. Another mark needs strong words."""
        words, as_source, as_target = self._familiarity(text)
        if as_target > max(as_source + _FOREIGN, 0.5):
            return OTHER_LANGUAGE
        if is_named or not words:
            return None
        if is_marked:
            return None if as_source >= _OWN and as_source >= as_target else IN_DOUBT
        return IN_DOUBT if words >= _ENOUGH_WORDS and as_source < _FOREIGN else None
