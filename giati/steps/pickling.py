"""Making the state of a training fit to be pickled, for the results of `label` and `infer`, which hold it."""

import dataclasses
from typing import Any, NoReturn


class _UsedFunction:
    """Stands for a user's function that has done its work. A model records only its name."""

    def __init__(self, function: Any) -> None:
        self.__name__ = getattr(function, "__name__", type(function).__name__)

    def __call__(self, *arguments: Any) -> NoReturn:
        raise RuntimeError(f"The function {self.__name__} was not pickled, since its step was over.")


def picklable(job: Any) -> Any:
    """Return a `TrainingJob` without its workers, which each step starts afresh, and without the user's functions."""
    functions = {name: _UsedFunction(value) for name, value in vars(job.recipe).items() if callable(value)}
    return dataclasses.replace(job, recipe=dataclasses.replace(job.recipe, **functions), workers=None)
