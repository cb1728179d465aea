"""Putting tags round the translation of the words that they held."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from ...layout.line import Held
from ...text.pretokenizer import bare
from ...text.tokenization import Tokenizer
from ..results import Hypothesis, Step

# The best translations of some source tokens by themselves.
Probe = Callable[[list[str]], list[list[str]]]
_STEM = 4


def _stem(token: str) -> str:
    return bare(token)[:_STEM].casefold()


def _matching(target: Sequence[str], words: list[str], probe: Probe) -> set[int]:
    """The places in a phrase's `target` that translate some of its source `words`."""
    for translation in probe(words) if words else ():
        stems = set(map(_stem, translation))
        if found := {k for k, token in enumerate(target) if _stem(token) in stems}:
            return found
    return set()


def _translating(source: list[str], start: int, end: int, steps: Sequence[Step], probe: Probe) -> Iterator[int]:
    """The places of the target tokens that translate source tokens `start` to `end`."""
    written = 0
    for step in steps:
        if (low := max(start, step.start)) < (high := min(end, step.end)):
            own = set(range(len(step.target)))
            if high - low < step.end - step.start:
                outside = (_matching(step.target, source[a:b], probe) for a, b in ((step.start, low), (high, step.end)))
                rest = own.difference(*outside)
                own = _matching(step.target, source[low:high], probe) & rest or rest or own
            yield from (written + k for k in own)
        written += len(step.target)


def _stretches(places: Sequence[set[int]], low: int, high: int) -> list[tuple[int, int]]:
    """For each set of places, a stretch between `low` and `high` that holds most of them and none of another's."""
    owners = [
        (k, next(n for n, own in enumerate(places) if k in own))
        for k in sorted(set().union(*places))
        if low <= k < high
    ]
    best = [(high, high, 0)] * len(places)
    for owner, run in itertools.groupby(owners, key=lambda pair: pair[1]):
        if len(own := [k for k, _ in run]) > best[owner][2]:
            best[owner] = own[0], own[-1] + 1, len(own)
    return [stretch[:2] for stretch in best]


def with_held_pairs(
    text: str,
    sentence: str,
    held: Sequence[Held],
    found: Hypothesis,
    tokenizers: Sequence[Tokenizer],
    probe: Probe,
    marks: Callable[[str], tuple[str, str]],
) -> str:
    """`text`, which spells the hypothesis, with the `marks` of each pair that was taken out of the `sentence`."""
    source, split, steps = tokenizers[0].split(sentence), tokenizers[0].split, found.steps()
    letters = [k for k, character in enumerate(text) if not character.isspace()]

    def before(tokens: int) -> int:
        """How many of the letters the first tokens spell."""
        return min(len("".join(tokenizers[1].join(found.words[:tokens], sentence).split())), len(letters))

    def inserted(pairs: Sequence[Held], low: int, high: int) -> Iterator[tuple[int, str]]:
        ranges = [
            (len(source) - len(split(sentence[pair.start :])), len(split(sentence[: pair.end]))) for pair in pairs
        ]
        places = [set(_translating(source, min(a, b - 1), b, steps, probe)) for a, b in ranges]
        for (first, last), pair in sorted(zip(_stretches(places, low, high), pairs, strict=True)):
            a, b = before(first), before(last)
            end = letters[b - 1] + 1 if b else 0
            opener, closer = marks(pair.pair)
            yield letters[a] if a < b else end, opener
            yield from inserted(pair.inside, first, last)
            yield end, closer

    pieces, done = [], 0
    for place, mark in inserted(held, 0, len(found.words)):
        pieces += [text[done:place], mark]
        done = max(done, place)
    return "".join(pieces) + text[done:]
