"""From an aligned corpus to a model's phrase table."""

import functools
from collections.abc import Mapping

from ...modelfile import Contents
from ...streams import Stream, put_streams
from ...transducer import Symbols
from ..bitext import Bitext
from ..job import Job
from ..networks.context import Choices
from ..sizes import LARGE_TEXT, SMALL_TEXT
from .counting import PhraseLimits, count_phrases
from .lexical_weights import word_table
from .scoring import PhraseScorer, join_entries
from .table import Entries, put_rows, scores_alone


def phrase_limits(job: Job, bitext: Bitext) -> PhraseLimits:
    """A large corpus has shorter phrases, and drops long ones seen once: they rarely apply, and fill the table.

    The lengths matter little on small corpora: on the dev sets of Luganda and Shipibo, 3 is within 0.3 chrF of these.
    """
    words = len(bitext.source.values)
    length, singletons = (7, 7) if words < SMALL_TEXT else (6, 3) if words < LARGE_TEXT else (5, 2)
    return PhraseLimits(job.recipe.phrase_length or length, singletons, 60)


def phrase_entries(
    job: Job, bitext: Bitext, limits: PhraseLimits, alphabet: Symbols | None = None, choices: Choices | None = None
) -> list[Entries]:
    """The scored phrase pairs of the corpus, in parts."""
    counted, smoother = count_phrases(bitext, limits, job.workers)
    scorer = PhraseScorer(bitext, smoother, word_table(bitext, job.sizes), alphabet, choices, limits.singleton_unlinked)
    parts = list(
        job.workers.local_map(lambda held: scorer.score(held.get())[1], (counted.pop() for _ in range(len(counted))))
    )
    return [*parts, scorer.rescue(parts)[1]]


def put_entries(job: Job, contents: Contents, parts: list[Entries], streams: Mapping[str, Stream]) -> None:
    """Store the table, with the user's features and only those columns that have a weight."""
    entries = join_entries(parts)
    weights = contents.settings.weights
    parts.clear()
    columns = {name: column for name, column in entries.columns.items() if name in weights}
    entries = entries._replace(
        columns=columns | job.own_columns(entries.pairs), turns=entries.turns if "enter_swap" in weights else None
    )
    score = functools.partial(scores_alone, target=entries.pairs.target, symbols=entries.symbols)
    put_rows(contents, entries, list(job.workers.local_map(score, streams.values())))
    del entries, columns, score
    put_streams(contents, streams)
