"""What a g2p model remembers of its training lexicon: the forms that each word had, and how often.

A *form* is a word's pronunciation or spelling, as a tuple of target tokens. A probability from the counts reaches a
hypothesis through the feature "normaliser", so that its score stays the weighted sum of its features.
"""

import functools
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..requests import Source
from ..results import Hypothesis, Step

# The place of the feature "normaliser", which training puts last.
NORMALISER = -1
# The model's own opinion counts as so many rows of the lexicon. Under 1, it only decides between equal counts.
_ROWS_OF_THE_MODEL = 0.5

Form = tuple[str, ...]


class Lexicon:
    """The rows of a model's training lexicon."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.entries = contents.get("lexicon", Symbols)
        self._source = source
        self._target = target

    @functools.cached_property
    def _index(self) -> tuple[np.ndarray, np.ndarray]:
        """The hashes of the rows' words in rising order, and the number of the row of each."""
        hashes = self.entries.source.hashes()
        rows = np.argsort(hashes, kind="stable")
        return hashes[rows], rows

    def forms_of(self, sources: Sequence[Source]) -> list[Counter[Form]]:
        """Return how often each word has each form, in the lexicon's order. A word with constraints has none."""
        hashes, rows = self._index
        keys = self._source.encode([source if isinstance(source, list) else [] for source in sources]).hashes()
        starts = np.searchsorted(hashes, keys, "left").tolist()
        ends = np.searchsorted(hashes, keys, "right").tolist()
        return [Counter(map(self._form_in, rows[start:end])) for start, end in zip(starts, ends, strict=True)]

    def _form_in(self, row: int) -> Form:
        return tuple(self._target.spell(self.entries.target.row(row)))


def looked_up(letters: list[str], forms: Counter[Form], weights: np.ndarray) -> list[Hypothesis]:
    """Return only a word's forms in the lexicon, the commonest first, each as probable as its share of the rows."""
    return [_whole_word(letters, form, math.log(count / forms.total()), weights) for form, count in forms.most_common()]


def recalled(
    letters: list[str], forms: Counter[Form], candidates: list[Hypothesis], weights: np.ndarray
) -> list[Hypothesis]:
    """Return a word's forms in the lexicon, the commonest first, and after them the search's other `candidates`.

    The probabilities of the candidates and the counts of the forms are mixed, and still add up to 1.
    """
    by_form = {tuple(candidate.words): candidate for candidate in reversed(candidates)}
    log_counts = {form: math.log(_ROWS_OF_THE_MODEL) + candidate.score for form, candidate in by_form.items()}
    for form, count in forms.items():
        log_counts[form] = float(np.logaddexp(log_counts.get(form, -math.inf), math.log(count)))
    log_total = float(np.logaddexp.reduce(list(log_counts.values())))
    hypotheses = []
    for form in sorted(log_counts, key=lambda form: (-forms[form], -log_counts[form])):
        logprob = log_counts[form] - log_total
        if form in by_form:
            hypotheses.append(_with_logprob(by_form[form], logprob, weights))
        else:
            hypotheses.append(_whole_word(letters, form, logprob, weights))
    return hypotheses


def most_probable(hypotheses: list[Hypothesis], mass: float) -> list[Hypothesis]:
    """Return the shortest beginning of an n-best list whose probabilities add up to `mass`."""
    # A score is a log probability, and is capped so that none counts as more than certain.
    logprobs = np.minimum([hypothesis.score for hypothesis in hypotheses], 0)
    running_total = np.cumsum(np.exp(logprobs))
    return hypotheses[: int(np.searchsorted(running_total, mass)) + 1]  # with the one that reaches the mass


def _whole_word(letters: list[str], form: Form, logprob: float, weights: np.ndarray) -> Hypothesis:
    """Return a hypothesis that writes a form in one step."""
    features = np.zeros(len(weights))
    features[NORMALISER] = logprob
    score = float(features @ weights)
    end = len(letters)
    whole_word = Step(0, end, tuple(letters), form, score, features, edges=tuple(range(end)))
    last_step = Step(end, end, source=(), target=(), score=0.0, features=np.zeros(len(weights)))
    # A hypothesis takes a function that returns its steps, and a list's `copy` is one.
    return Hypothesis(list(form), score, features, [whole_word, last_step].copy)


def _with_logprob(hypothesis: Hypothesis, logprob: float, weights: np.ndarray) -> Hypothesis:
    """Return a hypothesis whose normaliser is changed so that its score is `logprob`."""
    change = np.zeros(len(weights))
    change[NORMALISER] = logprob - hypothesis.score
    score_change = float(change @ weights)

    def steps() -> list[Step]:
        *earlier, last = hypothesis.steps()
        return [*earlier, last._replace(score=last.score + score_change, features=last.features + change)]

    return hypothesis._replace(
        score=hypothesis.score + score_change, features=hypothesis.features + change, steps=steps
    )
