"""Learns how many tokens a line of a corpus may have, for a user who sets no limit."""

from collections.abc import Sequence

from ...formats.records import Pair
from ...text.pretokenizer import without_glue
from ...text.tokenization import Tokenizer
from ..settings import DEFAULT_MAX_LENGTH, MAX_LENGTH

# At most this many pairs are looked at.
_SAMPLE_PAIRS = 1000
# Tokens with fewer code points than this on average are characters, with their accents, and not words.
_MAX_CHARACTER_LENGTH = 2
# A long line is one that this share of the lines do not exceed...
_LONG_LINE_QUANTILE = 0.95
# ...and a line may be so many times as long.
_HEADROOM = 2


def learn_max_length(pairs: Sequence[Pair], tokenizers: Sequence[Tokenizer]) -> int:
    """Return the most tokens that a side of a pair may have.

    The default suits words. A sentence has several times as many characters, so a side that is cut into those raises
    the limit if its long lines would not fit.
    """
    sample = pairs[:: len(pairs) // _SAMPLE_PAIRS + 1]
    source_limit = _limit_of_side([tokenizers[0].split(pair.source) for pair in sample])
    target_limit = _limit_of_side([tokenizers[1].split(pair.target) for pair in sample])
    return max(source_limit, target_limit)


def _limit_of_side(lines: Sequence[list[str]]) -> int:
    lengths = sorted(map(len, lines))
    code_points = sum(len(without_glue(token)) for tokens in lines for token in tokens)
    if code_points >= _MAX_CHARACTER_LENGTH * sum(lengths):
        return DEFAULT_MAX_LENGTH
    long_line = lengths[int(_LONG_LINE_QUANTILE * (len(lengths) - 1))]
    if long_line <= DEFAULT_MAX_LENGTH:
        return DEFAULT_MAX_LENGTH
    return min(_HEADROOM * long_line, MAX_LENGTH)
