"""Making the `Translation` that a user sees from the draft of a line, with one score and one confidence."""

import functools
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...layout.line import Line
from ...layout.messages import Message
from ...system.collector import collector_paused
from ..checks.faults import Fault, UnknownWord
from ..checks.knowledge import Knowledge
from ..checks.unknown_words import list_unknown_words
from ..confidence import estimate
from ..confidence.estimate import Case, Estimator, RatedSentence
from ..results import Hypothesis, Step
from ..translation import Translation, distinct_texts
from .wording import SentenceDraft


class LineDraft(NamedTuple):
    """The finished `text` of a line, with the drafts of the `sentences` that it was made from."""

    line: Line
    sentences: Sequence[SentenceDraft]
    text: str
    # The fault for which it must not be used, if it has one.
    failure: Fault | None = None
    # Messages about the steps down the ladder that led to it.
    notes: tuple[str, ...] = ()
    # Whether the text is the source itself, since no translation passed the checks. It then has no sentences.
    is_untranslated: bool = False

    def with_notes(self, notes: Sequence[str]) -> "LineDraft":
        return self._replace(notes=(*self.notes, *notes))

    def messages(self) -> tuple[str, ...]:
        """Return all that the user is told of it: first of the line, and then of each sentence."""
        messages = (*self.line.unmet, *self.notes)
        for draft in self.sentences:
            messages += draft.demand.unmet + draft.notes
            if draft.faults or draft.remarks:
                messages += tuple(fault.message for fault in (*draft.faults, *draft.remarks))
        return messages


def looked_up(source: Sequence[str], target: list[str], searched: Hypothesis) -> Hypothesis:
    """Return a hypothesis for a translation that no search made. It is one step, with the score of a `searched` one."""
    end = len(source)
    whole = Step(0, end, tuple(source), tuple(target), searched.score, searched.features, edges=tuple(range(end)))
    last = Step(end, end, (), (), 0.0, 0 * searched.features)
    return Hypothesis(target, searched.score, searched.features, steps=lambda: [whole, last])


def _join_hypotheses(line: Line, drafts: Sequence[SentenceDraft], feature_count: int) -> Hypothesis:
    """Return one hypothesis for all the sentences of a line. Its steps are built only if they are asked for."""
    hypotheses = [draft.hypothesis for draft in drafts]
    return Hypothesis(
        words=[word for hypothesis in hypotheses for word in hypothesis.words],
        score=sum(hypothesis.score for hypothesis in hypotheses),
        features=sum((hypothesis.features for hypothesis in hypotheses), np.zeros(feature_count)),
        steps=functools.partial(_join_steps, line, drafts, feature_count),
        unmet=tuple(message for hypothesis in hypotheses for message in hypothesis.unmet),
    )


def _join_steps(line: Line, drafts: Sequence[SentenceDraft], feature_count: int) -> list[Step]:
    """Return the steps of all the sentences. Places count on through the line, and stand-ins are written out."""

    def revealed(tokens: Sequence[str], draft: SentenceDraft) -> tuple[str, ...]:
        return tuple(line.spans.unhide(draft.demand.sentence.with_spans(token)) for token in tokens)

    steps = []
    offset = 0
    for draft in drafts:
        for step in draft.hypothesis.steps():
            in_the_line = step._replace(
                start=step.start + offset,
                end=step.end + offset,
                read=tuple(place + offset for place in step.read),
                source=revealed(step.source, draft),
                target=revealed(step.target, draft),
                reordered=revealed(step.reordered, draft),
            )
            steps.append(in_the_line)
        offset += len(draft.demand.words)
    return steps or [Step(0, 0, (), (), 0.0, np.zeros(feature_count))]


def _characters(text: str) -> int:
    """Count the characters that are not white space."""
    return len("".join(text.split()))


