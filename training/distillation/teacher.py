"""The teacher's translations as monotone strings of symbols, made on threads or on other machines."""

import uuid
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat, tee
from typing import NamedTuple

from ...decoding.requests import Search
from ...decoding.rescoring.own import Function
from ...decoding.results import Hypothesis, Step
from ...decoding.translator import Translator
from ...modelfile import Contents
from ...transducer import BACK, FIRST_SYMBOL, FORWARD, Symbols
from ..runtime.workers import Workers

Words = list[str]


class Lesson(NamedTuple):
    """A sentence, its translation, and the source and the target length of each symbol in turn."""

    source: Words
    target: Words
    lengths: list[int]


def monotone_lengths(pieces: Iterable[tuple[int, int, int]], words: int) -> list[int]:
    """Join pieces (start, end, words written) into symbols that end wherever no word to the left is unread.

    A piece that reads nothing joins the next one, or at the end of the sentence the last.
    """
    lengths = list[int]()
    read = 0
    written = 0
    done = 0
    furthest = 0
    for start, end, count in pieces:
        read = read + end - start
        written = written + count
        furthest = max(furthest, end if end > start else 0)
        if done < read == furthest < words:
            lengths += read - done, written
            done, written = read, 0
    return [*lengths, words - done, written]


def _runs(step: Step) -> list[Step]:
    """The symbols of a step that reads its words in another order do not lie side by side in the source."""
    return step._replace(symbols=()).runs() if step.read else [step]


class Teacher:
    """A model that is sent to a worker in another process once, and not with each batch."""

    def __init__(self, contents: Contents, functions: Mapping[str, Function], key: str = "") -> None:
        self.translator = Translator(contents, functions)
        self._functions = functions
        self._key = key or uuid.uuid4().hex
        alphabet = contents.get("symbols", Symbols) if contents.has("symbols") else ()
        self._sizes = list(zip(*(side.lengths.tolist() for side in alphabet), strict=True))
        _present[self._key] = self

    def __reduce__(self) -> tuple:
        return Teacher, (self.translator.contents, self._functions, self._key)

    def _pieces(self, step: Step) -> list[tuple[int, int, int]]:
        """A phrase as its minimal symbols, which recur far more often; whole if it has jumps inside, or no symbols."""
        symbols = step.symbols
        at = step.start
        pieces = list[tuple[int, int, int]]()
        symbols = symbols[1:] if symbols[:1] in ((FORWARD,), (BACK,)) else symbols
        if len(symbols) > 1 and FIRST_SYMBOL <= min(symbols) and max(symbols) < len(self._sizes):
            for read, written in map(self._sizes.__getitem__, symbols):
                start, _, before = pieces.pop() if at == step.end and pieces else (at, at, 0)
                at += read
                pieces.append((start, at, before + written))
        spelled = at == step.end and sum(piece[2] for piece in pieces) == len(step.target)
        return pieces if spelled else [(step.start, step.end, len(step.target))]

    def _lesson(self, source: Words, best: Hypothesis) -> Lesson:
        pieces = chain.from_iterable(self._pieces(run) for step in best.steps() for run in _runs(step))
        return Lesson(source, best.words, monotone_lengths(pieces, len(source)))

    def teach(self, sentences: Sequence[Words], search: Search) -> list[Lesson]:
        lists = self.translator.decoder_for(search).decode(sentences, search)
        return [self._lesson(source, found[0]) for source, found in zip(sentences, lists, strict=True) if found]

    def lessons(self, batches: Iterable[Sequence[Words]], search: Search, workers: Workers) -> Iterator[list[Lesson]]:
        """What it teaches of each batch, in order. Only a few batches are read ahead."""
        ahead, behind = tee(batches)
        for lessons, batch in zip(workers.map(_teach, repeat(self._key), ahead, repeat(search)), behind, strict=False):
            yield next(workers.map(_move_in, [self], [batch], [search])) if lessons is None else lessons


# The teachers in this process. A worker keeps the last one that it was sent.
_present = weakref.WeakValueDictionary[str, Teacher]()
_guest = list[Teacher]()


def _teach(key: str, sentences: Sequence[Words], search: Search) -> list[Lesson] | None:
    """The teacher's work on a batch, or None if the teacher is not here yet."""
    teacher = _present.get(key)
    return None if teacher is None else teacher.teach(sentences, search)


def _move_in(teacher: Teacher, sentences: Sequence[Words], search: Search) -> list[Lesson]:
    _guest[:] = [teacher]
    return teacher.teach(sentences, search)
