"""Building a model's phrase table from an aligned corpus: count the phrase pairs, score them, and store them.

An *entry* of the table is a phrase pair with the values of its features. Entries are made in several *parts*, so
that the counts of a large corpus need not all be in memory at once.

A *stream* is an n-gram automaton that scores a translation as it is written. A pair's *orientations* (`turns`) say how
it tends to be reordered against its neighbours.
"""

import functools
from collections.abc import Mapping

from ...modelfile import Contents
from ...streams import Stream, put_streams
from ...transducer import Symbols
from ..bitext import Bitext
from ..job import TrainingJob
from ..networks.context import SymbolChoices
from ..runtime.spilling import Spillable
from ..sizes import LARGE_TEXT, SMALL_TEXT
from .counting import PhraseCounts, PhraseLimits, count_phrases, drain
from .lexical_weights import word_table
from .scoring import PhraseScorer
from .table import Entries, join_entries, put_rows, scores_without_history

# The most translations of one source phrase that are kept for scoring, which keeps fewer still.
_MAX_COUNTED_TRANSLATIONS = 60


def phrase_limits(job: TrainingJob, bitext: Bitext) -> PhraseLimits:
    """Return which phrase pairs to keep from a corpus of this size.

    A large corpus has shorter phrases, and drops long ones that were seen once: they rarely apply, and fill the
    table. The lengths matter little on small corpora: on the dev sets of Luganda and Shipibo, a length of 3 is within
    0.3 chrF of these.
    """
    words = len(bitext.source.values)
    if words < SMALL_TEXT:
        length = 7
        singleton_length = 7
    elif words < LARGE_TEXT:
        length = 6
        singleton_length = 3
    else:
        length = 5
        singleton_length = 2
    return PhraseLimits(job.recipe.phrase_length or length, singleton_length, _MAX_COUNTED_TRANSLATIONS)


def phrase_entries(
    job: TrainingJob,
    bitext: Bitext,
    limits: PhraseLimits,
    alphabet: Symbols | None = None,
    choices: SymbolChoices | None = None,
) -> list[Entries]:
    """Return the scored phrase pairs of a corpus, in parts. `alphabet` and `choices` are as for `PhraseScorer`.

    The last part has an entry for each word that the others translate only inside longer phrases.
    """
    counted_parts, smoother = count_phrases(bitext, limits, job.workers)
    scorer = PhraseScorer(
        bitext, smoother, word_table(bitext, job.vocabulary_sizes), alphabet, choices, limits.singleton_unlinked
    )

    def score(counted: Spillable[PhraseCounts]) -> Entries:
        return scorer.score(counted.get()).entries

    parts = list(job.workers.local_map(score, drain(counted_parts)))
    return [*parts, scorer.score_missing_words(parts).entries]


def put_entries(job: TrainingJob, contents: Contents, parts: list[Entries], streams: Mapping[str, Stream]) -> None:
    """Store a phrase table in the model, and the n-gram `streams` that score its entries in context.

    The list `parts` is emptied, to free its memory.
    """
    _put_table(job, contents, parts, streams)
    put_streams(contents, streams)


def _put_table(job: TrainingJob, contents: Contents, parts: list[Entries], streams: Mapping[str, Stream]) -> None:
    """Store the entries, with those of their features that have a weight and with the user's features."""
    entries = join_entries(parts)
    parts.clear()
    weights = contents.settings.weights
    columns = {name: column for name, column in entries.columns.items() if name in weights}
    uses_orientations = "enter_swap" in weights  # They are left out as a group, so one of them tells for all.
    entries = entries._replace(
        columns=columns | job.user_feature_columns(entries.pairs), turns=entries.turns if uses_orientations else None
    )
    estimate = functools.partial(scores_without_history, target=entries.pairs.target, symbols=entries.symbols)
    put_rows(contents, entries, list(job.workers.local_map(estimate, streams.values())))
