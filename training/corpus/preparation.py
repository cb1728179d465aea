"""Reading a corpus into word ids: tokenising it, checking its links, and counting the pairs that are left out.

A *link* joins a source word to a target word that translates it. *Segments* are a given cut of a pair into phrases that
translate each other in order. Text is *raw* if it is not tokenised yet. The *cutter* takes the layout and markup off a
raw pair, and cuts it into pairs of sentences.
"""

import itertools
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...settings import Usage
from ...system.wording import counted
from ...text.letters import lexicon_tokenizers
from ...text.modes import RAW_MODES, learn_tokenizer
from ...text.tags import TaggedTokenizer
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..bitext import Bitext, pack_links
from ..runtime.workers import Workers
from ..screening.reasons import Reason
from ..screening.screen import Screen
from .cutting import PairCutter
from .lengths import learn_max_length
from .rewriting import is_rewriting, without_true_casing
from .tags import as_model_reads, has_tags, tagged_tokenizers
from .usage import Observations

_log = logging.getLogger("giati")
# The tokenizers and the cutter learn from this many pairs at the start of the corpus.
_SAMPLE_PAIRS = 100_000
# Pairs are turned into ids this many at a time, so that a large corpus is never in memory as strings.
_CHUNK_PAIRS = 5_000
# Even a sound corpus may have this share of pairs that are no translations.
_STRAY_SHARE = 0.01


class Prepared(NamedTuple):
    """A corpus that has been read.

    Attributes:
        bitext: The usable pairs. If raw text was cut into sentences, each row is a pair of sentences.
        vocabularies: The source's and the target's words.
        tokenizers: How each side was cut into tokens.
        kept: For each pair that was read, whether it was used.
        segments: If every pair came cut into segments, the source length and the target length of each in turn.
        skipped: For each reason to skip a pair, [how many were skipped, the place of the first].
        observations: What was observed of layout and placeholders, if raw text was cut into sentences.
        background: The usable pairs of a background corpus, if one was given.
        max_length: The most tokens that a side was allowed.
    """

    bitext: Bitext
    vocabularies: tuple[Vocabulary, Vocabulary]
    tokenizers: tuple[Tokenizer, Tokenizer]
    kept: np.ndarray
    segments: Ragged | None
    skipped: dict[str, list]
    observations: Observations | None = None
    background: Bitext | None = None
    max_length: int | None = None


def prepare(
    corpus: Corpus,
    workers: Workers,
    *,
    max_length: int | None,
    mode: str | None = None,
    languages: Sequence[str | None] = (None, None),
    tokenizers: tuple[Tokenizer, Tokenizer] | None = None,
    vocabularies: tuple[Vocabulary, Vocabulary] | None = None,
    lexicon: bool = False,
    sentences: bool = False,
    background: Corpus | None = None,
    screens: bool = False,
) -> Prepared:
    """Read a corpus into ids. It is read only once, so it may come from a pipe.

    Args:
        max_length: A pair with more tokens on a side is skipped. If None, the limit is learnt.
        mode: The kind of tokenizers to learn. By default it depends on the corpus.
        languages: The source's and the target's language code, where the user gave them.
        tokenizers: Tokenizers to use instead of learning any.
        vocabularies: Vocabularies to add the words to, instead of new ones.
        lexicon: Whether the corpus is a lexicon, which by default is cut into letters and phones.
        sentences: Whether raw text that has no links loses its layout and is cut into sentences.
        background: A second corpus. It shares the words and the tokenizers, but nothing of it is observed.
        screens: Whether pairs that are no translations are left out. Those of a lexicon, or with links, never are.
    """
    screens = screens and not (lexicon or corpus.aligned)
    pairs: Iterable[Pair] = _read_pairs(corpus, screens=screens)
    background_pairs = () if background is None else _read_pairs(background, screens=screens)
    if lexicon:
        pairs = list(pairs)
        tokenizers = _word_list_tokenizers(pairs, mode, corpus)
    if tokenizers:
        mode = tokenizers[0].mode
    mode = mode or _default_mode(corpus)
    pairs = as_model_reads(pairs, reads_tags=mode == TaggedTokenizer.mode)

    # Each pair that is read gives a group of sentence pairs. Those of the sample are made first, to learn from.
    sample = list(itertools.islice(pairs, _SAMPLE_PAIRS))
    cutter = PairCutter(sample) if sentences and mode in RAW_MODES and not corpus.aligned else None
    cut = cutter.cut if cutter else _leave_uncut
    sample_groups = list(map(cut, sample))
    background_sample, background_groups = _cut_background(background_pairs, cutter)
    if not tokenizers:
        usage = cutter.observations.usage() if cutter else None
        tokenizers = _learn_tokenizers(
            _flatten(sample_groups + background_sample), mode, corpus.languages(*languages), usage
        )
    max_length = max_length or learn_max_length(_flatten(sample_groups), tokenizers)
    groups = itertools.chain(sample_groups, map(cut, pairs))
    del sample, sample_groups, background_sample  # So that their strings are freed once they have been encoded.

    encoder = _PairEncoder(tokenizers, vocabularies or (Vocabulary(), Vocabulary()), max_length, corpus.list_skipped)
    kept: list[bool] = []
    for chunk in workers.with_progress(_chunks(groups), "reading"):
        is_usable = encoder.add(_flatten(chunk), with_links=corpus.aligned)
        kept += _mark_kept_groups(chunk, is_usable) if cutter else is_usable
    background_encoder = _PairEncoder(tokenizers, encoder.vocabularies, max_length, lambda pair, reason: None)
    for chunk in _chunks(background_groups):
        background_encoder.add(_flatten(chunk), with_links=False)

    return Prepared(
        bitext=Bitext.join(encoder.parts),
        vocabularies=encoder.vocabularies,
        tokenizers=tokenizers,
        kept=np.array(kept, bool),
        segments=encoder.complete_segments(),
        skipped=corpus.skipped | encoder.skipped,
        observations=cutter.observations if cutter else None,
        background=None if background is None else Bitext.join(background_encoder.parts),
        max_length=max_length,
    )


