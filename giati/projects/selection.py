"""Decides which files of a folder a model is to translate. The others are builds, data, or other people's work.

A file is judged first by its path, and then by what it holds. It is *bilingual* if it has the source beside each
translation, as a PO file does. Then it must be for the model's target language. Any other must be in its source
language.
"""

import enum
import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import regex

from ..catalogues.formats.registry import CATALOGUE_FORMATS
from ..documents.document import Document
from ..locales.matching import same_variety
from ..locales.paths import LOCALE_FOLDER, PathLanguage, languages_in_path
from ..locales.tags import CODES, is_language, language_code, same_language, variety
from ..system.compression import without_compression_suffix
from .data_files import BUILD_FILE, first_texts, is_data
from .formats import FORMATS
from .walk import is_in_build_folder

# Gives for a text the number of its words, and the shares of them that a model knows as source and as target words.
Familiarity = Callable[[str], tuple[int, float, float]]

# Formats whose files may be data, and are taken for text if they read like prose.
_TOLD_BY_PROSE = frozenset({"json", "properties", "text"})
# Formats that mostly hold settings, as YAML does. Those are often prose, so a file must also name its language.
_TOLD_BY_LANGUAGE = frozenset(kind.format_name for kind in CATALOGUE_FORMATS if kind.may_be_data) - _TOLD_BY_PROSE

# A key of a JSON object that has the shape of a language's tag, and such a key that opens the file and holds an object.
_TAG_AS_KEY = re.compile(r'"([a-z]{2}(?:[-_][A-Za-z]{2,4})?)"\s*:')
_TAG_AS_FIRST_KEY = re.compile(r"\s*\{\s*" + _TAG_AS_KEY.pattern + r"\s*\{")

# A text is in the target language if the model knows more than this share of its words as target words, and knows more
# of them so than as source words by this margin.
_TARGET_SHARE = 0.5
_TARGET_MARGIN = 0.2
# Where its path may name another language, the model must know this share as source words.
_CONVINCING_SOURCE_SHARE = 2 / 3
# Elsewhere it must know this share, if the text has enough words to tell.
_LEAST_SOURCE_SHARE = 0.2
_ENOUGH_WORDS = 20


class LeftBecause(enum.Enum):
    """Why a file is left as it is. Each value goes after "left 3 files" in the closing count."""

    OTHER_LANGUAGE = "in or for another language"
    NOT_PROSE = "of build settings or data"
    IN_DOUBT = "whose language is in doubt"
    TEMPLATE = "that translators start from"
    LINK = "that a link leads out to"
    UNREADABLE = "that cannot be read"


