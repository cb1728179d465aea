"""A demand is what the search is asked for one sentence: its tokens, and what is fixed about their translation.

Most demands are only tokens. A glossary, a typed prefix or a failed check adds two kinds of limit:

- a *fixed* range of tokens may become only one of a few given choices;
- a *wall* stands between two tokens, and the search moves nothing across it.

A "place" is an index into the tokens, and a range of them is (start, end).
A *stand-in* is the one character that the search reads in place of a placeholder.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from ...lattice import Edge, Lattice
from ...layout.line import Line, Sentence
from ...layout.spans import Kind
from ...text.offsets import token_places
from ...text.pretokenizer import STAND_IN
from ...text.tokenization import Tokenizer
from ...text.units import JOIN
from ..checks.source import SourceSentence, Term
from ..requests import Offer, Request, Source
from ..results import Hypothesis, Step
from .glossary import Glossary

TokenRange = tuple[int, int]


class Choice(NamedTuple):
    """What a fixed range may become."""

    # The target tokens that the model's features score.
    words: tuple[str, ...]
    # For a glossary's term, its text exactly as the user gave it.
    text: str = ""
    # Whether the source's own tokens are written in place of `words`, which then only stand for them in the search.
    is_copy: bool = False
    features: Mapping[str, float] = MappingProxyType({})


class TypedStart(NamedTuple):
    """The `tokens` that the user has typed of a sentence's translation. The last may be `unfinished`.

    The user's prefix `ends_here`, unless it goes on into a pair of brackets or quotes within the sentence.
    """

    tokens: list[str]
    unfinished: bool
    ends_here: bool


class Demand:
    """The `words` of one `sentence` of a `line`, with the limits that have been put on their translation so far."""

    # Most sentences never get a limit. So these start as shared empty values, and a change puts a new one in place.
    fixed: Mapping[TokenRange, Sequence[Choice]] = MappingProxyType({})
    fixed_places: frozenset[int] = frozenset()
    walls: frozenset[int] = frozenset()
    typed: TypedStart | None = None
    # A glossary's term is free until the search fails to write it, and is then fixed.
    free_terms: Mapping[TokenRange, Sequence[Term]] = MappingProxyType({})
    fixed_terms: tuple[TokenRange, ...] = ()
    # Messages about the terms that could be neither.
    unmet: tuple[str, ...] = ()

    def __init__(
        self, line: Line, sentence: Sentence, tokenizer: Tokenizer, spell_out: Callable[[str], str] = str
    ) -> None:
        """`spell_out` writes the contractions of a text as the words that the model knows."""
        self.line = line
        self.sentence = sentence
        text = _text_to_split(line, sentence, tokenizer) if sentence.spans else sentence.text
        self.words = tokenizer.split(spell_out(text))
        self.ordered_stand_ins = line.ordered_stand_ins(sentence) if sentence.spans else ""

    def fix(self, choices: Mapping[TokenRange, Sequence[Choice]]) -> None:
        """Let each of these ranges become only one of its choices."""
        self.fixed = {**self.fixed, **choices}
        self.fixed_places = self.fixed_places.union(*(range(start, end) for start, end in choices))

    def add_walls(self, places: Iterable[int]) -> None:
        """Put a wall before each of these places."""
        self.walls = self.walls.union(places)

    def find_terms(self, glossary: Glossary, target_tokenizer: Tokenizer) -> None:
        """Note the glossary's terms in the sentence as free terms.

        A term must be whole words. Of terms that overlap, the longest wins, and then the leftmost.
        """
        text = self.sentence.text
        matches = list(glossary.matches(text))
        if not matches:
            return
        word_starts, word_ends = self._word_boundaries()
        term_at: dict[int, tuple[int, int]] = {}  # for each place that a term has taken, that term's characters
        terms = {}
        for start, end, translations in matches:
            if start not in word_starts or end not in word_ends:
                continue
            span = word_starts[start], word_ends[end]
            rivals = {term_at[place] for place in range(*span) if place in term_at}
            if not rivals:
                terms[span] = [Term(target_tokenizer.split(one) or [one], one) for one in translations]
                term_at |= dict.fromkeys(range(*span), (start, end))
            elif not any(low <= start and end <= high for low, high in rivals):  # A term inside another is met by it.
                rival = text[slice(*min(rivals))]
                self.unmet += (f"the glossary's term {text[start:end]!r} overlaps {rival!r}, which comes first",)
        self.free_terms = terms

    def _word_boundaries(self) -> tuple[dict[int, int], dict[int, int]]:
        """Return the place for each character at which a whole word starts, and for each at which one ends."""
        starts_a_word = [not word.startswith(JOIN) for word in self.words] + [True]
        starts = {}
        ends = {}
        for place, (start, end) in enumerate(token_places(self.words, self.sentence.text)):
            if start < end and starts_a_word[place]:
                starts[start] = place
            if start < end and starts_a_word[place + 1]:
                ends[end] = place + 1
        return starts, ends

    def fix_terms(self, places: Iterable[int]) -> None:
        """Fix the free terms that have any of these places."""
        chosen = set(places)
        choices = {}
        for span, terms in self.free_terms.items():
            if not chosen.isdisjoint(range(*span)):
                choices[span] = [Choice(tuple(term.tokens), term.text) for term in terms]
        if choices:
            self.fix(choices)
            self.fixed_terms += tuple(choices)
            self.free_terms = {span: terms for span, terms in self.free_terms.items() if span not in choices}

    def request(self) -> Request:
        """Return the demand as a decoder takes it: an edge for each free token, and an offer for each fixed choice."""
        edges = [Edge(k, k + 1, word) for k, word in enumerate(self.words) if k not in self.fixed_places]
        offers = []
        for (start, end), choices in sorted(self.fixed.items()):
            offers += [Offer(start, end, choice.words, choice.features) for choice in choices]
        lattice = Lattice(len(self.words), tuple(edges))
        return Request(lattice, linear=True, offers=offers, walls=sorted(self.walls), words=self.words)

    def for_decoder(self) -> Source:
        """Return the request, or just the tokens if there are no limits, which a decoder reads faster."""
        return self.request() if self.fixed or self.walls else self.words

    def for_checks(self, translation: Hypothesis, unknown_mode: str) -> SourceSentence:
        """Return the sentence as the checks of this translation see it."""
        return SourceSentence(
            self.words,
            self.line.rules.splitter is not None,
            self.ordered_stand_ins,
            self._given_places(translation) if self.fixed_terms or self.typed else (),
            self.typed is not None,
            self.free_terms,
            unknown_mode,
        )

    def _given_places(self, translation: Hypothesis) -> set[int]:
        """Return the places whose translation the user gave: fixed terms, and what the typed tokens translate."""
        given = {place for span in self.fixed_terms for place in range(*span)}
        if self.typed:
            written = 0
            for step in translation.steps():
                if written < len(self.typed.tokens):
                    given.update(step.places)
                written += len(step.target)
        return given

    def choice_taken(self, step: Step) -> Choice | None:
        """Return the choice that a step took, if it read a fixed range. Typed words may come before the choice's."""
        for choice in self.fixed.get((step.start, step.end), ()):
            if choice.is_copy or step.target[-len(choice.words) :] == choice.words:
                return choice
        return None

    def with_source_tokens(self, translation: Hypothesis) -> Hypothesis:
        """Put into a translation the source tokens that the search did not see, since their range was fixed."""

        def restored_steps() -> list[Step]:
            return list(map(self._restore_step, translation.steps()))

        if not any(choice.is_copy for choices in self.fixed.values() for choice in choices):
            return translation._replace(steps=restored_steps)  # The words stay, so the steps can wait.
        steps = restored_steps()
        return translation._replace(words=[word for step in steps for word in step.target], steps=steps.copy)

    def _restore_step(self, step: Step) -> Step:
        source = step.source or tuple(self.words[step.start : step.end])
        choice = self.choice_taken(step)
        if choice and choice.is_copy:
            typed_before = step.target[: -len(choice.words)]
            return step._replace(source=source, target=typed_before + source, unknown="unknown" in choice.features)
        return step._replace(source=source)


def _text_to_split(line: Line, sentence: Sentence, tokenizer: Tokenizer) -> str:
    """Return a sentence's text.

    If only blanks cut it into tokens, placeholders get blanks, to be tokens of their own.
    """
    if tokenizer.mode != "none":
        return sentence.text
    kinds = {stand_in: line.spans.of(hidden).kind for stand_in, hidden in sentence.spans.items()}
    return STAND_IN.sub(lambda match: match[0] if kinds[match[0]] is Kind.LITERAL else f" {match[0]} ", sentence.text)