class Assembler:
    """Makes translations of drafts. `split_target` cuts a text of the target language into tokens.

    Confidence is worked out only if it is asked for. It then is for all the sentences so far at once, since a caller
    who wants one nearly always wants them all, and a batch is several times as quick.
    """

    def __init__(
        self,
        feature_names: Sequence[str],
        estimator: Estimator,
        knowledge: Knowledge,
        split_target: Callable[[str], list[str]],
    ) -> None:
        self._feature_names = feature_names
        self._estimator = estimator
        self._knowledge = knowledge
        self._split_target = split_target
        self._sentences: list[SentenceDraft] = []
        self._estimates: list[float] = []  # for as many of those as there were when one was last asked for
        self._lock = threading.Lock()  # The translations of one batch may be read on several threads.

    def translations(
        self, drafts: Sequence[LineDraft], remembered: str | None, notes: Sequence[str]
    ) -> list[Translation]:
        """Return as many translations as there are drafts, or fewer if some have the same text.

        A translation that is `remembered` for the whole line comes first. The first one also gets the `notes`.
        """
        if notes and remembered is None:
            drafts = [drafts[0].with_notes(notes), *drafts[1:]]
        translations = list(map(self._translation, drafts))
        if remembered is not None:
            translations.insert(0, self._remembered_translation(remembered, notes, translations, drafts[0]))
        return translations if len(translations) == 1 else distinct_texts(translations)[: len(drafts)]

    def _translation(self, draft: LineDraft) -> Translation:
        if draft.line.bare and draft.sentences:
            hypothesis = draft.sentences[0].hypothesis
        else:
            hypothesis = _join_hypotheses(draft.line, draft.sentences, len(self._feature_names))
        unmet = draft.messages()
        confidence = None
        if self._estimator.is_fitted:
            confidence = self._lazy_confidence(draft, falls_short=bool(unmet or hypothesis.unmet))
        unknown = functools.partial(self._unknown_words, draft)
        names = self._feature_names
        return Translation(draft.text, hypothesis, names, unmet, confidence, draft.is_untranslated, unknown)

    def _unknown_words(self, draft: LineDraft) -> list[UnknownWord]:
        """Return the unknown words of those sentences of a line that are not remembered."""
        words = []
        for sentence in draft.sentences:
            if not sentence.is_remembered:
                source = sentence.demand.for_checks(sentence.hypothesis, "copy")
                words += list_unknown_words(source, sentence.hypothesis, sentence.remarks, self._knowledge)
        return words

    def _remembered_translation(
        self, text: str, notes: Sequence[str], searched: Sequence[Translation], best_draft: LineDraft
    ) -> Translation:
        """Return a remembered line as a translation. Its score and its confidence rest on what the search found."""
        same = [translation for translation in searched if translation.text == text]
        if same:
            hypothesis = same[0]._hypothesis
        else:
            segments = sorted(searched[0].segments, key=lambda segment: segment.start)
            source = [token for segment in segments for token in segment.source]
            hypothesis = looked_up(source, self._split_target(text), searched[0]._hypothesis)
        confidence = None
        if self._estimator.is_fitted:
            confidence = self._lazy_confidence(best_draft, falls_short=bool(notes), is_remembered=True)
        return Translation(text, hypothesis._replace(unmet=()), self._feature_names, tuple(notes), confidence)

    def _lazy_confidence(self, draft: LineDraft, falls_short: bool, is_remembered: bool = False) -> Callable[[], float]:
        """Put a line's sentences among those to be rated, and return the function that gives its confidence."""
        first = len(self._sentences)
        self._sentences += draft.sentences
        return functools.partial(self._confidence, draft, first, falls_short, is_remembered)

    def _confidence(self, draft: LineDraft, first: int, falls_short: bool, is_remembered: bool) -> float:
        """Return the confidence of a line's translation, which is bounded if anything is reported of it.

        Its sentences are those from number `first` on.
        """
        end = first + len(draft.sentences)
        with self._lock:
            if end > len(self._estimates):
                self._estimates += self._rate(self._sentences[len(self._estimates) :])
        confidence = self._line_confidence(draft, self._estimates[first:end])
        if is_remembered:
            confidence = estimate.if_remembered(confidence)
        if falls_short:
            source = [word for sentence in draft.sentences for word in sentence.demand.words]
            confidence = min(confidence, estimate.most_if_unmet(source, self._knowledge.unknown_places(source)))
        return confidence

    def _line_confidence(self, draft: LineDraft, of_sentences: Sequence[float]) -> float:
        """Return the confidence of a line's sentences and of all that is passed through between them."""
        line = draft.line
        if not line.sentences:
            return estimate.if_passed_through(line.rules.usage.names_kept if line.is_only_names else 1.0)
        if draft.is_untranslated:
            return 0.0
        if line.bare:
            return of_sentences[0]
        rated = list(map(RatedSentence, of_sentences, [_characters(one.text) for one in draft.sentences]))
        source = line.source.text if isinstance(line.source, Message) else line.source
        in_sentences = sum(_characters(sentence.demand.sentence.text) for sentence in draft.sentences)
        return estimate.of_line(rated, passed_characters=max(_characters(source) - in_sentences, 0))

    def _rate(self, drafts: Sequence[SentenceDraft]) -> list[float]:
        """Return the confidence of each sentence's translation."""
        cases = [Case(draft.demand.words, draft.searched or draft.hypothesis) for draft in drafts]
        with collector_paused():
            confidences = self._estimator.estimate(cases, self._knowledge.overlay)
        return [
            estimate.if_remembered(confidence) if draft.is_remembered else confidence
            for draft, confidence in zip(drafts, confidences, strict=True)
        ]
