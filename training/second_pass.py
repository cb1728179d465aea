"""Planning, estimating and tuning a model's second pass.

The *first pass* is the search. A *second pass* ranks its best translations again with models that are too costly to
search with. It is a *chain* of *rescorers*, which run in order: built-in ones, the user's functions, and for a
neural recipe the networks.
"""

import dataclasses
import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Ragged
from ..decoding.order.parser import orderer_of
from ..decoding.rescoring.functions import RescoringFunction, name_of
from ..decoding.rescoring.histories import ORDER
from ..decoding.rescoring.second_pass import NEURAL
from ..errors import InputError, check_choice
from ..modelfile import Contents
from ..settings import FUNCTION_PREFIX, RescoringSettings, Settings
from ..system.wording import counted
from ..vocabulary import RESERVED, Vocabulary
from .alignment.model1 import train_model1
from .bitext import Bitext
from .corpus.dev_sets import DevSet
from .corpus.language_models import Text, encode_text, lines_of
from .inference.count_trie import count_ngrams
from .inference.estimation import infer
from .job import TrainingJob
from .networks.symbol.ensemble import require_library, train_networks
from .networks.symbol.weighing import has_improved, weigh_g2p_networks
from .recipes.g2p_spelling import words_of_text
from .runtime.checkpoints import Checkpoints
from .settings import DEFAULT_RESCORERS, RESCORERS, Recipe
from .sizes import LARGE_TEXT, LARGE_TEXT_THRESHOLDS
from .tuning.second_pass import tune_second_pass

_log = logging.getLogger("giati")
# The rescorers that are estimated from target-language text.
_TEXT_RESCORERS = ("stupid-backoff", "kneser-ney", "phrase-bigram")
# The settings of a model that its second pass may replace.
_REPLACEABLE_SETTINGS = ("rescoring", "weights", "recipe")


class SecondPassPlan(NamedTuple):
    """The second pass that the user asked for."""

    chain: list[str]  # The rescorers' names, in order. That of a function starts with `FUNCTION_PREFIX`.
    functions: dict[str, RescoringFunction]  # The user's functions among them, by name.
    text: Text | None  # Target-language text to estimate them from, in place of the corpus's targets.


def plan_second_pass(
    recipe: Recipe, rescorers: Sequence[str | RescoringFunction] | None, text: Text | None
) -> SecondPassPlan | None:
    """Check the options of `train` that ask for a second pass, and return its plan, or None if there is to be none."""
    if recipe.system.neural:
        require_library(recipe)
    if rescorers is None and text is None:
        return SecondPassPlan(chain=[], functions={}, text=None) if recipe.system.neural else None
    recipe.require("rescorers", "--rescore-text or --rescorers")
    if rescorers is None:
        rescorers = DEFAULT_RESCORERS
    chain = _name_rescorers(rescorers)
    if text is not None and not _reads_text(chain):
        raise InputError(f"No rescorer reads --rescore-text. Add one of: {', '.join(_TEXT_RESCORERS)}.")
    functions = {name_of(rescorer): rescorer for rescorer in rescorers if callable(rescorer)}
    return SecondPassPlan(chain, functions, text)


def _name_rescorers(rescorers: Sequence[str | RescoringFunction]) -> list[str]:
    """Check that the rescorers are a list of known names and of functions, and return the name of each."""
    if not isinstance(rescorers, list | tuple) or not rescorers:
        raise InputError(f"rescorers takes a list of functions and of names from: {', '.join(RESCORERS)}.")
    for rescorer in rescorers:
        if not callable(rescorer):
            check_choice("rescorer", rescorer, RESCORERS)
    chain = [FUNCTION_PREFIX + name_of(rescorer) if callable(rescorer) else rescorer for rescorer in rescorers]
    if len(set(chain)) < len(chain):
        raise InputError(f"The rescorers {', '.join(chain)} repeat a name. Give each once, under a name of its own.")
    return chain


