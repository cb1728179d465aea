"""Grouping a project's files by their names. A *family* is the files whose paths differ only in their language."""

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
    # How the name of each of its files is read, by that name.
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
        """What it has in common with the families whose files lie beside its own."""
        if self.has_language_folders:
            return self.before, self.after.partition("/")[0]
        return self.before.rpartition("/")[0], "/"

    def name_for(self, written_language: str) -> str:
        return self.before + written_language + self.after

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
    known = set()
    around_language: dict[str, tuple[str, str]] = {}  # For "values", it has "values-" and "".
    for family in families:
        known.add(family.default)
        if family.default and family.after.count("/") == 1:
            folder = family.default.split("/")[-2]
            around_language[folder] = family.before.rpartition("/")[2], family.after.partition("/")[0]
    added = []
    for name in names:
        *parents, folder, file = ["", *name.split("/")]
        if folder in around_language and name not in known:
            start, end = around_language[folder]
            parent = "".join(f"{parent}/" for parent in parents[1:])
            added.append(Family(parent + start, f"{end}/{file}", default=name))
    return added


def families_of_default_files(
    models: Iterable[Family], families: Iterable[Family], names: Iterable[str]
) -> list[Family]:
    """Return a family, without members, for each file in none of the `families` that is named as the `models`' are.

    If Main.resx and Main.de.resx are a model, About.resx gets the family in which About.de.resx would be.
    """
    known = {name for family in families for name in (family.default, *family.members)}
    separator_by_ending = {
        model.after: model.before[-1]
        for model in models
        if model.before.endswith((".", "-", "_")) and not model.has_language_folders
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
    taken: set[str] = set()
    defaults: set[str] = set()
    kept = []
    for family in sorted(families, key=lambda family: (not has_source[family], len(family.before))):
        members = {
            name: reading
            for name, reading in family.members.items()
            if name not in taken and (has_source[family] or (reading.sure and name not in defaults))
        }
        if members:
            family.members = members
            taken.update(members)
            kept.append(family)
            if has_source[family] and any(reading.sure for reading in members.values()):
                defaults.add(family.default)
    return kept
