"""A translation as its user sees it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..drawing.markup import tag
from ..drawing.tokens import draw_segments
from .results import Hypothesis

# A confidence, or how to work it out when it is asked for.
Rate = float | Callable[[], float] | None


class Segment(NamedTuple):
    """One step of a translation: source tokens `start` to `end`, what they became, and the step's score."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    start: int
    end: int
    score: float


class Translation:
    """`text` and its `score`, a natural log in which higher is better. `unmet` describes what could not be met."""

    __slots__ = ("_hypothesis", "_names", "_rate", "score", "text", "unmet")

    def __init__(
        self, text: str, hypothesis: Hypothesis, names: Sequence[str], unmet: tuple[str, ...] = (), rate: Rate = None
    ) -> None:
        self.text, self.score, self._hypothesis, self._names, self._rate = (
            text,
            hypothesis.score,
            hypothesis,
            names,
            rate,
        )
        self.unmet = tuple(dict.fromkeys((*hypothesis.unmet, *unmet))) if hypothesis.unmet or unmet else ()

    @property
    def confidence(self) -> float | None:
        """From 0 to 1: an estimate of the translation's chrF. None unless tuning fitted one."""
        return self._rate() if callable(self._rate) else self._rate

    @property
    def features(self) -> dict[str, float]:
        """Each feature's value. Their sum, weighted by the model's `weights`, is the score."""
        return dict(zip(self._names, self._hypothesis.features.tolist(), strict=True))

    @property
    def segments(self) -> list[Segment]:
        """The segmentation, in the order it was written."""
        runs = (run for step in self._hypothesis.steps() if not step.is_last for run in step.runs())
        return [Segment(run.source, run.target, run.start, run.end, run.score) for run in runs]

    @property
    def reordered(self) -> tuple[str, ...]:
        """The source's tokens in the order that a pre-ordered model's search read them. Other models give none."""
        return tuple(word for step in self._hypothesis.steps() for word in step.reordered)

    def _repr_html_(self) -> str:
        text = tag("p", tag("strong", self.text), f" (score {self.score:.3f})", dir="auto")
        return tag("div", text, draw_segments(self.segments))

    def __reduce__(self) -> tuple:
        """The steps are built now, since what would build them later holds the whole model."""
        found = self._hypothesis
        return Translation, (
            self.text,
            found._replace(steps=found.steps().copy),
            list(self._names),
            self.unmet,
            self.confidence,
        )

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Translation({self.text!r}, score={self.score:.3f})"


class Recalled(Translation):
    """One that is remembered. Its source is searched only if more than its text is asked for."""

    __slots__ = ("_search",)

    def __init__(self, text: str, search: Callable[[], Translation]) -> None:
        self.text, self.unmet, self._search = text, (), search

    def __getattr__(self, name: str) -> Any:
        if name not in Translation.__slots__:
            raise AttributeError(name)
        found = self._search()
        self.score, self._hypothesis, self._names, self._rate = (
            found.score,
            found._hypothesis,
            found._names,
            found._rate,
        )
        return getattr(found, name)


def distinct_texts(translations: list[Translation]) -> list[Translation]:
    """Different tokens can join into the same text."""
    first: dict[str, Translation] = {}
    for translation in translations:
        first.setdefault(translation.text, translation)
    return list(first.values())
