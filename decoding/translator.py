"""The translator: a model's parts put together, so that text goes in and translations come out.

Every caller uses it: the Python API, the commands and the server. It turns each input into parsed lines, and sends them
down the road of `lines/road.py`.
"""

import copy
import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..errors import InputError, ModelError, check_number
from ..formats.openfst import FstText, lattice_text
from ..lattice import Lattice
from ..layout.line import Line
from ..layout.messages import Message
from ..layout.parsing import Rules
from ..layout.style import Style
from ..modelfile import Contents
from ..system.collector import collector_paused
from ..text.tags import TaggedTokenizer
from ..text.tokenization import Tokenizer
from ..transducer import Symbols, is_transducer
from ..vocabulary import Vocabulary
from .adaptation.memory import Memory
from .adaptation.overlay import Overlay, overlay_of
from .checks.checker import Checker
from .checks.knowledge import Knowledge, load_knowledge
from .confidence.estimate import Estimator
from .decoders import can_use_learnt_phrases, kind_of, open_decoder, tokenizers_of, vocabularies_of
from .input_scores import join_graphs, with_input_score
from .lattice_input import chooser_for
from .lines import graphs
from .lines.assembly import Assembler
from .lines.constraints import Constraints, Prefixed
from .lines.demands import Demand
from .lines.ladder import LineLadder
from .lines.reading import LineReader
from .lines.recall import Recaller
from .lines.road import ParsedLine, Road
from .lines.running_text import RunningText, WordFinder
from .lines.searcher import ModelParts, Searcher
from .lines.sentence_ladder import SentenceLadder
from .lines.wording import SentenceWriter
from .requests import MAX_RESULTS, MAX_WORDS, USUAL_EFFORT, Effort, Search, check_length
from .results import Decoder, Graph, Hypothesis
from .translation import Translation, distinct_texts

# An error among the inputs stands for a line that could not be read, and is passed on in its place.
Input = str | Message | Lattice | Prefixed | InputError
Result = list[Translation] | InputError
UNCONSTRAINED = Constraints()
# A search whose pop threshold is under this finds too few translations for a list.
_POP_THRESHOLD_FOR_LISTS = 4.5
# A line that is far too long shows that it is within this many characters.
_FIRST_CHARACTERS = 10 * MAX_WORDS
# A language is always written in capitals if over this share of the first so many words of its vocabulary are.
_CAPITALS_SHARE = 0.8
_CAPITALS_SAMPLE = 2000


