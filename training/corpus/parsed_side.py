"""One side of a training pair, parsed so that its placeholders and markup can be matched with the other side's.

Parsing hides each *span* of syntax behind one private-use character; a variable named `hidden` holds such a
character. A span with a closer, such as quotes, brackets or a pair of tags, is an *enclosing* span: it holds text.

A *stand-in* is the token that a model reads in place of a span. A pair of tags that is *lifted* gets none: it is taken
off, and its words stay in the sentence. A line's *parts* are its sentences and the strings between them.
"""

import re
from collections import Counter
from collections.abc import Iterable

from ...layout.line import Line, Parts, Sentence
from ...layout.parsing import Rules
from ...layout.spans import BREAK, HIDDEN, Kind
from ...layout.syntax import DIRECTION_MARKS
from ...text.pretokenizer import STAND_IN

# White space and hidden breaks that should read as one space: any run of them, or a single one that is not a space.
_BLANKS = re.compile(rf"[\s{BREAK}]{{2,}}|[\t\n\r{BREAK}]")
# A tag that closes nothing, such as <file> or <b>.
_OPENING_TAG = re.compile(r"<[^/]+>")


class ParsedSide:
    """A source or a target, parsed by the same rules as text that is to be translated."""

    def __init__(self, text: str, rules: Rules) -> None:
        self.line = Line(text, rules, always_parsed=True)
        self.spans = self.line.spans

    def _syntax_text(self, hidden: str) -> str:
        """Return a span as it was written, but with a printf directive numbered, so that "%s" equals "%1$s"."""
        return self.line.numbered_directives.get(hidden) or self.spans.of(hidden).text

    def _match_key(self, hidden: str) -> Kind | str:
        """Return what a span has in common with its translation: its kind if it holds words, and else its syntax."""
        span = self.spans.of(hidden)
        if self.line.has_words(hidden):
            return span.kind
        # The leaves are the hidden spans inside, with each enclosing one replaced by the tags and spans that it has.
        syntax = self.line.leaves(span.inner if span.closer else hidden)
        return "\0".join(map(self._syntax_text, syntax))

    def spans_by_key(self, text: str) -> dict[Kind | str, list[str]]:
        """Group the hidden spans of a text by what they would have in common with their translations."""
        groups: dict[Kind | str, list[str]] = {}
        for hidden in HIDDEN.findall(text):
            groups.setdefault(self._match_key(hidden), []).append(hidden)
        return groups

    def required_syntax(self) -> Counter[str]:
        """Count the placeholders and tags that a program would miss if a translation lost them.

        Paths, code and options are not among them, nor are marks of writing direction, which one language may need
        alone. Opening tags all count as the same, since one such as <file> may be a word to translate.
        """
        counts = Counter[str]()
        for hidden in HIDDEN.findall(self.line.hidden):
            if self.spans.of(hidden).kind is Kind.LITERAL:
                continue
            text = self._syntax_text(hidden)
            if not text.startswith("--") and text not in DIRECTION_MARKS:
                counts["<>" if _OPENING_TAG.fullmatch(text) else text] += 1
        return counts

    def _part_text(self, part: str | Sentence) -> str:
        """Return a sentence, or what lies between two, without the tags that parsing lifted out of it."""
        if isinstance(part, Sentence):
            return part.with_spans(part.text)
        return HIDDEN.sub(lambda match: "" if self.line.is_lifted(match[0]) else match[0], part)

    def sentences(self, parts: Parts) -> list[str]:
        """Return the text of each sentence among the parts of a line."""
        return [self._part_text(part) for part in parts if isinstance(part, Sentence)]

    def outer_spans(self, parts: Parts) -> list[str]:
        """Return the spans that hold words but lie outside any sentence, such as a remark in brackets."""
        between_sentences = "".join(self._part_text(part) for part in parts if isinstance(part, str))
        return [hidden for hidden in HIDDEN.findall(between_sentences) if self.line.has_words(hidden)]

    def as_one_sentence(self, parts: Parts) -> str:
        """Join the parts, from the first that has words to the last, into the text of a single sentence."""
        with_words = [k for k, part in enumerate(parts) if isinstance(part, Sentence) or self.outer_spans([part])]
        if not with_words:
            return ""
        text = "".join(map(self._part_text, parts[with_words[0] : with_words[-1] + 1]))
        return _BLANKS.sub(" ", text).strip()

    def enclosing(self, spans: Iterable[str]) -> list[str]:
        """Return those of the hidden spans that hold text."""
        return [hidden for hidden in spans if self.spans.of(hidden).closer]

    def unwrap(self, text: str, enclosing_spans: Iterable[str]) -> str:
        """Return the text with each of these spans replaced by what it holds, without its quotes or brackets."""
        for hidden in enclosing_spans:
            text = text.replace(hidden, _BLANKS.sub(" ", self.spans.of(hidden).inner))
        return text

    def with_stand_ins(self, text: str, stand_ins: dict[str, str]) -> str:
        """Return the text as a model will learn it, with the stand-in token of each span that has one.

        Of the other spans, a path or a piece of code is written out, and the rest are left out.
        """

        def replacement(match: re.Match) -> str:
            hidden = match[0]
            if hidden in stand_ins:
                return stand_ins[hidden]
            span = self.spans.of(hidden)
            return STAND_IN.sub("", span.text) if span.kind is Kind.LITERAL else ""

        return _BLANKS.sub(" ", HIDDEN.sub(replacement, text)).strip()
