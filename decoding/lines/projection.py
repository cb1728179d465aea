"""Putting a pair of tags round the translation of the words that it held.

Tags are lifted off a sentence before the search, so that they change no word. The search's steps then say which target
tokens came from which source tokens. Where one step read words from both inside and outside a pair, those words are
translated by themselves to tell which part of the step's target is theirs.

A *stand-in* is the one character that the search reads in place of a placeholder. An `Enclosure` is a pair of tags with
the characters that it held. Its `start` or its `end` is None if another sentence has that tag.
"""

import bisect
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...layout.line import Enclosure
from ...text.pretokenizer import STAND_IN, without_glue
from ...text.stems import word_key
from ..results import Step

# Gives the best translations of some source tokens by themselves.
TranslateAlone = Callable[[list[str]], list[list[str]]]


class TagPosition(NamedTuple):
    """A tag goes before the target token at `position`, or after it if the tag `closes`.

    `pair` is the character that stands for both tags of its pair until the text is finished.
    """

    position: int
    closes: bool
    pair: str


class Projection:
    """Finds where the tags of one sentence go in one translation of it.

    `source_spans` are the characters that each source token takes in the sentence. A "place" is an index into the
    source tokens, and a "position" one into the target tokens.
    """

    def __init__(
        self,
        source: list[str],
        source_spans: Sequence[tuple[int, int]],
        steps: Sequence[Step],
        translate_alone: TranslateAlone,
    ) -> None:
        self._source = source
        self._source_starts = [start for start, _ in source_spans]
        self._source_ends = [end for _, end in source_spans]
        self._steps = steps
        self._translate_alone = translate_alone
        self._first_positions = list(itertools.accumulate((len(step.target) for step in steps), initial=0))
        self._step_that_read = {place: number for number, step in enumerate(steps) for place in step.places}
        self._target = [token for step in steps for token in step.target]
        # The places whose tags have found no room.
        self.lost: list[int] = []

    def tag_positions(self, pairs: Sequence[Enclosure], within: range) -> Iterator[TagPosition]:
        """Yield the tags of some pairs that stand side by side, and of those inside them, from the left.

        If a pair would be empty or overlap another, this stops, and the places of all these pairs are added to `lost`.
        """
        placed = zip(self._stretches(pairs, within), pairs, strict=True)
        done = within.start
        for stretch, enclosure in sorted(placed, key=lambda item: item[0].start):
            if not stretch or stretch.start < done:
                self.lost += [place for pair in pairs for place in self._places_in(pair)]
                return
            if enclosure.start is not None:
                yield TagPosition(stretch.start, False, enclosure.pair)
            yield from self.tag_positions(enclosure.inside, stretch)
            if enclosure.end is not None:
                yield TagPosition(stretch.stop - 1, True, enclosure.pair)
            done = stretch.stop

    def _places_in(self, pair: Enclosure) -> range:
        """Return the places of the source tokens that a pair holds, wholly or in part."""
        start = 0 if pair.start is None else bisect.bisect_right(self._source_ends, pair.start)
        end = len(self._source) if pair.end is None else bisect.bisect_left(self._source_starts, pair.end)
        return range(start, end)

    def _stretches(self, pairs: Sequence[Enclosure], within: range) -> list[range]:
        """Return the positions that each pair is to hold, which are none if its words left no translation.

        A pair's translation may be scattered. It gets the stretch with most of its letters that holds nothing of
        another pair's, and no stand-in from outside, which would end up inside a link or the like. Letters are counted
        and not tokens, so that a content word wins over an article.
        """
        pair_at: dict[int, int] = {}  # by position; the first pair wins
        for number in reversed(range(len(pairs))):
            pair_at |= dict.fromkeys(self._positions_translating(self._places_in(pairs[number])), number)
        claimed = [position for position in within if position in pair_at or STAND_IN.search(self._target[position])]
        stretches = [range(0)] * len(pairs)
        most_letters = [0] * len(pairs)
        for owner, group in itertools.groupby(claimed, key=pair_at.get):
            run = list(group)
            letters = sum(len(without_glue(self._target[position])) + 1 for position in run)  # with a blank each
            if owner is not None and letters > most_letters[owner]:
                # A pair that another sentence opens or closes reaches to that edge.
                start = within.start if pairs[owner].start is None else run[0]
                end = within.stop if pairs[owner].end is None else run[-1] + 1
                stretches[owner] = range(start, end)
                most_letters[owner] = letters
        return stretches

    def _positions_translating(self, places: range) -> Iterator[int]:
        """Yield the positions of the target tokens that translate these source tokens."""
        for number in {self._step_that_read[place] for place in places if place in self._step_that_read}:
            for offset in self._share_of(self._steps[number], places):
                yield self._first_positions[number] + offset

    def _share_of(self, step: Step, places: range) -> set[int]:
        """Return the offsets in a step's target of what translates these places, of which it read some."""
        everything = set(range(len(step.target)))
        before = [self._source[place] for place in step.places if place < places.start]
        after = [self._source[place] for place in step.places if place >= places.stop]
        if not before and not after:
            return everything
        inside = [self._source[place] for place in step.places if place in places]
        not_from_outside = everything - self._matching(step.target, before) - self._matching(step.target, after)
        surely_inside = self._matching(step.target, inside) & not_from_outside
        return surely_inside or not_from_outside or everything

    def _matching(self, target: Sequence[str], words: list[str]) -> set[int]:
        """Return the offsets in `target` of the tokens that it shares with the first fitting translation of `words`."""
        if not words:
            return set()
        translations = [words] if all(map(STAND_IN.search, words)) else self._translate_alone(words)
        for translation in translations:
            keys = {word_key(without_glue(token)) for token in translation}
            offsets = {offset for offset, token in enumerate(target) if word_key(without_glue(token)) in keys}
            if offsets:
                return offsets
        return set()
