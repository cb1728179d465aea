"""Finding the bundles of a project's files of one language, each of which has its source text in another file.

The files are first sorted into families (`families.py`). A *group* is the families that the program reads as one, as
Android does all the files of a folder. Each group gives one bundle (`bundles.py`) for each language.
"""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry
from ..catalogues.platforms import Platform, wider_in_same_script
from ..errors import InputError
from ..locales.matching import Fit, match
from ..locales.paths import LOCALE_FOLDER
from ..locales.tags import variety
from .bundles import Bundle, BundlePart, SourceSet
from .families import (
    Family,
    families_of_default_files,
    families_of_default_folders,
    group_by_name,
    is_variety_of,
    one_family_each,
)
from .inventory import NO_TRANSLATION, Inventory
from .selection import BUILD_FILE, is_data

_SETTINGS = "as settings or data"


class _Catalogues(NamedTuple):
    """A family of catalogues, and what its files say."""

    family: Family
    kind: type[Catalogue]
    platform: Platform
    # None if no file has its source text.
    sources: SourceSet | None
    # The language of each file that is a translation, by the way in which its path spells that.
    languages: dict[str, str]


def find_monolingual(inventory: Inventory) -> list[Bundle]:
    """Return the bundles of all the files of one language, and note in the `inventory` which files are not used."""
    names = [name for name, kind in inventory.kinds.items() if not kind.is_bilingual]
    families = group_by_name(names, inventory.source_language)
    has_source = {family: _has_source(family, inventory) for family in families}
    families = one_family_each(families, has_source)
    families += families_of_default_folders(families, names)
    described = _describe_all(families, inventory)
    merged = [catalogues.family for catalogues in described if catalogues.platform.merges_modules]
    described += _describe_all(families_of_default_files(merged, families, names), inventory)
    groups = _merge_folders(described)
    for group in groups:
        _note_use(group, inventory)
    bundles = list(_bundles([group for group in groups if any(part.sources for part in group)], inventory))
    translated_sources = {part.sources for bundle in bundles for part in bundle.parts}
    for family, _, _, sources, _ in described:
        if sources and sources not in translated_sources and family.is_under_locale_folder:
            inventory.leave(family.names_in(sources.language)[:1], NO_TRANSLATION)
    return bundles


def _has_source(family: Family, inventory: Inventory) -> bool:
    """Tell whether a family has a file in the source language, or a default file and a sure language beside it."""
    if family.names_in(inventory.source_language):
        return True
    if family.default not in inventory.kinds:
        return False
    is_sure = any(reading.sure for reading in family.members.values())
    # Java's bundles and .NET's resources may be in any language and lie anywhere, but JSON is mostly something else.
    return is_sure or family.is_under_locale_folder or not family.after.endswith((".json", ".yml", ".yaml"))


def _describe_all(families: Sequence[Family], inventory: Inventory) -> list[_Catalogues]:
    """Describe each family that is neither data nor broken."""
    described = []
    for family in families:
        with inventory.going_on():
            catalogues = _describe(family, inventory)
            if catalogues:
                described.append(catalogues)
    return described


def _describe(family: Family, inventory: Inventory) -> _Catalogues | None:
    """Work out which of a family's files are sources, and the languages of the rest. Return None if it is only data."""
    source_names, source_language = _find_sources(family, inventory)
    leader = next(iter([*source_names, *family.members]))
    kind = inventory.kinds[leader]
    platform = inventory.platform_of(leader)
    if source_names and _is_data(family, source_names, inventory):
        if len(family.members) > 1 or family.default in source_names:
            inventory.leave(family.members, _SETTINGS)
        inventory.used.update(source_names)
        return None
    languages = {}
    for name, reading in family.members.items():
        if name not in source_names:
            with inventory.going_on():
                language = _language_of(name, family, source_language, inventory)
                if not is_variety_of(source_language, language):
                    languages[reading.written] = language
    names = [family.name_for(written) for written in languages]
    templates = _find_templates(names, source_names, platform, inventory) if platform.keys_are_source else []
    sources = SourceSet(inventory.paths(source_names), source_language, inventory.paths(templates))
    return _Catalogues(family, kind, platform, sources if sources.paths or sources.templates else None, languages)


