"""An explanation as plain text, which `giati decode --explain` prints. `docs/explain.md` shows an example.

A feature's *share* of a score is its weight times its value. A *token* is a word or a phrase pair that the n-gram model
read, and a *derivation* tells how a step's translation came about if not from the phrase table.
"""

import textwrap
from collections.abc import Iterator, Sequence

from ...drawing.markup import columns
from ...system.terminal import visible
from . import wording
from .fields import ExplainedStep, ExplanationFields, TracedToken

# The width to which a step's shares are wrapped.
_LINE_WIDTH = 100
# The indent of the lines under a step, which is a little more than that of its name.
_DETAIL_INDENT = " " * 13
# Takes the place of a space at which a line must not be broken.
_NO_BREAK = "\0"


def _pad(cell: str, width: int, alignment: str) -> str:
    """Pad a cell to a width in terminal columns. `str.ljust` would miscount wide and combining characters."""
    blanks = " " * (width - columns(cell))
    return cell + blanks if alignment == "<" else blanks + cell


def _format_table(rows: Sequence[Sequence[str]], alignments: str) -> list[str]:
    """Return the lines of a table. `alignments` has a character for each column: < for left, and > for right."""
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(_pad, row, widths, alignments)).rstrip() for row in rows]


def _token_cells(token: TracedToken) -> tuple[str, str, str, str]:
    backoff = f"backed off from {token.tried} ({token.backoff:+.2f})" if token.order < token.tried else ""
    return wording.token_name(token), f"{token.order}-gram", f"{token.logprob:.2f}", backoff


def _share_lines(step: ExplainedStep) -> list[str]:
    """Return a step's shares, wrapped so that no feature is parted from its value."""
    text = ", ".join(share.replace(" ", _NO_BREAK) for share in wording.format_shares(step.shares))
    lines = textwrap.wrap(text, _LINE_WIDTH - len(_DETAIL_INDENT), break_on_hyphens=False)
    return [line.replace(_NO_BREAK, " ") for line in lines]


def _step_lines(steps: Sequence[ExplainedStep]) -> Iterator[str]:
    """Yield a line for each step, and under it its tokens, its derivations and its shares."""
    # The tokens of all the steps make one table, so that their columns line up.
    token_rows = [_token_cells(token) for step in steps for token in step.symbols]
    token_lines = iter(_format_table(token_rows, "<>><"))
    # With only one feature, its share would repeat the step's score.
    shows_shares = len({name for step in steps for name in step.shares}) > 1
    for step in steps:
        yield f"{step.score:+9.3f}  {wording.step_name(step)}"
        details = [next(token_lines) for _ in step.symbols]
        details += step.derivations
        if shows_shares:
            details += _share_lines(step)
        for line in details:
            yield _DETAIL_INDENT + line


def explanation_text(explanation: ExplanationFields) -> str:
    """Return an explanation as lines of text, with any control characters spelled as escapes."""
    lines = [explanation.text, *wording.notes(explanation)]

    lines += ["", f"Steps, with the n-grams of {explanation.ngrams}" if explanation.ngrams else "Steps"]
    lines += _step_lines(explanation.steps)

    feature_rows = [("", "value", "weight", "share"), *wording.feature_rows(explanation)]
    lines += ["", "Features"]
    lines += ["  " + line for line in _format_table(feature_rows, "<>>>")]

    alternative_rows = wording.alternative_rows(explanation)
    if alternative_rows:
        lines += ["", "Alternatives"]
        lines += ["  " + line for line in _format_table(alternative_rows, "><<")]
    return "\n".join(map(visible, lines))
