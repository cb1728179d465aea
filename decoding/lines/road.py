"""The one road that every line takes to its translations, whether it came as text, a lattice or a part of a document.

`Translator` parses a line and makes its demands. From there the road has four steps: recall, search, check, assemble.
"""

import functools
import itertools
import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...layout.line import Line
from ..translation import Recalled, Translation
from .assembly import Assembler
from .demands import Demand
from .ladder import LineLadder
from .recall import Recaller, Recollection
from .searcher import Searcher
from .sentence_ladder import SearchedSentence


class ParsedLine(NamedTuple):
    """A line with the demands of its sentences, and the `prefix` that its translation must start with, if any."""

    line: Line
    demands: list[Demand]
    prefix: str = ""
    # For one of the readings of a word lattice, its score there.
    lattice_score: float | None = None


class Road(NamedTuple):
    """The stations of the road, for one call that wants `nbest` translations of each line."""

    recaller: Recaller
    searcher: Searcher
    ladder: LineLadder
    assembler: Assembler
    nbest: int

    def translate(self, lines: Sequence[ParsedLine]) -> list[list[Translation]]:
        """Return the translations of each line. All were parsed by the same rules.

        If the memory settles a line's text, the rest of the road waits until its score or the like is asked for.
        All such lines are then searched in one batch.
        """
        if not lines:
            return []
        # Only a model of raw text remembers its corpus, and looks a line up by its exact text.
        by_text = self.searcher.search.recall and lines[0].line.rules.splitter is not None
        overlay = self.searcher.model.knowledge.overlay
        recollections = self.recaller.recall([parsed.line for parsed in lines], overlay, by_text=by_text)
        results: list[list[Translation]] = [[] for _ in lines]
        needed_now = _Batch(self)
        put_off = _Batch(self)
        for row, (parsed, recollection) in enumerate(zip(lines, recollections, strict=True)):
            text = self._settled_text(parsed, recollection) if by_text else None
            if text is None:
                needed_now.add(row, parsed, recollection)
            else:
                put_off.add(row, parsed, recollection)
                results[row] = [Recalled(text, functools.partial(put_off.best_of, row))]
        for row, translations in needed_now.translations().items():
            results[row] = translations
        return results

    def _settled_text(self, parsed: ParsedLine, recollection: Recollection) -> str | None:
        """Return a line's remembered text, if that is all that is wanted now.

        A list, a prefix or a lattice needs more.
        """
        if self.nbest > 1 or parsed.prefix or parsed.lattice_score is not None:
            return None
        return recollection.finished_text(parsed.line, parsed.demands)

    def search_and_check(
        self, lines: Sequence[ParsedLine], recollections: Sequence[Recollection]
    ) -> Iterator[list[Translation]]:
        """Search the sentences of all the lines in one batch, and then yield each line's checked translations."""
        all_demands = [demand for parsed in lines for demand in parsed.demands]
        lists = iter(self.searcher.search_all(all_demands, self.nbest))
        searched_lines = []
        for parsed, recollection in zip(lines, recollections, strict=True):
            of_sentences = recollection.sentences or itertools.repeat(None)
            own_lists = itertools.islice(lists, len(parsed.demands))
            searched_lines.append(list(map(SearchedSentence, parsed.demands, own_lists, of_sentences)))
        self.ladder.look_ahead(list(itertools.chain.from_iterable(searched_lines)))
        for (line, _, prefix, _), sentences, recollection in zip(lines, searched_lines, recollections, strict=True):
            drafts = self.ladder.drafts(line, sentences)
            remembered = recollection.line
            if prefix:
                is_typing_along = remembered is not None and remembered.startswith(prefix) and self.nbest == 1
                if not is_typing_along:
                    drafts = self.ladder.completions(line, prefix, drafts)
                    remembered = None
            yield self.assembler.translations(drafts, remembered, recollection.notes)


class _Batch:
    """Some lines that are searched together, once, when the translations of any of them are first needed."""

    def __init__(self, road: Road) -> None:
        self._road = road
        self._rows: list[int] = []
        self._lines: list[ParsedLine] = []
        self._recollections: list[Recollection] = []
        self._translations: dict[int, list[Translation]] | None = None
        self._lock = threading.Lock()  # The translations of one batch may be read on several threads.

    def add(self, row: int, line: ParsedLine, recollection: Recollection) -> None:
        self._rows.append(row)
        self._lines.append(line)
        self._recollections.append(recollection)

    def translations(self) -> dict[int, list[Translation]]:
        """Return the translations of each line, by its row."""
        with self._lock:
            if self._translations is None:
                found = self._road.search_and_check(self._lines, self._recollections)
                self._translations = dict(zip(self._rows, found, strict=True))
            return self._translations

    def best_of(self, row: int) -> Translation:
        return self.translations()[row][0]
