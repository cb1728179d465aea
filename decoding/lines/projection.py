"""Putting a pair of tags round the translation of the words that it held.

Tags are lifted off a sentence before the search, so that they change no word. The search's steps then say which target
tokens came from which source tokens. Where one step read words from both inside and outside a pair, those words are
translated by themselves to tell which part of the step's target is theirs.

A *stand-in* is the one character that the search reads in place of a placeholder. An `Enclosure` is a pair of tags with
the characters that it held. Its `start` or its `end` is None if another sentence has that tag.
"""

import bisect
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...layout.line import Enclosure
from ...text.offsets import token_places
from ...text.pretokenizer import STAND_IN, without_glue
from ...text.stems import word_key
from ..checks.expectations import Lexicon
from ..checks.faults import Code, Fault
from ..results import Step
from .demands import Demand

# Gives the best translations of some source tokens by themselves.
TranslateAlone = Callable[[list[str]], list[list[str]]]

# A content word of at least so many letters must stay in its pair. A shorter one may be an article, as "una" is.
_LONG_WORD_LETTERS = 4
# What opens a pair that only styles its text, in HTML or in Markdown. Other tags may be numbered by their place.
_STYLE_OPENER = re.compile(r"<(?:b|i|u|s|em|strong|mark|small|span|font)[\s>]|[*_~]+\Z", re.IGNORECASE)
# What opens a link in those.
_LINK_OPENER = re.compile(r"<a[\s>]|\[\Z", re.IGNORECASE)


class TagPosition(NamedTuple):
    """A tag goes before the target token at `position`, or after it if the tag `closes`.

    `pair` is the character that stands for both tags of its pair until the text is finished.
    """

    position: int
    closes: bool
    pair: str


class _TargetRun(NamedTuple):
    """Target tokens of one pair with nothing between them that belongs to another pair or is an outside stand-in."""

    positions: range
    # How many letters they have, with a blank for each token.
    letters: int