def _find_templates(
    names: Sequence[str], source_names: Sequence[str], platform: Platform, inventory: Inventory
) -> list[str]:
    """Return those of some translations whose keys are source text, so that they show which messages there are.

    A source file that mostly repeats its keys, or leaves their values empty, is there only to list the messages. A key
    that it lacks is then outdated, so no translation is returned.
    """

    def entries_of(name: str) -> list[Entry]:
        with contextlib.suppress(InputError):  # A broken file is reported when its own language is read.
            return inventory.kinds[name](inventory.document(name).source, platform).entries
        return []

    for entries in map(entries_of, source_names):
        listed = [entry for entry in entries if entry.source == entry.target or not entry.has_translation]
        if 2 * len(listed) > len(entries):
            return []
    return [name for name in names if any(entry.source for entry in entries_of(name))]


def _find_sources(family: Family, inventory: Inventory) -> tuple[list[str], str]:
    """Return the files that have the text which users of the source language see, the first winning, and that language.

    A default file may state its language. The file of a regional variety, such as en-GB, only overrides a default file.
    """
    language = inventory.source_language
    has_default = family.default in inventory.kinds
    if has_default:
        language = variety(inventory.stated_language(family.default) or language)
    names = [name for name in family.names_in(language)[:1] if not _is_misread(name, family, inventory)]
    if not has_default:
        return names, language
    if names and match(language, family.members[names[0]].language) is not Fit.SAME:
        return [family.default, *names], language
    return [*names, family.default], language


def _is_misread(name: str, family: Family, inventory: Inventory) -> bool:
    """Tell whether a file states that more of its name is its language than the family takes, as en_pirate.yml may."""
    reading = family.members[name]
    stated = inventory.stated_language(name) or ""
    return len(stated) > len(reading.written) and name.startswith(stated, len(reading.before))


def _language_of(name: str, family: Family, source_language: str, inventory: Inventory) -> str:
    """Return the language of a family's file. What it states beats its name, which often has the region too.

    But a translation that began as a copy of the source often still states the source's language.
    """
    reading = family.members[name]
    stated = inventory.stated_language(name)
    if not stated or match(stated, reading.language):
        return reading.language
    is_left_over = reading.sure and is_variety_of(source_language, stated)
    return reading.language if is_left_over else variety(stated)


def _is_data(family: Family, source_names: Sequence[str], inventory: Inventory) -> bool:
    """Tell whether a family is settings or data, as tsconfig.es.json beside tsconfig.json is."""
    source = source_names[0]
    kind = inventory.kinds[source]
    folders = [os.path.basename(os.path.abspath(inventory.folder)), *source.split("/")[:-1]]
    if not kind.may_be_data:
        return False
    # Java's bundles may have any name, and join it to the language with "_".
    has_name_of_settings = bool(BUILD_FILE.fullmatch(os.path.basename(source))) and not family.before.endswith("_")
    if any(map(LOCALE_FOLDER.fullmatch, folders)):
        # Here app.json may well be a catalogue. But a package that is called i18n has its own tsconfig.json too.
        return has_name_of_settings and source == family.default and is_data(inventory.document(source))
    is_named_for_its_language = source != family.default and not family.has_language_folders
    if is_named_for_its_language or inventory.stated_language(source):
        return False
    return has_name_of_settings or is_data(inventory.document(source))


def _merge_folders(described: Sequence[_Catalogues]) -> list[list[_Catalogues]]:
    """Group the families that the program reads as one. Each of the others is a group by itself."""
    groups = defaultdict[object, list[_Catalogues]](list)
    for catalogues in described:
        if catalogues.platform.merges_folder:
            groups[catalogues.platform.name, catalogues.family.place].append(catalogues)
        else:
            groups[catalogues.family].append(catalogues)
    return list(groups.values())


