"""The translations that a model remembers whole: the usual ones of its training data, and the pairs added since."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xxhash

from ...arrays.ragged import Ragged, offsets_of
from ...layout.line import Line
from ...layout.messages import Message
from ...modelfile import Contents
from ...text.tokenization import Tokenizer
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..overlay import Overlay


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


_NOTHING = Recall(np.zeros(0, np.uint64), np.zeros(1, np.int64), np.zeros(0, np.uint8))


def recall_of(contents: Contents) -> Recall:
    return contents.get("recall", Recall) if contents.has("recall") else _NOTHING


def corrections_of(contents: Contents) -> Symbols:
    """The pairs that were added, as tokens. Of those for one source, the last counts."""
    empty = Symbols(Ragged.of([]), Ragged.of([]))
    return contents.get("corrections", Symbols) if contents.has("corrections") else empty


class Memory:
    """Finds a line or a sentence by its text. An added pair is found by its tokens too, and even without `recall`."""

    def __init__(self, contents: Contents, tokenizers: Sequence[Tokenizer], vocabularies: Sequence[Vocabulary]) -> None:
        self._recall = recall_of(contents)
        self._added = corrections_of(contents)
        self._tokenizers, self._vocabularies = tokenizers, vocabularies
        self._adds_whole_lines = contents.settings.usage is None  # Its training did not cut lines into sentences.
        self._rows = {key: row for row, key in enumerate(self._added.source.hashes().tolist())}

    def _learnt(self, text: str, overlay: Overlay, recall: bool, by_tokens: bool) -> str | None:
        if (found := overlay.text(text) if recall else None) or not by_tokens:
            return found
        targets = overlay.translations(self._tokenizers[0].split(text))
        return self._tokenizers[1].join(list(targets[-1]), text) if targets else None

    def find(
        self, texts: Sequence[str], overlay: Overlay | None, *, recall: bool, by_tokens: bool = True
    ) -> list[str | None]:
        found = (self._recall if recall else _NOTHING).find(texts)
        if self._rows and by_tokens and texts:
            (source, target), (ours, theirs) = self._tokenizers, self._vocabularies
            for k, key in enumerate(ours.encode(list(map(source.split, texts))).hashes().tolist()):
                if found[k] is None and key in self._rows:
                    found[k] = target.join(theirs.spell(self._added.target.row(self._rows[key])), texts[k])
        if overlay:
            return [
                self._learnt(text, overlay, recall, by_tokens) or old for text, old in zip(texts, found, strict=True)
            ]
        return found

    def find_lines(self, lines: Sequence[Line], overlay: Overlay | None, *, recall: bool) -> list[str | None]:
        """Each whole line's finished text, where it is more than one sentence and the user asks nothing of it."""
        rows = [k for k, line in enumerate(lines) if not line.bare and not line.is_demanded]
        sources = [lines[k].source for k in rows]
        texts = [source.text if isinstance(source, Message) else source for source in sources]
        found: list[str | None] = [None] * len(lines)
        for k, source, text in zip(
            rows, sources, self.find(texts, overlay, recall=recall, by_tokens=self._adds_whole_lines), strict=True
        ):
            found[k] = source.spelling(text) if text and isinstance(source, Message) else text
        return found
