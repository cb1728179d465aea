"""Reading a corpus into ids: tokenising it, checking its links, and counting the pairs left out."""

import itertools
import logging
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...text.letters import lexicon_tokenizers
from ...text.modes import RAW_MODES, learn_tokenizer
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..bitext import Bitext, pack_links
from ..runtime.workers import Workers
from .cutting import PairCutter
from .rewriting import as_written, rewrites
from .usage import Observations

_log = logging.getLogger("giati")
_SAMPLE_PAIRS = 100_000
_CHUNK_PAIRS = 5_000


class Prepared(NamedTuple):
    """The usable pairs. `kept` marks them among all pairs read; `segments` holds given segment lengths.

    Where raw text was cut into sentences, the rows of `bitext` are those, and `seen` has what was taken off.
    """

    bitext: Bitext
    vocabularies: tuple[Vocabulary, Vocabulary]
    tokenizers: tuple[Tokenizer, Tokenizer]
    kept: np.ndarray
    segments: Ragged | None
    skipped: dict[str, list]
    seen: Observations | None = None


def links_of(pair: Pair) -> Sequence[tuple[int, int]] | None:
    """Those that were given, or all within each given segment."""
    if pair.segments is None:
        return pair.links
    i = 0
    j = 0
    links = list[tuple[int, int]]()
    for read, written in pair.segments:
        links += itertools.product(range(i, i + read), range(j, j + written))
        i, j = i + read, j + written
    return pair.links or links


def _usable(
    pairs: Sequence[Pair], sides: list[list[list[str]]], max_length: int, skipped: dict[str, list]
) -> list[bool]:
    usable = []
    for pair, source, target in zip(pairs, *sides, strict=True):
        usable.append(0 < len(source) <= max_length and 0 < len(target) <= max_length)
        if not usable[-1]:
            reason = f"over {max_length} tokens (see --max-length)" if source and target else "an empty side"
            skipped.setdefault(reason, [0, f"{pair.origin}:{pair.line}" if pair.origin else f"pair {pair.line}"])[
                0
            ] += 1
        elif pair.links or pair.segments:
            check_links(pair, len(source), len(target))
    return usable


def learn_tokenizers(
    sample: Sequence[Pair], modes: Sequence[str], languages: Sequence[str | None]
) -> tuple[Tokenizer, Tokenizer]:
    source, target = (learn_tokenizer(modes[k], [pair[k] for pair in sample], language=languages[k]) for k in (0, 1))  # type: ignore[misc]
    return (as_written(source), as_written(target)) if rewrites(sample) else (source, target)


def default_mode(corpus: Corpus) -> str:
    """Links count words between blanks, so text that comes with them is not cut any further."""
    return "none" if corpus.aligned or corpus.tokenized else "default"


def prepare(
    corpus: Corpus,
    workers: Workers,
    *,
    max_length: int,
    mode: str | None = None,
    languages: Sequence[str | None] = (None, None),
    tokenizers: tuple[Tokenizer, Tokenizer] | None = None,
    vocabularies: tuple[Vocabulary, Vocabulary] | None = None,
    lexicon: bool = False,
    sentences: bool = False,
) -> Prepared:
    """Read the corpus once. Tokenizers are learnt in `mode` unless given; given vocabularies grow.

    By default, a `lexicon` is cut into letters and phones. With `sentences`, raw text that has no links loses its
    layout and syntax, and is cut into sentences.
    """
    pairs: Iterable[Pair] = iter(corpus)
    if lexicon and mode in (None, "default") and not corpus.aligned:
        entries = list(pairs)
        tokenizers = lexicon_tokenizers([e.source for e in entries], [e.target for e in entries])
        pairs = iter(entries)
    mode = tokenizers[0].mode if tokenizers else mode or default_mode(corpus)
    sample = list(itertools.islice(pairs, _SAMPLE_PAIRS))
    cutter = PairCutter(sample) if sentences and mode in RAW_MODES and not corpus.aligned else None
    cut = (lambda pair: [pair]) if cutter is None else cutter.pairs
    first = list(map(cut, sample))
    tokenizers = tokenizers or learn_tokenizers(
        list(itertools.chain.from_iterable(first)), [mode] * 2, corpus.languages(*languages)
    )
    groups = itertools.chain(first, map(cut, pairs))
    del sample, first
    vocabularies = vocabularies or (Vocabulary(), Vocabulary())
    empty = Ragged.of([])
    parts = [Bitext(empty, empty, empty)]
    segments = []
    kept = []
    skipped = dict[str, list]()
    for read in workers.bar(iter(lambda: list(itertools.islice(groups, _CHUNK_PAIRS)), []), "reading"):
        chunk = list(itertools.chain.from_iterable(read))
        sides = [[tokenizers[0].split(p.source) for p in chunk], [tokenizers[1].split(p.target) for p in chunk]]
        usable = _usable(chunk, sides, max_length, skipped)
        flags = iter(usable)
        kept += [sum(itertools.islice(flags, len(group))) > 0 or not group for group in read] if cutter else usable
        part = Bitext.unaligned(
            *(v.add(list(itertools.compress(side, usable))) for v, side in zip(vocabularies, sides, strict=True))
        )
        if corpus.aligned:
            chunk = list(itertools.compress(chunk, usable))
            part = part._replace(links=pack_links([links_of(pair) or () for pair in chunk]))
            segments += [list(itertools.chain.from_iterable(pair.segments)) for pair in chunk if pair.segments]
        parts.append(part)
    bitext = Bitext.join(parts)
    given = Ragged.of(segments) if segments and len(segments) == bitext.rows else None
    skipped = corpus.skipped | skipped
    seen = cutter.seen if cutter else None
    return Prepared(bitext, vocabularies, tokenizers, np.array(kept, bool), given, skipped, seen)


def summary(prepared: Prepared, corpus: Corpus) -> str:
    """One line on the pairs kept and skipped, and why."""
    directions = "".join(f" {source} to {target}" for source, target in corpus.directions)
    reasons = "; ".join(f"{count:,} for {why}, first at {place}" for why, (count, place) in prepared.skipped.items())
    return f"kept {int(prepared.kept.sum()):,} pairs{directions}; skipped {reasons or 'none'}"


def require_pairs(prepared: Prepared, corpus: Corpus) -> None:
    if not prepared.bitext.rows:
        raise InputError(f"The corpus has no pair to learn from: {summary(prepared, corpus)}.")


def report(prepared: Prepared, corpus: Corpus) -> None:
    _log.log(logging.WARNING if prepared.skipped else logging.INFO, "%s", summary(prepared, corpus))
