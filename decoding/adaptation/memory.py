"""The memory: the one lookup of what a person has written for exactly this source.

`Memory.find` asks four stores, and the first answer wins. The overlay comes before the model's frozen parts. In each, a
match of the text comes before a match of the tokens, which ignores spacing and a sentence's first capital.

| Store | Holds | Found by |
|---|---|---|
| The overlay's texts | Pairs learnt since the last fold | text |
| The overlay's sentences | The same pairs | tokens |
| The part "recall" | The usual translation of each training source, and the pairs that were folded in | text |
| The part "corrections" | The pairs that were folded in | tokens |

With `--no-recall`, only tokens are looked up. So the training corpus is not recalled, and a learnt pair still holds.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xxhash

from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...text.tokenization import Tokenizer
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from .overlay import Overlay


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def _hashes(sources: Sequence[str]) -> np.ndarray:
    encoded = (_encode(unicodedata.normalize("NFC", text)) for text in sources)
    return np.fromiter(map(xxhash.xxh3_64_intdigest, encoded), np.uint64, len(sources))


class TextTable(NamedTuple):
    """Translations by the hash of their source's text, in flat arrays that a model's file can hold.

    The source whose hash is `keys[k]` has the translation `text[offsets[k]:offsets[k + 1]]`, in UTF-8. Keys are sorted.
    """

    keys: np.ndarray
    offsets: np.ndarray
    text: np.ndarray

    def _row(self, row: int) -> bytes:
        return self.text[self.offsets[row] : self.offsets[row + 1]].tobytes()

    def find(self, sources: Sequence[str]) -> list[str | None]:
        """Return the translation of each source, or None."""
        translations: list[str | None] = [None] * len(sources)
        if len(self.keys) and sources:
            keys = _hashes(sources)
            rows = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
            for k in np.flatnonzero(self.keys[rows] == keys).tolist():
                translations[k] = self._row(rows[k]).decode("utf-8", "surrogatepass")
        return translations

    def adding(self, translations: Mapping[str, str]) -> "TextTable":
        """Return a table with these translations too, in place of older ones of the same sources."""
        by_key = {key: self._row(row) for row, key in enumerate(self.keys.tolist())}
        by_key.update(zip(_hashes(list(translations)).tolist(), map(_encode, translations.values()), strict=True))
        keys = sorted(by_key)
        rows = [by_key[key] for key in keys]
        offsets = offsets_of(np.array(list(map(len, rows)), np.int64))
        return TextTable(np.array(keys, np.uint64), offsets, np.frombuffer(b"".join(rows), np.uint8))


def recall_of(contents: Contents) -> TextTable:
    """Return a model's translations of whole texts. A model of tokenised text has none."""
    if contents.has("recall"):
        return contents.get("recall", TextTable)
    return TextTable(np.zeros(0, np.uint64), np.zeros(1, np.int64), np.zeros(0, np.uint8))


def folded_pairs_of(contents: Contents) -> Symbols:
    """Return the learnt pairs that have been folded into a model, as token ids. The last one for a source counts."""
    if contents.has("corrections"):
        return contents.get("corrections", Symbols)
    return Symbols(Ragged.of([]), Ragged.of([]))


class Memory:
    """Looks up the translations that a model remembers whole."""

    def __init__(self, contents: Contents, tokenizers: Sequence[Tokenizer], vocabularies: Sequence[Vocabulary]) -> None:
        self._source_tokenizer, self._target_tokenizer = tokenizers
        self._source_vocabulary, self._target_vocabulary = vocabularies
        self._recall = recall_of(contents)
        self._folded = folded_pairs_of(contents)
        self._folded_rows = {key: row for row, key in enumerate(self._folded.source.hashes().tolist())}

    def has_learnt_pairs(self, overlay: Overlay) -> bool:
        return bool(overlay or self._folded_rows)

    def find(self, texts: Sequence[str], overlay: Overlay, *, by_text: bool, by_tokens: bool) -> list[str | None]:
        """Return the remembered translation of each text, or None."""
        recalled: list[str | None] = self._recall.find(texts) if by_text else [None] * len(texts)
        if not self.has_learnt_pairs(overlay):
            return recalled
        translations = []
        for text, from_corpus in zip(texts, recalled, strict=True):
            tokens = self._source_tokenizer.split(text) if by_tokens else None
            translation = overlay.history.translation_of_text(text) if by_text else None
            translation = translation or self._learnt(text, tokens, overlay)
            translations.append(translation or from_corpus or self._folded_in(text, tokens))
        return translations

    def _learnt(self, text: str, tokens: list[str] | None, overlay: Overlay) -> str | None:
        pairs = overlay.history.of_sentence(tokens) if tokens else []
        return self._target_tokenizer.join(list(pairs[-1].target), text) if pairs else None

    def _folded_in(self, text: str, tokens: list[str] | None) -> str | None:
        if not (tokens and self._folded_rows):
            return None
        (key,) = self._source_vocabulary.encode([tokens]).hashes().tolist()
        if key not in self._folded_rows:
            return None
        target = self._target_vocabulary.spell(self._folded.target.row(self._folded_rows[key]))
        return self._target_tokenizer.join(target, text)