class Translator:
    """Translates with a model, from any thread. `functions` are the Python rescorers that the model was trained with.

    `decoder` is the whole model, and `first` is its first pass, without any rescoring. The `tokenizers` and the
    `vocabularies` are the source's and the target's.
    """

    def __init__(self, contents: Contents, functions: Mapping[str, Any] | None = None) -> None:
        settings = contents.settings
        if not settings.decoder:
            raise ModelError("The file holds an aligner, not a translation model. `giati train` makes models.")
        self.contents = contents
        self.tokenizers = tokenizers_of(contents)
        self.vocabularies = vocabularies_of(contents)
        self.first = open_decoder(contents, self.vocabularies)
        self.decoder = self.first
        if settings.rescoring:
            from .rescoring.second_pass import SecondPass, open_chain

            chain = open_chain(contents, self.vocabularies, self.tokenizers, functions or {})
            self.decoder = SecondPass(self.first, chain, settings)
        source_tokenizer, target_tokenizer = self.tokenizers
        self.reader = LineReader(settings, source_tokenizer, self.vocabularies)
        self._path_chooser = chooser_for(self.first, source_tokenizer, settings)
        self._memory = Memory(contents, self.tokenizers, self.vocabularies)
        self._recaller = Recaller(self._memory, source_tokenizer, learnt_whole_lines=settings.usage is None)
        self._estimator = Estimator(contents, self.vocabularies, self.decoder.names, self.first)
        always_in_capitals = _is_always_in_capitals(self.vocabularies[0])
        knowledge = load_knowledge(contents, self.reader.usage, self.vocabularies)
        self._writer = SentenceWriter(target_tokenizer, Style(self.reader.usage), knowledge.lexicon, always_in_capitals)
        self._knowledge = dataclasses.replace(knowledge, overlay=overlay_of(contents))
        self._keeps_best_path = is_transducer(contents) and not settings.rescoring

    @property
    def knowledge(self) -> Knowledge:
        """What the checks know of the model's languages."""
        return self._knowledge

    @property
    def overlay(self) -> Overlay:
        return self._knowledge.overlay

    @property
    def reads_tags(self) -> bool:
        """Whether its input is a word, a tab and tags."""
        return self.tokenizers[0].mode == TaggedTokenizer.mode

    def with_overlay(self, overlay: Overlay) -> "Translator":
        """Return a translator that has another overlay and shares all else. Its `contents` lack the new pairs."""
        translator = copy.copy(self)
        translator._knowledge = dataclasses.replace(self._knowledge, overlay=overlay)
        return translator

    def run(
        self, inputs: Sequence[Input], search: Search, nbest: int = 1, constraints: Constraints = UNCONSTRAINED
    ) -> list[Result]:
        """Return the n-best list of each input, or the error for which it has none."""
        check_number("nbest", nbest, 1, MAX_RESULTS)
        if self.reads_tags and constraints.protect:
            raise InputError("A model with tags reads one word and no markup. Leave out --protect.")
        with collector_paused():
            if kind_of(self.contents.settings).pronounces:
                return self._run_words(inputs, search, nbest, constraints)
            return self._run_whole(inputs, search, nbest, constraints)

    def _run_words(self, inputs: Sequence[Input], search: Search, nbest: int, constraints: Constraints) -> list[Result]:
        """Do as `run` for a model of a word list. Each different word is translated once, wherever it stands."""
        running_texts = [self._parse_running_text(source, constraints) for source in inputs]
        words: list[str] = []
        others = []  # lattices, messages and the like, which are taken whole
        for source, text in zip(inputs, running_texts, strict=True):
            if text:
                words += [word.text for word in text.words]
            elif isinstance(source, str):
                words.append(source)
            else:
                others.append(source)
        different = list(dict.fromkeys(words))
        found = self._run_whole([*different, *others], search, nbest, constraints)
        by_word = dict(zip(different, found, strict=False))
        of_others = iter(found[len(different) :])

        names = self.decoder_for(search).names
        results = []
        for source, text in zip(inputs, running_texts, strict=True):
            if text:
                results.append(text.translations(by_word, names, nbest))
            elif isinstance(source, str):
                results.append(by_word[source])
            else:
                results.append(next(of_others))
        return results

    @functools.cached_property
    def _word_finder(self) -> WordFinder | None:
        """What finds the words of running text, if this is a model of a word list with letters on both sides."""
        settings = self.contents.settings
        if not kind_of(settings).pronounces or not {"letters", "chars"}.issuperset(settings.modes):
            return None
        return WordFinder(self.contents.get("lexicon", Symbols), self.tokenizers[0], self.vocabularies)

    def is_one_entry(self, text: str) -> bool:
        """Tell whether a model of a word list reads a text whole, and not as running text."""
        return self._word_finder is None or self._word_finder.is_entry(text) or self._was_learnt(text)

    def _was_learnt(self, text: str) -> bool:
        """Tell whether `update` taught a text with blanks or marks as a whole.

        A plain word does not count. As running text it is recalled all the same, and gets its capitals back.
        """
        return not text.isalpha() and self._memory.find([text], self.overlay, by_text=True, by_tokens=True) != [None]

    def _parse_running_text(self, source: Input, constraints: Constraints) -> RunningText | None:
        """Return an input with its words, or None if it is to be translated whole."""
        finder = self._word_finder
        if finder is None or not isinstance(source, str | Message) or len(source) > _FIRST_CHARACTERS:
            return None
        is_document = isinstance(source, Message)
        if isinstance(source, Message) and source.is_plain and self.is_one_entry(source.text):
            return None
        if isinstance(source, str) and self.is_one_entry(source):
            return None
        protect = is_document or constraints.protect is not False
        rules = Rules(self.reader.usage, protect=protect, keep=constraints.keep)
        try:
            line = Line(source, rules, always_parsed=True)
        except InputError:  # Translating it whole meets the same fault, and reports it.
            return None
        terms = constraints.glossary.places(line.hidden) if constraints.glossary else []
        return RunningText(line, list(finder.words(line.hidden, terms)))

    def _run_whole(self, inputs: Sequence[Input], search: Search, nbest: int, constraints: Constraints) -> list[Result]:
        """Send each input down the road as it is. A text that comes again gets the translations of its first row."""
        road = self._road(search, constraints, nbest)
        rules_for = functools.cache(functools.partial(self.reader.rules, constraints))
        results: list[Any] = [[] for _ in inputs]
        rows = []
        lines = []
        first_rows: dict[str, int] = {}
        repeated_rows = {}
        for row, source in enumerate(inputs):
            if isinstance(source, str) and first_rows.setdefault(source, row) < row:
                repeated_rows[row] = first_rows[source]
                continue
            try:
                parsed = self._parse_input(source, search, road.searcher, rules_for)
            except InputError as error:
                results[row] = error
            else:
                rows += [row] * len(parsed)
                lines += parsed
        for row, line, translations in zip(rows, lines, road.translate(lines), strict=True):
            if line.lattice_score is None:
                results[row] = translations
            else:
                scored = _with_lattice_score(translations, line.lattice_score, road.searcher.model.decoder)
                results[row] = _best_first(results[row] + scored)[:nbest]
        for row, first_row in repeated_rows.items():
            results[row] = copy.copy(results[first_row])
        return results

    def answers(
        self, source: Input, search: Search, nbest: int = 1, constraints: Constraints = UNCONSTRAINED
    ) -> list[Translation]:
        """Do as `run` for one input, and raise its error."""
        (result,) = self.run([source], search, nbest, constraints)
        if isinstance(result, InputError):
            raise result
        return result

    def _parse_input(
        self, source: Input, search: Search, searcher: Searcher, rules_for: Callable[..., Rules]
    ) -> list[ParsedLine]:
        """Return an input as one parsed line, or a word lattice as one for each of its best readings."""
        prefix = ""
        if isinstance(source, Prefixed):
            source, prefix = source
        if isinstance(source, InputError):
            raise source
        if not isinstance(source, Lattice):
            line = self.parse(source, rules_for(is_document=isinstance(source, Message)))
            return [ParsedLine(line, searcher.demands(line), prefix)]
        parsed = []
        for text, score in self._path_chooser.sentences(source, search):
            line = self.parse(text, rules_for(is_document=False))
            parsed.append(ParsedLine(line, searcher.demands(line), prefix, score))
        return parsed

    def parse(self, source: str | Message, rules: Rules) -> Line:
        """Take a line apart. One that is too long, or is no text, is refused before that work starts."""
        if not isinstance(source, str | Message) or len(source) > MAX_WORDS:
            self.read(source.text if isinstance(source, Message) else source)
        return Line(source, rules)

    def read(self, text: str) -> list[str]:
        """Return the tokens of a sentence, or raise an InputError if it is no string or has too many."""
        if not isinstance(text, str):
            raise InputError(f"Expected a sentence as a string, but got a {type(text).__name__}.")
        split = self.tokenizers[0].split
        if len(text) > _FIRST_CHARACTERS:
            check_length(len(split(text[:_FIRST_CHARACTERS])), "over ")
        tokens = split(text)
        check_length(len(tokens))
        return tokens

    def demands(self, text: str, search: Search, constraints: Constraints) -> list[Demand]:
        """Return the sentences of a line as the search is given them."""
        return self._searcher(search, constraints).demands(self.parse(text, self.reader.rules(constraints)))

    def written(self, demand: Demand, hypothesis: Hypothesis) -> str:
        """Return the text of a translation of one of those sentences."""
        return self._writer.join(demand, hypothesis)

    def familiarity(self, text: str) -> tuple[int, float, float]:
        """Return how many words a text has, and the shares of them that the model knows as source and as target words.

        Callers use it to tell which language a text is in.
        """
        count, as_source = _known_share(text, self.tokenizers[0], self.vocabularies[0])
        _, as_target = _known_share(text, self.tokenizers[1], self.vocabularies[1])
        return count, as_source, as_target

    def decoder_for(self, search: Search) -> Decoder:
        """Return the decoder that these options ask for, or raise an InputError if the model cannot follow them."""
        settings = self.contents.settings
        if (search.lookup or search.mass is not None) and not kind_of(settings).pronounces:
            raise InputError("--lookup and --mass are for models of --recipe g2p. Leave them out.")
        decoder = self.first if settings.rescoring and not search.rescore else self.decoder
        if hasattr(decoder, "require_functions"):
            decoder.require_functions()
        return decoder

    def _road(self, search: Search, constraints: Constraints, count: int) -> Road:
        searcher = self._searcher(search, constraints)
        checker = Checker(self._knowledge, self._keeps_best_path)
        ladder = LineLadder(searcher, SentenceLadder(searcher, checker, self._writer), count)
        assembler = Assembler(searcher.model.decoder.names, self._estimator, self._knowledge, self.tokenizers[1].split)
        return Road(self._recaller, searcher, ladder, assembler, count)

    def _searcher(self, search: Search, constraints: Constraints) -> Searcher:
        decoder = self.decoder_for(search)
        if self.overlay and can_use_learnt_phrases(self.contents.settings) and search.backoff == "symbol":
            search = dataclasses.replace(search, overlay=self.overlay)
        parts = ModelParts(decoder, self.first, self.tokenizers, self.vocabularies, self._knowledge)
        return Searcher(parts, search, constraints.glossary, self._effort_for_lists(search, decoder))

    def _effort_for_lists(self, search: Search, decoder: Decoder) -> Effort | None:
        """Return a wider effort if the search would use the model's own, and that is too narrow to fill a list."""
        tuned = self.contents.settings.effort
        is_narrow = tuned and tuned["pop_threshold"] < _POP_THRESHOLD_FOR_LISTS
        user_chose_limits = search.effort != "default" or search.beam is not None or search.width is not None
        return USUAL_EFFORT if is_narrow and decoder is self.first and not user_chose_limits else None

    def graph(self, source: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> Graph:
        """Return a lattice of a line's translations, without the arcs that are on no path within `beam` of the best."""
        check_number("the lattice beam", beam, 0, whole=False)
        if isinstance(source, Prefixed):
            raise InputError("A translation lattice is not made for a prefix. Leave one of the two out.")
        if not isinstance(source, Lattice):
            return self._graph_of_text(source, search, constraints).pruned(beam)
        texts, scores = zip(*self._path_chooser.sentences(source, search), strict=True)
        of_readings = [self._graph_of_text(text, search, constraints) for text in texts]
        return join_graphs(self.decoder_for(search), of_readings, scores).pruned(beam)

    def lattice(self, source: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> FstText:
        """Return the `graph` as OpenFst text."""
        graph = self.graph(source, search, beam, constraints)
        columns = graph.origins.tolist(), graph.destinations.tolist(), graph.words, graph.scores.tolist()
        return lattice_text(graph.final, zip(*columns, strict=True))

    def _graph_of_text(self, text: str, search: Search, constraints: Constraints) -> Graph:
        """Return the search's own graph if its best path is the line's answer, and else that of the n-best list."""
        searcher = self._searcher(search, constraints)
        demands = searcher.demands(self.parse(text, self.reader.rules(constraints)))
        answer = self.answers(text, search, 1, constraints)[0]
        if len(demands) == 1 and not demands[0].free_terms:
            (best,) = searcher.search_all(demands, 1)
            if best and self._writer.join(demands[0], best[0]) == answer.text:
                return searcher.model.decoder.graph(demands[0].for_decoder(), searcher.search)
        size = graphs.list_size(sum(len(demand.words) for demand in demands))
        return graphs.graph_of([answer, *self.answers(text, search, size, constraints)], self.tokenizers[1].split)


def _is_always_in_capitals(vocabulary: Vocabulary) -> bool:
    with_case = [word for word in vocabulary.words[:_CAPITALS_SAMPLE] if word.lower() != word.upper()]
    return sum(map(str.isupper, with_case)) > _CAPITALS_SHARE * len(with_case)


def _known_share(text: str, tokenizer: Tokenizer, vocabulary: Vocabulary) -> tuple[int, float]:
    """Return the number of words in a text, and the share of them that a vocabulary has."""
    words = [token for token in tokenizer.split(text) if any(map(str.isalpha, token))]
    return len(words), sum(word in vocabulary.ids for word in words) / max(len(words), 1)


def _with_lattice_score(translations: list[Translation], score: float, decoder: Decoder) -> list[Translation]:
    """Add the score that a reading has in its word lattice to each of its translations."""
    return [one._changed(hypothesis=with_input_score(decoder, one._hypothesis, score)) for one in translations]


def _best_first(translations: list[Translation]) -> list[Translation]:
    return distinct_texts(sorted(translations, key=lambda translation: -translation._hypothesis.score))
