"""Tuning a second pass step by step."""

import dataclasses
import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.lattice_input import reader_for
from ...decoding.requests import Request, Search, Source
from ...decoding.rescoring import consensus
from ...decoding.rescoring.own import Function
from ...decoding.rescoring.second_pass import NEURAL, SecondPass, open_chain
from ...decoding.rescoring.space import RescoringLattice
from ...decoding.results import Decoder, Graph, Hypothesis
from ...errors import InputError
from ...modelfile import Contents
from ...settings import RescoringSettings
from ...vocabulary import Vocabulary
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from ..settings import Recipe
from .loop import tune
from .objectives import KINDS, corpus_quality, statistics
from .weights import metric_of

_log = logging.getLogger("giati")
SCALES = [0.25, 0.5, 1.0, 2.0, 4.0]
# The first pass's weights that get new values in the second. Tuning more of them fits the dev set and nothing else.
_RETUNED = ("words", "lm", "text_lm", "arpa_lm")
# Each round runs the symbol network again, so there are few, with short lists.
_NEURAL_LIMITS = {"rounds": 2, "nbest": 8}
# The word bonus that keeps the length when a language model's weight grows by 1, and when the symbol network's does.
_BONUS, _NEURAL_BONUS = 2.0, 0.5
# Each dev pair keeps a lattice of about 1 MB in memory.
_MAX_PAIRS = 2000
_DECISIVE = -100.0


class LatticeCache:
    """A `Decoder` for the first `steps` of a second pass. It searches each sentence once, and keeps its lattice.

    It keeps nothing while the last step is the symbol network, which `searches` by the weights being tuned.
    """

    def __init__(self, second: SecondPass) -> None:
        self.second = second
        self._spaces = dict[Any, tuple[int, RescoringLattice]]()
        self.advance(0)

    def advance(self, steps: int) -> None:
        self.steps, self.searches = steps, self.second.steps[:steps][-1:] == [NEURAL]
        if self.searches:
            self._spaces.clear()
        count = len(self.second.first.names) + sum(len(rescorer.weights) for rescorer in self.second.chain[:steps])
        self.names = self.second.names[:count]
        self.weights = self.second.weights[:count].copy()

    def space(self, source: Source, search: Search) -> RescoringLattice:
        if (key := repr(source)) in self._spaces:
            done, space = self._spaces[key]
        else:
            (space,) = self.second.first_spaces([source], search)
            done = self.steps
            space = self.second.rescore([space], self.second.chain[: self.steps])[0]
            features = space.graph.features.astype(np.float32)
            space = space._replace(graph=space.graph._replace(words=[], features=features, step=_no_step))
        (space,) = self.second.rescore([space], self.second.chain[done : self.steps])
        self._spaces[key] = self.steps, space
        return space

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        if self.searches:
            spaces = self.second.first_spaces(sources, search, nbest)
            spaces = self.second.rescore(spaces, self.second.chain[: self.steps], self.weights)
        else:
            spaces = [self.space(source, search) for source in sources]
        return [space.hypotheses(self.weights, nbest) for space in spaces]

    def graph(self, source: Source, search: Search) -> Graph:
        return self.second.first.graph(source, search)


def _no_step(arc: int) -> Any:
    raise LookupError("The lattices kept for tuning have no steps.")


def _tune_scale(kept: LatticeCache, dev: DevSet, metric: str, workers: Workers) -> tuple[float, float, float]:
    """The scale of minimum risk decoding that does best, its weight (0 if it does not help) and the score."""

    def outcomes(source: Source, reference: Sequence[str]) -> np.ndarray:
        space = kept.space(source, Search())
        listed = space.listed(kept.weights, consensus.LIST)
        chosen = [0, *np.argmax(listed.scores + _DECISIVE * consensus.risks(listed, SCALES), axis=1)]
        words = [space.words.spell(listed.sentences.row(row)) for row in chosen]
        return statistics(metric, words, [reference], np.zeros(len(words), int))

    qualities = [corpus_quality(KINDS[metric], row) for row in np.sum(list(workers.local_map(outcomes, *dev)), axis=0)]
    best = int(np.argmax(qualities))
    if not best:
        _log.info("minimum risk decoding does not help on the dev set, so its weight is 0")
    score = 100 * (1 - qualities[best] if metric in ("ter", "wer") else qualities[best])
    return SCALES[best - 1], _DECISIVE if best else 0.0, score


