"""Gathers the pairs that a project borrows for each of its languages, and counts where they came from."""

import functools
import logging
import os
from collections.abc import Iterator, Sequence

from ..errors import InputError
from ..formats.corpora.corpus import read_corpus
from ..formats.records import LanguageNotFound
from ..projects.languages import ProjectLanguages
from ..record.folders import real_path
from ..system.inputs import Path, check_path
from .installed import InstalledPackages
from .labels import plain_pair
from .named_paths import NamedCorpus, NamedPaths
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

    Attributes:
        counts: For each package, archive or corpus that gave any, its number of pairs by language.
    """

    def __init__(
        self, project: ProjectLanguages, paths: Sequence[Path], encoding: str | None, *, installed: bool
    ) -> None:
        for path in paths:
            check_path(path)
        self.counts: dict[str, dict[str, int]] = {}
        self._project = project
        self._project_path = os.path.join(os.path.realpath(project.folder), "")  # with a slash at its end
        self._paths = list(dict.fromkeys(os.fspath(path) for path in paths))
        self._encoding = encoding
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
            for source, target in offered:
                pair = plain_pair(source, target)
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
                yield origin.title, self._corpus_pairs(origin, language, is_alone=is_alone)
                continue
            pairs = []
            for package in self._apart_from_builds(origin):
                offered = reader.pairs(package)
                if not (offered and package.may_be_copy and _is_copy(offered, project_sources())):
                    pairs += offered
            yield origin.title, pairs

    def _apart_from_builds(self, package: Package) -> list[Package]:
        """Part the files of a package that lie in the project's folder, where its builds are, from the others."""
        if package.may_be_copy or self._is_in_project(package.title):
            return [package._replace(may_be_copy=True)]
        package_path = os.path.join(os.path.realpath(package.folder), "")
        if not self._project_path.startswith(package_path):
            return [package]
        prefix = self._project_path.removeprefix(package_path).replace(os.sep, "/")
        inside = [name for name in package.names if name.startswith(prefix)]
        outside = [name for name in package.names if not name.startswith(prefix)]
        return [package._replace(names=outside), package._replace(names=inside, may_be_copy=True)]

    def _is_in_project(self, path: str) -> bool:
        return real_path(path).startswith(self._project_path)

    def _corpus_pairs(self, corpus: NamedCorpus, language: str, *, is_alone: bool) -> list[tuple[str, str]]:
        """Return a corpus's pairs in a language. A fault in one that the user did not name is only noted."""
        if self._project.has_file(corpus.path):
            return []
        if corpus.is_required:
            is_catalogue = has_suffix(corpus.path, BILINGUAL_SUFFIXES)
            source_language = self._project.source_language if is_catalogue else None
            return self._read_corpus(corpus.path, source_language, language, is_alone=is_alone)
        try:
            return self._read_corpus(corpus.path, self._project.source_language, language, is_alone=is_alone)
        except LanguageNotFound:
            return []
        except InputError as error:
            self._note_error(str(error))
            return []

    def _read_corpus(
        self, path: str, source_language: str | None, language: str, *, is_alone: bool
    ) -> list[tuple[str, str]]:
        """Return a corpus's pairs in a language. One that names no language serves only a language that `is_alone`."""
        corpus = read_corpus(bitext=path, source_lang=source_language, target_lang=language, encoding=self._encoding)
        try:
            pairs = [pair.written or (pair.source, pair.target) for pair in corpus]
        except LanguageNotFound:
            if is_alone:
                raise
            return []  # It is meant for another of the languages.
        if pairs and not corpus.names_languages and not is_alone:
            raise InputError(f"{path} does not say which language it is in. Name that one with --language.")
        return pairs


def _is_copy(pairs: Sequence[tuple[str, str]], project_sources: set[str]) -> bool:
    """Tell whether a package is a build or a release of the project, in which its drafts would pass for reviewed."""
    sources = {source for source, _ in pairs}
    return len(sources) >= _MIN_COPIED_SOURCES and len(sources & project_sources) > _COPIED_SHARE * len(sources)
