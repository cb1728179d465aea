"""Opening the files of a project as catalogues, and keeping those that many languages need."""

import os
import re
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.formats.registry import CATALOGUE_FORMATS
from ..catalogues.platforms import Platform, PlatformFinder
from ..documents.document import Document
from ..documents.units import FileText
from ..system.compression import without_compression_suffix
from ..system.encodings import read_text
from ..system.inputs import read_bytes
from .files import is_lookalike, read_document
from .formats import FORMATS


class SavedFile(NamedTuple):
    """A file as it was read: its `document`, its `codec`, and its `data`, which is None if it does not exist yet."""

    document: Document
    codec: str
    data: bytes | None


def bytes_on_disk(path: str) -> bytes | None:
    return read_bytes(path) if os.path.exists(path) else None


class CatalogueFiles:
    """Opens the catalogues of one run. `encoding` is the user's, and `fuzzy` says that drafts are to be made again."""

    def __init__(self, encoding: str | None, *, fuzzy: bool = False) -> None:
        self._encoding = encoding
        self._fuzzy = fuzzy
        self._platforms = PlatformFinder()
        self._shared: dict[str, Catalogue] = {}

    def kind_of(self, path: str) -> type[Catalogue] | None:
        """Return the format of a file, by its name and, where that leaves it open, by its beginning."""
        name = without_compression_suffix(path).lower()
        for kind in CATALOGUE_FORMATS:
            if name.endswith(kind.suffixes):
                return None if is_lookalike(path, kind.format_name, self._encoding) else kind
        candidates = [kind for kind in CATALOGUE_FORMATS if name.endswith(kind.shared_suffixes)]
        if not candidates:
            return None
        head = next(read_text(path, encoding=self._encoding), "").lstrip("\ufeff")
        return next((kind for kind in candidates if re.match(kind.start, head)), None)

    def read(self, path: str, kind: type[Catalogue], language: str | None = None) -> SavedFile:
        """Read a file for a language. One that does not exist is read as an empty one."""
        options = FileText(path, "", language, fuzzy=self._fuzzy, path=path)
        data = bytes_on_disk(path)
        if data is None:
            return SavedFile(Document(options, FORMATS[kind.format_name]), "utf-8", None)
        document, codec = read_document(path, kind.format_name, self._encoding, options)
        return SavedFile(document, codec, data)

    def platform_of(self, catalogue: Catalogue) -> Platform:
        """Return the platform that a catalogue's file shows, whichever it was opened with."""
        return self._platforms.platform_of(catalogue.file, catalogue.platforms)

    def open(self, path: str, kind: type[Catalogue], platform: Platform, language: str | None) -> Catalogue:
        """Return a file's catalogue for one language. A file that holds several languages is parsed only once."""
        if path in self._shared and language:
            return self._shared[path].for_language(language)
        catalogue = kind(self.read(path, kind, language).document.source, platform)
        if kind.has_many_languages:
            self._shared[path] = catalogue
        return catalogue

    def note_change(self, path: str) -> None:
        """Forget what was read of a file that has been written."""
        self._shared.pop(path, None)

    def forget_all(self) -> None:
        self._shared.clear()
