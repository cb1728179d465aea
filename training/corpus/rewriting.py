"""Corpora whose targets rewrite their sources in the same language, as when spelling is modernised."""

from collections.abc import Sequence

from ...formats.records import Pair
from ...text.modes import load_tokenizer
from ...text.tokenization import Tokenizer
from ...text.truecasing import Casing

_SAMPLE = 2000
# FreEMnorm keeps two thirds of its words. Translations that are full of names or code keep under a third.
_KEPT_SHARE = 0.5
_MIN_WORDS = 1000


def rewrites(pairs: Sequence[Pair]) -> bool:
    """Whether most words of the sources stand in their targets too."""
    sample = [(pair[0].split(), set(pair[1].split())) for pair in pairs[:: len(pairs) // _SAMPLE + 1]]
    kept = [word in target for source, target in sample for word in source if any(map(str.isalpha, word))]
    return len(kept) >= _MIN_WORDS and sum(kept) > _KEPT_SHARE * len(kept)


def as_written(tokenizer: Tokenizer) -> Tokenizer:
    """The tokenizer without true-casing. A rewriting follows the capitals of its source, which that would lose."""
    state = tokenizer.state()
    return load_tokenizer(state | {"casing": Casing([], 0.0).state()}) if "casing" in state else tokenizer
