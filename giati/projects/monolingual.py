"""Finding the bundles of a project's files of one language, each of which has its source text in another file.

The work has three steps:

1. The files are sorted into *families*, whose paths differ only in their language. `families.py` defines that word,
   and also *default file*, *reading*, *sure* and *spelling*.
2. The families that the program reads as one form a *group*, as all the files of a folder do on Android.
3. Each group gives one *bundle* (`bundles.py`) for each language: the files of that language, and their sources.

A *module* is a part of a project that has catalogues of its own, such as a library within an app.
"""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry
from ..catalogues.platforms import Platform, wider_in_same_script
from ..errors import InputError
from ..locales.matching import Fit, match
from ..locales.paths import LOCALE_FOLDER
from ..locales.tags import variety
from .bundles import Bundle, BundlePart, SourceSet
from .data_files import BUILD_FILE, are_settings, have_prose, is_data
from .families import (
    Family,
    families_of_default_files,
    families_of_default_folders,
    group_by_name,
    is_variety_of,
    one_family_each,
)
from .inventory import NO_TRANSLATION, Inventory

# Why files are left that are named like catalogues and are none. It goes on from "left 2 files".
_SETTINGS = "as settings or data"


class _Catalogues(NamedTuple):
    """A family of catalogues, and what its files say."""

    family: Family
    kind: type[Catalogue]
    platform: Platform
    # None if no file has its source text.
    sources: SourceSet | None
    # The language of each file that is a translation, by its spelling, as "pt-BR" by "pt-rBR".
    languages: dict[str, str]


# The families that the program reads as one. They have the same platform.
_Group = Sequence[_Catalogues]


def find_monolingual(inventory: Inventory) -> list[Bundle]:
    """Return the bundles of all the files of one language, and note in the `inventory` which files are not used."""
    described = _find_catalogues(inventory)
    groups = _merge_folders(described)
    for group in groups:
        _note_use(group, inventory)
    groups_with_source = [group for group in groups if _group_has_source(group)]
    bundles = list(_bundles(groups_with_source, inventory))
    _note_sources_without_translation(described, bundles, inventory)
    return bundles


def _find_catalogues(inventory: Inventory) -> list[_Catalogues]:
    """Sort the files of one language into families, and describe those that are catalogues."""
    names = [name for name, kind in inventory.kinds.items() if not kind.is_bilingual]
    candidates = group_by_name(names, inventory.source_language)
    has_source = {family: _has_source(family, inventory) for family in candidates}
    families = one_family_each(candidates, has_source)
    families += families_of_default_folders(families, names)
    described = _describe_all(families, inventory)

    # Where all modules are shown together, a default file needs translations even if it has none so far.
    examples = [catalogues.family for catalogues in described if catalogues.platform.merges_modules]
    untranslated = families_of_default_files(examples, families, names)
    return described + _describe_all(untranslated, inventory)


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
    first_name = [*source_names, *family.members][0]
    kind = inventory.kinds[first_name]
    platform = inventory.platform_of(first_name)
    if source_names and _is_data(family, source_names, inventory):
        has_other_files = len(family.members) > 1 or family.default in source_names
        if has_other_files:
            inventory.leave(family.members, _SETTINGS)
        inventory.used.update(source_names)
        return None
    languages = _target_languages(family, source_names, source_language, inventory)
    templates = []
    if platform.keys_are_source:
        translation_names = [family.name_for(spelling) for spelling in languages]
        templates = _find_templates(translation_names, source_names, platform, inventory)
    sources = None
    if source_names or templates:
        sources = SourceSet(inventory.paths(source_names), source_language, inventory.paths(templates))
    return _Catalogues(family, kind, platform, sources, languages)


def _target_languages(
    family: Family, source_names: Sequence[str], source_language: str, inventory: Inventory
) -> dict[str, str]:
    """Return the languages of a family's translations, by their spellings. A variety of the source is none."""
    languages = {}
    for name, reading in family.members.items():
        if name in source_names:
            continue
        with inventory.going_on():
            language = _language_of(name, family, source_language, inventory)
            if not is_variety_of(source_language, language):
                languages[reading.written] = language
    return languages


