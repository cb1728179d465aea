"""The letter transducer, which spells a word as the target language would."""

import unicodedata
from collections.abc import Sequence

from ...modelfile import Contents
from ...settings import Settings
from ..decoders import vocabularies_of
from ..requests import Search
from ..stack.decoder import StackDecoder

_PART = "forms/speller/"
_BLANK = "▁"
_SEARCH = Search(beam=10.0, width=30)
# The words that it writes, and their log probability jointly with the word read.
Spelling = tuple[tuple[str, ...], float]


def letters_in(words: Sequence[str]) -> list[str]:
    """Accents are letters of their own, so that a new accented letter has known parts."""
    return list(unicodedata.normalize("NFD", _BLANK.join(words)))


def put_speller(contents: Contents, transducer: Contents) -> None:
    """Store a plain transducer over letters inside a model, with only the parts that lists are searched in."""
    for name, array in transducer.arrays.items():
        if not name.startswith(("index", "symbols")):
            contents.arrays[_PART + name] = array


def speller_of(contents: Contents) -> "Speller | None":
    arrays = {name.removeprefix(_PART): array for name, array in contents.arrays.items() if name.startswith(_PART)}
    return Speller(Contents(Settings(), arrays)) if arrays else None


class Speller:
    def __init__(self, transducer: Contents) -> None:
        scored = transducer.but(weights={"joint": 1.0}, streams=["joint"], columns=[])
        self._decoder = StackDecoder(scored, *vocabularies_of(transducer))

    def spell(self, words: Sequence[str], count: int) -> list[list[Spelling]]:
        """Up to `count` spellings of each word, best first. A letter that is not known stays."""
        lists = self._decoder.decode([letters_in([word]) for word in words], _SEARCH, count)
        return [[(_words(found.words), found.score) for found in spellings] for spellings in lists]


def _words(letters: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, unicodedata.normalize("NFC", "".join(letters)).split(_BLANK)))
