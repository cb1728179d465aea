"""The one road that every line takes to its translations, whether it came as text, a lattice or a part of a document.

`Translator` parses a line and makes its demands. From there the road has four steps: recall, search, check, assemble.
"""

import functools
import itertools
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
        by_text = self.searcher.search.recall and lines[0].line.rules.splitter is not None
        overlay = self.searcher.model.knowledge.overlay
        recollections = self.recaller.recall([parsed.line for parsed in lines], overlay, by_text=by_text)
        results: list[list[Translation]] = [[] for _ in lines]
        to_search = []
        settled: list[int] = []

        def search_rows(rows: Sequence[int]) -> list[list[Translation]]:
            return list(self._search_and_check([lines[row] for row in rows], [recollections[row] for row in rows]))

        search_settled = functools.cache(lambda: search_rows(settled))

        def finish(number: int) -> Translation:
            return search_settled()[number][0]

        for row, (parsed, recollection) in enumerate(zip(lines, recollections, strict=True)):
            text = self._settled_text(parsed, recollection) if by_text else None
            if text is None:
                to_search.append(row)
            else:
                results[row] = [Recalled(text, functools.partial(finish, len(settled)))]
                settled.append(row)
        for row, translations in zip(to_search, search_rows(to_search), strict=True):
            results[row] = translations
        return results

    def _settled_text(self, parsed: ParsedLine, recollection: Recollection) -> str | None:
        """Return a line's remembered text, if that is all that is wanted now.

        A list, a prefix or a lattice needs more.
        """
        if self.nbest > 1 or parsed.prefix or parsed.lattice_score is not None:
            return None
        return recollection.finished_text(parsed.line, parsed.demands)

    def _search_and_check(
        self, lines: Sequence[ParsedLine], recollections: Sequence[Recollection]
    ) -> Iterator[list[Translation]]:
        """Search the sentences of all the lines in one batch, and then yield each line's checked translations."""
        all_demands = [demand for parsed in lines for demand in parsed.demands]
        lists = iter(self.searcher.search_all(all_demands, self.nbest))
        searched_lines = []
        for parsed, recollection in zip(lines, recollections, strict=True):
            of_sentences = recollection.sentences or itertools.repeat(None)
            searched_lines.append(list(map(SearchedSentence, parsed.demands, lists, of_sentences)))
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
