"""Giving an estimated model other weights: tuned ones, or the user's."""

import logging
from typing import Any

from ...decoding.decoders import open_decoder, vocabularies_of
from ...decoding.lattice_input import reader_for
from ...decoding.requests import Request
from ...modelfile import Contents
from ..runtime.workers import Workers
from ..settings import Recipe
from .loop import DevSet, tune

_log = logging.getLogger("giati")


def tuned_settings(contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers) -> dict[str, Any]:
    """The model's settings "weights" and "tuning" after tuning its first pass on `dev`."""
    decoder = open_decoder(contents, vocabularies_of(contents))
    fixed, limits = contents.settings.get("fixed_weights", ()), contents.settings.get("tuning_limits", {})
    if isinstance(dev.sources[0], Request):
        decoder = reader_for(contents, decoder, decoder)
    else:
        fixed = [*fixed, "input"]  # Categories score their edges with it, but only lattices can set it.
    weights, score = tune(
        decoder, dev, workers, optimizer=recipe.optimizer, metric=recipe.metric, seed=recipe.seed, fixed=fixed, **limits
    )
    _log.info("tuned on %d pairs: %s %.2f (on tokens)", len(dev.sources), recipe.metric.upper(), score)
    return {
        "weights": weights,
        "tuning": {"pairs": len(dev.sources), "optimizer": recipe.optimizer, "metric": recipe.metric, "score": score},
    }


def with_settings(contents: Contents, settings: dict[str, Any]) -> Contents:
    """A copy with other weights, and with whatever was prepared for the old ones made again."""
    contents = contents.copy()
    contents.settings |= settings
    if contents.has("index"):
        from ..recipes.plain import put_index

        put_index(contents)
    return contents
