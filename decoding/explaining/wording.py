"""The phrases and table cells of an explanation, which its text and its HTML share.

A feature's *share* of a score is its weight times its value.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...drawing.tokens import phrase
from .fields import ExplainedStep, ExplanationFields, TracedToken

# What is shown for each kind of token that has no words.
_SPECIAL_NAMES = {"end": "(end)", "unknown": "(unknown symbol)", "forward": "(jump forward)", "back": "(jump back)"}
# A smaller share than this would be printed as 0.00, and is left out.
_SMALLEST_SHOWN_SHARE = 0.005
# How many features are named as the reasons that an alternative lost.
_MAX_REASONS = 3


class FeatureRow(NamedTuple):
    """The cells of one row in the table of features."""

    name: str
    value: str
    weight: str
    share: str


class AlternativeRow(NamedTuple):
    """The cells for an alternative: its score less the chosen one's, its text, and the features that differ most."""

    gap: str
    text: str
    reasons: str


def phrase_pair(source: Sequence[str], target: Sequence[str]) -> str:
    return f"{phrase(source)} → {phrase(target)}"


def step_name(step: ExplainedStep) -> str:
    """Return what a step does, such as "la casa → the house"."""
    if step.start == step.end and not step.source and not step.target:
        return "(end of the sentence)"
    name = phrase_pair(step.source, step.target)
    return f"{name} (unknown)" if step.unknown else name


def token_name(token: TracedToken) -> str:
    """Return what the n-gram model read: a target word, a pair of phrases, or something such as "(end)"."""
    if token.kind == "word":
        return phrase(token.target)
    return _SPECIAL_NAMES.get(token.kind) or phrase_pair(token.source, token.target)


def format_shares(shares: Mapping[str, float]) -> list[str]:
    """Return each share that is large enough to show, in the form "lm -1.25"."""
    return [f"{name} {share:+.2f}" for name, share in shares.items() if abs(share) >= _SMALLEST_SHOWN_SHARE]


def notes(explanation: ExplanationFields) -> list[str]:
    """Return the remarks that stand under the translation."""
    lines = []
    if explanation.confidence is not None:
        lines.append(f"Confidence: {explanation.confidence:.2f}")
    if explanation.reordered:
        lines.append(f"Read in this order: {phrase(explanation.reordered)}")
    if explanation.stored:
        lines.append("This translation is stored in the model. Its score does not come from a path that writes it.")
    lines += [f"Unmet: {reason}" for reason in explanation.unmet]
    return lines


def feature_rows(explanation: ExplanationFields) -> list[FeatureRow]:
    """Return a row for each feature that has a share, the largest first, and then one for the total."""
    by_size = sorted(explanation.shares.items(), key=lambda entry: -abs(entry[1]))
    rows = [
        FeatureRow(name, f"{explanation.features[name]:.3f}", f"{explanation.weights[name]:.3f}", f"{share:+.3f}")
        for name, share in by_size
        if share
    ]
    return [*rows, FeatureRow("total", value="", weight="", share=f"{explanation.score:+.3f}")]


def alternative_rows(explanation: ExplanationFields) -> list[AlternativeRow]:
    rows = []
    for alternative in explanation.alternatives:
        gap = alternative.score - explanation.score
        reasons = format_shares(alternative.differences)[:_MAX_REASONS]
        rows.append(AlternativeRow(f"{gap:+.3f}", alternative.text, ", ".join(reasons)))
    return rows
