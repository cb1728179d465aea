"""Adding new pairs to a model's overlay, leaving out what it has learnt already."""

import functools
from collections.abc import Sequence

from ...decoding.adaptation.history import History
from ...decoding.adaptation.overlay import Overlay
from ...decoding.adaptation.pairs import LearntPair, PairKind
from ...decoding.decoders import can_use_learnt_phrases
from ...decoding.translator import Translator
from ...transducer import Symbols
from ..bitext import Bitext
from .analysis import PairAnalyser
from .new_pairs import NewPair, TokenisedPair


class OnlineUpdater:
    """Makes overlays with more pairs.

    It reads only a model's frozen arrays, so it serves every update of that model.
    """

    def __init__(self, translator: Translator) -> None:
        self._translator = translator

    @functools.cached_property
    def _analyser(self) -> PairAnalyser:
        return PairAnalyser(self._translator)

    @functools.cached_property
    def _corpus_keys(self) -> frozenset[int]:
        """Return the keys of the pairs in the corpus that the model kept for folding, if it kept one."""
        contents = self._translator.contents
        if not contents.has("kept"):
            return frozenset()
        corpus = contents.get("kept", Bitext)
        return frozenset(Symbols(corpus.source, corpus.target).keys().tolist())

    def learn(self, overlay: Overlay, pairs: Sequence[NewPair], *, analyse: bool) -> Overlay:
        """Return an overlay that has these pairs too. Of several with the same source, the last is remembered.

        Unless `analyse`, the pairs are not aligned and offer nothing. That saves time when a fold follows at once.
        """
        analyse = analyse and can_use_learnt_phrases(self._translator.contents.settings)
        last_by_source = {pair.source: pair for pair in pairs}
        for pair in pairs:
            overlay = self._learn_one(overlay, pair, is_last=last_by_source[pair.source] is pair, analyse=analyse)
        return overlay

    def _learn_one(self, overlay: Overlay, pair: NewPair, *, is_last: bool, analyse: bool) -> Overlay:
        """Add each sentence of a pair that teaches something. The first of them carries the texts to remember."""
        texts = []
        if is_last:
            texts = [item for item in pair.texts.items() if overlay.history.translation_of_text(item[0]) != item[1]]
        for sentence in pair.sentences:
            earlier = overlay.history.of_sentence(sentence.source)
            was_learnt = any(list(one.target) == sentence.target for one in earlier)
            if was_learnt and (not is_last or _still_stands(earlier[-1], sentence.target, overlay.history)):
                continue
            learnt = _unanalysed(sentence, self._kind_of(sentence, was_learnt))._replace(texts=texts)
            overlay = overlay.adding([self._analyser.analyse(learnt, overlay) if analyse else learnt])
            texts = []
        if texts:  # Only the spacing or the like is new.
            overlay = overlay.adding([LearntPair((), (), (), kind=PairKind.REPEATED, texts=texts)])
        return overlay

    def _kind_of(self, sentence: TokenisedPair, was_learnt: bool) -> PairKind:
        source_vocabulary, target_vocabulary = self._translator.vocabularies
        ids = Symbols(source_vocabulary.encode([sentence.source]), target_vocabulary.encode([sentence.target]))
        if was_learnt or int(ids.keys()[0]) in self._corpus_keys:
            return PairKind.REPEATED
        return PairKind.NEW if sentence.links is None else PairKind.LINKED


def _unanalysed(sentence: TokenisedPair, kind: PairKind) -> LearntPair:
    """Return a sentence as a learnt pair that has only the links that the user gave, if any."""
    links: list[list[int]] = [[] for _ in sentence.source]
    for place, position in sentence.links or ():
        links[place].append(position)
    return LearntPair(sentence.source, sentence.target, links, kind=kind)


def _still_stands(latest: LearntPair, target: list[str], history: History) -> bool:
    """Tell whether learning a sentence again would change nothing.

    It would if its `latest` pair has another target, or if a word of it has since been corrected or changed back.
    """
    if list(latest.target) != target:
        return False
    for place, corrected in enumerate(latest.corrected):
        last_seen = history.of_word(latest.source[place])[0]
        involves_a_correction = corrected or last_seen.pair.corrected[last_seen.place]
        if involves_a_correction and not history.still_holds(latest, place):
            return False
    return True
