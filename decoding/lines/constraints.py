"""What a user may demand of a translation: kept spans, a glossary and a prefix."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import regex

from ...errors import InputError
from ...lattice import Lattice
from ...text.pretokenizer import UNSPACED
from ...text.tokenization import Tokenizer

_WORDS_AND_MARKS = regex.compile(rf"[[\p{{L}}\p{{M}}\p{{N}}_]--{UNSPACED.pattern}]++|\S", regex.V1)
_LETTERS = regex.compile(r"\X(?<!\s)")


class Glossary:
    """Required translations by the words and marks of their source, whatever its case. A term may have several."""

    def __init__(self, given: Any, tokenizer: Tokenizer, encoding: str | None = None) -> None:
        from ...formats.corpora.corpus import as_corpus, read_terms  # The readers would slow every start.

        if isinstance(given, str | os.PathLike):
            pairs = read_terms(given, encoding, "glossary")
        else:
            pairs = as_corpus(given.items() if isinstance(given, Mapping) else given)
        self._unit = _LETTERS if tokenizer.mode in ("chars", "letters") else _WORDS_AND_MARKS
        self._terms: dict[tuple[str, ...], dict[str, None]] = {}
        for number, pair in enumerate(pairs, 1):
            term = tuple(map(_folded, self._unit.findall(pair.source)))
            target = " ".join(pair.target.split())
            if term and target:
                self._terms.setdefault(term, {})[target] = None
            elif term or target:
                name = os.fspath(given) if isinstance(given, str | os.PathLike) else "the glossary"
                raise InputError(f"{name}: entry {number} has an empty side. Give a term and its translation.")
        self._lengths = sorted(set(map(len, self._terms)), reverse=True)

    def matches(self, text: str) -> Iterator[tuple[int, int, list[str]]]:
        """Where terms start and end in a text, and their translations: the longest first, then from the left."""
        units = list(self._unit.finditer(text))
        folded = tuple(_folded(unit[0]) for unit in units)
        for length in self._lengths:
            for first in range(len(units) - length + 1):
                if targets := self._terms.get(folded[first : first + length]):
                    yield units[first].start(), units[first + length - 1].end(), list(targets)

    def places(self, text: str) -> list[tuple[int, int]]:
        return [match[:2] for match in self.matches(text)]


def _folded(unit: str) -> str:
    return unit.lower() if unit.isascii() else unicodedata.normalize("NFC", unit.replace("’", "'")).casefold()


def _patterns(keep: Any) -> tuple[re.Pattern, ...]:
    given = [keep] if isinstance(keep, str | re.Pattern) else keep
    if not isinstance(given, list | tuple) or not all(isinstance(getattr(p, "pattern", p), str) for p in given):
        raise InputError("keep takes a regular expression, or a list of them.")
    try:
        return tuple(map(re.compile, given))
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(
            f"--keep is not a regular expression: {error}. Put a backslash before each of ( ) [ ] * + ? that is text."
        ) from None


class Constraints(NamedTuple):
    """What holds for every line. With `protect` None, the default tokenisation protects placeholders and tags."""

    keep: Sequence[re.Pattern] = ()
    glossary: Glossary | None = None
    protect: bool | None = None


def constraints_of(
    tokenizer: Tokenizer, keep: Any, glossary: Any, protect: Any, encoding: str | None = None
) -> Constraints:
    """A user's options, checked and read. `tokenizer` is the source's."""
    if not isinstance(protect, bool | None):
        raise InputError(f"protect must be True, False or None, not {protect!r}.")
    terms = None if glossary is None else Glossary(glossary, tokenizer, encoding)
    return Constraints(() if keep is None else _patterns(keep), terms, protect)


class Prefixed(NamedTuple):
    """An input whose translation must start with the text `prefix`."""

    source: str | Lattice
    prefix: str
