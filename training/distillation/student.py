"""Distillation: the teacher's own segmentations are the labelling, and the paper's other two steps follow."""

import dataclasses
import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.adaptation.memory import recall_of
from ...decoding.decoders import kind_of, open_decoder, vocabularies_of
from ...decoding.requests import Search
from ...decoding.translator import UNCONSTRAINED, Translator
from ...errors import InputError
from ...modelfile import Contents
from ...vocabulary import RESERVED
from ..alignment.links import link
from ..bitext import LINK_BITS, Bitext
from ..corpus.language_models import Text, lines_of
from ..job import Job
from ..order.choice import with_order
from ..order.reordering import build_in_order
from ..recipes import plain
from ..runtime.checkpoints import Checkpoints
from ..runtime.workers import Workers
from ..settings import Recipe, recipe_named
from ..tuning.length import fit_length
from ..tuning.weights import with_weights
from .teacher import Lesson, Teacher, Words

_log = logging.getLogger("giati")
_MEANINGS = ("content_words", "label_words", "traces")
ORDER = 5
_BATCH = 500
# One sentence in so many, up to a number, is kept back to give the student its teacher's length.
_HELD_EVERY, _HELD_SENTENCES = 50, 1000


class _Reader:
    """The sentences of the text as the teacher's search reads them, but those `held` back or `skipped` as too long."""

    def __init__(self, teacher: Translator, lines: Iterable[str], longest: int) -> None:
        self._teacher, self._lines, self._longest = teacher, lines, longest
        self.held = list[Words]()
        self.skipped = 0

    def _sentences(self) -> Iterator[Words]:
        rules = self._teacher.reader.rules(UNCONSTRAINED)
        split = self._teacher.tokenizers[0].split
        for line in self._lines:
            try:
                texts = [sentence.text for sentence in self._teacher.parse(line, rules).sentences]
            except InputError:
                self.skipped += 1
            else:
                yield from filter(None, map(split, texts))

    def __iter__(self) -> Iterator[Words]:
        for number, words in enumerate(self._sentences(), 1):
            if len(words) > self._longest:
                self.skipped += 1
            elif number % _HELD_EVERY == 0 and len(self.held) < _HELD_SENTENCES:
                self.held.append(words)
            else:
                yield words


def _batches(sentences: Iterable[Words]) -> Iterator[list[Words]]:
    rest = iter(sentences)
    return iter(lambda: list(itertools.islice(rest, _BATCH)), [])


def _encoded(job: Job, taught: Iterable[list[Lesson]]) -> list[Ragged]:
    """The sources, the targets and the lengths of the lessons. The job's vocabularies grow."""
    parts = [[Ragged.of([])] * 3]
    for sources, targets, lengths in (zip(*lessons, strict=True) for lessons in taught if lessons):
        parts.append([job.vocabularies[0].add(sources), job.vocabularies[1].add(targets), Ragged.of(lengths)])
    return list(map(Ragged.join, zip(*parts, strict=True)))


def _lacking(job: Job, teacher: Teacher, source: Ragged, lengths: Ragged) -> list[Words]:
    """The teacher's words that no symbol reads alone, each as a sentence."""
    read = lengths.values[::2]
    alone = set(job.vocabularies[0].spell(np.unique(source.values[offsets_of(read)[:-1][read == 1]]).tolist()))
    return [[word] for word in teacher.translator.vocabularies[0].words[RESERVED:] if word not in alone]


def _linked(source: Ragged, target: Ragged, lengths: Ragged) -> Bitext:
    """A symbol of one source word links it to its target words. The lengths say the rest."""
    read, written = lengths.values.reshape(-1, 2).T
    linked = np.flatnonzero(np.repeat(read == 1, written))
    rows = target.owners()
    places = np.repeat(offsets_of(read)[:-1], written)[linked] - source.offsets[rows[linked]]
    links = places << LINK_BITS | linked - target.offsets[rows[linked]]
    return Bitext(source, target, Ragged(links.astype(np.int32), np.searchsorted(linked, target.offsets)))


