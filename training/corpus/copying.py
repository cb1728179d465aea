"""Learning from a corpus which kinds of word its translators copy, and so are names rather than text.

A word in quotes, in CamelCase or after a dash is a name in one project's messages, and ordinary text in another's.
`POSSIBLE_NAMES` has a pattern for each such kind.
"""

import re
from collections.abc import Sequence

from ...layout.parsing import is_bare
from ...layout.syntax import OPTION_WITH_VALUE, POSSIBLE_NAMES
from ...settings import Usage

# A kind of word counts as copied if more than this share of its occurrences stand in the translation too.
_COPIED_SHARE = 0.7
# This many more occurrences are counted as not copied, so that a few examples decide nothing.
_PRIOR_UNCOPIED = 10
# Any word of four letters or more. How often those are copied is the baseline.
_ORDINARY_WORD = re.compile(r"\w{4,}")
# The baseline is measured on at most this many pairs.
_BASELINE_PAIRS = 500


def learn_copying(pairs: Sequence[tuple[str, str]]) -> Usage:
    """Return which kinds of `POSSIBLE_NAMES` are copied, and whether option values are translated.

    An option's value is the FILE of `--output=FILE`. A `Usage` is a model's record of how its corpus is written.
    """
    baseline = _copied_share(_ORDINARY_WORD, pairs[:: len(pairs) // _BASELINE_PAIRS + 1])
    # A *bare* source is one plain sentence and nothing else. Only the other pairs are searched.
    pairs_with_syntax = [pair for pair in pairs if not is_bare(pair[0])]
    copied_kinds = []
    if 2 * baseline < _COPIED_SHARE:  # Where many ordinary words are copied too, copying is no sign of a name.
        copied_kinds = [
            kind
            for kind, pattern in POSSIBLE_NAMES.items()
            if _copied_share(pattern, pairs_with_syntax) > _COPIED_SHARE
        ]
    value_count = sum(len(OPTION_WITH_VALUE.findall(source)) for source, _ in pairs_with_syntax)
    translates_values = (
        value_count > _PRIOR_UNCOPIED and _copied_share(OPTION_WITH_VALUE, pairs_with_syntax) < 1 - _COPIED_SHARE
    )
    return Usage(copied=copied_kinds, translates_values=translates_values)


def _copied_share(pattern: re.Pattern, pairs: Sequence[tuple[str, str]]) -> float:
    """Return the share of a pattern's matches in the sources that stand in their targets too."""
    is_copied = [word in target for source, target in pairs for word in pattern.findall(source)]
    return sum(is_copied) / (len(is_copied) + _PRIOR_UNCOPIED)
