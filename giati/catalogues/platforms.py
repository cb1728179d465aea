"""What a program does with its catalogues, as data, and telling which platform a file belongs to.

A *platform* is a library or a system that reads catalogues, such as Android or i18next. Several may share a format, and
differ in how they fall back, pick plural forms and read apostrophes. Each format's module describes its platforms.
"""

import enum
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..documents.units import FileText
from ..locales.matching import Fit, match, wider_tags
from .dialects import PLAIN, Dialect

# A project's settings are looked for in this many folders, from a catalogue's own upwards.
_FOLDERS_SEARCHED = 8
# Only this much of a file of settings is read.
_MAX_SETTINGS_BYTES = 1_000_000


class Fallback(enum.Enum):
    """What a user sees for a message that the file of their variety of a language, such as pt-BR, lacks."""

    # The source text.
    NONE = enum.auto()
    # The text of the wider language, pt, whatever its script.
    WIDER = enum.auto()
    # The text of the wider language, if it has the same script. So zh-TW does not fall back to zh.
    WIDER_IN_SAME_SCRIPT = enum.auto()
    # It is not known. A file with under half of the wider language's messages is taken to be meant as an override.
    IN_DOUBT = enum.auto()


class Sign(NamedTuple):
    """Something that shows a platform. Every pattern that is given must be found."""

    # A pattern for the catalogue's whole path, with slashes.
    path: str = ""
    # A pattern for its text.
    text: str = ""
    # The name of a file of settings, such as package.json, that lies in its folder or in one above.
    settings_file: str = ""
    # A pattern for the text of the nearest such file.
    settings_text: str = ""
    # Where the signs of several platforms are found, the strongest wins.
    strength: int = 1


@dataclass(frozen=True)
class Platform:
    """How one platform reads its catalogues. The defaults are what is safe if nothing is known."""

    name: str
    # The platform's own source or documentation, against which these facts were checked.
    references: tuple[str, ...] = ()
    # Any one of these shows the platform.
    signs: tuple[Sign, ...] = ()

    # Where the source text lies. It is always looked for in the source language's file, and in the file that has no
    # language.

    # Whether a key is shown where no file has a text for it, so that the source language needs no file.
    keys_are_source: bool = False
    # The ending of a template, which has the messages that every language is to have.
    template_suffix: str = ""
    # The name of a file that lists the languages which are to have a catalogue in its folder.
    language_list: str = ""
    # Whether all the files in a language's folder are read as one.
    merges_folder: bool = False
    # Whether all the modules of a project are shown together, so that each needs the languages that any has.
    merges_modules: bool = False
    # Whether, on such a platform, one module's translation of a key serves for all.
    modules_share_keys: bool = True

    fallback: Fallback = Fallback.IN_DOUBT
    # Whether a variety that lacks a file altogether gets the wider language's, unless there is a default file.
    falls_back_by_file: bool = False
    # Whether a key that a language's file lacks is shown as it is, and not as its source text.
    shows_missing_keys: bool = False
    # Whether an empty string counts as no translation. If not, it may be empty on purpose, and is left.
    empty_is_missing: bool = True

    # Whether the form "other" is shown for a count whose own form is lacking.
    falls_back_to_other: bool = False
    # Its placeholders, what it escapes, and how it writes plural forms inside one string.
    dialect: Dialect = PLAIN
    # The attributes that mark an entry as not to be translated, each as its name and a pattern for its value.
    do_not_translate: tuple[tuple[str, str], ...] = ()
    # Whether the program's users see a draft at once. If not, they see the source until a person has approved it.
    shows_drafts: bool = True

    def wider_languages(self, language: str) -> list[str]:
        """Return the languages whose files may be shown for a message that a variety of one lacks."""
        if self.fallback is Fallback.NONE:
            return []
        if self.fallback is Fallback.WIDER:
            return wider_tags(language)
        return wider_in_same_script(language)


def wider_in_same_script(language: str) -> list[str]:
    """Return the languages that one is a variety of, and whose script it has: pt for pt-BR, but not zh for zh-TW."""
    return [tag for tag in wider_tags(language) if match(language, tag) > Fit.OTHER_SCRIPT]


class PlatformFinder:
    """Tells the platforms of a project's files. It reads each file of settings once."""

    def __init__(self) -> None:
        self._settings: dict[str, str | None] = {}

    def platform_of(self, file: FileText, candidates: Sequence[Platform]) -> Platform:
        """Return the candidate with the strongest sign. If none has one or two tie, return the last, the safe one."""
        strengths = []
        for platform in candidates:
            found = (sign.strength for sign in platform.signs if self._is_found(sign, file))
            strengths.append(max(found, default=0))
        strongest = max(strengths)
        if strongest and strengths.count(strongest) == 1:
            return candidates[strengths.index(strongest)]
        return candidates[-1]

    def _is_found(self, sign: Sign, file: FileText) -> bool:
        path = os.path.abspath(file.path) if file.path else file.name
        if not re.search(sign.path, path.replace(os.sep, "/")):
            return False
        if sign.settings_file:
            settings = self._nearest_settings(path, sign.settings_file) if file.path else None
            if settings is None or not re.search(sign.settings_text, settings, re.MULTILINE):
                return False
        return bool(re.search(sign.text, file.text, re.MULTILINE))

    def _nearest_settings(self, path: str, name: str) -> str | None:
        """Return the text of the nearest file of this name beside or above a path, within its repository."""
        folder = os.path.dirname(path)
        for _ in range(_FOLDERS_SEARCHED):
            text = self._read(os.path.join(folder, name))
            if text is not None or os.path.exists(os.path.join(folder, ".git")):
                return text
            folder = os.path.dirname(folder)
        return None

    def _read(self, path: str) -> str | None:
        if path not in self._settings:
            self._settings[path] = None
            if os.path.isfile(path) and os.access(path, os.R_OK):
                with open(path, "rb") as file:
                    self._settings[path] = file.read(_MAX_SETTINGS_BYTES).decode("utf-8-sig", "replace")
        return self._settings[path]
