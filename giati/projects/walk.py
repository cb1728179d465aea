"""Lists the files of a project, and tells which of them are other people's or are made by a build."""

import re
from typing import NamedTuple

from ..system.files import entries_under
from ..system.inputs import Path

# The name of a folder whose files nobody translates by hand.
_BUILD_FOLDER = re.compile(
    r"""
      build | dist | target | DerivedData | __pycache__ | .* \. (?:egg-info|dist-info)      # what a build makes
    | node_modules | bower_components | site-packages | vendor | third[-_]party | Pods      # other people's code
    | .* \. (?:framework|xcframework)
    | .* \.xcassets | requirements | LICENSES                                               # what a build reads
    """,
    re.VERBOSE,
)


class ProjectFiles(NamedTuple):
    """What a project's folder holds. All paths are relative to that folder, and written with slashes.

    Attributes:
        names: The files and links at any depth, sorted. Hidden ones are left out, and links are not followed.
        unreadable: The system's reason, such as "Permission denied", for each folder that could not be listed.
    """

    names: list[str]
    unreadable: dict[str, str]


def walk_project(folder: Path) -> ProjectFiles:
    """List a project's files, going on past any folder in it that cannot be read.

    Raises:
        InputError: `folder` itself cannot be read.
    """
    unreadable: dict[str, str] = {}
    names = entries_under(folder, on_unreadable=unreadable.__setitem__)
    return ProjectFiles(names, dict(sorted(unreadable.items())))


def is_build_folder(name: str) -> bool:
    """Tell whether a folder of this name holds what a build makes, or other people's code."""
    return bool(_BUILD_FOLDER.fullmatch(name))


def is_in_build_folder(name: str) -> bool:
    """Tell whether a file, given by its path within the project, lies in a folder of builds or of others' code."""
    folders = name.split("/")[:-1]
    return any(map(is_build_folder, folders))
