"""Divides a folder's files into packages, and picks those that one language needs, by their names alone.

A *package* is what one other project has: a checkout, an archive, or one library in site-packages or node_modules.
A file's *name* is its path within its package, with slashes.
"""

import os
import posixpath
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..catalogues.formats.registry import CATALOGUE_FORMATS
from ..locales.matching import Fit, best_matches, match, same_variety
from ..locales.paths import languages_in_path
from ..locales.tags import language_code, same_language
from ..projects.families import group_by_name
from ..system.compression import without_compression_suffix

# The endings of gettext's compiled catalogues.
COMPILED_SUFFIXES = (".mo", ".gmo")
# The endings of catalogues that have the source beside each translation, and that nothing else has.
BILINGUAL_SUFFIXES = (
    *COMPILED_SUFFIXES,
    *(suffix for kind in CATALOGUE_FORMATS if kind.is_bilingual for suffix in kind.suffixes),
)
# The same with those that other files have too, as TypeScript has Qt's.
_POSSIBLY_BILINGUAL_SUFFIXES = (
    *BILINGUAL_SUFFIXES,
    *(suffix for kind in CATALOGUE_FORMATS if kind.is_bilingual for suffix in kind.shared_suffixes),
)
_CATALOGUE_SUFFIXES = (
    *COMPILED_SUFFIXES,
    *(suffix for kind in CATALOGUE_FORMATS for suffix in (*kind.suffixes, *kind.shared_suffixes)),
)
# The names of folders in which each inner folder is a library.
LIBRARY_FOLDERS = ("site-packages", "dist-packages", "node_modules", "bower_components")


class Package(NamedTuple):
    """The files of another project that may be catalogues."""

    # What the report calls it.
    title: str
    folder: str
    names: Sequence[str]
    # Whether --installed found it. The files of such a package are opened only if their names state a language.
    is_installed: bool = False
    # Whether it lies where a copy of the project that is being filled may lie.
    may_be_copy: bool = False


class ChosenFiles(NamedTuple):
    """The names of the files that are read for one language."""

    # The language of each file whose name says that it is in the wanted one.
    translations: dict[str, str]
    # The files that may hold their source text, and those whose content must tell their language.
    others: list[str]


def has_suffix(name: str, suffixes: tuple[str, ...]) -> bool:
    """Tell whether a file has one of some endings, in any case, and whether it is compressed or not."""
    return without_compression_suffix(name).lower().endswith(suffixes)


def may_be_catalogue(name: str) -> bool:
    return has_suffix(name, _CATALOGUE_SUFFIXES)


def has_catalogues(names: Iterable[str], source_language: str) -> bool:
    """Tell whether some files are a project's translations into any language, and not a corpus."""
    candidates = set(filter(may_be_catalogue, names))
    if any(has_suffix(name, BILINGUAL_SUFFIXES) for name in candidates):
        return True
    for family in group_by_name(candidates, source_language):
        if len(family.members) > 1 or family.default in candidates:
            return True
        if has_suffix(family.after, _POSSIBLY_BILINGUAL_SUFFIXES):
            return True
    return False


def is_in_other_language(name: str, languages: Iterable[str]) -> bool:
    """Tell whether a file's name surely states a language, and could not mean one of these."""
    readings = languages_in_path(name)
    if any(same_language(reading.language, language) for language in languages for reading in readings):
        return False
    return any(reading.sure for reading in readings)


def split_into_packages(whole: Package) -> list[Package]:
    """Return a package for each library among some files, and one for the rest."""
    outer_name = os.path.basename(os.path.abspath(whole.folder))
    names_by_prefix = defaultdict[str, list[str]](list)
    for name in filter(may_be_catalogue, whole.names):
        prefix = _library_prefix(name, outer_name)
        names_by_prefix[prefix].append(name.removeprefix(prefix))
    packages = []
    for prefix, names in names_by_prefix.items():
        if prefix:
            *parents, title = prefix.removesuffix("/").split("/")
            if parents and parents[-1].startswith("@"):
                title = f"{parents[-1]}/{title}"
            packages.append(Package(title, os.path.join(whole.folder, prefix), names, whole.is_installed, True))
        else:
            packages.append(whole._replace(names=names))
    return packages


def _library_prefix(name: str, outer_name: str) -> str:
    """Return the start of a name up to its innermost library, such as "node_modules/@scope/name/", or ""."""
    folders = [outer_name, *name.split("/")[:-1]]
    for index in reversed(range(len(folders) - 1)):
        if folders[index] in LIBRARY_FOLDERS:
            depth = 2 if folders[index + 1].startswith("@") else 1
            return "/".join(folders[1 : index + 1 + depth]) + "/"
    return ""


def closest_language(wanted: str, candidates: Iterable[str]) -> str | None:
    """Return the candidate to borrow from for a language. It is never in another script, or of a rival region."""
    related = [tag for tag in candidates if match(wanted, tag) >= Fit.RELATED]
    matches = best_matches(wanted, related)
    usual = [tag for tag in matches if same_variety(wanted, tag)]
    return next(iter(usual or matches), None)


def choose_files(package: Package, language: str, source_language: str) -> ChosenFiles:
    """Return the files to read for a language. Of each catalogue, only the closest variety is taken."""
    translations = {}
    default_folders = set()
    for family in group_by_name(package.names, language):
        closest = closest_language(language, [reading.language for reading in family.members.values()])
        if closest is None:
            continue
        for name, reading in family.members.items():
            if reading.language == closest and (reading.sure or not _has_sure_language(name)):
                translations[name] = closest
        if family.default:
            default_folders.add(posixpath.dirname(family.default))
    if package.is_installed and not translations:
        return ChosenFiles({}, [])
    others = _supporting_files(package, source_language, default_folders)
    return ChosenFiles(translations, [name for name in others if name not in translations])


def _supporting_files(package: Package, source_language: str, default_folders: set[str]) -> Iterator[str]:
    """Yield the files that may hold source text, and those whose content must tell their language.

    The `default_folders` hold the files that a platform falls back on, as Android's values/ does.
    """
    for name in package.names:
        readings = languages_in_path(name, [language_code(source_language)])
        sure_languages = [reading.language for reading in readings if reading.sure]
        is_source = any(same_language(tag, source_language) for tag in sure_languages)
        may_be_default = posixpath.dirname(name) in default_folders
        may_state_language = not package.is_installed and has_suffix(name, _POSSIBLY_BILINGUAL_SUFFIXES)
        if is_source or (not sure_languages and (may_be_default or may_state_language)):
            yield name


def _has_sure_language(name: str) -> bool:
    return any(reading.sure for reading in languages_in_path(name))
