"""Gathers the pairs that a project borrows for each of its languages, and counts where they came from.

Four questions decide what is taken. Each is asked of other things, and none changes the answer to another.

1. Did `--installed` find a package (`Package.is_installed`)? Then only files whose names state a language are opened.
2. May it be a copy of the project (`Package.may_be_copy`)? A library may, and so may whatever lies in the project's
   folder or in any build folder. It is left out if most of its sources are the project's.
3. Where was a corpus met (`CorpusPlace`)? A fault in one that the user named is an error, and in any other a warning.
   One that lies among catalogues is read only if it names its languages.
4. Is the language the only one that is drafted (`is_alone`)? That matters only for a corpus that does not name it.
   - One that names other languages is passed over. If the user named it and the language is alone, there is a
     warning, or an error if `--language` asked for just that language.
   - One that names none is left out with a warning if its words fit another of the project's languages clearly better.
     Otherwise it is taken if the language is alone or clearly fits best, and else it is a fault.
"""

import contextlib
import functools
import logging
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..errors import InputError
from ..formats.corpora.corpus import read_corpus
from ..formats.records import LanguageNeeded, LanguageNotFound
from ..projects.languages import ProjectLanguages
from ..projects.walk import is_build_folder, is_in_build_folder
from ..record.folders import real_path
from ..system.inputs import Path, check_path
from .identifying import LanguageFit
from .installed import InstalledPackages
from .labels import plain_pairs
from .named_paths import MEMORY_SUFFIXES, CorpusPlace, NamedCorpus, NamedPaths
from .packages import BILINGUAL_SUFFIXES, Package, has_suffix
from .reading import PackageReader

_log = logging.getLogger("giati")

# The warning names at most this many broken files.
_NAMED_FILES = 20
# A package is a copy of the project if it has at least this many sources, and over this share of them is the project's.
_MIN_COPIED_SOURCES = 10
_COPIED_SHARE = 0.5


