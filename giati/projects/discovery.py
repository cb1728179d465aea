"""Finding a project's catalogues and their languages, and naming those that are not read."""

import mimetypes
import os
import posixpath
from collections.abc import Iterable, Iterator

from ..locales.paths import LOCALE_FOLDER
from .bilingual import find_bilingual
from .bundles import Discovery
from .catalogue_files import CatalogueFiles
from .families import group_by_name, is_variety_of
from .formats import FORMATS, format_named
from .inventory import NO_TRANSLATION, Inventory
from .monolingual import find_monolingual

# The endings of files that have a language and are no catalogues: compiled ones, and Apple's layouts.
_NOT_CATALOGUES = (".mo", ".gmo", ".qm", ".pyc", ".class", ".resources", ".dll", ".nib", ".xib", ".storyboard", "~")
_MEDIA_TYPES = ("image/", "audio/", "video/", "font/", "application/pdf")
# The endings of tables, one of which may hold all of a project's languages.
_TABLES = (".csv", ".tsv", ".xlsx", ".ods")


def discover(folder: str, source_language: str, files: CatalogueFiles, names: Iterable[str] | None = None) -> Discovery:
    """Return what a project's folder holds. `source_language` counts where the files do not state theirs.

    With `names`, only those files are looked at, even if they lie in build folders.
    """
    inventory = Inventory(folder, source_language, files, names)
    bundles = find_bilingual(inventory) + find_monolingual(inventory)
    for name, kind in inventory.kinds.items():
        if name in inventory.used:
            continue
        if kind.is_bilingual:
            inventory.leave([name], NO_TRANSLATION)
        elif _is_in_locale_folder(name) or _is_in_locale_folder(posixpath.dirname(name)):
            inventory.leave([name], "whose language is not known")
    for name in _lookalikes(inventory):
        is_link = os.path.islink(inventory.path(name))
        inventory.leave([name], "behind a link" if is_link else "in a format that giati does not read")
    bundles.sort(key=lambda bundle: (bundle.language, bundle.parts[0].path))
    return Discovery(bundles, dict(sorted(inventory.unread.items())), list(dict.fromkeys(inventory.errors)))


def _is_in_locale_folder(name: str) -> bool:
    return bool(LOCALE_FOLDER.fullmatch(posixpath.basename(posixpath.dirname(name))))


def _lookalikes(inventory: Inventory) -> Iterator[str]:
    """Yield the names of the files that are not read, although they lie where a catalogue would.

    Such a file is named for a language other than the source's. It has a counterpart in the source language, or it lies
    under a folder of locales.
    """
    names = sorted(filter(_may_hold_messages, inventory.other_names))
    yield from (name for name in names if name.lower().endswith(_TABLES) and _is_in_locale_folder(name))
    # The counterpart of a link may be a catalogue that is read. Grouping all those is slow, so it is done only then.
    links = [name for name in names if os.path.islink(inventory.path(name))]
    for family in group_by_name([*names, *(inventory.kinds if links else ())], inventory.source_language):
        has_counterpart = bool(family.names_in(inventory.source_language))
        for name, reading in family.members.items():
            is_translation = reading.sure and not is_variety_of(inventory.source_language, reading.language)
            if is_translation and (has_counterpart or family.is_under_locale_folder) and name not in inventory.kinds:
                yield name


def _may_hold_messages(name: str) -> bool:
    """Tell whether a file could be a catalogue of some kind, unlike a picture, a manual or a compiled one."""
    media_type, _ = mimetypes.guess_type(name)
    if name.lower().endswith(_NOT_CATALOGUES) or (media_type or "").startswith(_MEDIA_TYPES):
        return name.endswith(".ts")  # That is TypeScript more often than video.
    format_name = format_named(name)
    return not (format_name and FORMATS[format_name].is_prose)
