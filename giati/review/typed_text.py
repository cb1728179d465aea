"""Turning a translation that a person has typed into what its file must hold.

They type plain text. Only the markup of the source, such as a tag, is typed as the file spells it.
"""

import re
from collections import Counter

from ..documents.units import Unwritable
from ..layout.messages import Message, Piece
from ..layout.placeholders import different_placeholders
from ..layout.spans import Kind

_REASON = "not fit for its entry"


def as_typed(message: Message) -> str:
    """Return a source as a person would type it."""
    return "".join(map(_typed_piece, message.pieces))


def _typed_piece(piece: Piece) -> str:
    if piece.kind is Kind.TEXT:
        return piece.text
    return " " if piece.kind is Kind.WRAP else piece.raw


def spell_typed(message: Message, typed: str) -> str:
    """Return a typed translation of a message as its format spells it. Raise `Unwritable` if it does not fit."""
    # The layout at the two ends is taken from the source, whether it was typed or not.
    typed = typed.strip().removeprefix(message.before.strip()).removesuffix(message.after.strip()).strip()
    if not typed and message.has_words:
        raise Unwritable(_REASON, "it is empty")
    markup = Counter(piece.raw for piece in message.pieces if piece.kind not in (Kind.TEXT, Kind.WRAP))
    parts = _cut_at(typed, list(markup))
    typed_markup = Counter(parts[1::2])
    differences = [*(markup - typed_markup), *(typed_markup - markup)] or different_placeholders(
        as_typed(message), typed
    )
    if differences:
        raise Unwritable(_REASON, f"it must have {', '.join(differences)} as often as its source has")
    parts[::2] = map(message.escape, parts[::2])
    spelt = message.before + "".join(parts) + message.after
    if not message.accepts(spelt):
        raise Unwritable(_REASON, "its placeholders or its markup are not those of its source")
    return spelt


def _cut_at(text: str, markup: list[str]) -> list[str]:
    """Return the runs of a text, with the item of markup that stands between each two."""
    if not markup:
        return [text]
    longest_first = sorted(markup, key=len, reverse=True)
    return re.split("(" + "|".join(map(re.escape, longest_first)) + ")", text)
