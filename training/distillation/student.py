"""Distillation: inferring a plain transducer, the *student*, that imitates another model, the *teacher*.

A *plain transducer* is an n-gram automaton over *extended symbols*, each of which reads a few source words and writes
their target words. It is made in three steps: cut each pair into symbols (*labelling*), estimate the automaton, and
split its symbols into input and output again.

The teacher translates a text, and says which source words gave which target words. That cuts each pair into symbols,
so it takes the place of the first step. The other two follow as usual.
"""

import dataclasses
import functools
import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.adaptation.memory import FOLDED_MEMORY, TextTable, recall_of
from ...decoding.decoders import kind_of, open_decoder, vocabularies_of
from ...decoding.requests import Search
from ...decoding.translator import UNCONSTRAINED, Translator
from ...errors import InputError
from ...modelfile import Contents
from ...vocabulary import RESERVED
from ..alignment.links import link
from ..bitext import LINK_BITS, Bitext
from ..corpus.dev_sets import DevSet
from ..corpus.language_models import Text, lines_of
from ..job import TrainingJob
from ..order.choice import with_order
from ..order.reordering import build_in_order
from ..recipes import plain
from ..runtime.checkpoints import Checkpoints
from ..runtime.workers import Workers
from ..settings import DEFAULT_MAX_LENGTH, Recipe, recipe_named
from ..tuning.length import fit_length
from ..tuning.weights import with_weights
from .teacher import SegmentedTranslation, Teacher, Words

_log = logging.getLogger("giati")
# The order of the student's n-gram model, unless the user says otherwise.
_ORDER = 5
# The sentences that the teacher translates in one task.
_BATCH_SENTENCES = 500
# One sentence in this many is held out, to check that the student writes as much as its teacher.
_HOLD_OUT_EVERY = 50
# No more than this many are.
_MAX_HELD_OUT = 1000
# The student's word bonus is left at 0 if its output is within this share of the teacher's length.
_LENGTH_TOLERANCE = 0.005
# The parts of a model with which the checks tell that a translation lost or invented a word.
_CHECKING_PARTS = ("content_words", "label_words", "traces")


class _SegmentedCorpus(NamedTuple):
    """The teacher's translations as word ids. Each field has a row for each sentence, as in `SegmentedTranslation`."""

    source: Ragged
    target: Ragged
    lengths: Ragged  # The source length and then the target length of each symbol in turn.

    @staticmethod
    def join(parts: Sequence["_SegmentedCorpus"]) -> "_SegmentedCorpus":
        return _SegmentedCorpus(
            Ragged.join([part.source for part in parts]),
            Ragged.join([part.target for part in parts]),
            Ragged.join([part.lengths for part in parts]),
        )


class Distilled(NamedTuple):
    """A student, with the teacher's translations that it can be tried on: those it learnt, and those held out."""

    contents: Contents
    corpus: Bitext
    held_out: DevSet


def distill(
    teacher: Teacher, text: Text, encoding: str | None, search: Search, workers: Workers, **settings: Any
) -> Distilled:
    """Return a plain transducer of the teacher's translations of `text`, and of its words that the text lacks.

    `search` is how the teacher translates, and `settings` change the student's recipe.
    """
    teacher_contents = teacher.translator.contents
    recipe = _student_recipe(teacher_contents, settings)
    job = TrainingJob(recipe, vocabularies_of(teacher_contents), teacher.translator.tokenizers, workers)
    reader = _SentenceReader(teacher.translator, lines_of(text, encoding), recipe.max_length or DEFAULT_MAX_LENGTH)

    def translate(sentences: Iterable[Words]) -> Iterator[list[SegmentedTranslation]]:
        return teacher.translate_batches(_batches(sentences), search, workers)

    corpus = _encode(job, translate(workers.with_progress(reader, "translating")))
    _check_text_size(teacher_contents, corpus, reader)
    single_words = _encode(job, translate(_words_without_symbol(job, teacher, corpus)))
    held_out = list(itertools.chain.from_iterable(translate(reader.held_out)))
    held_out_pairs = DevSet([pair.source for pair in held_out], [pair.target for pair in held_out])
    student = _infer_student(job, _SegmentedCorpus.join([corpus, single_words]), held_out_pairs)
    taught_pairs = Bitext.unaligned(corpus.source, corpus.target)
    return Distilled(with_text_conventions(student, teacher_contents), taught_pairs, held_out_pairs)