def _word_list_tokenizers(entries: list[Pair], mode: str | None, corpus: Corpus) -> tuple[Tokenizer, Tokenizer] | None:
    """Return the tokenizers of a word list, or None if the user's `mode` or links decide them as for any corpus."""
    if has_tags(entries):
        return tagged_tokenizers(entries, mode)
    if mode not in (None, "default") or corpus.aligned:
        return None
    return lexicon_tokenizers([entry.source for entry in entries], [entry.target for entry in entries])


def _read_pairs(corpus: Corpus, *, screens: bool) -> Iterator[Pair]:
    """Yield a corpus's pairs: all of them, or those that pass the screen."""
    return Screen(corpus).sound_pairs() if screens else iter(corpus)


def _cut_background(
    background: Iterable[Pair], main_cutter: PairCutter | None
) -> tuple[list[list[Pair]], Iterator[list[Pair]]]:
    """Cut a background corpus as the main one is cut. Return the groups of a sample of it, and all its groups."""
    pairs = iter(background)
    sample = list(itertools.islice(pairs, _SAMPLE_PAIRS))
    cut = PairCutter(sample, main_cutter.observations.usage()).cut if main_cutter and sample else _leave_uncut
    sample_groups = list(map(cut, sample))
    return sample_groups, itertools.chain(sample_groups, map(cut, pairs))


class _PairEncoder:
    """Turns chunks of pairs into ids. It collects the `parts` of a bitext, and what `Prepared` says beside it."""

    def __init__(
        self,
        tokenizers: tuple[Tokenizer, Tokenizer],
        vocabularies: tuple[Vocabulary, Vocabulary],
        max_length: int,
        on_skip: Callable[[Pair, str], None],
    ) -> None:
        self._tokenizers = tokenizers
        self._max_length = max_length
        self._on_skip = on_skip
        self.vocabularies = vocabularies
        self.parts = [Bitext.unaligned(Ragged.of([]), Ragged.of([]))]
        self._segments: list[list[int]] = []
        self.skipped: dict[str, list] = {}

    def add(self, pairs: Sequence[Pair], *, with_links: bool) -> list[bool]:
        """Encode those of the pairs that are usable, and return for each whether it was."""
        sources = [self._tokenizers[0].split(pair.source) for pair in pairs]
        targets = [self._tokenizers[1].split(pair.target) for pair in pairs]
        is_usable = self._check(pairs, sources, targets)
        source_ids = self.vocabularies[0].add(list(itertools.compress(sources, is_usable)))
        target_ids = self.vocabularies[1].add(list(itertools.compress(targets, is_usable)))
        part = Bitext.unaligned(source_ids, target_ids)
        if with_links:
            usable_pairs = list(itertools.compress(pairs, is_usable))
            part = part._replace(links=pack_links([links_of(pair) or () for pair in usable_pairs]))
            self._segments += [list(itertools.chain(*pair.segments)) for pair in usable_pairs if pair.segments]
        self.parts.append(part)
        return is_usable

    def complete_segments(self) -> Ragged | None:
        """Return the lengths of the segments that came with the pairs, or None unless every pair had some."""
        pair_count = sum(part.rows for part in self.parts)
        if not self._segments or len(self._segments) != pair_count:
            return None
        return Ragged.of(self._segments)

    def _check(self, pairs: Sequence[Pair], sources: list[list[str]], targets: list[list[str]]) -> list[bool]:
        """Return whether each pair has a usable length. Count those that have not, and check the others' links."""
        max_length = self._max_length
        is_usable = []
        for pair, source, target in zip(pairs, sources, targets, strict=True):
            fits = 0 < len(source) <= max_length and 0 < len(target) <= max_length
            is_usable.append(fits)
            if not fits:
                reason = f"over {max_length} tokens (see --max-length)" if source and target else "an empty side"
                self._count_skipped(pair, reason)
            elif pair.links or pair.segments:
                check_links(pair, len(source), len(target))
        return is_usable

    def _count_skipped(self, pair: Pair, reason: str) -> None:
        self._on_skip(pair, reason)
        count, first_place = self.skipped.get(reason, (0, pair.place))
        self.skipped[reason] = [count + 1, first_place]


