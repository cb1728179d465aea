"""A line taken apart into the sentences that the search reads and what stands round them, and put together again."""

import bisect
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..settings import Usage
from ..text.pretokenizer import FIRST_PARENTHESIS, FIRST_STAND_IN, STAND_IN
from . import accelerators
from .edges import ending_of, lead_of, trail_of
from .pairs import fold_pairs
from .sentences import Splitter
from .syntax import BREAK, HIDDEN, SPAN, Kind, Span, Spans, by_position, hide_syntax, kept_spans, number_directives

_NOT_BARE = re.compile(r"[^\w ,'’-]|_| [ '’-]|0x|[a-z][A-Z]")
_GAP = re.compile(rf"(\s*[{BREAK}][\s{BREAK}]*|\s*[\t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]\s*|[ \u3000]{{2,}})")
_BLANKS = re.compile(r"\s{2,}|\n")
WORD = re.compile(r"[^\W_]")
_INLINE = re.compile(rf"[^\W_](?:[^.!?。！？\t\n{BREAK}]|[.](?=\w))*")
_COLON = re.compile(rf"(?<=[{SPAN}]):(?!\S)")
_WRAPPED_WIDTH = 40


def is_bare(text: str) -> bool:
    """Whether a line is plainly one sentence and nothing else. Most are, and they need no `Layout`."""
    end = len(text) - (text[-1:] in ".?!")
    return not text or (text[0].isalnum() and text[end - 1].isalnum() and not _NOT_BARE.search(text, 0, end))


class StandIns(Counter[int]):
    """Numbers the stand-ins of one sentence from the left, its parentheses apart from the others."""

    def next_for(self, span: Span) -> str:
        self[first := FIRST_PARENTHESIS if span.kind is Kind.BRACKETS else FIRST_STAND_IN] += 1
        return chr(first + self[first] - 1)


class Held(NamedTuple):
    """Characters `start` to `end` of a sentence lay inside the hidden `pair`; `inside` are the pairs within it."""

    pair: str
    start: int
    end: int
    inside: list["Held"]


@dataclass(eq=False)
class Sentence:
    """What the search reads. Its stand-ins are numbered from the left; `spans` maps each to its hidden span.

    `held` are the pairs that are taken out and follow their words. `gaps` are the line breaks and wide blanks
    inside it, each with the share of the text before it.
    """

    text: str = ""
    spans: dict[str, str] = field(default_factory=dict)
    held: list[Held] = field(default_factory=list)
    gaps: list[tuple[float, str]] = field(default_factory=list)

    def with_spans(self, text: str) -> str:
        """Its own text or a translation of it, with the hidden spans in place of the stand-ins."""
        return STAND_IN.sub(lambda own: self.spans[own[0]], text)


Parts = list[str | Sentence]


def _is_soft(before: str, gap: str, after: str, indented: bool) -> bool:
    """Whether a sentence goes on across a gap: at a wrapped line, or at a slip of two blanks."""
    if not after[:1].isalpha() or after[0].isupper() or not WORD.search(before) or (ending_of(before) or ",") != ",":
        return False
    if gap.strip(" ") in ("\n", "\r\n"):
        return len(before) >= _WRAPPED_WIDTH or ending_of(after.rstrip()) in tuple(".?!。")
    return gap == "  " and before[-1].islower() and not indented


def _cells(text: str) -> list[str]:
    """The stretches between gaps, with the gaps at the odd places."""
    pieces = _GAP.split(text)
    cells = pieces[:1]
    for k in range(1, len(pieces), 2):
        is_row = "\n" in pieces[k] and "".join(pieces[k + 2 : k + 3]).strip(" ") in ("", "\t") and k + 3 < len(pieces)
        if not is_row and _is_soft(pieces[k - 1], pieces[k], pieces[k + 1], indented=not pieces[0]):
            cells[-1] += pieces[k] + pieces[k + 1]
        else:
            cells += pieces[k : k + 2]
    return cells


