"""The numbering of words. Strings stop here: training and the searches work on the ids."""

from collections.abc import Iterable, Sequence
from itertools import chain, count, repeat

import numpy as np

from .arrays.ragged import Ragged, offsets_of

BOS = 0  # the beginning of a sentence
EOS = 1  # its end
UNK = 2  # any unknown word
RESERVED = 3  # the number of those ids, and so the id of the first word


class Vocabulary:
    """Words, numbered from `RESERVED` up. `words` lists them by id, and `ids` maps each to its id.

    The reserved ids have no spelling, so "<s>" in a text is a word like any other. The methods see every word of a
    corpus, so they use `map` and `chain`, which loop in C.
    """

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = [""] * RESERVED + list(words)
        self.ids = dict(zip(self.words[RESERVED:], count(RESERVED)))

    def __len__(self) -> int:
        """Return the number of ids, the reserved ones included."""
        return len(self.words)

    def add(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        """Return the ids of the sentences' words, giving new words the next ids in order of appearance."""
        encoded = self.encode(sentences)
        unknown_positions = np.flatnonzero(encoded.values == UNK)
        if len(unknown_positions):
            all_words = list(chain.from_iterable(sentences))
            unknown_words = list(map(all_words.__getitem__, unknown_positions.tolist()))
            new_words = list(dict.fromkeys(unknown_words))  # each once, in order
            self.ids.update(zip(new_words, count(len(self.words))))
            self.words += new_words
            encoded.values[unknown_positions] = list(map(self.ids.__getitem__, unknown_words))
        return encoded

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        """Return the ids of the sentences' words, with `UNK` for those that are not known."""
        offsets = offsets_of(np.fromiter(map(len, sentences), np.int64, len(sentences)))
        ids = map(self.ids.get, chain.from_iterable(sentences), repeat(UNK))  # self.ids.get(word, UNK)
        return Ragged(np.fromiter(ids, np.int32, offsets[-1]), offsets)

    def spell(self, ids: Iterable[int]) -> list[str]:
        """Return the word of each id. A reserved id gives ""."""
        return list(map(self.words.__getitem__, ids))

    def to_array(self) -> np.ndarray:
        """Return the words as bytes for a model file: UTF-8, each ended by a line feed, which no word contains."""
        text = "\n".join([*self.words[RESERVED:], ""])
        return np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)

    @classmethod
    def from_array(cls, array: np.ndarray) -> "Vocabulary":
        """Make a vocabulary from what `to_array` gave."""
        text = array.tobytes().decode("utf-8", "surrogatepass")
        # The last line feed leaves an empty string behind it, which is no word.
        return cls(text.split("\n")[:-1])
