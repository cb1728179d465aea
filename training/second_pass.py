"""Estimating the models of a second pass."""

import dataclasses
import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Ragged
from ..decoding.order.parser import orderer_of
from ..decoding.rescoring.histories import ORDER
from ..decoding.rescoring.own import Function, name_of
from ..decoding.rescoring.second_pass import NEURAL
from ..errors import InputError, check_choice
from ..modelfile import Contents
from ..settings import PYTHON, RescoringSettings, Settings
from ..vocabulary import RESERVED, Vocabulary
from .alignment.model1 import train_model1
from .bitext import Bitext
from .corpus.dev_sets import DevSet
from .corpus.language_models import Text, encode_text
from .inference.count_trie import count_ngrams
from .inference.estimation import infer
from .job import Job
from .networks.symbol.ensemble import require_library, train_networks
from .networks.symbol.weighing import helps, weighed_for_letters
from .runtime.checkpoints import Checkpoints
from .settings import DEFAULT_RESCORERS, RESCORERS, Recipe
from .sizes import LARGE_TEXT
from .tuning.second_pass import tuned

_log = logging.getLogger("giati")
_READ_TEXT = ("stupid-backoff", "kneser-ney", "phrase-bigram")


class SecondPassPlan(NamedTuple):
    """The steps of a second pass, the user's functions among them, and the monolingual text."""

    chain: list[str]
    functions: dict[str, Function]
    text: Text | None


def plan(recipe: Recipe, rescorers: Sequence[str | Function] | None, text: Text | None) -> SecondPassPlan | None:
    """What `train` was asked for, checked; None for no second pass."""
    if recipe.system.neural:
        require_library(recipe)
    if rescorers is None and text is None:
        return SecondPassPlan([], {}, None) if recipe.system.neural else None
    recipe.require("rescorers", "--rescore-text or --rescorers")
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
    return SecondPassPlan(chain, {name_of(step): step for step in steps if callable(step)}, text)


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

    def __init__(self, job: Job, wanted: SecondPassPlan, encoding: str | None) -> None:
        self._job = job
        self._plan = wanted
        self._words = Vocabulary()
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
        parts = Contents(Settings(rescoring=RescoringSettings(chain=self._plan.chain, scale=1.0)))
        if set(self._plan.chain) & set(_READ_TEXT):
            self._put_text_models(parts, bitext, dev)
        if "model1" in self._plan.chain:
            parts.put("rescoring/model1", train_model1(bitext))
        return parts

    def _tuned(self, contents: Contents, parts: Contents, chain: list[str], dev: DevSet) -> Contents:
        job = self._job
        parts = parts.but(rescoring=RescoringSettings(chain=chain, scale=1.0))
        return parts.but(rescoring=tuned(attach(contents, parts), dev, job.recipe, job.workers, self._plan.functions))

    def _with_networks(self, contents: Contents, usual: Contents, networks: Contents, dev: DevSet) -> Contents | None:
        """The `usual` parts with the `networks`, if those do better on `dev`."""
        if self._job.recipe.system.letters:
            return weighed_for_letters(self._job, contents, networks, dev)
        chain = list(self._plan.chain)
        chain.insert(next((k for k, step in enumerate(chain) if step not in _READ_TEXT), len(chain)), NEURAL)
        parts = self._tuned(contents, Contents(arrays=usual.arrays | networks.arrays), chain, dev)
        before, after = (_score(attach(contents, own).settings) for own in (usual, parts))
        return parts if before is None or after is None or helps(contents.settings, before, after) else None

    def build(
        self, contents: Contents, bitext: Bitext, dev: DevSet, checkpoints: Checkpoints | None = None
    ) -> Contents:
        """As `estimate`, and tuned for the first pass in `contents`. A neural recipe gets its networks too."""
        recipe = self._job.recipe
        parts = Contents()
        tuning = dev if self._job.recipe.tune else DevSet([], [])
        if self._plan.chain:
            parts = self._tuned(contents, self.estimate(bitext, tuning), self._plan.chain, tuning)
        if not recipe.system.neural:
            return parts
        job = dataclasses.replace(self._job, orderer=orderer_of(contents))
        if recipe.tune and not dev.sources and not recipe.system.letters:
            reason = "there are no dev pairs to weigh the networks on"
        elif not (networks := train_networks(job, bitext, dev, checkpoints or Checkpoints(None))).arrays:
            reason = "every pair is too long for the networks"
        elif better := self._with_networks(contents, parts, networks, tuning):
            return better
        else:
            reason = "the networks do not help on the dev set"
        _log.warning("%s, so the model is that of --recipe %s", reason, recipe.system.neural)
        return parts.but(recipe=contents.settings.recipe | {"name": recipe.system.neural, "time_budget": None})


def _score(settings: Settings) -> float | None:
    """What the whole model reached when it was tuned."""
    return settings.rescoring.score if settings.rescoring else (settings.tuning or {}).get("score")


def attach(contents: Contents, parts: Contents) -> Contents:
    """The model with the parts' arrays, and with those of their settings that a second pass may set."""
    given = {name: getattr(parts.settings, name) for name in ("rescoring", "weights", "recipe")}
    settings = contents.settings.but(**{name: value for name, value in given.items() if value})
    return Contents(settings, contents.arrays | parts.arrays)
