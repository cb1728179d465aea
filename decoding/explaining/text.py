"""An explanation for the terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from ...drawing.markup import columns, visible
from . import tables
from .account import Account

_WIDTH = 100


def _aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Each column flush with the side that `sides` gives it, < or >."""
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        blanks = " " * (width - columns(cell))
        return cell + blanks if side == "<" else blanks + cell

    return ["  ".join(map(padded, row, widths, sides)).rstrip() for row in rows]


def _steps(explanation: Account) -> Iterator[str]:
    rows = [
        (tables.symbol_name(symbol), f"{symbol.order}-gram", f"{symbol.logprob:.2f}", tables.backoff_note(symbol))
        for step in explanation.steps
        for symbol in step.symbols
    ]
    symbols = iter(_aligned(rows, "<>><"))
    several = len({name for step in explanation.steps for name in step.shares}) > 1
    for step in explanation.steps:
        yield f"{step.score:+9.3f}  {tables.step_name(step)}"
        shares = ", ".join(share.replace(" ", "\0") for share in tables.share_list(step.shares) if several)
        wrapped = [line.replace("\0", " ") for line in textwrap.wrap(shares, _WIDTH - 13, break_on_hyphens=False)]
        yield from (" " * 13 + line for line in (*(next(symbols) for _ in step.symbols), *step.derivations, *wrapped))


def as_text(explanation: Account) -> str:
    heading = f"Steps, with the n-grams of {explanation.ngrams}" if explanation.ngrams else "Steps"
    features = _aligned([("", "value", "weight", "share"), *tables.feature_rows(explanation)], "<>>>")
    lines = [explanation.text, *tables.notes(explanation), "", heading, *_steps(explanation)]
    lines += ["", "Features", *("  " + line for line in features)]
    if rows := tables.alternative_rows(explanation):
        lines += ["", "Alternatives", *("  " + line for line in _aligned(rows, "><<"))]
    return "\n".join(map(visible, lines))