def _leave_uncut(pair: Pair) -> list[Pair]:
    return [pair]


def _chunks(groups: Iterator[list[Pair]]) -> Iterator[list[list[Pair]]]:
    while chunk := list(itertools.islice(groups, _CHUNK_PAIRS)):
        yield chunk


def _flatten(groups: Iterable[list[Pair]]) -> list[Pair]:
    return list(itertools.chain.from_iterable(groups))


def _mark_kept_groups(groups: Sequence[list[Pair]], is_usable: list[bool]) -> list[bool]:
    """Return for each group of sentence pairs whether any was usable. An empty group lost nothing, so it is kept."""
    is_kept = []
    start = 0
    for group in groups:
        end = start + len(group)
        is_kept.append(not group or any(is_usable[start:end]))
        start = end
    return is_kept


def links_of(pair: Pair) -> Sequence[tuple[int, int]] | None:
    """Return the links that came with a pair. If only segments came, link all the words within each segment."""
    if pair.segments is None or pair.links:
        return pair.links
    links: list[tuple[int, int]] = []
    source_start = 0
    target_start = 0
    for source_length, target_length in pair.segments:
        source_end = source_start + source_length
        target_end = target_start + target_length
        links += itertools.product(range(source_start, source_end), range(target_start, target_end))
        source_start = source_end
        target_start = target_end
    return links


def _learn_tokenizers(
    sample: Sequence[Pair], mode: str, languages: Sequence[str | None], usage: Usage | None
) -> tuple[Tokenizer, Tokenizer]:
    """Learn the source's and the target's tokenizer from a sample of pairs, with the writing systems of `usage`.

    If the targets only rewrite their sources in the same language, they must follow the source's capitals. So the
    tokenizers then leave case as it is written.
    """
    source_writing = usage.source_writing if usage else None
    target_writing = usage.target_writing if usage else None
    source = learn_tokenizer(mode, [pair.source for pair in sample], language=languages[0], writing=source_writing)
    target = learn_tokenizer(mode, [pair.target for pair in sample], language=languages[1], writing=target_writing)
    if is_rewriting(sample):
        return without_true_casing(source), without_true_casing(target)
    return source, target


def _default_mode(corpus: Corpus) -> str:
    """Return how to tokenise if the user does not say. Links count words between blanks, so linked text is not cut."""
    return "none" if corpus.aligned or corpus.tokenized else "default"


def _summary(prepared: Prepared, corpus: Corpus) -> str:
    """Return one line on how many pairs were kept, and how many were skipped and why."""
    directions = "".join(f" {source} to {target}" for source, target in corpus.directions)
    reasons = "; ".join(
        f"{count:,} for {reason}, first at {place}" for reason, (count, place) in prepared.skipped.items()
    )
    return f"kept {counted(int(prepared.kept.sum()), 'pair')}{directions}; skipped {reasons or 'none'}"


def require_pairs(prepared: Prepared, corpus: Corpus) -> None:
    """Raise an InputError, which says what was skipped, if the corpus has no usable pair."""
    if not prepared.bitext.rows:
        raise InputError(f"The corpus has no pair to learn from: {_summary(prepared, corpus)}.")


def report(prepared: Prepared, corpus: Corpus) -> None:
    """Log how many pairs were kept: as a warning if any were skipped, unless the screen left out a stray few."""
    screened_out = sum(prepared.skipped[reason.value][0] for reason in Reason if reason.value in prepared.skipped)
    skipped = sum(count for count, _ in prepared.skipped.values())
    is_usual = skipped == screened_out and screened_out <= _STRAY_SHARE * len(prepared.kept)
    level = logging.INFO if is_usual else logging.WARNING
    _log.log(level, "%s", _summary(prepared, corpus))
