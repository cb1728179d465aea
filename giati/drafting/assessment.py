"""Assessing drafts by the trial: how good the missing strings will be, and how sure a draft must be to be written.

New strings are harder than old ones, so each held-out string of the trial counts as far as it is like the missing ones.
A draft's *sureness* is the log odds that it keeps the meaning of its source.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .evidence import Evidence, Support


class _Weights(NamedTuple):
    """The weights of a logistic regression: a `constant`, one for the `confidence`, and one for each of `support`."""

    constant: float
    confidence: float
    support: Support


# Both were fitted to model-labelled drafts of the new strings of five programs, none of which is in the benchmark.
_WITH_CONFIDENCE = _Weights(-1.11, 4.5, Support(weakest_tie=0.37, stray_word=-1.34, new_bigrams=-1.26, stretch=-0.93))
# These serve a model that is not tuned: the trial's, or that of a small project.
_WITHOUT_CONFIDENCE = _Weights(2.48, 0.0, Support(weakest_tie=0.37, stray_word=-1.21, new_bigrams=-1.46, stretch=-1.03))
# The sureness that a draft needs in a usual project if users see it at once, and if it is hidden until its review.
_USUAL_THRESHOLD = 1.4
_THRESHOLD_IF_HIDDEN = -0.3
# What a draft gains in sureness for each unit by which its agreement with another translator is over the usual one.
_SURENESS_BY_AGREEMENT = 4.0
_USUAL_AGREEMENT = 0.6
# A draft under this chrF is poor. So many of the trial's drafts over the usual threshold are, in a usual project.
_POOR_CHRF = 50.0
_USUAL_POOR_SHARE = 0.13
# The usual share counts as this many held-out strings, so that a few of them do not move the threshold far.
_PRIOR_STRINGS = 50
# How far two sources may differ in each field of `Novelty`, and still be alike.
_NOVELTY_SCALES = np.array([1.0, 0.15, 0.25])
# Every held-out string is at least this alike, so that a source which is like none has a forecast too.
_MIN_LIKENESS = 1e-9


def sureness(support: Support, confidence: float | None) -> float:
    """Return the log odds that a draft keeps the meaning of its source."""
    weights = _WITHOUT_CONFIDENCE if confidence is None else _WITH_CONFIDENCE
    return weights.constant + weights.confidence * (confidence or 0.0) + float(np.dot(weights.support, support))


class TrialDraft(NamedTuple):
    """What the trial made of a held-out string. Its `source` is in the language that was translated from."""

    source: str
    text: str
    chrf: float
    # Whether it passed the checks, with no unknown word.
    is_clean: bool


class Outlook(NamedTuple):
    """What the trial says of some missing strings."""

    # The chrF that is expected of them together, and their number of characters.
    chrf: float
    characters: int
    # How many held-out strings like them would be written at the usual threshold, and how many of those are poor.
    written: float
    poor: float


def outlook_for(sources: Sequence[str], drafts: Sequence[TrialDraft], evidence: Evidence, copy_chrf: float) -> Outlook:
    """Return the outlook for some `sources`, from the trial's `drafts` and the `evidence` that the trial had.

    A source of unknown words gets `copy_chrf`, the score of a copy. Others gain on that by their share of known words.
    """
    held_out = [evidence.novelty(draft.source) for draft in drafts]
    places = np.array(held_out) / _NOVELTY_SCALES
    known_shares = np.array([1 - novelty.new_words for novelty in held_out])
    scores = np.array([draft.chrf for draft in drafts])
    weights = np.zeros(len(drafts))
    forecasts = []
    for source in sources:
        novelty = evidence.novelty(source)
        distances = ((places - np.array(novelty) / _NOVELTY_SCALES) ** 2).sum(axis=1)
        likeness = np.exp(-distances / 2) + _MIN_LIKENESS
        likeness /= likeness.sum()
        weights += likeness
        known_ratio = (1 - novelty.new_words) / max(likeness @ known_shares, _MIN_LIKENESS)
        forecasts.append(copy_chrf + (likeness @ scores - copy_chrf) * min(known_ratio, 1.0))
    lengths = [len(source) + 1 for source in sources]

    # Uneven weights say as much as fewer strings would. This scales them to that number, Kish's effective sample size.
    weights *= weights.sum() / (weights @ weights)
    is_written = np.array([_would_be_written(draft, evidence) for draft in drafts])
    is_poor = is_written & (scores < _POOR_CHRF)
    chrf = float(np.average(forecasts, weights=lengths))
    return Outlook(chrf, sum(lengths), float(weights[is_written].sum()), float(weights[is_poor].sum()))


def _would_be_written(draft: TrialDraft, evidence: Evidence) -> bool:
    return draft.is_clean and sureness(evidence.support(draft.source, draft.text), None) >= _USUAL_THRESHOLD


def expected_chrf(outlooks: Sequence[Outlook]) -> float:
    """Return the chrF that is expected of all the missing strings together."""
    lengths = [outlook.characters for outlook in outlooks]
    return float(np.average([outlook.chrf for outlook in outlooks], weights=lengths))


def threshold_shift(outlooks: Sequence[Outlook]) -> float:
    """Return how much more sureness a language's drafts need than usual: the excess log odds of a poor one."""
    poor = sum(outlook.poor for outlook in outlooks) + _USUAL_POOR_SHARE * _PRIOR_STRINGS
    written = sum(outlook.written for outlook in outlooks) + _PRIOR_STRINGS
    return _log_odds(poor / written) - _log_odds(_USUAL_POOR_SHARE)


def _log_odds(share: float) -> float:
    return math.log(share / (1 - share))


class Assessor(NamedTuple):
    """Tells which of one language's drafts are sure enough."""

    evidence: Evidence
    # What is added to the usual thresholds.
    shift: float
    # The helper's translation of each source, and the evidence of the pairs from the helper, if there is a helper.
    helper_texts: Mapping[str, str]
    helper_evidence: Evidence | None

    def is_sure(
        self, source: str, draft: str, confidence: float | None, agreement: float | None = None, *, is_shown: bool
    ) -> bool:
        """Tell whether a draft may be written. It needs more if it `is_shown` to users before its review.

        `agreement`, from 0 to 1, is how far both giati and another translator bear it out, if one was asked.
        """
        best = sureness(self.evidence.support(source, draft), confidence)
        if self.helper_evidence and source in self.helper_texts:
            best = max(best, sureness(self.helper_evidence.support(self.helper_texts[source], draft), confidence))
        if agreement is not None:
            best += _SURENESS_BY_AGREEMENT * max(agreement - _USUAL_AGREEMENT, 0.0)
        threshold = _USUAL_THRESHOLD if is_shown else _THRESHOLD_IF_HIDDEN
        return best >= threshold + self.shift
