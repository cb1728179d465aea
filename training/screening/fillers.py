"""Finding *fillers*: what stands where a text is lacking, such as "...", "<range>" or "not translated yet"."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .agreement import UNRELATED_OFFSET, LengthModel
from .sides import Side

# A filler stands beside texts of at least this many words.
_MIN_WORDS = 3
# One that has words stands beside at least this many different texts, and this share of all.
_MIN_USES = 8
_MIN_SHARE = 0.01
# Those share at most this much more of their words than any texts do. Paraphrases share more.
_MAX_EXTRA_OVERLAP = 0.08
_SAMPLE_TEXTS = 50
# If this share of a corpus looks so, that is what it is for, as when texts are sorted into classes.
_MAX_SHARE = 0.5
# A pair beside a filler holds that one's text too if one side is this much longer than usual: in spreads, and at least.
_MERGED_SPREADS = 2.0
_MERGED_RATIO = 1.5


def find_fillers(side: Side, other: Side) -> np.ndarray:
    """Return for each pair whether one `side` is a filler: it has no words, or it stands beside unrelated texts."""
    is_filler = (side.stems.lengths == 0) & (side.lengths > 0) & (other.stems.lengths >= _MIN_WORDS)
    for row in np.flatnonzero(is_filler).tolist():
        is_filler[row] = "%" not in side.texts[row]  # A pattern, such as that of a date, is a text.
    return is_filler | _find_repeated_fillers(side, other)


def _find_repeated_fillers(side: Side, other: Side) -> np.ndarray:
    """Return for each pair whether one `side` is a text that stands beside many unrelated ones."""
    is_filler = np.zeros(len(side.texts), bool)
    rows_by_text = defaultdict(list)
    for row, text in enumerate(side.texts):
        rows_by_text[text.rstrip("0123456789 .") or text].append(row)  # Fillers may be numbered.
    least_uses = max(_MIN_USES, _MIN_SHARE * len(side.texts))
    for rows in rows_by_text.values():
        if len(rows) >= least_uses:
            distinct_rows = list({other.texts[row]: row for row in rows}.values())
            if len(distinct_rows) >= least_uses and _are_unrelated(other, distinct_rows):
                is_filler[rows] = True
    return is_filler if is_filler.mean() < _MAX_SHARE else np.zeros_like(is_filler)


def _are_unrelated(side: Side, rows: Sequence[int]) -> bool:
    """Tell whether some texts are hardly more alike than any texts of their side are."""
    sample = np.array(rows[:: len(rows) // _SAMPLE_TEXTS + 1])
    if np.median(side.stems.lengths[sample]) < _MIN_WORDS:  # Short ones may be synonyms.
        return False
    among_themselves = _mean_overlap(side, sample, np.roll(sample, 1))
    with_others = _mean_overlap(side, sample, (sample + UNRELATED_OFFSET) % side.stems.rows)
    return among_themselves < with_others + _MAX_EXTRA_OVERLAP


def _mean_overlap(side: Side, rows: np.ndarray, other_rows: np.ndarray) -> float:
    """Return the mean share of their stems that the texts of two lists of rows have in common, one by one."""
    pairs = zip(side.stems.take(rows).lists(), side.stems.take(other_rows).lists(), strict=True)
    return float(np.mean([len({*first} & {*second}) / max(len({*first, *second}), 1) for first, second in pairs]))


def find_merged(is_filler: np.ndarray, lengths: LengthModel) -> np.ndarray:
    """Return for each pair whether it seems to hold the text of a filler beside it too, as two joined verses do."""
    is_beside_filler = np.append(is_filler[1:], False) | np.append(False, is_filler[:-1])
    return is_beside_filler & (np.abs(lengths.excess()) > max(_MERGED_SPREADS * lengths.spread, np.log(_MERGED_RATIO)))
