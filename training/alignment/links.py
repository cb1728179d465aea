"""Getting the links between the words of each pair: from a built-in aligner, a saved one, or a user's function.

A *link* (i, j) says that source word i of a pair translates as target word j. A *part* is a named set of arrays in a
`Contents`, which is what a model file holds.

`link` serves training, which has its corpus as ids already. `align_corpus` serves `giati align`, which starts from
text.
"""

import itertools
import operator
import os
from collections.abc import Iterable, Iterator

import numpy as np

from ... import migration, modelfile
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.decoders import kind_of, tokenizers_of, vocabularies_of
from ...decoding.requests import Search
from ...drawing.alignments import DrawnAlignment
from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...modelfile import Contents
from ..bitext import Bitext, pack_links, unpack_links
from ..corpus.preparation import Prepared, prepare, report
from ..job import TrainingJob, base_contents
from ..runtime.memory import trim_heap
from ..runtime.workers import Workers
from ..settings import Aligner, Recipe
from .letter_aligner import align_monotone
from .tagged_words import align_tagged
from .word_aligner import AlignerCounts, align

# The links of one pair, as (source position, target position).
PairLinks = list[tuple[int, int]]
# Links become Python lists for this many pairs at a time, since those of a whole corpus would take much memory.
_UNPACKED_PAIRS = 10_000


def link(job: TrainingJob, bitext: Bitext, prior: AlignerCounts | None = None, *, adapt: bool = True) -> Contents:
    """Align the pairs, and return the part "links" and, from the built-in word aligner, the part "aligner".

    With a `prior`, the word aligner goes on from those counts of an earlier run. Without `adapt`, it applies them
    as they are.

    A pair with an empty side gets no links. The aligners never see it: no alignment of it has any probability, and
    dividing by that would spoil the counts of all the other pairs.
    """
    has_both_sides = (bitext.source.lengths > 0) & (bitext.target.lengths > 0)
    if has_both_sides.all():
        return _run_aligner(job, bitext, prior, adapt)
    rows = np.flatnonzero(has_both_sides)
    if len(rows):
        alignment = _run_aligner(job, bitext.take(rows), prior, adapt)
        links = alignment.get("links", Ragged)
    else:
        alignment = Contents()
        links = Ragged.of([])
    # Give the links a row for every pair again. Those of the pairs that were left out are empty.
    lengths = np.zeros(bitext.rows, np.int64)
    lengths[rows] = links.lengths
    alignment.put("links", Ragged(links.values, offsets_of(lengths)))
    return alignment


def _run_aligner(job: TrainingJob, bitext: Bitext, prior: AlignerCounts | None, adapt: bool) -> Contents:
    """Run the recipe's aligner on pairs that have no empty side."""
    alignment = Contents()
    if callable(job.recipe.aligner):
        alignment.put("links", _run_user_aligner(job.recipe.aligner, job, bitext))
    elif job.has_tags:
        alignment.put("links", align_tagged(job, bitext))
    elif job.recipe.aligner == "monotone":
        alignment.put("links", align_monotone(bitext, job.workers))
    else:
        method = job.recipe.symmetrization
        links, counts = align(bitext, job.vocabularies, job.workers, method=method, prior=prior, adapt=adapt)
        alignment.put("links", links)
        alignment.put("aligner", counts)
        trim_heap()
    return alignment


def _run_user_aligner(aligner: Aligner, job: TrainingJob, bitext: Bitext) -> Ragged:
    """Call a user's aligner, check what it returns, and pack that. Kernels would not notice a link out of range."""
    sources, targets = job.as_words(bitext)
    pairs = list(zip(sources, targets, strict=True))
    returned = list(aligner(pairs))
    try:
        rows = [[(operator.index(i), operator.index(j)) for i, j in links] for links in returned]
    except (TypeError, ValueError):
        rows = []
    if len(rows) != len(pairs):
        raise InputError(f"The aligner must return a list of links (i, j) for each of the {len(pairs)} pairs.")
    for number, (links, (source, target)) in enumerate(zip(rows, pairs, strict=True), 1):
        pair = Pair("", "", links=links, origin="the aligner's pair", line=number)
        check_links(pair, len(source), len(target))
    return pack_links(rows)


