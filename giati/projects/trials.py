"""Trying edits in a catalogue's text before they are saved, to see which translations it would then have."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry
from ..documents.units import Edit, edited


class NamedText(NamedTuple):
    """One form of a translation, as a file has it."""

    language: str | None
    name: str
    text: str


def read_back(catalogue: Catalogue, edits: Sequence[Edit]) -> Catalogue:
    """Return the catalogue that some edits would make."""
    return type(catalogue)(catalogue.file._replace(text=edited(catalogue.file.text, edits)), catalogue.platform)


def named_texts(catalogue: Catalogue, entry: Entry, forms: Iterable[str]) -> Iterator[NamedText]:
    """Yield those of an entry's `forms` that have a text."""
    for form in forms:
        if entry.target.get(form):
            yield NamedText(catalogue.file.language, catalogue.record_name(entry, form), entry.target[form])


def texts_of(catalogues: Iterable[Catalogue]) -> Counter[NamedText]:
    """Return every translation in some catalogues."""
    texts = Counter[NamedText]()
    for catalogue in catalogues:
        for entry in catalogue.entries:
            if entry.has_translation:
                texts.update(named_texts(catalogue, entry, entry.target))
    return texts
