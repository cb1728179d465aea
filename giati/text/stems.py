"""The one definition of "the same word".

giati has no dictionary of word forms. So two tokens count as forms of one word if they have the same stem, and a
stem is simply the first few letters, without case: `Seite`, `seiten` and `Seitentyp` all have the stem `seit`.
"""

import functools

from .pretokenizer import without_glue

# Saved models hold stems of this length, so it is a part of the file format.
STEM_LETTERS = 4
_CACHED_TOKENS = 1 << 16


@functools.lru_cache(_CACHED_TOKENS)
def plain_word(token: str) -> str:
    """Return a token without its case and its spacing marks, or "" if it has no letter, as a mark or a number."""
    if not any(map(str.isalpha, token)):
        return ""
    return without_glue(token).casefold().replace("’", "'")


@functools.lru_cache(_CACHED_TOKENS)
def stem_of(token: str) -> str:
    """Return the stem of a word, or "" for a token that has no letter."""
    return plain_word(token)[:STEM_LETTERS]


@functools.lru_cache(_CACHED_TOKENS)
def word_key(token: str) -> str:
    """Return a key that is equal for two tokens if they are the same word. A mark or a number equals only itself."""
    return stem_of(token) or token
