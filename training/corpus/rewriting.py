"""Recognising a corpus whose targets rewrite their sources in the same language, as when spelling is modernised."""

from collections.abc import Sequence

from ...formats.records import Pair
from ...text.modes import load_tokenizer
from ...text.tokenization import Tokenizer
from ...text.truecasing import Casing

# At most this many pairs are looked at.
_SAMPLE_PAIRS = 2000
# A rewriting keeps more than this share of its source's words. The FreEMnorm corpus keeps two thirds, and
# translations that are full of names or code keep under a third.
_MIN_KEPT_SHARE = 0.5
# Fewer words than this are too few to tell.
_MIN_WORDS = 1000


def is_rewriting(pairs: Sequence[Pair]) -> bool:
    """Return whether most words of the sources stand in their targets too. Numbers and punctuation do not count."""
    is_kept = []
    for pair in pairs[:: len(pairs) // _SAMPLE_PAIRS + 1]:
        target_words = set(pair.target.split())
        is_kept += [word in target_words for word in pair.source.split() if any(map(str.isalpha, word))]
    return len(is_kept) >= _MIN_WORDS and sum(is_kept) > _MIN_KEPT_SHARE * len(is_kept)


def without_true_casing(tokenizer: Tokenizer) -> Tokenizer:
    """Return a tokenizer like this one that leaves capitals as they are written.

    True-casing gives a word its usual case, but a rewriting must follow the capitals of its source.
    """
    state = tokenizer.state()
    if "casing" not in state:
        return tokenizer
    # A `Casing` that knows no forms of words, and no sentences that begin with a capital.
    return load_tokenizer(state | {"casing": Casing([], 0.0).state()})
