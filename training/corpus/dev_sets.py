"""Reading a dev set: the pairs, not trained on, that weights are tuned on. Its sources are sentences or lattices."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...decoding.requests import MAX_WORDS, Request, Source
from ...errors import InputError
from ...formats.corpora.corpus import as_corpus
from ...lattice import Lattice
from ...settings import Usage
from ...system.wording import counted
from ...text.tags import TaggedTokenizer
from ...text.tokenization import Tokenizer
from .cutting import PairCutter
from .tags import as_model_reads

_log = logging.getLogger("giati")


class DevSet(NamedTuple):
    """Sources as the search takes them, and the tokens of each one's reference translation."""

    sources: Sequence[Source]
    references: Sequence[Sequence[str]]


def read_dev(dev: Any, tokenizers: Sequence[Tokenizer], usage: Usage | None = None) -> DevSet:
    """Tokenise a dev set, and skip the pairs that have an empty side or too long a sentence.

    Args:
        dev: A corpus, or pairs whose sources are all sentences or all lattices.
        tokenizers: The source's and the target's.
        usage: For a model of raw text, its conventions. The pairs are then cut into sentences, as its corpus was.
    """
    items = list(dev) if isinstance(dev, Iterator) else dev
    if isinstance(items, list | tuple) and any(map(_has_lattice, items)):
        return _read_lattice_pairs(items, tokenizers[1])
    pairs = list(as_model_reads(as_corpus(items), reads_tags=tokenizers[0].mode == TaggedTokenizer.mode))
    if usage is not None:
        cutter = PairCutter(pairs, usage)
        pairs = [sentence_pair for pair in pairs for sentence_pair in cutter.cut(pair)]
    tokenised = [(tokenizers[0].split(pair.source), tokenizers[1].split(pair.target)) for pair in pairs]
    usable = [(source, target) for source, target in tokenised if 0 < len(source) <= MAX_WORDS and target]
    return _as_dev_set(usable, len(pairs))


def _as_dev_set(usable: Sequence[tuple[Any, list[str]]], pairs_read: int) -> DevSet:
    """Return the usable pairs as a dev set, and report how many of those that were read are missing."""
    if not usable:
        raise InputError("The dev set has no pair with text on both sides.")
    skipped = pairs_read - len(usable)
    if skipped:
        _log.warning("skipped %d of %s, for an empty or overlong side", skipped, counted(pairs_read, "dev pair"))
    return DevSet([source for source, _ in usable], [target for _, target in usable])


def _has_lattice(pair: Any) -> bool:
    """Return whether a pair holds a lattice, or the error that `read_lattices` gives in place of a bad one."""
    return isinstance(pair, list | tuple) and any(isinstance(side, Lattice | InputError) for side in pair)


def _check_lattice_pair(pair: Any) -> None:
    """Raise an InputError unless the pair is a lattice and a string. For an unreadable lattice, raise its own error."""
    is_pair = isinstance(pair, tuple | list) and len(pair) == 2
    if is_pair and isinstance(pair[0], InputError):
        raise pair[0]
    if not is_pair or type(pair[0]) is not Lattice or type(pair[1]) is not str:
        raise InputError("A dev set of lattices must have a (lattice, target string) pair for every item.")


def _read_lattice_pairs(pairs: Sequence[Any], target_tokenizer: Tokenizer) -> DevSet:
    """Read a dev set of (lattice, target string) pairs."""
    for pair in pairs:
        _check_lattice_pair(pair)
    usable = []
    for lattice, target in pairs:
        is_empty = lattice.final == 0  # Its last node is its first.
        reference = [] if is_empty else target_tokenizer.split(target)
        if reference:
            usable.append((Request(lattice), reference))
    return _as_dev_set(usable, len(pairs))
