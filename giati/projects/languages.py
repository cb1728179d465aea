"""A project's catalogues by language: what each language lacks, and what it has."""

import contextlib
import functools
import logging
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ..catalogues.catalogue import Catalogue
from ..catalogues.entry import Entry
from ..errors import GiatiError, InputError
from ..locales.matching import best_matches
from ..record.folders import home_of, lock_record, real_path, records_under
from ..record.record import Record
from ..system.inputs import Path, check_path
from ..system.wording import counted
from .bundles import Bundle
from .catalogue_files import CatalogueFiles
from .discovery import discover
from .families import is_variety_of
from .gaps import Gap, find_gaps, learnable_pairs
from .history import LanguageHistory
from .messages import MessageMatcher, ProgramMessage
from .walk import is_build_folder

_log = logging.getLogger("giati")

# A warning names at most this many unread files for each reason. The report has them all.
_NAMED_FILES = 50
# If more than this share of a language's strings are the same as their sources, those were copied in untranslated.
_COPIED_SHARE = 0.3


class ProjectLanguages:
    """The catalogues in a folder. A broken one is noted in `errors`, once, and does not stop the others.

    A damaged record raises InputError, since without it no draft can be told from a person's work.

    A project that is only borrowed from is given `borrowed_names`, which are the files to read. Those of them that
    translate from another language than `source_language` are left out.

    Attributes:
        source_language: The language that most of its catalogues translate from.
        languages: The tags of the languages that are translated into, in order.
        unread: For each file that looks like a catalogue and is not used, by its path, the reason.
    """

    def __init__(
        self,
        folder: str,
        source_language: str,
        encoding: str | None,
        *,
        fuzzy: bool = False,
        borrowed_names: Sequence[str] | None = None,
    ) -> None:
        self.folder = folder
        self.files = CatalogueFiles(encoding, fuzzy=fuzzy)
        self._matcher = MessageMatcher(self.files, self._is_draft)
        bundles, self.unread, self.errors = discover(folder, source_language, self.files, borrowed_names)
        if borrowed_names is not None:
            bundles = [bundle for bundle in bundles if is_variety_of(source_language, _source_language_of(bundle))]
        source_languages = Counter(map(_source_language_of, bundles))
        self.source_language = max(source_languages, key=source_languages.__getitem__, default=source_language)
        self._bundles = defaultdict[str, list[Bundle]](list)
        for bundle in bundles:
            self._bundles[bundle.language].append(bundle)
        self.languages = list(self._bundles)
        self._real_path = functools.cache(real_path)
        self._language_of_file = {real_path(path): bundle.language for bundle in bundles for path in bundle.paths}
        self._inner_records = records_under(folder, is_skipped=is_build_folder)
        self.record = self._read_record()
        self._reviewed: dict[str, list[tuple[str, str]]] = {}
        self._translations: dict[str, dict[str, str]] = {}

    def _read_record(self) -> Record:
        return Record(self._language_of_file, home_of(self.folder), self._inner_records, self.languages)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs from changing the project while the block runs. What they have changed is read again."""
        with contextlib.ExitStack() as locks:
            for folder in sorted(self.record.folders):
                locks.enter_context(lock_record(folder))
            self._matcher.forget_files()
            self.record = self._read_record()
            yield

    def matching(self, name: str) -> list[str]:
        """Return the project's languages that a user means by this name."""
        return best_matches(name, self.languages)

    def named(self, name: str, flag: str) -> list[str]:
        """Return the same, or raise InputError if there is none. The user gave the name with this `flag`."""
        matches = self.matching(name)
        if not matches:
            raise InputError(f"{flag} {name}: the project has no such language. It has: {', '.join(self.languages)}.")
        return matches

    def chosen(self, names: Sequence[str]) -> list[str]:
        """Return the languages that a user has chosen with --language, or all if none."""
        tags = [tag for name in names for tag in self.named(name, "--language")]
        return sorted(set(tags or self.languages))

    def history(self, language: str) -> LanguageHistory:
        """Return a language's messages as its files now are, with who wrote each translation."""
        return LanguageHistory(language, list(self._messages(language)), self.record)

    def gaps(self, history: LanguageHistory) -> list[Gap]:
        """Return what a language lacks."""
        gaps = []
        for messages in history.bundles:
            try:
                gaps += find_gaps(messages)
            except GiatiError as error:
                self.note_error(error)
        return gaps

    def reviewed_pairs(self, language: str) -> list[tuple[str, str]]:
        """Return the translations that people have made into a language, as the program gets them."""
        if language not in self._reviewed:
            pairs = [pair for messages in self.history(language).bundles for pair in learnable_pairs(messages)]
            self._reviewed[language] = without_copies(pairs)
        return self._reviewed[language]

    def reviewed_translations(self, language: str) -> dict[str, str]:
        """Return the same translations by their sources. They are kept, since each other language asks for them."""
        if language not in self._translations:
            self._translations[language] = dict(self.reviewed_pairs(language))
        return self._translations[language]

    def source_texts(self, language: str) -> set[str]:
        """Return the source of every message that a language has or lacks."""
        messages = [message for bundle in self._messages(language) for message in bundle]
        return {
            message.catalogue.platform.dialect.plain(text)
            for message in messages
            for text in message.original.entry.source.values()
        }

    def has_file(self, path: str) -> bool:
        """Tell whether a file is one of the project's translations."""
        return os.path.realpath(path) in self._language_of_file

    def note_change(self, path: str) -> None:
        """Take note that a file has been written."""
        self._matcher.note_change(path)

    def note_error(self, error: GiatiError) -> None:
        if str(error) not in self.errors:
            self.errors.append(str(error))

    def _is_draft(self, catalogue: Catalogue, entry: Entry) -> bool:
        path = self._real_path(catalogue.file.name)
        texts = [(catalogue.record_name(entry, form), text) for form, text in entry.target.items()]
        return bool(texts) and all(self.record.had_draft(path, key, text) for key, text in texts)

    def _messages(self, language: str) -> Iterator[list[ProgramMessage]]:
        """Yield the messages of each of a language's bundles that can be read."""
        for bundle in self._bundles[language]:
            try:
                messages = self._matcher.messages_of(bundle)
            except GiatiError as error:
                self.note_error(error)
            else:
                yield messages


