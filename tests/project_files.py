"""Writing the files of a small project, and asking what they lack."""

from pathlib import Path

import giati
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.units import FileText
from giati.projects.formats import FORMATS, format_named


def write_files(folder, texts):
    """Write each text under its name, which may have folders, in UTF-8 and with the line ends that it has."""
    for name, text in texts.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def missing_in(folder):
    """Return what `giati fill --check` lists, each as its file within the folder and its key."""
    remarks = giati.fill(folder, check=True).missing
    return [(Path(remark.file).relative_to(folder).as_posix(), remark.reason.split()[1]) for remark in remarks]


def pair_filler(folder, fill_with, source_name, target_name):
    """Return a function that writes a source and a target file, fills the folder, and returns the target's text."""

    def fill(source, target, *function):
        write_files(folder, {source_name: source, target_name: target})
        fill_with(folder, *function)
        return (folder / target_name).read_bytes().decode()

    return fill


def translation_of(name, text, language, translate):
    """Return what `giati translate` makes of a file's text, given a function that answers as a translator does."""
    document = Document(FileText(name, text, language), FORMATS[format_named(name)])
    translation, _ = document.translated(Filler(translate))
    return translation
