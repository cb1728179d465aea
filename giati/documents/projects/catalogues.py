"""Finding a project's catalogues and their languages, by the conventions that its folders follow."""

import contextlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...formats.json_syntax import load_json
from ...formats.string_catalogue import parse_catalogue
from ...locales.paths import LOCALE_FOLDER, android_language, languages_in_path
from ...locales.tags import language_code, language_tag, same_language, variety
from ...projects.files import format_of, read_document
from ...projects.formats import FORMATS
from ...projects.selection import BUILD_FILE, is_data
from ...projects.walk import is_in_build_folder
from ...system.files import entries_under
from ..units import FileText
from .keyed import SYNTAXES


class Catalogue(NamedTuple):
    """One language's strings in one file, which need not exist yet.

    A format of one language has its `source` in another file. A key counts as there if a file `beside` it has it.
    """

    path: str
    format: str
    language: str
    source: str | None = None
    beside: Sequence[str] = ()


class _Pattern(NamedTuple):
    """A path with a language between `before` and `after`, and the `default` file that has none."""

    before: str
    after: str
    default: str


def _patterns(name: str) -> Iterator[tuple[_Pattern, str]]:
    """The ways to read a path as one language's, with that language as it is written. The last folder comes first."""
    for reading in reversed(languages_in_path(name)):
        yield _Pattern(reading.before, reading.after, reading.default), reading.written


def _language(written: str) -> str:
    is_android = re.search(r"\+|-r[A-Z]", written)
    return variety((is_android and android_language(f"values-{written}")) or written)


class Survey:
    """The `catalogues` of a folder, the `errors` of its broken files, and the files `left` with the reason for each."""

    def __init__(self, folder: str, source_language: str, encoding: str | None) -> None:
        self._folder, self._source, self._encoding = folder, source_language, encoding
        self.catalogues, self.errors, self.left = list[Catalogue](), list[str](), dict[str, str]()
        self._keyed: dict[str, str] = {}
        for name in entries_under(folder):
            path = self._path(name)
            if not (os.path.islink(path) or is_in_build_folder(name)):
                try:
                    self._add(name, path)
                except InputError as error:
                    self.errors.append(str(error))
        self._add_keyed()

    def _path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self._folder, name))

    def _add(self, name: str, path: str) -> None:
        is_android = name.endswith(".xml") and re.match(r"values\b", os.path.basename(os.path.dirname(path)))
        format = (
            "android" if is_android else None if name.endswith((".xml", ".pot")) else format_of(path, self._encoding)
        )
        if format in SYNTAXES:
            self._keyed[name] = str(format)
        elif format and FORMATS[format].target_language:
            text = read_document(path, format, self._encoding, FileText("", ""))[0].source.text
            source = next(iter(re.findall(FORMATS[format].source_language, text, re.MULTILINE)), self._source)
            languages = dict.fromkeys(map(variety, self._languages(path, format, text)))
            self.catalogues += [Catalogue(path, format, own) for own in languages if not same_language(own, source)]

    def _languages(self, path: str, format: str, text: str) -> list[str]:
        """The path says more than a header, which often lacks the region. A file that names none is a template."""
        if format == "xcstrings":
            load_json(text, path)
            return sorted({name for entry in parse_catalogue(text, path)[1] for name in entry.localisations})
        stated = [own for own in re.findall(str(FORMATS[format].target_language), text, re.MULTILINE) if own != "und"]
        marks = languages_in_path("/".join(os.path.abspath(path).split(os.sep)[-3:]))
        named = [
            mark.language for mark in marks if mark.sure or any(same_language(mark.language, own) for own in stated)
        ]
        return [own for own in named if not stated or same_language(own, stated[0])][-1:] or named[-1:] or stated[:1]

    def _source_of(self, pattern: _Pattern, files: dict[str, str]) -> str | None:
        """The default file, or the source language's own. Apple's default may hold only a part."""
        own = sorted((written for written in files if same_language(_language(written), self._source)), key=len)
        own.sort(key=lambda written: _language(written) != language_tag(self._source))
        found = [name for name in (pattern.default, *(files[written] for written in own[:1])) if name in self._keyed]
        return found[-1 if pattern.after.startswith(".lproj") else 0] if found else None

    def _is_configuration(self, pattern: _Pattern, source: str) -> bool:
        """Such as tsconfig.es.json beside tsconfig.json. Java's bundles may have any name, and join it with "_"."""
        format, path = self._keyed[source], self._path(source)
        folders = [os.path.basename(os.path.abspath(self._folder)), *source.split("/")[:-1]]
        is_strings = source != pattern.default or any(map(LOCALE_FOLDER.fullmatch, folders))
        if is_strings or format not in ("json", "properties"):
            return False
        if BUILD_FILE.fullmatch(os.path.basename(source)) and not pattern.before.endswith("_"):
            return True
        with contextlib.suppress(InputError):  # A broken file is named when it is filled.
            return is_data(read_document(path, format, self._encoding, FileText("", ""))[0])
        return False

    def _add_keyed(self) -> None:
        groups, taken = defaultdict[_Pattern, dict[str, str]](dict), set[str]()
        for name in self._keyed:
            for pattern, written in _patterns(name):
                groups[pattern][written] = name
        sources = {pattern: source for pattern, files in groups.items() if (source := self._source_of(pattern, files))}
        for pattern in [pattern for pattern, source in sources.items() if self._is_configuration(pattern, source)]:
            self.left |= dict.fromkeys(map(self._path, groups.pop(pattern).values()), "as settings or data")
            del sources[pattern]
        self._add_absent(groups, sources)
        for pattern, source in sorted(sources.items(), key=lambda item: len(item[0].before)):
            for written, name in groups[pattern].items():
                if name not in taken and not same_language(language := _language(written), self._source):
                    beside = self._beside(name, language, groups[pattern], self._keyed[source])
                    self.catalogues.append(
                        Catalogue(self._path(name), self._keyed[source], language, self._path(source), beside)
                    )
                taken.add(name)
        for files in groups.values():
            if len(files) > 1 and taken.isdisjoint(files.values()):
                reason = f"for want of a source in {self._source} (see --source-lang)"
                self.left |= dict.fromkeys(map(self._path, files.values()), reason)

    def _add_absent(self, groups: dict[_Pattern, dict[str, str]], sources: dict[_Pattern, str]) -> None:
        """A language that has a folder is to have each file of the source's folder."""
        for pattern, source in list(sources.items()):
            if "/" in pattern.after:
                suffix = pattern.after.partition("/")[0] + "/"
                home = source.removesuffix(pattern.after.removeprefix(suffix))
                for name in (
                    name for name in self._keyed if name.startswith(home) and self._keyed[name] == self._keyed[source]
                ):
                    after = suffix + name.removeprefix(home)
                    other = next(
                        (own for own in groups if own[:2] == (pattern.before, after)),
                        _Pattern(pattern.before, after, ""),
                    )
                    sources.setdefault(other, name)
                    for written in list(groups[pattern]):
                        groups[other].setdefault(written, pattern.before + written + after)

    def _beside(self, name: str, language: str, files: dict[str, str], format: str) -> list[str]:
        """Android reads all of a folder's files as one. A small file for a region only overrides its language's."""
        others = [own for own in self._keyed if own != name and os.path.dirname(own) == os.path.dirname(name)]
        found = others if format == "android" else []
        if (wider := files.get(language_code(language), name)) != name and wider in self._keyed:
            size = os.path.getsize(self._path(name)) if name in self._keyed else 0
            found += [wider] * (2 * size < os.path.getsize(self._path(wider)))
        return list(map(self._path, found))
