"""A line's translation as its user sees it, with one hypothesis and one confidence for all its sentences."""

import functools
import heapq
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...layout.line import Line
from ...layout.messages import Message
from ..confidence import Estimator
from ..results import Hypothesis, Step
from ..translation import Translation, distinct_texts
from .wording import Draft

# The confidence of text that is passed through, as a whole line and beside sentences.
_PASSED, _PASSED_BESIDE = 0.95, 0.88
# The most for a translation that has anything in `unmet`, and for one whose source is also half unknown.
_IF_UNMET, _IF_UNKNOWN = 0.75, 0.4
# How much of the doubt goes when the translation is a remembered one.
_REMEMBERED = 0.3


class Version(NamedTuple):
    """A line's finished `text`, from a draft of each sentence, or from none if it is the source itself.

    `failure` says why it did not pass the check, and `notes` are the steps down the ladder that led to it.
    """

    line: Line
    drafts: Sequence[Draft]
    text: str
    failure: str | None = None
    notes: tuple[str, ...] = ()


def best_choices(lists: Sequence[Sequence[float]], count: int) -> list[tuple[int, ...]]:
    """The `count` best ways to take one score from each list. The first takes each list's first."""
    if count == 1:
        return [(0,) * len(lists)]
    ways: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for scores in lists:
        losses = [0.0, *(max(scores[0] - score, 1e-9) for score in scores[1:])]
        longer = (
            (loss + more, (*way, k))
            for n, (loss, way) in enumerate(ways, 1)
            for k, more in enumerate(losses[: count // n])
        )
        ways = heapq.nsmallest(count, longer)
    return [way for _, way in ways]


def looked_up(source: Sequence[str], target: list[str], scored: Hypothesis) -> Hypothesis:
    """A translation that was not searched for, as one step with the score of one that was."""
    end = len(source)
    read = Step(0, end, tuple(source), tuple(target), scored.score, scored.features, edges=tuple(range(end)))
    return Hypothesis(
        target, scored.score, scored.features, lambda: [read, Step(end, end, (), (), 0.0, 0 * scored.features)]
    )


def _joined(line: Line, drafts: Sequence[Draft], features: int) -> Hypothesis:
    """Places count on through the sentences, each of which keeps its last step. Stand-ins are written out."""

    def spelt(draft: Draft, tokens: Sequence[str]) -> tuple[str, ...]:
        return tuple(line.spans.written(draft.demand.sentence.with_spans(token)) for token in tokens)

    def steps() -> list[Step]:
        made = list[Step]()
        read = 0
        for draft in drafts:
            for step in draft.found.steps():
                source = spelt(draft, step.source)
                target = spelt(draft, step.target)
                step = step._replace(start=step.start + read, end=step.end + read, source=source, target=target)
                made.append(
                    step._replace(read=tuple(k + read for k in step.read), reordered=spelt(draft, step.reordered))
                )
            read += len(draft.demand.words)
        return made or [Step(0, 0, (), (), 0.0, np.zeros(features))]

    parts = [draft.found for draft in drafts]
    words = [word for part in parts for word in part.words]
    unmet = tuple(why for part in parts for why in part.unmet)
    totals = sum((part.features for part in parts), np.zeros(features))
    return Hypothesis(words, sum(part.score for part in parts), totals, steps, unmet)


class Assembler:
    """`names` are the decoder's features, and `split` cuts a translation into tokens."""

    def __init__(self, names: Sequence[str], estimator: Estimator, split: Callable[[str], list[str]]) -> None:
        self._names, self._estimator, self._split = names, estimator, split

    def _sentence_confidence(self, draft: Draft) -> float:
        estimate = self._estimator.estimate(draft.demand.words, draft.searched or draft.found)
        return _raised(estimate) if draft.searched else estimate

    def _confidence(self, version: Version) -> float:
        """The sentences' confidence and that of all that is passed through between them, each by its length."""
        line, drafts = version.line, version.drafts
        if line.bare or (line.sentences and not drafts):
            return self._sentence_confidence(drafts[0]) if drafts else 0.0
        passed = _PASSED * line.rules.usage.names_kept if line.is_only_names else _PASSED
        sizes = [len("".join(draft.text.split())) for draft in drafts]
        text = line.source.text if isinstance(line.source, Message) else line.source
        around = len("".join(text.split())) - sum(len("".join(d.demand.sentence.text.split())) for d in drafts)
        rated = sum(self._sentence_confidence(draft) * size for draft, size in zip(drafts, sizes, strict=True))
        return (rated + _PASSED_BESIDE * max(around, 0)) / (sum(sizes) + max(around, 0)) if drafts else passed

    def _capped(self, version: Version, unmet: Sequence[str]) -> float:
        unknown = self._estimator.unknown_share([word for draft in version.drafts for word in draft.demand.words])
        most = max(_IF_UNMET - 2 * unknown * (_IF_UNMET - _IF_UNKNOWN), _IF_UNKNOWN) if unmet else 1.0
        return min(self._confidence(version), most)

    def _translation(self, version: Version) -> Translation:
        line, drafts, text, _, unmet = version
        found = drafts[0].found if line.bare and drafts else _joined(line, drafts, len(self._names))
        for draft in drafts:
            if draft.notes or draft.faults or draft.demand.unmet or draft.remarks:
                unmet += (*draft.demand.unmet, *draft.notes, *(fault.reason for fault in draft.faults), *draft.remarks)
        unmet = (*line.unmet, *unmet) if line.unmet else unmet
        rate = functools.partial(self._capped, version, unmet or found.unmet) if self._estimator.is_fitted else None
        return Translation(text, found, self._names, unmet, rate)

    def translations(self, versions: Sequence[Version], remembered: str | None) -> list[Translation]:
        """The one that the model has `remembered` for the whole line comes first."""
        made = list(map(self._translation, versions))
        if remembered is not None:
            same = next((one._hypothesis for one in made if one.text == remembered), None)
            read = [word for segment in sorted(made[0].segments, key=lambda s: s.start) for word in segment.source]
            found = same or looked_up(read, self._split(remembered), made[0]._hypothesis)
            rate = (lambda: _raised(self._confidence(versions[0]))) if self._estimator.is_fitted else None
            return distinct_texts([Translation(remembered, found._replace(unmet=()), self._names, (), rate), *made])[
                : len(made)
            ]
        return made if len(made) == 1 else distinct_texts(made)


def _raised(confidence: float) -> float:
    """That of a remembered translation, from that of the one that was searched for."""
    return confidence + _REMEMBERED * (1 - confidence)
