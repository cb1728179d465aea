"""What a user may demand of a translation, and the request that makes the search respect it."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...lattice import Edge, Lattice
from ...layout.pairs import BRACKETS, PAIRED, QUOTES
from ...layout.syntax import kept_spans
from ...text.pretokenizer import PLACEHOLDER_PATTERN, SPACE, bare
from ...text.tokenization import Tokenizer
from ...text.units import JOIN
from ...vocabulary import Vocabulary
from ..requests import Offer, Request
from ..results import Hypothesis

PLACEHOLDER = re.compile(PLACEHOLDER_PATTERN)
_WRITTEN_PLACEHOLDER = re.compile(PLACEHOLDER_PATTERN.replace(r"\uffee", " "))
_UNNUMBERED = re.compile(r"%[^$(]*[A-Za-z@]|\{(?:[:!].*)?\}")
_BRACKETS = BRACKETS | {"{": "}"}
_PAIRED = frozenset(PAIRED + "{}")
# Letters without case, which every tokenizer leaves as they are. One stands for text that must not be touched.
_STAND_INS = [chr(code) for code in range(0x13000, 0x13400)]


def _folded(tokens: Iterable[str]) -> tuple[str, ...]:
    return tuple(bare(token).casefold() for token in tokens)


class Glossary:
    """Required translations by the tokens of their source, whatever its case. A term may have several."""

    def __init__(self, given: Any, tokenizer: Tokenizer, encoding: str | None = None) -> None:
        from ...formats.corpora.corpus import as_corpus  # The readers would slow every start.

        if isinstance(given, str | os.PathLike):
            pairs = _glossary_pairs(given, encoding)
        else:
            pairs = as_corpus(given.items() if isinstance(given, Mapping) else given)
        self.terms: dict[tuple[str, ...], dict[str, None]] = {}
        for number, pair in enumerate(pairs, 1):
            term, target = _folded(tokenizer.split(pair.source)), " ".join(pair.target.split())
            if term and target:
                self.terms.setdefault(term, {})[target] = None
            elif term or target:
                name = os.fspath(given) if isinstance(given, str | os.PathLike) else "the glossary"
                raise InputError(f"{name}: entry {number} has an empty side. Give a term and its translation.")
        self._lengths = sorted(set(map(len, self.terms)), reverse=True)

    def matches(self, words: Sequence[str]) -> Iterator[tuple[int, int, list[str]]]:
        """Where terms start and end, and their translations: the longest first, then from the left."""
        folded = _folded(words)
        for length in self._lengths:
            for start in range(len(words) - length + 1):
                targets = self.terms.get(folded[start : start + length])
                if targets and not any(word.startswith(JOIN) for word in words[start : start + length + 1 : length]):
                    yield start, start + length, list(targets)


def _glossary_pairs(path: str | os.PathLike, encoding: str | None) -> Any:
    """The corpus reader's remedy for an ambiguous file is a flag of training, so another is given."""
    from ...formats.corpora.corpus import read_corpus

    try:
        return list(read_corpus(bitext=path, encoding=encoding))
    except InputError as error:
        cause, _, remedy = str(error).rpartition(". ")
        if not re.search("--(columns|source-lang|format|header)", remedy):
            raise
        raise InputError(f"{cause}. Save the glossary with two columns: term, tab, translation.") from None


def _patterns(keep: Any) -> tuple[re.Pattern, ...]:
    given = [keep] if isinstance(keep, str | re.Pattern) else keep
    if not isinstance(given, list | tuple) or not all(isinstance(getattr(p, "pattern", p), str) for p in given):
        raise InputError("keep takes a regular expression, or a list of them.")
    try:
        return tuple(map(re.compile, given))
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(
            f"--keep is not a regular expression: {error}. Put a backslash before each of ( ) [ ] * + ? that is text."
        ) from None


class Constraints(NamedTuple):
    """What holds for every line. With `protect` None, the default tokenisation protects placeholders and tags."""

    keep: Sequence[re.Pattern] = ()
    glossary: Glossary | None = None
    protect: bool | None = None


