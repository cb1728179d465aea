"""Getting links for a corpus: from the built-in aligner, a saved one, or a user's function."""

import itertools
import operator
import os
from collections.abc import Iterable, Iterator

import numpy as np

from ... import migration, modelfile
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.decoders import kind_of, tokenizers_of, vocabularies_of
from ...decoding.requests import Search
from ...drawing.alignments import Alignment
from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...modelfile import Contents
from ..bitext import Bitext, pack_links, unpack_links
from ..corpus.preparation import Prepared, prepare, report
from ..job import Job, base_contents
from ..runtime.memory import trim_heap
from ..runtime.workers import Workers
from ..settings import Aligner, Recipe
from .letter_aligner import align_monotone
from .word_aligner import AlignerCounts, align


def _own_links(aligner: Aligner, job: Job, bitext: Bitext) -> Ragged:
    pairs = list(zip(*job.spelled(bitext), strict=True))
    given = list(aligner(pairs))
    try:
        rows = [[(operator.index(i), operator.index(j)) for i, j in links] for links in given]
    except (TypeError, ValueError):
        rows = []
    if len(rows) != len(pairs):
        raise InputError(f"The aligner must return a list of links (i, j) for each of the {len(pairs)} pairs.")
    for number, (links, (s, t)) in enumerate(zip(rows, pairs, strict=True), 1):
        check_links(Pair("", "", links, None, "the aligner's pair", number), len(s), len(t))
    return pack_links(rows)


def link(job: Job, bitext: Bitext, prior: AlignerCounts | None = None) -> Contents:
    """Align the pairs, and return the part "links" and, from the built-in aligner, the part "aligner".

    A pair with an empty side gets no links. The aligners never see it: no alignment of it has any probability, and
    dividing by that would spoil the counts of all the other pairs.
    """
    has_both_sides = (bitext.source.lengths > 0) & (bitext.target.lengths > 0)
    if has_both_sides.all():
        return _link_whole_pairs(job, bitext, prior)
    rows = np.flatnonzero(has_both_sides)
    made = _link_whole_pairs(job, bitext.take(rows), prior) if len(rows) else Contents()
    links = made.get("links", Ragged) if len(rows) else Ragged.of([])
    lengths = np.zeros(bitext.rows, np.int64)
    lengths[rows] = links.lengths
    made.put("links", Ragged(links.values, offsets_of(lengths)))
    return made


def _link_whole_pairs(job: Job, bitext: Bitext, prior: AlignerCounts | None) -> Contents:
    """Run the recipe's aligner on pairs that have no empty side."""
    made = Contents()
    if callable(job.recipe.aligner):
        made.put("links", _own_links(job.recipe.aligner, job, bitext))
    elif job.recipe.aligner == "monotone":
        made.put("links", align_monotone(bitext, job.workers))
    else:
        links, counts = align(bitext, job.vocabularies, job.workers, method=job.recipe.symmetrization, prior=prior)
        made.put("links", links)
        made.put("aligner", counts)
        trim_heap()
    return made


def _for_every_pair(prepared: Prepared, rows: Iterable[list[tuple[int, int]]]) -> Iterator[list[tuple[int, int]]]:
    """The `rows` of the pairs that were kept, with their words, and no links for the others."""
    sides = list(zip(prepared.vocabularies, prepared.bitext, strict=False))
    found = (Alignment(links, sides, row) for row, links in enumerate(rows))
    return (next(found) if kept else [] for kept in prepared.kept)


def _by_transducers(
    contents: Contents, corpus: Corpus, recipe: Recipe, workers: Workers
) -> Iterator[list[tuple[int, int]]]:
    """The links of a `wfst` model's best alignments, those of dummy templates included."""
    from ...decoding.wfst import alignment, decoder

    cascade = decoder.WfstDecoder(contents, *vocabularies_of(contents))
    prepared = prepare(corpus, workers, max_length=recipe.max_length, tokenizers=tokenizers_of(contents))
    sides = (map(v.spell, side.lists()) for v, side in zip(prepared.vocabularies, prepared.bitext, strict=False))
    found = (alignment.align(cascade, s, t, Search()) for s, t in zip(*sides, strict=True))
    report(prepared, corpus)
    rows = workers.bar(range(prepared.bitext.rows), "aligning")
    return _for_every_pair(prepared, (sorted(itertools.chain(*next(found))) for _ in rows))


def align_corpus(
    corpus: Corpus,
    recipe: Recipe,
    workers: Workers,
    saved: str | os.PathLike | None = None,
    save: str | os.PathLike | None = None,
) -> Iterator[list[tuple[int, int]]]:
    """The links of every pair; none for a pair that is skipped. An aligner can be `saved` earlier, or to `save`."""
    prior = tokenizers = vocabularies = None
    if saved is not None:
        contents = migration.read(saved)
        if contents.settings.decoder and kind_of(contents.settings).has_machines:
            if save is not None:
                raise InputError(f"{saved} is a wfst model, which aligns as it is. Leave out --save-aligner.")
            return _by_transducers(contents, corpus, recipe, workers)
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
    rows: Iterator[list[tuple[int, int]]] = iter(())
    if prepared.bitext.rows:
        links, counts = align(
            prepared.bitext,
            prepared.vocabularies,
            workers,
            method=recipe.symmetrization,
            prior=prior,
            adapt=prior is None,
        )
        rows = (
            row for start in range(0, links.rows, 10_000) for row in unpack_links(links.between(start, start + 10_000))
        )
        if save is not None:
            contents = base_contents(prepared.vocabularies, prepared.tokenizers)
            contents.put("aligner", counts)
            modelfile.write(contents, save)
    report(prepared, corpus)
    return _for_every_pair(prepared, rows)
