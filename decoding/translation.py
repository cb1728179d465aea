"""A translation as its user sees it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..drawing.markup import tag
from ..drawing.tokens import draw_segments
from .results import Hypothesis


class Segment(NamedTuple):
    """One step of a translation: source tokens `start` to `end`, what they became, and the step's score."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    start: int
    end: int
    score: float


class Translation:
    """`text` and its `score`, a natural log in which higher is better. `unmet` describes each broken constraint."""

    __slots__ = ("_hypothesis", "_names", "confidence", "score", "text", "unmet")

    def __init__(self, text: str, hypothesis: Hypothesis, names: Sequence[str], unmet: tuple[str, ...] = ()) -> None:
        self.text, self.score, self.unmet = text, hypothesis.score, tuple(dict.fromkeys((*hypothesis.unmet, *unmet)))
        self.confidence: float | None = None
        self._hypothesis, self._names = hypothesis, names

    @property
    def features(self) -> dict[str, float]:
        """Each feature's value. Their sum, weighted by the model's `weights`, is the score."""
        return dict(zip(self._names, self._hypothesis.features.tolist(), strict=True))

    @property
    def segments(self) -> list[Segment]:
        """The segmentation, in the order it was written."""
        return [Segment(s.source, s.target, s.start, s.end, s.score) for s in self._hypothesis.steps()[:-1]]

    def _repr_html_(self) -> str:
        text = tag("p", tag("strong", self.text), f" (score {self.score:.3f})", dir="auto")
        return tag("div", text, draw_segments(self.segments))

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Translation({self.text!r}, score={self.score:.3f})"
