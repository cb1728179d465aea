"""The training data's usual translation of each line and sentence, found by a hash of its source."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xxhash

from ...arrays.ragged import offsets_of
from ...modelfile import Contents


def _keys(sources: Sequence[str]) -> np.ndarray:
    spelled = (unicodedata.normalize("NFC", text).encode("utf-8", "surrogatepass") for text in sources)
    return np.fromiter(map(xxhash.xxh3_64_intdigest, spelled), np.uint64, len(sources))


class Recall(NamedTuple):
    """The source whose hash is the k-th of the sorted `keys` has the UTF-8 `text[offsets[k]:offsets[k + 1]]`."""

    keys: np.ndarray
    offsets: np.ndarray
    text: np.ndarray

    def _row(self, row: int) -> bytes:
        return self.text[self.offsets[row] : self.offsets[row + 1]].tobytes()

    def find(self, sources: Sequence[str]) -> list[str | None]:
        found: list[str | None] = [None] * len(sources)
        if len(self.keys):
            keys = _keys(sources)
            rows = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
            for k in np.flatnonzero(self.keys[rows] == keys).tolist():
                found[k] = self._row(rows[k]).decode("utf-8", "surrogatepass")
        return found

    def adding(self, translations: Mapping[str, str]) -> "Recall":
        """With these translations too, in place of older ones."""
        texts = dict(zip(self.keys.tolist(), map(self._row, range(len(self.keys))), strict=True))
        encoded = (text.encode("utf-8", "surrogatepass") for text in translations.values())
        texts.update(zip(_keys(list(translations)).tolist(), encoded, strict=True))
        keys = sorted(texts)
        offsets = offsets_of(np.array([len(texts[key]) for key in keys], np.int64))
        return Recall(
            np.array(keys, np.uint64), offsets, np.frombuffer(b"".join(map(texts.__getitem__, keys)), np.uint8)
        )


NOTHING = Recall(np.zeros(0, np.uint64), np.zeros(1, np.int64), np.zeros(0, np.uint8))


def recall_of(contents: Contents) -> Recall:
    return contents.get("recall", Recall) if contents.has("recall") else NOTHING
