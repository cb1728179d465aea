"""Having a teacher translate sampled sentences, for the `distilled` recipe.

How many are sampled depends on the size of the corpus, or on the user's time budget.
"""

import logging
import math
import time
from collections.abc import Iterable, Iterator

from ...arrays.ragged import Ragged
from ...decoding.requests import Search
from ..bitext import Bitext
from ..job import TrainingJob
from ..settings import DEFAULT_TIME_BUDGET
from .sampling import SentenceSampler
from .teacher import Teacher, Words

_log = logging.getLogger("giati")

# Without a time budget, this many words are sampled for each word of the corpus,
_WORDS_PER_WORD = 30
# but no more than this many in all.
_USUAL_MAX_WORDS = 10_000_000
# With a budget, sampling goes on until that is spent, or until it reaches one of these limits. More would gain nothing,
_MAX_WORDS_PER_WORD = 300
# or would not fit the memory of a laptop.
_MAX_WORDS = 30_000_000
# The teacher translates about this many words in one task.
_BATCH_WORDS = 5_000


def sample_pairs(job: TrainingJob, teacher: Teacher, corpus: Bitext) -> Bitext:
    """Return new sentences that are like the corpus's sources, with the teacher's translations and no links."""
    sampled = _translate(job, teacher, _sampled_batches(job, corpus))
    _log.info("the teacher translated %s sampled words (see --time-budget)", f"{len(sampled.source.values):,}")
    return sampled


def _planned_words(job: TrainingJob, corpus_words: int) -> int:
    if job.recipe.time_budget is None:
        return min(_WORDS_PER_WORD * corpus_words, _USUAL_MAX_WORDS)
    return min(_MAX_WORDS_PER_WORD * corpus_words, _MAX_WORDS)


def _sampled_batches(job: TrainingJob, corpus: Bitext) -> Iterator[list[Words]]:
    """Yield batches of sampled sentences, until there are as many as planned or the time is spent."""
    source_words = job.vocabularies[0]
    sampler = SentenceSampler(corpus.source, len(source_words), job.recipe.seed)
    corpus_words = len(corpus.source.values)
    planned_words = _planned_words(job, corpus_words)
    batch_count = math.ceil(planned_words / _BATCH_WORDS)
    batch_sentences = math.ceil(planned_words / batch_count * corpus.rows / corpus_words)

    seconds = 60 * (job.recipe.time_budget or DEFAULT_TIME_BUDGET)
    cpu_deadline = time.process_time() + seconds
    for _ in job.workers.with_progress(range(batch_count), "sampling"):
        yield [source_words.spell(row) for row in sampler.draw(batch_sentences).lists()]
        if time.process_time() > cpu_deadline:
            return


def _translate(job: TrainingJob, teacher: Teacher, batches: Iterable[list[Words]]) -> Bitext:
    """Return the sentences with the teacher's translations, as ids. New words are added to the job's vocabularies."""
    source_words, target_words = job.vocabularies
    parts = [Bitext.unaligned(Ragged.of([]), Ragged.of([]))]
    # A teacher that pre-orders loses little by reordering no further. It is then half as fast again.
    search = Search(reordering="monotone") if teacher.translator.contents.settings.preorder else Search()
    for batch in teacher.translate_batches(batches, search, job.workers):
        pairs = [pair for pair in batch if pair.target]
        sources = source_words.add([pair.source for pair in pairs])
        targets = target_words.add([pair.target for pair in pairs])
        parts.append(Bitext.unaligned(sources, targets))
    return Bitext.join(parts)
