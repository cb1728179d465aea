"""Words and their ids. Strings stop here; everything inside works on the ids."""

from collections.abc import Iterable, Sequence
from itertools import chain, count, repeat

import numpy as np

from .arrays.ragged import Ragged, offsets_of

BOS, EOS, UNK = 0, 1, 2
RESERVED = 3


class Vocabulary:
    """Words numbered from `RESERVED` up. The reserved ids have no spelling, so `<s>` in text is a word."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = [""] * RESERVED + list(words)
        self.ids = dict(zip(self.words[RESERVED:], count(RESERVED)))

    def __len__(self) -> int:
        return len(self.words)

    def add(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        """Encode the sentences, giving new words the next ids in order of appearance."""
        encoded = self.encode(sentences)
        if len(places := np.flatnonzero(encoded.values == UNK)):
            words = list(chain.from_iterable(sentences))
            unknown = list(map(words.__getitem__, places.tolist()))
            new = list(dict.fromkeys(unknown))
            self.ids.update(zip(new, count(len(self.words))))
            self.words += new
            encoded.values[places] = list(map(self.ids.__getitem__, unknown))
        return encoded

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        """The ids of the sentences' words; `UNK` for those not known."""
        offsets = offsets_of(np.fromiter(map(len, sentences), np.int64, len(sentences)))
        ids = map(self.ids.get, chain.from_iterable(sentences), repeat(UNK))
        return Ragged(np.fromiter(ids, np.int32, offsets[-1]), offsets)

    def spell(self, ids: Iterable[int]) -> list[str]:
        return list(map(self.words.__getitem__, ids))

    def to_array(self) -> np.ndarray:
        """The words as UTF-8, each ended by a line feed, which no token contains."""
        text = "\n".join([*self.words[RESERVED:], ""])
        return np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)

    @classmethod
    def from_array(cls, array: np.ndarray) -> "Vocabulary":
        return cls(array.tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1])
