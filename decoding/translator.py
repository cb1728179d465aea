"""The one road from text to text: parse, demand, search, check, assemble."""

import copy
import dataclasses
import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, ModelError, check_number
from ..formats.openfst import FstText, lattice_text
from ..lattice import Lattice
from ..layout import writing
from ..layout.line import Line
from ..layout.messages import Message
from ..layout.parsing import Rules
from ..layout.style import Style
from ..modelfile import Contents
from .confidence import Estimator
from .decoders import kind_of, open_decoder, takes_offers, tokenizers_of, vocabularies_of
from .lattice_input import chooser_for, united, with_input
from .lines import graphs
from .lines.adequacy import Adequacy
from .lines.assembly import Assembler
from .lines.constraints import Constraints, Prefixed
from .lines.demands import Demand
from .lines.ladder import Ladder, Searched
from .lines.memory import Memory
from .lines.reading import Reader
from .lines.searcher import Searcher
from .lines.wording import Wording
from .overlay import Overlay, overlay_of
from .requests import MAX_RESULTS, MAX_WORDS, USUAL_EFFORT, Search, check_length
from .results import Decoder, Graph
from .translation import Recalled, Translation, distinct_texts

Input = str | Message | Lattice | Prefixed | InputError
Result = list[Translation] | InputError
UNCONSTRAINED = Constraints()
_CASE_SAMPLE = 2000
_ENOUGH_FOR_LISTS = 4.5  # a pop threshold
_FIRST_LOOK = 10 * MAX_WORDS  # characters, in which a line that is far too long shows that it is


class _Task(NamedTuple):
    """A line of input `row`. A lattice has one for each of its readings, with that one's `score`."""

    row: int
    line: Line
    demands: list[Demand]
    prefix: str = ""
    score: float | None = None