class Layout:
    """`parts` are the line's sentences and what is between them; `inner` has the parts of each hidden pair.

    Tags round some words of a sentence are taken out of it, and so are quotes if `inline_quotes`. Any other pair
    is a stand-in, and what it holds is translated by itself. What the patterns `keep` match is left alone.
    """

    def __init__(
        self,
        text: str,
        splitter: Splitter,
        *,
        inline_quotes: bool = False,
        keep: Sequence[re.Pattern] = (),
        usage: Usage,
    ) -> None:
        self.spans, self.inner, self.sentences = Spans(), dict[str, Parts](), list[Sentence]()
        self._splitter, self._inline = splitter, (Kind.TAGS, Kind.QUOTES)[: 1 + inline_quotes]
        text, self.accelerator = (
            (text, None) if any(p.search(text) for p in keep) else accelerators.take_off(text, splitter.knows)
        )
        kept = kept_spans(text, keep, whole_words=True)
        self.hidden = hide_syntax(text, self.spans, kept, usage)
        self.parts = self._parts(fold_pairs(self.hidden, self.spans))

    def _parts(self, text: str) -> Parts:
        parts: Parts = []
        for k, cell in enumerate(_cells(text)):
            start = len(cell) if k % 2 else lead_of(cell, self.spans)
            parts.append(self._literal(cell[:start]))
            for piece in self._splitter.split(cell[start:], self.spans) if start < len(cell) else ():
                start = lead_of(piece, self.spans)
                end = trail_of(piece, start, self.spans)
                parts += [self._literal(piece[:start]), self._sentence(piece[start:end]), self._literal(piece[end:])]
        return [part for part in parts if part]

    def _literal(self, text: str) -> str:
        for hidden in HIDDEN.findall(text):
            if self.spans.of(hidden).closer:
                self.parts_of(hidden)
        return text

    def parts_of(self, pair: str) -> Parts:
        if pair not in self.inner:
            self.inner[pair] = self._parts(self.spans.of(pair).inner)
        return self.inner[pair]

    def _is_inline(self, hidden: str) -> bool:
        span = self.spans.of(hidden)
        if span.kind not in self._inline or self.spans.written(span.text).startswith("{"):
            return False
        inner = span.inner.strip()
        if HIDDEN.fullmatch(inner):
            return self._is_inline(inner)
        return bool(WORD.search(inner) and _INLINE.fullmatch("a" + inner)) and not _BLANKS.search(inner)

    def _sentence(self, text: str) -> str | Sentence:
        inline = [hidden for hidden in HIDDEN.findall(text) if self._is_inline(hidden)]
        if not WORD.search(text) and len(inline) < 2:
            return self._literal(text)
        sentence, stretches, read = Sentence(), _BLANKS.split(text), -1
        plain = " ".join(stretches)
        for stretch, gap in zip(stretches, _BLANKS.findall(text), strict=False):
            sentence.gaps.append(((read := read + len(stretch) + 1) / len(plain), gap))
        self.sentences.append(sentence)
        self._read(sentence, plain, sentence.held, StandIns())
        return sentence

    def _read(self, sentence: Sentence, text: str, held: list[Held], stand_ins: StandIns) -> None:
        for k, piece in enumerate(re.split(f"([{SPAN}])", text)):
            if k % 2 == 0:
                sentence.text += piece
            elif self._is_inline(piece):
                start, inside = len(sentence.text), list[Held]()
                self._read(sentence, self.spans.of(piece).inner, inside, stand_ins)
                held.append(Held(piece, start, len(sentence.text), inside))
            else:
                sentence.spans[stand_in := stand_ins.next_for(self.spans.of(piece))] = self._literal(piece)
                sentence.text += stand_in

    @property
    def is_only_names(self) -> bool:
        return not self.sentences and any(span.kind is Kind.LITERAL for span in self.spans)

    def flat(self, text: str) -> Iterator[str]:
        """The hidden syntax of a text, that inside its pairs too, from the left."""
        for hidden in HIDDEN.findall(text):
            _, own, inner, closer = self.spans.of(hidden)
            yield from self.flat(own + inner + closer) if closer else [hidden]

    def ordered(self, sentence: Sentence, usage: Usage) -> str:
        """The stand-ins that must keep their order: printf directives, unless the language numbers those it swaps."""
        positional = [own for own, span in sentence.spans.items() if any(map(self._by_position, self.flat(span)))]
        return "" if len(positional) < 2 or (usage.numbers_directives and self.numbered()) else "".join(positional)

    def _by_position(self, hidden: str) -> bool:
        return by_position(self.spans.of(hidden))

    def numbered(self) -> dict[str, str] | None:
        """The text of each piece of syntax with its printf directives numbered, if they can be."""
        hidden = HIDDEN.findall(self.hidden)
        texts = number_directives(list(map(self.spans.of, hidden)))
        return texts and dict(zip(hidden, texts, strict=True))  # type: ignore[return-value]

    def marks(self, pair: str, usage: Usage) -> tuple[str, str]:
        """What opens and closes a hidden pair in the target language."""
        kind, opener, _, closer = self.spans.of(pair)
        style = usage.pairs.get(opener.strip() + closer.strip()) if kind is not Kind.TAGS else None
        return (style[0], style[1]) if style else (opener, closer)

    def _joined(self, parts: Parts, texts: Mapping[Sentence, str], usage: Usage) -> str:
        def unfolded(match: re.Match) -> str:
            if match[0] not in self.inner:
                return match[0]
            opener, closer = self.marks(match[0], usage)
            return opener + self._joined(self.inner[match[0]], texts, usage) + closer

        written, closes_up = list[str](), False
        for k, part in enumerate(parts):
            if isinstance(part, Sentence):
                text = _with_gaps(part.with_spans(texts[part]), part.gaps)
                last, following = part.text[-1], parts[k + 1 : k + 3]
                if following and isinstance(following[0], Sentence) and not _is_wide(text[-1:]):
                    text += " "
                closes_up = (
                    following[:1] == [" "] and len(following) == 2 and _is_wide(text[-1:]) and not _is_wide(last)
                )
            elif closes_up:
                text, closes_up = "", False
            else:
                text = part.replace(mark := part.strip(), usage.marks.get(mark, mark))
                text = _COLON.sub(usage.spaces.get(":", "") + ":", text)
            written.append(text)
        return HIDDEN.sub(unfolded, "".join(written))

    def put_together(self, texts: Mapping[Sentence, str], usage: Usage) -> str:
        """The line with each sentence's translation in its place."""
        text = self._joined(self.parts, texts, usage)
        if self.accelerator:
            text = accelerators.put_back(text, self.accelerator, append=usage.appends_accelerators)
        order = [hidden for hidden in HIDDEN.findall(text) if self._by_position(hidden)]
        shown = (order != sorted(order) and self.numbered()) or {}
        return HIDDEN.sub(lambda match: shown.get(match[0]) or self.spans.of(match[0]).text, text)


