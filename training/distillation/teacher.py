"""The teacher of a distillation: a model that translates sentences and cuts each result into extended symbols.

An *extended symbol* reads a few source words and writes their target words. The *student* is a plain transducer over
such symbols, and reads its source from left to right. The teacher's search may not, so the stretches that it reorders
are joined into one symbol. The translating can be done on threads or on other machines.

A *step* of the search translates one phrase. It may list the *minimal* symbols that the phrase is made of, which are
its smallest groups of words that translate each other. Among those, `FORWARD` and `BACK` mark jumps over the source.
"""

import uuid
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat, tee
from typing import NamedTuple

from ...decoding.requests import Search
from ...decoding.rescoring.functions import RescoringFunction
from ...decoding.results import Hypothesis, Step
from ...decoding.translator import Translator
from ...modelfile import Contents
from ...transducer import BACK, FIRST_SYMBOL, FORWARD, Symbols
from ..runtime.workers import Workers

Words = list[str]
# A stretch of the source that the teacher translated in one go: its start, its end, and how many words it wrote.
Piece = tuple[int, int, int]


class SegmentedTranslation(NamedTuple):
    """A sentence and its translation, cut into extended symbols."""

    source: Words
    target: Words
    lengths: list[int]  # The source length and then the target length of each symbol in turn.


def monotone_lengths(pieces: Iterable[Piece], source_length: int) -> list[int]:
    """Join the pieces of a translation, which come in target order, into symbols that follow the source's order too.

    A symbol ends wherever no word to the left of a read one is unread. A piece that reads nothing joins the next
    symbol or, at the end of the sentence, the last. The result is as `SegmentedTranslation.lengths`.
    """
    lengths: list[int] = []
    symbol_start = 0
    symbol_written = 0
    words_read = 0
    furthest_end = 0
    for start, end, written in pieces:
        words_read += end - start
        symbol_written += written
        if end > start:
            furthest_end = max(furthest_end, end)
        # No word is read twice, so the words up to `furthest_end` are all read just when that many are.
        has_no_gap = words_read == furthest_end
        if has_no_gap and symbol_start < words_read < source_length:
            lengths += [words_read - symbol_start, symbol_written]
            symbol_start = words_read
            symbol_written = 0
    return [*lengths, source_length - symbol_start, symbol_written]


class Teacher:
    """A model that translates for a student.

    A model is large, so it is not sent with each batch. A task names its teacher by a `key`, and a worker in another
    process is sent the teacher only when it finds that it lacks that one.

    Without `segments`, it leaves each translation as one symbol, which takes far less time.
    """

    def __init__(
        self, contents: Contents, functions: Mapping[str, RescoringFunction], segments: bool = True, key: str = ""
    ) -> None:
        self.translator = Translator(contents, functions)
        self._functions = functions
        self._segments = segments
        self._key = key or uuid.uuid4().hex
        self._symbol_lengths: list[tuple[int, int]] = []  # By id: the symbol's source length and target length.
        if contents.has("symbols"):
            alphabet = contents.get("symbols", Symbols)
            lengths = zip(alphabet.source.lengths.tolist(), alphabet.target.lengths.tolist(), strict=True)
            self._symbol_lengths = list(lengths)
        _teachers_by_key[self._key] = self

    def __reduce__(self) -> tuple:
        """Pickle the teacher so that unpickling builds it anew under the same key."""
        return Teacher, (self.translator.contents, self._functions, self._segments, self._key)

    def translate(self, sentences: Sequence[Words], search: Search) -> list[SegmentedTranslation]:
        """Translate some sentences in this process. One that the search finds nothing for is left out."""
        nbest_lists = self.translator.decoder_for(search).decode(sentences, search)
        return [self._segment(source, nbest[0]) for source, nbest in zip(sentences, nbest_lists, strict=True) if nbest]

    def translate_batches(
        self, batches: Iterable[Sequence[Words]], search: Search, workers: Workers
    ) -> Iterator[list[SegmentedTranslation]]:
        """Yield the translations of each batch in order, made by the workers. Only a few batches are read ahead."""
        batches_to_send, batches_to_resend = tee(batches)
        results = workers.map(_translate_by_key, repeat(self._key), batches_to_send, repeat(search))
        for translations, batch in zip(results, batches_to_resend, strict=False):
            if translations is None:  # The worker lacked the teacher, so the batch is sent again with it.
                translations = next(workers.map(_keep_and_translate, [self], [batch], [search]))
            yield translations

    def _segment(self, source: Words, best: Hypothesis) -> SegmentedTranslation:
        if not self._segments:
            return SegmentedTranslation(source, best.words, [len(source), len(best.words)])
        pieces = []
        for step in best.steps():
            for run in _contiguous_runs(step):
                pieces += self._pieces(run)
        return SegmentedTranslation(source, best.words, monotone_lengths(pieces, len(source)))

    def _pieces(self, step: Step) -> list[Piece]:
        """Cut a step of the search into its minimal symbols, which recur far more often than whole phrases do.

        The step stays whole if it jumps about inside, or if its symbols are not known or do not add up to it.
        """
        whole = [(step.start, step.end, len(step.target))]
        symbols = step.symbols
        if symbols and symbols[0] in (FORWARD, BACK):  # A jump to the step's start is not inside it.
            symbols = symbols[1:]
        # An id below `FIRST_SYMBOL` is a jump or the unknown symbol.
        if len(symbols) < 2 or min(symbols) < FIRST_SYMBOL or max(symbols) >= len(self._symbol_lengths):
            return whole
        pieces: list[Piece] = []
        position = step.start
        for symbol in symbols:
            read, written = self._symbol_lengths[symbol]
            start = position
            if position == step.end and pieces:  # What is written after the last word is read stays with that word.
                start, _, written_before = pieces.pop()
                written += written_before
            position += read
            pieces.append((start, position, written))
        adds_up = position == step.end and sum(written for _, _, written in pieces) == len(step.target)
        return pieces if adds_up else whole


def _contiguous_runs(step: Step) -> list[Step]:
    """Cut a step into parts that each read neighbouring source words. Only a pre-ordered model's steps need it.

    The symbols of such a step do not lie side by side in the source, so they are dropped.
    """
    if not step.read:
        return [step]
    return step._replace(symbols=()).runs()


# The teachers that exist in this process.
_teachers_by_key = weakref.WeakValueDictionary[str, Teacher]()
# The last teacher that this process was sent as a worker. This reference keeps it alive for later tasks.
_received_teacher: list[Teacher] = []


def _translate_by_key(key: str, sentences: Sequence[Words], search: Search) -> list[SegmentedTranslation] | None:
    """Translate a batch with the teacher of this key, or return None if this process does not have it."""
    teacher = _teachers_by_key.get(key)
    return None if teacher is None else teacher.translate(sentences, search)


def _keep_and_translate(teacher: Teacher, sentences: Sequence[Words], search: Search) -> list[SegmentedTranslation]:
    """Translate a batch with a teacher that was sent along with it, and keep the teacher for later batches."""
    _received_teacher[:] = [teacher]
    return teacher.translate(sentences, search)
