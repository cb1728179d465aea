"""Taking the layout and the syntax off training pairs, so that a model learns the sentences that it will be given."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...errors import InputError
from ...formats.records import Pair
from ...layout.line import Line, Parts, Sentence, StandIns
from ...layout.parsing import Rules, is_bare
from ...layout.sentences import Splitter, learn_abbreviations
from ...layout.spans import BREAK, HIDDEN, Kind
from ...layout.syntax import DOUBTFUL, VALUE
from ...layout.wrapping import WORD
from ...settings import Usage
from ...text.pretokenizer import STAND_IN
from .usage import Observations

_SAMPLE = 50_000
# A kind of word is copied from this share on, counting so many more cases against it.
_COPIED_SHARE, _DOUBT = 0.7, 10
_MAX_CHARACTERS = 20_000
_BLANKS = re.compile(rf"[\s{BREAK}]{{2,}}|[\t\n\r{BREAK}]")
# Sentences are paired in order only if none is further than this factor from the pair's own ratio of lengths.
_MAX_STRETCH, _LENGTH_SLACK = 1.7, 12


class _Side:
    """One side of a pair, with a key for each piece of syntax that is the same in a translation."""

    def __init__(self, text: str, rules: Rules) -> None:
        self.line = Line(text, rules, always_parsed=True)
        self.spans = self.line.spans

    def text(self, hidden: str) -> str:
        return self.line.numbered.get(hidden) or self.spans.of(hidden).text

    def key(self, hidden: str) -> Kind | str:
        """Pairs round words are known by their kind, and the others by the syntax that they hold."""
        span = self.spans.of(hidden)
        if self.line.has_words(hidden):
            return span.kind
        return "\0".join(map(self.text, self.line.leaves(span.inner if span.closer else hidden)))

    def fixed(self) -> Counter[str]:
        """What a program would miss. A lone tag such as <file> may be a word to translate."""
        own = (self.text(h) for h in HIDDEN.findall(self.line.hidden) if self.spans.of(h).kind is not Kind.LITERAL)
        own = (text for text in own if not text.startswith("--"))
        return Counter("<>" if re.fullmatch(r"<[^/]+>", text) else text for text in own)

    def unit(self, part: str | Sentence) -> str:
        """A part without the tags that were lifted out of it."""
        if isinstance(part, Sentence):
            return part.with_spans(part.text)
        return HIDDEN.sub(lambda hidden: "" if self.line.is_lifted(hidden[0]) else hidden[0], part)

    def items(self, parts: Parts) -> tuple[list[str], list[str]]:
        """The sentences, and the pairs round words that stand outside them."""
        between = "".join(self.unit(part) for part in parts if isinstance(part, str))
        return [self.unit(p) for p in parts if isinstance(p, Sentence)], list(
            filter(self.line.has_words, HIDDEN.findall(between))
        )

    def merged(self, parts: Parts) -> str:
        """From the first of the `items` to the last, as one sentence."""
        places = [k for k, part in enumerate(parts) if any(self.items([part]))]
        return _BLANKS.sub(" ", "".join(map(self.unit, parts[places[0] : places[-1] + 1]))).strip() if places else ""

    def unfolded(self, text: str, hidden: Iterable[str]) -> str:
        for pair in hidden:
            text = text.replace(pair, _BLANKS.sub(" ", self.spans.of(pair).inner))
        return text


def _matches(sides: Sequence[_Side], texts: Sequence[str]) -> tuple[dict[str, str], list[list[str]]]:
    """The source's span for each of the target's, and those of each side that are left."""
    groups: list[dict[Kind | str, list[str]]] = [{}, {}]
    for side, text, group in zip(sides, texts, groups, strict=True):
        for hidden in HIDDEN.findall(text):
            group.setdefault(side.key(hidden), []).append(hidden)
    matched: dict[str, str] = {}
    for key, ours in groups[0].items():
        if isinstance(key, str) or len(ours) == len(groups[1].get(key, ())):
            matched.update(zip(groups[1].get(key, ()), ours, strict=False))
    taken = set(matched.values()), matched
    return matched, [[h for h in HIDDEN.findall(text) if h not in own] for text, own in zip(texts, taken, strict=True)]


def _copying(pairs: Sequence[tuple[str, str]]) -> Usage:
    """The kinds of doubtful word that mostly stand in the translation too, although other words do not."""

    def share(pattern: re.Pattern, sample: Sequence[tuple[str, str]]) -> float:
        copies = [word in target for source, target in sample for word in pattern.findall(source)]
        return sum(copies) / (len(copies) + _DOUBT)

    usual = share(re.compile(r"\w{4,}"), pairs[:: len(pairs) // 500 + 1])
    marked = [p for p in pairs if not is_bare(p[0])]
    copied = [name for name, pattern in DOUBTFUL.items() if share(pattern, marked) > _COPIED_SHARE > 2 * usual]
    values = sum(len(VALUE.findall(source)) for source, _ in marked)
    return Usage(copied=copied, translates_values=values > _DOUBT and share(VALUE, marked) < 1 - _COPIED_SHARE)


def _tidied(line: str) -> str:
    """In a file of lines, blanks at the end or two between all words come from how it was saved, and are no layout."""
    single = (line := line.rstrip(" ")).replace("  ", " ")
    return single if 2 * single.count(" ") == line.count(" ") and "  " not in single else line


class PairCutter:
    """Cuts pairs into sentences, and tells `seen` how they were written. What it must know first is taken from the
    model's `usage` if there is one, and else learnt from a sample.
    """

    def __init__(self, sample: Sequence[Pair], usage: Usage | None = None) -> None:
        texts = [pair.written or pair[:2] for pair in sample[:: len(sample) // _SAMPLE + 1]]
        ours, theirs = (learn_abbreviations(pair[side] for pair in texts) for side in (0, 1))
        usage = usage or _copying(texts).but(abbreviations=ours[0])
        self.seen = Observations(usage)
        self._rules = [
            Rules(usage, Splitter(short, lambda word, words=words: word.lower() in words))  # type: ignore[misc]
            for short, words in ((usage.abbreviations, ours[1]), theirs)
        ]

    def pairs(self, pair: Pair) -> list[Pair]:
        """The sentences of a pair."""
        sentences = self._cut(*(pair.written or map(_tidied, pair[:2])))
        return [Pair(source, target, None, None, pair.origin, pair.line) for source, target in sentences]

    def _cut(self, source: str, target: str) -> list[tuple[str, str]]:
        """A pair with an empty side, or one far too long, stays as it is, to be counted among those left out."""
        if not source.strip() or not target.strip() or len(source) + len(target) > _MAX_CHARACTERS:
            return [(source, target)]
        if is_bare(source) and is_bare(target):
            sentences, faithful = [(source, target)], True
        else:
            try:
                sides = list(map(_Side, (source, target), self._rules))
            except InputError:
                return [(source, target)]
            sentences = list(self._parts(sides, sides[0].line.parts, sides[1].line.parts))
            accelerators = [side.line.accelerator for side in sides]
            faithful = sides[0].fixed() == sides[1].fixed() and bool(accelerators[0] or not accelerators[1])
            self.seen.layouts(sides[0].line, sides[1].line)
        self.seen.pair(source, target, sentences, faithful=faithful)
        return sentences

    def _parts(self, sides: Sequence[_Side], ours: Parts, theirs: Parts) -> Iterator[tuple[str, str]]:
        sources, our_pairs = sides[0].items(ours)
        targets, their_pairs = sides[1].items(theirs)
        if (len(sources), len(our_pairs)) != (len(targets), len(their_pairs)) or not _in_step(sources, targets):
            sources = [sides[0].merged(ours)]
            targets = [sides[1].merged(theirs)]
            our_pairs = []
        for texts in zip(sources, targets, strict=True):
            yield from self._sentence(sides, list(texts))
        for pairs in zip(our_pairs, their_pairs, strict=False):
            yield from self._pair(sides, *pairs)

    def _pair(self, sides: Sequence[_Side], ours: str, theirs: str) -> Iterator[tuple[str, str]]:
        self.seen.marks(sides[0].spans.of(ours), sides[1].spans.of(theirs))
        if sides[0].line.has_words(ours) and sides[1].line.has_words(theirs):
            yield from self._parts(sides, *(s.line.parts_of(h) for s, h in zip(sides, (ours, theirs), strict=True)))

    def _sentence(self, sides: Sequence[_Side], texts: list[str]) -> Iterator[tuple[str, str]]:
        """Spans on both sides become stand-ins. Of the others, pairs are unfolded, and placeholders left out."""
        while True:
            matched, left = _matches(sides, texts)
            pairs = [[h for h in own if side.spans.of(h).closer] for side, own in zip(sides, left, strict=True)]
            if not any(pairs):
                break
            texts = list(map(_Side.unfolded, sides, texts, pairs))
        if len(left[0]) == len(left[1]):
            matched.update(zip(left[1], left[0], strict=True))
        numbering = StandIns()
        stand_ins = {h: numbering.next_for(sides[0].spans.of(h)) for h in sorted(matched.values(), key=texts[0].index)}
        names = stand_ins, {theirs: stand_ins[ours] for theirs, ours in matched.items()}
        source, target = map(_written, sides, texts, names)
        if WORD.search(source) and (WORD.search(target) or stand_ins):
            yield source, target
        for theirs, ours in matched.items():
            yield from self._pair(sides, ours, theirs)


def _written(side: _Side, text: str, names: dict[str, str]) -> str:
    def spelled(match: re.Match) -> str:
        span = side.spans.of(match[0])
        return names.get(match[0]) or (STAND_IN.sub("", span.text) if span.kind is Kind.LITERAL else "")

    return _BLANKS.sub(" ", HIDDEN.sub(spelled, text)).strip()


def _in_step(sources: Sequence[str], targets: Sequence[str]) -> bool:
    ratio = sum(map(len, sources)) / max(sum(map(len, targets)), 1)
    stretches = (
        (len(s) + _LENGTH_SLACK) / (ratio * len(t) + _LENGTH_SLACK) for s, t in zip(sources, targets, strict=True)
    )
    return all(1 / _MAX_STRETCH < stretch < _MAX_STRETCH for stretch in stretches)
