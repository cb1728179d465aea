"""Giving an estimated model other weights: tuned ones, or the user's."""

import logging

from ...decoding.decoders import open_decoder, vocabularies_of
from ...decoding.lattice_input import reader_for
from ...decoding.requests import Request
from ...modelfile import Contents
from ...settings import Settings
from ...transducer import put_transducer, transducer_of
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from ..settings import Recipe
from .loop import tune

_log = logging.getLogger("giati")


def tuned_settings(contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers) -> Settings:
    """The `weights` and the record of `tuning` after tuning a model's first pass on `dev`."""
    decoder = open_decoder(contents, vocabularies_of(contents))
    fixed, limits = contents.settings.fixed_weights, contents.settings.tuning_limits
    if isinstance(dev.sources[0], Request):
        decoder = reader_for(contents, decoder, decoder)
    else:
        fixed = [*fixed, "input"]  # Categories score their edges with it, but only lattices can set it.
    weights, score = tune(
        decoder, dev, workers, optimizer=recipe.optimizer, metric=recipe.metric, seed=recipe.seed, fixed=fixed, **limits
    )
    _log.info("tuned on %d pairs: %s %.2f (on tokens)", len(dev.sources), recipe.metric.upper(), score)
    tuning = {"pairs": len(dev.sources), "optimizer": recipe.optimizer, "metric": recipe.metric, "score": score}
    return Settings(weights=weights, tuning=tuning)


def with_weights(contents: Contents, weights: dict[str, float]) -> Contents:
    """A copy with other weights. A transducer has some of them in its arcs, so it is made again."""
    changed = contents.but(weights=weights)
    if weights != contents.settings.weights and transducer_of(contents):
        put_transducer(changed)
    return changed


def with_tuning(contents: Contents, tuned: Settings) -> Contents:
    return with_weights(contents, tuned.weights).but(tuning=tuned.tuning)
