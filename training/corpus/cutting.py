"""Cutting raw training pairs into pairs of plain sentences, so that a model learns what it will later be given.

Before a text is translated, it is cut into sentences, and each placeholder, tag or quotation is replaced by a token
called a *stand-in*. Here the same is done to both sides of a pair, so that a span of the source and its counterpart
in the target get the same stand-in. What a matched pair of quotes or brackets holds becomes a pair of its own.

A *span* is such a piece of syntax. Parsing *hides* it: the text then has one private-use character in its place,
which the pattern `HIDDEN` finds and the variables here hold. A `Usage` is a model's record of how its corpus is
written, such as its abbreviations and quotes.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...formats.records import Pair
from ...layout.line import Parts, StandIns
from ...layout.parsing import Rules, is_bare
from ...layout.sentences import Splitter, learn_abbreviations
from ...layout.spans import HIDDEN
from ...layout.wrapping import WORD
from ...settings import Usage
from ...text.writing_evidence import learn_writing_system
from ...text.writing_system import WritingSystem
from .copying import learn_copying
from .parsed_side import ParsedSide
from .usage import Observations

# Abbreviations and copied words are learnt from at most this many pairs.
_SAMPLE_PAIRS = 50_000
# A pair with more characters than this is not parsed.
_MAX_CHARACTERS = 20_000
# Sentences are paired in order only if none is further than this factor from the whole pair's ratio of lengths.
_MAX_STRETCH = 1.7
# Added to both lengths in that comparison, since the ratio of two short sentences says little.
_LENGTH_SLACK = 12


class PairCutter:
    """Cuts pairs into sentences, and records in `observations` how they were written.

    Args:
        sample: Pairs from which to learn which words are abbreviations, and which kinds of word the translations
            copy, as they do names.
        usage: What a trained model already knows of these things. It takes the place of what the sources would teach.
    """

    def __init__(self, sample: Sequence[Pair], usage: Usage | None = None) -> None:
        stride = len(sample) // _SAMPLE_PAIRS + 1
        # A catalogue's pair also has its two texts as they were `written`, with their line breaks and blanks.
        texts = [pair.written or (pair.source, pair.target) for pair in sample[::stride]]
        # The words of each side help to tell the start of a sentence from a name after an abbreviation.
        source_abbreviations, source_words = learn_abbreviations(source for source, _ in texts)
        target_abbreviations, target_words = learn_abbreviations(target for _, target in texts)
        usage = usage or learn_copying(texts).but(
            abbreviations=source_abbreviations,
            source_writing=learn_writing_system([source for source, _ in texts]).state(),
            target_writing=learn_writing_system([target for _, target in texts]).state(),
        )
        self.observations = Observations(usage)
        self._source_rules = _parsing_rules(usage, usage.abbreviations, source_words, usage.source_writing)
        self._target_rules = _parsing_rules(usage, target_abbreviations, target_words, usage.target_writing)

    def cut(self, pair: Pair) -> list[Pair]:
        """Return the pairs of sentences that a pair holds. There are none if it has no words."""
        source, target = pair.written or (_tidy_blanks(pair.source), _tidy_blanks(pair.target))
        return [
            Pair(source_sentence, target_sentence, origin=pair.origin, line=pair.line)
            for source_sentence, target_sentence in self._cut(source, target)
        ]

    def _cut(self, source: str, target: str) -> list[tuple[str, str]]:
        """Cut a pair, and record it in `observations`.

        One that has an empty side, is far too long or cannot be parsed comes back as it is, so that the caller can
        count it among those that it skips.
        """
        whole = [(source, target)]
        if not source.strip() or not target.strip() or len(source) + len(target) > _MAX_CHARACTERS:
            return whole
        if is_bare(source) and is_bare(target):  # Most pairs are one plain sentence, and need no parsing.
            self.observations.pair(source, target, whole, faithful=True)
            return whole
        try:
            parsed = _ParsedPair(
                ParsedSide(source, self._source_rules), ParsedSide(target, self._target_rules), self.observations
            )
        except InputError:
            return whole
        sentences = list(parsed.cut_parts(parsed.source.line.parts, parsed.target.line.parts))
        is_faithful = parsed.is_faithful()
        self.observations.layouts(parsed.source.line, parsed.target.line)
        self.observations.pair(source, target, sentences, faithful=is_faithful)
        return sentences


class _SpanMatches(NamedTuple):
    """How the hidden spans of a source sentence correspond to those of its translation."""

    source_of: dict[str, str]  # For each target span that has a counterpart, that source span.
    unmatched_source: list[str]
    unmatched_target: list[str]


class _ParsedPair(NamedTuple):
    """Both sides of a pair that is being cut, and the record in which its quotes and brackets are noted."""

    source: ParsedSide
    target: ParsedSide
    seen: Observations

    def is_faithful(self) -> bool:
        """Return whether the target has just the source's placeholders, and invents no keyboard accelerator.

        An *accelerator* is the marked letter that chooses a menu entry, as in _Copy.
        """
        if self.target.line.accelerator and not self.source.line.accelerator:
            return False
        return self.source.required_syntax() == self.target.required_syntax()

    def cut_parts(self, source_parts: Parts, target_parts: Parts) -> Iterator[tuple[str, str]]:
        """Pair off the sentences of both sides in order. If they do not correspond, each side is one sentence.

        *Outer* spans, which hold words but lie outside any sentence, must be as many on both sides, and are paired too.
        """
        sources = self.source.sentences(source_parts)
        targets = self.target.sentences(target_parts)
        source_spans = self.source.outer_spans(source_parts)
        target_spans = self.target.outer_spans(target_parts)
        if len(source_spans) != len(target_spans) or not _sentences_correspond(sources, targets):
            source = self.source.as_one_sentence(source_parts)
            target = self.target.as_one_sentence(target_parts)
            yield from self._cut_sentence(source, target)
            return
        for source, target in zip(sources, targets, strict=True):
            yield from self._cut_sentence(source, target)
        for source_span, target_span in zip(source_spans, target_spans, strict=True):
            yield from self._cut_inside(source_span, target_span)

    def _cut_inside(self, source_span: str, target_span: str) -> Iterator[tuple[str, str]]:
        """Note that two spans correspond, and yield the sentences that they hold, if both hold words."""
        self.seen.marks(self.source.spans.of(source_span), self.target.spans.of(target_span))
        if self.source.line.has_words(source_span) and self.target.line.has_words(target_span):
            yield from self.cut_parts(self.source.line.parts_of(source_span), self.target.line.parts_of(target_span))

    def _cut_sentence(self, source: str, target: str) -> Iterator[tuple[str, str]]:
        """Yield a pair of sentences with stand-ins for the spans that both have, and then what those spans hold.

        The pair itself is left out if its source has no word, or if its target has neither a word nor a stand-in.
        """
        source, target, matches = self._unwrap_unmatched(source, target)
        source_of = matches.source_of
        # What is left holds no text: it is placeholders and names, such as a path that the translator adapted. If both
        # sides have as many, they are taken to correspond in order. Otherwise they get no stand-in.
        if len(matches.unmatched_source) == len(matches.unmatched_target):
            source_of.update(zip(matches.unmatched_target, matches.unmatched_source, strict=True))

        # Stand-ins are given out in the order of the source, and each target span takes that of its counterpart.
        numbering = StandIns()
        source_stand_ins = {
            hidden: numbering.next_for(self.source.spans.of(hidden))
            for hidden in sorted(source_of.values(), key=source.index)
        }
        target_stand_ins = {
            target_span: source_stand_ins[source_span] for target_span, source_span in source_of.items()
        }
        source = self.source.with_stand_ins(source, source_stand_ins)
        target = self.target.with_stand_ins(target, target_stand_ins)
        if WORD.search(source) and (WORD.search(target) or source_stand_ins):
            yield source, target
        for target_span, source_span in source_of.items():
            yield from self._cut_inside(source_span, target_span)

    def _unwrap_unmatched(self, source: str, target: str) -> tuple[str, str, _SpanMatches]:
        """Take away the quotes, brackets and tags that only one side has, and return both texts with their matches.

        What they held stays, and may have spans in it, so the matching is repeated.
        """
        while True:
            matches = self._match_spans(source, target)
            source_spans = self.source.enclosing(matches.unmatched_source)
            target_spans = self.target.enclosing(matches.unmatched_target)
            if not source_spans and not target_spans:
                return source, target, matches
            source = self.source.unwrap(source, source_spans)
            target = self.target.unwrap(target, target_spans)

    def _match_spans(self, source: str, target: str) -> _SpanMatches:
        """Match the spans of two texts, from the left, by the keys that they share.

        A span's *key* is its kind, such as quotes, if it holds words, since those are translated. Otherwise it is a
        string of its syntax, such as "%s".
        """
        source_groups = self.source.spans_by_key(source)
        target_groups = self.target.spans_by_key(target)
        source_of: dict[str, str] = {}
        for key, source_spans in source_groups.items():
            target_spans = target_groups.get(key, [])
            # Spans with the same syntax surely correspond. Those that share only their kind do if they are as many.
            has_same_syntax = isinstance(key, str)
            if has_same_syntax or len(source_spans) == len(target_spans):
                source_of.update(zip(target_spans, source_spans, strict=False))
        matched_source = set(source_of.values())
        unmatched_source = [hidden for hidden in HIDDEN.findall(source) if hidden not in matched_source]
        unmatched_target = [hidden for hidden in HIDDEN.findall(target) if hidden not in source_of]
        return _SpanMatches(source_of, unmatched_source, unmatched_target)


def _parsing_rules(
    usage: Usage, abbreviations: Sequence[str], known_words: Collection[str], writing: dict[str, str]
) -> Rules:
    """Return the rules for parsing one language. The `known_words` are in lower case, and `writing` is a state."""
    return Rules(
        usage, Splitter(abbreviations, lambda word: word.lower() in known_words), writing=WritingSystem.load(writing)
    )


def _tidy_blanks(line: str) -> str:
    """Drop the blanks at the end of a line, and halve those between its words if every one of them is doubled.

    In a file of lines such blanks come from how it was saved, and are not layout to be learnt.
    """
    line = line.rstrip(" ")
    halved = line.replace("  ", " ")
    all_were_doubled = 2 * halved.count(" ") == line.count(" ") and "  " not in halved
    return halved if all_were_doubled else line


def _sentences_correspond(sources: Sequence[str], targets: Sequence[str]) -> bool:
    """Return whether both sides have as many sentences, and the length of each suits that of its partner."""
    if len(sources) != len(targets):
        return False
    ratio = sum(map(len, sources)) / max(sum(map(len, targets)), 1)
    for source, target in zip(sources, targets, strict=True):
        stretch = (len(source) + _LENGTH_SLACK) / (ratio * len(target) + _LENGTH_SLACK)
        if not 1 / _MAX_STRETCH < stretch < _MAX_STRETCH:
            return False
    return True
