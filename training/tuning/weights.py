"""Giving an estimated model other weights: tuned ones, or the user's."""

import logging
from collections.abc import Collection, Sequence
from typing import Any

from ...decoding.decoders import open_decoder, vocabularies_of
from ...decoding.lattice_input import reader_for
from ...decoding.requests import Request
from ...decoding.rescoring.second_pass import NEURAL
from ...modelfile import Contents
from ...settings import Settings
from ...text.tokenization import CharacterTokenizer
from ...text.units import whole_words
from ...transducer import put_transducer, transducer_of
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from ..settings import Recipe
from ..sizes import MEDIUM_TEXT
from .judging import AsWords, Judge
from .length import LengthGuard
from .loop import FIRST_LEEWAY, tune
from .objectives import BLEU, corpus_quality

_log = logging.getLogger("giati")
# Under this BLEU so few 4-grams match that tuning for it follows noise, and such work is judged by chrF.
_LOW_BLEU = 0.25
_MIN_WORDS = 3  # a reference, in a script that has spaces
_MIN_EFFORT_PAIRS = 100


def _as_words(settings: Settings, dev: DevSet) -> AsWords:
    """Pieces and characters are scored as the words that they make. A script without spaces is scored as it is cut."""

    def from_characters(tokens: Sequence[str]) -> list[str]:
        return CharacterTokenizer().join(tokens).split()

    if settings.modes[1] != "chars":
        return whole_words
    spaced = sum(len(from_characters(tokens)) for tokens in dev.references) >= _MIN_WORDS * len(dev.references)
    return from_characters if spaced else whole_words


def _metric(contents: Contents, judge: Judge, fixed: Collection[str]) -> str:
    """What "auto" stands for: chrF for a small corpus of raw text on which BLEU is low, and BLEU for all others."""
    if contents.settings.modes[1] == "none" or contents.settings.corpus["source_words"] >= MEDIUM_TEXT:
        return "bleu"
    guard = LengthGuard(judge, fixed)
    guard.steer(FIRST_LEEWAY)
    return "chrf" if corpus_quality(BLEU, guard.totals()) < _LOW_BLEU else "bleu"


def metric_of(recipe: Recipe, settings: Settings) -> str:
    """The recipe's metric or, for "auto", the one that the model's first pass was tuned for."""
    return (settings.tuning or {}).get("metric", "bleu") if recipe.metric == "auto" else recipe.metric


def tuned_settings(contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers) -> Settings:
    """The `weights`, the `effort` and the record of `tuning` after tuning a model's first pass on `dev`."""
    decoder = open_decoder(contents, vocabularies_of(contents))
    fixed = contents.settings.fixed_weights
    if isinstance(dev.sources[0], Request):
        decoder = reader_for(contents, decoder, decoder)
    else:
        fixed = [*fixed, "input"]  # Categories score their edges with it, but only lattices can set it.
    as_words = _as_words(contents.settings, dev)
    metric = (
        _metric(contents, Judge(decoder, dev, workers, "bleu", as_words), fixed)
        if recipe.metric == "auto"
        else recipe.metric
    )
    options: dict[str, Any] = {"optimizer": recipe.optimizer, "metric": metric}
    more: dict[str, Any] = contents.settings.tuning_limits | {"fixed": fixed, "as_words": as_words}
    more["chooses_effort"] = recipe.system.builder == "full" and len(dev.sources) >= _MIN_EFFORT_PAIRS
    weights, score, effort = tune(decoder, dev, workers, seed=recipe.seed, **options, **more)
    _log.info("tuned on %d pairs: %s %.2f (before capitals are restored)", len(dev.sources), metric.upper(), score)
    tuning = {"pairs": len(dev.sources), **options, "score": score}
    return Settings(weights=weights, tuning=tuning, effort=effort._asdict() if effort else contents.settings.effort)


def with_weights(contents: Contents, weights: dict[str, float]) -> Contents:
    """A copy with other weights. A transducer has some of them in its arcs, so it is made again."""
    changed = contents.but(weights=weights)
    if weights != contents.settings.weights and transducer_of(contents):
        put_transducer(changed)
    return changed


def with_changes(contents: Contents, changes: dict[str, float]) -> Contents:
    """A copy in which the named weights have these values, in both passes.

    The symbol networks need a far larger word bonus than the pass before them, so that pass keeps its distance.
    """
    old, second = contents.settings.weights, contents.settings.rescoring
    apart = second.weights if second and NEURAL in second.chain else {}
    first = {name: changes[name] + (w - apart.get(name, w)) if name in changes else w for name, w in old.items()}
    changed = with_weights(contents, first)
    return changed.but(rescoring=second.but(weights=second.weights | changes)) if second else changed


def with_tuning(contents: Contents, tuned: Settings) -> Contents:
    return with_weights(contents, tuned.weights).but(tuning=tuned.tuning, effort=tuned.effort)
