"""Choosing the *units* that each side of a corpus is cut into: whole words, pieces of words, or letters.

Smaller units help where most words are rare. Which does best is found by trial: for each candidate, a light model is
estimated from part of the corpus and translates some held-out pairs.
"""

import dataclasses
import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.decoders import open_decoder
from ...decoding.requests import Search
from ...errors import InputError
from ...modelfile import Contents
from ...text.modes import RAW_MODES
from ...text.units import UnitTokenizer
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..alignment.views import expand_words
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..job import TrainingJob
from ..settings import recipe_named
from ..tuning.judging import DevScorer
from ..tuning.length import LengthGuard
from ..tuning.objectives import CHRF, corpus_objective, corpus_quality
from .pieces import learn_merges, link_by_pieces, needs_pieces

_log = logging.getLogger("giati")

# The unit of the source and that of the target.
Units = tuple[str, str]
# A function that estimates a model from an aligned corpus.
Build = Callable[[TrainingJob, Bitext], Contents]

_AUTO = ("auto", "auto")
_WORDS = ("words", "words")
_PIECES = ("pieces", "pieces")
_LETTERS = ("letters", "letters")
# The recipe of a trial: `full` without the features that take longest to estimate.
_TRIAL_RECIPE = recipe_named("full", without=["context", "context_order", "triggers", "class_lm", "class_joint"])
# A trial learns from pairs with about this many source letters in all.
_TRIAL_LETTERS = 120_000
# A trial is judged on at most this many pairs.
_MAX_TEST_PAIRS = 200
# Fewer pairs than this cannot judge it.
_MIN_TEST_PAIRS = 30
# Pieces do better on part of a corpus than on all of it, so words stay unless they make this share more errors.
_WORD_MARGIN = 0.04
# Aligning takes time for each source unit with each target unit of its pair. Letters are tried up to this many.
_MAX_LETTER_CELLS = 5_000_000


class _TrialData(NamedTuple):
    """What all the trials start from, still in words."""

    job: TrainingJob
    training_pairs: Bitext
    test_pairs: DevSet


def with_units(
    job: TrainingJob, bitext: Bitext, dev: DevSet, build: Build, *, needs_words: bool
) -> tuple[TrainingJob, Bitext, DevSet]:
    """Choose the units, and return the job, the corpus and the dev set cut into them.

    `needs_words` says that training was given something that is about whole words, such as links.
    """
    if "units" not in job.recipe.system.allows:
        return job, bitext, dev
    requested = job.recipe.unit_pair
    if needs_words and requested not in (_WORDS, _AUTO):
        raise InputError(
            "--alignments, --categories and --lm-arpa work on whole words, so --units must be words. Leave it out."
        )
    if requested != _AUTO:
        units = requested
    elif needs_words or job.recipe.has_functions:  # A user's functions expect words, unless told otherwise.
        units = _WORDS
    else:
        units = _choose_units(job, bitext, dev, build)
    _log.info("units: %s to %s (see --units)", *units)
    return _cut_into_units(job, bitext, dev, units)


def _choose_units(job: TrainingJob, bitext: Bitext, dev: DevSet, build: Build) -> Units:
    """Return the units that do best in trials.

    There are no trials, and the words stay, if the text comes tokenised, if tuning is off, if `needs_pieces` says no
    (as for a large corpus, or one with few rare words), or if there are too few pairs to test on.
    """
    if job.tokenizers[0].mode not in RAW_MODES or not job.recipe.tune or not needs_pieces(job, bitext):
        return _WORDS
    data = _sample_trial_data(job, bitext, dev)
    test_size = len(data.test_pairs.sources)
    if test_size < _MIN_TEST_PAIRS:
        return _WORDS

    candidates = [_WORDS, _PIECES]
    # The dot product sums, over the pairs, the source letters times the target letters.
    if _letters_by_row(job, bitext, 0) @ _letters_by_row(job, bitext, 1) <= _MAX_LETTER_CELLS:
        candidates.append(_LETTERS)
    totals = {units: _run_trial(data, units, build) for units in candidates}
    best = _best_units(totals)
    if best != _WORDS:
        # Perhaps only one side needs the smaller unit, so each in turn goes back to the next larger one.
        smaller = best[0]
        larger = "words" if best == _PIECES else "pieces"
        for units in ((larger, smaller), (smaller, larger)):
            totals[units] = _run_trial(data, units, build)
        best = _best_units(totals)
    results = ", ".join(f"{' to '.join(units)} {100 * corpus_quality(CHRF, totals[units]):.1f}" for units in totals)
    _log.info("chrF of small models on %d held-out pairs: %s", test_size, results)
    return best


def _best_units(totals: dict[Units, np.ndarray]) -> Units:
    """Return the units with the best chrF, less the penalty for a wrong length.

    Any but words must win by a margin.
    """

    def error(units: Units) -> float:
        handicap = 1.0 if units == _WORDS else 1 + _WORD_MARGIN
        return (1 - corpus_objective(CHRF, totals[units])) * handicap

    return min(totals, key=error)


