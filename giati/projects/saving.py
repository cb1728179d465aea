"""Saving the edits of a catalogue, in the encoding and with the line ends that its file has."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..documents.document import Document
from ..documents.units import Edit
from ..errors import InputError
from ..system.compression import compress_like
from ..system.files import atomic_output, check_not_read_only, make_folder
from .catalogue_files import CatalogueFiles, SavedFile, bytes_on_disk


class ChangedFile(NamedTuple):
    """A file that is ready to be saved: the bytes that it has, or None if it is new, and those that it is to get."""

    path: str
    old_data: bytes | None
    new_data: bytes
    # The file whose permissions a new one gets.
    like: str

    def save(self) -> None:
        """Write the file, unless someone else has changed it since it was read."""
        if bytes_on_disk(self.path) != self.old_data:
            raise _changed_meanwhile(self.path)
        make_folder(os.path.dirname(self.path) or os.curdir)
        with atomic_output(self.path, "wb", like=self.like) as file:
            file.write(self.new_data)


def changed_file(
    catalogue: Catalogue, edits: Sequence[Edit], origin: Catalogue, files: CatalogueFiles
) -> ChangedFile | None:
    """Return a catalogue's file with some edits, or None if they change nothing. A new file is like its `origin`."""
    path = catalogue.file.name
    saved = _read_again(catalogue, origin, files)
    text = saved.document.with_edits(edits)
    if text == saved.document.saved:
        return None
    check_not_read_only(path)
    data = saved.document.encoded(text, saved.codec)
    if saved.data:
        data = compress_like(data, path, None)
    return ChangedFile(path, saved.data, data, like=origin.file.name)


def _read_again(catalogue: Catalogue, origin: Catalogue, files: CatalogueFiles) -> SavedFile:
    """Return a catalogue's file as it is saved. A new one gets the encoding and the line ends of its `origin`."""
    path = catalogue.file.name
    saved = files.read(path, type(catalogue), catalogue.file.language)
    if saved.document.source.text != catalogue.file.text:
        raise _changed_meanwhile(path)
    if saved.data:
        return saved
    saved_origin = files.read(origin.file.name, type(origin))
    byte_order_mark = "\ufeff" if saved_origin.document.saved.startswith("\ufeff") else ""
    document = Document(catalogue.file._replace(text=byte_order_mark), saved.document.format)
    document.line_end = saved_origin.document.line_end
    return SavedFile(document, saved_origin.codec, saved.data)


def _changed_meanwhile(path: str) -> InputError:
    return InputError(
        f"{path}: it was changed while its drafts were being made, so they were not written. Run giati fill again."
    )