def align_corpus(
    corpus: Corpus,
    recipe: Recipe,
    workers: Workers,
    saved: str | os.PathLike | None = None,
    save: str | os.PathLike | None = None,
) -> Iterator[PairLinks]:
    """Align a corpus of text, and return the links of each pair in turn. A pair that is skipped gets none.

    Args:
        saved: The file of an aligner, or of a model that can align, to use instead of training one.
        save: Where to write the aligner.
    """
    prior = None
    tokenizers = None
    vocabularies = None
    if saved is not None:
        contents = migration.read(saved)
        is_wfst_model = contents.settings.decoder and kind_of(contents.settings).has_machines
        if is_wfst_model:
            if save is not None:
                raise InputError(f"{saved} is a wfst model, which aligns as it is. Leave out --save-aligner.")
            return _align_with_wfst_model(contents, corpus, recipe, workers)
        if not contents.has("aligner"):
            raise InputError(
                f"{saved} holds no aligner. Make one with `giati align --save-aligner` or `train --keep-counts`."
            )
        prior = contents.get("aligner", AlignerCounts)
        tokenizers = tokenizers_of(contents)
        vocabularies = vocabularies_of(contents)
    prepared = prepare(
        corpus,
        workers,
        max_length=recipe.max_length,
        mode=recipe.tokenize or "none",
        tokenizers=tokenizers,
        vocabularies=vocabularies,
    )
    links = Ragged.of([])
    if prepared.bitext.rows:
        links, counts = align(
            prepared.bitext,
            prepared.vocabularies,
            workers,
            method=recipe.symmetrization,
            prior=prior,
            adapt=prior is None,
        )
        if save is not None:
            _save_aligner(counts, prepared, save)
    report(prepared, corpus)
    return _with_skipped_pairs(prepared, _unpack_lazily(links))


def _save_aligner(counts: AlignerCounts, prepared: Prepared, path: str | os.PathLike) -> None:
    """Write an aligner's counts to a file, with the words and the tokenisation that they are about."""
    contents = base_contents(prepared.vocabularies, prepared.tokenizers)
    contents.put("aligner", counts)
    modelfile.write(contents, path)


def _unpack_lazily(links: Ragged) -> Iterator[PairLinks]:
    for start in range(0, links.rows, _UNPACKED_PAIRS):
        yield from unpack_links(links.between(start, start + _UNPACKED_PAIRS))


def _with_skipped_pairs(prepared: Prepared, kept_links: Iterable[PairLinks]) -> Iterator[PairLinks]:
    """Yield links for every pair that was read: the next of `kept_links`, or none if the pair was skipped.

    A `DrawnAlignment` is a list of links that also knows its words, so that it can be drawn.
    """
    sides = list(zip(prepared.vocabularies, prepared.bitext.sides, strict=True))
    alignments = (DrawnAlignment(links, sides, row) for row, links in enumerate(kept_links))
    for is_kept in prepared.kept:
        yield next(alignments) if is_kept else []


def _align_with_wfst_model(contents: Contents, corpus: Corpus, recipe: Recipe, workers: Workers) -> Iterator[PairLinks]:
    """Return the links of a `wfst` model's best path through each pair, with those of its dummy templates."""
    from ...decoding.wfst import alignment, decoder

    model = decoder.WfstDecoder(contents, *vocabularies_of(contents))
    prepared = prepare(corpus, workers, max_length=recipe.max_length, tokenizers=tokenizers_of(contents))
    report(prepared, corpus)
    source_words, target_words = prepared.vocabularies

    def align_row(row: int) -> PairLinks:
        source = source_words.spell(prepared.bitext.source.row(row))
        target = target_words.spell(prepared.bitext.target.row(row))
        link_lists = alignment.align(model, source, target, Search())
        return sorted(itertools.chain.from_iterable(link_lists))

    rows = workers.with_progress(range(prepared.bitext.rows), "aligning")
    return _with_skipped_pairs(prepared, map(align_row, rows))
