"""Estimating the models of a second pass."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Ragged
from ..decoding.rescoring.histories import ORDER
from ..decoding.rescoring.own import Function, name_of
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
from .job import LARGE_TEXT, Job
from .settings import DEFAULT_RESCORERS, RESCORERS, Recipe
from .tuning.second_pass import tuned

_log = logging.getLogger("giati")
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
        parts = Contents(Settings(rescoring=RescoringSettings(chain=self._plan.chain, scale=1.0)))
        if set(self._plan.chain) & set(_READ_TEXT):
            self._put_text_models(parts, bitext, dev)
        if "model1" in self._plan.chain:
            parts.put("rescoring/model1", train_model1(bitext))
        return parts

    def build(self, contents: Contents, bitext: Bitext, dev: DevSet) -> Contents:
        """As `estimate`, and tuned for the first pass in `contents`."""
        parts, job = self.estimate(bitext, dev), self._job
        parts.settings.rescoring = tuned(attach(contents, parts), dev, job.recipe, job.workers, self._plan.functions)
        return parts


def attach(contents: Contents, parts: Contents) -> Contents:
    return Contents(contents.settings.but(rescoring=parts.settings.rescoring), contents.arrays | parts.arrays)