def _is_wide(character: str) -> bool:
    """A full-width stop has its blank built in."""
    return bool(character) and unicodedata.east_asian_width(character) in "WF" and not character.isalpha()


def _with_gaps(text: str, gaps: Sequence[tuple[float, str]]) -> str:
    """Each gap takes the blank that is nearest to its old place; where there is none, it parts two wide letters.

    A slip of two blanks that finds no place is left out.
    """
    if not gaps:
        return text
    size, wide = len(text), [unicodedata.east_asian_width(c) == "W" and c.isalpha() for c in text]
    free = [k for k in range(1, size) if text[k] == " " or (wide[k] and wide[k - 1])]
    pieces, done, low = [], 0, 0
    for count, (share, gap) in enumerate(gaps, 1):
        high = min(max(len(free) - len(gaps) + count, low + 1), len(free))  # Leave a place for each later gap.
        after = bisect.bisect(free, share * size, low, max(high, low))
        near = [(abs(free[k] - share * size), k) for k in (after - 1, after) if low <= k < high]
        place, low = (free[min(near)[1]], min(near)[1] + 1) if near else (size, low)
        pieces += [text[done:place], gap if near or gap != "  " else ""]
        done = place + (text[place : place + 1] == " ")
    return "".join(pieces) + text[done:]
