"""Tuning the weights of a second pass (see `decoding/rescoring`), one stretch of its chain at a time.

The second pass is a *chain* of rescorers, each of which adds features to the lattice that the search, or first pass,
has made. Some rescorers keep only the best translations by the features before them. So the weights so far are tuned
before each such step, and all of them at the end.
"""

import dataclasses
import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.lattice_input import lattice_decoder_for
from ...decoding.requests import Request, Search, Source
from ...decoding.rescoring import consensus
from ...decoding.rescoring.functions import RescoringFunction
from ...decoding.rescoring.second_pass import SecondPass, open_chain
from ...decoding.results import Decoder
from ...errors import InputError
from ...modelfile import Contents
from ...settings import RescoringSettings
from ...system.wording import counted
from ...vocabulary import Vocabulary
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from ..settings import Recipe
from .lattice_cache import LatticeCache
from .loop import tune
from .objectives import KINDS, corpus_quality, in_points, statistics
from .weights import metric_of, metric_title

_log = logging.getLogger("giati")

# The first pass's weights that get new values in the second. Tuning more of them fits the dev set and nothing else.
_RETUNED = ("words", "lm", "text_lm", "arpa_lm")
# Each round of tuning runs the symbol network again, so there are few rounds, with short lists.
_NEURAL_ROUNDS = 2
_NEURAL_NBEST = 8
# The largest share of the first pass's language model weight that new language models take over at the start.
_MAX_SHARE_OF_LM = 0.8
# The word bonus that keeps the length the same when a language model's weight grows by 1.
_BONUS_FOR_LM = 2.0
# The same for the symbol network's weight.
_BONUS_FOR_NEURAL = 0.5
# The most dev pairs that are tuned on. Each keeps a lattice of about 1 MB in memory.
_MAX_PAIRS = 2000
# The scales of the posterior that are tried for minimum risk decoding.
_RISK_SCALES = [0.25, 0.5, 1.0, 2.0, 4.0]
# A weight of the risk at which it alone decides.
_DECISIVE_RISK_WEIGHT = -100.0


class _RiskSetting(NamedTuple):
    """The scale and the weight for minimum risk decoding, and the dev set's score under them, in points."""

    scale: float
    weight: float
    score: float


def _tune_risk(cache: LatticeCache, dev: DevSet, metric: str, workers: Workers) -> _RiskSetting:
    """Find the scale at which minimum risk decoding does best. Its weight is 0 if it helps at no scale."""

    def statistics_of_choices(source: Source, reference: Sequence[str]) -> np.ndarray:
        """Return the statistics of the translation with the best score, and then of the one chosen at each scale."""
        lattice = cache.lattice(source, Search())
        nbest = lattice.nbest(cache.weights, consensus.LIST_SIZE)
        scores_by_scale = nbest.scores + _DECISIVE_RISK_WEIGHT * consensus.risks(nbest, _RISK_SCALES)
        chosen_rows = [0, *np.argmax(scores_by_scale, axis=1)]
        translations = [lattice.words.spell(nbest.sentences.row(row)) for row in chosen_rows]
        return statistics(metric, translations, [reference], np.zeros(len(translations), int))

    kind = KINDS[metric]
    by_sentence = list(workers.local_map(statistics_of_choices, dev.sources, dev.references))
    plain_quality, *scale_qualities = (corpus_quality(kind, totals) for totals in np.sum(by_sentence, axis=0))
    best = int(np.argmax(scale_qualities))
    if scale_qualities[best] > plain_quality:
        return _RiskSetting(_RISK_SCALES[best], _DECISIVE_RISK_WEIGHT, in_points(kind, scale_qualities[best]))
    _log.info("the rescorer mbr (minimum Bayes risk) does not help on the dev set, so its weight is 0")
    return _RiskSetting(_RISK_SCALES[-1], 0.0, in_points(kind, plain_quality))


def _usable_dev_pairs(contents: Contents, dev: DevSet) -> DevSet:
    """Return the dev pairs to tune on: of a large set a sample, and none whose reference is in the monolingual text.

    The language models have seen those references, and would be trusted far too much.
    """
    every = len(dev.sources) // (_MAX_PAIRS + 1) + 1
    dev = DevSet(dev.sources[::every], dev.references[::every])
    if not contents.has("rescoring/lines") or not dev.sources:
        return dev
    text_words = Vocabulary.from_array(contents.arrays["rescoring/words"])
    is_in_text = np.isin(text_words.encode(dev.references).hashes(), contents.arrays["rescoring/lines"])
    rows = np.flatnonzero(~is_in_text).tolist()
    dropped_count = len(dev.sources) - len(rows)
    if dropped_count:
        _log.warning(
            "the second pass is tuned without %s, since its language models have seen the target side",
            counted(dropped_count, "dev pair"),
        )
    return DevSet([dev.sources[row] for row in rows], [dev.references[row] for row in rows])


