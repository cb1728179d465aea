"""What `giati compile` runs. A *rehearsal* trains a small model, and uses it in the usual ways.

Numba compiles a kernel for the types of its arguments, which only a real call shows. So there is no list of kernels
here. `tests/giati/cli/test_compile.py` fails if these calls miss a kernel, or a type that real work uses.
"""

import contextlib
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..api import train
from ..errors import InputError
from ..model import Model, load
from ..text.tags import TaggedPair
from ..training.settings import RECIPES
from . import compile_corpus

# With this many pairs, training holds some out to tune on.
_TRAINING_PAIRS = 500
# A corpus for a step that needs no tuning can be smaller.
_FEW_PAIRS = 100
_DEV_PAIRS = 30
_NEW_PAIRS = 4
_LIST_SIZE = 3
_TIME_BUDGET_MINUTES = 0.02


class Rehearsal(NamedTuple):
    """One training: its `recipe`, the `pairs` to learn, further `options` of `train`, and `new_pairs` to try."""

    recipe: str
    pairs: Sequence[Any]
    new_pairs: Sequence[Any]
    options: dict[str, Any]

    def run(self, folder: str) -> None:
        """Train the model and use it, both as training leaves it and as it is loaded. Files go into `folder`."""
        model = train(self.pairs, recipe=self.recipe, **self.options)
        path = os.path.join(folder, "model.giati")
        model.save(path)
        _translate(model, self.new_pairs)
        model = load(path)
        _translate(model, self.new_pairs)
        _if_offered(model.info)
        _if_offered(lambda: _translate(model.update(self.new_pairs[:1]), self.new_pairs))
        _if_offered(lambda: model.update(self.new_pairs[:1], fold=True))


def rehearsals_of(recipe: str) -> list[Rehearsal]:
    """Return a rehearsal for each kind of corpus that a recipe takes, and for each choice that it makes by itself."""
    system = RECIPES[recipe].system
    shared_options = {"time_budget": _TIME_BUDGET_MINUTES} if "time_budget" in system.allows else {}

    def rehearsal(corpus: Sequence[Any], size: int, **options: Any) -> Rehearsal:
        return Rehearsal(recipe, corpus[:size], corpus[-_NEW_PAIRS:], shared_options | options)

    count = _TRAINING_PAIRS + _DEV_PAIRS + _NEW_PAIRS
    dev_rows = slice(_TRAINING_PAIRS, _TRAINING_PAIRS + _DEV_PAIRS)
    if system.letters:
        words = compile_corpus.pronunciations(count)
        forms = [TaggedPair(*row) for row in compile_corpus.inflections(count)]
        return [
            rehearsal(words, _TRAINING_PAIRS, keep_counts=True),
            rehearsal(words, _FEW_PAIRS, dev=words[dev_rows]),
            rehearsal(forms, _FEW_PAIRS, dev=forms[dev_rows]),
        ]

    raw = compile_corpus.sentence_pairs(count, is_raw=True)
    tokenised = compile_corpus.sentence_pairs(count, is_raw=False)
    rehearsals = [
        rehearsal(raw, _TRAINING_PAIRS, keep_counts=not system.neural and system.builder != "distilled"),
        rehearsal(tokenised, _FEW_PAIRS, dev=tokenised[dev_rows]),
    ]
    if "preorder" in system.allows:
        rehearsals.append(rehearsal(raw, _FEW_PAIRS, preorder=True))
    if "units" in system.allows:
        rehearsals.append(rehearsal(raw, _FEW_PAIRS, units="pieces"))
    if "background" in system.allows:
        rehearsals.append(rehearsal(raw, _FEW_PAIRS, background=raw[_FEW_PAIRS:_TRAINING_PAIRS]))
    return rehearsals


def _translate(model: Model, pairs: Sequence[Any]) -> None:
    """Translate the sources in each way that has kernels of its own."""
    for pair in pairs:
        source, target = pair[:2]
        tags = getattr(pair, "tags", None)
        translate = functools.partial(model.translate, source, tags=tags, recall=False)
        _ = translate().confidence  # It is worked out when it is first read.
        _if_offered(translate, prefix=target.split()[0])
        _if_offered(translate, glossary={source.split()[0]: "term"})
        _if_offered(model.nbest, source, _LIST_SIZE, tags=tags, recall=False)
        _if_offered(model.explain, source, tags=tags, recall=False)
        _if_offered(model.lattice, source)


def _if_offered(method: Callable[..., Any], *arguments: Any, **options: Any) -> None:
    """Call a method that the models of some recipes refuse."""
    with contextlib.suppress(InputError):
        method(*arguments, **options)
