"""Labelling a corpus by translating its sources (González and Casacuberta, section 4).

To *label* a pair is to turn it into a string of *extended symbols*: each is a few source words with the target words
that translate them. An n-gram automaton is later learnt from those strings. The *alphabet* lists the distinct symbols.

A phrase-based model, the *teacher*, translates each source without reordering. Each *step* of that translation uses
one phrase pair, which becomes a symbol. So the target words are the teacher's, and not those of the corpus.

A teacher would translate its own training pairs with the long phrases that it has memorised, and the automaton would
learn little that recurs. So the corpus is dealt into *folds*, and each is translated by a teacher that learnt from
the others.
"""

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.requests import Search
from ...decoding.stack.decoder import StackDecoder
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..job import TrainingJob
from ..tuning.length import fit_length
from ..tuning.loop import tune
from .alphabet import distinct_symbols, label_corpus, merge_alphabets, usual_translations
from .monotone import label_phrases

_FOLDS = 5
# A corpus of fewer pairs is too small to deal into folds.
_MIN_PAIRS = 30
# The most words on a side of a teacher's phrase pair, unless the user says otherwise.
_PHRASE_LENGTH = 4
# The order of a teacher's n-gram model of symbols.
_TEACHER_ORDER = 3
# The groups of features that a teacher does without. "orientation" scores reordering, and a teacher does none. "forms"
# weighs guesses at unknown words, and it makes none. The other two only refine the choice of phrases: "class_joint" is
# an n-gram model of symbols over word classes, and "letters" scores the spelling of the target.
_OMITTED_FEATURES = ("class_joint", "orientation", "forms", "letters")
# A narrow search, since the whole corpus must be translated.
_SEARCH = Search(beam=3.0, width=20)
# The first teacher is tuned on at most this many pairs.
_TUNING_PAIRS = 1000
# It is tuned for this many rounds.
_TUNING_ROUNDS = 4
# The sentences that one task translates.
_BATCH_SENTENCES = 1000


def segment_by_decoding(
    job: TrainingJob, bitext: Bitext, build: Callable[[TrainingJob, Bitext], Contents]
) -> tuple[Symbols, Ragged]:
    """Return the alphabet, and each pair as a string of ids in it. `build` estimates a teacher.

    A corpus that is too small for this gets its *minimal* symbols instead: each pair is cut wherever no link between
    a source word and a target word crosses the cut.
    """
    if bitext.rows < _MIN_PAIRS:
        return label_corpus(bitext, label_phrases, job.workers)
    word_translations = _word_translations(bitext, job.vocabulary_sizes[0])
    fold_of_row = np.arange(bitext.rows) % _FOLDS
    batch_alphabets = []
    string_lengths = []
    weights = None
    for k in job.workers.with_progress(range(_FOLDS), "segmenting"):
        teacher = _build_teacher(job, bitext.take(np.flatnonzero(fold_of_row != k)), build)
        fold = bitext.take(np.flatnonzero(fold_of_row == k))
        if weights is None:  # The teachers are so alike that the first one's weights serve for all.
            weights = _tune_weights(job, teacher, fold)
        teacher.weights = weights
        segment = functools.partial(_segment_batch, job, teacher, fold, word_translations)
        for batch_alphabet, lengths in job.workers.local_map(segment, range(0, fold.rows, _BATCH_SENTENCES)):
            batch_alphabets.append(batch_alphabet)
            string_lengths.append(lengths)

    alphabet, ids = merge_alphabets(batch_alphabets)
    strings_by_fold = Ragged(ids, offsets_of(np.concatenate(string_lengths)))
    # The strings lie fold after fold, and string k is that of pair `rows_by_fold[k]`. The second argsort inverts that
    # permutation, which puts them back in the order of the corpus.
    rows_by_fold = np.argsort(fold_of_row, kind="stable")
    return alphabet, strings_by_fold.take(np.argsort(rows_by_fold))


