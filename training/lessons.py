"""Turning new pairs into the lessons of a model's overlay, in time that does not grow with the model."""

import functools
from collections import Counter
from collections.abc import Sequence

from ..decoding.decoders import takes_offers
from ..decoding.order.parser import best_order, orderer_of
from ..decoding.overlay import LINKED, PAIR, REPEATED, Lesson, Overlay
from ..decoding.requests import Search
from ..decoding.translator import Translator
from ..text.units import JOIN
from ..transducer import Symbols
from ..vocabulary import UNK
from .alignment.single_pair import WordProbabilities, affinities, align_pair, folded, likeness
from .bitext import Bitext
from .corpus.new_pairs import NewPair

# The model is sure of a word from the second of these shares of its translations on, and unsure up to the first.
_UNSURE, _SURE = 0.4, 0.7
# A word of so few bytes that gets one of its rarer translations is taken for grammar, and not for a term.
_SHORT, _VARIANT = 4, 0.005


class Tutor:
    """Holds what it has looked up in a model's frozen arrays, and so serves every model that has those arrays."""

    def __init__(self, translator: Translator) -> None:
        self._contents, self._first, self._vocabularies = translator.contents, translator.first, translator.vocabularies
        self._orderer = orderer_of(self._contents)

    @functools.cached_property
    def _words(self) -> WordProbabilities:
        return WordProbabilities(self._contents, self._vocabularies)

    @functools.cached_property
    def _counted(self) -> frozenset[int]:
        has_some = self._contents.has("kept")
        return frozenset(Symbols(*self._contents.get("kept", Bitext)[:2]).keys().tolist() if has_some else ())

    @functools.cached_property
    def _symbols(self) -> dict[int, int]:
        return {key: k for k, key in enumerate(self._contents.get("symbols", Symbols).keys().tolist())}

    def _keys(self, sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]) -> list[int]:
        return Symbols(self._vocabularies[0].encode(sources), self._vocabularies[1].encode(targets)).keys().tolist()

    def _known(self, word: str, overlay: Overlay) -> Counter[str]:
        return Counter(self._words.of(word)) | Counter({folded(t): share for t, share in overlay.linked(word).items()})

    def _force(self, word: str, linked: Sequence[str], own: Sequence[str]) -> tuple[float, list[str] | None]:
        """`own` is the model's translation of the sentence. A word that it lacks, in any form, was corrected."""
        words, shares = [one for one in map(folded, linked) if any(map(str.isalpha, one))], self._words.of(word)
        if not shares:
            return 1.0, None
        is_grammar = len(word.encode()) <= _SHORT and any(shares.get(one, 0) > _VARIANT for one in words)
        if is_grammar or all(any(likeness(folded(theirs), one) for theirs in own) for one in words):
            return 0.0, []
        sure = [sum(p * bool(likeness(usual, one)) for one, p in shares.items()) for usual in map(folded, own)]
        old = [
            k
            for k, share in enumerate(sure)
            if share > _UNSURE and not any(likeness(folded(own[k]), one) for one in words)
        ]
        if not old:
            return 0.0, []
        first = last = max(old, key=sure.__getitem__)
        while first - 1 in old or last + 1 in old:
            first, last = first - (first - 1 in old), last + (last + 1 in old)
        is_whole = not any(token.startswith(JOIN) for token in (word, own[first], *own[last + 1 : last + 2], linked[0]))
        return min((max(sure[first : last + 1]) - _UNSURE) / (_SURE - _UNSURE), 1), list(
            own[first : last + 1]
        ) * is_whole

    def _aligned(self, lesson: Lesson, overlay: Overlay) -> Lesson:
        typed, target = list(lesson.source), lesson.target
        order = best_order(self._orderer, typed) if self._orderer else []
        source, is_monotone = (
            [typed[k] for k in order] or typed,
            self._contents.settings.recipe["aligner"] == "monotone",
        )
        if lesson.kind == LINKED:
            links, trust = [lesson.links[k] for k in order] or lesson.links, [1.0] * len(typed)
        else:
            grid = affinities(source, target, [self._known(word, overlay) for word in source])
            links, trust = align_pair(grid, monotone=is_monotone)
        linked, is_spelling = [[target[j] for j in row] for row in links], self._contents.settings.decoder == "g2p"
        own = [] if is_spelling else [word for best in self._first.decode([typed], Search())[0] for word in best.words]
        forces, replaced = zip(*(self._force(word, linked[k], own) for k, word in enumerate(source)), strict=True)
        keys = self._keys([[letter] for letter in source], linked) if is_spelling else []
        return lesson._replace(
            source=source,
            order=order,
            links=links,
            trust=trust,
            force=[round(force * sure, 2) for force, sure in zip(forces, trust, strict=True)],
            replaced=replaced,
            own=f" {' '.join(own)} ",
            symbols=[self._symbols.get(key, UNK) for key in keys],
        )

    def taught(self, overlay: Overlay, pairs: Sequence[NewPair], *, aligned: bool) -> Overlay:
        """The overlay with what it lacks of these pairs. Unless `aligned`, they only wait to be folded in."""
        last, aligned = {pair.key: pair for pair in pairs}, aligned and takes_offers(self._contents.settings)
        for pair in pairs:
            texts = [item for item in pair.texts.items() if last[pair.key] is pair and overlay.text(item[0]) != item[1]]
            for source, target, links in pair.sentences:
                before = list(map(list, overlay.translations(source)))
                if target in before and (target == before[-1] or last[pair.key] is not pair):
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
                overlay, texts = overlay.adding([self._aligned(lesson, overlay) if aligned else lesson]), []
            if texts:
                overlay = overlay.adding([Lesson((), (), (), kind=REPEATED, texts=texts)])
        return overlay
