"""Showing a model's tokens, and the segments of a translation, to a reader."""

from collections.abc import Sequence
from typing import Any

from ..text.pretokenizer import without_glue
from ..text.tokenization import CATEGORY_PREFIX
from .links import draw_links
from .markup import Markup

# What is shown for a phrase without tokens.
_EMPTY_PHRASE = "ε"
# What is shown for a token that is only a space.
_VISIBLE_SPACE = "␣"


def _readable_token(token: str) -> str:
    """Return a token without the marks on it.

    *Glue* is the tokeniser's marks about the spaces beside a token. `CATEGORY_PREFIX` marks a token that stands for a
    category, such as a date.
    """
    return without_glue(token).removeprefix(CATEGORY_PREFIX).strip(" ") or _VISIBLE_SPACE


def phrase(tokens: Sequence[str]) -> str:
    """Return tokens as one readable string, without the marks that the tokeniser and categories put on them."""
    return " ".join(map(_readable_token, tokens)) or _EMPTY_PHRASE


def draw_segments(segments: Sequence[Any]) -> Markup:
    """Return an SVG of the source phrases in their order, linked to the target phrases below in theirs.

    A *segment* is one step of a translation, and they come in target order.
    Each has the tokens `source` and `target`, and its `start` in the source.
    """
    source_order = sorted(range(len(segments)), key=lambda index: segments[index].start)
    source = [phrase(segments[index].source) for index in source_order]
    target = [phrase(segment.target) for segment in segments]
    # The kth source box shows segment `source_order[k]`, and that is also the number of its target box.
    return draw_links(source, target, enumerate(source_order))