def _letters_by_row(job: TrainingJob, bitext: Bitext, side: int) -> np.ndarray:
    """Return the number of letters in each sentence of the source (side 0) or of the target (side 1)."""
    word_lengths = np.array([len(word) for word in job.vocabularies[side].words])
    text = bitext.sides[side]
    return np.bincount(text.row_of_values(), word_lengths[text.values], bitext.rows)


def _sample_trial_data(job: TrainingJob, bitext: Bitext, dev: DevSet) -> _TrialData:
    """Draw a part of the corpus to learn from, and pairs to test on: from the dev set, or else from the corpus."""
    shuffled_rows = np.random.default_rng(job.recipe.seed).permutation(bitext.rows)
    if len(dev.sources) < _MIN_TEST_PAIRS:
        test_rows, shuffled_rows = np.split(shuffled_rows, [min(_MAX_TEST_PAIRS, bitext.rows // 10)])
        dev = DevSet(*job.as_words(bitext.take(test_rows)))
    # The smallest stride that leaves about `_MAX_TEST_PAIRS` pairs or fewer.
    stride = len(dev.sources) // (_MAX_TEST_PAIRS + 1) + 1
    test_pairs = DevSet(dev.sources[::stride], dev.references[::stride])

    letters_so_far = np.cumsum(_letters_by_row(job, bitext, 0)[shuffled_rows])
    training_rows = shuffled_rows[: np.searchsorted(letters_so_far, _TRIAL_LETTERS) + 1]
    sources, targets = job.as_words(bitext.take(np.sort(training_rows)))
    # With new vocabularies, a word that the part lacks is unknown to the trial, as new words will be to the model.
    vocabularies = (Vocabulary(), Vocabulary())
    training_pairs = Bitext.unaligned(vocabularies[0].add(sources), vocabularies[1].add(targets))
    return _TrialData(TrainingJob(_TRIAL_RECIPE, vocabularies, job.tokenizers, job.workers), training_pairs, test_pairs)


def _run_trial(data: _TrialData, units: Units, build: Build) -> np.ndarray:
    """Return the statistics of chrF for a light model in these units. Only the length of its output is tuned."""
    job, bitext, test_pairs = _cut_into_units(data.job, data.training_pairs, data.test_pairs, units)
    alignment = link_by_pieces(job, bitext) if needs_pieces(job, bitext) else link(job, bitext)
    model = build(job, bitext._replace(links=alignment.get("links", Ragged)))
    decoder = open_decoder(model, job.vocabularies)
    judge = DevScorer(decoder, test_pairs, job.workers, "chrf", search=Search(effort="fast"))
    # On every second test pair, move the weight of the word count, with no leeway, towards the references' length.
    LengthGuard(judge.sample(2)).steer(0.0)
    return judge.totals()


def _cut_into_units(job: TrainingJob, bitext: Bitext, dev: DevSet, units: Units) -> tuple[TrainingJob, Bitext, DevSet]:
    """Return a job, its unaligned corpus and its dev set, which are in words, cut into these units."""
    if units == _WORDS:
        return job, bitext, dev
    source_tokenizer = _unit_tokenizer(job, bitext, 0, units[0])
    target_tokenizer = _unit_tokenizer(job, bitext, 1, units[1])
    source_units, source = _cut_text(bitext.source, job.vocabularies[0], source_tokenizer)
    target_units, target = _cut_text(bitext.target, job.vocabularies[1], target_tokenizer)
    dev_sources = [source_tokenizer.cut(words) for words in dev.sources]  # type: ignore[arg-type]
    dev_references = [target_tokenizer.cut(words) for words in dev.references]
    job = dataclasses.replace(
        job, vocabularies=(source_units, target_units), tokenizers=(source_tokenizer, target_tokenizer)
    )
    return job, Bitext.unaligned(source, target), DevSet(dev_sources, dev_references)


def _unit_tokenizer(job: TrainingJob, bitext: Bitext, side: int, unit: str) -> UnitTokenizer:
    """Return a tokenizer that cuts the words of one side into this unit."""
    word_tokenizer = job.tokenizers[side]
    if unit == "words":
        return UnitTokenizer(word_tokenizer, None)
    if unit == "letters":  # These are pieces that are never merged.
        return UnitTokenizer(word_tokenizer, [])
    return UnitTokenizer(word_tokenizer, learn_merges(job.vocabularies[side], bitext.sides[side]))


def _cut_text(text: Ragged, words: Vocabulary, tokenizer: UnitTokenizer) -> tuple[Vocabulary, Ragged]:
    """Cut a text of word ids into units, and return the vocabulary of those and the text as their ids."""
    units = Vocabulary()
    units_of_words = units.add([tokenizer.units(word) if word else [] for word in words.words])
    unit_text, _ = expand_words(text, units_of_words)
    return units, unit_text