def _student_recipe(teacher: Contents, settings: dict[str, Any]) -> Recipe:
    """Return the `phrase` recipe, reading text as the teacher does, with the user's settings that are not None."""
    teacher_recipe = teacher.settings.recipe
    defaults = {
        "order": teacher_recipe["order"] if kind_of(teacher.settings).pronounces else _ORDER,
        "preorder": True if teacher.settings.preorder else None,
    }
    changes = {name: value for name, value in settings.items() if value is not None}
    max_length = teacher_recipe.get("max_length", DEFAULT_MAX_LENGTH)
    return recipe_named("phrase", max_length=max_length, tokenize=teacher_recipe.get("tokenize"), **defaults | changes)


class _SentenceReader:
    """Iterates over the sentences of a text, as the tokens that the teacher's search reads.

    As it goes, it sets a few aside in `held_out`, and counts in `skipped` those that are too long.
    """

    def __init__(self, teacher: Translator, lines: Iterable[str], max_length: int) -> None:
        self._teacher = teacher
        self._lines = lines
        self.max_length = max_length
        self.held_out: list[Words] = []
        self.skipped = 0

    def __iter__(self) -> Iterator[Words]:
        for number, words in enumerate(self._all_sentences(), 1):
            if len(words) > self.max_length:
                self.skipped += 1
            elif number % _HOLD_OUT_EVERY == 0 and len(self.held_out) < _MAX_HELD_OUT:
                self.held_out.append(words)
            else:
                yield words

    def _all_sentences(self) -> Iterator[Words]:
        """Yield the tokens of each sentence of each line. A line that cannot be parsed counts as skipped."""
        rules = self._teacher.reader.rules(UNCONSTRAINED)
        tokenizer = self._teacher.tokenizers[0]
        for line in self._lines:
            try:
                sentences = self._teacher.parse(line, rules).sentences
            except InputError:
                self.skipped += 1
                continue
            for sentence in sentences:
                words = tokenizer.split(sentence.text)
                if words:
                    yield words


def _batches(sentences: Iterable[Words]) -> Iterator[list[Words]]:
    remaining = iter(sentences)
    while batch := list(itertools.islice(remaining, _BATCH_SENTENCES)):
        yield batch


def _encode(job: TrainingJob, batches: Iterable[list[SegmentedTranslation]]) -> _SegmentedCorpus:
    """Turn the teacher's translations into ids. New words are added to the job's vocabularies."""
    source_words, target_words = job.vocabularies
    parts = [_SegmentedCorpus(Ragged.of([]), Ragged.of([]), Ragged.of([]))]
    for batch in batches:
        if batch:
            sources, targets, lengths = zip(*batch, strict=True)
            parts.append(_SegmentedCorpus(source_words.add(sources), target_words.add(targets), Ragged.of(lengths)))
    return _SegmentedCorpus.join(parts)


def _check_text_size(teacher: Contents, corpus: _SegmentedCorpus, reader: _SentenceReader) -> None:
    """Refuse a text that gave no sentence. Warn of skipped sentences, and of a text that is too small."""
    text_words = len(corpus.source.values) + sum(map(len, reader.held_out))
    teacher_words = teacher.settings.corpus.get("source_words", 0)
    if not text_words:
        raise InputError(f"The text has no sentence of 1 to {reader.max_length} tokens. Put one sentence on each line.")
    if reader.skipped:
        _log.warning("skipped %d sentences of over %d tokens", reader.skipped, reader.max_length)
    if 2 * text_words < teacher_words:
        _log.warning(
            "warning: the text has %s words, and the teacher learnt from %s. The student learns from the text alone, "
            "so add the sources of the teacher's corpus to it",
            f"{text_words:,}",
            f"{teacher_words:,}",
        )