def _reads_text(chain: Sequence[str]) -> bool:
    return any(name in _TEXT_RESCORERS for name in chain)


class SecondPassBuilder:
    """Makes the *parts* of a second pass: the arrays and settings that `with_second_pass` adds to a model.

    It reads the monolingual text as soon as it is made, so that a bad file is found before the long stages.
    """

    def __init__(self, job: TrainingJob, plan: SecondPassPlan, encoding: str | None) -> None:
        self._job = job
        self._plan = plan
        self._text_words = Vocabulary()
        self._text: Ragged | None = None
        if plan.text is not None:
            text = words_of_text(job, lines_of(plan.text, encoding)) if job.recipe.system.letters else plan.text
            self._text = encode_text(text, job.tokenizers[1], self._text_words, encoding)

    def build(
        self, contents: Contents, bitext: Bitext, dev: DevSet, checkpoints: Checkpoints | None = None
    ) -> Contents:
        """Return the parts for the model `contents`, estimated from `bitext` and tuned on `dev`.

        A neural recipe gets its networks too, unless they cannot be trained or do not help.
        """
        recipe = self._job.recipe
        tuning_pairs = dev if recipe.tune else DevSet([], [])
        parts = Contents()
        if self._plan.chain:
            parts = self._tune(contents, self.estimate(bitext, tuning_pairs), self._plan.chain, tuning_pairs)
        if not recipe.system.neural or self._job.has_tags:  # With tags, the first pass has all the networks.
            return parts

        if recipe.tune and not dev.sources and not recipe.system.letters:
            return self._without_networks(
                contents, parts, "there are no dev pairs with which to tune the networks' weight"
            )
        job = dataclasses.replace(self._job, orderer=orderer_of(contents))
        networks = train_networks(job, bitext, dev, checkpoints or Checkpoints(None))
        if not networks.arrays:
            return self._without_networks(contents, parts, "every pair is too long for the networks")
        neural_parts = self._with_networks(contents, parts, networks, tuning_pairs)
        return neural_parts or self._without_networks(contents, parts, "the networks do not help on the dev set")

    def estimate(self, bitext: Bitext, dev: DevSet) -> Contents:
        """Return the untuned parts for a model of `bitext`. The references of `dev` are kept out of them."""
        parts = Contents(Settings(rescoring=RescoringSettings(chain=self._plan.chain, scale=1.0)))
        if _reads_text(self._plan.chain):
            self._put_text_models(parts, bitext, dev)
        if "model1" in self._plan.chain:
            parts.put("rescoring/model1", train_model1(bitext))
        return parts

    def _put_text_models(self, parts: Contents, bitext: Bitext, dev: DevSet) -> None:
        """Estimate the n-gram models of the chain from the monolingual text, or else from the corpus's targets."""
        target_words = self._job.vocabularies[1]
        chain = self._plan.chain

        def targets_in(words: Vocabulary) -> Ragged:
            """Return the corpus's targets with the ids of another vocabulary."""
            return bitext.target.mapped(words.encode([target_words.words]).values)

        if self._text is None:
            words = target_words
            text = bitext.target
        else:
            words = self._text_words
            text = self._text
        words, text = _without_references(words, text, words.encode(dev.references), targets_in(words))
        parts.put("rescoring/words", words.to_array())
        # The hashes of the lines that only the second pass has seen, so that later tuning can leave such pairs out.
        parts.put("rescoring/lines", np.setdiff1d(text.hashes(), targets_in(words).hashes()))
        if "stupid-backoff" in chain or "phrase-bigram" in chain:
            parts.put("rescoring/counts", count_ngrams(text, len(words)))
        if "kneser-ney" in chain:
            thresholds = LARGE_TEXT_THRESHOLDS if len(text.values) > LARGE_TEXT else ()
            automaton = infer(text, len(words), ORDER, self._job.workers, "kneser-ney", thresholds)
            parts.put("rescoring/automaton", automaton)

    def _tune(self, contents: Contents, parts: Contents, chain: list[str], dev: DevSet) -> Contents:
        """Return the parts with the rescorers of `chain` weighted to do best on `dev`."""
        parts = parts.but(rescoring=RescoringSettings(chain=chain, scale=1.0))
        model = with_second_pass(contents, parts)
        return parts.but(
            rescoring=tune_second_pass(model, dev, self._job.recipe, self._job.workers, self._plan.functions)
        )

    def _with_networks(self, contents: Contents, parts: Contents, networks: Contents, dev: DevSet) -> Contents | None:
        """Return the parts with the networks added and tuned, or None if that does no better on `dev`.

        If either model was not tuned, there are no scores to compare, and the networks stay.
        """
        if self._job.recipe.system.letters:
            weighted = weigh_g2p_networks(self._job, contents, networks, dev)
            return None if weighted is None else with_second_pass(weighted, parts)
        chain = _with_neural_rescorer(self._plan.chain)
        neural_parts = self._tune(contents, Contents(arrays=parts.arrays | networks.arrays), chain, dev)
        score_before = _tuned_score(with_second_pass(contents, parts).settings)
        score_after = _tuned_score(with_second_pass(contents, neural_parts).settings)
        if score_before is None or score_after is None or has_improved(contents.settings, score_before, score_after):
            return neural_parts
        return None

    def _without_networks(self, contents: Contents, parts: Contents, reason: str) -> Contents:
        """Warn that the networks are left out, and return parts that rename the recipe to the one without them."""
        base_recipe = self._job.recipe.system.neural
        _log.warning("%s, so the model is that of --recipe %s", reason, base_recipe)
        return parts.but(recipe=contents.settings.recipe | {"name": base_recipe, "time_budget": None})


