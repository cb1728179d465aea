"""Giving an estimated model other weights: tuning those of its first pass, and putting tuned or chosen ones in it.

The first pass is the search. A model may also have a second, which rescores its translations with weights of its own.
"""

import logging
from collections.abc import Collection, Sequence
from typing import Any

from ...decoding.decoders import open_decoder, vocabularies_of
from ...decoding.lattice_input import lattice_decoder_for
from ...decoding.requests import Request
from ...decoding.rescoring.second_pass import NEURAL
from ...modelfile import Contents
from ...settings import Settings
from ...system.wording import counted
from ...text.tokenization import CharacterTokenizer
from ...text.units import whole_words
from ...transducer import put_transducer, transducer_of
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from ..settings import Recipe
from ..sizes import MEDIUM_TEXT
from .judging import AsWords, DevScorer
from .length import LengthGuard
from .loop import FIRST_LEEWAY, tune
from .objectives import BLEU, corpus_quality

_log = logging.getLogger("giati")

# Under this BLEU so few 4-grams match that tuning for it follows noise, and such work is judged by chrF.
_LOW_BLEU = 0.25
# A script is taken to have spaces if the references have at least this many words on average.
_MIN_WORDS_A_REFERENCE = 3
# With fewer dev pairs than this, no effort (the pruning limits of the search) is chosen.
_MIN_PAIRS_FOR_EFFORT = 100


def _words_from_characters(tokens: Sequence[str]) -> list[str]:
    return CharacterTokenizer().join(tokens).split()


def _choose_scored_words(settings: Settings, dev: DevSet) -> AsWords:
    """Return the function that turns a model's target tokens into the words that tuning scores.

    Pieces and characters are scored as the words that they make. A script without spaces is scored as it is cut.
    """
    _, target_mode = settings.modes
    if target_mode != "chars":
        return whole_words
    word_count = sum(len(_words_from_characters(tokens)) for tokens in dev.references)
    has_spaces = word_count >= _MIN_WORDS_A_REFERENCE * len(dev.references)
    return _words_from_characters if has_spaces else whole_words


def _choose_metric(settings: Settings, bleu_judge: DevScorer, fixed: Collection[str]) -> str:
    """Return the metric that "auto" stands for: chrF for a small corpus of raw text with a low BLEU, otherwise BLEU.

    To measure BLEU fairly, this first moves the decoder's word weight to where the length is right.
    """
    _, target_mode = settings.modes
    if target_mode == "none" or settings.corpus["source_words"] >= MEDIUM_TEXT:
        return "bleu"
    guard = LengthGuard(bleu_judge, fixed)
    guard.steer(FIRST_LEEWAY)
    return "chrf" if corpus_quality(BLEU, guard.totals()) < _LOW_BLEU else "bleu"


def metric_title(metric: str) -> str:
    """Return the name of a metric as people write it."""
    return "chrF" if metric == "chrf" else metric.upper()


def metric_of(recipe: Recipe, settings: Settings) -> str:
    """Return the recipe's metric or, if that is "auto", the one that the model's first pass was tuned for."""
    if recipe.metric != "auto":
        return recipe.metric
    return (settings.tuning or {}).get("metric", "bleu")


def tune_first_pass(contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers) -> Settings:
    """Tune a model's first pass on `dev`. Return settings with only the `weights`, `effort` and record of `tuning`.

    `with_tuning` puts them into a model.
    """
    settings = contents.settings
    decoder = open_decoder(contents, vocabularies_of(contents))
    fixed = settings.fixed_weights
    if isinstance(dev.sources[0], Request):  # The dev sources are lattices.
        decoder = lattice_decoder_for(contents, decoder, decoder)
    else:
        fixed = [*fixed, "input"]  # Categories score their edges with this feature, but only lattices can tune it.
    as_words = _choose_scored_words(settings, dev)
    metric = recipe.metric
    if metric == "auto":
        metric = _choose_metric(settings, DevScorer(decoder, dev, workers, "bleu", as_words), fixed)

    limits: dict[str, Any] = settings.tuning_limits
    outcome = tune(
        decoder,
        dev,
        workers,
        optimizer=recipe.optimizer,
        metric=metric,
        seed=recipe.seed,
        fixed=fixed,
        as_words=as_words,
        chooses_effort=recipe.system.builder == "full" and len(dev.sources) >= _MIN_PAIRS_FOR_EFFORT,
        **limits,
    )
    pair_count = len(dev.sources)
    _log.info(
        "tuned on %s: %s %.2f (on the model's own tokens, so `giati evaluate` may differ)",
        counted(pair_count, "pair"),
        metric_title(metric),
        outcome.score,
    )
    return Settings(
        weights=outcome.weights,
        tuning={"pairs": pair_count, "optimizer": recipe.optimizer, "metric": metric, "score": outcome.score},
        effort=outcome.effort._asdict() if outcome.effort else settings.effort,
    )


def with_weights(contents: Contents, weights: dict[str, float]) -> Contents:
    """Return a copy of a model with other first-pass weights. A transducer has some in its arcs, so it is rebuilt."""
    changed = contents.but(weights=weights)
    if weights != contents.settings.weights and transducer_of(contents):
        put_transducer(changed)
    return changed


def with_changes(contents: Contents, changes: dict[str, float]) -> Contents:
    """Return a copy of a model in which the named weights have new values, in both passes.

    The symbol networks need a far larger word bonus than the pass before them. So in a model that has them, a weight
    of the first pass is not set to the new value, but keeps its distance from that of the second.
    """
    rescoring = contents.settings.rescoring
    network_pass_weights = rescoring.weights if rescoring and NEURAL in rescoring.chain else {}
    first_weights = dict(contents.settings.weights)
    for name, weight in contents.settings.weights.items():
        if name in changes:
            distance = weight - network_pass_weights.get(name, weight)
            first_weights[name] = changes[name] + distance
    changed = with_weights(contents, first_weights)
    if not rescoring:
        return changed
    return changed.but(rescoring=rescoring.but(weights=rescoring.weights | changes))


def with_tuning(contents: Contents, tuned: Settings) -> Contents:
    """Return a copy of a model with the outcome of `tune_first_pass`."""
    return with_weights(contents, tuned.weights).but(tuning=tuned.tuning, effort=tuned.effort)