def without_copies(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Leave out the pairs whose two sides are the same, if they are so many that they were never translated."""
    changed = [(source, target) for source, target in pairs if source != target]
    has_many_copies = len(changed) < (1 - _COPIED_SHARE) * len(pairs)
    return changed if has_many_copies else pairs


def _source_language_of(bundle: Bundle) -> str:
    return bundle.parts[0].sources.language


def open_project(folder: Path, source_language: str, encoding: str | None, *, fuzzy: bool = False) -> ProjectLanguages:
    """Return the project that a user has named. Raise InputError if it is no folder, or has no catalogue."""
    check_path(folder)
    name = os.fspath(folder)
    if not os.path.isdir(name):
        raise InputError(f"{name} is not a folder. Name the one that holds the project's catalogues.")
    project = ProjectLanguages(name, source_language, encoding, fuzzy=fuzzy)
    _warn_of_unread_files(project.unread)
    if not project.languages and not project.errors:
        raise InputError(
            f"{name} has no catalogue to fill. giati looks for files such as de.po, de.xlf, app_de.ts, "
            "de.json beside en.json, values-de/, de.lproj/, messages_de.properties and Localizable.xcstrings."
        )
    return project


def _warn_of_unread_files(unread: dict[str, str]) -> None:
    paths_by_reason = defaultdict(list)
    for path, reason in unread.items():
        paths_by_reason[reason].append(path)
    for reason, paths in paths_by_reason.items():
        listing = ", ".join(paths[:_NAMED_FILES])
        if len(paths) > _NAMED_FILES:
            listing += ", and more that --json lists"
        _log.warning("warning: left %s %s: %s", counted(len(paths), "file"), reason, listing)
