"""The wording of an explanation, which its text and its HTML share."""

from collections.abc import Mapping, Sequence

from ...drawing.tokens import phrase
from .account import Account, Move
from .backoff import Symbol

_KINDS = {"end": "(end)", "unknown": "(unknown word)", "forward": "(jump forward)", "back": "(jump back)"}


def pair(source: Sequence[str], target: Sequence[str]) -> str:
    return f"{phrase(source)} → {phrase(target)}"


def step_name(step: Move) -> str:
    if step.start == step.end and not step.source and not step.target:
        return "(end of the sentence)"
    return pair(step.source, step.target) + " (unknown)" * step.unknown


def symbol_name(symbol: Symbol) -> str:
    if symbol.kind == "word":
        return phrase(symbol.target)
    return _KINDS.get(symbol.kind) or pair(symbol.source, symbol.target)


def backoff_note(symbol: Symbol) -> str:
    return f"backed off from {symbol.tried} ({symbol.backoff:+.2f})" if symbol.order < symbol.tried else ""


def share_list(shares: Mapping[str, float]) -> list[str]:
    return [f"{name} {share:+.2f}" for name, share in shares.items() if abs(share) >= 0.005]


def notes(explanation: Account) -> list[str]:
    stored = "This translation is stored in the model. Its score does not come from a path that writes it."
    sure = [] if explanation.confidence is None else [f"Confidence: {explanation.confidence:.2f}"]
    order = [f"Read in this order: {phrase(explanation.reordered)}"] * bool(explanation.reordered)
    return (
        sure + order + [stored] * explanation.stored + [f"Constraint not met: {reason}" for reason in explanation.unmet]
    )


def feature_rows(explanation: Account) -> list[tuple[str, str, str, str]]:
    """Name, value, weight and share of each feature that has a share, the largest first, and then the total."""
    shares = sorted(explanation.shares.items(), key=lambda item: -abs(item[1]))
    rows = [
        (name, f"{explanation.features[name]:.3f}", f"{explanation.weights[name]:.3f}", f"{share:+.3f}")
        for name, share in shares
        if share
    ]
    return [*rows, ("total", "", "", f"{explanation.score:+.3f}")]


def alternative_rows(explanation: Account) -> list[tuple[str, str, str]]:
    """Each one's score against the chosen translation's, its text, and the features that differ most."""
    return [
        (f"{other.score - explanation.score:+.3f}", other.text, ", ".join(share_list(other.differences)[:3]))
        for other in explanation.alternatives
    ]
