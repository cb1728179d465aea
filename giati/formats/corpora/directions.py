"""Decides whether a file that states its languages is read as it stands, turned round, or skipped."""

import enum
from typing import TypeVar

from ...locales.tags import language_code
from ..records import CorpusFile
from .languages import LANGUAGE_FLAGS, find_language, language_of, stated_language

T = TypeVar("T")


class ReadingDirection(enum.Enum):
    """Whether a file's own source becomes the corpus's source or its target."""

    FORWARD = enum.auto()
    REVERSE = enum.auto()

    def orient(self, file_source: T, file_target: T) -> tuple[T, T]:
        """Return the corpus's source and target, given the file's."""
        if self is ReadingDirection.FORWARD:
            return file_source, file_target
        return file_target, file_source

    @property
    def opposite(self) -> "ReadingDirection":
        return ReadingDirection.REVERSE if self is ReadingDirection.FORWARD else ReadingDirection.FORWARD


def check_direction(file: CorpusFile, source_title: str, target_title: str, line: int) -> None:
    """Record the languages that two titles name, and refuse a file that runs the other way from an earlier one.

    Together such files would teach both directions at once.

    A *title* is whatever names a side in the file, such as a column's heading "English" or the code "en-GB".
    """
    file.name_languages(stated_language(source_title), stated_language(target_title), line)
    source = language_of(source_title)
    target = language_of(target_title)
    if not source or not target or source == target:
        return
    opposite_place = file.reading.directions.get((target, source))
    if opposite_place:
        cause = f"this runs from {source_title} to {target_title}, but {opposite_place} runs the other way"
        raise file.option_needed(line, cause, f"Give {LANGUAGE_FLAGS}.")
    file.reading.directions.setdefault((source, target), file.place(line))


def wanted_direction(file: CorpusFile, source: str, target: str) -> ReadingDirection | None:
    """Return how to read text from `source` to `target` so as to get the user's languages, or None if there is no way.

    Either language may be "", and then fits anything. The direction that more languages confirm wins, or else forward.
    """
    confirmations = {}
    for direction in ReadingDirection:
        agreements = _compare_with_options(file, *direction.orient(source, target))
        if not all(agreements):
            continue
        if direction is ReadingDirection.REVERSE and not agreements:
            # Nothing speaks for turning it round, unless English is involved: that is the usual unnamed source.
            if "en" not in (language_code(file.options.target_lang or ""), language_code(target)):
                continue
        confirmations[direction] = len(agreements)
    return max(confirmations, key=confirmations.__getitem__, default=None)


def _compare_with_options(file: CorpusFile, source: str, target: str) -> list[bool]:
    """Return, for each side whose language both the user and the file state, whether they agree."""
    sides = [(file.options.source_lang, source), (file.options.target_lang, target)]
    return [bool(find_language(wanted, [stated])) for wanted, stated in sides if wanted and stated]


class RowLanguages:
    """Decides the direction of each row of a file in which every row names its two languages.

    The first row that is read settles the languages of the corpus, as far as the user has not.
    """

    def __init__(self, file: CorpusFile) -> None:
        self._file = file
        self._decided: dict[tuple[str, str], ReadingDirection | None] = {}
        self._corpus_codes: tuple[str, str] | None = None

    def direction(self, source: str, target: str, line: int) -> ReadingDirection | None:
        """Return how to read a row in these languages. Return None, and count it as skipped, if it is in others."""
        if (source, target) not in self._decided:
            self._decided[source, target] = self._decide(source.strip(), target.strip(), line)
        direction = self._decided[source, target]
        if direction is None:
            self._file.skip("in other languages (see --target-lang)", line)
        return direction

    def _decide(self, source: str, target: str, line: int) -> ReadingDirection | None:
        """Return the direction for a pair of languages that no earlier row had.

        The first pair that fits the user's options sets the corpus's languages. A later one must be those, either way
        round.
        """
        preferred = wanted_direction(self._file, source, target)
        if preferred is None:
            return None
        codes = (language_code(source), language_code(target))
        if self._corpus_codes is None:
            check_direction(self._file, *preferred.orient(source, target), line)
            self._corpus_codes = preferred.orient(*codes)
            return preferred
        for direction in (preferred, preferred.opposite):
            if direction.orient(*codes) == self._corpus_codes:
                return direction
        return None
