"""Reads the finished translations that one package has in one language. `packages.py` defines a package."""

import os
from collections.abc import Callable, Iterator, Sequence

from ..catalogues.catalogue import Catalogue
from ..errors import GiatiError
from ..formats.corpora.gettext import open_mo
from ..formats.records import NOT_TEXT
from ..locales.matching import match
from ..locales.paths import languages_in_path
from ..projects.families import is_variety_of
from ..projects.languages import ProjectLanguages, without_copies
from .packages import BILINGUAL_SUFFIXES, COMPILED_SUFFIXES, Package, choose_files, closest_language, has_suffix

# By gettext's convention, the messages of a file that does not state their language are English.
_USUAL_SOURCE_LANGUAGE = "en"


class PackageReader:
    """Reads packages for one direction. A broken file is passed to `note_error`, and the others are read.

    `is_project_file` tells by its path whether a file belongs to the project that is being filled.
    """

    def __init__(
        self,
        source_language: str,
        language: str,
        encoding: str | None,
        is_project_file: Callable[[str], bool],
        note_error: Callable[[str], None],
    ) -> None:
        self._source_language = source_language
        self._language = language
        self._encoding = encoding
        self._is_project_file = is_project_file
        self._note_error = note_error

    def pairs(self, package: Package) -> list[tuple[str, str]]:
        """Return a package's pairs, without drafts and stale translations."""
        translations, others = choose_files(package, self._language, self._source_language)
        names = sorted([*translations, *others])
        if package.is_installed and not is_variety_of(self._source_language, _USUAL_SOURCE_LANGUAGE):
            names = [name for name in names if not has_suffix(name, BILINGUAL_SUFFIXES)]
        # A compiled file is passed over if the one that it was made from is there, which may be newer.
        text_stems = {name.removesuffix(".po") for name in names if name.endswith(".po")}
        text_names = []
        pairs = []
        for name in names:
            path = os.path.join(package.folder, name)
            if self._is_project_file(path):
                continue
            if not name.lower().endswith(COMPILED_SUFFIXES):
                text_names.append(name)
            elif os.path.splitext(name)[0] not in text_stems and os.path.isfile(path):
                try:
                    pairs += without_copies(list(self._compiled_pairs(path, translations.get(name))))
                except GiatiError as error:
                    self._note_error(str(error))
        if text_names:
            pairs += self._text_pairs(package.folder, text_names, set(translations.values()))
        return pairs

    def _text_pairs(self, folder: str, names: Sequence[str], named_languages: set[str]) -> list[tuple[str, str]]:
        """Return the pairs of catalogues that are not compiled. They are read as a project is, with its record."""
        try:
            project = ProjectLanguages(folder, self._source_language, self._encoding, borrowed_names=names)
            closest = closest_language(self._language, project.languages)
            tags = [tag for tag in project.languages if tag == closest or tag in named_languages]
            pairs = [pair for tag in tags for pair in project.reviewed_pairs(tag)]
        except GiatiError as error:
            self._note_error(str(error))
            return []
        for message in project.errors:
            self._note_error(message)
        return pairs

    def _compiled_pairs(self, path: str, named_language: str | None) -> Iterator[tuple[str, str]]:
        """Yield the pairs of a compiled catalogue, unless it is between other languages."""
        catalogue = open_mo(path)
        stated = next(iter(catalogue.languages()), None)
        language = named_language or _language_of_folder(path) or stated
        if language is None or not closest_language(self._language, [language]):
            return
        if stated and not match(stated, language):
            return
        if not is_variety_of(self._source_language, catalogue.source_language() or _USUAL_SOURCE_LANGUAGE):
            return
        if not stated:
            catalogue = catalogue.for_language(language)  # The language gives the rule for plural forms.
        yield from _translated_pairs(catalogue)


def _translated_pairs(catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    """Yield the pairs of a compiled catalogue that have text on both sides."""
    for entry in catalogue.entries:
        if entry.excluded:
            continue
        for _, source, target in catalogue.pairs(entry, entry):
            if source.strip() and target.strip() and not NOT_TEXT.search(source + target):
                yield source, target


def _language_of_folder(path: str) -> str | None:
    """Return the language of a file in a folder such as de/LC_MESSAGES, which may be the very one that was given."""
    last_names = os.path.abspath(path).split(os.sep)[-3:]
    readings = languages_in_path("/".join(last_names))
    return next((reading.language for reading in readings if reading.after.startswith("/LC_MESSAGES/")), None)
