"""Matching each message that a program has with its translation in one language, if it has one."""

import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry, EntryState
from ..catalogues.platforms import Fallback
from ..documents.units import NEEDS_NO_TRANSLATION
from .bundles import Bundle, BundlePart, SourceSet
from .catalogue_files import CatalogueFiles


class Original(NamedTuple):
    """A message that is to be translated: its `entry`, whose `source` is the text, and the file that it is in."""

    entry: Entry
    origin: Catalogue


class ProgramMessage(NamedTuple):
    """A message of the program, and what one language has for it."""

    original: Original
    # The file that has its translation, or is to get it.
    catalogue: Catalogue
    # Its entry in that file, or None.
    entry: Entry | None
    # If it has none, the entry there that it follows in the source's order.
    after: Entry | None = None
    # Whether another file supplies a translation, so that the program needs none here.
    is_supplied_elsewhere: bool = False

    def source_of(self, form: str) -> str:
        """Return the text that one form of the translation renders."""
        original = self.original.entry
        source_form = self.catalogue.forms_wanted(original).get(form, form)
        return original.source.get(source_form, original.source.get("other", ""))


class MessageMatcher:
    """Reads the bundles of one project. What many languages need, such as the source text, is read once.

    `is_draft` tells whether giati wrote an entry of a catalogue.
    """

    def __init__(self, files: CatalogueFiles, is_draft: Callable[[Catalogue, Entry], bool]) -> None:
        self.files = files
        self._is_draft = is_draft
        self._originals: dict[SourceSet, dict[Hashable, Original]] = {}
        self._translated_keys: dict[tuple[str, ...], frozenset[Hashable]] = {}

    def note_change(self, path: str) -> None:
        """Forget what was read of a file that has been written."""
        self.files.note_change(path)
        self._translated_keys = {paths: keys for paths, keys in self._translated_keys.items() if path not in paths}
        self._originals = {key: value for key, value in self._originals.items() if path not in key.templates}

    def forget_files(self) -> None:
        """Forget all that was read, since another run may have written to any file."""
        self.files.forget_all()
        self._translated_keys.clear()
        self._originals.clear()

    def messages_of(self, bundle: Bundle) -> list[ProgramMessage]:
        """Return every message of a bundle, in the order of its sources."""
        catalogues = {path: self._open(path, bundle, bundle.language) for path in bundle.paths}
        if bundle.kind.is_bilingual:
            (part,) = bundle.parts
            catalogue = catalogues.get(part.path) or self._open(part.path, bundle, bundle.language)
            messages = list(self._bilingual_messages(bundle, part.sources, catalogue))
        else:
            messages = list(self._monolingual_messages(bundle, catalogues))
        return self._with_other_files(bundle, messages)

    def _open(self, path: str, bundle: Bundle, language: str | None) -> Catalogue:
        return self.files.open(path, bundle.kind, bundle.platform, language)

    def _originals_of(self, sources: SourceSet, bundle: Bundle) -> dict[Hashable, Original]:
        """Return the messages of some source files by their keys. One that any of them excludes is excluded."""
        if sources in self._originals:
            return self._originals[sources]
        originals: dict[Hashable, Original] = {}
        for path in (*sources.paths, *sources.templates):
            is_template = path not in sources.paths
            catalogue = self._open(path, bundle, None if is_template else sources.language)
            for entry in _current_entries(catalogue):
                original = entry if is_template else catalogue.as_original(entry)
                key = catalogue.lookup_key(entry)
                earlier = originals.get(key)
                # A draft in another language's file does not show that the program still has its message.
                if not any(original.source.values()) or (is_template and self._is_draft(catalogue, entry)):
                    continue
                repeats_a_key = earlier is not None and earlier.origin is catalogue  # Programs take the later one.
                if earlier is None or repeats_a_key or (original.excluded and not is_template):
                    originals[key] = Original(original, catalogue)
        self._originals[sources] = originals
        return originals

    def _bilingual_messages(self, bundle: Bundle, sources: SourceSet, catalogue: Catalogue) -> Iterator[ProgramMessage]:
        """Yield a file's own messages, and then those that it lacks of its template, or else of the source's file.

        If es.po has the msgid "open_file", and en.po translates that as "Open the file", this text is *borrowed*.
        """
        texts = self._originals_of(sources._replace(templates=()), bundle)
        for entry in _current_entries(catalogue):
            original = Original(entry, catalogue)
            borrowed = texts.get(catalogue.lookup_key(entry))
            if borrowed and borrowed.entry.has_translation and borrowed.entry.source != entry.source:
                original = Original(borrowed.entry._replace(max_length=entry.max_length), borrowed.origin)
                if entry.excluded not in NEEDS_NO_TRANSLATION:  # What was wrong with its own source no longer matters.
                    entry = entry._replace(excluded="")
            yield ProgramMessage(original, catalogue, entry)
        wanted = self._originals_of(sources._replace(paths=()), bundle) if sources.templates else texts
        after = None
        for key, original in wanted.items():
            present = catalogue.find(original.entry)
            if present:
                after = present
            else:
                yield ProgramMessage(texts.get(key, original), catalogue, None, after)

    def _monolingual_messages(self, bundle: Bundle, catalogues: dict[str, Catalogue]) -> Iterator[ProgramMessage]:
        """Yield the messages of each part of a bundle. Any of its files may have the translation."""
        holders = _holders_by_key(list(catalogues.values()))
        seen: set[Hashable] = set()
        for part in bundle.parts:
            originals = self._originals_of(part.sources, bundle)
            home = catalogues.get(part.path) or self._other_home(part, bundle, originals, holders)
            after = None
            for key, original in originals.items():
                if key in seen:
                    continue
                seen.add(key)
                catalogue = holders.get(key, home)
                entry = catalogue.find(original.entry)
                yield ProgramMessage(original, catalogue, entry, after)
                if entry and catalogue is home:
                    after = entry

    def _other_home(
        self, part: BundlePart, bundle: Bundle, originals: dict[Hashable, Original], holders: dict[Hashable, Catalogue]
    ) -> Catalogue:
        """Return where the translations go if a part's file does not exist: to the file that has most, or a new one."""
        counts = Counter(holders[key] for key in originals if key in holders)
        if counts:
            return max(counts, key=counts.__getitem__)
        return self._open(part.path, bundle, bundle.language)

    def _with_other_files(self, bundle: Bundle, messages: list[ProgramMessage]) -> list[ProgramMessage]:
        """Mark the messages that a wider language or another module supplies."""
        if not bundle.wider_paths and not bundle.other_module_paths:
            return messages
        from_wider = self._keys_translated_in(bundle.wider_paths, bundle)
        if bundle.platform.fallback is Fallback.IN_DOUBT:
            translated = sum(bool(message.entry and message.entry.has_translation) for message in messages)
            if 2 * translated >= len(from_wider):  # It is too large to be meant as an override.
                from_wider = frozenset()
        # A module that has the language is meant to have all its own messages. Another's may only share a key.
        from_modules = frozenset() if bundle.paths else self._keys_translated_in(bundle.other_module_paths, bundle)
        marked = []
        for message in messages:
            key = message.catalogue.lookup_key(message.original.entry)
            # An empty entry of a bilingual file waits for a translator, whatever the program would fall back to.
            may_fall_back = message.entry is None or not (bundle.kind.is_bilingual or message.entry.has_translation)
            is_supplied = may_fall_back and (key in from_wider or key in from_modules)
            marked.append(message._replace(is_supplied_elsewhere=is_supplied))
        return marked

    def _keys_translated_in(self, paths: tuple[str, ...], bundle: Bundle) -> frozenset[Hashable]:
        if paths not in self._translated_keys:
            catalogues = [self._open(path, bundle, None) for path in paths if os.path.exists(path)]
            self._translated_keys[paths] = frozenset(
                catalogue.lookup_key(entry)
                for catalogue in catalogues
                for entry in _current_entries(catalogue)
                if entry.has_translation
            )
        return self._translated_keys[paths]


def _current_entries(catalogue: Catalogue) -> Iterator[Entry]:
    return (entry for entry in catalogue.entries if entry.state is not EntryState.OBSOLETE)


def _holders_by_key(catalogues: Sequence[Catalogue]) -> dict[Hashable, Catalogue]:
    """Return the file that has each key, of those that the program reads as one."""
    holders: dict[Hashable, Catalogue] = {}
    for catalogue in catalogues:
        for entry in _current_entries(catalogue):
            key = catalogue.lookup_key(entry)
            if entry.has_translation or key not in holders:
                holders[key] = catalogue
    return holders