class FileSelector:
    """Judges the files of one folder for one model.

    Args:
        folder: The folder.
        names: The paths of its files within it.
        source: The model's source language, or None if it is not known.
        target: The same for the language that it is to write.
        familiarity: Tells how much of a text the model knows.
    """

    def __init__(
        self, folder: str, names: Sequence[str], source: str | None, target: str | None, familiarity: Familiarity
    ) -> None:
        self._source = source
        self._target = target
        self._familiarity = familiarity
        self._model_codes = [language_code(language) for language in (source, target) if language]
        self._readings = {
            name: languages_in_path(without_compression_suffix(name), self._model_codes) for name in names
        }
        # The folder's own name rules no file out: it may be a copy of the source's, made to be translated in place.
        parent, folder_name = os.path.split(os.path.abspath(folder))
        self._folder_readings = self._sure_readings_of_folder(folder_name)
        self._is_in_locale_folder = _has_locale_folder(f"{os.path.basename(parent)}/{folder_name}")

        languages_by_suffix: defaultdict[str, set[str]] = defaultdict(set)
        for name in names:
            suffix = os.path.splitext(without_compression_suffix(name))[1]
            languages_by_suffix[suffix].update(self._sure_languages(name))
        self._project_languages = set[str]().union(*languages_by_suffix.values())
        # Those of the model's languages that stand beside another variety, as pt.json does beside pt_BR.json.
        self._beside_a_variety = {
            language
            for language in (source, target)
            if language and any(_has_another_variety(language, tags) for tags in languages_by_suffix.values())
        }
        other_languages = [language for language in self._project_languages if not self._is_source(language)]
        self._is_target_in_doubt = target is None and len(other_languages) > 1

    def is_for_another_language(self, folder: str) -> bool:
        """Tell whether the path of a folder surely names a language that is not the source language."""
        return not all(self._is_source(reading.language) for reading in self._sure_readings_of_folder(folder))

    def reason_in_path(self, name: str, format: str) -> LeftBecause | None:
        """Return why a file is left without being read, or None if its path allows it to be translated."""
        *folders, file_name = without_compression_suffix(name).split("/")
        languages = self._sure_languages(name)
        is_among_strings = bool(languages) or any(map(LOCALE_FOLDER.fullmatch, folders))
        if is_in_build_folder(name) or (BUILD_FILE.fullmatch(file_name) and not is_among_strings):
            return LeftBecause.NOT_PROSE
        if FORMATS[format].target_language:
            if languages and self._is_target_in_doubt:
                return LeftBecause.IN_DOUBT
            is_wanted = not self._target or all(map(self._is_target, languages))
        elif self._source:
            is_wanted = all(map(self._is_source, languages))
        else:
            is_wanted = not (self._target and any(same_variety(self._target, language) for language in languages))
        return None if is_wanted else LeftBecause.OTHER_LANGUAGE

    def reason_in_content(self, name: str, document: Document) -> LeftBecause | None:
        """Return why a file is left for what it holds, or None if it is to be translated."""
        stated = self._stated_sources(document)
        readings = self._readings[name] + self._folder_readings
        if document.format.name in _TOLD_BY_LANGUAGE and self._is_settings(name, document, stated):
            return LeftBecause.NOT_PROSE
        if self._source and not all(map(self._is_source, stated)):
            return LeftBecause.OTHER_LANGUAGE
        if document.format.target_language:
            stated_targets = re.findall(document.format.target_language, document.source.text, re.MULTILINE)
            return self._reason_in_targets(stated_targets, readings)
        names_the_source = any(map(self._is_source, [*stated, *(reading.language for reading in readings)]))
        is_among_strings = names_the_source or _has_locale_folder(name)
        if document.format.name in _TOLD_BY_PROSE and not is_among_strings and is_data(document):
            return LeftBecause.NOT_PROSE
        return self._reason_in_words(document, names_the_source=names_the_source, names_a_language=bool(readings))

    def _sure_readings_of_folder(self, folder: str) -> list[PathLanguage]:
        return [reading for reading in languages_in_path(folder + "/", self._model_codes) if reading.sure]

    def _sure_languages(self, name: str) -> list[str]:
        return [reading.language for reading in self._readings[name] if reading.sure]

    def _is_source(self, language: str) -> bool:
        return self._fits(self._source, language)

    def _is_target(self, language: str) -> bool:
        return self._fits(self._target, language)

    def _fits(self, wanted: str | None, stated: str) -> bool:
        """Tell whether a stated language does for one of the model's.

        Where a project has both pt and pt_BR for one kind of file, neither does for the other.
        """
        if not wanted:
            return False
        if wanted in self._beside_a_variety and variety(stated) in self._project_languages:
            return variety(stated) == variety(wanted)
        return same_variety(wanted, stated)

    def _stated_sources(self, document: Document) -> list[str]:
        """Return the languages that a file says its source text is in."""
        text = document.source.text
        stated = regex.findall(document.format.source_language, text, regex.MULTILINE)
        if document.format.name == "json":
            stated += self._languages_among_keys(text)
        return stated

    def _languages_among_keys(self, text: str) -> list[str]:
        """Return the keys of a JSON file that are languages.

        A key such as "id" may be a word. So all count only beside English or the model's language, and else only the
        first key of the file.
        """
        keys = [key for key in dict.fromkeys(_TAG_AS_KEY.findall(text)) if key[:2] in CODES]
        telling_codes = ("en", *self._model_codes[:1])
        if any(key[:2] in telling_codes for key in keys):
            return keys
        first_key = _TAG_AS_FIRST_KEY.match(text)
        return [first_key[1]] if first_key and first_key[1] in keys else []

    def _is_settings(self, name: str, document: Document, stated: list[str]) -> bool:
        """Tell whether a file holds settings or data, in a format whose files of strings name their language.

        A folder for a language may hold settings too, such as docs/es/mkdocs.yml. So outside a folder of locales, the
        file must also read like prose.
        """
        states_a_language = any(is_language(language_code(tag)) for tag in stated)
        if not (states_a_language or self._sure_languages(name) or self._folder_readings):
            return True
        is_among_strings = self._is_in_locale_folder or _has_locale_folder(name)
        return not is_among_strings and is_data(document)

    def _reason_in_targets(self, stated: list[str], readings: list[PathLanguage]) -> LeftBecause | None:
        """Judge a bilingual file by the target languages that it states, or else by the readings of its path."""
        if self._target is None:
            return None
        stated = [language for language in stated if language != "und"]  # That stands for an undetermined one.
        if stated:
            return None if all(map(self._is_target, stated)) else LeftBecause.OTHER_LANGUAGE
        if readings and not any(self._is_target(reading.language) for reading in readings):
            return LeftBecause.IN_DOUBT
        return None

    def _reason_in_words(
        self, document: Document, *, names_the_source: bool, names_a_language: bool
    ) -> LeftBecause | None:
        """Judge a file of one language by how many of its words the model knows.

        Even one that names the source language may have been translated in place already.
        """
        word_count, source_share, target_share = self._familiarity(" ".join(first_texts(document)))
        if target_share > max(source_share + _TARGET_MARGIN, _TARGET_SHARE):
            return LeftBecause.OTHER_LANGUAGE
        if names_the_source or not word_count:
            return None
        if names_a_language:
            is_in_doubt = source_share < max(_CONVINCING_SOURCE_SHARE, target_share)
        else:
            is_in_doubt = word_count >= _ENOUGH_WORDS and source_share < _LEAST_SOURCE_SHARE
        return LeftBecause.IN_DOUBT if is_in_doubt else None


def _has_another_variety(language: str, tags: set[str]) -> bool:
    """Tell whether some tags include a language's own, and another of the same language."""
    return variety(language) in tags and sum(same_language(language, tag) for tag in tags) > 1


def _has_locale_folder(name: str) -> bool:
    """Tell whether any part of a path begins as the name of a folder of locales does."""
    return any(map(LOCALE_FOLDER.match, name.split("/")))