class Translator:
    """Translates with a model, from any thread. `decoder` is the whole model, and `first` is its first pass."""

    def __init__(self, contents: Contents, functions: Mapping[str, Any] | None = None) -> None:
        if not contents.settings.decoder:
            raise ModelError("The file holds an aligner, not a translation model. `giati train` makes models.")
        self.contents = contents
        self.tokenizers = tokenizers_of(contents)
        self.vocabularies = vocabularies_of(contents)
        self.decoder = self.first = open_decoder(contents, self.vocabularies)
        if contents.settings.rescoring:
            from .rescoring.second_pass import SecondPass, open_chain

            chain = open_chain(contents, self.vocabularies, self.tokenizers, functions or {})
            self.decoder = SecondPass(self.first, chain, contents.settings)
        self._chooser = chooser_for(self.first, self.tokenizers[0], contents.settings)
        self._memory = Memory(contents, self.tokenizers, self.vocabularies)
        self._estimator = Estimator(contents, self.vocabularies, self.decoder.names, self.first)
        self.reader = Reader(contents.settings, self.tokenizers[0], self.vocabularies)
        self._adequacy = Adequacy(contents, self.reader.usage, self.vocabularies)
        cased = [word.isupper() for word in self.vocabularies[0].words[:_CASE_SAMPLE] if word.lower() != word.upper()]
        self._wording = Wording(self.tokenizers[1], Style(self.reader.usage), sum(cased) <= 0.8 * len(cased))
        self._take(overlay_of(contents))

    def _take(self, overlay: Overlay) -> None:
        self.overlay = overlay
        if overlay:
            self._adequacy = self._adequacy.knowing(overlay)
            self._estimator = self._estimator.knowing(overlay)

    def with_overlay(self, overlay: Overlay) -> "Translator":
        """One that shares all else. Its `contents` lack the overlay's new lessons."""
        translator = copy.copy(self)
        translator._take(overlay)
        return translator

    def read(self, text: str) -> list[str]:
        """The tokens of a sentence."""
        if not isinstance(text, str):
            raise InputError(f"Expected a sentence as a string, but got a {type(text).__name__}.")
        if len(text) > _FIRST_LOOK:
            check_length(len(self.tokenizers[0].split(text[:_FIRST_LOOK])), "over ")
        check_length(len(words := self.tokenizers[0].split(text)))
        return words

    def familiarity(self, text: str) -> tuple[int, float, float]:
        """How many words a text has, and the shares of them that the model knows as source and as target words."""
        sides = [[word for word in one.split(text) if any(map(str.isalpha, word))] for one in self.tokenizers]
        source, target = (
            sum(word in vocabulary.ids for word in words) / max(len(words), 1)
            for words, vocabulary in zip(sides, self.vocabularies, strict=True)
        )
        return len(sides[0]), source, target

    def decoder_for(self, search: Search) -> Decoder:
        if (search.lookup or search.mass is not None) and not kind_of(self.contents.settings).pronounces:
            raise InputError("--lookup and --mass are for models of --recipe g2p. Leave them out.")
        decoder = self.decoder if search.rescore or not self.contents.settings.rescoring else self.first
        if hasattr(decoder, "require_functions"):
            decoder.require_functions()
        return decoder

    def _searcher(self, search: Search, constraints: Constraints) -> Searcher:
        decoders = self.decoder_for(search), self.first
        if self.overlay and takes_offers(self.contents.settings) and search.backoff == "symbol":
            search = dataclasses.replace(search, overlay=self.overlay)
        searcher = Searcher(decoders, self.tokenizers, self.vocabularies, self._adequacy, search, constraints.glossary)
        own = self.contents.settings.effort
        is_narrow = own and own["pop_threshold"] < _ENOUGH_FOR_LISTS and decoders[0] is self.first
        if is_narrow and (search.effort, search.beam, search.width) == ("default", None, None):
            searcher.for_lists = USUAL_EFFORT
        return searcher

    def run(
        self, inputs: Sequence[Input], search: Search, nbest: int = 1, constraints: Constraints = UNCONSTRAINED
    ) -> list[Result]:
        """The n-best list of each input, or the reason it has none. An error in `inputs` is passed on."""
        check_number("nbest", nbest, 1, MAX_RESULTS)
        searcher = self._searcher(search, constraints)
        rules = functools.cache(functools.partial(self.reader.rules, constraints))
        results = list[Any]([[] for _ in inputs])
        tasks = list[_Task]()
        for row, given in enumerate(inputs):
            try:
                source, prefix = given if isinstance(given, Prefixed) else (given, "")
                for text, score in self._readings(source, search):
                    line = self.parse(text, rules(is_document=isinstance(text, Message)))  # 1. Parse.
                    tasks.append(_Task(row, line, searcher.demands(line), prefix, score))  # 2. Demand.
            except InputError as error:
                results[row] = error
        tasks = [task for task in tasks if not isinstance(results[task.row], InputError)]
        if nbest == 1:
            tasks = self._unremembered(tasks, searcher, results)
        for task, made in zip(tasks, self._translations(tasks, searcher, nbest), strict=True):
            results[task.row] = (
                made if task.score is None else _merged(results[task.row], made, task.score, searcher.decoder)[:nbest]
            )
        return results

    def _translations(self, tasks: Sequence[_Task], searcher: Searcher, nbest: int) -> Iterator[list[Translation]]:
        ladder = Ladder(searcher, self._wording, nbest)
        assembler = Assembler(searcher.decoder.names, self._estimator, self.tokenizers[1].split)
        for task, searched, remembered in self._search(tasks, searcher, nbest):  # 3. Search.
            versions = ladder.descend(task.line, searched)  # 4. Check.
            if task.prefix and not (remembered and remembered.startswith(task.prefix) and nbest == 1):
                versions = ladder.completed(task.line, task.prefix, versions)
                remembered = None
            yield assembler.translations(versions, remembered)  # 5. Assemble.

    def _unremembered(self, tasks: list[_Task], searcher: Searcher, results: list[Any]) -> list[_Task]:
        """Put the lines that are remembered whole among the `results`, and return the others."""

        def best(task: _Task) -> Translation:
            return next(self._translations([task], searcher, 1))[0]

        is_raw = tasks and tasks[0].line.rules.splitter and searcher.search.recall
        free = [task for task in tasks if not task.prefix and task.score is None] if is_raw else []
        texts = self._memory.find_lines([task.line for task in free], self.overlay, recall=True)
        bare = [
            k
            for k, task in enumerate(free)
            if task.line.bare and not task.demands[0].wanted and not task.demands[0].terms
        ]
        for k, text in zip(
            bare,
            self._memory.find([free[k].demands[0].sentence.text for k in bare], self.overlay, recall=True),
            strict=True,
        ):
            line = free[k].line
            if text and (not isinstance(line.source, Message) or line.source.accepts(writing.written(line, text))):
                texts[k] = writing.written(line, text)
        for task, text in zip(free, texts, strict=True):
            if text is not None:
                results[task.row] = [Recalled(text, functools.cache(functools.partial(best, task)))]
        return [task for task in tasks if not results[task.row]]

    def _readings(self, source: Any, search: Search) -> Sequence[tuple[Any, float | None]]:
        if isinstance(source, InputError):
            raise source
        return self._chooser.readings(source, search) if isinstance(source, Lattice) else ((source, None),)

    def parse(self, source: str | Message, rules: Rules) -> Line:
        """A line that is too long is refused before it is taken apart."""
        if not isinstance(source, str | Message) or len(source) > MAX_WORDS:
            self.read(source.text if isinstance(source, Message) else source)
        return Line(source, rules)

    def _search(
        self, tasks: Sequence[_Task], searcher: Searcher, nbest: int
    ) -> Iterator[tuple[_Task, list[Searched], str | None]]:
        """Search all the sentences in one batch, and look each of them up, and each line that is more than one."""
        demands = [demand for task in tasks for demand in task.demands]
        recall = searcher.search.recall and all(task.line.rules.splitter for task in tasks[:1])
        remembered = self._memory.find([demand.sentence.text for demand in demands], self.overlay, recall=recall)
        searched = map(Searched, demands, searcher.search_all(demands, nbest), remembered)
        lines = self._memory.find_lines([task.line for task in tasks], self.overlay, recall=recall)
        for task, whole in zip(tasks, lines, strict=True):
            yield task, list(itertools.islice(searched, len(task.demands))), whole

    def _graph(self, text: str, search: Search, constraints: Constraints) -> Graph:
        """The search's own graph, if its best translation is the answer. Else that of the finished translations."""
        searcher = self._searcher(search, constraints)
        demands = searcher.demands(self.parse(text, self.reader.rules(constraints)))
        answer = self.answers(text, search, 1, constraints)[0]
        if len(demands) == 1 and not demands[0].wanted and (best := searcher.search_all(demands, 1)[0]):
            if self._wording.joined(demands[0], best[0]) == answer.text:
                return searcher.decoder.graph(demands[0].source(), searcher.search)
        size = graphs.list_size(sum(len(demand.words) for demand in demands))
        return graphs.graph_of([answer, *self.answers(text, search, size, constraints)], self.tokenizers[1].split)

    def answers(self, given: Input, *options: Any) -> list[Translation]:
        """As `run` for one input, whose error is raised."""
        if isinstance(found := self.run([given], *options)[0], InputError):
            raise found
        return found

    def graph(self, given: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> Graph:
        """The translations that the search kept, without the arcs on no path within `beam` of the best."""
        check_number("the lattice beam", beam, 0, whole=False)
        if isinstance(given, Prefixed):
            raise InputError("A translation lattice is not made for a prefix. Leave one of the two out.")
        if not isinstance(given, Lattice):
            return self._graph(given, search, constraints).pruned(beam)
        texts, scores = zip(*self._chooser.readings(given, search), strict=True)
        own = [self._graph(text, search, constraints) for text in texts]
        return united(self.decoder_for(search), own, scores).pruned(beam)

    def lattice(self, given: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> FstText:
        """The `graph` as OpenFst text."""
        graph = self.graph(given, search, beam, constraints)
        columns = graph.origins.tolist(), graph.destinations.tolist(), graph.words, graph.scores.tolist()
        return lattice_text(graph.final, zip(*columns, strict=True))


def _merged(others: list[Translation], made: list[Translation], score: float, decoder: Decoder) -> list[Translation]:
    """The translations of one more reading of a lattice, which has this `score`, among those of the others."""
    scored = (
        Translation(one.text, with_input(decoder, one._hypothesis, score), decoder.names, one.unmet, one._rate)
        for one in made
    )
    return distinct_texts(sorted([*others, *scored], key=lambda translation: -translation.score))
