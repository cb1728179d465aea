"""A line taken apart into the sentences that the search reads and what stands round them."""

import functools
import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..text.pretokenizer import FIRST_PARENTHESIS, FIRST_STAND_IN, STAND_IN
from .edges import lead_of, trail_of
from .messages import Message
from .pairs import fold_pairs
from .parsing import Finder, Rules, parse
from .spans import BREAK, HIDDEN, SPAN, Kind, Span, Spans, is_break, is_hidden
from .syntax import by_position, number_directives
from .wrapping import WORD, Gap, cells

_PAIRS = (Kind.TAGS, Kind.QUOTES, Kind.BRACKETS)
_PIECES = tuple(kind for kind in Kind if kind not in (Kind.TEXT, Kind.WRAP))
_SHORT_QUOTE = re.compile(rf"(?:[^.!?。！？\t\n{BREAK} ]|[.](?=\w)| (?! ))*+")
_HIDDEN_APART = re.compile(f"({HIDDEN.pattern})")
_SPECIAL = re.compile(rf"([{SPAN}]|\s{{2,}}|\n)")


class StandIns(Counter[int]):
    """Numbers the stand-ins of one sentence from the left, its parentheses apart from the others."""

    def next_for(self, span: Span) -> str:
        self[first := FIRST_PARENTHESIS if span.kind is Kind.BRACKETS else FIRST_STAND_IN] += 1
        return chr(first + self[first] - 1)


class Enclosure(NamedTuple):
    """Characters `start` to `end` of a sentence lay in the hidden `pair`; `inside` are the pairs within it.

    One that an earlier sentence opens has no `start`, and one that a later sentence closes has no `end`.
    """

    pair: str
    start: int | None
    end: int | None
    inside: Sequence["Enclosure"]


@dataclass(eq=False)
class Sentence:
    """What the search reads. Its stand-ins are numbered from the left, and `spans` maps each to its hidden span.

    The `enclosures` and the `gaps` are taken out of it, and put back into its translation.
    """

    text: str
    spans: dict[str, str]
    enclosures: Sequence[Enclosure] = ()
    gaps: Sequence[Gap] = ()

    def with_spans(self, text: str) -> str:
        """Its own text or a translation of it, with the hidden spans in place of the stand-ins."""
        return STAND_IN.sub(lambda own: self.spans.get(own[0], own[0]), text) if self.spans else text


Parts = list[str | Sentence]


class _Lifted(NamedTuple):
    """The edge of a pair, a wrap or a spare blank, taken out at `place`. A wrap may leave a blank: its `width`."""

    place: int
    character: str
    width: int = 0


class _Reader:
    """Reads a text from left to right, with what was lifted out of it back in place.

    A tag at the edge of a sentence belongs to that sentence only if its partner lies within.
    """

    def __init__(self, plain: str, lifted: Sequence[_Lifted]) -> None:
        self._plain = plain
        self._lifted = deque(lifted)
        self._start = 0
        self._places = defaultdict[str, list[int]](list)
        self.opened = set[str]()
        for place, character, _ in lifted:
            self._places[character] += [place] * (character != " ")

    def take(self, size: int, at_end: Callable[[_Lifted], bool]) -> str:
        """The next `size` characters. `at_end` says which of the items that come right after them go with them."""
        pieces, done, end, lifted = [], self._start, self._start + size, self._lifted
        while lifted and (lifted[0].place < end or (lifted[0].place == end and at_end(lifted[0]))):
            place, character, width = lifted.popleft()
            pieces += [self._plain[done:place], character]
            done = place + width
            self.opened ^= {character} if len(self._places[character]) == 2 else set()
        self._start = end
        return "".join(pieces) + self._plain[done:end]

    def _ends_within(self, size: int) -> Callable[[_Lifted], bool]:
        start = self._start
        return lambda item: any(start < place < start + size for place in self._places[item.character])

    def before_sentence(self, size: int) -> str:
        within = self._ends_within(size)
        return self.take(0, lambda item: not within(item))

    def sentence(self, size: int) -> str:
        return self.take(size, self._ends_within(size))


