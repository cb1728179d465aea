"""Takes a line apart into the sentences that the search reads and what stands round them.

Each part of the line that is not language is a *span*, hidden behind one private-use character (see `spans.py`). In a
sentence, a span is treated in one of three ways:

- A placeholder, a name, a quote or a parenthesis becomes a *stand-in*: a character that the search reads and moves as
  it does a word. The words in a quote or a parenthesis are sentences of their own.
- A pair of tags is *lifted* off, and recorded as an `Enclosure`, to be put back round the translation of its words.
- A line break or a wide blank becomes a space, and is recorded as a `Gap`.

So `1. Open %s (now) <b>here</b>` has the layout "1. " and the sentences "Open X Y here" and "now". `writing.py` puts
the line together again round their translations.
"""

import functools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..text.pretokenizer import FIRST_PARENTHESIS, FIRST_STAND_IN, STAND_IN
from .lifting import LiftedText, lift
from .messages import Message
from .pairs import fold_pairs
from .parsing import Finder, Rules, parse
from .placeholders import is_filled_by_position, number_directives
from .spans import BREAK, HIDDEN, SPAN, Kind, Span, Spans, is_break, is_hidden
from .stretches import Stretch, StretchRole, cut_stretches
from .wrapping import WORD, Gap

# The kinds of span that end a sentence in tokenised text.
_PAIR_KINDS = (Kind.TAGS, Kind.QUOTES, Kind.BRACKETS)
# The kinds that end one in a line that is read in pieces: all but those that read as words or as a space.
_NON_TEXT_KINDS = tuple(kind for kind in Kind if kind not in (Kind.TEXT, Kind.WRAP))
# Text with no end of a sentence, line break or wide blank in it. A full stop may stand inside a word.
_WITHIN_ONE_SENTENCE = re.compile(rf"(?:[^.!?。！？\t\n{BREAK} ]|[.](?=\w)| (?! ))*+")
# What the search cannot read as it stands. The group makes `split` return it too.
_SPAN_OR_GAP = re.compile(rf"([{SPAN}]|\s{{2,}}|\n)")


class StandIns(Counter[int]):
    """Hands out the stand-ins of one sentence, from the left. Parentheses are numbered apart from other spans."""

    def next_for(self, span: Span) -> str:
        """Return the character that stands in for the sentence's next span."""
        first_code = FIRST_PARENTHESIS if span.kind is Kind.BRACKETS else FIRST_STAND_IN
        number = self[first_code]
        self[first_code] += 1
        return chr(first_code + number)


class Enclosure(NamedTuple):
    """A pair of tags that was lifted off characters `start` to `end` of a sentence."""

    # The character that hides the pair.
    pair: str
    # None if an earlier sentence opens the pair.
    start: int | None
    # None if a later sentence closes it.
    end: int | None
    # The pairs within it.
    inside: Sequence["Enclosure"]


@dataclass(eq=False)
class Sentence:
    """A sentence as the search reads it, with what must be put back into its translation."""

    text: str
    # For each stand-in of the text, the hidden character of its span.
    spans: dict[str, str]
    enclosures: Sequence[Enclosure] = ()
    gaps: Sequence[Gap] = ()

    def with_spans(self, text: str) -> str:
        """Return the sentence's text, or a translation of it, with the hidden spans in place of the stand-ins."""
        if not self.spans:
            return text
        return STAND_IN.sub(lambda match: self.spans.get(match[0], match[0]), text)


# The sentences of a text and, as strings, what stands between them; in order.
Parts = list[str | Sentence]


class _OpenPair(NamedTuple):
    """An enclosure whose end has not been reached yet."""

    pair: str
    start: int
    inside: list[Enclosure]


class _EnclosureBuilder:
    """Builds the nested enclosures of one sentence from its tags, which it is given from left to right.

    `opened_earlier` are the pairs that were open when the sentence began.
    """

    def __init__(self, opened_earlier: set[str]) -> None:
        self._opened_earlier = opened_earlier
        self._outermost: list[Enclosure] = []
        self._open: list[_OpenPair] = []

    def add_tag(self, pair: str, position: int) -> None:
        """Note that a start tag or an end tag of a pair stood at this position of the sentence.

        The end tag of a pair that an earlier sentence opened encloses all that came before it in this one.
        """
        if pair in self._opened_earlier:
            self._outermost = [Enclosure(pair, None, position, self._outermost)]
        elif self._open and self._open[-1].pair == pair:
            self._close_innermost(position)
        else:
            self._open.append(_OpenPair(pair, position, []))

    def finish(self) -> list[Enclosure]:
        """Return the outermost enclosures. Those that are still open go on in a later sentence."""
        while self._open:
            self._close_innermost(None)
        return self._outermost

    def _close_innermost(self, end: int | None) -> None:
        innermost = self._open.pop()
        siblings = self._open[-1].inside if self._open else self._outermost
        siblings.append(Enclosure(innermost.pair, innermost.start, end, innermost.inside))


