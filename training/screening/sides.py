"""One side of some pairs, in the rough form that the screen reads: stems and lengths."""

import re
from collections.abc import Sequence

import numpy as np
import regex

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged
from ...text.pretokenizer import UNSPACED
from ...vocabulary import Vocabulary

_STEM_LETTERS = 5
# A word or a number. A script without spaces is read two letters at a time.
_WORD = regex.compile(rf"{UNSPACED.pattern}{{1,2}}|[[\p{{L}}\p{{M}}\p{{N}}]--{UNSPACED.pattern}]+", regex.V1)
# A tag or a placeholder, which is in no language.
_SYNTAX = re.compile(r"</?\w+/?>|%(?:\d+\$|\(\w+\))?\w|\{+\w*\}+", re.ASCII)


class Side:
    """The sources or the targets of some pairs.

    Attributes:
        texts: Each text, without its case and with single blanks.
        stems: For each text, the ids in `vocabulary` of the stems of its words.
        lengths: The number of characters of each text.
    """

    def __init__(self, texts: Sequence[str], vocabulary: Vocabulary) -> None:
        token_rows = [text.lower().split() for text in texts]
        self.texts = list(map(" ".join, token_rows))
        self.lengths = np.fromiter(map(len, self.texts), np.int64, len(texts))
        # Each distinct run of characters between blanks is cut into stems only once.
        tokens = Vocabulary()
        token_ids = tokens.add(token_rows)
        stems_by_token = vocabulary.add([_stems_of(token) for token in tokens.words])
        stems = stems_by_token.take(token_ids.values)
        self.stems = Ragged(stems.values, stems.offsets[token_ids.offsets])


def _stems_of(token: str) -> list[str]:
    return [word[:_STEM_LETTERS] for word in _WORD.findall(_SYNTAX.sub(" ", token))]


def sum_by_row(rows: Ragged, values: np.ndarray) -> np.ndarray:
    """Return the sum over each row of some `values`, of which there is one for each item of the rows."""
    return np.bincount(rows.row_of_values(), values, rows.rows)


def is_in_same_row(rows: Ragged, other_rows: Ragged) -> np.ndarray:
    """Return for each item of some rows whether the row of the same number among `other_rows` has it too."""
    keys = [pack(side.row_of_values(), side.values) for side in (other_rows, rows)]
    ids, first_places = factorize(np.concatenate(keys))
    other_count = len(other_rows.values)
    return first_places[ids[other_count:]] < other_count