class Projection:
    """Finds where the tags of a demand's sentence go in one translation of it.

    A "place" is an index into the source tokens, and a "position" one into the target tokens. `faults` tells of the
    tags that have found no room.
    """

    def __init__(
        self, demand: Demand, steps: Sequence[Step], translate_alone: TranslateAlone, lexicon: Lexicon
    ) -> None:
        source_spans = token_places(demand.words, demand.sentence.text)
        self._source = demand.words
        self._source_starts = [start for start, _ in source_spans]
        self._source_ends = [end for _, end in source_spans]
        self._spans = demand.line.spans
        self._steps = steps
        self._translate_alone = translate_alone
        self._lexicon = lexicon
        self._first_positions = list(itertools.accumulate((len(step.target) for step in steps), initial=0))
        self._step_that_read = {place: number for number, step in enumerate(steps) for place in step.places}
        self._target = [token for step in steps for token in step.target]
        self.faults: list[Fault] = []

    def tag_positions(self, pairs: Sequence[Enclosure], within: range) -> Iterator[TagPosition]:
        """Yield the tags of some pairs that stand side by side, and of those inside them, from the left.

        If a pair would be empty, overlap another or lose a content word, this stops, and blames all these pairs.
        """
        runs = self._runs(pairs, within)
        stretches = list(map(self._stretch, pairs, runs))
        if None in stretches:
            pairs = self._nested(pairs, runs, stretches)
            stretches = list(map(self._stretch, pairs, self._runs(pairs, within)))
        placed = []
        for stretch, enclosure in zip(stretches, pairs, strict=True):
            if not stretch:
                self._blame(Code.SCATTERED_TAGS if stretch is None else Code.EMPTY_TAGS, pairs)
                return
            # A pair that another sentence opens or closes reaches to that edge.
            start = within.start if enclosure.start is None else stretch.start
            end = within.stop if enclosure.end is None else stretch.stop
            placed.append((range(start, end), enclosure))
        done = within.start
        for stretch, enclosure in sorted(placed, key=lambda item: item[0].start):
            if stretch.start < done:
                self._blame(Code.EMPTY_TAGS, pairs)
                return
            if enclosure.start is not None:
                yield TagPosition(stretch.start, False, enclosure.pair)
            yield from self.tag_positions(enclosure.inside, stretch)
            if enclosure.end is not None:
                yield TagPosition(stretch.stop - 1, True, enclosure.pair)
            done = stretch.stop

    def _blame(self, code: Code, pairs: Sequence[Enclosure]) -> None:
        self.faults.append(Fault(code, [place for pair in pairs for place in self._places_in(pair)]))

    def _places_in(self, pair: Enclosure) -> range:
        """Return the places of the source tokens that a pair holds, wholly or in part."""
        start = 0 if pair.start is None else bisect.bisect_right(self._source_ends, pair.start)
        end = len(self._source) if pair.end is None else bisect.bisect_left(self._source_starts, pair.end)
        return range(start, end)

    def _runs(self, pairs: Sequence[Enclosure], within: range) -> list[list[_TargetRun]]:
        """Return the runs of each pair, from the left. A pair has several if its translation is scattered.

        A run ends at a stand-in from outside, which would otherwise end up inside a link or the like.
        """
        pair_at: dict[int, int] = {}  # by position; the first pair wins
        for number in reversed(range(len(pairs))):
            pair_at |= dict.fromkeys(self._positions_translating(self._places_in(pairs[number])), number)
        claimed = [position for position in within if position in pair_at or STAND_IN.search(self._target[position])]
        runs: list[list[_TargetRun]] = [[] for _ in pairs]
        for owner, group in itertools.groupby(claimed, key=pair_at.get):
            if owner is not None:
                positions = list(group)
                letters = sum(len(without_glue(self._target[position])) + 1 for position in positions)
                runs[owner].append(_TargetRun(range(positions[0], positions[-1] + 1), letters))
        return runs

    def _stretch(self, pair: Enclosure, runs: Sequence[_TargetRun]) -> range | None:
        """Return the positions that a pair is to hold, which are none if its words left no translation.

        Of several runs it gets the one that translates most of its content words, so that a noun wins over its article.
        Return None if another run translates a long content word, which the pair would lose.
        """
        if len(runs) < 2:
            return runs[0].positions if runs else range(0)
        content_words = {}  # the positions of each one's translation, by its place
        for place in self._places_in(pair):
            if self._lexicon.is_content_word(self._source[place]):
                content_words[place] = set(self._positions_translating(range(place, place + 1)))

        def places_translated_by(run: _TargetRun) -> set[int]:
            return {place for place, positions in content_words.items() if not positions.isdisjoint(run.positions)}

        def weight(run: _TargetRun) -> tuple[int, int]:
            return sum(len(self._source[place]) for place in places_translated_by(run)), run.letters

        best = max(runs, key=weight)
        left_out = set().union(*map(places_translated_by, runs)) - places_translated_by(best)
        if any(len(self._source[place]) >= _LONG_WORD_LETTERS for place in left_out):
            return None
        return best.positions

    def _nested(
        self, pairs: Sequence[Enclosure], runs: Sequence[Sequence[_TargetRun]], stretches: Sequence[range | None]
    ) -> list[Enclosure]:
        """Return the pairs with each one that parts the words of another moved inside that one, where that is safe.

        So `<b>compró una maleta</b> <i>blanca</i>` can become `<b>bought a <i>white</i> suitcase</b>`.
        """
        nested = dict(enumerate(pairs))
        for outer, stretch in enumerate(stretches):
            if stretch is not None:
                continue
            extent = range(runs[outer][0].positions.start, runs[outer][-1].positions.stop)
            for inner, inner_stretch in enumerate(stretches):
                lies_inside = inner in nested and inner_stretch and inner_stretch.start in extent
                if lies_inside and self._may_nest(pairs[outer], pairs[inner]):
                    nested[outer] = nested[outer]._replace(inside=[*nested[outer].inside, nested.pop(inner)])
        return list(nested.values())

    def _may_nest(self, outer: Enclosure, inner: Enclosure) -> bool:
        """Tell whether two pairs of this sentence mean the same when one holds the other, and are not both links."""
        if inner.start is None or inner.end is None:
            return False
        openers = [self._spans.unhide(self._spans.of(enclosure.pair).text) for enclosure in (outer, inner)]
        styles = sum(bool(_STYLE_OPENER.match(opener)) for opener in openers)
        links = sum(bool(_LINK_OPENER.match(opener)) for opener in openers)
        return styles > 0 and styles + links == len(openers)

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
