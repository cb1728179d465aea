"""The user's dictionary: pairs that add to a model's translations of words and phrases.

They are not running text, so the language models do not learn from them.
"""

import os
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...formats.corpora.corpus import Corpus, as_corpus, read_terms
from ..bitext import Bitext, all_links, pack_links
from ..job import TrainingJob
from .preparation import prepare

# The most tokens on a side of an entry.
_MAX_TOKENS = 20


def as_dictionary(entries: Any, encoding: str | None) -> Corpus:
    """Return as a corpus the entries of a mapping, of a list of pairs, or of a file in any format of `--bitext`."""
    if isinstance(entries, str | os.PathLike):
        return read_terms(entries, encoding, "dictionary")
    return as_corpus(entries.items() if isinstance(entries, Mapping) else entries)


def read_dictionary(job: TrainingJob, entries: Corpus) -> Bitext:
    """Return the entries as pairs in which every word is linked to every other, so that each is one phrase pair.

    Their new words are added to the job's vocabularies.
    """
    job.recipe.require("dictionary", "--dictionary")
    prepared = prepare(
        entries, job.workers, max_length=_MAX_TOKENS, tokenizers=job.tokenizers, vocabularies=job.vocabularies
    )
    if prepared.skipped:
        _, place = next(iter(prepared.skipped.values()))
        raise InputError(f"{place}: a dictionary entry needs a source and a target of 1 to {_MAX_TOKENS} tokens each.")
    pairs = prepared.bitext
    links = list(map(all_links, pairs.source.lengths.tolist(), pairs.target.lengths.tolist()))
    return pairs._replace(links=pack_links(links))


def dictionary_of(job: TrainingJob, bitext: Bitext) -> Bitext:
    """Return the job's dictionary or, if it has none, an empty slice of `bitext`."""
    return job.dictionary or bitext.between(0, 0)


def with_dictionary(job: TrainingJob, bitext: Bitext) -> Bitext:
    """Return the corpus followed by the job's dictionary, if it has one.

    Each entry comes twice, since a long phrase pair that was seen only once is dropped.
    """
    if job.dictionary is None:
        return bitext
    return Bitext.join([bitext, job.dictionary, job.dictionary])