def constraints_of(
    tokenizer: Tokenizer, keep: Any, glossary: Any, protect: Any, encoding: str | None = None
) -> Constraints:
    """A user's options, checked and read. `tokenizer` is the source's."""
    if not isinstance(protect, bool | None):
        raise InputError(f"protect must be True, False or None, not {protect!r}.")
    terms = None if glossary is None else Glossary(glossary, tokenizer, encoding)
    return Constraints(() if keep is None else _patterns(keep), terms, protect)


class Prefixed(NamedTuple):
    """An input whose translation must start with the text `prefix`."""

    source: str | Lattice
    prefix: str


class Fixed(NamedTuple):
    """What source tokens must become: `words` for the models, and `text`, if any, for the reader."""

    words: tuple[str, ...]
    text: str = ""
    is_term: bool = False


def _pairs(marks: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The places of brackets and quotes that open and close in nested order."""
    opened: list[int] = []
    for place, mark in enumerate(marks):
        if mark in _PAIRED:
            depths = [k for k, at in enumerate(opened[-20:]) if mark in (_BRACKETS | QUOTES)[marks[at]]]
            if depths:
                depth = max(len(opened) - 20, 0) + depths[-1]
                yield opened[depth], place
                del opened[depth:]
            elif mark in _BRACKETS or mark in QUOTES:
                opened.append(place)


class Line:
    """A sentence under constraints: its `words`, the spans that are `fixed`, and the demands left `unmet`."""

    def __init__(
        self, text: str, constraints: Constraints, tokenizers: Sequence[Tokenizer], target: Vocabulary
    ) -> None:
        self.text, (self._source, self._target), self._known = text, tokenizers, target.ids
        self.fixed: dict[tuple[int, int], list[Fixed]] = {}
        self.walls: set[int] = set()
        self.unmet: list[str] = []
        self._stand_in = next((letter for letter in _STAND_INS if letter not in text), _STAND_INS[0])
        whole = self._source.mode == "default"
        self._protects = whole if constraints.protect is None else constraints.protect
        self._matches = bool(constraints.protect)
        self.words = self._read(constraints.keep, hide_placeholders=self._protects and not whole)
        self._taken = {start: (start, end) for start, end in self.fixed}
        if self._protects:
            self._fix_placeholders()
        if constraints.glossary:
            self._fix_terms(constraints.glossary)
        if self._matches:
            self._fix_pairs()

    def _read(self, keep: Sequence[re.Pattern], *, hide_placeholders: bool) -> list[str]:
        """The tokens, with each span that is kept as one. Letters that touch a span are kept with it."""
        spans = {start: (end, "") for start, end in kept_spans(self.text, keep)}
        for match in _WRITTEN_PLACEHOLDER.finditer(self.text) if hide_placeholders else ():
            if not any(
                start < match.end() and match.start() < end for start, (end, blank) in spans.items() if not blank
            ):
                spans[match.start()] = match.end(), " " * (self._source.mode in ("none", "moses"))
        parts, hidden, done = [], list[str](), 0
        for start, (end, blank) in sorted(spans.items()):
            parts += [self.text[done:start], blank, self._stand_in, blank]
            hidden.append(self.text[start:end])
            done = end
        words, texts = self._source.split("".join(parts) + self.text[done:]), iter(hidden)
        for place, word in enumerate(words if hidden else ()):
            if self._stand_in in word:
                words[place] = text = re.sub(self._stand_in, lambda _: next(texts), bare(word))
                self.fixed[place, place + 1] = [Fixed(tuple(self._target.split(text)) or (text,), text)]
        return words

    def taken(self) -> set[int]:
        return set(self._taken)

    def fix(self, start: int, end: int, choices: list[Fixed]) -> None:
        self.fixed[start, end] = choices
        self._taken |= dict.fromkeys(range(start, end), (start, end))

    def _fix_placeholders(self) -> None:
        """Nothing moves across a tag, and placeholders that are filled by position stay in order."""
        unnumbered = 0
        for place, word in enumerate(self.words):
            if PLACEHOLDER.fullmatch(mark := bare(word).replace(" ", SPACE)):
                if place not in self._taken:
                    self.fix(place, place + 1, [Fixed((word,))])
                if mark[0] == "<":
                    self.walls |= {place, place + 1}
                elif _UNNUMBERED.fullmatch(mark) and (unnumbered := unnumbered + 1) > 1:
                    self.walls.add(place)

    def _fix_terms(self, glossary: Glossary) -> None:
        for start, end, targets in glossary.matches(self.words):
            rivals = {self._taken[place] for place in range(start, end) if place in self._taken}
            if not rivals:
                self.fix(start, end, [Fixed(tuple(self._target.split(t)) or (t,), t, True) for t in targets])
            elif not any(low <= start and end <= high for low, high in rivals):
                term, rival = (self._source.join(self.words[a:b]) for a, b in ((start, end), min(rivals)))
                self.unmet.append(f"the glossary's term {term!r} overlaps {rival!r}, which comes first")

    def _fix_pairs(self) -> None:
        marks = ["" if place in self._taken else bare(word) for place, word in enumerate(self.words)]
        for places in _pairs(marks):
            opener, closer = (marks[place] for place in places)
            if opener in QUOTES and opener not in self._known:
                opener, closer = next(((a, b[0]) for a, b in QUOTES.items() if a in self._known), (opener, closer))
            spaced = self._target.split(f"a {opener}a{closer} a")
            for place, word in zip(places, spaced[1::2] if len(spaced) == 5 else (opener, closer), strict=True):
                self.fix(place, place + 1, [Fixed((word,))])
                self.walls |= {place, place + 1}

    def request(self) -> Request:
        edges = tuple(Edge(k, k + 1, word) for k, word in enumerate(self.words) if k not in self._taken)
        offers = [Offer(*span, choice.words) for span, choices in sorted(self.fixed.items()) for choice in choices]
        return Request(Lattice(len(self.words), edges), True, offers, sorted(self.walls))

    def _marks(self, words: Iterable[str]) -> Counter[str]:
        marks = map(bare, words)
        return Counter(
            m for m in marks if self._protects and PLACEHOLDER.fullmatch(m) or self._matches and m in _PAIRED
        )

    def strays(self, hypothesis: Hypothesis) -> list[str]:
        """The placeholders, tags, brackets and quotes that the model's phrases brought in by themselves."""
        free = [step for step in hypothesis.steps() if (step.start, step.end) not in self.fixed]
        written = self._marks(word for step in free for word in step.target)
        stray = written - self._marks(word for place, word in enumerate(self.words) if place not in self._taken)
        paired = [bare(word) for step in free for word in step.target if bare(word) in stray]
        matched = {place for pair in _pairs(paired) for place in pair}
        return [mark for place, mark in enumerate(paired) if place not in matched]

    def with_sources(self, hypothesis: Hypothesis) -> Hypothesis:
        """The search reads no words where it takes an offer; its steps get them back."""
        steps = [s if s.source else s._replace(source=tuple(self.words[s.start : s.end])) for s in hypothesis.steps()]
        return hypothesis._replace(steps=steps.copy)

    def write(self, hypothesis: Hypothesis) -> str:
        """The text, with kept spans and terms exactly as given. A term in small letters may begin with a capital."""
        usual, words, exact = self._target.join(hypothesis.words, self.text), list[str](), list[Fixed]()
        for step in hypothesis.steps():
            choices = self.fixed.get((step.start, step.end), ())
            choice = next((c for c in choices if c.text and step.target[-len(c.words) :] == c.words), None)
            words += [*step.target[: -len(choice.words)], self._stand_in] if choice else step.target
            exact += [choice] if choice else []
        if not exact:
            return usual
        head, *tails = self._target.join(words, self.text).split(self._stand_in, len(exact))
        for choice, tail in zip(exact, tails, strict=False):
            capital = choice.is_term and choice.text.islower() and usual[len(head) :][:1].isupper()
            starts = capital and not head.rstrip(" \"'«“([¿¡")[-1:].strip(".!?")
            head += (choice.text[0].title() + choice.text[1:] if starts else choice.text) + tail
        return head
