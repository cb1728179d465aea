"""A user's Python function as a rescorer."""

from collections.abc import Callable, Sequence

import numpy as np

from ...errors import InputError
from ...text.tokenization import Tokenizer
from .space import RescoringLattice

# Takes a source sentence and its translations as text, and gives a score for each translation.
Function = Callable[[str, list[str]], Sequence[float]]
LIST = 100


def name_of(function: Function) -> str:
    return getattr(function, "__name__", type(function).__name__)


def by_name(functions: Sequence[Function]) -> dict[str, Function]:
    if not isinstance(functions, list | tuple) or not all(map(callable, functions)):
        raise InputError("rescorers takes a list of the functions that the model was trained with.")
    return {name_of(function): function for function in functions}


class OwnRescorer:
    """A model holds only the function's name, so `function` is None until it is given again."""

    lists = True

    def __init__(self, name: str, function: Function | None, tokenizers: Sequence[Tokenizer]) -> None:
        self.weights, self._name, self._function, self._tokenizers = {name: 0.0}, name, function, tokenizers

    def require(self) -> Function:
        if self._function is None:
            raise InputError(
                f"The model rescores with the Python function {self._name}, which a file cannot hold. Give it with "
                f"giati.load(path, rescorers=[{self._name}]), or skip the second pass: --no-rescore, or rescore=False."
            )
        return self._function

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        listed = space.listed(weights, LIST)
        source = self._tokenizers[0].join(space.source)
        texts = [self._tokenizers[1].join(space.words.spell(ids), source) for ids in listed.sentences.lists()]
        answer = self.require()(source, texts)
        try:
            values = np.array(list(answer), float)
        except (TypeError, ValueError):
            values = np.zeros(0)
        if values.shape != listed.scores.shape or not np.isfinite(values).all():
            raise InputError(f"The rescorer {self._name} must return one finite number for each translation.")
        return listed.adding(values)
