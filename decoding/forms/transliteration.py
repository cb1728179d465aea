"""Spelling an unknown word as the target language would, with a transducer over letters.

The transducer is a small model of its own, which `training/forms/cognates.py` learns from the corpus's names and
cognates. It is stored inside the main model.
"""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ...modelfile import Contents
from ...settings import Settings
from ..decoders import vocabularies_of
from ..requests import Search
from ..stack.decoder import StackDecoder

# In the main model, the names of the transducer's arrays begin with this.
_PART = "forms/speller/"
# The letter that stands for a blank between two words.
_BLANK = "▁"
_SEARCH = Search(beam=10.0, width=30)


class Transliteration(NamedTuple):
    """The words that the transducer writes for a word, and the joint log probability of the two."""

    words: tuple[str, ...]
    score: float


def letters_in(words: Sequence[str]) -> list[str]:
    """Return the letters of a phrase. An accent is a letter of its own, so a new accented letter has known parts."""
    return list(unicodedata.normalize("NFD", _BLANK.join(words)))


def _words_of(letters: Sequence[str]) -> tuple[str, ...]:
    """Join letters into words again, undoing `letters_in`."""
    text = unicodedata.normalize("NFC", "".join(letters))
    return tuple(word for word in text.split(_BLANK) if word)


class Transliterator:
    """Spells words with a plain `transducer` over letters."""

    def __init__(self, transducer: Contents) -> None:
        # Only the transducer's arrays are stored, so the settings that the search needs are given here.
        # Its one feature is "joint", the n-gram model over pairs of a source letter and its target letters.
        model = transducer.but(weights={"joint": 1.0}, streams=["joint"], columns=[])
        self._decoder = StackDecoder(model, *vocabularies_of(transducer))

    def spell(self, words: Sequence[str], count: int) -> list[list[Transliteration]]:
        """Return up to `count` spellings of each word, best first. A letter that the transducer lacks is copied."""
        nbest_lists = self._decoder.decode([letters_in([word]) for word in words], _SEARCH, count)
        return [
            [Transliteration(_words_of(hypothesis.words), hypothesis.score) for hypothesis in hypotheses]
            for hypotheses in nbest_lists
        ]


def put_transliterator(contents: Contents, transducer: Contents) -> None:
    """Store a plain transducer over letters inside a model, without the parts that the stack search does not read."""
    for name, array in transducer.arrays.items():
        if not name.startswith(("index", "symbols")):
            contents.arrays[_PART + name] = array


def transliterator_of(contents: Contents) -> Transliterator | None:
    """Return the transliterator inside a model, or None if training found that it would not help."""
    arrays = {name.removeprefix(_PART): array for name, array in contents.arrays.items() if name.startswith(_PART)}
    return Transliterator(Contents(Settings(), arrays)) if arrays else None
