"""Adding a new pair to a model's overlay, in place of any earlier pair for the same source."""

import functools
from collections.abc import Sequence

from ...decoding.adaptation.overlay import Overlay
from ...decoding.adaptation.pairs import LearntPair, PairKind
from ...decoding.decoders import can_use_learnt_phrases
from ...decoding.translator import Translator
from ...transducer import Symbols
from .analysis import PairAnalyser
from .kept_corpus import trained_corpus
from .new_pairs import NewPair, TokenisedPair


class OnlineUpdater:
    """Makes overlays with more pairs.

    It reads only a model's frozen arrays, so it serves every update of that model. For the same reason, what is made of
    a pair never depends on the other pairs, and taking one out leaves the rest as if it had never been learnt.
    """

    def __init__(self, translator: Translator) -> None:
        self._translator = translator.with_overlay(Overlay())
        # A model with tags has no phrases. It remembers a pair, and its networks learn from that in a fold.
        self._offers_phrases = can_use_learnt_phrases(translator.contents.settings) and not translator.reads_tags

    @functools.cached_property
    def _analyser(self) -> PairAnalyser:
        return PairAnalyser(self._translator)

    @functools.cached_property
    def _corpus_keys(self) -> frozenset[int]:
        """Return the keys of the pairs that the model was trained on, if it kept them for folding."""
        contents = self._translator.contents
        if not contents.has("kept"):
            return frozenset()
        corpus = trained_corpus(contents)
        return frozenset(Symbols(corpus.source, corpus.target).keys().tolist())

    def learn(self, overlay: Overlay, pair: NewPair) -> Overlay:
        """Return an overlay that has each sentence of this pair too. The first carries the texts to remember."""
        sentences = list(map(self._unanalysed, pair.sentences))
        if not sentences:  # It has no words, so only its text is remembered. This kind never joins the corpus.
            sentences = [LearntPair((), (), (), kind=PairKind.REPEATED)]
        elif self._offers_phrases:
            sentences = list(map(self._analyser.in_reading_order, sentences))
        sentences = [sentence._replace(taught=(pair.source, pair.target)) for sentence in sentences]
        sentences[0] = sentences[0]._replace(texts=list(pair.texts.items()))
        return self.add_sentences(Overlay(overlay.history.without(pair.source)), sentences)

    def add_sentences(self, overlay: Overlay, sentences: Sequence[LearntPair]) -> Overlay:
        """Return an overlay with some more sentences, which are in reading order and are yet to be analysed."""
        history = overlay.history
        for sentence in sentences:
            # A model whose search takes no offers only remembers a sentence, until it is folded in.
            needs_analysis = self._offers_phrases and sentence.source
            history = history.adding([sentence], self._analyser.analyse if needs_analysis else None)
        return Overlay(history)

    def _unanalysed(self, sentence: TokenisedPair) -> LearntPair:
        """Return a sentence as a learnt pair that has only the links that the user gave, if any."""
        links: list[list[int]] = [[] for _ in sentence.source]
        for place, position in sentence.links or ():
            links[place].append(position)
        return LearntPair(sentence.source, sentence.target, links, kind=self._kind_of(sentence))

    def _kind_of(self, sentence: TokenisedPair) -> PairKind:
        if self._corpus_keys:
            source_vocabulary, target_vocabulary = self._translator.vocabularies
            ids = Symbols(source_vocabulary.encode([sentence.source]), target_vocabulary.encode([sentence.target]))
            if int(ids.keys()[0]) in self._corpus_keys:
                return PairKind.REPEATED
        return PairKind.NEW if sentence.links is None else PairKind.LINKED