class Line:
    """A text or a document's message. `parts` are its sentences and what is between them.

    Tags are lifted out before the text is cut, so they change no word. Any other pair is a stand-in, and `inner` has
    the parts of what it holds. `separators` are the marks that the text was cut at. A line that is read `in_pieces`
    has a break at every span. Most lines are one sentence and nothing else: those are `bare`, and are not parsed.
    """

    unmet: Sequence[str] = ()

    def __init__(
        self, source: str | Message, rules: Rules, *, in_pieces: bool = False, always_parsed: bool = False
    ) -> None:
        self.source, self.rules = source, rules
        text = source if isinstance(source, str) else source.text if source.is_plain else None
        self.bare = not always_parsed and text is not None and rules.find_nothing(text)
        if self.bare:
            self.sentences = [Sentence(str(text), {})]
        else:
            self._parse(Spans(_PIECES if in_pieces else () if rules.splitter else _PAIRS))

    def _parse(self, spans: Spans) -> None:
        self.spans = spans
        self.inner = dict[str, Parts]()
        self.sentences = []
        self.separators = Counter[str]()
        self.hidden, self.accelerator, self.is_demanded, self.unmet = parse(self.source, self.rules, spans)
        self.folded = fold_pairs(self.hidden, spans) if self.rules.protect else self.hidden
        self.parts = self._parts(self.folded)

    def has_words(self, text: str) -> bool:
        """In it, or in the pairs that it hides."""
        hidden = map(self.spans.of, HIDDEN.findall(text))
        return bool(WORD.search(text)) or any(s.kind is Kind.TEXT or self.has_words(s.inner) for s in hidden)

    def is_lifted(self, hidden: str) -> bool:
        """Whether it is a pair that follows its words. The branches of a template and a lone span's tags do not."""
        span = self.spans.of(hidden)
        if not span.closer or is_break(hidden):
            return False
        inner = span.inner.strip()
        if span.kind is Kind.QUOTES and self.rules.inline_quotes:
            return self.has_words(inner) and bool(_SHORT_QUOTE.fullmatch(inner))
        if span.kind is not Kind.TAGS or not inner or self.spans.written(span.text).startswith("{"):
            return False
        return len(inner) > 1 or not is_hidden(inner) or is_break(inner) or self.has_words(inner)

    def _is_wrap(self, piece: str) -> bool:
        return is_hidden(piece) and not is_break(piece) and self.spans.of(piece).kind in (Kind.WRAP, Kind.CUE)

    def _lift(self, text: str) -> tuple[str, list[_Lifted]]:
        """The text without its tags and with a blank for each wrap, and those. No two blanks meet where a tag was."""
        plain = list[str]()
        lifted = list[_Lifted]()
        size = 0
        after_a_blank = False
        for piece in filter(None, _HIDDEN_APART.split(self.spans.outline(text, self.is_lifted))):
            if is_hidden(piece) and self.is_lifted(piece):
                lifted.append(_Lifted(size, piece))
                continue
            if self._is_wrap(piece):
                lifted.append(_Lifted(size, piece, int(not after_a_blank)))
                piece = " " * lifted[-1].width
            elif after_a_blank and piece[0] == " ":
                lifted.append(_Lifted(size, " "))
                piece = piece[1:]
            plain.append(piece)
            size = size + len(piece)
            after_a_blank = piece[-1] == " " if piece else after_a_blank
        return "".join(plain), lifted

    def _trimmed(self, text: str) -> Iterator[tuple[bool | None, str]]:
        if self.rules.splitter:
            end = trail_of(text, start := lead_of(text, self.spans), self.spans)
        else:
            start = min(len(text) - len(text.lstrip()), end := len(text.rstrip()))
        pieces = (False, text[:start]), (self._is_sentence(text[start:end]), text[start:end]), (False, text[end:])
        return (piece for piece in pieces if piece[1])

    def _is_sentence(self, text: str) -> bool:
        return bool(WORD.search(text)) or any(self.spans.of(own).kind is Kind.TEXT for own in HIDDEN.findall(text))

    def cut(self, text: str, separators: Finder | None) -> Iterator[tuple[bool | None, str]]:
        """The stretches of a text without tags, in order, each with whether it is a sentence: None for a separator."""
        for k, cell in enumerate(cells(text)):
            start = len(cell) if k % 2 else lead_of(cell, self.spans) if self.rules.splitter else 0
            yield from [(False, cell[:start])] * bool(start)
            rest, splitter = cell[start:], self.rules.splitter
            for piece in splitter.split(rest, self.spans) if splitter and rest else filter(None, [rest]):
                for is_sentence, own in self._trimmed(piece):
                    if is_sentence and separators and (places := separators(own)):
                        yield from self._separated(own, places)
                    else:
                        yield is_sentence, own

    def _separated(self, text: str, places: Sequence[tuple[int, int]]) -> Iterator[tuple[bool | None, str]]:
        done = 0
        for start, end in places:
            yield from (*self._item(text[done:start]), (None, text[start:end]))
            done = end
        yield from self._item(text[done:])

    def _item(self, text: str) -> Iterator[tuple[bool | None, str]]:
        """A capital by itself, as in A|B|C, is a name."""
        return (
            (is_sentence and not (len(own) == 1 and own.isupper()), own) for is_sentence, own in self._trimmed(text)
        )

    def _parts(self, text: str) -> Parts:
        if not self.rules.protect:
            return [self._sentence(text, set())]
        plain, lifted = self._lift(text) if HIDDEN.search(text) else (text, [])
        reader = _Reader(plain, lifted)
        parts = Parts()
        for is_sentence, piece in self.cut(plain, self.rules.separators):
            if is_sentence:
                parts.append(reader.before_sentence(len(piece)))
                opened = set(reader.opened)
                parts.append(self._sentence(reader.sentence(len(piece)), opened))
            else:
                self.separators.update("".join(piece.split()) if is_sentence is None else "")
                parts.append(self._literal(reader.take(len(piece), lambda item: False)))
        return [part for part in (*parts, reader.take(0, lambda item: True)) if part]

    def _literal(self, text: str) -> str:
        for hidden in HIDDEN.findall(text):
            if self.spans.of(hidden).closer and not self.is_lifted(hidden):
                self.parts_of(hidden)
        return text

    def parts_of(self, pair: str) -> Parts:
        if pair not in self.inner:
            self.inner[pair] = self._parts(self.spans.of(pair).inner)
        return self.inner[pair]

    def _sentence(self, text: str, opened: set[str]) -> Sentence:
        """`opened` are the pairs that were open before it."""
        self.sentences.append(sentence := Sentence(text, {}))
        if not _SPECIAL.search(text):
            return sentence
        read = ""
        gaps = list[tuple[str, int]]()
        stand_ins = StandIns()
        levels: list[tuple[str, int, list[Enclosure]]] = [("", 0, [])]
        for k, piece in enumerate(_SPECIAL.split(text)):
            if k % 2 == 0 or (piece.isspace() and not self.rules.protect):
                read += piece.removeprefix(" ") if read.endswith(" ") else piece
            elif piece.isspace() or self._is_wrap(piece):
                gaps += [(piece, len(read := read.removesuffix(" ")))]
                read += " "
            elif (span := self.spans.of(piece)).kind is Kind.TEXT:
                read += span.text
            elif not self.is_lifted(piece):
                sentence.spans[stand_in := stand_ins.next_for(span)] = self._literal(piece)
                read += stand_in
            elif piece in opened:
                levels[0] = "", 0, [Enclosure(piece, None, len(read), levels[0][2])]
            elif piece == levels[-1][0]:
                _, start, inside = levels.pop()
                levels[-1][2].append(Enclosure(piece, start, len(read), inside))
            else:
                levels.append((piece, len(read), []))
        while len(levels) > 1:
            pair, start, inside = levels.pop()
            levels[-1][2].append(Enclosure(pair, start, None, inside))
        sentence.text, sentence.enclosures = read, levels[0][2]
        sentence.gaps = [Gap(gap, place / len(read), read[place - 1]) for gap, place in gaps]
        return sentence

    @property
    def is_only_names(self) -> bool:
        return not self.sentences and any(span.kind is Kind.LITERAL for span in self.spans)

    def leaves(self, text: str) -> Iterator[str]:
        """The hidden syntax of a text, that inside its pairs too, from the left."""
        for hidden in HIDDEN.findall(text):
            span = self.spans.of(hidden)
            yield from self.leaves(span.text + span.inner + span.closer) if span.closer else [hidden]

    def by_position(self, hidden: str) -> bool:
        return by_position(self.spans.of(hidden))

    def ordered(self, sentence: Sentence) -> str:
        """The stand-ins that must keep their order: printf directives, unless the language numbers those it swaps."""
        if len(sentence.spans) < 2 or (self.rules.usage.numbers_directives and self.numbered):
            return ""
        positional = [own for own, span in sentence.spans.items() if any(map(self.by_position, self.leaves(span)))]
        return "".join(positional) if len(positional) > 1 else ""

    @functools.cached_property
    def numbered(self) -> dict[str, str]:
        """The text of each piece of syntax with its printf directives numbered, if they can be."""
        hidden = HIDDEN.findall(self.hidden)
        texts = number_directives(list(map(self.spans.of, hidden)))
        return dict(zip(hidden, texts, strict=True)) if texts else {}
