"""Where tokens lie in the text that they were cut from, or joined into."""

import bisect
import itertools
import unicodedata
from collections.abc import Sequence

from .pretokenizer import GLUE, SPACE

_UNSPELT = dict.fromkeys(map(ord, GLUE + SPACE + "▁"))


def _size(text: str) -> int:
    """A count of letters that no tokenizer changes: blanks, accents and case play no part in it."""
    if text.isascii():
        return len("".join(text.split()))
    letters = unicodedata.normalize("NFD", text.translate(_UNSPELT).upper())
    return sum(not c.isspace() and unicodedata.category(c) not in ("Mn", "Cf") and c < "\U00100000" for c in letters)


def token_places(tokens: Sequence[str], text: str) -> list[tuple[int, int]]:
    """The start and the end of each token. An end comes after its letter's accents, and before any blank."""
    counts = [0, *itertools.accumulate(map(_size, text))]
    places = []
    last = len(text.rstrip())
    for before, after in itertools.pairwise([0, *itertools.accumulate(map(_size, tokens))]):
        start = min(bisect.bisect_right(counts, before) - 1, last)
        end = min(bisect.bisect_left(counts, after), last)
        while end < last and unicodedata.category(text[end]) == "Mn":
            end += 1
        places.append((min(start, end), end))
    return places