def _at_length(job: Job, student: Contents, held: Sequence[Lesson]) -> Contents:
    """The student, with the word bonus at which it writes as much as its teacher."""
    sources = [lesson.source for lesson in held]
    wanted = sum(len(lesson.target) for lesson in held)

    def with_bonus(bonus: float) -> Contents:
        return with_weights(student, student.settings.weights | {"words": bonus})

    def ratio(bonus: float) -> float:
        lists = open_decoder(with_bonus(bonus), job.vocabularies).decode(sources, Search())
        return sum(len(found[0].words) for found in lists) / wanted

    return with_bonus(fit_length(ratio, 0.0, 1.0)) if wanted and abs(ratio(0.0) - 1) > 0.005 else student


def _transducer(job: Job, bitext: Bitext) -> Contents:
    return plain.inverse_label(job, plain.infer(job, plain.label(job, bitext), plain.inference_of(job, bitext)))


def infer_student(job: Job, source: Ragged, target: Ragged, lengths: Ragged, held: Sequence[Lesson]) -> Contents:
    """The teacher's symbols follow the source as typed, so a pre-ordered student finds its own."""
    bitext = _linked(source, target, lengths)
    if job.recipe.preorder:
        bitext = bitext._replace(links=link(job, bitext).get("links", Ragged))
        job, bitext = with_order(job, bitext, np.zeros(0, int), link, Checkpoints(None))
    else:
        job = dataclasses.replace(job, segments=lengths)
    return _at_length(job, build_in_order(job, bitext, _transducer), held).but(corpus=bitext.size())


def _reading_like(teacher: Contents, student: Contents) -> Contents:
    """The student with what its teacher knows of raw text. Its words begin with the teacher's."""
    student = student.but(languages=teacher.settings.languages, usage=teacher.settings.usage)
    if teacher.has("recall"):
        student.put("recall", recall_of(teacher))
    student.arrays |= {name: array for name, array in teacher.arrays.items() if name.startswith(_MEANINGS)}
    return student


def _report(teacher: Contents, source: Ragged, reader: _Reader, longest: int) -> None:
    words = len(source.values) + sum(map(len, reader.held))
    known = teacher.settings.corpus.get("source_words", 0)
    if not words:
        raise InputError(f"The text has no sentence of 1 to {longest} tokens. Put one sentence on each line.")
    if reader.skipped:
        _log.warning("skipped %d sentences of over %d tokens", reader.skipped, longest)
    if 2 * words < known:
        _log.warning(
            "warning: the text has %s words, and the teacher learnt from %s. The student learns from the text alone, "
            "so add the sources of the teacher's corpus to it",
            *(f"{count:,}" for count in (words, known)),
        )


def distill(
    teacher: Teacher, text: Text, encoding: str | None, search: Search, workers: Workers, **settings: Any
) -> Contents:
    """A plain transducer of the teacher's translations of `text`, and of its words that the text lacks."""
    contents, tokenizers = teacher.translator.contents, teacher.translator.tokenizers
    described = contents.settings.recipe
    longest = described.get("max_length", Recipe.max_length)
    usual = {
        "order": described["order"] if kind_of(contents.settings).pronounces else ORDER,
        "preorder": True if contents.settings.preorder else None,
    }
    usual |= {name: value for name, value in settings.items() if value is not None}
    recipe = recipe_named("phrase", max_length=longest, tokenize=described.get("tokenize"), **usual)
    job = Job(recipe, vocabularies_of(contents), tokenizers, workers)
    reader = _Reader(teacher.translator, lines_of(text, encoding), longest)

    def taught(sentences: Iterable[Words]) -> Iterator[list[Lesson]]:
        return teacher.lessons(_batches(sentences), search, workers)

    source, _, lengths = main = _encoded(job, taught(workers.bar(reader, "translating")))
    _report(contents, source, reader, longest)
    rest = _encoded(job, taught(_lacking(job, teacher, source, lengths)))
    held = list(itertools.chain.from_iterable(taught(reader.held)))
    sources, targets, sizes = map(Ragged.join, zip(main, rest, strict=True))
    student = infer_student(job, sources, targets, sizes, held)
    return _reading_like(contents, student)
