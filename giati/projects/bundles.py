"""What `discovery.py` finds in a project: for each set of messages, the files of each language."""

from collections.abc import Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.platforms import Platform


class SourceSet(NamedTuple):
    """The files that hold the source text of some messages. If several have a message, the first counts."""

    paths: tuple[str, ...]
    # The language of that text.
    language: str
    # Files that only say which messages there are, with the source text as each entry's own: templates, and the files
    # of other languages where a key is its text.
    templates: tuple[str, ...] = ()


class BundlePart(NamedTuple):
    """Some messages, and the `path` of the file that is to hold their translations. It need not exist yet."""

    sources: SourceSet
    path: str


class Bundle(NamedTuple):
    """One language's translations of messages that the program looks up together. Most have one part and one file."""

    kind: type[Catalogue]
    platform: Platform
    language: str
    parts: Sequence[BundlePart]
    # The files that have its translations now.
    paths: Sequence[str]
    # The files of a wider language, such as pt for pt-BR, to which the platform may fall back.
    wider_paths: tuple[str, ...] = ()
    # The language's files in other modules of the project, if the platform shows them all together.
    other_module_paths: tuple[str, ...] = ()


class Discovery(NamedTuple):
    """What a project holds."""

    bundles: list[Bundle]
    # For each file that looks like a catalogue and is not used, by its path, the reason.
    unread: dict[str, str]
    # The error of each catalogue that is broken.
    errors: list[str]