def _word_translations(bitext: Bitext, vocabulary_size: int) -> Ragged:
    """Return a row for each source word, with the target words that it is most often linked to.

    Row w belongs to the word with id w. It is empty if that word is never linked.
    """
    # The mask says which source words are wanted: all of them.
    translations = usual_translations(bitext, np.ones(vocabulary_size, bool))
    lengths = np.zeros(vocabulary_size, np.int64)
    lengths[translations.source.values] = translations.target.lengths
    return Ragged(translations.target.values, offsets_of(lengths))


def _build_teacher(job: TrainingJob, bitext: Bitext, build: Callable[[TrainingJob, Bitext], Contents]) -> StackDecoder:
    """Estimate a teacher from these pairs, and return its search.

    Nothing here turns reordering off. The teacher inherits the `reordering` of the job's recipe, `phrase`, where it
    is "monotone" and cannot be changed.
    """
    recipe = dataclasses.replace(
        job.recipe,
        order=_TEACHER_ORDER,
        phrase_length=job.recipe.phrase_length or _PHRASE_LENGTH,
        segmentation="minimal",
        without=_OMITTED_FEATURES,
        features={},  # none of the user's own
    )
    contents = build(dataclasses.replace(job, recipe=recipe), bitext)
    return StackDecoder(contents, *job.vocabularies)


def _tune_weights(job: TrainingJob, teacher: StackDecoder, fold: Bitext) -> np.ndarray:
    """Return the teacher's weights, tuned on pairs that it has not seen, and set to write their length."""
    rows = np.random.default_rng(job.recipe.seed).permutation(fold.rows)[:_TUNING_PAIRS]
    sample = fold.take(rows)
    dev = DevSet(*job.as_words(sample))
    tune(teacher, dev, job.workers, seed=job.recipe.seed, rounds=_TUNING_ROUNDS)
    bonus_index = teacher.names.index("words")

    def length_ratio(word_bonus: float) -> float:
        teacher.weights[bonus_index] = word_bonus
        nbest_lists = teacher.decode(dev.sources, _SEARCH)
        return sum(len(nbest[0].words) for nbest in nbest_lists) / len(sample.target.values)

    # Starting from the tuned bonus for each word written, find one at which the ratio of lengths is near 1.0.
    teacher.weights[bonus_index] = fit_length(length_ratio, teacher.weights[bonus_index], 1.0)
    return teacher.weights


def _segment_batch(
    job: TrainingJob, teacher: StackDecoder, fold: Bitext, word_translations: Ragged, start: int
) -> tuple[tuple[Symbols, np.ndarray], np.ndarray]:
    """Translate the batch of the fold's sentences that begins at row `start`, and make a symbol of each step.

    Return what `distinct_symbols` makes of them (the different symbols, and each step's index among those), and the
    number of steps in each sentence.
    """
    source = fold.source.between(start, min(start + _BATCH_SENTENCES, fold.rows))
    sentences = [job.vocabularies[0].spell(sentence) for sentence in source.lists()]
    # By step, through the whole batch: how many source words it reads, and a row of the target ids that it writes.
    # `string_lengths` alone is by sentence.
    source_lengths, targets, string_lengths = teacher.segmentations(sentences, _SEARCH)

    # The teacher has not seen this fold, so it does not know a word that occurs only here. For such a source word w it
    # writes the negative id ~w, that is -w - 1, and a second ~ gives w back. That step is to write w's usual
    # translation in the whole corpus instead.
    unknown_places = np.flatnonzero(targets.values < 0)
    unknown_words = ~targets.values[unknown_places]
    # The rows of `word_translations` are put after those of the steps, and each step picks a row: its own, or that of
    # its unknown word.
    rows = np.arange(targets.rows)
    rows[targets.row_of_values()[unknown_places]] = targets.rows + unknown_words
    targets = Ragged.join([targets, word_translations]).take(rows)

    # The steps read the source from left to right, so their lengths are enough to cut it into phrases.
    symbols = Symbols(Ragged(source.values, offsets_of(source_lengths)), targets)
    return distinct_symbols(symbols), string_lengths
