"""From text to text: a model's tokenizers around its decoder."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, ModelError, check_number
from ..formats.openfst import FstText, lattice_text
from ..lattice import Lattice
from ..layout.syntax import Kind
from ..modelfile import Contents
from ..text.modes import RAW_MODES
from .confidence import Estimator
from .constraints.prefixes import Completer, continued, typed_tokens
from .constraints.terms import PLACEHOLDER, Constraints, Line, Prefixed
from .corrections import Corrections
from .decoders import kind_of, open_decoder, tokenizers_of, vocabularies_of
from .lattice_input import Reading, chooser_for, united, with_input
from .lines.raw_text import RawText
from .lines.sentence import Searcher
from .requests import MAX_RESULTS, Search, Source, check_length
from .results import Decoder, Graph, Hypothesis
from .translation import Translation, distinct_texts

Input = str | Lattice | Prefixed | InputError
Result = list[Translation] | InputError
_SPECIAL = (Lattice, Prefixed)
UNCONSTRAINED = Constraints()
# How far down the list to look for a translation without a stray placeholder or bracket.
_CLEAN_SEARCH = 200


class Translator:
    """Safe to share between threads. `decoder` is the whole model, and `first` is its first pass."""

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
        self._corrections = Corrections(contents, *self.vocabularies) if contents.has("corrections") else None
        self._estimator = Estimator(contents, self.vocabularies, self.decoder.names)
        self.raw: RawText | None = None
        if self.tokenizers[0].mode in RAW_MODES:
            self.raw = RawText(contents, self.tokenizers, self.vocabularies, self._corrections, self._estimator)

    def read(self, text: str) -> list[str]:
        """The tokens of a sentence."""
        if not isinstance(text, str):
            raise InputError(f"Expected a sentence as a string, but got a {type(text).__name__}.")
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

    def run(
        self, inputs: Sequence[Input], search: Search, nbest: int = 1, constraints: Constraints = UNCONSTRAINED
    ) -> list[Result]:
        """The n-best list of each input, or the reason it has none. An error in `inputs` is passed on."""
        check_number("nbest", nbest, 1, MAX_RESULTS)
        decoder, results, raw_rows, rows, sources = self.decoder_for(search), list[Any](inputs), [], [], []
        raw = None if constraints.protect is False else self.raw
        demanding = constraints.keep or constraints.glossary or constraints.protect
        for row, given in enumerate(inputs):
            try:
                if isinstance(given, _SPECIAL):
                    results[row] = self._special(given, search, nbest, constraints)
                elif raw and isinstance(given, str) and not self._was_corrected_whole(given):
                    raw_rows.append(row)
                elif not isinstance(given, InputError):
                    words = self.read(given)
                    if demanding and ((line := self._line(given, constraints)).fixed or constraints.protect):
                        results[row] = self._constrained(line, "", search, nbest)
                    else:
                        sources.append(words)
                        rows.append(row)
            except InputError as error:
                results[row] = error
        if raw and raw_rows:
            searcher = Searcher(
                decoder, self.first, self.tokenizers, self.vocabularies, raw.adequacy, search, constraints
            )
            for row, result in zip(
                raw_rows, raw.translate([results[row] for row in raw_rows], searcher, nbest), strict=True
            ):
                results[row] = result
        lists = decoder.decode(sources, search, nbest) if sources else []
        if self._corrections:
            self._corrections.apply(sources, lists)
        join, names = self.tokenizers[1].join, decoder.names
        for row, source, found in zip(rows, sources, lists, strict=True):
            text = results[row]
            made = [
                Translation(join(h.words, text) if source else "", h, names, (), self._estimator.rate(source, h))
                for h in found
            ]
            results[row] = made if nbest == 1 else distinct_texts(made)
        return results

    def _was_corrected_whole(self, text: str) -> bool:
        """A model that recorded no usage keeps its corrections by the tokens of the whole line."""
        return bool(self._corrections and not self.contents.settings.usage and self._corrections.holds(self.read(text)))

    def _special(self, given: Any, search: Search, nbest: int, constraints: Constraints) -> list[Translation]:
        """The translations of a lattice, or of an input with a prefix."""
        source, prefix = given if isinstance(given, Prefixed) else (given, "")
        if not isinstance(source, Lattice):
            free = self.run([source], search, nbest, constraints)[0] if self.raw else []
            if isinstance(free, list) and free and all(translation.text.startswith(prefix) for translation in free):
                return free  # Typing along with a suggestion never changes it.
            return self._constrained(self._line(source, constraints), prefix, search, nbest)
        readings, decoder, found = self._chooser.readings(source, search), self.decoder_for(search), []
        texts: list[Input] = [Prefixed(r.text, prefix) if prefix else r.text for r in readings]
        for reading, result in zip(readings, self.run(texts, search, nbest, constraints), strict=True):
            if isinstance(result, InputError):
                raise result
            for made in result:
                scored = with_input(decoder, made._hypothesis, reading.score)
                found.append(Translation(made.text, scored, decoder.names, made.unmet, made._rate))
        return distinct_texts(sorted(found, key=lambda translation: -translation.score))[:nbest]

    def _line(self, text: str, constraints: Constraints) -> Line:
        """A line in one piece, as a prefix or a lattice needs it. Its syntax is kept as if the user had asked."""
        self.read(text)
        if self.raw and constraints.protect is not False:
            own = {span.text for span in self.raw.layout(text).spans if span.kind in (Kind.LITERAL, Kind.PLACEHOLDER)}
            kept = [re.compile(re.escape(piece)) for piece in sorted(own) if not PLACEHOLDER.fullmatch(piece)]
            constraints = constraints._replace(keep=(*constraints.keep, *kept))
        return Line(text, constraints, self.tokenizers, self.vocabularies[1])

    def _constrained(self, line: Line, prefix: str, search: Search, nbest: int) -> list[Translation]:
        decoder, target = self.decoder_for(search), self.tokenizers[1]
        typed, unfinished = typed_tokens(prefix, target)
        completer = Completer(decoder, self.first, self.vocabularies[1], line.request(), search) if typed else None

        def best(count: int) -> list[Hypothesis]:
            if completer:
                return completer.complete(typed, unfinished, count)
            return decoder.decode([_source(line)], search, count)[0]

        if not (found := best(nbest)) and completer:
            line.unmet.append("the prefix is too long for its source, and was not used")
            return self._constrained(line, "", search, nbest)
        if any(map(line.strays, found)):
            found = [h for h in best(max(nbest, _CLEAN_SEARCH)) if not line.strays(h)][:nbest] or found
        if self._corrections and not typed and not any(c[0].text for c in line.fixed.values()):
            self._corrections.apply([line.words], [found])
        made = []
        for hypothesis in map(line.with_sources, found):
            text = line.write(hypothesis) if line.words else ""
            text = continued(prefix, target.join(typed), text) if typed else prefix + text
            strays = [f"the translation has a {mark!r} that its source lacks" for mark in line.strays(hypothesis)]
            made.append(
                Translation(
                    text,
                    hypothesis,
                    decoder.names,
                    (*line.unmet, *strays),
                    self._estimator.rate(line.words, hypothesis),
                )
            )
        return distinct_texts(made)

    def graph(self, given: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> Graph:
        """The translations that the search kept, without the arcs on no path within `beam` of the best."""
        check_number("the lattice beam", beam, 0, whole=False)
        if isinstance(given, Prefixed):
            raise InputError("A translation lattice is not made for a prefix. Leave one of the two out.")
        decoder = self.decoder_for(search)
        readings = self._chooser.readings(given, search) if isinstance(given, Lattice) else [Reading(given, 0.0)]
        graphs = [decoder.graph(_source(self._line(text, constraints)), search) for text, _ in readings]
        whole = united(decoder, graphs, [score for _, score in readings]) if isinstance(given, Lattice) else graphs[0]
        return whole.pruned(beam)

    def lattice(self, given: Any, search: Search, beam: float, constraints: Constraints = UNCONSTRAINED) -> FstText:
        """The `graph` as OpenFst text."""
        graph = self.graph(given, search, beam, constraints)
        columns = graph.origins.tolist(), graph.destinations.tolist(), graph.words, graph.scores.tolist()
        return lattice_text(graph.final, zip(*columns, strict=True))


def _source(line: Line) -> Source:
    return line.request() if line.fixed else line.words
