"""Grouping a project's files by their names.

- A *family* is the files whose paths differ only in their language, as values-de/a.xml and values-pt-rBR/a.xml do.
- Its *default file* has no language in its path, as values/a.xml. Its other files are its *members*.
- A *spelling* is a language as a path has it, such as "pt-rBR" for the tag pt-BR.
- A *reading* (`PathLanguage`) takes one part of a path for its language. es/user-id.json has two: "es" and "id".
  A reading is *sure* unless that part may be an ordinary word.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..locales.matching import Fit, best_matches, match
from ..locales.paths import LOCALE_FOLDER, PathLanguage, languages_in_path
from ..locales.tags import language_code


@dataclass(eq=False)
class Family:
    """The files whose names are `before`, a language, and `after`. All names are relative to the project's folder."""

    before: str
    after: str
    # The name of its file that has no language, or "" if there can be none. That file need not exist.
    default: str
    # The reading of each of its members, by the member's name.
    members: dict[str, PathLanguage] = field(default_factory=dict)

    @property
    def has_language_folders(self) -> bool:
        """Whether each language has a folder, and not only a file."""
        return "/" in self.after

    @property
    def is_under_locale_folder(self) -> bool:
        """Whether a folder above its languages has a name such as locales or i18n."""
        return any(map(LOCALE_FOLDER.fullmatch, self.before.split("/")[:-1]))

    @property
    def place(self) -> tuple[str, str]:
        """Where its files lie, as a key that is equal for families whose files share their folders.

        With a folder for each language, it is what stands before and after the language in that folder's path: ("res/",
        ".lproj") for res/de.lproj/a.strings. Otherwise it is the one folder and "/": ("res", "/") for res/a_de.json.
        """
        if self.has_language_folders:
            return self.before, self.after.partition("/")[0]
        return self.before.rpartition("/")[0], "/"

    def name_for(self, spelling: str) -> str:
        """Return the name that its file has, or would have, for the spelling of a language."""
        return self.before + spelling + self.after

    def names_in(self, language: str) -> list[str]:
        """Return its files in a language, or else in its closest varieties, the shortest name first."""
        languages = [reading.language for reading in self.members.values()]
        closest = best_matches(language, languages) or [tag for tag in languages if is_variety_of(language, tag)]
        names = [name for name, reading in self.members.items() if reading.language in closest]
        return sorted(names, key=len)


def is_variety_of(source_language: str, language: str) -> bool:
    """Tell whether the readers of a language can read the source, as those of en-GB can, so that it needs no drafts."""
    return match(source_language, language) > Fit.OTHER_SCRIPT


def group_by_name(names: Iterable[str], source_language: str) -> list[Family]:
    """Return every family that some of these files could form. A name that can be read in two ways is in two."""
    families: dict[tuple[str, str], Family] = {}
    for name in names:
        for reading in languages_in_path(name, [language_code(source_language)]):
            pattern = reading.before, reading.after
            if pattern not in families:
                families[pattern] = Family(reading.before, reading.after, reading.default)
            families[pattern].members[name] = reading
    return list(families.values())


def families_of_default_folders(families: Iterable[Family], names: Iterable[str]) -> list[Family]:
    """Return a family, without members, for each file in a default folder that no language has a counterpart of.

    A default folder is one such as values/ or Base.lproj/. Their names are learnt from the `families` that are known.
    """
    known_defaults = set()
    # What stands before and after the language in the name of a language's folder, by the name of the default folder.
    affixes: dict[str, tuple[str, str]] = {}  # For "values", it has "values-" and "".
    for family in families:
        known_defaults.add(family.default)
        lies_directly_in_language_folder = family.after.count("/") == 1
        if family.default and lies_directly_in_language_folder:
            folder = family.default.split("/")[-2]
            prefix = family.before.rpartition("/")[2]
            suffix = family.after.partition("/")[0]
            affixes[folder] = prefix, suffix
    added = []
    for name in names:
        folder_path, _, file = name.rpartition("/")
        folder = folder_path.rpartition("/")[2]
        if folder in affixes and name not in known_defaults:
            prefix, suffix = affixes[folder]
            parent = folder_path.removesuffix(folder)
            added.append(Family(parent + prefix, f"{suffix}/{file}", default=name))
    return added


def families_of_default_files(
    examples: Iterable[Family], families: Iterable[Family], names: Iterable[str]
) -> list[Family]:
    """Return a family, without members, for each file that is in no family and ends as one of the `examples` does.

    If Main.resx and Main.de.resx are an example, About.resx gets the family in which About.de.resx would be.
    """
    known = {name for family in families for name in (family.default, *family.members)}
    separator_by_ending = {
        example.after: example.before[-1]
        for example in examples
        if example.before.endswith((".", "-", "_")) and not example.has_language_folders
    }
    return [
        Family(name.removesuffix(ending) + separator, ending, default=name)
        for name in names
        for ending, separator in separator_by_ending.items()
        if name.endswith(ending) and name not in known
    ]


def one_family_each(families: Iterable[Family], has_source: Mapping[Family, bool]) -> list[Family]:
    """Leave each file in one family, and return the families that still have a file.

    A family that has its source text comes first, and of those the one whose language stands first in the path. So
    es/user-id.json is Spanish. A file that is in no such family stays only where its language is sure, and not if
    it is the default file of such a family: i18n/src/res/values/strings.xml is not in the language "src".
    """
    placed_names: set[str] = set()
    default_names: set[str] = set()
    kept = []
    for family in sorted(families, key=lambda family: (not has_source[family], len(family.before))):
        members = {name: reading for name, reading in family.members.items() if name not in placed_names}
        if not has_source[family]:
            members = {name: reading for name, reading in members.items() if reading.sure and name not in default_names}
        if not members:
            continue
        family.members = members
        placed_names.update(members)
        kept.append(family)
        if has_source[family] and any(reading.sure for reading in members.values()):
            default_names.add(family.default)
    return kept
