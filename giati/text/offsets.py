"""Finds where tokens lie in the text that they were cut from, or joined into.

A token cannot simply be searched for, since tokenizers change case, accents and spacing. But they keep the number of
the other characters, so a token's place follows from how many of those come before it.
"""

import bisect
import itertools
import unicodedata
from collections.abc import Sequence

from .pretokenizer import GLUE, SPACE

# For `str.translate`: deletes the signs that tokenizers add to record spacing.
_DELETE_SPACING_SIGNS = dict.fromkeys(map(ord, GLUE + SPACE + "▁"))
# Unicode's categories of accents, and of invisible characters such as the soft hyphen.
_UNCOUNTED_CATEGORIES = ("Mn", "Cf")
# The characters from this one on hide tags and other spans that are not in the tokens (see `layout/spans.py`).
_FIRST_HIDDEN = "\U00100000"


def _stable_length(text: str) -> int:
    """Count the characters of a text in a way that no tokenizer changes: blanks, accents and case play no part."""
    if text.isascii():
        return len("".join(text.split()))
    capitals = text.translate(_DELETE_SPACING_SIGNS).upper()  # so that ß and SS count alike
    return sum(
        not character.isspace()
        and unicodedata.category(character) not in _UNCOUNTED_CATEGORIES
        and character < _FIRST_HIDDEN
        for character in unicodedata.normalize("NFD", capitals)
    )


def token_places(tokens: Sequence[str], text: str) -> list[tuple[int, int]]:
    """Return the start and the end of each token in the text. An end comes after any accents, and before any blank."""
    # Element k of each list is the count of stable characters before character k, or before token k.
    counted_before_position = [0, *itertools.accumulate(map(_stable_length, text))]
    counted_before_token = [0, *itertools.accumulate(map(_stable_length, tokens))]
    text_end = len(text.rstrip())
    places = []
    for count_at_start, count_at_end in itertools.pairwise(counted_before_token):
        # Blanks count for nothing, so several positions share a count. A token starts at the last of those that have
        # its first count, and ends at the first of those that have its last.
        start = min(bisect.bisect_right(counted_before_position, count_at_start) - 1, text_end)
        end = min(bisect.bisect_left(counted_before_position, count_at_end), text_end)
        while end < text_end and unicodedata.category(text[end]) == "Mn":
            end += 1
        places.append((min(start, end), end))
    return places