def _unseen(contents: Contents, dev: DevSet) -> DevSet:
    """The pairs whose references are not lines of the monolingual text; of a large dev set, a sample."""
    dev = DevSet(*(side[:: len(side) // (_MAX_PAIRS + 1) + 1] for side in dev))  # type: ignore[arg-type]
    if not contents.has("rescoring/lines") or not dev.sources:
        return dev
    words = Vocabulary.from_array(contents.arrays["rescoring/words"])
    rows = np.flatnonzero(~np.isin(words.encode(dev.references).hashes(), contents.arrays["rescoring/lines"])).tolist()
    if left := len(dev.sources) - len(rows):
        _log.warning("the second pass is not tuned on %d dev pairs whose targets are in its text", left)
    return DevSet([dev.sources[row] for row in rows], [dev.references[row] for row in rows])


def _balance(second: SecondPass) -> None:
    """Set starting weights: new language models take over from the first pass's, at the same length."""
    weights = dict(zip(second.names, second.weights.tolist(), strict=True))
    added = weights.get("stupid_backoff", 0) + weights.get("kneser_ney", 0)
    taken = min(added, 0.8 * max(weights.get("lm", 0), 0))
    changes = {"lm": -taken, "words": _BONUS * (added - taken) + _NEURAL_BONUS * weights.get("neural", 0)}
    second.weights = np.array([weight + changes.get(name, 0) for name, weight in weights.items()])


def _tune_chain(
    second: SecondPass, contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers
) -> dict[str, Any]:
    """The weights so far are tuned before each step that takes a list. Returns the score, and the scale if any."""
    kept = LatticeCache(second)
    lattices = isinstance(dev.sources[0], Request)
    found = dict[str, Any]()
    decoder: Any = reader_for(contents, second.first, kept) if lattices else kept
    fixed = {*second.first.names, "risk"} - {*_RETUNED, *["input"] * lattices}
    options: dict[str, Any] = {"optimizer": recipe.optimizer, "metric": recipe.metric, "seed": recipe.seed}
    for steps, rescorer in enumerate(second.chain, 1):
        if isinstance(rescorer, consensus.MinimumRisk):
            kept.advance(steps - 1)
            sentences = DevSet(decoder.sentences(dev.sources), dev.references) if lattices else dev
            rescorer.scale, weight, found["score"] = _tune_scale(kept, sentences, recipe.metric, workers)
            second.weights[len(kept.names)], found["scale"] = weight, rescorer.scale
        elif steps == len(second.chain) or second.chain[steps].lists:
            kept.advance(steps)
            limits: dict[str, Any] = _NEURAL_LIMITS if kept.searches else {}
            found["score"] = tune(decoder, dev, workers, fixed=fixed, **options, **limits).score
            second.weights[: len(kept.names)] = kept.weights
    _log.info("tuned the second pass: %s %.2f (on tokens)", recipe.metric.upper(), found["score"])
    return found


def tuned(
    contents: Contents,
    dev: DevSet,
    recipe: Recipe,
    workers: Workers,
    functions: Mapping[str, Function],
    first: Decoder | None = None,
) -> RescoringSettings:
    """The second pass's settings after tuning, with the weights that are not the first pass's."""
    vocabularies = vocabularies_of(contents)
    tokenizers = tokenizers_of(contents)
    chain = open_chain(contents, vocabularies, tokenizers, functions)
    settings = contents.settings.rescoring or RescoringSettings()
    second = SecondPass(first or open_decoder(contents, vocabularies), chain, contents.settings)
    if len(second.names) < len(second.first.names) + sum(len(rescorer.weights) for rescorer in chain):
        raise InputError("A rescorer has the name of one of the model's features. Give the function another name.")
    if not settings.weights:
        _balance(second)
    if (dev := _unseen(contents, dev)).sources:
        recipe = dataclasses.replace(recipe, metric=metric_of(recipe, contents.settings))
        settings = settings.but(**_tune_chain(second, contents, dev, recipe, workers))
    pairs = zip(second.names, second.weights.tolist(), strict=True)
    return settings.but(weights={name: w for name, w in pairs if contents.settings.weights.get(name) != w})
