"""The memory: the one lookup of what a person has written for exactly this source.

`Memory.find` asks these stores, and the first answer wins. What was learnt comes before the corpus. A match of the text
comes before a match of the tokens, which ignores spacing and a sentence's first capital.

| Store | Holds | Found by |
|---|---|---|
| The overlay | The pairs that were learnt since the last fold | text |
| The part "folded" | The pairs that were folded in | text |
| The same two | | tokens |
| The part "recall" | The usual translation of each training source | text |
| The part "corrections" | The pairs that were folded in before format version 4 | tokens |

That last store comes after "recall" because those versions put the texts of their folded pairs there.

With `--no-recall`, only tokens are looked up. So the training corpus is not recalled, and a learnt pair still holds.
"""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xxhash

from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...text.tokenization import Tokenizer
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from .overlay import Overlay
from .pairs import LearntPair

FOLDED_MEMORY = "folded"  # the name of that part in a model's file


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


def _text_table_of(contents: Contents, part: str) -> TextTable:
    if contents.has(part):
        return contents.get(part, TextTable)
    return TextTable(np.zeros(0, np.uint64), np.zeros(1, np.int64), np.zeros(0, np.uint8))


def recall_of(contents: Contents) -> TextTable:
    """Return a model's translations of the whole texts of its corpus. A model of tokenised text has none."""
    return _text_table_of(contents, "recall")


def _key_of_tokens(tokens: Sequence[str]) -> str:
    """Return the text under which the part "folded" holds a sentence's tokens. No user's text has a zero byte."""
    return "\0" + "\n".join(tokens)


def put_folded_memory(contents: Contents, pairs: Sequence[LearntPair]) -> None:
    """Make a model remember just these folded pairs. Of two for the same source, the later counts."""
    contents.drop(FOLDED_MEMORY)
    translations = {}
    for pair in pairs:
        translations.update({source: target for source, target in pair.texts})
        if pair.source:
            translations[_key_of_tokens(pair.typed_source)] = "\n".join(pair.target)
    if translations:
        contents.put(FOLDED_MEMORY, _text_table_of(contents, FOLDED_MEMORY).adding(translations))


class Memory:
    """Looks up the translations that a model remembers whole."""

    def __init__(self, contents: Contents, tokenizers: Sequence[Tokenizer], vocabularies: Sequence[Vocabulary]) -> None:
        self._source_tokenizer, self._target_tokenizer = tokenizers
        self._source_vocabulary, self._target_vocabulary = vocabularies
        self._recall = recall_of(contents)
        self._folded = _text_table_of(contents, FOLDED_MEMORY)
        self._older_pairs = Symbols(Ragged.of([]), Ragged.of([]))
        if contents.has("corrections"):
            self._older_pairs = contents.get("corrections", Symbols)
        self._older_rows = {key: row for row, key in enumerate(self._older_pairs.source.hashes().tolist())}

    def has_learnt_pairs(self, overlay: Overlay) -> bool:
        return bool(overlay or len(self._folded.keys) or self._older_rows)

    def find(self, texts: Sequence[str], overlay: Overlay, *, by_text: bool, by_tokens: bool) -> list[str | None]:
        """Return the remembered translation of each text, or None."""
        recalled: list[str | None] = self._recall.find(texts) if by_text else [None] * len(texts)
        if not self.has_learnt_pairs(overlay):
            return recalled
        translations = []
        for text, from_corpus in zip(texts, recalled, strict=True):
            tokens = self._source_tokenizer.split(text) if by_tokens else []
            learnt = next(filter(None, self._learnt_translations(text, tokens, overlay, by_text=by_text)), None)
            translations.append(learnt or from_corpus or self._folded_by_older_version(text, tokens))
        return translations

    def was_taught(self, text: str, translation: str, overlay: Overlay) -> bool:
        """Tell whether a remembered translation comes from a learnt pair, and not from the corpus."""
        tokens = self._source_tokenizer.split(text)
        return translation in self._learnt_translations(text, tokens, overlay, by_text=True)

    def _learnt_translations(
        self, text: str, tokens: Sequence[str], overlay: Overlay, *, by_text: bool
    ) -> Iterator[str | None]:
        """Yield what each store of learnt pairs has for a text, in their order."""
        folded_by_text, folded_by_tokens = self._folded.find([text, _key_of_tokens(tokens)])
        if by_text:
            yield overlay.history.translation_of_text(text)
            yield folded_by_text
        pair = overlay.history.of_sentence(tokens)
        if pair:
            yield self._target_tokenizer.join(list(pair.target), text)
        if folded_by_tokens:
            yield self._target_tokenizer.join(folded_by_tokens.split("\n"), text)

    def _folded_by_older_version(self, text: str, tokens: Sequence[str]) -> str | None:
        if not (tokens and self._older_rows):
            return None
        (key,) = self._source_vocabulary.encode([tokens]).hashes().tolist()
        if key not in self._older_rows:
            return None
        target = self._target_vocabulary.spell(self._older_pairs.target.row(self._older_rows[key]))
        return self._target_tokenizer.join(target, text)
