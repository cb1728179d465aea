"""Turning new pairs into the lessons of a model's overlay, in time that does not grow with the model."""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence

from ..decoding.decoders import takes_offers
from ..decoding.order.parser import best_order, orderer_of
from ..decoding.overlay import LINKED, PAIR, REPEATED, Lesson, Overlay
from ..decoding.requests import Search
from ..decoding.translator import Translator
from ..transducer import Symbols
from ..vocabulary import UNK
from .alignment.changes import Changes
from .alignment.post_edits import replacements
from .alignment.single_pair import WordProbabilities, affinities, align_pair, folded
from .alignment.whole_words import Words, words_of
from .bitext import Bitext
from .corpus.new_pairs import NewPair

# The affinity from which a source word accounts for a character.
_ACCOUNTED = 0.1


class Tutor:
    """Holds what it has looked up in a model's frozen arrays, and so serves every model that has those arrays."""

    def __init__(self, translator: Translator) -> None:
        self._contents, self._first, self._vocabularies = translator.contents, translator.first, translator.vocabularies
        self._orderer = orderer_of(self._contents)
        self._changes = Changes(self._vocabularies)
        self._source, self._target = map(words_of, self._contents.settings.tokenizers)

    @functools.cached_property
    def _words(self) -> WordProbabilities:
        return WordProbabilities(self._contents, self._vocabularies, self._target)

    @functools.cached_property
    def _counted(self) -> frozenset[int]:
        has_some = self._contents.has("kept")
        return frozenset(Symbols(*self._contents.get("kept", Bitext)[:2]).keys().tolist() if has_some else ())

    @functools.cached_property
    def _symbols(self) -> dict[int, int]:
        return {key: k for k, key in enumerate(self._contents.get("symbols", Symbols).keys().tolist())}

    def _keys(self, sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]) -> list[int]:
        return Symbols(self._vocabularies[0].encode(sources), self._vocabularies[1].encode(targets)).keys().tolist()

    def _known(self, pieces: tuple[str, ...], overlay: Overlay) -> Counter[str]:
        def as_words(tokens: Sequence[str]) -> Iterator[str]:
            return map(folded, self._target(tokens).words)

        lately = overlay.linked(pieces[0], as_words) if len(pieces) == 1 else Counter[str]()
        return Counter(self._words.of(pieces)) | lately

    def _linked(self, lesson: Lesson, overlay: Overlay) -> Lesson:
        """Whole words are aligned, and each piece gets its word's links."""
        source = self._source(lesson.source)
        target = self._target(lesson.target)
        known = [self._known(source.of([k]), overlay) for k in range(len(source.words))]
        is_monotone = self._contents.settings.recipe["aligner"] == "monotone"
        grid = affinities(source.words, target.words, known)
        loose = {places[0] for places, most in zip(target.places, grid.max(axis=0), strict=True) if most < _ACCOUNTED}
        if (joined := self._target(lesson.target, loose=loose)).words != target.words:
            target = joined
            grid = affinities(source.words, joined.words, known)
        links, trust = align_pair(grid, monotone=is_monotone)
        owners = [k for k, places in enumerate(source.places) for _ in places]
        spread = [[place for j in links[k] for place in target.places[j]] for k in owners]
        return lesson._replace(links=spread, trust=[trust[k] for k in owners])

    def _judged(self, lesson: Lesson, own: Words) -> Lesson:
        """With what was new or corrected, beside the model's `own` translation. A word's first piece speaks for it."""
        source = self._source(lesson.source)
        links = lesson.links
        forces = [0.0] * len(links)
        replaced = list[Sequence[str] | None]([()] * len(links))
        for k, (first, *more) in enumerate(source.places):
            if shares := self._words.of(source.of([k])):
                is_shared = sum(not set(links[first]).isdisjoint(links[places[0]]) for places in source.places) > 1
                linked = self._target(lesson.linked(first)).words
                force, old = self._changes.of(source.words[k], shares, linked, own.words, is_shared)
                replaced[first] = () if more else own.of(old)
            else:
                force, replaced[first] = 1.0, None
            forces[first] = round(force * lesson.trust[first], 2)
        return lesson._replace(force=forces, replaced=replaced, own=f" {' '.join(own.tokens)} ")

    def _edited(self, lesson: Lesson, own: Words) -> Lesson:
        """With each term that was put in place of the model's own linked to its source word, and to no other."""
        source = self._source(lesson.source)
        target = self._target(lesson.target)
        known = [self._words.of(source.of([k])) for k in range(len(source.words))]
        before, after = (affinities(source.words, side.words, known) for side in (own, target))
        links = list(lesson.links)
        trust = list(lesson.trust)
        forces = list(lesson.force)
        replaced = list(lesson.replaced)
        written, edited = (list(map(folded, side.words)) for side in (own, target))
        for k, old, new in replacements(written, edited, before, after):
            was, now = (
                self._target(tokens, loose=range(len(tokens))).words for tokens in (own.of(old), target.of(new))
            )
            shares = {**known[k], **dict.fromkeys(map(folded, was), 1.0)}
            if not known[k] or self._changes.of(source.words[k], shares, now, was, False)[0]:
                first, *more = source.places[k]
                term = [place for j in new for place in target.places[j]]
                links = [[place for place in row if place not in term] for row in links]
                for place in source.places[k]:
                    links[place], trust[place] = term, 1.0
                forces[first] = 1.0
                replaced[first] = own.of(() if more else old) if known[k] else None
        return lesson._replace(links=links, trust=trust, force=forces, replaced=replaced)

    def _recased(self, lesson: Lesson) -> Lesson:
        """A new word keeps the capitals of a label, unless it is written as the word that it replaces."""
        target = list(lesson.target)
        may_be_small = False
        is_shouted = any(source.isupper() for source, _ in lesson.texts)
        for place, old in enumerate(lesson.replaced):
            for j in lesson.links[place] if lesson.force[place] else ():
                if (j == 0 or is_shouted) and target[j] not in self._vocabularies[1].ids:
                    if old and lesson.source[place].islower() and old[0].islower():
                        target[j] = target[j].lower()
                    elif old is None and place == 0 and lesson.source[0].istitle():
                        may_be_small = not self._changes.nouns_have_capitals
        return lesson._replace(target=target, may_be_small=may_be_small)

    def _aligned(self, lesson: Lesson, overlay: Overlay) -> Lesson:
        typed = list(lesson.source)
        if order := best_order(self._orderer, typed) if self._orderer else []:
            source, links = [typed[k] for k in order], [lesson.links[k] for k in order]
            lesson = lesson._replace(source=source, links=links, order=order)
        lesson = lesson._replace(trust=[1.0] * len(typed)) if lesson.kind == LINKED else self._linked(lesson, overlay)
        if self._contents.settings.decoder == "g2p":
            keys = self._keys([[letter] for letter in typed], list(map(lesson.linked, range(len(typed)))))
            return self._judged(lesson, Words(()))._replace(symbols=[self._symbols.get(key, UNK) for key in keys])
        own = [word for best in self._first.decode([typed], Search())[0] for word in best.words]
        if not own:  # A transducer that delays its output may write nothing for a label.
            own = [word for token in typed for word, _ in Counter(self._words.of((token,))).most_common(1)]
        lesson = self._judged(lesson, words := self._target(own))
        return self._recased(lesson if lesson.kind == LINKED else self._edited(lesson, words))

    def taught(self, overlay: Overlay, pairs: Sequence[NewPair], *, aligned: bool) -> Overlay:
        """The overlay with what it lacks of these pairs. Unless `aligned`, they only wait to be folded in."""
        last = {pair.key: pair for pair in pairs}
        aligned = aligned and takes_offers(self._contents.settings)
        for pair in pairs:
            texts = [item for item in pair.texts.items() if last[pair.key] is pair and overlay.text(item[0]) != item[1]]
            for source, target, links in pair.sentences:
                before = list(map(list, overlay.translations(source)))
                stands = before[-1:] == [target] and not overlay.is_overruled(source)
                if stands or (target in before and last[pair.key] is not pair):
                    continue
                is_counted = target in before or self._keys([source], [target])[0] in self._counted
                kind = REPEATED if is_counted else PAIR if links is None else LINKED
                lesson = Lesson(
                    source,
                    target,
                    [[j for i, j in links or () if i == k] for k in range(len(source))],
                    kind=kind,
                    texts=texts,
                )
                overlay = overlay.adding([self._aligned(lesson, overlay) if aligned else lesson])
                texts = []
            if texts:
                overlay = overlay.adding([Lesson((), (), (), kind=REPEATED, texts=texts)])
        return overlay
