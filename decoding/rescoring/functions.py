"""A user's own Python function as a rescorer.

A model file holds no code, so it keeps only the function's name. The user gives the function again on loading it.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...errors import InputError
from ...text.tokenization import Tokenizer
from .lattice import RescoringLattice

# Takes a source sentence and its translations as text, and gives a score for each translation.
RescoringFunction = Callable[[str, list[str]], Sequence[float]]
# How many of the best translations the function is given.
_LIST_SIZE = 100


def name_of(function: RescoringFunction) -> str:
    """Return the name under which a model knows a function and its feature. A callable object goes by its class."""
    return getattr(function, "__name__", type(function).__name__)


def functions_by_name(functions: Sequence[RescoringFunction]) -> dict[str, RescoringFunction]:
    """Check the `rescorers` argument of the API, and return its functions by their names."""
    if not isinstance(functions, list | tuple) or not all(map(callable, functions)):
        raise InputError("rescorers takes a list of the functions that the model was trained with.")
    return {name_of(function): function for function in functions}


class FunctionRescorer:
    """The rescorer that adds the score of a user's function. `function` is None if the user has not given it."""

    keeps_only_best = True  # It drops all but the best translations, so the weights before it must be tuned first.

    def __init__(self, name: str, function: RescoringFunction | None, tokenizers: Sequence[Tokenizer]) -> None:
        self.weights = {name: 0.0}
        self._name = name
        self._function = function
        self._source_tokenizer, self._target_tokenizer = tokenizers

    def require_function(self) -> RescoringFunction:
        """Return the function, or raise an `InputError` that says how to give it."""
        if self._function is None:
            raise InputError(
                f"The model rescores with the Python function {self._name}, which a file cannot hold. Give it with "
                f"giati.load(path, rescorers=[{self._name}]), or skip the second pass: --no-rescore, or rescore=False."
            )
        return self._function

    def _checked_scores(self, answer: Sequence[float], count: int) -> np.ndarray:
        """Return the function's answer as an array, or raise an `InputError` if it is not `count` finite numbers."""
        try:
            scores = np.array(list(answer), float)
        except (TypeError, ValueError):
            scores = None
        if scores is None or scores.shape != (count,) or not np.isfinite(scores).all():
            raise InputError(f"The rescorer {self._name} must return one finite number for each translation.")
        return scores

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        nbest = lattice.nbest(weights, _LIST_SIZE)
        source = self._source_tokenizer.join(lattice.source)
        texts = [self._target_tokenizer.join(lattice.words.spell(ids), source) for ids in nbest.sentences.lists()]
        function = self.require_function()
        answer = function(source, texts)
        return nbest.with_features(self._checked_scores(answer, len(nbest.scores)))
