"""Folding: estimating a model's tables again, from its kept corpus and the pairs of its overlay.

Only a model that was trained with `--keep-counts` holds its corpus. A fold keeps the model's tuned weights and
settings. The overlay then holds only the corrected terms, since one pair among thousands would not make them win.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.adaptation.history import History
from ...decoding.adaptation.memory import folded_pairs_of, recall_of
from ...decoding.adaptation.overlay import overlay_of, put_overlay
from ...decoding.adaptation.pairs import LearntPair, PairKind
from ...decoding.checks.expectations import Expectation
from ...decoding.checks.invented_words import find_invented
from ...decoding.checks.knowledge import CONTENT_WORDS, Knowledge, load_knowledge
from ...decoding.checks.lost_words import given_up_in
from ...decoding.decoders import vocabularies_of
from ...errors import InputError
from ...modelfile import Contents
from ...settings import Usage
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..alignment.word_aligner import AlignerCounts
from ..bitext import Bitext, pack_links
from ..checks.knowledge import learn_knowledge
from ..job import TrainingJob
from ..pipeline import build
from ..reestimation import job_of
from ..runtime.workers import Workers
from ..tuning.weights import with_weights
from .parameters import FOLDS

# The settings that were chosen or tuned in training, and that a fold keeps.
_KEPT_SETTINGS = ("recipe", "effort", "tuning", "rescoring", "languages", "usage", "confidence", "confidence_curves")


def can_fold(contents: Contents) -> bool:
    """Tell whether a model has its corpus, and needs no Python function of the user's to be estimated again."""
    return contents.has("kept") and not contents.settings.lost_functions


def is_due_for_fold(contents: Contents, waiting: int) -> bool:
    """Tell whether an overlay of so many `waiting` pairs is better folded in, and can be."""
    corpus_pairs = contents.settings.corpus["pairs"]
    is_large = waiting > max(corpus_pairs * FOLDS.share_of_corpus, FOLDS.many_pairs)
    has_outgrown_corpus = waiting > max(corpus_pairs, FOLDS.few_pairs)
    return (is_large or has_outgrown_corpus) and can_fold(contents)


def require_counts(contents: Contents, wish: str) -> None:
    """Raise an InputError if a model did not keep its corpus. `wish` names what the user asked for."""
    if not contents.has("kept"):
        raise InputError(
            f"{wish} needs the model's counts. Train it with --keep-counts, and do not prune it, which drops them."
        )


def fold_overlay(contents: Contents, workers: Workers) -> Contents:
    """Return the model estimated again with the pairs of its overlay. It goes on remembering each of them whole."""
    history = overlay_of(contents).history
    vocabularies = vocabularies_of(contents)
    pairs = [pair for pair in history.pairs if pair.kind != PairKind.TERM]
    if all(pair.kind == PairKind.REPEATED for pair in pairs):
        updated = contents.copy()
    else:
        updated = _estimate_again(contents, job_of(contents, vocabularies, workers), pairs)
    texts = {source: target for pair in pairs for source, target in pair.texts}
    if texts:
        updated.put("recall", recall_of(contents).adding(texts))
    sentences = _as_bitext([pair for pair in pairs if pair.source], vocabularies)
    all_folded = Symbols.join([folded_pairs_of(contents), Symbols(sentences.source, sentences.target)])
    updated.put("corrections", _last_for_each_source(all_folded))
    knowledge = load_knowledge(updated, Usage(), vocabularies)
    put_overlay(updated, corrected_terms(history, knowledge)[-FOLDS.kept_terms :])
    return updated


def corrected_terms(history: History, knowledge: Knowledge) -> list[LearntPair]:
    """Return, for each known word whose last translation was a correction, the shortest phrase that holds it."""
    terms: list[LearntPair] = []
    for pair in history.pairs:
        for place, corrected in enumerate(pair.corrected):
            is_correction = corrected and pair.replaced[place] is not None
            if is_correction and history.of_word(pair.source[place])[0].pair is pair:
                term = pair.term_at(place)
                is_new = term not in terms[-1:]  # Two words of one phrase give the same term.
                if term and is_new and _exceptions_in(term, knowledge) <= _exceptions_in(pair, knowledge):
                    terms.append(term)
    return terms


def _exceptions_in(pair: LearntPair, knowledge: Knowledge) -> set[Expectation | str]:
    """Return what a pair would teach the checks to accept: the expectations that it gives up, and its uncaused words.

    A term must teach no more than its whole pair did. If a wrong link has put a negation into it, or left one out, it
    would make the checks accept that in every sentence.
    """
    exceptions: set[Expectation | str] = {pair.target[k] for k in find_invented(pair.source, pair.target, knowledge)}
    for place, word in enumerate(pair.source):
        exceptions.update(given_up_in(pair, place, knowledge.lexicon.firm([word])))
    return exceptions


def _estimate_again(contents: Contents, job: TrainingJob, pairs: Sequence[LearntPair]) -> Contents:
    """Align only the new pairs, and build the model from all its pairs with the weights as they are."""
    corpus = contents.get("kept", Bitext)
    updated = contents.copy()
    with_user_links = _as_bitext([pair for pair in pairs if pair.kind == PairKind.LINKED], job.vocabularies)
    new = _as_bitext([pair for pair in pairs if pair.kind == PairKind.NEW], job.vocabularies)
    if new.rows:
        if contents.has("aligner"):
            aligned = link(job, new, contents.get("aligner", AlignerCounts))
        else:  # The user gave the corpus's links, so an aligner must first be trained on all the text.
            aligned = link(job, Bitext.join([corpus, new]))
        links = aligned.get("links", Ragged)
        new = new._replace(links=links.between(links.rows - new.rows, links.rows))
        updated.arrays |= {name: array for name, array in aligned.arrays.items() if name.startswith("aligner/")}
    corpus = Bitext.join([corpus, with_user_links, new])
    built = build(job, corpus)
    updated.arrays |= built.arrays
    updated.settings = built.settings.but(**{name: getattr(contents.settings, name) for name in _KEPT_SETTINGS})
    if contents.has(CONTENT_WORDS):
        learn_knowledge(updated, corpus, job.vocabularies)
    updated.put("kept", corpus)
    return with_weights(updated, contents.settings.weights)


def _as_bitext(pairs: Sequence[LearntPair], vocabularies: Sequence[Vocabulary]) -> Bitext:
    """Return learnt pairs as ids, with their sources in the typed order. New words are added to the vocabularies."""
    links = []
    for pair in pairs:
        typed_places = pair.order or range(len(pair.links))
        links.append([(i, j) for i, row in zip(typed_places, pair.links, strict=True) for j in row])
    source = vocabularies[0].add([pair.typed_source for pair in pairs])
    target = vocabularies[1].add([pair.target for pair in pairs])
    return Bitext(source, target, pack_links(links))


def _last_for_each_source(pairs: Symbols) -> Symbols:
    """Return the last pair for each source, in an order that does not depend on when it came."""
    hashes = pairs.source.hashes()
    _, from_the_end = np.unique(hashes[::-1], return_index=True)
    return pairs.take(len(hashes) - 1 - from_the_end)