class Borrower:
    """Reads what `--bitext` and `--installed` name, when a language first needs it. Call `close` at the end.

    `named_languages` are those that `--language` gave.

    Attributes:
        counts: For each package, archive or corpus that gave any, its number of pairs by language.
    """

    def __init__(
        self,
        project: ProjectLanguages,
        paths: Sequence[Path],
        encoding: str | None,
        *,
        installed: bool,
        named_languages: Sequence[str] = (),
    ) -> None:
        for path in paths:
            check_path(path)
        self.counts: dict[str, dict[str, int]] = {}
        self._project = project
        self._project_path = os.path.join(os.path.realpath(project.folder), "")  # with a slash at its end
        self._paths = list(dict.fromkeys(os.fspath(path) for path in paths))
        self._encoding = encoding
        self._is_one_language_named = len(named_languages) == 1
        self._installed = InstalledPackages(project.folder) if installed else None
        self._named = NamedPaths(project.source_language, project.languages, self._note_error)
        self._errors: dict[str, None] = {}  # a set that keeps its order

    def pairs(self, language: str, *, is_alone: bool) -> list[tuple[str, str]]:
        """Return the borrowed (source, target) pairs of a language, each once, and none that the project has.

        `is_alone` says that no other language is drafted in this run.

        Raises:
            InputError: A file that the user named is broken.
        """
        seen = set(self._project.reviewed_pairs(language))
        pairs: list[tuple[str, str]] = []
        for title, offered in self._offers(language, is_alone=is_alone):
            count_before = len(pairs)
            for pair in offered:
                if pair not in seen:
                    seen.add(pair)
                    pairs.append(pair)
            if len(pairs) > count_before:
                counts = self.counts.setdefault(title, {})
                counts[language] = counts.get(language, 0) + len(pairs) - count_before
        return pairs

    def close(self) -> None:
        """Remove what was unpacked, and name in one warning the files that could not be borrowed from."""
        self._named.close()
        if self._errors:
            lines = list(self._errors)[:_NAMED_FILES]
            if len(self._errors) > _NAMED_FILES:
                lines.append(f"and {len(self._errors) - _NAMED_FILES} more")
            _log.warning("warning: nothing was borrowed from these files:\n  %s", "\n  ".join(lines))
            self._errors.clear()

    def _note_error(self, message: str) -> None:
        self._errors[self._named.with_archive_names(message)] = None

    @functools.cached_property
    def _named_contents(self) -> list[Package | NamedCorpus]:
        contents = []
        for path in self._paths:
            of_path = self._named.contents(path)
            if not of_path:
                self._note_error(f"{path}: it has no catalogue and no corpus.")
            contents += of_path
        return contents

    def _offers(self, language: str, *, is_alone: bool) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Yield the title and the pairs of each package and corpus."""
        project = self._project
        reader = PackageReader(project.source_language, language, self._encoding, project.has_file, self._note_error)
        project_sources = functools.cache(lambda: project.source_texts(language))
        installed = self._installed.packages(language) if self._installed else []
        for origin in [*self._named_contents, *installed]:
            if isinstance(origin, NamedCorpus):
                offered = plain_pairs(self._corpus_pairs(origin, language, is_alone=is_alone))
                if not (offered and self._may_corpus_be_copy(origin) and _is_copy(offered, project_sources())):
                    yield origin.title, offered
                continue
            pairs = []
            for package in self._apart_from_builds(origin):
                offered = reader.pairs(package)
                if not (offered and package.may_be_copy and _is_copy(offered, project_sources())):
                    pairs += plain_pairs(offered)
            yield origin.title, pairs

    def _apart_from_builds(self, package: Package) -> list[Package]:
        """Divide a package into each of its build folders, what lies in the project's folder, and the rest."""
        if package.may_be_copy:
            return [package]
        may_all_be_copy = self._is_in_project(package.title) or _is_in_build(package.title)
        package_path = os.path.realpath(package.folder)
        names_by_part = defaultdict[tuple[str, bool], list[str]](list)
        for name in package.names:
            is_in_project = os.path.normpath(os.path.join(package_path, name)).startswith(self._project_path)
            names_by_part[_build_folder_of(name), is_in_project].append(name)
        return [
            package._replace(names=names, may_be_copy=may_all_be_copy or is_in_project or bool(build_folder))
            for (build_folder, is_in_project), names in sorted(names_by_part.items())
        ]

    def _may_corpus_be_copy(self, corpus: NamedCorpus) -> bool:
        if corpus.place is CorpusPlace.AMONG_CATALOGUES and self._is_in_project(corpus.path):
            return not has_suffix(corpus.path, MEMORY_SUFFIXES)
        return _is_in_build(corpus.path) or _is_in_build(corpus.title)

    def _is_in_project(self, path: str) -> bool:
        return real_path(path).startswith(self._project_path)

    def _corpus_pairs(self, corpus: NamedCorpus, language: str, *, is_alone: bool) -> list[tuple[str, str]]:
        """Return a corpus's pairs in a language. A fault in one that the user did not name is only noted."""
        if self._project.has_file(corpus.path):
            return []
        is_named = corpus.place is CorpusPlace.NAMED
        try:
            return self._read_corpus(corpus, language, is_alone=is_alone)
        except LanguageNotFound as error:
            if not (is_named and is_alone):
                return []
            if isinstance(error, LanguageNeeded):
                raise
            message = f"{corpus.path}: it has no translations into {language}."
            if self._is_one_language_named:
                raise InputError(f"{message} Leave it out, or name another language with --language.") from None
            self._note_error(message)
        except InputError as error:
            if is_named:
                raise
            self._note_error(str(error))
        return []

    def _read_corpus(self, corpus: NamedCorpus, language: str, *, is_alone: bool) -> list[tuple[str, str]]:
        """Return a corpus's pairs in a language, or raise LanguageNotFound if it names only others."""
        if corpus.place is CorpusPlace.NAMED and not has_suffix(corpus.path, BILINGUAL_SUFFIXES):
            # Most such files have two sides and need no source language, which some would refuse.
            with contextlib.suppress(LanguageNeeded):
                return self._read_corpus_from(None, corpus, language, is_alone=is_alone)
        return self._read_corpus_from(self._project.source_language, corpus, language, is_alone=is_alone)

    def _read_corpus_from(
        self, source_language: str | None, corpus: NamedCorpus, language: str, *, is_alone: bool
    ) -> list[tuple[str, str]]:
        """Return a corpus's pairs from a source language, or from its only other one if that is None."""
        records = read_corpus(
            bitext=corpus.path, source_lang=source_language, target_lang=language, encoding=self._encoding
        )
        may_be_other_data = corpus.place is CorpusPlace.AMONG_CATALOGUES and not has_suffix(
            corpus.path, MEMORY_SUFFIXES
        )
        try:
            pairs = [pair.written or (pair.source, pair.target) for pair in records]
        except InputError:
            if may_be_other_data and not records.names_languages:
                return []
            raise
        if not pairs or records.names_languages:
            return pairs
        if may_be_other_data or not self._is_in_language(corpus.path, pairs, language, is_alone=is_alone):
            return []
        return pairs

    def _is_in_language(self, path: str, pairs: Sequence[tuple[str, str]], language: str, *, is_alone: bool) -> bool:
        """Tell whether a corpus that names no language is in this one. Raise InputError if that cannot be told."""
        fit = LanguageFit(self._project, pairs)
        better = fit.better_than(language)
        if better:
            _log.warning(
                "warning: %s was not used for %s: it names no language, and its words look like %s.",
                self._named.with_archive_names(path),
                language,
                better,
            )
            return False
        if is_alone or fit.is_clearly(language):
            return True
        raise InputError(f"{path} does not say which language it is in. Name that one with --language.")


def _is_in_build(path: str) -> bool:
    """Tell whether a path is a build folder or lies in one."""
    return is_in_build_folder(real_path(path).replace(os.sep, "/") + "/")


def _build_folder_of(name: str) -> str:
    """Return the innermost build folder that a file of a package lies in, or "" if there is none."""
    folders = name.split("/")[:-1]
    while folders and not is_build_folder(folders[-1]):
        folders.pop()
    return "/".join(folders)


def _is_copy(pairs: Sequence[tuple[str, str]], project_sources: set[str]) -> bool:
    """Tell whether a package is a build or a release of the project, in which its drafts would pass for reviewed."""
    sources = {source for source, _ in pairs}
    return len(sources) >= _MIN_COPIED_SOURCES and len(sources & project_sources) > _COPIED_SHARE * len(sources)
