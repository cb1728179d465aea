"""Building a model's second pass, and tuning it step by step."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.lattice_input import reader_for
from ...decoding.requests import Request, Search, Source, check_choice
from ...decoding.rescoring import consensus
from ...decoding.rescoring.histories import ORDER
from ...decoding.rescoring.own import PYTHON, Function, name_of
from ...decoding.rescoring.second_pass import SecondPass, open_chain
from ...decoding.rescoring.space import Space
from ...decoding.results import Decoder, Graph, Hypothesis
from ...errors import InputError
from ...modelfile import Contents
from ...vocabulary import RESERVED, Vocabulary
from ..alignment.model1 import train_model1
from ..bitext import Bitext
from ..corpus.language_models import Text, encode_text
from ..inference.count_trie import count_ngrams
from ..inference.estimation import infer
from ..job import LARGE_TEXT, Job
from ..runtime.workers import Workers
from ..settings import DEFAULT_RESCORERS, RESCORERS, Recipe
from .loop import DevSet, tune
from .objectives import KINDS, corpus_quality, statistics

_log = logging.getLogger("giati")
SCALES = [0.25, 0.5, 1.0, 2.0, 4.0]
# The first pass's weights that get new values in the second. Tuning more of them fits the dev set and nothing else.
_RETUNED = ("words", "lm", "text_lm", "arpa_lm")
# The word bonus that keeps the length when a language model's weight grows by 1.
_BONUS = 2.0
# Each dev pair keeps a lattice of about 1 MB in memory.
_MOST_PAIRS = 2000
_DECISIVE = -100.0
_READ_TEXT = ("stupid-backoff", "kneser-ney", "phrase-bigram")


class Plan(NamedTuple):
    """The steps of a second pass, the user's functions among them, and the monolingual text."""

    chain: list[str]
    functions: dict[str, Function]
    text: Text | None


def plan(recipe: Recipe, rescorers: Sequence[str | Function] | None, text: Text | None) -> Plan | None:
    """What `train` was asked for, checked; None for no second pass."""
    if rescorers is None and text is None:
        return None
    if recipe.builder == "g2p":
        raise InputError("The g2p recipe rescores with its own networks. Leave out --rescore-text and --rescorers.")
    steps = DEFAULT_RESCORERS if rescorers is None else rescorers
    if not isinstance(steps, list | tuple) or not steps:
        raise InputError(f"rescorers takes a list of functions and of names from: {', '.join(RESCORERS)}.")
    for step in steps:
        if not callable(step):
            check_choice("rescorer", step, RESCORERS)
    chain = [PYTHON + name_of(step) if callable(step) else step for step in steps]
    if len(set(chain)) < len(chain):
        raise InputError(f"The rescorers {', '.join(chain)} repeat a name. Give each once, under a name of its own.")
    if text is not None and not set(chain) & set(_READ_TEXT):
        raise InputError(f"No rescorer reads --rescore-text. Add one of: {', '.join(_READ_TEXT)}.")
    return Plan(chain, {name_of(step): step for step in steps if callable(step)}, text)


def _without_leaks(words: Vocabulary, text: Ragged, references: Ragged, targets: Ragged) -> tuple[Vocabulary, Ragged]:
    """The text without the tuning references, nor the words that only they have.

    A reference that the first pass has also learnt is a sentence that recurs, and stays.
    """
    leaked = np.isin(text.hashes(), np.setdiff1d(references.hashes(), targets.hashes()))
    if leaked.all():
        raise InputError("Every line of --rescore-text is a reference of the dev set. Give other text.")
    if leaked.any():
        _log.info("left %d lines out of the rescoring text, because tuning has them as references", leaked.sum())
        text = text.take(np.flatnonzero(~leaked))
    kept = np.bincount(text.values, minlength=len(words)) > 0
    kept[:RESERVED] = True
    return Vocabulary(words.spell(np.flatnonzero(kept)[RESERVED:])), text.mapped(np.cumsum(kept) - 1)


