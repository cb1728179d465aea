"""Tokens and segmentations as a reader sees them."""

from collections.abc import Sequence
from typing import Any

from ..text.pretokenizer import bare
from ..text.tokenization import MARK
from .links import draw_links
from .markup import Markup

NOTHING = "ε"


def phrase(tokens: Sequence[str]) -> str:
    return " ".join(bare(token).removeprefix(MARK).strip(" ") or "␣" for token in tokens) or NOTHING


def draw_segments(steps: Sequence[Any]) -> Markup:
    """The source in its own order, above the target in its own."""
    order = sorted(range(len(steps)), key=lambda k: steps[k].start)
    source = [phrase(steps[k].source) for k in order]
    target = [phrase(step.target) for step in steps]
    return draw_links(source, target, enumerate(order))
