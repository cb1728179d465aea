"""The user's dictionary: pairs that join the lexicon, but not the language models."""

import itertools
import os
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...formats.corpora.corpus import Corpus, as_corpus, read_terms
from ..bitext import Bitext, pack_links
from ..job import Job
from .preparation import prepare

_MAX_WORDS = 20


def as_dictionary(given: Any, encoding: str | None) -> Corpus:
    """The entries of a file in any format of `--bitext`, of a mapping, or of a list of pairs."""
    if isinstance(given, str | os.PathLike):
        return read_terms(given, encoding, "dictionary")
    return as_corpus(given.items() if isinstance(given, Mapping) else given)


def read_dictionary(job: Job, entries: Corpus) -> Bitext:
    """The entries as pairs in which every word is linked to every other. The job's vocabularies grow."""
    job.recipe.require("dictionary", "--dictionary")
    prepared = prepare(
        entries, job.workers, max_length=_MAX_WORDS, tokenizers=job.tokenizers, vocabularies=job.vocabularies
    )
    if prepared.skipped:
        place = next(iter(prepared.skipped.values()))[1]
        raise InputError(f"{place}: a dictionary entry needs a source and a target of 1 to {_MAX_WORDS} tokens each.")
    sizes = zip(prepared.bitext.source.lengths.tolist(), prepared.bitext.target.lengths.tolist(), strict=True)
    return prepared.bitext._replace(links=pack_links([list(itertools.product(range(n), range(m))) for n, m in sizes]))


def dictionary_of(job: Job, bitext: Bitext) -> Bitext:
    return job.dictionary or bitext.between(0, 0)


def with_dictionary(job: Job, bitext: Bitext) -> Bitext:
    """Each entry comes twice, since a long phrase that was seen only once is dropped."""
    return Bitext.join([bitext, job.dictionary, job.dictionary]) if job.dictionary else bitext