def _set_starting_weights(second_pass: SecondPass) -> None:
    """Make room for the rescorers of an untuned second pass, so that its translations keep their length.

    New language models take over weight from the first pass's. A word bonus makes up for what they add beyond that.
    """
    weights = dict(zip(second_pass.names, second_pass.weights.tolist(), strict=True))
    new_lm_weight = weights.get("stupid_backoff", 0) + weights.get("kneser_ney", 0)
    taken_over = min(new_lm_weight, _MAX_SHARE_OF_LM * max(weights.get("lm", 0), 0))
    word_bonus = _BONUS_FOR_LM * (new_lm_weight - taken_over) + _BONUS_FOR_NEURAL * weights.get("neural", 0)
    changes = {"lm": -taken_over, "words": word_bonus}
    second_pass.weights = np.array([weight + changes.get(name, 0) for name, weight in weights.items()])


def _tune_chain(
    second_pass: SecondPass, contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers
) -> dict[str, Any]:
    """Tune the weights of a second pass in place. Return the settings "score" and, with minimum risk, "scale"."""
    cache = LatticeCache(second_pass)
    has_lattice_input = isinstance(dev.sources[0], Request)
    decoder: Any = lattice_decoder_for(contents, second_pass.first, cache) if has_lattice_input else cache
    # The weight of the risk is set by `_tune_risk`, not by the optimiser.
    fixed = {*second_pass.first.names, "risk"} - set(_RETUNED)
    if has_lattice_input:
        fixed.discard("input")  # The weight of the scores that the input lattices bring.

    settings: dict[str, Any] = {}
    chain = second_pass.chain
    for index, rescorer in enumerate(chain):
        is_last = index == len(chain) - 1
        if isinstance(rescorer, consensus.MinimumRisk):
            cache.use_steps(index)
            text_dev = DevSet(decoder.sentences(dev.sources), dev.references) if has_lattice_input else dev
            risk = _tune_risk(cache, text_dev, recipe.metric, workers)
            rescorer.scale = risk.scale
            second_pass.weights[len(cache.names)] = risk.weight  # The risk is the next feature.
            settings["score"] = risk.score
            settings["scale"] = risk.scale
        elif is_last or chain[index + 1].keeps_only_best:
            cache.use_steps(index + 1)
            outcome = tune(
                decoder,
                dev,
                workers,
                optimizer=recipe.optimizer,
                metric=recipe.metric,
                seed=recipe.seed,
                fixed=fixed,
                rounds=_NEURAL_ROUNDS if cache.ends_in_network else None,
                nbest=_NEURAL_NBEST if cache.ends_in_network else None,
            )
            second_pass.weights[: len(cache.names)] = cache.weights
            settings["score"] = outcome.score
    _log.info("tuned the second pass: %s %.2f (on tokens)", metric_title(recipe.metric), settings["score"])
    return settings


def tune_second_pass(
    contents: Contents,
    dev: DevSet,
    recipe: Recipe,
    workers: Workers,
    functions: Mapping[str, RescoringFunction],
    first: Decoder | None = None,
) -> RescoringSettings:
    """Tune a model's second pass on `dev`, and return its new settings.

    They hold only the weights that differ from the first pass's. `functions` are the user's own rescorers, by name,
    and `first` is the decoder of the first pass, if the caller has one open. Without usable dev pairs, the weights are
    the starting ones.
    """
    vocabularies = vocabularies_of(contents)
    chain = open_chain(contents, vocabularies, tokenizers_of(contents), functions)
    second_pass = SecondPass(first or open_decoder(contents, vocabularies), chain, contents.settings)
    feature_count = len(second_pass.first.names) + sum(len(rescorer.weights) for rescorer in chain)
    if len(second_pass.names) < feature_count:  # Features that have the same name are listed once.
        raise InputError("A rescorer has the name of one of the model's features. Give the function another name.")

    settings = contents.settings.rescoring or RescoringSettings()
    if not settings.weights:
        _set_starting_weights(second_pass)
    dev = _usable_dev_pairs(contents, dev)
    if dev.sources:
        recipe = dataclasses.replace(recipe, metric=metric_of(recipe, contents.settings))
        settings = settings.but(**_tune_chain(second_pass, contents, dev, recipe, workers))

    first_weights = contents.settings.weights
    second_weights = zip(second_pass.names, second_pass.weights.tolist(), strict=True)
    return settings.but(weights={name: weight for name, weight in second_weights if first_weights.get(name) != weight})
