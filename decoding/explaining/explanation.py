"""The account of one translation: its steps, each feature's share of its score, and its nearest rivals."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..lines.constraints import Constraints
from ..requests import Search
from ..results import Step
from ..translator import UNCONSTRAINED, Input, Translator
from .account import Account, Alternative, Move
from .backoff import Symbol, Tracer
from .text import as_text
from .views import explanation_html

LISTED = 5


class Explanation(Account):
    """An account that can be printed, shown in a notebook, or turned into JSON."""

    def as_dict(self) -> dict[str, Any]:
        """The same fields as JSON data."""
        return _plain(vars(self))

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        return f"Explanation({self.text!r}, score={self.score:.3f})"

    def _repr_html_(self) -> str:
        return explanation_html(self)


def _plain(value: Any) -> Any:
    value = value._asdict() if hasattr(value, "_asdict") else value
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value


def _largest_first(names: Sequence[str], values: np.ndarray) -> dict[str, float]:
    pairs = ((name, value) for name, value in zip(names, values.tolist(), strict=True) if abs(value) > 1e-12)
    return dict(sorted(pairs, key=lambda pair: -abs(pair[1])))


def _move(step: Step, shares: dict[str, float], symbols: list[Symbol]) -> Move:
    place = (int(step.start), int(step.end))
    derivations = list(map(str, step.derivations))
    return Move(step.source, step.target, *place, float(step.score), shares, symbols, bool(step.unknown), derivations)


def _is_stored(steps: Sequence[Step], names: Sequence[str]) -> bool:
    """A search always pays to end the sentence; a correction or a lexicon's entry is one step that does not."""
    return len(steps) == 2 and not steps[-1].features[np.array(names) != "input"].any()


def explain(
    translator: Translator, given: Input, search: Search, listed: int = LISTED, constraints: Constraints = UNCONSTRAINED
) -> Explanation:
    """The account of the translation that `decode` gives, among `listed` translations in all."""
    best = translator.answers(given, search, 1, constraints)[0]
    # A list may come from another search than the best translation does, and failure arcs give no list.
    rivals = translator.answers(given, dataclasses.replace(search, backoff="symbol"), listed, constraints)
    decoder = translator.decoder_for(search)
    features = best._hypothesis.features
    names, weights = decoder.names, decoder.weights
    steps = [run for step in best._hypothesis.steps() for run in step.runs()]
    tracer = Tracer(translator.contents, translator.vocabularies, names)
    ends = [k for k, step in enumerate(steps, 1) if step.is_last]
    traced = (own for start, end in itertools.pairwise([0, *ends]) for own in tracer.trace(steps[start:end]))
    moves = [
        _move(step, _largest_first(names, weights * step.features), symbols)
        for step, symbols in zip(steps, traced, strict=True)
    ]
    alternatives = [
        Alternative(rival.text, rival.score, _largest_first(names, weights * (rival._hypothesis.features - features)))
        for rival in rivals
        if rival.text != best.text
    ]
    return Explanation(
        text=best.text,
        score=best.score,
        features=best.features,
        weights=dict(zip(names, weights.tolist(), strict=True)),
        shares=dict(zip(names, (weights * features + 0.0).tolist(), strict=True)),
        ngrams=tracer.name,
        stored=_is_stored(steps, names),
        steps=moves,
        alternatives=alternatives[: listed - 1],
        unmet=best.unmet,
        confidence=best.confidence,
        reordered=best.reordered,
    )
