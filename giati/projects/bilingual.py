"""Finding the bundles of a project's bilingual catalogues, each of which has the source beside its translations.

Such a file may still depend on others. A template or the source language's file may have messages that it lacks, and
where its sources are only keys, the source language's file has their text.
"""

import os
import posixpath
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..catalogues.platforms import Platform
from ..locales.matching import match
from ..locales.paths import PathLanguage, languages_in_path
from ..locales.tags import variety
from ..system.lines import read_lines
from .bundles import Bundle, BundlePart, SourceSet
from .families import Family, is_variety_of
from .inventory import Inventory


def find_bilingual(inventory: Inventory) -> list[Bundle]:
    """Return the bundles of all the bilingual files, and note in the `inventory` which files are not used."""
    templates = defaultdict[str, list[str]](list)  # by their folders
    families: dict[tuple[str, str], Family] = {}
    bundles = list(_bundles_of_many_languages(inventory))
    for name, kind in inventory.kinds.items():
        if not kind.is_bilingual or kind.has_many_languages:
            continue
        if any(platform.template_suffix and name.endswith(platform.template_suffix) for platform in kind.platforms):
            templates[posixpath.dirname(name)].append(name)
            continue
        with inventory.going_on():
            stated = inventory.catalogue(name).languages()
            reading = _reading_of(name, stated)
            if reading:
                pattern = reading.before, reading.after
                family = families.setdefault(pattern, Family(reading.before, reading.after, reading.default))
                family.members[name] = reading
            else:
                bundles += _bundles_by_itself(name, stated, inventory)
    for family in families.values():
        with inventory.going_on():
            bundles += _bundles_of_family(family, templates, inventory)
    return bundles


def _bundles_of_many_languages(inventory: Inventory) -> Iterator[Bundle]:
    """Yield the bundles of the files that hold all their languages. Each needs those of the others in its folder."""
    files = []
    languages_by_folder = defaultdict[str, set[str]](set)
    for name, kind in inventory.kinds.items():
        if kind.has_many_languages:
            with inventory.going_on():
                platform = inventory.platform_of(name)
                folder = "" if platform.merges_modules else posixpath.dirname(name)
                languages_by_folder[folder].update(map(variety, inventory.catalogue(name).languages()))
                files.append((name, platform, folder, _source_language(name, inventory)))
    for name, platform, folder, source_language in files:
        path = inventory.path(name)
        part = BundlePart(SourceSet((), source_language), path)
        for language in sorted(languages_by_folder[folder]):
            if not is_variety_of(source_language, language):
                inventory.used.add(name)
                yield Bundle(inventory.kinds[name], platform, language, [part], [path])


def _reading_of(name: str, stated: Sequence[str]) -> PathLanguage | None:
    """Return where the path of a file of one target language names it, or None if the path does not.

    What the file states beats its name. If they agree the name is taken, since a header often lacks the region.
    """
    readings = languages_in_path(name)
    if stated:
        readings = [reading for reading in readings if match(reading.language, stated[0])]
    else:
        readings = [reading for reading in readings if reading.sure]
    if not readings:
        return None
    rightmost_sure_first = sorted(reversed(readings), key=lambda reading: not reading.sure)
    # In app_pt_BR the longer reading starts further left, so of those that end at the same place it is the first.
    return next(reading for reading in readings if reading.after == rightmost_sure_first[0].after)