def _note_use(group: Sequence[_Catalogues], inventory: Inventory) -> None:
    """Note that a group's files are accounted for. Translations that have no source are named as unread."""
    has_source = any(catalogues.sources for catalogues in group)
    for catalogues in group:
        family = catalogues.family
        inventory.used.update(family.members, [family.default])
        may_be_data = catalogues.kind.may_be_data and not family.is_under_locale_folder
        looks_like_catalogues = len(family.members) > 1 or not may_be_data
        if not has_source and looks_like_catalogues:
            reason = f"for want of a source in {inventory.source_language} (see --source-lang)"
            inventory.leave(map(family.name_for, catalogues.languages), reason)


def _bundles(groups: Sequence[Sequence[_Catalogues]], inventory: Inventory) -> Iterator[Bundle]:
    """Yield a bundle for each group and each language that it is to have, also one for which it has no file yet.

    A language that has a folder is to have every file of the source's folder. On a platform that merges modules, it is
    to have the files of every module.
    """
    # Each of these two maps the way in which paths spell a language to its tag, as "pt-rBR" to "pt-BR".
    languages_by_place = defaultdict[tuple[str, str], dict[str, str]](dict)
    languages_by_platform = defaultdict[str, dict[str, str]](dict)
    names_by_platform = defaultdict[tuple[str, str], list[str]](list)  # by the platform and the language
    for group in groups:
        for family, _, platform, _, languages in group:
            if family.has_language_folders:
                languages_by_place[family.place].update(languages)
            if platform.merges_modules:
                languages_by_platform[platform.name].update(languages)
            if platform.merges_modules and platform.modules_share_keys:
                for written, language in languages.items():
                    names_by_platform[platform.name, language].append(family.name_for(written))
    paths_by_platform = {key: inventory.paths(names) for key, names in names_by_platform.items()}

    for group in groups:
        platform = group[0].platform
        own_languages = {written: tag for catalogues in group for written, tag in catalogues.languages.items()}
        wanted = dict(own_languages)
        tags = set(wanted.values())
        for others in (languages_by_place[group[0].family.place], languages_by_platform[platform.name]):
            for written, language in others.items():
                # A language may be spelt in two ways, as in values-iw and values-he, and a file may belie its name.
                if language not in tags and written not in wanted:
                    wanted[written] = language
                    tags.add(language)
        for bundle in _bundles_of_group(group, wanted, inventory):
            yield bundle._replace(other_module_paths=paths_by_platform.get((platform.name, bundle.language), ()))


def _bundles_of_group(group: Sequence[_Catalogues], wanted: dict[str, str], inventory: Inventory) -> Iterator[Bundle]:
    """Yield a group's bundle for each `wanted` language, which is given by the way in which paths spell it."""
    _, kind, platform, _, _ = group[0]
    names_by_spelling = defaultdict[str, list[str]](list)
    names_by_language = defaultdict[str, list[str]](list)
    for catalogues in group:
        for written, language in catalogues.languages.items():
            names_by_spelling[written].append(catalogues.family.name_for(written))
            names_by_language[language].append(catalogues.family.name_for(written))
    has_default = group[0].family.default in inventory.kinds
    for written, language in wanted.items():
        if platform.falls_back_by_file and not has_default and not names_by_spelling[written]:
            if any(tag in names_by_language for tag in wider_in_same_script(language)):
                continue  # A new file would hide the wider language's.
        parts = [
            BundlePart(catalogues.sources, inventory.path(catalogues.family.name_for(written)))
            for catalogues in group
            if catalogues.sources and not is_variety_of(catalogues.sources.language, language)
        ]
        parts = [part for part in parts if not os.path.islink(part.path)]  # What a link leads to is not ours to change.
        wider_names = [name for tag in platform.wider_languages(language) for name in names_by_language.get(tag, ())]
        paths = inventory.paths(names_by_spelling[written])
        if parts:
            yield Bundle(kind, platform, language, parts, paths, inventory.paths(wider_names))