def _find_templates(
    names: Sequence[str], source_names: Sequence[str], platform: Platform, inventory: Inventory
) -> list[str]:
    """Return the *templates* among some translations: those whose keys are source text, and so list the messages.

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
    """Return the files that hold a family's source text, and its language. Of two texts for a key, the first counts.

    A default file may state its language. It ranks after a file in just that language, such as m_en.properties, and
    before a file in a regional variety, such as m_en_GB.properties.
    """
    language = inventory.source_language
    has_default = family.default in inventory.kinds
    if has_default:
        language = variety(inventory.stated_language(family.default) or language)
    closest = family.names_in(language)[:1]
    names = [name for name in closest if not _is_misread(name, family, inventory)]
    if not has_default:
        return names, language
    if names and match(language, family.members[names[0]].language) is not Fit.SAME:
        return [family.default, *names], language
    return [*names, family.default], language


def _is_misread(name: str, family: Family, inventory: Inventory) -> bool:
    """Tell whether only a part of a file's language was read from its name, as "en" from en_pirate.yml.

    That shows when the file itself states the longer language.
    """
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
    if inventory.stated_language(source):
        return False
    is_named_for_its_language = source != family.default and not family.has_language_folders
    if is_named_for_its_language:
        return _holds_only_settings(family, source, inventory)
    return has_name_of_settings or is_data(inventory.document(source))


def _holds_only_settings(family: Family, source: str, inventory: Inventory) -> bool:
    """Tell whether a family's source file is surely settings, and no language has prose in their place."""
    if not are_settings(inventory.catalogue(source).entries):
        return False
    return not any(have_prose(inventory.catalogue(name).entries) for name in family.members)


def _merge_folders(described: Sequence[_Catalogues]) -> list[list[_Catalogues]]:
    """Group the families that the program reads as one. Each of the others is a group by itself."""
    groups = defaultdict[object, list[_Catalogues]](list)
    for catalogues in described:
        if catalogues.platform.merges_folder:
            groups[catalogues.platform.name, catalogues.family.place].append(catalogues)
        else:
            groups[catalogues.family].append(catalogues)
    return list(groups.values())


def _group_has_source(group: _Group) -> bool:
    return any(catalogues.sources for catalogues in group)


def _note_use(group: _Group, inventory: Inventory) -> None:
    """Note that a group's files are accounted for. Translations that have no source are named as unread."""
    has_source = _group_has_source(group)
    for catalogues in group:
        family = catalogues.family
        inventory.used.update(family.members, [family.default])
        may_be_data = catalogues.kind.may_be_data and not family.is_under_locale_folder
        looks_like_catalogues = len(family.members) > 1 or not may_be_data
        if not has_source and looks_like_catalogues:
            reason = f"for want of a source in {inventory.source_language} (see --source-lang)"
            inventory.leave(map(family.name_for, catalogues.languages), reason)


def _note_sources_without_translation(
    described: Iterable[_Catalogues], bundles: Iterable[Bundle], inventory: Inventory
) -> None:
    """Name as unread each source file that lies under a folder of locales and is in none of the `bundles`."""
    translated_sources = {part.sources for bundle in bundles for part in bundle.parts}
    for catalogues in described:
        family = catalogues.family
        sources = catalogues.sources
        if sources and sources not in translated_sources and family.is_under_locale_folder:
            inventory.leave(family.names_in(sources.language)[:1], NO_TRANSLATION)


def _bundles(groups: Sequence[_Group], inventory: Inventory) -> Iterator[Bundle]:
    """Yield a bundle for each group and each language that it is to have, also one for which it has no file yet.

    A language that has a folder is to have every file of the source's folder. On a platform that merges modules, it is
    to have the files of every module.
    """
    all_catalogues = [catalogues for group in groups for catalogues in group]
    languages_by_place = _languages_with_folders(all_catalogues)
    languages_by_platform = _languages_of_merged_modules(all_catalogues)
    shared_paths = _paths_with_shared_keys(all_catalogues, inventory)
    for group in groups:
        place = group[0].family.place
        platform = group[0].platform
        languages_elsewhere = [languages_by_place.get(place, {}), languages_by_platform.get(platform.name, {})]
        wanted = _wanted_languages(group, languages_elsewhere)
        for bundle in _bundles_of_group(group, wanted, inventory):
            yield bundle._replace(other_module_paths=shared_paths.get((platform.name, bundle.language), ()))


