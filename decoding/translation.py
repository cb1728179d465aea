"""A translation as its user sees it."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..drawing.markup import tag
from ..drawing.tokens import draw_segments
from .checks.faults import UnknownWord
from .results import NO_PATH, Hypothesis

# A confidence, or the function that works it out when it is first asked for, or None for a model that has none.
LazyConfidence = float | Callable[[], float] | None
# The words of a source that a model does not know, or the function that finds them when they are asked for.
LazyWords = Sequence[UnknownWord] | Callable[[], Sequence[UnknownWord]]


class Segment(NamedTuple):
    """One step of a translation: the `source` tokens from `start` to `end`, their `target` tokens, and its `score`."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    start: int
    end: int
    score: float


class Translation:
    """A translation of one line, as `Model.translate` returns it. It is not made by calling this class.

    Attributes:
        text: The translation.
        score: The model's score for it, a natural log in which higher is better. It is -inf if an automaton
            of your own, or one without smoothing, rejects the source.
        unmet: A message for each thing that fell short, such as an unknown word. It is empty if all is well.

    Example:
        >>> translation = model.translate("Ana perdió la maleta.")
        >>> translation.text, translation.unmet
        ('Ana lost the suitcase.', ())
    """

    __slots__ = ("_confidence", "_hypothesis", "_is_untranslated", "_names", "_unknown", "score", "text", "unmet")
    # Whether it is what a person wrote for the same source.
    _is_recalled = False

    def __init__(
        self,
        text: str,
        hypothesis: Hypothesis,
        names: Sequence[str],
        unmet: tuple[str, ...] = (),
        rate: LazyConfidence = None,
        is_untranslated: bool = False,
        unknown: LazyWords = (),
    ) -> None:
        """`names` are those of the hypothesis's features. The text `is_untranslated` if it is only the source."""
        self.text = text
        self.score = -math.inf if NO_PATH in hypothesis.unmet else hypothesis.score
        self.unmet = tuple(dict.fromkeys((*hypothesis.unmet, *unmet))) if hypothesis.unmet or unmet else ()
        self._hypothesis = hypothesis
        self._names = names
        self._confidence = rate
        self._is_untranslated = is_untranslated
        self._unknown = unknown

    @property
    def confidence(self) -> float | None:
        """An estimate of the translation's chrF, from 0 to 1. It is None for a model that was not tuned.

        The first access searches the source again, with the others of its batch. That takes about as long as
        translating them did. The result is kept.
        """
        confidence = self._confidence
        if callable(confidence):
            confidence = self._confidence = confidence()
        return confidence

    @property
    def features(self) -> dict[str, float]:
        """The value of each feature. Their sum, weighted by the model's `weights`, is the score."""
        return dict(zip(self._names, self._hypothesis.features.tolist(), strict=True))

    @property
    def segments(self) -> list[Segment]:
        """The steps of the translation, in the order that they were written."""
        runs = (run for step in self._hypothesis.steps() if not step.is_last for run in step.runs())
        return [Segment(run.source, run.target, run.start, run.end, run.score) for run in runs]

    @property
    def reordered(self) -> tuple[str, ...]:
        """The source's tokens in the order that a pre-ordered model's search read them. Other models give none."""
        return tuple(word for step in self._hypothesis.steps() for word in step.reordered)

    @property
    def _unknown_words(self) -> Sequence[UnknownWord]:
        """The words of the source that the model does not know, apart from names that it copied."""
        return self._unknown() if callable(self._unknown) else self._unknown

    def _changed(self, *, text: str | None = None, hypothesis: Hypothesis | None = None) -> "Translation":
        """Return the same translation, spelt or scored in another way."""
        return Translation(
            self.text if text is None else text,
            hypothesis or self._hypothesis,
            self._names,
            self.unmet,
            self._confidence,
            self._is_untranslated,
            self._unknown,
        )

    def _repr_html_(self) -> str:
        text = tag("p", tag("strong", self.text), f" (score {self.score:.3f})", dir="auto")
        return tag("div", text, draw_segments(self.segments))

    def __reduce__(self) -> tuple:
        """Pickle the steps and the confidence as values, since the functions that make them hold the whole model."""
        hypothesis = self._hypothesis._replace(steps=self._hypothesis.steps().copy)
        return Translation, (
            self.text,
            hypothesis,
            list(self._names),
            self.unmet,
            self.confidence,
            self._is_untranslated,
            self._unknown_words,
        )

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Translation({self.text!r}, score={self.score:.3f})"


class Recalled(Translation):
    """A remembered translation, whose text is known before any search.

    Its score, segments and confidence do need a search. `finish` runs that, when one of them is first asked for.
    """

    __slots__ = ("_finish",)
    _is_recalled = True

    def __init__(self, text: str, finish: Callable[[], Translation]) -> None:
        self.text = text
        self.unmet = ()
        self._is_untranslated = False
        self._unknown = ()
        self._finish = finish

    def __getattr__(self, name: str) -> Any:
        """Fill the slots that are still empty. Python calls this only for those, and for names that do not exist."""
        if name not in Translation.__slots__:
            raise AttributeError(name)
        finished = self._finish()
        self.score = finished.score
        self._hypothesis = finished._hypothesis
        self._names = finished._names
        self._confidence = finished._confidence
        return getattr(finished, name)


def distinct_texts(translations: list[Translation]) -> list[Translation]:
    """Return the first translation with each text. Different tokens can join into the same text."""
    first: dict[str, Translation] = {}
    for translation in translations:
        first.setdefault(translation.text, translation)
    return list(first.values())