def _words_without_symbol(job: TrainingJob, teacher: Teacher, corpus: _SegmentedCorpus) -> list[Words]:
    """Return, each as a sentence, the teacher's source words that no symbol of the corpus reads alone."""
    source_lengths = corpus.lengths.values[::2]
    symbol_starts = offsets_of(source_lengths)[:-1]
    covered_ids = np.unique(corpus.source.values[symbol_starts[source_lengths == 1]])
    covered_words = set(job.vocabularies[0].spell(covered_ids.tolist()))
    teacher_words = teacher.translator.vocabularies[0].words[RESERVED:]
    return [[word] for word in teacher_words if word not in covered_words]


def _infer_student(job: TrainingJob, corpus: _SegmentedCorpus, held_out: DevSet) -> Contents:
    """Estimate the student from the teacher's symbols, and make it write as much as the teacher."""
    bitext = _link_one_word_symbols(corpus)
    if job.recipe.preorder:
        # The teacher's symbols follow the source as typed, so a student that reorders it must find its own.
        bitext = bitext._replace(links=link(job, bitext).get("links", Ragged))
        no_held_out_rows = np.zeros(0, int)
        job, bitext = with_order(job, bitext, no_held_out_rows, link, Checkpoints(None))
    else:
        job = dataclasses.replace(job, segments=corpus.lengths)
    student = build_in_order(job, bitext, _build_transducer)
    return with_teacher_length(job, student, held_out).but(corpus=bitext.size())


def _link_one_word_symbols(corpus: _SegmentedCorpus) -> Bitext:
    """Return the pairs with the source word of each one-word symbol linked to that symbol's target words.

    What a longer symbol's words translate is not known, so they get no links.
    """
    source, target, lengths = corpus
    source_lengths, target_lengths = lengths.values.reshape(-1, 2).T
    # A place is a word's index in the whole of its side. These are the target words of the one-word symbols, and for
    # each the source word of its symbol. A link is stored as source position << LINK_BITS | target position.
    target_places = np.flatnonzero(np.repeat(source_lengths == 1, target_lengths))
    source_places = np.repeat(offsets_of(source_lengths)[:-1], target_lengths)[target_places]
    rows = target.row_of_values()[target_places]
    links = (source_places - source.offsets[rows]) << LINK_BITS | (target_places - target.offsets[rows])
    return Bitext(source, target, Ragged(links.astype(np.int32), np.searchsorted(target_places, target.offsets)))


def _build_transducer(job: TrainingJob, bitext: Bitext) -> Contents:
    """Run the method's three steps, without the trials by which `plain.build` chooses a smoothing and a word bonus."""
    inferred = plain.infer(job, plain.label(job, bitext), plain.inference_of(job, bitext))
    return plain.inverse_label(job, inferred)


def with_teacher_length(job: TrainingJob, student: Contents, held_out: DevSet, step: float = 0) -> Contents:
    """Return the student with the bonus for each word at which it writes as many as its teacher did.

    With a `step`, the bonus is a multiple of that.
    """
    teacher_words = sum(map(len, held_out.references))

    def with_bonus(bonus: float) -> Contents:
        return with_weights(student, student.settings.weights | {"words": bonus})

    @functools.cache
    def length_ratio(bonus: float) -> float:
        nbest_lists = open_decoder(with_bonus(bonus), job.vocabularies).decode(held_out.sources, Search())
        return sum(len(nbest[0].words) for nbest in nbest_lists) / teacher_words

    if not teacher_words or abs(length_ratio(0.0) - 1) <= _LENGTH_TOLERANCE:
        return student
    # Starting from a bonus of 0.0, find one at which the ratio of lengths is near 1.0.
    bonus = fit_length(length_ratio, 0.0, 1.0)
    return with_bonus(round(bonus / step) * step if step else bonus)


def with_text_conventions(student: Contents, teacher: Contents) -> Contents:
    """Return the student with what its teacher knows of raw text: conventions, remembered pairs and checks.

    The teacher's arrays fit the student, because the student's vocabularies begin with the teacher's.
    """
    student = student.but(languages=teacher.settings.languages, usage=teacher.settings.usage)
    if teacher.has("recall"):
        student.put("recall", recall_of(teacher))
    if teacher.has(FOLDED_MEMORY):
        student.put(FOLDED_MEMORY, teacher.get(FOLDED_MEMORY, TextTable))
    student.arrays |= {name: array for name, array in teacher.arrays.items() if name.startswith(_CHECKING_PARTS)}
    return student
