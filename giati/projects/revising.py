"""Taking translations out of a catalogue and approving them, and making sure that nothing else in it changes."""

from collections import Counter
from collections.abc import Sequence

from ..catalogues.catalogue import Catalogue, Removal
from ..catalogues.entry import Entry, EntryState
from ..documents.filling import BREAKS_THE_FILE, find_harmful
from ..documents.units import Edit, Unwritable, in_order
from ..errors import InputError
from .catalogue_files import CatalogueFiles
from .saving import changed_file
from .trials import NamedText, named_texts, read_back, texts_of


def remove_translations(catalogue: Catalogue, removals: Sequence[Removal], files: CatalogueFiles) -> int:
    """Take some forms out of a file, and return how many of the removals were made. Any that would harm it is not."""
    texts = texts_of([catalogue])

    def is_sound(some_removals: Sequence[Removal]) -> bool:
        removed = Counter[NamedText]()
        for entry, forms, _ in some_removals:
            removed.update(named_texts(catalogue, entry, forms))
        try:
            return texts_of([read_back(catalogue, in_order(catalogue.remove(some_removals)))]) == texts - removed
        except (InputError, Unwritable):
            return False

    harmful = set(map(id, find_harmful(removals, is_sound)))
    sound = [removal for removal in removals if id(removal) not in harmful]
    if sound:
        _save(catalogue, in_order(catalogue.remove(sound)), files)
    return len(sound)


def clear_mark(catalogue: Catalogue, entry: Entry, files: CatalogueFiles) -> bool:
    """Take the mark for review off an entry, and return whether it had one. Raise `Unwritable` if it stays."""
    if entry.state is not EntryState.FOR_REVIEW:
        return False
    edits = in_order(catalogue.approve([entry]))
    changed = read_back(catalogue, edits)
    approved = changed.find(entry)
    if approved is None or approved.state is not EntryState.UNMARKED or texts_of([changed]) != texts_of([catalogue]):
        raise BREAKS_THE_FILE
    _save(catalogue, edits, files)
    return True


def _save(catalogue: Catalogue, edits: Sequence[Edit], files: CatalogueFiles) -> None:
    file = changed_file(catalogue, edits, catalogue, files)
    if file:
        file.save()
