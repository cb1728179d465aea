"""A user's glossary: the terms whose translation they prescribe, and finding those terms in a text."""

import os
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import regex

from ...errors import InputError
from ...text.pretokenizer import UNSPACED
from ...text.tokenization import Tokenizer

# A term is matched unit by unit. A unit is a word, or any one other character, such as a mark or a Chinese character.
_WORD_OR_CHARACTER = regex.compile(rf"[[\p{{L}}\p{{M}}\p{{N}}_]--{UNSPACED.pattern}]++|\S", regex.V1)
# For a model of letters, a unit is one letter with its accents.
_LETTER = regex.compile(r"\X(?<!\s)")


class TermMatch(NamedTuple):
    """A term stands from character `start` to `end` of a text, and must get one of these `translations`."""

    start: int
    end: int
    translations: list[str]


class Glossary:
    """Terms with their required translations. A term is found in any case, and may have several translations.

    `entries` is a file, a mapping or an iterable of pairs. `tokenizer` is the model's for its source language.
    """

    def __init__(self, entries: Any, tokenizer: Tokenizer, encoding: str | None = None) -> None:
        from ...formats.corpora.corpus import as_corpus, read_terms  # The readers would slow every start.

        if isinstance(entries, str | os.PathLike):
            name = os.fspath(entries)
            pairs = read_terms(entries, encoding, "glossary", has_notes=True)
        else:
            name = "the glossary"
            pairs = as_corpus(entries.items() if isinstance(entries, Mapping) else entries)
        self._unit = _LETTER if tokenizer.mode in ("chars", "letters") else _WORD_OR_CHARACTER
        # For each term, its translations in order and without repeats.
        self._terms: dict[tuple[str, ...], dict[str, None]] = {}
        for number, pair in enumerate(pairs, 1):
            term = tuple(map(_without_case, self._unit.findall(pair.source)))
            translation = " ".join(pair.target.split())
            if term and translation:
                self._terms.setdefault(term, {})[translation] = None
            elif term or translation:
                raise InputError(f"{name}: entry {number} has an empty side. Give a term and its translation.")
        self._lengths = sorted(set(map(len, self._terms)), reverse=True)

    def matches(self, text: str) -> Iterator[TermMatch]:
        """Yield every term in a text, those that overlap too: the longest first, and then from the left."""
        units = list(self._unit.finditer(text))
        keys = tuple(_without_case(unit[0]) for unit in units)
        for length in self._lengths:
            for first in range(len(units) - length + 1):
                translations = self._terms.get(keys[first : first + length])
                if translations:
                    yield TermMatch(units[first].start(), units[first + length - 1].end(), list(translations))

    def places(self, text: str) -> list[tuple[int, int]]:
        """Return where each term starts and ends in a text."""
        return [(match.start, match.end) for match in self.matches(text)]


def _without_case(unit: str) -> str:
    if unit.isascii():
        return unit.lower()
    return unicodedata.normalize("NFC", unit.replace("’", "'")).casefold()
