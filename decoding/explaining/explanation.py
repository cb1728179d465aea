"""Building the explanation of one translation: its steps, each feature's share of its score, and its nearest rivals.

A feature's *share* is its weight times its value. A *step* translates one source phrase, or ends a sentence.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..lines.constraints import Constraints
from ..requests import DEFAULT_LIST_SIZE, Search
from ..results import Step
from ..translator import UNCONSTRAINED, Input, Translator
from .backoff import Tracer
from .fields import Alternative, ExplainedStep, ExplanationFields, TracedToken
from .html_view import explanation_html
from .terminal import explanation_text

# A share that is no larger than this is only rounding error, and is left out.
_NEGLIGIBLE_SHARE = 1e-12


class Explanation(ExplanationFields):
    """Why a model chose a translation, as `Model.explain` returns it. `ExplanationFields` describes the attributes.

    `str()` gives the text that `giati decode --explain` prints, `as_dict()` gives JSON data, and a notebook shows HTML.
    """

    def as_dict(self) -> dict[str, Any]:
        """Return the attributes as dictionaries, lists, strings and numbers, ready for `json.dumps`."""
        return as_json_data(vars(self))

    def __str__(self) -> str:
        return explanation_text(self)

    def __repr__(self) -> str:
        return f"Explanation({self.text!r}, score={self.score:.3f})"

    def _repr_html_(self) -> str:
        return explanation_html(self)


def as_json_data(value: Any) -> Any:
    """Turn named tuples into dictionaries and other tuples into lists, at every depth."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: as_json_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json_data(item) for item in value]
    return value


def _largest_first(names: Sequence[str], shares: np.ndarray) -> dict[str, float]:
    """Return the shares that are not 0 by the names of their features, sorted by size."""
    named_shares = zip(names, shares.tolist(), strict=True)
    nonzero = [(name, share) for name, share in named_shares if abs(share) > _NEGLIGIBLE_SHARE]
    return dict(sorted(nonzero, key=lambda entry: -abs(entry[1])))


def _trace_sentences(tracer: Tracer, steps: Sequence[Step]) -> list[list[TracedToken]]:
    """Return the tokens of each step of a line. The n-gram model starts afresh with each of its sentences."""
    tokens_by_step = []
    sentence_start = 0
    for end, step in enumerate(steps, 1):
        if step.is_last:
            tokens_by_step += tracer.trace(steps[sentence_start:end])
            sentence_start = end
    return tokens_by_step


def _explain_step(step: Step, shares: dict[str, float], tokens: list[TracedToken]) -> ExplainedStep:
    """Return a step of the search in plain Python values, which NumPy's numbers are not."""
    return ExplainedStep(
        source=step.source,
        target=step.target,
        start=int(step.start),
        end=int(step.end),
        score=float(step.score),
        shares=shares,
        symbols=tokens,
        unknown=bool(step.unknown),
        derivations=[str(derivation) for derivation in step.derivations],
    )


def _is_stored(steps: Sequence[Step], names: Sequence[str]) -> bool:
    """Return whether a translation was looked up, as a correction or an entry of a lexicon is.

    It is then one step and an ending that costs nothing, whereas a search always pays to end the sentence. The feature
    "input" is left out, since the score of a lattice's path is put on the ending however that path was translated.
    """
    if len(steps) != 2:
        return False
    is_model_feature = np.array(names) != "input"
    return not steps[-1].features[is_model_feature].any()


def explain(
    translator: Translator,
    source: Input,
    search: Search,
    listed: int = DEFAULT_LIST_SIZE,
    constraints: Constraints = UNCONSTRAINED,
) -> Explanation:
    """Translate a source and explain the outcome, which is compared with up to `listed` - 1 alternatives."""
    best = translator.answers(source, search, 1, constraints)[0]
    # The list is searched for separately. It may need another search than the best translation does, and a search
    # with failure arcs gives no list at all.
    nbest = translator.answers(source, dataclasses.replace(search, backoff="symbol"), listed, constraints)
    decoder = translator.decoder_for(search)
    names = decoder.names
    weights = decoder.weights
    features = best._hypothesis.features

    # A pre-ordered model may read words together that were typed apart. Such a step is shown as one for each stretch.
    steps = [run for step in best._hypothesis.steps() for run in step.runs()]
    tracer = Tracer(translator.contents, translator.vocabularies, names)
    explained_steps = [
        _explain_step(step, _largest_first(names, weights * step.features), tokens)
        for step, tokens in zip(steps, _trace_sentences(tracer, steps), strict=True)
    ]
    alternatives = [
        Alternative(
            rival.text,
            rival._hypothesis.score,
            _largest_first(names, weights * (rival._hypothesis.features - features)),
        )
        for rival in nbest
        if rival.text != best.text
    ]
    shares = weights * features + 0.0  # Adding 0.0 turns -0.0 into 0.0.
    return Explanation(
        text=best.text,
        score=best._hypothesis.score,
        features=best.features,
        weights=dict(zip(names, weights.tolist(), strict=True)),
        shares=dict(zip(names, shares.tolist(), strict=True)),
        ngrams=tracer.feature,
        stored=_is_stored(steps, names),
        steps=explained_steps,
        alternatives=alternatives[: listed - 1],
        unmet=best.unmet,
        confidence=best.confidence,
        reordered=best.reordered,
    )
