"""What the search is asked for one sentence: its tokens, and those among them whose translation is fixed."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from ...lattice import Edge, Lattice
from ...layout.line import Line, Sentence
from ...layout.spans import Kind
from ...text.offsets import token_places
from ...text.pretokenizer import STAND_IN
from ...text.tokenization import Tokenizer
from ...text.units import JOIN
from ..requests import Offer, Request, Source
from ..results import Hypothesis, Step
from .constraints import Glossary


class Choice(NamedTuple):
    """What source tokens may become: `words` for the models, and for a term the `text` that the reader gets.

    For a copy, the source's own tokens are written in place of the words.
    """

    words: tuple[str, ...]
    text: str = ""
    is_copy: bool = False
    features: Mapping[str, float] = MappingProxyType({})


class Typed(NamedTuple):
    """The `tokens` that a sentence's translation must start with. The last may be `unfinished`.

    The prefix `ends_here` unless it ends within one of the sentence's pairs.
    """

    tokens: list[str]
    unfinished: bool
    ends_here: bool


class Demand:
    """A sentence's `words`, the spans of them that are `fixed`, and the `walls` that nothing moves across.

    `ordered` are the stand-ins that must keep their order. A glossary's term is `wanted` until it has to be fixed, and
    is then among the `terms`. Those that cannot be either are in `unmet`.
    """

    # Most sentences have none of these, and so pay nothing for them.
    fixed: Mapping[tuple[int, int], Sequence[Choice]] = MappingProxyType({})
    wanted: Mapping[tuple[int, int], Sequence[Choice]] = MappingProxyType({})
    taken: frozenset[int] | set[int] = frozenset()
    walls: frozenset[int] = frozenset()
    terms: Sequence[tuple[int, int]] = ()
    unmet: tuple[str, ...] = ()
    typed: Typed | None = None
    ordered = ""

    def __init__(self, line: Line, sentence: Sentence, tokenizer: Tokenizer) -> None:
        self.line, self.sentence, text = line, sentence, sentence.text
        if sentence.spans:
            self.ordered = line.ordered(sentence)
            if tokenizer.mode == "none":  # Blanks alone cut it, and a placeholder must be a token of its own.
                kinds = {own: line.spans.of(hidden).kind for own, hidden in sentence.spans.items()}
                text = STAND_IN.sub(lambda own: own[0] if kinds[own[0]] is Kind.LITERAL else f" {own[0]} ", text)
        self.words = tokenizer.split(text)

    def fix(self, start: int, end: int, choices: Sequence[Choice]) -> None:
        if not self.fixed:
            self.fixed = {}
            self.taken = set()
        self.fixed[start, end] = choices  # type: ignore[index]
        self.taken |= set(range(start, end))

    def want_terms(self, glossary: Glossary, target: Tokenizer) -> None:
        """A term must be whole words. The longest wins, and then the leftmost."""
        text = self.sentence.text
        owners = dict[int, tuple[int, int]]()
        if not (matches := list(glossary.matches(text))):
            return
        places = token_places(self.words, text)
        self.wanted = wanted = dict[tuple[int, int], Sequence[Choice]]()
        is_start = [not word.startswith(JOIN) for word in (*self.words, "")]
        starts = {start: k for k, (start, end) in enumerate(places) if is_start[k] and start < end}
        ends = {end: k + 1 for k, (start, end) in enumerate(places) if is_start[k + 1] and start < end}
        for start, end, targets in matches:
            if start not in starts or end not in ends:
                continue
            tokens = range(starts[start], ends[end])
            if not (rivals := {owners[place] for place in tokens if place in owners}):
                wanted[tokens.start, tokens.stop] = [Choice(tuple(target.split(t)) or (t,), t) for t in targets]
                owners |= dict.fromkeys(tokens, (start, end))
            elif not any(low <= start and end <= high for low, high in rivals):
                term = text[start:end]
                rival = text[slice(*min(rivals))]
                self.unmet += (f"the glossary's term {term!r} overlaps {rival!r}, which comes first",)

    def fix_terms(self, places: Iterable[int]) -> None:
        """Fix the wanted terms that have any of these tokens."""
        chosen = set(places)
        for span in [span for span in self.wanted if not chosen.isdisjoint(range(*span))]:
            self.fix(*span, self.wanted.pop(span))  # type: ignore[attr-defined]
            self.terms = [*self.terms, span]

    def add_walls(self, walls: Iterable[int]) -> None:
        self.walls = self.walls.union(walls)

    def request(self) -> Request:
        edges = tuple(Edge(k, k + 1, word) for k, word in enumerate(self.words) if k not in self.taken)
        offers = [Offer(*span, c.words, c.features) for span, choices in sorted(self.fixed.items()) for c in choices]
        return Request(Lattice(len(self.words), edges), True, offers, sorted(self.walls), words=self.words)

    def source(self) -> Source:
        return self.request() if self.fixed or self.walls else self.words

    def choice(self, step: Step) -> Choice | None:
        """The one that a step took. Typed words may come before it."""
        choices = self.fixed.get((step.start, step.end), ())
        return next((one for one in choices if one.is_copy or step.target[-len(one.words) :] == one.words), None)

    def restored_step(self, step: Step) -> Step:
        """The search reads no words where it takes an offer, and writes a copy as the language models know it."""
        source = step.source or tuple(self.words[step.start : step.end])
        choice = self.choice(step)
        if choice and choice.is_copy:
            is_unknown = "unknown" in choice.features
            return step._replace(source=source, target=step.target[: -len(choice.words)] + source, unknown=is_unknown)
        return step._replace(source=source)

    def restored(self, found: Hypothesis) -> Hypothesis:
        if not any(choice.is_copy for choices in self.fixed.values() for choice in choices):
            return found._replace(steps=lambda: list(map(self.restored_step, found.steps())))
        steps = list(map(self.restored_step, found.steps()))
        return found._replace(words=[word for step in steps for word in step.target], steps=steps.copy)