class Builder:
    """Reads the monolingual text at once, so that a bad file is found before the long stages."""

    def __init__(self, job: Job, wanted: Plan, encoding: str | None) -> None:
        self._job, self._plan, self._words = job, wanted, Vocabulary()
        self._text = None if wanted.text is None else encode_text(wanted.text, job.tokenizers[1], self._words, encoding)

    def _put_text_models(self, parts: Contents, bitext: Bitext, dev: DevSet) -> None:
        """Without a text they read the corpus's targets. "lines" has the hashes of lines new to the first pass."""
        job, chain = self._job, self._plan.chain

        def targets(words: Vocabulary) -> Ragged:
            return bitext.target.mapped(words.encode([job.vocabularies[1].words]).values)

        words, text = (job.vocabularies[1], bitext.target) if self._text is None else (self._words, self._text)
        words, text = _without_leaks(words, text, words.encode(dev.references), targets(words))
        parts.put("rescoring/words", words.to_array())
        parts.put("rescoring/lines", np.setdiff1d(text.hashes(), targets(words).hashes()))
        if "stupid-backoff" in chain or "phrase-bigram" in chain:
            parts.put("rescoring/counts", count_ngrams(text, len(words)))
        if "kneser-ney" in chain:
            prune = (0, 0, 1) if len(text.values) > LARGE_TEXT else ()
            parts.put("rescoring/automaton", infer(text, len(words), ORDER, job.workers, "kneser-ney", prune, 0.0))

    def estimate(self, bitext: Bitext, dev: DevSet) -> Contents:
        """The arrays and settings that the second pass adds to a model of `bitext` that will be tuned on `dev`."""
        parts = Contents({"rescoring": {"chain": self._plan.chain, "weights": {}, "scale": 1.0}})
        if set(self._plan.chain) & set(_READ_TEXT):
            self._put_text_models(parts, bitext, dev)
        if "model1" in self._plan.chain:
            parts.put("rescoring/model1", train_model1(bitext))
        return parts

    def build(self, contents: Contents, bitext: Bitext, dev: DevSet) -> Contents:
        """As `estimate`, and tuned for the first pass in `contents`."""
        parts, job = self.estimate(bitext, dev), self._job
        parts.settings["rescoring"] = tuned(attach(contents, parts), dev, job.recipe, job.workers, self._plan.functions)
        return parts


def attach(contents: Contents, parts: Contents) -> Contents:
    return Contents(contents.settings | parts.settings, contents.arrays | parts.arrays)


class Remembering:
    """A `Decoder` for the first `steps` of a second pass. It searches each sentence once, and keeps its lattice."""

    def __init__(self, second: SecondPass) -> None:
        self.second, self._spaces = second, dict[Any, tuple[int, Space]]()
        self.advance(0)

    def advance(self, steps: int) -> None:
        self.steps = steps
        count = len(self.second.first.names) + sum(len(rescorer.weights) for rescorer in self.second.chain[:steps])
        self.names, self.weights = self.second.names[:count], self.second.weights[:count].copy()

    def space(self, source: Source, search: Search) -> Space:
        if (key := repr(source)) in self._spaces:
            done, space = self._spaces[key]
        else:
            done, space = 0, self.second.first_space(source, search)
            features = space.graph.features.astype(np.float32)
            space = space._replace(graph=space.graph._replace(words=[], features=features, step=_no_step))
        space = self.second.rescore(space, self.second.chain[done : self.steps])
        self._spaces[key] = self.steps, space
        return space

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        return [self.space(source, search).hypotheses(self.weights, nbest) for source in sources]

    def graph(self, source: Source, search: Search) -> Graph:
        return self.second.first.graph(source, search)


def _no_step(arc: int) -> Any:
    raise LookupError("The lattices kept for tuning have no steps.")


def _tune_scale(kept: Remembering, dev: DevSet, metric: str, workers: Workers) -> tuple[float, float, float]:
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
    dev = DevSet(*(side[:: len(side) // (_MOST_PAIRS + 1) + 1] for side in dev))  # type: ignore[arg-type]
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
    changes = {"lm": -taken, "words": _BONUS * (added - taken)}
    second.weights = np.array([weight + changes.get(name, 0) for name, weight in weights.items()])


def _tune_chain(
    second: SecondPass, contents: Contents, dev: DevSet, recipe: Recipe, workers: Workers
) -> dict[str, Any]:
    """The weights so far are tuned before each step that takes a list. Returns the score, and the scale if any."""
    kept, lattices, found = Remembering(second), isinstance(dev.sources[0], Request), dict[str, Any]()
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
            found["score"] = tune(decoder, dev, workers, fixed=fixed, **options)[1]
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
) -> dict[str, Any]:
    """The setting "rescoring" after tuning, with the weights that are not the first pass's."""
    vocabularies, tokenizers = vocabularies_of(contents), tokenizers_of(contents)
    chain, settings = open_chain(contents, vocabularies, tokenizers, functions), dict(contents.settings["rescoring"])
    second = SecondPass(first or open_decoder(contents, vocabularies), chain, contents.settings)
    if len(second.names) < len(second.first.names) + sum(len(rescorer.weights) for rescorer in chain):
        raise InputError("A rescorer has the name of one of the model's features. Give the function another name.")
    if not settings["weights"]:
        _balance(second)
    if (dev := _unseen(contents, dev)).sources:
        settings |= _tune_chain(second, contents, dev, recipe, workers)
    pairs = zip(second.names, second.weights.tolist(), strict=True)
    return settings | {"weights": {name: w for name, w in pairs if contents.settings["weights"].get(name) != w}}
