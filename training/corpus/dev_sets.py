"""Reading a dev set, of sentences or of lattices, into tokens."""

import itertools
import logging
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...decoding.requests import MAX_WORDS, Request, Source
from ...errors import InputError
from ...formats.corpora.corpus import as_corpus
from ...lattice import Lattice
from ...settings import Usage
from ...text.tokenization import Tokenizer
from .cutting import PairCutter

_log = logging.getLogger("giati")


class DevSet(NamedTuple):
    """Sources and their references, tokenised."""

    sources: Sequence[Source]
    references: Sequence[Sequence[str]]


def read_dev(dev: Any, tokenizers: Sequence[Tokenizer], usage: Usage | None = None) -> DevSet:
    """A corpus, or pairs whose sources are all sentences or all lattices. A model with a `usage` reads sentences."""
    items = list(dev) if isinstance(dev, Iterator) else dev
    if isinstance(items, list | tuple) and any(map(_has_lattice, items)):
        return _read_lattices(items, tokenizers)
    read = list(as_corpus(items))
    if usage is not None:
        read = list(itertools.chain.from_iterable(map(PairCutter(read, usage).pairs, read)))
    pairs = [(tokenizers[0].split(pair.source), tokenizers[1].split(pair.target)) for pair in read]
    usable = [pair for pair in pairs if 0 < len(pair[0]) <= MAX_WORDS and pair[1]]
    return _usable_dev(usable, len(pairs))


def _usable_dev(usable: Sequence[tuple[Any, list[str]]], pairs: int) -> DevSet:
    if not usable:
        raise InputError("The dev set has no pair with text on both sides.")
    if len(usable) < pairs:
        _log.warning("skipped %d of %d dev pairs, for an empty or overlong side", pairs - len(usable), pairs)
    return DevSet([source for source, _ in usable], [target for _, target in usable])


def _has_lattice(pair: Any) -> bool:
    return isinstance(pair, list | tuple) and any(isinstance(side, Lattice | InputError) for side in pair)


def _read_lattices(pairs: Sequence[Any], tokenizers: Sequence[Tokenizer]) -> DevSet:
    """(lattice, target) pairs, as `read_lattices` gives the lattices. The first that could not be read is raised."""
    for pair in pairs:
        if isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], InputError):
            raise pair[0]
        if not isinstance(pair, tuple | list) or list(map(type, pair)) != [Lattice, str]:
            raise InputError("A dev set of lattices must have a (lattice, target string) pair for every item.")
    usable = [
        (Request(source), words) for source, text in pairs if source.final and (words := tokenizers[1].split(text))
    ]
    return _usable_dev(usable, len(pairs))