def _bundles_by_itself(name: str, stated: Sequence[str], inventory: Inventory) -> Iterator[Bundle]:
    """Yield the bundles of a file whose path within the project does not name its language."""
    source_language = _source_language(name, inventory)
    path = inventory.path(name)
    # The project's own folder, or the one above it, may be the language's, as in `giati fill de/LC_MESSAGES`.
    last_names = os.path.abspath(path).split(os.sep)[-3:]
    outer_reading = _reading_of("/".join(last_names), stated)
    languages = [outer_reading.language] if outer_reading else list(map(variety, stated))
    targets = [language for language in languages if not is_variety_of(source_language, language)]
    named = [reading.language for reading in languages_in_path(name) if reading.sure]
    if targets or (languages and not named):
        inventory.used.add(name)
    elif languages:
        inventory.leave([name], "whose name and content disagree about its language")
    part = BundlePart(SourceSet((), source_language), path)
    platform = inventory.platform_of(name)
    for language in targets:
        yield Bundle(inventory.kinds[name], platform, language, [part], [path])


def _source_language(name: str, inventory: Inventory) -> str:
    return variety(inventory.catalogue(name).source_language() or inventory.source_language)


def _bundles_of_family(family: Family, templates: dict[str, list[str]], inventory: Inventory) -> Iterator[Bundle]:
    """Yield a bundle for each language that a family has, or that its list of languages names."""
    first_name = next(iter(family.members))
    kind = inventory.kinds[first_name]
    source_language = _source_language(first_name, inventory)
    source_names = family.names_in(source_language)[:1]
    platform = inventory.platform_of(next(iter(source_names), first_name))
    template_names = _find_template(family, templates, inventory)
    inventory.used.update(family.members, template_names)
    sources = SourceSet(inventory.paths(source_names), source_language, inventory.paths(template_names))

    names_by_language = defaultdict[str, list[str]](list)
    for name, reading in family.members.items():
        names_by_language[reading.language].append(name)
    for written in _listed_languages(family, platform, inventory):
        if variety(written) not in names_by_language:
            names_by_language[variety(written)].append(family.name_for(written))
    for language, names in names_by_language.items():
        wider_names = [name for tag in platform.wider_languages(language) for name in names_by_language.get(tag, ())]
        for name in names:
            exists = name in family.members
            if is_variety_of(_source_language(name, inventory) if exists else source_language, language):
                continue
            path = inventory.path(name)
            paths = [path] if exists else []
            if exists or sources.paths or sources.templates:
                yield Bundle(kind, platform, language, [BundlePart(sources, path)], paths, inventory.paths(wider_names))
            else:
                inventory.leave([name], f"that {platform.language_list} names, and that has no template to start from")


def _find_template(family: Family, templates: dict[str, list[str]], inventory: Inventory) -> list[str]:
    """Return the template of a family, if it has one: its file without a language, or one with a template's ending.

    That one lies beside the languages, in a folder "templates" there, or one folder up. It has the name of the
    family's files. If those are named only for their languages, it is the one template beside them.
    """
    default = family.default
    if default in inventory.kinds and not inventory.stated_language(default):
        return [default]
    folder = family.before.rpartition("/")[0]
    stem = posixpath.splitext(posixpath.basename(family.after if family.has_language_folders else default))[0]
    if not stem:
        return templates[folder] if len(templates.get(folder, ())) == 1 else []
    inner_folder = posixpath.dirname(family.after.partition("/")[2]).removeprefix("LC_MESSAGES").strip("/")
    templates_folder = posixpath.join(folder, "templates")
    for place in (folder, templates_folder, f"{templates_folder}/LC_MESSAGES", posixpath.dirname(folder)):
        for name in templates.get(posixpath.join(place, inner_folder).rstrip("/"), ()):
            if posixpath.splitext(posixpath.basename(name))[0] == stem:
                return [name]
    return []


def _listed_languages(family: Family, platform: Platform, inventory: Inventory) -> list[str]:
    """Return the languages in the platform's list, such as gettext's LINGUAS, which lies beside the family's files."""
    name = posixpath.join(family.before.rpartition("/")[0], platform.language_list)
    if not platform.language_list or name not in inventory.other_names:
        return []
    words = [word for line in read_lines(inventory.path(name)) for word in line.partition("#")[0].split()]
    return [word for word in words if "/" not in word and languages_in_path(f"locale/{word}.po")]