def _languages_with_folders(described: Iterable[_Catalogues]) -> dict[tuple[str, str], dict[str, str]]:
    """Return for each `Family.place` the languages that have a folder there, by their spellings."""
    languages = defaultdict[tuple[str, str], dict[str, str]](dict)
    for catalogues in described:
        if catalogues.family.has_language_folders:
            languages[catalogues.family.place].update(catalogues.languages)
    return languages


def _languages_of_merged_modules(described: Iterable[_Catalogues]) -> dict[str, dict[str, str]]:
    """Return for the name of each platform that merges modules the languages that any module has, by spelling."""
    languages = defaultdict[str, dict[str, str]](dict)
    for catalogues in described:
        if catalogues.platform.merges_modules:
            languages[catalogues.platform.name].update(catalogues.languages)
    return languages


def _paths_with_shared_keys(
    described: Iterable[_Catalogues], inventory: Inventory
) -> dict[tuple[str, str], tuple[str, ...]]:
    """Return the files whose translations serve every module, by their platform's name and their language."""
    names = defaultdict[tuple[str, str], list[str]](list)
    for catalogues in described:
        platform = catalogues.platform
        if platform.merges_modules and platform.modules_share_keys:
            for spelling, language in catalogues.languages.items():
                names[platform.name, language].append(catalogues.family.name_for(spelling))
    return {key: inventory.paths(names[key]) for key in names}


def _wanted_languages(group: _Group, languages_elsewhere: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Return the languages that a group has, and those from elsewhere that it lacks, all by their spellings."""
    wanted: dict[str, str] = {}
    for catalogues in group:
        wanted.update(catalogues.languages)
    tags = set(wanted.values())
    for languages in languages_elsewhere:
        for spelling, language in languages.items():
            # A language may have two spellings, as in values-iw and values-he. And a spelling may be taken by a file
            # that states another language than its name does.
            if language not in tags and spelling not in wanted:
                wanted[spelling] = language
                tags.add(language)
    return wanted


def _bundles_of_group(group: _Group, wanted: Mapping[str, str], inventory: Inventory) -> Iterator[Bundle]:
    """Yield a group's bundle for each of the `wanted` languages, which come by their spellings."""
    kind = group[0].kind
    platform = group[0].platform
    names_by_spelling, names_by_language = _index_translations(group)
    for spelling, language in wanted.items():
        names = names_by_spelling.get(spelling, [])
        if not names and _would_hide_wider_file(group, language, names_by_language, inventory):
            continue
        parts = _parts_to_fill(group, spelling, language, inventory)
        wider_names = [name for tag in platform.wider_languages(language) for name in names_by_language.get(tag, ())]
        if parts:
            yield Bundle(kind, platform, language, parts, inventory.paths(names), inventory.paths(wider_names))


def _index_translations(group: _Group) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Return the names of a group's translations twice: by the spelling of their language, and by its tag."""
    names_by_spelling = defaultdict[str, list[str]](list)
    names_by_language = defaultdict[str, list[str]](list)
    for catalogues in group:
        for spelling, language in catalogues.languages.items():
            name = catalogues.family.name_for(spelling)
            names_by_spelling[spelling].append(name)
            names_by_language[language].append(name)
    return names_by_spelling, names_by_language


def _would_hide_wider_file(
    group: _Group, language: str, names_by_language: Mapping[str, list[str]], inventory: Inventory
) -> bool:
    """Tell whether a new file for a language, such as pt-BR, would hide the file that its users see now, as pt's."""
    has_default = group[0].family.default in inventory.kinds
    if has_default or not group[0].platform.falls_back_by_file:
        return False
    return any(tag in names_by_language for tag in wider_in_same_script(language))


def _parts_to_fill(group: _Group, spelling: str, language: str, inventory: Inventory) -> list[BundlePart]:
    """Pair each source of a group that needs translating into a language with the path of that language's file."""
    parts = []
    for catalogues in group:
        if not catalogues.sources or is_variety_of(catalogues.sources.language, language):
            continue
        path = inventory.path(catalogues.family.name_for(spelling))
        if not os.path.islink(path):  # A link may lead out of the project, so nothing is written through it.
            parts.append(BundlePart(catalogues.sources, path))
    return parts
