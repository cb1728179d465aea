"""A project's catalogues by language: what each language lacks, and what it has."""

from collections import defaultdict
from collections.abc import Iterator

from ..errors import GiatiError
from ..locales.matching import best_matches
from .bundles import Bundle
from .catalogue_files import CatalogueFiles
from .discovery import discover
from .gaps import Gap, count_hidden_drafts, find_gaps, learnable_pairs
from .messages import MessageMatcher, ProgramMessage

# If more than this share of a language's strings are the same as their sources, those were copied in untranslated.
_COPIED_SHARE = 0.3


class ProjectLanguages:
    """The catalogues in a folder. A broken one is noted in `errors`, once, and does not stop the others.

    Attributes:
        languages: The tags of the languages that are translated into, in order.
        unread: For each file that looks like a catalogue and is not used, by its path, the reason.
        hidden_drafts: For each language whose gaps were found, how many translations are hidden until their review.
    """

    def __init__(self, folder: str, source_language: str, encoding: str | None, *, fuzzy: bool = False) -> None:
        self.files = CatalogueFiles(encoding, fuzzy=fuzzy)
        self._matcher = MessageMatcher(self.files)
        bundles, self.unread, self.errors = discover(folder, source_language, self.files)
        self._bundles = defaultdict[str, list[Bundle]](list)
        for bundle in bundles:
            self._bundles[bundle.language].append(bundle)
        self.languages = list(self._bundles)
        self.hidden_drafts: dict[str, int] = {}
        self._reviewed: dict[str, list[tuple[str, str]]] = {}
        self._translations: dict[str, dict[str, str]] = {}

    def matching(self, name: str) -> list[str]:
        """Return the project's languages that a user means by this name."""
        return best_matches(name, self.languages)

    def gaps(self, language: str) -> list[Gap]:
        """Return what a language lacks, as its files now are."""
        gaps = []
        self.hidden_drafts[language] = 0
        for messages in self._messages(language):
            try:
                gaps += find_gaps(messages)
            except GiatiError as error:
                self.note_error(error)
            self.hidden_drafts[language] += count_hidden_drafts(messages)
        return gaps

    def reviewed_pairs(self, language: str) -> list[tuple[str, str]]:
        """Return the translations that people have made into a language, as the program gets them."""
        if language not in self._reviewed:
            pairs: list[tuple[str, str]] = []
            for messages in self._messages(language):
                try:
                    pairs += learnable_pairs(messages)
                except GiatiError as error:  # Its record of drafts is damaged.
                    self.note_error(error)
            changed = [(source, target) for source, target in pairs if source != target]
            has_many_copies = len(changed) < (1 - _COPIED_SHARE) * len(pairs)
            self._reviewed[language] = changed if has_many_copies else pairs
        return self._reviewed[language]

    def reviewed_translations(self, language: str) -> dict[str, str]:
        """Return the same translations by their sources. They are kept, since each other language asks for them."""
        if language not in self._translations:
            self._translations[language] = dict(self.reviewed_pairs(language))
        return self._translations[language]

    def note_change(self, path: str) -> None:
        """Take note that a file has been written."""
        self._matcher.note_change(path)

    def note_error(self, error: GiatiError) -> None:
        if str(error) not in self.errors:
            self.errors.append(str(error))

    def _messages(self, language: str) -> Iterator[list[ProgramMessage]]:
        """Yield the messages of each of a language's bundles that can be read."""
        for bundle in self._bundles[language]:
            try:
                messages = self._matcher.messages_of(bundle)
            except GiatiError as error:
                self.note_error(error)
            else:
                yield messages
