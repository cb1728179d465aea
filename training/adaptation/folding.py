"""Folding: estimating a model's tables again, from its kept corpus and the pairs of its overlay.

Only a model that was trained with `--keep-counts` holds its corpus. A fold keeps the model's tuned weights and
settings. The overlay then holds only the corrected terms, since one pair among thousands would not make them win.
"""

from collections.abc import Collection, Sequence

from ...arrays.ragged import Ragged
from ...decoding.adaptation.corrected_terms import correction_holds
from ...decoding.adaptation.history import History
from ...decoding.adaptation.memory import put_folded_memory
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
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..alignment.word_aligner import AlignerCounts
from ..bitext import Bitext, pack_links
from ..checks.knowledge import learn_knowledge
from ..pipeline import build
from ..reestimation import job_of
from ..runtime.workers import Workers
from ..tuning.weights import with_weights
from .kept_corpus import as_trained, folded_pairs, put_folded_pairs, trained_corpus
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
            f"{wish} needs the corpus, which this model does not hold. "
            "Train it with --keep-counts, and do not prune it."
        )


def fold_overlay(contents: Contents, workers: Workers, forgotten: Collection[str] = ()) -> Contents:
    """Return the model estimated again with the pairs of its overlay. It goes on remembering each of them whole.

    A pair of an earlier fold is left out if the overlay has another for its source, or if its source is `forgotten`.
    """
    history = overlay_of(contents).history
    earlier = folded_pairs(contents)
    waiting = [pair.without_analysis() for pair in history.pairs if pair.kind != PairKind.TERM]
    left_out = {pair.taught_source for pair in waiting}.union(forgotten)
    pairs = [pair for pair in earlier if pair.taught_source not in left_out] + waiting
    stays_as_trained = not _counted(earlier) and not _counted(pairs)
    updated = contents.copy() if stays_as_trained else _estimate_again(contents, workers, pairs)
    put_folded_pairs(updated, pairs)
    put_folded_memory(updated, pairs)
    knowledge = load_knowledge(updated, Usage(), vocabularies_of(updated))
    put_overlay(updated, corrected_terms(history, knowledge)[-FOLDS.kept_terms :])
    return updated


def _counted(pairs: Sequence[LearntPair]) -> list[LearntPair]:
    """Return the pairs that join the corpus. The others are only remembered."""
    return [pair for pair in pairs if pair.kind in (PairKind.NEW, PairKind.LINKED)]


def corrected_terms(history: History, knowledge: Knowledge) -> list[LearntPair]:
    """Return, for each known word whose last translation was a correction, the shortest phrase that holds it.

    A correction that lacks the evidence to be used in other sentences is not kept.
    """
    terms: list[LearntPair] = []
    for pair in history.pairs:
        for place, corrected in enumerate(pair.corrected):
            is_correction = corrected and pair.replaced[place] is not None
            is_latest = is_correction and history.of_word(pair.source[place])[0].pair is pair
            if is_latest and correction_holds(history, pair, place):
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


def _estimate_again(contents: Contents, workers: Workers, pairs: Sequence[LearntPair]) -> Contents:
    """Align the learnt pairs, and build the model from them and the pairs of training, with the weights as they are."""
    corpus = trained_corpus(contents)
    updated, vocabularies = as_trained(contents)
    job = job_of(contents, vocabularies, workers)
    with_user_links = _as_bitext([pair for pair in pairs if pair.kind == PairKind.LINKED], job.vocabularies)
    new = _as_bitext([pair for pair in pairs if pair.kind == PairKind.NEW], job.vocabularies)
    if new.rows:
        if contents.has("aligner"):
            aligned = link(job, new, contents.get("aligner", AlignerCounts))
        else:  # The user gave the corpus's links, so an aligner must first be trained on all the text.
            aligned = link(job, Bitext.join([corpus, new]))
        links = aligned.get("links", Ragged)
        new = new._replace(links=links.between(links.rows - new.rows, links.rows))
    corpus = Bitext.join([corpus, with_user_links, new])
    built = build(job, corpus)
    updated.arrays |= built.arrays
    updated.settings = built.settings.but(**{name: getattr(contents.settings, name) for name in _KEPT_SETTINGS})
    if contents.has(CONTENT_WORDS):
        learn_knowledge(updated, job.with_background(corpus), job.vocabularies)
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