def with_second_pass(contents: Contents, parts: Contents) -> Contents:
    """Return the model with the arrays of a second pass's `parts`, and with the settings that those replace."""
    replaced = {name: getattr(parts.settings, name) for name in _REPLACEABLE_SETTINGS}
    settings = contents.settings.but(**{name: value for name, value in replaced.items() if value})
    return Contents(settings, contents.arrays | parts.arrays)


def _without_references(
    words: Vocabulary, text: Ragged, references: Ragged, targets: Ragged
) -> tuple[Vocabulary, Ragged]:
    """Take the tuning references out of a text, and return it with a vocabulary of just the words that remain.

    A model that had seen the references would get too high a weight. But one that is also among the corpus's
    `targets` is a sentence that really recurs, so it stays.
    """
    is_reference = np.isin(text.hashes(), np.setdiff1d(references.hashes(), targets.hashes()))
    if is_reference.all():
        raise InputError("Every line of --rescore-text is a reference of the dev set. Give other text.")
    if is_reference.any():
        _log.info(
            "left %s out of the rescoring text, for being among the dev set's references",
            counted(int(is_reference.sum()), "line"),
        )
        text = text.take(np.flatnonzero(~is_reference))
    is_used = np.bincount(text.values, minlength=len(words)) > 0
    # The ids of a sentence's start, of its end and of the unknown word must keep their numbers.
    is_used[:RESERVED] = True
    used_words = Vocabulary(words.spell(np.flatnonzero(is_used)[RESERVED:]))
    # A used word's new id is the number of used ids before it.
    new_ids = np.cumsum(is_used) - 1
    return used_words, text.mapped(new_ids)


def _with_neural_rescorer(chain: Sequence[str]) -> list[str]:
    """Return the chain with the networks put after the text models that it starts with."""
    place = 0
    while place < len(chain) and chain[place] in _TEXT_RESCORERS:
        place += 1
    return [*chain[:place], NEURAL, *chain[place:]]


def _tuned_score(settings: Settings) -> float | None:
    """Return the dev set score that the model's last pass reached in tuning, or None if it was not tuned."""
    if settings.rescoring:
        return settings.rescoring.score
    return (settings.tuning or {}).get("score")