class Line:
    """A text or a document's message, taken apart.

    Args:
        source: The text or the message.
        rules: How to read it.
        in_pieces: End a sentence at every span, so that no translation can lose or move one.
        always_parsed: Parse it even if it is plainly one sentence, so that it has all the attributes below.

    Attributes:
        bare: Whether the line is one sentence and nothing else. Most lines are. They are not parsed, and of the
            attributes below they have only `sentences` and `unmet`.
        sentences: All the sentences, with those inside quotes and parentheses.
        unmet: A note on each glossary term that cannot be honoured.
        spans: What each hidden character stands for.
        hidden: The text with its syntax hidden.
        folded: That text with its pairs of tags, quotes and brackets hidden too.
        parts: The sentences outside quotes and parentheses, and what stands between them.
        inner: For the character of each pair that is not lifted, the parts of what it holds.
        separators: How often the text was cut at each mark that nothing may move across, such as the bar of "Yes|No".
        accelerator: The menu key that was taken out of the text, if any.
        is_demanded: Whether any of the user's patterns or terms applies to the line. It is then not looked up whole
            among the remembered translations.
    """

    unmet: Sequence[str] = ()

    def __init__(
        self, source: str | Message, rules: Rules, *, in_pieces: bool = False, always_parsed: bool = False
    ) -> None:
        self.source = source
        self.rules = rules
        if isinstance(source, str):
            text = source
            may_be_bare = not always_parsed
        else:
            text = source.text
            may_be_bare = not always_parsed and source.is_plain
        self.bare = may_be_bare and rules.find_nothing(text)
        if self.bare:
            self.sentences = [Sentence(str(text), {})]
        elif in_pieces:
            self._parse(break_kinds=_NON_TEXT_KINDS)
        # Only raw text has a splitter of sentences. Text without one is tokenised already.
        elif rules.splitter:
            self._parse(break_kinds=())
        else:
            self._parse(break_kinds=_PAIR_KINDS)

    def _parse(self, break_kinds: Sequence[Kind]) -> None:
        """Set the attributes of a line that is not bare. No sentence goes on across a span of the `break_kinds`."""
        self.spans = Spans(break_kinds)
        self.inner: dict[str, Parts] = {}
        self.sentences = []
        self.separators: Counter[str] = Counter()
        parsed = parse(self.source, self.rules, self.spans)
        self.hidden = parsed.hidden
        self.accelerator = parsed.accelerator
        self.is_demanded = parsed.is_demanded
        self.unmet = parsed.unmet
        self.folded = fold_pairs(self.hidden, self.spans, self.rules.writing) if self.rules.protect else self.hidden
        self.parts = self._split_into_parts(self.folded)

    def has_words(self, text: str) -> bool:
        """Tell whether a text has a word, in itself or in the spans that it hides."""
        if WORD.search(text):
            return True
        spans = map(self.spans.of, HIDDEN.findall(text))
        return any(span.kind is Kind.TEXT or self.has_words(span.inner) for span in spans)

    def is_lifted(self, hidden: str) -> bool:
        """Tell whether a hidden character is a pair that is lifted off its words, and does not become a stand-in.

        Tags round words are lifted, unless they hold the branches of a choice. A quote is lifted only for a model that
        cannot place its stand-in, and only if it lies within one sentence. Brackets never are.
        """
        span = self.spans.of(hidden)
        if not span.closer or is_break(hidden):
            return False
        inner = span.inner.strip()
        if span.kind is Kind.QUOTES and self.rules.inline_quotes:
            return self.has_words(inner) and bool(_WITHIN_ONE_SENTENCE.fullmatch(inner))
        if span.kind is not Kind.TAGS or not inner:
            return False
        holds_branches = self.spans.unhide(span.text).startswith("{")  # of a plural, or of a template's "if"
        if holds_branches:
            return False
        holds_one_span = len(inner) == 1 and is_hidden(inner) and not is_break(inner)
        return not holds_one_span or self.has_words(inner)  # <b>%s</b> moves as one stand-in.

    def _is_wrap(self, hidden: str) -> bool:
        """Tell whether a hidden character is a document's line break, or a gap between subtitles, inside a sentence."""
        return not is_break(hidden) and self.spans.of(hidden).kind in (Kind.WRAP, Kind.CUE)

    def cut(self, text: str, separators: Finder | None) -> Iterator[Stretch]:
        """Cut a text that has this line's spans, and no tags, into sentences, layout and separators."""
        start = 0
        for stretch in cut_stretches(self.rules.writing.masked(text), self.spans, self.rules.splitter, separators):
            end = start + len(stretch.text)
            yield Stretch(stretch.role, text[start:end])
            start = end

    def parts_of(self, pair: str) -> Parts:
        """Return the parts of what a hidden pair holds. The first call adds its sentences to the line's."""
        if pair not in self.inner:
            self.inner[pair] = self._split_into_parts(self.spans.of(pair).inner)
        return self.inner[pair]

    def _split_into_parts(self, text: str) -> Parts:
        """Return the parts of the folded line, or of what a pair holds. Record its sentences and separators.

        The lifted tags and the wraps are taken out first, so that the text is cut as if it had none. Each part then
        gets its own back.
        """
        if not self.rules.protect:
            return [self._add_sentence(text, set())]
        if HIDDEN.search(text):
            unfolded = self.spans.outline(text, self.is_lifted)
            lifted = lift(unfolded, self.is_lifted, self._is_wrap)
        else:
            lifted = LiftedText(text)
        parts: Parts = []
        for stretch in self.cut(lifted.plain, self.rules.separators):
            length = len(stretch.text)
            if stretch.role is StretchRole.SENTENCE:
                parts.append(lifted.take_before_sentence(length))
                opened_earlier = set(lifted.open_pairs)
                parts.append(self._add_sentence(lifted.take_sentence(length), opened_earlier))
                continue
            if stretch.role is StretchRole.SEPARATOR:
                marks = "".join(stretch.text.split())
                self.separators.update(marks)
            layout = lifted.take_layout(length)
            self._split_pairs_in(layout)
            parts.append(layout)
        parts.append(lifted.take_last_items())
        return [part for part in parts if part]

    def _split_pairs_in(self, text: str) -> None:
        """Find the sentences inside each pair of a text that is not lifted."""
        for hidden in HIDDEN.findall(text):
            if self.spans.of(hidden).closer and not self.is_lifted(hidden):
                self.parts_of(hidden)

    def _add_sentence(self, text: str, opened_earlier: set[str]) -> Sentence:
        """Make a sentence of a text that has hidden spans, and add it to the line's, before any that it holds.

        `opened_earlier` are the lifted pairs that were open when it began.
        """
        sentence = Sentence(text, {})
        self.sentences.append(sentence)
        if _SPAN_OR_GAP.search(text):
            self._take_out_spans_and_gaps(sentence, opened_earlier)
        return sentence

    def _take_out_spans_and_gaps(self, sentence: Sentence, opened_earlier: set[str]) -> None:
        """Turn a sentence's text into what the search reads, and record its stand-ins, enclosures and gaps."""
        text = ""
        gap_positions = []
        stand_ins = StandIns()
        enclosures = _EnclosureBuilder(opened_earlier)
        for index, piece in enumerate(_SPAN_OR_GAP.split(sentence.text)):
            # The pattern's group puts each span or gap at an odd index, between two runs of words.
            is_words = index % 2 == 0
            if is_words or (piece.isspace() and not self.rules.protect):
                text += piece.removeprefix(" ") if text.endswith(" ") else piece
            elif piece.isspace() or self._is_wrap(piece):
                text = text.removesuffix(" ")
                gap_positions.append((piece, len(text)))
                text += " "
            elif self.spans.of(piece).kind is Kind.TEXT:  # a glossary's term, which was hidden only while cutting
                text += self.spans.of(piece).text
            elif self.is_lifted(piece):
                enclosures.add_tag(piece, len(text))
            else:
                self._split_pairs_in(piece)
                stand_in = stand_ins.next_for(self.spans.of(piece))
                sentence.spans[stand_in] = piece
                text += stand_in
        sentence.text = text
        sentence.enclosures = enclosures.finish()
        # A gap records the share of the sentence that came before it, and the character that it followed.
        sentence.gaps = [Gap(gap, position / len(text), text[position - 1]) for gap, position in gap_positions]

    @property
    def is_only_names(self) -> bool:
        """Whether the line has nothing to translate, but has a name such as a path or an option."""
        return not self.sentences and any(span.kind is Kind.LITERAL for span in self.spans)

    def leaves(self, text: str) -> Iterator[str]:
        """Yield the hidden characters of a text from the left. In place of a pair, yield its tags and those in it."""
        for hidden in HIDDEN.findall(text):
            span = self.spans.of(hidden)
            if span.closer:
                yield from self.leaves(span.text + span.inner + span.closer)
            else:
                yield hidden

    def is_filled_by_position(self, hidden: str) -> bool:
        """Tell whether a hidden character is a placeholder that a program fills by its position, as it does %s."""
        return is_filled_by_position(self.spans.of(hidden))

    def ordered_stand_ins(self, sentence: Sentence) -> str:
        """Return the stand-ins of a sentence that must keep their order, because they are filled by position.

        None must if the target language numbers the printf directives that it swaps, and these can be numbered.
        """
        if len(sentence.spans) < 2:
            return ""
        if self.rules.usage.numbers_directives and self.numbered_directives:
            return ""
        positional = [
            stand_in
            for stand_in, hidden in sentence.spans.items()
            if any(map(self.is_filled_by_position, self.leaves(hidden)))
        ]
        return "".join(positional) if len(positional) > 1 else ""

    @functools.cached_property
    def numbered_directives(self) -> dict[str, str]:
        """The text of each hidden span with its directives numbered, as in %1$s. Empty if they cannot all be."""
        characters = HIDDEN.findall(self.hidden)
        texts = number_directives([self.spans.of(character) for character in characters])
        if not texts:
            return {}
        return dict(zip(characters, texts, strict=True))
